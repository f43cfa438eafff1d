package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// plot is a picture that page.html draws as SVG. Importing gonum.org/v1/plot
// instead would add about 4 MB of memory and 2 ms to every start of vkview.
type plot struct {
	Width, Height float64
	Shapes        []shape
	Labels        []label
}

// shape is an SVG path. Its class gives its colour, and its tip shows under the pointer.
type shape struct{ Class, Path, Tip string }

type label struct {
	Class, Text string
	X, Y        float64
}

// Sizes in SVG units.
const (
	marginLeft   = 68
	marginRight  = 56
	marginBottom = 26
	rowPlotWidth = 480
	rowHeight    = 50
)

var stageNames = [...]string{"sampling", "skinning", "upload", "recording", "GPU", "the rest"}

func (p *plot) line(class string, x1, y1, x2, y2 float64) {
	p.Shapes = append(p.Shapes, shape{Class: class, Path: fmt.Sprintf("M%.1f %.1fL%.1f %.1f", x1, y1, x2, y2)})
}

func (p *plot) box(class, tip string, left, top, width, height float64) {
	p.Shapes = append(p.Shapes, shape{class, fmt.Sprintf("M%.1f %.1fh%.1fv%.1fh%.1fz", left, top, width, height, -width), tip})
}

func (p *plot) text(class, text string, x, y float64) {
	p.Labels = append(p.Labels, label{class, text, math.Round(x), math.Round(y)})
}

// scale maps the values from low to high onto the positions from start to end.
type scale struct{ low, high, start, end float64 }

func (s scale) at(value float64) float64 {
	if s.high == s.low {
		return (s.start + s.end) / 2
	}
	return s.start + (s.end-s.start)*(value-s.low)/(s.high-s.low)
}

// roundAbove returns the least of 1, 2, 5, 10, 20 and so on that is x or more.
func roundAbove(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= x {
			return multiple * power
		}
	}
	return 10 * power
}

func tickText(ms float64) string {
	return strconv.FormatFloat(math.Round(ms*1e6)/1e6, 'f', -1, 64) + " ms"
}

// newRowPlot starts a plot with a row for each result, over an axis that takes in the times from low to high.
func newRowPlot(group []Result, low, high float64) (*plot, scale) {
	floor := rowHeight * float64(len(group))
	p := &plot{Width: rowPlotWidth, Height: floor + marginBottom}
	step := roundAbove(max(high-low, high/50) / 5)
	first, last := math.Floor(low/step), math.Floor(high/step)+1
	x := scale{first * step, last * step, marginLeft, rowPlotWidth - marginRight}
	for tick := first; tick <= last; tick++ {
		p.line("rule", x.at(tick*step), 0, x.at(tick*step), floor)
		p.text("middle", tickText(tick*step), x.at(tick*step), floor+14)
	}
	for row, result := range group {
		middle := rowHeight * (float64(row) + 0.5)
		p.text("end strong", result.Skinning, marginLeft-10, middle)
		p.text("end strong", figure(result.Frame.Median), rowPlotWidth-2, middle)
	}
	return p, x
}

func pathClass(paths []string, result Result) string {
	return fmt.Sprint("path", slices.Index(paths, result.Skinning))
}

// distributionPlot draws histograms. The last bar takes the frames past the axis, so that one stall cannot flatten the rest.
func distributionPlot(group []Result, paths []string) *plot {
	const bars = 70
	low, high := math.Inf(1), 0.0
	for _, result := range group {
		for _, round := range result.Samples {
			low = min(low, slices.Min(round))
		}
		low, high = min(low, result.Frame.Median), max(high, result.Frame.Median, min(result.Frame.P99, 1.5*result.Frame.P95))
	}
	p, x := newRowPlot(group, low, high)
	bin, width := scale{x.low, x.high, 0, bars}, (x.end-x.start)/bars
	for row, result := range group {
		var counts [bars]int
		for _, ms := range slices.Concat(result.Samples...) {
			counts[int(min(bin.at(ms), bars-1))]++
		}
		floor := rowHeight*float64(row+1) - 6
		for i, count := range counts {
			if count > 0 {
				height := max(2, (rowHeight-16)*float64(count)/float64(slices.Max(counts[:])))
				p.box(pathClass(paths, result), plural(count, "frame"), x.start+width*float64(i), floor-height, width-0.7, height)
			}
		}
		p.line("rule", x.start, floor, x.end, floor)
		p.line("median", x.at(result.Frame.Median), floor+3, x.at(result.Frame.Median), floor-rowHeight+12)
	}
	return p
}

// splitPlot stacks the stages of each path's frame.
func splitPlot(group []Result) *plot {
	var rows [][len(stageNames)]float64
	longest := 0.0
	for _, result := range group {
		s, gpu := result.Split, 0.0
		if s.GPU != nil {
			gpu = *s.GPU
		}
		known := s.Sampling + s.Skinning + s.Upload + s.Recording + gpu
		rows = append(rows, [...]float64{s.Sampling, s.Skinning, s.Upload, s.Recording, gpu, result.Frame.Median - known})
		longest = max(longest, known, result.Frame.Median)
	}
	p, x := newRowPlot(group, 0, longest)
	for row, stages := range rows {
		start := 0.0
		for i, ms := range stages {
			if ms > 0 {
				tip := fmt.Sprintf("%s: %s ms", stageNames[i], figure(ms))
				p.box(fmt.Sprint("stage", i), tip, x.at(start), rowHeight*float64(row)+13, x.at(start+ms)-x.at(start), rowHeight-26)
				start += ms
			}
		}
	}
	return p
}

// sweepPlot draws the median frame time against the instance count, both on logarithmic scales.
func sweepPlot(groups [][]Result, paths []string) *plot {
	p := &plot{Width: 2 * rowPlotWidth, Height: 320}
	results := slices.Concat(groups...)
	low, high := math.Inf(1), 0.0
	for _, result := range results {
		low, high = min(low, result.Frame.Median/1.3), max(high, result.Frame.Median)
	}
	low, high = 1/roundAbove(1/low), roundAbove(high)
	logCount := func(r Result) float64 { return math.Log(float64(max(r.Instances, 1))) }
	x := scale{logCount(results[0]), logCount(results[len(results)-1]), marginLeft, p.Width - marginRight}
	y := scale{math.Log(low), math.Log(high), p.Height - marginBottom, 10}
	for tick := low; tick < 1.01*high; tick = roundAbove(1.5 * tick) {
		p.line("rule", x.start, y.at(math.Log(tick)), x.end, y.at(math.Log(tick)))
		p.text("end", tickText(tick), marginLeft-10, y.at(math.Log(tick)))
	}
	for _, group := range groups {
		at := x.at(logCount(group[0]))
		p.line("rule", at, y.start, at, y.end)
		p.text("middle", commas(group[0].Instances), at, y.start+14)
	}
	previous := map[string][2]float64{}
	for _, result := range results {
		point, class := [2]float64{x.at(logCount(result)), y.at(math.Log(result.Frame.Median))}, pathClass(paths, result)
		if from, ok := previous[result.Skinning]; ok {
			p.line("trend "+class, from[0], from[1], point[0], point[1])
		}
		previous[result.Skinning] = point
		p.box(class, fmt.Sprintf("%s: %s ms", result.Skinning, figure(result.Frame.Median)), point[0]-4, point[1]-4, 8, 8)
	}
	return p
}

package diff

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"vkview/internal/app/progress"
	"vkview/internal/fileio/text"
	"vkview/internal/imaging/encode"
	"vkview/vk"
)

//go:embed page.html
var pageTemplate string

// mostPictures keeps the page of a file with hundreds of clips small. The worst clips get them.
const mostPictures = 12

// The plot's axes, in SVG units.
const plotLeft, plotRight, plotTop, plotBottom = 70, 960, 14, 200

// section is the part of the page about one clip.
type section struct {
	*Clip
	Picture template.URL
	Plot    *plot
}

// plot shows a clip's distances over time.
type plot struct {
	Largest, Mean  string // the points of a polyline
	Tolerance      float64
	WorstX, WorstY float64
	Times, Shares  []tick
}

type tick struct {
	At    float64
	Label string
}

// PageOptions adjusts [Report.WriteHTML].
type PageOptions struct {
	Renderer *vk.Renderer // of the [PanelSize] for Size; nil leaves the pictures out
	Size     image.Point
	Progress io.Writer // may be nil
}

// WriteHTML writes the report as one self-contained page, with the worst clips first.
func (r *Report) WriteHTML(ctx context.Context, w io.Writer, o PageOptions) error {
	sections := make([]section, len(r.Clips))
	for i := range sections {
		sections[i] = section{Clip: &r.Clips[i], Plot: r.plot(&r.Clips[i])}
	}
	slices.SortStableFunc(sections, func(a, b section) int { return cmp.Compare(b.Largest.Units, a.Largest.Units) })
	pictures := min(len(sections), mostPictures)
	bar := progress.New(cmp.Or(o.Progress, io.Discard), "drawing", int64(pictures))
	defer bar.Finish()
	for i := 0; i < pictures && o.Renderer != nil; i++ {
		picture, err := r.picture(sections[i].Clip, o.Renderer, o.Size)
		if err != nil {
			return err
		}
		var encoded bytes.Buffer
		if err := cmp.Or(ctx.Err(), encode.PNG(&encoded, picture)); err != nil {
			return err
		}
		sections[i].Picture = template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes()))
		bar.Set(int64(i + 1))
	}
	layout, err := template.New("page").Funcs(template.FuncMap{"printable": text.Printable}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return layout.Execute(w, struct {
		*Report
		Sections []section
	}{r, sections})
}

func (r *Report) plot(clip *Clip) *plot {
	if len(clip.moments) < 2 {
		return nil
	}
	end, top := float64(clip.moments[len(clip.moments)-1].time), 1.1*max(clip.Largest.Share, r.Tolerance.Share, noise)
	x := func(time float64) float64 { return math.Round(10*(plotLeft+(plotRight-plotLeft)*time/end)) / 10 }
	y := func(share float64) float64 { return math.Round(10*(plotBottom-(plotBottom-plotTop)*share/top)) / 10 }
	var largest, mean strings.Builder
	// A long clip has many moments to a pixel. Taking the worst of each run loses no peak.
	for run := range slices.Chunk(clip.moments, len(clip.moments)/2000+1) {
		m := slices.MaxFunc(run, func(a, b moment) int { return cmp.Compare(a.distance, b.distance) })
		fmt.Fprintf(&largest, "%g,%g ", x(float64(m.time)), y(m.distance/r.Size))
		fmt.Fprintf(&mean, "%g,%g ", x(float64(m.time)), y(m.mean/r.Size))
	}
	p := &plot{Largest: largest.String(), Mean: mean.String(), Tolerance: y(r.Tolerance.Share), WorstX: x(float64(clip.Worst.Time)), WorstY: y(clip.Largest.Share)}
	for _, time := range roundSteps(end, 10) {
		p.Times = append(p.Times, tick{x(time), fmt.Sprintf("%.6g s", time)})
	}
	for _, share := range roundSteps(top, 6) {
		p.Shares = append(p.Shares, tick{y(share), fmt.Sprintf("%.6g%%", 100*share)})
	}
	return p
}

// roundSteps returns up to most multiples of a round number, from 0 to end.
func roundSteps(end, most float64) (steps []float64) {
	step := math.Pow(10, math.Floor(math.Log10(end/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if end/step > most {
			step *= factor
		}
	}
	for i := 0.0; i <= most && i*step <= end*1.0001; i++ {
		steps = append(steps, i*step)
	}
	return steps
}

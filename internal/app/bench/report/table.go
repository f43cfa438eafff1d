package report

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
)

const (
	pageWidth    = 100
	softwareNote = "This is a software device: the CPU does the GPU's work too, so these figures do not tell how a real GPU would do."
)

type fact struct{ Name, Value string }

// grid is a table for the terminal or the web page. Its first row is the header.
type grid struct {
	Title string
	Rows  [][]string
}

func (r *Report) settings() string {
	settings := fmt.Sprintf("%dx%d, MSAA %d, %s skinning, %s shading", r.Width, r.Height, r.MSAA, r.Method, r.Shading)
	if r.Window != "" {
		settings += ", in a window at " + r.Window
	}
	return settings
}

func (r *Report) facts() []fact {
	join := func(parts ...string) string {
		return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ", ")
	}
	kernel := ""
	if r.Kernel != "" {
		kernel = r.Kernel + " kernel"
	}
	detail := "every triangle (--lod 0)"
	if r.LOD > 0 {
		detail = fmt.Sprintf("levels of detail (--lod %g)", r.LOD)
	}
	return []fact{
		{"Model", r.Model},
		{"Device", join(r.Device, r.Driver)},
		{"CPU", join(r.CPU, plural(r.Threads, "thread"), kernel)},
		{"Settings", r.settings()},
		{"Detail", detail},
	}
}

func (r *Report) grids() []grid {
	times := grid{"Frame time (ms)", [][]string{{"instances", "path", "median", "p95", "p99", "worst", "frames", "frames/s", "vertices/s"}}}
	split := grid{"Stages (median ms)", [][]string{{"instances", "path", "sampling", "skinning", "upload", "recording", "GPU"}}}
	load := grid{"Work a frame, and memory", [][]string{{"instances", "path", "triangles", "drawn", "uploaded", "allocations", "device", "heap"}}}
	for _, group := range r.byInstances() {
		instances := commas(group[0].Instances)
		for _, result := range group {
			add := func(g *grid, cells ...string) {
				g.Rows = append(g.Rows, append([]string{instances, result.Skinning}, cells...))
			}
			frame, stages, gpu := result.Frame, result.Split, "n/a"
			if stages.GPU != nil {
				gpu = figure(*stages.GPU)
			}
			add(&times, figure(frame.Median), figure(frame.P95), figure(frame.P99), figure(frame.Worst),
				commas(result.Frames), figure(1000/frame.Median), scaled(result.VerticesPerSecond, 1000, "", " k", " M", " G"))
			add(&split, figure(stages.Sampling), figure(stages.Skinning), figure(stages.Upload), figure(stages.Recording), gpu)
			add(&load, commas(result.Triangles), commas(result.TrianglesDrawn), byteSize(result.UploadedBytes),
				figure(result.AllocsPerFrame), byteSize(result.DeviceBytes), byteSize(result.HeapBytes))
			instances = ""
		}
	}
	return []grid{times, split, load}
}

func (r *Report) writeTable(out *bytes.Buffer) {
	for _, f := range r.facts() {
		writeWrapped(out, fmt.Sprintf("%-10s", f.Name), f.Value)
	}
	for _, g := range r.grids() {
		out.WriteString("\n")
		g.write(out)
	}
	out.WriteString("\n")
	if r.Software {
		writeWrapped(out, "", softwareNote)
		out.WriteString("\n")
	}
	for _, group := range r.byInstances() {
		instances, verdict, _ := strings.Cut(r.conclusion(group), ": ")
		writeWrapped(out, instances+": ", verdict)
	}
}

// write aligns the figures to the right, and the paths' names to the left.
func (g grid) write(out *bytes.Buffer) {
	const pathColumn = 1
	widths := make([]int, len(g.Rows[0]))
	for _, row := range g.Rows {
		for i, cell := range row {
			widths[i] = max(widths[i], len(cell))
		}
	}
	widths[pathColumn] *= -1
	fmt.Fprintln(out, g.Title)
	for _, row := range g.Rows {
		line := ""
		for i, cell := range row {
			line += fmt.Sprintf("   %*s", widths[i], cell)
		}
		fmt.Fprintln(out, strings.TrimRight(line[1:], " "))
	}
}

// writeWrapped writes text after a label, indenting further lines to match.
func writeWrapped(out *bytes.Buffer, label, text string) {
	for {
		end, width, lastSpace := 0, len(label), 0
		for letters := uniseg.NewGraphemes(text); letters.Next(); end += len(letters.Str()) {
			if letters.Str() == " " {
				lastSpace = end
			}
			if width += letters.Width(); width > pageWidth && end > 0 {
				break
			}
		}
		if end < len(text) && lastSpace > 0 {
			end = lastSpace
		}
		fmt.Fprintln(out, label+text[:end])
		if label, text = strings.Repeat(" ", len(label)), strings.TrimLeft(text[end:], " "); text == "" {
			return
		}
	}
}

// figure gives three digits or so.
func figure(x float64) string {
	decimals := 0
	for limit := 99.95; x != 0 && x < limit && decimals < 3; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func scaled(x, step float64, units ...string) string {
	if x < step {
		return fmt.Sprintf("%.0f%s", x, units[0])
	}
	for ; x >= step && len(units) > 1; x /= step {
		units = units[1:]
	}
	return figure(x) + units[0]
}

func byteSize(n int64) string { return scaled(float64(n), 1024, " B", " KiB", " MiB", " GiB") }

func commas(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", commas(n/1000), n%1000)
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return commas(n) + " " + noun
}

package compare

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"vkview/internal/fileio/text"
)

// describe names a place, leaving out what goes without saying.
func (r *Report) describe(at *Place) string {
	words := fmt.Sprintf(`vertex %d of mesh "%s"`, at.Vertex, text.Printable(at.Mesh))
	if at.Primitive > 0 {
		words += fmt.Sprintf(", primitive %d", at.Primitive)
	}
	if len(r.Models) > 1 {
		words += ", in " + text.Printable(r.Models[at.Model].Name)
	}
	if r.Instances > 1 {
		words += fmt.Sprintf(", copy %d", at.Instance)
	}
	return fmt.Sprintf("%s, at %g s", words, at.Time)
}

// Print writes the report for a terminal.
func (r *Report) Print(w io.Writer) error {
	var page bytes.Buffer
	r.printSetup(&page)
	r.printErrors(&page)
	r.printSpeed(&page)
	fmt.Fprintln(&page)
	r.printVerdict(&page)
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := page.WriteTo(columns); err != nil {
		return err
	}
	return columns.Flush()
}

func (r *Report) printSetup(page *bytes.Buffer) {
	for _, m := range r.Models {
		fmt.Fprintf(page, "Model\t%s, %d vertices, size %.4g", text.Printable(m.Name), m.Vertices, m.Size)
		if len(m.Clips) > 0 {
			fmt.Fprintf(page, ", clip %s", text.Printable(strings.Join(m.Clips, " + ")))
		}
		fmt.Fprintln(page)
	}
	poses := fmt.Sprintf("1, at %.4g s", r.Times[0])
	if count := len(r.Times); count > 1 {
		poses = fmt.Sprintf("%d, from %.4g to %.4g s", count, r.Times[0], r.Times[count-1])
	}
	if r.Instances > 1 {
		poses += fmt.Sprintf(", for each of %d copies", r.Instances)
	}
	fmt.Fprintf(page, "Poses\t%s, with %s skinning\n", poses, r.Method)
	fmt.Fprintf(page, "Device\t%s\nCPU\t%s kernel\n", text.Printable(r.Device+", "+r.Driver), r.Kernel)
}

func (r *Report) printErrors(page *bytes.Buffer) {
	fmt.Fprint(page, "\nError against the portable reference\n  path\tattribute\tlargest\tRMS\tof size\tworst vertex\n")
	for i := range r.Results {
		result := &r.Results[i]
		path := result.Skinning
		for _, m := range result.measures(r.Tolerance) {
			if m.Compared == 0 {
				continue
			}
			figures, worst := fmt.Sprintf("%.2g°\t%.2g°\t", m.Max, m.RMS), "none differs"
			if m.Difference == &result.Share {
				figures = fmt.Sprintf("%.2g\t%.2g\t%.2g", result.Position.Max, result.Position.RMS, m.Max)
			}
			if m.Worst != nil {
				worst = r.describe(m.Worst)
			}
			if m.Max > m.tolerance {
				worst += "  FAILED"
			}
			fmt.Fprintf(page, "  %s\t%s\t%s\t%s\n", path, m.name, figures, worst)
			path = ""
		}
		if result.NotFinite > 0 {
			fmt.Fprintf(page, "  %s\tany\tNaN\t\t\t%s  FAILED\n", path, r.describe(result.FirstNotFinite))
		}
	}
	for _, m := range r.Results[0].measures(r.Tolerance) {
		if m.Undefined > 0 {
			fmt.Fprintf(page, "  %d of %d %ss have no one right answer in float32, and need only be finite.\n", m.Undefined, m.Undefined+m.Compared, m.name)
		}
	}
}

func (r *Report) printSpeed(page *bytes.Buffer) {
	if r.speed == nil {
		return
	}
	fmt.Fprintf(page, "\nFrame time at %dx%d, MSAA %d\n  path\tmedian\tp95\tvertices/s\n", r.speed.Width, r.speed.Height, r.speed.MSAA)
	for _, result := range r.Results {
		speed := result.Speed
		fmt.Fprintf(page, "  %s\t%.2f ms\t%.2f ms\t%.3g M\n", result.Skinning, speed.Frame.Median, speed.Frame.P95, speed.VerticesPerSecond/1e6)
	}
	for _, verdict := range r.speed.Verdicts {
		fmt.Fprintf(page, "  %s\n", verdict.Text)
	}
	if r.Software {
		fmt.Fprintln(page, "  This is a software device, so these times do not tell how a real GPU would do.")
	}
}

func (r *Report) printVerdict(page *bytes.Buffer) {
	var failed []string
	for _, result := range r.Results {
		if !result.Passed {
			failed = append(failed, result.Skinning)
		}
	}
	verdict := "Passed: every path is"
	if !r.Passed {
		verdict = "FAILED on " + strings.Join(failed, ", ") + ": not"
	}
	fmt.Fprintf(page, "%s within %.3g of the model's size, and %.3g°.\n", verdict, r.Tolerance.Position, r.Tolerance.Degrees)
	if r.Tolerance.Raised {
		fmt.Fprintf(page, "The tolerance was raised from %g: float32 resolves no finer, this far from the origin.\n", DefaultTolerance)
	}
}

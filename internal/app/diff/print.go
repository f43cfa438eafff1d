package diff

import (
	"bytes"
	"fmt"
	"io"
	"text/tabwriter"

	"vkview/internal/fileio/text"
)

// Print writes the report for a terminal.
func (r *Report) Print(w io.Writer) error {
	var page bytes.Buffer
	for _, row := range r.Facts() {
		fmt.Fprintf(&page, "%s\t%s\n", row[0], row[1])
	}
	fmt.Fprintf(&page, "\nDistance between the %s\n  clip\tlargest\tmean\tat\tnear\n", r.Measured)
	for i := range r.Clips {
		clip := &r.Clips[i]
		fmt.Fprintf(&page, "  %s\t%v\t%v\t%.4g s\t%s", clip.Title(), clip.Largest, clip.Mean, clip.Worst.Time, text.Printable(clip.Worst.Joint))
		if !clip.Passed {
			page.WriteString("  FAILED")
		}
		page.WriteString("\n")
	}
	r.printJoints(&page)
	for i := range r.Clips {
		if notes := r.Clips[i].Notes(); len(notes) > 0 {
			fmt.Fprintf(&page, "\n%s\n", r.Clips[i].Title())
			for _, note := range notes {
				fmt.Fprintf(&page, "  %s\n", note)
			}
		}
	}
	fmt.Fprintf(&page, "\n%s\n", r.Verdict())
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := page.WriteTo(columns); err != nil {
		return err
	}
	return columns.Flush()
}

// Facts describes the files, and what only one of them has, as headings and their text.
func (r *Report) Facts() (rows [][2]string) {
	for side, file := range []File{r.First, r.Second} {
		rows = append(rows, [2]string{[2]string{"First", "Second"}[side],
			fmt.Sprintf("%s: %d vertices, %s, %s", text.Printable(file.Name), file.Vertices, count(file.Joints, "joint"), count(file.Clips, "clip"))})
	}
	rows = append(rows, [2]string{"Size", fmt.Sprintf("%.4g", r.Size)}, [2]string{"Tolerance", r.Tolerance.String()})
	for side, only := range r.only() {
		nouns := []string{"clip", "joint", "morph target"}
		for kind, names := range [][]string{only.Clips, only.Joints, namesOf(only.Morphs, func(m Morph) string { return m.Name })} {
			if len(names) > 0 {
				rows = append(rows, [2]string{[2]string{"Only in the first", "Only in the second"}[side], count(len(names), nouns[kind]) + ": " + some(names)})
			}
		}
	}
	return rows
}

// Notes says how a clip was matched, if that is in doubt, and why it differs.
func (c *Clip) Notes() (notes []string) {
	if c.MatchedBy == "order" && c.Title() != text.Printable(c.Name) {
		notes = append(notes, "The names differ, so the clips were matched by their order.")
	}
	for _, cause := range c.Causes {
		notes = append(notes, cause.Message)
	}
	switch {
	case c.Unexplained == nil:
	case c.Unexplained.Share < 100*noise:
		notes = append(notes, "That explains all of the difference.")
	default:
		notes = append(notes, fmt.Sprintf("With that undone, they still part by about %s of the size.", c.Unexplained.Percent()))
	}
	return notes
}

// Verdict sums up in a line.
func (r *Report) Verdict() string {
	switch {
	case r.Passed && r.Largest.Units == 0:
		return fmt.Sprintf("Passed: the %s are the same throughout.", r.Measured)
	case r.Passed:
		return fmt.Sprintf("Passed: the %s stay within %s of the model's size, and %s is allowed.", r.Measured, r.Largest.Percent(), r.Tolerance.Percent())
	case r.Largest.Units > r.Tolerance.Units:
		return fmt.Sprintf("FAILED: the %s part by %s of the model's size, and %s is allowed.", r.Measured, r.Largest.Percent(), r.Tolerance.Percent())
	}
	return "FAILED: " + r.Failures[0] + "."
}

// Differs reports whether a joint's errors are more than float32's rounding.
func (j Joint) Differs() bool {
	return j.Position.Share > 10*noise || max(j.Degrees, j.OwnDegrees) > 1e-3
}

// printJoints gives each joint's worst errors in any clip.
func (r *Report) printJoints(page *bytes.Buffer) {
	joints, differing := r.Clips[0].Joints, 0
	for i, worst := range joints {
		for _, clip := range r.Clips[1:] {
			worst.raise(clip.Joints[i])
		}
		if !worst.Differs() {
			continue
		}
		if differing == 0 {
			fmt.Fprint(page, "\nWorst error of each joint\n  joint\tposition\tangle\tagainst its parent\n")
		}
		differing++
		fmt.Fprintf(page, "  %s\t%v\t%.3f°\t%.3f°\n", text.Printable(worst.Name), worst.Position, worst.Degrees, worst.OwnDegrees)
	}
	switch {
	case differing == 0 && len(joints) > 0:
		fmt.Fprint(page, "\nEvery joint agrees in position and angle.\n")
	case differing < len(joints):
		fmt.Fprintf(page, "  No error in the other %s.\n", count(len(joints)-differing, "joint"))
	}
}

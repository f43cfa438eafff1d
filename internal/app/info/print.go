package info

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"vkview/internal/base/optional"
	"vkview/internal/fileio/text"
)

// How much of a long list the terminal gets.
const (
	mostRows  = 20
	mostNames = 6
)

// page is text under way, whose tabs become columns.
type page struct{ bytes.Buffer }

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// table writes a section, unless it is empty. Row returns an item's cells, with tabs between them.
func table[T any](p *page, title, header string, items []T, row func(index int, item T) string) {
	if len(items) == 0 {
		return
	}
	p.line("\n%s (%s)", title, commas(len(items)))
	if header != "" {
		p.line("  \t%s", header)
	}
	for i, item := range items[:min(len(items), mostRows)] {
		p.line("  %s", row(i, item))
	}
	p.more(len(items))
}

func (p *page) more(count int) {
	if count > mostRows {
		p.line("  … and %s more, which --json lists", commas(count-mostRows))
	}
}

func cells(index int, name string, rest ...string) string {
	return strings.Join(append([]string{strconv.Itoa(index), short(name)}, rest...), "\t")
}

func spaced(identifier string) string { return strings.ReplaceAll(identifier, "_", " ") }

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// Print writes the report for a terminal.
func (r *Report) Print(w io.Writer) error {
	var p page
	r.printFile(&p)
	if r.Avatar != nil {
		r.Avatar.print(&p)
	}
	r.printContents(&p)
	for i := range r.Animations {
		r.Animations[i].print(&p)
	}
	r.printInfluences(&p)
	r.printFindings(&p)
	var aligned, trimmed bytes.Buffer
	columns := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	_, err := p.WriteTo(columns)
	if err = cmp.Or(err, columns.Flush()); err != nil {
		return err
	}
	for line := range strings.Lines(aligned.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	_, err = trimmed.WriteTo(w)
	return err
}

func (r *Report) printFile(p *page) {
	file, extent := &r.File, r.Scene.Max.Sub(r.Scene.Min)
	p.WriteString(text.Printable(file.Name))
	if len(file.Paths) > 0 {
		p.WriteString(", " + byteSize(file.Bytes) + either(len(file.Paths) > 1, " in "+plural(len(file.Paths), "file"), ""))
	}
	p.line("")
	if file.Generator != "" {
		p.line("  generator\t%s", clipped(file.Generator, 84))
	}
	if file.Copyright != "" {
		p.line("  copyright\t%s", clipped(file.Copyright, 84))
	}
	p.line("  contents\t%s, %s, %s", plural(file.Nodes, "node"), plural(r.Scene.Vertices, "vertex"), plural(r.Scene.Triangles, "triangle"))
	p.line("  size\t%s × %s × %s at rest, %s corner to corner", figure(extent[0]), figure(extent[1]), figure(extent[2]), figure(r.Scene.Size))
}

func (r *Report) printContents(p *page) {
	table(p, "Scenes", "", r.Scenes, func(i int, s Scene) string {
		return cells(i, s.Name, plural(s.Roots, "root node"), either(len(r.Scenes) > 1 && i == r.Scene.Index, "checked here", ""))
	})
	table(p, "Meshes", "name\tprimitives\tvertices\ttriangles\tattributes", r.Meshes, func(i int, m Mesh) string {
		attributes := slices.DeleteFunc(slices.Clone(m.Attributes), func(a string) bool { return a == "POSITION" || strings.HasPrefix(a, "WEIGHTS_") })
		return cells(i, m.Name, commas(m.Primitives), commas(m.Vertices), commas(m.Triangles), strings.ToLower(some(attributes, mostNames)))
	})
	morphed := slices.DeleteFunc(slices.Clone(r.Meshes), func(m Mesh) bool { return len(m.MorphTargets) == 0 })
	table(p, "Meshes with morph targets", "", morphed, func(_ int, m Mesh) string {
		return short(m.Name) + "\t" + plural(len(m.MorphTargets), "target") + "\t" + some(m.MorphTargets, mostNames)
	})
	table(p, "Materials", "", r.Materials, func(i int, m Material) string {
		textures := each(m.Textures, func(_ int, t *Texture) string {
			return spaced(t.Slot) + ": " + either(t.Image == nil, "none", fmt.Sprint("image ", optional.OrZero(t.Image)))
		})
		traits := strings.ReplaceAll(m.Model, "_", "-") + either(m.AlphaMode == "opaque", "", ", "+short(m.AlphaMode)) + either(m.DoubleSided, ", double-sided", "")
		return cells(i, m.Name, traits, strings.Join(textures, ", "))
	})
	table(p, "Images", "", r.Images, func(i int, image Image) string {
		if image.Bytes == 0 {
			return cells(i, image.Name, "absent", "", "")
		}
		size := either(image.Width > 0, fmt.Sprintf("%d×%d", image.Width, image.Height), "unreadable")
		return cells(i, image.Name, size, image.Format, byteSize(int64(image.Bytes)))
	})
	table(p, "Skins", "", r.Skins, func(i int, s Skin) string { return cells(i, s.Name, plural(len(s.Joints), "joint"), some(s.Joints, 3)) })
	table(p, "Clips", "name\tseconds\tchannels\tkeys\tlooping", r.Clips, func(i int, c Clip) string {
		return cells(i, c.Name, figure(c.Seconds), commas(c.Channels), commas(c.Keys), c.looping())
	})
	object := func(i int, o Object) string { return cells(i, o.Name, short(o.Type)) }
	table(p, "Cameras", "", r.Cameras, object)
	table(p, "Lights", "", r.Lights, object)
	table(p, "Variants", "", r.Variants, func(i int, name string) string { return cells(i, name) })
	table(p, "Extensions", "", r.Extensions, func(_ int, e Extension) string {
		return short(e.Name) + "\t" + either(e.Required, "required", "optional") + "\t" + either(e.Supported, "supported", "not drawn by vkview")
	})
}

func (c Clip) looping() string {
	if c.Keys < 2 {
		return "one pose"
	}
	words := either(c.Loops, "loops", "pops")
	if root := c.RootMotion; root != nil {
		words += fmt.Sprintf("; root motion of %s", figure(root.Translation.Len()))
		words += either(root.TurnDegrees != 0, " and "+figure(root.TurnDegrees)+"°", "") + " on " + short(root.Node)
	}
	return words
}

func (r *Report) printInfluences(p *page) {
	const barWidth = 40
	total, rows := 0, []string{}
	for _, count := range r.Influences.Histogram {
		total += count
	}
	for joints, count := range r.Influences.Histogram {
		if count > 0 {
			bar := strings.Repeat("█", (count*barWidth+total-1)/total)
			rows = append(rows, fmt.Sprintf("  %d\t%*s\t%5.1f%%\t%s", joints, len(commas(total)), commas(count), 100*float64(count)/float64(total), bar))
		}
	}
	if len(rows) > 0 {
		p.line("\nVertices by number of joints\n%s", strings.Join(rows[:min(len(rows), mostRows)], "\n"))
		p.more(len(rows))
	}
}

func (r *Report) printFindings(p *page) {
	if len(r.Findings) == 0 {
		p.line("\nNo findings.")
		return
	}
	p.line("\nFindings (%s)", commas(len(r.Findings)))
	for _, code := range Codes {
		findings := slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Code != code })
		for _, f := range findings[:min(len(findings), mostRows)] {
			p.line("  %s\t%s", f.Code, clipped(f.Message, 400))
			if len(f.Joints) > 0 {
				p.line("  \t  %s", some(f.Joints, mostNames))
			}
		}
		p.more(len(findings))
	}
}

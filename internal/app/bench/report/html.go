package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
)

//go:embed page.html
var pageTemplate string

type page struct {
	*Report
	Facts    []fact
	Warning  string
	Paths    []string // in the order of their colours
	Stages   []string
	Sweep    *plot
	Sections []section
	Grids    []grid
}

// section is the part of the page about one instance count.
type section struct {
	Title, Conclusion   string
	Distribution, Split *plot
}

func (r *Report) writeHTML(w io.Writer) error {
	p := page{Report: r, Facts: r.facts(), Stages: stageNames[:], Grids: r.grids()}
	if r.Software {
		p.Warning = softwareNote
	}
	for _, result := range r.Results {
		if !slices.Contains(p.Paths, result.Skinning) {
			p.Paths = append(p.Paths, result.Skinning)
		}
	}
	groups := r.byInstances()
	for _, group := range groups {
		p.Sections = append(p.Sections, section{
			plural(group[0].Instances, "instance"), r.conclusion(group), distributionPlot(group, p.Paths), splitPlot(group),
		})
	}
	if len(groups) > 1 {
		p.Sweep = sweepPlot(groups, p.Paths)
	}
	layout, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	return layout.Execute(w, p)
}

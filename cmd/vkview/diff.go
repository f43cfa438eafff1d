package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/importer"
	"vkview/internal/app/diff"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/imaging/encode"
	"vkview/scene"
	"vkview/vk"
)

// diffFlags holds the flags that only diff has.
type diffFlags struct {
	diff.Options
	json bool
	path string
}

func diffCommand() *cobra.Command {
	o, d := newOptions(), &diffFlags{Options: diff.Options{Tolerance: diff.DefaultTolerance}}
	cmd := &cobra.Command{
		Use:   "diff FIRST SECOND",
		Short: "measure how two files' motion differs",
		Long: "Plays each clip in both files, and reports how far the surfaces part, where, when and why. It exits 1\n" +
			"if that is past the tolerance, or if the second file lacks a clip or an animated morph target of the\n" +
			"first. The input flags apply to the first file, but for --confine and --limit-scale. Only pictures need Vulkan.",
		Example: "  vkview diff hero.fbx hero.glb\n" +
			"  vkview diff hero.glb hero-packed.glb --tolerance 0.2% -o report.html",
		Args: cobra.MatchAll(cobra.ExactArgs(2), o.takeFiles, func(*cobra.Command, []string) error {
			if d.path != "" && !slices.Contains([]string{".png", ".html", ".htm", ".json"}, d.extension()) {
				return errors.New("the output is a picture, a page or JSON, as in -o out.png, -o out.html or -o out.json")
			}
			return nil
		}),
		RunE: doing(func(cmd *cobra.Command, _ []string) error { return d.run(cmd, o) }),
	}
	group(cmd, "Difference", func(f *pflag.FlagSet) {
		f.Var(into(&d.Tolerance, "SHARE", fraction).showing(fmt.Sprint(100*d.Tolerance, "%")), "tolerance", "how far the surfaces may part, as a share of the first model's size")
		f.BoolVar(&d.json, "json", false, "print JSON")
		f.StringVarP(&d.path, "output", "o", "", "also write a `FILE`: a heat map of the worst moment (.png), a page with plots (.html), or .json")
		f.Var(withDefault(&o.size, "WxH", dimensions), "resolution", "in pixels")
	})
	o.addInputFlags(cmd)
	group(cmd, "Device", func(f *pflag.FlagSet) { deviceFlags(f, &o.renderer) })
	return cmd
}

func (d *diffFlags) extension() string { return strings.ToLower(filepath.Ext(d.path)) }

func (d *diffFlags) run(cmd *cobra.Command, o *options) error {
	if err := o.checkResolution(); err != nil {
		return err
	}
	// What is asked of the first file is what `convert` was asked, so the second has it already.
	plain := newOptions()
	plain.Files, plain.Import = o.Files[1:], importer.Options{Options: o.Import.Options}
	var inputs [2]diff.Input
	for side, of := range []*options{o, plain} {
		doc, name, err := of.document(cmd)
		if err != nil {
			return err
		}
		if filepath.Base(o.Files[0]) == filepath.Base(o.Files[1]) {
			name = o.Files[side]
		}
		model, err := scene.New(doc, scene.Options{Scene: of.Scene, Limits: of.Import.Limits})
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, warning := range model.Warnings {
			warn(cmd, name+": "+warning)
		}
		if err := protectInputs(d.path, doc.Files); err != nil {
			return err
		}
		inputs[side] = diff.Input{Name: name, Model: model}
	}
	d.Progress = cmd.ErrOrStderr()
	report, err := diff.Run(cmd.Context(), inputs[0], inputs[1], d.Options)
	if err != nil {
		return err
	}
	if err := printReport(cmd.OutOrStdout(), report, d.json); err != nil || d.path == "" {
		return cmp.Or(err, report.Err())
	}
	return errors.Join(report.Err(), atomicfile.Write(d.path, func(w io.Writer) error { return d.write(cmd, o, w, report) }))
}

func (d *diffFlags) write(cmd *cobra.Command, o *options, w io.Writer, report *diff.Report) (err error) {
	if d.extension() == ".json" {
		return printReport(w, report, true)
	}
	panel, isPage := diff.PanelSize(o.size), d.extension() != ".png"
	o.renderer.Width, o.renderer.Height = panel.X, panel.Y
	renderer, err := vk.New(o.renderer)
	switch {
	case err == nil:
		defer func() { err = errors.Join(err, renderer.Close()) }()
	case isPage && errors.Is(err, vk.ErrNoDriver):
		warn(cmd, "the page has no pictures: "+err.Error())
	default:
		return err
	}
	if isPage {
		return report.WriteHTML(cmd.Context(), w, diff.PageOptions{Renderer: renderer, Size: o.size, Progress: d.Progress})
	}
	picture, err := report.Picture(renderer, o.size)
	if err != nil {
		return err
	}
	return cmp.Or(encode.PNG(w, picture), cmd.Context().Err())
}

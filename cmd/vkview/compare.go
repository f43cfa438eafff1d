package main

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/bench"
	"vkview/internal/app/compare"
	"vkview/internal/app/stage"
	"vkview/internal/base/limit"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/imaging/encode"
	"vkview/vk"
)

// compareFlags holds the flags that only compare has.
type compareFlags struct {
	compare.Options
	frames int
	json   bool
	path   string
}

// deformerOf is a variable so that a test can put a wrong path in the renderer's place.
var deformerOf = func(renderer *vk.Renderer) compare.Deformer { return renderer }

func compareCommand() *cobra.Command {
	o, c := newOptions(), &compareFlags{Options: compare.Options{Paths: allPaths, Samples: 32, NormalTolerance: compare.DefaultNormalTolerance}, frames: 24}
	cmd := &cobra.Command{
		Use:   "compare [FILE...]",
		Short: "check each skinning path against the reference, and time it",
		Long: "Deforms the model on every skinning path at many times through the clip, reads the results back,\n" +
			"and reports each path's error against the portable reference, its worst vertex and its speed.\n" +
			"It exits 1 if a path is past a tolerance, or gives NaN.",
		Example: "  vkview compare fox.glb --clip Run\n" +
			"  vkview compare fox.glb --method dual-quaternion --tolerance 0.001%\n" +
			"  vkview compare fox.glb --resolution 640x480 -o paths.png",
		Args: cobra.MatchAll(o.takeFiles, func(*cobra.Command, []string) error { return c.check(o) }),
		RunE: doing(func(cmd *cobra.Command, _ []string) error {
			return o.withRenderer(cmd, func(s *stage.Show, renderer *vk.Renderer) error { return c.run(cmd, o, s, renderer) })
		}),
	}
	group(cmd, "Comparison", func(f *pflag.FlagSet) {
		f.Var(into(&c.Paths, "PATH,PATH", skinningList).showing(strings.Join(stage.SkinningNames, ",")), "skinning", "the paths to check")
		f.Var(withDefault(&c.Samples, "N", whole(1)), "samples", "even times from --time to the clip's end; up to as many key times are added")
		f.Var(optional(&c.Tolerance, "SHARE", fraction), "tolerance", "for positions, as a share of the model's size (default 1e-5, or float32's rounding if that is more)")
		f.Var(withDefault(&c.NormalTolerance, "DEGREES", number[float64](0, 180)), "normal-tolerance", "for normals and tangents")
		f.Var(withDefault(&c.frames, "N", whole(0)), "frames", "timed frames for each path; 0 skips the timing")
		f.BoolVar(&c.json, "json", false, "print JSON")
		f.StringVarP(&c.path, "output", "o", "", "a PNG `FILE` for the paths' pictures and their differences, at the worst time")
	})
	o.addAllFlags(cmd)
	return cmd
}

func (c *compareFlags) check(o *options) error {
	const most = 1_000_000
	switch {
	case c.Samples > most || c.frames > most:
		return errors.New("--samples or --frames is past the limit of 1000000")
	case hasRepeat(c.Paths):
		return errors.New("--skinning lists a path twice")
	case o.Split != stage.NoSplit:
		return errors.New("compare has no --split: -o puts the paths side by side")
	case c.path == "":
		return nil
	}
	if kind, err := encode.Kind(c.path); err != nil || kind != encode.Still {
		return errors.New("the picture is one PNG, as in -o out.png")
	}
	return nil
}

func (c *compareFlags) run(cmd *cobra.Command, o *options, s *stage.Show, renderer *vk.Renderer) error {
	cells := compare.SheetCells(len(c.Paths))
	if c.path != "" {
		pixels := cells.X * cells.Y * o.size.X * o.size.Y
		if err := cmp.Or(protectInputs(c.path, s.Files), limit.Check("the number of pixels in the picture", pixels, o.Import.Limits.ImagePixels())); err != nil {
			return err
		}
	}
	c.Progress = cmd.ErrOrStderr()
	report, err := compare.Run(cmd.Context(), s, deformerOf(renderer), c.Options)
	if err != nil {
		return err
	}
	if c.frames > 0 {
		speed, err := bench.Run(cmd.Context(), s, bench.Options{Renderer: o.renderer, Paths: c.Paths, Instances: []int{o.Instances}, Frames: c.frames, Progress: c.Progress})
		if err != nil {
			return errors.Join(report.Err(), err)
		}
		report.SetSpeed(speed)
	}
	if err := printReport(cmd.OutOrStdout(), report, c.json); err != nil || c.path == "" {
		return cmp.Or(err, report.Err())
	}
	picture, err := compare.Picture(s, renderer, c.Paths, report.WorstTime(), o.size)
	if err == nil {
		err = atomicfile.Write(c.path, func(w io.Writer) error { return cmp.Or(encode.PNG(w, picture), cmd.Context().Err()) })
	}
	return errors.Join(report.Err(), err)
}

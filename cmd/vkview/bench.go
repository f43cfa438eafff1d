package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/bench"
	"vkview/internal/app/bench/report"
	"vkview/internal/app/stage"
	"vkview/internal/app/window"
	"vkview/internal/fileio/atomicfile"
	"vkview/vk"
)

// benchFlags holds the flags that only bench has.
type benchFlags struct {
	bench.Options
	json, window  bool
	format        *report.Format
	path          string
	baseline      string
	maxRegression float64
}

var allPaths = []vk.Skinning{vk.GPU, vk.Compute, vk.CPU}

func skinningList(text string) ([]vk.Skinning, error) {
	if text == "all" {
		return allPaths, nil
	}
	return list(",", 0, oneOf[vk.Skinning](stage.SkinningNames))(text)
}

func benchCommand() *cobra.Command {
	o, b := newOptions(), &benchFlags{Options: bench.Options{Paths: allPaths, Instances: []int{1}, Frames: 60}, maxRegression: 0.1}
	cmd := &cobra.Command{
		Use:   "bench [FILE...]",
		Short: "time frames on each skinning path",
		Long: "Times frames: sampling, skinning and drawing offscreen, through to the GPU's completion, after\n" +
			"a warm-up. The paths take turns, and draw the same poses.",
		Example: "  vkview bench fox.glb --instances 1,16,256\n" +
			"  vkview bench fox.glb --instances 256 -o report.html\n" +
			"  vkview bench fox.glb --baseline old.json --max-regression 10%",
		Args: cobra.MatchAll(o.takeFiles, b.check),
		RunE: doing(func(cmd *cobra.Command, _ []string) error { return b.run(cmd, o) }),
	}
	group(cmd, "Benchmark", func(f *pflag.FlagSet) {
		f.Var(into(&b.Paths, "PATH,PATH", skinningList).showing(strings.Join(stage.SkinningNames, ",")), "skinning", "the paths to time")
		f.Var(withDefault(&b.Instances, "N,N", list(",", 0, whole(1))), "instances", "the crowd sizes to time")
		f.Var(withDefault(&b.Frames, "N", whole(1)), "frames", "timed frames for each")
		f.BoolVar(&b.window, "window", false, "time the real window at its defaults, with vsync off")
		f.BoolVar(&b.json, "json", false, "print JSON")
		f.Var(optional(&b.format, "table|json|csv|benchstat|html", report.ParseFormat), "format", "how to write the report")
		f.StringVarP(&b.path, "output", "o", "", "also write the report to a `FILE`, in the format of its extension")
		f.StringVar(&b.baseline, "baseline", "", "an earlier JSON `REPORT` to compare with")
		f.Var(into(&b.maxRegression, "PERCENT", fraction).showing(fmt.Sprintf("%g%%", 100*b.maxRegression)), "max-regression", "exit 1 if a median is this much slower than the baseline's")
	})
	o.addAllFlags(cmd)
	return cmd
}

func (b *benchFlags) check(cmd *cobra.Command, _ []string) error {
	const mostFrames = 10_000_000
	switch {
	case b.json && b.format != nil && *b.format != report.JSON:
		return errors.New("--json and --format disagree")
	case b.baseline == "" && cmd.Flags().Changed("max-regression"):
		return errors.New("--max-regression needs a --baseline")
	case b.Frames > mostFrames:
		return errors.New("--frames is past the limit of 10000000")
	case hasRepeat(b.Paths) || hasRepeat(b.Instances):
		return errors.New("--skinning or --instances lists a value twice")
	case b.json:
		b.format = new(report.JSON)
	case b.path != "" && b.format == nil:
		format, err := report.FormatOf(b.path)
		b.format = &format
		return err
	case b.format == nil:
		b.format = new(report.Table)
	}
	return nil
}

func hasRepeat[T ~int](values []T) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) < len(values)
}

func (b *benchFlags) run(cmd *cobra.Command, o *options) (err error) {
	var baseline *report.Report
	if b.baseline != "" {
		if baseline, err = report.Read(b.baseline); err != nil {
			return err
		}
	}
	results, err := b.measure(cmd, o)
	if err != nil {
		return err
	}
	printed := *b.format
	if b.path != "" && !b.json {
		printed = report.Table
	}
	if err := results.Write(cmd.OutOrStdout(), printed); err != nil {
		return err
	}
	if b.path != "" {
		if err := atomicfile.Write(b.path, func(w io.Writer) error { return results.Write(w, *b.format) }); err != nil {
			return err
		}
	}
	if baseline == nil {
		return nil
	}
	changes := cmd.OutOrStdout()
	if printed != report.Table {
		changes = cmd.ErrOrStderr() // standard output is for a program
	}
	return results.Compare(changes, baseline, b.maxRegression)
}

func (b *benchFlags) measure(cmd *cobra.Command, o *options) (*report.Report, error) {
	b.Renderer, b.Version, b.Progress = o.renderer, programVersion(), cmd.ErrOrStderr()
	if b.window {
		return b.measureWindow(cmd, o)
	}
	s, err := o.load(cmd)
	if err != nil {
		return nil, err
	}
	if err := protectInputs(b.path, s.Files); err != nil {
		return nil, err
	}
	return bench.Run(cmd.Context(), s, b.Options)
}

func (b *benchFlags) measureWindow(cmd *cobra.Command, o *options) (*report.Report, error) {
	if err := o.checkResolution(); err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("skinning") {
		b.Paths = []vk.Skinning{o.Style.Skinning}
	}
	var view window.Options
	o.useWindowDefaults(cmd.Flags().Changed)
	o.fillWindow(cmd, &view)
	view.Stdout = cmd.ErrOrStderr() // standard output is for the report
	results, inputs, err := bench.RunWindow(cmd.Context(), view, b.Options)
	if err != nil {
		return nil, err
	}
	return results, protectInputs(b.path, inputs)
}

package main

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf16"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/gltf"
	"vkview/internal/app/info"
	"vkview/internal/app/stage"
	"vkview/scene"
)

// infoFlags holds the flags that only info has.
type infoFlags struct {
	json, strict bool
	ignore       []info.Code
}

func infoCommand() *cobra.Command {
	o, flags := newOptions(), &infoFlags{}
	cmd := &cobra.Command{
		Use:   "info [FILE]",
		Short: "list what a file holds, and what is wrong with its rig",
		Long: "Lists a file's meshes, materials, skins, clips and extensions, then what will hurt in an engine:\n" +
			"bad weights, too many influences, unused joints, a rest pose that is not the bind pose, clips\n" +
			"that pop when they loop, and missing textures. It needs no Vulkan.",
		Example: "  vkview info fox.glb\n" +
			"  vkview info fox.glb --strict --ignore loop_pop,unused_joints\n" +
			"  vkview info hero.glb --animation walk.bvh\n" +
			"  vkview info fox.glb --json | jq -r '.clips[].name'",
		Args: cobra.MatchAll(cobra.MaximumNArgs(1), o.takeFiles),
		RunE: doing(func(cmd *cobra.Command, _ []string) error { return flags.run(cmd, o) }),
	}
	group(cmd, "Output", func(f *pflag.FlagSet) {
		f.BoolVar(&flags.json, "json", false, "print JSON, with every list whole")
		f.BoolVar(&flags.strict, "strict", false, "exit 1 if there is a finding")
		ignore := func(codes []info.Code) { flags.ignore = append(flags.ignore, codes...) }
		f.Var(list(",", 0, findingCode).with("CODE,CODE", ignore), "ignore", "leave out these kinds of finding")
	})
	o.addInputFlags(cmd)
	return cmd
}

func findingCode(text string) (info.Code, error) {
	if !slices.Contains(info.Codes, info.Code(text)) {
		return "", fmt.Errorf("want some of %s", info.Codes)
	}
	return info.Code(text), nil
}

func (flags *infoFlags) run(cmd *cobra.Command, o *options) error {
	doc, clips, name, err := o.read(cmd)
	if err != nil {
		return err
	}
	report, err := o.inspect(cmd, name, doc, clips)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for _, warning := range report.Warnings {
		warn(cmd, name+": "+warning)
	}
	report.Ignore(flags.ignore)
	if err := printReport(cmd.OutOrStdout(), report, flags.json); err != nil || !flags.strict || len(report.Findings) == 0 {
		return err
	}
	return fmt.Errorf("%s: --strict allows no findings, and it has %d", name, len(report.Findings))
}

// inspect reports on the model with its clips added. They are retargeted a second time, to compare the slide of free and planted feet.
func (o *options) inspect(cmd *cobra.Command, name string, doc *gltf.Document, clips *stage.Clips) (*info.Report, error) {
	character, err := clips.Onto(doc)
	if err != nil {
		return nil, err
	}
	warn(cmd, character.ClipWarnings...)
	report, err := info.New(cmd.Context(), name, character.Document, scene.Options{Scene: o.Scene, Limits: o.Import.Limits})
	if err != nil || len(clips.Animations) == 0 {
		return report, err
	}
	clips.PlantFeet, clips.InPlace = !clips.PlantFeet, false
	other, err := clips.Onto(doc)
	if err != nil {
		return nil, err
	}
	if clips.PlantFeet {
		report.AddAnimations(character.Reports, other.Reports)
	} else {
		report.AddAnimations(other.Reports, character.Reports)
	}
	return report, nil
}

// printReport prints text or JSON. JSON keeps a model's names exactly, so whatever in them a terminal could obey is escaped.
func printReport(w io.Writer, report interface{ Print(io.Writer) error }, asJSON bool) error {
	if !asJSON {
		return report.Print(w)
	}
	var plain, escaped bytes.Buffer
	if err := printJSON(&plain, report); err != nil {
		return err
	}
	for _, r := range plain.String() {
		if r == '\n' || unicode.IsPrint(r) {
			escaped.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&escaped, `\u%04x`, unit)
		}
	}
	_, err := escaped.WriteTo(w)
	return err
}

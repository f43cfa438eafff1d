package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/window"
)

func viewCommand() *cobra.Command {
	o, view := newOptions(), window.Options{}
	o.useWindowDefaults(func(string) bool { return false })
	panels, vsync := true, true
	cmd := &cobra.Command{
		Use:   "vkview [FILE...]",
		Short: "play, render, benchmark and inspect animated models",
		Long: "Opens a window and plays the files, or the demo character if there are none.\n" +
			"In the window, H lists the keys.",
		Example: "  vkview fox.glb\n" +
			"  vkview fox.glb --watch --clip Run --skeleton\n" +
			"  vkview fox.glb --clip Walk:0.3 --clip Run:0.7\n" +
			"  vkview room.glb hero.fbx --position 0,0,0 --position 1,0,2",
		Args:                       cobra.MatchAll(mistypedCommand, o.takeFiles),
		SuggestionsMinimumDistance: 2,
		RunE: doing(func(cmd *cobra.Command, _ []string) error {
			if err := o.checkResolution(); err != nil {
				return err
			}
			o.fillWindow(cmd, &view)
			view.HidePanels, view.Renderer.Uncapped = !panels, !vsync
			return window.Run(cmd.Context(), view)
		}),
	}
	// `vkview rendr -o out.png` would otherwise be told only that there is no -o.
	cmd.SetFlagErrorFunc(func(failed *cobra.Command, err error) error {
		if mistake := mistypedCommand(failed, failed.Flags().Args()); mistake != nil {
			return mistake
		}
		if failed == cmd && (strings.Contains(err.Error(), "flag: 'o'") || strings.HasSuffix(err.Error(), "flag: --output")) {
			return fmt.Errorf("%w: to draw to a file, use `vkview render`", err)
		}
		return err
	})
	group(cmd, "Window", func(f *pflag.FlagSet) {
		f.BoolVar(&view.Watch, "watch", false, "reload when a file is saved, keeping the camera, clip and time")
		f.BoolVar(&view.Paused, "paused", false, "start paused")
		f.BoolVar(&panels, "panels", true, "show the panels")
		f.Var(into(&view.Scale, "FACTOR", number[float32](0.5, 4)), "ui-scale", "the size of the panels and their text (default the display's)")
		f.BoolVar(&vsync, "vsync", true, "wait for the display's refresh")
	})
	o.addAllFlags(cmd)
	return cmd
}

// useWindowDefaults turns on what a window has and a picture lacks, but for the flags that were given.
func (o *options) useWindowDefaults(given func(flag string) bool) {
	for flag, setting := range map[string]*bool{"ground": &o.Look.Ground, "grid": &o.Look.Grid, "self-shadows": &o.Look.SelfShadows} {
		*setting = *setting || !given(flag)
	}
}

func (o *options) fillWindow(cmd *cobra.Command, view *window.Options) {
	given := cmd.Flags().Changed
	view.Settings, view.Renderer, view.ExactSize = o.Settings, o.renderer, given("resolution")
	view.Fixed = window.Fixed{SelfShadows: given("self-shadows"), MSAA: given("msaa"), LOD: given("lod")}
	view.Stdout, view.Warn = cmd.OutOrStdout(), func(lines ...string) { warn(cmd, lines...) }
	if given("fps") {
		view.FPS = float32(o.Import.FPS)
	}
}

// mistypedCommand refuses a first argument that is no file, but nearly a command.
func mistypedCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 || args[0] == "" || !cmd.HasSubCommands() {
		return nil
	}
	if _, err := os.Lstat(args[0]); err == nil {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("%q is neither a file nor a command: did you mean `vkview %s`?", args[0], strings.Join(near, "` or `vkview "))
	}
	return nil
}

package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/render"
	"vkview/internal/app/stage"
	"vkview/internal/imaging/encode"
	"vkview/vk"
)

func renderCommand() *cobra.Command {
	o, shot := newOptions(), render.Options{}
	cmd := &cobra.Command{
		Use:   "render [FILE...] -o OUT",
		Short: "draw to a PNG, a sequence, a GIF or a video, with no display",
		Long: "Draws without a display. The output's name decides what is made: a .png is a still,\n" +
			"and a .gif, .mp4, .webm or a name with {frame} in it is one loop of the clip.",
		Example: "  vkview render fox.glb --clip Run --time 0.3 -o fox.png\n" +
			"  vkview render fox.glb --ground --resolution 640x360 -o fox.gif\n" +
			"  vkview render fox.glb --frame-range 0:47 -o 'f_{frame:04}.png'\n" +
			"  vkview render fox.glb --contact-sheet 4x2 --resolution 320x240 -o sheet.png",
		Args: cobra.MatchAll(o.takeFiles, func(*cobra.Command, []string) error { return checkShot(shot) }),
		RunE: doing(func(cmd *cobra.Command, _ []string) error {
			shot.Size, shot.FPS, shot.Progress = o.size, cmp.Or(o.Import.FPS, defaultFPS), cmd.ErrOrStderr()
			return o.withRenderer(cmd, func(s *stage.Show, renderer *vk.Renderer) error {
				if err := protectInputs(shot.Path, s.Files); err != nil {
					return err
				}
				return render.Shoot(cmd.Context(), s, renderer, shot)
			})
		}),
	}
	group(cmd, "Output", func(f *pflag.FlagSet) {
		f.StringVarP(&shot.Path, "output", "o", "", "the `FILE` to write")
		f.Var(into(&shot.Duration, "SECONDS", number[float64](1e-6, largest)), "duration", "the film's length (default one loop)")
		f.Var(into(&shot.Frames, "N", whole(1)), "frames", "its length in frames")
		f.Var(optional(&shot.Range, "A:B", interval(whole(0))), "frame-range", "draw only frames A to B of it, both included")
		f.BoolVar(&shot.Turntable, "turntable", false, "go once round the model")
		f.Var(into(&shot.Sheet, "COLUMNSxROWS", dimensions), "contact-sheet", "poses through the clip in one PNG; --resolution is each cell's")
	})
	o.addAllFlags(cmd)
	return cmd
}

func checkShot(shot render.Options) error {
	if shot.Path == "" {
		return errors.New("say where to write, as in -o out.png")
	}
	kind, err := encode.Kind(shot.Path)
	switch {
	case err != nil:
		return err
	case shot.Sheet.X > 0 && (kind != encode.Still || shot.Range != nil || shot.Frames > 0):
		return errors.New("--contact-sheet makes one .png, and has no --frames or --frame-range")
	case !shot.Moving(kind) && (shot.Turntable || shot.Range != nil || shot.Frames > 1 || shot.Duration > 0):
		return errors.New("one .png cannot hold a film: write a .gif, an .mp4 or 'f_{frame:04}.png', or add --contact-sheet")
	}
	return nil
}

package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/export"
	"vkview/internal/app/stage"
	"vkview/internal/fileio/atomicfile"
	"vkview/vk"
)

func poseCommand() *cobra.Command {
	o, path := newOptions(), ""
	cmd := &cobra.Command{
		Use:   "pose [FILE...] -o OUT.obj",
		Short: "write the deformed mesh as an OBJ",
		Long: "Writes the deformed mesh in world space, with front faces counter-clockwise. On the gpu and\n" +
			"compute paths it is read back from the shader. The cpu path needs no Vulkan.",
		Example: "  vkview pose fox.glb --clip Run --time 0.3 -o fox.obj",
		Args: cobra.MatchAll(o.takeFiles, func(*cobra.Command, []string) error {
			if path == "" {
				return errors.New("say where to write, as in -o out.obj")
			}
			return nil
		}),
		RunE: doing(func(cmd *cobra.Command, _ []string) error {
			write := func(s *stage.Show, renderer *vk.Renderer) error {
				if err := protectInputs(path, s.Files); err != nil {
					return err
				}
				surfaces, err := s.Surfaces(renderer)
				if err != nil {
					return err
				}
				return atomicfile.Write(path, func(w io.Writer) error { return export.OBJ(w, surfaces, s.Origin()) })
			}
			if o.Style.Skinning != vk.CPU {
				return o.withRenderer(cmd, write)
			}
			s, err := o.load(cmd)
			if err != nil {
				return err
			}
			return write(s, nil)
		}),
	}
	group(cmd, "Output", func(f *pflag.FlagSet) { f.StringVarP(&path, "output", "o", "", "the `FILE` to write") })
	o.addPoseFlags(cmd)
	o.addInputFlags(cmd)
	o.addDeviceFlags(cmd)
	return cmd
}

package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/exporter"
	"vkview/gltf"
	"vkview/internal/app/export"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/fileio/text"
	"vkview/scene"
)

func convertCommand() *cobra.Command {
	o, path := newOptions(), ""
	toBake := func() bool { return strings.EqualFold(filepath.Ext(path), ".xml") }
	cmd := &cobra.Command{
		Use:   "convert [FILE] -o OUT.glb|OUT.xml",
		Short: "write any model as a GLB, or a clip as a point bake",
		Long: "Writes any supported input as a self-contained GLB. With an .xml output, writes one clip as an\n" +
			"NCCA point bake, and its mesh as an OBJ beside it. It needs no Vulkan.",
		Example: "  vkview convert dwarf.ms3d -o dwarf.glb\n  vkview convert hero.fbx --animation walk.fbx --animation run.fbx -o hero.glb\n  vkview convert fox.glb --clip Run --fps 30 -o run.xml",
		Args: cobra.MatchAll(cobra.MaximumNArgs(1), o.takeFiles, func(cmd *cobra.Command, _ []string) error {
			switch {
			case toBake():
			case !strings.EqualFold(filepath.Ext(path), ".glb"):
				return errors.New("say where to write, as in -o out.glb or -o out.xml")
			case len(o.Clips) > 0 || cmd.Flags().Changed("method"):
				return errors.New("--clip and --method are for a point bake: a GLB keeps every clip")
			}
			return nil
		}),
		RunE: doing(func(cmd *cobra.Command, _ []string) error {
			if toBake() {
				return o.convertToBake(cmd, path)
			}
			return o.convertToGLB(cmd, path)
		}),
	}
	group(cmd, "Output", func(f *pflag.FlagSet) { f.StringVarP(&path, "output", "o", "", "the `FILE` to write") })
	o.addClipFlags(cmd)
	o.addInputFlags(cmd)
	return cmd
}

func (o *options) convertToGLB(cmd *cobra.Command, path string) error {
	doc, name, err := o.document(cmd)
	if err != nil {
		return err
	}
	// Flattening finds what is wrong with the data itself, which a GLB must not pass on.
	model, err := scene.New(doc, scene.Options{Scene: o.Scene, Limits: o.Import.Limits})
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for _, warning := range model.Warnings {
		warn(cmd, name+": "+warning)
	}
	if err := chooseDefaults(doc, o.Scene, o.Weights); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if err := protectInputs(path, doc.Files); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return exporter.WriteGLB(w, doc) })
}

// chooseDefaults makes --scene and --weights the document's own defaults.
func chooseDefaults(doc *gltf.Document, scene *int, weights []float32) error {
	if scene != nil && len(doc.Scenes) > 0 {
		doc.Scene = scene
	}
	used := len(weights) == 0
	for i := range doc.Nodes {
		if node := &doc.Nodes[i]; node.Mesh != nil && len(weights) > 0 && len(doc.Meshes[*node.Mesh].Primitives) > 0 {
			mesh := &doc.Meshes[*node.Mesh]
			chosen := make([]float32, len(mesh.Primitives[0].Targets))
			copy(chosen, mesh.Weights)
			copy(chosen, node.Weights)
			used = copy(chosen, weights) == len(weights) || used
			node.Weights = chosen
		}
	}
	if !used {
		return fmt.Errorf("--weights gives %d weights, but no mesh has that many morph targets", len(weights))
	}
	return nil
}

func (o *options) convertToBake(cmd *cobra.Command, path string) error {
	s, err := o.load(cmd)
	if err != nil {
		return err
	}
	progress, finish := tracker(cmd, "baking")
	written, err := export.Bake(cmd.Context(), path, s.Instances[0], export.BakeOptions{FPS: o.Import.FPS, Method: o.Style.Method, Inputs: s.Files, Progress: progress})
	finish()
	for _, file := range written {
		fmt.Fprintln(cmd.OutOrStdout(), text.Printable(file))
	}
	return err
}

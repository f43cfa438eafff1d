package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"vkview/gltf"
	"vkview/internal/app/progress"
	"vkview/internal/app/stage"
	"vkview/internal/base/limit"
	"vkview/vk"
)

// takeFiles checks the arguments against the flags. Its errors are usage errors.
func (o *options) takeFiles(_ *cobra.Command, args []string) error {
	if slices.Contains(args, "") || slices.Contains(o.Motion.Animations, "") {
		return errors.New("a file's name is empty")
	}
	if len(o.Motion.Animations) == 0 && (o.Motion.JointMap != "" || o.Motion.PlantFeet) {
		return errors.New("--joint-map and --plant-feet are for the clips of --animation")
	}
	if places := max(len(o.Positions), len(o.Rotations), len(o.Scales)); places > max(len(args), 1) {
		return fmt.Errorf("--position, --rotation or --scale is given %d times, but there are only %d files", places, max(len(args), 1))
	}
	if o.CameraPosition != nil && o.CameraFocalPoint != nil && *o.CameraPosition == *o.CameraFocalPoint {
		return errors.New("--camera-position and --camera-focal-point are the same point")
	}
	o.Files, o.renderer.Width, o.renderer.Height = args, o.size.X, o.size.Y
	return nil
}

func (o *options) checkResolution() error {
	return limit.Check("the number of pixels in --resolution", o.size.X*o.size.Y, o.Import.Limits.ImagePixels()/4)
}

// showProgress has slow imports draw a bar, and returns the function that removes it.
func (o *options) showProgress(cmd *cobra.Command) (finish func()) {
	o.Import.Progress, finish = tracker(cmd, "loading")
	return finish
}

// tracker returns a function that draws a bar for a job whose size is not known until it starts.
func tracker(cmd *cobra.Command, label string) (report func(done, total int64), finish func()) {
	var bar *progress.Bar
	report = func(done, total int64) {
		if bar == nil {
			bar = progress.New(cmd.ErrOrStderr(), label, total)
		}
		bar.Set(done)
	}
	return report, func() {
		if bar != nil {
			bar.Finish()
		}
	}
}

// read reads the one model of a command that does not pose it, and the clips to add to it.
func (o *options) read(cmd *cobra.Command) (doc *gltf.Document, clips *stage.Clips, name string, err error) {
	path := append(o.Files, "")[0]
	defer o.showProgress(cmd)()
	clips, own, err := stage.ReadClips(cmd.Context(), o.Motion, o.Import)
	if err == nil {
		doc, err = stage.Document(cmd.Context(), path, own)
	}
	return doc, clips, stage.Name(path), err
}

// document is read, with the clips added.
func (o *options) document(cmd *cobra.Command) (doc *gltf.Document, name string, err error) {
	doc, clips, name, err := o.read(cmd)
	if err != nil {
		return nil, name, err
	}
	character, err := clips.Onto(doc)
	if err != nil {
		return nil, name, fmt.Errorf("%s: %w", name, err)
	}
	warn(cmd, character.ClipWarnings...)
	return character.Document, name, nil
}

// load reads the files, and prints their warnings.
func (o *options) load(cmd *cobra.Command) (*stage.Show, error) {
	if err := o.checkResolution(); err != nil {
		return nil, err
	}
	finish := o.showProgress(cmd)
	s, err := stage.Load(cmd.Context(), o.Settings)
	finish()
	if err == nil {
		warn(cmd, s.Warnings...)
	}
	return s, err
}

// withRenderer is load, with a renderer that lasts as long as body.
func (o *options) withRenderer(cmd *cobra.Command, body func(*stage.Show, *vk.Renderer) error) error {
	if err := o.checkResolution(); err != nil {
		return err
	}
	finish := o.showProgress(cmd)
	s, renderer, err := stage.Open(cmd.Context(), o.Settings, o.renderer)
	finish()
	if err != nil {
		return err
	}
	warn(cmd, s.Warnings...)
	if samples := renderer.Samples(); samples != o.renderer.Samples {
		warn(cmd, fmt.Sprintf("the device lacks %d× MSAA, so %d× is used", o.renderer.Samples, samples))
	}
	return errors.Join(body(s, renderer), renderer.Close())
}

// protectInputs refuses an output that would replace a file that was just read.
func protectInputs(path string, inputs []string) error {
	target, err := os.Stat(path)
	for i := 0; err == nil && i < len(inputs); i++ {
		if input, err := os.Stat(inputs[i]); err == nil && os.SameFile(input, target) {
			return fmt.Errorf("%s is one of the inputs: choose another output", path)
		}
	}
	return nil
}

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
	if slices.Contains(args, "") {
		return errors.New("a file's name is empty")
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

// document reads the one file of a command that does not pose it.
func (o *options) document(cmd *cobra.Command) (doc *gltf.Document, name string, err error) {
	path := append(o.Files, "")[0]
	defer o.showProgress(cmd)()
	doc, err = stage.Document(cmd.Context(), path, o.Import)
	return doc, stage.Name(path), err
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

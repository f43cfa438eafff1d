// Package selfcheck is `vkview devices --check`: it draws built-in scenes through every skinning
// path and pass of a device, and holds them against answers that the CPU works out by casting rays.
package selfcheck

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"

	"vkview/internal/app/progress"
	"vkview/internal/app/stage"
	"vkview/skin"
	"vkview/vk"
)

var pathNames = stage.SkinningNames

// check is one line of the report.
type check struct {
	name    string
	samples int // for MSAA
	run     func(*checker) error
}

// checks lists those of each sample count together, since each count takes a renderer.
func checks() (all []check) {
	for method, methodName := range stage.MethodNames {
		for path, pathName := range pathNames {
			all = append(all, check{methodName + " skinning, " + pathName + " path", 4, func(c *checker) error { return c.skinning(vk.Skinning(path), skin.Method(method)) }})
		}
	}
	return append(all, []check{
		{"levels of detail", 4, (*checker).levelsOfDetail},
		{"normals", 4, (*checker).normals},
		{"textures and cut-outs", 4, (*checker).textures},
		{"three UV sets", 4, (*checker).uvSets},
		{"PBR lights", 4, (*checker).pbr},
		{"PBR environment", 4, (*checker).environment},
		{"blended layers", 4, (*checker).blending},
		{"glass", 4, (*checker).glass},
		{"shadow on the ground", 4, (*checker).groundShadow},
		{"self-shadows", 4, (*checker).selfShadows},
		{"shadows of cut-outs", 4, (*checker).cutOutShadows},
		{"sky and fog", 4, (*checker).skyAndFog},
		{"lines and overlay", 4, (*checker).linesAndOverlay},
		{"MSAA", 4, (*checker).multisampling},
		{"blended layers without MSAA", 1, (*checker).blending},
		{"glass without MSAA", 1, (*checker).glass},
	}...)
}

// Options adjusts [Run].
type Options struct {
	Device   string    // as for [vk.Options]
	Validate bool      // likewise
	Program  string    // vkview's version
	Progress io.Writer // may be nil
}

// checker runs checks on one device.
type checker struct {
	options  vk.Options
	renderer *vk.Renderer // nil between sample counts, and after an error
}

// Run checks a device. A wrong result is not an error, and nor is a device that does not open: see [Report.Err].
func Run(ctx context.Context, o Options) (*Report, error) { return run(ctx, o, checks()) }

func run(ctx context.Context, o Options, checks []check) (*Report, error) {
	r := &Report{
		Version: version, Program: o.Program, Go: runtime.Version(), System: runtime.GOOS + "/" + runtime.GOARCH,
		Threads: runtime.GOMAXPROCS(0), Kernel: skin.Kernel(), Validated: o.Validate, Limits: []vk.Limit{}, Tools: findTools(runtime.GOOS),
	}
	// There is no cache of pipelines, since an old one could hide a fault in compiling them.
	c := &checker{options: vk.Options{Width: side, Height: side, Device: o.Device, Validate: o.Validate}}
	bar := progress.New(cmp.Or(o.Progress, io.Discard), "checking", int64(len(checks)))
	defer bar.Finish()
	for i, check := range checks {
		if c.renderer == nil {
			c.options.Samples = check.samples
			var err error
			if c.renderer, err = vk.New(c.options); err != nil {
				r.add("opening the device", err)
				break
			}
			r.Device, r.Limits = new(c.renderer.Device()), c.renderer.Limits()
		}
		err := check.run(c)
		// After a failure the renderer may be unusable, and closing it is when leaks are reported.
		if err != nil || i == len(checks)-1 || checks[i+1].samples != check.samples {
			err = errors.Join(err, c.close())
		}
		if ctx.Err() != nil {
			return nil, errors.Join(ctx.Err(), c.close())
		}
		r.add(check.name, err)
		bar.Set(int64(i + 1))
	}
	r.Passed = r.Err() == nil
	return r, nil
}

func (c *checker) close() error {
	renderer := c.renderer
	if renderer == nil {
		return nil
	}
	c.renderer = nil
	return renderer.Close()
}

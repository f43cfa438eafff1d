// Package compare is `vkview compare`: it holds each skinning path to the portable reference.
package compare

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"vkview/internal/app/progress"
	"vkview/internal/app/stage"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// The default tolerances. Float32 meets both with room to spare, near the origin.
const (
	DefaultTolerance       = 1e-5 // a share of the model's size
	DefaultNormalTolerance = 0.1  // degrees
)

// Deformer is the part of a [vk.Renderer] that is being checked.
type Deformer interface {
	Surfaces(inst *scene.Instance, path vk.Skinning, method skin.Method) ([]scene.Surface, error)
	Device() vk.DeviceInfo
}

// Options says what to compare.
type Options struct {
	Paths   []vk.Skinning
	Samples int // evenly spaced times; up to as many key times are added
	// Tolerance is for positions, as a share of the model's size. Nil means [DefaultTolerance],
	// or what float32 can resolve if the model is too far from the origin for that.
	Tolerance       *float64
	NormalTolerance float64   // in degrees, for tangents too
	Progress        io.Writer // may be nil
}

// comparison is one run of [Run].
type comparison struct {
	*Report
	deformer Deformer
	method   skin.Method
	paths    []vk.Skinning
	turn     int
	rounding float64 // the most that float32 may cost a position, as a share of its model's size
}

// Run deforms the show on each path, from its settings' time to the end of the clip. A path
// that is wrong is not an error: see [Report.Err]. It leaves the show at any time, and with every triangle,
// so that the timings and pictures which follow are of the mesh that was checked.
func Run(ctx context.Context, s *stage.Show, deformer Deformer, o Options) (*Report, error) {
	s.State.Style.LOD = vk.FullDetail
	device, method := deformer.Device(), s.State.Style.Method
	c := &comparison{deformer: deformer, method: method, paths: o.Paths, Report: &Report{
		Version: version, Device: device.Name, Driver: device.Driver, Software: device.Software(), Kernel: skin.Kernel(),
		Method: stage.MethodNames[method], Instances: s.Copies(), Times: times(s, o.Samples),
	}}
	for _, path := range o.Paths {
		c.Results = append(c.Results, Result{Skinning: stage.SkinningNames[path]})
	}
	if err := c.measureModels(s); err != nil {
		return nil, err
	}
	bar := progress.New(cmp.Or(o.Progress, io.Discard), "comparing", int64(len(c.Times)*len(s.Instances)))
	defer bar.Finish()
	var done int64
	for _, time := range c.Times {
		if err := seek(s, time); err != nil {
			return nil, err
		}
		for model, a := range s.Actors {
			for i, inst := range a.Instances {
				if err := cmp.Or(ctx.Err(), c.instance(inst, Place{Model: model, Instance: i, Time: time})); err != nil {
					return nil, err
				}
				done++
				bar.Set(done)
			}
		}
	}
	if c.Results[0].Position.Compared+c.Results[0].NotFinite == 0 {
		return nil, fmt.Errorf("%s: there is no visible mesh to compare", s.Actors[0].Name)
	}
	c.Tolerance = Tolerance{Position: max(DefaultTolerance, c.rounding), Raised: c.rounding > DefaultTolerance, Degrees: o.NormalTolerance}
	if o.Tolerance != nil {
		c.Tolerance.Position, c.Tolerance.Raised = *o.Tolerance, false
	}
	c.judge()
	return c.Report, nil
}

func seek(s *stage.Show, time float32) error {
	s.Seek(time)
	s.Update()
	return s.CheckFinite()
}

// times returns even steps, with both ends, and key times: that is where scales reach zero and joints their extremes.
func times(s *stage.Show, samples int) []float32 {
	end := s.Duration()
	start := min(max(s.Input.Time, 0), end)
	if samples < 2 || start == end {
		return []float32{start}
	}
	var keys []float32
	for _, a := range s.Actors {
		inst := a.Instances[0]
		for _, clip := range append(slices.Clip(a.Model.Clips), inst.Clip()) { // the last may join them all
			if clip != nil && inst.Weight(clip) > 0 {
				keys = append(keys, clip.KeyTimes()...)
			}
		}
	}
	slices.Sort(keys)
	chosen := thin(slices.DeleteFunc(slices.Compact(keys), func(key float32) bool { return key <= start || key >= end }), samples)
	for i := range samples - 1 {
		chosen = append(chosen, start+(end-start)*float32(i)/float32(samples-1))
	}
	chosen = append(chosen, end)
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

// thin picks no more than most times, evenly.
func thin(times []float32, most int) []float32 {
	picked := make([]float32, min(len(times), most))
	for i := range picked {
		picked[i] = times[(2*i+1)*len(times)/(2*len(picked))]
	}
	return picked
}

// measureModels gives each model one size for the whole run, so that it keeps one when it shrinks to nothing.
func (c *comparison) measureModels(s *stage.Show) error {
	const poses = 8
	for _, a := range s.Actors {
		model := Model{Name: a.Name, Clips: append([]string{}, s.Input.Clips...)}
		if clip := a.Instances[0].Clip(); clip != nil && len(model.Clips) < 2 {
			model.Clips = []string{clip.Name()}
		}
		for _, part := range a.Model.Parts {
			model.Vertices += len(a.Model.Primitives[part.Primitive].Mesh.Positions)
		}
		c.Models = append(c.Models, model)
	}
	for _, time := range thin(c.Times, poses) {
		if err := seek(s, time); err != nil {
			return err
		}
		for i, a := range s.Actors {
			box := mgl.EmptyBox()
			for point := range scene.Outline(a.Instances[:1], c.method) {
				box = box.Extend(point)
			}
			if size := box.Size().Len(); !box.Empty() && size > c.Models[i].Size {
				c.Models[i].Size = size
			}
		}
	}
	for i := range c.Models {
		c.Models[i].Size = cmp.Or(c.Models[i].Size, 1) // a point has no size of its own
	}
	return nil
}

// instance compares one posed instance on every path.
func (c *comparison) instance(inst *scene.Instance, at Place) error {
	want, size := expect(inst, c.method), float64(c.Models[at.Model].Size)
	for i := range want {
		c.rounding = max(c.rounding, want[i].rounding/size)
	}
	// The paths take turns to go first, or one that wrote nothing could pass on what another left in the buffer.
	c.turn++
	for n := range c.paths {
		i := (c.turn + n) % len(c.paths)
		path := c.paths[i]
		got, err := c.deformer.Surfaces(inst, path, c.method)
		if err != nil {
			return err
		}
		if !slices.EqualFunc(got, want, sameShape) {
			return fmt.Errorf("the %s path gives other meshes or attributes than the reference, at %g s", stage.SkinningNames[path], at.Time)
		}
		for part := range got {
			c.Results[i].add(&got[part], &want[part], at, size)
		}
	}
	return nil
}

func sameShape(got scene.Surface, want expected) bool {
	return got.Primitive == want.Primitive && len(got.Positions) == len(want.Positions) &&
		len(got.Normals) == len(want.Normals) && len(got.Tangents) == len(want.Tangents)
}

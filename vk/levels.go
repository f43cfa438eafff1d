package vk

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/lod"
)

const (
	// An instance keeps every triangle until it covers less of the view than
	// smallShare, and has them all back only when it covers staysSmallShare.
	smallShare, staysSmallShare = 0.6, 0.85
	// A coarser level must fit this far inside the bound, so that an instance at a threshold does not flicker.
	coarsenMargin = 0.9
)

// level is a model at one level of detail.
type level struct {
	error      float32         // how far it strays from the full model
	primitives []*gpuPrimitive // nil where one is too small to keep
}

// simplifying is the making of a model's levels, which waits until an instance is small enough to need them.
type simplifying struct {
	leastError func() float32
	cancel     context.CancelFunc
	done       chan struct{} // nil until it starts
	levels     []lod.Level
	err        error
	over       bool
}

// errorBound returns the pixels by which a level may stray, or 0 if the style needs every triangle.
func (s *Style) errorBound() float32 {
	if s.LOD < 0 || (s.Shading == Weights || s.Fill != Solid) && !s.ShowLevels {
		return 0
	}
	return cmp.Or(s.LOD, DefaultLOD)
}

// prepareLevels makes the levels that the views need. A window goes on with the full
// model meanwhile. An image waits, so that it does not depend on how long they take.
func (r *Renderer) prepareLevels(views []view) (pending bool, err error) {
	for _, m := range r.inFrame {
		job := &m.simplifying
		if job.over || job.done == nil && !m.needsLevels(views) {
			continue
		}
		if job.done == nil {
			job.start(m.model)
		}
		if r.window == nil {
			<-job.done
		}
		select {
		case <-job.done:
			if err := r.uploadLevels(m); err != nil {
				return false, err
			}
		default:
			pending = true
		}
	}
	return pending, nil
}

func (m *gpuModel) needsLevels(views []view) bool {
	for i := range views {
		bound := views[i].style.errorBound()
		for j := 0; bound > 0 && j < len(views[i].sightings); j++ {
			s := &views[i].sightings[j]
			if s.seen && s.size < smallShare && s.inst.Model() == m.model && s.pixel*bound >= m.simplifying.leastError() {
				return true
			}
		}
	}
	return false
}

func (job *simplifying) start(model *scene.Model) {
	ctx, cancel := context.WithCancel(context.Background())
	job.cancel, job.done = cancel, make(chan struct{})
	go func() {
		defer close(job.done)
		defer cancel()
		job.levels, job.err = lod.Build(ctx, model)
	}()
}

func (job *simplifying) stop() {
	if job.cancel != nil {
		job.cancel()
	}
}

func (r *Renderer) uploadLevels(m *gpuModel) error {
	job := &m.simplifying
	built, levels := job.levels, m.levels
	job.over, job.levels = true, nil
	if job.err != nil || len(built) == 0 {
		return job.err
	}
	err := r.upload.batch(func() error {
		data := newMeshData()
		for _, from := range built[:min(len(built), mostLevels)] {
			finer, next := levels[len(levels)-1], level{from.Error, make([]*gpuPrimitive, len(from.Primitives))}
			for i, p := range from.Primitives {
				var err error
				switch {
				case p == nil:
				case finer.primitives[i] != nil && finer.primitives[i].Primitive == p:
					next.primitives[i] = finer.primitives[i]
				default:
					deformer := sync.OnceValues(func() (*skin.Deformer, error) { return skin.NewDeformer(&p.Mesh) })
					next.primitives[i], err = r.uploadPrimitive(m, p, deformer, data)
				}
				if err != nil {
					return err
				}
			}
			levels = append(levels, next)
		}
		return r.uploadMeshData(m, data)
	})
	if errors.Is(err, ErrUnsupported) {
		return nil // there is no room for them, and the full model is still right
	}
	if err == nil {
		m.levels = levels
	}
	return err
}

const mostLevels = 100 // so that one fits a sighting

// chooseLevel picks the coarsest level whose error is within a bound in pixels.
func (m *gpuModel) chooseLevel(s *sighting, bound float32) *level {
	last, chosen := int(s.level), 0
	if bound > 0 && (s.size < smallShare || last > 0 && s.size < staysSmallShare) {
		allowed := bound * s.pixel
		for chosen = min(max(last, 0), len(m.levels)-1); m.levels[chosen].error > allowed; {
			chosen--
		}
		if last >= 0 {
			allowed *= coarsenMargin
		}
		for chosen+1 < len(m.levels) && m.levels[chosen+1].error <= allowed {
			chosen++
		}
	}
	s.level = int8(chosen)
	if len(m.levels) == 1 {
		s.level = -1 // levels may yet arrive
	}
	return &m.levels[chosen]
}

// levelColors go from white, for the full model, round the spectrum.
var levelColors = [...]mgl.Vec3{
	{0.8, 0.8, 0.8}, {0.1, 0.25, 0.9}, {0.05, 0.7, 0.8}, {0.1, 0.7, 0.1}, {0.85, 0.75, 0.05}, {0.9, 0.3, 0.03}, {0.8, 0.04, 0.04}, {0.6, 0.08, 0.7},
}

// levelMaterial is a plain material in a level's colour, with the sides of the one that it stands in for.
func levelMaterial(level int, original *scene.Material) scene.Material {
	if level > 0 {
		level = 1 + (level-1)%(len(levelColors)-1)
	}
	return scene.Material{BaseColor: levelColors[level].Vec4(1), DoubleSided: original.DoubleSided, Roughness: 1, IOR: 1.5}
}

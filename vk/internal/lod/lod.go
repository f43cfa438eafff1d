// Package lod makes levels of detail: coarser copies of a model, for instances that are small on screen.
package lod

import (
	"context"
	"math"

	"vkview/scene"
)

// Level is a coarser copy of a whole model.
type Level struct {
	// Error is how far the level strays from the full model, in the model's posed
	// space (an instance with the identity Transform). It grows from level to level.
	Error float32
	// Primitives has an entry for each of Model.Primitives: a smaller one, the very same pointer as in
	// the level before (or the model's own) where nothing was gained, or nil where it is dropped.
	Primitives []*scene.Primitive
}

const (
	levelRatio      = 1.45 // of one level's triangles to the next one's
	fewestTriangles = 16
)

// Build returns the levels, finest first, not counting the full model; none if there is nothing to gain. It is deterministic.
func Build(ctx context.Context, model *scene.Model) ([]Level, error) {
	m := newMesh(model)
	if len(m.indices) == 0 {
		return nil, ctx.Err()
	}
	j := newJudge(m.compacted())
	s := newSimplifier(m)
	var levels []Level
	last := Level{Error: LeastError(model) / 4, Primitives: model.Primitives}
	for before := m.triangles(); float32(before) >= fewestTriangles*levelRatio; before = m.triangles() {
		if err := s.reduce(ctx, int(float32(before)/levelRatio), last.Error); err != nil {
			return nil, err
		}
		if m.triangles() == 0 || m.triangles() > before*9/10 {
			break
		}
		s.fit()
		e := s.strayed()
		if tune.judge > 0 {
			e = j.passingPixel(m, e)
		}
		last = Level{Error: max(e, last.Error*1.01), Primitives: m.primitives(last.Primitives)}
		levels = append(levels, last)
	}
	return levels, nil
}

// LeastError is a cheap estimate, made without simplifying, of the smallest Error at which a
// level would save much, so that the renderer builds nothing for a model that fills the view.
func LeastError(model *scene.Model) float32 {
	bounds := scene.NewInstance(model).Bounds()
	if bounds.Empty() {
		return math.MaxFloat32
	}
	return bounds.Size().Len() / 300
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

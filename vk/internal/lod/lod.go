// Package lod makes levels of detail: coarser copies of a model, for instances that are small on screen.
//
// The model becomes one [mesh], in several poses. A [simplifier] collapses its edges, a [fitter] pulls each
// result back towards the model, and a [judge] draws it to find how small it must be to pass. See docs/crowds.md.
package lod

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"vkview/scene"
)

// Level is a coarser copy of a whole model.
type Level struct {
	// Error is how far the level strays from the full model, in the model's posed
	// space (an instance with the identity Transform). It grows from level to level.
	// The level passes for the model wherever this distance is a pixel or less.
	Error float32
	// Primitives has an entry for each of Model.Primitives: a smaller one, the very same pointer as in
	// the level before (or the model's own) where nothing was gained, or nil where it is dropped.
	// One that joins another primitive may change with it and be no smaller, so that no crack opens.
	Primitives []*scene.Primitive
}

const (
	levelRatio      = 1.4 // of one level's triangles to the next one's
	fewestTriangles = 20
	// A mesh with more triangles than this is dense: its levels are farther apart, and are not drawn to be judged.
	denseTriangles, denseRatio = 40_000, 2.5
	// mostDeltas bounds the vertices × morph targets of a level, which a long point bake would make huge.
	mostDeltas   = 1 << 22
	smallestSize = 1e-7 // below this, squared areas vanish in a float32
)

// Build returns the levels, finest first, not counting the full model; none if there is nothing to gain. It is deterministic.
func Build(ctx context.Context, model *scene.Model) ([]Level, error) {
	m, err := newMesh(ctx, model)
	if err != nil {
		return nil, err
	}
	if _, size := m.bounds(); m.triangles() < fewestTriangles*levelRatio || size < smallestSize {
		return nil, nil
	}
	var levels []Level
	drafts := make(chan draft, 2)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(drafts)
		return simplify(ctx, m, drafts)
	})
	group.Go(func() error {
		levels = finish(ctx, model, drafts)
		return ctx.Err()
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return levels, nil
}

// draft is the mesh at some stage of simplifying.
type draft struct {
	*mesh
	whole       bool    // it is the full model
	mean, worst float32 // its distance from the model: over all that shows, and at the worst point
}

// pixelsAMean is about how many times its mean distance a pixel must be for a level to pass.
const pixelsAMean = 3

// simplify sends ever coarser drafts, starting with the full model unless that is dense.
func simplify(ctx context.Context, m *mesh, drafts chan<- draft) error {
	if m.triangles() <= denseTriangles {
		drafts <- draft{mesh: m.compacted(), whole: true}
	}
	survey, err := newSurvey(ctx, m)
	if err != nil {
		return err
	}
	s, err := newSimplifier(ctx, m, survey)
	if err != nil {
		return err
	}
	f := newFitter(s, survey.weights)
	pixel := survey.size / 1000
	for before := m.triangles(); before >= fewestTriangles*levelRatio; before = m.triangles() {
		goal := int(float32(before) / levelRatio)
		if before > denseTriangles {
			goal = int(float32(before) / denseRatio)
		}
		if err := s.reduce(ctx, goal, pixel); err != nil {
			return err
		}
		if m.triangles() == 0 || m.triangles() > before*9/10 {
			break
		}
		f.fit(pixel)
		mean, worst := s.distances()
		pixel = max(pixel, pixelsAMean*mean)
		drafts <- draft{mesh: m.compacted(), mean: mean, worst: worst}
	}
	return nil
}

// finish makes levels of the drafts. The first that is not dense stands for the model when the rest are judged.
func finish(ctx context.Context, model *scene.Model, drafts <-chan draft) (levels []Level) {
	var j *judge
	last := Level{Primitives: model.Primitives}
	for d := range drafts {
		if ctx.Err() != nil {
			continue
		}
		// Pictures miss what is small beside the whole model, so plain distances set a floor.
		floor := max(2.5*d.mean, d.worst/2, 1.01*last.Error, smallestSize/1000)
		if j != nil {
			last.Error = max(floor, j.passingPixel(d.mesh, pixelsAMean*d.mean))
		} else if !d.whole {
			last.Error = max(floor, 2*pixelsAMean*d.mean)
		}
		if j == nil && d.triangles() <= denseTriangles {
			j = newJudge(d.mesh)
		}
		if !d.whole && d.deltas() <= mostDeltas {
			last.Primitives = d.primitives(last.Primitives)
			levels = append(levels, last)
		}
	}
	return levels
}

// LeastError is a cheap estimate, made without simplifying, of the smallest Error at which a
// level would save much, so that the renderer builds nothing for a model that fills the view.
func LeastError(model *scene.Model) float32 {
	triangles := 0
	for _, p := range model.Primitives {
		if p.Topology == scene.Triangles {
			triangles += len(p.Indices) / 3
		}
	}
	bounds := scene.NewInstance(model).Bounds()
	if bounds.Empty() || triangles < fewestTriangles*levelRatio {
		return math.MaxFloat32
	}
	// The more triangles there are, the more pixels the diagonal can span before half of them are needed.
	const mostAcross = 400
	return bounds.Size().Len() / min(6*sqrt(float32(triangles)), mostAcross)
}

package scenetest

import (
	"math"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/scene"
	"vkview/skin"
)

// Playing returns an instance of doc that plays its first clip, if it has one.
func Playing(t *testing.T, doc *gltf.Document) *scene.Instance {
	t.Helper()
	model, err := scene.New(doc, scene.Options{})
	if err != nil {
		t.Fatal(err)
	}
	inst := scene.NewInstance(model)
	if len(model.Clips) > 0 {
		inst.Play(model.Clips[0])
	}
	return inst
}

// SurfacesAt poses an instance at a time, and deforms it.
func SurfacesAt(inst *scene.Instance, seconds float32) []scene.Surface {
	inst.Seek(seconds)
	inst.Update()
	return inst.Surfaces(skin.Linear)
}

// moments sums up a pose in a way that ignores the order of its parts and vertices.
type moments struct {
	corners      int
	mean, spread [3]float64
}

func momentsOf(surfaces []scene.Surface) (m moments) {
	for _, s := range surfaces {
		m.corners += len(s.Indices)
	}
	each := func(visit func(axis int, x float64)) {
		for _, s := range surfaces {
			for _, v := range s.Indices {
				for axis, x := range s.Positions[v] {
					visit(axis, float64(x))
				}
			}
		}
	}
	each(func(axis int, x float64) { m.mean[axis] += x / float64(m.corners) })
	each(func(axis int, x float64) { m.spread[axis] += math.Abs(x-m.mean[axis]) / float64(m.corners) })
	return m
}

// CheckSamePose fails the test if two instances differ in shape at any of the times.
func CheckSamePose(t *testing.T, name string, got, want *scene.Instance, times ...float32) {
	t.Helper()
	for _, time := range times {
		a, b := momentsOf(SurfacesAt(got, time)), momentsOf(SurfacesAt(want, time))
		same := a.corners == b.corners
		for axis := range 3 {
			tolerance := 1e-4*slices.Max(b.spread[:]) + 1e-6*math.Abs(b.mean[axis])
			same = same && math.Abs(a.mean[axis]-b.mean[axis]) <= tolerance && math.Abs(a.spread[axis]-b.spread[axis]) <= tolerance
		}
		if !same {
			t.Errorf("%s at %g s: the pose is %v, want %v", name, time, a, b)
		}
	}
}

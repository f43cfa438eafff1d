package export_test

import (
	"math"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/assemble"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// playing returns an instance of doc that plays its first clip, if it has one.
func playing(t *testing.T, doc *gltf.Document) *scene.Instance {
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

func surfacesAt(inst *scene.Instance, seconds float32) []scene.Surface {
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

func checkSamePose(t *testing.T, name string, got, want *scene.Instance, times ...float32) {
	t.Helper()
	for _, time := range times {
		a, b := momentsOf(surfacesAt(got, time)), momentsOf(surfacesAt(want, time))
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

// The nodes of the document that arm returns.
const (
	meshNode = iota
	shoulder
	elbow
)

// arm returns a valid skinned triangle whose elbow turns for a second.
func arm() *gltf.Document {
	doc := assemble.New()
	doc.Meshes = []gltf.Mesh{{Primitives: []gltf.Primitive{{Attributes: gltf.Attributes{
		"POSITION":  assemble.Accessor(doc, []mgl.Vec3{{0, 0, 0}, {2, 0, 0}, {0, 3, 1}}),
		"JOINTS_0":  assemble.Accessor(doc, [][4]uint16{{0}, {0, 1}, {1}}),
		"WEIGHTS_0": assemble.Accessor(doc, []mgl.Vec4{{1}, {0.5, 0.5}, {1}}),
	}}}}}
	doc.Skins = []gltf.Skin{{Joints: []int{shoulder, elbow}}}
	assemble.Root(doc, gltf.Node{Mesh: new(0), Skin: new(0), Translation: &mgl.Vec3{7, 0, 0}})
	assemble.Root(doc, gltf.Node{Translation: &mgl.Vec3{0, 0, 5}})
	assemble.Child(doc, shoulder, gltf.Node{Translation: &mgl.Vec3{0, 1, 0}})
	doc.Animations = make([]gltf.Animation, 1)
	assemble.Channel(&doc.Animations[0], elbow, "rotation", assemble.Accessor(doc, []float32{0, 1}),
		assemble.Accessor(doc, []mgl.Vec4{{0, 0, 0, 1}, {0, 0, 0.6, 0.8}}))
	return doc
}

func setAttribute[T assemble.Element](doc *gltf.Document, name string, values ...T) {
	doc.Meshes[0].Primitives[0].Attributes[name] = assemble.Accessor(doc, values)
}

func setKeys(doc *gltf.Document, interpolation string, times []float32, values ...mgl.Vec4) {
	doc.Animations[0].Samplers[0] = gltf.AnimationSampler{Input: assemble.Accessor(doc, times), Output: assemble.Accessor(doc, values), Interpolation: interpolation}
}

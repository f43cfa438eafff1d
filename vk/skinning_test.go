package vk

import (
	"fmt"
	"testing"

	"vkview/gltf"
	"vkview/internal/demo"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

func checkPaths(t *testing.T, r *Renderer, inst *scene.Instance, method skin.Method) {
	t.Helper()
	want := inst.Surfaces(method)[0]
	for _, path := range allPaths {
		surfaces, err := r.Surfaces(inst, path, method)
		if err != nil {
			t.Fatal(err)
		}
		got, what := surfaces[0], fmt.Sprintf("on path %d with method %d, a", path, method)
		for i := 0; i < len(want.Positions) && !t.Failed(); i++ {
			fixture.Near(t, what, got.Positions[i], want.Positions[i], 1e-4)
			fixture.Near(t, what, got.Normals[i], want.Normals[i], 1e-3)
			if want.Tangents != nil {
				fixture.Near(t, what, got.Tangents[i].Vec3().Mul(got.Tangents[i][3]), want.Tangents[i].Vec3().Mul(want.Tangents[i][3]), 1e-3)
			}
		}
	}
}

func TestEveryPathMatchesTheReference(t *testing.T) {
	eachProfile(t, func(t *testing.T) {
		r := newRenderer(t, Options{})
		for _, influences := range []int{1, 3, 11} {
			inst := fixture.Instance(t, fixture.Rig(9, influences))
			inst.Seek(0.8)
			inst.Update()
			checkPaths(t, r, inst, skin.Linear)
			checkPaths(t, r, inst, skin.DualQuaternion)
		}
	})
}

// The mesh needs several dispatches and staging runs, and its morph target several layers.
func TestHugeMeshIsSplitToFitTheDevice(t *testing.T) {
	if testing.Short() {
		t.Skip("it deforms a million vertices")
	}
	useProfile(t, profile{minimal: true})
	doc := gltfedit.New()
	fixture.AddSphere(doc, gltf.Material{}, gltf.Node{Weights: []float32{0.5}}, 750)
	p := &doc.Meshes[0].Primitives[0]
	p.Targets = []gltf.Attributes{{"POSITION": p.Attributes["NORMAL"]}}
	if doc.Accessors[0].Count <= mostInRange {
		t.Fatal("the mesh fits one dispatch")
	}
	checkPaths(t, newRenderer(t, Options{}), fixture.Instance(t, doc), skin.Linear)
}

func TestEveryPathDrawsTheSameCrowd(t *testing.T) {
	model := fixture.Model(t, fixture.Rig(6, 5))
	eachProfile(t, func(t *testing.T) {
		// Their joints fill more than one page of the least device's texel buffer.
		r, frame := newRenderer(t, Options{Width: 256, Height: 128, Samples: 1}), crowdOf(model, 36)
		frame.Style.Method = skin.DualQuaternion
		want := picture(t, r, frame)
		if pages := len(r.slot.joints.pages); testProfile.minimal && r.gpu.jointsAsTexels && pages < 2 {
			t.Errorf("the joints took %d page", pages)
		}
		for _, frame.Style.Skinning = range allPaths[1:] {
			if n := differences(want, picture(t, r, frame), 8); n > covered(want)/100 || covered(want) < 2000 {
				t.Errorf("path %d differs in %d pixels of %d", frame.Style.Skinning, n, covered(want))
			}
		}
	})
}

func TestCullingTrianglesChangesNoPixel(t *testing.T) {
	model := fixture.Model(t, demo.Document())
	for _, samples := range []int{1, 4} {
		r, frame := newRenderer(t, Options{Width: 321, Height: 180, Samples: samples}), crowdOf(model, 4)
		if !r.Device().Software() {
			t.Skip("triangles are culled only for a software device")
		}
		frame.Instances[5].Transform[0][0] = -1
		frame.Instances[5].Update()
		for _, position := range []mgl.Vec3{{0, 6, 14}, {0.3, 0.8, 0.25}} {
			frame.Camera.Position, frame.Camera.ViewAngle = position, 1
			frame.Style = Style{Skinning: CPU, AllTriangles: true}
			all, submitted := picture(t, r, frame), r.Stats().Triangles
			frame.Style.AllTriangles = false
			if n := differences(all, picture(t, r, frame), 0); n > 0 || r.Stats().Triangles > submitted*3/4 {
				t.Errorf("%d samples from %v: %d pixels changed, and %d triangles of %d are left", samples, position, n, r.Stats().Triangles, submitted)
			}
		}
	}
}

func TestInstancesShareADrawAndThoseOutOfViewCostNone(t *testing.T) {
	useProfile(t, profile{minimal: true})
	model := fixture.Model(t, fixture.Rig(4, 4))
	r, frame, each := newRenderer(t, Options{}), crowdOf(model, 10), len(model.Primitives[0].Indices)/3
	frame.Style.LOD = FullDetail
	for _, inst := range frame.Instances[:40] {
		inst.Transform[1][3] = 500
		inst.Update()
	}
	picture(t, r, frame)
	if stats := r.Stats(); stats.Draws != 1 || stats.Triangles != 60*each {
		t.Errorf("%d draws of %d instances, want 1 of 60", stats.Draws, stats.Triangles/each)
	}
}

func TestSteadyFrameAllocatesNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("short runs are for the race detector, which allocates")
	}
	r, frame := newRenderer(t, Options{}), crowdOf(fixture.Model(t, fixture.Rig(4, 5)), 9)
	frame.Stage.Ground = Ground{Radius: 30, Shadows: true}
	frame.Lines, frame.Overlay.Vertices = make([]LineVertex, 2), make([]OverlayVertex, 3)
	step := func() {
		for _, inst := range frame.Instances {
			inst.Advance(0.1)
		}
		scene.Update(frame.Instances)
		if err := r.Draw(frame); err != nil {
			t.Fatal(err)
		}
	}
	for _, frame.Style.Skinning = range allPaths {
		for _, frame.Style.Method = range []skin.Method{skin.Linear, skin.DualQuaternion} {
			step()
			step()
			if allocs := testing.AllocsPerRun(5, step); allocs > 0 {
				t.Errorf("%+v: %v allocations a frame", frame.Style, allocs)
			}
		}
	}
}

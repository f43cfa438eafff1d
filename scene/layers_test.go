package scene_test

import (
	"errors"
	"flag"
	"testing"

	"pgregory.net/rapid"

	"vkview/gltf"
	"vkview/internal/demo"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// sliders has two root nodes, and clips that move both along X, and both along Y from a height of 5.
func sliders(t *testing.T) *scene.Model {
	doc := fixture.Quad(gltf.Material{})
	fixture.AddQuad(doc, gltf.Material{}, gltf.Node{})
	doc.Animations = make([]gltf.Animation, 2)
	for clip, keys := range [][]mgl.Vec3{{{}, {2, 0, 0}}, {{0, 5, 0}, {0, 9, 0}}} {
		for node := range 2 {
			gltfedit.Channel(&doc.Animations[clip], node, "translation", gltfedit.Accessor(doc, []float32{0, 1}), gltfedit.Accessor(doc, keys))
		}
	}
	return fixture.Model(t, doc)
}

func TestLayersOnTop(t *testing.T) {
	model := sliders(t)
	base, up, second := scene.Layer{Clip: model.Clips[0], Weight: 1}, model.Clips[1], model.MaskFrom(1)
	for name, c := range map[string]struct {
		top  scene.Layer
		want [2]mgl.Vec3
	}{
		"masked":       {scene.Layer{Clip: up, Weight: 1, Mask: second}, [2]mgl.Vec3{{1, 0, 0}, {0, 7, 0}}},
		"half, masked": {scene.Layer{Clip: up, Weight: 0.5, Mask: second}, [2]mgl.Vec3{{1, 0, 0}, {0.5, 3.5, 0}}},
		"additive":     {scene.Layer{Clip: up, Weight: 0.5, Additive: true}, [2]mgl.Vec3{{1, 1, 0}, {1, 1, 0}}},
		"both":         {scene.Layer{Clip: up, Weight: 1, Additive: true, Mask: second}, [2]mgl.Vec3{{1, 0, 0}, {1, 2, 0}}},
	} {
		inst := scene.NewInstance(model)
		inst.Mix(0, c.top, base)
		inst.Seek(0.5)
		inst.Update()
		for node, want := range c.want {
			fixture.Near(t, name, inst.World(node).Col(3), want, 1e-5)
		}
		if allocs := testing.AllocsPerRun(5, inst.Update); allocs > 0 {
			t.Errorf("%s: an update allocates %v times", name, allocs)
		}
	}
}

func TestAnotherModelsClipIsAnError(t *testing.T) {
	model, other := sliders(t), sliders(t)
	inst := scene.NewInstance(model)
	for _, layer := range []scene.Layer{{Clip: other.Clips[1], Weight: 1}, {Clip: model.Clips[1], Weight: 1, Mask: &scene.JointMask{}}} {
		inst.Mix(0, layer)
		scene.Update([]*scene.Instance{inst, scene.NewInstance(model)})
		if !errors.Is(inst.Err(), scene.ErrOtherModel) || inst.Clip() != model.Clips[0] {
			t.Errorf("got the error %v, and %q plays", inst.Err(), inst.Clip().Name())
		}
	}
	inst.Play(model.Clips[1])
	if inst.Err() != nil {
		t.Errorf("the model's own clip left the error %v", inst.Err())
	}
}

// overshooting has cubic keys of no size, whose tangents alone move, scale and morph the mesh.
func overshooting() *gltf.Document {
	doc := fixture.Quad(gltf.Material{})
	doc.Meshes[0].Primitives[0].Targets = []gltf.Attributes{{"POSITION": gltfedit.Accessor(doc, []mgl.Vec3{{0, 0, 9}, {}, {}, {}})}}
	doc.Animations = make([]gltf.Animation, 3)
	for i, values := range []int{
		gltfedit.Accessor(doc, []mgl.Vec3{{}, {}, {90, 0, 0}, {}, {}, {}}),
		gltfedit.Accessor(doc, []mgl.Vec3{{}, {1, 1, 1}, {}, {0, 90, 0}, {1, 1, 1}, {}}),
		gltfedit.Accessor(doc, []float32{0, 0, -90, 0, 0, 0}),
	} {
		gltfedit.Channel(&doc.Animations[i], 0, []string{"translation", "scale", "weights"}[i], gltfedit.Accessor(doc, []float32{0, 1}), values)
		doc.Animations[i].Samplers[0].Interpolation = "CUBICSPLINE"
	}
	return doc
}

func TestReachHoldsEveryPose(t *testing.T) {
	var models []*scene.Model
	for _, doc := range []*gltf.Document{demo.Document(), fixture.Rig(4, 6), fixture.Arm(), overshooting()} {
		models = append(models, fixture.Model(t, doc))
	}
	rapid.Check(t, func(t *rapid.T) {
		model := models[rapid.IntRange(0, len(models)-1).Draw(t, "model")]
		var layers []scene.Layer
		for _, clip := range rapid.SliceOfN(rapid.IntRange(0, len(model.Clips)-1), 0, 3).Draw(t, "clips") {
			layers = append(layers, scene.Layer{Clip: model.Clips[clip], Weight: rapid.Float32Range(0.2, 1).Draw(t, "weight")})
		}
		inst := scene.NewInstance(model)
		inst.Transform = mgl.Transform{Translation: mgl.Vec3{3, 1, 0}, Rotation: mgl.QuatRotate(1, mgl.Vec3{0, 1, 0}), Scale: mgl.Vec3{2, 1, -1}}.Affine()
		inst.Mix(0, layers...)
		inst.Seek(inst.Duration() * float32(rapid.IntRange(0, 20).Draw(t, "step")) / 20)
		reach, ok := inst.Reach()
		if !ok {
			t.Fatal("there is no reach")
		}
		inst.Update()
		for p := range scene.Outline([]*scene.Instance{inst}, skin.Linear) {
			if reach.Extend(p) != reach {
				t.Fatalf("%v is outside %v", p, reach)
			}
		}
	})
}

func TestReachIsUnknownPastTheKeys(t *testing.T) {
	model := fixture.Model(t, overshooting())
	for name, change := range map[string]func(*scene.Instance){
		"a held morph":      func(inst *scene.Instance) { inst.SetMorph(0, 500) },
		"an additive layer": func(inst *scene.Instance) { inst.Mix(0, scene.Layer{Clip: model.Clips[0], Weight: 9, Additive: true}) },
	} {
		inst := scene.NewInstance(model)
		change(inst)
		if _, ok := inst.Reach(); ok {
			t.Errorf("%s has a reach", name)
		}
	}
}

func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

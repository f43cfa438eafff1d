package scene_test

import (
	"math"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// slider has two clips of a second, which move a quad from the origin to 1 along X and along Y.
func slider(t *testing.T) *scene.Instance {
	doc, _ := quad()
	fixture.Pointer(doc, "/nodes/0/translation", mgl.Vec3{}, mgl.Vec3{1, 0, 0})
	fixture.Pointer(doc, "/nodes/0/translation", mgl.Vec3{}, mgl.Vec3{0, 1, 0})
	return fixture.Instance(t, doc)
}

func place(inst *scene.Instance) mgl.Vec3 {
	inst.Update()
	return inst.World(0).Col(3)
}

func TestLooping(t *testing.T) {
	for _, c := range []struct {
		loop        scene.Loop
		speed, want float32
	}{
		{scene.Repeat, 1, 0.25}, {scene.Repeat, -1, 0.75}, {scene.Once, 1, 1}, {scene.Once, -1, 0},
		{scene.PingPong, 1, 0.75}, {scene.PingPong, 2, 0.5}, {scene.PingPong, -1, 0.75}, {scene.Repeat, 0, 0},
	} {
		inst := slider(t)
		inst.Loop, inst.Speed = c.loop, c.speed
		for range 10 {
			inst.Advance(0.125)
		}
		if got := place(inst)[0]; got != c.want {
			t.Errorf("%+v: at %v after 1.25 s", c, got)
		}
		if want := c.loop != scene.Once && c.speed != 0; inst.Moving() != want {
			t.Errorf("%+v: Moving is %v", c, !want)
		}
	}
}

func TestSeekHoldsTheEndsAndPauseHoldsTheTime(t *testing.T) {
	inst := slider(t)
	inst.Seek(7)
	inst.Paused = true
	inst.Advance(0.5)
	fixture.Near(t, "the node", place(inst), mgl.Vec3{1, 0, 0}, 1e-6)
}

func TestMixing(t *testing.T) {
	inst := slider(t)
	x, y := inst.Model().Clips[0], inst.Model().Clips[1]
	for weights, want := range map[[2]float32]mgl.Vec3{{0.3, 0.7}: {0.3, 0.7, 0}, {3, 1}: {0.75, 0.25, 0}, {0.2, 0.3}: {0.2, 0.3, 0}} {
		inst.Mix(0, scene.Layer{Clip: x, Weight: weights[0]}, scene.Layer{Clip: y, Weight: weights[1]})
		inst.Seek(1)
		fixture.Near(t, "the mix", place(inst), want, 1e-6)
	}
}

func TestCrossFadeRunsBothClocks(t *testing.T) {
	inst := slider(t)
	inst.Seek(0.5)
	inst.CrossFade(inst.Model().Clips[1], 0.4)
	inst.Advance(0.05)
	inst.Advance(0.05)
	fixture.Near(t, "a quarter of the way", place(inst), mgl.Vec3{0.75 * 0.6, 0.25 * 0.1, 0}, 1e-6)
	inst.Advance(0.5)
	fixture.Near(t, "afterwards", place(inst), mgl.Vec3{0, 0.6, 0}, 1e-6)
}

func TestBoundsHoldEveryVertex(t *testing.T) {
	inst := fixture.Instance(t, fixture.Rig(8, 7))
	inst.Transform[0][3] = 50
	inst.SetMorph(1, -9)
	for step := range 5 {
		inst.Seek(float32(step) / 4)
		inst.Update()
		for _, p := range inst.Surfaces(skin.Linear)[0].Positions {
			if box := inst.Bounds().Grow(1e-4); box.Extend(p) != box {
				t.Fatalf("%v is outside %v", p, box)
			}
		}
	}
}

func TestBindPoseIsUndeformed(t *testing.T) {
	inst := fixture.Instance(t, fixture.Rig(4, 4))
	inst.Seek(1)
	inst.BindPose = true
	inst.Update()
	s := inst.Surfaces(skin.Linear)[0]
	for i, p := range s.Positions {
		fixture.Near(t, "a vertex", p, s.Primitive.Mesh.Positions[i], 1e-5)
	}
}

func TestMirroredFacesStillWindOutwards(t *testing.T) {
	doc, _ := quad()
	doc.Nodes[0].Scale = &mgl.Vec3{-1, 1, 1}
	s := fixture.Instance(t, doc).Surfaces(skin.Linear)[0]
	a, b, c := s.Positions[s.Indices[0]], s.Positions[s.Indices[1]], s.Positions[s.Indices[2]]
	fixture.Near(t, "the face's normal", b.Sub(a).Cross(c.Sub(a)).Normalize(), mgl.Vec3{0, 0, 1}, 1e-6)
	fixture.Near(t, "the vertex normal", s.Normals[0], mgl.Vec3{0, 0, 1}, 1e-6)
}

func TestAnimatedMaterialBelongsToTheInstance(t *testing.T) {
	doc, _ := quad()
	fixture.Pointer(doc, "/materials/0/pbrMetallicRoughness/roughnessFactor", float32(0), 1)
	model := fixture.Model(t, doc)
	early, late := scene.NewInstance(model), scene.NewInstance(model)
	late.Seek(0.75)
	scene.Update([]*scene.Instance{early, late})
	_, a := early.Material(0)
	_, b := late.Material(0)
	if got := (mgl.Vec3{a.Roughness, b.Roughness, model.Materials[0].Roughness}); got != (mgl.Vec3{0, 0.75, 1}) {
		t.Errorf("the two instances' and the model's roughness are %v", got)
	}
}

func TestHiddenParentHidesMeshesAndLights(t *testing.T) {
	doc := gltfedit.New()
	parent := fixture.AddQuad(doc, gltf.Material{}, gltf.Node{})
	doc.Extensions.Lights = &gltf.Lights{Lights: []gltf.Light{{Type: "point"}}}
	gltfedit.Child(doc, parent, gltf.Node{Mesh: new(0), Extensions: gltf.NodeExtensions{Light: &gltf.NodeLight{}}})
	fixture.Pointer(doc, "/nodes/0/extensions/KHR_node_visibility/visible", float32(0), 1)
	inst := fixture.Instance(t, doc)
	for _, time := range []float32{0, 1} {
		inst.Seek(time)
		inst.Update()
		if parts, lights := len(inst.Surfaces(skin.Linear)), len(inst.AppendLights(nil)); parts != 2*int(time) || lights != int(time) {
			t.Errorf("at %v there are %d parts and %d lights", time, parts, lights)
		}
	}
}

func TestVariantChoosesTheMaterial(t *testing.T) {
	doc, p := quad()
	doc.Materials = append(doc.Materials, gltf.Material{Name: "paint"})
	doc.Extensions.Variants = &gltf.Variants{Variants: []gltf.Variant{{Name: "plain"}, {Name: "painted"}}}
	p.Extensions.Variants = &gltf.VariantMappings{Mappings: []gltf.VariantMapping{{Material: 1, Variants: []int{1}}}}
	inst := fixture.Instance(t, doc)
	for variant, want := range map[int]int{-1: 0, 0: 0, 1: 1} {
		inst.Variant = variant
		if got, _ := inst.Material(0); got != want {
			t.Errorf("variant %d has material %d", variant, got)
		}
	}
}

func TestFileCameraMovesWithItsNodeAndLens(t *testing.T) {
	doc, _ := quad()
	doc.Cameras = []gltf.Camera{{Type: "perspective", Perspective: &gltf.Perspective{YFov: 1, ZNear: 0.5}}}
	gltfedit.Root(doc, gltf.Node{Camera: new(0), Translation: &mgl.Vec3{4, 0, 0}, Rotation: new(mgl.QuatRotate(math.Pi/2, mgl.Vec3{0, 1, 0}).XYZW())})
	fixture.Pointer(doc, "/cameras/0/perspective/yfov", float32(1), math.Pi/2)
	inst := fixture.Instance(t, doc)
	inst.Seek(1)
	inst.Update()
	clip := inst.Camera(0).Clip(2, inst.Bounds()).Mul4x1(mgl.Vec4{0, 2, -4, 1})
	fixture.Near(t, "a point on the screen", clip.Vec3().Mul(1/clip[3]), mgl.Vec3{0.5, -0.5, 0.125}, 1e-5)
}

func TestFitTouchesTheMarginAndKeepsAllInView(t *testing.T) {
	points := []mgl.Vec3{{100, 0, 0}, {103, 1, -2}, {101, 5, 1}, {99, 2, 4}}
	for _, aspect := range []float32{0.3, 1, 4} {
		clip, reach := scene.Camera{Position: mgl.Vec3{1, 1, 2}}.Fit(aspect, slices.Values(points)).Clip(aspect, mgl.EmptyBox()), float32(0)
		for _, p := range points {
			c := clip.Mul4x1(p.Vec4(1))
			reach = max(reach, c[0]/c[3], -c[0]/c[3], c[1]/c[3], -c[1]/c[3])
		}
		if reach < 0.85 || reach > 0.87 {
			t.Errorf("at aspect %v the points reach %v of the way to the edge", aspect, reach)
		}
	}
}

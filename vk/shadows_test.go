package vk

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
)

// wallAndCaster has a white wall and, out of view, a small quad whose shadow a sun at 45° puts in the middle of it.
func wallAndCaster(caster func(*gltf.Document) gltf.Material) *gltf.Document {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	fixture.AddQuad(doc, caster(doc), gltf.Node{Translation: &mgl.Vec3{2, 0, 2}, Scale: &mgl.Vec3{0.5, 0.5, 0.5}})
	return doc
}

func shadowed(t *testing.T, doc *gltf.Document, angle float64) *Frame {
	frame := sunlit(t, doc, Phong, angle)
	frame.Stage.SelfShadows, frame.Stage.Specular, frame.Stage.Sun.Intensity = true, 0, math.Pi
	return frame
}

func TestSelfShadowsHonourAlpha(t *testing.T) {
	const left, right, beside = side/2 - 6, side/2 + 6, side/2 + 18
	lit := grey(math.Sqrt(0.5))
	holed := func(mode string) func(*gltf.Document) gltf.Material {
		return func(doc *gltf.Document) gltf.Material {
			m := gltf.Material{AlphaMode: mode}
			m.PBRMetallicRoughness.BaseColorTexture = gltfedit.Texture(doc, "", fixture.PNG(2, color.NRGBA{A: 255}, color.NRGBA{}))
			return m
		}
	}
	for _, minimal := range []bool{false, true} {
		useProfile(t, profile{minimal: minimal})
		r := newRenderer(t, Options{})
		for name, c := range map[string]struct {
			caster      func(*gltf.Document) gltf.Material
			left, right mgl.Vec3
		}{
			"opaque":  {caster: holed("")},
			"cut-out": {caster: holed("MASK"), right: lit},
			"blended": {caster: holed("BLEND"), right: lit},
			"glass":   {func(*gltf.Document) gltf.Material { return clearGlass() }, lit, lit},
		} {
			img := picture(t, r, shadowed(t, wallAndCaster(c.caster), math.Pi/4))
			checkPixel(t, name, img, left, side/2, c.left)
			checkPixel(t, name, img, right, side/2, c.right)
			checkPixel(t, name, img, beside, side/2, lit)
		}
	}
}

func TestModelsOwnLightCastsShadows(t *testing.T) {
	doc := wallAndCaster(func(*gltf.Document) gltf.Material { return gltf.Material{} })
	doc.Extensions.Lights = &gltf.Lights{Lights: []gltf.Light{{Type: "directional", Intensity: new(float32(math.Pi))}}}
	gltfedit.Root(doc, gltf.Node{Rotation: new(mgl.QuatRotate(math.Pi/4, mgl.Vec3{0, 1, 0}).XYZW()), Extensions: gltf.NodeExtensions{Light: &gltf.NodeLight{}}})
	frame := shadowed(t, doc, 0)
	frame.Stage.Sun.Intensity = 0.1 * math.Pi
	img := picture(t, newRenderer(t, Options{}), frame)
	checkMiddle(t, "the sun alone", img, grey(0.1))
	checkPixel(t, "both lights", img, side/2+18, side/2, grey(0.1+math.Sqrt(0.5)))
}

func TestConvexShapesHaveNoAcne(t *testing.T) {
	r := newRenderer(t, Options{Width: 200, Height: 200})
	for _, size := range []float32{1e-3, 1, 1e4} {
		doc := gltfedit.New()
		fixture.AddSphere(doc, fixture.Matte(1, 1, 1), gltf.Node{Scale: &mgl.Vec3{size, size, size}}, 24)
		for _, angle := range []float64{0, 0.8, 1.5} {
			frame := shadowed(t, doc, angle)
			frame.Camera.Position, frame.Stage.Ambient = frame.Camera.Position.Mul(size), grey(0.2)
			with := picture(t, r, frame)
			frame.Stage.SelfShadows = false
			if count := differences(with, picture(t, r, frame), 3); count > 0 {
				t.Errorf("at size %v and angle %v, a sphere shades %d of its own pixels", size, angle, count)
			}
		}
	}
}

func TestStillShadowDoesNotShimmerAsTheBoundsMove(t *testing.T) {
	doc := wallAndCaster(func(*gltf.Document) gltf.Material { return gltf.Material{} })
	doc.Nodes[1].Rotation = new(mgl.QuatRotate(0.3, mgl.Vec3{0, 0, 1}).XYZW())
	behind := fixture.AddQuad(doc, gltf.Material{}, gltf.Node{})
	fixture.Pointer(doc, fmt.Sprintf("/nodes/%d/translation", behind), mgl.Vec3{0, 0.2, -0.1}, mgl.Vec3{0, 1, -0.1})
	r, frame := newRenderer(t, Options{}), shadowed(t, doc, math.Pi/4)
	// So close to the shadow's edge that a texel covers a pixel or two.
	frame.Camera = scene.Camera{Position: mgl.Vec3{0.52, 0, 5}, Target: mgl.Vec3{0.52, 0, 0}, HalfHeight: 0.08}
	frame.Stage.Ambient = grey(0.3)
	var last *image.NRGBA
	jumps := 0
	for step := range 30 {
		frame.Instances[0].Seek(float32(step) / 30)
		frame.Instances[0].Update()
		img := picture(t, r, frame)
		if covered(img) < side*side/4 {
			t.Fatal("the shadow's edge is not in view")
		}
		if last != nil && differences(last, img, 3) > 0 {
			jumps++
		}
		last = img
	}
	if jumps > 1 { // where the map's size takes a step
		t.Errorf("the shadow changed in %d frames", jumps)
	}
}

func TestEveryPathCastsTheSameShadows(t *testing.T) {
	r, frame := newRenderer(t, Options{Width: 160, Height: 120}), crowdOf(fixture.Model(t, fixture.Rig(6, 4)), 4)
	frame.Camera.Position, frame.Stage.Sun.Direction = frame.Camera.Position.Mul(0.5), mgl.Vec3{1, -0.3, -0.2}
	plain := picture(t, r, frame)
	frame.Stage.SelfShadows = true
	want := picture(t, r, frame)
	if count := differences(plain, want, 8); count < 500 {
		t.Errorf("shadows change only %d pixels", count)
	}
	for _, frame.Style.Skinning = range allPaths[1:] {
		if count := differences(want, picture(t, r, frame), 4); count > 10 {
			t.Errorf("on path %d, %d pixels differ", frame.Style.Skinning, count)
		}
	}
}

func TestFrameDrawsOnlyThePassesThatItNeeds(t *testing.T) {
	r := newRenderer(t, Options{})
	withGlass := fixture.Quad(gltf.Material{})
	fixture.AddQuad(withGlass, clearGlass(), gltf.Node{})
	for _, c := range []struct {
		doc     *gltf.Document
		shading Shading
		shadows bool
		draws   int
	}{
		{fixture.Quad(gltf.Material{}), Phong, false, 1}, {fixture.Quad(gltf.Material{}), Phong, true, 2}, {fixture.Quad(gltf.Material{}), Unlit, true, 1},
		{fixture.Quad(glass(mgl.Vec4{1, 1, 1, 1})), Phong, false, 1}, {withGlass, Phong, false, 3}, {withGlass, Unlit, false, 2},
	} {
		frame := frameOf(t, c.doc)
		frame.Style.Shading, frame.Stage.SelfShadows = c.shading, c.shadows
		picture(t, r, frame)
		if got := r.Stats().Draws; got != c.draws {
			t.Errorf("%d meshes under shading %d, with shadows %v, take %d draws, want %d", len(c.doc.Meshes), c.shading, c.shadows, got, c.draws)
		}
	}
}

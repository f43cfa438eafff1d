package vk

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/srgb"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
)

func unlitFrame(t *testing.T, doc *gltf.Document) *Frame {
	frame := frameOf(t, doc)
	frame.Style.Shading, frame.Stage.Background = Unlit, mgl.Vec4{3: 1}
	return frame
}

func glass(c mgl.Vec4) gltf.Material {
	return gltf.Material{AlphaMode: "BLEND", PBRMetallicRoughness: gltf.MetallicRoughness{BaseColorFactor: &c}}
}

func TestBackgroundIsExact(t *testing.T) {
	for _, samples := range []int{1, 4} {
		r := newRenderer(t, Options{Width: 4, Height: 4, Samples: samples})
		for level := range uint8(86) {
			want := color.NRGBA{level, level + 85, level + 170, 255}
			if got := picture(t, r, &Frame{Stage: Stage{Background: srgb.Color(want)}}).NRGBAAt(1, 1); got != want {
				t.Errorf("with %d samples, %v came out as %v", samples, want, got)
			}
		}
	}
}

func TestGlassBlendsFarToNearInLinearLight(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddQuad(doc, glass(mgl.Vec4{1, 0, 0, 0.5}), gltf.Node{Translation: &mgl.Vec3{0, 0, 1}})
	fixture.AddQuad(doc, glass(mgl.Vec4{0, 1, 0, 0.5}), gltf.Node{})
	fixture.AddQuad(doc, fixture.Matte(0, 0, 1), gltf.Node{Translation: &mgl.Vec3{0, 0, -1}})
	checkMiddle(t, "three layers", picture(t, newRenderer(t, Options{}), unlitFrame(t, doc)), mgl.Vec3{0.5, 0.25, 0.25})
}

func TestTransparentBackgroundHasStraightAlpha(t *testing.T) {
	frame := unlitFrame(t, fixture.Quad(glass(base.Vec4(0.4))))
	frame.Stage.Background = mgl.Vec4{1, 1, 1, 0}
	img := picture(t, newRenderer(t, Options{}), frame)
	checkMiddle(t, "glass", img, base)
	if glass, outside := img.NRGBAAt(side/2, side/2).A, img.NRGBAAt(0, 0).A; glass != 102 || outside != 0 {
		t.Errorf("alpha is %d on the glass and %d outside it", glass, outside)
	}
}

func TestMSAASoftensEdges(t *testing.T) {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	doc.Nodes[0].Rotation = new(mgl.QuatRotate(0.3, mgl.Vec3{0, 0, 1}).XYZW())
	for samples, want := range map[int]int{1: 2, 4: 5} {
		img, levels := picture(t, newRenderer(t, Options{Samples: samples}), unlitFrame(t, doc)), map[byte]bool{}
		for i := 0; i < len(img.Pix); i += 4 {
			levels[img.Pix[i]] = true
		}
		if len(levels) != want {
			t.Errorf("%d samples give %d levels, want %d", samples, len(levels), want)
		}
	}
}

func TestBackFacesAndFills(t *testing.T) {
	r, frame := newRenderer(t, Options{Samples: 1}), unlitFrame(t, fixture.Quad(fixture.Matte(1, 1, 1)))
	frame.Camera.Position[2] = -5
	if n := covered(picture(t, r, frame)); n != 0 {
		t.Errorf("a back face covers %d pixels", n)
	}
	frame.Style.BackFaces = true
	// The quad is 49 pixels across.
	for fill, want := range map[Fill][2]int{Solid: {48 * 48, 50 * 50}, Wireframe: {4 * 48, 6 * 50}, Points: {4, 16}} {
		frame.Style.Fill = fill
		if n := covered(picture(t, r, frame)); n < want[0] || n > want[1] {
			t.Errorf("fill %d covers %d pixels, want %v", fill, n, want)
		}
	}
}

func TestFlatNormalsInBothProjections(t *testing.T) {
	doc := fixture.Quad(gltf.Material{})
	delete(doc.Meshes[0].Primitives[0].Attributes, "NORMAL")
	turn := mgl.QuatEuler(mgl.Vec3{0.4, -0.6, 0})
	doc.Nodes[0].Rotation = new(turn.XYZW())
	n := turn.Rotate(mgl.Vec3{0, 0, 1})
	r, frame := newRenderer(t, Options{}), frameOf(t, doc)
	frame.Style.Shading = Normals
	for _, frame.Camera.HalfHeight = range []float32{0, 2} {
		checkPixel(t, "the normal", picture(t, r, frame), 38, 27, eachChannel(func(i int) float64 { return srgb.ToLinear(float64(n[i])/2 + 0.5) }))
	}
}

func TestAnimatedTextureTransform(t *testing.T) {
	doc := fixture.Quad(gltf.Material{})
	red, green := color.NRGBA{255, 0, 0, 255}, color.NRGBA{0, 255, 0, 255}
	doc.Materials[0].PBRMetallicRoughness.BaseColorTexture = gltfedit.Texture(doc, "", fixture.PNG(4, red, red, green, green))
	fixture.Pointer(doc, "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset", mgl.Vec2{}, mgl.Vec2{0.5, 0})
	r, frame := newRenderer(t, Options{}), unlitFrame(t, doc)
	for time, want := range map[float32]mgl.Vec3{0: {1, 0, 0}, 1: {0, 1, 0}} {
		frame.Instances[0].Seek(time)
		frame.Instances[0].Update()
		checkPixel(t, "the left half", picture(t, r, frame), 20, side/2, want)
	}
}

func TestAnisotropyKeepsStripesAtASlant(t *testing.T) {
	doc := fixture.Quad(gltf.Material{})
	black, white := color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}
	stripes := slices.Repeat(append(slices.Repeat([]color.NRGBA{black}, 4), slices.Repeat([]color.NRGBA{white}, 4)...), 8*64)
	doc.Materials[0].PBRMetallicRoughness.BaseColorTexture = gltfedit.Texture(doc, "", fixture.PNG(64, stripes...))
	doc.Nodes[0].Rotation = new(mgl.QuatRotate(-1.45, mgl.Vec3{1, 0, 0}).XYZW())
	contrast := func(anisotropy int) int {
		img := picture(t, newRenderer(t, Options{Samples: 1, Anisotropy: anisotropy}), unlitFrame(t, doc))
		var row []uint8
		for x := 20; x < 45; x++ {
			row = append(row, img.NRGBAAt(x, side/2).R)
		}
		return int(slices.Max(row) - slices.Min(row))
	}
	if off, on := contrast(1), contrast(16); on < off+60 {
		t.Errorf("the contrast is %d with filtering and %d without", on, off)
	}
}

func TestShadowFallsWhereTheSunPutsIt(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddSphere(doc, gltf.Material{}, gltf.Node{Translation: &mgl.Vec3{-12, 12, 0}}, 8)
	r, frame := newRenderer(t, Options{}), frameOf(t, doc)
	// From straight above, the sphere is out of view and its shadow is in the middle.
	frame.Camera = scene.Camera{Position: mgl.Vec3{0, 20, 0}, HalfHeight: 3}
	s := &frame.Stage
	s.Sun.Direction, s.Sun.Intensity, s.Ambient = mgl.Vec3{1, -1, 0}, math.Pi, grey(0.2)
	s.Ground = Ground{Radius: 50, Color: grey(0.5).Vec4(1), Shadows: true}
	sunny := grey(0.5 * (0.2 + math.Sqrt(0.5)))
	img := picture(t, r, frame)
	checkMiddle(t, "in the shadow", img, grey(0.5*0.2))
	checkPixel(t, "along its length", img, side/2+13, side/2, grey(0.5*0.2))
	checkPixel(t, "beside it", img, side/2, side/2+13, sunny)
	s.Ground.Shadows = false
	checkMiddle(t, "with shadows off", picture(t, r, frame), sunny)
}

func TestShadowFollowsThePoseOnEveryPath(t *testing.T) {
	r, frame := newRenderer(t, Options{}), frameOf(t, fixture.Rig(8, 4))
	frame.Camera = scene.Camera{Position: mgl.Vec3{3, 20, 0}, Target: mgl.Vec3{3, 0, 0}, HalfHeight: 1.4}
	frame.Stage.Sun.Direction, frame.Stage.Ground = mgl.Vec3{1, -1, 0}, Ground{Center: mgl.Vec3{0, -3, 0}, Radius: 50, Color: grey(0.5).Vec4(1), Shadows: true}
	rest := picture(t, r, frame)
	frame.Instances[0].Seek(1)
	frame.Instances[0].Update()
	posed := picture(t, r, frame)
	if differences(rest, posed, 20) < 50 {
		t.Error("the shadow did not change with the pose")
	}
	for _, frame.Style.Skinning = range allPaths {
		if n := differences(posed, picture(t, r, frame), 8); n > 0 {
			t.Errorf("path %d's shadow differs in %d pixels", frame.Style.Skinning, n)
		}
	}
}

func TestFogThickensWithDistance(t *testing.T) {
	r, frame := newRenderer(t, Options{}), unlitFrame(t, fixture.Quad(fixture.Matte(1, 0, 0)))
	frame.Stage.Fog = Fog{Color: mgl.Vec3{0, 0, 1}, Start: 3, Density: 0.25}
	for _, distance := range []float32{2, 5, 11} {
		frame.Camera.Position[2] = distance
		through := float32(math.Exp(-0.25 * float64(max(distance-3, 0))))
		checkMiddle(t, "fog", picture(t, r, frame), mgl.Vec3{through, 0, 1 - through})
	}
}

func TestSkyShowsTheRightWayBehindTheModel(t *testing.T) {
	// Eight columns round the horizon, from -X by way of -Z; blue above it.
	var pixels []color.NRGBA
	for i := range 32 {
		pixels = append(pixels, color.NRGBA{uint8(i%8/2%2) * 255, uint8(i%8/4) * 255, uint8(1-i/16) * 255, 255})
	}
	sky, err := DecodePanorama(fixture.PNG(8, pixels...), gltf.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	r, frame := newRenderer(t, Options{}), unlitFrame(t, fixture.Quad(fixture.Matte(0.2, 0.2, 0.2)))
	frame.Stage.Sky = sky
	checkMiddle(t, "the model", picture(t, r, frame), grey(0.2))
	frame.Instances = nil
	for look, want := range map[mgl.Vec3]mgl.Vec3{{-1, 1, -1}: {0, 0, 1}, {1, -1, -1}: {1, 0, 0}, {1, 1, 1}: {0, 1, 1}, {-1, -1, 1}: {1, 1, 0}} {
		frame.Camera = scene.Camera{Target: look}
		checkMiddle(t, "the sky", picture(t, r, frame), want)
	}
}

func TestWeightsAreAHeatMap(t *testing.T) {
	doc := fixture.Quad(gltf.Material{})
	p := &doc.Meshes[0].Primitives[0]
	p.Attributes["JOINTS_0"] = gltfedit.Accessor(doc, slices.Repeat([][4]uint16{{0, 1}}, 4))
	p.Attributes["WEIGHTS_0"] = gltfedit.Accessor(doc, []mgl.Vec4{{1, 0}, {0, 1}, {0, 1}, {1, 0}})
	doc.Nodes[0].Skin, doc.Skins = new(0), []gltf.Skin{{Joints: []int{gltfedit.Root(doc, gltf.Node{}), gltfedit.Root(doc, gltf.Node{})}}}
	r, frame := newRenderer(t, Options{}), frameOf(t, doc)
	frame.Camera.HalfHeight = 1
	for _, path := range allPaths {
		frame.Style = Style{Skinning: path, Shading: Weights, JointModel: frame.Instances[0].Model(), Joint: 2}
		img := picture(t, r, frame)
		checkPixel(t, "no weight", img, 0, side/2, mgl.Vec3{0, 0.001, 1})
		checkMiddle(t, "half", img, mgl.Vec3{0, 1, 0})
		checkPixel(t, "full weight", img, side-1, side/2, mgl.Vec3{1, 0.001, 0})
	}
}

func TestSplitDrawsEachStyleInItsHalf(t *testing.T) {
	frame := unlitFrame(t, fixture.Quad(fixture.Matte(1, 0, 0)))
	frame.Split = &Style{Shading: Normals, Skinning: CPU}
	img := picture(t, newRenderer(t, Options{Width: 2 * side, Height: side}), frame)
	checkMiddle(t, "the left", img, mgl.Vec3{1, 0, 0})
	checkPixel(t, "the right", img, side+side/2, side/2, mgl.Vec3{0.214, 0.214, 1})
}

func TestLinesHideBehindMeshesAndTheOverlayDoesNot(t *testing.T) {
	frame, green := unlitFrame(t, fixture.Quad(fixture.Matte(1, 0, 0))), color.NRGBA{0, 255, 0, 255}
	frame.Lines = []LineVertex{{mgl.Vec3{-9, 0, -1}, green}, {mgl.Vec3{9, 0, -1}, green}}
	atlas := image.NewAlpha(image.Rect(0, 0, 1, 1))
	atlas.Pix[0] = 128
	frame.Overlay = Overlay{Atlas: atlas, Vertices: []OverlayVertex{{Color: green}, {Position: mgl.Vec2{50, 0}, Color: green}, {Position: mgl.Vec2{0, 50}, Color: green}}}
	img := picture(t, newRenderer(t, Options{Samples: 1}), frame)
	checkMiddle(t, "the hidden line", img, mgl.Vec3{1, 0, 0})
	checkPixel(t, "the line", img, side-2, side/2, mgl.Vec3{0, 1, 0})
	checkPixel(t, "the overlay", img, 15, 15, mgl.Vec3{0.5, 0.5, 0})
}

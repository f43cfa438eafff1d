package vk

import (
	"fmt"
	"image/color"
	"math"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/srgb"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
)

// clearGlass reflects nothing head on, so that all that shows is what comes through.
func clearGlass() gltf.Material {
	m := fixture.Matte(1, 1, 1)
	m.PBRMetallicRoughness.RoughnessFactor = new(float32(0))
	m.Extensions.Transmission, m.Extensions.Specular = &gltf.Transmission{TransmissionFactor: 1}, &gltf.Specular{SpecularFactor: new(float32(0))}
	return m
}

func unlit(c mgl.Vec3) gltf.Material {
	m := fixture.Matte(c[0], c[1], c[2])
	m.Extensions.Unlit = &struct{}{}
	return m
}

// behindGlass has glass in front of a wall, which is unlit.
func behindGlass(m gltf.Material, node gltf.Node, wall mgl.Vec3) *gltf.Document {
	doc := gltfedit.New()
	fixture.AddQuad(doc, m, node)
	fixture.AddQuad(doc, unlit(wall), gltf.Node{Translation: &mgl.Vec3{0, 0, -2}, Scale: &mgl.Vec3{3, 3, 3}})
	return doc
}

func TestClearGlassChangesNothingWhateverTheExposure(t *testing.T) {
	for _, minimal := range []bool{false, true} {
		useProfile(t, profile{minimal: minimal})
		r := newRenderer(t, Options{})
		for _, wall := range []mgl.Vec3{base, {0.01, 0.02, 0.3}, {0.95, 0.9, 0.6}} {
			frame := frameOf(t, behindGlass(clearGlass(), gltf.Node{}, wall))
			frame.Stage.Exposure = 3
			for _, frame.Style.Shading = range []Shading{Phong, PBR} {
				checkMiddle(t, fmt.Sprint("shading ", frame.Style.Shading), picture(t, r, frame), wall)
			}
		}
	}
}

func TestVolumeAbsorbsByItsThicknessInTheWorld(t *testing.T) {
	m := clearGlass()
	m.Extensions.Volume = &gltf.Volume{ThicknessFactor: 1, AttenuationColor: &mgl.Vec3{1, 0.5, 0}, AttenuationDistance: new(float32(0.25))}
	frame := sunlit(t, behindGlass(m, gltf.Node{Scale: &mgl.Vec3{0.5, 0.5, 0.5}}, grey(0.8)), PBR, 0)
	checkMiddle(t, "two distances deep", picture(t, newRenderer(t, Options{}), frame), mgl.Vec3{0.8, 0.2, 0})
}

func TestGlassBendsEachColourBySnellsLaw(t *testing.T) {
	const tilt, thickness, ior, dispersion = 0.9, 2.0, 1.5, 20
	m := clearGlass()
	m.Extensions.Volume, m.Extensions.Dispersion = &gltf.Volume{ThicknessFactor: thickness}, &gltf.Dispersion{Dispersion: dispersion}
	doc := behindGlass(m, gltf.Node{Rotation: new(mgl.QuatRotate(tilt, mgl.Vec3{0, 1, 0}).XYZW())}, grey(1))
	// The wall's brightness tells where on it a ray lands.
	doc.Meshes[1].Primitives[0].Attributes["COLOR_0"] = gltfedit.Accessor(doc, []mgl.Vec3{grey(0), grey(1), grey(1), grey(0)})
	r, frame := newRenderer(t, Options{}), sunlit(t, doc, PBR, 0)
	for _, frame.Camera.HalfHeight = range []float32{0, 1.5} {
		checkMiddle(t, fmt.Sprint("a half height of ", frame.Camera.HalfHeight), picture(t, r, frame), eachChannel(func(c int) float64 {
			bend := tilt - math.Asin(math.Sin(tilt)/(ior+float64(c-1)*(ior-1)*dispersion/40))
			x := -thickness * math.Sin(bend)
			if frame.Camera.HalfHeight == 0 {
				x *= 7 / (5 + thickness*math.Cos(bend))
			}
			return 0.5 + x/6
		}))
	}
}

func TestGlassShowsBlendedSurfacesAndNoBackground(t *testing.T) {
	doc := fixture.Quad(clearGlass())
	fixture.AddQuad(doc, glass(mgl.Vec4{0, 0, 0, 0.4}), gltf.Node{Translation: &mgl.Vec3{0, 0, -1}})
	frame := sunlit(t, doc, Phong, 2)
	frame.Stage.Background = mgl.Vec4{}
	if got := picture(t, newRenderer(t, Options{}), frame).NRGBAAt(side/2, side/2).A; got != 102 {
		t.Errorf("alpha is %d, want that of the surface behind", got)
	}
}

func TestLeafGlowsWhenLitFromBehind(t *testing.T) {
	m := material(0, 1)
	m.Extensions.DiffuseTransmission = &gltf.DiffuseTransmission{DiffuseTransmissionFactor: 0.5, DiffuseTransmissionColorFactor: &mgl.Vec3{0, 1, 0.5}}
	r, frame := newRenderer(t, Options{}), sunlit(t, fixture.Quad(m), PBR, math.Pi)
	for _, frame.Stage.SelfShadows = range []bool{false, true} {
		checkMiddle(t, "a leaf", picture(t, r, frame), mgl.Vec3{0, 1, 0.5}.Mul(0.5*0.96/math.Pi))
	}
}

func TestAnisotropyStretchesAHighlightAlongItsDirection(t *testing.T) {
	const angle, roughness, strength = 0.8, 0.5, 0.7
	r := newRenderer(t, Options{})
	across := roughness * roughness
	along := across + (1-across)*strength*strength
	for rotation, alpha := range map[float32]float64{0: along, math.Pi / 2: across} {
		m := material(1, roughness)
		m.Extensions.Anisotropy = &gltf.Anisotropy{AnisotropyStrength: strength, AnisotropyRotation: rotation}
		distribution := 1 / (math.Pi * along * across * math.Pow(math.Pow(math.Sin(angle/2)/alpha, 2)+math.Pow(math.Cos(angle/2), 2), 2))
		visibility := 0.5 / (math.Cos(angle) + math.Hypot(alpha*math.Sin(angle), math.Cos(angle)))
		checkMiddle(t, fmt.Sprint("turned by ", rotation), picture(t, r, sunlit(t, fixture.Quad(m), PBR, angle)), base.Mul(float32(distribution*visibility*math.Cos(angle))))
	}
}

func TestQuarterWaveFilmCancelsAReflection(t *testing.T) {
	r := newRenderer(t, Options{})
	green := func(thickness float32) float32 {
		m := fixture.Matte(0, 0, 0)
		m.PBRMetallicRoughness.RoughnessFactor = new(float32(0.4))
		m.Extensions.Iridescence = &gltf.Iridescence{IridescenceFactor: 1, IridescenceIOR: new(float32(1.225)), IridescenceThicknessMaximum: &thickness}
		return srgb.Decode(picture(t, r, sunlit(t, fixture.Quad(m), PBR, 0)).NRGBAAt(side/2, side/2).G)
	}
	const wave = 545 / 1.225
	if bare, quarter, half := green(0), green(wave/4), green(wave/2); quarter > bare/20 || half < 0.9*bare || half > 1.1*bare {
		t.Errorf("glass reflects %v, and %v and %v under a quarter and a half of a wave", bare, quarter, half)
	}
}

func TestToonHasTwoTones(t *testing.T) {
	m, shade := unlit(base), mgl.Vec3{0.1, 0.1, 0.4}
	m.Extensions.MToon = &gltf.MToon{ShadeColorFactor: &shade, ShadingShiftFactor: -0.5}
	r := newRenderer(t, Options{})
	for _, shading := range []Shading{Phong, PBR} {
		for angle, want := range map[float64]mgl.Vec3{0: base, 0.9: base, math.Pi / 3: base.Add(shade).Mul(0.5), 1.2: shade, 3: shade} {
			frame := sunlit(t, fixture.Quad(m), shading, angle)
			frame.Stage.Sun.Intensity = math.Pi
			checkMiddle(t, fmt.Sprintf("shading %d at %v", shading, angle), picture(t, r, frame), want)
		}
	}
	frame := sunlit(t, fixture.Quad(m), PBR, 1.2)
	frame.Stage.Sun.Intensity, frame.Stage.EnvironmentStrength = 0, 1
	if got := picture(t, r, frame).NRGBAAt(side/2, side/2); got.B <= got.R {
		t.Errorf("in an environment the shade is %v, and not blue", got)
	}
}

func TestLinesWithNoNormalsGlow(t *testing.T) {
	m := fixture.Matte(0.25, 0, 0)
	m.EmissiveFactor = mgl.Vec3{0.25, 1, 0}
	doc := fixture.Quad(m)
	doc.Meshes[0].Primitives[0] = gltf.Primitive{
		Mode: new(gltf.Lines), Material: new(0), Attributes: gltf.Attributes{"POSITION": gltfedit.Accessor(doc, []mgl.Vec3{{-1, 0, 0}, {1, 0, 0}})},
	}
	checkMiddle(t, "a line", picture(t, newRenderer(t, Options{Samples: 1}), frameOf(t, doc)), mgl.Vec3{0.5, 1, 0})
}

func TestHandednessFlipsInAMirror(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddQuad(doc, gltf.Material{NormalTexture: gltfedit.Texture(doc, "", fixture.PNG(1, color.NRGBA{204, 204, 195, 255}))}, gltf.Node{Scale: &mgl.Vec3{-1, 1, 1}})
	p := &doc.Meshes[0].Primitives[0]
	p.Targets = []gltf.Attributes{{"POSITION": p.Attributes["POSITION"]}}
	r, frame := newRenderer(t, Options{}), frameOf(t, doc)
	frame.Style.Shading = Normals
	for _, frame.Style.Skinning = range allPaths {
		checkMiddle(t, fmt.Sprint("path ", frame.Style.Skinning), picture(t, r, frame), mgl.Vec3{srgb.Decode(51), srgb.Decode(204), srgb.Decode(195)})
	}
}

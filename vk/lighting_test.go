package vk

import (
	"fmt"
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

var base = mgl.Vec3{0.7, 0.3, 0.1}

func material(metallic, roughness float64) gltf.Material {
	m := fixture.Matte(base[0], base[1], base[2])
	m.PBRMetallicRoughness.MetallicFactor, m.PBRMetallicRoughness.RoughnessFactor = new(float32(metallic)), new(float32(roughness))
	return m
}

// sunlit shows a quad square on, lit only by a sun of 1 lux at an angle to its normal.
func sunlit(t *testing.T, doc *gltf.Document, shading Shading, angle float64) *Frame {
	frame := frameOf(t, doc)
	frame.Style.Shading = shading
	s := &frame.Stage
	s.Sun.Direction, s.Sun.Intensity = mgl.Vec3{float32(-math.Sin(angle)), 0, float32(-math.Cos(angle))}, 1
	s.Ambient, s.EnvironmentStrength, s.ToneMap = mgl.Vec3{}, 0, false
	return frame
}

func TestPhongMatchesItsFormula(t *testing.T) {
	r := newRenderer(t, Options{Samples: 1})
	for _, c := range []struct{ metallic, roughness, angle, specular float64 }{
		{0, 1, 0, 1}, {0, 1, 1, 1}, {0, 0.5, 0, 1}, {0, 0.5, 0.3, 3}, {1, 0.7, 0.4, 1}, {0.5, 0.6, 0.2, 0}, {0, 0.5, 2, 1},
	} {
		m := material(c.metallic, c.roughness)
		m.EmissiveFactor = mgl.Vec3{0, 0.1, 0}
		frame := sunlit(t, fixture.Quad(m), Phong, c.angle)
		frame.Stage.Ambient, frame.Stage.Specular = grey(0.2), float32(c.specular)
		exponent, cos := 2/math.Pow(c.roughness, 4)-2, max(math.Cos(c.angle), 0)
		highlight := (exponent + 2) / 2 * math.Pow(cos, exponent) * c.specular
		checkMiddle(t, fmt.Sprintf("%+v", c), picture(t, r, frame), eachChannel(func(i int) float64 {
			b := float64(base[i])
			diffuse, tint := b*(1-c.metallic/2), 0.04*(1-c.metallic)+b/2*c.metallic
			return (diffuse+tint*highlight)*cos/math.Pi + b*0.2*0.75 + float64(m.EmissiveFactor[i])
		}))
	}
}

func TestPhongReadsItsTextures(t *testing.T) {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	m := &doc.Materials[0]
	texture := func(r, g, b uint8) *gltf.TextureInfo {
		return gltfedit.Texture(doc, "", fixture.PNG(1, color.NRGBA{r, g, b, 255}))
	}
	// The normal leans 30° towards +X, where the sun is, 60° over.
	m.PBRMetallicRoughness.BaseColorTexture, m.NormalTexture = texture(188, 188, 188), texture(191, 128, 238)
	m.OcclusionTexture, m.EmissiveTexture, m.EmissiveFactor = texture(51, 0, 0), texture(0, 0, 124), grey(1)
	frame := sunlit(t, doc, Phong, math.Pi/3)
	frame.Stage.Ambient = grey(1)
	lit := (0.503+0.04)*math.Cos(math.Pi/6)/math.Pi + 0.503*0.75*0.2
	checkMiddle(t, "all maps", picture(t, newRenderer(t, Options{}), frame), grey(lit).Add(mgl.Vec3{0, 0, 0.2}))
}

// specularBRDF is appendix B's, for a view along the normal.
func specularBRDF(roughness, angle float64) float64 {
	a2, nl, nh := math.Pow(roughness, 4), math.Cos(angle), math.Cos(angle/2)
	distribution := a2 / (math.Pi * square(nh*nh*(a2-1)+1))
	return distribution / (nl + math.Sqrt(a2+(1-a2)*nl*nl)) / 2
}

func square(x float64) float64 { return x * x }

func schlick(f0, cosine float64) float64 { return f0 + (1-f0)*math.Pow(1-cosine, 5) }

func TestPBRMatchesTheSpecification(t *testing.T) {
	r := newRenderer(t, Options{Samples: 1})
	for _, c := range []struct{ metallic, roughness, angle, ior, specular, coat float64 }{
		{0, 1, 0, 1.5, 1, 0}, {0, 0.4, 0.3, 1.5, 1, 0}, {1, 0.5, 0.5, 1.5, 1, 0}, {1, 0.9, 1.2, 1.5, 1, 0}, {0.4, 0.6, 0.8, 1.5, 1, 0},
		{0, 0.4, 0.2, 2.4, 1, 0}, {0, 0.3, 0.1, 1.5, 0.3, 0}, {0, 0.8, 0.1, 1.5, 1, 0.9},
	} {
		const coatRoughness = 0.3
		m := material(c.metallic, c.roughness)
		m.Extensions.IOR, m.Extensions.Specular = &gltf.IOR{IOR: new(float32(c.ior))}, &gltf.Specular{SpecularFactor: new(float32(c.specular))}
		m.Extensions.Clearcoat = &gltf.Clearcoat{ClearcoatFactor: float32(c.coat), ClearcoatRoughnessFactor: coatRoughness}
		lobe, vh := specularBRDF(c.roughness, c.angle), math.Cos(c.angle/2)
		fresnel := c.specular * schlick(square((c.ior-1)/(c.ior+1)), vh)
		checkMiddle(t, fmt.Sprintf("%+v", c), picture(t, r, sunlit(t, fixture.Quad(m), PBR, c.angle)), eachChannel(func(i int) float64 {
			b := float64(base[i])
			under := (1-c.metallic)*((1-fresnel)*b/math.Pi+fresnel*lobe) + c.metallic*schlick(b, vh)*lobe
			return ((1-0.04*c.coat)*under + 0.04*c.coat*specularBRDF(coatRoughness, c.angle)) * math.Cos(c.angle)
		}))
	}
}

func TestSpecularGlossinessMatchesItsMetalTwin(t *testing.T) {
	r := newRenderer(t, Options{})
	old := gltf.Material{Extensions: gltf.MaterialExtensions{SpecularGlossiness: &gltf.SpecularGlossiness{
		DiffuseFactor: &mgl.Vec4{3: 1}, SpecularFactor: &base, GlossinessFactor: new(float32(0.4)),
	}}}
	got, want := picture(t, r, sunlit(t, fixture.Quad(old), PBR, 0.4)), picture(t, r, sunlit(t, fixture.Quad(material(1, 0.6)), PBR, 0.4))
	if differences(got, want, 1) > 0 || covered(got) == 0 {
		t.Error("the pictures differ")
	}
}

func TestSheenLightsABlackClothAtASlant(t *testing.T) {
	r, cloth := newRenderer(t, Options{}), fixture.Matte(0, 0, 0)
	cloth.Extensions.Sheen = &gltf.Sheen{SheenColorFactor: mgl.Vec3{0, 1, 0}, SheenRoughnessFactor: 0.8}
	if c := picture(t, r, sunlit(t, fixture.Quad(cloth), PBR, 1.2)).NRGBAAt(side/2, side/2); c.G < c.R+25 {
		t.Errorf("the cloth is %v, want it green", c)
	}
}

func evenPanorama(t *testing.T, c color.NRGBA) *Panorama {
	t.Helper()
	p, err := DecodePanorama(fixture.PNG(8, slices.Repeat([]color.NRGBA{c}, 32)...), gltf.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// A white surface that neither loses nor makes energy vanishes in even light.
func TestWhiteFurnace(t *testing.T) {
	r, light := newRenderer(t, Options{Samples: 1}), color.NRGBA{188, 188, 188, 255}
	furnace := evenPanorama(t, light)
	for i := range 12 {
		m := material(float64(i%3)/2, float64(i/3)/3)
		m.PBRMetallicRoughness.BaseColorFactor = nil
		m.Extensions.Clearcoat = &gltf.Clearcoat{ClearcoatFactor: float32(i % 2)}
		doc := gltfedit.New()
		fixture.AddSphere(doc, m, gltf.Node{}, 24)
		frame := sunlit(t, doc, PBR, 0)
		s := &frame.Stage
		s.Sun.Intensity, s.Environment, s.EnvironmentStrength, s.Background = 0, furnace, 1, srgb.Color(light)
		img := picture(t, r, frame)
		frame.Instances = nil
		if seen := differences(img, picture(t, r, frame), 1); seen > 0 {
			t.Errorf("metallic %v, roughness %v: %d pixels show", *m.PBRMetallicRoughness.MetallicFactor, *m.PBRMetallicRoughness.RoughnessFactor, seen)
		}
	}
}

func TestToneMappingAndExposure(t *testing.T) {
	r, glow := newRenderer(t, Options{}), fixture.Matte(0, 0, 0)
	glow.EmissiveFactor = mgl.Vec3{0.5, 0.25, 0.125}
	glow.Extensions.EmissiveStrength = &gltf.EmissiveStrength{EmissiveStrength: new(float32(4))}
	// Below the knee only 4% goes. Above it, a peak of 1.96 is compressed to 0.96, and 1 part in 1.15 keeps its colour.
	for exposure, want := range map[float32]mgl.Vec3{0.25: {0.46, 0.21, 0.085}, 1: {0.96, 0.5341, 0.3211}} {
		frame := sunlit(t, fixture.Quad(glow), PBR, 0)
		frame.Stage.Sun.Intensity, frame.Stage.ToneMap, frame.Stage.Exposure = 0, true, exposure
		checkMiddle(t, fmt.Sprint("exposure ", exposure), picture(t, r, frame), want)
	}
}

func TestModelLights(t *testing.T) {
	r := newRenderer(t, Options{})
	turned := mgl.QuatRotate(0.5, mgl.Vec3{0, 1, 0}).XYZW()
	cone := (math.Cos(0.5) - math.Cos(0.7)) / (math.Cos(0.2) - math.Cos(0.7))
	for name, c := range map[string]struct {
		light gltf.Light
		lux   float64
	}{
		"directional": {gltf.Light{Type: "directional"}, 2 * math.Cos(0.5)},
		"point":       {gltf.Light{Type: "point"}, 2.0 / 4},
		"ranged":      {gltf.Light{Type: "point", Range: 3}, 2.0 / 4 * (1 - 16.0/81)},
		"spot":        {gltf.Light{Type: "spot", Spot: &gltf.Spot{InnerConeAngle: 0.2, OuterConeAngle: new(float32(0.7))}}, 2.0 / 4 * cone * cone},
	} {
		m := fixture.Matte(1, 1, 1)
		m.Extensions.Specular = &gltf.Specular{SpecularFactor: new(float32(0))}
		doc := fixture.Quad(m)
		c.light.Intensity, c.light.Color = new(float32(2)), &base
		doc.Extensions.Lights = &gltf.Lights{Lights: []gltf.Light{c.light}}
		gltfedit.Root(doc, gltf.Node{Translation: &mgl.Vec3{0, 0, 2}, Rotation: &turned, Extensions: gltf.NodeExtensions{Light: &gltf.NodeLight{}}})
		for _, shading := range []Shading{Phong, PBR} {
			frame := sunlit(t, doc, shading, 0)
			frame.Stage.Sun = scene.Light{}
			checkMiddle(t, name, picture(t, r, frame), base.Mul(float32(c.lux/math.Pi)))
			frame.Camera.HalfHeight = 2
			checkMiddle(t, name+", orthographic", picture(t, r, frame), base.Mul(float32(c.lux/math.Pi)))
		}
	}
}

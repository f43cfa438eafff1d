package selfcheck

import (
	"image/color"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/vk"
)

var patchwork = blocks{
	{{230, 40, 40, 255}, {40, 200, 60, 255}, {90, 90, 90, 0}},
	{{240, 220, 80, 255}, {90, 90, 90, 0}, {60, 110, 240, 255}},
}

var stripes = blocks{{{255, 255, 255, 255}, {A: 255}, {0, 0, 255, 255}}}

// cutOut adds a card whose texture has holes.
func cutOut(doc *gltf.Document, p *patch) (*gltf.Primitive, *gltf.Material) {
	const clampToEdge = 33071 // so that one rim does not bleed into the other
	material := matte(mgl.Vec4{1, 1, 1, 1})
	material.AlphaMode, material.PBRMetallicRoughness.BaseColorTexture = "MASK", gltfedit.Texture(doc, "", patchwork.png())
	doc.Textures[len(doc.Textures)-1].Sampler = new(gltfedit.Append(&doc.Samplers, gltf.Sampler{WrapS: clampToEdge, WrapT: clampToEdge}))
	primitive := p.place(doc, material)
	return primitive, &doc.Materials[*primitive.Material]
}

func (c *checker) textures() error {
	doc := gltfedit.New()
	cutOut(doc, card(mgl.Vec3{}, 1.6))
	return c.holdsPatchwork(doc, 0)
}

// uvSets has the cut-out glow by a third UV set, which takes the renderer's widest shaders. The second is the occlusion's.
func (c *checker) uvSets() error {
	const glow = 0.25
	doc, shape := gltfedit.New(), card(mgl.Vec3{}, 1.6)
	primitive, material := cutOut(doc, shape)
	var mirrored []mgl.Vec2
	for _, uv := range shape.uvs {
		mirrored = append(mirrored, mgl.Vec2{1 - uv[0], uv[1]})
	}
	primitive.Attributes["TEXCOORD_1"], primitive.Attributes["TEXCOORD_2"] = primitive.Attributes["TEXCOORD_0"], gltfedit.Accessor(doc, mirrored)
	material.OcclusionTexture, material.EmissiveTexture = gltfedit.Texture(doc, "", blocks{{{255, 255, 255, 255}}}.png()), gltfedit.Texture(doc, "", stripes.png())
	material.OcclusionTexture.TexCoord, material.EmissiveTexture.TexCoord, material.EmissiveFactor = 1, 2, mgl.Vec3{glow, glow, glow}
	return c.holdsPatchwork(doc, glow)
}

func (c *checker) holdsPatchwork(doc *gltf.Document, glow float32) error {
	s, err := newShot(doc, vk.Phong)
	if err != nil {
		return err
	}
	s.blur = 2 // mipmaps soften the blocks' edges
	s.opaque(func(r ray, h hit) mgl.Vec3 {
		texel := srgb.Color(patchwork.at(h.uv))
		emitted := srgb.Color(stripes.at(mgl.Vec2{1 - h.uv[0], h.uv[1]})).Vec3().Mul(glow)
		return backdrop.Lerp(times(texel.Vec3(), s.lambert(r, h)).Add(emitted), texel[3])
	})
	return c.holds(s)
}

// pbr follows appendix B of the glTF specification, for a half-metal under the sun and a point light.
func (c *checker) pbr() error {
	const metallic, roughness, candela = 0.5, 0.7, 6
	material, lamp := matte(clay.Vec4(1)), mgl.Vec3{2, -1, 3}
	material.PBRMetallicRoughness.MetallicFactor, material.PBRMetallicRoughness.RoughnessFactor = new(float32(metallic)), new(float32(roughness))
	doc := ball(24).alone(material)
	doc.Extensions.Lights = &gltf.Lights{Lights: []gltf.Light{{Type: "point", Intensity: new(float32(candela))}}}
	gltfedit.Root(doc, gltf.Node{Translation: &lamp, Extensions: gltf.NodeExtensions{Light: &gltf.NodeLight{}}})
	s, err := newShot(doc, vk.PBR)
	if err != nil {
		return err
	}
	s.Stage.ModelLights, s.Stage.Specular = true, 1
	reflected := func(normal, toEye, toLight mgl.Vec3) (light mgl.Vec3) {
		const a2 = roughness * roughness * roughness * roughness
		half := toEye.Add(toLight).Normalize()
		nl, nv, nh := max(float64(normal.Dot(toLight)), 0), math.Abs(float64(normal.Dot(toEye))), float64(normal.Dot(half))
		d := nh*nh*(a2-1) + 1
		lobe := a2 / (math.Pi * d * d) * 0.5 / (nl*math.Sqrt(a2+(1-a2)*nv*nv) + nv*math.Sqrt(a2+(1-a2)*nl*nl))
		fresnel := func(head float64) float64 { return head + (1-head)*math.Pow(1-float64(toEye.Dot(half)), 5) }
		for i, base := range clay {
			dielectric := (1-fresnel(0.04))*float64(base)/math.Pi + fresnel(0.04)*lobe
			light[i] = float32(nl * ((1-metallic)*dielectric + metallic*fresnel(float64(base))*lobe))
		}
		return light
	}
	s.opaque(func(r ray, h hit) mgl.Vec3 {
		toEye, toLamp := r.along.Mul(-1), lamp.Sub(h.position)
		sun := reflected(h.normal, toEye, s.Stage.Sun.Direction.Mul(-1)).Mul(s.Stage.Sun.Intensity)
		return sun.Add(reflected(h.normal, toEye, toLamp.Normalize()).Mul(candela / toLamp.Dot(toLamp)))
	})
	return c.holds(s)
}

// environment wants a white ball, which neither loses nor makes light, to be just the colour of even surroundings.
func (c *checker) environment() error {
	even := color.NRGBA{200, 170, 120, 255}
	s, err := newShot(ball(24).alone(matte(mgl.Vec4{1, 1, 1, 1})), vk.PBR)
	if err != nil {
		return err
	}
	s.Stage.Sun.Intensity, s.Stage.EnvironmentStrength = 0, 1
	if s.Stage.Environment, err = vk.DecodePanorama(blocks{{even}}.png(), gltf.Limits{}); err != nil {
		return err
	}
	s.opaque(func(ray, hit) mgl.Vec3 { return srgb.Color(even).Vec3() })
	return c.holds(s)
}

// blending draws see-through cards that are one mesh, as hair is, listed in no order of depth. One is solid.
func (c *checker) blending() error {
	doc := card(mgl.Vec3{0.5, -0.5, -1}, 1).alone(matte(clay.Vec4(1)))
	hair, material := &patch{}, matte(mgl.Vec4{1, 1, 1, 1})
	material.AlphaMode = "BLEND"
	var colors []mgl.Vec4
	for _, layer := range []struct {
		centre mgl.Vec3
		color  mgl.Vec4
	}{
		{mgl.Vec3{-0.6, -0.5, 0.4}, mgl.Vec4{0.1, 0.2, 0.9, 1}}, {mgl.Vec3{-0.3, 0.4, 1}, mgl.Vec4{0.9, 0.1, 0.1, 0.5}},
		{mgl.Vec3{0.3, 0.1, -0.4}, mgl.Vec4{0.1, 0.9, 0.1, 0.7}},
	} {
		hair.card(layer.centre, 0.7)
		colors = append(colors, slices.Repeat([]mgl.Vec4{layer.color}, 4)...)
	}
	hair.place(doc, material).Attributes["COLOR_0"] = gltfedit.Accessor(doc, colors)
	s, err := newShot(doc, vk.Unlit)
	if err != nil {
		return err
	}
	s.shade = func(_ ray, hits []hit) mgl.Vec3 {
		light := backdrop
		for _, h := range slices.Backward(hits) {
			light = light.Lerp(h.color.Vec3(), h.color[3])
		}
		return light
	}
	return c.onEveryPath(s)
}

// glass looks through a smooth, tinted pane, which reflects 4% of the light when seen nearly head on.
func (c *checker) glass() error {
	tint, glow := mgl.Vec3{0.1, 0.9, 0.3}, matte(mgl.Vec4{0.9, 0.6, 0.5, 1})
	glow.Extensions.Unlit = &struct{}{}
	doc, pane := card(mgl.Vec3{-0.5, 0.4, -1}, 1).alone(glow), matte(tint.Vec4(1))
	pane.PBRMetallicRoughness.RoughnessFactor, pane.Extensions.Transmission = new(float32(0)), &gltf.Transmission{TransmissionFactor: 1}
	card(mgl.Vec3{0.3, -0.2, 0}, 1).place(doc, pane)
	s, err := newShot(doc, vk.PBR)
	if err != nil {
		return err
	}
	s.Stage.Sun.Intensity, s.blur = 0, 2
	s.shade = func(_ ray, hits []hit) mgl.Vec3 {
		light := backdrop
		for _, h := range slices.Backward(hits) {
			if h.position[2] < -0.5 {
				light = h.color.Vec3()
			} else {
				light = times(light, tint).Mul(0.96)
			}
		}
		return light
	}
	return c.holds(s)
}

package importer_test

import (
	"image/color"
	"testing"

	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
)

// fbxPainted returns a triangle with two UV sets, vertex colours and a material, and that material.
func fbxPainted(parts ...*fbxRecord) (s *fbxScene, material int) {
	s = newFBX()
	model := s.model(0, "painted", "Mesh")
	second := fbxElement("UV", "AllSame", rec("UV", []float64{1, 1}))
	second.children = append(second.children, rec("Name", "second"))
	s.triangle(model, fbxElement("UV", "AllSame", rec("UV", []float64{0, 0})), second,
		fbxElement("Color", "AllSame", rec("Colors", []float64{0.5, 1, 0, 1})))
	return s, s.link(s.add("Material", "crème", "", parts...), model)
}

// texture connects a file to a property. With content, it is embedded.
func (s *fbxScene) texture(material int, property, file, content string, parts ...*fbxRecord) {
	texture := s.link(s.add("Texture", "", "", append(parts, rec("RelativeFilename", file))...), material, property)
	if content != "" {
		s.link(s.add("Video", "", "Clip", rec("RelativeFilename", file), rec("Content", []byte(content))), texture)
	}
}

func TestFBXMaterialColours(t *testing.T) {
	for name, c := range map[string]struct {
		parts               []*fbxRecord
		color               mgl.Vec4
		metallic, roughness float32
	}{
		"Maya's Lambert": {
			[]*fbxRecord{rec("ShadingModel", "lambert"), prop("DiffuseColor", 1, 0.5, 0), prop("DiffuseFactor", 0.8), prop("TransparencyFactor", 1)},
			mgl.Vec4{0.8, 0.4, 0, 1}, 0, 1,
		},
		"clear Phong": {
			[]*fbxRecord{prop("DiffuseColor", 1, 1, 1), prop("TransparentColor", 1, 1, 1), prop("TransparencyFactor", 0.25), prop("ShininessExponent", 30)},
			mgl.Vec4{1, 1, 1, 0.75}, 0, 0.5,
		},
		"solid, whatever its transparency says": {
			[]*fbxRecord{prop("DiffuseColor", 1, 1, 1), prop("TransparentColor", 1, 1, 1), prop("TransparencyFactor", 1), prop("ShininessExponent", 30)},
			mgl.Vec4{1, 1, 1, 1}, 0, 0.5,
		},
		"Standard Surface": {
			[]*fbxRecord{
				prop("Maya|specularIOR", 1.5), prop("Maya|base", 0.5), prop("Maya|baseColor", 1, 0, 1), prop("Maya|metalness", 1), prop("Maya|specularRoughness", 0.2),
			},
			mgl.Vec4{0.5, 0, 0.5, 1}, 1, 0.2,
		},
		"3ds Max's Physical, with glossiness": {
			[]*fbxRecord{prop("3dsMax|Parameters|roughness_inv", 1), prop("3dsMax|Parameters|roughness", 0.9), prop("3dsMax|Parameters|base_color", 0, 1, 0, 1)},
			mgl.Vec4{0, 1, 0, 1}, 0, 0.1,
		},
	} {
		s, _ := fbxPainted(c.parts...)
		doc := s.open(t)
		pbr := doc.Materials[0].PBRMetallicRoughness
		near(t, name, *pbr.BaseColorFactor, c.color)
		near(t, name, [2]float32{*pbr.MetallicFactor, *pbr.RoughnessFactor}, [2]float32{c.metallic, c.roughness})
		colors, _ := doc.Floats(doc.Meshes[0].Primitives[0].Attributes["COLOR_0"])
		near(t, "the vertex colour", colors[:4], []float32{0.21404, 1, 0, 1})
	}
}

func fbxTextured() *fbxScene {
	s, material := fbxPainted(prop("DiffuseColor", 0.5, 0.5, 0.5), prop("DiffuseFactor", 0.8))
	s.texture(material, "DiffuseColor", `a\skin.png`, red, prop("UVSet", "second"), prop("Scaling", 2, 4, 1), prop("Translation", 0.5, 0.25, 0))
	s.texture(material, "TransparentColor", `b\skin.png`, pngOf(color.NRGBA{128, 128, 128, 255}))
	return s
}

func TestFBXEmbeddedTextures(t *testing.T) {
	doc := fbxTextured().open(t)
	m := doc.Materials[0]
	near(t, "the colour, with the opacity of another file of its name", pixelsOf(t, doc, scene.BaseColorSlot), []byte{255, 0, 0, 128})
	near(t, "the factor", *m.PBRMetallicRoughness.BaseColorFactor, mgl.Vec4{1, 1, 1, 1})
	near(t, "the alpha mode", m.AlphaMode, "BLEND")
	use := m.PBRMetallicRoughness.BaseColorTexture
	near(t, "the UV set", use.TexCoord, 1)
	near(t, "the placement", []mgl.Vec2{use.Extensions.Transform.Offset, *use.Extensions.Transform.Scale}, []mgl.Vec2{{0.5, -3.25}, {2, 4}})
	if _, ok := doc.Meshes[0].Primitives[0].Attributes["COLOR_0"]; ok {
		t.Error("vertex colours tint a textured mesh")
	}
	warned(t, doc)
}

func TestFBXExternalTextures(t *testing.T) {
	s, material := fbxPainted()
	s.texture(material, "DiffuseColor", `D:\art\RED.png`, "")
	s.texture(material, "NormalMap", `maps\gone.png`, "")
	folder{"a.fbx": s.ascii(), "a.fbm/red.png": red}.enter(t)
	doc := open(t, "a.fbx", importer.Options{})
	near(t, "the colour", pixelsOf(t, doc, scene.BaseColorSlot), []byte{255, 0, 0, 255})
	warned(t, doc, "gone.png was not found")
}

func TestFBXHoweverSaved(t *testing.T) {
	s, _ := fbxPainted(prop("DiffuseColor", 1, 0, 0))
	sameHoweverSaved(t, folder{"a.fbx": s.ascii()}, "a.fbx", importer.Options{})
}

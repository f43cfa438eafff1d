package scene_test

import (
	"encoding/json"
	"image/color"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
)

// fillTextures gives a value every extension and every texture that its type has.
func fillTextures(v reflect.Value, info *gltf.TextureInfo) {
	for _, field := range v.Fields() {
		switch {
		case field.Type() == reflect.TypeOf(info):
			field.Set(reflect.ValueOf(info))
		case field.Kind() == reflect.Struct:
			fillTextures(field, info)
		case field.Kind() == reflect.Pointer && field.Type().Elem().Kind() == reflect.Struct:
			field.Set(reflect.New(field.Type().Elem()))
			fillTextures(field.Elem(), info)
		}
	}
}

func TestEverySlotIsFilledFromTheDocument(t *testing.T) {
	doc, _ := quad()
	fillTextures(reflect.ValueOf(&doc.Materials[0]).Elem(), gltfedit.Texture(doc, "", fixture.PNG(1, color.NRGBA{})))
	colors := []scene.Slot{
		scene.BaseColorSlot, scene.EmissiveSlot, scene.SpecularColorSlot, scene.SheenColorSlot,
		scene.DiffuseTransmissionColorSlot, scene.ShadeSlot, scene.MatcapSlot, scene.RimSlot,
	}
	for _, glossy := range []bool{true, false} {
		if !glossy {
			doc.Materials[0].Extensions.SpecularGlossiness = nil
		}
		material := &fixture.Model(t, doc).Materials[0]
		for slot := range scene.Slot(scene.SlotCount) {
			want := slices.Contains(colors, slot) || glossy && slot == scene.MetallicRoughnessSlot
			if texture := material.Texture(slot); texture == nil || texture.Image.SRGB != want {
				t.Errorf("slot %d holds %v, want a texture with SRGB %v", slot, texture, want)
			}
		}
	}
}

func TestPointersAnimateTheExtensions(t *testing.T) {
	for pointer, get := range map[string]func(*scene.Material) float32{
		"transmission/transmissionFactor":                     func(m *scene.Material) float32 { return m.Transmission },
		"volume/thicknessFactor":                              func(m *scene.Material) float32 { return m.Thickness },
		"volume/attenuationDistance":                          func(m *scene.Material) float32 { return m.AttenuationDistance },
		"volume/attenuationColor":                             func(m *scene.Material) float32 { return m.AttenuationColor[2] },
		"dispersion/dispersion":                               func(m *scene.Material) float32 { return m.Dispersion },
		"iridescence/iridescenceFactor":                       func(m *scene.Material) float32 { return m.Iridescence },
		"iridescence/iridescenceIor":                          func(m *scene.Material) float32 { return m.IridescenceIOR },
		"iridescence/iridescenceThicknessMinimum":             func(m *scene.Material) float32 { return m.IridescenceThickness[0] },
		"iridescence/iridescenceThicknessMaximum":             func(m *scene.Material) float32 { return m.IridescenceThickness[1] },
		"anisotropy/anisotropyStrength":                       func(m *scene.Material) float32 { return m.Anisotropy },
		"anisotropy/anisotropyRotation":                       func(m *scene.Material) float32 { return m.AnisotropyRotation },
		"diffuse_transmission/diffuseTransmissionFactor":      func(m *scene.Material) float32 { return m.DiffuseTransmission },
		"diffuse_transmission/diffuseTransmissionColorFactor": func(m *scene.Material) float32 { return m.DiffuseTransmissionColor[2] },

		"volume/thicknessTexture/extensions/KHR_texture_transform/rotation": func(m *scene.Material) float32 { return m.Textures[0].Rotation },
	} {
		doc, _ := quad()
		gltfedit.Texture(doc, "", fixture.PNG(1, color.NRGBA{}))
		if err := json.Unmarshal([]byte(`{"KHR_materials_volume": {"thicknessTexture": {"index": 0}}}`), &doc.Materials[0].Extensions); err != nil {
			t.Fatal(err)
		}
		whole := "/materials/0/extensions/KHR_materials_" + pointer
		if strings.Contains(pointer, "Color") {
			fixture.Pointer(doc, whole, mgl.Vec3{}, mgl.Vec3{0, 0, 0.5})
		} else {
			fixture.Pointer(doc, whole, float32(0), 0.5)
		}
		inst := fixture.Instance(t, doc)
		inst.Seek(0.5)
		inst.Update()
		if _, material := inst.Material(0); get(material) != 0.25 {
			t.Errorf("%s is %v half way", pointer, get(material))
		}
	}
}

func TestPointerToOneWeightLeavesTheOthers(t *testing.T) {
	doc, p := quad()
	target := gltf.Attributes{"POSITION": p.Attributes["POSITION"]}
	p.Targets, doc.Meshes[0].Weights = []gltf.Attributes{target, target}, []float32{0.25, 0.75}
	fixture.Pointer(doc, "/nodes/0/weights/1", float32(0), 1)
	inst := fixture.Instance(t, doc)
	inst.Seek(0.5)
	inst.Update()
	inst.Update()
	if got, want := inst.Morphs(0), []anim.Weight{{Target: 0, Value: 0.25}, {Target: 1, Value: 0.5}}; !slices.Equal(got, want) {
		t.Errorf("the weights are %v, want %v", got, want)
	}
}

func TestPrimitiveKeepsTheUVSetsOfItsVariants(t *testing.T) {
	doc, p := quad()
	p.Attributes["TEXCOORD_5"] = gltfedit.Accessor(doc, []mgl.Vec2{{5, 5}, 3: {}})
	other := gltf.Material{EmissiveTexture: gltfedit.Texture(doc, "", fixture.PNG(1, color.NRGBA{}))}
	other.EmissiveTexture.TexCoord = 5
	doc.Extensions.Variants = &gltf.Variants{Variants: []gltf.Variant{{Name: "b"}}}
	p.Extensions.Variants = &gltf.VariantMappings{Mappings: []gltf.VariantMapping{{Material: gltfedit.Append(&doc.Materials, other), Variants: []int{0}}}}
	model := fixture.Model(t, doc)
	if got := model.Primitives[0].TexCoords[model.Materials[1].Textures[0].TexCoord]; len(got) != 4 || got[0] != (mgl.Vec2{5, 5}) {
		t.Errorf("the variant reads %v", got)
	}
}

func TestTangentsAreDerivedAndSplitAtAMirroredSeam(t *testing.T) {
	doc, p := quad()
	// The second triangle has the first one's piece of the texture, mirrored in their diagonal.
	p.Attributes["TEXCOORD_0"] = gltfedit.Accessor(doc, []mgl.Vec2{{0, 1}, {1, 1}, {1, 0}, {1, 1}})
	p.Attributes["COLOR_0"] = gltfedit.Accessor(doc, []mgl.Vec3{{0}, {1}, {2}, {3}})
	p.Targets = []gltf.Attributes{{"COLOR_0": p.Attributes["COLOR_0"]}}
	doc.Materials[0].NormalTexture = gltfedit.Texture(doc, "", fixture.PNG(1, color.NRGBA{}))
	got := fixture.Model(t, doc).Primitives[0]
	for corner, v := range got.Indices {
		source := []uint32{0, 1, 2, 0, 2, 3}[corner]
		if want := [2]mgl.Vec4{{1, 0, 0, 1}, {0, 1, 0, -1}}[corner/3]; got.Mesh.Tangents[v] != want {
			t.Errorf("corner %d has the tangent %v, want %v", corner, got.Mesh.Tangents[v], want)
		}
		if got.Source[v] != source || got.Colors[v][0] != float32(source) || got.PaintTargets[0].Colors[v] != (mgl.Vec4{float32(source)}) {
			t.Errorf("corner %d has lost its vertex", corner)
		}
	}
}

func TestFileCameraKeepsItsWidthInANarrowPicture(t *testing.T) {
	for _, camera := range []gltf.Camera{
		{Type: "perspective", Perspective: &gltf.Perspective{YFov: math.Pi / 2, AspectRatio: 2, ZNear: 0.5}},
		{Type: "orthographic", Orthographic: &gltf.Orthographic{XMag: 2, YMag: 1, ZFar: 9}},
	} {
		doc, _ := quad()
		doc.Cameras = []gltf.Camera{camera}
		gltfedit.Root(doc, gltf.Node{Camera: new(0)})
		inst := fixture.Instance(t, doc)
		for aspect, want := range map[float32]mgl.Vec3{0.5: {1, -0.25}, 2: {1, -1}, 4: {0.5, -1}} {
			clip := inst.Camera(0).Clip(aspect, inst.Bounds()).Mul4x1(mgl.Vec4{2, 1, -1, 1})
			fixture.Near(t, "the "+camera.Type+" view's corner", mgl.Vec3{clip[0], clip[1]}.Mul(1/clip[3]), want, 1e-5)
		}
	}
}

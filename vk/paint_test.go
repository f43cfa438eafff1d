package vk

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
)

func constantUVs(doc *gltf.Document, u float32) int {
	return gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec2{{u, 0}}, 4))
}

// layered has every extension that can show at once, with textures from a function.
func layered(texture func(color.NRGBA) *gltf.TextureInfo) gltf.Material {
	tint, flat := color.NRGBA{200, 150, 220, 180}, color.NRGBA{140, 120, 250, 255}
	m := material(0.5, 0.8)
	m.PBRMetallicRoughness.BaseColorTexture, m.PBRMetallicRoughness.MetallicRoughnessTexture = texture(tint), texture(tint)
	m.NormalTexture, m.OcclusionTexture, m.EmissiveTexture, m.EmissiveFactor = texture(flat), texture(tint), texture(tint), grey(0.1)
	m.Extensions = gltf.MaterialExtensions{
		Specular:     &gltf.Specular{SpecularTexture: texture(tint), SpecularColorTexture: texture(tint)},
		Clearcoat:    &gltf.Clearcoat{ClearcoatFactor: 1, ClearcoatTexture: texture(tint), ClearcoatRoughnessFactor: 0.5, ClearcoatRoughnessTexture: texture(tint), ClearcoatNormalTexture: texture(flat)},
		Sheen:        &gltf.Sheen{SheenColorFactor: grey(0.5), SheenColorTexture: texture(tint), SheenRoughnessFactor: 1, SheenRoughnessTexture: texture(tint)},
		Transmission: &gltf.Transmission{TransmissionFactor: 0.5, TransmissionTexture: texture(tint)},
		Volume:       &gltf.Volume{ThicknessFactor: 1, ThicknessTexture: texture(tint)},
		Iridescence:  &gltf.Iridescence{IridescenceFactor: 1, IridescenceTexture: texture(tint), IridescenceThicknessTexture: texture(tint)},
	}
	return m
}

func TestEachTextureReadsItsOwnUVSet(t *testing.T) {
	// The twin's sixteen slots share four images and one set, which fits the least device.
	twin, shared := gltfedit.New(), map[color.NRGBA]*gltf.TextureInfo{}
	fixture.AddQuad(twin, layered(func(c color.NRGBA) *gltf.TextureInfo {
		if shared[c] == nil {
			shared[c] = gltfedit.Texture(twin, "", fixture.PNG(1, c))
		}
		return shared[c]
	}), gltf.Node{})

	// Here each slot has an image that is black but for the texel that its own set points to.
	doc, sets := gltfedit.New(), gltf.Attributes{}
	fixture.AddQuad(doc, layered(func(c color.NRGBA) *gltf.TextureInfo {
		texels := make([]color.NRGBA, mostUVSets)
		texels[len(sets)] = c
		info := gltfedit.Texture(doc, "", fixture.PNG(mostUVSets, texels...))
		info.TexCoord = 3 + 2*len(sets)
		sets[fmt.Sprint("TEXCOORD_", info.TexCoord)] = constantUVs(doc, (float32(len(sets))+0.5)/mostUVSets)
		return info
	}), gltf.Node{})
	p := &doc.Meshes[0].Primitives[0]
	for name, accessor := range sets {
		p.Attributes[name] = accessor
	}
	p.Attributes["TANGENT"] = gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec4{{1, 0, 0, 1}}, 4))
	p.Targets = []gltf.Attributes{{"POSITION": p.Attributes["POSITION"]}}

	lit := func(doc *gltf.Document) *Frame {
		frame := frameOf(t, doc)
		frame.Style.Shading = PBR
		return frame
	}
	r, frame := newRenderer(t, Options{}), lit(doc)
	if r.gpu.limits.StageTextures < viewTextures+mostUVSets+1 {
		t.Skip("the device has too few textures")
	}
	useProfile(t, profile{minimal: true})
	least := newRenderer(t, Options{})
	want := picture(t, least, lit(twin))
	if covered(picture(t, least, frame)) == 0 {
		t.Error("with too many textures for the device, nothing is drawn")
	}
	useProfile(t, profile{})
	for _, frame.Style.Skinning = range allPaths {
		if count := differences(want, picture(t, r, frame), 2); count > 0 {
			t.Errorf("on path %d, %d pixels differ from the twin's", frame.Style.Skinning, count)
		}
	}
}

func TestMorphsChangeColoursAndUVsOfEachInstance(t *testing.T) {
	doc := fixture.Quad(gltf.Material{})
	doc.Materials[0].PBRMetallicRoughness.BaseColorTexture = gltfedit.Texture(doc, "", fixture.PNG(2, color.NRGBA{255, 255, 255, 255}, color.NRGBA{255, 255, 0, 255}))
	p := &doc.Meshes[0].Primitives[0]
	p.Attributes["TEXCOORD_0"], p.Attributes["COLOR_0"] = constantUVs(doc, 0.25), gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec3{{1, 0, 1}}, 4))
	p.Targets = []gltf.Attributes{{"COLOR_0": gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec3{{-3, 1, 0}}, 4))}, {"TEXCOORD_0": constantUVs(doc, 0.5)}}
	r, frame := newRenderer(t, Options{}), unlitFrame(t, doc)
	frame.Camera.HalfHeight, frame.Instances = 3, nil
	model := fixture.Model(t, doc)
	for i, weights := range [][2]float32{{0, 0}, {0.5, 0}, {0, 1}} {
		inst := scene.NewInstance(model)
		inst.Transform[0][3] = float32(2*i - 2)
		inst.SetMorph(0, weights[0])
		inst.SetMorph(1, weights[1])
		inst.Update()
		frame.Instances = append(frame.Instances, inst)
	}
	for _, frame.Style.Skinning = range allPaths {
		img := picture(t, r, frame)
		for i, want := range []mgl.Vec3{{1, 0, 1}, {0, 0.5, 1}, {1, 0, 0}} {
			checkPixel(t, fmt.Sprintf("copy %d on path %d", i, frame.Style.Skinning), img, int(math.Round(side*(float64(i)+0.5)/3)), side/2, want)
		}
	}
}

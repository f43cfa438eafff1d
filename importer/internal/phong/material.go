// Package phong turns the materials of formats older than glTF into glTF's.
package phong

import (
	"fmt"
	"math"

	"vkview/gltf"
	"vkview/importer/internal/source"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Material is a Phong material, with the physically based additions of MTL.
// Its numbers must be finite.
type Material struct {
	Name                        string
	Diffuse, Specular, Emissive mgl.Vec3
	Ambient                     *mgl.Vec3 // nil means the diffuse colour
	Shininess, Opacity          float32
	Roughness, Metallic, IOR    *float32
	Sheen                       mgl.Vec3
	Clearcoat, CoatRoughness    float32

	DiffuseMap, AlphaMap, SpecularMap, EmissiveMap Map
	NormalMap, BumpMap, RoughnessMap, MetallicMap  Map
	OcclusionMap                                   Map

	Glossy       bool // RoughnessMap holds glossiness
	Transparency bool // white in AlphaMap is clear
	// MayMask lets an AlphaMap that is nearly all clear or solid be a mask, which needs no sorting.
	MayMask bool
}

// Map is a use of an image file. With no File it is absent.
type Map struct {
	File      string
	Data      []byte // an embedded image, of which File is then the unique name
	TexCoord  int
	Clamp     bool
	Wrap      [2]int   // glTF's modes for S and T, where they are not what Clamp says
	Strength  *float32 // of a bump or normal map
	Transform *gltf.TextureTransform
}

// Plain returns the light grey material of a surface that names none.
func Plain(name string) Material {
	return Material{Name: name, Diffuse: mgl.Vec3{0.8, 0.8, 0.8}, Opacity: 1}
}

// Library adds materials to a document, and each of their images once.
type Library struct {
	src        *source.Source
	images     map[recipe]*int // nil for one that failed
	coverages  map[recipe]coverage
	cutOuts    map[int]bool // by image
	embedded   map[string][]byte
	textures   map[textureKey]int
	pixelBytes int // decoded so far
}

// NewLibrary returns a library for the document of src.
func NewLibrary(src *source.Source) *Library {
	return &Library{
		src: src, images: map[recipe]*int{}, textures: map[textureKey]int{},
		coverages: map[recipe]coverage{}, cutOuts: map[int]bool{}, embedded: map[string][]byte{},
	}
}

// Add adds a material and returns its index. A texture that cannot be had is a warning.
func (l *Library) Add(m Material) int {
	for _, use := range [...]Map{
		m.DiffuseMap, m.AlphaMap, m.SpecularMap, m.EmissiveMap, m.NormalMap, m.BumpMap, m.RoughnessMap, m.MetallicMap, m.OcclusionMap,
	} {
		if use.Data != nil {
			l.embedded[use.File] = use.Data
		}
	}
	// These formats cannot say which faces are meant to be seen from behind.
	out := gltf.Material{Name: m.Name, DoubleSided: true}
	l.setBaseColor(&out, m)
	l.setReflection(&out, m)

	out.EmissiveTexture = l.texture(m.EmissiveMap, recipe{first: m.EmissiveMap.File})
	emissive := tint(m.Emissive, out.EmissiveTexture)
	if strength := largest(emissive); strength > 1 {
		emissive = emissive.Mul(1 / strength)
		out.Extensions.EmissiveStrength = &gltf.EmissiveStrength{EmissiveStrength: &strength}
	}
	out.EmissiveFactor = clampColor(emissive)

	relief, how := m.NormalMap, asStored
	if relief.File == "" {
		relief, how = m.BumpMap, asNormals
	}
	if out.NormalTexture = l.texture(relief, recipe{how: how, first: relief.File}); out.NormalTexture != nil {
		out.NormalTexture.Scale = relief.Strength
	}
	out.OcclusionTexture = l.texture(m.OcclusionMap, recipe{first: m.OcclusionMap.File})
	if m.Ambient != nil {
		ambient := clampColor(*m.Ambient)
		out.Extras = fmt.Appendf(nil, `{"vkviewAmbient":[%g,%g,%g]}`, ambient[0], ambient[1], ambient[2])
	}
	return gltfedit.Append(&l.src.Doc.Materials, out)
}

func (l *Library) setBaseColor(out *gltf.Material, m Material) {
	pbr := &out.PBRMetallicRoughness
	diffuse := m.Diffuse
	merged := recipe{withAlpha, m.DiffuseMap.File, m.AlphaMap.File, m.Transparency}
	if m.AlphaMap.File != "" {
		pbr.BaseColorTexture = l.texture(firstOf(m.DiffuseMap, m.AlphaMap), merged)
	}
	switch coverage := l.coverages[merged]; {
	case m.Opacity < 1, coverage == graded, coverage == cutOut && !m.MayMask:
		out.AlphaMode = "BLEND"
	case coverage == cutOut:
		out.AlphaMode = "MASK"
	}
	if pbr.BaseColorTexture == nil {
		pbr.BaseColorTexture = l.texture(m.DiffuseMap, recipe{first: m.DiffuseMap.File})
	}
	if m.DiffuseMap.File != "" {
		diffuse = tint(diffuse, pbr.BaseColorTexture)
	}
	pbr.BaseColorFactor = new(clampColor(diffuse).Vec4(clamp(m.Opacity)))
}

func (l *Library) setReflection(out *gltf.Material, m Material) {
	pbr := &out.PBRMetallicRoughness
	pbr.MetallicRoughnessTexture = l.texture(firstOf(m.RoughnessMap, m.MetallicMap), recipe{packed, m.RoughnessMap.File, m.MetallicMap.File, m.Glossy && m.RoughnessMap.File != ""})
	factor := func(given *float32, image Map, otherwise float32) *float32 {
		switch {
		case image.File != "" && pbr.MetallicRoughnessTexture != nil:
			return new(float32(1))
		case given != nil:
			return new(clamp(*given))
		}
		return &otherwise
	}
	pbr.RoughnessFactor = factor(m.Roughness, m.RoughnessMap, Roughness(m.Shininess))
	pbr.MetallicFactor = factor(m.Metallic, m.MetallicMap, 0)

	physical := m.Roughness != nil || m.Metallic != nil || pbr.MetallicRoughnessTexture != nil
	if !physical {
		texture := l.texture(m.SpecularMap, recipe{first: m.SpecularMap.File})
		out.Extensions.Specular = Specular(tint(m.Specular, texture), texture)
	} else if m.IOR != nil && *m.IOR > 1 {
		out.Extensions.IOR = &gltf.IOR{IOR: m.IOR}
	}
	if largest(m.Sheen) > 0 {
		out.Extensions.Sheen = &gltf.Sheen{SheenColorFactor: clampColor(m.Sheen), SheenRoughnessFactor: 0.5}
	}
	if m.Clearcoat > 0 {
		out.Extensions.Clearcoat = &gltf.Clearcoat{ClearcoatFactor: clamp(m.Clearcoat), ClearcoatRoughnessFactor: clamp(m.CoatRoughness)}
	}
}

// Roughness inverts the Phong shader's exponent = 2/roughness⁴ − 2.
func Roughness(shininess float32) float32 {
	return float32(math.Pow(2/(float64(max(shininess, 0))+2), 0.25))
}

// Specular splits a specular colour into glTF's strength and hue. The texture may be nil.
func Specular(color mgl.Vec3, texture *gltf.TextureInfo) *gltf.Specular {
	color = clampColor(color)
	strength := largest(color)
	specular := &gltf.Specular{SpecularFactor: &strength, SpecularColorTexture: texture}
	if strength > 0 {
		specular.SpecularColorFactor = &mgl.Vec3{color[0] / strength, color[1] / strength, color[2] / strength}
	}
	return specular
}

// tint returns the factor for a texture. Where the texture replaces the colour, exporters leave that black.
func tint(color mgl.Vec3, texture *gltf.TextureInfo) mgl.Vec3 {
	if texture != nil && color == (mgl.Vec3{}) {
		return mgl.Vec3{1, 1, 1}
	}
	return color
}

func firstOf(a, b Map) Map {
	if a.File != "" {
		return a
	}
	return b
}

func largest(c mgl.Vec3) float32     { return max(c[0], c[1], c[2]) }
func clamp(x float32) float32        { return min(max(x, 0), 1) }
func clampColor(c mgl.Vec3) mgl.Vec3 { return mgl.Vec3{clamp(c[0]), clamp(c[1]), clamp(c[2])} }

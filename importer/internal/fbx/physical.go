package fbx

import (
	"vkview/importer/internal/affine"
	"vkview/importer/internal/phong"
	"vkview/mgl"
)

// shadingModel names the properties of one tool's physically based material, after its prefix.
// A texture is connected to one of the maps, or else to the property itself.
type shadingModel struct {
	prefix, signature string // a material is of this model if it has that property

	color, colorWeight, metallic, roughness, emissive, emissiveWeight  string
	opacity, transmission, ior, coat, coatRoughness, sheen, sheenColor string
	glossy                                                             string // is 1 if the roughness is really glossiness

	colorMap, metallicMap, roughnessMap, emissiveMap string
	normalMap, bumpMap, alphaMap, occlusionMap       string
}

var shadingModels = []shadingModel{
	{ // Maya's Stingray PBS
		prefix: "Maya|", signature: "use_color_map",
		color: "base_color", metallic: "metallic", roughness: "roughness", emissive: "emissive", emissiveWeight: "emissive_intensity", opacity: "opacity",
		colorMap: "TEX_color_map", metallicMap: "TEX_metallic_map", roughnessMap: "TEX_roughness_map", emissiveMap: "TEX_emissive_map",
		normalMap: "TEX_normal_map", occlusionMap: "TEX_ao_map",
	},
	{ // Maya's and Arnold's Standard Surface
		prefix: "Maya|", signature: "specularIOR",
		color: "baseColor", colorWeight: "base", metallic: "metalness", roughness: "specularRoughness", emissive: "emissionColor", emissiveWeight: "emission",
		opacity: "opacity", transmission: "transmission", ior: "specularIOR", coat: "coat", coatRoughness: "coatRoughness", sheen: "sheen", sheenColor: "sheenColor",
		bumpMap: "normalCamera",
	},
	{ // 3ds Max's Physical Material
		prefix: "3dsMax|Parameters|", signature: "roughness_inv",
		color: "base_color", colorWeight: "base_weight", metallic: "metalness", roughness: "roughness", glossy: "roughness_inv",
		emissive: "emit_color", emissiveWeight: "emission", transmission: "transparency", ior: "trans_ior", coat: "coating", coatRoughness: "coat_roughness",
		sheen: "sheen", sheenColor: "sheen_color",
		colorMap: "base_color_map", metallicMap: "metalness_map", roughnessMap: "roughness_map", emissiveMap: "emit_color_map",
		bumpMap: "bump_map", alphaMap: "cutout_map",
	},
	{ // 3ds Max's OpenPBR
		prefix: "3dsMax|Parameters|", signature: "base_metalness",
		color: "base_color", colorWeight: "base_weight", metallic: "base_metalness", roughness: "specular_roughness",
		emissive: "emission_color", emissiveWeight: "emission_weight", transmission: "transmission_weight", ior: "specular_ior",
		coat: "coat_weight", coatRoughness: "coat_roughness", sheen: "fuzz_weight", sheenColor: "fuzz_color",
		colorMap: "base_color_map", metallicMap: "base_metalness_map", roughnessMap: "specular_roughness_map", emissiveMap: "emission_color_map",
		bumpMap: "bump_map", alphaMap: "geometry_opacity_map",
	},
	{ // 3ds Max's glTF Material
		prefix: "3dsMax|main|", signature: "alphaMode",
		color: "baseColor", metallic: "metalness", roughness: "roughness", emissive: "emissionColor",
		colorMap: "baseColorMap", metallicMap: "metalnessMap", roughnessMap: "roughnessMap", emissiveMap: "emissionMap",
		normalMap: "normalMap", alphaMap: "AlphaMap", occlusionMap: "ambientOcclusionMap",
	},
	{ // 3ds Max's PBR Material (Metal/Rough)
		prefix: "3dsMax|main|", signature: "metalness",
		color: "baseColor", metallic: "metalness", roughness: "roughness", glossy: "useGlossiness", emissive: "emit_color",
		colorMap: "base_color_map", metallicMap: "metalness_map", roughnessMap: "roughness_map", emissiveMap: "emit_color_map",
		normalMap: "norm_map", alphaMap: "opacity_map", occlusionMap: "ao_map",
	},
	{ // 3ds Max's PBR Material (Spec/Gloss)
		prefix: "3dsMax|main|", signature: "glossiness",
		color: "baseColor", roughness: "glossiness", glossy: "useGlossiness", emissive: "emit_color",
		colorMap: "base_color_map", roughnessMap: "glossiness_map", emissiveMap: "emit_color_map",
		normalMap: "norm_map", alphaMap: "opacity_map", occlusionMap: "ao_map",
	},
}

// shadingModel returns the zero model for Lambert, Phong and what is unknown.
func (s *surface) shadingModel() *shadingModel {
	for i := range shadingModels {
		if model := &shadingModels[i]; s.own(model.prefix+model.signature) != nil {
			return model
		}
	}
	return &shadingModel{}
}

func (s *surface) readPhysical(m *phong.Material, model *shadingModel) {
	p := model.prefix
	number := func(name string, fallback float64) float32 { return float32(s.number(p+name, fallback)) }
	// Exporters also connect the usual textures to Phong's properties, for readers that know no better.
	m.DiffuseMap, m.EmissiveMap = s.use(p+model.colorMap, p+model.color, "DiffuseColor"), s.use(p+model.emissiveMap, p+model.emissive)
	m.MetallicMap, m.RoughnessMap = s.use(p+model.metallicMap, p+model.metallic), s.use(p+model.roughnessMap, p+model.roughness)
	m.NormalMap, m.BumpMap = s.use(p+model.normalMap, "NormalMap"), s.use(p+model.bumpMap)
	m.AlphaMap, m.OcclusionMap = s.use(p+model.alphaMap, p+model.opacity), s.use(p+model.occlusionMap)
	if number("use_opacity_map", 0) != 0 {
		m.AlphaMap = m.DiffuseMap
	}

	m.Diffuse = s.color(p+model.color, p+model.colorWeight, affine.Vec{0.5, 0.5, 0.5}, m.DiffuseMap)
	if m.Emissive = s.color(p+model.emissive, p+model.emissiveWeight, affine.Vec{}, m.EmissiveMap); m.Emissive == (mgl.Vec3{}) {
		m.EmissiveMap = phong.Map{}
	}
	m.Metallic, m.Roughness, m.IOR = new(number(model.metallic, 0)), new(number(model.roughness, 0.5)), new(number(model.ior, 1))
	if m.Glossy = number(model.glossy, 0) == 1; m.Glossy {
		*m.Roughness = 1 - *m.Roughness
	}
	if m.AlphaMap.File == "" {
		const clearest = 0.75 // glass still reflects
		m.Opacity = number(model.opacity, 1) * (1 - clearest*min(max(number(model.transmission, 0), 0), 1))
	}
	m.Clearcoat, m.CoatRoughness = number(model.coat, 0), number(model.coatRoughness, 0)
	if number(model.sheen, 0) > 0 {
		m.Sheen = s.color(p+model.sheenColor, p+model.sheen, affine.One, phong.Map{})
	}
}

package gltf

import "vkview/mgl"

// The names of the supported extensions of a material.
const (
	extTransform          = "KHR_texture_transform"
	extUnlit              = "KHR_materials_unlit"
	extEmissiveStrength   = "KHR_materials_emissive_strength"
	extIOR                = "KHR_materials_ior"
	extSpecular           = "KHR_materials_specular"
	extClearcoat          = "KHR_materials_clearcoat"
	extSheen              = "KHR_materials_sheen"
	extSpecularGlossiness = "KHR_materials_pbrSpecularGlossiness"
)

var materialExtensions = []string{extTransform, extUnlit, extEmissiveStrength, extIOR, extSpecular, extClearcoat, extSheen, extSpecularGlossiness}

// TextureExtensions holds the extensions of a texture.
type TextureExtensions struct {
	WebP   *TextureSource `json:"EXT_texture_webp,omitempty"`
	BasisU *TextureSource `json:"KHR_texture_basisu,omitempty"`
}

// TextureSource names an image in a format that core glTF lacks.
type TextureSource struct {
	Source *int `json:"source,omitempty"`
}

// TextureInfoExtensions holds the extensions of a texture's use.
type TextureInfoExtensions struct {
	Transform *TextureTransform `json:"KHR_texture_transform,omitempty"`
}

// TextureTransform scales, rotates and offsets texture coordinates.
type TextureTransform struct {
	Offset   mgl.Vec2  `json:"offset,omitzero"`
	Rotation float32   `json:"rotation,omitempty"`
	Scale    *mgl.Vec2 `json:"scale,omitempty"`
	TexCoord *int      `json:"texCoord,omitempty"`
}

// MaterialExtensions holds the extensions of a material.
type MaterialExtensions struct {
	Unlit              *struct{}           `json:"KHR_materials_unlit,omitempty"`
	EmissiveStrength   *EmissiveStrength   `json:"KHR_materials_emissive_strength,omitempty"`
	IOR                *IOR                `json:"KHR_materials_ior,omitempty"`
	Specular           *Specular           `json:"KHR_materials_specular,omitempty"`
	Clearcoat          *Clearcoat          `json:"KHR_materials_clearcoat,omitempty"`
	Sheen              *Sheen              `json:"KHR_materials_sheen,omitempty"`
	SpecularGlossiness *SpecularGlossiness `json:"KHR_materials_pbrSpecularGlossiness,omitempty"`
}

// EmissiveStrength multiplies the emissive colour.
type EmissiveStrength struct {
	EmissiveStrength *float32 `json:"emissiveStrength,omitempty"`
}

// IOR is the index of refraction.
type IOR struct {
	IOR *float32 `json:"ior,omitempty"`
}

// Specular sets the strength and colour of a non-metal's reflection.
type Specular struct {
	SpecularFactor       *float32     `json:"specularFactor,omitempty"`
	SpecularTexture      *TextureInfo `json:"specularTexture,omitempty"`
	SpecularColorFactor  *mgl.Vec3    `json:"specularColorFactor,omitempty"`
	SpecularColorTexture *TextureInfo `json:"specularColorTexture,omitempty"`
}

// Clearcoat is a layer of varnish.
type Clearcoat struct {
	ClearcoatFactor           float32      `json:"clearcoatFactor,omitempty"`
	ClearcoatTexture          *TextureInfo `json:"clearcoatTexture,omitempty"`
	ClearcoatRoughnessFactor  float32      `json:"clearcoatRoughnessFactor,omitempty"`
	ClearcoatRoughnessTexture *TextureInfo `json:"clearcoatRoughnessTexture,omitempty"`
	ClearcoatNormalTexture    *TextureInfo `json:"clearcoatNormalTexture,omitempty"`
}

// Sheen is the back-scattering of cloth.
type Sheen struct {
	SheenColorFactor      mgl.Vec3     `json:"sheenColorFactor,omitzero"`
	SheenColorTexture     *TextureInfo `json:"sheenColorTexture,omitempty"`
	SheenRoughnessFactor  float32      `json:"sheenRoughnessFactor,omitempty"`
	SheenRoughnessTexture *TextureInfo `json:"sheenRoughnessTexture,omitempty"`
}

// SpecularGlossiness replaces the metallic-roughness parameters.
type SpecularGlossiness struct {
	DiffuseFactor             *mgl.Vec4    `json:"diffuseFactor,omitempty"`
	DiffuseTexture            *TextureInfo `json:"diffuseTexture,omitempty"`
	SpecularFactor            *mgl.Vec3    `json:"specularFactor,omitempty"`
	GlossinessFactor          *float32     `json:"glossinessFactor,omitempty"`
	SpecularGlossinessTexture *TextureInfo `json:"specularGlossinessTexture,omitempty"`
}

package gltf

import "vkview/mgl"

const extTransform = "KHR_texture_transform"

// materialExtensions names the supported extensions of a material and of its textures.
var materialExtensions = append(jsonNames[MaterialExtensions](), extTransform)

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

// MaterialExtensions holds the extensions of a material. A field here is enough for an
// extension to be read, checked and written, with its textures.
type MaterialExtensions struct {
	Unlit               *struct{}            `json:"KHR_materials_unlit,omitempty"`
	EmissiveStrength    *EmissiveStrength    `json:"KHR_materials_emissive_strength,omitempty"`
	IOR                 *IOR                 `json:"KHR_materials_ior,omitempty"`
	Specular            *Specular            `json:"KHR_materials_specular,omitempty"`
	Clearcoat           *Clearcoat           `json:"KHR_materials_clearcoat,omitempty"`
	Sheen               *Sheen               `json:"KHR_materials_sheen,omitempty"`
	SpecularGlossiness  *SpecularGlossiness  `json:"KHR_materials_pbrSpecularGlossiness,omitempty"`
	Transmission        *Transmission        `json:"KHR_materials_transmission,omitempty"`
	Volume              *Volume              `json:"KHR_materials_volume,omitempty"`
	Dispersion          *Dispersion          `json:"KHR_materials_dispersion,omitempty"`
	Iridescence         *Iridescence         `json:"KHR_materials_iridescence,omitempty"`
	Anisotropy          *Anisotropy          `json:"KHR_materials_anisotropy,omitempty"`
	DiffuseTransmission *DiffuseTransmission `json:"KHR_materials_diffuse_transmission,omitempty"`
	MToon               *MToon               `json:"VRMC_materials_mtoon,omitempty"`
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

// Transmission lets light through a surface, as glass does.
type Transmission struct {
	TransmissionFactor  float32      `json:"transmissionFactor,omitempty"`
	TransmissionTexture *TextureInfo `json:"transmissionTexture,omitempty"`
}

// Volume gives a surface an inside, which bends and absorbs light.
type Volume struct {
	ThicknessFactor     float32      `json:"thicknessFactor,omitempty"`
	ThicknessTexture    *TextureInfo `json:"thicknessTexture,omitempty"`
	AttenuationDistance *float32     `json:"attenuationDistance,omitempty"`
	AttenuationColor    *mgl.Vec3    `json:"attenuationColor,omitempty"`
}

// Dispersion bends each colour differently. It is 20 over the Abbe number.
type Dispersion struct {
	Dispersion float32 `json:"dispersion,omitempty"`
}

// Iridescence is a thin film, as on a soap bubble. Its thickness is in nanometres.
type Iridescence struct {
	IridescenceFactor           float32      `json:"iridescenceFactor,omitempty"`
	IridescenceTexture          *TextureInfo `json:"iridescenceTexture,omitempty"`
	IridescenceIOR              *float32     `json:"iridescenceIor,omitempty"`
	IridescenceThicknessMinimum *float32     `json:"iridescenceThicknessMinimum,omitempty"`
	IridescenceThicknessMaximum *float32     `json:"iridescenceThicknessMaximum,omitempty"`
	IridescenceThicknessTexture *TextureInfo `json:"iridescenceThicknessTexture,omitempty"`
}

// Anisotropy stretches highlights, as on brushed metal.
type Anisotropy struct {
	AnisotropyStrength float32      `json:"anisotropyStrength,omitempty"`
	AnisotropyRotation float32      `json:"anisotropyRotation,omitempty"`
	AnisotropyTexture  *TextureInfo `json:"anisotropyTexture,omitempty"`
}

// DiffuseTransmission scatters light through a thin surface, such as a leaf.
type DiffuseTransmission struct {
	DiffuseTransmissionFactor       float32      `json:"diffuseTransmissionFactor,omitempty"`
	DiffuseTransmissionTexture      *TextureInfo `json:"diffuseTransmissionTexture,omitempty"`
	DiffuseTransmissionColorFactor  *mgl.Vec3    `json:"diffuseTransmissionColorFactor,omitempty"`
	DiffuseTransmissionColorTexture *TextureInfo `json:"diffuseTransmissionColorTexture,omitempty"`
}

// MToon is VRM's cartoon material. Its lit colour is the base colour.
type MToon struct {
	SpecVersion             string `json:"specVersion"` // written as "1.0" if empty
	TransparentWithZWrite   bool   `json:"transparentWithZWrite,omitempty"`
	RenderQueueOffsetNumber int    `json:"renderQueueOffsetNumber,omitempty"`

	ShadeColorFactor     *mgl.Vec3    `json:"shadeColorFactor,omitempty"`
	ShadeMultiplyTexture *TextureInfo `json:"shadeMultiplyTexture,omitempty"`
	ShadingShiftFactor   float32      `json:"shadingShiftFactor,omitempty"`
	ShadingShiftTexture  *TextureInfo `json:"shadingShiftTexture,omitempty"`
	ShadingToonyFactor   *float32     `json:"shadingToonyFactor,omitempty"`
	GIEqualizationFactor *float32     `json:"giEqualizationFactor,omitempty"`

	MatcapFactor                    *mgl.Vec3    `json:"matcapFactor,omitempty"`
	MatcapTexture                   *TextureInfo `json:"matcapTexture,omitempty"`
	ParametricRimColorFactor        mgl.Vec3     `json:"parametricRimColorFactor,omitzero"`
	ParametricRimFresnelPowerFactor *float32     `json:"parametricRimFresnelPowerFactor,omitempty"`
	ParametricRimLiftFactor         float32      `json:"parametricRimLiftFactor,omitempty"`
	RimMultiplyTexture              *TextureInfo `json:"rimMultiplyTexture,omitempty"`
	RimLightingMixFactor            *float32     `json:"rimLightingMixFactor,omitempty"`

	OutlineWidthMode            string       `json:"outlineWidthMode,omitempty"`
	OutlineWidthFactor          float32      `json:"outlineWidthFactor,omitempty"`
	OutlineWidthMultiplyTexture *TextureInfo `json:"outlineWidthMultiplyTexture,omitempty"`
	OutlineColorFactor          mgl.Vec3     `json:"outlineColorFactor,omitzero"`
	OutlineLightingMixFactor    *float32     `json:"outlineLightingMixFactor,omitempty"`

	UVAnimationMaskTexture         *TextureInfo `json:"uvAnimationMaskTexture,omitempty"`
	UVAnimationScrollXSpeedFactor  float32      `json:"uvAnimationScrollXSpeedFactor,omitempty"`
	UVAnimationScrollYSpeedFactor  float32      `json:"uvAnimationScrollYSpeedFactor,omitempty"`
	UVAnimationRotationSpeedFactor float32      `json:"uvAnimationRotationSpeedFactor,omitempty"`
}

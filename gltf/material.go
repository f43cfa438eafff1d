package gltf

import (
	"encoding/json"

	"vkview/mgl"
)

// Material describes a surface. Its colours are linear.
type Material struct {
	Name                 string             `json:"name,omitempty"`
	PBRMetallicRoughness MetallicRoughness  `json:"pbrMetallicRoughness,omitzero"`
	NormalTexture        *TextureInfo       `json:"normalTexture,omitempty"`
	OcclusionTexture     *TextureInfo       `json:"occlusionTexture,omitempty"`
	EmissiveTexture      *TextureInfo       `json:"emissiveTexture,omitempty"`
	EmissiveFactor       mgl.Vec3           `json:"emissiveFactor,omitzero"`
	AlphaMode            string             `json:"alphaMode,omitempty"` // OPAQUE if empty, MASK or BLEND
	AlphaCutoff          *float32           `json:"alphaCutoff,omitempty"`
	DoubleSided          bool               `json:"doubleSided,omitempty"`
	Extensions           MaterialExtensions `json:"extensions,omitzero"`
	// Extras may hold {"vkviewAmbient": [r, g, b]}: the share of ambient light that a
	// material from a Phong-era format reflects, in place of its base colour factor.
	Extras json.RawMessage `json:"extras,omitempty"`
}

// MetallicRoughness holds the core material parameters.
type MetallicRoughness struct {
	BaseColorFactor          *mgl.Vec4    `json:"baseColorFactor,omitempty"`
	BaseColorTexture         *TextureInfo `json:"baseColorTexture,omitempty"`
	MetallicFactor           *float32     `json:"metallicFactor,omitempty"`
	RoughnessFactor          *float32     `json:"roughnessFactor,omitempty"`
	MetallicRoughnessTexture *TextureInfo `json:"metallicRoughnessTexture,omitempty"`
}

// TextureInfo is one use of a texture by a material.
type TextureInfo struct {
	Index      int                   `json:"index"`
	TexCoord   int                   `json:"texCoord,omitempty"`
	Scale      *float32              `json:"scale,omitempty"`    // normal maps and MToon's shading shift only
	Strength   *float32              `json:"strength,omitempty"` // occlusion maps only
	Extensions TextureInfoExtensions `json:"extensions,omitzero"`
}

// Texture pairs an image with a sampler. After reading, Source is the best image that
// can be decoded, whether the file named it there or in an extension, or nil if none can.
type Texture struct {
	Name       string            `json:"name,omitempty"`
	Source     *int              `json:"source,omitempty"`
	Sampler    *int              `json:"sampler,omitempty"`
	Extensions TextureExtensions `json:"extensions,omitzero"`
}

// Sampler holds OpenGL's filter and wrap constants. Zero means the default.
type Sampler struct {
	MagFilter int `json:"magFilter,omitempty"`
	MinFilter int `json:"minFilter,omitempty"`
	WrapS     int `json:"wrapS,omitempty"`
	WrapT     int `json:"wrapT,omitempty"`
}

// Image is an encoded picture.
type Image struct {
	Name       string `json:"name,omitempty"`
	URI        string `json:"uri,omitempty"`
	MimeType   string `json:"mimeType,omitempty"`
	BufferView *int   `json:"bufferView,omitempty"`
	// Data holds the encoded bytes, wherever they came from. It is nil if they were not found.
	Data []byte `json:"-"`
}

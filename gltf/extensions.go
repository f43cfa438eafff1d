package gltf

import (
	"encoding/json"
	"slices"

	"vkview/mgl"
)

// The names of the supported extensions.
const (
	extQuantization = "KHR_mesh_quantization"
	extMeshopt      = "EXT_meshopt_compression"
	extMeshoptKHR   = "KHR_meshopt_compression"
	extDraco        = "KHR_draco_mesh_compression"
	extWebP         = "EXT_texture_webp"
	extBasisU       = "KHR_texture_basisu"
	extInstancing   = "EXT_mesh_gpu_instancing"
	extVariants     = "KHR_materials_variants"
	extVisibility   = "KHR_node_visibility"
	extPointer      = "KHR_animation_pointer"
	extLights       = "KHR_lights_punctual"
	extVRM          = "VRMC_vrm"
	extVRM0         = "VRM"
	extVRMAnimation = "VRMC_vrm_animation"
	extSpringBones  = "VRMC_springBone"
	extConstraint   = "VRMC_node_constraint"
)

func supported(extension string) bool {
	switch extension {
	case extQuantization, extMeshopt, extMeshoptKHR, extDraco, extWebP, extBasisU, extInstancing, extVariants,
		extVisibility, extPointer, extLights, extVRM, extVRM0, extVRMAnimation, extSpringBones, extConstraint:
		return true
	}
	return slices.Contains(materialExtensions, extension)
}

// DocumentExtensions holds the extensions of the root object.
type DocumentExtensions struct {
	Lights   *Lights   `json:"KHR_lights_punctual,omitempty"`
	Variants *Variants `json:"KHR_materials_variants,omitempty"`

	VRM          *VRM             `json:"VRMC_vrm,omitempty"`
	VRMAnimation *VRMAnimation    `json:"VRMC_vrm_animation,omitempty"`
	SpringBones  *SpringBones     `json:"VRMC_springBone,omitempty"`
	VRM0         *json.RawMessage `json:"VRM,omitempty"` // reading a file turns it into VRM, and removes it
}

// Lights lists the lights that nodes can place.
type Lights struct {
	Lights []Light `json:"lights"`
}

// Light is a directional, point or spot light that shines along -Z.
type Light struct {
	Name      string    `json:"name,omitempty"`
	Type      string    `json:"type"`
	Color     *mgl.Vec3 `json:"color,omitempty"`
	Intensity *float32  `json:"intensity,omitempty"`
	Range     float32   `json:"range,omitempty"`
	Spot      *Spot     `json:"spot,omitempty"`
}

// Spot holds the half-angles of a spot light's cone.
type Spot struct {
	InnerConeAngle float32  `json:"innerConeAngle,omitempty"`
	OuterConeAngle *float32 `json:"outerConeAngle,omitempty"`
}

// Variants lists the model's alternative sets of materials.
type Variants struct {
	Variants []Variant `json:"variants"`
}

// Variant names one set of materials.
type Variant struct {
	Name string `json:"name"`
}

// NodeExtensions holds the extensions of a node.
type NodeExtensions struct {
	Light      *NodeLight      `json:"KHR_lights_punctual,omitempty"`
	Instancing *Instancing     `json:"EXT_mesh_gpu_instancing,omitempty"`
	Visibility *Visibility     `json:"KHR_node_visibility,omitempty"`
	Constraint *NodeConstraint `json:"VRMC_node_constraint,omitempty"`
}

// NodeLight places a light.
type NodeLight struct {
	Light int `json:"light"`
}

// Instancing repeats a node's mesh at each TRANSLATION, ROTATION and SCALE.
type Instancing struct {
	Attributes Attributes `json:"attributes"`
}

// Visibility can hide a node and all below it.
type Visibility struct {
	Visible *bool `json:"visible,omitempty"`
}

// PrimitiveExtensions holds the extensions of a primitive.
type PrimitiveExtensions struct {
	Draco    *Draco           `json:"KHR_draco_mesh_compression,omitempty"`
	Variants *VariantMappings `json:"KHR_materials_variants,omitempty"`
}

// Draco locates a compressed primitive. Reading a file expands and removes it.
type Draco struct {
	BufferView int            `json:"bufferView"`
	Attributes map[string]int `json:"attributes"`
}

// VariantMappings gives a primitive its material in each variant.
type VariantMappings struct {
	Mappings []VariantMapping `json:"mappings"`
}

// VariantMapping is the material that some variants use.
type VariantMapping struct {
	Material int   `json:"material"`
	Variants []int `json:"variants"`
}

// TargetExtensions holds the extensions of an animation channel's target.
type TargetExtensions struct {
	Pointer *Pointer `json:"KHR_animation_pointer,omitempty"`
}

// Pointer names an animated property by its JSON pointer.
type Pointer struct {
	Pointer string `json:"pointer"`
}

// BufferExtensions holds the extensions of a buffer.
type BufferExtensions struct {
	MeshoptEXT *MeshoptBuffer `json:"EXT_meshopt_compression,omitempty"`
	MeshoptKHR *MeshoptBuffer `json:"KHR_meshopt_compression,omitempty"`
}

// MeshoptBuffer marks a buffer that only stands in for compressed data.
type MeshoptBuffer struct {
	Fallback bool `json:"fallback,omitempty"`
}

// BufferViewExtensions holds the extensions of a buffer view.
type BufferViewExtensions struct {
	MeshoptEXT *Meshopt `json:"EXT_meshopt_compression,omitempty"`
	MeshoptKHR *Meshopt `json:"KHR_meshopt_compression,omitempty"`
}

// Meshopt locates a compressed buffer view. Reading a file expands and removes it.
type Meshopt struct {
	Buffer     int    `json:"buffer"`
	ByteOffset int    `json:"byteOffset,omitempty"`
	ByteLength int    `json:"byteLength"`
	ByteStride int    `json:"byteStride"`
	Count      int    `json:"count"`
	Mode       string `json:"mode"`
	Filter     string `json:"filter,omitempty"`
}

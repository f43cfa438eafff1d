package scene

import "slices"

// Slot says what a material uses a texture for.
type Slot int

// The texture slots.
const (
	BaseColorSlot Slot = iota
	MetallicRoughnessSlot
	NormalSlot
	OcclusionSlot
	EmissiveSlot
	SpecularSlot
	SpecularColorSlot
	ClearcoatSlot
	ClearcoatRoughnessSlot
	ClearcoatNormalSlot
	SheenColorSlot
	SheenRoughnessSlot
	TransmissionSlot
	ThicknessSlot
	IridescenceSlot
	IridescenceThicknessSlot
	AnisotropySlot
	DiffuseTransmissionSlot
	DiffuseTransmissionColorSlot
	ShadeSlot
	ShadingShiftSlot
	MatcapSlot
	RimSlot
	// SlotCount is the number of slots, which grows as extensions are added.
	SlotCount int = iota
)

// The starts of JSON pointers into a material's extensions.
const (
	khr   = "extensions/KHR_materials_"
	mtoon = "extensions/VRMC_materials_mtoon/"
)

// slotSource is a place in a glTF material from which a slot is filled.
type slotSource struct {
	slot    Slot
	pointer string
	color   bool // its pixels are sRGB colours, and not data
}

// slotSources is the one list of a material's textures.
var slotSources = []slotSource{
	{BaseColorSlot, "pbrMetallicRoughness/baseColorTexture", true},
	{MetallicRoughnessSlot, "pbrMetallicRoughness/metallicRoughnessTexture", false},
	{NormalSlot, "normalTexture", false},
	{OcclusionSlot, "occlusionTexture", false},
	{EmissiveSlot, "emissiveTexture", true},
	{SpecularSlot, khr + "specular/specularTexture", false},
	{SpecularColorSlot, khr + "specular/specularColorTexture", true},
	{ClearcoatSlot, khr + "clearcoat/clearcoatTexture", false},
	{ClearcoatRoughnessSlot, khr + "clearcoat/clearcoatRoughnessTexture", false},
	{ClearcoatNormalSlot, khr + "clearcoat/clearcoatNormalTexture", false},
	{SheenColorSlot, khr + "sheen/sheenColorTexture", true},
	{SheenRoughnessSlot, khr + "sheen/sheenRoughnessTexture", false},
	{TransmissionSlot, khr + "transmission/transmissionTexture", false},
	{ThicknessSlot, khr + "volume/thicknessTexture", false},
	{IridescenceSlot, khr + "iridescence/iridescenceTexture", false},
	{IridescenceThicknessSlot, khr + "iridescence/iridescenceThicknessTexture", false},
	{AnisotropySlot, khr + "anisotropy/anisotropyTexture", false},
	{DiffuseTransmissionSlot, khr + "diffuse_transmission/diffuseTransmissionTexture", false},
	{DiffuseTransmissionColorSlot, khr + "diffuse_transmission/diffuseTransmissionColorTexture", true},
	{ShadeSlot, mtoon + "shadeMultiplyTexture", true},
	{ShadingShiftSlot, mtoon + "shadingShiftTexture", false},
	{MatcapSlot, mtoon + "matcapTexture", true},
	{RimSlot, mtoon + "rimMultiplyTexture", true},
}

// glossySources is that list for specular-glossiness, which replaces the first two.
var glossySources = append([]slotSource{
	{BaseColorSlot, khr + "pbrSpecularGlossiness/diffuseTexture", true},
	{MetallicRoughnessSlot, khr + "pbrSpecularGlossiness/specularGlossinessTexture", true},
}, slotSources[2:]...)

// sources returns where each slot is filled from, in the order of the slots.
func (m *Material) sources() []slotSource {
	if m.SpecularGlossiness {
		return glossySources
	}
	return slotSources
}

func (m *Material) isColor(slot Slot) bool { return m.sources()[slot].color }

// Texture returns the texture in a slot, or nil.
func (m *Material) Texture(slot Slot) *Texture {
	if i := slices.IndexFunc(m.Textures, func(t Texture) bool { return t.Slot == slot }); i >= 0 {
		return &m.Textures[i]
	}
	return nil
}

package scene

import (
	"encoding/json"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/mgl"
)

// Material is a glTF material with its defaults and extensions filled in.
type Material struct {
	Name        string
	Alpha       AlphaMode
	DoubleSided bool
	Unlit       bool
	// SpecularGlossiness says that BaseColor is the diffuse colour, that SpecularColor and
	// Glossiness replace Metallic and Roughness, and that their texture is in MetallicRoughnessSlot.
	SpecularGlossiness bool
	// Animated says that clips change the numbers below, so they can differ between instances.
	Animated bool

	BaseColor                       mgl.Vec4
	AlphaCutoff                     float32
	Metallic, Roughness, Glossiness float32
	NormalScale, OcclusionStrength  float32
	Emissive                        mgl.Vec3
	EmissiveStrength                float32
	IOR, Specular                   float32
	SpecularColor                   mgl.Vec3
	Clearcoat, ClearcoatRoughness   float32
	ClearcoatNormalScale            float32
	SheenColor                      mgl.Vec3
	SheenRoughness                  float32
	Ambient                         *mgl.Vec3 // if set, replaces BaseColor under Phong's ambient light
	Textures                        []Texture
}

// AlphaMode says what a material's alpha means.
type AlphaMode int

// The alpha modes.
const (
	Opaque AlphaMode = iota
	Mask
	Blend
)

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
)

// Texture is a material's use of an image.
type Texture struct {
	Slot    Slot
	Image   *Image
	Sampler gltf.Sampler
	UVSet   int // index into [Primitive.UVs]
	// Coordinates are scaled, then rotated, then offset.
	Scale, Offset mgl.Vec2
	Rotation      float32

	source int // the document's image
}

// readMaterials reads the document's materials, and adds the default one after them.
func (f *flattener) readMaterials() {
	for i, from := range append(slices.Clone(f.doc.Materials), gltf.Material{Name: "default"}) {
		material := materialFactors(&from)
		material.Name = nameOr(from.Name, "material", i)
		for slot, info := range textureInfos(&from) {
			if texture, ok := f.texture(Slot(slot), info); ok {
				material.Textures = append(material.Textures, texture)
			}
		}
		f.uvSets = append(f.uvSets, f.assignUVSlots(&material))
		f.model.Materials = append(f.model.Materials, material)
	}
	f.model.properties.materials = f.model.Materials
	if variants := f.doc.Extensions.Variants; variants != nil {
		for i, variant := range variants.Variants {
			f.model.Variants = append(f.model.Variants, nameOr(variant.Name, "variant", i))
		}
	}
}

func materialFactors(from *gltf.Material) Material {
	white := mgl.Vec3{1, 1, 1}
	pbr, extensions := &from.PBRMetallicRoughness, &from.Extensions
	specular, clearcoat, sheen := optional.OrZero(extensions.Specular), optional.OrZero(extensions.Clearcoat), optional.OrZero(extensions.Sheen)
	m := Material{
		DoubleSided:          from.DoubleSided,
		Unlit:                extensions.Unlit != nil,
		BaseColor:            optional.Or(pbr.BaseColorFactor, white.Vec4(1)),
		AlphaCutoff:          optional.Or(from.AlphaCutoff, 0.5),
		Metallic:             optional.Or(pbr.MetallicFactor, 1),
		Roughness:            optional.Or(pbr.RoughnessFactor, 1),
		NormalScale:          optional.Or(optional.OrZero(from.NormalTexture).Scale, 1),
		OcclusionStrength:    optional.Or(optional.OrZero(from.OcclusionTexture).Strength, 1),
		Emissive:             from.EmissiveFactor,
		EmissiveStrength:     optional.Or(optional.OrZero(extensions.EmissiveStrength).EmissiveStrength, 1),
		IOR:                  optional.Or(optional.OrZero(extensions.IOR).IOR, 1.5),
		Specular:             optional.Or(specular.SpecularFactor, 1),
		SpecularColor:        optional.Or(specular.SpecularColorFactor, white),
		Clearcoat:            clearcoat.ClearcoatFactor,
		ClearcoatRoughness:   clearcoat.ClearcoatRoughnessFactor,
		ClearcoatNormalScale: optional.Or(optional.OrZero(clearcoat.ClearcoatNormalTexture).Scale, 1),
		SheenColor:           sheen.SheenColorFactor,
		SheenRoughness:       sheen.SheenRoughnessFactor,
	}
	switch from.AlphaMode {
	case "MASK":
		m.Alpha = Mask
	case "BLEND":
		m.Alpha = Blend
	}
	if old := extensions.SpecularGlossiness; old != nil {
		m.SpecularGlossiness = true
		m.BaseColor, m.SpecularColor = optional.Or(old.DiffuseFactor, white.Vec4(1)), optional.Or(old.SpecularFactor, white)
		m.Glossiness = optional.Or(old.GlossinessFactor, 1)
	}
	var extras struct {
		Ambient *mgl.Vec3 `json:"vkviewAmbient"`
	}
	if len(from.Extras) > 0 && json.Unmarshal(from.Extras, &extras) == nil {
		m.Ambient = extras.Ambient
	}
	return m
}

// textureInfos lists a material's textures by slot.
func textureInfos(from *gltf.Material) []*gltf.TextureInfo {
	specular, clearcoat, sheen := optional.OrZero(from.Extensions.Specular), optional.OrZero(from.Extensions.Clearcoat), optional.OrZero(from.Extensions.Sheen)
	infos := []*gltf.TextureInfo{
		BaseColorSlot:          from.PBRMetallicRoughness.BaseColorTexture,
		MetallicRoughnessSlot:  from.PBRMetallicRoughness.MetallicRoughnessTexture,
		NormalSlot:             from.NormalTexture,
		OcclusionSlot:          from.OcclusionTexture,
		EmissiveSlot:           from.EmissiveTexture,
		SpecularSlot:           specular.SpecularTexture,
		SpecularColorSlot:      specular.SpecularColorTexture,
		ClearcoatSlot:          clearcoat.ClearcoatTexture,
		ClearcoatRoughnessSlot: clearcoat.ClearcoatRoughnessTexture,
		ClearcoatNormalSlot:    clearcoat.ClearcoatNormalTexture,
		SheenColorSlot:         sheen.SheenColorTexture,
		SheenRoughnessSlot:     sheen.SheenRoughnessTexture,
	}
	if old := from.Extensions.SpecularGlossiness; old != nil {
		infos[BaseColorSlot], infos[MetallicRoughnessSlot] = old.DiffuseTexture, old.SpecularGlossinessTexture
	}
	return infos
}

// texture resolves one use of a texture. It fails if there is no image to decode,
// which reading the file has already warned of.
func (f *flattener) texture(slot Slot, info *gltf.TextureInfo) (Texture, bool) {
	if info == nil {
		return Texture{}, false
	}
	from, transform := &f.doc.Textures[info.Index], optional.OrZero(info.Extensions.Transform)
	texture := Texture{
		Slot: slot, UVSet: optional.Or(transform.TexCoord, info.TexCoord),
		Scale: optional.Or(transform.Scale, mgl.Vec2{1, 1}), Offset: transform.Offset, Rotation: transform.Rotation,
	}
	if from.Sampler != nil {
		texture.Sampler = f.doc.Samplers[*from.Sampler]
	}
	for _, source := range []*int{optional.OrZero(from.Extensions.WebP).Source, from.Source} {
		if source != nil && f.doc.Images[*source].Data != nil {
			texture.source = *source
			return texture, true
		}
	}
	return Texture{}, false
}

// assignUVSlots fits the TEXCOORD sets that a material reads into a primitive's two slots.
func (f *flattener) assignUVSlots(m *Material) [2]int {
	sets, taken := [2]int{0, 1}, [2]bool{}
	for _, texture := range m.Textures {
		if slot := slices.Index(sets[:], texture.UVSet); slot >= 0 {
			taken[slot] = true
		}
	}
	for i := range m.Textures {
		set := m.Textures[i].UVSet
		slot := slices.Index(sets[:], set)
		if slot < 0 {
			slot = slices.Index(taken[:], false)
		}
		if slot < 0 {
			f.warn("material %q reads more than two UV sets: set %d is replaced by set %d", m.Name, set, sets[0])
			slot, set = 0, sets[0]
		}
		sets[slot], taken[slot], m.Textures[i].UVSet = set, true, slot
	}
	return sets
}

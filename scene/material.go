package scene

import (
	"encoding/json"
	"maps"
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

	Transmission, Dispersion       float32
	Thickness                      float32  // in the mesh's own units; 0 is a thin wall
	AttenuationColor               mgl.Vec3 // what is left of white light after AttenuationDistance
	AttenuationDistance            float32  // in the world's units; 0 means that nothing is absorbed
	Iridescence, IridescenceIOR    float32
	IridescenceThickness           [2]float32 // the least and the most, in nanometres
	Anisotropy, AnisotropyRotation float32
	DiffuseTransmission            float32
	DiffuseTransmissionColor       mgl.Vec3

	// MToon says that the material is shaded as Toon describes, even if it is also Unlit.
	MToon bool
	Toon  Toon
}

// Toon holds the numbers of VRM's MToon material, whose lit colour is the base colour.
type Toon struct {
	ShadeColor            mgl.Vec3
	Shift, ShiftScale     float32 // move the edge of the shade; the second scales the texture
	Sharpness             float32 // of that edge, from 0 to 1
	EvenAmbient           float32 // at 1, ambient light is the same from all sides
	MatcapColor, RimColor mgl.Vec3
	RimPower, RimLift     float32
	RimLighting           float32 // at 0 the rim glows, and at 1 it needs light
	WritesDepth           bool    // even where it is blended
	Queue                 int     // among blended materials, a higher one is drawn later
}

// AlphaMode says what a material's alpha means.
type AlphaMode int

// The alpha modes.
const (
	Opaque AlphaMode = iota
	Mask
	Blend
)

// Texture is a material's use of an image.
type Texture struct {
	Slot     Slot
	Image    *Image
	Sampler  gltf.Sampler
	TexCoord int // the key in [Primitive.TexCoords]
	UVSet    int // index into [Primitive.UVs], which has room for only two of those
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
		infos := maps.Collect(from.Textures())
		for _, source := range material.sources() {
			if texture, ok := f.texture(source.slot, infos[source.pointer]); ok {
				material.Textures = append(material.Textures, texture)
			}
		}
		f.uvSets = append(f.uvSets, material.assignUVSlots())
		f.model.Materials = append(f.model.Materials, material)
	}
	f.model.properties.materials = f.model.Materials
	if variants := f.doc.Extensions.Variants; variants != nil {
		for i, variant := range variants.Variants {
			f.model.Variants = append(f.model.Variants, nameOr(variant.Name, "variant", i))
		}
	}
}

var white = mgl.Vec3{1, 1, 1}

func materialFactors(from *gltf.Material) Material {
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
	m.readGlass(extensions)
	m.readFinish(extensions)
	if extensions.MToon != nil {
		m.MToon, m.Toon = true, readToon(extensions.MToon)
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

// readGlass reads the extensions that let light through.
func (m *Material) readGlass(e *gltf.MaterialExtensions) {
	volume, diffuse := optional.OrZero(e.Volume), optional.OrZero(e.DiffuseTransmission)
	m.Transmission, m.Dispersion = optional.OrZero(e.Transmission).TransmissionFactor, optional.OrZero(e.Dispersion).Dispersion
	m.Thickness = volume.ThicknessFactor
	m.AttenuationColor, m.AttenuationDistance = optional.Or(volume.AttenuationColor, white), optional.OrZero(volume.AttenuationDistance)
	m.DiffuseTransmission, m.DiffuseTransmissionColor = diffuse.DiffuseTransmissionFactor, optional.Or(diffuse.DiffuseTransmissionColorFactor, white)
}

// readFinish reads the extensions that colour and stretch reflections.
func (m *Material) readFinish(e *gltf.MaterialExtensions) {
	film, grooves := optional.OrZero(e.Iridescence), optional.OrZero(e.Anisotropy)
	m.Iridescence, m.IridescenceIOR = film.IridescenceFactor, optional.Or(film.IridescenceIOR, 1.3)
	m.IridescenceThickness = [2]float32{optional.Or(film.IridescenceThicknessMinimum, 100), optional.Or(film.IridescenceThicknessMaximum, 400)}
	m.Anisotropy, m.AnisotropyRotation = grooves.AnisotropyStrength, grooves.AnisotropyRotation
}

func readToon(from *gltf.MToon) Toon {
	return Toon{
		ShadeColor:  optional.OrZero(from.ShadeColorFactor),
		Shift:       from.ShadingShiftFactor,
		ShiftScale:  optional.Or(optional.OrZero(from.ShadingShiftTexture).Scale, 1),
		Sharpness:   optional.Or(from.ShadingToonyFactor, 0.9),
		EvenAmbient: optional.Or(from.GIEqualizationFactor, 0.9),
		MatcapColor: optional.Or(from.MatcapFactor, white),
		RimColor:    from.ParametricRimColorFactor,
		RimPower:    optional.Or(from.ParametricRimFresnelPowerFactor, 5),
		RimLift:     from.ParametricRimLiftFactor,
		RimLighting: optional.Or(from.RimLightingMixFactor, 1),
		WritesDepth: from.TransparentWithZWrite,
		Queue:       from.RenderQueueOffsetNumber,
	}
}

// texture resolves one use of a texture. It fails if there is no image to decode,
// which reading the file has already warned of.
func (f *flattener) texture(slot Slot, info *gltf.TextureInfo) (Texture, bool) {
	if info == nil {
		return Texture{}, false
	}
	from, transform := &f.doc.Textures[info.Index], optional.OrZero(info.Extensions.Transform)
	texture := Texture{
		Slot: slot, TexCoord: optional.Or(transform.TexCoord, info.TexCoord),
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

// assignUVSlots chooses the two TEXCOORD sets that stand in [Primitive.UVs]. A texture that reads a third gets the first.
func (m *Material) assignUVSlots() [2]int {
	sets, taken := [2]int{0, 1}, [2]bool{}
	for _, texture := range m.Textures {
		if slot := slices.Index(sets[:], texture.TexCoord); slot >= 0 {
			taken[slot] = true
		}
	}
	for i := range m.Textures {
		texture := &m.Textures[i]
		slot := slices.Index(sets[:], texture.TexCoord)
		if slot < 0 {
			slot = slices.Index(taken[:], false)
		}
		if slot >= 0 {
			sets[slot], taken[slot], texture.UVSet = texture.TexCoord, true, slot
		}
	}
	return sets
}

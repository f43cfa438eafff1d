package vk

import (
	"math"

	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk/internal/api"
)

// gpuMaterial is a material's descriptor set, and what went into it.
type gpuMaterial struct {
	set      api.DescriptorSet
	textures []api.Descriptor
	drafts   []api.Descriptor        // the same, but reading only the nearest mip level
	maps     [scene.SlotCount]uint32 // where each slot's texture is: see maps.go
	uvSets   []int                   // the keys of [scene.Primitive.TexCoords] that it reads
	// clearTexels says that the base colour's texture is see-through in places. It is known only if the material is blended.
	clearTexels bool
}

// The ways that a fragment shader treats alpha, as in features.glsl. The first three are scene's.
const (
	alphaSolidPart = iota + 1 + uint32(scene.Blend)
	alphaClearPart
	alphaHalf
)

// solidAlpha is as good as 1.
const solidAlpha = 0.998

// materialBlock matches the uniform block in material.glsl.
type materialBlock struct {
	baseColor                              mgl.Vec4
	emissive                               mgl.Vec3
	alphaCutoff                            float32
	reflectance                            mgl.Vec3
	specular                               float32
	sheenColor                             mgl.Vec3
	sheenRoughness                         float32
	ambient                                mgl.Vec3
	occlusionStrength                      float32
	metallic, roughness, normalScale, coat float32
	coatRoughness, coatNormalScale         float32
	ior, dispersion                        float32
	thickness                              mgl.Vec3
	transmission                           float32
	absorption                             mgl.Vec3
	anisotropy                             float32
	diffuseTransmissionColor               mgl.Vec3
	diffuseTransmission                    float32
	filmThickness                          [2]float32
	film, filmIOR                          float32
	anisotropyTurn                         mgl.Vec2
	shift, shiftScale                      float32
	shadeColor                             mgl.Vec3
	sharpness                              float32
	matcapColor                            mgl.Vec3
	evenAmbient                            float32
	rimColor                               mgl.Vec3
	rimPower                               float32
	rimLift, rimLighting, _, _             float32
	uvTransforms                           [scene.SlotCount][2]mgl.Vec4
}

func unit(x float32) float32 { return min(max(x, 0), 1) }

// fill describes a material, on a mesh that is scaled by so much along each axis.
func (b *materialBlock) fill(m *scene.Material, scale mgl.Vec3) {
	*b = materialBlock{
		baseColor: m.BaseColor, ambient: m.BaseColor.Vec3(), alphaCutoff: m.AlphaCutoff, emissive: m.Emissive.Mul(m.EmissiveStrength),
		metallic: unit(m.Metallic), roughness: unit(m.Roughness), specular: unit(m.Specular),
		normalScale: m.NormalScale, occlusionStrength: m.OcclusionStrength,
		coat: unit(m.Clearcoat), coatRoughness: unit(m.ClearcoatRoughness), coatNormalScale: m.ClearcoatNormalScale,
		sheenColor: m.SheenColor, sheenRoughness: unit(m.SheenRoughness),
	}
	contrast := (m.IOR - 1) / (max(m.IOR, 0) + 1)
	b.reflectance = m.SpecularColor.Mul(contrast * contrast)
	if m.SpecularGlossiness {
		b.reflectance, b.roughness = m.SpecularColor, 1-unit(m.Glossiness)
	}
	if m.Ambient != nil {
		b.ambient = *m.Ambient
	}
	b.fillGlass(m, scale)
	b.fillFinish(m)
	b.fillToon(&m.Toon)
	for i := range m.Textures {
		rows := m.Textures[i].UVMatrix()
		b.uvTransforms[m.Textures[i].Slot] = [2]mgl.Vec4{rows[0].Vec4(0), rows[1].Vec4(0)}
	}
}

func (b *materialBlock) fillGlass(m *scene.Material, scale mgl.Vec3) {
	b.transmission, b.thickness, b.dispersion = unit(m.Transmission), scale.Mul(max(m.Thickness, 0)), max(m.Dispersion, 0)
	b.diffuseTransmission, b.diffuseTransmissionColor = unit(m.DiffuseTransmission), m.DiffuseTransmissionColor
	b.ior = max(m.IOR, 1)
	if m.IOR == 0 {
		b.ior = 1e4 // glTF's way to write infinity
	}
	if m.AttenuationDistance > 0 {
		for i, left := range m.AttenuationColor {
			b.absorption[i] = float32(min(-math.Log(float64(unit(left)))/float64(m.AttenuationDistance), 1e30))
		}
	}
}

func (b *materialBlock) fillFinish(m *scene.Material) {
	sin, cos := math.Sincos(float64(m.AnisotropyRotation))
	b.anisotropy, b.anisotropyTurn = unit(m.Anisotropy), mgl.Vec2{float32(cos), float32(sin)}
	b.film, b.filmIOR, b.filmThickness = unit(m.Iridescence), max(m.IridescenceIOR, 1), m.IridescenceThickness
}

func (b *materialBlock) fillToon(t *scene.Toon) {
	b.shadeColor, b.shift, b.shiftScale, b.sharpness, b.evenAmbient = t.ShadeColor, t.Shift, t.ShiftScale, unit(t.Sharpness), unit(t.EvenAmbient)
	b.matcapColor, b.rimColor, b.rimPower, b.rimLift, b.rimLighting = t.MatcapColor, t.RimColor, max(t.RimPower, 1e-5), t.RimLift, unit(t.RimLighting)
}

// addLighting turns on the features that a lit material uses, under a shading.
func (f *features) addLighting(m *scene.Material, shading Shading) {
	varies := m.Animated || m.SpecularGlossiness
	f.specularGlossiness, f.glows, f.ownAmbient = bit(m.SpecularGlossiness), bit(glows(m)), bit(m.Ambient != nil)
	f.matte = bit(!varies && m.Roughness >= 1 && f.maps[scene.MetallicRoughnessSlot] == 0)
	f.ownSpecular = bit(varies || m.IOR != 1.5 || m.Specular != 1 || m.SpecularColor != mgl.Vec3{1, 1, 1})
	if m.MToon {
		f.toon = 1
		return
	}
	if shading == PBR {
		f.clearcoat, f.sheen = bit(m.Clearcoat > 0), bit(m.SheenColor != mgl.Vec3{})
		f.iridescence, f.anisotropy, f.diffuseTransmission = bit(m.Iridescence > 0), bit(m.Anisotropy > 0), bit(m.DiffuseTransmission > 0)
	}
	f.transmission = bit(m.Transmission > 0)
	f.volume = bit(m.Thickness > 0) & (f.transmission | f.diffuseTransmission)
	f.dispersion = bit(m.Dispersion > 0) & f.transmission & f.volume
}

func glows(m *scene.Material) bool { return m.Animated || m.Emissive != mgl.Vec3{} }

func (r *Renderer) uploadMaterials(m *gpuModel, model *scene.Model) error {
	var pools setPools
	views := map[*scene.Image]api.ImageView{}
	m.materials = make([]gpuMaterial, len(model.Materials))
	for i := range model.Materials {
		from, to := &model.Materials[i], &m.materials[i]
		if err := r.addMaps(to, from, &m.owner, views); err != nil {
			return err
		}
		if base := from.Texture(scene.BaseColorSlot); base != nil && from.Alpha == scene.Blend {
			to.clearTexels = !base.Image.Levels[0].Opaque()
		}
		var block materialBlock
		block.fill(from, mgl.Vec3{})
		uniform, err := r.upload.buffer(&m.buffers, reinterpret.BytesOf(&block), r.gpu.limits.UniformAlignment)
		if err != nil {
			return err
		}
		descriptors := r.describeMaterial(nil, uniform, to.textures)
		if to.set, err = r.pipelines.takeSet(&pools, &m.owner, materialKind(len(to.textures)), descriptors...); err != nil {
			return err
		}
	}
	return nil
}

// describeMaterial appends what a material's set holds.
func (r *Renderer) describeMaterial(to []api.Descriptor, uniform span, textures []api.Descriptor) []api.Descriptor {
	to = append(append(to, uniform.descriptor()), textures...)
	if len(textures) == 0 {
		to = append(to, r.white)
	}
	return to
}

// look is the material of an item that is being drawn.
type look struct {
	*scene.Material // as it is now
	*gpuMaterial
}

// untextured stands in for the textures of a material that the renderer makes up.
var untextured gpuMaterial

func (r *Renderer) lookOf(it *item) look {
	_, material := it.inst.Material(it.part)
	if it.shownLevel < 0 {
		return look{material, &it.primitive.model.materials[it.material]}
	}
	r.levelMaterial = levelMaterial(int(it.shownLevel), material)
	return look{&r.levelMaterial, &untextured}
}

// bindMaterial binds descriptor set 3, for a pipeline with some features. Most materials have a set that
// lasts. One that is animated, or depends on its mesh's scale, or reads the backdrop, or is in a draft, gets one for each draw.
func (r *Renderer) bindMaterial(p *pass, it *item, l look, f *features, bound *boundState) error {
	textures, draft := l.textures, p.view.draft && len(l.textures) > 0
	if draft {
		textures = l.drafts
	}
	if !l.Animated && l.set != 0 && f.transmission|f.volume == 0 && !draft {
		if l.gpuMaterial != bound.material {
			r.bindSet(api.Graphics, materialKind(len(l.textures)), l.set)
			bound.material = l.gpuMaterial
		}
		return nil
	}
	var block materialBlock
	place := &it.inst.Joints(it.inst.Model().Parts[it.part].Rig)[0]
	block.fill(l.Material, mgl.Vec3{place.Col(0).Len(), place.Col(1).Len(), place.Col(2).Len()})
	uniform, err := r.slot.data.write(reinterpret.BytesOf(&block), r.gpu.limits.UniformAlignment)
	if err != nil {
		return err
	}
	var room [1 + mostMaps]api.Descriptor
	descriptors := r.describeMaterial(room[:0], uniform, textures)
	if f.transmission != 0 {
		descriptors = append(descriptors[:1+len(l.textures)], p.reads.backdrop)
	}
	bound.material = nil
	return r.useSet(api.Graphics, materialKind(len(descriptors)-1), descriptors...)
}

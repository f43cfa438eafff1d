package vk

import (
	"math"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk/internal/api"
)

// gpuMaterial is a material's descriptor set, and what went into it.
type gpuMaterial struct {
	set         api.DescriptorSet
	descriptors materialDescriptors
}

// materialDescriptors is a uniform block, then a texture for each slot.
type materialDescriptors [1 + textureSlots]api.Descriptor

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
	coatRoughness, coatNormalScale, _, _   float32
	uvTransforms                           [textureSlots][2]mgl.Vec4
}

func (b *materialBlock) fill(m *scene.Material) {
	unit := func(x float32) float32 { return min(max(x, 0), 1) }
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
	for i := range m.Textures {
		t := &m.Textures[i]
		sin64, cos64 := math.Sincos(float64(t.Rotation))
		sin, cos := float32(sin64), float32(cos64)
		b.uvTransforms[t.Slot] = [2]mgl.Vec4{{cos * t.Scale[0], sin * t.Scale[1], t.Offset[0]}, {-sin * t.Scale[0], cos * t.Scale[1], t.Offset[1]}}
	}
}

// addMaterial turns on the features that a material uses.
func (f *features) addMaterial(m *scene.Material) {
	f.alpha, f.specularGlossiness = uint32(m.Alpha), bit(m.SpecularGlossiness)
	if f.shading == uint32(PBR) {
		f.clearcoat, f.sheen = bit(m.Clearcoat > 0 || m.Animated), bit(m.SheenColor != mgl.Vec3{} || m.Animated)
	}
	for i := range m.Textures {
		t := &m.Textures[i]
		f.textures |= 1 << t.Slot
		f.secondUV |= uint32(t.UVSet) << t.Slot
		f.transformedUV |= bit(m.Animated || t.Scale != mgl.Vec2{1, 1} || t.Offset != mgl.Vec2{} || t.Rotation != 0) << t.Slot
	}
	if f.shading == uint32(Phong) || f.shading == uint32(PBR) {
		varies := m.Animated || m.SpecularGlossiness
		f.glows, f.ownAmbient = bit(m.Animated || m.Emissive != mgl.Vec3{}), bit(m.Ambient != nil)
		f.matte = bit(!varies && m.Roughness >= 1 && f.textures>>scene.MetallicRoughnessSlot&1 == 0)
		f.ownSpecular = bit(varies || m.IOR != 1.5 || m.Specular != 1 || m.SpecularColor != mgl.Vec3{1, 1, 1})
	}
}

// blankMaterial has a texture in every slot. A driver may look at them all, even those that no shader reads.
func (r *Renderer) blankMaterial() (descriptors materialDescriptors) {
	for slot := range textureSlots {
		descriptors[1+slot] = r.white
	}
	return descriptors
}

func (r *Renderer) uploadMaterials(m *gpuModel, model *scene.Model) (err error) {
	sets := r.pipelines.newSetPool(&m.owner, materialSet)
	views := map[*scene.Image]api.ImageView{}
	m.materials = make([]gpuMaterial, len(model.Materials))
	for i := range model.Materials {
		from, to := &model.Materials[i], &m.materials[i]
		to.descriptors = r.blankMaterial()
		for _, t := range from.Textures {
			if views[t.Image] == 0 {
				if views[t.Image], err = r.uploadTexture(&m.owner, t.Image); err != nil {
					return err
				}
			}
			sampler, err := r.sampler(r.samplerInfo(t.Sampler))
			if err != nil {
				return err
			}
			to.descriptors[1+t.Slot] = api.Descriptor{Image: views[t.Image], Sampler: sampler}
		}
		var block materialBlock
		block.fill(from)
		uniform, err := r.upload.buffer(&m.buffers, reinterpret.BytesOf(&block), r.gpu.limits.UniformAlignment)
		if err != nil {
			return err
		}
		to.descriptors[0] = uniform.descriptor()
		if to.set, err = sets.take(to.descriptors[:]...); err != nil {
			return err
		}
	}
	return nil
}

func (r *Renderer) uploadTexture(o *owner, img *scene.Image) (api.ImageView, error) {
	format := api.RGBA8Unorm
	if img.SRGB {
		format = api.RGBA8SRGB // sampling turns these into linear light before it filters
	}
	levels := make([][]byte, len(img.Levels))
	for i, level := range img.Levels {
		levels[i] = level.Pix
	}
	return r.upload.mipmaps(o, format, img.Levels[0].Rect.Size(), levels)
}

// samplerInfo translates the OpenGL constants that glTF uses.
func (r *Renderer) samplerInfo(s gltf.Sampler) api.SamplerInfo {
	const (
		nearest, linear                     = 9728, 9729
		nearestMipNearest, linearMipNearest = 9984, 9985
		nearestMipLinear                    = 9986
	)
	wraps := map[int]api.Wrap{33071: api.ClampToEdge, 33648: api.MirroredRepeat}
	info := api.SamplerInfo{
		NearestMag: s.MagFilter == nearest,
		NearestMin: s.MinFilter == nearest || s.MinFilter == nearestMipNearest || s.MinFilter == nearestMipLinear,
		NearestMip: s.MinFilter == nearestMipNearest || s.MinFilter == linearMipNearest,
		NoMipmaps:  s.MinFilter == nearest || s.MinFilter == linear,
		WrapU:      wraps[s.WrapS], WrapV: wraps[s.WrapT],
	}
	if !info.NearestMag && !info.NearestMin && !info.NoMipmaps {
		info.Anisotropy = r.anisotropy
	}
	return info
}

// sampler shares samplers, because a device may allow only 4,000.
func (r *Renderer) sampler(info api.SamplerInfo) (api.Sampler, error) {
	if sampler, ok := r.samplers[info]; ok {
		return sampler, nil
	}
	sampler, err := r.gpu.CreateSampler(info)
	if r.own.keep(sampler, err) == nil {
		r.samplers[info] = sampler
	}
	return sampler, err
}

package vk

import (
	"slices"

	"vkview/gltf"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk/internal/api"
)

// The parts of a slot's specialisation constant, as in features.glsl.
const (
	mapUVShift     = 5
	mapSlotShift   = 10
	mapTransformed = 1 << 15
	mapPresent     = 1 << 16
)

// addMaps gives a material's textures their places in its descriptor set. Slots that share
// an image share a place. If the device has too few, the last slots are left empty.
func (r *Renderer) addMaps(to *gpuMaterial, from *scene.Material, o *owner, views map[*scene.Image]api.ImageView) (err error) {
	room := r.gpu.limits.StageTextures - viewTextures
	if from.Transmission > 0 || from.Animated {
		room-- // for the backdrop
	}
	for _, t := range from.Textures {
		if views[t.Image] == 0 {
			if views[t.Image], err = r.uploadTexture(o, t.Image); err != nil {
				return err
			}
		}
		texture := api.Descriptor{Image: views[t.Image]}
		if texture.Sampler, err = r.sampler(r.samplerInfo(t.Sampler)); err != nil {
			return err
		}
		place, fits := findOrAdd(&to.textures, texture, room)
		if !fits {
			continue
		}
		if place == len(to.drafts) {
			rough := r.samplerInfo(t.Sampler)
			rough.NearestMip, rough.Anisotropy = true, 0
			if texture.Sampler, err = r.sampler(rough); err != nil {
				return err
			}
			to.drafts = append(to.drafts, texture)
		}
		set := 0
		if t.Slot != scene.MatcapSlot { // which is looked up by the normal
			set, _ = findOrAdd(&to.uvSets, t.TexCoord, mostUVSets)
		}
		to.maps[t.Slot] = mapPresent | uint32(place|set<<mapUVShift|int(t.Slot)<<mapSlotShift)
		if from.Animated || t.Scale != (mgl.Vec2{1, 1}) || t.Offset != (mgl.Vec2{}) || t.Rotation != 0 {
			to.maps[t.Slot] |= mapTransformed
		}
	}
	if len(to.uvSets) == 0 && (from.Anisotropy > 0 || from.Animated) {
		to.uvSets = []int{0} // to derive tangents from
	}
	return nil
}

// findOrAdd returns an item's place in a list, and adds it if it is new and there is room.
func findOrAdd[T comparable](list *[]T, item T, room int) (place int, fits bool) {
	if place = slices.Index(*list, item); place >= 0 {
		return place, true
	}
	if len(*list) >= room {
		return 0, false
	}
	*list = append(*list, item)
	return len(*list) - 1, true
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

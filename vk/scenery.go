package vk

import (
	"image"
	"slices"
	"sync"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/internal/imaging/environment"
	"vkview/mgl"
	"vkview/vk/internal/api"
)

// Panorama is the view in every direction, for a sky or for lighting.
type Panorama struct {
	radiance *environment.Map
	hdr      bool
}

// DecodePanorama reads a Radiance .hdr file or an ordinary picture: an
// equirectangular panorama, or the faces of a cube as a cross or a strip.
func DecodePanorama(data []byte, limits gltf.Limits) (*Panorama, error) {
	radiance, err := environment.Decode(data, limits.ImagePixels())
	if err != nil {
		return nil, err
	}
	return &Panorama{radiance, slices.ContainsFunc(radiance.Pix, func(c mgl.Vec3) bool { return max(c[0], c[1], c[2]) > 1.001 })}, nil
}

// Studio returns the built-in environment.
func Studio() *Panorama { return studio() }

var studio = sync.OnceValue(func() *Panorama { return &Panorama{environment.Studio(), true} })

// scenery holds the textures that belong to no model. Each is made when a frame first needs it.
type scenery struct {
	sky, environment, irradiance cachedTexture[*Panorama]
	brdfTable                    cachedTexture[bool]
	atlas                        cachedTexture[*image.Alpha]
}

// cachedTexture is a texture, and what it was made from.
type cachedTexture[Source comparable] struct {
	source     Source
	owner      *owner
	descriptor api.Descriptor
}

// replace uploads a new texture, and retires the old one.
func (c *cachedTexture[Source]) replace(r *Renderer, source Source, sampling api.SamplerInfo, format api.Format, size image.Point, levels ...[]byte) (err error) {
	c.retire(r)
	if most := r.gpu.limits.ImageSize; max(size.X, size.Y) > most || min(size.X, size.Y) < 1 {
		return unsupported("a texture of %dx%d is empty, or past the device's limit of %d on a side", size.X, size.Y, most)
	}
	c.owner = &owner{gpu: &r.gpu}
	if c.descriptor.Sampler, err = r.sampler(sampling); err != nil {
		return err
	}
	err = r.upload.batch(func() error {
		c.descriptor.Image, err = r.upload.mipmaps(c.owner, format, size, levels)
		return err
	})
	if err == nil {
		c.source = source
	}
	return err
}

func (c *cachedTexture[Source]) retire(r *Renderer) {
	if c.owner != nil {
		r.retire(c.owner)
	}
	*c = cachedTexture[Source]{}
}

func (s *scenery) retireAll(r *Renderer) {
	s.sky.retire(r)
	s.environment.retire(r)
	s.irradiance.retire(r)
	s.brdfTable.retire(r)
	s.atlas.retire(r)
}

var (
	clamped   = api.SamplerInfo{WrapU: api.ClampToEdge, WrapV: api.ClampToEdge}
	panoramic = api.SamplerInfo{WrapV: api.ClampToEdge}
)

func (s *scenery) prepare(r *Renderer, frame *Frame) error {
	if sky := frame.Stage.Sky; sky != nil && sky != s.sky.source {
		fitted := sky.radiance.Shrink(min(r.gpu.limits.ImageSize, 8192))
		if err := replaceRadiance(r, &s.sky, sky, panoramic, fitted); err != nil {
			return err
		}
	}
	if atlas := frame.Overlay.Atlas; atlas != nil && atlas != s.atlas.source {
		var packed []byte
		for y := range atlas.Rect.Dy() {
			packed = append(packed, atlas.Pix[y*atlas.Stride:][:atlas.Rect.Dx()]...)
		}
		if err := s.atlas.replace(r, atlas, clamped, api.R8Unorm, atlas.Rect.Size(), packed); err != nil {
			return err
		}
	}
	if frame.Style.Shading == PBR || frame.Split != nil && frame.Split.Shading == PBR {
		return s.prepareLighting(r, frame.Stage.Environment)
	}
	return nil
}

func (s *scenery) prepareLighting(r *Renderer, light *Panorama) error {
	if !s.brdfTable.source {
		if err := replaceRadiance(r, &s.brdfTable, true, clamped, environment.BRDFTable()); err != nil {
			return err
		}
	}
	if light == nil {
		light = Studio()
	}
	if light == s.environment.source && light == s.irradiance.source {
		return nil
	}
	if err := replaceRadiance(r, &s.irradiance, light, panoramic, light.radiance.Irradiance()); err != nil {
		return err
	}
	return replaceRadiance(r, &s.environment, light, panoramic, light.radiance.Prefilter()...)
}

func replaceRadiance[Source comparable](r *Renderer, c *cachedTexture[Source], source Source, sampling api.SamplerInfo, maps ...*environment.Map) error {
	levels := make([][]byte, len(maps))
	for i, m := range maps {
		levels[i] = reinterpret.Bytes(m.Half())
	}
	return c.replace(r, source, sampling, api.RGBA16Float, image.Pt(maps[0].Width, maps[0].Height), levels...)
}

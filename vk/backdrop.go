package vk

import (
	"image"
	"math/bits"

	"vkview/vk/internal/api"
)

// backdrop is a copy of the picture, with mipmaps for rough glass to blur it by.
type backdrop struct {
	owner
	gpuImage
	size   image.Point
	levels int
}

func (b *backdrop) fit(format api.Format, size image.Point) (err error) {
	if b.size == size {
		return nil
	}
	b.gpu.WaitIdle()
	b.release()
	b.size, b.levels = image.Point{}, bits.Len(uint(max(size.X, size.Y)))
	const usage = api.ImageSampled | api.ImageTransferSrc | api.ImageTransferDst
	if b.gpuImage, err = b.createImage(api.ImageInfo{Format: format, Width: size.X, Height: size.Y, Levels: b.levels, Usage: usage}); err == nil {
		b.size = size
	}
	return err
}

// copyToBackdrop copies the picture that has just been drawn, and makes each mip level from the one before.
func (r *Renderer) copyToBackdrop() (api.Descriptor, error) {
	f, b, size := r.slot, &r.backdrop, r.picture.size
	if err := b.fit(r.format, size); err != nil {
		return api.Descriptor{}, err
	}
	f.ImageBarrier(b.image, api.Scope{Stage: api.StageFragment}, api.LayoutUndefined, transferWrite, api.LayoutTransferDst) // after the last frame's glass
	f.CopyImage(r.picture.result.image, b.image, size)
	for level := range b.levels {
		f.LevelBarrier(b.image, level, transferWrite, api.LayoutTransferDst, transferRead, api.LayoutTransferSrc)
		if level+1 < b.levels {
			f.HalveLevel(b.image, level, image.Pt(max(size.X>>level, 1), max(size.Y>>level, 1)))
		}
	}
	f.ImageBarrier(b.image, api.Scope{Stage: api.StageTransfer}, api.LayoutTransferSrc, fragmentRead, api.LayoutShaderRead)
	return api.Descriptor{Image: b.view, Sampler: r.smoothSampler}, nil
}

package vk

import (
	"image"

	"vkview/vk/internal/api"
)

// stagingBytes is how much is copied to the GPU in one go.
const stagingBytes = 8 << 20

// uploader fills memory that only the GPU can reach. The CPU writes to a staging
// buffer, and the GPU copies from that; when it is full, the copies are run.
type uploader struct {
	commands
	staging arena
}

var (
	transferWrite = api.Scope{Stage: api.StageTransfer, Access: api.TransferWrite}
	anyRead       = api.Scope{
		Stage:  api.StageVertexInput | api.StageVertex | api.StageFragment | api.StageCompute,
		Access: api.IndexRead | api.VertexRead | api.UniformRead | api.ShaderRead,
	}
)

// batch runs the uploads that record asks for, and returns when they are done.
func (u *uploader) batch(record func() error) error {
	if err := u.begin(); err != nil {
		return err
	}
	if err := record(); err != nil {
		return err
	}
	return u.finish()
}

func (u *uploader) begin() error {
	if err := u.start(); err != nil {
		return err
	}
	u.staging.reset(stagingBytes)
	return nil
}

func (u *uploader) finish() error {
	u.Barrier(transferWrite, anyRead)
	if err := u.staging.flush(); err != nil {
		return err
	}
	return u.run()
}

// stage returns room for up to stagingBytes.
func (u *uploader) stage(size int) (span, error) {
	if u.staging.usedBytes()+size > stagingBytes {
		if err := u.finish(); err != nil {
			return span{}, err
		}
		if err := u.begin(); err != nil {
			return span{}, err
		}
	}
	return u.staging.take(size, 16)
}

// fill uploads a buffer of equal elements, which write produces a run at a time.
func (u *uploader) fill(to span, elementBytes int, write func(run []byte, first int)) error {
	for done := 0; done < to.size; {
		from, err := u.stage(min(to.size-done, stagingBytes/elementBytes*elementBytes))
		if err != nil {
			return err
		}
		write(from.data(), done/elementBytes)
		u.CopyBuffer(from.buffer, from.offset, to.buffer, to.offset+done, from.size)
		done += from.size
	}
	return nil
}

// buffer uploads data to a new piece of an arena. No data takes no piece.
func (u *uploader) buffer(a *arena, data []byte, alignment int) (span, error) {
	if len(data) == 0 {
		return span{}, nil
	}
	to, err := a.take(len(data), alignment)
	if err != nil {
		return to, err
	}
	return to, u.fill(to, 1, func(run []byte, first int) { copy(run, data[first:]) })
}

// image creates an image for shaders to sample. It asks write for the texels in
// order, some rows at a time: each layer of a level, then the next level.
func (u *uploader) image(o *owner, info api.ImageInfo, texelBytes int, write func(rows []byte, region api.Region)) (api.ImageView, error) {
	info.Usage = api.ImageSampled | api.ImageTransferDst
	img, err := o.createImage(info)
	if err != nil {
		return 0, err
	}
	u.ImageBarrier(img.image, api.Scope{Stage: api.StageTop}, api.LayoutUndefined, transferWrite, api.LayoutTransferDst)
	for level := range max(info.Levels, 1) {
		width, height := max(info.Width>>level, 1), max(info.Height>>level, 1)
		rowsAtOnce := stagingBytes / (width * texelBytes)
		for layer := range max(info.Layers, 1) {
			for y := 0; y < height; y += rowsAtOnce {
				region := api.Region{Level: level, Layer: layer, Rect: image.Rect(0, y, width, min(y+rowsAtOnce, height))}
				from, err := u.stage(region.Rect.Dy() * width * texelBytes)
				if err != nil {
					return 0, err
				}
				write(from.data(), region)
				u.CopyBufferToImage(from.buffer, from.offset, img.image, region)
			}
		}
	}
	shaderRead := api.Scope{Stage: api.StageVertex | api.StageFragment | api.StageCompute, Access: api.ShaderRead}
	u.ImageBarrier(img.image, transferWrite, api.LayoutTransferDst, shaderRead, api.LayoutShaderRead)
	return img.view, nil
}

// mipmaps uploads an image whose levels are tightly packed. Levels too large for the device are left out.
func (u *uploader) mipmaps(o *owner, format api.Format, size image.Point, levels [][]byte) (api.ImageView, error) {
	texelBytes := len(levels[0]) / (size.X * size.Y)
	for max(size.X, size.Y) > o.gpu.limits.ImageSize && len(levels) > 1 {
		size, levels = image.Pt(max(size.X/2, 1), max(size.Y/2, 1)), levels[1:]
	}
	info := api.ImageInfo{Format: format, Width: size.X, Height: size.Y, Levels: len(levels)}
	return u.image(o, info, texelBytes, func(rows []byte, region api.Region) {
		copy(rows, levels[region.Level][region.Rect.Min.Y*region.Rect.Dx()*texelBytes:])
	})
}

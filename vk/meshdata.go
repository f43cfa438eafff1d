package vk

import (
	"slices"

	"vkview/internal/base/reinterpret"
	"vkview/vk/internal/api"
)

// meshData gathers the long array of floats that deform.glsl reads from an image.
type meshData struct {
	runs   []floatRun
	length int
	image  *api.Descriptor // filled in once all the runs are known
}

func newMeshData() *meshData { return &meshData{image: new(api.Descriptor)} }

func (r *Renderer) uploadMeshData(m *gpuModel, data *meshData) (err error) {
	data.image.Sampler = r.exactSampler
	data.image.Image, err = data.upload(&r.upload, &m.owner)
	return err
}

type floatRun struct {
	floats []float32 // nil for zeros
	length int
}

// add appends a run, and returns where it starts.
func (d *meshData) add(floats []float32, length int) uint32 {
	d.runs, d.length = append(d.runs, floatRun{floats, length}), d.length+length
	return uint32(d.length - length)
}

func (d *meshData) upload(u *uploader, o *owner) (api.ImageView, error) {
	const width, height = 4096, 256 // as in meshFloat
	floats := max(d.length, 1)
	info := api.ImageInfo{Format: api.R32Float, Width: min(floats, width), Height: min(ceilDiv(floats, width), height), Layers: ceilDiv(floats, width*height)}
	if most := min(u.gpu.limits.ImageLayers, 4096); info.Layers > most {
		return 0, unsupported("the morph targets take %d MiB, past the device's limit of %d MiB", 4*info.Layers, 4*most)
	}
	runs := slices.Clone(d.runs)
	return u.image(o, info, 4, func(rows []byte, _ api.Region) {
		out := reinterpret.Cast[float32](rows)
		for len(out) > 0 && len(runs) > 0 {
			run := &runs[0]
			count := min(run.length, len(out))
			copied := copy(out[:count], run.floats)
			clear(out[copied:count])
			if out, run.floats, run.length = out[count:], run.floats[copied:], run.length-count; run.length == 0 {
				runs = runs[1:]
			}
		}
		clear(out)
	})
}

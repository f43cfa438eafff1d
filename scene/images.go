package scene

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/internal/base/limit"
	"vkview/internal/imaging/picture"
)

// Image is a decoded texture.
type Image struct {
	SRGB   bool           // the pixels are colours, and not data such as normals
	Levels []*image.NRGBA // the mipmaps, largest first
}

// imageJob is one image's share of the flattening.
type imageJob struct {
	label   string
	encoded []byte
	uses    map[bool]*Image // by SRGB, because colours and data are averaged differently
	err     error
}

// wantImages queues a material's images for decoding. Those that no drawn material uses cost nothing.
func (f *flattener) wantImages(material int) {
	if f.images == nil {
		for i, from := range f.doc.Images {
			label := fmt.Sprint("image ", i)
			if from.URI != "" && !strings.HasPrefix(from.URI, "data:") {
				label += fmt.Sprintf(" (%s)", from.URI)
			} else if from.Name != "" {
				label += fmt.Sprintf(" (%s)", from.Name)
			}
			f.images = append(f.images, &imageJob{label: label, encoded: from.Data, uses: map[bool]*Image{}})
		}
	}
	m := &f.model.Materials[material]
	for i := range m.Textures {
		texture := &m.Textures[i]
		srgb := m.isColor(texture.Slot)
		uses := f.images[texture.source].uses
		if uses[srgb] == nil {
			uses[srgb] = &Image{SRGB: srgb}
		}
		texture.Image = uses[srgb]
	}
}

// checkImageSizes reads only headers, so that too many pixels are refused before any is decoded.
func (f *flattener) checkImageSizes() error {
	total := 0
	for _, job := range f.images {
		width, height, err := picture.Size(job.encoded)
		if err != nil || len(job.uses) == 0 {
			continue
		}
		total += 4 * width * height
		if err := cmp.Or(
			limit.Check("the number of pixels in "+job.label, width*height, f.limits.ImagePixels()),
			limit.Check("the size in bytes of the decoded images", total, f.limits.DecodedBytes()),
		); err != nil {
			return err
		}
	}
	return nil
}

func (job *imageJob) decode(limits gltf.Limits) {
	if len(job.uses) == 0 {
		return
	}
	var stored []*image.NRGBA
	if stored, job.err = picture.DecodeLevels(job.encoded, limits.ImagePixels()); job.err != nil {
		return
	}
	last := len(stored) - 1
	for _, use := range job.uses {
		use.Levels = slices.Concat(stored[:last], picture.Mipmaps(stored[last], use.SRGB))
	}
}

// dropBrokenImages leaves materials with only the textures that were decoded.
func (f *flattener) dropBrokenImages() {
	for _, job := range f.images {
		if job.err != nil {
			f.warnOf(gltf.ErrTexture, "%s cannot be decoded, and is left out: %v", job.label, job.err)
		}
	}
	for i := range f.model.Materials {
		m := &f.model.Materials[i]
		m.Textures = slices.DeleteFunc(m.Textures, func(t Texture) bool { return t.Image == nil || t.Image.Levels == nil })
	}
}

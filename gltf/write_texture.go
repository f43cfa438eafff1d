package gltf

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"slices"
	"strings"

	"vkview/internal/imaging/picture"
)

// addSamplers replaces constants that glTF lacks with the default.
func (w *writer) addSamplers() {
	const (
		nearest, linear, firstMipmapped        = 9728, 9729, 9984
		repeat, clampToEdge, mirroredRepeating = 10497, 33071, 33648
	)
	only := func(value int, allowed ...int) int {
		if slices.Contains(allowed, value) {
			return value
		}
		return 0
	}
	for _, s := range w.src.Samplers {
		w.out.Samplers = append(w.out.Samplers, Sampler{
			MagFilter: only(s.MagFilter, nearest, linear),
			MinFilter: only(s.MinFilter, nearest, linear, firstMipmapped, firstMipmapped+1, firstMipmapped+2, firstMipmapped+3),
			WrapS:     only(s.WrapS, repeat, clampToEdge, mirroredRepeating),
			WrapT:     only(s.WrapT, repeat, clampToEdge, mirroredRepeating),
		})
	}
}

func (w *writer) addTextures() renumbering {
	images := map[int]*int{}
	numbers := make(renumbering, len(w.src.Textures))
	for i, texture := range w.src.Textures {
		source := texture.Source
		for _, e := range []*TextureSource{texture.Extensions.WebP, texture.Extensions.BasisU} {
			if source == nil && e != nil {
				source = e.Source
			}
		}
		if source == nil {
			continue
		}
		if _, added := images[*source]; !added {
			images[*source] = w.addImage(*source)
		}
		out := Texture{Name: texture.Name, Sampler: texture.Sampler, Source: images[*source]}
		if out.Source == nil {
			continue
		}
		if w.out.Images[*out.Source].MimeType == "image/webp" {
			out.Source, out.Extensions.WebP = nil, &TextureSource{Source: out.Source}
			w.require(extWebP)
		}
		numbers[i], w.out.Textures = new(len(w.out.Textures)), append(w.out.Textures, out)
	}
	return numbers
}

// addImage returns an image's new index, or nil if it is missing or unreadable.
func (w *writer) addImage(index int) *int {
	image := &w.src.Images[index]
	data := image.Data
	if data == nil && image.BufferView != nil {
		data = w.src.viewData(*image.BufferView)
	}
	if _, _, err := picture.Size(data); err != nil {
		return nil
	}
	format := picture.Format(data)
	// WebP stays only in a file that already asks its readers for it. KTX2 never does: the Khronos validator rejects it.
	if format != "PNG" && format != "JPEG" && (format != "WebP" || !w.src.usesWebP()) {
		pixels, err := picture.Decode(data, w.src.Limits.ImagePixels())
		if _, tooLarge := errors.AsType[*LimitError](err); err != nil && !tooLarge {
			return nil
		}
		var encoded bytes.Buffer
		if err == nil {
			err = png.Encode(&encoded, pixels)
		}
		if err != nil {
			w.fail(fmt.Errorf("%s: %w", w.src.imageLabel(index), err))
			return nil
		}
		data, format = encoded.Bytes(), "PNG"
	}
	w.out.Images = append(w.out.Images, Image{Name: image.Name, MimeType: "image/" + strings.ToLower(format), BufferView: new(w.addBytes(data))})
	return new(len(w.out.Images) - 1)
}

func (d *Document) usesWebP() bool {
	return slices.ContainsFunc(d.Textures, func(t Texture) bool { return t.Extensions.WebP != nil })
}

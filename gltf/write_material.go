package gltf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image/png"
	"slices"
	"strings"

	"vkview/internal/imaging/picture"
)

// addMaterials adds the materials and all that they use, and says which of them lost a texture.
func (w *writer) addMaterials() (untextured []bool) {
	w.addSamplers()
	textures := w.addTextures()
	untextured = make([]bool, len(w.src.Materials))
	// Materials are small and full of pointers, so JSON makes the simplest deep copy.
	encoded, err := json.Marshal(w.src.Materials)
	if err == nil {
		err = json.Unmarshal(encoded, &w.out.Materials)
	}
	if err != nil {
		w.fail(fmt.Errorf("the materials cannot be written as JSON: %w", err))
	}
	for i := range w.out.Materials {
		m := &w.out.Materials[i]
		for _, slot := range m.textureSlots() {
			if info := *slot; info != nil && textures[info.Index] == nil {
				*slot, untextured[i] = nil, true
			} else if info != nil {
				info.Index = *textures[info.Index]
				w.note(extTransform, info.Extensions.Transform != nil)
			}
		}
		m.clampFactors()
		e := &m.Extensions
		w.note(extUnlit, e.Unlit != nil)
		w.note(extEmissiveStrength, e.EmissiveStrength != nil)
		w.note(extIOR, e.IOR != nil)
		w.note(extSpecular, e.Specular != nil)
		w.note(extClearcoat, e.Clearcoat != nil)
		w.note(extSheen, e.Sheen != nil)
		w.note(extSpecularGlossiness, e.SpecularGlossiness != nil)
	}
	return untextured
}

// clampFactors brings factors into glTF's range of 0 to 1. Brighter emission moves to its strength.
func (m *Material) clampFactors() {
	if brightest := slices.Max(m.EmissiveFactor[:]); brightest > 1 {
		strength := brightest
		if e := m.Extensions.EmissiveStrength; e != nil && e.EmissiveStrength != nil {
			strength *= *e.EmissiveStrength
		}
		m.EmissiveFactor, m.Extensions.EmissiveStrength = m.EmissiveFactor.Mul(1/brightest), &EmissiveStrength{EmissiveStrength: &strength}
	}
	clamp := func(factors ...*float32) {
		for _, factor := range factors {
			if factor != nil {
				*factor = min(max(*factor, 0), 1)
			}
		}
	}
	clampColor := func(color []float32) {
		for i := range color {
			clamp(&color[i])
		}
	}
	pbr := &m.PBRMetallicRoughness
	clamp(pbr.MetallicFactor, pbr.RoughnessFactor)
	clampColor(m.EmissiveFactor[:])
	if pbr.BaseColorFactor != nil {
		clampColor(pbr.BaseColorFactor[:])
	}
	if m.OcclusionTexture != nil {
		clamp(m.OcclusionTexture.Strength)
	}
	if e := m.Extensions.Specular; e != nil {
		clamp(e.SpecularFactor)
	}
	if e := m.Extensions.Clearcoat; e != nil {
		clamp(&e.ClearcoatFactor, &e.ClearcoatRoughnessFactor)
	}
	if e := m.Extensions.Sheen; e != nil {
		clamp(&e.SheenRoughnessFactor)
		clampColor(e.SheenColorFactor[:])
	}
	if e := m.Extensions.SpecularGlossiness; e != nil {
		clamp(e.GlossinessFactor)
		if e.DiffuseFactor != nil {
			clampColor(e.DiffuseFactor[:])
		}
		if e.SpecularFactor != nil {
			clampColor(e.SpecularFactor[:])
		}
	}
}

// texCoordSets returns how many sets of texture coordinates a written material needs.
func (w *writer) texCoordSets(material *int) int {
	sets := 0
	if material == nil || w.err != nil {
		return sets
	}
	for _, slot := range w.out.Materials[*material].textureSlots() {
		if info := *slot; info != nil {
			sets = max(sets, info.TexCoord+1)
			if t := info.Extensions.Transform; t != nil && t.TexCoord != nil {
				sets = max(sets, *t.TexCoord+1)
			}
		}
	}
	return sets
}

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
		if e := texture.Extensions.WebP; source == nil && e != nil {
			source = e.Source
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
	// WebP stays only in a file that already asks its readers for it.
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

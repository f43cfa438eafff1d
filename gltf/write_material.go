package gltf

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"vkview/mgl"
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
		if toon := m.Extensions.MToon; toon != nil {
			toon.SpecVersion = cmp.Or(toon.SpecVersion, "1.0")
		}
		for _, name := range m.Extensions.Names() {
			w.note(name, true)
		}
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
	clampOptional := func(color *mgl.Vec3) {
		if color != nil {
			clampColor(color[:])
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
	if e := m.Extensions.Transmission; e != nil {
		clamp(&e.TransmissionFactor)
	}
	if e := m.Extensions.Volume; e != nil {
		clampOptional(e.AttenuationColor)
	}
	if e := m.Extensions.Iridescence; e != nil {
		clamp(&e.IridescenceFactor)
	}
	if e := m.Extensions.Anisotropy; e != nil {
		clamp(&e.AnisotropyStrength)
	}
	if e := m.Extensions.DiffuseTransmission; e != nil {
		clamp(&e.DiffuseTransmissionFactor)
		clampOptional(e.DiffuseTransmissionColorFactor)
	}
	if e := m.Extensions.SpecularGlossiness; e != nil {
		clamp(e.GlossinessFactor)
		if e.DiffuseFactor != nil {
			clampColor(e.DiffuseFactor[:])
		}
		clampOptional(e.SpecularFactor)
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

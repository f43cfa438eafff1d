package gltf

import (
	"strings"

	"vkview/internal/imaging/srgb"
	"vkview/mgl"
)

// vrm0Material is a Unity material, by its shader's own property names.
type vrm0Material struct {
	Shader            string
	FloatProperties   map[string]float32
	VectorProperties  map[string]mgl.Vec4
	TextureProperties map[string]int
}

// unityColor returns a colour in linear light. Unity keeps only emission that way.
func unityColor(property string, color mgl.Vec4) mgl.Vec4 {
	if property != "_EmissionColor" {
		for i := range 3 {
			color[i] = float32(srgb.ToLinear(float64(color[i])))
		}
	}
	return color
}

func (old *vrm0Material) float(name string, otherwise float32) float32 {
	if value, ok := old.FloatProperties[name]; ok {
		return value
	}
	return otherwise
}

func (old *vrm0Material) color(name string, otherwise mgl.Vec3) mgl.Vec3 {
	if value, ok := old.VectorProperties[name]; ok {
		return unityColor(name, value).Vec3()
	}
	return otherwise
}

// upgrade adds to the glTF material what only Unity's shader knew.
func (old *vrm0Material) upgrade(m *Material, textures []Texture) {
	if strings.HasPrefix(old.Shader, "VRM/Unlit") {
		m.Extensions.Unlit = &struct{}{}
	}
	if old.Shader != "VRM/MToon" {
		return
	}
	pbr := &m.PBRMetallicRoughness
	var placed TextureInfoExtensions // MToon moves all its maps as it does the main one
	if pbr.BaseColorTexture != nil {
		placed = pbr.BaseColorTexture.Extensions
	}
	texture := func(name string, e TextureInfoExtensions) *TextureInfo {
		if index, ok := old.TextureProperties[name]; ok && inRange(index, textures) {
			return &TextureInfo{Index: index, Extensions: e}
		}
		return nil
	}
	if color, ok := old.VectorProperties["_Color"]; ok { // early exporters left the glTF factor in sRGB
		pbr.BaseColorFactor = new(unityColor("_Color", color))
	}
	m.EmissiveFactor = old.color("_EmissionColor", m.EmissiveFactor)

	// The old shader shades from shift to where toony leaves off. The new one has that range's middle and width.
	low := old.float("_ShadeShift", 0)
	high := 1 + (low-1)*old.float("_ShadeToony", 0.9)
	const transparentWithZWrite, centimetre = 3, 0.01
	toon := &MToon{
		SpecVersion:           "1.0",
		TransparentWithZWrite: old.float("_BlendMode", 0) == transparentWithZWrite,
		ShadeColorFactor:      new(old.color("_ShadeColor", mgl.Vec3{0.93, 0.62, 0.71})),
		ShadeMultiplyTexture:  texture("_ShadeTexture", placed),
		ShadingShiftFactor:    -(low + high) / 2,
		ShadingToonyFactor:    new(min(max(1-(high-low)/2, 0), 1)),
		GIEqualizationFactor:  new(min(max(1-old.float("_IndirectLightIntensity", 0.1), 0), 1)),

		MatcapTexture:                   texture("_SphereAdd", TextureInfoExtensions{}),
		ParametricRimColorFactor:        old.color("_RimColor", mgl.Vec3{}),
		ParametricRimFresnelPowerFactor: new(old.float("_RimFresnelPower", 1)),
		ParametricRimLiftFactor:         old.float("_RimLift", 0),
		RimMultiplyTexture:              texture("_RimTexture", placed),
		RimLightingMixFactor:            new(old.float("_RimLightingMix", 0)),

		OutlineWidthMode:            map[float32]string{1: "worldCoordinates", 2: "screenCoordinates"}[old.float("_OutlineWidthMode", 0)],
		OutlineWidthFactor:          old.float("_OutlineWidth", 0) * centimetre,
		OutlineWidthMultiplyTexture: texture("_OutlineWidthTexture", placed),
		OutlineColorFactor:          old.color("_OutlineColor", mgl.Vec3{}),
		OutlineLightingMixFactor:    new(old.float("_OutlineColorMode", 0) * old.float("_OutlineLightingMix", 1)),

		UVAnimationMaskTexture:         texture("_UvAnimMaskTexture", placed),
		UVAnimationScrollXSpeedFactor:  old.float("_UvAnimScrollX", 0),
		UVAnimationScrollYSpeedFactor:  -old.float("_UvAnimScrollY", 0),
		UVAnimationRotationSpeedFactor: old.float("_UvAnimRotation", 0) * mgl.DegToRad(360),
	}
	if toon.MatcapTexture == nil {
		toon.MatcapFactor = &mgl.Vec3{}
	}
	m.Extensions.MToon = toon
}

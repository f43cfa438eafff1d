// Package srgb converts between linear light and the bytes of an sRGB picture.
package srgb

import (
	"image/color"
	"math"

	"vkview/mgl"
)

// ToLinear undoes the sRGB curve on a value from 0 to 1.
func ToLinear(v float64) float64 {
	if v <= 0.04045 {
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

// Decode returns the light that a byte stands for.
func Decode(b uint8) float32 { return float32(ToLinear(float64(b) / 255)) }

// Encode returns the byte nearest to an amount of light.
func Encode(light float32) uint8 {
	v := float64(min(max(light, 0), 1))
	if v <= 0.0031308 {
		return uint8(math.Round(255 * 12.92 * v))
	}
	return uint8(math.Round(255 * (1.055*math.Pow(v, 1/2.4) - 0.055)))
}

// Color returns c in linear light.
func Color(c color.NRGBA) mgl.Vec4 {
	return mgl.Vec4{Decode(c.R), Decode(c.G), Decode(c.B), float32(c.A) / 255}
}

package lod

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// vec is an [mgl.Vec3] as a struct. The compiler keeps a struct in registers but never an array, which makes this package several times as fast.
type vec struct{ x, y, z float32 }

func vecOf(v mgl.Vec3) vec    { return vec{v[0], v[1], v[2]} }
func xyz(v mgl.Vec4) vec      { return vec{v[0], v[1], v[2]} }
func (a vec) array() mgl.Vec3 { return mgl.Vec3{a.x, a.y, a.z} }

func (a vec) add(b vec) vec     { return vec{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec) sub(b vec) vec     { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec) mul(s float32) vec { return vec{a.x * s, a.y * s, a.z * s} }
func (a vec) tint(b vec) vec    { return vec{a.x * b.x, a.y * b.y, a.z * b.z} }
func (a vec) dot(b vec) float32 { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec) length() float32   { return sqrt(squared(a)) }
func (a vec) cross(b vec) vec   { return vec{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x} }

func squared(v vec) float32 { return v.dot(v) }

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// unitOr returns v's direction, or fallback if it has none.
func unitOr(v, fallback vec) vec {
	if square := squared(v); square > 1e-30 && square < 1e30 {
		return v.mul(1 / sqrt(square))
	}
	return vecOf(numeric.UnitOr(v.array(), fallback.array()))
}

// cross returns a triangle's normal, at the length of twice its area.
func cross(a, b, c vec) vec { return b.sub(a).cross(c.sub(a)) }

// blend returns the sum of three values, each times one of the weights.
func blend(a, b, c, weights vec) vec {
	return vec{
		weights.x*a.x + weights.y*b.x + weights.z*c.x,
		weights.x*a.y + weights.y*b.y + weights.z*c.y,
		weights.x*a.z + weights.y*b.z + weights.z*c.z,
	}
}

// clamp brings a number into the range 0 to 1. What is not a number becomes 0.
func clamp(x float32) float32 {
	if x > 1 {
		return 1
	}
	if x > 0 {
		return x
	}
	return 0
}

// Package numeric holds small float32 helpers that are not worth a place in mgl's released API.
package numeric

import (
	"math"

	"vkview/mgl"
)

// Abs returns the magnitude of x.
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Finite reports whether no component of v is infinite or NaN.
func Finite(v mgl.Vec3) bool { return v[0]*0+v[1]*0+v[2]*0 == 0 }

// UnitOr returns v's direction, or fallback if it has none.
func UnitOr(v, fallback mgl.Vec3) mgl.Vec3 {
	if v == (mgl.Vec3{}) || !Finite(v) {
		return fallback
	}
	return v.Normalize()
}

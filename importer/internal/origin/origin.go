// Package origin keeps the precision of a mesh in map coordinates. Five million units
// from zero, float32 has steps of half a unit, so such a mesh is stored about a nearby
// point, and that point becomes the translation of a root node.
package origin

import (
	"iter"
	"math"

	"vkview/importer/internal/affine"
	"vkview/internal/base/numeric"
)

// Of returns the point to measure from, which float32 holds exactly. It is zero for an ordinary mesh.
func Of(points iter.Seq[affine.Vec]) affine.Vec {
	low, high := Bounds(points)
	at := numeric.LocalOrigin(low.Float32(), high.Float32())
	return affine.Vec{float64(at[0]), float64(at[1]), float64(at[2])}
}

// Bounds returns the corners of the box around some points.
func Bounds(points iter.Seq[affine.Vec]) (low, high affine.Vec) {
	low, high = affine.One.Mul(math.Inf(1)), affine.One.Mul(math.Inf(-1))
	for p := range points {
		for axis, x := range p {
			if x < low[axis] {
				low[axis] = x
			}
			if x > high[axis] {
				high[axis] = x
			}
		}
	}
	return low, high
}

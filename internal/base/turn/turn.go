// Package turn finds rotations from directions.
package turn

import (
	"math"

	"vkview/mgl"
)

// Between returns the shortest rotation from one direction to another. If either is zero, there is none.
func Between(from, to mgl.Vec3) mgl.Quat {
	from, to = from.Normalize(), to.Normalize()
	cos, axis := from.Dot(to), from.Cross(to)
	if cos < -0.999999 { // any axis at right angles will do
		if axis = from.Cross(mgl.Vec3{0, 0, 1}); axis.Len() < 0.1 {
			axis = from.Cross(mgl.Vec3{0, 1, 0})
		}
		return mgl.Quat{V: axis.Normalize()}
	}
	return mgl.Quat{W: 1 + cos, V: axis}.Normalize()
}

// About returns the rotation about a unit axis that takes one direction closest to another.
func About(axis, from, to mgl.Vec3) mgl.Quat {
	from, to = Flatten(from, axis), Flatten(to, axis)
	return mgl.QuatRotate(float32(math.Atan2(float64(from.Cross(to).Dot(axis)), float64(from.Dot(to)))), axis)
}

// Flatten returns the part of v that is at right angles to a unit axis.
func Flatten(v, axis mgl.Vec3) mgl.Vec3 { return v.Sub(axis.Mul(v.Dot(axis))) }

// Degrees returns the angle between two directions, or 90 if either is zero.
func Degrees(a, b mgl.Vec3) float32 {
	a, b = a.Normalize(), b.Normalize()
	if a == (mgl.Vec3{}) || b == (mgl.Vec3{}) {
		return 90
	}
	return mgl.RadToDeg(float32(math.Atan2(float64(a.Cross(b).Len()), float64(a.Dot(b)))))
}

// Apart returns the angle in degrees between two rotations.
func Apart(a, b mgl.Quat) float32 {
	return mgl.RadToDeg(2 * float32(math.Asin(float64(min(a.Conjugate().Mul(b).V.Len(), 1)))))
}

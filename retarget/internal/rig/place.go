package rig

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/internal/base/turn"
	"vkview/mgl"
)

// The axes of a character that stands as glTF says it should.
var (
	Left    = mgl.Vec3{1, 0, 0}
	Up      = mgl.Vec3{0, 1, 0}
	Forward = mgl.Vec3{0, 0, 1}
)

// Place is a transform with one scale, which is negative for a mirror image. Unlike a matrix, it always has a rotation.
type Place struct {
	Position mgl.Vec3
	Rotation mgl.Quat
	Scale    float32
}

// Origin returns the place that does nothing.
func Origin() Place { return Place{Rotation: mgl.QuatIdent(), Scale: 1} }

// Mul returns the transform q followed by p.
func (p Place) Mul(q Place) Place {
	return Place{p.Point(q.Position), p.Rotation.Mul(q.Rotation), p.Scale * q.Scale}
}

// Point transforms a position.
func (p Place) Point(v mgl.Vec3) mgl.Vec3 { return p.Position.Add(p.Direction(v)) }

// Direction transforms a vector.
func (p Place) Direction(v mgl.Vec3) mgl.Vec3 { return p.Rotation.Rotate(v).Mul(p.Scale) }

// Inv returns the inverse.
func (p Place) Inv() Place {
	inverse := Place{Rotation: p.Rotation.Conjugate(), Scale: 1 / p.Scale}
	inverse.Position = inverse.Direction(p.Position).Mul(-1)
	return inverse
}

// placeOf also returns the half-turn that, with the place's one sign, stands for the signs of t's scale.
func placeOf(t mgl.Transform) (place Place, flip mgl.Quat) {
	scale := float32(math.Cbrt(float64(t.Scale[0]) * float64(t.Scale[1]) * float64(t.Scale[2])))
	flip = mgl.QuatIdent()
	if scale == 0 { // hidden, perhaps until a clip shows it
		return Place{t.Translation, t.Rotation, 1}, flip
	}
	for axis := range 3 {
		if (t.Scale[axis] < 0) == (scale < 0) && (t.Scale[(axis+1)%3] < 0) != (scale < 0) {
			flip = mgl.Quat{}
			flip.V[axis] = 1
		}
	}
	return Place{t.Translation, t.Rotation.Mul(flip), scale}, flip
}

// NearestAxis returns the one of the six axis directions that is closest to v.
func NearestAxis(v mgl.Vec3) (axis mgl.Vec3) {
	longest := 0
	for i := range v {
		if numeric.Abs(v[i]) > numeric.Abs(v[longest]) {
			longest = i
		}
	}
	axis[longest] = float32(math.Copysign(1, float64(v[longest])))
	return axis
}

// Frame returns the rotation that takes [Up] to up, and [Left] as near as it can to left.
func Frame(up, left mgl.Vec3) mgl.Quat {
	q := turn.Between(Up, up)
	return turn.About(up.Normalize(), q.Rotate(Left), left).Mul(q)
}

// Sandwich returns before·q·after for each q. It is linear, so it suits a spline's tangents too.
func Sandwich(before mgl.Quat, keys []mgl.Vec4, after mgl.Quat) []mgl.Vec4 {
	var columns [4]mgl.Vec4
	for i := range columns {
		columns[i][i] = 1
		columns[i] = before.Mul(mgl.QuatXYZW(columns[i])).Mul(after).XYZW()
	}
	result := make([]mgl.Vec4, len(keys))
	for i := range keys {
		x, y, z, w := keys[i][0], keys[i][1], keys[i][2], keys[i][3]
		for row := range 4 {
			result[i][row] = x*columns[0][row] + y*columns[1][row] + z*columns[2][row] + w*columns[3][row]
		}
	}
	return result
}

// Affine returns the place as a matrix.
func (p Place) Affine() mgl.Affine {
	return mgl.Transform{Translation: p.Position, Rotation: p.Rotation, Scale: mgl.Vec3{p.Scale, p.Scale, p.Scale}}.Affine()
}

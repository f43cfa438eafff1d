// Package mgl holds the vectors, matrices and quaternions that vkview needs.
//
// It stands in for mathgl's mgl32 and has the same memory layout, so a caller
// who uses that converts for free: mgl.Mat4(m), mgl.Vec3(v). Angles are in
// radians, and coordinates are right-handed with +Y up, as in glTF.
package mgl

import "math"

// Vec2 is a two-component vector.
type Vec2 [2]float32

// Vec3 is a point, a direction or a linear RGB colour.
type Vec3 [3]float32

// Vec4 is a homogeneous point, a matrix row or a linear RGBA colour.
type Vec4 [4]float32

// Add returns a + b.
func (a Vec3) Add(b Vec3) Vec3 { return Vec3{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Sub returns a - b.
func (a Vec3) Sub(b Vec3) Vec3 { return Vec3{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Mul returns a scaled by s.
func (a Vec3) Mul(s float32) Vec3 { return Vec3{a[0] * s, a[1] * s, a[2] * s} }

// Dot returns the dot product.
func (a Vec3) Dot(b Vec3) float32 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Cross returns the cross product.
func (a Vec3) Cross(b Vec3) Vec3 {
	return Vec3{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// Len returns the length.
func (a Vec3) Len() float32 { return float32(a.length()) }

// length squares in float64, where very small and very large vectors survive it.
func (a Vec3) length() float64 {
	x, y, z := float64(a[0]), float64(a[1]), float64(a[2])
	return math.Sqrt(x*x + y*y + z*z)
}

// Normalize returns a at unit length. The zero vector stays zero.
func (a Vec3) Normalize() Vec3 {
	length := a.length()
	if length == 0 {
		return Vec3{}
	}
	s := 1 / length
	return Vec3{float32(float64(a[0]) * s), float32(float64(a[1]) * s), float32(float64(a[2]) * s)}
}

// Lerp returns the point a fraction t of the way from a to b.
func (a Vec3) Lerp(b Vec3, t float32) Vec3 { return a.Add(b.Sub(a).Mul(t)) }

// Vec4 returns a with a fourth component.
func (a Vec3) Vec4(w float32) Vec4 { return Vec4{a[0], a[1], a[2], w} }

// Vec3 returns the first three components.
func (a Vec4) Vec3() Vec3 { return Vec3{a[0], a[1], a[2]} }

// Add returns a + b.
func (a Vec4) Add(b Vec4) Vec4 { return Vec4{a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]} }

// Mul returns a scaled by s.
func (a Vec4) Mul(s float32) Vec4 { return Vec4{a[0] * s, a[1] * s, a[2] * s, a[3] * s} }

// Dot returns the dot product.
func (a Vec4) Dot(b Vec4) float32 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

// DegToRad converts degrees to radians.
func DegToRad(degrees float32) float32 { return degrees * (math.Pi / 180) }

// RadToDeg converts radians to degrees.
func RadToDeg(radians float32) float32 { return radians * (180 / math.Pi) }

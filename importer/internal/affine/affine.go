// Package affine is the importers' double-precision algebra. Files compose long
// chains of pivots and inverses, which float32 would blur before glTF holds the result.
package affine

import (
	"math"

	"vkview/mgl"
)

// Vec is a point or a direction.
type Vec [3]float64

// One is the scale that changes nothing.
var One = Vec{1, 1, 1}

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Sub returns a − b.
func (a Vec) Sub(b Vec) Vec { return Vec{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Mul returns a scaled by s.
func (a Vec) Mul(s float64) Vec { return Vec{a[0] * s, a[1] * s, a[2] * s} }

// Times multiplies component by component.
func (a Vec) Times(b Vec) Vec { return Vec{a[0] * b[0], a[1] * b[1], a[2] * b[2]} }

// Dot returns the scalar product.
func (a Vec) Dot(b Vec) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Cross returns the vector product.
func (a Vec) Cross(b Vec) Vec {
	return Vec{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// Len returns the length.
func (a Vec) Len() float64 { return math.Sqrt(a.Dot(a)) }

// Unit returns a at length one, or zero if it has no finite direction.
func (a Vec) Unit() Vec {
	if length := a.Len(); length > 1e-150 && length < 1e150 {
		return a.Mul(1 / length)
	}
	return Vec{}
}

// Float32 rounds to single precision.
func (a Vec) Float32() mgl.Vec3 { return mgl.Vec3{float32(a[0]), float32(a[1]), float32(a[2])} }

// Matrix is an affine transform, as columns: the three axes, then the translation.
type Matrix [4]Vec

// Identity changes nothing.
var Identity = Scaling(One)

// Scaling returns a matrix that scales each axis.
func Scaling(s Vec) Matrix { return Matrix{{s[0], 0, 0}, {0, s[1], 0}, {0, 0, s[2]}} }

// Translation returns a matrix that moves by t.
func Translation(t Vec) Matrix { return Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, t} }

// Columns reads a 4×4 matrix that is stored column by column, as in FBX and glTF.
func Columns(m [16]float64) Matrix {
	return Matrix{Vec(m[0:3]), Vec(m[4:7]), Vec(m[8:11]), Vec(m[12:15])}
}

// Rows reads a 4×4 matrix that is stored row by row, as in Collada.
func Rows(m [16]float64) Matrix {
	return Matrix{{m[0], m[4], m[8]}, {m[1], m[5], m[9]}, {m[2], m[6], m[10]}, {m[3], m[7], m[11]}}
}

// Direction transforms v without the translation.
func (m Matrix) Direction(v Vec) Vec {
	return Vec{
		m[0][0]*v[0] + m[1][0]*v[1] + m[2][0]*v[2],
		m[0][1]*v[0] + m[1][1]*v[1] + m[2][1]*v[2],
		m[0][2]*v[0] + m[1][2]*v[1] + m[2][2]*v[2],
	}
}

// Point transforms p.
func (m Matrix) Point(p Vec) Vec { return m.Direction(p).Add(m[3]) }

// Mul returns the transform that applies n, and then m.
func (m Matrix) Mul(n Matrix) Matrix {
	return Matrix{m.Direction(n[0]), m.Direction(n[1]), m.Direction(n[2]), m.Point(n[3])}
}

// Det returns the determinant, which is negative for a mirroring transform.
func (m Matrix) Det() float64 { return m[0].Dot(m[1].Cross(m[2])) }

// Cofactors returns the matrix that transforms areas. Unlike the inverse, it always exists.
func (m Matrix) Cofactors() Matrix {
	return Matrix{m[1].Cross(m[2]), m[2].Cross(m[0]), m[0].Cross(m[1])}
}

// Inverse returns the inverse, or the identity if there is none.
func (m Matrix) Inverse() (inverse Matrix) {
	scale := 1 / m.Det()
	if scale*0 != 0 {
		return Identity
	}
	cofactors := m.Cofactors()
	for i := range 3 {
		inverse[i] = Vec{cofactors[0][i], cofactors[1][i], cofactors[2][i]}.Mul(scale)
	}
	inverse[3] = inverse.Direction(m[3]).Mul(-1)
	return inverse
}

// Finite reports whether float32 can hold every element.
func (m Matrix) Finite() bool {
	for _, column := range m {
		if !(math.Abs(column[0])+math.Abs(column[1])+math.Abs(column[2]) < math.MaxFloat32) {
			return false
		}
	}
	return true
}

// Mat4 rounds to glTF's matrix.
func (m Matrix) Mat4() (out mgl.Mat4) {
	for i, column := range m {
		out[4*i], out[4*i+1], out[4*i+2] = float32(column[0]), float32(column[1]), float32(column[2])
	}
	out[15] = 1
	return out
}

package mgl

import "math"

// Quat is a rotation. glTF stores the same numbers in the order V, W.
type Quat struct {
	W float32
	V Vec3
}

// QuatIdent returns the rotation that does nothing.
func QuatIdent() Quat { return Quat{W: 1} }

// QuatRotate returns a counter-clockwise rotation about a unit axis.
func QuatRotate(angle float32, axis Vec3) Quat {
	sin, cos := math.Sincos(float64(angle) / 2)
	return Quat{float32(cos), axis.Mul(float32(sin))}
}

// QuatEuler returns Rz·Ry·Rx: a turn about X, then about Y, then about Z.
func QuatEuler(angles Vec3) Quat {
	return QuatRotate(angles[2], Vec3{0, 0, 1}).Mul(QuatRotate(angles[1], Vec3{0, 1, 0})).Mul(QuatRotate(angles[0], Vec3{1, 0, 0}))
}

// QuatXYZW reads a quaternion in glTF's order.
func QuatXYZW(v Vec4) Quat { return Quat{v[3], v.Vec3()} }

// XYZW returns q in glTF's order.
func (q Quat) XYZW() Vec4 { return q.V.Vec4(q.W) }

// Mul returns the rotation r followed by q.
func (q Quat) Mul(r Quat) Quat {
	return Quat{q.W*r.W - q.V.Dot(r.V), q.V.Cross(r.V).Add(r.V.Mul(q.W)).Add(q.V.Mul(r.W))}
}

// Dot returns the four-dimensional dot product.
func (q Quat) Dot(r Quat) float32 { return q.W*r.W + q.V.Dot(r.V) }

// Conjugate returns the inverse of a unit quaternion.
func (q Quat) Conjugate() Quat { return Quat{q.W, q.V.Mul(-1)} }

// Normalize returns q at unit length. Zero becomes the identity.
func (q Quat) Normalize() Quat {
	w, x, y, z := float64(q.W), float64(q.V[0]), float64(q.V[1]), float64(q.V[2])
	length := math.Sqrt(w*w + x*x + y*y + z*z)
	if length == 0 {
		return QuatIdent()
	}
	s := 1 / length
	return Quat{float32(w * s), Vec3{float32(x * s), float32(y * s), float32(z * s)}}
}

// Rotate turns v by the unit quaternion q.
func (q Quat) Rotate(v Vec3) Vec3 {
	twice := q.V.Cross(v).Mul(2)
	return v.Add(twice.Mul(q.W)).Add(q.V.Cross(twice))
}

// Slerp turns a fraction t of the short way from q to r, at constant speed.
func (q Quat) Slerp(r Quat, t float32) Quat {
	from, to, cos := 1-t, t, q.Dot(r)
	// Close together, the sine below loses its digits and a straight line is as good.
	if abs(cos) < 0.9999 {
		angle := math.Acos(float64(abs(cos)))
		sin := math.Sin(angle)
		from, to = float32(math.Sin(float64(from)*angle)/sin), float32(math.Sin(float64(to)*angle)/sin)
	}
	if cos < 0 {
		to = -to
	}
	return Quat{q.W*from + r.W*to, q.V.Mul(from).Add(r.V.Mul(to))}.Normalize()
}

// quatFromAxes returns the rotation that takes X, Y and Z to three orthonormal axes.
// It divides by the largest component, which keeps half-turns accurate.
func quatFromAxes(x, y, z Vec3) Quat {
	var q Quat
	switch trace := x[0] + y[1] + z[2]; {
	case trace > 0:
		q = Quat{1 + trace, Vec3{y[2] - z[1], z[0] - x[2], x[1] - y[0]}}
	case x[0] >= y[1] && x[0] >= z[2]:
		q = Quat{y[2] - z[1], Vec3{1 + x[0] - y[1] - z[2], y[0] + x[1], z[0] + x[2]}}
	case y[1] >= z[2]:
		q = Quat{z[0] - x[2], Vec3{y[0] + x[1], 1 + y[1] - x[0] - z[2], z[1] + y[2]}}
	default:
		q = Quat{x[1] - y[0], Vec3{z[0] + x[2], z[1] + y[2], 1 + z[2] - x[0] - y[1]}}
	}
	return q.Normalize()
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

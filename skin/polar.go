package skin

import (
	"math"

	"vkview/mgl"
)

// polar splits the linear part of a into a rotation, and a stretch that comes before it.
// The stretch is worked out from the rotation, so their product is a whatever a is.
func polar(a mgl.Affine) (rotation mgl.Quat, stretch mgl.Affine) {
	if nearest, ok := newMatrix3(&a).nearestRotation(); ok {
		rotation = nearest.quat()
	} else {
		rotation = a.Decompose().Rotation
	}
	stretch = mgl.Transform{Rotation: rotation.Conjugate(), Scale: mgl.Vec3{1, 1, 1}}.Affine().Mul(a)
	stretch[0][3], stretch[1][3], stretch[2][3] = 0, 0, 0
	return rotation, stretch
}

// matrix3 holds three rows, in float64 so that cubes of tiny scales survive.
type matrix3 [9]float64

func newMatrix3(a *mgl.Affine) *matrix3 {
	var m matrix3
	for i := range a {
		m[3*i], m[3*i+1], m[3*i+2] = float64(a[i][0]), float64(a[i][1]), float64(a[i][2])
	}
	return &m
}

// nearestRotation averages m with its inverse transpose until the two agree
// (Higham, "Computing the Polar Decomposition", 1986). A rotation with a uniform
// scale needs one step. It fails if m is flat, or nearly so.
func (m *matrix3) nearestRotation() (*matrix3, bool) {
	for range 20 {
		cofactors := matrix3{
			m[4]*m[8] - m[5]*m[7], m[5]*m[6] - m[3]*m[8], m[3]*m[7] - m[4]*m[6],
			m[7]*m[2] - m[8]*m[1], m[8]*m[0] - m[6]*m[2], m[6]*m[1] - m[7]*m[0],
			m[1]*m[5] - m[2]*m[4], m[2]*m[3] - m[0]*m[5], m[0]*m[4] - m[1]*m[3],
		}
		det := m[0]*cofactors[0] + m[1]*cofactors[1] + m[2]*cofactors[2]
		size, cofactorSize := m.size(), cofactors.size()
		// 1 for a rotation with a uniform scale, and 0 for a flat matrix.
		roundness := math.Abs(det) / (size * cofactorSize)
		if !(roundness > 1e-7) {
			return nil, false
		}
		// A mirror image is a rotation times -1. That choice favours no axis, so it
		// is the same for every joint of a mirrored armature, however each is turned.
		own, other := math.Copysign(0.5/size, det), 0.5/cofactorSize
		for i := range m {
			m[i] = m[i]*own + cofactors[i]*other
		}
		if roundness > 1-1e-6 {
			break
		}
	}
	return m, true
}

// size returns the root mean square of the rows' lengths.
func (m *matrix3) size() float64 {
	return math.Sqrt((m[0]*m[0] + m[1]*m[1] + m[2]*m[2] + (m[3]*m[3] + m[4]*m[4] + m[5]*m[5]) + (m[6]*m[6] + m[7]*m[7] + m[8]*m[8])) * (1.0 / 3))
}

// quat converts a rotation, starting from its largest component to keep half-turns accurate.
func (m *matrix3) quat() mgl.Quat {
	var w, x, y, z float64
	switch trace := m[0] + m[4] + m[8]; {
	case trace > 0:
		w, x, y, z = 1+trace, m[7]-m[5], m[2]-m[6], m[3]-m[1]
	case m[0] >= m[4] && m[0] >= m[8]:
		w, x, y, z = m[7]-m[5], 1+2*m[0]-trace, m[1]+m[3], m[2]+m[6]
	case m[4] >= m[8]:
		w, x, y, z = m[2]-m[6], m[1]+m[3], 1+2*m[4]-trace, m[5]+m[7]
	default:
		w, x, y, z = m[3]-m[1], m[2]+m[6], m[5]+m[7], 1+2*m[8]-trace
	}
	s := 1 / math.Sqrt(w*w+x*x+y*y+z*z)
	return mgl.Quat{W: float32(w * s), V: mgl.Vec3{float32(x * s), float32(y * s), float32(z * s)}}
}

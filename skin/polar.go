package skin

import (
	"math"

	"vkview/mgl"
)

// nearestRotation returns the rotation in a's polar decomposition. It averages the matrix
// with its inverse transpose until the two agree (Higham, "Computing the Polar
// Decomposition", 1986), which takes one step for a rotation with a uniform scale.
func nearestRotation(matrix *mgl.Affine) row {
	a, b, c := xyz(&matrix[0]), xyz(&matrix[1]), xyz(&matrix[2])
	for range 20 {
		bc, ca, ab := b.cross(c), c.cross(a), a.cross(b)
		determinant, size, cofactorSize := a.dot(bc), meanLength(a, b, c), meanLength(bc, ca, ab)
		// This is 1 for a rotation with a uniform scale, and 0 for a flat matrix.
		roundness := float32(math.Abs(float64(determinant))) / (size * cofactorSize)
		if flat := 1e-5 * size * size; !(roundness > 1e-5 && roundness < 2 && cofactorSize > flat) {
			// Too flat to invert, or too large or small to square.
			rotation := matrix.Decompose().Rotation.XYZW()
			return loadRow(&rotation)
		}
		// A mirror image is a rotation times -1. That choice favours no axis, so it
		// is the same for every joint of a mirrored armature, however each is turned.
		own, other := 0.5/size, 0.5/cofactorSize
		if determinant < 0 {
			own = -own
		}
		a, b, c = a.mul(own).add(bc.mul(other)), b.mul(own).add(ca.mul(other)), c.mul(own).add(ab.mul(other))
		if roundness > 1-1e-6 {
			break
		}
	}
	return quaternion(a, b, c)
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// meanLength returns the root mean square of three lengths.
func meanLength(a, b, c vec) float32 { return sqrt((a.dot(a) + b.dot(b) + c.dot(c)) * (1.0 / 3)) }

// quaternion converts a rotation's rows, starting from its largest component to keep half-turns accurate.
func quaternion(a, b, c vec) (q row) {
	switch trace := a.x + b.y + c.z; {
	case trace > 0:
		q = row{vec{c.y - b.z, a.z - c.x, b.x - a.y}, 1 + trace}
	case a.x >= b.y && a.x >= c.z:
		q = row{vec{1 + 2*a.x - trace, a.y + b.x, a.z + c.x}, c.y - b.z}
	case b.y >= c.z:
		q = row{vec{a.y + b.x, 1 + 2*b.y - trace, b.z + c.y}, a.z - c.x}
	default:
		q = row{vec{a.z + c.x, b.z + c.y, 1 + 2*c.z - trace}, b.x - a.y}
	}
	scale := 1 / sqrt(q.dot4(q))
	return row{q.mul(scale), q.w * scale}
}

// axes returns where a unit quaternion takes X, Y and Z.
func axes(q row) (x, y, z vec) {
	twice := q.add(q.vec)
	turn := twice.mul(q.w)
	return vec{1 - q.y*twice.y - q.z*twice.z, q.x*twice.y + turn.z, q.x*twice.z - turn.y},
		vec{q.x*twice.y - turn.z, 1 - q.x*twice.x - q.z*twice.z, q.y*twice.z + turn.x},
		vec{q.x*twice.z + turn.y, q.y*twice.z - turn.x, 1 - q.x*twice.x - q.y*twice.y}
}

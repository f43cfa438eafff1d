package compare

import (
	"math"

	"vkview/mgl"
)

// vector is in float64, so that measuring float32's error adds none of its own.
type vector [3]float64

func widen(v mgl.Vec3) vector { return vector{float64(v[0]), float64(v[1]), float64(v[2])} }

func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vector) length() float64 { return math.Sqrt(a.dot(a)) }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// mix multiplies a by the matrix whose columns are x, y and z.
func (a vector) mix(x, y, z vector) (v vector) {
	for i := range v {
		v[i] = a[0]*x[i] + a[1]*y[i] + a[2]*z[i]
	}
	return v
}

func distance(from, to mgl.Vec3) float64 {
	a, b := widen(from), widen(to)
	return vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]}.length()
}

// degrees returns the angle between two directions. An arc cosine would lose the small ones.
func degrees(from, to mgl.Vec3) float64 {
	a, b := widen(from), widen(to)
	return math.Atan2(a.cross(b).length(), a.dot(b)) * 180 / math.Pi
}

func finite(numbers []float32) bool {
	for _, x := range numbers {
		if !(x >= -math.MaxFloat32 && x <= math.MaxFloat32) {
			return false
		}
	}
	return true
}

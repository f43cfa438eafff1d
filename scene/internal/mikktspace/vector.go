package mikktspace

import (
	"math"

	"vkview/mgl"
)

// vector is a struct, which the compiler keeps in registers, of float64s, whose squares cannot overflow here.
type vector struct{ x, y, z float64 }

func widen(v mgl.Vec3) vector { return vector{float64(v[0]), float64(v[1]), float64(v[2])} }

func (a vector) plus(b vector) vector   { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) times(s float64) vector { return vector{a.x * s, a.y * s, a.z * s} }
func (a vector) dot(b vector) float64   { return a.x*b.x + a.y*b.y + a.z*b.z }

// flatten projects a on to the plane with the given unit normal.
func (a vector) flatten(normal vector) vector {
	height := a.dot(normal)
	return vector{a.x - height*normal.x, a.y - height*normal.y, a.z - height*normal.z}
}

func (a vector) unit() vector {
	if square := a.dot(a); square > 0 {
		return a.times(1 / math.Sqrt(square))
	}
	return vector{}
}

// acos is within 3e-8 of math.Acos, at a fraction of its cost (Abramowitz and Stegun, 4.4.46).
func acos(cosine float64) float64 {
	x := min(math.Abs(cosine), 1)
	angle := math.Sqrt(1-x) * (1.5707963050 + x*(-0.2145988016+x*(0.0889789874+x*(-0.0501743046+
		x*(0.0308918810+x*(-0.0170881256+x*(0.0066700901+x*-0.0012624911)))))))
	if cosine < 0 {
		return math.Pi - angle
	}
	return angle
}

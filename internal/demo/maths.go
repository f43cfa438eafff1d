package demo

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

const (
	pi  = math.Pi
	tau = 2 * math.Pi
)

type vec = mgl.Vec3

func sin(x float32) float32  { return float32(math.Sin(float64(x))) }
func cos(x float32) float32  { return float32(math.Cos(float64(x))) }
func sqrt(x float32) float32 { return float32(math.Sqrt(math.Abs(float64(x)))) }

func lerp(a, b, t float32) float32 { return a + (b-a)*t }

// wrap brings x into [0, period).
func wrap(x, period float32) float32 { return x - period*float32(math.Floor(float64(x/period))) }

// ease goes smoothly from 0 to 1 as x goes from one value to another, upwards or downwards.
func ease(from, to, x float32) float32 {
	t := (x - from) / (to - from)
	switch {
	case t <= 0:
		return 0
	case t >= 1:
		return 1
	}
	return t * t * (3 - 2*t)
}

// bump is 1 at the centre, and falls smoothly to 0 at the given distance.
func bump(x, center, reach float32) float32 { return ease(reach, 0, numeric.Abs(x-center)) }

// oval is the distance from an ellipse's centre, in radii: below 1 is inside.
func oval(x, y, radiusX, radiusY float32) float32 {
	x, y = x/radiusX, y/radiusY
	return sqrt(x*x + y*y)
}

func mirror(v vec) vec { return vec{-v[0], v[1], v[2]} }

// bezier returns a point of a cubic curve, and the direction there.
func bezier(points [4]vec, t float32) (point, direction vec) {
	a, b, c := points[0].Lerp(points[1], t), points[1].Lerp(points[2], t), points[2].Lerp(points[3], t)
	a, b = a.Lerp(b, t), b.Lerp(c, t)
	return a.Lerp(b, t), b.Sub(a).Normalize()
}

func straight(from, to vec) [4]vec {
	return [4]vec{from, from.Lerp(to, 1.0/3), from.Lerp(to, 2.0/3), to}
}

// spline passes smoothly through evenly spaced values as t goes from 0 to 1 (Catmull-Rom).
func spline(values []float32, t float32) float32 {
	last := len(values) - 1
	i := min(int(t*float32(last)), last-1)
	t = t*float32(last) - float32(i)
	a, b, c, d := values[max(i-1, 0)], values[i], values[i+1], values[min(i+2, last)]
	return b + t*(c-a+t*(2*a-5*b+4*c-d+t*(3*(b-c)+d-a)))/2
}

package environment

import "vkview/mgl"

// softBox is a rectangular light, at a distance of 1 and facing the centre.
type softBox struct {
	toward, across, up mgl.Vec3 // the last two are scaled so that the edges are at ±1
	radiance           float32
}

func newSoftBox(toward mgl.Vec3, halfWidth, halfHeight, radiance float32) softBox {
	toward = toward.Normalize()
	across := toward.Cross(mgl.Vec3{0, 1, 0}).Normalize()
	return softBox{toward, across.Mul(1 / halfWidth), across.Cross(toward).Mul(1 / halfHeight), radiance}
}

func dot(a, b *mgl.Vec3) float32 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (b *softBox) shine(direction *mgl.Vec3) float32 {
	depth := dot(direction, &b.toward)
	if depth < 0.5 {
		return 0
	}
	x, y := dot(direction, &b.across)/depth, dot(direction, &b.up)/depth
	x, y = x*x, y*y
	// A little brighter in the middle, as cloth over a lamp is.
	return b.radiance * smoothStep(1.1, 0.75, x) * smoothStep(1.1, 0.75, y) * (1 - 0.2*(x+y))
}

func smoothStep(from, to, v float32) float32 {
	switch t := (v - from) / (to - from); {
	case t <= 0:
		return 0
	case t < 1:
		return t * t * (3 - 2*t)
	}
	return 1
}

// Studio returns a neutral photographic studio, with a mean radiance near 1, for a model that faces +Z.
func Studio() *Map {
	boxes := []softBox{
		newSoftBox(mgl.Vec3{0.65, 0.6, 0.8}, 0.42, 0.32, 8),    // key
		newSoftBox(mgl.Vec3{-1, 0.25, 0.6}, 0.26, 0.48, 3),     // fill
		newSoftBox(mgl.Vec3{-0.05, 1, -0.25}, 0.55, 0.26, 4),   // overhead
		newSoftBox(mgl.Vec3{-0.75, 0.3, -0.9}, 0.12, 0.55, 7),  // rim
		newSoftBox(mgl.Vec3{0.95, 0.25, -0.65}, 0.12, 0.55, 5), // rim
	}
	return paint(baseWidth, baseWidth/2, func(direction mgl.Vec3) mgl.Vec3 {
		// A floor that is lit under the model and darkens to a soft horizon gives chrome its shape.
		floor := 0.14 + 0.3*smoothStep(0, -0.8, direction[1])
		wall := 0.3 + 0.28*smoothStep(0.8, 0, direction[1]) + 0.08*direction[2]
		radiance := floor + (wall-floor)*smoothStep(-0.1, 0.04, direction[1])
		for i := range boxes {
			radiance += boxes[i].shine(&direction)
		}
		return mgl.Vec3{radiance, radiance, radiance}
	})
}

package numeric

import (
	"math"

	"vkview/mgl"
)

// LocalOrigin returns a point in whole numbers at the middle of a box, if the box is so
// far from zero that float32 would blur what is in it. Otherwise it returns zero.
func LocalOrigin(low, high mgl.Vec3) (origin mgl.Vec3) {
	const near = 4096 // where float32's step is half a millimetre
	centre := low.Mul(0.5).Add(high.Mul(0.5))
	if !Finite(centre) || low[0] > high[0] || centre.Len() <= max(near, 4*high.Sub(low).Len()) {
		return origin
	}
	for axis, x := range centre {
		origin[axis] = float32(math.Round(float64(x)))
	}
	return origin
}

package anim

import "vkview/mgl"

// arcWidth is the size of a rotation key that is ready for slerp: a unit
// quaternion, then the square of the angle between it and the next.
const arcWidth = 5

// arcs prepares rotation keys, flipping signs so that each step goes the short way.
func arcs(xyzw []float32) []float32 {
	keys := make([]float32, 0, len(xyzw)/4*arcWidth)
	var previous mgl.Vec4
	for i := 0; i < len(xyzw); i += 4 {
		q := mgl.QuatXYZW(mgl.Vec4(xyzw[i:])).Normalize().XYZW()
		if i > 0 {
			cos := q.Dot(previous)
			if cos < 0 {
				q, cos = q.Mul(-1), -cos
			}
			keys[len(keys)-1] = acosSquared(cos)
		}
		keys, previous = append(keys, q[0], q[1], q[2], q[3], 0), q
	}
	return keys
}

// acosSquared returns θ², given cos θ from 0 to 1 (Abramowitz and Stegun, formula 4.4.46).
func acosSquared(x float32) float32 {
	p := 1.5707963050 + x*(-0.2145988016+x*(0.0889789874+x*(-0.0501743046+
		x*(0.0308918810+x*(-0.0170881256+x*(0.0066700901+x*-0.0012624911))))))
	return (1 - x) * p * p
}

// slerpFactors returns sin((1-t)θ)/sin θ and sin(tθ)/sin θ, given θ², for t from 0 to 1.
func slerpFactors(angleSquared, t float32) (from, to float32) {
	u, whole := 1-t, sinc(angleSquared)
	return u * sinc(u*u*angleSquared) / whole, t * sinc(t*t*angleSquared) / whole
}

// sinc returns sin(x)/x, given x². Up to π/2, Taylor's series is within 4e-8 by this term.
func sinc(xx float32) float32 {
	return 1 + xx*(-1.0/6+xx*(1.0/120+xx*(-1.0/5040+xx*(1.0/362880+xx*(-1.0/39916800)))))
}

package meshopt

import (
	"fmt"
	"math"
	"math/bits"

	"vkview/internal/base/reinterpret"
)

// filter returns the function that turns decoded bytes into their final values, in place.
func (s Stream) filter() (func([]byte), error) {
	switch {
	case s.Filter == "" || s.Filter == "NONE":
		return func([]byte) {}, nil
	case s.Mode != "ATTRIBUTES":
	case s.Filter == "OCTAHEDRAL" && s.Stride == 4:
		return func(data []byte) { octahedral(reinterpret.Cast[[4]int8](data), math.MaxInt8) }, nil
	case s.Filter == "OCTAHEDRAL" && s.Stride == 8:
		return func(data []byte) { octahedral(reinterpret.Cast[[4]int16](data), math.MaxInt16) }, nil
	case s.Filter == "QUATERNION" && s.Stride == 8:
		return quaternion, nil
	case s.Filter == "EXPONENTIAL":
		return exponential, nil
	case s.Filter == "COLOR" && s.Stride == 4:
		return func(data []byte) { color[uint8, int8](reinterpret.Cast[[4]uint8](data)) }, nil
	case s.Filter == "COLOR" && s.Stride == 8:
		return func(data []byte) { color[uint16, int16](reinterpret.Cast[[4]uint16](data)) }, nil
	}
	return nil, fmt.Errorf("there is no meshopt filter %.20q for mode %s with a stride of %d", s.Filter, s.Mode, s.Stride)
}

// round takes halves away from zero.
func round(v float64) int32 { return int32(v + math.Copysign(0.5, v)) }

func octahedral[T int8 | int16](vectors [][4]T, one float64) {
	for i := range vectors {
		v := &vectors[i]
		x, y := float64(v[0]), float64(v[1]) // in units of v[2], which normalising removes
		z := float64(v[2]) - math.Abs(x) - math.Abs(y)
		if z < 0 {
			x, y = x-math.Copysign(z, x), y-math.Copysign(z, y)
		}
		if length := math.Sqrt(x*x + y*y + z*z); length > 0 {
			scale := one / length
			v[0], v[1], v[2] = T(round(x*scale)), T(round(y*scale)), T(round(z*scale))
		}
	}
}

func quaternion(data []byte) {
	rotations := reinterpret.Cast[[4]int16](data)
	for i, q := range rotations {
		scale, largest := 1/(math.Sqrt2*float64(q[3]|3)), int(q[3]&3)
		x, y, z := float64(q[0])*scale, float64(q[1])*scale, float64(q[2])*scale
		for k, v := range [4]float64{math.Sqrt(max(0, 1-x*x-y*y-z*z)), x, y, z} {
			rotations[i][(largest+k)%4] = int16(round(v * math.MaxInt16))
		}
	}
}

func exponential(data []byte) {
	words := reinterpret.Cast[int32](data)
	for i, word := range words {
		power := math.Float32frombits(uint32(word>>24+127) << 23)
		words[i] = int32(math.Float32bits(power * float32(word<<8>>8)))
	}
}

// color converts from YCoCg. The top set bit of alpha gives the precision.
func color[U uint8 | uint16, S int8 | int16](colors [][4]U) {
	for i, c := range colors {
		one := max(1<<bits.Len16(uint16(c[3]))-1, 1)
		y, co, cg, alpha := int(c[0]), int(S(c[1])), int(S(c[2])), int(c[3])&(one>>1)
		scale := float64(^U(0)) / float64(one)
		for k, v := range [4]int{y + co - cg, y + cg, y - co - cg, alpha<<1 | alpha&1} {
			colors[i][k] = U(round(float64(min(max(v, 0), one)) * scale))
		}
	}
}

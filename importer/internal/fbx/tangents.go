package fbx

import "math"

// setTangents gives keys their shapes and handles. A key that the styles do not reach is linear.
func setTangents(keys []key, styles []run) {
	before, used := plainStyle(flagLinear), 0
	for i := range keys {
		for len(styles) > 0 && used >= styles[0].count {
			styles, used = styles[1:], 0
		}
		s := plainStyle(flagLinear)
		used++
		if len(styles) > 0 {
			s = styles[0].style
		}
		k := &keys[i]
		k.shape = s.shape()
		in, out := slopes(keys, i, &before, &s)
		k.in, k.out = handle(in, before.weights[1]), handle(out, s.weights[0])
		before = s
	}
}

func handle(slope float64, weight float32) tangent {
	if float32(slope)*0 != 0 || weight*0 != 0 {
		return tangent{0, plainWeight}
	}
	return tangent{float32(slope), min(max(weight, 0), 1)}
}

func (s *style) shape() shape {
	switch {
	case s.flags&flagConstant != 0 && s.flags&flagAuto != 0:
		return holdNext
	case s.flags&flagConstant != 0:
		return hold
	case s.flags&flagCubic != 0:
		return cubic
	}
	return linear
}

// side is the straight line from a key to its neighbour. With no neighbour, its time is zero.
type side struct{ time, rise, weight float64 }

func (s side) slope() float64 {
	if s.time <= 0 {
		return 0
	}
	return s.rise / s.time
}

// slopes returns the slopes into and out of a key, given its style and that of the key before.
func slopes(keys []key, i int, before, s *style) (in, out float64) {
	var left, right side
	if i > 0 {
		left = side{keys[i].time - keys[i-1].time, float64(keys[i].value) - float64(keys[i-1].value), float64(before.weights[1])}
	}
	if i+1 < len(keys) {
		right = side{keys[i+1].time - keys[i].time, float64(keys[i+1].value) - float64(keys[i].value), float64(s.weights[0])}
	}
	stored := float64(before.numbers[1])
	if before.shape() == linear {
		stored = left.slope()
	} else if before.shape() != cubic || before.flags&flagTCB != 0 {
		stored = 0
	}
	biasIn, biasOut := 0.0, float64(s.numbers[0])
	if before.shape() == cubic {
		biasIn = -stored
	}
	switch {
	case s.shape() == linear:
		return stored, right.slope()
	case s.shape() != cubic:
		return stored, 0
	case s.flags&flagTCB != 0:
		return tcbSlopes(left, right, s.numbers)
	case s.flags&flagUser != 0:
		return stored, float64(s.numbers[0])
	case left.time <= 0 || right.time <= 0:
		slope := endSlope(left.slope(), s.flags, biasIn)
		if right.time > 0 {
			slope = endSlope(right.slope(), s.flags, biasOut)
		}
		return slope, slope
	}
	return autoSlope(left, right, s.flags, biasIn), autoSlope(left, right, s.flags, biasOut)
}

// tcbSlopes follows Kochanek and Bartels (1984), with slopes for their differences.
func tcbSlopes(left, right side, tcb [3]float32) (in, out float64) {
	tension, continuity, bias := float64(tcb[0]), float64(tcb[1]), float64(tcb[2])
	scale := 1 - tension
	if left.time > 0 && right.time > 0 {
		scale /= 2
	}
	from, to := scale*(1+bias)*left.slope(), scale*(1-bias)*right.slope()
	return (1-continuity)*from + (1+continuity)*to, (1+continuity)*from + (1-continuity)*to
}

func endSlope(chord float64, flags uint32, bias float64) float64 {
	switch {
	case flags&flagClampProgressive != 0, flags&flagClamp != 0 && chord == 0:
		return 0
	case flags&flagTimeIndependent != 0:
		return chord
	}
	return chord + steepening(bias)
}

// steepening is what a bias past 500 percent adds: MotionBuilder's way to reach any slope, even between level keys.
func steepening(bias float64) float64 {
	excess := max(0, math.Abs(bias)/100-5)
	return math.Copysign(40*excess*excess, bias)
}

// autoSlope is the slope of an automatic tangent, which the file leaves to its reader. The bias is in percent.
func autoSlope(left, right side, flags uint32, bias float64) float64 {
	if flags&flagClamp != 0 && (left.rise == 0 || right.rise == 0) {
		return 0
	}
	total := left.time + right.time
	slope := (left.rise + right.rise) / total
	if flags&flagTimeIndependent == 0 {
		// Half way from that chord to the slope of the parabola through all three keys.
		slope = (slope + (left.slope()*right.time+right.slope()*left.time)/total) / 2
		toward := left
		if bias > 0 {
			toward = right
		}
		slope += (toward.slope() - slope) * math.Abs(bias) / 100
		if right.slope() < left.slope() {
			bias = -bias
		}
		slope += steepening(bias)
	}
	if flags&flagClampProgressive != 0 {
		// Neither handle may pass its neighbour's value.
		sign := math.Copysign(1, slope)
		slope = sign * max(0, min(sign*slope, sign*left.slope()/left.weight, sign*right.slope()/right.weight))
	}
	return slope
}

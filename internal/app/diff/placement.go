package diff

import (
	"fmt"
	"math"
	"slices"

	"vkview/mgl"
)

// placement is a change of units and axes that took the first model to the second.
type placement struct {
	scale float64
	turn  turn
}

// turn says where X, Y and Z went. The zero value changes nothing.
type turn struct {
	axes       [3]mgl.Vec3
	code, name string
}

// unitFactors holds the ratios between the units that tools use.
var unitFactors = []struct {
	factor       float64
	large, small string
}{
	{10, "centimetres", "millimetres"}, {100, "metres", "centimetres"}, {1000, "metres", "millimetres"},
	{2.54, "inches", "centimetres"}, {1 / 0.0254, "metres", "inches"}, {1 / 0.3048, "metres", "feet"},
}

// turns lists the quarter turns, then the mirror images. Where two fit a symmetrical model alike, the earlier is the likelier.
func turns() (all []turn) {
	names := []string{"+Y", "+Z", "-Z", "+X", "-X", "-Y"}
	axes := []mgl.Vec3{{0, 1, 0}, {0, 0, 1}, {0, 0, -1}, {1, 0, 0}, {-1, 0, 0}, {0, -1, 0}}
	for u, up := range axes {
		for _, f := range []int{5, 0, 1, 2, 3, 4} {
			t := turn{axes: [3]mgl.Vec3{up.Cross(axes[f]), up, axes[f]}}
			switch {
			case up.Dot(axes[f]) != 0 || u == 0 && f == 1:
				continue
			case u == 0:
				t.code, t.name = "facing", fmt.Sprintf("The second model faces another way: the first's +Z is its %s.", names[f])
			default:
				t.code, t.name = "up_axis", fmt.Sprintf("The second model has another up axis: the first's +Y is its %s, and +Z its %s.", names[u], names[f])
			}
			all = append(all, t)
		}
	}
	return append(all,
		turn{[3]mgl.Vec3{axes[4], axes[0], axes[1]}, "mirror", "The second model is mirrored along X, as between left- and right-handed axes."},
		turn{[3]mgl.Vec3{axes[3], axes[0], axes[2]}, "mirror", "The second model is mirrored along Z, as between left- and right-handed axes."})
}

// roundScale reports whether the scale is 1, or a change of units.
func (p placement) roundScale() bool { return p.scale == nearestRound(p.scale) }

func nearestRound(scale float64) float64 {
	round := 1.0
	for _, unit := range unitFactors {
		for _, factor := range []float64{unit.factor, 1 / unit.factor} {
			if math.Abs(math.Log(scale/factor)) < math.Abs(math.Log(scale/round)) {
				round = factor
			}
		}
	}
	return round
}

// undo returns the matrix that takes the second model back.
func (p placement) undo() mgl.Affine {
	back := mgl.IdentAffine()
	for row := range back {
		if p.turn.name != "" {
			back[row] = p.turn.axes[row].Vec4(0)
		}
		back[row] = back[row].Mul(float32(1 / p.scale))
	}
	return back
}

// placements returns no change, and then the changes that are worth trying.
func (t *trial) placements() []placement {
	var ratios []float64
	for _, time := range t.times(sameTime) {
		if g, _ := t.apply(remedy{placement: placement{scale: 1}, timeline: sameTime}, time); g.bodies[0].size() > 0 && g.bodies[1].size() > 0 {
			ratios = append(ratios, g.bodies[1].size()/g.bodies[0].size())
		}
	}
	found := []placement{{scale: 1}}
	if len(ratios) == 0 || t.err != nil {
		return found
	}
	// Another fault may change the pose, and so its size, which is why a round number nearby is tried first.
	measured := median(ratios)
	round := nearestRound(measured)
	scales := []float64{round, measured}
	switch off := math.Abs(math.Log(measured / round)); {
	case off < 0.002:
		scales = scales[:1]
	case off > 0.2:
		scales = scales[1:]
	}
	best := t.bestTurn(scales[0])
	for _, scale := range scales {
		for _, p := range []placement{{scale: scale}, {scale, best}} {
			if !slices.Contains(found, p) {
				found = append(found, p)
			}
		}
	}
	return found
}

// bestTurn returns the turn that brings the shapes nearest, wherever they stand.
func (t *trial) bestTurn(scale float64) (best turn) {
	const vertices, clearlyLess = 96, 0.9
	start, end := sameTime.overlap(t.clip)
	least := math.Inf(1)
	for _, candidate := range append([]turn{{}}, turns()...) {
		sum := 0.0
		for _, time := range evenly(start, end, 4) {
			g, _ := t.apply(remedy{placement: placement{scale, candidate}, timeline: sameTime, follow: true}, time)
			if t.err != nil {
				return best
			}
			sum += g.mean(vertices, 0)
			if sum >= clearlyLess*least {
				break
			}
		}
		if sum < clearlyLess*least {
			best, least = candidate, sum+10*noise*t.Size
		}
	}
	return best
}

func (p placement) describe() (causes []Cause) {
	if p.scale != 1 {
		message := fmt.Sprintf("The second model has a scale of %.4g against the first", p.scale)
		for _, unit := range unitFactors {
			switch p.scale {
			case unit.factor:
				message += fmt.Sprintf(", as when %s become %s", unit.large, unit.small)
			case 1 / unit.factor:
				message += fmt.Sprintf(", or 1/%.4g, as when %s become %s", unit.factor, unit.small, unit.large)
			}
		}
		causes = append(causes, Cause{"scale", message + "."})
	}
	if p.turn.name != "" {
		causes = append(causes, Cause{p.turn.code, p.turn.name})
	}
	return causes
}

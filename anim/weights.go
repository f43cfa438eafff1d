package anim

import "math"

// Weight is the weight of one morph target. Poses and clips list only weights
// that are not zero, since a point bake has a target for every frame.
type Weight struct {
	Target int
	Value  float32
}

func appendNonZero(list []Weight, dense []float32) []Weight {
	for target, value := range dense {
		if value != 0 {
			list = append(list, Weight{target, value})
		}
	}
	return list
}

// term is a list of weights, by ascending target, and a factor for all of them.
type term struct {
	list   []Weight
	factor float32
}

// setWeights replaces one of the pose's lists by a sum of terms, which may include that list.
func (p *Pose) setWeights(slot int32, terms ...term) {
	p.scratch = appendSum(p.scratch[:0], terms)
	p.weights[slot] = append(p.weights[slot][:0], p.scratch...)
}

// appendSum merges the terms, and uses them up.
func appendSum(sum []Weight, terms []term) []Weight {
	for {
		next := Weight{Target: math.MaxInt}
		for _, t := range terms {
			if len(t.list) > 0 {
				next.Target = min(next.Target, t.list[0].Target)
			}
		}
		if next.Target == math.MaxInt {
			return sum
		}
		for i := range terms {
			if t := &terms[i]; len(t.list) > 0 && t.list[0].Target == next.Target {
				next.Value += float32(t.list[0].Value * t.factor) // unfused, so that equal terms cancel
				t.list = t.list[1:]
			}
		}
		if next.Value != 0 {
			sum = append(sum, next)
		}
	}
}

// weightRows splits a Weights channel into a list for each key, or three for a spline's key.
func weightRows(c *Channel, targets int) [][]Weight {
	rows := make([][]Weight, len(c.Times)*c.Interpolation.valuesPerKey())
	count := 0
	for _, value := range c.Values {
		if value != 0 {
			count++
		}
	}
	all := make([]Weight, 0, count)
	for i, value := range c.Values {
		if value == 0 {
			continue
		}
		if c.Sparse != nil {
			i = int(c.Sparse[i])
		}
		all = append(all, Weight{i % targets, value})
		row := &rows[i/targets]
		*row = all[len(all)-len(*row)-1:]
	}
	return rows
}

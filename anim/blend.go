package anim

import "vkview/mgl"

// Blend moves p towards other: each node by weight × mask[node], where 0 or less leaves
// it and 1 or more replaces it. A nil mask means every node, and [Pose.Values] too.
func (p *Pose) Blend(other *Pose, weight float32, mask []float32) {
	p.mustBeOf(other.skeleton)
	for node, slot := range p.skeleton.morphSlot {
		t := min(masked(weight, mask, node), 1)
		if !(t > 0) {
			continue
		}
		from, lane := p.block(node)
		to, _ := other.block(node)
		blendLane(from, to, lane, t)
		if slot >= 0 {
			p.setWeights(slot, term{p.weights[slot], 1 - t}, term{other.weights[slot], t})
		}
	}
	if mask == nil {
		for i, value := range other.values {
			p.values[i] += (value - p.values[i]) * max(0, min(weight, 1))
		}
	}
}

// blendLane moves one node of a block a fraction t of the way to its place in another.
func blendLane(from, to *[blockRows]lanes, lane uint, t float32) {
	lane %= laneCount // spares the bounds checks
	var cos float32
	for row := rotationRow; row < scaleRow; row++ {
		cos += from[row][lane] * to[row][lane]
	}
	sign := float32(1)
	if cos < 0 {
		sign = -1
	}
	u, v := slerpFactors(acosSquared(sign*cos), t)
	var lengthSquared float32
	for row := rotationRow; row < scaleRow; row++ {
		value := u*from[row][lane] + sign*v*to[row][lane]
		from[row][lane], lengthSquared = value, lengthSquared+value*value
	}
	// One Newton step to unit length, so that blending again and again does not drift.
	for row := rotationRow; row < scaleRow; row++ {
		from[row][lane] *= 1.5 - 0.5*lengthSquared
	}
	for row := range 3 {
		from[translationRow+row][lane] = (1-t)*from[translationRow+row][lane] + t*to[translationRow+row][lane]
		from[scaleRow+row][lane] = (1-t)*from[scaleRow+row][lane] + t*to[scaleRow+row][lane]
	}
}

// Add applies the change from reference to layer on top of p, scaled by weight ×
// mask[node]. Translations and morph weights add, scales multiply, and rotations
// turn about the node's own axes. The mask is as for [Pose.Blend].
func (p *Pose) Add(layer, reference *Pose, weight float32, mask []float32) {
	p.mustBeOf(layer.skeleton)
	p.mustBeOf(reference.skeleton)
	for node, slot := range p.skeleton.morphSlot {
		t := masked(weight, mask, node)
		if t == 0 {
			continue
		}
		p.SetLocal(node, addChange(p.Local(node), reference.Local(node), layer.Local(node), t))
		if slot >= 0 {
			p.setWeights(slot, term{layer.weights[slot], t}, term{reference.weights[slot], -t}, term{p.weights[slot], 1})
		}
	}
	if mask == nil {
		for i, value := range layer.values {
			p.values[i] += (value - reference.values[i]) * weight
		}
	}
}

func masked(weight float32, mask []float32, node int) float32 {
	if mask == nil {
		return weight
	}
	return weight * mask[node]
}

func addChange(base, from, to mgl.Transform, t float32) mgl.Transform {
	base.Translation = base.Translation.Add(to.Translation.Sub(from.Translation).Mul(t))
	turn := mgl.QuatIdent().Slerp(from.Rotation.Conjugate().Mul(to.Rotation), t)
	base.Rotation = base.Rotation.Mul(turn).Normalize()
	for axis, scale := range from.Scale {
		change := (to.Scale[axis] - scale) * t
		// No ratio leads away from zero, so there the change adds.
		if scale != 0 {
			change *= base.Scale[axis] / scale
		}
		base.Scale[axis] += change
	}
	return base
}

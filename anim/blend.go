package anim

import "vkview/mgl"

// Blend moves p towards other: each node by weight × mask[node], where 0 leaves
// it and 1 replaces it. A nil mask means every node, and [Pose.Values] too.
func (p *Pose) Blend(other *Pose, weight float32, mask []float32) {
	p.mustBeOf(other.skeleton)
	for node, slot := range p.skeleton.morphSlot {
		t := masked(weight, mask, node)
		if t == 0 {
			continue
		}
		from, to := p.Local(node), other.Local(node)
		if t != 1 {
			to.Translation = from.Translation.Lerp(to.Translation, t)
			to.Rotation = from.Rotation.Slerp(to.Rotation, t)
			to.Scale = from.Scale.Lerp(to.Scale, t)
		}
		p.SetLocal(node, to)
		if slot >= 0 {
			p.setWeights(slot, term{p.weights[slot], 1 - t}, term{other.weights[slot], t})
		}
	}
	if mask == nil {
		for i, value := range other.values {
			p.values[i] += (value - p.values[i]) * weight
		}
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

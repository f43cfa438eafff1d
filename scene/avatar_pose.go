package scene

import "vkview/internal/gltfedit/expression"

// SetExpression holds one of [Model.Expressions] at a weight from 0 to 1, whatever
// the clips say, until [Instance.ReleaseMorphs].
func (inst *Instance) SetExpression(index int, weight float32) {
	f, count := &inst.face, len(inst.model.Expressions)
	if f.weights == nil {
		*f = face{make([]bool, 0, count), make([]float32, count), make([]float32, count)}
	}
	if !f.holding() {
		f.held = f.held[:count]
		clear(f.held)
		clear(f.weights)
	}
	f.held[index], f.weights[index] = true, weight
}

// Expression returns the weight at which an expression is held, and whether it is.
func (inst *Instance) Expression(index int) (weight float32, held bool) {
	if !inst.face.holding() {
		return 0, false
	}
	return inst.face.weights[index], inst.face.held[index]
}

// animateAvatar finishes a sampled pose.
func (inst *Instance) animateAvatar() {
	a := &inst.model.avatar
	if inst.face.holding() {
		inst.express(a)
	}
	if inst.BindPose {
		return
	}
	constrain(inst.model.Skeleton, inst.pose, a.constraints)
	if a.springs == nil {
		return
	}
	var total float32
	for i := range inst.layers {
		if layer := &inst.layers[i]; !layer.onTop() {
			total += layer.Weight
		}
	}
	for i := range inst.layers {
		if layer := &inst.layers[i]; !layer.onTop() {
			a.springs.swing(inst.pose, layer.Clip, layer.time, layer.Weight/max(total, 1))
		}
	}
}

// express takes what the held expressions drive back to rest, and then adds each one's share.
func (inst *Instance) express(a *avatar) {
	f, pose, nodes := &inst.face, inst.pose, inst.model.Skeleton.Nodes()
	copy(f.applied, f.weights)
	expression.Resolve(a.expressions, f.applied)
	for i, held := range f.held {
		if !held {
			continue
		}
		for _, bind := range a.expressions[i].Morphs {
			pose.SetWeight(bind.Node, bind.Index, nodes[bind.Node].Weights[bind.Index])
		}
		for _, change := range a.expressions[i].Changes {
			copy(pose.Values()[a.slots[change.Pointer].Target:], change.From)
		}
	}
	for i, share := range f.applied {
		if share == 0 {
			continue
		}
		for _, bind := range a.expressions[i].Morphs {
			weight := share * bind.Weight
			for _, other := range pose.Weights(bind.Node) {
				if other.Target == bind.Index {
					weight += other.Value
				}
			}
			pose.SetWeight(bind.Node, bind.Index, weight)
		}
		for _, change := range a.expressions[i].Changes {
			values := pose.Values()[a.slots[change.Pointer].Target:]
			for j := range change.From {
				values[j] += share * (change.To[j] - change.From[j])
			}
		}
	}
}

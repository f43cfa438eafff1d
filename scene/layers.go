package scene

import (
	"errors"
	"fmt"

	"vkview/anim"
)

// Layer is a clip and its share of the pose. Layers with a mask, and additive
// ones, go on top of the mix of the others, in the order that they started.
type Layer struct {
	Clip   *anim.Clip
	Weight float32
	// Mask, if set, keeps the layer to part of the model, such as a wave to one arm.
	Mask *JointMask
	// Additive applies how the clip has changed since its start, such as breathing over a walk.
	Additive bool
}

func (l *Layer) onTop() bool { return l.Mask != nil || l.Additive }

func (l *Layer) sameRole(other *Layer) bool {
	return l.Clip == other.Clip && l.Mask == other.Mask && l.Additive == other.Additive
}

// JointMask says how much a layer moves each node.
type JointMask struct {
	Weights []float32 // from 0 to 1, for each node of [Model.Skeleton]
}

// MaskFrom returns a mask of some nodes, and of all that hang from them.
func (m *Model) MaskFrom(nodes ...int) *JointMask {
	weights := make([]float32, len(m.Skeleton.Nodes()))
	for _, node := range nodes {
		weights[node] = 1
	}
	for i, node := range m.Skeleton.Nodes() {
		if node.Parent >= 0 {
			weights[i] = max(weights[i], weights[node.Parent])
		}
	}
	return &JointMask{weights}
}

// ErrOtherModel means that a clip or a mask was made for another model. Package retarget brings clips over.
var ErrOtherModel = errors.New("belongs to another model")

func (m *Model) checkLayers(layers []Layer) error {
	for _, layer := range layers {
		switch {
		case layer.Clip == nil:
		case layer.Clip.Skeleton() != m.Skeleton:
			return fmt.Errorf("the clip %q %w", layer.Clip.Name(), ErrOtherModel)
		case layer.Mask != nil && len(layer.Mask.Weights) != len(m.Skeleton.Nodes()):
			return fmt.Errorf("the mask of the clip %q %w", layer.Clip.Name(), ErrOtherModel)
		}
	}
	return nil
}

// sample sets the pose from the layers. Blending each in by its share of the
// weight so far gives their weighted average with only one spare pose.
func (inst *Instance) sample() {
	var total float32
	for i := range inst.layers {
		if layer := &inst.layers[i]; !layer.onTop() {
			total += layer.Weight
		}
	}
	var sofar float32
	if total < 0.9999 {
		sofar = 1 - total
		inst.pose.Reset()
	}
	for i := range inst.layers {
		layer := &inst.layers[i]
		switch {
		case layer.onTop():
			continue
		case sofar == 0:
			layer.Clip.Sample(inst.pose, float32(layer.time))
		default:
			inst.pose.Blend(inst.sampleSpare(0, layer.Clip, layer.time), layer.Weight/(sofar+layer.Weight), nil)
		}
		sofar += layer.Weight
	}
	for i := range inst.layers {
		if layer := &inst.layers[i]; layer.onTop() {
			inst.sampleOnTop(layer)
		}
	}
}

func (inst *Instance) sampleOnTop(layer *playing) {
	var mask []float32
	if layer.Mask != nil {
		mask = layer.Mask.Weights
	}
	pose := inst.sampleSpare(0, layer.Clip, layer.time)
	if layer.Additive {
		inst.pose.Add(pose, inst.sampleSpare(1, layer.Clip, 0), layer.Weight, mask)
	} else {
		inst.pose.Blend(pose, layer.Weight, mask)
	}
}

func (inst *Instance) sampleSpare(which int, clip *anim.Clip, time float64) *anim.Pose {
	if inst.spares[which] == nil {
		inst.spares[which] = anim.NewPose(inst.model.Skeleton)
	}
	clip.Sample(inst.spares[which], float32(time))
	return inst.spares[which]
}

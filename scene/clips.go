package scene

import (
	"fmt"

	"vkview/anim"
	"vkview/gltf"
)

var nodePaths = map[string]anim.Path{"translation": anim.Translation, "rotation": anim.Rotation, "scale": anim.Scale, "weights": anim.Weights}

// readAnimations builds the skeleton and its clips. Channels come first, because
// they decide which properties beyond the nodes' own a pose has to carry.
func (f *flattener) readAnimations() (err error) {
	f.keyFloats = map[int][]float32{}
	clips := make([][]anim.Channel, len(f.doc.Animations))
	pointers := pointerTable{flattener: f, slots: map[string]anim.Channel{}}
	for i := range f.doc.Animations {
		animation := &f.doc.Animations[i]
		for j, from := range animation.Channels {
			channel, ok := pointers.target(from.Target)
			if !ok || channel.Path == anim.Weights && f.nodes[channel.Target].Weights == nil {
				continue
			}
			if err := f.readKeys(&channel, animation.Samplers[from.Sampler]); err != nil {
				return fmt.Errorf("animation %d, channel %d: %w", i, j, err)
			}
			if channel.Path == anim.Rotation || channel.Path == anim.Translation || channel.Path == anim.Scale {
				f.nodes[channel.Target].Matrix = nil
			}
			clips[i] = append(clips[i], channel)
		}
	}
	f.readExpressions(&pointers)
	f.readConstraints()
	f.readSprings()
	m := f.model
	if m.Skeleton, err = anim.NewSkeleton(f.nodes, pointers.rest); err != nil {
		return err
	}
	for i, channels := range clips {
		clip, err := anim.NewClip(nameOr(f.doc.Animations[i].Name, "clip", i), m.Skeleton, channels)
		if err != nil {
			return fmt.Errorf("animation %d: %w", i, err)
		}
		m.Clips, m.channels = append(m.Clips, clip), append(m.channels, channels...)
	}
	m.prepareReaches(clips)
	return nil
}

func (f *flattener) readKeys(channel *anim.Channel, sampler gltf.AnimationSampler) (err error) {
	switch sampler.Interpolation {
	case "STEP":
		channel.Interpolation = anim.Step
	case "CUBICSPLINE":
		channel.Interpolation = anim.CubicSpline
	}
	if channel.Times, err = f.keys(sampler.Input); err != nil {
		return err
	}
	// A point bake has a weight for every frame at every key, and nearly all are zero.
	if output := &f.doc.Accessors[sampler.Output]; channel.Path == anim.Weights && output.BufferView == nil && output.Sparse != nil && output.Type == gltf.Scalar {
		if err := f.spend(8 * output.Sparse.Count); err != nil {
			return err
		}
		channel.Sparse, channel.Values, err = f.doc.SparseFloats(sampler.Output)
		return err
	}
	channel.Values, err = f.keys(sampler.Output)
	return err
}

// keys reads an accessor once, however many channels share it.
func (f *flattener) keys(accessor int) (floats []float32, err error) {
	from := &f.doc.Accessors[accessor]
	if err := f.spend(4 * from.Count * from.Type.Components()); err != nil {
		return nil, err
	}
	if floats = f.keyFloats[accessor]; floats == nil {
		floats, err = finiteFloats(f.doc, accessor)
		f.keyFloats[accessor] = floats
	}
	return floats, err
}

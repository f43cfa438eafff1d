package lod

import "vkview/mgl"

// field is the quadric of an attribute, such as a normal, after Hoppe, "New Quadric Metric for Simplifying
// Meshes with Appearance Attributes". Each triangle predicts the attribute as a linear function of position.
// A field keeps the mean of those functions, and a quadric for how far they disagree.
type field struct {
	weight float32
	value  mgl.Vec3
	slopes [3]mgl.Vec3
	spread quadric
}

func (f *field) at(offset mgl.Vec3) mgl.Vec3 {
	return mgl.Vec3{f.value[0] + f.slopes[0].Dot(offset), f.value[1] + f.slopes[1].Dot(offset), f.value[2] + f.slopes[2].Dot(offset)}
}

func (f *field) move(offset mgl.Vec3) {
	f.value = f.at(offset)
	f.spread.move(offset)
}

// mergeCost is what merging adds to the spread, once f has moved by an offset to where other is.
func (f *field) mergeCost(offset mgl.Vec3, other *field) float32 {
	if f.weight == 0 || other.weight == 0 {
		return 0
	}
	return f.weight / (f.weight + other.weight) * other.weight * squared(f.at(offset).Sub(other.value))
}

func (f *field) merge(other *field) {
	if other.weight == 0 {
		return
	}
	share := other.weight / (f.weight + other.weight)
	f.spread.add(&other.spread)
	for i := range f.slopes {
		slope, step := other.slopes[i].Sub(f.slopes[i]), other.value[i]-f.value[i]
		f.spread.addPlane(slope, step, f.weight*share)
		f.slopes[i] = f.slopes[i].Add(slope.Mul(share))
		f.value[i] += step * share
	}
	f.weight += other.weight
}

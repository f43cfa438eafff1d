package lod

// field is the quadric of an attribute, such as a normal, after Hoppe, "New Quadric Metric for Simplifying
// Meshes with Appearance Attributes". Each triangle predicts the attribute as a linear function of position.
// A field keeps the mean of those functions, and a quadric for how far they disagree.
type field struct {
	weight float32
	value  vec
	slopes linear
	spread quadric
}

func (f *field) at(offset vec) vec { return f.value.add(f.slopes.apply(offset)) }

func (f *field) move(offset vec) {
	f.value = f.at(offset)
	f.spread.move(offset)
}

// mergeCost is what merging adds to the spread, once f has moved by an offset to where other is.
func (f *field) mergeCost(offset vec, other *field) float32 {
	if f.weight == 0 || other.weight == 0 {
		return 0
	}
	return f.weight / (f.weight + other.weight) * other.weight * squared(f.at(offset).sub(other.value))
}

func (f *field) merge(other *field) {
	if other.weight == 0 {
		return
	}
	share := other.weight / (f.weight + other.weight)
	f.spread.add(&other.spread)
	step := other.value.sub(f.value)
	for i, height := range step.array() {
		slope := other.slopes[i].sub(f.slopes[i])
		f.spread.addPlane(slope, height, f.weight*share)
		f.slopes[i] = f.slopes[i].add(slope.mul(share))
	}
	f.value = f.value.add(step.mul(share))
	f.weight += other.weight
}

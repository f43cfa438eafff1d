package mgl

import "math"

// Box is an axis-aligned bounding box.
type Box struct{ Min, Max Vec3 }

// EmptyBox returns a box that holds nothing, ready to be extended.
func EmptyBox() Box {
	const far = math.MaxFloat32
	return Box{Vec3{far, far, far}, Vec3{-far, -far, -far}}
}

// Empty reports whether b holds no point.
func (b Box) Empty() bool { return b.Min[0] > b.Max[0] }

// Extend returns the smallest box that holds b and p.
func (b Box) Extend(p Vec3) Box { return b.Union(Box{p, p}) }

// Union returns the smallest box that holds b and c.
func (b Box) Union(c Box) Box {
	for i := range b.Min {
		if c.Min[i] < b.Min[i] {
			b.Min[i] = c.Min[i]
		}
		if c.Max[i] > b.Max[i] {
			b.Max[i] = c.Max[i]
		}
	}
	return b
}

// Center returns the middle of the box.
func (b Box) Center() Vec3 { return b.Min.Mul(0.5).Add(b.Max.Mul(0.5)) }

// Size returns the lengths of the edges.
func (b Box) Size() Vec3 { return b.Max.Sub(b.Min) }

// Grow returns b with every face moved outwards by margin.
func (b Box) Grow(margin float32) Box {
	if b.Empty() {
		return b
	}
	step := Vec3{margin, margin, margin}
	return Box{b.Min.Sub(step), b.Max.Add(step)}
}

// Corner returns corner 0 to 7. Bits 0, 1 and 2 choose Max on X, Y and Z.
func (b Box) Corner(i int) Vec3 {
	corner := b.Min
	for axis := range corner {
		if i>>axis&1 == 1 {
			corner[axis] = b.Max[axis]
		}
	}
	return corner
}

// Transform returns the smallest box that holds b after a.
func (b Box) Transform(a Affine) (moved Box) {
	if b.Empty() {
		return b
	}
	// Plain numbers stay in registers, which arrays do not.
	x, y, z := b.Min[0]*0.5+b.Max[0]*0.5, b.Min[1]*0.5+b.Max[1]*0.5, b.Min[2]*0.5+b.Max[2]*0.5
	wide, high, deep := (b.Max[0]-b.Min[0])*0.5, (b.Max[1]-b.Min[1])*0.5, (b.Max[2]-b.Min[2])*0.5
	for i := range a {
		row := &a[i]
		middle := row[0]*x + row[1]*y + row[2]*z + row[3]
		reach := abs(row[0])*wide + abs(row[1])*high + abs(row[2])*deep
		moved.Min[i], moved.Max[i] = middle-reach, middle+reach
	}
	return moved
}

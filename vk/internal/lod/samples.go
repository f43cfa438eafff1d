package lod

import (
	"math"
	"slices"
)

// sample is a spot on the full model, in one pose, and the nearest spot on the simplified one.
type sample struct {
	pose          int
	place, facing vec
	values        [channels]vec
	primitive     uint32

	points  [3]uint32 // of the nearest triangle
	nearest int       // that triangle, or -1 if the sample's whole piece has gone
	weights vec       // of its corners
}

// scatterSamples spreads samples over the triangles in proportion to their weights. Any first few are spread evenly too.
func scatterSamples(m *mesh, weights []float32, count int) []sample {
	running := make([]float64, len(weights))
	var total float64
	for t, weight := range weights {
		total += float64(weight)
		running[t] = total
	}
	samples := make([]sample, count)
	for i := range samples {
		t, _ := slices.BinarySearch(running, total*float64(scatter(i, 0)))
		t = min(t, len(running)-1)
		b, c := scatter(i, 1), scatter(i, 2)
		if b+c > 1 {
			b, c = 1-b, 1-c
		}
		s := &samples[i]
		s.pose, s.points, s.weights, s.primitive = i%m.poses, m.corners(t), vec{1 - b - c, b, c}, m.wedgeAt(3*t).primitive
		p, q, r := m.places(s.points, s.pose)
		s.place, s.facing = blend(p, q, r, s.weights), unitOr(cross(p, q, r), vec{})
		for channel := range s.values {
			p, q, r = m.valuesAt(t, channel)
			s.values[channel] = blend(p, q, r, s.weights)
		}
	}
	return samples
}

func (m *mesh) valuesAt(triangle, channel int) (a, b, c vec) {
	return m.wedgeAt(3 * triangle).values[channel], m.wedgeAt(3*triangle + 1).values[channel], m.wedgeAt(3*triangle + 2).values[channel]
}

// match finds a sample's nearest triangle, among those that touch the last one. That keeps it on its own limb.
func (s *simplifier) match(sample *sample, pixel float32) {
	best := float32(math.MaxFloat32)
	first, second, third := s.heir(sample.points[0]), s.heir(sample.points[1]), s.heir(sample.points[2])
	sample.nearest = -1
	for i, hint := range [3]uint32{first, second, third} {
		fan := s.fans.of(hint)
		for _, corner := range fan[:min(len(fan), mostCorners)] {
			t := int(corner) / 3
			p, q, r := s.wedgeAt(3*t).point, s.wedgeAt(3*t+1).point, s.wedgeAt(3*t+2).point
			if i > 0 && (p == first || q == first || r == first) || i > 1 && (p == second || q == second || r == second) {
				continue // tried already
			}
			a, b, c := s.place(p, sample.pose), s.place(q, sample.pose), s.place(r, sample.pose)
			normal := cross(a, b, c)
			if height := normal.dot(sample.place.sub(a)); height*height > best*squared(normal) {
				continue
			}
			weights := nearestOnTriangle(b.sub(a), c.sub(a), sample.place.sub(a))
			distance := squared(blend(a, b, c, weights).sub(sample.place))
			// The far side of something thin is no match, however near.
			if normal.dot(sample.facing) < 0 {
				distance = 4*distance + pixel*pixel
			}
			if distance < best {
				best, sample.nearest, sample.points, sample.weights = distance, t, [3]uint32{p, q, r}, weights
			}
		}
	}
}

// nearestOnTriangle returns the weights of the corners at the spot nearest to a place. All is measured from the first corner.
func nearestOnTriangle(second, third, place vec) vec {
	bb, bc, cc, pb, pc := squared(second), second.dot(third), squared(third), place.dot(second), place.dot(third)
	whole, b, c := bb*cc-bc*bc, cc*pb-bc*pc, bb*pc-bc*pb
	switch {
	case b >= 0 && c >= 0 && b+c < whole:
		b, c = b/whole, c/whole
	case c < 0 && (pb > 0 || b >= 0) && (pb < bb || b+c < whole):
		b, c = clamp(pb/bb), 0
	case b < 0 && (pc < cc || b+c < whole):
		b, c = 0, clamp(pc/cc)
	default:
		c = clamp((pc - pb + bb - bc) / (bb + cc - 2*bc))
		b = 1 - c
	}
	return vec{1 - b - c, b, c}
}

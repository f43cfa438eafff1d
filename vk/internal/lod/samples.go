package lod

import (
	"math"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// sample is a spot on the full model, in one pose, and the nearest spot on the simplified one.
type sample struct {
	pose          int
	place, facing mgl.Vec3
	values        [channels]mgl.Vec3
	primitive     uint32

	points  [3]uint32 // of the nearest triangle
	nearest int       // that triangle, or -1 if the sample's whole piece has gone
	weights mgl.Vec3  // of its corners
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
		s.pose, s.points, s.weights, s.primitive = i%m.poses, m.corners(t), mgl.Vec3{1 - b - c, b, c}, m.wedgeAt(3*t).primitive
		corners := m.places(s.points, s.pose)
		s.place, s.facing = blend(&corners, s.weights), numeric.UnitOr(cross(corners[0], corners[1], corners[2]), mgl.Vec3{})
		for channel := range s.values {
			values := m.valuesAt(t, channel)
			s.values[channel] = blend(&values, s.weights)
		}
	}
	return samples
}

func (m *mesh) valuesAt(triangle, channel int) [3]mgl.Vec3 {
	return [3]mgl.Vec3{m.wedgeAt(3 * triangle).values[channel], m.wedgeAt(3*triangle + 1).values[channel], m.wedgeAt(3*triangle + 2).values[channel]}
}

func blend(v *[3]mgl.Vec3, weights mgl.Vec3) mgl.Vec3 {
	a, b, c := weights[0], weights[1], weights[2]
	return mgl.Vec3{a*v[0][0] + b*v[1][0] + c*v[2][0], a*v[0][1] + b*v[1][1] + c*v[2][1], a*v[0][2] + b*v[1][2] + c*v[2][2]}
}

// match finds a sample's nearest triangle, among those that touch the last one. That keeps it on its own limb.
func (s *simplifier) match(sample *sample, pixel float32) {
	best, hints := float32(math.MaxFloat32), sample.points
	sample.nearest = -1
	for i := range hints {
		hints[i] = s.heir(hints[i])
		if slices.Contains(hints[:i], hints[i]) {
			continue
		}
		fan := s.fans.of(hints[i])
		for _, corner := range fan[:min(len(fan), mostCorners)] {
			t := int(corner) / 3
			points := s.corners(t)
			if slices.ContainsFunc(hints[:i], func(p uint32) bool { return p == points[0] || p == points[1] || p == points[2] }) {
				continue
			}
			corners := s.places(points, sample.pose)
			weights := nearestOnTriangle(&corners, sample.place)
			distance := squared(blend(&corners, weights).Sub(sample.place))
			// The far side of something thin is no match, however near.
			if distance < best && cross(corners[0], corners[1], corners[2]).Dot(sample.facing) < 0 {
				distance = 4*distance + pixel*pixel
			}
			if distance < best {
				best, sample.nearest, sample.points, sample.weights = distance, t, points, weights
			}
		}
	}
}

// nearestOnTriangle returns the weights of the corners at the spot nearest to a place.
func nearestOnTriangle(corners *[3]mgl.Vec3, place mgl.Vec3) mgl.Vec3 {
	ab, ac, ap := corners[1].Sub(corners[0]), corners[2].Sub(corners[0]), place.Sub(corners[0])
	bb, bc, cc, pb, pc := squared(ab), ab.Dot(ac), squared(ac), ap.Dot(ab), ap.Dot(ac)
	whole, b, c := bb*cc-bc*bc, cc*pb-bc*pc, bb*pc-bc*pb
	if b >= 0 && c >= 0 && b+c < whole {
		return mgl.Vec3{1 - (b+c)/whole, b / whole, c / whole}
	}
	along := func(dot, length float32) float32 { return min(max(dot/(length+1e-30), 0), 1) }
	far := along(pc-pb+bb-bc, bb+cc-2*bc)
	var best mgl.Vec2
	least := float32(math.MaxFloat32)
	for _, w := range [3]mgl.Vec2{{along(pb, bb), 0}, {0, along(pc, cc)}, {1 - far, far}} {
		if distance := w[0]*(w[0]*bb+2*(w[1]*bc-pb)) + w[1]*(w[1]*cc-2*pc); distance < least {
			best, least = w, distance
		}
	}
	return mgl.Vec3{1 - best[0] - best[1], best[0], best[1]}
}

package lod

import (
	"context"
)

// simplifier holds the quadrics of a mesh, and collapses its edges.
type simplifier struct {
	*mesh
	shapes []quadric         // for each point, one for each pose
	fields [channels][]field // for each wedge; nil if no primitive has the attribute
	fans   fans

	area, depth float32 // as in the survey
	looks       float32 // the weight of the fields beside that of the shapes

	heirs  []uint32 // for each point, the one that it was collapsed into, or itself
	merged []uint32 // the same for each wedge
	pairs  []wedgePair
}

// The weights of what a quadric holds, beside that of a triangle's own plane. They were found by trial on characters.
const (
	borderWeight = 2
	seamWeight   = 0.04
	normalWeight = 0.3
	uvWeight     = 0.4
)

func (s *simplifier) shapesAt(point uint32) []quadric { return s.shapes[int(point)*s.poses:][:s.poses] }

func newSimplifier(ctx context.Context, m *mesh, survey *survey) (*simplifier, error) {
	s := &simplifier{
		mesh: m, shapes: make([]quadric, len(m.posed)), area: survey.area, depth: survey.depth,
		heirs: counting(len(m.points)), merged: counting(len(m.wedges)),
	}
	for channel := range s.fields {
		for i := range m.sources {
			if m.sources[i].has(channel) && s.fields[channel] == nil {
				s.fields[channel] = make([]field, len(m.wedges))
			}
		}
	}
	s.fans.build(m)
	for t := range m.triangles() {
		if t%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.addFace(t, survey.weights[t])
		s.addFields(t, survey)
		for corner := 3 * t; corner < 3*t+3; corner++ {
			const knifeEdge = -0.2 // the cosine past which two faces are as good as a border
			other, weight := int(survey.across[corner]), survey.boosts[t]*survey.depth
			switch {
			case other < 0 || survey.normals[t].dot(survey.normals[other/3]) < knifeEdge:
				s.addEdge(corner, borderWeight*weight*survey.outlines[corner])
			case s.isSeam(corner, other):
				s.addEdge(corner, seamWeight*weight*s.edgeLength(corner))
			}
		}
	}
	return s, nil
}

func counting(count int) []uint32 {
	numbers := make([]uint32, count)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
}

// isSeam reports whether the paint breaks between two sides of an edge.
func (m *mesh) isSeam(corner, other int) bool {
	differ := func(a, b *wedge) bool {
		return a.primitive != b.primitive || a.values[colorChannel] != b.values[colorChannel] || a.values[uvChannel] != b.values[uvChannel]
	}
	return differ(m.wedgeAt(corner), m.wedgeAt(next(other))) || differ(m.wedgeAt(next(corner)), m.wedgeAt(other))
}

func (s *simplifier) addFace(triangle int, weight float32) {
	p := s.corners(triangle)
	for pose := range s.poses {
		normal := unitOr(cross(s.posedAt(p[0])[pose], s.posedAt(p[1])[pose], s.posedAt(p[2])[pose]), vec{})
		for _, point := range p {
			s.shapesAt(point)[pose].addPlane(normal, 0, weight/float32(3*s.poses))
		}
	}
}

// addEdge keeps an edge from sliding across its triangle's plane.
func (s *simplifier) addEdge(corner int, weight float32) {
	from, to, third := s.wedgeAt(corner).point, s.wedgeAt(next(corner)).point, s.wedgeAt(next(next(corner))).point
	for pose := range s.poses {
		a, b := s.posedAt(from)[pose], s.posedAt(to)[pose]
		face := unitOr(cross(a, b, s.posedAt(third)[pose]), vec{})
		normal := unitOr(face.cross(b.sub(a)), vec{})
		s.shapesAt(from)[pose].addPlane(normal, 0, weight/float32(2*s.poses))
		s.shapesAt(to)[pose].addPlane(normal, 0, weight/float32(2*s.poses))
	}
}

func (s *simplifier) addFields(triangle int, survey *survey) {
	area, normal := survey.areas[triangle], survey.normals[triangle]
	a, b, c := s.wedgeAt(3*triangle), s.wedgeAt(3*triangle+1), s.wedgeAt(3*triangle+2)
	ab, ac := s.bind[b.point].sub(s.bind[a.point]), s.bind[c.point].sub(s.bind[a.point])
	twiceArea := ab.cross(ac).length()
	if area == 0 || twiceArea <= 1e-4*(squared(ab)+squared(ac)) {
		return // a sliver's slopes mean nothing
	}
	towardsB, towardsC := ac.cross(normal).mul(1/twiceArea), normal.cross(ab).mul(1/twiceArea)
	source := &s.sources[a.primitive]
	for channel, fields := range s.fields {
		if !source.has(channel) {
			continue
		}
		values := [3]vec{a.values[channel], b.values[channel], c.values[channel]}
		f, blur := field{weight: area / 3}, survey.size/64
		switch channel {
		case normalChannel:
			f.weight *= normalWeight
			if source.Mesh.Normals == nil {
				values = [3]vec{normal, normal, normal}
			}
		case uvChannel:
			f.weight *= uvWeight * steepness(source.paint.base, values, area, blur)
		case otherUVChannel:
			f.weight *= uvWeight * steepness(nil, values, area, blur)
		}
		toB, toC := values[1].sub(values[0]).array(), values[2].sub(values[0]).array()
		for i := range f.slopes {
			f.slopes[i] = towardsB.mul(toB[i]).add(towardsC.mul(toC[i]))
		}
		for i, w := range s.indices[3*triangle:][:3] {
			f.value = values[i]
			fields[w].merge(&f)
		}
	}
}

// distances returns the root-mean-square distance of the points from the planes that they stand for: over all of them, and for the worst one.
func (s *simplifier) distances() (mean, worst float32) {
	var sum float64
	for point := range uint32(len(s.points)) {
		var squares, weight float32
		for _, q := range s.shapesAt(point) {
			squares, weight = squares+q.constant, weight+q.trace()
		}
		if squares > 0 && weight > 0 {
			sum, worst = sum+float64(squares), max(worst, squares/weight)
		}
	}
	return sqrt(float32(sum) / s.area), sqrt(worst)
}

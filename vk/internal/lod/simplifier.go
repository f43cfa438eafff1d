package lod

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// simplifier holds the quadrics of a mesh, and collapses its edges.
type simplifier struct {
	*mesh
	shapes []quadric         // for each point, one for each pose
	fields [channels][]field // for each wedge; nil if no primitive has the attribute
	fans   fans

	area    float32
	size    float32
	lastCost float32
	pixel float32
	heirs []uint32
	samples []sample
	pulls []quadric
	nudges []mgl.Vec4
	weights []float32
	outline float32 // the length of the silhouette, averaged over all views
	looks   float32 // the weight of the fields beside that of the shapes

	merged  []uint32 // for each wedge, the one that it has become
	busy    []bool   // for each point, whether this pass has changed it
	pairs   []wedgePair
	choices []collapse
}

func (s *simplifier) shapesAt(point uint32) []quadric { return s.shapes[int(point)*s.poses:][:s.poses] }

func newSimplifier(m *mesh) *simplifier {
	s := &simplifier{mesh: m, shapes: make([]quadric, len(m.posed)), merged: make([]uint32, len(m.wedges)), busy: make([]bool, len(m.points))}
	for w := range s.merged {
		s.merged[w] = uint32(w)
	}
	for _, source := range m.sources {
		for channel, has := range [channels]bool{true, source.paint.uvs != nil, source.Colors != nil} {
			if has && s.fields[channel] == nil {
				s.fields[channel] = make([]field, len(m.wedges))
			}
		}
	}
	s.fans.build(m)
	across := s.fans.across(m)
	areas, normals := make([]float32, m.triangles()), make([]mgl.Vec3, m.triangles())
	for t := range areas {
		p := m.corners(t)
		for pose := range m.poses {
			areas[t] += cross(m.posedAt(p[0])[pose], m.posedAt(p[1])[pose], m.posedAt(p[2])[pose]).Len() / float32(2*m.poses)
		}
		normals[t] = numeric.UnitOr(cross(m.bind[p[0]], m.bind[p[1]], m.bind[p[2]]), mgl.Vec3{})
		s.area += areas[t]
	}
	// An edge is on the silhouette in a share of all views that is in proportion to its angle.
	outlines := make([]float32, len(m.indices))
	for corner, other := range across {
		share := float32(1)
		if other >= 0 {
			share = float32(math.Acos(float64(min(max(normals[corner/3].Dot(normals[other/3]), -1), 1)))) / (2 * math.Pi)
		}
		outlines[corner] = share * s.edgeLength(corner)
		s.outline += outlines[corner]
	}
	depth := s.area / max(s.outline, 1e-30)
	_, s.size = m.bounds()
	seen := contrasts(m)
	spread(m, seen, areas)
	var allSeen float32 = 1e-30
	for _, x := range seen {
		allSeen += x
	}
	s.weights = make([]float32, len(areas))
	for t, area := range areas {
		edges := outlines[3*t:][:3]
		prior := (1-tune.outline)*area+tune.outline*depth*(edges[0]+edges[1]+edges[2])
		s.weights[t] = (1-tune.seen)*prior + tune.seen*seen[t]/allSeen*s.area
		boost := s.weights[t] / (prior + 1e-30)
		s.addFace(t, s.weights[t])
		s.addFields(t, area, normals[t])
		for i := range edges {
			corner := 3*t + i
			other := across[corner]
			switch {
			case other < 0 || normals[t].Dot(normals[other/3]) < -0.2:
				s.addEdge(corner, boost*tune.border*depth*edges[i])
			case s.isSeam(corner, int(other)):
				s.addEdge(corner, boost*tune.seam*depth*s.edgeLength(corner))
			}
		}
	}
	s.heirs = make([]uint32, len(m.points))
	for p := range s.heirs {
		s.heirs[p] = uint32(p)
	}
	s.samples = scatterSamples(m, s.weights, 16384)
	return s
}

var tune = struct{ outline, border, seam, looks, normal, uv, pass, scale, keep, spring, volume, mid, opt, flip, allow, power, views, res, inner, same, seen, uvfloor, judge, per, least, rounds, sweeps, nsweeps, usweeps, plane, robust, anchor, damp, over, chart, merge, pass_, near float32 }{0.5, 2, 0.04, 1, 0.3, 0.4, 0.15, 3, 1, 0.01, 1.5, 0.5, 0, 0.3, 0.8, 0.8, 18, 128, 2, 0.2, 0.9, 0.003, 0, 12, 3000, 2, 3, 3, 3, 0, 100, 0.06, 0.03, 1, 0.1, 0.15, 0.2, 0.01}

func cross(a, b, c mgl.Vec3) mgl.Vec3 { return b.Sub(a).Cross(c.Sub(a)) }

// next returns the corner after one in its triangle. A corner also stands for the edge from it to the next.
func next(corner int) int {
	if corner%3 == 2 {
		return corner - 2
	}
	return corner + 1
}

func (m *mesh) wedgeAt(corner int) *wedge { return &m.wedges[m.indices[corner]] }

func (m *mesh) edgeLength(corner int) (length float32) {
	to := m.posedAt(m.wedgeAt(next(corner)).point)
	for pose, from := range m.posedAt(m.wedgeAt(corner).point) {
		length += to[pose].Sub(from).Len()
	}
	return length / float32(m.poses)
}

// isSeam reports whether the paint breaks between two sides of an edge.
func (m *mesh) isSeam(corner, other int) bool {
	differ := func(a, b *wedge) bool {
		return a.primitive != b.primitive || a.values[colorChannel] != b.values[colorChannel] ||
			m.sources[a.primitive].paint.uvs != nil && a.values[uvChannel] != b.values[uvChannel]
	}
	return differ(m.wedgeAt(corner), m.wedgeAt(next(other))) || differ(m.wedgeAt(next(corner)), m.wedgeAt(other))
}

func (s *simplifier) addFace(triangle int, weight float32) {
	p := s.corners(triangle)
	for pose := range s.poses {
		normal := numeric.UnitOr(cross(s.posedAt(p[0])[pose], s.posedAt(p[1])[pose], s.posedAt(p[2])[pose]), mgl.Vec3{})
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
		face := numeric.UnitOr(cross(a, b, s.posedAt(third)[pose]), mgl.Vec3{})
		normal := numeric.UnitOr(face.Cross(b.Sub(a)), mgl.Vec3{})
		s.shapesAt(from)[pose].addPlane(normal, 0, weight/float32(2*s.poses))
		s.shapesAt(to)[pose].addPlane(normal, 0, weight/float32(2*s.poses))
	}
}

func (s *simplifier) addFields(triangle int, area float32, faceNormal mgl.Vec3) {
	a, b, c := s.wedgeAt(3*triangle), s.wedgeAt(3*triangle+1), s.wedgeAt(3*triangle+2)
	ab, ac := s.bind[b.point].Sub(s.bind[a.point]), s.bind[c.point].Sub(s.bind[a.point])
	twiceArea := ab.Cross(ac).Len()
	if !(twiceArea > 1e-4*(squared(ab)+squared(ac))) {
		return
	}
	towardsB, towardsC := ac.Cross(faceNormal).Mul(1/twiceArea), faceNormal.Cross(ab).Mul(1/twiceArea)
	source := &s.sources[a.primitive]
	for channel, fields := range s.fields {
		if fields == nil {
			continue
		}
		values := [3]mgl.Vec3{a.values[channel], b.values[channel], c.values[channel]}
		f := field{weight: area / 3}
		switch channel {
		case normalChannel:
			f.weight *= tune.normal
			if source.Mesh.Normals == nil {
				values = [3]mgl.Vec3{faceNormal, faceNormal, faceNormal}
			}
		case uvChannel:
			if source.paint.uvs == nil {
				continue
			}
			f.weight *= tune.uv * source.paint.steepness(values, area, s.size/64)
		}
		for i := range f.slopes {
			f.slopes[i] = towardsB.Mul(values[1][i] - values[0][i]).Add(towardsC.Mul(values[2][i] - values[0][i]))
		}
		for i, w := range s.indices[3*triangle:][:3] {
			f.value = values[i]
			fields[w].merge(&f)
		}
	}
}

// strayed estimates the distance of the mesh from the model.
func (s *simplifier) strayed() float32 {
	var sum float32
	for point := range uint32(len(s.points)) {
		for _, q := range s.shapesAt(point) {
			sum += q.constant
		}
	}
	return tune.scale * sqrt(max(sum, 0)/max(s.area, 1e-30))
}

package lod

import (
	"context"
	"math"
)

// survey describes the full mesh, and says how much each part of it matters.
type survey struct {
	size float32 // the longest side of its bounds
	area float32
	// depth is the area for each unit of silhouette. It sets errors inside the outline against those on it.
	depth float32

	areas   []float32 // for each triangle, averaged over the poses
	normals []vec     // for each triangle, in the bind pose
	weights []float32 // for each triangle, its share of the whole area by how much it shows
	boosts  []float32 // for each triangle, its weight over what its shape alone would give it

	across   []int32   // for each edge, the one that runs the other way, or -1
	outlines []float32 // for each edge, the length that it adds to the silhouette, averaged over all views
}

func newSurvey(ctx context.Context, m *mesh) (*survey, error) {
	s := &survey{areas: make([]float32, m.triangles()), normals: make([]vec, m.triangles())}
	for t := range s.areas {
		points := m.corners(t)
		for pose := range m.poses {
			s.areas[t] += cross(m.places(points, pose)).length() / float32(2*m.poses)
		}
		s.normals[t] = unitOr(cross(m.bind[points[0]], m.bind[points[1]], m.bind[points[2]]), vec{})
	}
	s.area = total(s.areas)
	s.measureOutlines(m)
	bounds, size := m.bounds()
	s.size = size
	seen := make([]float32, m.triangles())
	const views, pixelsAcross = 18, 128
	var c canvas
	pixel := m.affordable(size / pixelsAcross)
	for i := range views {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.draw(m, newView(i, bounds, pixel))
		c.addContrasts(seen)
	}
	s.spread(m, seen)
	s.weigh(seen)
	return s, nil
}

// total adds up amounts. It is never zero, so it can divide.
func total(amounts []float32) float32 {
	sum := 1e-30
	for _, amount := range amounts {
		sum += float64(amount)
	}
	return float32(sum)
}

// measureOutlines uses the fact that an edge is on the silhouette in a share of all views that is in proportion to its angle.
func (s *survey) measureOutlines(m *mesh) {
	var f fans
	f.build(m)
	s.across, s.outlines = f.across(m), make([]float32, len(m.indices))
	for corner, other := range s.across {
		s.outlines[corner] = m.edgeLength(corner)
		if other >= 0 {
			cosine := min(max(s.normals[corner/3].dot(s.normals[other/3]), -1), 1)
			s.outlines[corner] *= float32(math.Acos(float64(cosine)) / (2 * math.Pi))
		}
	}
	s.depth = s.area / total(s.outlines)
}

// weigh leaves a little weight for what no view saw, since another view or pose may.
func (s *survey) weigh(seen []float32) {
	const unseenShare = 0.08
	allSeen := total(seen)
	s.weights, s.boosts = seen, make([]float32, len(seen))
	for t, area := range s.areas {
		edges := s.outlines[3*t:][:3]
		byShape := (area + s.depth*(edges[0]+edges[1]+edges[2])) / 2
		s.weights[t] = unseenShare*byShape + (1-unseenShare)*seen[t]/allSeen*s.area
		if byShape > 0 {
			s.boosts[t] = s.weights[t] / byShape
		}
	}
}

// spread evens out chance: each triangle gets the mean density round its corners.
func (s *survey) spread(m *mesh, amounts []float32) {
	amountAt, areaAt := make([]float32, len(m.points)), make([]float32, len(m.points))
	for t := range amounts {
		for _, point := range m.corners(t) {
			amountAt[point] += amounts[t]
			areaAt[point] += s.areas[t]
		}
	}
	for t := range amounts {
		amounts[t] = 0
		for _, point := range m.corners(t) {
			amounts[t] += amountAt[point] / 3 * (s.areas[t] / (areaAt[point] + 1e-30))
		}
	}
}

// addContrasts adds, for each triangle, how much the picture would change if it moved: the squared steps
// of colour at its pixels. They are large at the silhouette and round an eye, and zero for what is hidden.
func (c *canvas) addContrasts(sums []float32) {
	above, empty := make([]vec, c.width), displayed(background)
	for y := range c.height {
		for x := range c.width {
			here, color := &c.pixels[y*c.width+x], empty
			if here.facets[middle] != 0 {
				color = displayed(c.shade(here.facets[middle], x, y))
			}
			if x > 0 && y > 0 {
				c.credit(sums, here, &c.pixels[y*c.width+x-1], squared(color.sub(above[x-1])))
				c.credit(sums, here, &c.pixels[(y-1)*c.width+x], squared(color.sub(above[x])))
			}
			above[x] = color
		}
	}
}

// credit gives the step between two pixels to the triangle in front. If neither is, both get it, for either can move the line where they meet.
func (c *canvas) credit(sums []float32, a, b *pixel, step float32) {
	const apart, withinOne = 3, 0.2 // a depth in pixels, and the weight of a step in one triangle's own paint
	first, second := a.facets[middle], b.facets[middle]
	ahead := a.depths[middle] - b.depths[middle]
	switch {
	case first == second:
		step *= withinOne
	case first == 0 || second == 0:
		step += 0.05 // the background may be another
	}
	if first != 0 && (second == 0 || ahead > -apart) {
		sums[c.facets[first].triangle] += step
	}
	if second != 0 && (first == 0 || ahead < apart) {
		sums[c.facets[second].triangle] += step
	}
}

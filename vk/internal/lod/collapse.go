package lod

import (
	"cmp"
	"context"
	"math"
	"slices"

	"vkview/internal/base/numeric"
)

// collapse moves a point onto a neighbour.
type collapse struct {
	from, to uint32
	cost     float32
}

// mostCorners bounds the work at one point. A point with more stays until its neighbours have gone.
const mostCorners = 48

// reduce collapses the cheapest edges until the mesh has about goal triangles, or none can go.
// Pixel is about the size of a pixel where the result will be shown.
func (s *simplifier) reduce(ctx context.Context, goal int, pixel float32) error {
	// An outline that is off by d spoils (d/pixel)² of each pixel along it, and a wrong colour spoils every pixel inside.
	s.looks = pixel * s.depth
	// A pass tries only the cheapest share of the points. A small share chooses better, but takes more passes.
	const mostPasses = 24
	shareAPass := float32(0.2)
	if goal > denseTriangles {
		shareAPass = 0.7
	}
	var dearest float32
	choices := make([]collapse, 0, len(s.fans.used))
	for pass := 0; pass < mostPasses && s.triangles() > goal+goal/50; pass++ {
		choices = choices[:0]
		for i, point := range s.fans.used {
			if i%4096 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if choice, ok := s.cheapest(point); ok {
				choices = append(choices, choice)
			}
		}
		if len(choices) == 0 {
			break
		}
		slices.SortFunc(choices, func(a, b collapse) int {
			if a.cost != b.cost {
				return cmp.Compare(a.cost, b.cost)
			}
			return cmp.Compare(a.from, b.from)
		})
		dearest = s.apply(choices[:1+int(shareAPass*float32(len(choices)))], s.triangles()-goal)
	}
	// A wedge is worth less than a point, whose going saves two triangles too.
	s.closeSeams(0.08 * dearest)
	return nil
}

// apply makes those collapses that do not touch each other, until enough triangles have gone. It returns the cost of the last.
func (s *simplifier) apply(choices []collapse, surplus int) (cost float32) {
	busy := make([]bool, len(s.points))
	for _, c := range choices {
		if surplus <= 0 {
			break
		}
		if busy[c.from] || busy[c.to] {
			continue
		}
		if offset := s.bestOffset(c.from, c.to); !s.turnsOver(c.from, c.to, s.bind[c.to].add(offset)) && !s.turnsOver(c.to, c.from, s.bind[c.to].add(offset)) {
			s.shift(c.to, offset)
		} else if s.turnsOver(c.from, c.to, s.bind[c.to]) {
			continue
		}
		busy[c.from], busy[c.to], cost = true, true, c.cost
		surplus -= s.collapse(c.from, c.to)
	}
	s.dropCollapsed()
	s.fans.build(s.mesh)
	return cost
}

// cheapest finds the best neighbour to move a point onto.
func (s *simplifier) cheapest(point uint32) (best collapse, ok bool) {
	fan := s.fans.of(point)
	if len(fan) > mostCorners {
		return best, false
	}
	best = collapse{from: point, cost: math.MaxFloat32}
	neighbours := make([]uint32, 0, 2*mostCorners)
	for _, corner := range fan {
		after := next(int(corner))
		for _, to := range [2]uint32{s.wedgeAt(after).point, s.wedgeAt(next(after)).point} {
			if !slices.Contains(neighbours, to) {
				neighbours = append(neighbours, to)
			}
		}
	}
	for _, to := range neighbours {
		if len(s.fans.of(to)) > mostCorners {
			continue
		}
		cost := s.shapeCost(point, to)
		if cost >= best.cost {
			continue
		}
		if cost += s.looks * s.fieldCost(point, to); cost < best.cost && !s.turnsOver(point, to, s.bind[to]) {
			best.to, best.cost, ok = to, cost, true
		}
	}
	return best, ok
}

func (s *simplifier) shapeCost(from, to uint32) (cost float32) {
	here, there, shapes := s.posedAt(from), s.posedAt(to), s.shapesAt(from)
	for pose := range shapes {
		step := there[pose].sub(here[pose])
		cost += shapes[pose].constant + shapes[pose].rise(step)
	}
	return cost
}

func (s *simplifier) fieldCost(from, to uint32) (cost float32) {
	offset := s.bind[to].sub(s.bind[from])
	for _, pair := range s.pairWedges(from, to) {
		for _, fields := range s.fields {
			if fields == nil {
				continue
			}
			f := &fields[pair.from]
			cost += f.spread.constant + f.spread.rise(offset)
			if pair.to != pair.from {
				cost += f.mergeCost(offset, &fields[pair.to])
			}
		}
	}
	return cost
}

// turnsOver reports whether moving a point to a place would turn any of its triangles too far, but for those that it shares with another.
func (s *simplifier) turnsOver(from, to uint32, place vec) bool {
	const leastCosine = 0.3
	if !numeric.Finite(place.array()) {
		return true
	}
	for _, corner := range s.fans.of(from) {
		after := next(int(corner))
		b, c := s.wedgeAt(after).point, s.wedgeAt(next(after)).point
		if b == to || c == to || b == c {
			continue
		}
		was, is := cross(s.bind[from], s.bind[b], s.bind[c]), cross(place, s.bind[b], s.bind[c])
		if was.dot(is) < leastCosine*was.length()*is.length() {
			return true
		}
	}
	return false
}

// collapse moves a point onto another, and returns the number of triangles that this flattens.
func (s *simplifier) collapse(from, to uint32) (removed int) {
	s.heirs[from] = to
	for pose := range s.poses {
		q := &s.shapesAt(from)[pose]
		q.move(s.posedAt(to)[pose].sub(s.posedAt(from)[pose]))
		s.shapesAt(to)[pose].add(q)
		*q = quadric{}
	}
	offset := s.bind[to].sub(s.bind[from])
	for _, pair := range s.pairWedges(from, to) {
		s.moveWedge(pair, offset)
		s.wedges[pair.from].point = to
	}
	for _, corner := range s.fans.of(from) {
		s.indices[corner] = s.merged[s.indices[corner]]
		after := next(int(corner))
		if b, c := s.wedgeAt(after).point, s.wedgeAt(next(after)).point; (b == to) != (c == to) {
			removed++
		}
	}
	return removed
}

// heir returns the point that one has been collapsed into.
func (s *simplifier) heir(point uint32) uint32 {
	for s.heirs[point] != point {
		s.heirs[point] = s.heirs[s.heirs[point]]
		point = s.heirs[point]
	}
	return point
}

package lod

import (
	"cmp"
	"context"
	"math"
	"slices"

	"vkview/mgl"
)

// collapse moves a point onto a neighbour.
type collapse struct {
	from, to uint32
	cost     float32
}

// wedgePair says what a collapse does to a wedge: it joins another, or, if that is itself, it only moves.
type wedgePair struct{ from, to uint32 }

// mostCorners bounds the work at one point. A point with more stays until its neighbours have gone.
const mostCorners = 48

// reduce collapses the cheapest edges until the mesh has no more than goal triangles, or none can go.
// Pixel is about the size of a pixel where the result will be shown.
func (s *simplifier) reduce(ctx context.Context, goal int, pixel float32) error {
	s.pixel = pixel
	s.looks = tune.looks * pixel * s.area / max(s.outline, 1e-30)
	const mostPasses = 24
	for pass := 0; pass < mostPasses && s.triangles() > goal+goal/50; pass++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.choices = s.choices[:0]
		for _, point := range s.fans.used {
			if choice, ok := s.cheapest(point); ok {
				s.choices = append(s.choices, choice)
			}
		}
		if len(s.choices) == 0 {
			break
		}
		slices.SortFunc(s.choices, func(a, b collapse) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.from, b.from)) })
		s.apply(s.choices[:1+int(tune.pass*float32(len(s.choices)))], s.triangles()-goal)
	}
	s.closeSeams(tune.merge * s.lastCost)
	return nil
}

// apply makes those collapses that do not touch each other, until enough triangles have gone.
func (s *simplifier) apply(choices []collapse, surplus int) {
	clear(s.busy)
	for _, c := range choices {
		if surplus <= 0 {
			break
		}
		if s.busy[c.from] || s.busy[c.to] {
			continue
		}
		offset := s.place(c.from, c.to)
		if s.flips(c.from, c.to, offset) {
			q := s.joined(c.from, c.to)
			offset = q.lowest(s.bind[c.from].Sub(s.bind[c.to]).Mul(tune.mid), tune.spring)
			if tune.opt == 0 {
				offset = mgl.Vec3{}
			}
			if s.flips(c.from, c.to, offset) {
				continue
			}
		}
		s.shift(c.to, offset)
		s.busy[c.from], s.busy[c.to] = true, true
		s.lastCost = c.cost
		surplus -= s.collapse(c.from, c.to)
	}
	s.dropCollapsed()
	s.fans.build(s.mesh)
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
		var offset mgl.Vec3
		var cost float32
		if tune.opt > 0 {
			q := s.joined(point, to)
			offset = q.lowest(s.bind[point].Sub(s.bind[to]).Mul(tune.mid), tune.spring)
			cost = q.constant + q.rise(offset[0], offset[1], offset[2])
		} else {
			cost = s.shapeCost(point, to)
		}
		if cost >= best.cost {
			continue
		}
		if cost += s.looks * s.fieldCost(point, to); cost < best.cost && !s.flips(point, to, offset) {
			best.to, best.cost, ok = to, cost, true
		}
	}
	return best, ok
}

func (s *simplifier) shapeCost(from, to uint32) (cost float32) {
	here, there, shapes := s.posedAt(from), s.posedAt(to), s.shapesAt(from)
	for pose := range shapes {
		a, b := &here[pose], &there[pose]
		cost += tune.keep*shapes[pose].constant + shapes[pose].rise(b[0]-a[0], b[1]-a[1], b[2]-a[2])
	}
	return cost
}

func (s *simplifier) fieldCost(from, to uint32) (cost float32) {
	offset := s.bind[to].Sub(s.bind[from])
	for _, pair := range s.pairWedges(from, to) {
		for _, fields := range s.fields {
			if fields == nil {
				continue
			}
			f := &fields[pair.from]
			cost += tune.keep*f.spread.constant + f.spread.rise(offset[0], offset[1], offset[2])
			if pair.to != pair.from {
				cost += f.mergeCost(offset, &fields[pair.to])
			}
		}
	}
	return max(cost, 0)
}

// pairWedges joins each wedge of a point to the one that it shares a triangle with at the other end of
// an edge. A wedge beyond a seam has no such partner, so it moves, and its triangles keep their own paint.
func (s *simplifier) pairWedges(from, to uint32) []wedgePair {
	s.pairs = s.pairs[:0]
	for _, corner := range s.fans.of(from) {
		w, i := s.indices[corner], 0
		for i < len(s.pairs) && s.pairs[i].from != w {
			i++
		}
		if i == len(s.pairs) {
			s.pairs = append(s.pairs, wedgePair{w, w})
		}
		after := next(int(corner))
		for _, other := range [2]uint32{s.indices[after], s.indices[next(after)]} {
			if s.wedges[other].point == to {
				s.pairs[i].to = other
			}
		}
	}
	return s.pairs
}

// flips reports whether a collapse would turn a triangle over.
func (s *simplifier) flips(from, to uint32, offset mgl.Vec3) bool {
	place := s.bind[to].Add(offset)
	return s.turnsOver(from, to, place) || s.turnsOver(to, from, place)
}

func (s *simplifier) turnsOver(from, to uint32, place mgl.Vec3) bool {
	for _, corner := range s.fans.of(from) {
		after := next(int(corner))
		b, c := s.wedgeAt(after).point, s.wedgeAt(next(after)).point
		if b == to || c == to || b == c {
			continue
		}
		was, is := cross(s.bind[from], s.bind[b], s.bind[c]), cross(place, s.bind[b], s.bind[c])
		if was.Dot(is) < tune.flip*was.Len()*is.Len() {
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
		q.move(s.posedAt(to)[pose].Sub(s.posedAt(from)[pose]))
		s.shapesAt(to)[pose].add(q)
		*q = quadric{}
	}
	offset := s.bind[to].Sub(s.bind[from])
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

func (s *simplifier) moveWedge(pair wedgePair, offset mgl.Vec3) {
	s.merged[pair.from] = pair.to
	for channel, fields := range s.fields {
		if fields == nil {
			continue
		}
		fields[pair.from].move(offset)
		if pair.to != pair.from {
			fields[pair.to].merge(&fields[pair.from])
		}
		if fields[pair.to].weight > 0 {
			s.wedges[pair.to].values[channel] = fields[pair.to].value
		}
	}
}

// closeSeams merges the wedges of a point wherever that costs less than limit, since each one is a vertex to skin.
func (s *simplifier) closeSeams(limit float32) {
	for _, point := range s.fans.used {
		if len(s.fans.of(point)) > mostCorners {
			continue
		}
		pairs := s.pairWedges(point, point)
		for i, pair := range pairs {
			best, least := pair.from, limit
			for _, other := range pairs[i+1:] {
				if !s.canMerge(&s.wedges[pair.from], &s.wedges[other.from]) {
					continue
				}
				var cost float32
				for _, fields := range s.fields {
					if fields != nil {
						cost += s.looks * fields[pair.from].mergeCost(mgl.Vec3{}, &fields[other.from])
					}
				}
				if cost <= least {
					best, least = other.from, cost
				}
			}
			if best != pair.from {
				s.moveWedge(wedgePair{pair.from, best}, mgl.Vec3{})
			}
		}
	}
	for corner, w := range s.indices {
		for s.merged[w] != w {
			w = s.merged[w]
		}
		s.indices[corner] = w
	}
}

func (s *simplifier) canMerge(a, b *wedge) bool { return a.primitive == b.primitive && a.values[uvChannel].Sub(b.values[uvChannel]).Len() <= tune.near }

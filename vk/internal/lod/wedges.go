package lod

// wedgePair says what a collapse does to a wedge: it joins another, or, if that is itself, it only moves.
type wedgePair struct{ from, to uint32 }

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

// wedgesOf lists a point's wedges, as the first of each pair. Like that of pairWedges, the list lasts until the next call.
func (s *simplifier) wedgesOf(point uint32) []wedgePair { return s.pairWedges(point, point) }

func (s *simplifier) moveWedge(pair wedgePair, offset vec) {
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
			s.wedges[pair.to].set(channel, fields[pair.to].value)
		}
	}
}

// closeSeams merges the wedges of a point wherever that costs less than limit, since each one is a vertex to skin.
func (s *simplifier) closeSeams(limit float32) {
	for _, point := range s.fans.used {
		if len(s.fans.of(point)) > mostCorners {
			continue
		}
		pairs := s.wedgesOf(point)
		for i, pair := range pairs {
			best, least := pair.from, limit
			for _, other := range pairs[i+1:] {
				if !s.canMerge(&s.wedges[pair.from], &s.wedges[other.from]) {
					continue
				}
				var cost float32
				for _, fields := range s.fields {
					if fields != nil {
						cost += s.looks * fields[pair.from].mergeCost(vec{}, &fields[other.from])
					}
				}
				if cost <= least {
					best, least = other.from, cost
				}
			}
			if best != pair.from {
				s.moveWedge(wedgePair{pair.from, best}, vec{})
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

// canMerge rules out wedges in different charts of a texture, since there is no telling what lies between those.
func (m *mesh) canMerge(a, b *wedge) bool {
	const near = 0.01
	return a.primitive == b.primitive &&
		a.values[uvChannel].sub(b.values[uvChannel]).length() <= near && a.values[otherUVChannel].sub(b.values[otherUVChannel]).length() <= near &&
		m.sources[a.primitive].unfitted(a.vertex) == m.sources[a.primitive].unfitted(b.vertex)
}

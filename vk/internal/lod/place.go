package lod

// joined returns the quadric of two points as one that moves with the second, over offsets from that in the bind pose.
func (s *simplifier) joined(from, to uint32) (sum quadric) {
	here, there, own, others, linears := s.posedAt(from), s.posedAt(to), s.shapesAt(from), s.shapesAt(to), s.linearsAt(to)
	for pose := range own {
		q := own[pose]
		q.move(there[pose].sub(here[pose]))
		q.add(&others[pose])
		sum.addPosed(&q, &linears[pose])
	}
	return sum
}

// bestOffset says where the point that a collapse leaves should go. The quadric alone would shrink whatever is
// round, so the volume is held too (Lindstrom and Turk, "Fast and Memory Efficient Polygonal Simplification").
func (s *simplifier) bestOffset(from, to uint32) vec {
	const volumeWeight = 1.5
	q := s.joined(from, to)
	var normal vec
	var volume, area float32
	for _, point := range [2]uint32{from, to} {
		for _, corner := range s.fans.of(point) {
			after := next(int(corner))
			b, c := s.wedgeAt(after).point, s.wedgeAt(next(after)).point
			if point == to && (b == from || c == from) {
				continue
			}
			face := cross(s.bind[point], s.bind[b], s.bind[c])
			normal, area = normal.add(face), area+face.length()
			volume += face.dot(s.bind[to].sub(s.bind[point]))
		}
	}
	stiffness := float32(0.01)
	if area > 0 {
		q.addPlane(normal.mul(1/area), volume/area, volumeWeight*q.trace())
		stiffness /= 1 + volumeWeight*squared(normal.mul(1/area))
	}
	return q.lowest(s.bind[from].sub(s.bind[to]).mul(0.5), stiffness)
}

// shift moves a point by an offset in the bind pose.
func (s *simplifier) shift(point uint32, offset vec) {
	s.bind[point] = s.bind[point].add(offset)
	posed, shapes, linears := s.posedAt(point), s.shapesAt(point), s.linearsAt(point)
	for pose := range posed {
		step := linears[pose].apply(offset)
		posed[pose] = posed[pose].add(step)
		shapes[pose].move(step)
	}
	for _, w := range s.wedgesOf(point) {
		s.moveWedge(wedgePair{w.from, w.from}, offset)
	}
}

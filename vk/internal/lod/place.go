package lod

import "vkview/mgl"

// joined returns the quadric of two points as one that moves with the second, over offsets from that in the bind pose.
func (s *simplifier) joined(from, to uint32) (sum quadric) {
	here, there, own, others, linears := s.posedAt(from), s.posedAt(to), s.shapesAt(from), s.shapesAt(to), s.linearsAt(to)
	for pose := range own {
		q := own[pose]
		q.move(there[pose].Sub(here[pose]))
		q.add(&others[pose])
		sum.addPosed(&q, &linears[pose])
	}
	return sum
}

// place says where the point that a collapse leaves should go. The quadric alone would shrink whatever is
// round, so the volume is held too (Lindstrom and Turk, "Fast and Memory Efficient Polygonal Simplification").
func (s *simplifier) place(from, to uint32) mgl.Vec3 {
	const volumeWeight = 1.5
	q := s.joined(from, to)
	var normal mgl.Vec3
	var volume, area float32
	for _, point := range [2]uint32{from, to} {
		for _, corner := range s.fans.of(point) {
			after := next(int(corner))
			b, c := s.wedgeAt(after).point, s.wedgeAt(next(after)).point
			if point == to && (b == from || c == from) {
				continue
			}
			face := cross(s.bind[point], s.bind[b], s.bind[c])
			normal, area = normal.Add(face), area+face.Len()
			volume += face.Dot(s.bind[to].Sub(s.bind[point]))
		}
	}
	stiffness := float32(0.01)
	if area > 0 {
		q.addPlane(normal.Mul(1/area), volume/area, volumeWeight*q.trace())
		stiffness /= 1 + volumeWeight*squared(normal.Mul(1/area))
	}
	return q.lowest(s.bind[from].Sub(s.bind[to]).Mul(0.5), stiffness)
}

// shift moves a point by an offset in the bind pose.
func (s *simplifier) shift(point uint32, offset mgl.Vec3) {
	s.bind[point] = s.bind[point].Add(offset)
	posed, shapes, linears := s.posedAt(point), s.shapesAt(point), s.linearsAt(point)
	for pose := range posed {
		step := linears[pose].apply(offset)
		posed[pose] = posed[pose].Add(step)
		shapes[pose].move(step)
	}
	for _, w := range s.wedgesOf(point) {
		s.moveWedge(wedgePair{w.from, w.from}, offset)
	}
}

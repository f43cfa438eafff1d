package lod

import "vkview/mgl"

// linear holds the rows of a matrix that takes offsets from the bind pose to another.
type linear [3]mgl.Vec3

func (l *linear) apply(v mgl.Vec3) mgl.Vec3 { return mgl.Vec3{l[0].Dot(v), l[1].Dot(v), l[2].Dot(v)} }

// back applies the transpose.
func (l *linear) back(x, y, z float32) (float32, float32, float32) {
	return l[0][0]*x + l[1][0]*y + l[2][0]*z, l[0][1]*x + l[1][1]*y + l[2][1]*z, l[0][2]*x + l[1][2]*y + l[2][2]*z
}

// linearAt blends the matrices of a vertex's joints.
func (s *source) linearAt(vertex, pose int) (l linear) {
	rows, n := s.poses[pose].Joints, s.Mesh.Influences
	if n == 0 {
		return linear{rows[0].Vec3(), rows[1].Vec3(), rows[2].Vec3()}
	}
	for i, weight := range s.Mesh.Weights[vertex*n:][:n] {
		if weight == 0 {
			break
		}
		for r, row := range rows[3*int(s.Mesh.Joints[vertex*n+i]):][:3] {
			l[r][0] += weight * row[0]
			l[r][1] += weight * row[1]
			l[r][2] += weight * row[2]
		}
	}
	return l
}

// addPosed adds a quadric of posed offsets to one of offsets in the bind pose.
func (q *quadric) addPosed(p *quadric, l *linear) {
	ax, ay, az := l.back(p.xx, p.xy, p.xz)
	bx, by, bz := l.back(p.xy, p.yy, p.yz)
	cx, cy, cz := l.back(p.xz, p.yz, p.zz)
	q.xx += l[0][0]*ax + l[1][0]*bx + l[2][0]*cx
	q.xy += l[0][0]*ay + l[1][0]*by + l[2][0]*cy
	q.xz += l[0][0]*az + l[1][0]*bz + l[2][0]*cz
	q.yy += l[0][1]*ay + l[1][1]*by + l[2][1]*cy
	q.yz += l[0][1]*az + l[1][1]*bz + l[2][1]*cz
	q.zz += l[0][2]*az + l[1][2]*bz + l[2][2]*cz
	x, y, z := l.back(p.x, p.y, p.z)
	q.x, q.y, q.z = q.x+x, q.y+y, q.z+z
	q.constant += p.constant
}

// lowest returns the offset where a quadric is least. Where that is unclear, as
// on a plane, a spring whose stiffness is relative to the quadric's draws it to near.
func (q *quadric) lowest(near mgl.Vec3, stiffness float32) mgl.Vec3 {
	trace := q.xx + q.yy + q.zz
	if !(trace > 1e-30 && trace < 1e30) {
		return near
	}
	scale := 1 / trace
	xx, yy, zz, xy, xz, yz := q.xx*scale+stiffness, q.yy*scale+stiffness, q.zz*scale+stiffness, q.xy*scale, q.xz*scale, q.yz*scale
	x, y, z := stiffness*near[0]-q.x*scale, stiffness*near[1]-q.y*scale, stiffness*near[2]-q.z*scale
	a, b, c := yy*zz-yz*yz, xz*yz-xy*zz, xy*yz-xz*yy
	d, e, f := xx*zz-xz*xz, xy*xz-xx*yz, xx*yy-xy*xy
	inverse := 1 / (xx*a + xy*b + xz*c)
	return mgl.Vec3{(a*x + b*y + c*z) * inverse, (b*x + d*y + e*z) * inverse, (c*x + e*y + f*z) * inverse}
}

// joined returns the quadric of two points as one that moves with the second, over offsets from that in the bind pose.
func (s *simplifier) joined(from, to uint32) (sum quadric) {
	here, there, own, others, linears := s.posedAt(from), s.posedAt(to), s.shapesAt(from), s.shapesAt(to), s.linearsAt(to)
	for pose := range own {
		q := own[pose]
		q.constant *= tune.keep
		q.move(there[pose].Sub(here[pose]))
		q.add(&others[pose])
		q.constant -= (1 - tune.keep) * others[pose].constant
		sum.addPosed(&q, &linears[pose])
	}
	return sum
}

// place says where the point that a collapse leaves should go. The quadric alone would shrink whatever is
// round, so the volume is held too (Lindstrom and Turk, "Fast and Memory Efficient Polygonal Simplification").
func (s *simplifier) place(from, to uint32) mgl.Vec3 {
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
	stiffness := tune.spring
	if area > 0 {
		q.addPlane(normal.Mul(1/area), volume/area, tune.volume*(q.xx+q.yy+q.zz))
		stiffness /= 1 + tune.volume*squared(normal.Mul(1/area))
	}
	return q.lowest(s.bind[from].Sub(s.bind[to]).Mul(tune.mid), stiffness)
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
	for _, pair := range s.pairWedges(point, point) {
		s.moveWedge(wedgePair{pair.from, pair.from}, offset)
	}
}

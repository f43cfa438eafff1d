package diff

import "vkview/mgl"

// triangle holds three vertices' indices. A line repeats one, and a point is the same three times.
type triangle [3]int32

// spot is a place on a triangle: its first corner, plus u and v of the edges from there.
type spot struct {
	triangle int32
	u, v     float32
}

// offset is in float64, since the products below reach the fourth power of a length.
type offset struct{ x, y, z float64 }

func between(from, to *mgl.Vec3) offset {
	return offset{float64(to[0]) - float64(from[0]), float64(to[1]) - float64(from[1]), float64(to[2]) - float64(from[2])}
}

func (a offset) dot(b offset) float64 { return a.x*b.x + a.y*b.y + a.z*b.z }

func (a offset) less(scale float64, b offset) offset {
	return offset{a.x - scale*b.x, a.y - scale*b.y, a.z - scale*b.z}
}

// nearestOnTriangle returns the spot of a triangle that is nearest a point, and the squared distance to it.
func (b *body) nearestOnTriangle(p *mgl.Vec3, index int32) (spot, float64) {
	t := &b.triangles[index]
	corner := &b.points[t[0]]
	e, f, q := between(corner, &b.points[t[1]]), between(corner, &b.points[t[2]]), between(corner, p)
	ee, ef, ff, qe, qf := e.dot(e), e.dot(f), f.dot(f), q.dot(e), q.dot(f)
	// The foot of the perpendicular is at u/area and v/area. If it is outside, the nearest
	// spot is on an edge that faces it. A triangle with no area is only its edges.
	area, u, v := ee*ff-ef*ef, ff*qe-ef*qf, ee*qf-ef*qe
	flat := area <= 1e-14*ee*ff
	best, least := spot{triangle: index}, q.dot(q)
	try := func(u, v float64) {
		rest := q.less(u, e).less(v, f)
		if squared := rest.dot(rest); squared < least {
			best.u, best.v, least = float32(u), float32(v), squared
		}
	}
	if !flat && u >= 0 && v >= 0 && u+v <= area {
		try(u/area, v/area)
		return best, least
	}
	if flat || v < 0 {
		try(along(qe, ee), 0)
	}
	if flat || u < 0 {
		try(0, along(qf, ff))
	}
	if flat || u+v > area {
		share := along(qf-qe-ef+ee, ee-2*ef+ff)
		try(1-share, share)
	}
	return best, least
}

// along returns how far along an edge a point's projection is, from 0 to 1.
func along(dot, squaredLength float64) float64 {
	switch {
	case dot <= 0:
		return 0
	case dot >= squaredLength:
		return 1
	}
	return dot / squaredLength
}

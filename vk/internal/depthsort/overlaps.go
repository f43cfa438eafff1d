package depthsort

import (
	"cmp"
	"slices"
)

// overlaps records which triangles cover which, for a topological sort.
type overlaps struct {
	outlines []outline
	latest   []int32 // for each triangle, its last entry in covers, or -1
	covers   []cover
	placed   []bool
	stack    []uint32
}

// cover is an entry in one triangle's list of those behind it.
type cover struct {
	behind   uint32
	previous int32
}

// outline is a triangle on the screen, with its corners anticlockwise.
type outline struct {
	left, right, bottom, top float32
	corners                  [3]point
	area                     float32 // twice over
	number                   uint32
}

// side is twice the area of the triangle abp, and positive if p is to the left of ab.
func side(a, b, p *point) float32 { return (b.x-a.x)*(p.y-a.y) - (b.y-a.y)*(p.x-a.x) }

// find compares the triangles whose boxes overlap, and reports whether effort was enough.
func (o *overlaps) find(s *Sorter, effort int) bool {
	// A triangle's box overlaps those of a dozen neighbours, before any other layer's.
	const leastEach, boxesAComparison = 16, 16
	if len(s.triangles)*leastEach > effort {
		return false
	}
	o.project(s)
	boxes := effort * boxesAComparison
	for i := range o.outlines {
		a := &o.outlines[i]
		for j := i + 1; j < len(o.outlines) && o.outlines[j].left < a.right; j++ {
			boxes--
			if b := &o.outlines[j]; b.bottom < a.top && a.bottom < b.top {
				boxes -= boxesAComparison
				o.compare(a, b)
			}
			if boxes < 0 {
				return false
			}
		}
	}
	return true
}

// project lists the outlines from left to right.
func (o *overlaps) project(s *Sorter) {
	o.outlines, o.covers, o.latest = o.outlines[:0], o.covers[:0], resized(o.latest, len(s.triangles))
	for i, t := range s.triangles {
		o.latest[i] = -1
		a, b, c := s.points[t.first+t.Vertices[0]], s.points[t.first+t.Vertices[1]], s.points[t.first+t.Vertices[2]]
		area := side(&a, &b, &c)
		if area < 0 {
			b, c, area = c, b, -area
		}
		if area > 0 { // and so not NaN
			o.outlines = append(o.outlines, outline{min(a.x, b.x, c.x), max(a.x, b.x, c.x), min(a.y, b.y, c.y), max(a.y, b.y, c.y), [3]point{a, b, c}, area, uint32(i)})
		}
	}
	slices.SortFunc(o.outlines, func(a, b outline) int { return cmp.Compare(a.left, b.left) })
}

// compare notes which of two triangles is in front, in the middle of where they overlap.
func (o *overlaps) compare(a, b *outline) {
	if a.excludes(b) || b.excludes(a) {
		return
	}
	middle, ok := a.middleOfOverlap(b)
	if !ok {
		return
	}
	za, zb := a.depthAt(&middle), b.depthAt(&middle)
	// In one plane, the later triangle lies on the earlier.
	const samePlane = 2e-6
	inFront := za > zb
	if max(za-zb, zb-za) <= samePlane*max(za, zb) {
		inFront = a.number > b.number
	}
	if !inFront {
		a, b = b, a
	}
	o.covers = append(o.covers, cover{b.number, o.latest[a.number]})
	o.latest[a.number] = int32(len(o.covers) - 1)
}

// excludes reports whether the other triangle is wholly beyond one of t's edges.
func (t *outline) excludes(other *outline) bool {
	touching := t.area * 1e-4
	for i := range 3 {
		a, b := &t.corners[i], &t.corners[(i+1)%3]
		if side(a, b, &other.corners[0]) <= touching && side(a, b, &other.corners[1]) <= touching && side(a, b, &other.corners[2]) <= touching {
			return true
		}
	}
	return false
}

// middleOfOverlap clips the other triangle by t's edges (Sutherland and Hodgman), and averages the corners that are left.
func (t *outline) middleOfOverlap(other *outline) (middle point, ok bool) {
	var buffers [2][12]point
	polygon := append(buffers[0][:0], other.corners[:]...)
	for i := range 3 {
		a, b, clipped := &t.corners[i], &t.corners[(i+1)%3], buffers[(i+1)%2][:0]
		for j := range polygon {
			p, q := &polygon[j], &polygon[(j+1)%len(polygon)]
			from, to := side(a, b, p), side(a, b, q)
			if from > 0 {
				clipped = append(clipped, *p)
			}
			if (from > 0) != (to > 0) {
				share := from / (from - to)
				clipped = append(clipped, point{x: p.x + (q.x-p.x)*share, y: p.y + (q.y-p.y)*share})
			}
		}
		polygon = clipped
	}
	for _, p := range polygon {
		middle.x, middle.y = middle.x+p.x/float32(len(polygon)), middle.y+p.y/float32(len(polygon))
	}
	return middle, len(polygon) >= 3
}

func (t *outline) depthAt(p *point) float32 {
	a, b, c := &t.corners[0], &t.corners[1], &t.corners[2]
	return a.z + (side(c, a, p)*(b.z-a.z)+side(a, b, p)*(c.z-a.z))/t.area
}

// reorder appends the triangles in order, but each only after all that it covers.
// A loop, where each covers the next, is cut wherever it is first entered.
func (o *overlaps) reorder(to, order []uint32) []uint32 {
	o.placed = resized(o.placed, len(order))
	clear(o.placed)
	visit := func(triangle uint32) {
		if !o.placed[triangle] {
			o.placed[triangle], o.stack = true, append(o.stack, triangle)
		}
	}
	for _, start := range order {
		visit(start)
		for len(o.stack) > 0 {
			top := o.stack[len(o.stack)-1]
			if entry := o.latest[top]; entry >= 0 {
				o.latest[top] = o.covers[entry].previous
				visit(o.covers[entry].behind)
			} else {
				to, o.stack = append(to, top), o.stack[:len(o.stack)-1]
			}
		}
	}
	return to
}

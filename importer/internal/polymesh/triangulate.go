package polymesh

import "vkview/importer/internal/affine"

// Triangulator cuts polygons into triangles by clipping ears (Meisters, 1975).
type Triangulator struct {
	// budget is how many more point-in-triangle tests may be made. Clipping is
	// quadratic or worse, so past it polygons are cut as fans, and cannot hang us.
	budget int

	points     [][2]float64
	prev, next []int32
	reflex     []int32
	triangles  []int32
}

const absent = -1

// NewTriangulator returns a triangulator for a file with about this many corners in all.
func NewTriangulator(corners int) *Triangulator {
	return &Triangulator{budget: 200_000_000 + 100*corners}
}

// Exhausted reports whether some concave polygons were cut as if convex, to save time.
func (t *Triangulator) Exhausted() bool { return t.budget <= 0 }

// areaVector returns a polygon's normal, with twice its area as its length.
func areaVector(polygon []affine.Vec) (sum affine.Vec) {
	edge := polygon[1].Sub(polygon[0])
	for _, p := range polygon[2:] {
		next := p.Sub(polygon[0])
		sum, edge = sum.Add(edge.Cross(next)), next
	}
	return sum
}

// Cut returns indices into a polygon of three corners or more, three for each triangle, valid until the next call.
func (t *Triangulator) Cut(polygon []affine.Vec) []int32 {
	t.triangles = t.triangles[:0]
	if len(polygon) == 3 {
		t.triangles = append(t.triangles, 0, 1, 2)
		return t.triangles
	}
	t.project(polygon)
	left, at := len(polygon), int32(0)
	for misses := 0; left > 3 && len(t.reflex) > 0 && t.budget > 0; {
		// A polygon that crosses itself may have no ear, and then any corner must do.
		if !t.isEar(at) && misses < left {
			at, misses = t.next[at], misses+1
			continue
		}
		before, after := t.prev[at], t.next[at]
		t.triangles = append(t.triangles, before, at, after)
		t.next[before], t.prev[after], t.next[at] = after, before, absent
		at, left, misses = t.next[after], left-1, 0
	}
	for b := t.next[at]; t.next[b] != at; b = t.next[b] {
		t.triangles = append(t.triangles, at, b, t.next[b])
	}
	return t.triangles
}

// project flattens the polygon along its normal's largest axis, so that it runs counter-clockwise.
func (t *Triangulator) project(polygon []affine.Vec) {
	normal, axis := areaVector(polygon), 0
	for i, n := range normal {
		if max(n, -n) > max(normal[axis], -normal[axis]) {
			axis = i
		}
	}
	x, y := (axis+1)%3, (axis+2)%3
	if normal[axis] < 0 {
		x, y = y, x
	}
	t.points, t.prev, t.next, t.reflex = t.points[:0], t.prev[:0], t.next[:0], t.reflex[:0]
	count := int32(len(polygon))
	for i := range count {
		t.points = append(t.points, [2]float64{polygon[i][x], polygon[i][y]})
		t.prev, t.next = append(t.prev, i-1), append(t.next, i+1)
	}
	t.prev[0], t.next[count-1] = count-1, 0
	for i := range count {
		// A repeated point hides which way its corner turns.
		if turn(t.points[t.prev[i]], t.points[i], t.points[t.next[i]]) < 0 || count > 4 && t.points[i] == t.points[t.next[i]] {
			t.reflex = append(t.reflex, i)
			if t.points[i] == t.points[t.next[i]] {
				t.reflex = append(t.reflex, t.next[i])
			}
		}
	}
}

// isEar reports whether a corner is convex, with no other corner in its triangle.
func (t *Triangulator) isEar(at int32) bool {
	t.budget -= 1 + len(t.reflex)
	a, b, c := t.points[t.prev[at]], t.points[at], t.points[t.next[at]]
	if a == b || b == c {
		return true
	}
	if turn(a, b, c) <= 0 {
		return false
	}
	for _, i := range t.reflex {
		// The bridge to a hole passes twice through the same points.
		p := t.points[i]
		if t.next[i] != absent && p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0 {
			return false
		}
	}
	return true
}

// turn is positive if the path a, b, c bends to the left.
func turn(a, b, c [2]float64) float64 {
	return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0])
}

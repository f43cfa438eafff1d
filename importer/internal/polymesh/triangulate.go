package polymesh

import (
	"cmp"
	"container/heap"
	"slices"

	"vkview/importer/internal/affine"
)

// Triangulator cuts polygons into triangles by clipping ears (Meisters, 1975).
type Triangulator struct {
	// budget is how many more point-in-triangle tests may be made. Clipping can be
	// quadratic or worse, so past it polygons are cut as fans, and cannot hang us.
	budget int

	points     [][2]float64
	prev, next []int32
	reflex     []int32
	ears       earHeap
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
	if len(polygon) == 4 {
		// Most polygons are quads whose first diagonal is inside them, so that both halves face the same way.
		diagonal := polygon[2].Sub(polygon[0])
		if polygon[1].Sub(polygon[0]).Cross(diagonal).Dot(diagonal.Cross(polygon[3].Sub(polygon[0]))) > 0 {
			t.triangles = append(t.triangles, 0, 1, 2, 0, 2, 3)
			return t.triangles
		}
	}
	t.project(polygon)
	at := int32(0)
	if len(t.reflex) > 0 {
		at = t.clipEars(len(polygon))
	}
	for b := t.next[at]; t.next[b] != at; b = t.next[b] {
		t.triangles = append(t.triangles, at, b, t.next[b])
	}
	return t.triangles
}

// clipEars cuts off corners, the best shaped first, and returns one of those that are left.
func (t *Triangulator) clipEars(left int) (at int32) {
	t.split(t.reflex, 0)
	t.ears = t.ears[:0]
	for searched := false; left > 3 && t.budget > 0; {
		switch {
		case len(t.ears) > 0:
			best := heap.Pop(&t.ears).(ear)
			if t.next[best.corner] == absent || best.shape != t.shape(best.corner) || !t.isEar(best.corner) {
				continue
			}
			at = best.corner
		case !searched:
			for range left {
				t.offer(at)
				at = t.next[at]
			}
			searched = true
			continue
		}
		// A polygon that crosses itself may have no ear, and then any corner must do.
		before, after := t.prev[at], t.next[at]
		t.triangles = append(t.triangles, before, at, after)
		t.next[before], t.prev[after], t.next[at] = after, before, absent
		t.offer(before)
		t.offer(after)
		at, left, searched = after, left-1, false
	}
	return at
}

// ear is a corner that may be clipped, with its shape when it was offered.
type ear struct {
	shape  float64
	corner int32
}

type earHeap []ear

func (h earHeap) Len() int           { return len(h) }
func (h earHeap) Less(i, j int) bool { return h[i].shape > h[j].shape }
func (h earHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *earHeap) Push(e any)        { *h = append(*h, e.(ear)) }

func (h *earHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func (t *Triangulator) offer(corner int32) {
	t.budget -= 10
	if shape := t.shape(corner); shape > 0 {
		heap.Push(&t.ears, ear{shape, corner})
	}
}

// shape is greater the nearer a corner's triangle is to equilateral, and not positive unless the corner
// is convex. A repeated point comes before all, since clipping it changes nothing.
func (t *Triangulator) shape(at int32) float64 {
	a, b, c := t.points[t.prev[at]], t.points[at], t.points[t.next[at]]
	if a == b || b == c {
		return 1
	}
	square := func(p, q [2]float64) float64 { return (p[0]-q[0])*(p[0]-q[0]) + (p[1]-q[1])*(p[1]-q[1]) }
	return turn(a, b, c) / (square(a, b) + square(b, c) + square(c, a))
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

// leafSize is the most corners that are searched one by one.
const leafSize = 8

// split orders corners as a k-d tree: the middle one divides the rest along an axis, and so on down.
func (t *Triangulator) split(corners []int32, axis int) {
	if len(corners) <= leafSize {
		return
	}
	slices.SortFunc(corners, func(a, b int32) int { return cmp.Compare(t.points[a][axis], t.points[b][axis]) })
	t.split(corners[:len(corners)/2], 1-axis)
	t.split(corners[len(corners)/2+1:], 1-axis)
}

// isEar reports whether a convex corner has no other corner in its triangle.
func (t *Triangulator) isEar(at int32) bool {
	a, b, c := t.points[t.prev[at]], t.points[at], t.points[t.next[at]]
	return a == b || b == c || !t.holds(t.reflex, 0, a, b, c)
}

// holds reports whether any of a tree of corners is within a triangle.
func (t *Triangulator) holds(corners []int32, axis int, a, b, c [2]float64) bool {
	if len(corners) > leafSize {
		middle := len(corners) / 2
		divide := t.points[corners[middle]][axis]
		return t.holds(corners[middle:middle+1], axis, a, b, c) ||
			min(a[axis], b[axis], c[axis]) <= divide && t.holds(corners[:middle], 1-axis, a, b, c) ||
			max(a[axis], b[axis], c[axis]) >= divide && t.holds(corners[middle+1:], 1-axis, a, b, c)
	}
	t.budget -= len(corners)
	for _, i := range corners {
		// The bridge to a hole passes twice through the same points.
		p := t.points[i]
		if t.next[i] != absent && p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0 {
			return true
		}
	}
	return false
}

// turn is positive if the path a, b, c bends to the left.
func turn(a, b, c [2]float64) float64 {
	return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0])
}

package diff

import (
	"cmp"
	"math"
	"slices"

	"vkview/mgl"
)

// leafSize balances the cost of refitting boxes, for each pose, against that of searching them.
const leafSize = 8

// branch is a node of a bounding volume hierarchy. Its first child follows it. The hierarchy is
// built once, and each pose only refits the boxes, since neighbouring triangles stay together.
type branch struct {
	second               int32 // the other child, or 0 in a leaf
	first, count         int32 // a leaf's triangles
	firstCorner, corners int32 // their vertices, each once
}

// item is a triangle or a whole part, while the hierarchy is built.
type item struct {
	centre mgl.Vec3
	index  int32
}

// grow adds a branch that halves items along their longest side, until leaf can take what is left.
func (s *shape) grow(items []item, most int, leaf func([]item)) {
	if len(items) <= most {
		leaf(items)
		return
	}
	box := mgl.EmptyBox()
	for i := range items {
		box = box.Extend(items[i].centre)
	}
	size := box.Size()
	axis := max(slices.Index(size[:], slices.Max(size[:])), 0)
	// Cutting at the middle takes one pass. Where that is lopsided, the median keeps the tree shallow.
	half, middle := 0, box.Center()[axis]
	for i := range items {
		if items[i].centre[axis] < middle {
			items[i], items[half] = items[half], items[i]
			half++
		}
	}
	if half <= len(items)/4 || half >= len(items)-len(items)/4 {
		slices.SortFunc(items, func(a, b item) int { return cmp.Compare(a.centre[axis], b.centre[axis]) })
		half = len(items) / 2
	}
	at := len(s.branches)
	s.branches = append(s.branches, branch{})
	s.grow(items[:half], most, leaf)
	s.branches[at].second = int32(len(s.branches))
	s.grow(items[half:], most, leaf)
}

var (
	infinity = float32(math.Inf(1))
	// emptyBox is infinitely far from every point, so no search enters it.
	emptyBox = mgl.Box{Min: mgl.Vec3{infinity, infinity, infinity}, Max: mgl.Vec3{-infinity, -infinity, -infinity}}
)

// refit fits the boxes to the points. NaN in any point reaches the first box.
func (b *body) refit() {
	for i := len(b.branches) - 1; i >= 0; i-- {
		switch branch, box := &b.branches[i], &b.boxes[i]; {
		case branch.second != 0:
			left, right := &b.boxes[i+1], &b.boxes[branch.second]
			for axis := range 3 {
				box.Min[axis], box.Max[axis] = min(left.Min[axis], right.Min[axis]), max(left.Max[axis], right.Max[axis])
			}
		case b.hides(b.corners[branch.firstCorner]):
			*box = emptyBox
		default:
			fit(box, b.points, b.corners[branch.firstCorner:][:branch.corners])
		}
	}
}

// fit is written out so that the bounds stay in registers. It negates the upper ones once, where max would for each point.
func fit(box *mgl.Box, points []mgl.Vec3, corners []int32) {
	x, y, z, negX, negY, negZ := infinity, infinity, infinity, infinity, infinity, infinity
	for _, vertex := range corners {
		p := &points[vertex]
		x, y, z = min(x, p[0]), min(y, p[1]), min(z, p[2])
		negX, negY, negZ = min(negX, -p[0]), min(negY, -p[1]), min(negZ, -p[2])
	}
	box.Min[0], box.Min[1], box.Min[2], box.Max[0], box.Max[1], box.Max[2] = x, y, z, -negX, -negY, -negZ
}

func squaredToBox(p *mgl.Vec3, box *mgl.Box) float64 {
	x := float64(min(p[0]-box.Min[0], box.Max[0]-p[0], 0))
	y := float64(min(p[1]-box.Min[1], box.Max[1]-p[1], 0))
	z := float64(min(p[2]-box.Min[2], box.Max[2]-p[2], 0))
	return x*x + y*y + z*z
}

// search looks for the spot of a body that is nearest a point.
type search struct {
	point   mgl.Vec3
	best    spot
	squared float64
	enough  float64 // it stops at any spot whose squared distance is no more than this
}

// nearest returns the spot nearest a point and its squared distance, or the first that it finds within enough.
// A good guess makes it quick.
func (b *body) nearest(p *mgl.Vec3, guess int32, enough float64) (spot, float64) {
	s := search{point: *p, squared: math.Inf(1), enough: enough}
	if !b.hides(b.triangles[guess][0]) {
		s.best, s.squared = b.nearestOnTriangle(p, guess)
	}
	if s.squared > enough {
		b.descend(&s, 0)
	}
	return s.best, s.squared
}

func (b *body) descend(s *search, at int32) {
	branch := &b.branches[at]
	if branch.second == 0 {
		for index := branch.first; index < branch.first+branch.count; index++ {
			if found, squared := b.nearestOnTriangle(&s.point, index); squared < s.squared {
				s.best, s.squared = found, squared
			}
		}
		return
	}
	near, far := at+1, branch.second
	toNear, toFar := squaredToBox(&s.point, &b.boxes[near]), squaredToBox(&s.point, &b.boxes[far])
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if toNear < s.squared {
		b.descend(s, near)
	}
	if toFar < s.squared && s.squared > s.enough {
		b.descend(s, far)
	}
}

package collada

import (
	"cmp"
	"math"
	"slices"

	"vkview/importer/internal/affine"
)

// flatCorner is a polygon's corner, seen square on.
type flatCorner struct {
	x, y    float64
	indices []int32
}

// addHoled adds a <ph> as one outline, with a bridge out and back to each hole (Eberly, 2002).
func (m *meshReader) addHoled(f *faces, ph *element, vertex int) error {
	var outline []flatCorner
	var holes [][]flatCorner
	var across, along affine.Vec
	for _, e := range ph.children {
		indices, err := m.corners(e, f.stride, vertex)
		if err != nil {
			return err
		}
		corners := slices.Collect(slices.Chunk(indices, f.stride))
		if len(corners) < 3 {
			continue
		}
		area := m.areaOf(corners, vertex)
		if outline == nil {
			across = affine.Vec{0, 1, 0}.Cross(area)
			if math.Abs(area.Unit()[1]) > 0.9 {
				across = affine.Vec{1, 0, 0}.Cross(area)
			}
			across, along = across.Unit(), area.Cross(across).Unit()
		} else if area.Dot(across.Cross(along)) > 0 {
			slices.Reverse(corners) // a hole must run against its outline
		}
		ring := make([]flatCorner, len(corners))
		for i, corner := range corners {
			p := m.Positions[corner[vertex]]
			ring[i] = flatCorner{p.Dot(across), p.Dot(along), corner}
		}
		if outline == nil {
			outline = ring
		} else {
			holes = append(holes, fromRightmost(ring))
		}
	}
	// From right to left, no bridge can cross a hole that is yet to be joined.
	slices.SortFunc(holes, func(a, b []flatCorner) int { return cmp.Compare(b[0].x, a[0].x) })
	for _, hole := range holes {
		at, err := m.bridgeEnd(outline, hole[0])
		if err != nil {
			return ph.fault(err)
		}
		outline = slices.Concat(outline[:at+1], hole, hole[:1], outline[at:])
	}
	corners := make([][]int32, len(outline))
	for i, c := range outline {
		corners[i] = c.indices
	}
	f.add(corners...)
	return nil
}

func (m *meshReader) areaOf(corners [][]int32, vertex int) (area affine.Vec) {
	edge := func(i int) affine.Vec { return m.Positions[corners[i][vertex]].Sub(m.Positions[corners[0][vertex]]) }
	for i := 2; i < len(corners); i++ {
		area = area.Add(edge(i - 1).Cross(edge(i)))
	}
	return area
}

func fromRightmost(ring []flatCorner) []flatCorner {
	first := 0
	for i, c := range ring {
		if c.x > ring[first].x {
			first = i
		}
	}
	return slices.Concat(ring[first:], ring[:first])
}

// bridgeEnd returns the nearest corner of an outline that is to the right of from, and in plain view of it.
func (m *meshReader) bridgeEnd(outline []flatCorner, from flatCorner) (best int, err error) {
	nearest, count := math.Inf(1), len(outline)
	for i, to := range outline {
		distance := math.Hypot(to.x-from.x, to.y-from.y)
		if to.x < from.x || distance >= nearest || !opensTowards(outline[(i+count-1)%count], to, outline[(i+1)%count], from) {
			continue
		}
		if err := m.spend(count); err != nil {
			return 0, err
		}
		blocked := false
		for j, a := range outline {
			b := outline[(j+1)%count]
			blocked = blocked || turn(from, to, a)*turn(from, to, b) < 0 && turn(a, b, from)*turn(a, b, to) < 0
		}
		if !blocked {
			best, nearest = i, distance
		}
	}
	return best, m.spend(8 * count)
}

// opensTowards reports whether p is within the corner at b. An earlier bridge's end is two corners, of which only one is.
func opensTowards(a, b, c, p flatCorner) bool {
	if turn(a, b, c) >= 0 {
		return turn(a, b, p) >= 0 && turn(b, c, p) >= 0
	}
	return turn(a, b, p) >= 0 || turn(b, c, p) >= 0
}

// turn is positive if the path a, b, c bends to the left.
func turn(a, b, c flatCorner) float64 { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }

package lod

import (
	"slices"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// welder gives one point to vertices that never part, even those of two primitives or with positions
// that were rounded differently, so that no crack opens between them.
type welder struct {
	*mesh
	cellSizes map[int]float32 // by group
	newest    map[cell]int32  // the last point put in each cell
	earlier   []int32         // for each point, the one before it in its cell, or -1
}

type cell struct{ group, x, y, z int32 }

// group is equal for the primitives that can share a point.
func (s *source) group() int {
	if len(s.Mesh.Targets) > 0 || s.Mesh.Influences == 0 {
		return 2*s.node + min(s.Mesh.Influences, 1)
	}
	return -1 - s.rig
}

func newWelder(m *mesh) *welder {
	w := &welder{mesh: m, cellSizes: map[int]float32{}, newest: map[cell]int32{}}
	for i := range m.sources {
		if s := &m.sources[i]; s.poses != nil {
			w.cellSizes[s.group()] = max(w.cellSizes[s.group()], reach(s.Mesh.Positions)/(1<<15), 1e-30)
		}
	}
	return w
}

// reach returns the greatest finite coordinate, in either direction.
func reach(positions []mgl.Vec3) (most float32) {
	for _, p := range positions {
		if numeric.Finite(p) {
			most = max(most, numeric.Abs(p[0]), numeric.Abs(p[1]), numeric.Abs(p[2]))
		}
	}
	return most
}

// add adds a primitive to the mesh, unless some pose of it is too far out to do sums on.
func (w *welder) add(primitive int) {
	s := &w.sources[primitive]
	posed := s.posedPositions()
	wild := func(p mgl.Vec3) bool { return !(squared(p) < 1e16) }
	if slices.ContainsFunc(posed, wild) || slices.ContainsFunc(s.Mesh.Positions, wild) {
		s.poses = nil
		return
	}
	s.paint = newPaint(&w.model.Materials[s.Material], s.Primitive)
	box := mgl.EmptyBox()
	for v := range s.Mesh.Positions {
		box = box.Extend(posed[v*w.poses])
	}
	gap, cellSize := box.Size().Len()/1000, w.cellSizes[s.group()]
	firstAt, wedgeOf := make(map[wedge]uint32, len(s.Mesh.Positions)), make([]uint32, len(s.Mesh.Positions))
	for v := range wedgeOf {
		from := origin{uint32(primitive), uint32(v)}
		key := wedge{point: w.point(from, posed[v*w.poses:][:w.poses], cellSize, gap), values: s.values(v)}
		number, seen := firstAt[key]
		if !seen {
			number = uint32(len(w.wedges))
			firstAt[key] = number
			w.wedges = append(w.wedges, wedge{from, key.point, key.values})
		}
		wedgeOf[v] = number
	}
	for _, v := range s.Indices {
		w.indices = append(w.indices, wedgeOf[v])
	}
}

// point finds or makes the point of a vertex: one that is no more than gap from it in any pose.
func (w *welder) point(from origin, posed []mgl.Vec3, cellSize, gap float32) uint32 {
	const tolerance, mostTries = 1.0 / 16, 8 // the first as a share of a cell
	s := &w.sources[from.primitive]
	position := s.Mesh.Positions[from.vertex]
	cellAt := func(nudge float32) cell {
		along := func(axis int) int32 { return int32(floor(position[axis]/cellSize + 0.5 + nudge)) }
		return cell{int32(s.group()), along(0), along(1), along(2)}
	}
	low, high := cellAt(-tolerance), cellAt(tolerance)
	for x := low.x; x <= high.x; x++ {
		for y := low.y; y <= high.y; y++ {
			for z := low.z; z <= high.z; z++ {
				point, ok := w.newest[cell{low.group, x, y, z}]
				for tries := 0; ok && point >= 0 && tries < mostTries; point, tries = w.earlier[point], tries+1 {
					if w.bind[point].Sub(position).Len() <= tolerance*cellSize &&
						slices.EqualFunc(w.posedAt(uint32(point)), posed, func(a, b mgl.Vec3) bool { return squared(a.Sub(b)) <= gap*gap }) {
						return uint32(point)
					}
				}
			}
		}
	}
	point, home := len(w.points), cellAt(0)
	earlier, ok := w.newest[home]
	if !ok {
		earlier = -1
	}
	w.newest[home], w.earlier = int32(point), append(w.earlier, earlier)
	w.points, w.bind, w.posed = append(w.points, from), append(w.bind, position), append(w.posed, posed...)
	for pose := range posed {
		w.linears = append(w.linears, s.linearAt(int(from.vertex), pose))
	}
	return uint32(point)
}

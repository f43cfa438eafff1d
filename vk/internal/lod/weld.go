package lod

import (
	"context"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
)

// welder gives one point to vertices that never part, even those of two primitives or with positions
// that were rounded differently, so that no crack opens between them.
type welder struct {
	*mesh
	cellSizes   map[int]float32 // by group
	newest      map[cell]int32  // the last point put in each cell
	lastWedge   []int32         // for each point, or -1
	wedgeBefore []int32         // for each wedge, the one before it at its point, or -1
	earlier     []int32         // for each point, the one before it in its cell, or -1
}

// mostTries bounds a search among the points in a cell, or the wedges at a point.
const mostTries = 12

type cell struct{ group, x, y, z int32 }

// group is equal for the primitives that can share a point.
func (s *source) group() int {
	if len(s.Mesh.Targets) > 0 || s.Mesh.Influences == 0 {
		return 2*s.node + min(s.Mesh.Influences, 1)
	}
	return -1 - s.rig
}

func newWelder(m *mesh, vertices int) *welder {
	m.points, m.bind, m.wedges = make([]origin, 0, vertices), make([]vec, 0, vertices), make([]wedge, 0, vertices)
	m.posed, m.linears = make([]vec, 0, vertices*m.poses), make([]linear, 0, vertices*m.poses)
	w := &welder{mesh: m, cellSizes: map[int]float32{}, newest: make(map[cell]int32, vertices)}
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
func (w *welder) add(ctx context.Context, primitive int) error {
	s := &w.sources[primitive]
	if s.poses == nil {
		return ctx.Err()
	}
	posed := s.posedPositions()
	wild := func(p vec) bool { return !(squared(p) < 1e16) }
	if slices.ContainsFunc(posed, wild) || slices.ContainsFunc(reinterpret.Cast[vec](s.Mesh.Positions), wild) {
		s.poses = nil
		return nil
	}
	s.paint = newPaint(&w.model.Materials[s.Material], s.Primitive)
	box := mgl.EmptyBox()
	for v := range s.Mesh.Positions {
		box = box.Extend(posed[v*w.poses].array())
	}
	gap, cellSize := box.Size().Len()/1000, w.cellSizes[s.group()]
	wedgeOf := make([]uint32, len(s.Mesh.Positions))
	for v := range wedgeOf {
		if v%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		from := origin{uint32(primitive), uint32(v)}
		wedgeOf[v] = w.wedge(from, w.point(from, posed[v*w.poses:][:w.poses], cellSize, gap))
	}
	for _, v := range s.Indices {
		w.indices = append(w.indices, wedgeOf[v])
	}
	return nil
}

// wedge finds or makes the wedge of a vertex.
func (w *welder) wedge(from origin, point uint32) uint32 {
	s := &w.sources[from.primitive]
	if first := w.points[point].primitive; first != from.primitive {
		s.joined, w.sources[first].joined = true, true
	}
	wanted := s.wedgeOf(from.vertex, point)
	wanted.origin = from
	for i, tries := w.lastWedge[point], 0; i >= 0 && tries < mostTries; i, tries = w.wedgeBefore[i], tries+1 {
		if other := &w.wedges[i]; other.values == wanted.values && w.canMerge(other, &wanted) {
			return uint32(i)
		}
	}
	w.wedgeBefore, w.lastWedge[point] = append(w.wedgeBefore, w.lastWedge[point]), int32(len(w.wedges))
	w.wedges = append(w.wedges, wanted)
	return uint32(len(w.wedges) - 1)
}

// point finds or makes the point of a vertex: one that is no more than gap from it in any pose.
func (w *welder) point(from origin, posed []vec, cellSize, gap float32) uint32 {
	const tolerance = 1.0 / 16 // of a cell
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
					if w.bind[point].sub(vecOf(position)).length() <= tolerance*cellSize &&
						slices.EqualFunc(w.posedAt(uint32(point)), posed, func(a, b vec) bool { return squared(a.sub(b)) <= gap*gap }) {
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
	w.lastWedge = append(w.lastWedge, -1)
	w.points, w.bind, w.posed = append(w.points, from), append(w.bind, vecOf(position)), append(w.posed, posed...)
	for pose := range posed {
		w.linears = append(w.linears, s.linearAt(int(from.vertex), pose))
	}
	return uint32(point)
}

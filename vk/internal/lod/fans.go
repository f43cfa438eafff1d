package lod

import "slices"

// fans lists the corners round each point.
type fans struct {
	starts  []int32
	corners []int32
	used    []uint32 // the points that have any
}

func (f *fans) of(point uint32) []int32 { return f.corners[f.starts[point]:f.starts[point+1]] }

func (f *fans) build(m *mesh) {
	f.starts = append(f.starts[:0], make([]int32, len(m.points)+2)...)
	f.corners, f.used = slices.Grow(f.corners[:0], len(m.indices))[:len(m.indices)], f.used[:0]
	for _, w := range m.indices {
		f.starts[m.wedges[w].point+2]++
	}
	for point := range m.points {
		if f.starts[point+2] > 0 {
			f.used = append(f.used, uint32(point))
		}
		f.starts[point+2] += f.starts[point+1]
	}
	for corner, w := range m.indices {
		end := &f.starts[m.wedges[w].point+1]
		f.corners[*end] = int32(corner)
		*end++
	}
}

// across returns, for the edge that starts at each corner, a corner whose edge runs the other way, or -1.
func (f *fans) across(m *mesh) []int32 {
	across := make([]int32, len(m.indices))
	arriving := slices.Repeat([]int32{-1}, len(m.points))
	for _, point := range f.used {
		for _, corner := range f.of(point) {
			before := next(next(int(corner)))
			arriving[m.wedgeAt(before).point] = int32(before)
		}
		for _, corner := range f.of(point) {
			across[corner] = arriving[m.wedgeAt(next(int(corner))).point]
		}
		for _, corner := range f.of(point) {
			arriving[m.wedgeAt(next(next(int(corner)))).point] = -1
		}
	}
	return across
}

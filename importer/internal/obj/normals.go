package obj

import (
	"vkview/importer/internal/number"
	"vkview/mgl"
)

// welder numbers the distinct keys at each position. Most positions have one
// or two, so a short chain for each is several times as fast as a map.
type welder[K comparable] struct {
	heads    []int32 // for each position, 1 + its newest entry
	entries  []weld[K]
	first    int32 // entries before this one are forgotten
	overflow map[weld[K]]int32
}

type weld[K comparable] struct {
	key   K
	older int32 // as in heads; in overflow, the position
}

const longestChain = 8

func newWelder[K comparable](positions int) *welder[K] {
	return &welder[K]{heads: make([]int32, positions), entries: make([]weld[K], 0, positions), overflow: map[weld[K]]int32{}}
}

// restart makes the numbers begin again at zero.
func (w *welder[K]) restart() {
	w.first = int32(len(w.entries))
	if len(w.overflow) > 0 {
		w.overflow = map[weld[K]]int32{}
	}
}

func (w *welder[K]) number(position int32, key K) (number int32, isNew bool) {
	length := 0
	for at := w.heads[position]; at > w.first; at = w.entries[at-1].older {
		if w.entries[at-1].key == key {
			return at - 1 - w.first, false
		}
		length++
	}
	number = int32(len(w.entries)) - w.first
	if length == longestChain {
		if known, ok := w.overflow[weld[K]{key, position}]; ok {
			return known, false
		}
		w.overflow[weld[K]{key, position}] = number
		w.entries = grow(w.entries, weld[K]{})
		return number, true
	}
	w.entries = grow(w.entries, weld[K]{key, w.heads[position]})
	w.heads[position] = int32(len(w.entries))
	return number, true
}

// smoother derives normals. Corners share one, across seams of UV and material,
// where they have the same position and either the same normal in the file or the
// same smoothing group. So a hard edge stays hard in every pose.
type smoother struct {
	file     *file
	polygons []element
	slots    []int32 // for each of the file's corners, which derived normal it has
	count    int
}

type smoothingKey struct {
	group  int32
	normal [3]int8 // rounded, because exporters repeat a normal with other last digits
}

func newSmoother(f *file, polygons []element) *smoother {
	s := &smoother{file: f, polygons: polygons, slots: make([]int32, len(f.corners))}
	keys := newWelder[smoothingKey](len(f.positions))
	for _, polygon := range polygons {
		for i, c := range f.cornersOf(polygon) {
			key := smoothingKey{group: polygon.smoothing}
			if n := f.normalOf(c); n != (mgl.Vec3{}) {
				key = smoothingKey{normal: [3]int8{int8(n[0] * 100.25), int8(n[1] * 100.25), int8(n[2] * 100.25)}}
			} else if polygon.smoothing == smoothingOff {
				key.group = smoothingUnset - 1 - polygon.first // a group of its own
			}
			s.slots[int(polygon.first)+i], _ = keys.number(c.position, key)
		}
	}
	s.count = len(keys.entries)
	return s
}

// derive returns a unit normal for each slot, weighted by area, reusing normals.
func (s *smoother) derive(normals, positions []mgl.Vec3) []mgl.Vec3 {
	if normals == nil {
		normals = make([]mgl.Vec3, s.count)
	}
	clear(normals)
	for _, polygon := range s.polygons {
		area := areaVector(positions, s.file.cornersOf(polygon))
		for _, slot := range s.slots[polygon.first : polygon.first+polygon.count] {
			normals[slot] = normals[slot].Add(area)
		}
	}
	for i, n := range normals {
		normals[i] = n.Normalize()
		if n == (mgl.Vec3{}) || !number.Finite(n[:]...) {
			normals[i] = mgl.Vec3{0, 1, 0}
		}
	}
	return normals
}

// normalOf returns the file's normal at a corner, or zero if it has none of use.
func (f *file) normalOf(c corner) mgl.Vec3 {
	if c.normal == absent {
		return mgl.Vec3{}
	}
	return f.normals[c.normal]
}

// areaVector returns a polygon's normal, with twice its area as its length.
func areaVector(positions []mgl.Vec3, polygon []corner) (sum mgl.Vec3) {
	origin := positions[polygon[0].position]
	edge := positions[polygon[1].position].Sub(origin)
	for _, c := range polygon[2:] {
		next := positions[c.position].Sub(origin)
		sum, edge = sum.Add(edge.Cross(next)), next
	}
	return sum
}

package draco

import (
	"iter"
	"slices"
)

// none stands for a corner, vertex or value that does not exist.
const none = -1

// cornerTable is a manifold surface, after Rossignac. Corner c belongs to face c/3.
type cornerTable struct {
	vertex   []int32 // by corner
	opposite []int32 // by corner: the one that faces it over an edge. It is mutual, so every swing ends or comes round.
	leftmost []int32 // by vertex: where its fan starts; none if the vertex is not used
}

func next(corner int32) int32 {
	if uint32(corner)%3 == 2 {
		return corner - 2
	}
	return corner + 1
}

func previous(corner int32) int32 {
	if uint32(corner)%3 == 0 {
		return corner + 2
	}
	return corner - 1
}

func nones(count int) []int32 { return slices.Repeat([]int32{none}, count) }

// swingLeft returns the next corner at the same vertex, or none at a boundary.
func (t *cornerTable) swingLeft(corner int32) int32 {
	if across := t.opposite[next(corner)]; across != none {
		return next(across)
	}
	return none
}

func (t *cornerTable) swingRight(corner int32) int32 {
	if across := t.opposite[previous(corner)]; across != none {
		return previous(across)
	}
	return none
}

func (t *cornerTable) onBoundary(vertex int32) bool { return t.swingLeft(t.leftmost[vertex]) == none }

// rightFrom yields start and the corners to its right, as far as a boundary or a full turn.
func (t *cornerTable) rightFrom(start int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for c := start; c != none && yield(c); {
			if c = t.swingRight(c); c == start {
				return
			}
		}
	}
}

// around yields every corner at start's vertex: those to the left, and then any that a boundary kept it from.
func (t *cornerTable) around(start int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for c, leftwards := start, true; c != none && yield(c); {
			if !leftwards {
				c = t.swingRight(c)
			} else if c = t.swingLeft(c); c == start {
				return
			} else if c == none {
				c, leftwards = t.swingRight(start), false
			}
		}
	}
}

// isSound reports whether each vertex's corners form one fan. All later steps rely on that.
func (t *cornerTable) isSound() bool {
	reached := 0
	for vertex, start := range t.leftmost {
		for c := range t.rightFrom(start) {
			if t.vertex[c] != int32(vertex) {
				return false
			}
			reached++
		}
	}
	return reached == len(t.vertex)
}

// readSeams cuts the surface for each attribute. One without seams shares the surface's own table.
func (d *decoder) readSeams(flags []*flagReader) {
	whole := d.surface
	for _, isSeam := range flags {
		if !d.afford(len(whole.vertex), 1) { // bounds the time, where there are no seams to take memory
			return
		}
		cut := whole
		for c, across := range whole.opposite {
			if across < int32(c) || !isSeam.next() {
				continue
			}
			if cut == whole {
				if !d.afford(len(whole.vertex), 8) {
					return
				}
				cut = &cornerTable{opposite: slices.Clone(whole.opposite)}
			}
			cut.opposite[c], cut.opposite[across] = none, none
		}
		if cut != whole {
			cut.splitVertices(whole)
		}
		d.seamed = append(d.seamed, cut)
	}
}

// splitVertices gives each piece of whole's fans a vertex of its own.
func (t *cornerTable) splitVertices(whole *cornerTable) {
	t.vertex, t.leftmost = make([]int32, len(whole.vertex)), make([]int32, 0, len(whole.leftmost))
	for _, start := range whole.leftmost {
		if start == none {
			continue
		}
		first := start
		for c := t.swingLeft(start); c != none; c = t.swingLeft(c) {
			first = c
			if c == start {
				break
			}
		}
		for c := range whole.rightFrom(first) {
			if c == first || t.opposite[next(c)] == none {
				t.leftmost = append(t.leftmost, c)
			}
			t.vertex[c] = int32(len(t.leftmost) - 1)
		}
	}
}

// assignPoints makes a point, which is what glTF calls a vertex, for each run of corners with no seam between them.
func (d *decoder) assignPoints() {
	t := d.surface
	cuts := slices.DeleteFunc(slices.Clone(d.seamed), func(cut *cornerTable) bool { return cut == t })
	d.mesh.Indices = make([]uint32, len(t.vertex))
	points := 0
	for vertex, start := range t.leftmost {
		if start != none && len(cuts) > 0 && !t.onBoundary(int32(vertex)) {
			start = t.firstSeam(start, cuts)
		}
		last := start
		for c := range t.rightFrom(start) {
			if c == start || slices.ContainsFunc(cuts, func(cut *cornerTable) bool { return cut.vertex[c] != cut.vertex[last] }) {
				points++
			}
			d.mesh.Indices[c], last = uint32(points-1), c
		}
	}
	d.setPoints(points)
}

// firstSeam returns a corner of start's fan at which some attribute changes, or else start.
func (t *cornerTable) firstSeam(start int32, cuts []*cornerTable) int32 {
	for _, cut := range cuts {
		for c := range t.rightFrom(start) {
			if cut.vertex[c] != cut.vertex[start] {
				return c
			}
		}
	}
	return start
}

package draco

// traversal is the order in which an attribute's values are stored: that in which a walk over the faces meets the vertices.
type traversal struct {
	*cornerTable
	corners []int32 // by value: where the walk met it
	value   []int32 // by vertex
	ofPoint []int32 // each point's value

	faceDone []bool
}

type traversalKey struct {
	table  *cornerTable
	method byte
}

// readTraversal reads which surface a group of attributes lies on, and how it is walked.
func (d *decoder) readTraversal() *traversal {
	const perVertex, depthFirst, byDegree = 0, 0, 1
	seams, kind, method := int(int8(d.byte())), d.byte(), d.byte()
	key := traversalKey{d.surface, method}
	if kind != perVertex && d.check(seams >= 0 && seams < len(d.seamed), "an attribute's seams are missing") {
		key.table = d.seamed[seams]
	}
	if method > byDegree {
		d.unsupported("traversal %d", method)
	}
	if t := d.traversals[key]; t != nil || !d.afford(len(key.table.leftmost)+d.mesh.Points, 8) {
		return t
	}
	vertices := len(key.table.leftmost)
	t := &traversal{cornerTable: key.table, corners: make([]int32, 0, vertices), value: nones(vertices), faceDone: make([]bool, len(key.table.vertex)/3)}
	if method == depthFirst {
		t.walkDepthFirst()
	} else {
		t.walkByDegree()
	}
	t.ofPoint = make([]int32, d.mesh.Points)
	for c, point := range d.mesh.Indices {
		t.ofPoint[point] = t.valueAt(int32(c))
		d.check(t.ofPoint[point] != none, badSurface)
	}
	d.traversals[key] = t
	return t
}

func (t *traversal) valueAt(corner int32) int32 { return t.value[t.vertex[corner]] }

// meet reports whether the corner's vertex is new.
func (t *traversal) meet(corner int32) bool {
	if t.valueAt(corner) != none {
		return false
	}
	t.value[t.vertex[corner]], t.corners = int32(len(t.corners)), append(t.corners, corner)
	return true
}

func (t *traversal) isOpen(corner int32) bool { return corner != none && !t.faceDone[corner/3] }

func (t *traversal) walkDepthFirst() {
	var stack []int32
	for start := int32(0); int(start) < len(t.vertex); start += 3 {
		if !t.isOpen(start) {
			continue
		}
		t.meet(start + 1)
		t.meet(start + 2)
		for stack = append(stack, start); len(stack) > 0; {
			c := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if !t.isOpen(c) {
				continue
			}
			t.faceDone[c/3] = true
			// Circling a new inner vertex reaches the face on the left anyway.
			if !t.meet(c) || t.onBoundary(t.vertex[c]) {
				stack = append(stack, t.opposite[previous(c)])
			}
			stack = append(stack, t.opposite[next(c)])
		}
	}
}

// walkByDegree puts off a vertex until more than one parallelogram can predict it.
func (t *traversal) walkByDegree() {
	const known, wellPredicted, barelyPredicted = 0, 1, 2
	var stacks [3][]int32
	approached := make([]bool, len(t.value))
	push := func(c int32) {
		if !t.isOpen(c) {
			return
		}
		vertex, priority := t.vertex[c], barelyPredicted
		if t.value[vertex] != none {
			priority = known
		} else if approached[vertex] {
			priority = wellPredicted
		}
		approached[vertex], stacks[priority] = true, append(stacks[priority], c)
	}
	pop := func() int32 {
		for i, stack := range stacks {
			if len(stack) > 0 {
				stacks[i] = stack[:len(stack)-1]
				return stack[len(stack)-1]
			}
		}
		return none
	}
	for start := int32(0); int(start) < len(t.vertex); start += 3 {
		t.meet(start + 1)
		t.meet(start + 2)
		for c := start; c != none; c = pop() {
			if t.isOpen(c) {
				t.faceDone[c/3] = true
				t.meet(c)
				push(t.opposite[previous(c)])
				push(t.opposite[next(c)])
			}
		}
	}
}

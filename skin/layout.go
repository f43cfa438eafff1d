package skin

// layout is a mesh as the SIMD kernels read it: in blocks of as many vertices as
// a register has lanes, with a row for each float of a vertex.
type layout struct {
	vertices   []float32
	influences influenceList
	pivots     influenceList // each vertex's heaviest joint, with weight 1
}

// influenceList names, for each block, every joint that any of its vertices uses.
// Neighbours mostly share joints, so a kernel broadcasts a few matrices to all
// lanes instead of gathering several for each, and any number of influences fits.
type influenceList struct {
	joints  []int32   // a block's joints, then -1
	weights []float32 // a row for each of those joints
	starts  []int     // each block's first row of weights
}

// cursor is a place in an influenceList.
type cursor struct {
	joints  *int32
	weights *float32
}

func (l *influenceList) seek(block, lanes int) cursor {
	start := l.starts[block]
	return cursor{&l.joints[start+block], &l.weights[start*lanes]}
}

func newLayout(m *Mesh, lanes, joints int) layout {
	stride, blocks := m.Stride(), (len(m.Positions)+lanes-1)/lanes
	vertices := make([]float32, blocks*stride*lanes)
	var v vertex
	var floats [maxStride]float32
	for i := range m.Positions {
		v.load(m, i)
		v.store(floats[:])
		block := vertices[i/lanes*stride*lanes+i%lanes:]
		for row, value := range floats[:stride] {
			block[row*lanes] = value
		}
	}
	heaviest := func(vertex int) ([]uint16, []float32) {
		joints, weights := m.influences(vertex)
		if weights[0] == 0 {
			return nil, nil
		}
		return joints[:1], rigidWeight[:]
	}
	return layout{
		vertices,
		newInfluenceList(len(m.Positions), lanes, joints, m.influences),
		newInfluenceList(len(m.Positions), lanes, joints, heaviest),
	}
}

func newInfluenceList(vertices, lanes, jointCount int, influences func(vertex int) ([]uint16, []float32)) influenceList {
	blocks := (vertices + lanes - 1) / lanes
	l := influenceList{joints: make([]int32, 0, 2*blocks), starts: make([]int, blocks)}
	rows := 0
	rowAfter := make([]int, jointCount) // one past each joint's latest row
	// The first pass counts rows and the second fills them, so the weights are allocated once.
	for pass := range 2 {
		clear(rowAfter)
		l.joints, l.weights, rows = l.joints[:0], make([]float32, rows*lanes), 0
		for block := range blocks {
			l.starts[block] = rows
			for lane := range min(lanes, vertices-block*lanes) {
				joints, weights := influences(block*lanes + lane)
				for i, weight := range weights {
					if weight == 0 {
						continue
					}
					if rowAfter[joints[i]] <= l.starts[block] {
						rows++
						l.joints, rowAfter[joints[i]] = append(l.joints, int32(joints[i])), rows
					}
					if pass == 1 {
						l.weights[(rowAfter[joints[i]]-1)*lanes+lane] += weight
					}
				}
			}
			if rows == l.starts[block] { // a kernel always reads one joint
				l.joints, rows = append(l.joints, 0), rows+1
			}
			l.joints = append(l.joints, -1)
		}
	}
	return l
}

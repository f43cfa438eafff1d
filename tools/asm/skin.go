package main

import "math"

func skinAVX2() program {
	x := newX86(8)
	skinKernels(x, "AVX2")
	palette(x)
	return x
}

func skinAVX512() program {
	x := newX86(16)
	skinKernels(x, "AVX512")
	return x
}

func skinNEON() program {
	n := &neon{}
	skinKernels(n, "NEON")
	return n
}

// A vertex's floats, and a joint's rows, as package skin orders them.
const (
	positionRow, normalRow, tangentRow, handednessRow = 0, 3, 6, 9
	matrixRows, realRow, dualRows                     = 3, 3, 5
)

func skinKernels(m machine, suffix string) {
	var variants []func()
	for _, jointRows := range []int{matrixRows, dualRows} {
		for _, stride := range []int{3, 6, 10} {
			variants = append(variants, (&deformer{machine: m, stride: stride, jointRows: jointRows}).emit)
		}
	}
	m.function("deform"+suffix, func() { m.choose("deformJob_variant", variants) })
	m.function("morph"+suffix, func() { morph(m) })
}

// deformer emits the loop for one vertex format and method. Each lane is a vertex.
type deformer struct {
	machine
	stride, jointRows int
	joints, vertices  word
}

// stream is a position in a skin.influenceList.
type stream struct{ joints, weights word }

func (d *deformer) stream(field string) stream {
	return stream{d.field(field + "+cursor_joints"), d.field(field + "+cursor_weights")}
}

func (d *deformer) emit() {
	dst := d.field("deformJob_dst")
	d.joints, d.vertices = d.field("deformJob_joints"), d.field("deformJob_vertices")
	influences := d.stream("deformJob_influences")
	var again, pivots stream
	if d.jointRows == dualRows {
		again, pivots = d.stream("deformJob_influences"), d.stream("deformJob_pivots")
	}
	d.repeat(d.field("deformJob_blocks"), func() {
		out := d.transform(d.blend(influences, 0, matrixRows, nil))
		if d.jointRows == dualRows {
			for i := range out {
				out[i] = d.park(out[i])
			}
			// The pivots' weights are 1 and 0, so this picks each vertex's heaviest joint.
			pivot := d.blend(pivots, realRow, 1, nil)
			d.move(out, d.blend(again, realRow, 2, pivot))
		}
		d.storeInterleaved(dst, out)
		d.advance(dst, 4*d.stride*d.lanes())
		d.advance(d.vertices, 4*d.stride*d.lanes())
	})
}

// blend sums some rows of each joint that the block uses, by each vertex's weight
// for it. Given a pivot, it negates the weight where the first row points away from that.
func (d *deformer) blend(s stream, firstRow, rows int, pivot []vec) []vec {
	sums := make([]vec, 4*rows)
	d.eachJoint(s.joints, d.joints, 16*d.jointRows, func(joint word, first bool) {
		weight := d.row(s.weights, 0)
		if pivot != nil {
			rotation := d.scalars(joint, firstRow)
			weight = d.xor(d.sign(dot(d, pivot, rotation[:])), weight)
		}
		weight = d.load(weight)
		d.advance(s.weights, 4*d.lanes())
		for row := range rows {
			for i, scalar := range d.scalars(joint, firstRow+row) {
				if first {
					sums[4*row+i] = d.mul(weight, scalar)
				} else {
					d.mulAdd(sums[4*row+i], weight, scalar)
				}
			}
		}
	})
	return sums
}

func (d *deformer) sign(v vec) vec { return d.and(v, d.constant(math.Float32frombits(1<<31))) }

// transform applies a matrix to the block, and returns the floats of a vertex.
func (d *deformer) transform(matrix []vec) []vec {
	var columns [4]vec3
	for i := range columns {
		columns[i] = vec3{matrix[i], matrix[4+i], matrix[8+i]}
	}
	input := func(row int) vec { return d.load(d.row(d.vertices, row)) }
	x, y, z, position := columns[0], columns[1], columns[2], columns[3]
	for i := range 3 {
		addScaled(d, position, columns[i], input(positionRow+i))
	}
	if d.stride == normalRow {
		return position[:]
	}
	var tangent vec3
	if d.stride > tangentRow {
		tangent = scaled(d, x, input(tangentRow))
		addScaled(d, tangent, y, input(tangentRow+1))
		addScaled(d, tangent, z, input(tangentRow+2))
		tangent = each(tangent, d.park)
	}

	// The cofactor matrix times n is n₀(y×z) + n₁(z×x) + n₂(x×y), or with one
	// cross product fewer, (n₀y − n₁x)×z + n₂(x×y).
	xy := cross(d, x, y)
	partial := scaled(d, y, input(normalRow))
	subScaled(d, partial, x, input(normalRow+1))
	mirrored := d.sign(dot(d, xy[:], z[:]))
	normal := scaled(d, xy, input(normalRow+2))
	addCross(d, normal, partial, z)
	normal = each(normal, func(v vec) vec { return d.xor(v, mirrored) })

	out := append(position[:], normal[:]...)
	if d.stride > tangentRow {
		out = append(out, tangent[0], tangent[1], tangent[2], d.park(d.xor(mirrored, d.row(d.vertices, handednessRow))))
	}
	return out
}

// move applies a dual quaternion of any length to the floats of a vertex, in place.
// With real part (q, w), dual part (e, f) and s = 2/|real|², a direction v gains
// s·q×(q×v + wv), and a position also s·(q×e + we − fq).
func (d *deformer) move(out, blended []vec) {
	q, w, e, f := vec3(blended), blended[3], vec3(blended[4:]), blended[7]
	s := d.park(d.div(d.constant(2), d.max(dot(d, blended[:4], blended[:4]), d.constant(1e-30))))
	for row := 0; row+3 <= d.stride; row += 3 {
		var inner, gain vec3
		if row == positionRow {
			gain = scaled(d, e, w)
			subScaled(d, gain, q, f)
		}
		v := each(vec3(out[row:]), d.load)
		if row == positionRow {
			inner = e
			addScaled(d, inner, v, w)
			addCross(d, inner, q, v)
			addCross(d, gain, q, inner)
		} else {
			inner = scaled(d, v, w)
			addCross(d, inner, q, v)
			gain = cross(d, q, inner)
		}
		addScaled(d, v, gain, s)
		if row+6 <= d.stride {
			v = each(v, d.park)
		}
		copy(out[row:], v[:])
	}
}

// morph adds a target's packed differences to three rows of each block.
func morph(m machine) {
	rows, deltas := m.field("morphJob_rows"), m.field("morphJob_deltas")
	weight := m.load(m.scalars(m.field("morphJob_weight"), 0)[0])
	var variants []func()
	for _, stride := range []int{3, 6, 10} {
		variants = append(variants, func() {
			m.repeat(m.field("morphJob_blocks"), func() {
				sum := each(rows3(m, rows, 0), m.load)
				addScaled(m, sum, m.loadTriples(deltas), weight)
				for i, v := range sum {
					m.store(v, rows, i)
				}
				m.advance(rows, 4*stride*m.lanes())
				m.advance(deltas, 4*3*m.lanes())
			})
		})
	}
	m.choose("morphJob_format", variants)
}

func palette(x *x86) {
	x.function("paletteAVX2", func() {
		dst, world := x.field("paletteJob_dst"), x.field("paletteJob_world")
		joints, inverseBind := x.field("paletteJob_joints"), x.field("paletteJob_inverseBind")
		x.repeat(x.field("paletteJob_count"), func() {
			node := x.GP64()
			x.MOVLQSX(at(joints, 0), node)
			x.affineProduct(dst, x.element(world, node, affineBytes), inverseBind)
			x.advance(joints, 4)
			x.advance(dst, affineBytes)
			x.advance(inverseBind, affineBytes)
		})
	})
}

package main

import (
	"github.com/mmcloughlin/avo/operand"
)

// animAVX2 emits the three loops in anim/kernel_portable.go.
func animAVX2() program {
	x := newX86(8)
	x.function("sampleAVX2", func() { sampleBundles(x) })
	x.function("matricesAVX2", func() { localMatrices(x) })
	x.function("composeAVX2", func() { compose(x) })
	return x
}

func sampleBundles(x *x86) {
	pose, bundle := x.field("sampleJob_pose"), x.field("sampleJob_bundles")
	from, to := x.field("sampleJob_from"), x.field("sampleJob_to")
	t := x.load(broadcast{member(x.job, "sampleJob_t")})
	u := x.sub(x.constant(1), t)
	tt, uu := x.mul(t, t), x.mul(u, u)
	x.repeat(x.field("sampleJob_count"), func() {
		rotation, next, row := x.newLabel("rotation"), x.newLabel("next"), x.GP64()
		x.MOVLQSX(member(bundle, "bundle_row"), row)
		dst, mask := x.element(pose, row, 32), x.load(member(bundle, "bundle_mask"))
		finish := func(values []vec, keyRows int) {
			for i, value := range values {
				merged := x.load(x.row(dst, i))
				x.VBLENDVPS(mask, value, merged, merged)
				x.store(merged, dst, i)
			}
			x.advance(from, 32*keyRows)
			x.advance(to, 32*keyRows)
		}
		x.CMPL(member(bundle, "bundle_arcs"), operand.U8(0))
		x.JNE(operand.LabelRef(rotation))
		vector := each(rows3(x, from, 0), x.load)
		for i, start := range vector {
			x.mulAdd(start, x.sub(x.row(to, i), start), t)
		}
		finish(vector[:], 3)
		x.JMP(operand.LabelRef(next))

		x.Label(rotation)
		angleSquared := x.load(x.row(from, 4))
		whole := sinc(x, angleSquared)
		a := x.div(x.mul(u, sinc(x, x.mul(uu, angleSquared))), whole)
		b := x.div(x.mul(t, sinc(x, x.mul(tt, angleSquared))), whole)
		quaternion := make([]vec, 4)
		for i := range quaternion {
			quaternion[i] = x.mul(a, x.row(from, i))
			x.mulAdd(quaternion[i], b, x.row(to, i))
		}
		finish(quaternion, 5)

		x.Label(next)
		x.LEAQ(member(bundle, "bundle__size"), bundle)
	})
}

// sinc is the series in anim/slerp.go.
func sinc(x *x86, squared vec) vec {
	sum := x.load(x.constant(-1.0 / 39916800))
	for _, term := range []float32{1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1} {
		x.VFMADD213PS(x.constant(term), squared, sum)
	}
	return sum
}

// localMatrices is mgl.Transform.Affine for eight nodes at once.
func localMatrices(x *x86) {
	const translationRow, rotationRow, scaleRow, blockRows = 0, 3, 7, 10
	dst, pose := x.field("matricesJob_dst"), x.field("matricesJob_pose")
	x.repeat(x.field("matricesJob_blocks"), func() {
		q := each(rows3(x, pose, rotationRow), x.load)
		twice := each(q, func(v vec) vec { return x.add(v, v) })
		turn := scaled(x, twice, x.load(x.row(pose, rotationRow+3)))
		for i := range 3 {
			j, k := (i+1)%3, (i+2)%3
			row := make([]vec, 4)
			row[i] = x.load(x.constant(1))
			x.mulSub(row[i], q[j], twice[j])
			x.mulSub(row[i], q[k], twice[k])
			row[j] = x.sub(x.mul(q[i], twice[j]), turn[k])
			row[k] = x.add(x.mul(q[i], twice[k]), turn[j])
			for axis := range 3 {
				row[axis] = x.mul(row[axis], x.row(pose, scaleRow+axis))
			}
			row[3] = x.row(pose, translationRow+i)
			for node, v := range x.interleave(row) {
				x.storeQuad(v, 0, at(dst, node*affineBytes+16*i))
				x.storeQuad(v, 1, at(dst, (node+4)*affineBytes+16*i))
			}
		}
		x.advance(dst, 8*affineBytes)
		x.advance(pose, 32*blockRows)
	})
}

func compose(x *x86) {
	matrices, node := x.field("composeJob_matrices"), x.field("composeJob_matrices")
	parents, root := x.field("composeJob_parents"), x.field("composeJob_root")
	x.repeat(x.field("composeJob_count"), func() {
		parent := x.GP64()
		x.MOVLQSX(at(parents, 0), parent)
		above := x.element(matrices, parent, affineBytes)
		x.CMPL(at(parents, 0), operand.U8(0))
		x.CMOVQLT(root, above)
		x.affineProduct(node, above, node)
		x.advance(parents, 4)
		x.advance(node, affineBytes)
	})
}

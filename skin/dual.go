package skin

import "vkview/mgl"

// DualRig turns a palette into the joint buffer for [DualQuaternion] skinning.
//
// A dual quaternion cannot scale, so each matrix is split into a stretch and a
// rigid motion. The stretches first reshape the bind pose, each about its own
// joint, carrying the joints below along; the rigid motions then pose that shape.
// A vertex with one joint lands just where linear skinning puts it.
type DualRig struct {
	joints []dualJoint // parents first
}

type dualJoint struct {
	index, parent int
	centre        vec // where the joint is in the bind pose
}

// NewDualRig prepares a skin's joints. Parents holds the index of each one's nearest
// ancestor in the same list, in any order. A joint whose parent is out of range, as
// -1 is, or closes a loop, is a root.
func NewDualRig(inverseBind []mgl.Affine, parents []int) *DualRig {
	count := len(inverseBind)
	r := &DualRig{make([]dualJoint, 0, count)}
	seen, placed := make([]bool, count), make([]bool, count)
	var chain []int
	for start := range count {
		chain = chain[:0]
		for i := start; i >= 0 && i < count && !seen[i]; i = parents[i] {
			seen[i], chain = true, append(chain, i)
		}
		for k := len(chain) - 1; k >= 0; k-- {
			i := chain[k]
			bind := inverseBind[i].Inv()
			joint := dualJoint{i, parents[i], vec{bind[0][3], bind[1][3], bind[2][3]}}
			switch {
			case len(r.joints) == 0:
				joint.parent = -1
			case joint.parent < 0 || joint.parent >= count || !placed[joint.parent]:
				// Other roots follow the first, so that a scale above them all acts on the whole rig.
				joint.parent = r.joints[0].index
			}
			placed[i], r.joints = true, append(r.joints, joint)
		}
	}
	return r
}

// Convert writes five rows a joint to dst. It reads rows back, so dst should be
// ordinary memory rather than a GPU's. Calls may run at once.
func (r *DualRig) Convert(dst []mgl.Vec4, palette []mgl.Affine) {
	// The rotations come first, apart, so that the processor can overlap their square roots.
	for i := range r.joints {
		nearestRotation(&palette[i]).store(&dst[i*dualRows+realRow])
	}
	for _, joint := range r.joints {
		matrix, rows := &palette[joint.index], (*[dualRows]mgl.Vec4)(dst[joint.index*dualRows:])
		a, b, c, q := loadRow(&matrix[0]), loadRow(&matrix[1]), loadRow(&matrix[2]), loadRow(&rows[realRow])
		// The stretch is what undoing the rotation leaves, so the two make the matrix whatever it is.
		x, y, z := axes(q)
		for i, axis := range [...]vec{x, y, z} {
			row{vec: a.mul(axis.x).add(b.mul(axis.y)).add(c.mul(axis.z))}.store(&rows[i])
		}
		// The first root scales about the origin, which keeps the digits of a rig that shrinks a lot.
		var shift vec
		if joint.parent >= 0 {
			above := (*mgl.Affine)(dst[joint.parent*dualRows:])
			moved := func(i int) float32 { return above[i][3] + xyz(&above[i]).sub(xyz(&rows[i])).dot(joint.centre) }
			shift = vec{moved(0), moved(1), moved(2)}
		}
		rows[0][3], rows[1][3], rows[2][3] = shift.x, shift.y, shift.z
		half := vec{a.w, b.w, c.w}.sub(x.mul(shift.x).add(y.mul(shift.y)).add(z.mul(shift.z))).mul(0.5)
		row{half.mul(q.w).add(half.cross(q.vec)), -half.dot(q.vec)}.store(&rows[dualRow])
	}
}

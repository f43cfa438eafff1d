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
	centre        mgl.Vec3 // where the joint is in the bind pose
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
			joint := dualJoint{i, parents[i], inverseBind[i].Inv().Col(3)}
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
	for _, joint := range r.joints {
		matrix := palette[joint.index]
		rotation, stretch := polar(matrix)
		// The first root scales about the origin, which keeps the digits of a rig that shrinks a lot.
		above := stretch
		if joint.parent >= 0 {
			above = mgl.Affine(dst[joint.parent*dualRows:])
		}
		centre := above.Point(joint.centre)
		shift := centre.Sub(stretch.Direction(joint.centre))
		translation := matrix.Point(joint.centre).Sub(rotation.Rotate(centre))

		rows := (*[dualRows]mgl.Vec4)(dst[joint.index*dualRows:])
		for i := range stretch {
			rows[i] = stretch[i].Vec3().Vec4(shift[i])
		}
		rows[realRow] = rotation.XYZW()
		rows[dualRow] = mgl.Quat{V: translation.Mul(0.5)}.Mul(rotation).XYZW()
	}
}

package skin

import "vkview/mgl"

// DualRig turns a palette into the joint buffer for [DualQuaternion] skinning.
//
// A dual quaternion cannot scale, so each matrix is split into a stretch and a
// rigid motion. The stretches first reshape the bind pose, each about its own
// joint, carrying the joints below along; the rigid motions then pose that shape.
// A vertex with one joint lands just where linear skinning puts it.
type DualRig struct {
	joints []dualJoint // depth first
}

type dualJoint struct {
	index  int
	centre vec // where the joint is in the bind pose
	// Where Convert keeps this joint's stretch, and finds its parent's. A joint's largest
	// child comes last and takes over its slot, so n joints need only log₂ n + 1 slots.
	slot, parentSlot uint8
}

const dualSlots = 32

// NewDualRig prepares a skin's joints. Parents holds the index of each one's nearest
// ancestor in the same list, in any order. A joint whose parent is out of range, as
// -1 is, or closes a loop, is a root.
func NewDualRig(inverseBind []mgl.Affine, parents []int) *DualRig {
	r := &DualRig{make([]dualJoint, 0, len(inverseBind))}
	if len(inverseBind) == 0 {
		return r
	}
	root, children := jointTree(parents[:len(inverseBind)])
	for stack := []dualJoint{{index: root}}; len(stack) > 0; {
		joint := stack[len(stack)-1]
		bind := inverseBind[joint.index].Inv()
		joint.centre = vec{bind[0][3], bind[1][3], bind[2][3]}
		r.joints, stack = append(r.joints, joint), stack[:len(stack)-1]
		for i, child := range children[joint.index] {
			stack = append(stack, dualJoint{index: child, slot: joint.slot + uint8(min(i, 1)), parentSlot: joint.slot})
		}
	}
	return r
}

// jointTree returns each joint's children, with the largest subtree first. Other roots
// become children of the first, so that a scale above them all acts on the whole rig.
func jointTree(parents []int) (root int, children [][]int) {
	var order, chain []int // order has parents first
	seen, placed, parent := make([]bool, len(parents)), make([]bool, len(parents)), make([]int, len(parents))
	valid := func(i int) bool { return i >= 0 && i < len(parents) }
	for start := range parents {
		for i := start; valid(i) && !seen[i]; i = parents[i] {
			seen[i], chain = true, append(chain, i)
		}
		for ; len(chain) > 0; chain = chain[:len(chain)-1] {
			i := chain[len(chain)-1]
			order = append(order, i)
			parent[i] = order[0]
			if valid(parents[i]) && placed[parents[i]] {
				parent[i] = parents[i]
			}
			placed[i] = true
		}
	}
	children = make([][]int, len(parents))
	descendants := make([]int, len(parents))
	for k := len(order) - 1; k > 0; k-- {
		i := order[k]
		list := append(children[parent[i]], i)
		if descendants[i] > descendants[list[0]] {
			list[0], list[len(list)-1] = i, list[0]
		}
		children[parent[i]] = list
		descendants[parent[i]] += descendants[i] + 1
	}
	return order[0], children
}

// Convert writes five rows a joint to dst, which it never reads. Calls may run at once.
func (r *DualRig) Convert(dst []mgl.Vec4, palette []mgl.Affine) {
	var stretches [dualSlots][3]row
	for n, joint := range r.joints {
		matrix, rows := &palette[joint.index], (*[dualRows]mgl.Vec4)(dst[joint.index*dualRows:])
		a, b, c, q := loadRow(&matrix[0]), loadRow(&matrix[1]), loadRow(&matrix[2]), nearestRotation(matrix)
		x, y, z := axes(q)
		above, stretch := &stretches[joint.parentSlot], &stretches[joint.slot]
		for i, axis := range [...]vec{x, y, z} {
			// The stretch is what undoing the rotation leaves, so the two make the matrix whatever it is.
			next := row{vec: a.mul(axis.x).add(b.mul(axis.y)).add(c.mul(axis.z))}
			// It takes the joint's centre where the parent's does. The root scales
			// about the origin, which keeps the digits of a rig that shrinks a lot.
			if n > 0 {
				next.w = above[i].w + above[i].sub(next.vec).dot(joint.centre)
			}
			stretch[i] = next
			next.store(&rows[i])
		}
		shift := x.mul(stretch[0].w).add(y.mul(stretch[1].w)).add(z.mul(stretch[2].w))
		half := vec{a.w, b.w, c.w}.sub(shift).mul(0.5)
		q.store(&rows[realRow])
		row{half.mul(q.w).add(half.cross(q.vec)), -half.dot(q.vec)}.store(&rows[dualRow])
	}
}

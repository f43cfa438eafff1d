package skin

import (
	"vkview/anim"
	"vkview/mgl"
)

// Reference deforms every vertex into dst, [Mesh.Stride] floats each. It morphs,
// then skins. Normals and tangents come out at any length, zero included, so
// whoever uses them normalises them. A tangent's handedness flips under a mirroring matrix.
func Reference(dst []float32, m *Mesh, pose Pose) {
	deformPortable(dst, m, &pose, 0, len(m.Positions))
}

func deformPortable(dst []float32, m *Mesh, pose *Pose, first, count int) {
	stride := m.Stride()
	var v vertex
	for i := range count {
		v.load(m, first+i)
		v.morph(m.Targets, first+i, pose.Morphs)
		joints, weights := m.influences(first + i)
		v.transform(blendMatrices(pose, joints, weights))
		if pose.Method == DualQuaternion {
			v.move(blendDualQuaternions(pose, joints, weights))
		}
		v.store(dst[i*stride : (i+1)*stride : len(dst)])
	}
}

type vertex struct {
	position, normal, tangent vec
	handedness                float32
}

// at returns an element of an attribute, or zero if the attribute is absent.
func at(attribute []mgl.Vec3, i int) vec {
	if len(attribute) == 0 {
		return vec{}
	}
	return vec{attribute[i][0], attribute[i][1], attribute[i][2]}
}

func (v *vertex) load(m *Mesh, i int) {
	v.position, v.normal, v.tangent = at(m.Positions, i), at(m.Normals, i), vec{}
	if len(m.Tangents) > 0 {
		v.tangent, v.handedness = xyz(&m.Tangents[i]), m.Tangents[i][3]
	}
}

// store writes as many attributes as dst has room for.
func (v *vertex) store(dst []float32) {
	dst[0], dst[1], dst[2] = v.position.x, v.position.y, v.position.z
	if len(dst) > 3 {
		dst[3], dst[4], dst[5] = v.normal.x, v.normal.y, v.normal.z
	}
	if len(dst) > 6 {
		dst[6], dst[7], dst[8], dst[9] = v.tangent.x, v.tangent.y, v.tangent.z, v.handedness
	}
}

func (v *vertex) morph(targets []Target, i int, morphs []anim.Weight) {
	for _, morph := range morphs {
		target := &targets[morph.Target]
		v.position = v.position.add(at(target.Positions, i).mul(morph.Value))
		v.normal = v.normal.add(at(target.Normals, i).mul(morph.Value))
		v.tangent = v.tangent.add(at(target.Tangents, i).mul(morph.Value))
	}
}

// blendMatrices returns the rows of the weighted sum of the joints' matrices.
func blendMatrices(pose *Pose, joints []uint16, weights []float32) (a, b, c row) {
	for i, weight := range weights {
		if weight == 0 {
			continue // padding, which may name a joint that does not exist
		}
		rows := (*mgl.Affine)(pose.Joints[int(joints[i])*pose.Method.Rows():])
		a, b, c = a.plus(&rows[0], weight), b.plus(&rows[1], weight), c.plus(&rows[2], weight)
	}
	return a, b, c
}

// transform applies the matrix whose rows are a, b and c.
func (v *vertex) transform(a, b, c row) {
	v.position = vec{a.point(v.position), b.point(v.position), c.point(v.position)}
	v.tangent = vec{a.dot(v.tangent), b.dot(v.tangent), c.dot(v.tangent)}
	// The cofactor matrix is the inverse transpose times the determinant. It keeps
	// normals square to the surface under any scale, and needs no division.
	bc, ca, ab := b.cross(c.vec), c.cross(a.vec), a.cross(b.vec)
	v.normal = vec{bc.dot(v.normal), ca.dot(v.normal), ab.dot(v.normal)}
	if determinant := a.dot(bc); determinant < 0 {
		v.normal, v.handedness = v.normal.mul(-1), -v.handedness
	}
}

// blendDualQuaternions returns the real and dual parts of the weighted sum. See Kavan et
// al., "Geometric Skinning with Approximate Dual Quaternion Blending", 2008.
func blendDualQuaternions(pose *Pose, joints []uint16, weights []float32) (q, dual row) {
	var pivot row
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		rows := (*[dualRows]mgl.Vec4)(pose.Joints[int(joints[i])*dualRows:])
		if i == 0 {
			pivot = loadRow(&rows[realRow])
		}
		// q and -q are one rotation. The one nearer the heaviest joint's goes the short way.
		if pivot.dot4(loadRow(&rows[realRow])) < 0 {
			weight = -weight
		}
		q, dual = q.plus(&rows[realRow], weight), dual.plus(&rows[dualRow], weight)
	}
	return q, dual
}

// move applies a dual quaternion of any length.
func (v *vertex) move(q, dual row) {
	// Each term below is quadratic, so dividing by the squared length normalises it.
	scale := 2 / max(q.dot4(q), 1e-30)
	translation := dual.mul(q.w).sub(q.mul(dual.w)).add(q.cross(dual.vec))
	v.position = v.position.add(q.turn(v.position).add(translation).mul(scale))
	v.normal = v.normal.add(q.turn(v.normal).mul(scale))
	v.tangent = v.tangent.add(q.turn(v.tangent).mul(scale))
}

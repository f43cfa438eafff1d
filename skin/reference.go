package skin

import "vkview/mgl"

// Reference deforms every vertex into dst, [Mesh.Stride] floats each. It morphs,
// then skins. Normals and tangents come out at any length, zero included, so
// whoever uses them normalises them.
func Reference(dst []float32, m *Mesh, pose Pose) {
	deformPortable(dst, m, pose, 0, len(m.Positions))
}

func deformPortable(dst []float32, m *Mesh, pose Pose, first, count int) {
	stride := m.Stride()
	for i := range count {
		joints, weights := m.influences(first + i)
		v := m.morphed(first+i, pose).transformed(blendMatrices(pose, joints, weights))
		if pose.Method == DualQuaternion {
			v = v.moved(blendDualQuaternions(pose, joints, weights))
		}
		floats := v.floats()
		copy(dst[i*stride:(i+1)*stride:len(dst)], floats[:])
	}
}

type vertex struct {
	position, normal, tangent mgl.Vec3
	handedness                float32
}

func (v vertex) floats() [maxStride]float32 {
	return [...]float32{
		v.position[0], v.position[1], v.position[2],
		v.normal[0], v.normal[1], v.normal[2],
		v.tangent[0], v.tangent[1], v.tangent[2], v.handedness,
	}
}

// at returns an element of an attribute, or zero if the attribute is absent.
func at[T mgl.Vec3 | mgl.Vec4](attribute []T, i int) (element T) {
	if len(attribute) > 0 {
		return attribute[i]
	}
	return element
}

func (m *Mesh) morphed(i int, pose Pose) vertex {
	tangent := at(m.Tangents, i)
	v := vertex{m.Positions[i], at(m.Normals, i), tangent.Vec3(), tangent[3]}
	for _, morph := range pose.Morphs {
		target := &m.Targets[morph.Target]
		v.position = v.position.Add(at(target.Positions, i).Mul(morph.Value))
		v.normal = v.normal.Add(at(target.Normals, i).Mul(morph.Value))
		v.tangent = v.tangent.Add(at(target.Tangents, i).Mul(morph.Value))
	}
	return v
}

func blendMatrices(pose Pose, joints []uint16, weights []float32) (sum mgl.Affine) {
	for i, weight := range weights {
		if weight == 0 {
			continue // padding, which may name a joint that does not exist
		}
		rows := pose.Joints[int(joints[i])*pose.Method.Rows():]
		for r := range sum {
			sum[r] = sum[r].Add(rows[r].Mul(weight))
		}
	}
	return sum
}

func (v vertex) transformed(a mgl.Affine) vertex {
	// The cofactor matrix is the inverse transpose times the determinant. It keeps
	// normals square to the surface under any scale, and needs no division.
	x, y, z := a.Col(0), a.Col(1), a.Col(2)
	normal := y.Cross(z).Mul(v.normal[0]).Add(z.Cross(x).Mul(v.normal[1])).Add(x.Cross(y).Mul(v.normal[2]))
	if a.Det() < 0 {
		normal, v.handedness = normal.Mul(-1), -v.handedness
	}
	return vertex{a.Point(v.position), normal, a.Direction(v.tangent), v.handedness}
}

// blendDualQuaternions follows Kavan et al., "Geometric Skinning with Approximate
// Dual Quaternion Blending", 2008.
func blendDualQuaternions(pose Pose, joints []uint16, weights []float32) (rotation mgl.Quat, translation mgl.Vec3) {
	var pivot, realSum, dualSum mgl.Vec4
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		rows := pose.Joints[int(joints[i])*dualRows:]
		if i == 0 {
			pivot = rows[realRow]
		}
		// q and -q are one rotation. The one nearer the heaviest joint's goes the short way.
		if rows[realRow].Dot(pivot) < 0 {
			weight = -weight
		}
		realSum, dualSum = realSum.Add(rows[realRow].Mul(weight)), dualSum.Add(rows[dualRow].Mul(weight))
	}
	q := mgl.QuatXYZW(realSum)
	return q.Normalize(), mgl.QuatXYZW(dualSum).Mul(q.Conjugate()).V.Mul(2 / max(q.Dot(q), leastSquaredLength))
}

// leastSquaredLength keeps the division by a blended quaternion's length finite.
const leastSquaredLength = 1e-30

func (v vertex) moved(rotation mgl.Quat, translation mgl.Vec3) vertex {
	return vertex{rotation.Rotate(v.position).Add(translation), rotation.Rotate(v.normal), rotation.Rotate(v.tangent), v.handedness}
}

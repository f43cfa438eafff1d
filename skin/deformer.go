package skin

// Deformer deforms one mesh quickly.
type Deformer struct{ mesh Mesh }

// NewDeformer checks a mesh and lays it out for this processor.
func NewDeformer(m *Mesh) (*Deformer, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	return &Deformer{*m}, nil
}

// Deform writes count vertices, from first on, to the start of dst.
func (d *Deformer) Deform(dst []float32, pose Pose, first, count int) {
	m, stride := &d.mesh, d.mesh.Stride()
	for i := range count {
		v := m.morphed(first+i, pose)
		joints, weights := m.influences(first + i)
		v = v.transformed(blendMatrices(pose, joints, weights))
		if pose.Method == DualQuaternion {
			v = v.moved(blendDualQuaternions(pose, joints, weights))
		}
		all := [...]float32{v.position[0], v.position[1], v.position[2], v.normal[0], v.normal[1], v.normal[2], v.tangent[0], v.tangent[1], v.tangent[2], v.handedness}
		copy(dst[i*stride:(i+1)*stride], all[:])
	}
}

// Kernel names the instructions in use: "avx512", "avx2", "neon" or "portable".
func Kernel() string { return "portable" }

package skin

import "vkview/mgl"

// Deformer deforms one mesh quickly. It never changes, so calls may run at once.
type Deformer struct {
	mesh   Mesh
	kernel kernel
	joints int // how many a pose must have
	layout
}

// rangeAlignment divides the first vertex of every range. It is a multiple of any kernel's lanes.
const rangeAlignment = 1024

// NewDeformer checks a mesh and lays it out for this processor. The deformer
// keeps the mesh's slices, which must not change afterwards.
func NewDeformer(m *Mesh) (*Deformer, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	return newDeformer(m, selected()), nil
}

func newDeformer(m *Mesh, k kernel) *Deformer {
	d := &Deformer{mesh: *m, kernel: k, joints: 1}
	for i, weight := range m.Weights {
		if weight != 0 {
			d.joints = max(d.joints, int(m.Joints[i])+1)
		}
	}
	if k != portable {
		d.layout = newLayout(m, k.lanes(), d.joints)
	}
	return d
}

// Deform writes count vertices, from first on, to the start of dst, as [Reference]
// would. First must be a multiple of 1024. It writes in address order and never
// reads dst, which suits memory mapped from a GPU.
func (d *Deformer) Deform(dst []float32, pose Pose, first, count int) {
	stride := d.mesh.Stride()
	switch {
	case first < 0 || first%rangeAlignment != 0 || count < 0 || count > len(d.mesh.Positions)-first:
		panic("skin: the range of vertices is outside the mesh, or does not start at a multiple of 1024")
	case count == 0:
		return
	case len(dst) < count*stride:
		panic("skin: the output is too short")
	case len(pose.Joints) < d.joints*pose.Method.Rows():
		panic("skin: the pose has too few joints")
	}
	switch dst = dst[:count*stride]; {
	case d.kernel == portable:
		deformPortable(dst, &d.mesh, &pose, first, count)
	case len(pose.Morphs) == 0:
		d.skin(dst, d.vertices[first*stride:], &pose, first)
	default:
		d.morphAndSkin(dst, &pose, first, count)
	}
}

// morphAndSkin morphs a few blocks at a time, in a copy that stays in the nearest cache.
func (d *Deformer) morphAndSkin(dst []float32, pose *Pose, first, count int) {
	const batch = 256
	var morphed [batch * maxStride]float32
	stride := d.mesh.Stride()
	for done := 0; done < count; done += batch {
		start, size := first+done, min(batch, count-done)
		copy(morphed[:batch*stride], d.vertices[start*stride:])
		for _, morph := range pose.Morphs {
			target := &d.mesh.Targets[morph.Target]
			for i, deltas := range [...][]mgl.Vec3{target.Positions, target.Normals, target.Tangents} {
				if len(deltas) > 0 && 3*i < stride {
					d.morph(morphed[3*i*d.kernel.lanes():], deltas[start:start+size], morph.Value)
				}
			}
		}
		d.skin(dst[done*stride:(done+size)*stride], morphed[:], pose, start)
	}
}

// morph adds deltas to the first three rows of each block.
func (d *Deformer) morph(blocks []float32, deltas []mgl.Vec3, weight float32) {
	lanes, stride := d.kernel.lanes(), d.mesh.Stride()
	whole := len(deltas) &^ (lanes - 1)
	if whole > 0 {
		d.kernel.morph(&morphJob{&blocks[0], &deltas[0], &[4]float32{weight}, whole / lanes, format(stride)})
	}
	if whole < len(deltas) {
		var padded [maxLanes]mgl.Vec3
		copy(padded[:], deltas[whole:])
		d.kernel.morph(&morphJob{&blocks[whole*stride], &padded[0], &[4]float32{weight}, 1, format(stride)})
	}
}

// skin fills dst from blocks, which hold the vertices from first on.
func (d *Deformer) skin(dst, blocks []float32, pose *Pose, first int) {
	lanes, stride := d.kernel.lanes(), d.mesh.Stride()
	job := deformJob{joints: &pose.Joints[0], variant: format(stride)}
	if pose.Method == DualQuaternion {
		job.variant += formats
	}
	block, whole := first/lanes, len(dst)/(stride*lanes)
	if whole > 0 {
		job.dst, job.vertices, job.blocks = &dst[0], &blocks[0], whole
		job.influences, job.pivots = d.influences.seek(block, lanes), d.pivots.seek(block, lanes)
		d.kernel.deform(&job)
	}
	if done := whole * stride * lanes; done < len(dst) {
		var padded [maxLanes * maxStride]float32
		job.dst, job.vertices, job.blocks = &padded[0], &blocks[done], 1
		job.influences, job.pivots = d.influences.seek(block+whole, lanes), d.pivots.seek(block+whole, lanes)
		d.kernel.deform(&job)
		copy(dst[done:], padded[:])
	}
}

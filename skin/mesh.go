// Package skin morphs and skins meshes on the CPU.
//
// [Reference] is the definition, in plain Go. A [Deformer] gives the same result
// with the processor's SIMD instructions, which are chosen at run time.
// [Palette] and [DualRig] make the joint buffer that both read, as shaders do.
//
// Bad data is an error from [NewDeformer]. Misuse, such as a short buffer, panics.
package skin

import (
	"errors"
	"fmt"

	"vkview/anim"
	"vkview/mgl"
)

// Method is a way of blending joints.
type Method int

// The methods.
const (
	Linear         Method = iota // blends matrices, as glTF specifies
	DualQuaternion               // keeps the volume of a twisted or bent limb
)

// The rows of a joint in [Pose.Joints].
const (
	matrixRows = 3
	realRow    = 3
	dualRow    = 4
	dualRows   = 5
)

// Rows returns how many rows of [Pose.Joints] a joint takes.
func (m Method) Rows() int {
	if m == DualQuaternion {
		return dualRows
	}
	return matrixRows
}

// Target is a morph target. Each slice is nil, or holds a difference for each vertex.
type Target struct{ Positions, Normals, Tangents []mgl.Vec3 }

// Mesh holds the vertices to deform.
type Mesh struct {
	Positions []mgl.Vec3
	Normals   []mgl.Vec3 // may be nil
	Tangents  []mgl.Vec4 // may be nil, and need normals; w is the handedness
	// Influences is the number of Joints and Weights that each vertex has.
	// With none, the mesh is rigid and follows joint 0.
	Influences int
	Joints     []uint16
	Weights    []float32 // a vertex's sum to 1, heaviest first, padded with zeros
	Targets    []Target
}

// Stride returns the number of floats in a deformed vertex: 3 for the
// position, then 3 for the normal and 4 for the tangent if the mesh has them.
func (m *Mesh) Stride() int {
	switch {
	case len(m.Normals) == 0:
		return 3
	case len(m.Tangents) == 0:
		return 6
	}
	return 10
}

// Pose is what deforms a mesh.
type Pose struct {
	Method Method
	// Joints holds [Method.Rows] rows a joint. For Linear they are an [mgl.Affine].
	// For DualQuaternion they are an affine stretch, which applies first, then the
	// real and dual parts of a dual quaternion as x, y, z, w: see [DualRig].
	Joints []mgl.Vec4
	Morphs []anim.Weight
}

// influences returns a vertex's joints and their weights.
func (m *Mesh) influences(vertex int) ([]uint16, []float32) {
	if m.Influences == 0 {
		return rigidJoint[:], rigidWeight[:]
	}
	first, end := vertex*m.Influences, (vertex+1)*m.Influences
	return m.Joints[first:end], m.Weights[first:end]
}

var (
	rigidJoint  = [1]uint16{0}
	rigidWeight = [1]float32{1}
)

func (m *Mesh) check() error {
	count := len(m.Positions)
	fits := func(length int) bool { return length == 0 || length == count }
	switch {
	case !fits(len(m.Normals)):
		return fmt.Errorf("%d normals for %d positions", len(m.Normals), count)
	case !fits(len(m.Tangents)):
		return fmt.Errorf("%d tangents for %d positions", len(m.Tangents), count)
	case len(m.Tangents) > len(m.Normals):
		return errors.New("tangents without normals")
	case m.Influences < 0 || count > 0 && m.Influences > len(m.Joints),
		len(m.Joints) != count*m.Influences, len(m.Weights) != len(m.Joints):
		return fmt.Errorf("%d joints and %d weights for %d vertices of %d influences", len(m.Joints), len(m.Weights), count, m.Influences)
	}
	for i, t := range m.Targets {
		if !fits(len(t.Positions)) || !fits(len(t.Normals)) || !fits(len(t.Tangents)) {
			return fmt.Errorf("morph target %d has %d positions, %d normals and %d tangents for %d vertices",
				i, len(t.Positions), len(t.Normals), len(t.Tangents), count)
		}
	}
	for i, weight := range m.Weights {
		if weight-weight != 0 {
			return fmt.Errorf("a weight of vertex %d is not finite (%v)", i/m.Influences, weight)
		}
	}
	return nil
}

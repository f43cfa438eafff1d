package scene

import (
	"math"
	"slices"

	"vkview/anim"
	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// jointBox bounds, in the bind pose, the vertices that one joint pulls on.
type jointBox struct {
	joint        int
	center, half mgl.Vec3
}

// measure prepares for [Primitive.posedBounds].
func (p *Primitive) measure() {
	mesh := &p.Mesh
	boxes := []mgl.Box{mgl.EmptyBox()}
	if mesh.Influences == 0 {
		boxes[0] = boundsOf(mesh.Positions)
	} else {
		boxes = slices.Repeat(boxes, int(slices.Max(mesh.Joints))+1)
	}
	for i, joint := range mesh.Joints {
		if mesh.Weights[i] > 0 {
			boxes[joint] = boxes[joint].Extend(mesh.Positions[i/mesh.Influences])
		}
	}
	for joint, box := range boxes {
		if !box.Empty() {
			p.jointBoxes = append(p.jointBoxes, jointBox{joint, box.Center(), box.Size().Mul(0.5)})
		}
	}
	p.morphReach = make([]float32, len(mesh.Targets))
	for i, target := range mesh.Targets {
		var squared float32
		for _, delta := range target.Positions {
			squared = max(squared, delta.Dot(delta))
		}
		p.morphReach[i] = float32(math.Sqrt(float64(squared)))
	}
}

func boundsOf(points []mgl.Vec3) mgl.Box {
	box := mgl.EmptyBox()
	for i := range points {
		for axis, x := range &points[i] {
			if x < box.Min[axis] {
				box.Min[axis] = x
			}
			if x > box.Max[axis] {
				box.Max[axis] = x
			}
		}
	}
	return box
}

// posedBounds bounds the posed primitive without touching its vertices. A
// skinned vertex is an average of where its joints would each put it, so it lies
// within the union of their moved boxes.
func (p *Primitive) posedBounds(joints []mgl.Affine, morphs []anim.Weight) mgl.Box {
	var reach float32
	for _, morph := range morphs {
		reach += numeric.Abs(morph.Value) * p.morphReach[morph.Target]
	}
	// This is mgl.Box's Transform and Union, written out because a crowd spends more time here than in sampling.
	var bounds mgl.Box
	for axis := range 3 {
		low, high := float32(math.MaxFloat32), float32(-math.MaxFloat32)
		for i := range p.jointBoxes {
			box := &p.jointBoxes[i]
			row := &joints[box.joint][axis]
			middle := row[0]*box.center[0] + row[1]*box.center[1] + row[2]*box.center[2] + row[3]
			extent := numeric.Abs(row[0])*(box.half[0]+reach) + numeric.Abs(row[1])*(box.half[1]+reach) + numeric.Abs(row[2])*(box.half[2]+reach)
			low, high = min(low, middle-extent), max(high, middle+extent)
		}
		bounds.Min[axis], bounds.Max[axis] = low, high
	}
	return bounds
}

// Bounds returns a box that holds all the instances, as last posed.
func Bounds(instances []*Instance) mgl.Box {
	bounds := mgl.EmptyBox()
	for _, inst := range instances {
		bounds = bounds.Union(inst.Bounds())
	}
	return bounds
}

// Package anim samples, blends and composes skeletal animation.
//
// A [Skeleton] and its [Clip] values are checked once, never change, and may be
// shared between goroutines. Each character owns a [Pose]: sample a clip into
// it, blend other poses in, then call [Pose.World] for the matrices. None of
// that allocates once a pose has seen its largest set of active morph targets.
//
// Bad data is an error from a constructor. Misuse panics: a short buffer, a
// node out of range, or poses and clips of different skeletons.
package anim

import (
	"fmt"
	"math"
	"slices"

	"vkview/mgl"
)

// Node is a joint, or any other part of a hierarchy.
type Node struct {
	Name   string
	Parent int // -1, or less than the node's own index
	Rest   mgl.Transform
	// Matrix, if set, is the node's local matrix in every pose. It is for shear, which Rest cannot hold.
	Matrix *mgl.Affine
	// Weights holds the rest weight of each of the node's morph targets.
	Weights []float32
}

// Skeleton is a hierarchy of nodes with its rest pose.
type Skeleton struct {
	nodes     []Node
	parents   []int32
	fixed     []int32 // the nodes that have a Matrix
	morphSlot []int32 // each node's index in Pose.weights, or -1
	rest      Pose
}

// NewSkeleton checks a hierarchy. Values is the rest state of any further numbers
// that clips animate, such as a light's colour. The skeleton keeps each node's
// Matrix and Weights, which must not change afterwards.
func NewSkeleton(nodes []Node, values []float32) (*Skeleton, error) {
	if i := firstNonFinite(values); i >= 0 {
		return nil, fmt.Errorf("animated value %d is not finite at rest", i)
	}
	s := &Skeleton{nodes: slices.Clone(nodes), parents: make([]int32, len(nodes)), morphSlot: make([]int32, len(nodes))}
	blocks := (len(nodes) + laneCount - 1) / laneCount
	s.rest = Pose{skeleton: s, rows: make([]lanes, blocks*blockRows), values: slices.Clone(values)}
	for i := range s.nodes {
		node := &s.nodes[i]
		if err := node.check(i); err != nil {
			return nil, fmt.Errorf("node %d (%q): %w", i, node.Name, err)
		}
		node.Rest.Rotation = node.Rest.Rotation.Normalize()
		s.rest.SetLocal(i, node.Rest)
		s.parents[i], s.morphSlot[i] = int32(node.Parent), -1
		if node.Matrix != nil {
			s.fixed = append(s.fixed, int32(i))
		}
		if len(node.Weights) > 0 {
			s.morphSlot[i] = int32(len(s.rest.weights))
			s.rest.weights = append(s.rest.weights, appendNonZero(nil, node.Weights))
		}
	}
	return s, nil
}

func (n *Node) check(index int) error {
	if n.Parent < -1 || n.Parent >= index {
		return fmt.Errorf("its parent, %d, does not come before it", n.Parent)
	}
	rotation := n.Rest.Rotation.XYZW()
	var matrix mgl.Mat4
	if n.Matrix != nil {
		matrix = n.Matrix.Mat4()
	}
	names := [...]string{"translation", "rotation", "scale", "matrix", "morph weight"}
	for i, numbers := range [...][]float32{n.Rest.Translation[:], rotation[:], n.Rest.Scale[:], matrix[:], n.Weights} {
		if firstNonFinite(numbers) >= 0 {
			return fmt.Errorf("its %s is not finite (NaN or infinity)", names[i])
		}
	}
	return nil
}

// Nodes returns the nodes, parents first. Do not change them.
func (s *Skeleton) Nodes() []Node { return s.nodes }

// Find returns the index of the first node with a name, or -1.
func (s *Skeleton) Find(name string) int {
	for i := range s.nodes {
		if s.nodes[i].Name == name {
			return i
		}
	}
	return -1
}

// Mask returns a mask for [Pose.Blend] and [Pose.Add]: 1 for root and all below it, and 0 elsewhere.
func (s *Skeleton) Mask(root int) []float32 {
	mask := make([]float32, len(s.nodes))
	mask[root] = 1
	for i := root + 1; i < len(mask); i++ {
		if parent := s.parents[i]; parent >= 0 {
			mask[i] = mask[parent]
		}
	}
	return mask
}

// firstNonFinite returns the index of the first NaN or infinity, or -1.
func firstNonFinite(numbers []float32) int {
	const exponent = 0xff << 23
	return slices.IndexFunc(numbers, func(x float32) bool { return math.Float32bits(x)&exponent == exponent })
}

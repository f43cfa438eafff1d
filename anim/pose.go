package anim

import (
	"slices"

	"vkview/mgl"
)

// Transforms are stored in blocks of eight nodes, one row for each component,
// so that a SIMD instruction works on the same component of eight nodes.
const (
	laneCount      = 8
	translationRow = 0
	rotationRow    = 3 // x, y, z, w
	scaleRow       = 7
	blockRows      = 10
)

type lanes [laneCount]float32

// Pose holds the local transform and morph weights of each node of a skeleton.
type Pose struct {
	skeleton *Skeleton
	rows     []lanes
	weights  [][]Weight // a list for each node that has morph targets
	scratch  []Weight
	values   []float32
}

// NewPose returns a pose at rest.
func NewPose(s *Skeleton) *Pose {
	p := &Pose{
		skeleton: s,
		rows:     make([]lanes, len(s.rest.rows)),
		weights:  make([][]Weight, len(s.rest.weights)),
		values:   make([]float32, len(s.rest.values)),
	}
	// Room for an ordinary model's targets, so that playing it never allocates.
	const usualTargets = 16
	for node, slot := range s.morphSlot {
		if slot >= 0 {
			p.weights[slot] = make([]Weight, 0, min(len(s.nodes[node].Weights), usualTargets))
		}
	}
	p.Reset()
	return p
}

// Reset returns to the rest pose.
func (p *Pose) Reset() { p.CopyFrom(&p.skeleton.rest) }

// CopyFrom makes p equal to other.
func (p *Pose) CopyFrom(other *Pose) {
	p.mustBeOf(other.skeleton)
	copy(p.rows, other.rows)
	copy(p.values, other.values)
	for i, list := range other.weights {
		p.weights[i] = append(p.weights[i][:0], list...)
	}
}

func (p *Pose) mustBeOf(s *Skeleton) {
	if p.skeleton != s {
		panic("anim: the pose belongs to another skeleton")
	}
}

// block returns the rows that hold a node, and its lane in them.
func (p *Pose) block(node int) (*[blockRows]lanes, uint) {
	_ = p.skeleton.parents[node] // the last block has lanes that are no node
	return (*[blockRows]lanes)(p.rows[node/laneCount*blockRows:]), uint(node) % laneCount
}

// Local returns a node's transform, relative to its parent.
func (p *Pose) Local(node int) mgl.Transform {
	b, i := p.block(node)
	return mgl.Transform{
		Translation: mgl.Vec3{b[0][i], b[1][i], b[2][i]},
		Rotation:    mgl.Quat{V: mgl.Vec3{b[3][i], b[4][i], b[5][i]}, W: b[6][i]},
		Scale:       mgl.Vec3{b[7][i], b[8][i], b[9][i]},
	}
}

// SetLocal sets a node's transform. The rotation must have unit length.
func (p *Pose) SetLocal(node int, t mgl.Transform) {
	b, i := p.block(node)
	for axis := range 3 {
		b[translationRow+axis][i] = t.Translation[axis]
		b[rotationRow+axis][i] = t.Rotation.V[axis]
		b[scaleRow+axis][i] = t.Scale[axis]
	}
	b[rotationRow+3][i] = t.Rotation.W
}

// Weights returns a node's morph weights that are not zero, by ascending
// target. The slice belongs to the pose, and is valid until that changes.
func (p *Pose) Weights(node int) []Weight {
	if slot := p.skeleton.morphSlot[node]; slot >= 0 {
		return p.weights[slot]
	}
	return nil
}

// SetWeight sets the weight of one of a node's morph targets.
func (p *Pose) SetWeight(node, target int, value float32) {
	_ = p.skeleton.nodes[node].Weights[target]
	list := &p.weights[p.skeleton.morphSlot[node]]
	i, found := slices.BinarySearchFunc(*list, target, func(w Weight, target int) int { return w.Target - target })
	switch {
	case found && value == 0:
		*list = slices.Delete(*list, i, i+1)
	case found:
		(*list)[i].Value = value
	case value != 0:
		*list = slices.Insert(*list, i, Weight{target, value})
	}
}

// Values returns the further animated numbers given to [NewSkeleton]. The caller may change them.
func (p *Pose) Values() []float32 { return p.values }

// World fills world with each node's matrix, where root places the nodes that have no parent.
func (p *Pose) World(root mgl.Affine, world []mgl.Affine) {
	s := p.skeleton
	if len(world) < len(s.nodes) {
		panic("anim: fewer world matrices than nodes")
	}
	world = world[:len(s.nodes)]
	p.localMatrices(world)
	for _, node := range s.fixed {
		world[node] = *s.nodes[node].Matrix
	}
	compose(world, s.parents, &root)
}

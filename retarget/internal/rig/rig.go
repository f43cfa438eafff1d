// Package rig is a document's hierarchy and its clips, in the forms that retargeting works on.
package rig

import (
	"slices"
	"strconv"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
)

// None stands for no node.
const None = -1

// Rig is the nodes of a checked document, by the document's own indices.
type Rig struct {
	Doc     *gltf.Document
	Parents []int
	Order   []int   // each node, followed by all below it
	Depths  []int   // 0 for a root
	Joints  []bool  // those of the skins or, with no skin, all nodes
	Rest    []Place // relative to the parent
	World   Pose    // at rest

	springs    map[int]bool
	flips      []mgl.Quat
	first, end []int // the run of Order that each node heads
}

// Pose holds each node's place in the world.
type Pose []Place

// Of returns a node's place. That of [None] is the origin.
func (p Pose) Of(node int) Place {
	if node == None {
		return Origin()
	}
	return p[node]
}

// Span returns the vector from one node to another.
func (p Pose) Span(from, to int) mgl.Vec3 { return p[to].Position.Sub(p[from].Position) }

// Middle returns the point halfway between two nodes.
func (p Pose) Middle(a, b int) mgl.Vec3 { return p[a].Position.Lerp(p[b].Position, 0.5) }

// New reads a checked document's hierarchy.
func New(doc *gltf.Document) *Rig {
	count := len(doc.Nodes)
	r := &Rig{
		Doc: doc, Parents: slices.Repeat([]int{None}, count), Depths: make([]int, count), Rest: make([]Place, count),
		Joints: slices.Repeat([]bool{len(doc.Skins) == 0}, count),
		flips:  make([]mgl.Quat, count), first: make([]int, count), end: make([]int, count),
	}
	for i := range doc.Nodes {
		r.Rest[i], r.flips[i] = placeOf(doc.Nodes[i].Transform())
		for _, child := range doc.Nodes[i].Children {
			r.Parents[child] = i
		}
	}
	for _, skin := range doc.Skins {
		for _, joint := range skin.Joints {
			r.Joints[joint] = true
		}
	}
	for i, parent := range r.Parents {
		if parent == None {
			r.visit(i, 0)
		}
	}
	r.World = r.Posed(func(node int) Place { return r.Rest[node] })
	return r
}

func (r *Rig) visit(node, depth int) {
	r.first[node], r.Depths[node], r.Order = len(r.Order), depth, append(r.Order, node)
	for _, child := range r.Children(node) {
		r.visit(child, depth+1)
	}
	r.end[node] = len(r.Order)
}

// Posed composes a pose from each node's local place.
func (r *Rig) Posed(local func(node int) Place) Pose {
	pose := make(Pose, len(r.Order))
	for _, node := range r.Order {
		pose[node] = pose.Of(r.Parents[node]).Mul(local(node))
	}
	return pose
}

// Name returns a node's name, or the one that package scene makes up for it.
func (r *Rig) Name(node int) string {
	if name := r.Doc.Nodes[node].Name; name != "" {
		return name
	}
	return "node " + strconv.Itoa(node)
}

// Children returns the nodes directly below one.
func (r *Rig) Children(node int) []int { return r.Doc.Nodes[node].Children }

// Subtree returns a node and all below it, parents first.
func (r *Rig) Subtree(node int) []int { return r.Order[r.first[node]:r.end[node]:r.end[node]] }

// Holds reports whether node is top or below it. [None] holds everything.
func (r *Rig) Holds(top, node int) bool {
	return top == None || node != None && r.first[top] <= r.first[node] && r.first[node] < r.end[top]
}

// Common returns the lowest node that holds all the nodes, or [None].
func (r *Rig) Common(nodes ...int) int {
	top := nodes[0]
	for _, node := range nodes {
		for !r.Holds(top, node) {
			top = r.Parents[top]
		}
	}
	return top
}

// Path returns the nodes from just below top down to node, which top must hold.
func (r *Rig) Path(top, node int) (path []int) {
	for ; node != top; node = r.Parents[node] {
		path = append(path, node)
	}
	slices.Reverse(path)
	return path
}

// Nearest returns, for each node, the closest one above it that is marked, or [None].
func (r *Rig) Nearest(marked func(node int) bool) []int {
	above := make([]int, len(r.Order))
	for _, node := range r.Order {
		parent := r.Parents[node]
		if parent != None && !marked(parent) {
			parent = above[parent]
		}
		above[node] = parent
	}
	return above
}

// InverseBinds returns a skin's matrices, or nil if it has none that can be read.
func (r *Rig) InverseBinds(skin *gltf.Skin) []mgl.Mat4 {
	if skin.InverseBindMatrices == nil {
		return nil
	}
	floats, err := r.Doc.Floats(*skin.InverseBindMatrices)
	if err != nil {
		return nil
	}
	return reinterpret.Cast[mgl.Mat4](floats)[:len(skin.Joints)]
}

// Bind returns the pose in which the largest skin was modelled, in its mesh's own space, or nil.
// A node outside the skin keeps its rest place on its parent.
func (r *Rig) Bind() Pose {
	if len(r.Doc.Skins) == 0 {
		return nil
	}
	skin := slices.MaxFunc(r.Doc.Skins, func(a, b gltf.Skin) int { return len(a.Joints) - len(b.Joints) })
	bound := map[int]Place{}
	for i, matrix := range r.InverseBinds(&skin) {
		if matrix != mgl.Ident4() { // what exporters give a joint that has no weights
			bound[skin.Joints[i]], _ = placeOf(matrix.Affine().Inv().Decompose())
		}
	}
	if len(bound) == 0 {
		return nil
	}
	pose := make(Pose, len(r.Order))
	for _, node := range slices.Backward(r.Order) { // what is above the skin takes its place from below
		_, known := bound[r.Parents[node]]
		if place, ok := bound[node]; ok && !known && r.Parents[node] != None {
			bound[r.Parents[node]] = place.Mul(r.Rest[node].Inv())
		}
	}
	for _, node := range r.Order {
		place, ok := bound[node]
		if !ok {
			place = pose.Of(r.Parents[node]).Mul(r.Rest[node])
		}
		pose[node] = place
	}
	return pose
}

// MovesItself reports whether a node is one of an avatar's spring bones or has a constraint, and so needs no clip.
func (r *Rig) MovesItself(node int) bool {
	if r.springs == nil {
		r.springs = map[int]bool{}
		for _, spring := range optional.OrZero(r.Doc.Extensions.SpringBones).Springs {
			for _, joint := range spring.Joints {
				r.springs[joint.Node] = true
			}
		}
	}
	return r.springs[node] || r.Doc.Nodes[node].Extensions.Constraint != nil
}

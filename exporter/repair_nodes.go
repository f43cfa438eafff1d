package exporter

import (
	"math"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/numeric"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

const noParent = -1

func (r *repairer) parents() []int {
	parents := slices.Repeat([]int{noParent}, len(r.Nodes))
	for i, node := range r.Nodes {
		for _, child := range node.Children {
			parents[child] = i
		}
	}
	return parents
}

// walk visits nodes and all below them.
func (r *repairer) walk(nodes []int, visit func(node int)) {
	for stack := slices.Clone(nodes); len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = append(stack[:len(stack)-1], r.Nodes[node].Children...)
		visit(node)
	}
}

// tops returns the root of each node's tree.
func (r *repairer) tops() []int {
	tops := make([]int, len(r.Nodes))
	for root, parent := range r.parents() {
		if parent == noParent {
			r.walk([]int{root}, func(node int) { tops[node] = root })
		}
	}
	return tops
}

// splitMatrices takes each node's matrix apart. A sheared one, which glTF forbids, becomes
// a turn and a scale in a new parent and a turn in the node: its singular value decomposition.
func (r *repairer) splitMatrices() {
	animated := map[int]bool{} // playing these drops the shear anyway
	for _, clip := range r.Animations {
		for _, channel := range clip.Channels {
			if channel.Target.Node != nil && channel.Target.Path != "weights" {
				animated[*channel.Target.Node] = true
			}
		}
	}
	for i, parent := range r.parents() {
		node := r.Nodes[i]
		if node.Matrix == nil || animated[i] {
			continue
		}
		outer, turn := unshear(node.Matrix.Affine())
		if turn == mgl.QuatIdent() {
			// The validator's own test of a matrix fails on some that are merely small.
			t := node.Transform()
			node.Matrix, node.Translation, node.Rotation, node.Scale = nil, &t.Translation, new(t.Rotation.XYZW()), &t.Scale
			r.Nodes[i] = node
			continue
		}
		added := gltfedit.Append(&r.Nodes, gltf.Node{
			Name: node.Name, Children: []int{i},
			Translation: &outer.Translation, Rotation: new(outer.Rotation.XYZW()), Scale: &outer.Scale,
		})
		node.Matrix, node.Translation, node.Scale, node.Rotation = nil, nil, nil, new(turn.XYZW())
		r.Nodes[i] = node
		if parent != noParent {
			r.Nodes[parent].Children[slices.Index(r.Nodes[parent].Children, i)] = added
		}
	}
}

// unshear returns outer and turn such that a is turn followed by outer. It turns
// pairs of a's axes until all are at right angles (the one-sided Jacobi method).
func unshear(a mgl.Affine) (outer mgl.Transform, turn mgl.Quat) {
	turn = mgl.QuatIdent()
	for step := range 30 {
		x, y := a.Col((step+1)%3), a.Col((step+2)%3)
		if numeric.Abs(x.Normalize().Dot(y.Normalize())) < 1e-5 {
			continue
		}
		var axis mgl.Vec3
		axis[step%3] = 1
		q := mgl.QuatRotate(float32(math.Atan2(float64(2*x.Dot(y)), float64(x.Dot(x)-y.Dot(y)))/2), axis)
		a, turn = a.Mul(mgl.Transform{Rotation: q, Scale: mgl.Vec3{1, 1, 1}}.Affine()), q.Conjugate().Mul(turn).Normalize()
	}
	return a.Decompose(), turn
}

// repairScenes makes every scene list only roots, and hold the joints of its skins, each under one root.
func (r *repairer) repairScenes() {
	if len(r.Scenes) == 0 {
		r.Scenes = []gltf.Scene{{Nodes: distinct(r.tops())}}
	}
	if r.Scene == nil {
		r.Scene = new(0)
	}
	shown := map[int]bool{}
	for _, scene := range r.Scenes {
		r.walk(scene.Nodes, func(node int) { shown[node] = true })
	}
	r.joinSkeletons()
	tops := r.tops()
	for i := range r.Scenes {
		scene := &r.Scenes[i]
		for added := true; added; { // a tree that comes for its joints may bring another skin
			listed := make([]int, len(scene.Nodes))
			for i, node := range scene.Nodes {
				listed[i] = tops[node]
			}
			listed = distinct(listed)
			count := len(listed)
			r.walk(listed, func(index int) {
				node := &r.Nodes[index]
				if !shown[index] {
					r.empty(index)
				} else if node.Skin != nil && node.Mesh != nil {
					listed = append(listed, tops[r.Skins[*node.Skin].Joints[0]])
				}
			})
			scene.Nodes = distinct(listed)
			added = len(scene.Nodes) > count
		}
	}
}

// empty keeps a node that no scene showed from bringing anything into one.
func (r *repairer) empty(index int) {
	node := &r.Nodes[index]
	if node.Mesh != nil {
		for i := range r.Animations {
			r.Animations[i].Channels = slices.DeleteFunc(r.Animations[i].Channels, func(c gltf.Channel) bool {
				return c.Target.Path == "weights" && *c.Target.Node == index
			})
		}
	}
	node.Mesh, node.Skin, node.Camera, node.Extensions.Light = nil, nil, nil, nil
}

// joinSkeletons puts the trees that one skin draws its joints from under a new root.
func (r *repairer) joinSkeletons() {
	tops := r.tops()
	for i := range r.Skins {
		skin := &r.Skins[i]
		var roots []int
		for _, joint := range skin.Joints {
			for tops[joint] != joint {
				joint = tops[joint]
			}
			roots = append(roots, joint)
		}
		if roots = distinct(roots); len(roots) > 1 {
			joined := gltfedit.Append(&r.Nodes, gltf.Node{Name: "skeleton", Children: roots})
			tops = append(tops, joined)
			for _, root := range roots {
				tops[root] = joined
			}
		}
		if skin.Skeleton != nil {
			below := map[int]bool{}
			r.walk([]int{*skin.Skeleton}, func(node int) { below[node] = true })
			if slices.ContainsFunc(skin.Joints, func(joint int) bool { return !below[joint] }) {
				skin.Skeleton = nil
			}
		}
	}
}

// distinct drops repeats, and keeps the order.
func distinct(list []int) []int {
	seen := map[int]bool{}
	return slices.DeleteFunc(list, func(item int) bool {
		repeated := seen[item]
		seen[item] = true
		return repeated
	})
}

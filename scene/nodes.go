package scene

import (
	"cmp"
	"fmt"
	"slices"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/base/limit"
	"vkview/internal/base/optional"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
)

// placed is a camera or light of the document, on a node.
type placed struct{ node, index int }

// withNodes gives a bare library of meshes a node for each, so that there is something to see.
func withNodes(doc *gltf.Document) *gltf.Document {
	if len(doc.Nodes) > 0 {
		return doc
	}
	library := *doc
	library.Scene, library.Scenes = nil, nil
	for i, mesh := range doc.Meshes {
		library.Nodes = append(library.Nodes, gltf.Node{Name: mesh.Name, Mesh: &i})
	}
	return &library
}

// sortNodes puts parents before children, so that one pass gives world matrices.
func (f *flattener) sortNodes() {
	nodes := f.doc.Nodes
	parents := slices.Repeat([]int{-1}, len(nodes))
	for i := range nodes {
		for _, child := range nodes[i].Children {
			parents[child] = i
		}
	}
	var stack []int
	for i, parent := range slices.Backward(parents) {
		if parent < 0 {
			stack = append(stack, i)
		}
	}
	f.sorted, f.nodes = make([]int, len(nodes)), make([]anim.Node, 0, len(nodes))
	for len(stack) > 0 {
		index := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		node := f.restNode(index)
		if parents[index] >= 0 {
			node.Parent = f.sorted[parents[index]]
		}
		f.sorted[index] = len(f.nodes)
		f.nodes, f.source = append(f.nodes, node), append(f.source, index)
		for _, child := range slices.Backward(nodes[index].Children) {
			stack = append(stack, child)
		}
	}
}

func (f *flattener) restNode(index int) anim.Node {
	from := &f.doc.Nodes[index]
	node := anim.Node{Name: nameOr(from.Name, "node", index), Parent: -1, Rest: from.Transform()}
	if from.Matrix != nil && !nearlyEqual(from.Matrix.Affine(), node.Rest.Affine()) && *from.Matrix != mgl.Ident4() {
		node.Matrix = new(from.Matrix.Affine())
	}
	return node
}

func nearlyEqual(a, b mgl.Affine) bool {
	for i := range 3 {
		if a.Col(i).Sub(b.Col(i)).Len() > 1e-5*a.Col(i).Len() {
			return false
		}
	}
	return true
}

// shownNodes marks the nodes of the chosen scene. With no scenes, that is all of them.
func (f *flattener) shownNodes(choice *int) ([]bool, error) {
	scenes := f.doc.Scenes
	if choice != nil && (*choice < 0 || *choice >= max(len(scenes), 1)) {
		return nil, fmt.Errorf("no scene %d: the file has %d, numbered from 0", *choice, len(scenes))
	}
	if len(scenes) == 0 {
		return slices.Repeat([]bool{true}, len(f.nodes)), nil
	}
	shown := make([]bool, len(f.nodes))
	for _, root := range scenes[optional.Or(cmp.Or(choice, f.doc.Scene), 0)].Nodes {
		shown[f.sorted[root]] = true
	}
	for i, node := range f.nodes {
		shown[i] = shown[i] || node.Parent >= 0 && shown[node.Parent]
	}
	return shown, nil
}

// placeNodes finds the meshes, cameras and lights that the scene shows.
func (f *flattener) placeNodes(choice *int) error {
	shown, err := f.shownNodes(choice)
	if err != nil {
		return err
	}
	m := f.model
	m.properties.cameras, m.properties.lights = readCameras(f.doc), readLights(f.doc)
	f.meshes, f.skinRigs = map[meshKey][]int{}, map[int]int{}
	for i, index := range f.source {
		node := &f.doc.Nodes[index]
		if node.Mesh != nil {
			if err := f.restWeights(i, shown[i]); err != nil {
				return err
			}
		}
		if !shown[i] {
			continue
		}
		if hide := node.Extensions.Visibility; hide != nil && !optional.Or(hide.Visible, true) {
			f.visibility()[i] = 0
		}
		if node.Camera != nil {
			m.cameras = append(m.cameras, placed{i, *node.Camera})
		}
		if light := node.Extensions.Light; light != nil {
			m.lights = append(m.lights, placed{i, light.Light})
		}
		if node.Mesh != nil {
			if err := f.placeMesh(i); err != nil {
				return err
			}
		}
	}
	slices.SortStableFunc(m.cameras, func(a, b placed) int { return a.index - b.index })
	return nil
}

// visibility returns a flag for each node. Only models that hide something pay for them.
func (f *flattener) visibility() []float32 {
	if f.model.properties.visible == nil {
		f.model.properties.visible = slices.Repeat([]float32{1}, len(f.nodes))
	}
	return f.model.properties.visible
}

func (f *flattener) restWeights(node int, shown bool) error {
	from := &f.doc.Nodes[f.source[node]]
	mesh, targets := &f.doc.Meshes[*from.Mesh], 0
	for i := range mesh.Primitives {
		targets = max(targets, len(mesh.Primitives[i].Targets))
	}
	if targets == 0 {
		return nil
	}
	const bytesPerMorph = 64
	if err := f.spend(targets * bytesPerMorph); err != nil {
		return err
	}
	weights := make([]float32, targets)
	copy(weights, mesh.Weights)
	copy(weights, from.Weights)
	f.nodes[node].Weights = weights
	if shown {
		names := append(mesh.TargetNames(), make([]string, targets)...)
		for target := range targets {
			f.model.Morphs = append(f.model.Morphs, Morph{nameOr(names[target], "target", target), node, target})
		}
	}
	return nil
}

// placeMesh adds a part for each primitive of a node's mesh, and for each instanced copy.
func (f *flattener) placeMesh(node int) error {
	from, m := &f.doc.Nodes[f.source[node]], f.model
	primitives, err := f.primitivesOf(from)
	if err != nil {
		return err
	}
	copies, err := f.instancedCopies(from, len(primitives))
	if err != nil {
		return fmt.Errorf("node %d: %w", f.source[node], err)
	}
	for _, offset := range copies {
		rigid := -1
		for _, primitive := range primitives {
			part := Part{Node: node, Primitive: primitive}
			if f.geometry[primitive].joints > 0 {
				if part.Rig, err = f.skinRig(*from.Skin); err != nil {
					return err
				}
			} else {
				if rigid < 0 {
					rigid = m.addRig(Rig{node: node, offset: offset})
				}
				part.Rig = rigid
			}
			m.Parts = append(m.Parts, part)
		}
	}
	return nil
}

func (m *Model) addRig(rig Rig) int {
	rig.first = m.jointCount
	m.jointCount += rig.size()
	m.Rigs = append(m.Rigs, rig)
	return len(m.Rigs) - 1
}

func (r *Rig) size() int {
	if r.Skin == nil {
		return 1
	}
	return len(r.Skin.Joints) + 1
}

// instancedCopies returns the offset of each copy of a node's mesh: one nil for an ordinary node.
func (f *flattener) instancedCopies(node *gltf.Node, primitives int) ([]*mgl.Affine, error) {
	var attributes gltf.Attributes
	if instancing := node.Extensions.Instancing; instancing != nil && node.Skin != nil {
		f.warn("node %q has both a skin and instancing, which glTF does not define: it is drawn once", node.Name)
	} else if instancing != nil {
		attributes = instancing.Attributes
	}
	count := 1
	for _, accessor := range attributes {
		count = f.doc.Accessors[accessor].Count
	}
	if err := limit.Check("the number of placed primitives", len(f.model.Parts)+count*max(primitives, 1), f.limits.Parts()); err != nil {
		return nil, err
	}
	if len(attributes) == 0 {
		return []*mgl.Affine{nil}, nil
	}
	read := attributeReader{doc: f.doc, attributes: attributes}
	translations, scales := reinterpret.Cast[mgl.Vec3](read.floats("TRANSLATION")), reinterpret.Cast[mgl.Vec3](read.floats("SCALE"))
	rotations := reinterpret.Cast[mgl.Vec4](read.floats("ROTATION"))
	copies := make([]*mgl.Affine, count)
	for i := range copies {
		t := mgl.IdentTransform()
		if i < len(translations) {
			t.Translation = translations[i]
		}
		if i < len(rotations) {
			t.Rotation = mgl.QuatXYZW(rotations[i]).Normalize()
		}
		if i < len(scales) {
			t.Scale = scales[i]
		}
		copies[i] = new(t.Affine())
	}
	return copies, read.err
}

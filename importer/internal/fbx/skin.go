package fbx

import (
	"errors"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/fbx/record"
	"vkview/importer/internal/polymesh"
	"vkview/internal/base/limit"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// skin is a glTF skin. Meshes that were bound in one pose share one.
type skin struct {
	index    int
	name     string
	bindings []binding
	slots    map[*node]int // the first binding of each joint
}

// binding is a joint, and the transform from a mesh to it when they were bound.
type binding struct {
	joint       *node
	inverseBind affine.Matrix
}

func (b binding) agrees(other binding) bool {
	size := magnification(b.inverseBind)
	for i, column := range b.inverseBind {
		if column.Sub(other.inverseBind[i]).Len() > 1e-6*max(size, column.Len()) {
			return false
		}
	}
	return true
}

// readSkin fills in a mesh's influences. It returns nil if there are none.
func (r *reader) readSkin(n *node, from *object, mesh *polymesh.Mesh) (*skin, error) {
	deformers := from.connected("Deformer", "Skin")
	if len(deformers) == 0 {
		return nil, nil
	}
	if len(deformers) > 1 {
		r.src.Warn("%v has %d skins, and only the first is applied", n.object, len(deformers))
	}
	if method := deformers[0].Text("SkinningType"); method == "DualQuaternion" || method == "Blend" {
		r.src.Warn("%v was skinned with dual quaternions: see it as it was made with --method dual-quaternion", n.object)
	}
	if r.skinned[from] {
		r.src.Warn("%v is an instance of a skinned mesh, and follows only its joints, so it lies on the original", n.object)
	}
	r.skinned[from] = true
	var clusters []*object
	var bindings []binding
	for _, cluster := range deformers[0].connected("Deformer", "Cluster") {
		joint := cluster.first("Model", "")
		if joint == nil || joint.node == nil {
			r.src.Warn("%v has weights for a joint that the file lacks", n.object)
			continue
		}
		b := binding{joint.node, r.inverseBind(cluster, joint.node, n)}
		if !b.inverseBind.Finite() {
			return nil, cluster.wrap(errors.New("its bind matrix is not a finite number (NaN or infinity)"))
		}
		clusters, bindings = append(clusters, cluster), append(bindings, b)
	}
	if err := limit.Check("the number of joints", len(bindings)+1, r.src.Limits.Joints()); err != nil {
		return nil, err
	}
	loose := readInfluences(clusters, mesh)
	if len(mesh.Influences) == 0 {
		return nil, nil
	}
	if loose { // vertices with no weight follow the mesh's own node
		bindings = append(bindings, binding{n, affine.Identity})
	}
	s, slots := r.join(n.name, bindings)
	for i := range mesh.Influences {
		mesh.Influences[i].Joint = slots[mesh.Influences[i].Joint]
	}
	mesh.Unweighted = slots[len(slots)-1]
	return s, nil
}

// inverseBind returns a cluster's Transform, which despite the SDK's name for it goes from the mesh to the joint.
func (r *reader) inverseBind(cluster *object, joint, mesh *node) affine.Matrix {
	numbers := record.Array[float64](cluster.Child("Transform"))
	if len(numbers) < 16 {
		return joint.world.Inverse().Mul(mesh.world)
	}
	m := affine.Columns([16]float64(numbers))
	m[3] = m[3].Mul(r.unit)
	m[3] = m.Point(mesh.shift).Sub(joint.shift)
	return m
}

// readInfluences numbers joints by their clusters, and reports whether any vertex in use has no weight.
func readInfluences(clusters []*object, mesh *polymesh.Mesh) (loose bool) {
	weighted := make([]bool, len(mesh.Positions))
	lists := make([][]polymesh.Influence, len(clusters))
	for joint, cluster := range clusters {
		positions, weights := record.Array[int32](cluster.Child("Indexes")), record.Array[float64](cluster.Child("Weights"))
		lists[joint] = make([]polymesh.Influence, 0, min(len(positions), len(weights)))
		for i, position := range positions[:cap(lists[joint])] {
			if weight := float32(weights[i]); weight > 0 && weight*0 == 0 && position >= 0 && int(position) < len(weighted) {
				lists[joint], weighted[position] = append(lists[joint], polymesh.Influence{Position: position, Joint: uint16(joint), Weight: weight}), true
			}
		}
	}
	mesh.Influences = slices.Concat(lists...)
	return slices.ContainsFunc(mesh.Corners, func(position int32) bool { return int(position) < len(weighted) && !weighted[position] })
}

// join puts bindings into a skin that has some of their joints and agrees on them, or else a new one.
func (r *reader) join(name string, bindings []binding) (s *skin, slots []uint16) {
	if known := slices.IndexFunc(bindings, func(b binding) bool { return b.joint.skin != nil }); known >= 0 {
		s = bindings[known].joint.skin
	}
	differs := func(b binding) bool {
		slot, ok := s.slots[b.joint]
		return ok && !s.bindings[slot].agrees(b)
	}
	if s == nil || slices.ContainsFunc(bindings, differs) || len(s.bindings)+len(bindings) > r.src.Limits.Joints() {
		s = &skin{index: len(r.skins), name: name, slots: map[*node]int{}}
		r.skins = append(r.skins, s)
	}
	for _, b := range bindings {
		slot, ok := s.slots[b.joint]
		if !ok || differs(b) {
			slot = gltfedit.Append(&s.bindings, b)
		}
		if !ok {
			s.slots[b.joint] = slot
		}
		slots, b.joint.skin = append(slots, uint16(slot)), s
	}
	return s, slots
}

func (r *reader) addSkins() {
	for _, s := range r.skins {
		out := gltf.Skin{Name: s.name}
		var matrices []mgl.Mat4
		for _, b := range s.bindings {
			out.Joints, matrices = append(out.Joints, b.joint.index), append(matrices, b.inverseBind.Mat4())
		}
		out.InverseBindMatrices = new(gltfedit.Accessor(r.doc, matrices))
		r.doc.Skins = append(r.doc.Skins, out)
	}
}

package collada

import (
	"cmp"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// bind adds the skin of a shape that a node shows, and returns its index.
func (r *reader) bind(n *node, s *shown) (int, error) {
	doc, k := r.src.Doc, s.skin
	var roots []*node
	for skeleton := range s.instance.all("skeleton") {
		if id := r.lookUp(nil, skeleton.word(), "node").attr("id"); r.nearest(n, "id", id) != nil {
			roots = append(roots, r.nearest(n, "id", id))
		}
	}
	const perJoint = 512
	if err := r.spend((len(k.joints) + 1) * (perJoint + len(roots))); err != nil {
		return 0, s.instance.fault(err)
	}
	out := gltf.Skin{Name: k.name}
	var inverseBinds []mgl.Mat4
	used := map[int]bool{}
	add := func(joint int, inverseBind affine.Matrix) {
		if used[joint] { // glTF lists a node once
			joint = gltfedit.Child(doc, joint, gltf.Node{Name: doc.Nodes[joint].Name})
		}
		used[joint] = true
		out.Joints, inverseBinds = append(out.Joints, joint), append(inverseBinds, inverseBind.Mul(affine.Translation(s.anchor)).Mat4())
	}
	stay := func() { add(r.stillNode(), affine.Translation(r.origin.Mul(-1)).Mul(r.up)) }
	for i, name := range k.joints {
		if joint := r.findJoint(n, roots, name, k.areIDs); joint != nil {
			add(joint.index, affine.Translation(joint.anchor.Mul(-1)).Mul(k.inverseBinds[i]))
		} else {
			r.src.Warn("skin %.80q has the joint %.80q, which the scene lacks: its vertices stay at the bind position", k.name, name)
			stay()
		}
	}
	if k.needsStill {
		stay()
	}
	out.InverseBindMatrices = new(gltfedit.Accessor(doc, inverseBinds))
	return gltfedit.Append(&doc.Skins, out), nil
}

func (r *reader) stillNode() int {
	if r.still == nil {
		r.still = new(gltfedit.Root(r.src.Doc, gltf.Node{Name: "bind shape"}))
	}
	return *r.still
}

// findJoint looks for a sid below the skeleton's roots, as the specification says. Exporters
// also leave out the roots or name the wrong ones, and list ids or names in place of sids.
func (r *reader) findJoint(from *node, roots []*node, name string, isID bool) *node {
	attributes := []string{"sid", "id", "name"}
	if isID {
		attributes = []string{"id", "sid", "name"}
	}
	for _, attribute := range attributes {
		for _, root := range roots {
			if found := root.firstOf(r.named[[2]string{attribute, name}]); found != nil {
				return found
			}
		}
	}
	last := name[strings.LastIndexByte(name, '/')+1:] // of a SIDREF
	return cmp.Or(r.nearest(from, attributes[0], name), r.nearest(from, attributes[1], name), r.nearest(from, "name", name), r.nearest(from, "sid", last))
}

// nearest returns the closest relative of from that has a value in an attribute, so that each instance of a character has its own joints.
func (r *reader) nearest(from *node, attribute, value string) *node {
	candidates := r.named[[2]string{attribute, value}]
	if len(candidates) == 0 {
		return nil
	}
	for above := from; above != nil && len(candidates) > 1; above = above.above {
		if found := above.firstOf(candidates); found != nil {
			return found
		}
	}
	return candidates[0]
}

// firstOf returns the first of some nodes, which are in order, that is n or below it.
func (n *node) firstOf(candidates []*node) *node {
	i, _ := slices.BinarySearchFunc(candidates, n.index, func(c *node, index int) int { return c.index - index })
	if i < len(candidates) && candidates[i].index < n.end {
		return candidates[i]
	}
	return nil
}

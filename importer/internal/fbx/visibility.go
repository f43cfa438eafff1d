package fbx

import (
	"fmt"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/internal/gltfedit"
)

// hideNodes finds what is hidden by something other than its own Visibility.
func (r *reader) hideNodes() {
	for _, o := range r.objects {
		if o.class == "DisplayLayer" && !o.flag("Show", true) {
			for _, member := range o.connected("Model", "") {
				if member.node != nil {
					member.node.hidden = true
				}
			}
		}
	}
	for _, n := range r.nodes {
		// Show is not inherited, and MotionBuilder clears it on most joints.
		n.hidden = n.hidden || len(n.children) == 0 && n.class == "Mesh" && !n.flag("Show", true)
		if n.class == "LodGroup" { // its children are one thing, from the finest down
			for _, coarser := range n.children[min(1, len(n.children)):] {
				coarser.hidden = true
			}
		}
	}
}

// addVisibility hides a node, and notes how takes show it again.
func (r *reader) addVisibility(n *node) {
	animated := !n.hidden && slices.ContainsFunc(r.takes, func(t *take) bool { return t.tracks[target{n.object, "Visibility"}] != nil })
	visible := !n.hidden && n.number("Visibility", 1) > 0
	if visible && !animated {
		return
	}
	// In glTF a hidden node always hides its children. Where one of them opts out, only the node's own content is hidden.
	optsOut := func(child *node) bool { return !child.flag("Visibility Inheritance", true) }
	if !n.hidden && slices.ContainsFunc(n.children, optsOut) {
		for _, child := range n.children {
			child.hidden = child.hidden || !visible && !optsOut(child)
			if animated && !optsOut(child) {
				r.src.Warn("the animated visibility of %v does not reach its children", n.object)
			}
		}
		if n.class != "Mesh" && aims[n.class] == nil {
			return
		}
		n.content = gltfedit.Child(r.doc, n.index, gltf.Node{Name: n.name})
	}
	r.doc.Nodes[n.content].Extensions.Visibility = &gltf.Visibility{Visible: &visible}
	if animated {
		r.drives = append(r.drives, drive{
			pointer: fmt.Sprintf("/nodes/%d/extensions/KHR_node_visibility/visible", n.content),
			owner:   n.object, property: "Visibility", rest: affine.Vec{1},
		})
	}
}

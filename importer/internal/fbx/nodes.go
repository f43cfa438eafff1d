package fbx

import (
	"errors"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/curves"
	"vkview/internal/base/limit"
	"vkview/internal/gltfedit"
)

// node is a model in the hierarchy.
type node struct {
	*object
	parent   *node
	children []*node
	depth    int
	index    int           // in the document
	chain    []curves.Link // the document's nodes for this one: itself, after any that compensates
	world    affine.Matrix // at rest
	shift    affine.Vec    // from its origin in the file to that of its node: see site
	scales   map[*take]*signal

	inherits    inheritance
	stretches   *bool // its own scale is ever uneven; nil until a child asks
	stretcher   *node // the nearest such ancestor whose scale reaches it along its own axes
	compensates bool  // it needs a parent of its own to undo an uneven scale
	undone      bool  // a child undoes its scale

	aim     *aim // of a camera or light that has no children
	hidden  bool // whatever its Visibility says
	shapes  []blendChannel
	skin    *skin // the latest that it is a joint of
	content int   // the document's node that has its mesh, camera or light
}

func (r *reader) addNodes() error {
	if err := r.arrange(); err != nil {
		return err
	}
	for _, n := range r.nodes {
		if err := r.planInheritance(n); err != nil {
			return n.wrap(err)
		}
		if len(n.children) == 0 && r.unit > 0 {
			n.aim = aims[n.class]
		}
	}
	r.hideNodes()
	r.site.addRoot(r.doc)
	for _, n := range r.nodes {
		if err := r.addNode(n); err != nil {
			return n.wrap(err)
		}
	}
	return nil
}

// arrange finds each model's parent, and lists them all, parents first.
func (r *reader) arrange() error {
	var all []*node
	for _, o := range r.objects {
		if o.kind == "Model" {
			o.node = &node{object: o, scales: map[*take]*signal{}}
			all = append(all, o.node)
		}
	}
	for _, n := range all {
		for _, child := range n.connected("Model", "") {
			if child.node.parent == nil {
				child.node.parent, n.children = n, append(n.children, child.node)
			} else if child.node.parent != n {
				r.src.Warn("%v has more than one parent, and is shown only under the first", child)
			}
		}
	}
	atTop := map[*object]bool{}
	for _, o := range r.scene.connected("Model", "") {
		atTop[o] = true
	}
	var stack []*node
	for _, n := range slices.Backward(all) {
		// Old files list the editor's own viewports, and connect them to nothing.
		viewport := n.class == "CameraSwitcher" || n.class == "Camera" && !atTop[n.object]
		if n.parent == nil && viewport && len(n.children) == 0 {
			n.node = nil
		} else if n.parent == nil {
			stack = append(stack, n)
		}
	}
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		stack, r.nodes, n.depth = stack[:len(stack)-1], append(r.nodes, n), 1
		if n.parent != nil {
			n.depth += n.parent.depth
		}
		if err := limit.Check("the depth of the hierarchy", n.depth, r.src.Limits.NodeDepth()); err != nil {
			return n.wrap(err)
		}
		for _, child := range slices.Backward(n.children) {
			stack = append(stack, child)
		}
	}
	if lost := slices.IndexFunc(all, func(n *node) bool { return n.depth == 0 && n.parent != nil }); lost >= 0 {
		return all[lost].wrap(errors.New("its ancestors form a cycle"))
	}
	return nil
}

func (r *reader) addNode(n *node) error {
	p, err := r.placement(nil, n)
	if err != nil {
		return err
	}
	names := []string{n.name}
	if n.compensates {
		names = []string{n.name + " (scale compensation)", n.name}
	}
	rests := make([]affine.Transform, len(names))
	p.at(0, rests)
	n.world, n.index = affine.Translation(r.site.centre), r.site.root
	if n.parent != nil {
		n.world, n.index = n.parent.world, n.parent.index
	}
	if !n.compensates && aims[n.class] == nil {
		n.shift = r.site.shift(n.world.Mul(rests[0].Matrix()))
		p.at(0, rests)
	}
	for i, rest := range rests {
		if !rest.Matrix().Finite() {
			return errors.New("its transform is not a finite number (NaN or infinity)")
		}
		added := gltf.Node{Name: names[i]}
		rest.Place(&added)
		if n.index < 0 {
			n.index = gltfedit.Root(r.doc, added)
		} else {
			n.index = gltfedit.Child(r.doc, n.index, added)
		}
		n.chain, n.world = append(n.chain, curves.Link{Node: n.index, Rest: rest}), n.world.Mul(rest.Matrix())
	}
	n.content = n.index
	r.addVisibility(n)
	return nil
}

// extent is a box in the world. The zero value is empty.
type extent struct {
	low, high affine.Vec
	filled    bool
}

func (e *extent) add(p affine.Vec) {
	if !e.filled {
		*e = extent{p, p, true}
	}
	for i, x := range p {
		e.low[i], e.high[i] = min(e.low[i], x), max(e.high[i], x)
	}
}

func (e *extent) diagonal() float64  { return e.high.Sub(e.low).Len() }
func (e *extent) centre() affine.Vec { return e.low.Add(e.high).Mul(0.5) }

// magnification returns how much a transform lengthens its longest axis.
func magnification(m affine.Matrix) float64 {
	return math.Sqrt(max(m[0].Dot(m[0]), m[1].Dot(m[1]), m[2].Dot(m[2])))
}

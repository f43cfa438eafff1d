package collada

import (
	"cmp"
	"encoding/xml"
	"errors"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/origin"
	"vkview/internal/base/limit"
	"vkview/internal/gltfedit"
)

// node is one placing of a <node>, which <instance_node> can repeat.
type node struct {
	*element
	index, end int // in the document, of the node and past its last descendant
	above      *node
	steps      []step
	world      affine.Matrix // at rest
	shown      []shown
	// anchor is the point, in the node's own space, at which the document has it. It is zero but in map coordinates.
	anchor affine.Vec
}

// shown is a shape that a node shows.
type shown struct {
	instance *element
	*shape
	node int // that holds it in the document
}

// scene is the hierarchy, with parents before their children.
type scene struct {
	nodes []*node
	// named lists the nodes by "id", "sid" and "name", in order.
	named  map[[2]string][]*node
	origin affine.Vec // of the roots; zero but in map coordinates
	centre affine.Vec
	size   float64
	still  *int // a node that never moves
	placed int  // primitives
}

func (r *reader) buildScene(visual *element) error {
	r.named = map[[2]string][]*node{}
	r.findStrayMorphs()
	if visual == nil {
		visual = r.showLibraries()
	}
	r.warnOfOwnFrame(visual)
	if err := r.addChildren(nil, visual, map[*element]bool{}); err != nil {
		return err
	}
	if len(r.nodes) == 0 {
		return errors.New("the file has no node and no geometry")
	}
	r.measure()
	for _, n := range r.nodes {
		if err := r.furnish(n); err != nil {
			return err
		}
	}
	doc := r.src.Doc
	if r.origin != (affine.Vec{}) {
		top := gltf.Node{Name: visual.name(), Children: doc.Scenes[0].Nodes, Translation: new(r.origin.Float32())}
		doc.Scenes[0].Nodes = []int{gltfedit.Append(&doc.Nodes, top)}
	}
	return nil
}

// showLibraries makes up a scene for a file that has none, with a node for each geometry.
func (r *reader) showLibraries() *element {
	visual := &element{tag: "visual_scene"}
	for _, geometry := range r.library("geometries", "geometry") {
		instance := &element{tag: "instance_geometry", attributes: []xml.Attr{{Name: xml.Name{Local: "url"}, Value: geometry.attr("id")}}}
		visual.children = append(visual.children, &element{tag: "node", attributes: geometry.attributes, children: []*element{instance}})
	}
	return visual
}

// addChildren adds the nodes within e, below parent. The elements above are in open.
func (r *reader) addChildren(parent *node, e *element, open map[*element]bool) error {
	for _, child := range e.children {
		if child.tag == "instance_node" {
			child = r.follow(child, "url", "node")
		}
		if child == nil || child.tag != "node" {
			continue
		}
		if open[child] {
			return child.errorf("holds an instance of itself, which is a cycle")
		}
		open[child] = true
		if err := limit.Check("the depth of the nodes", len(open), 16*r.src.Limits.JSONDepth()); err != nil {
			return child.fault(err)
		}
		n, err := r.addNode(parent, child)
		if err == nil {
			err = r.addChildren(n, child, open)
		}
		if err != nil {
			return err
		}
		n.end = len(r.nodes)
		delete(open, child)
	}
	return nil
}

func (r *reader) addNode(parent *node, e *element) (n *node, err error) {
	const perNode, perChild = 2048, 256
	if err := r.spend(perNode + perChild*len(e.children)); err != nil {
		return nil, e.fault(err)
	}
	r.warnOfOwnFrame(e)
	n = &node{element: e, above: parent}
	if n.steps, err = readSteps(e); err != nil {
		return nil, err
	}
	n.world = r.local(n, nil)
	if parent == nil {
		n.index = gltfedit.Root(r.src.Doc, gltf.Node{Name: e.name()})
	} else {
		n.index, n.world = gltfedit.Child(r.src.Doc, parent.index, gltf.Node{Name: e.name()}), parent.world.Mul(n.world)
	}
	r.nodes = append(r.nodes, n)
	for _, attribute := range [...]string{"id", "sid", "name"} {
		if k := [2]string{attribute, e.attr(attribute)}; k[1] != "" {
			r.named[k] = append(r.named[k], n)
		}
	}
	for _, instance := range e.children {
		if instance.tag != "instance_geometry" && instance.tag != "instance_controller" {
			continue
		}
		s, err := r.shapeOf(r.follow(instance, "url", instance.tag[len("instance_"):], "geometry", "controller"))
		if err != nil {
			return nil, err
		}
		if s != nil {
			n.shown = append(n.shown, shown{instance: instance, shape: s})
		}
	}
	return n, nil
}

// local returns a node's transform in the document. If values is not nil, it gives each step's numbers.
func (r *reader) local(n *node, values func(step int) []float64) affine.Matrix {
	m := affine.Identity
	for i, s := range n.steps {
		numbers := s.rest
		if values != nil {
			numbers = values(i)
		}
		m = m.Mul(s.matrix(numbers))
	}
	m, from := r.inMetres(m), r.origin
	if n.above == nil {
		m = r.up.Mul(m)
	} else {
		from = n.above.anchor
	}
	m[3] = m.Point(n.anchor).Sub(from)
	return m
}

// measure finds the scene's size and, in map coordinates, the anchors that keep every transform small.
func (r *reader) measure() {
	var meshes, all []affine.Vec
	for _, n := range r.nodes {
		all = append(all, n.world[3])
		for _, s := range n.shown {
			place := n.world
			if s.skin != nil {
				place = r.up
			}
			meshes = append(meshes, place.Point(s.low), place.Point(s.high))
		}
	}
	if len(meshes) > 0 {
		all = meshes
	}
	low, high := origin.Bounds(slices.Values(all))
	r.centre, r.size, r.origin = low.Add(high).Mul(0.5), high.Sub(low).Len(), origin.Of(slices.Values(meshes))
	for _, n := range r.nodes {
		switch {
		case len(n.shown) > 0 && n.shown[0].skin == nil && n.shown[0].anchor != (affine.Vec{}):
			n.anchor = n.shown[0].anchor
		case r.origin != (affine.Vec{}) && n.world[3].Sub(r.origin).Len() > r.origin.Len()/2:
			n.anchor = n.world.Inverse().Point(r.origin)
		}
	}
}

// furnish gives a node its meshes, cameras and lights.
func (r *reader) furnish(n *node) error {
	doc := r.src.Doc
	for i := range n.shown {
		s := &n.shown[i]
		r.placed += len(s.slots)
		if err := limit.Check("the number of placed primitives", r.placed, r.src.Limits.Parts()); err != nil {
			return n.fault(err)
		}
		at := s.anchor
		if s.skin != nil {
			at = n.anchor // a skinned mesh is wherever its joints are
		}
		mesh, err := r.meshOf(s)
		if err != nil {
			return err
		}
		s.node = r.holder(n, at, i > 0, doc.Meshes[mesh].Name)
		doc.Nodes[s.node].Mesh = &mesh
		if s.skin != nil {
			skin, err := r.bind(n, s)
			if err != nil {
				return err
			}
			doc.Nodes[s.node].Skin = &skin
		}
	}
	return cmp.Or(r.addCameras(n), r.addLights(n))
}

// holder returns the node itself, or a new child if it has its one mesh, camera or light already, or is elsewhere.
func (r *reader) holder(n *node, at affine.Vec, taken bool, name string) int {
	if !taken && at == n.anchor {
		return n.index
	}
	child := gltf.Node{Name: cmp.Or(name, n.name())}
	affine.Translation(at.Sub(n.anchor)).Place(&child)
	return gltfedit.Child(r.src.Doc, n.index, child)
}

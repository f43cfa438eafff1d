package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"vkview/internal/base/limit"
	"vkview/internal/fileio/text"
)

// semantic returns an attribute's name without its set number: COLOR for COLOR_1.
func semantic(name string) string {
	if kind, _, found := strings.Cut(name, "_"); found && kind != "" {
		return kind
	}
	return name
}

// attributeTypes returns the types that a vertex attribute may have, or nil if any will do.
func attributeTypes(name string, morph bool) []ElementType {
	switch {
	case name == "POSITION", name == "NORMAL", name == "TANGENT" && morph:
		return []ElementType{Vec3}
	case name == "TANGENT":
		return []ElementType{Vec4}
	}
	switch semantic(name) {
	case "TEXCOORD":
		return []ElementType{Vec2}
	case "COLOR":
		return []ElementType{Vec3, Vec4}
	case "JOINTS", "WEIGHTS":
		return []ElementType{Vec4}
	}
	return nil
}

// partner returns WEIGHTS_n for JOINTS_n and the reverse, or else "".
func partner(name string) string {
	if set, ok := strings.CutPrefix(name, "JOINTS_"); ok {
		return "WEIGHTS_" + set
	}
	if set, ok := strings.CutPrefix(name, "WEIGHTS_"); ok {
		return "JOINTS_" + set
	}
	return ""
}

// names returns the attributes in a fixed order, so that messages and output do not vary.
func (a Attributes) names() []string {
	names := slices.AppendSeq(make([]string, 0, len(a)), maps.Keys(a))
	slices.Sort(names)
	return names
}

// typed returns the accessor for a purpose, if it has one of the types. No types means any.
func (d *Document) typed(purpose string, index int, types ...ElementType) (*Accessor, error) {
	if err := refer("accessor", &index, d.Accessors); err != nil {
		return nil, fmt.Errorf("%s %w", text.Printable(purpose), err)
	}
	a := &d.Accessors[index]
	if len(types) > 0 && !slices.Contains(types, a.Type) {
		return nil, fmt.Errorf("%s is accessor %d, which is %s and not %s", text.Printable(purpose), index, a.Type, types[len(types)-1])
	}
	return a, nil
}

// use is typed for an accessor that will be expanded in full.
func (c *checker) use(purpose string, index int, types ...ElementType) (*Accessor, error) {
	a, err := c.typed(purpose, index, types...)
	if err == nil {
		c.dense[index] = true
	}
	return a, err
}

func (c *checker) checkMeshes() error {
	return each("mesh", c.Meshes, func(m *Mesh) error { return each("primitive", m.Primitives, c.checkPrimitive) })
}

func (c *checker) checkPrimitive(p *Primitive) error {
	if p.Mode != nil && (*p.Mode < Points || *p.Mode > TriangleFan) {
		return fmt.Errorf("has the unknown mode %d", *p.Mode)
	}
	position, ok := p.Attributes["POSITION"]
	if !ok {
		return errors.New("has no POSITION")
	}
	positions, err := c.use("POSITION", position, Vec3)
	if err != nil {
		return err
	}
	if p.Indices != nil {
		indices, err := c.use("index list", *p.Indices, Scalar)
		if err != nil {
			return err
		}
		if !indices.ComponentType.unsigned() {
			return fmt.Errorf("has indices in accessor %d, which does not hold unsigned integers", *p.Indices)
		}
	}
	if e := p.Extensions.Draco; e != nil {
		return errors.New("is still compressed with Draco")
	}
	return cmp.Or(
		c.checkAttributes(p.Attributes, positions.Count, false),
		each("morph target", p.Targets, func(t *Attributes) error { return c.checkAttributes(*t, positions.Count, true) }),
		refer("material", p.Material, c.Materials),
		c.checkVariants(p.Extensions.Variants),
	)
}

func (c *checker) checkAttributes(attributes Attributes, vertices int, morph bool) error {
	for _, name := range attributes.names() {
		a, err := c.use(name, attributes[name], attributeTypes(name, morph)...)
		if err != nil {
			return err
		}
		if a.Count != vertices {
			return fmt.Errorf("%s is accessor %d, whose count is %d, but there are %d vertices", text.Printable(name), attributes[name], a.Count, vertices)
		}
		if morph || !strings.HasPrefix(name, "JOINTS_") {
			continue
		}
		if !a.ComponentType.unsigned() {
			return fmt.Errorf("%s is accessor %d, which does not hold unsigned integers", text.Printable(name), attributes[name])
		}
		if _, ok := attributes[partner(name)]; !ok {
			return fmt.Errorf("has %s but no %s", text.Printable(name), text.Printable(partner(name)))
		}
	}
	return nil
}

func (c *checker) checkVariants(e *VariantMappings) error {
	if e == nil {
		return nil
	}
	var variants []Variant
	if c.Extensions.Variants != nil {
		variants = c.Extensions.Variants.Variants
	}
	return each("variant mapping", e.Mappings, func(m *VariantMapping) error {
		return cmp.Or(refer("material", &m.Material, c.Materials), referAll("variant", m.Variants, variants))
	})
}

func (c *checker) checkSkins() error {
	return each("skin", c.Skins, func(s *Skin) error {
		if most := (Limits{}).Joints(); len(s.Joints) > most { // not a LimitError, since no scale would raise it
			return fmt.Errorf("has %d joints, past the limit of %d that glTF's joint indices can reach", len(s.Joints), most)
		}
		err := cmp.Or(limit.Check("joint count", len(s.Joints), c.limits.Joints()), referAll("node", s.Joints, c.Nodes), refer("node", s.Skeleton, c.Nodes))
		if err != nil || s.InverseBindMatrices == nil {
			return err
		}
		matrices, err := c.use("inverseBindMatrices", *s.InverseBindMatrices, Mat4)
		if err == nil && matrices.Count < len(s.Joints) {
			return fmt.Errorf("has %d joints, but accessor %d has %d inverse bind matrices", len(s.Joints), *s.InverseBindMatrices, matrices.Count)
		}
		return err
	})
}

func (d *Document) lights() []Light {
	if d.Extensions.Lights == nil {
		return nil
	}
	return d.Extensions.Lights.Lights
}

func (c *checker) checkNodes() error {
	return cmp.Or(
		each("node", c.Nodes, c.checkNode),
		each("scene", c.Scenes, func(s *Scene) error { return referAll("node", s.Nodes, c.Nodes) }),
		each("camera", c.Cameras, func(camera *Camera) error {
			if camera.Perspective == nil && camera.Orthographic == nil {
				return errors.New("has no projection")
			}
			return nil
		}),
		c.checkVRM(),
	)
}

func (c *checker) checkNode(n *Node) error {
	err := cmp.Or(referAll("node", n.Children, c.Nodes), refer("mesh", n.Mesh, c.Meshes), refer("skin", n.Skin, c.Skins), refer("camera", n.Camera, c.Cameras))
	if e := n.Extensions.Light; err == nil && e != nil {
		err = refer("light", &e.Light, c.lights())
	}
	if e := n.Extensions.Instancing; err == nil && e != nil {
		err = c.checkInstancing(e.Attributes)
	}
	return err
}

func (c *checker) checkInstancing(attributes Attributes) error {
	count := -1
	for _, name := range attributes.names() {
		var types []ElementType
		switch name {
		case "TRANSLATION", "SCALE":
			types = []ElementType{Vec3}
		case "ROTATION":
			types = []ElementType{Vec4}
		}
		a, err := c.use("instance "+name, attributes[name], types...)
		if err != nil {
			return err
		}
		if count >= 0 && a.Count != count {
			return fmt.Errorf("has instancing attributes with different counts, %d and %d", count, a.Count)
		}
		count = a.Count
	}
	return limit.Check("instance count", count, c.limits.Parts())
}

func (c *checker) checkHierarchy() error {
	if err := refer("scene", c.Scene, c.Scenes); err != nil {
		return fmt.Errorf("the default scene %w", err)
	}
	_, depth, err := c.roots()
	return cmp.Or(err, limit.Check("the depth of the node hierarchy", depth, c.limits.NodeDepth()))
}

// roots returns the top of each node's tree, and the depth of the deepest.
func (d *Document) roots() (roots []int, depth int, err error) {
	const none = -1
	parents := slices.Repeat([]int{none}, len(d.Nodes))
	for i := range d.Nodes {
		for _, child := range d.Nodes[i].Children {
			if err := refer("node", &child, d.Nodes); err != nil {
				return nil, 0, fmt.Errorf("node %d %w", i, err)
			}
			if parents[child] != none {
				return nil, 0, d.secondParent(parents, child, i)
			}
			parents[child] = i
		}
	}
	roots = slices.Repeat([]int{none}, len(d.Nodes))
	queue := make([]int, 0, len(d.Nodes))
	for i, parent := range parents {
		if parent == none {
			roots[i], queue = i, append(queue, i)
		}
	}
	for next := 0; next < len(queue); depth++ {
		for end := len(queue); next < end; next++ {
			for _, child := range d.Nodes[queue[next]].Children {
				roots[child], queue = roots[queue[next]], append(queue, child)
			}
		}
	}
	if node := slices.Index(roots, none); node >= 0 {
		for range parents { // what no root reaches hangs from a cycle, so climb until inside it
			node = parents[node]
		}
		return nil, 0, cycleError(node)
	}
	return roots, depth, nil
}

// secondParent explains a child that is claimed twice: that is also how a cycle below a root shows.
func (d *Document) secondParent(parents []int, child, parent int) error {
	seen := make([]bool, len(d.Nodes))
	for stack := []int{child}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, below := range d.Nodes[node].Children {
			if below == child {
				return cycleError(child)
			}
			if inRange(below, seen) && !seen[below] {
				seen[below], stack = true, append(stack, below)
			}
		}
	}
	return fmt.Errorf("node %d has two parents, nodes %d and %d", child, parents[child], parent)
}

func cycleError(node int) error {
	return fmt.Errorf("node %d is its own ancestor: the hierarchy has a cycle", node)
}

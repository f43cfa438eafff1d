package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
)

func (d *Document) checkVRM() error {
	var errs []error
	if v := d.Extensions.VRM; v != nil {
		counts := d.targetCounts()
		check := func(e VRMExpression) error { return d.checkExpression(e, counts) }
		errs = append(errs,
			eachNamed("VRM bone", v.Humanoid.HumanBones, d.checkVRMNode),
			eachNamed("VRM expression", v.Expressions.Preset, check), eachNamed("VRM expression", v.Expressions.Custom, check),
		)
		if err := refer("image", v.Meta.ThumbnailImage, d.Images); err != nil {
			errs = append(errs, fmt.Errorf("the VRM thumbnail %w", err))
		}
	}
	if a := d.Extensions.VRMAnimation; a != nil {
		errs = append(errs,
			eachNamed("VRM bone", a.Humanoid.HumanBones, d.checkVRMNode),
			eachNamed("VRM expression", a.Expressions.Preset, d.checkVRMNode), eachNamed("VRM expression", a.Expressions.Custom, d.checkVRMNode),
		)
	}
	return cmp.Or(cmp.Or(errs...), d.checkSprings(), each("node", d.Nodes, d.checkConstraint))
}

// eachNamed is each for a map, in a fixed order.
func eachNamed[T any](kind string, items map[string]T, check func(T) error) error {
	for _, name := range slices.Sorted(maps.Keys(items)) {
		if err := check(items[name]); err != nil {
			return fmt.Errorf("%s %.80q %w", kind, name, err)
		}
	}
	return nil
}

func (d *Document) checkVRMNode(n VRMNode) error { return refer("node", &n.Node, d.Nodes) }

func (d *Document) checkExpression(e VRMExpression, targetCounts []int) error {
	return cmp.Or(
		each("bind", e.MorphTargetBinds, func(b *VRMMorphBind) error { return d.checkMorphBind(b, targetCounts) }),
		each("colour bind", e.MaterialColorBinds, func(b *VRMColorBind) error { return refer("material", &b.Material, d.Materials) }),
		each("texture bind", e.TextureTransformBinds, func(b *VRMTextureBind) error { return refer("material", &b.Material, d.Materials) }),
	)
}

func (d *Document) checkMorphBind(b *VRMMorphBind, targetCounts []int) error {
	if err := refer("node", &b.Node, d.Nodes); err != nil {
		return err
	}
	if mesh := d.Nodes[b.Node].Mesh; mesh == nil || !inRange(*mesh, targetCounts) || b.Index < 0 || b.Index >= targetCounts[*mesh] {
		return fmt.Errorf("refers to morph target %d, which node %d lacks", b.Index, b.Node)
	}
	return nil
}

func (d *Document) checkSprings() error {
	s := d.Extensions.SpringBones
	if s == nil {
		return nil
	}
	return cmp.Or(
		each("collider", s.Colliders, func(c *SpringCollider) error { return refer("node", &c.Node, d.Nodes) }),
		each("collider group", s.ColliderGroups, func(g *SpringColliderGroup) error { return referAll("collider", g.Colliders, s.Colliders) }),
		each("spring", s.Springs, func(spring *Spring) error {
			return cmp.Or(
				refer("node", spring.Center, d.Nodes), referAll("collider group", spring.ColliderGroups, s.ColliderGroups),
				each("joint", spring.Joints, func(j *SpringJoint) error { return refer("node", &j.Node, d.Nodes) }),
			)
		}),
	)
}

func (d *Document) checkConstraint(n *Node) error {
	if n.Extensions.Constraint == nil {
		return nil
	}
	c := &n.Extensions.Constraint.Constraint
	source := cmp.Or(c.Roll, c.Aim, c.Rotation)
	switch {
	case source == nil:
		return errors.New("has a constraint of no known kind")
	case source == c.Roll && !slices.Contains([]string{"X", "Y", "Z"}, source.RollAxis):
		return fmt.Errorf("has a constraint with the unknown roll axis %.20q", source.RollAxis)
	case source == c.Aim && !slices.Contains([]string{"PositiveX", "NegativeX", "PositiveY", "NegativeY", "PositiveZ", "NegativeZ"}, source.AimAxis):
		return fmt.Errorf("has a constraint with the unknown aim axis %.20q", source.AimAxis)
	}
	return refer("node", &source.Source, d.Nodes)
}

package gltf

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
)

// decodeLeniently fills in what it can. The mesh is of use without its avatar's data, so the caller only warns of an error.
func decodeLeniently[T any](source []byte, into *T) error {
	const mostBytes = 16 << 20 // lists of structs swell when they are decoded
	if len(source) > mostBytes {
		return errors.New("it is larger than 16 MiB")
	}
	if json.Unmarshal(source, into) == nil {
		return nil
	}
	return json.Unmarshal(relaxJSON(source), into)
}

// UnmarshalJSON never fails: reading a file warns of what was malformed.
func (v *VRM) UnmarshalJSON(source []byte) error {
	type plain VRM
	v.fault = decodeLeniently(source, (*plain)(v))
	return nil
}

// UnmarshalJSON never fails: reading a file warns of what was malformed.
func (a *VRMAnimation) UnmarshalJSON(source []byte) error {
	type plain VRMAnimation
	a.fault = decodeLeniently(source, (*plain)(a))
	return nil
}

// UnmarshalJSON never fails: reading a file warns of what was malformed.
func (s *SpringBones) UnmarshalJSON(source []byte) error {
	type plain SpringBones
	s.fault = decodeLeniently(source, (*plain)(s))
	return nil
}

// UnmarshalJSON never fails: reading a file warns of what was malformed.
func (c *NodeConstraint) UnmarshalJSON(source []byte) error {
	type plain NodeConstraint
	c.fault = decodeLeniently(source, (*plain)(c))
	return nil
}

// readVRM brings VRM 0.x up to 1.0, and leaves out the parts of an avatar that refer to nothing.
func (r *reader) readVRM() error {
	e := &r.Extensions
	if e.VRM0 != nil && e.VRM == nil {
		if err := r.upgradeVRM(*e.VRM0); err != nil {
			return err
		}
	}
	e.VRM0 = nil
	if e.VRM != nil {
		r.mendAvatar(e.VRM)
	}
	if a := e.VRMAnimation; a != nil {
		r.warnOfMalformed(extVRMAnimation, a.fault)
		r.dropStrayNodes("bone", a.Humanoid.HumanBones)
		r.dropStrayNodes("expression", a.Expressions.Preset)
		r.dropStrayNodes("expression", a.Expressions.Custom)
	}
	if s := e.SpringBones; s != nil {
		if err := cmp.Or(s.fault, r.checkSprings()); err != nil {
			r.warn("the spring bones are left out: %v", err)
			e.SpringBones = nil
		}
	}
	for i := range r.Nodes {
		node := &r.Nodes[i]
		if c := node.Extensions.Constraint; c != nil {
			if err := cmp.Or(c.fault, r.checkConstraint(node)); err != nil {
				r.warn("the constraint of node %d is left out: %v", i, err)
				node.Extensions.Constraint = nil
			}
		}
	}
	return nil
}

func (r *reader) warnOfMalformed(extension string, fault error) {
	if fault != nil {
		r.warn("part of the %s extension is ignored: %v", extension, fault)
	}
}

func (r *reader) dropStrayNodes(kind string, nodes map[string]VRMNode) {
	for _, name := range slices.Sorted(maps.Keys(nodes)) {
		if err := r.checkVRMNode(nodes[name]); err != nil {
			r.warn("the VRM %s %.80q is left out: it %v", kind, name, err)
			delete(nodes, name)
		}
	}
}

func (r *reader) mendAvatar(v *VRM) {
	r.warnOfMalformed(extVRM, v.fault)
	r.dropStrayNodes("bone", v.Humanoid.HumanBones)
	if refer("image", v.Meta.ThumbnailImage, r.Images) != nil {
		v.Meta.ThumbnailImage = nil
	}
	counts := r.targetCounts()
	for _, expressions := range []map[string]VRMExpression{v.Expressions.Preset, v.Expressions.Custom} {
		for _, name := range slices.Sorted(maps.Keys(expressions)) {
			e := expressions[name]
			if err := r.checkExpression(e, counts); err != nil {
				r.warn("part of the VRM expression %.80q is left out: %v", name, err)
			}
			e.MorphTargetBinds = slices.DeleteFunc(e.MorphTargetBinds, func(b VRMMorphBind) bool { return r.checkMorphBind(&b, counts) != nil })
			e.MaterialColorBinds = slices.DeleteFunc(e.MaterialColorBinds, func(b VRMColorBind) bool { return !inRange(b.Material, r.Materials) })
			e.TextureTransformBinds = slices.DeleteFunc(e.TextureTransformBinds, func(b VRMTextureBind) bool { return !inRange(b.Material, r.Materials) })
			expressions[name] = e
		}
	}
}

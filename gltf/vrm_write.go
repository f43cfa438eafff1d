package gltf

import (
	"maps"
	"slices"
)

// addVRM keeps an avatar's data. Nodes and materials keep their indices, so little needs to change.
func (w *writer) addVRM() {
	from, to := &w.src.Extensions, &w.out.Extensions
	to.SpringBones, to.VRMAnimation = from.SpringBones, from.VRMAnimation
	if from.VRM != nil {
		to.VRM = new(*from.VRM)
		to.VRM.Expressions = VRMExpressions{w.expressions(from.VRM.Expressions.Preset), w.expressions(from.VRM.Expressions.Custom)}
		if image := from.VRM.Meta.ThumbnailImage; image != nil {
			to.VRM.Meta.ThumbnailImage = w.addImage(*image)
		}
	}
	w.note(extVRM, to.VRM != nil)
	w.note(extSpringBones, to.SpringBones != nil)
	w.note(extVRMAnimation, to.VRMAnimation != nil)
	w.note(extConstraint, slices.ContainsFunc(w.out.Nodes, func(n Node) bool { return n.Extensions.Constraint != nil }))
}

// expressions drops the binds of meshes that were left out.
func (w *writer) expressions(from map[string]VRMExpression) map[string]VRMExpression {
	to := maps.Clone(from)
	for name, e := range to {
		e.MorphTargetBinds = slices.DeleteFunc(slices.Clone(e.MorphTargetBinds), func(b VRMMorphBind) bool { return w.out.Nodes[b.Node].Mesh == nil })
		to[name] = e
	}
	return to
}

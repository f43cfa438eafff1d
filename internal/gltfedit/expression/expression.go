// Package expression says what the expressions of a VRM avatar do, in glTF's own terms: morph weights, and properties by their pointers.
package expression

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/mgl"
)

// Expression is a named set of changes.
type Expression struct {
	Name    string
	Morphs  []gltf.VRMMorphBind
	Changes []Change

	binary    bool
	group     int // which of the overrides mutes it, or -1
	overrides [3]string
}

// Change moves a property of a material from its rest value.
type Change struct {
	Pointer  string
	From, To []float32
}

var presets = strings.Fields("neutral happy angry sad relaxed surprised aa ih ou ee oh blink blinkLeft blinkRight lookUp lookDown lookLeft lookRight")

// groups are in the order of an expression's overrides.
var groups = [3][]string{presets[11:14], presets[14:], presets[6:11]}

// List returns the expressions of a checked document that do anything: VRM's own, and then the avatar's.
func List(doc *gltf.Document) (list []Expression) {
	all := optional.OrZero(doc.Extensions.VRM).Expressions
	add := func(name string, from gltf.VRMExpression, group int) {
		e := Expression{name, from.MorphTargetBinds, changes(doc, from), from.IsBinary, group, [3]string{from.OverrideBlink, from.OverrideLookAt, from.OverrideMouth}}
		if len(e.Morphs)+len(e.Changes) > 0 {
			list = append(list, e)
		}
	}
	for _, name := range presets {
		add(name, all.Preset[name], slices.IndexFunc(groups[:], func(group []string) bool { return slices.Contains(group, name) }))
	}
	for _, name := range slices.Sorted(maps.Keys(all.Custom)) {
		add(name, all.Custom[name], -1)
	}
	return list
}

// Resolve turns the weights that were asked for into those that apply: a binary expression is on or off, and a smile may stop a blink.
func Resolve(list []Expression, weights []float32) {
	var muted [3]float32
	for i := range list {
		weights[i] = min(max(weights[i], 0), 1)
		if list[i].binary {
			weights[i] = truth(weights[i] > 0.5)
		}
		for group, override := range list[i].overrides {
			switch {
			case group == list[i].group:
			case override == "block":
				muted[group] += truth(weights[i] > 0)
			case override == "blend":
				muted[group] += weights[i]
			}
		}
	}
	for i := range list {
		if group := list[i].group; group >= 0 && list[i].binary {
			weights[i] *= truth(muted[group] == 0)
		} else if group >= 0 {
			weights[i] *= max(1-muted[group], 0)
		}
	}
}

func truth(b bool) float32 {
	if b {
		return 1
	}
	return 0
}

func changes(doc *gltf.Document, e gltf.VRMExpression) (all []Change) {
	for _, bind := range e.MaterialColorBinds {
		if property, rest := color(&doc.Materials[bind.Material], bind.Type); rest != nil {
			all = append(all, Change{fmt.Sprintf("/materials/%d/%s", bind.Material, property), rest, bind.TargetValue[:len(rest)]})
		}
	}
	for _, bind := range e.TextureTransformBinds {
		for slot, info := range doc.Materials[bind.Material].Textures() {
			if strings.HasSuffix(slot, "matcapTexture") { // it is not looked up by UV
				continue
			}
			pointer := fmt.Sprintf("/materials/%d/%s/extensions/KHR_texture_transform/", bind.Material, slot)
			rest := optional.OrZero(info.Extensions.Transform)
			from, to := optional.Or(rest.Scale, mgl.Vec2{1, 1}), optional.Or(bind.Scale, mgl.Vec2{1, 1})
			all = append(all, Change{pointer + "offset", rest.Offset[:], bind.Offset[:]}, Change{pointer + "scale", from[:], to[:]})
		}
	}
	return all
}

// color returns the pointer and the rest value of one of a material's colours, or nil if it has no such colour.
func color(m *gltf.Material, kind string) (property string, rest []float32) {
	const toon = "extensions/VRMC_materials_mtoon/"
	switch t := m.Extensions.MToon; {
	case kind == "color":
		return "pbrMetallicRoughness/baseColorFactor", new(optional.Or(m.PBRMetallicRoughness.BaseColorFactor, mgl.Vec4{1, 1, 1, 1}))[:]
	case kind == "emissionColor":
		return "emissiveFactor", m.EmissiveFactor[:]
	case t == nil:
	case kind == "shadeColor":
		return toon + "shadeColorFactor", new(optional.Or(t.ShadeColorFactor, mgl.Vec3{1, 1, 1}))[:]
	case kind == "matcapColor":
		return toon + "matcapFactor", new(optional.Or(t.MatcapFactor, mgl.Vec3{1, 1, 1}))[:]
	case kind == "rimColor":
		return toon + "parametricRimColorFactor", t.ParametricRimColorFactor[:]
	case kind == "outlineColor":
		return toon + "outlineColorFactor", t.OutlineColorFactor[:]
	}
	return "", nil
}

package scene

import (
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"vkview/anim"
	"vkview/gltf"
)

// properties holds what KHR_animation_pointer can animate besides the nodes' own
// transforms. Instances share the model's, unless clips change them.
type properties struct {
	materials []Material
	cameras   []lens
	lights    []Light
	visible   []float32 // for each node; nil if none is ever hidden
	weights   []loneWeight
}

// loneWeight is a morph weight that a pointer animates by itself.
type loneWeight struct {
	node, target int
	rest         float32
	slot         int // in a pose's values
}

// addLoneWeights moves those weights from the pose's values to where all the others are.
// It adds each one's change from rest, so that it mixes with clips that animate the whole list.
func (inst *Instance) addLoneWeights() {
	for _, lone := range inst.properties.weights {
		weight := inst.pose.Values()[lone.slot] - lone.rest
		for _, other := range inst.pose.Weights(lone.node) {
			if other.Target == lone.target {
				weight += other.Value
			}
		}
		inst.pose.SetWeight(lone.node, lone.target, weight)
	}
}

func (p *properties) clone() properties {
	materials := slices.Clone(p.materials)
	for i := range materials {
		if materials[i].Animated {
			materials[i].Textures = slices.Clone(materials[i].Textures)
		}
	}
	return properties{materials, slices.Clone(p.cameras), slices.Clone(p.lights), slices.Clone(p.visible), p.weights}
}

// field finds the numbers of one property. It gives nil if there are none.
type field func(*properties) []float32

// binding copies a pose's values, from slot on, into a property.
type binding struct {
	slot  int
	field field
}

// pointerTable gives each animated property its slots in a pose.
type pointerTable struct {
	*flattener
	slots map[string]anim.Channel
	rest  []float32
}

// target returns a channel with its path and target set, unless it drives something that is not drawn.
func (t *pointerTable) target(target gltf.ChannelTarget) (anim.Channel, bool) {
	if path, ok := nodePaths[target.Path]; ok && target.Node != nil {
		return anim.Channel{Path: path, Target: t.sorted[*target.Node]}, true
	}
	if target.Extensions.Pointer == nil {
		return anim.Channel{}, false
	}
	pointer := target.Extensions.Pointer.Pointer
	if node, name, ok := splitPointer(pointer, "/nodes/", len(t.sorted)); ok {
		if path, ok := nodePaths[name]; ok {
			return anim.Channel{Path: path, Target: t.sorted[node]}, true
		}
	}
	channel, seen := t.slots[pointer]
	if !seen {
		channel = t.add(pointer)
		t.slots[pointer] = channel
	}
	return channel, channel.Width > 0
}

// add gives a property its slots. The channel has no width if the property is not drawn.
func (t *pointerTable) add(pointer string) anim.Channel {
	rest, slot := &t.model.properties, len(t.rest)
	if lone, ok := t.loneWeight(pointer); ok {
		rest.weights, t.rest = append(rest.weights, lone), append(t.rest, lone.rest)
	} else if field := t.field(pointer); field != nil && field(rest) != nil {
		t.model.bindings, t.rest = append(t.model.bindings, binding{slot, field}), append(t.rest, field(rest)...)
	} else {
		t.warn("the animation of %s is not played: vkview does not draw that property", pointer)
	}
	return anim.Channel{Path: anim.Value, Target: slot, Width: len(t.rest) - slot}
}

func (t *pointerTable) loneWeight(pointer string) (loneWeight, bool) {
	node, name, ok := splitPointer(pointer, "/nodes/", len(t.sorted))
	if !ok {
		return loneWeight{}, false
	}
	weights := t.nodes[t.sorted[node]].Weights
	target, _, ok := splitPointer(name, "weights/", len(weights))
	if !ok {
		return loneWeight{}, false
	}
	return loneWeight{node: t.sorted[node], target: target, rest: weights[target], slot: len(t.rest)}, true
}

// splitPointer splits "/materials/3/alphaCutoff" into 3 and "alphaCutoff".
func splitPointer(pointer, list string, length int) (index int, name string, ok bool) {
	rest, ok := strings.CutPrefix(pointer, list)
	number, name, _ := strings.Cut(rest, "/")
	index, err := strconv.Atoi(number)
	return index, name, ok && err == nil && index >= 0 && index < length
}

func (t *pointerTable) field(pointer string) field {
	rest := &t.model.properties
	if i, name, ok := splitPointer(pointer, "/materials/", len(t.doc.Materials)); ok {
		rest.materials[i].Animated = true
		return func(p *properties) []float32 { return p.materials[i].field(name) }
	}
	if i, name, ok := splitPointer(pointer, "/cameras/", len(rest.cameras)); ok {
		return func(p *properties) []float32 { return p.cameras[i].field(name) }
	}
	if i, name, ok := splitPointer(pointer, "/extensions/KHR_lights_punctual/lights/", len(rest.lights)); ok {
		return func(p *properties) []float32 { return p.lights[i].field(name) }
	}
	if i, name, ok := splitPointer(pointer, "/nodes/", len(t.sorted)); ok && name == "extensions/KHR_node_visibility/visible" {
		t.visibility()
		node := t.sorted[i]
		return func(p *properties) []float32 { return p.visible[node : node+1] }
	}
	return nil
}

func one(x *float32) []float32 { return unsafe.Slice(x, 1) }

func (c *lens) field(name string) []float32 {
	switch name {
	case "perspective/yfov":
		return one(&c.ViewAngle)
	case "perspective/aspectRatio":
		return one(&c.Aspect)
	case "orthographic/xmag":
		return one(&c.halfWidth)
	case "orthographic/ymag":
		return one(&c.HalfHeight)
	case "perspective/znear", "orthographic/znear":
		return one(&c.Near)
	case "perspective/zfar", "orthographic/zfar":
		return one(&c.Far)
	}
	return nil
}

func (l *Light) field(name string) []float32 {
	switch name {
	case "color":
		return l.Color[:]
	case "intensity":
		return one(&l.Intensity)
	case "range":
		return one(&l.Range)
	case "spot/innerConeAngle":
		return one(&l.InnerAngle)
	case "spot/outerConeAngle":
		return one(&l.OuterAngle)
	}
	return nil
}

// materialFields finds each number of a material by its JSON pointer.
var materialFields = map[string]func(m *Material) []float32{
	"pbrMetallicRoughness/baseColorFactor":                      func(m *Material) []float32 { return m.BaseColor[:] },
	"pbrMetallicRoughness/metallicFactor":                       func(m *Material) []float32 { return one(&m.Metallic) },
	"pbrMetallicRoughness/roughnessFactor":                      func(m *Material) []float32 { return one(&m.Roughness) },
	"alphaCutoff":                                               func(m *Material) []float32 { return one(&m.AlphaCutoff) },
	"emissiveFactor":                                            func(m *Material) []float32 { return m.Emissive[:] },
	"normalTexture/scale":                                       func(m *Material) []float32 { return one(&m.NormalScale) },
	"occlusionTexture/strength":                                 func(m *Material) []float32 { return one(&m.OcclusionStrength) },
	khr + "pbrSpecularGlossiness/diffuseFactor":                 func(m *Material) []float32 { return m.BaseColor[:] },
	khr + "pbrSpecularGlossiness/specularFactor":                func(m *Material) []float32 { return m.SpecularColor[:] },
	khr + "pbrSpecularGlossiness/glossinessFactor":              func(m *Material) []float32 { return one(&m.Glossiness) },
	khr + "emissive_strength/emissiveStrength":                  func(m *Material) []float32 { return one(&m.EmissiveStrength) },
	khr + "ior/ior":                                             func(m *Material) []float32 { return one(&m.IOR) },
	khr + "specular/specularFactor":                             func(m *Material) []float32 { return one(&m.Specular) },
	khr + "specular/specularColorFactor":                        func(m *Material) []float32 { return m.SpecularColor[:] },
	khr + "clearcoat/clearcoatFactor":                           func(m *Material) []float32 { return one(&m.Clearcoat) },
	khr + "clearcoat/clearcoatRoughnessFactor":                  func(m *Material) []float32 { return one(&m.ClearcoatRoughness) },
	khr + "clearcoat/clearcoatNormalTexture/scale":              func(m *Material) []float32 { return one(&m.ClearcoatNormalScale) },
	khr + "sheen/sheenColorFactor":                              func(m *Material) []float32 { return m.SheenColor[:] },
	khr + "sheen/sheenRoughnessFactor":                          func(m *Material) []float32 { return one(&m.SheenRoughness) },
	khr + "transmission/transmissionFactor":                     func(m *Material) []float32 { return one(&m.Transmission) },
	khr + "volume/thicknessFactor":                              func(m *Material) []float32 { return one(&m.Thickness) },
	khr + "volume/attenuationColor":                             func(m *Material) []float32 { return m.AttenuationColor[:] },
	khr + "volume/attenuationDistance":                          func(m *Material) []float32 { return one(&m.AttenuationDistance) },
	khr + "dispersion/dispersion":                               func(m *Material) []float32 { return one(&m.Dispersion) },
	khr + "iridescence/iridescenceFactor":                       func(m *Material) []float32 { return one(&m.Iridescence) },
	khr + "iridescence/iridescenceIor":                          func(m *Material) []float32 { return one(&m.IridescenceIOR) },
	khr + "iridescence/iridescenceThicknessMinimum":             func(m *Material) []float32 { return one(&m.IridescenceThickness[0]) },
	khr + "iridescence/iridescenceThicknessMaximum":             func(m *Material) []float32 { return one(&m.IridescenceThickness[1]) },
	khr + "anisotropy/anisotropyStrength":                       func(m *Material) []float32 { return one(&m.Anisotropy) },
	khr + "anisotropy/anisotropyRotation":                       func(m *Material) []float32 { return one(&m.AnisotropyRotation) },
	khr + "diffuse_transmission/diffuseTransmissionFactor":      func(m *Material) []float32 { return one(&m.DiffuseTransmission) },
	khr + "diffuse_transmission/diffuseTransmissionColorFactor": func(m *Material) []float32 { return m.DiffuseTransmissionColor[:] },
	mtoon + "shadeColorFactor":                                  func(m *Material) []float32 { return m.Toon.ShadeColor[:] },
	mtoon + "shadingShiftFactor":                                func(m *Material) []float32 { return one(&m.Toon.Shift) },
	mtoon + "shadingToonyFactor":                                func(m *Material) []float32 { return one(&m.Toon.Sharpness) },
	mtoon + "matcapFactor":                                      func(m *Material) []float32 { return m.Toon.MatcapColor[:] },
	mtoon + "parametricRimColorFactor":                          func(m *Material) []float32 { return m.Toon.RimColor[:] },
}

func (m *Material) field(name string) []float32 {
	if field := materialFields[name]; field != nil {
		return field(m)
	}
	pointer, property, _ := strings.Cut(name, "/extensions/KHR_texture_transform/")
	for i := range m.Textures {
		if texture := &m.Textures[i]; m.sources()[texture.Slot].pointer == pointer {
			return texture.field(property)
		}
	}
	return nil
}

func (t *Texture) field(name string) []float32 {
	switch name {
	case "offset":
		return t.Offset[:]
	case "scale":
		return t.Scale[:]
	case "rotation":
		return one(&t.Rotation)
	}
	return nil
}

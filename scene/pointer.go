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
	cameras   []Camera
	lights    []Light
	visible   []float32 // for each node; nil if none is ever hidden
}

func (p *properties) clone() properties {
	materials := slices.Clone(p.materials)
	for i := range materials {
		if materials[i].Animated {
			materials[i].Textures = slices.Clone(materials[i].Textures)
		}
	}
	return properties{materials, slices.Clone(p.cameras), slices.Clone(p.lights), slices.Clone(p.visible)}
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
		if field := t.field(pointer); field != nil && field(&t.model.properties) != nil {
			values := field(&t.model.properties)
			channel = anim.Channel{Path: anim.Value, Target: len(t.rest), Width: len(values)}
			t.model.bindings = append(t.model.bindings, binding{len(t.rest), field})
			t.rest = append(t.rest, values...)
		} else {
			t.warn("the animation of %s is not played: vkview does not draw that property", pointer)
		}
		t.slots[pointer] = channel
	}
	return channel, channel.Width > 0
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

func (c *Camera) field(name string) []float32 {
	switch name {
	case "perspective/yfov":
		return one(&c.ViewAngle)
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

var textureSlots = map[string]Slot{
	"baseColorTexture": BaseColorSlot, "diffuseTexture": BaseColorSlot,
	"metallicRoughnessTexture": MetallicRoughnessSlot, "specularGlossinessTexture": MetallicRoughnessSlot,
	"normalTexture": NormalSlot, "occlusionTexture": OcclusionSlot, "emissiveTexture": EmissiveSlot,
	"specularTexture": SpecularSlot, "specularColorTexture": SpecularColorSlot,
	"clearcoatTexture": ClearcoatSlot, "clearcoatRoughnessTexture": ClearcoatRoughnessSlot, "clearcoatNormalTexture": ClearcoatNormalSlot,
	"sheenColorTexture": SheenColorSlot, "sheenRoughnessTexture": SheenRoughnessSlot,
}

func (m *Material) field(name string) []float32 {
	if texture, property, ok := strings.Cut(name, "/extensions/KHR_texture_transform/"); ok {
		slot, known := textureSlots[texture[strings.LastIndexByte(texture, '/')+1:]]
		for i := range m.Textures {
			if known && m.Textures[i].Slot == slot {
				return m.Textures[i].field(property)
			}
		}
		return nil
	}
	switch strings.TrimPrefix(name, "extensions/KHR_materials_") {
	case "pbrMetallicRoughness/baseColorFactor", "pbrSpecularGlossiness/diffuseFactor":
		return m.BaseColor[:]
	case "pbrMetallicRoughness/metallicFactor":
		return one(&m.Metallic)
	case "pbrMetallicRoughness/roughnessFactor":
		return one(&m.Roughness)
	case "pbrSpecularGlossiness/glossinessFactor":
		return one(&m.Glossiness)
	case "alphaCutoff":
		return one(&m.AlphaCutoff)
	case "emissiveFactor":
		return m.Emissive[:]
	case "normalTexture/scale":
		return one(&m.NormalScale)
	case "occlusionTexture/strength":
		return one(&m.OcclusionStrength)
	case "emissive_strength/emissiveStrength":
		return one(&m.EmissiveStrength)
	case "ior/ior":
		return one(&m.IOR)
	case "specular/specularFactor":
		return one(&m.Specular)
	case "specular/specularColorFactor", "pbrSpecularGlossiness/specularFactor":
		return m.SpecularColor[:]
	case "clearcoat/clearcoatFactor":
		return one(&m.Clearcoat)
	case "clearcoat/clearcoatRoughnessFactor":
		return one(&m.ClearcoatRoughness)
	case "clearcoat/clearcoatNormalTexture/scale":
		return one(&m.ClearcoatNormalScale)
	case "sheen/sheenColorFactor":
		return m.SheenColor[:]
	case "sheen/sheenRoughnessFactor":
		return one(&m.SheenRoughness)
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

package gltf

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// renumbering holds the new index of each item of a list, or nil if it was left out.
type renumbering []*int

func (r renumbering) of(index *int) *int {
	if index == nil {
		return nil
	}
	return r[*index]
}

// resized returns exactly count weights, or none if there were none.
func (w *writer) resized(weights []float32, count int) []float32 {
	if len(weights) == 0 || !w.pad(count-len(weights)) {
		return nil
	}
	all := make([]float32, count)
	copy(all, weights)
	return all
}

func (w *writer) addMeshes() renumbering {
	numbers := make(renumbering, len(w.src.Meshes))
	for i, mesh := range w.src.Meshes {
		targets, primitives := mesh.TargetCount(), mesh.Primitives
		mesh.Weights, mesh.Primitives = w.resized(mesh.Weights, targets), nil
		for _, p := range primitives {
			if !w.src.isEmpty(new(p.Attributes["POSITION"])) && !w.src.isEmpty(p.Indices) && w.pad(targets-len(p.Targets)) {
				mesh.Primitives = append(mesh.Primitives, w.primitive(p, targets))
			}
		}
		if len(mesh.Primitives) > 0 {
			numbers[i], w.out.Meshes = new(len(w.out.Meshes)), append(w.out.Meshes, mesh)
		}
	}
	return numbers
}

func (w *writer) primitive(p Primitive, targets int) Primitive {
	out := Primitive{Attributes: Attributes{}, Material: p.Material, Mode: p.Mode}
	vertices := w.src.Accessors[p.Attributes["POSITION"]].Count
	if p.Indices != nil {
		out.Indices = new(w.addIndices(*p.Indices, vertices))
	}
	names := legalNames(p.Attributes)
	for _, name := range p.Attributes.names() {
		out.Attributes[names[name]] = w.addAttribute(names[name], p.Attributes[name], false)
	}
	// Sets of texture coordinates must have no gaps, and include all that the materials use.
	sets := w.texCoordSets(p.Material)
	if e := p.Extensions.Variants; e != nil {
		mappings := slices.DeleteFunc(slices.Clone(e.Mappings), func(m VariantMapping) bool { return len(m.Variants) == 0 })
		for _, mapping := range mappings {
			sets = max(sets, w.texCoordSets(&mapping.Material))
			out.Extensions.Variants = &VariantMappings{Mappings: mappings}
		}
	}
	for name := range out.Attributes {
		if semantic(name) == "TEXCOORD" {
			sets = max(sets, setNumber(name)+1)
		}
	}
	for set := range min(sets, mostSets) {
		if name := fmt.Sprint("TEXCOORD_", set); !out.Attributes.has(name) {
			out.Attributes[name] = w.addZeros(Vec2, vertices)
		}
	}
	for i := range targets {
		target := Attributes{}
		if i < len(p.Targets) {
			for _, name := range p.Targets[i].names() {
				if legal, ok := names[name]; ok && partner(name) == "" {
					target[legal] = w.addAttribute(legal, p.Targets[i][name], true)
				}
			}
		}
		if len(target) == 0 {
			target["POSITION"] = w.addZeros(Vec3, vertices)
		}
		out.Targets = append(out.Targets, target)
	}
	return out
}

func (a Attributes) has(name string) bool {
	_, ok := a[name]
	return ok
}

// mostSets bounds the gaps that are filled, far above what any renderer uses.
const mostSets = 64

// setNumber returns 1 for COLOR_1, and -1 for a name with no plain number.
func setNumber(name string) int {
	_, digits, _ := strings.Cut(name, "_")
	if set, err := strconv.Atoi(digits); err == nil && set >= 0 && strconv.Itoa(set) == digits {
		return set
	}
	return -1
}

// legalNames closes gaps in the numbering of joint sets, and marks the names that glTF does not allow as custom.
func legalNames(attributes Attributes) map[string]string {
	names, jointSets := map[string]string{}, 0
	colorSets := 0
	for attributes.has(fmt.Sprint("COLOR_", colorSets)) {
		colorSets++
	}
	for _, name := range attributes.names() {
		kind, set := semantic(name), setNumber(name)
		switch {
		case kind == "JOINTS" && set >= 0:
			names[name], names[partner(name)] = fmt.Sprint("JOINTS_", jointSets), fmt.Sprint("WEIGHTS_", jointSets)
			jointSets++
		case names[name] != "":
		case name == "POSITION", name == "NORMAL", name == "TANGENT", strings.HasPrefix(name, "_"),
			kind == "TEXCOORD" && set >= 0 && set < mostSets, kind == "COLOR" && set >= 0 && set < colorSets:
			names[name] = name
		default:
			names[name] = "_" + name
		}
	}
	return names
}

func (w *writer) addSkins() renumbering {
	numbers := make(renumbering, len(w.src.Skins))
	for i, skin := range w.src.Skins {
		if len(skin.Joints) == 0 {
			continue
		}
		if skin.InverseBindMatrices != nil {
			skin.InverseBindMatrices = new(w.addAccessor(floatsUnless(false, *skin.InverseBindMatrices, 0)))
		}
		numbers[i], w.out.Skins = new(len(w.out.Skins)), append(w.out.Skins, skin)
	}
	return numbers
}

func (w *writer) addNodes(meshes, skins renumbering) {
	targetCounts, skinned := w.out.targetCounts(), make([]bool, len(w.out.Meshes))
	for i, mesh := range w.out.Meshes {
		skinned[i] = slices.ContainsFunc(mesh.Primitives, func(p Primitive) bool { return p.Attributes.has("JOINTS_0") })
	}
	w.out.Nodes = slices.Clone(w.src.Nodes)
	for i := range w.out.Nodes {
		node := &w.out.Nodes[i]
		node.Mesh, node.Skin = meshes.of(node.Mesh), skins.of(node.Skin)
		if node.Mesh == nil {
			node.Skin, node.Weights, node.Extensions.Instancing = nil, nil, nil
		} else {
			node.Weights = w.resized(node.Weights, targetCounts[*node.Mesh])
			if !skinned[*node.Mesh] {
				node.Skin = nil
			}
		}
		if q := node.Rotation; q != nil && math.Abs(float64(q.Dot(*q))-1) > 1e-5 {
			node.Rotation = new((&Node{Rotation: q}).Transform().Rotation.XYZW())
		}
		if node.Matrix != nil && (node.Translation != nil || node.Rotation != nil || node.Scale != nil || !decomposes(node)) {
			splitMatrix(node)
		}
		if e := node.Extensions.Instancing; e != nil {
			node.Extensions.Instancing = w.instancing(e.Attributes)
		}
		w.note(extVisibility, node.Extensions.Visibility != nil)
	}
}

// decomposes reports whether a node's matrix is a translation, a rotation and a scale, as glTF requires.
func decomposes(node *Node) bool {
	again := node.Transform().Affine().Mat4()
	for i, v := range node.Matrix {
		if math.Abs(float64(v-again[i])) > 1e-5*max(1, math.Abs(float64(v))) {
			return false
		}
	}
	return node.Matrix.Affine().Det() != 0
}

func splitMatrix(node *Node) {
	t := node.Transform()
	node.Matrix, node.Translation, node.Rotation, node.Scale = nil, &t.Translation, new(t.Rotation.XYZW()), &t.Scale
}

func (w *writer) instancing(attributes Attributes) *Instancing {
	out := Attributes{}
	for _, name := range attributes.names() {
		if source := attributes[name]; !w.src.isEmpty(&source) {
			out[name] = w.addAccessor(floatsUnless(strings.HasPrefix(name, "_"), source, 0))
		}
	}
	if len(out) == 0 {
		return nil
	}
	w.require(extInstancing)
	return &Instancing{Attributes: out}
}

func (w *writer) addAnimations(meshes renumbering, untextured []bool) {
	type property struct {
		node int
		path string
	}
	for _, clip := range w.src.Animations {
		last := map[property]int{} // glTF allows one channel for a property, and the later one wins
		targets := make([]ChannelTarget, len(clip.Channels))
		for i, channel := range clip.Channels {
			target, ok := w.channelTarget(channel.Target, meshes, untextured)
			switch targets[i] = target; {
			case ok && target.Node != nil:
				last[property{*target.Node, target.Path}] = i
			case ok:
				last[property{-1, target.Extensions.Pointer.Pointer}] = i
			}
		}
		out := Animation{Name: clip.Name}
		for _, i := range slices.Sorted(maps.Values(last)) {
			target, sampler := targets[i], clip.Samplers[clip.Channels[i].Sampler]
			if target.Node != nil && w.out.Nodes[*target.Node].Matrix != nil {
				splitMatrix(&w.out.Nodes[*target.Node])
			}
			w.note(extPointer, target.Node == nil)
			output := &w.src.Accessors[sampler.Output]
			packed := output.Normalized && output.ComponentType.Size() < 4 && (target.Path == "rotation" || target.Path == "weights")
			sampler.Input = w.addAccessor(accessorUse{source: sampler.Input, bounded: true, convertTo: Float32})
			sampler.Output = w.addAccessor(floatsUnless(packed, sampler.Output, 0))
			out.Channels = append(out.Channels, Channel{Sampler: len(out.Samplers), Target: target})
			out.Samplers = append(out.Samplers, sampler)
		}
		if len(out.Channels) > 0 {
			w.out.Animations = append(w.out.Animations, out)
		}
	}
}

// channelTarget returns a target as it is written, or false if what it animates was left out.
func (w *writer) channelTarget(t ChannelTarget, meshes renumbering, untextured []bool) (ChannelTarget, bool) {
	if t.Path != "pointer" {
		return ChannelTarget{Node: t.Node, Path: t.Path}, t.Path != "weights" || w.out.Nodes[*t.Node].Mesh != nil
	}
	t.Node = nil
	switch list, index, property := splitPointer(t.Extensions.Pointer.Pointer); {
	case list == "nodes" && isNodePath(property):
		return w.channelTarget(ChannelTarget{Node: &index, Path: property}, meshes, untextured)
	case list == "materials":
		return t, !untextured[index] || !strings.Contains(property, "Texture/")
	case list == "meshes" && meshes[index] == nil:
		return t, false
	case list == "meshes":
		t.Extensions.Pointer = &Pointer{Pointer: fmt.Sprintf("/meshes/%d/%s", *meshes[index], property)}
	}
	return t, true
}

func (w *writer) addCamerasAndLights() {
	for _, camera := range w.src.Cameras {
		if camera.Orthographic != nil && (camera.Perspective == nil || camera.Type == "orthographic") {
			camera.Type, camera.Perspective = "orthographic", nil
		} else {
			p := *camera.Perspective
			if p.ZNear <= 0 {
				p.ZNear = 0.01
			}
			if p.ZFar <= p.ZNear {
				p.ZFar = 0
			}
			p.AspectRatio = max(p.AspectRatio, 0)
			camera.Type, camera.Perspective, camera.Orthographic = "perspective", &p, nil
		}
		w.out.Cameras = append(w.out.Cameras, camera)
	}
	if lights := slices.Clone(w.src.lights()); len(lights) > 0 {
		for i := range lights {
			if lights[i].Type == "spot" && lights[i].Spot == nil {
				lights[i].Spot = &Spot{}
			}
		}
		w.out.Extensions.Lights = &Lights{Lights: lights}
		w.note(extLights, true)
	}
	if e := w.src.Extensions.Variants; e != nil && len(e.Variants) > 0 {
		w.out.Extensions.Variants = e
		w.note(extVariants, true)
	}
}

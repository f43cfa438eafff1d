package gltf

import (
	"cmp"
	"slices"
	"strings"
)

// dropUnsetIndices removes the -1 that some C and C++ exporters write for "none".
func (r *reader) dropUnsetIndices() {
	drop := func(indices ...**int) {
		for _, index := range indices {
			if *index != nil && **index == -1 {
				*index = nil
			}
		}
	}
	drop(&r.Scene)
	for i := range r.Nodes {
		drop(&r.Nodes[i].Mesh, &r.Nodes[i].Skin, &r.Nodes[i].Camera)
	}
	for _, mesh := range r.Meshes {
		for i := range mesh.Primitives {
			drop(&mesh.Primitives[i].Material, &mesh.Primitives[i].Indices)
		}
	}
	for i := range r.Skins {
		drop(&r.Skins[i].InverseBindMatrices, &r.Skins[i].Skeleton)
	}
	for i := range r.Textures {
		drop(&r.Textures[i].Source, &r.Textures[i].Sampler)
	}
	for i := range r.Images {
		drop(&r.Images[i].BufferView)
	}
	for i := range r.Accessors {
		drop(&r.Accessors[i].BufferView)
	}
	for i := range r.Materials {
		for _, slot := range r.Materials[i].textureSlots() {
			if *slot != nil && (*slot).Index == -1 {
				*slot = nil
			}
		}
	}
}

// mend puts right the faults whose meaning is plain. What it cannot mend, it leaves for Check to explain.
func (r *reader) mend() error {
	const int32Type ComponentType = 5124 // OpenGL has it, and glTF does not
	for i := range r.Accessors {
		a := &r.Accessors[i]
		if a.ComponentType == int32Type {
			a.ComponentType = Uint32
			r.warn("accessor %d holds signed 32-bit integers, which are read as unsigned", i)
		}
		if a.Sparse != nil && a.Sparse.Count == 0 {
			a.Sparse = nil
		}
		a.Normalized = a.Normalized && a.ComponentType != Float32
	}
	if err := r.checkAccessors(); err != nil {
		return err
	}
	if err := r.mendMeshes(); err != nil {
		return err
	}
	targetCounts := r.targetCounts()
	r.mendNodes(targetCounts)
	r.mendCameras()
	for i := range r.Materials {
		r.Materials[i].AlphaMode = strings.ToUpper(r.Materials[i].AlphaMode)
	}
	for i := range r.Animations {
		r.mendAnimation(i, targetCounts)
	}
	return r.mendScenes()
}

func (r *reader) mendNodes(targetCounts []int) {
	for i := range r.Skins {
		if skin := &r.Skins[i]; refer("node", skin.Skeleton, r.Nodes) != nil {
			skin.Skeleton = nil // only a hint
		}
	}
	lastParent := make([]int, len(r.Nodes)) // plus one
	for i := range r.Nodes {
		node := &r.Nodes[i]
		node.Children = slices.DeleteFunc(node.Children, func(child int) bool {
			if !inRange(child, r.Nodes) {
				return false
			}
			repeated := lastParent[child] == i+1
			lastParent[child] = i + 1
			if repeated {
				r.warn("node %d lists its child %d twice", i, child)
			}
			return repeated
		})
		if node.Skin != nil && inRange(*node.Skin, r.Skins) && len(r.Skins[*node.Skin].Joints) == 0 {
			r.warn("skin %d has no joints, and is ignored", *node.Skin)
			node.Skin = nil
		}
		if node.Mesh != nil && inRange(*node.Mesh, r.Meshes) {
			node.Weights = r.trimWeights("node", i, node.Weights, targetCounts[*node.Mesh])
		}
		if e := node.Extensions.Instancing; e != nil && len(e.Attributes) == 0 {
			node.Extensions.Instancing = nil
		}
	}
}

// trimWeights drops spare morph weights. Missing ones are zero, and take no memory.
func (r *reader) trimWeights(kind string, index int, weights []float32, targets int) []float32 {
	if len(weights) > 0 && len(weights) != targets {
		r.warn("%s %d has %d morph weights for %d targets", kind, index, len(weights), targets)
	}
	if len(weights) == 0 || targets == 0 {
		return nil
	}
	return weights[:min(len(weights), targets)]
}

func (r *reader) mendScenes() error {
	if refer("scene", r.Scene, r.Scenes) != nil && (len(r.Scenes) == 0 || *r.Scene == len(r.Scenes)) {
		r.warn("the default scene, %d, does not exist", *r.Scene)
		r.Scene = nil
	}
	roots, _, err := r.roots()
	if err != nil {
		return err
	}
	listed, kept := make([]int, len(r.Nodes)), make([]int, len(r.Nodes)) // the last scene, plus one
	for i := range r.Scenes {
		scene := &r.Scenes[i]
		if referAll("node", scene.Nodes, r.Nodes) != nil {
			continue
		}
		for _, node := range scene.Nodes {
			listed[node] = i + 1
		}
		scene.Nodes = slices.DeleteFunc(scene.Nodes, func(node int) bool {
			repeated := kept[node] == i+1 || roots[node] != node && listed[roots[node]] == i+1
			kept[node] = i + 1
			if repeated {
				r.warn("scene %d holds node %d twice, and it is shown once", i, node)
			}
			return repeated
		})
	}
	return nil
}

func (r *reader) mendCameras() {
	for i := range r.Cameras {
		camera := &r.Cameras[i]
		if camera.Orthographic != nil && (camera.Perspective == nil || camera.Type == "orthographic") {
			camera.Type, camera.Perspective = "orthographic", nil
			continue
		}
		if camera.Perspective == nil {
			r.warn("camera %d has no projection, so it gets an ordinary one", i)
			camera.Perspective = &Perspective{YFov: 0.8, ZNear: 0.1}
		}
		camera.Type, camera.Orthographic = "perspective", nil
	}
}

func (r *reader) mendAnimation(index int, targetCounts []int) {
	clip := &r.Animations[index]
	for i := range clip.Samplers {
		clip.Samplers[i].Interpolation = strings.ToUpper(clip.Samplers[i].Interpolation)
	}
	kept := clip.Channels[:0]
	for i, channel := range clip.Channels {
		target := &channel.Target
		if e := target.Extensions.Pointer; e != nil && target.Path == "pointer" {
			target.Node = nil
			// A pointer to a node's transform says no more than a plain channel does.
			if list, node, path := splitPointer(e.Pointer); list == "nodes" && inRange(node, r.Nodes) && isNodePath(path) {
				*target = ChannelTarget{Node: &node, Path: path}
			}
		} else if target.Node == nil || *target.Node == -1 {
			continue // as the specification says
		}
		if cmp.Or(refer("sampler", &channel.Sampler, clip.Samplers), refer("node", target.Node, r.Nodes)) == nil {
			if reason := r.mendChannel(clip, &channel, targetCounts); reason != "" {
				r.warn("animation %d channel %d is ignored: it %s", index, i, reason)
				continue
			}
		}
		kept = append(kept, channel)
	}
	clip.Channels = kept
}

// mendChannel returns a reason to ignore the channel, or "" to keep it.
func (r *reader) mendChannel(clip *Animation, channel *Channel, targetCounts []int) string {
	sampler := clip.Samplers[channel.Sampler]
	if !inRange(sampler.Input, r.Accessors) || !inRange(sampler.Output, r.Accessors) {
		return ""
	}
	shape, err := r.keyShape(&channel.Target, targetCounts)
	if err != nil {
		return err.Error()
	}
	keys, output := r.Accessors[sampler.Input].Count, r.Accessors[sampler.Output]
	want := sampler.outputCount(keys, shape)
	_, typeErr := r.typed("output", sampler.Output, shape.types...)
	switch {
	case want == 0:
		return "has no keys"
	case channel.Target.Path == "pointer" && (typeErr != nil || output.Count != want):
		return "has values that do not fit its pointer"
	case output.Count > want && output.Count%want != 0 && output.Sparse == nil && !shape.weights:
		// A whole multiple would be another interpolation's keys, which cannot be guessed at.
		r.warn("accessor %d has %d values for %d keys, and the rest are ignored", sampler.Output, output.Count, keys)
		output.Count = want
		sampler.Output = r.addAccessor(output)
		channel.Sampler, clip.Samplers = len(clip.Samplers), append(clip.Samplers, sampler)
	}
	return ""
}

// addAccessor adds a variation of an accessor, whose other users must not see it change.
func (d *Document) addAccessor(a Accessor) int {
	a.Min, a.Max = nil, nil
	d.Accessors = append(d.Accessors, a)
	return len(d.Accessors) - 1
}

// addView adds data as a buffer of its own, and returns the index of a view of it all.
func (d *Document) addView(data []byte) *int {
	d.Buffers = append(d.Buffers, Buffer{ByteLength: len(data), Data: data})
	d.BufferViews = append(d.BufferViews, BufferView{Buffer: len(d.Buffers) - 1, ByteLength: len(data)})
	return new(len(d.BufferViews) - 1)
}

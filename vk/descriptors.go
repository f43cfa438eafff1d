package vk

import (
	"slices"

	"vkview/scene"
	"vkview/vk/internal/api"
)

// The descriptor sets. Pipelines differ only in the layout of the last, which has room
// for just its material's textures. So changing pipelines disturbs none of the others.
const (
	viewSet     = iota // view.glsl
	jointSet           // deform.glsl
	prepassSet         // store.glsl and skin.comp
	materialSet        // material.glsl
)

const (
	viewTextures   = 4
	mostMaps       = scene.SlotCount + 1 // and the backdrop
	deformingStage = api.VertexShader | api.ComputeShader
	// A kind of set is its number or, for a material with more than one texture, a greater one.
	setKinds = materialSet + mostMaps
)

// materialKind is the kind of set for a number of textures. An array cannot be empty, so there is at least one.
func materialKind(textures int) int { return materialSet + max(textures, 1) - 1 }

var fragmentTexture = api.Binding{Type: api.ImageSampler, Stages: api.FragmentShader}

// bindingsOf lists what a kind of set holds.
func bindingsOf(kind int) []api.Binding {
	if kind < materialSet {
		return setBindings[kind]
	}
	maps := fragmentTexture
	maps.Count = kind - materialSet + 1
	return []api.Binding{{Type: api.UniformBuffer, Stages: api.FragmentShader}, maps}
}

// setBindings stays within what every device has: 4 sets, and for each stage 4 storage buffers.
var setBindings = [materialSet][]api.Binding{
	viewSet: append([]api.Binding{{Type: api.UniformBuffer, Stages: api.VertexShader | api.FragmentShader}}, slices.Repeat([]api.Binding{fragmentTexture}, viewTextures)...),
	jointSet: {
		{Type: api.StorageBuffer, Stages: deformingStage}, {Type: api.TexelBuffer, Stages: deformingStage}, {Type: api.ImageSampler, Stages: deformingStage},
		{Type: api.StorageBuffer, Stages: deformingStage}, {Type: api.TexelBuffer, Stages: deformingStage},
	},
	prepassSet: {
		{Type: api.StorageBuffer, Stages: deformingStage}, {Type: api.StorageBuffer, Stages: api.ComputeShader},
	},
}

// setLayout describes one kind of set to Vulkan.
type setLayout struct {
	bindings []api.Binding
	handle   api.DescriptorSetLayout
	pipeline api.PipelineLayout // for pipelines that use this kind
}

// setPool hands out descriptor sets of one kind, adding Vulkan pools as it needs them.
type setPool struct {
	owner  *owner
	layout *setLayout
	pools  []api.DescriptorPool
	taken  int
}

const setsInPool = 64

// take returns a set that points at the given resources, in binding order. Only the last binding can be an array.
func (p *setPool) take(descriptors ...api.Descriptor) (api.DescriptorSet, error) {
	gpu, bindings := p.owner.gpu, p.layout.bindings
	if p.taken == len(p.pools)*setsInPool {
		pool, err := gpu.CreateDescriptorPool(setsInPool, bindings)
		if p.owner.keep(pool, err) != nil {
			return 0, err
		}
		p.pools = append(p.pools, pool)
	}
	set, err := gpu.AllocateDescriptorSet(p.pools[p.taken/setsInPool], p.layout.handle)
	if err != nil {
		return 0, err
	}
	p.taken++
	for i, descriptor := range descriptors {
		binding := min(i, len(bindings)-1)
		if err := checkRange(gpu.limits, bindings[binding].Type, descriptor); err != nil {
			return 0, err
		}
		gpu.WriteDescriptor(set, binding, i-binding, bindings[binding].Type, descriptor)
	}
	return set, nil
}

// checkRange refuses a buffer range that the device cannot bind. Drivers do not check, and some crash.
func checkRange(limits *api.Limits, kind api.DescriptorType, d api.Descriptor) error {
	const uniformRange = 16 << 10
	if kind == api.StorageBuffer && (d.Offset%limits.StorageAlignment != 0 || d.Size > limits.StorageRange) ||
		kind == api.UniformBuffer && (d.Offset%limits.UniformAlignment != 0 || d.Size > uniformRange) {
		return unsupported("the device cannot bind %d bytes at offset %d", d.Size, d.Offset)
	}
	return nil
}

// setPools holds a pool for each kind of set.
type setPools [setKinds]setPool

// takeSet returns a set of some kind, from pools that an owner keeps.
func (p *pipelines) takeSet(pools *setPools, o *owner, kind int, descriptors ...api.Descriptor) (api.DescriptorSet, error) {
	layout, err := p.layoutOf(kind)
	if err != nil {
		return 0, err
	}
	pools[kind].owner, pools[kind].layout = o, layout
	return pools[kind].take(descriptors...)
}

// useSet binds a descriptor set that lasts for this frame only.
func (r *Renderer) useSet(point api.BindPoint, kind int, descriptors ...api.Descriptor) error {
	set, err := r.pipelines.takeSet(&r.slot.sets, &r.own, kind, descriptors...)
	if err == nil {
		r.bindSet(point, kind, set)
	}
	return err
}

func (r *Renderer) bindSet(point api.BindPoint, kind int, set api.DescriptorSet) {
	r.slot.BindDescriptorSet(point, r.pipelines.sets[kind].pipeline, min(kind, materialSet), set)
}

func (p *setPool) reset() {
	for _, pool := range p.pools[:ceilDiv(p.taken, setsInPool)] {
		p.owner.gpu.ResetDescriptorPool(pool)
	}
	p.taken = 0
}

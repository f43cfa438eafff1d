package vk

import (
	"slices"

	"vkview/vk/internal/api"
)

// The descriptor sets, from the one that changes least often to the one that
// changes most. Every pipeline shares one layout of all four, so changing
// pipelines disturbs none of them.
const (
	viewSet     = iota // view.glsl
	jointSet           // deform.glsl
	materialSet        // material.glsl
	prepassSet         // store.glsl and skin.comp
	setCount
)

const (
	textureSlots   = 12
	deformingStage = api.VertexShader | api.ComputeShader
)

var fragmentTexture = api.Binding{Type: api.ImageSampler, Stages: api.FragmentShader}

// setBindings stays within what every device has: 4 sets, and for each stage 16 textures and 4 storage buffers.
var setBindings = [setCount][]api.Binding{
	viewSet: {{Type: api.UniformBuffer, Stages: api.VertexShader | api.FragmentShader}, fragmentTexture, fragmentTexture, fragmentTexture},
	jointSet: {
		{Type: api.StorageBuffer, Stages: deformingStage}, {Type: api.TexelBuffer, Stages: deformingStage}, {Type: api.ImageSampler, Stages: deformingStage},
		{Type: api.StorageBuffer, Stages: deformingStage}, {Type: api.TexelBuffer, Stages: deformingStage},
	},
	materialSet: append([]api.Binding{{Type: api.UniformBuffer, Stages: api.FragmentShader}}, slices.Repeat([]api.Binding{fragmentTexture}, textureSlots)...),
	prepassSet: {
		{Type: api.StorageBuffer, Stages: deformingStage}, {Type: api.StorageBuffer, Stages: api.ComputeShader},
	},
}

// setPool hands out descriptor sets of one kind, adding Vulkan pools as it needs them.
type setPool struct {
	owner  *owner
	kind   int
	layout api.DescriptorSetLayout
	pools  []api.DescriptorPool
	taken  int
}

const setsInPool = 64

// take returns a set that points at the given resources, in binding order.
func (p *setPool) take(descriptors ...api.Descriptor) (api.DescriptorSet, error) {
	gpu, bindings := p.owner.gpu, setBindings[p.kind]
	if p.taken == len(p.pools)*setsInPool {
		pool, err := gpu.CreateDescriptorPool(setsInPool, bindings)
		if p.owner.keep(pool, err) != nil {
			return 0, err
		}
		p.pools = append(p.pools, pool)
	}
	set, err := gpu.AllocateDescriptorSet(p.pools[p.taken/setsInPool], p.layout)
	if err != nil {
		return 0, err
	}
	p.taken++
	for i, descriptor := range descriptors {
		if err := checkRange(gpu.limits, bindings[i].Type, descriptor); err != nil {
			return 0, err
		}
		gpu.WriteDescriptor(set, i, bindings[i].Type, descriptor)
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

func (p *setPool) reset() {
	for _, pool := range p.pools[:ceilDiv(p.taken, setsInPool)] {
		p.owner.gpu.ResetDescriptorPool(pool)
	}
	p.taken = 0
}

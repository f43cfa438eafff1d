package api

/*
#include "calls.h"

typedef struct { VkResult result; u64 set; } Allocated;

static Allocated allocateSet(VkDevice device, u64 pool, u64 layout) {
	VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorPool = pool, .descriptorSetCount = 1, .pSetLayouts = &layout};
	Allocated allocated = {0};
	allocated.result = vkAllocateDescriptorSets(device, &info, &allocated.set);
	return allocated;
}

static void writeDescriptor(VkDevice device, u64 set, u32 binding, u32 element, VkDescriptorType type, VkDescriptorBufferInfo buffer, VkDescriptorImageInfo image, u64 texels) {
	VkWriteDescriptorSet write = {
		.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, .dstSet = set, .dstBinding = binding, .dstArrayElement = element, .descriptorCount = 1,
		.descriptorType = type, .pBufferInfo = &buffer, .pImageInfo = &image, .pTexelBufferView = &texels,
	};
	vkUpdateDescriptorSets(device, 1, &write, 0, NULL);
}
*/
import "C"

import "runtime"

// Binding is one descriptor in a set, or an array of them. Its number is its place in the list.
type Binding struct {
	Type   DescriptorType
	Stages ShaderStage
	Count  int // 0 means 1
}

// CreateDescriptorSetLayout describes the resources in one kind of set.
func (d *Device) CreateDescriptorSetLayout(bindings []Binding) (DescriptorSetLayout, error) {
	var p runtime.Pinner
	defer p.Unpin()
	list := make([]C.VkDescriptorSetLayoutBinding, len(bindings))
	for i, b := range bindings {
		list[i] = C.VkDescriptorSetLayoutBinding{binding: C.u32(i), descriptorType: C.VkDescriptorType(b.Type), descriptorCount: C.u32(max(b.Count, 1)), stageFlags: C.VkShaderStageFlags(b.Stages)}
	}
	c := C.VkDescriptorSetLayoutCreateInfo{sType: C.VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, bindingCount: length(list), pBindings: array(&p, list)}
	return create[DescriptorSetLayout]("vkCreateDescriptorSetLayout", func(h *C.u64) C.VkResult { return C.vkCreateDescriptorSetLayout(d.handle, &c, nil, h) })
}

// CreateDescriptorPool creates room for a number of sets that have the given bindings.
func (d *Device) CreateDescriptorPool(sets int, bindings []Binding) (DescriptorPool, error) {
	var p runtime.Pinner
	defer p.Unpin()
	sizes := convert(bindings, func(b Binding) C.VkDescriptorPoolSize {
		return C.VkDescriptorPoolSize{C.VkDescriptorType(b.Type), C.u32(sets * max(b.Count, 1))}
	})
	c := C.VkDescriptorPoolCreateInfo{sType: C.VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, maxSets: C.u32(sets), poolSizeCount: length(sizes), pPoolSizes: array(&p, sizes)}
	return create[DescriptorPool]("vkCreateDescriptorPool", func(h *C.u64) C.VkResult { return C.vkCreateDescriptorPool(d.handle, &c, nil, h) })
}

// AllocateDescriptorSet takes a set from a pool.
func (d *Device) AllocateDescriptorSet(pool DescriptorPool, layout DescriptorSetLayout) (DescriptorSet, error) {
	var allocated C.Allocated
	err := check("vkAllocateDescriptorSets", func() C.VkResult {
		allocated = C.allocateSet(d.handle, C.u64(pool), C.u64(layout))
		return allocated.result
	})
	return DescriptorSet(allocated.set), err
}

// ResetDescriptorPool takes back all of a pool's sets.
func (d *Device) ResetDescriptorPool(pool DescriptorPool) {
	C.vkResetDescriptorPool(d.handle, C.u64(pool), 0)
}

// Descriptor is the resource for one binding. Its type says which fields count.
type Descriptor struct {
	Buffer       Buffer
	Offset, Size int
	Texels       BufferView
	Image        ImageView
	Sampler      Sampler
}

// WriteDescriptor points one element of a binding at a resource.
func (d *Device) WriteDescriptor(set DescriptorSet, binding, element int, kind DescriptorType, to Descriptor) {
	C.writeDescriptor(d.handle, C.u64(set), C.u32(binding), C.u32(element), C.VkDescriptorType(kind),
		C.VkDescriptorBufferInfo{C.VkBuffer(to.Buffer), C.VkDeviceSize(to.Offset), C.VkDeviceSize(to.Size)},
		C.VkDescriptorImageInfo{sampler: C.VkSampler(to.Sampler), imageView: C.VkImageView(to.Image), imageLayout: C.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL},
		C.u64(to.Texels))
}

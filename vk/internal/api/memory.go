package api

/*
#include "calls.h"

static VkResult syncMemory(VkDevice device, u64 memory, u64 size, VkBool32 flush) {
	VkMappedMemoryRange range = {.sType = VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, .memory = memory, .size = size};
	return flush ? vkFlushMappedMemoryRanges(device, 1, &range) : vkInvalidateMappedMemoryRanges(device, 1, &range);
}
*/
import "C"

import "unsafe"

// Requirements says what memory a buffer or an image needs.
type Requirements struct {
	Size, Alignment int
	Types           uint32 // a bit for each memory type that will do
}

func requirements(c C.VkMemoryRequirements) Requirements {
	return Requirements{int(c.size), int(c.alignment), uint32(c.memoryTypeBits)}
}

// AllocateMemory allocates size bytes of one of the device's memory types.
func (d *Device) AllocateMemory(size, memoryType int) (Memory, error) {
	c := C.VkMemoryAllocateInfo{sType: C.VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, allocationSize: C.VkDeviceSize(size), memoryTypeIndex: C.u32(memoryType)}
	return create[Memory]("vkAllocateMemory", func(h *C.u64) C.VkResult { return C.vkAllocateMemory(d.handle, &c, nil, h) })
}

// MapMemory makes host-visible memory addressable, until it is freed.
func (d *Device) MapMemory(memory Memory, size int) ([]byte, error) {
	var address unsafe.Pointer
	if err := check("vkMapMemory", func() C.VkResult { return C.vkMapMemory(d.handle, C.u64(memory), 0, C.VK_WHOLE_SIZE, 0, &address) }); err != nil {
		return nil, err
	}
	return unsafe.Slice((*byte)(address), size), nil
}

// FlushMemory passes the host's writes to the first size bytes on to the device.
func (d *Device) FlushMemory(memory Memory, size int) error {
	return check("vkFlushMappedMemoryRanges", func() C.VkResult { return C.syncMemory(d.handle, C.u64(memory), C.u64(size), C.VK_TRUE) })
}

// InvalidateMemory passes the device's writes to the first size bytes on to the host.
func (d *Device) InvalidateMemory(memory Memory, size int) error {
	return check("vkInvalidateMappedMemoryRanges", func() C.VkResult { return C.syncMemory(d.handle, C.u64(memory), C.u64(size), C.VK_FALSE) })
}

// CreateBuffer creates a buffer, which has no memory yet.
func (d *Device) CreateBuffer(size int, usage BufferUsage) (Buffer, error) {
	c := C.VkBufferCreateInfo{sType: C.VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, size: C.VkDeviceSize(size), usage: C.VkBufferUsageFlags(usage)}
	return create[Buffer]("vkCreateBuffer", func(h *C.u64) C.VkResult { return C.vkCreateBuffer(d.handle, &c, nil, h) })
}

// BufferRequirements says what memory a buffer needs.
func (d *Device) BufferRequirements(buffer Buffer) Requirements {
	var c C.VkMemoryRequirements
	C.vkGetBufferMemoryRequirements(d.handle, C.u64(buffer), &c)
	return requirements(c)
}

// BindBufferMemory gives a buffer its memory.
func (d *Device) BindBufferMemory(buffer Buffer, memory Memory) error {
	return check("vkBindBufferMemory", func() C.VkResult { return C.vkBindBufferMemory(d.handle, C.u64(buffer), C.u64(memory), 0) })
}

// CreateBufferView lets shaders read the first size bytes of a buffer as texels.
func (d *Device) CreateBufferView(buffer Buffer, format Format, size int) (BufferView, error) {
	c := C.VkBufferViewCreateInfo{sType: C.VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, buffer: C.VkBuffer(buffer), format: C.VkFormat(format), _range: C.VkDeviceSize(size)}
	return create[BufferView]("vkCreateBufferView", func(h *C.u64) C.VkResult { return C.vkCreateBufferView(d.handle, &c, nil, h) })
}

// ImageInfo describes a two-dimensional image. Zero levels, layers or samples mean one.
type ImageInfo struct {
	Format                  Format
	Width, Height           int
	Levels, Layers, Samples int
	Usage                   ImageUsage
}

// CreateImage creates an image, which has no memory yet.
func (d *Device) CreateImage(info ImageInfo) (Image, error) {
	c := C.VkImageCreateInfo{
		sType: C.VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, imageType: C.VK_IMAGE_TYPE_2D, format: C.VkFormat(info.Format),
		extent:    C.VkExtent3D{C.u32(info.Width), C.u32(info.Height), 1},
		mipLevels: C.u32(max(info.Levels, 1)), arrayLayers: C.u32(max(info.Layers, 1)), samples: C.VkSampleCountFlagBits(max(info.Samples, 1)),
		tiling: C.VK_IMAGE_TILING_OPTIMAL, usage: C.VkImageUsageFlags(info.Usage),
	}
	return create[Image]("vkCreateImage", func(h *C.u64) C.VkResult { return C.vkCreateImage(d.handle, &c, nil, h) })
}

// ImageRequirements says what memory an image needs.
func (d *Device) ImageRequirements(image Image) Requirements {
	var c C.VkMemoryRequirements
	C.vkGetImageMemoryRequirements(d.handle, C.u64(image), &c)
	return requirements(c)
}

// BindImageMemory gives an image its memory.
func (d *Device) BindImageMemory(image Image, memory Memory, offset int) error {
	return check("vkBindImageMemory", func() C.VkResult { return C.vkBindImageMemory(d.handle, C.u64(image), C.u64(memory), C.u64(offset)) })
}

// CreateImageView creates a view of a whole image: an array, if info gives a number of layers.
func (d *Device) CreateImageView(image Image, info ImageInfo) (ImageView, error) {
	c := C.VkImageViewCreateInfo{
		sType: C.VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, image: C.VkImage(image), viewType: C.VK_IMAGE_VIEW_TYPE_2D, format: C.VkFormat(info.Format),
		subresourceRange: C.VkImageSubresourceRange{aspectMask: C.VK_IMAGE_ASPECT_COLOR_BIT, levelCount: C.u32(max(info.Levels, 1)), layerCount: C.u32(max(info.Layers, 1))},
	}
	if info.Layers > 0 {
		c.viewType = C.VK_IMAGE_VIEW_TYPE_2D_ARRAY
	}
	if info.Format.IsDepth() {
		c.subresourceRange.aspectMask = C.VK_IMAGE_ASPECT_DEPTH_BIT
	}
	return create[ImageView]("vkCreateImageView", func(h *C.u64) C.VkResult { return C.vkCreateImageView(d.handle, &c, nil, h) })
}

// SamplerInfo describes a sampler. The zero value is trilinear and repeats.
type SamplerInfo struct {
	NearestMag, NearestMin, NearestMip, NoMipmaps bool
	WrapU, WrapV                                  Wrap
	Anisotropy                                    float32 // 0 is off
}

// CreateSampler creates a sampler.
func (d *Device) CreateSampler(info SamplerInfo) (Sampler, error) {
	// In both enums, nearest is 0 and linear is 1.
	c := C.VkSamplerCreateInfo{
		sType:     C.VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
		magFilter: C.VkFilter(boolean(!info.NearestMag)), minFilter: C.VkFilter(boolean(!info.NearestMin)),
		mipmapMode:   C.VkSamplerMipmapMode(boolean(!info.NearestMip && !info.NoMipmaps)),
		addressModeU: C.VkSamplerAddressMode(info.WrapU), addressModeV: C.VkSamplerAddressMode(info.WrapV),
		anisotropyEnable: boolean(info.Anisotropy > 0), maxAnisotropy: C.float(info.Anisotropy), maxLod: C.VK_LOD_CLAMP_NONE,
	}
	if info.NoMipmaps {
		c.maxLod = 0.25 // not 0, which would always choose the magnifying filter
	}
	return create[Sampler]("vkCreateSampler", func(h *C.u64) C.VkResult { return C.vkCreateSampler(d.handle, &c, nil, h) })
}

package api

// #include "calls.h"
import "C"

import "runtime"

// Device is a logical device with one queue.
type Device struct {
	handle C.VkDevice
	queue  C.VkQueue
}

// CreateDevice opens the device, with all of d.Features turned on.
func (d *PhysicalDevice) CreateDevice(queueFamily int, extensions []string) (*Device, error) {
	var p runtime.Pinner
	defer p.Unpin()
	c := C.VkDeviceCreateInfo{
		sType:                C.VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
		queueCreateInfoCount: 1,
		pQueueCreateInfos: ref(&p, C.VkDeviceQueueCreateInfo{
			sType: C.VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, queueFamilyIndex: C.u32(queueFamily), queueCount: 1, pQueuePriorities: ref(&p, C.float(1)),
		}),
		enabledExtensionCount: length(extensions), ppEnabledExtensionNames: cStrings(&p, extensions),
		pEnabledFeatures: ref(&p, C.VkPhysicalDeviceFeatures{
			fillModeNonSolid: boolean(d.Features.Wireframe), largePoints: boolean(d.Features.LargePoints),
			samplerAnisotropy: boolean(d.Features.Anisotropy), vertexPipelineStoresAndAtomics: boolean(d.Features.VertexStores),
			fullDrawIndexUint32: boolean(d.Features.FullIndexRange),
		}),
	}
	device := &Device{}
	if err := check("vkCreateDevice", func() C.VkResult { return C.vkCreateDevice(d.handle, &c, nil, &device.handle) }); err != nil {
		return nil, err
	}
	live.Add(1)
	C.vkGetDeviceQueue(device.handle, C.u32(queueFamily), 0, &device.queue)
	return device, nil
}

// WaitIdle waits for all submitted work. It is the step before destroying things,
// so it has no error: a lost device is as idle as it will ever be.
func (d *Device) WaitIdle() { C.vkDeviceWaitIdle(d.handle) }

// Close destroys the device.
func (d *Device) Close() {
	C.vkDestroyDevice(d.handle, nil)
	live.Add(-1)
}

// The handles of the objects that belong to a device follow. Zero is none.

// Memory is a VkDeviceMemory.
type Memory uint64

// Buffer is a VkBuffer.
type Buffer uint64

// BufferView is a VkBufferView.
type BufferView uint64

// Image is a VkImage.
type Image uint64

// ImageView is a VkImageView.
type ImageView uint64

// Sampler is a VkSampler.
type Sampler uint64

// ShaderModule is a VkShaderModule.
type ShaderModule uint64

// RenderPass is a VkRenderPass.
type RenderPass uint64

// Framebuffer is a VkFramebuffer.
type Framebuffer uint64

// DescriptorSetLayout is a VkDescriptorSetLayout.
type DescriptorSetLayout uint64

// DescriptorPool is a VkDescriptorPool.
type DescriptorPool uint64

// DescriptorSet is a VkDescriptorSet. It goes with its pool.
type DescriptorSet uint64

// PipelineLayout is a VkPipelineLayout.
type PipelineLayout uint64

// PipelineCache is a VkPipelineCache.
type PipelineCache uint64

// Pipeline is a VkPipeline.
type Pipeline uint64

// CommandPool is a VkCommandPool.
type CommandPool uint64

// Fence is a VkFence.
type Fence uint64

// Semaphore is a VkSemaphore.
type Semaphore uint64

// QueryPool is a VkQueryPool.
type QueryPool uint64

// Swapchain is a VkSwapchainKHR.
type Swapchain uint64

// Object is a handle that must be destroyed.
type Object interface{ destroy(C.VkDevice) }

// Destroy destroys an object that the GPU has finished with.
func (d *Device) Destroy(object Object) {
	object.destroy(d.handle)
	live.Add(-1)
}

func (h Memory) destroy(d C.VkDevice)       { C.vkFreeMemory(d, C.u64(h), nil) }
func (h Buffer) destroy(d C.VkDevice)       { C.vkDestroyBuffer(d, C.u64(h), nil) }
func (h BufferView) destroy(d C.VkDevice)   { C.vkDestroyBufferView(d, C.u64(h), nil) }
func (h Image) destroy(d C.VkDevice)        { C.vkDestroyImage(d, C.u64(h), nil) }
func (h ImageView) destroy(d C.VkDevice)    { C.vkDestroyImageView(d, C.u64(h), nil) }
func (h Sampler) destroy(d C.VkDevice)      { C.vkDestroySampler(d, C.u64(h), nil) }
func (h ShaderModule) destroy(d C.VkDevice) { C.vkDestroyShaderModule(d, C.u64(h), nil) }
func (h RenderPass) destroy(d C.VkDevice)   { C.vkDestroyRenderPass(d, C.u64(h), nil) }
func (h Framebuffer) destroy(d C.VkDevice)  { C.vkDestroyFramebuffer(d, C.u64(h), nil) }
func (h DescriptorSetLayout) destroy(d C.VkDevice) {
	C.vkDestroyDescriptorSetLayout(d, C.u64(h), nil)
}
func (h DescriptorPool) destroy(d C.VkDevice) { C.vkDestroyDescriptorPool(d, C.u64(h), nil) }
func (h PipelineLayout) destroy(d C.VkDevice) { C.vkDestroyPipelineLayout(d, C.u64(h), nil) }
func (h PipelineCache) destroy(d C.VkDevice)  { C.vkDestroyPipelineCache(d, C.u64(h), nil) }
func (h Pipeline) destroy(d C.VkDevice)       { C.vkDestroyPipeline(d, C.u64(h), nil) }
func (h CommandPool) destroy(d C.VkDevice)    { C.vkDestroyCommandPool(d, C.u64(h), nil) }
func (h Fence) destroy(d C.VkDevice)          { C.vkDestroyFence(d, C.u64(h), nil) }
func (h Semaphore) destroy(d C.VkDevice)      { C.vkDestroySemaphore(d, C.u64(h), nil) }
func (h QueryPool) destroy(d C.VkDevice)      { C.vkDestroyQueryPool(d, C.u64(h), nil) }
func (h Swapchain) destroy(d C.VkDevice)      { C.vkDestroySwapchainKHR(d, C.u64(h), nil) }

package api

// #include "calls.h"
import "C"

import (
	"fmt"
	"runtime"
	"slices"
	"unsafe"
)

// PhysicalDevice describes a GPU, or software that acts as one.
type PhysicalDevice struct {
	Name, Driver string
	Type         DeviceType
	Version      [3]int // of Vulkan
	CacheID      [16]byte
	Extensions   []string
	Limits       Limits
	Features     Features
	Queues       []QueueFamily
	MemoryTypes  []MemoryFlags
	LocalBytes   int64 // in the largest device-local heap

	handle C.VkPhysicalDevice
}

// Limits holds the limits that the renderer can run into.
type Limits struct {
	ImageSize, ImageLayers, FramebufferSize     int
	StorageRange, TexelElements, AllocationSize int
	UniformAlignment, StorageAlignment          int
	StageTextures                               int // that one shader can read
	NonCoherentAtom                             int
	GroupCount, IndexValue, SubpixelBits        int
	SampleCounts                                int // a bit for each power of two
	StandardSamples                             bool
	Anisotropy, PointSize, TimestampPeriod      float32
}

// Features holds the optional features that the renderer can use.
type Features struct {
	Wireframe, LargePoints, Anisotropy, VertexStores, FullIndexRange bool
}

// QueueFamily describes one kind of queue.
type QueueFamily struct {
	GraphicsAndCompute bool
	TimestampBits      int
}

// PhysicalDevices lists the devices.
func (i *Instance) PhysicalDevices() ([]PhysicalDevice, error) {
	handles, err := enumerate("vkEnumeratePhysicalDevices", func(count *C.u32, items *C.VkPhysicalDevice) C.VkResult {
		return C.vkEnumeratePhysicalDevices(i.handle, count, items)
	})
	if err != nil {
		return nil, err
	}
	devices := make([]PhysicalDevice, len(handles))
	for index, handle := range handles {
		extensions, err := enumerate("vkEnumerateDeviceExtensionProperties", func(count *C.u32, items *C.VkExtensionProperties) C.VkResult {
			return C.vkEnumerateDeviceExtensionProperties(handle, nil, count, items)
		})
		if err != nil {
			return nil, err
		}
		device := &devices[index]
		device.handle, device.Extensions = handle, convert(extensions, extensionName)
		device.readProperties()
		device.readFeatures()
		device.readQueuesAndMemory()
	}
	return devices, nil
}

func (d *PhysicalDevice) readProperties() {
	var p runtime.Pinner
	defer p.Unpin()
	driver := ref(&p, C.VkPhysicalDeviceDriverProperties{sType: C.VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES})
	more := ref(&p, C.VkPhysicalDeviceMaintenance3Properties{sType: C.VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_3_PROPERTIES})
	if slices.Contains(d.Extensions, "VK_KHR_driver_properties") {
		more.pNext = unsafe.Pointer(driver)
	}
	all := C.VkPhysicalDeviceProperties2{sType: C.VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, pNext: unsafe.Pointer(more)}
	C.vkGetPhysicalDeviceProperties2(d.handle, &all)
	c, limits := all.properties, all.properties.limits
	d.Name, d.Type = C.GoString(&c.deviceName[0]), DeviceType(c.deviceType)
	d.Version = [3]int{int(c.apiVersion >> 22 & 0x7f), int(c.apiVersion >> 12 & 0x3ff), int(c.apiVersion & 0xfff)}
	d.Driver = fmt.Sprint(C.GoString(&driver.driverName[0]), " ", C.GoString(&driver.driverInfo[0]))
	for i, b := range c.pipelineCacheUUID {
		d.CacheID[i] = byte(b)
	}
	d.Limits = Limits{
		ImageSize: int(limits.maxImageDimension2D), ImageLayers: int(limits.maxImageArrayLayers),
		FramebufferSize: int(min(limits.maxFramebufferWidth, limits.maxFramebufferHeight, limits.maxImageDimension2D)),
		StorageRange:    int(limits.maxStorageBufferRange), TexelElements: int(limits.maxTexelBufferElements),
		AllocationSize:   int(min(more.maxMemoryAllocationSize, 1<<40)),
		UniformAlignment: int(limits.minUniformBufferOffsetAlignment), StorageAlignment: int(limits.minStorageBufferOffsetAlignment),
		StageTextures:   int(min(limits.maxPerStageDescriptorSamplers, limits.maxPerStageDescriptorSampledImages)),
		NonCoherentAtom: int(limits.nonCoherentAtomSize),
		GroupCount:      int(min(limits.maxComputeWorkGroupCount[0], limits.maxComputeWorkGroupCount[1])),
		IndexValue:      int(limits.maxDrawIndexedIndexValue), SubpixelBits: int(limits.subPixelPrecisionBits),
		SampleCounts:    int(limits.framebufferColorSampleCounts & limits.framebufferDepthSampleCounts),
		StandardSamples: limits.standardSampleLocations != 0,
		Anisotropy:      float32(limits.maxSamplerAnisotropy), PointSize: float32(limits.pointSizeRange[1]),
		TimestampPeriod: float32(limits.timestampPeriod),
	}
}

func (d *PhysicalDevice) readFeatures() {
	var c C.VkPhysicalDeviceFeatures
	C.vkGetPhysicalDeviceFeatures(d.handle, &c)
	d.Features = Features{
		Wireframe: c.fillModeNonSolid != 0, LargePoints: c.largePoints != 0, Anisotropy: c.samplerAnisotropy != 0,
		VertexStores: c.vertexPipelineStoresAndAtomics != 0, FullIndexRange: c.fullDrawIndexUint32 != 0,
	}
}

func (d *PhysicalDevice) readQueuesAndMemory() {
	var count C.u32
	C.vkGetPhysicalDeviceQueueFamilyProperties(d.handle, &count, nil)
	families := make([]C.VkQueueFamilyProperties, count)
	C.vkGetPhysicalDeviceQueueFamilyProperties(d.handle, &count, unsafe.SliceData(families))
	d.Queues = convert(families, func(family C.VkQueueFamilyProperties) QueueFamily {
		const both = C.VK_QUEUE_GRAPHICS_BIT | C.VK_QUEUE_COMPUTE_BIT
		return QueueFamily{family.queueFlags&both == both, int(family.timestampValidBits)}
	})
	var memory C.VkPhysicalDeviceMemoryProperties
	C.vkGetPhysicalDeviceMemoryProperties(d.handle, &memory)
	d.MemoryTypes = convert(memory.memoryTypes[:memory.memoryTypeCount], func(t C.VkMemoryType) MemoryFlags { return MemoryFlags(t.propertyFlags) })
	for _, heap := range memory.memoryHeaps[:memory.memoryHeapCount] {
		if heap.flags&C.VK_MEMORY_HEAP_DEVICE_LOCAL_BIT != 0 {
			d.LocalBytes = max(d.LocalBytes, int64(heap.size))
		}
	}
}

// SupportsDepth reports whether a format can be a depth buffer.
func (d *PhysicalDevice) SupportsDepth(format Format) bool {
	var c C.VkFormatProperties
	C.vkGetPhysicalDeviceFormatProperties(d.handle, C.VkFormat(format), &c)
	return c.optimalTilingFeatures&C.VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT != 0
}

package api

/*
#include "calls.h"

typedef struct { VkResult result; u32 index; } Acquired;

static Acquired acquire(VkDevice device, u64 swapchain, u64 signal) {
	Acquired acquired = {0};
	acquired.result = vkAcquireNextImageKHR(device, swapchain, UINT64_MAX, signal, 0, &acquired.index);
	return acquired;
}

static VkResult present(VkQueue queue, u64 swapchain, u32 index, u64 wait) {
	VkPresentInfoKHR info = {
		.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, .waitSemaphoreCount = 1, .pWaitSemaphores = &wait,
		.swapchainCount = 1, .pSwapchains = &swapchain, .pImageIndices = &index,
	};
	return vkQueuePresentKHR(queue, &info);
}
*/
import "C"

import "image"

// Surface is a VkSurfaceKHR: Vulkan's side of a window.
type Surface uint64

// DestroySurface destroys a surface that has no swapchain.
func (i *Instance) DestroySurface(surface Surface) {
	C.vkDestroySurfaceKHR(i.handle, C.u64(surface), nil)
}

// CanPresent reports whether a queue family can show images on a surface.
func (d *PhysicalDevice) CanPresent(queueFamily int, surface Surface) (bool, error) {
	var supported C.VkBool32
	err := check("vkGetPhysicalDeviceSurfaceSupportKHR", func() C.VkResult {
		return C.vkGetPhysicalDeviceSurfaceSupportKHR(d.handle, C.u32(queueFamily), C.u64(surface), &supported)
	})
	return supported != 0, err
}

// SurfaceSupport says what swapchains a surface can have at the moment.
type SurfaceSupport struct {
	MinImages, MaxImages int         // a MaxImages of 0 means no limit
	MinSize, MaxSize     image.Point // the same, if the window decides the size
	Usage                ImageUsage
	Formats              []Format // those in the sRGB colour space
	Modes                []PresentMode

	transform      C.VkSurfaceTransformFlagBitsKHR
	compositeAlpha C.VkCompositeAlphaFlagsKHR
}

// SurfaceSupport asks what a surface supports.
func (d *PhysicalDevice) SurfaceSupport(surface Surface) (SurfaceSupport, error) {
	var c C.VkSurfaceCapabilitiesKHR
	if err := check("vkGetPhysicalDeviceSurfaceCapabilitiesKHR", func() C.VkResult {
		return C.vkGetPhysicalDeviceSurfaceCapabilitiesKHR(d.handle, C.u64(surface), &c)
	}); err != nil {
		return SurfaceSupport{}, err
	}
	if c.currentExtent.width != ^C.u32(0) {
		c.minImageExtent, c.maxImageExtent = c.currentExtent, c.currentExtent
	}
	point := func(e C.VkExtent2D) image.Point { return image.Pt(int(e.width), int(e.height)) }
	support := SurfaceSupport{
		MinImages: int(c.minImageCount), MaxImages: int(c.maxImageCount), MinSize: point(c.minImageExtent), MaxSize: point(c.maxImageExtent),
		Usage: ImageUsage(c.supportedUsageFlags), transform: c.currentTransform, compositeAlpha: c.supportedCompositeAlpha,
	}
	formats, err := enumerate("vkGetPhysicalDeviceSurfaceFormatsKHR", func(count *C.u32, items *C.VkSurfaceFormatKHR) C.VkResult {
		return C.vkGetPhysicalDeviceSurfaceFormatsKHR(d.handle, C.u64(surface), count, items)
	})
	if err != nil {
		return support, err
	}
	for _, format := range formats {
		if format.colorSpace == C.VK_COLOR_SPACE_SRGB_NONLINEAR_KHR {
			support.Formats = append(support.Formats, Format(format.format))
		}
	}
	modes, err := enumerate("vkGetPhysicalDeviceSurfacePresentModesKHR", func(count *C.u32, items *C.VkPresentModeKHR) C.VkResult {
		return C.vkGetPhysicalDeviceSurfacePresentModesKHR(d.handle, C.u64(surface), count, items)
	})
	support.Modes = convert(modes, func(mode C.VkPresentModeKHR) PresentMode { return PresentMode(mode) })
	return support, err
}

// SwapchainInfo describes a swapchain.
type SwapchainInfo struct {
	Surface  Surface
	Support  SurfaceSupport
	Format   Format
	Usage    ImageUsage
	Size     image.Point
	Images   int
	Mode     PresentMode
	Replaces Swapchain
}

// CreateSwapchain creates the queue of images that a window shows.
func (d *Device) CreateSwapchain(info SwapchainInfo) (Swapchain, error) {
	alpha := info.Support.compositeAlpha
	c := C.VkSwapchainCreateInfoKHR{
		sType: C.VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR, surface: C.VkSurfaceKHR(info.Surface), minImageCount: C.u32(info.Images),
		imageFormat: C.VkFormat(info.Format), imageColorSpace: C.VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
		imageExtent: C.VkExtent2D{C.u32(info.Size.X), C.u32(info.Size.Y)}, imageArrayLayers: 1,
		imageUsage: C.VkImageUsageFlags(info.Usage), preTransform: info.Support.transform,
		compositeAlpha: C.VkCompositeAlphaFlagBitsKHR(alpha & -alpha), // the lowest bit is "opaque"
		presentMode:    C.VkPresentModeKHR(info.Mode), clipped: C.VK_TRUE, oldSwapchain: C.VkSwapchainKHR(info.Replaces),
	}
	return create[Swapchain]("vkCreateSwapchainKHR", func(h *C.u64) C.VkResult { return C.vkCreateSwapchainKHR(d.handle, &c, nil, h) })
}

// SwapchainImages lists a swapchain's images, which go with it.
func (d *Device) SwapchainImages(swapchain Swapchain) ([]Image, error) {
	images, err := enumerate("vkGetSwapchainImagesKHR", func(count *C.u32, items *C.u64) C.VkResult {
		return C.vkGetSwapchainImagesKHR(d.handle, C.u64(swapchain), count, items)
	})
	return convert(images, func(handle C.u64) Image { return Image(handle) }), err
}

// AcquireImage returns the index of the next image to draw to, and signals a semaphore
// when the window has let go of it. With the error [Suboptimal], both still happen.
func (d *Device) AcquireImage(swapchain Swapchain, signal Semaphore) (int, error) {
	var acquired C.Acquired
	err := check("vkAcquireNextImageKHR", func() C.VkResult {
		acquired = C.acquire(d.handle, C.u64(swapchain), C.u64(signal))
		return acquired.result
	})
	return int(acquired.index), err
}

// Present shows an image once a semaphore is signalled.
func (d *Device) Present(swapchain Swapchain, index int, wait Semaphore) error {
	return check("vkQueuePresentKHR", func() C.VkResult { return C.present(d.queue, C.u64(swapchain), C.u32(index), C.u64(wait)) })
}

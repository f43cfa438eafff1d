// The Vulkan calls that vkview makes. Go cannot call a C function pointer, so each
// gets a wrapper of the same name, which looks it up in the loader on first use.
#pragma once

#define VK_NO_PROTOTYPES
#define VK_USE_64_BIT_PTR_DEFINES 0 // handles are integers, which Go's collector ignores
#include <stdlib.h>
#include <vulkan/vulkan.h>

int openLoader(const char *name);
void *loaderSymbol(const char *name);

#define WRAP(R, name, params, args)                                            \
	static inline R name params {                                              \
		static _Atomic(PFN_##name) function;                                   \
		if (!function) function = (PFN_##name)loaderSymbol(#name);             \
		return function args;                                                  \
	}
#define CALL1(R, name, A) WRAP(R, name, (A a), (a))
#define CALL2(R, name, A, B) WRAP(R, name, (A a, B b), (a, b))
#define CALL3(R, name, A, B, C) WRAP(R, name, (A a, B b, C c), (a, b, c))
#define CALL4(R, name, A, B, C, D) WRAP(R, name, (A a, B b, C c, D d), (a, b, c, d))
#define CALL5(R, name, A, B, C, D, E) WRAP(R, name, (A a, B b, C c, D d, E e), (a, b, c, d, e))
#define CALL6(R, name, A, B, C, D, E, F) WRAP(R, name, (A a, B b, C c, D d, E e, F f), (a, b, c, d, e, f))
#define CALL7(R, name, A, B, C, D, E, F, G) WRAP(R, name, (A a, B b, C c, D d, E e, F f, G g), (a, b, c, d, e, f, g))
#define CALL8(R, name, A, B, C, D, E, F, G, H) WRAP(R, name, (A a, B b, C c, D d, E e, F f, G g, H h), (a, b, c, d, e, f, g, h))

typedef uint32_t u32;
typedef uint64_t u64;
typedef const VkAllocationCallbacks *Allocator;

#define CREATE(name, Info) CALL4(VkResult, name, VkDevice, const Info *, Allocator, u64 *)
#define DESTROY(name) CALL3(void, name, VkDevice, u64, Allocator)

CALL2(PFN_vkVoidFunction, vkGetInstanceProcAddr, VkInstance, const char *)
CALL2(VkResult, vkEnumerateInstanceLayerProperties, u32 *, VkLayerProperties *)
CALL3(VkResult, vkEnumerateInstanceExtensionProperties, const char *, u32 *, VkExtensionProperties *)
CALL3(VkResult, vkCreateInstance, const VkInstanceCreateInfo *, Allocator, VkInstance *)
CALL2(void, vkDestroyInstance, VkInstance, Allocator)
CALL3(VkResult, vkEnumeratePhysicalDevices, VkInstance, u32 *, VkPhysicalDevice *)
CALL4(VkResult, vkEnumerateDeviceExtensionProperties, VkPhysicalDevice, const char *, u32 *, VkExtensionProperties *)
CALL2(void, vkGetPhysicalDeviceProperties2, VkPhysicalDevice, VkPhysicalDeviceProperties2 *)
CALL2(void, vkGetPhysicalDeviceFeatures, VkPhysicalDevice, VkPhysicalDeviceFeatures *)
CALL2(void, vkGetPhysicalDeviceMemoryProperties, VkPhysicalDevice, VkPhysicalDeviceMemoryProperties *)
CALL3(void, vkGetPhysicalDeviceQueueFamilyProperties, VkPhysicalDevice, u32 *, VkQueueFamilyProperties *)
CALL3(void, vkGetPhysicalDeviceFormatProperties, VkPhysicalDevice, VkFormat, VkFormatProperties *)
CALL4(VkResult, vkCreateDevice, VkPhysicalDevice, const VkDeviceCreateInfo *, Allocator, VkDevice *)
CALL2(void, vkDestroyDevice, VkDevice, Allocator)
CALL4(void, vkGetDeviceQueue, VkDevice, u32, u32, VkQueue *)
CALL1(VkResult, vkDeviceWaitIdle, VkDevice)

CREATE(vkAllocateMemory, VkMemoryAllocateInfo) DESTROY(vkFreeMemory)
CREATE(vkCreateBuffer, VkBufferCreateInfo) DESTROY(vkDestroyBuffer)
CREATE(vkCreateBufferView, VkBufferViewCreateInfo) DESTROY(vkDestroyBufferView)
CREATE(vkCreateImage, VkImageCreateInfo) DESTROY(vkDestroyImage)
CREATE(vkCreateImageView, VkImageViewCreateInfo) DESTROY(vkDestroyImageView)
CREATE(vkCreateSampler, VkSamplerCreateInfo) DESTROY(vkDestroySampler)
CREATE(vkCreateShaderModule, VkShaderModuleCreateInfo) DESTROY(vkDestroyShaderModule)
CREATE(vkCreateRenderPass, VkRenderPassCreateInfo) DESTROY(vkDestroyRenderPass)
CREATE(vkCreateFramebuffer, VkFramebufferCreateInfo) DESTROY(vkDestroyFramebuffer)
CREATE(vkCreateDescriptorSetLayout, VkDescriptorSetLayoutCreateInfo) DESTROY(vkDestroyDescriptorSetLayout)
CREATE(vkCreateDescriptorPool, VkDescriptorPoolCreateInfo) DESTROY(vkDestroyDescriptorPool)
CREATE(vkCreatePipelineLayout, VkPipelineLayoutCreateInfo) DESTROY(vkDestroyPipelineLayout)
CREATE(vkCreatePipelineCache, VkPipelineCacheCreateInfo) DESTROY(vkDestroyPipelineCache)
CREATE(vkCreateCommandPool, VkCommandPoolCreateInfo) DESTROY(vkDestroyCommandPool)
CREATE(vkCreateFence, VkFenceCreateInfo) DESTROY(vkDestroyFence)
CREATE(vkCreateSemaphore, VkSemaphoreCreateInfo) DESTROY(vkDestroySemaphore)
CREATE(vkCreateQueryPool, VkQueryPoolCreateInfo) DESTROY(vkDestroyQueryPool)
CREATE(vkCreateSwapchainKHR, VkSwapchainCreateInfoKHR) DESTROY(vkDestroySwapchainKHR)
CALL6(VkResult, vkCreateGraphicsPipelines, VkDevice, u64, u32, const VkGraphicsPipelineCreateInfo *, Allocator, u64 *)
CALL6(VkResult, vkCreateComputePipelines, VkDevice, u64, u32, const VkComputePipelineCreateInfo *, Allocator, u64 *)
DESTROY(vkDestroyPipeline)
CALL4(VkResult, vkGetPipelineCacheData, VkDevice, u64, size_t *, void *)

CALL3(void, vkGetBufferMemoryRequirements, VkDevice, u64, VkMemoryRequirements *)
CALL3(void, vkGetImageMemoryRequirements, VkDevice, u64, VkMemoryRequirements *)
CALL4(VkResult, vkBindBufferMemory, VkDevice, u64, u64, u64)
CALL4(VkResult, vkBindImageMemory, VkDevice, u64, u64, u64)
CALL6(VkResult, vkMapMemory, VkDevice, u64, u64, u64, VkMemoryMapFlags, void **)
CALL3(VkResult, vkFlushMappedMemoryRanges, VkDevice, u32, const VkMappedMemoryRange *)
CALL3(VkResult, vkInvalidateMappedMemoryRanges, VkDevice, u32, const VkMappedMemoryRange *)

CALL3(VkResult, vkAllocateDescriptorSets, VkDevice, const VkDescriptorSetAllocateInfo *, u64 *)
CALL3(VkResult, vkResetDescriptorPool, VkDevice, u64, VkDescriptorPoolResetFlags)
CALL5(void, vkUpdateDescriptorSets, VkDevice, u32, const VkWriteDescriptorSet *, u32, const VkCopyDescriptorSet *)

CALL3(VkResult, vkAllocateCommandBuffers, VkDevice, const VkCommandBufferAllocateInfo *, VkCommandBuffer *)
CALL3(VkResult, vkResetCommandPool, VkDevice, u64, VkCommandPoolResetFlags)
CALL2(VkResult, vkBeginCommandBuffer, VkCommandBuffer, const VkCommandBufferBeginInfo *)
CALL1(VkResult, vkEndCommandBuffer, VkCommandBuffer)
CALL4(VkResult, vkQueueSubmit, VkQueue, u32, const VkSubmitInfo *, u64)
CALL5(VkResult, vkWaitForFences, VkDevice, u32, const u64 *, VkBool32, u64)
CALL3(VkResult, vkResetFences, VkDevice, u32, const u64 *)
CALL8(VkResult, vkGetQueryPoolResults, VkDevice, u64, u32, u32, size_t, void *, u64, VkQueryResultFlags)

CALL3(void, vkCmdBeginRenderPass, VkCommandBuffer, const VkRenderPassBeginInfo *, VkSubpassContents)
CALL1(void, vkCmdEndRenderPass, VkCommandBuffer)
CALL4(void, vkCmdSetViewport, VkCommandBuffer, u32, u32, const VkViewport *)
CALL4(void, vkCmdSetScissor, VkCommandBuffer, u32, u32, const VkRect2D *)
CALL3(void, vkCmdBindPipeline, VkCommandBuffer, VkPipelineBindPoint, u64)
CALL8(void, vkCmdBindDescriptorSets, VkCommandBuffer, VkPipelineBindPoint, u64, u32, u32, const u64 *, u32, const u32 *)
CALL5(void, vkCmdBindVertexBuffers, VkCommandBuffer, u32, u32, const u64 *, const u64 *)
CALL4(void, vkCmdBindIndexBuffer, VkCommandBuffer, u64, u64, VkIndexType)
CALL6(void, vkCmdPushConstants, VkCommandBuffer, u64, VkShaderStageFlags, u32, u32, const void *)
CALL5(void, vkCmdDraw, VkCommandBuffer, u32, u32, u32, u32)
CALL6(void, vkCmdDrawIndexed, VkCommandBuffer, u32, u32, u32, int32_t, u32)
CALL4(void, vkCmdDispatch, VkCommandBuffer, u32, u32, u32)
CALL5(void, vkCmdCopyBuffer, VkCommandBuffer, u64, u64, u32, const VkBufferCopy *)
CALL6(void, vkCmdCopyBufferToImage, VkCommandBuffer, u64, u64, VkImageLayout, u32, const VkBufferImageCopy *)
CALL6(void, vkCmdCopyImageToBuffer, VkCommandBuffer, u64, VkImageLayout, u64, u32, const VkBufferImageCopy *)
CALL7(void, vkCmdCopyImage, VkCommandBuffer, u64, VkImageLayout, u64, VkImageLayout, u32, const VkImageCopy *)
CALL8(void, vkCmdBlitImage, VkCommandBuffer, u64, VkImageLayout, u64, VkImageLayout, u32, const VkImageBlit *, VkFilter)
CALL4(void, vkCmdResetQueryPool, VkCommandBuffer, u64, u32, u32)
CALL4(void, vkCmdWriteTimestamp, VkCommandBuffer, VkPipelineStageFlagBits, u64, u32)
WRAP(void, vkCmdPipelineBarrier,
	(VkCommandBuffer a, VkFlags b, VkFlags c, VkFlags d, u32 e, const VkMemoryBarrier *f, u32 g, const VkBufferMemoryBarrier *h, u32 i, const VkImageMemoryBarrier *j),
	(a, b, c, d, e, f, g, h, i, j))

CALL3(void, vkDestroySurfaceKHR, VkInstance, u64, Allocator)
CALL4(VkResult, vkGetPhysicalDeviceSurfaceSupportKHR, VkPhysicalDevice, u32, u64, VkBool32 *)
CALL3(VkResult, vkGetPhysicalDeviceSurfaceCapabilitiesKHR, VkPhysicalDevice, u64, VkSurfaceCapabilitiesKHR *)
CALL4(VkResult, vkGetPhysicalDeviceSurfaceFormatsKHR, VkPhysicalDevice, u64, u32 *, VkSurfaceFormatKHR *)
CALL4(VkResult, vkGetPhysicalDeviceSurfacePresentModesKHR, VkPhysicalDevice, u64, u32 *, VkPresentModeKHR *)
CALL4(VkResult, vkGetSwapchainImagesKHR, VkDevice, u64, u32 *, u64 *)
CALL6(VkResult, vkAcquireNextImageKHR, VkDevice, u64, u64, u64, u64, u32 *)
CALL2(VkResult, vkQueuePresentKHR, VkQueue, const VkPresentInfoKHR *)

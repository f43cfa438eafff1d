package api

/*
#include "calls.h"

static void beginRenderPass(VkCommandBuffer commands, u64 pass, u64 framebuffer, u32 width, u32 height, u32 attachments, float r, float g, float b, float a) {
	VkClearValue clears[] = {{.color = {{r, g, b, a}}}, {.depthStencil = {0, 0}}};
	VkRenderPassBeginInfo info = {
		.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, .renderPass = pass, .framebuffer = framebuffer,
		.renderArea = {.extent = {width, height}}, .clearValueCount = attachments < 2 ? attachments : 2, .pClearValues = clears,
	};
	vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
}

static void setViewport(VkCommandBuffer commands, int32_t x, int32_t y, u32 width, u32 height) {
	vkCmdSetViewport(commands, 0, 1, &(VkViewport){x, y, width, height, 0, 1});
	vkCmdSetScissor(commands, 0, 1, &(VkRect2D){{x, y}, {width, height}});
}

static void bindSet(VkCommandBuffer commands, VkPipelineBindPoint point, u64 layout, u32 index, u64 set) {
	vkCmdBindDescriptorSets(commands, point, layout, index, 1, &set, 0, NULL);
}

static void bindVertexBuffer(VkCommandBuffer commands, u32 binding, u64 buffer, u64 offset) {
	vkCmdBindVertexBuffers(commands, binding, 1, &buffer, &offset);
}

typedef struct { uint8_t bytes[128]; } Pushed;

static void pushConstants(VkCommandBuffer commands, u64 layout, VkShaderStageFlags stages, u32 size, Pushed pushed) {
	vkCmdPushConstants(commands, layout, stages, 0, size, &pushed);
}

static void memoryBarrier(VkCommandBuffer commands, VkFlags fromStage, VkFlags fromAccess, VkFlags toStage, VkFlags toAccess) {
	VkMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER, .srcAccessMask = fromAccess, .dstAccessMask = toAccess};
	vkCmdPipelineBarrier(commands, fromStage, toStage, 0, 1, &barrier, 0, NULL, 0, NULL);
}

static void imageBarrier(VkCommandBuffer commands, u64 image, u32 level, u32 levels, VkFlags fromStage, VkFlags fromAccess, VkImageLayout from, VkFlags toStage, VkFlags toAccess, VkImageLayout to) {
	VkImageMemoryBarrier barrier = {
		.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, .srcAccessMask = fromAccess, .dstAccessMask = toAccess, .oldLayout = from, .newLayout = to,
		.srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED, .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED, .image = image,
		.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, level, levels, 0, VK_REMAINING_ARRAY_LAYERS},
	};
	vkCmdPipelineBarrier(commands, fromStage, toStage, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static void copyImage(VkCommandBuffer commands, u64 from, u64 to, u32 width, u32 height) {
	VkImageSubresourceLayers color = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
	VkImageCopy region = {.srcSubresource = color, .dstSubresource = color, .extent = {width, height, 1}};
	vkCmdCopyImage(commands, from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
}

static void halveLevel(VkCommandBuffer commands, u64 image, u32 level, int32_t width, int32_t height) {
	VkImageBlit region = {
		.srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1}, .srcOffsets[1] = {width, height, 1},
		.dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level + 1, 0, 1}, .dstOffsets[1] = {width > 1 ? width / 2 : 1, height > 1 ? height / 2 : 1, 1},
	};
	vkCmdBlitImage(commands, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region, VK_FILTER_LINEAR);
}
*/
import "C"

import (
	"image"
	"unsafe"
)

// CommandBuffer is a list of work for the GPU. Its methods only record; nothing runs until it is submitted.
type CommandBuffer struct{ handle C.VkCommandBuffer }

// BeginRenderPass starts a pass, clearing its first image to background and its second to a depth of 0.
// If the first holds depth, that is cleared to the background's red.
func (c CommandBuffer) BeginRenderPass(pass RenderPass, framebuffer Framebuffer, size image.Point, attachments int, background [4]float32) {
	C.beginRenderPass(c.handle, C.u64(pass), C.u64(framebuffer), C.u32(size.X), C.u32(size.Y), C.u32(attachments),
		C.float(background[0]), C.float(background[1]), C.float(background[2]), C.float(background[3]))
}

// EndRenderPass ends a pass.
func (c CommandBuffer) EndRenderPass() { C.vkCmdEndRenderPass(c.handle) }

// SetViewport sets the viewport and the scissor.
func (c CommandBuffer) SetViewport(r image.Rectangle) {
	C.setViewport(c.handle, C.int32_t(r.Min.X), C.int32_t(r.Min.Y), C.u32(r.Dx()), C.u32(r.Dy()))
}

// BindPipeline chooses the pipeline for the draws or dispatches that follow.
func (c CommandBuffer) BindPipeline(point BindPoint, pipeline Pipeline) {
	C.vkCmdBindPipeline(c.handle, C.VkPipelineBindPoint(point), C.u64(pipeline))
}

// BindDescriptorSet gives shaders the resources of set number index.
func (c CommandBuffer) BindDescriptorSet(point BindPoint, layout PipelineLayout, index int, set DescriptorSet) {
	C.bindSet(c.handle, C.VkPipelineBindPoint(point), C.u64(layout), C.u32(index), C.u64(set))
}

// BindVertexBuffer feeds one of the pipeline's vertex bindings.
func (c CommandBuffer) BindVertexBuffer(binding int, buffer Buffer, offset int) {
	C.bindVertexBuffer(c.handle, C.u32(binding), C.u64(buffer), C.u64(offset))
}

// BindIndexBuffer binds 32-bit indices.
func (c CommandBuffer) BindIndexBuffer(buffer Buffer, offset int) {
	C.vkCmdBindIndexBuffer(c.handle, C.u64(buffer), C.u64(offset), C.VK_INDEX_TYPE_UINT32)
}

// PushConstants passes up to 128 bytes to shaders, inside the command buffer itself.
func (c CommandBuffer) PushConstants(layout PipelineLayout, stages ShaderStage, data []byte) {
	var pushed C.Pushed
	size := copy((*[C.sizeof_Pushed]byte)(unsafe.Pointer(&pushed))[:], data)
	C.pushConstants(c.handle, C.u64(layout), C.VkShaderStageFlags(stages), C.u32(size), pushed)
}

// Draw draws vertices in order.
func (c CommandBuffer) Draw(firstVertex, vertices, instances int) {
	C.vkCmdDraw(c.handle, C.u32(vertices), C.u32(instances), C.u32(firstVertex), 0)
}

// DrawIndexed draws vertices by index.
func (c CommandBuffer) DrawIndexed(firstIndex, indices, firstInstance, instances int) {
	C.vkCmdDrawIndexed(c.handle, C.u32(indices), C.u32(instances), C.u32(firstIndex), 0, C.u32(firstInstance))
}

// Dispatch runs a grid of compute work groups.
func (c CommandBuffer) Dispatch(x, y int) { C.vkCmdDispatch(c.handle, C.u32(x), C.u32(y), 1) }

// Barrier makes later work in to wait for earlier work in from, and see its writes.
func (c CommandBuffer) Barrier(from, to Scope) {
	C.memoryBarrier(c.handle, C.VkFlags(from.Stage), C.VkFlags(from.Access), C.VkFlags(to.Stage), C.VkFlags(to.Access))
}

// ImageBarrier is a barrier that also changes a colour image's layout.
func (c CommandBuffer) ImageBarrier(img Image, from Scope, oldLayout Layout, to Scope, newLayout Layout) {
	C.imageBarrier(c.handle, C.u64(img), 0, C.VK_REMAINING_MIP_LEVELS, C.VkFlags(from.Stage), C.VkFlags(from.Access), C.VkImageLayout(oldLayout),
		C.VkFlags(to.Stage), C.VkFlags(to.Access), C.VkImageLayout(newLayout))
}

// LevelBarrier is [CommandBuffer.ImageBarrier] for one mip level.
func (c CommandBuffer) LevelBarrier(img Image, level int, from Scope, oldLayout Layout, to Scope, newLayout Layout) {
	C.imageBarrier(c.handle, C.u64(img), C.u32(level), 1, C.VkFlags(from.Stage), C.VkFlags(from.Access), C.VkImageLayout(oldLayout),
		C.VkFlags(to.Stage), C.VkFlags(to.Access), C.VkImageLayout(newLayout))
}

// HalveLevel shrinks a mip level, of the given size, into the next.
func (c CommandBuffer) HalveLevel(img Image, level int, size image.Point) {
	C.halveLevel(c.handle, C.u64(img), C.u32(level), C.int32_t(size.X), C.int32_t(size.Y))
}

// CopyBuffer copies size bytes.
func (c CommandBuffer) CopyBuffer(from Buffer, fromOffset int, to Buffer, toOffset, size int) {
	C.vkCmdCopyBuffer(c.handle, C.u64(from), C.u64(to), 1, &C.VkBufferCopy{C.VkDeviceSize(fromOffset), C.VkDeviceSize(toOffset), C.VkDeviceSize(size)})
}

// Region is a rectangle in one level and layer of an image.
type Region struct {
	Level, Layer int
	Rect         image.Rectangle
}

func (r Region) at(bufferOffset int) *C.VkBufferImageCopy {
	return &C.VkBufferImageCopy{
		bufferOffset:     C.VkDeviceSize(bufferOffset),
		imageSubresource: C.VkImageSubresourceLayers{C.VK_IMAGE_ASPECT_COLOR_BIT, C.u32(r.Level), C.u32(r.Layer), 1},
		imageOffset:      C.VkOffset3D{C.int32_t(r.Rect.Min.X), C.int32_t(r.Rect.Min.Y), 0},
		imageExtent:      C.VkExtent3D{C.u32(r.Rect.Dx()), C.u32(r.Rect.Dy()), 1},
	}
}

// CopyBufferToImage copies tightly packed texels into an image.
func (c CommandBuffer) CopyBufferToImage(from Buffer, offset int, to Image, region Region) {
	C.vkCmdCopyBufferToImage(c.handle, C.u64(from), C.u64(to), C.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, region.at(offset))
}

// CopyImageToBuffer copies texels out of an image, tightly packed.
func (c CommandBuffer) CopyImageToBuffer(from Image, region Region, to Buffer, offset int) {
	C.vkCmdCopyImageToBuffer(c.handle, C.u64(from), C.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, C.u64(to), 1, region.at(offset))
}

// CopyImage copies texels unchanged from one image to another.
func (c CommandBuffer) CopyImage(from, to Image, size image.Point) {
	C.copyImage(c.handle, C.u64(from), C.u64(to), C.u32(size.X), C.u32(size.Y))
}

// ResetQueries makes the first count queries of a pool ready to be written.
func (c CommandBuffer) ResetQueries(pool QueryPool, count int) {
	C.vkCmdResetQueryPool(c.handle, C.u64(pool), 0, C.u32(count))
}

// WriteTimestamp notes the time when all earlier commands have passed a stage.
func (c CommandBuffer) WriteTimestamp(stage Stage, pool QueryPool, query int) {
	C.vkCmdWriteTimestamp(c.handle, C.VkPipelineStageFlagBits(stage), C.u64(pool), C.u32(query))
}

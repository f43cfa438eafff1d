package api

/*
#include "calls.h"

static VkResult beginCommands(VkCommandBuffer commands) {
	VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
	return vkBeginCommandBuffer(commands, &info);
}

static VkResult submit(VkQueue queue, VkCommandBuffer commands, u64 wait, VkPipelineStageFlags waitStage, u64 signal, u64 fence) {
	VkSubmitInfo info = {
		.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands,
		.waitSemaphoreCount = wait != 0, .pWaitSemaphores = wait ? &wait : NULL, .pWaitDstStageMask = &waitStage,
		.signalSemaphoreCount = signal != 0, .pSignalSemaphores = signal ? &signal : NULL,
	};
	return vkQueueSubmit(queue, 1, &info, fence);
}

static VkResult waitForFence(VkDevice device, u64 fence) { return vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX); }
static VkResult resetFence(VkDevice device, u64 fence) { return vkResetFences(device, 1, &fence); }

typedef struct { VkResult result; u64 ticks; } Timestamp;

static Timestamp readTimestamp(VkDevice device, u64 pool, u32 query) {
	Timestamp t = {0};
	t.result = vkGetQueryPoolResults(device, pool, query, 1, sizeof t.ticks, &t.ticks, sizeof t.ticks, VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
	return t;
}
*/
import "C"

// CreateCommandPool creates a pool for command buffers that are recorded afresh each time.
func (d *Device) CreateCommandPool(queueFamily int) (CommandPool, error) {
	c := C.VkCommandPoolCreateInfo{sType: C.VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, flags: C.VK_COMMAND_POOL_CREATE_TRANSIENT_BIT, queueFamilyIndex: C.u32(queueFamily)}
	return create[CommandPool]("vkCreateCommandPool", func(h *C.u64) C.VkResult { return C.vkCreateCommandPool(d.handle, &c, nil, h) })
}

// AllocateCommandBuffer takes a command buffer from a pool.
func (d *Device) AllocateCommandBuffer(pool CommandPool) (commands CommandBuffer, err error) {
	c := C.VkCommandBufferAllocateInfo{sType: C.VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, commandPool: C.VkCommandPool(pool), commandBufferCount: 1}
	err = check("vkAllocateCommandBuffers", func() C.VkResult { return C.vkAllocateCommandBuffers(d.handle, &c, &commands.handle) })
	return commands, err
}

// ResetCommandPool empties a pool's command buffers.
func (d *Device) ResetCommandPool(pool CommandPool) error {
	return check("vkResetCommandPool", func() C.VkResult { return C.vkResetCommandPool(d.handle, C.u64(pool), 0) })
}

// Begin starts recording.
func (c CommandBuffer) Begin() error {
	return check("vkBeginCommandBuffer", func() C.VkResult { return C.beginCommands(c.handle) })
}

// End stops recording.
func (c CommandBuffer) End() error {
	return check("vkEndCommandBuffer", func() C.VkResult { return C.vkEndCommandBuffer(c.handle) })
}

// Handover orders a submission against the presentation engine. The zero value does not.
type Handover struct {
	Wait      Semaphore
	WaitStage Stage
	Signal    Semaphore
}

// Submit queues commands, and signals the fence when they are done.
func (d *Device) Submit(commands CommandBuffer, handover Handover, fence Fence) error {
	return check("vkQueueSubmit", func() C.VkResult {
		return C.submit(d.queue, commands.handle, C.u64(handover.Wait), C.VkPipelineStageFlags(handover.WaitStage), C.u64(handover.Signal), C.u64(fence))
	})
}

// CreateFence creates a fence, by which the CPU waits for the GPU.
func (d *Device) CreateFence() (Fence, error) {
	c := C.VkFenceCreateInfo{sType: C.VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}
	return create[Fence]("vkCreateFence", func(h *C.u64) C.VkResult { return C.vkCreateFence(d.handle, &c, nil, h) })
}

// WaitForFence waits until a fence is signalled.
func (d *Device) WaitForFence(fence Fence) error {
	return check("vkWaitForFences", func() C.VkResult { return C.waitForFence(d.handle, C.u64(fence)) })
}

// ResetFence makes a fence ready to be signalled again.
func (d *Device) ResetFence(fence Fence) error {
	return check("vkResetFences", func() C.VkResult { return C.resetFence(d.handle, C.u64(fence)) })
}

// CreateSemaphore creates a semaphore, by which work on the GPU waits for other work.
func (d *Device) CreateSemaphore() (Semaphore, error) {
	c := C.VkSemaphoreCreateInfo{sType: C.VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO}
	return create[Semaphore]("vkCreateSemaphore", func(h *C.u64) C.VkResult { return C.vkCreateSemaphore(d.handle, &c, nil, h) })
}

// CreateTimestampPool creates a query pool of timestamps.
func (d *Device) CreateTimestampPool(count int) (QueryPool, error) {
	c := C.VkQueryPoolCreateInfo{sType: C.VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, queryType: C.VK_QUERY_TYPE_TIMESTAMP, queryCount: C.u32(count)}
	return create[QueryPool]("vkCreateQueryPool", func(h *C.u64) C.VkResult { return C.vkCreateQueryPool(d.handle, &c, nil, h) })
}

// Timestamp reads a timestamp that has been written, in the device's ticks.
func (d *Device) Timestamp(pool QueryPool, query int) (uint64, error) {
	var t C.Timestamp
	err := check("vkGetQueryPoolResults", func() C.VkResult {
		t = C.readTimestamp(d.handle, C.u64(pool), C.u32(query))
		return t.result
	})
	return uint64(t.ticks), err
}

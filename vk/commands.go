package vk

import "vkview/vk/internal/api"

// commands is a command buffer, and the fence that says when the GPU has finished it.
type commands struct {
	api.CommandBuffer
	gpu      *device
	pool     api.CommandPool
	fence    api.Fence
	inFlight bool
}

func (c *commands) create(o *owner) (err error) {
	c.gpu = o.gpu
	if c.pool, err = c.gpu.CreateCommandPool(c.gpu.family); o.keep(c.pool, err) != nil {
		return err
	}
	if c.fence, err = c.gpu.CreateFence(); o.keep(c.fence, err) != nil {
		return err
	}
	c.CommandBuffer, err = c.gpu.AllocateCommandBuffer(c.pool)
	return err
}

// start begins a new recording, once the GPU has finished the last one.
func (c *commands) start() error {
	if err := c.wait(); err != nil {
		return err
	}
	if err := c.gpu.ResetCommandPool(c.pool); err != nil {
		return err
	}
	return c.Begin()
}

func (c *commands) submit(handover api.Handover) error {
	if err := c.End(); err != nil {
		return err
	}
	if err := c.gpu.ResetFence(c.fence); err != nil {
		return err
	}
	err := c.gpu.Submit(c.CommandBuffer, handover, c.fence)
	c.inFlight = err == nil
	return err
}

func (c *commands) wait() error {
	if !c.inFlight {
		return nil
	}
	err := c.gpu.WaitForFence(c.fence)
	c.inFlight = err != nil
	return err
}

// run submits the recording and waits for it.
func (c *commands) run() error {
	if err := c.submit(api.Handover{}); err != nil {
		return err
	}
	return c.wait()
}

package vk

import (
	"image"

	"vkview/vk/internal/api"
)

// converter draws the picture onto a window that it cannot be copied to: one with ten bits
// a channel, say. Every swapchain can be drawn to, so this always works, though it costs more.
type converter struct {
	pass      api.RenderPass
	layout    api.PipelineLayout
	pipeline  api.Pipeline
	setLayout api.DescriptorSetLayout
	sampler   api.Sampler
	// Each frame in flight has a pool, for the one set that names the picture.
	pools map[*frameSlot]api.DescriptorPool
}

var sampling = api.Scope{Stage: api.StageFragment, Access: api.ShaderRead}

func newConverter(r *Renderer, format api.Format) (c *converter, err error) {
	o, gpu, bindings := &r.own, &r.gpu, []api.Binding{{Type: api.ImageSampler, Stages: api.FragmentShader}}
	c = &converter{sampler: r.exactSampler, pools: map[*frameSlot]api.DescriptorPool{}}
	if c.pass, err = gpu.CreateRenderPass(api.RenderPassInfo{
		Attachments: []api.Attachment{{Format: format, Samples: 1, Store: true, Final: api.LayoutPresent}},
		Before:      api.Scope{Stage: api.StageColorOutput}, During: colorWrite, After: api.Scope{Stage: api.StageBottom},
	}); o.keep(c.pass, err) != nil {
		return nil, err
	}
	if c.setLayout, err = gpu.CreateDescriptorSetLayout(bindings); o.keep(c.setLayout, err) != nil {
		return nil, err
	}
	if c.layout, err = gpu.CreatePipelineLayout([]api.DescriptorSetLayout{c.setLayout}, api.FragmentShader, 4); o.keep(c.layout, err) != nil {
		return nil, err
	}
	for i := range r.slots {
		pool, err := gpu.CreateDescriptorPool(1, bindings)
		if o.keep(pool, err) != nil {
			return nil, err
		}
		c.pools[&r.slots[i]] = pool
	}
	info := api.GraphicsPipelineInfo{Constants: []uint32{bit(!format.SRGB())}, Raster: api.Raster{Topology: api.TriangleList}, Samples: 1, Layout: c.layout, Pass: c.pass}
	if info.Vertex, err = r.pipelines.module("sky.vert"); err != nil {
		return nil, err
	}
	if info.Fragment, err = r.pipelines.module("present.frag"); err != nil {
		return nil, err
	}
	c.pipeline, err = gpu.CreateGraphicsPipeline(r.pipelines.cache, info)
	return c, o.keep(c.pipeline, err)
}

func (c *converter) draw(f *frameSlot, picture gpuImage, to api.Framebuffer, size image.Point) error {
	f.gpu.ResetDescriptorPool(c.pools[f])
	set, err := f.gpu.AllocateDescriptorSet(c.pools[f], c.setLayout)
	if err != nil {
		return err
	}
	f.gpu.WriteDescriptor(set, 0, 0, api.ImageSampler, api.Descriptor{Image: picture.view, Sampler: c.sampler})
	copying := api.Scope{Stage: api.StageTransfer, Access: api.TransferRead}
	f.ImageBarrier(picture.image, copying, api.LayoutTransferSrc, sampling, api.LayoutShaderRead)
	f.BeginRenderPass(c.pass, to, size, 1, [4]float32{})
	f.SetViewport(image.Rectangle{Max: size})
	f.BindPipeline(api.Graphics, c.pipeline)
	f.BindDescriptorSet(api.Graphics, c.layout, 0, set)
	f.Draw(0, 3, 1)
	f.EndRenderPass()
	f.ImageBarrier(picture.image, sampling, api.LayoutShaderRead, copying, api.LayoutTransferSrc)
	return nil
}

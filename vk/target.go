package vk

import (
	"image"

	"vkview/mgl"
	"vkview/vk/internal/api"
)

// renderPass says what kinds of image are drawn to, and what waits for what.
type renderPass struct {
	handle      api.RenderPass
	samples     int
	attachments []api.Attachment
}

var colorWrite = api.Scope{Stage: api.StageColorOutput, Access: api.ColorRead | api.ColorWrite}

// createMain makes the pass that draws the picture, and leaves it ready to be copied.
func (p *renderPass) createMain(o *owner, format api.Format, samples int) error {
	result := api.Attachment{Format: format, Samples: 1, Clear: true, Store: true, Final: api.LayoutTransferSrc}
	depth := api.Attachment{Format: o.gpu.depthFormat, Samples: samples, Clear: true, Final: api.LayoutDepth}
	attachments := []api.Attachment{result, depth}
	if samples > 1 {
		// The samples are averaged into the result as the pass ends, and never stored.
		result.Clear = false
		attachments = []api.Attachment{{Format: format, Samples: samples, Clear: true, Final: api.LayoutColor}, depth, result}
	}
	drawing := api.Scope{Stage: api.StageColorOutput | api.StageDepthTests, Access: colorWrite.Access | api.DepthRead | api.DepthWrite}
	return p.create(o, api.RenderPassInfo{
		Attachments: attachments,
		// Both frames in flight use the same images, so the last one must be done with them.
		Before: api.Scope{Stage: drawing.Stage | api.StageTransfer, Access: api.ColorWrite | api.DepthWrite},
		During: drawing,
		After:  api.Scope{Stage: api.StageTransfer, Access: api.TransferRead},
	})
}

// createMask makes the pass that draws the shadow mask, and leaves it ready to be sampled.
func (p *renderPass) createMask(o *owner) error {
	return p.create(o, api.RenderPassInfo{
		Attachments: []api.Attachment{{Format: api.R8Unorm, Samples: 1, Clear: true, Store: true, Final: api.LayoutShaderRead}},
		Before:      api.Scope{Stage: api.StageFragment | api.StageColorOutput, Access: api.ColorWrite},
		During:      colorWrite,
		After:       api.Scope{Stage: api.StageFragment, Access: api.ShaderRead},
	})
}

func (p *renderPass) create(o *owner, info api.RenderPassInfo) (err error) {
	p.samples, p.attachments = info.Attachments[0].Samples, info.Attachments
	p.handle, err = o.gpu.CreateRenderPass(info)
	return o.keep(p.handle, err)
}

func (p *renderPass) begin(f *frameSlot, t *target, background mgl.Vec4) {
	f.BeginRenderPass(p.handle, t.framebuffer, t.size, len(p.attachments), background)
}

// target is the images that a render pass draws to.
type target struct {
	owner
	size        image.Point
	framebuffer api.Framebuffer
	result      gpuImage
	drawn       bool
}

// fit gives the target images of a size, if it has none of that size yet.
func (t *target) fit(pass *renderPass, size image.Point) (err error) {
	if t.size == size {
		return nil
	}
	if most := t.gpu.limits.FramebufferSize; size.X > most || size.Y > most {
		return unsupported("a resolution of %dx%d is past the device's limit of %d on a side", size.X, size.Y, most)
	}
	t.gpu.WaitIdle()
	t.release()
	t.size, t.drawn = image.Point{}, false
	var views []api.ImageView
	for _, attachment := range pass.attachments {
		usage := map[api.Layout]api.ImageUsage{
			api.LayoutColor: api.ImageColor | api.ImageTransient, api.LayoutDepth: api.ImageDepth | api.ImageTransient,
			api.LayoutTransferSrc: api.ImageColor | api.ImageTransferSrc | api.ImageSampled, api.LayoutShaderRead: api.ImageColor | api.ImageSampled,
		}[attachment.Final]
		img, err := t.createImage(api.ImageInfo{Format: attachment.Format, Width: size.X, Height: size.Y, Samples: attachment.Samples, Usage: usage})
		if err != nil {
			return err
		}
		views = append(views, img.view)
		if attachment.Store {
			t.result = img
		}
	}
	if t.framebuffer, err = t.gpu.CreateFramebuffer(pass.handle, views, size.X, size.Y); t.keep(t.framebuffer, err) == nil {
		t.size = size
	}
	return err
}

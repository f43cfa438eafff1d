package vk

import (
	"cmp"
	"image"

	"vkview/mgl"
	"vkview/vk/internal/api"
)

// attachments says what kinds of image a pass draws to, which is all that a pipeline must know of it.
type attachments struct {
	color, depth api.Format // 0 for none
	samples      int
	sampled      bool // shaders read the result; otherwise it is copied
}

var (
	maskAttachments      = attachments{color: api.R8Unorm, samples: 1, sampled: true}
	shadowMapAttachments = attachments{depth: api.Depth16Unorm, samples: 1, sampled: true} // every device can sample this one
)

// list returns the images, of which one is stored as the result.
func (a attachments) list() []api.Attachment {
	result := api.Attachment{Format: cmp.Or(a.color, a.depth), Samples: 1, Clear: true, Store: true, Final: api.LayoutTransferSrc}
	if a.sampled {
		result.Final = api.LayoutShaderRead
	}
	if a.color == 0 || a.depth == 0 {
		return []api.Attachment{result}
	}
	depth := api.Attachment{Format: a.depth, Samples: a.samples, Clear: true, Final: api.LayoutDepth}
	if a.samples == 1 {
		return []api.Attachment{result, depth}
	}
	// The samples are averaged into the result as the pass ends, and never stored.
	result.Clear = false
	return []api.Attachment{{Format: a.color, Samples: a.samples, Clear: true, Final: api.LayoutColor}, depth, result}
}

var (
	colorWrite   = api.Scope{Stage: api.StageColorOutput, Access: api.ColorRead | api.ColorWrite}
	transferRead = api.Scope{Stage: api.StageTransfer, Access: api.TransferRead}
	fragmentRead = api.Scope{Stage: api.StageFragment, Access: api.ShaderRead}
)

// renderPass returns Vulkan's description of drawing to some images, and of what waits for what.
func (p *pipelines) renderPass(a attachments) (api.RenderPass, error) {
	if pass, ok := p.passes[a]; ok {
		return pass, nil
	}
	drawing := api.Scope{Stage: api.StageColorOutput | api.StageDepthTests, Access: colorWrite.Access | api.DepthRead | api.DepthWrite}
	reading := transferRead
	if a.sampled {
		reading = fragmentRead
	}
	// Both frames in flight use the same images, so the last one must be done with them.
	before := api.Scope{Stage: drawing.Stage | reading.Stage, Access: api.ColorWrite | api.DepthWrite}
	pass, err := p.owner.gpu.CreateRenderPass(api.RenderPassInfo{Attachments: a.list(), Before: before, During: drawing, After: reading})
	if p.owner.keep(pass, err) == nil {
		p.passes[a] = pass
	}
	return pass, err
}

// target is the images that a pass draws to.
type target struct {
	owner
	attachments
	size        image.Point
	pass        api.RenderPass
	framebuffer api.Framebuffer
	images      int
	result      gpuImage
	drawn       bool
}

// begin starts drawing to the target, which is cleared first.
func (t *target) begin(f *frameSlot, background mgl.Vec4) {
	f.BeginRenderPass(t.pass, t.framebuffer, t.size, t.images, background)
}

// fit gives the target images of a size, if it has none of that size yet.
func (t *target) fit(p *pipelines, size image.Point) (err error) {
	if t.size == size {
		return nil
	}
	if most := t.gpu.limits.FramebufferSize; size.X > most || size.Y > most {
		return unsupported("a resolution of %dx%d is past the device's limit of %d on a side", size.X, size.Y, most)
	}
	t.gpu.WaitIdle()
	t.release()
	t.size, t.drawn = image.Point{}, false
	if t.pass, err = p.renderPass(t.attachments); err != nil {
		return err
	}
	var views []api.ImageView
	for _, attachment := range t.list() {
		usage := api.ImageColor
		if attachment.Format.IsDepth() {
			usage = api.ImageDepth
		}
		switch attachment.Final {
		case api.LayoutTransferSrc:
			usage |= api.ImageTransferSrc | api.ImageSampled // some windows can only be drawn to
		case api.LayoutShaderRead:
			usage |= api.ImageSampled
		default:
			usage |= api.ImageTransient
		}
		img, err := t.createImage(api.ImageInfo{Format: attachment.Format, Width: size.X, Height: size.Y, Samples: attachment.Samples, Usage: usage})
		if err != nil {
			return err
		}
		views = append(views, img.view)
		if attachment.Store {
			t.result = img
		}
	}
	if t.framebuffer, err = t.gpu.CreateFramebuffer(t.pass, views, size.X, size.Y); t.keep(t.framebuffer, err) == nil {
		t.size, t.images = size, len(views)
	}
	return err
}

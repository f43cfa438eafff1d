package api

// #include "calls.h"
import "C"

import "runtime"

// Attachment is an image that a render pass draws to.
type Attachment struct {
	Format       Format
	Samples      int
	Clear, Store bool
	Final        Layout
}

// RenderPassInfo describes a render pass of one subpass. Its attachments are a colour image,
// a depth image, or both; and after both there may be one to resolve the colour to.
type RenderPassInfo struct {
	Attachments []Attachment
	// The pass does its work, During, when Before has finished. After waits for it.
	Before, During, After Scope
}

// CreateRenderPass creates a render pass.
func (d *Device) CreateRenderPass(info RenderPassInfo) (RenderPass, error) {
	var p runtime.Pinner
	defer p.Unpin()
	attachments := convert(info.Attachments, func(a Attachment) C.VkAttachmentDescription {
		c := C.VkAttachmentDescription{
			format: C.VkFormat(a.Format), samples: C.VkSampleCountFlagBits(a.Samples), finalLayout: C.VkImageLayout(a.Final),
			loadOp: C.VK_ATTACHMENT_LOAD_OP_DONT_CARE, stencilLoadOp: C.VK_ATTACHMENT_LOAD_OP_DONT_CARE,
			storeOp: C.VK_ATTACHMENT_STORE_OP_DONT_CARE, stencilStoreOp: C.VK_ATTACHMENT_STORE_OP_DONT_CARE,
		}
		if a.Clear {
			c.loadOp = C.VK_ATTACHMENT_LOAD_OP_CLEAR
		}
		if a.Store {
			c.storeOp = C.VK_ATTACHMENT_STORE_OP_STORE
		}
		return c
	})
	var subpass C.VkSubpassDescription
	for i, a := range info.Attachments {
		switch color := ref(&p, C.VkAttachmentReference{C.u32(i), C.VkImageLayout(LayoutColor)}); {
		case a.Format.IsDepth():
			subpass.pDepthStencilAttachment = ref(&p, C.VkAttachmentReference{C.u32(i), C.VkImageLayout(LayoutDepth)})
		case i == 0:
			subpass.colorAttachmentCount, subpass.pColorAttachments = 1, color
		default:
			subpass.pResolveAttachments = color
		}
	}
	dependency := func(src, dst C.u32, from, to Scope) C.VkSubpassDependency {
		return C.VkSubpassDependency{
			srcSubpass: src, srcStageMask: C.VkPipelineStageFlags(from.Stage), srcAccessMask: C.VkAccessFlags(from.Access),
			dstSubpass: dst, dstStageMask: C.VkPipelineStageFlags(to.Stage), dstAccessMask: C.VkAccessFlags(to.Access),
		}
	}
	dependencies := []C.VkSubpassDependency{
		dependency(C.VK_SUBPASS_EXTERNAL, 0, info.Before, info.During),
		dependency(0, C.VK_SUBPASS_EXTERNAL, info.During, info.After),
	}
	c := C.VkRenderPassCreateInfo{
		sType:           C.VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
		attachmentCount: length(attachments), pAttachments: array(&p, attachments),
		subpassCount: 1, pSubpasses: ref(&p, subpass),
		dependencyCount: length(dependencies), pDependencies: array(&p, dependencies),
	}
	return create[RenderPass]("vkCreateRenderPass", func(h *C.u64) C.VkResult { return C.vkCreateRenderPass(d.handle, &c, nil, h) })
}

// CreateFramebuffer gives a render pass its images.
func (d *Device) CreateFramebuffer(pass RenderPass, views []ImageView, width, height int) (Framebuffer, error) {
	var p runtime.Pinner
	defer p.Unpin()
	c := C.VkFramebufferCreateInfo{
		sType: C.VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, renderPass: C.VkRenderPass(pass),
		attachmentCount: length(views), pAttachments: (*C.VkImageView)(array(&p, views)),
		width: C.u32(width), height: C.u32(height), layers: 1,
	}
	return create[Framebuffer]("vkCreateFramebuffer", func(h *C.u64) C.VkResult { return C.vkCreateFramebuffer(d.handle, &c, nil, h) })
}

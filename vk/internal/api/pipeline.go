package api

// #include "calls.h"
import "C"

import (
	"runtime"
	"unsafe"
)

// CreateShaderModule loads SPIR-V.
func (d *Device) CreateShaderModule(code []uint32) (ShaderModule, error) {
	var p runtime.Pinner
	defer p.Unpin()
	c := C.VkShaderModuleCreateInfo{sType: C.VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, codeSize: C.size_t(4 * len(code)), pCode: (*C.u32)(array(&p, code))}
	return create[ShaderModule]("vkCreateShaderModule", func(h *C.u64) C.VkResult { return C.vkCreateShaderModule(d.handle, &c, nil, h) })
}

// CreatePipelineLayout lists the descriptor sets and push constants that pipelines see.
func (d *Device) CreatePipelineLayout(sets []DescriptorSetLayout, pushStages ShaderStage, pushBytes int) (PipelineLayout, error) {
	var p runtime.Pinner
	defer p.Unpin()
	c := C.VkPipelineLayoutCreateInfo{
		sType:          C.VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
		setLayoutCount: length(sets), pSetLayouts: (*C.VkDescriptorSetLayout)(array(&p, sets)),
		pushConstantRangeCount: 1, pPushConstantRanges: ref(&p, C.VkPushConstantRange{stageFlags: C.VkShaderStageFlags(pushStages), size: C.u32(pushBytes)}),
	}
	return create[PipelineLayout]("vkCreatePipelineLayout", func(h *C.u64) C.VkResult { return C.vkCreatePipelineLayout(d.handle, &c, nil, h) })
}

// CreatePipelineCache creates a cache of compiled pipelines, from saved data if there is any.
func (d *Device) CreatePipelineCache(saved []byte) (PipelineCache, error) {
	var p runtime.Pinner
	defer p.Unpin()
	c := C.VkPipelineCacheCreateInfo{sType: C.VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, initialDataSize: C.size_t(len(saved)), pInitialData: unsafe.Pointer(array(&p, saved))}
	return create[PipelineCache]("vkCreatePipelineCache", func(h *C.u64) C.VkResult { return C.vkCreatePipelineCache(d.handle, &c, nil, h) })
}

// PipelineCacheData returns a cache's contents, for saving.
func (d *Device) PipelineCacheData(cache PipelineCache) ([]byte, error) {
	return enumerate("vkGetPipelineCacheData", func(count *C.u32, data *byte) C.VkResult {
		size := C.size_t(*count)
		result := C.vkGetPipelineCacheData(d.handle, C.u64(cache), &size, unsafe.Pointer(data))
		*count = C.u32(size)
		return result
	})
}

// VertexBinding describes one vertex buffer. Its number is its place in the list.
type VertexBinding struct {
	Stride      int
	PerInstance bool
}

// VertexAttribute describes one input of a vertex shader. Its location is its place
// in the list, and the zero value skips a location.
type VertexAttribute struct {
	Binding, Offset int
	Format          Format
}

// Raster holds a pipeline's fixed-function choices.
type Raster struct {
	Topology              Topology
	Cull                  Cull
	Clockwise             bool // front faces wind clockwise
	Wireframe             bool
	DepthTest, DepthWrite bool // greater depth is nearer
	Blend                 bool // with premultiplied alpha
}

// GraphicsPipelineInfo describes a graphics pipeline. Its viewport and scissor are set when drawing.
type GraphicsPipelineInfo struct {
	Vertex, Fragment ShaderModule // with no fragment shader, only depth is written, if that
	Constants        []uint32     // specialisation constants, by ID
	Bindings         []VertexBinding
	Attributes       []VertexAttribute
	Raster
	Samples int
	NoColor bool // the render pass has only a depth image
	Layout  PipelineLayout
	Pass    RenderPass
}

func shaderStage(p *runtime.Pinner, stage ShaderStage, module ShaderModule, constants []uint32) C.VkPipelineShaderStageCreateInfo {
	entries := make([]C.VkSpecializationMapEntry, len(constants))
	for i := range entries {
		entries[i] = C.VkSpecializationMapEntry{constantID: C.u32(i), offset: C.u32(4 * i), size: 4}
	}
	return C.VkPipelineShaderStageCreateInfo{
		sType: C.VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
		stage: C.VkShaderStageFlagBits(stage), module: C.VkShaderModule(module), pName: cString(p, "main"),
		pSpecializationInfo: ref(p, C.VkSpecializationInfo{
			mapEntryCount: length(entries), pMapEntries: array(p, entries), dataSize: C.size_t(4 * len(constants)), pData: unsafe.Pointer(array(p, constants)),
		}),
	}
}

func vertexInput(p *runtime.Pinner, info *GraphicsPipelineInfo) *C.VkPipelineVertexInputStateCreateInfo {
	var bindings []C.VkVertexInputBindingDescription
	for i, b := range info.Bindings {
		bindings = append(bindings, C.VkVertexInputBindingDescription{C.u32(i), C.u32(b.Stride), C.VkVertexInputRate(boolean(b.PerInstance))})
	}
	var attributes []C.VkVertexInputAttributeDescription
	for i, a := range info.Attributes {
		if a.Format != 0 {
			attributes = append(attributes, C.VkVertexInputAttributeDescription{C.u32(i), C.u32(a.Binding), C.VkFormat(a.Format), C.u32(a.Offset)})
		}
	}
	return ref(p, C.VkPipelineVertexInputStateCreateInfo{
		sType:                         C.VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
		vertexBindingDescriptionCount: length(bindings), pVertexBindingDescriptions: array(p, bindings),
		vertexAttributeDescriptionCount: length(attributes), pVertexAttributeDescriptions: array(p, attributes),
	})
}

// CreateGraphicsPipeline compiles a graphics pipeline.
func (d *Device) CreateGraphicsPipeline(cache PipelineCache, info GraphicsPipelineInfo) (Pipeline, error) {
	var p runtime.Pinner
	defer p.Unpin()
	stages := []C.VkPipelineShaderStageCreateInfo{shaderStage(&p, VertexShader, info.Vertex, info.Constants)}
	if info.Fragment != 0 {
		stages = append(stages, shaderStage(&p, FragmentShader, info.Fragment, info.Constants))
	}
	dynamic := []C.VkDynamicState{C.VK_DYNAMIC_STATE_VIEWPORT, C.VK_DYNAMIC_STATE_SCISSOR}
	c := C.VkGraphicsPipelineCreateInfo{
		sType:      C.VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
		stageCount: length(stages), pStages: array(&p, stages),
		pVertexInputState: vertexInput(&p, &info),
		pInputAssemblyState: ref(&p, C.VkPipelineInputAssemblyStateCreateInfo{
			sType: C.VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, topology: C.VkPrimitiveTopology(info.Topology),
		}),
		pViewportState: ref(&p, C.VkPipelineViewportStateCreateInfo{sType: C.VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, viewportCount: 1, scissorCount: 1}),
		pRasterizationState: ref(&p, C.VkPipelineRasterizationStateCreateInfo{
			sType: C.VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, rasterizerDiscardEnable: boolean(info.Fragment == 0 && !info.DepthWrite),
			polygonMode: C.VkPolygonMode(boolean(info.Wireframe)), cullMode: C.VkCullModeFlags(info.Cull), frontFace: C.VkFrontFace(boolean(info.Clockwise)), lineWidth: 1,
		}),
		pMultisampleState: ref(&p, C.VkPipelineMultisampleStateCreateInfo{
			sType: C.VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, rasterizationSamples: C.VkSampleCountFlagBits(info.Samples),
		}),
		pDepthStencilState: ref(&p, C.VkPipelineDepthStencilStateCreateInfo{
			sType:           C.VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
			depthTestEnable: boolean(info.DepthTest), depthWriteEnable: boolean(info.DepthWrite), depthCompareOp: C.VK_COMPARE_OP_GREATER_OR_EQUAL,
		}),
		pColorBlendState: ref(&p, C.VkPipelineColorBlendStateCreateInfo{
			sType: C.VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, attachmentCount: boolean(!info.NoColor),
			pAttachments: ref(&p, C.VkPipelineColorBlendAttachmentState{
				blendEnable:         boolean(info.Blend),
				srcColorBlendFactor: C.VK_BLEND_FACTOR_ONE, dstColorBlendFactor: C.VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
				srcAlphaBlendFactor: C.VK_BLEND_FACTOR_ONE, dstAlphaBlendFactor: C.VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
				colorWriteMask: C.VK_COLOR_COMPONENT_R_BIT | C.VK_COLOR_COMPONENT_G_BIT | C.VK_COLOR_COMPONENT_B_BIT | C.VK_COLOR_COMPONENT_A_BIT,
			}),
		}),
		pDynamicState: ref(&p, C.VkPipelineDynamicStateCreateInfo{
			sType: C.VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, dynamicStateCount: length(dynamic), pDynamicStates: array(&p, dynamic),
		}),
		layout: C.VkPipelineLayout(info.Layout), renderPass: C.VkRenderPass(info.Pass),
	}
	return create[Pipeline]("vkCreateGraphicsPipelines", func(h *C.u64) C.VkResult {
		return C.vkCreateGraphicsPipelines(d.handle, C.u64(cache), 1, &c, nil, h)
	})
}

// CreateComputePipeline compiles a compute pipeline.
func (d *Device) CreateComputePipeline(cache PipelineCache, layout PipelineLayout, shader ShaderModule, constants []uint32) (Pipeline, error) {
	var p runtime.Pinner
	defer p.Unpin()
	c := C.VkComputePipelineCreateInfo{
		sType: C.VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, stage: shaderStage(&p, ComputeShader, shader, constants), layout: C.VkPipelineLayout(layout),
	}
	return create[Pipeline]("vkCreateComputePipelines", func(h *C.u64) C.VkResult {
		return C.vkCreateComputePipelines(d.handle, C.u64(cache), 1, &c, nil, h)
	})
}

package api

// #include "calls.h"
import "C"

// Format is a VkFormat.
type Format uint32

// The formats in use.
const (
	R8Unorm      Format = C.VK_FORMAT_R8_UNORM
	RGBA8Unorm   Format = C.VK_FORMAT_R8G8B8A8_UNORM
	RGBA8SRGB    Format = C.VK_FORMAT_R8G8B8A8_SRGB
	BGRA8Unorm   Format = C.VK_FORMAT_B8G8R8A8_UNORM
	BGRA8SRGB    Format = C.VK_FORMAT_B8G8R8A8_SRGB
	RGBA16Uint   Format = C.VK_FORMAT_R16G16B16A16_UINT
	RGBA16Float  Format = C.VK_FORMAT_R16G16B16A16_SFLOAT
	R32Uint      Format = C.VK_FORMAT_R32_UINT
	RGBA32Uint   Format = C.VK_FORMAT_R32G32B32A32_UINT
	R32Float     Format = C.VK_FORMAT_R32_SFLOAT
	RG32Float    Format = C.VK_FORMAT_R32G32_SFLOAT
	RGB32Float   Format = C.VK_FORMAT_R32G32B32_SFLOAT
	RGBA32Float  Format = C.VK_FORMAT_R32G32B32A32_SFLOAT
	Depth16Unorm Format = C.VK_FORMAT_D16_UNORM
	Depth32Float Format = C.VK_FORMAT_D32_SFLOAT
	Depth24Unorm Format = C.VK_FORMAT_X8_D24_UNORM_PACK32
)

// SRGB reports whether an image of this format applies the sRGB curve to what is drawn on it.
func (f Format) SRGB() bool {
	switch f {
	case RGBA8SRGB, BGRA8SRGB, C.VK_FORMAT_R8G8B8_SRGB, C.VK_FORMAT_B8G8R8_SRGB, C.VK_FORMAT_A8B8G8R8_SRGB_PACK32:
		return true
	}
	return false
}

// IsDepth reports whether the format holds depth, and not colour.
func (f Format) IsDepth() bool { return f == Depth16Unorm || f == Depth32Float || f == Depth24Unorm }

// DeviceType is a VkPhysicalDeviceType.
type DeviceType uint32

// The device types.
const (
	IntegratedGPU DeviceType = C.VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU
	DiscreteGPU   DeviceType = C.VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU
	VirtualGPU    DeviceType = C.VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU
	CPU           DeviceType = C.VK_PHYSICAL_DEVICE_TYPE_CPU
)

// MemoryFlags is VkMemoryPropertyFlags.
type MemoryFlags uint32

// The memory properties.
const (
	DeviceLocal     MemoryFlags = C.VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
	HostVisible     MemoryFlags = C.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT
	HostCoherent    MemoryFlags = C.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
	HostCached      MemoryFlags = C.VK_MEMORY_PROPERTY_HOST_CACHED_BIT
	LazilyAllocated MemoryFlags = C.VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT
)

// BufferUsage is VkBufferUsageFlags.
type BufferUsage uint32

// The uses of a buffer.
const (
	BufferTransferSrc BufferUsage = C.VK_BUFFER_USAGE_TRANSFER_SRC_BIT
	BufferTransferDst BufferUsage = C.VK_BUFFER_USAGE_TRANSFER_DST_BIT
	BufferTexels      BufferUsage = C.VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT
	BufferUniform     BufferUsage = C.VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT
	BufferStorage     BufferUsage = C.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
	BufferIndex       BufferUsage = C.VK_BUFFER_USAGE_INDEX_BUFFER_BIT
	BufferVertex      BufferUsage = C.VK_BUFFER_USAGE_VERTEX_BUFFER_BIT
)

// ImageUsage is VkImageUsageFlags.
type ImageUsage uint32

// The uses of an image.
const (
	ImageTransferSrc ImageUsage = C.VK_IMAGE_USAGE_TRANSFER_SRC_BIT
	ImageTransferDst ImageUsage = C.VK_IMAGE_USAGE_TRANSFER_DST_BIT
	ImageSampled     ImageUsage = C.VK_IMAGE_USAGE_SAMPLED_BIT
	ImageColor       ImageUsage = C.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
	ImageDepth       ImageUsage = C.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
	ImageTransient   ImageUsage = C.VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT
)

// Layout is a VkImageLayout.
type Layout uint32

// The image layouts.
const (
	LayoutUndefined   Layout = C.VK_IMAGE_LAYOUT_UNDEFINED
	LayoutColor       Layout = C.VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
	LayoutDepth       Layout = C.VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL
	LayoutShaderRead  Layout = C.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
	LayoutTransferSrc Layout = C.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL
	LayoutTransferDst Layout = C.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
	LayoutPresent     Layout = C.VK_IMAGE_LAYOUT_PRESENT_SRC_KHR
)

// Stage is VkPipelineStageFlags.
type Stage uint32

// The pipeline stages.
const (
	StageTop         Stage = C.VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT
	StageVertexInput Stage = C.VK_PIPELINE_STAGE_VERTEX_INPUT_BIT
	StageVertex      Stage = C.VK_PIPELINE_STAGE_VERTEX_SHADER_BIT
	StageFragment    Stage = C.VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT
	StageDepthTests  Stage = C.VK_PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT | C.VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT
	StageColorOutput Stage = C.VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT
	StageCompute     Stage = C.VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT
	StageTransfer    Stage = C.VK_PIPELINE_STAGE_TRANSFER_BIT
	StageBottom      Stage = C.VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT
	StageHost        Stage = C.VK_PIPELINE_STAGE_HOST_BIT
)

// Access is VkAccessFlags.
type Access uint32

// The kinds of memory access.
const (
	IndexRead     Access = C.VK_ACCESS_INDEX_READ_BIT
	VertexRead    Access = C.VK_ACCESS_VERTEX_ATTRIBUTE_READ_BIT
	UniformRead   Access = C.VK_ACCESS_UNIFORM_READ_BIT
	ShaderRead    Access = C.VK_ACCESS_SHADER_READ_BIT
	ShaderWrite   Access = C.VK_ACCESS_SHADER_WRITE_BIT
	ColorRead     Access = C.VK_ACCESS_COLOR_ATTACHMENT_READ_BIT
	ColorWrite    Access = C.VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT
	DepthRead     Access = C.VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_READ_BIT
	DepthWrite    Access = C.VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT
	TransferRead  Access = C.VK_ACCESS_TRANSFER_READ_BIT
	TransferWrite Access = C.VK_ACCESS_TRANSFER_WRITE_BIT
	HostRead      Access = C.VK_ACCESS_HOST_READ_BIT
)

// Scope is one side of a barrier: some stages, and what they do to memory.
type Scope struct {
	Stage  Stage
	Access Access
}

// ShaderStage is VkShaderStageFlags.
type ShaderStage uint32

// The shader stages.
const (
	VertexShader   ShaderStage = C.VK_SHADER_STAGE_VERTEX_BIT
	FragmentShader ShaderStage = C.VK_SHADER_STAGE_FRAGMENT_BIT
	ComputeShader  ShaderStage = C.VK_SHADER_STAGE_COMPUTE_BIT
)

// BindPoint is a VkPipelineBindPoint.
type BindPoint uint32

// The bind points.
const (
	Graphics BindPoint = C.VK_PIPELINE_BIND_POINT_GRAPHICS
	Compute  BindPoint = C.VK_PIPELINE_BIND_POINT_COMPUTE
)

// DescriptorType is a VkDescriptorType.
type DescriptorType uint32

// The descriptor types.
const (
	ImageSampler  DescriptorType = C.VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
	TexelBuffer   DescriptorType = C.VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
	UniformBuffer DescriptorType = C.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
	StorageBuffer DescriptorType = C.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
)

// Topology is a VkPrimitiveTopology.
type Topology uint32

// The topologies.
const (
	PointList    Topology = C.VK_PRIMITIVE_TOPOLOGY_POINT_LIST
	LineList     Topology = C.VK_PRIMITIVE_TOPOLOGY_LINE_LIST
	TriangleList Topology = C.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
)

// Cull is VkCullModeFlags.
type Cull uint32

// The faces that can be culled.
const (
	CullNone  Cull = C.VK_CULL_MODE_NONE
	CullFront Cull = C.VK_CULL_MODE_FRONT_BIT
	CullBack  Cull = C.VK_CULL_MODE_BACK_BIT
)

// Wrap is a VkSamplerAddressMode.
type Wrap uint32

// The ways to wrap texture coordinates.
const (
	Repeat         Wrap = C.VK_SAMPLER_ADDRESS_MODE_REPEAT
	MirroredRepeat Wrap = C.VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT
	ClampToEdge    Wrap = C.VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE
)

// PresentMode is a VkPresentModeKHR.
type PresentMode uint32

// The present modes.
const (
	PresentImmediate PresentMode = C.VK_PRESENT_MODE_IMMEDIATE_KHR
	PresentMailbox   PresentMode = C.VK_PRESENT_MODE_MAILBOX_KHR
	PresentFIFO      PresentMode = C.VK_PRESENT_MODE_FIFO_KHR
)

package vk

// Limit is one of a device's limits or optional features, named as Vulkan names it.
type Limit struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"` // 1 or 0 for a feature
}

// Limits lists what the renderer depends on in its device, for a bug report. The list may change.
func (r *Renderer) Limits() []Limit {
	limits, features := r.gpu.physical.Limits, r.gpu.physical.Features
	has := map[bool]float64{true: 1}
	return []Limit{
		{"maxImageDimension2D", float64(limits.ImageSize)},
		{"maxImageArrayLayers", float64(limits.ImageLayers)},
		{"maxStorageBufferRange", float64(limits.StorageRange)},
		{"maxTexelBufferElements", float64(limits.TexelElements)},
		{"maxMemoryAllocationSize", float64(limits.AllocationSize)},
		{"minUniformBufferOffsetAlignment", float64(limits.UniformAlignment)},
		{"minStorageBufferOffsetAlignment", float64(limits.StorageAlignment)},
		{"nonCoherentAtomSize", float64(limits.NonCoherentAtom)},
		{"maxComputeWorkGroupCount", float64(limits.GroupCount)},
		{"maxDrawIndexedIndexValue", float64(limits.IndexValue)},
		{"subPixelPrecisionBits", float64(limits.SubpixelBits)},
		{"maxSamplerAnisotropy", float64(limits.Anisotropy)},
		{"fillModeNonSolid", has[features.Wireframe]},
		{"largePoints", has[features.LargePoints]},
		{"vertexPipelineStoresAndAtomics", has[features.VertexStores]},
	}
}

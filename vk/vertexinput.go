package vk

import "vkview/vk/internal/api"

// The vertex buffers of a mesh.
const (
	geometryBinding = iota // position, normal and tangent: as in the file, or from a pre-pass
	sourceBinding          // the file's vertices, for their joints and weights
	uv0Binding
	uv1Binding
	colorBinding
	moreUVsBinding
	instanceBinding
	bindingCount
)

// meshInput describes the inputs of attributes.glsl.
func meshInput(f *features, shaders program) ([]api.VertexBinding, []api.VertexAttribute) {
	bindings := []api.VertexBinding{
		geometryBinding: {Stride: f.sourceBytes()}, sourceBinding: {Stride: f.sourceBytes()},
		uv0Binding: {Stride: 8}, uv1Binding: {Stride: 8}, colorBinding: {Stride: 16}, moreUVsBinding: {Stride: 16 * int(f.moreUVs)},
		instanceBinding: {Stride: rowBytes, PerInstance: true},
	}
	if f.deformed == fromAttributes {
		bindings[geometryBinding].Stride = f.deformedBytes()
	}
	// Vulkan wants every input fed, so one that the mesh lacks reads a position. The shader ignores it.
	ifPresent := func(present bool, attribute api.VertexAttribute) api.VertexAttribute {
		switch {
		case present:
			return attribute
		case attribute.Format == api.RGBA16Uint || attribute.Format == api.RGBA32Uint:
			return api.VertexAttribute{Format: api.R32Uint}
		}
		return api.VertexAttribute{Format: api.R32Float}
	}
	attributes := []api.VertexAttribute{
		ifPresent(f.deformed != fromBuffer, api.VertexAttribute{Format: api.RGB32Float}),
		ifPresent(f.deformed != fromBuffer && f.normals != 0, api.VertexAttribute{Offset: 12, Format: api.RGB32Float}),
		ifPresent(f.deformed != fromBuffer && f.tangents != 0, api.VertexAttribute{Offset: 24, Format: api.RGBA32Float}),
		ifPresent(f.influences > 0, api.VertexAttribute{Binding: sourceBinding, Offset: f.deformedBytes(), Format: api.RGBA16Uint}),
		ifPresent(f.influences > 0, api.VertexAttribute{Binding: sourceBinding, Offset: f.deformedBytes() + 8, Format: api.RGBA32Float}),
		ifPresent(f.uvSets&1 != 0, api.VertexAttribute{Binding: uv0Binding, Format: api.RG32Float}),
		ifPresent(f.uvSets&2 != 0, api.VertexAttribute{Binding: uv1Binding, Format: api.RG32Float}),
		ifPresent(f.colors != 0, api.VertexAttribute{Binding: colorBinding, Format: api.RGBA32Float}),
		ifPresent(f.deformed != fromAttributes, api.VertexAttribute{Binding: instanceBinding, Format: api.RGBA32Uint}),
	}
	// Inputs that a program never reads are not in its SPIR-V, and need no feeding.
	const normal, tangent, uv0, color = 1, 2, 5, 7
	switch shaders {
	case leanProgram:
		attributes[tangent], attributes[color] = api.VertexAttribute{}, api.VertexAttribute{}
	case depthProgram, silhouetteProgram:
		attributes[normal], attributes[tangent] = api.VertexAttribute{}, api.VertexAttribute{}
		fallthrough
	case captureProgram:
		clear(attributes[uv0 : color+1])
	case wideProgram:
		for pair := range (mostUVSets - 2) / 2 {
			attributes = append(attributes, ifPresent(pair < int(f.moreUVs), api.VertexAttribute{Binding: moreUVsBinding, Offset: 16 * pair, Format: api.RGBA32Float}))
		}
	}
	return bindings, attributes
}

package vk

import (
	"unsafe"

	"vkview/internal/base/reinterpret"
	"vkview/shaders"
	"vkview/vk/internal/api"
)

// features holds the specialisation constants of features.glsl, in order.
type features struct {
	normals, tangents, uvSets, colors, influences, morphed uint32

	deformed, dualQuaternion, texels uint32

	textures, secondUV, transformedUV, alpha, specularGlossiness uint32

	clearcoat, sheen, glows, matte, ownSpecular, ownAmbient uint32

	shading, points, modelLights, fog, toneMap, orthographic, backFaces uint32
}

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// deformedBytes is the size of a vertex after deformation: its position, normal and tangent.
func (f *features) deformedBytes() int { return int(12 + 12*f.normals + 16*f.tangents) }

// sourceBytes is its size before, when four joints and four weights follow those.
func (f *features) sourceBytes() int { return f.deformedBytes() + int(24*bit(f.influences > 0)) }

// program is a set of shaders that work together.
type program int

const (
	meshProgram program = iota
	leanProgram         // the same, for a mesh with no tangents or colours
	captureProgram
	computeProgram
	groundProgram
	skyProgram
	lineProgram
	overlayProgram
)

var programShaders = [...][]string{
	meshProgram: {"mesh.vert", "mesh.frag"}, leanProgram: {"lean.vert", "lean.frag"},
	captureProgram: {"capture.vert"}, computeProgram: {"skin.comp"},
	groundProgram: {"ground.vert", "ground.frag"}, skyProgram: {"sky.vert", "sky.frag"},
	lineProgram: {"line.vert", "overlay.frag"}, overlayProgram: {"overlay.vert", "overlay.frag"},
}

// pipelineKey is all that tells one pipeline from another.
type pipelineKey struct {
	program  program
	features features
	raster   api.Raster
	pass     *renderPass // nil for compute
}

// pipelines compiles each pipeline the first time that it is asked for.
type pipelines struct {
	owner      *owner
	setLayouts [setCount]api.DescriptorSetLayout
	layout     api.PipelineLayout
	cache      api.PipelineCache
	modules    map[string]api.ShaderModule
	compiled   map[pipelineKey]api.Pipeline
}

func (p *pipelines) create(o *owner, savedCache []byte) (err error) {
	*p = pipelines{owner: o, modules: map[string]api.ShaderModule{}, compiled: map[pipelineKey]api.Pipeline{}}
	for i, bindings := range setBindings {
		if p.setLayouts[i], err = o.gpu.CreateDescriptorSetLayout(bindings); o.keep(p.setLayouts[i], err) != nil {
			return err
		}
	}
	if p.layout, err = o.gpu.CreatePipelineLayout(p.setLayouts[:], deformingStage, int(unsafe.Sizeof(meshConstants{}))); o.keep(p.layout, err) != nil {
		return err
	}
	p.cache, err = o.gpu.CreatePipelineCache(savedCache)
	return o.keep(p.cache, err)
}

func (p *pipelines) newSetPool(o *owner, kind int) setPool {
	return setPool{owner: o, kind: kind, layout: p.setLayouts[kind]}
}

func (p *pipelines) get(key *pipelineKey) (api.Pipeline, error) {
	if pipeline, ok := p.compiled[*key]; ok {
		return pipeline, nil
	}
	pipeline, err := p.compile(*key)
	if p.owner.keep(pipeline, err) == nil {
		p.compiled[*key] = pipeline
	}
	return pipeline, err
}

func (p *pipelines) compile(key pipelineKey) (_ api.Pipeline, err error) {
	var modules [2]api.ShaderModule
	for i, name := range programShaders[key.program] {
		if modules[i], err = p.module(name); err != nil {
			return 0, err
		}
	}
	constants := reinterpret.Cast[uint32]([]features{key.features})
	if key.program == computeProgram {
		return p.owner.gpu.CreateComputePipeline(p.cache, p.layout, modules[0], constants)
	}
	info := api.GraphicsPipelineInfo{
		Vertex: modules[0], Fragment: modules[1], Constants: constants,
		Raster: key.raster, Samples: key.pass.samples, Layout: p.layout, Pass: key.pass.handle,
	}
	switch key.program {
	case meshProgram, leanProgram, captureProgram:
		info.Bindings, info.Attributes = meshInput(&key.features, key.program)
	case lineProgram:
		info.Bindings = []api.VertexBinding{{Stride: int(unsafe.Sizeof(LineVertex{}))}}
		info.Attributes = []api.VertexAttribute{{Format: api.RGB32Float}, {Offset: 12, Format: api.RGBA8Unorm}}
	case overlayProgram:
		info.Bindings = []api.VertexBinding{{Stride: int(unsafe.Sizeof(OverlayVertex{}))}}
		info.Attributes = []api.VertexAttribute{{Format: api.RG32Float}, {Offset: 8, Format: api.RG32Float}, {Offset: 16, Format: api.RGBA8Unorm}}
	}
	return p.owner.gpu.CreateGraphicsPipeline(p.cache, info)
}

func (p *pipelines) module(name string) (api.ShaderModule, error) {
	if module, ok := p.modules[name]; ok {
		return module, nil
	}
	code, err := shaders.SPIRV.ReadFile("spirv/" + name + ".spv")
	if err != nil {
		return 0, err
	}
	module, err := p.owner.gpu.CreateShaderModule(reinterpret.Cast[uint32](code))
	if p.owner.keep(module, err) == nil {
		p.modules[name] = module
	}
	return module, err
}

// The vertex buffers of a mesh.
const (
	geometryBinding = iota // position, normal and tangent: as in the file, or from a pre-pass
	sourceBinding          // the file's vertices, for their joints and weights
	uv0Binding
	uv1Binding
	colorBinding
	instanceBinding
	bindingCount
)

// meshInput describes the inputs of attributes.glsl.
func meshInput(f *features, shaders program) ([]api.VertexBinding, []api.VertexAttribute) {
	bindings := []api.VertexBinding{
		geometryBinding: {Stride: f.sourceBytes()}, sourceBinding: {Stride: f.sourceBytes()},
		uv0Binding: {Stride: 8}, uv1Binding: {Stride: 8}, colorBinding: {Stride: 16},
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
	const tangent, uv0, color = 2, 5, 7
	switch shaders {
	case leanProgram:
		attributes[tangent], attributes[color] = api.VertexAttribute{}, api.VertexAttribute{}
	case captureProgram:
		clear(attributes[uv0 : color+1])
	}
	return bindings, attributes
}

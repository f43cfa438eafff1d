package vk

import (
	"unsafe"

	"vkview/internal/base/reinterpret"
	"vkview/internal/base/spirv"
	"vkview/scene"
	"vkview/vk/internal/api"
)

// features holds the specialisation constants of features.glsl, in order.
type features struct {
	normals, tangents, uvSets, colors, influences, morphed uint32

	deformed, dualQuaternion, texels uint32

	shading, points, modelLights, fog, toneMap, orthographic, backFaces, shadowed uint32

	alpha, specularGlossiness, glows, matte, ownSpecular, ownAmbient, mapCount, moreUVs uint32

	layers
	maps [scene.SlotCount]uint32
}

// layers holds the features that the plain shaders lack.
type layers struct {
	clearcoat, sheen, transmission, volume, dispersion, iridescence, anisotropy, diffuseTransmission, toon uint32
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
	meshProgram       program = iota
	plainProgram              // the same, for a material with no layers
	leanProgram               // and for a mesh with no tangents or colours either
	wideProgram               // for a material that reads more than two UV sets
	depthProgram              // for the shadow map
	cutoutProgram             // for a material with holes in it, there
	silhouetteProgram         // for the ground's shadow mask
	captureProgram
	computeProgram
	groundProgram
	skyProgram
	lineProgram
	overlayProgram
)

var programShaders = [...][]string{
	meshProgram: {"mesh.vert", "mesh.frag"}, plainProgram: {"mesh.vert", "plain.frag"},
	leanProgram: {"lean.vert", "lean.frag"}, wideProgram: {"wide.vert", "wide.frag"},
	depthProgram: {"bare.vert"}, cutoutProgram: {"mesh.vert", "cutout.frag"},
	silhouetteProgram: {"bare.vert", "silhouette.frag"},
	captureProgram:    {"capture.vert"}, computeProgram: {"skin.comp"},
	groundProgram: {"ground.vert", "ground.frag"}, skyProgram: {"sky.vert", "sky.frag"},
	lineProgram: {"line.vert", "overlay.frag"}, overlayProgram: {"overlay.vert", "overlay.frag"},
}

// pipelineKey is all that tells one pipeline from another.
type pipelineKey struct {
	program  program
	features features
	raster   api.Raster
	images   attachments // zero for compute
}

// pipelines compiles each pipeline the first time that it is asked for.
type pipelines struct {
	owner    *owner
	sets     [setKinds]setLayout
	layout   api.PipelineLayout // will do for all but a material's set
	passes   map[attachments]api.RenderPass
	cache    api.PipelineCache
	modules  map[string]api.ShaderModule
	compiled map[pipelineKey]api.Pipeline
}

func (p *pipelines) create(o *owner, savedCache []byte) (err error) {
	*p = pipelines{owner: o, passes: map[attachments]api.RenderPass{}, modules: map[string]api.ShaderModule{}, compiled: map[pipelineKey]api.Pipeline{}}
	for kind := range materialSet + 1 {
		if _, err := p.layoutOf(kind); err != nil {
			return err
		}
	}
	p.layout = p.sets[materialSet].pipeline
	for kind := range materialSet {
		p.sets[kind].pipeline = p.layout
	}
	p.cache, err = o.gpu.CreatePipelineCache(savedCache)
	return o.keep(p.cache, err)
}

// layoutOf describes a kind of set, the first time that it is asked for.
func (p *pipelines) layoutOf(kind int) (_ *setLayout, err error) {
	if p.sets[kind].handle != 0 {
		return &p.sets[kind], nil
	}
	o, layout := p.owner, setLayout{bindings: bindingsOf(kind)}
	if layout.handle, err = o.gpu.CreateDescriptorSetLayout(layout.bindings); o.keep(layout.handle, err) != nil {
		return nil, err
	}
	if kind >= materialSet {
		all := []api.DescriptorSetLayout{p.sets[viewSet].handle, p.sets[jointSet].handle, p.sets[prepassSet].handle, layout.handle}
		if layout.pipeline, err = o.gpu.CreatePipelineLayout(all, deformingStage, int(unsafe.Sizeof(meshConstants{}))); o.keep(layout.pipeline, err) != nil {
			return nil, err
		}
	}
	p.sets[kind] = layout
	return &p.sets[kind], nil
}

// usePipeline binds the pipeline for a key, compiling it if it is new.
func (r *Renderer) usePipeline(key *pipelineKey) error {
	pipeline, err := r.pipelines.get(key)
	if err == nil {
		r.slot.BindPipeline(key.bindPoint(), pipeline)
	}
	return err
}

func (k *pipelineKey) bindPoint() api.BindPoint {
	if k.program == computeProgram {
		return api.Compute
	}
	return api.Graphics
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
	layout, err := p.layoutOf(materialKind(int(key.features.mapCount)))
	if err != nil {
		return 0, err
	}
	info := api.GraphicsPipelineInfo{
		Vertex: modules[0], Fragment: modules[1], Constants: constants,
		Raster: key.raster, Samples: key.images.samples, NoColor: key.images.color == 0, Layout: layout.pipeline,
	}
	if info.Pass, err = p.renderPass(key.images); err != nil {
		return 0, err
	}
	switch key.program {
	case meshProgram, plainProgram, leanProgram, wideProgram, depthProgram, cutoutProgram, silhouetteProgram, captureProgram:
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
	code, err := spirv.Read(name)
	if err != nil {
		return 0, err
	}
	module, err := p.owner.gpu.CreateShaderModule(reinterpret.Cast[uint32](code))
	if p.owner.keep(module, err) == nil {
		p.modules[name] = module
	}
	return module, err
}

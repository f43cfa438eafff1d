package vk

import (
	"cmp"
	"image"

	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/vk/internal/api"
)

// pass is one run of drawing: what it reads, what it draws, and what it writes.
// All of a view's passes share its items, which are posed and skinned once.
type pass struct {
	view  *view
	reads inputs
	draws passList
	clip  mgl.Mat4 // from the world to the target

	output  output
	writes  *target
	area    image.Rectangle
	sampler api.Sampler // for later passes to read the result with
	final   bool        // it is what the user sees

	uniform span
	bound   boundState
}

// inputs holds the results of earlier passes. One that the frame does not need is zero.
type inputs struct{ shadowMask, shadowMap, backdrop api.Descriptor }

// passList says which of a view's items a pass draws, and in what order.
type passList struct {
	opaque, glass, blended []uint64
	runs                   []run
}

// output is what a pass makes of a fragment.
type output int

const (
	colors output = iota
	silhouettes
	depths
)

// maskPass flattens the meshes onto the ground.
func (r *Renderer) maskPass(v *view) pass {
	return pass{
		view: v, draws: passList{opaque: v.list.groundCasters}, clip: v.maskClip,
		output: silhouettes, writes: &r.mask, area: image.Rect(0, 0, v.maskSize, v.maskSize), sampler: r.smoothSampler,
	}
}

// shadowMapPass finds what the key light meets first.
func (r *Renderer) shadowMapPass(v *view, index int) pass {
	return pass{
		view: v, draws: passList{opaque: v.list.selfCasters}, clip: v.shadowMapClip,
		output: depths, writes: &r.shadowMaps[index], area: image.Rect(0, 0, v.shadowMapSize, v.shadowMapSize), sampler: r.exactSampler,
	}
}

// cameraPass draws the final picture, or else the backdrop.
func (r *Renderer) cameraPass(v *view, reads inputs, final bool) pass {
	p := pass{
		view: v, reads: reads, draws: passList{opaque: v.list.opaque, blended: v.list.blended, runs: v.list.runs}, clip: v.block.clip,
		output: colors, writes: r.picture, area: v.area, final: final,
	}
	if final {
		p.draws.glass = v.list.glass
	}
	return p
}

// startPass sets the viewport, and gives the shaders the view as this pass sees it.
func (r *Renderer) startPass(p *pass) (err error) {
	r.slot.SetViewport(p.area)
	if p.uniform, err = r.slot.data.write(reinterpret.BytesOf(&p.view.block), r.gpu.limits.UniformAlignment); err != nil {
		return err
	}
	copy(p.uniform.data(), reinterpret.Bytes(p.clip[:]))
	return r.bindView(p, p.reads.shadowMap)
}

// bindView binds descriptor set 0, with either kind of shadow. What the shaders will not read is white.
func (r *Renderer) bindView(p *pass, shadows api.Descriptor) error {
	s := &r.scenery
	environment, table, irradiance := r.white, r.white, r.white
	if p.view.style.Shading == PBR {
		environment, table, irradiance = s.environment.descriptor, s.brdfTable.descriptor, s.irradiance.descriptor
	}
	return r.useSet(api.Graphics, viewSet, p.uniform.descriptor(), cmp.Or(shadows, r.white), environment, table, irradiance)
}

package vk

import (
	"errors"
	"image"
	"math"

	"vkview/internal/base/reinterpret"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/api"
)

var hostRead = api.Scope{Stage: api.StageHost, Access: api.HostRead}

// Image waits for the last frame, and returns it. It reuses into if that has the right size, and into may be nil.
func (r *Renderer) Image(into *image.NRGBA) (*image.NRGBA, error) {
	if !r.picture.drawn {
		return nil, errors.New("no frame has been drawn")
	}
	bounds := image.Rectangle{Max: r.picture.size}
	r.results.reset(0)
	pixels, err := r.results.take(4*bounds.Dx()*bounds.Dy(), 4)
	if err != nil {
		return nil, err
	}
	c := &r.upload.commands
	if err := c.start(); err != nil {
		return nil, err
	}
	c.Barrier(transferWrite, transferWrite) // after the last picture's copy to the same place
	c.CopyImageToBuffer(r.picture.result.image, api.Region{Rect: bounds}, pixels.buffer, pixels.offset)
	c.Barrier(transferWrite, hostRead)
	if err := c.run(); err != nil {
		return nil, err
	}
	if err := r.results.invalidate(); err != nil {
		return nil, err
	}
	if into == nil || into.Rect != bounds || into.Stride != 4*bounds.Dx() {
		into = image.NewNRGBA(bounds)
	}
	copy(into.Pix, pixels.data())
	straighten(reinterpret.Cast[[4]byte](into.Pix), r.format == api.BGRA8SRGB)
	return into, r.Finish()
}

// straighten turns the target's pixels into Go's: red first, and not multiplied by alpha.
func straighten(pixels [][4]byte, blueFirst bool) {
	for i := range pixels {
		p := &pixels[i]
		if blueFirst {
			p[0], p[2] = p[2], p[0]
		}
		if alpha := p[3]; alpha != 255 && alpha != 0 {
			for c := range 3 {
				p[c] = srgb.Encode(srgb.Decode(p[c]) * 255 / float32(alpha))
			}
		}
	}
}

// Surfaces deforms an instance's visible parts on one of the skinning paths, and
// reads back the result. For [GPU] that is the vertex shader's own; a device
// whose vertex shaders cannot write to memory runs the same code as a compute shader.
func (r *Renderer) Surfaces(inst *scene.Instance, skinning Skinning, method skin.Method) ([]scene.Surface, error) {
	if skinning == GPU && !r.gpu.physical.Features.VertexStores {
		skinning = Compute
	}
	instances := []*scene.Instance{inst}
	jointBytes, err := r.uploadModels(instances)
	if err != nil {
		return nil, err
	}
	if _, err := r.nextSlot(jointBytes); err != nil {
		return nil, err
	}
	v := &r.views[0]
	v.style, v.everything = Style{Skinning: skinning, Method: method, LOD: FullDetail}, true
	v.groundShadows, v.selfShadows = false, false
	v.sightings = append(v.sightings[:0], sighting{inst: inst, seen: !inst.Bounds().Empty()})
	if err := r.list(v); err != nil {
		return nil, err
	}
	r.results.reset(0)
	if skinning == CPU {
		err = r.cpu.run(v, &r.results, false)
	} else {
		err = r.readGPU(v)
	}
	if err != nil {
		return nil, err
	}
	surfaces := make([]scene.Surface, len(v.list.items))
	for i, it := range v.list.items {
		surfaces[i] = inst.Surface(it.part, reinterpret.Cast[float32](it.vertices.data()))
	}
	return surfaces, r.checked(nil)
}

func (r *Renderer) readGPU(v *view) error {
	f, shader, stage := r.slot, computeProgram, api.StageCompute
	f.Barrier(api.Scope{Stage: api.StageTransfer | api.StageVertex | api.StageCompute, Access: api.TransferWrite | api.ShaderWrite},
		api.Scope{Stage: api.StageVertex | api.StageCompute, Access: api.ShaderWrite}) // after whatever was last read back
	if v.style.Skinning == GPU {
		// A vertex shader only runs inside a render pass, though this one draws nothing.
		shader, stage = captureProgram, api.StageVertex
		if err := r.mask.fit(&r.pipelines, image.Pt(shadowMaskSize, shadowMaskSize)); err != nil {
			return err
		}
		r.mask.begin(f, mgl.Vec4{})
		f.SetViewport(image.Rect(0, 0, 1, 1))
	}
	if err := r.prepass(&v.list, v.list.opaque, shader, &r.results); err != nil {
		return err
	}
	if shader == captureProgram {
		f.EndRenderPass()
	}
	f.Barrier(api.Scope{Stage: stage, Access: api.ShaderWrite}, hostRead)
	// Fill the results with NaN, so that a vertex that no shader wrote cannot pass for one from an earlier call.
	for i := range v.list.items {
		stale := reinterpret.Cast[uint32](v.list.items[i].vertices.data())
		for j := range stale {
			stale[j] = math.MaxUint32
		}
	}
	if err := errors.Join(f.flush(), r.results.flush()); err != nil {
		return err
	}
	if err := f.run(); err != nil {
		return err
	}
	return r.results.invalidate()
}

// Package vk draws posed models with Vulkan, to an image or a window. It knows
// no window library and no file format.
//
// To learn how it works, start at [Renderer.Draw], in draw.go, and keep
// docs/architecture.md beside it.
package vk

import (
	"cmp"
	"errors"
	"fmt"
	"image"

	"vkview/scene"
	"vkview/vk/internal/api"
)

// Options adjusts [New]. The zero value draws 1280×720 images with 4× MSAA on the best device.
type Options struct {
	Width, Height int
	Samples       int // for MSAA; if the device lacks this count, the next lower is used
	// Anisotropy is the most texture samples taken along a slanting surface. Zero
	// means 16 on a GPU, and none on a software device, where they are very slow.
	Anisotropy int
	Device     string // an index, a type or part of a name, as [Devices] lists them
	// Validate turns on the Khronos validation layer, with synchronisation checks.
	// Its errors are returned by the renderer's methods.
	Validate bool
	CacheDir string // where compiled pipelines are kept between runs; empty for nowhere

	Window   Window // if set, every frame is also shown there
	Uncapped bool   // do not wait for the display's refresh
}

// Renderer draws frames. Its methods must not be called from two goroutines at
// once. After an error from the device, all that is left to do is close it.
type Renderer struct {
	gpu       device
	own       owner // what lasts as long as the renderer
	upload    uploader
	pipelines pipelines
	cacheFile cacheFile

	size        image.Point
	format      api.Format
	full, draft target    // with MSAA, and without
	picture     *target   // the one in use
	mask        target    // the shadows on the ground
	shadowMaps  [2]target // one for each view
	backdrop    backdrop
	window      *swapchain // nil if there is none

	anisotropy                  float32
	samplers                    map[api.SamplerInfo]api.Sampler
	exactSampler, smoothSampler api.Sampler
	white                       api.Descriptor
	models                      map[*scene.Model]*gpuModel
	inFrame                     []*gpuModel // those of the frame being drawn
	frameCount                  uint64
	primitiveCount              uint32
	scenery                     scenery

	// While the GPU works on one frame, the CPU prepares the next in the other slot.
	slots         [2]frameSlot
	slot          *frameSlot // the one last begun
	views         [2]view
	survey        survey
	levelMaterial scene.Material // here, so that it is not allocated
	jointJob      jointJob
	cpu           cpuSkinner
	layering      layering
	paint         paintScratch
	results       arena // what the CPU reads back
	stats         Stats
}

// New opens a device, and makes a renderer on it.
func New(options Options) (*Renderer, error) {
	if options.Width < 0 || options.Height < 0 {
		return nil, fmt.Errorf("the resolution %dx%d is negative", options.Width, options.Height)
	}
	r := &Renderer{
		size: image.Pt(cmp.Or(options.Width, 1280), cmp.Or(options.Height, 720)), format: api.RGBA8SRGB,
		samplers: map[api.SamplerInfo]api.Sampler{}, models: map[*scene.Model]*gpuModel{},
	}
	if err := r.create(options); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Renderer) create(options Options) (err error) {
	gpu := &r.gpu
	r.own.gpu, r.backdrop.gpu, r.picture, r.slot = gpu, gpu, &r.full, &r.slots[0]
	for _, t := range r.targets() {
		t.gpu = gpu
	}
	r.upload.staging = newArena(gpu, streamed, api.BufferTransferSrc)
	r.results = newArena(gpu, readBack, api.BufferTransferDst|api.BufferStorage)
	if err := gpu.open(options); err != nil {
		return err
	}
	if options.Window != nil {
		r.window = &swapchain{owner: owner{gpu: gpu}, uncapped: options.Uncapped, stale: true}
		if r.format, err = r.window.chooseFormat(); err != nil {
			return err
		}
	}
	if options.Anisotropy == 0 && !gpu.info.Software() {
		options.Anisotropy = 16
	}
	if options.Anisotropy > 1 && gpu.physical.Features.Anisotropy {
		r.anisotropy = min(float32(options.Anisotropy), gpu.limits.Anisotropy)
	}
	r.draft.attachments = attachments{color: r.format, depth: gpu.depthFormat, samples: 1}
	r.full.attachments = r.draft.attachments
	r.full.samples = supportedSamples(*gpu.limits, cmp.Or(options.Samples, 4))
	r.mask.attachments, r.shadowMaps[0].attachments, r.shadowMaps[1].attachments = maskAttachments, shadowMapAttachments, shadowMapAttachments
	r.cacheFile = loadCacheFile(options.CacheDir, gpu.physical.CacheID)
	for _, step := range []func() error{
		func() error { return r.pipelines.create(&r.own, r.cacheFile.saved) },
		func() error { return r.upload.create(&r.own) },
		func() error { return r.slots[0].create(&r.own) },
		func() error { return r.slots[1].create(&r.own) },
		r.createDefaultTextures,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	if r.window != nil && !r.window.copies {
		r.window.converter, err = newConverter(r, r.window.format)
	}
	return err
}

func (r *Renderer) createDefaultTextures() (err error) {
	if r.exactSampler, err = r.sampler(api.SamplerInfo{NearestMag: true, NearestMin: true, NearestMip: true, WrapU: api.ClampToEdge, WrapV: api.ClampToEdge}); err != nil {
		return err
	}
	if r.smoothSampler, err = r.sampler(clamped); err != nil {
		return err
	}
	r.white.Sampler = r.exactSampler
	return r.upload.batch(func() error {
		r.white.Image, err = r.upload.mipmaps(&r.own, api.RGBA8Unorm, image.Pt(1, 1), [][]byte{{255, 255, 255, 255}})
		return err
	})
}

func (r *Renderer) targets() []*target {
	return []*target{&r.full, &r.draft, &r.mask, &r.shadowMaps[0], &r.shadowMaps[1]}
}

// choosePicture picks the images that a frame is drawn to. Both kinds are kept, since a window may take turns with them.
func (r *Renderer) choosePicture(draft bool, size image.Point) error {
	t := &r.full
	if draft && t.samples > 1 {
		t = &r.draft
	}
	if err := t.fit(&r.pipelines, size); err != nil {
		return err
	}
	r.picture = t
	return nil
}

// Device describes the device in use.
func (r *Renderer) Device() DeviceInfo { return r.gpu.info }

// Samples returns the MSAA sample count in use.
func (r *Renderer) Samples() int { return r.full.samples }

// Resize sets the size of the frames that follow. With a window, pass the size of
// its framebuffer in pixels whenever that changes. At zero, nothing is drawn.
func (r *Renderer) Resize(width, height int) {
	size := image.Pt(max(width, 0), max(height, 0))
	if size != r.size && r.window != nil {
		r.window.stale = true
	}
	r.size = size
}

// Close frees everything. With validation on, it returns any errors not yet reported, leaks included.
func (r *Renderer) Close() error {
	if r.own.gpu == nil {
		return nil
	}
	if r.gpu.Device != nil {
		r.gpu.WaitIdle()
		if r.cacheFile.path != "" && len(r.pipelines.compiled) > 0 {
			if data, err := r.gpu.PipelineCacheData(r.pipelines.cache); err == nil {
				r.cacheFile.save(data)
			}
		}
		for model := range r.models {
			r.Forget(model)
		}
		r.scenery.retireAll(r)
		for i := range r.slots {
			r.slots[i].free()
		}
		if r.window != nil {
			r.window.release()
		}
		r.results.free()
		r.upload.staging.free()
		for _, t := range r.targets() {
			t.release()
		}
		r.backdrop.release()
		r.own.release()
	}
	err := r.gpu.close()
	*r = Renderer{}
	return err
}

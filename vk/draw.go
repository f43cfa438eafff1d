package vk

import (
	"errors"
	"image"
	"slices"
	"time"

	"vkview/mgl"
	"vkview/vk/internal/api"
)

// Draw starts drawing a frame, and returns without waiting for it, unless two
// are in flight already. Once it has met a scene, it allocates nothing.
func (r *Renderer) Draw(frame *Frame) error {
	// A window that is resized in the middle of a frame needs it drawn again.
	for range 3 {
		size, err := r.pictureSize()
		if err != nil || size.X == 0 || size.Y == 0 {
			return err
		}
		if shown, err := r.draw(frame, size); err != nil || shown {
			return r.checked(err)
		}
	}
	return nil
}

// Finish waits for the frames in flight.
func (r *Renderer) Finish() error {
	for i := range r.slots {
		if f := &r.slots[i]; f != r.slot {
			if err := r.complete(f); err != nil {
				return err
			}
		}
	}
	return r.checked(r.complete(r.slot))
}

// Stats says what the newest finished frame cost.
func (r *Renderer) Stats() Stats { return r.stats }

// checked adds what the validation layer has to say.
func (r *Renderer) checked(err error) error {
	if reported := validationError(r.gpu.instance); reported != nil {
		return errors.Join(err, reported)
	}
	return err
}

func (r *Renderer) pictureSize() (image.Point, error) {
	if r.window == nil || r.size.X == 0 || r.size.Y == 0 {
		return r.size, nil
	}
	if r.window.stale {
		if err := r.window.rebuild(r.size); err != nil || r.window.stale {
			return image.Point{}, err
		}
	}
	return r.window.size, nil
}

// draw is one frame from start to finish.
func (r *Renderer) draw(frame *Frame, size image.Point) (shown bool, err error) {
	// First whatever is new: images of this size, and models and scenery not met before.
	if err := r.choosePicture(frame.Draft, size); err != nil {
		return false, err
	}
	jointBytes, err := r.uploadModels(frame.Instances)
	if err != nil {
		return false, err
	}
	if err := r.scenery.prepare(r, frame); err != nil {
		return false, err
	}

	// Then what each view sees, and how much detail that needs.
	views, start := r.arrangeViews(frame, size), time.Now()
	exact := slices.ContainsFunc(r.inFrame, func(m *gpuModel) bool { return m.blended })
	fitViews(views, frame, r.survey.run(frame, views, exact))
	surveying := time.Since(start)
	simplifying, err := r.prepareLevels(views)
	if err != nil {
		return false, err
	}
	f, err := r.nextSlot(jointBytes * len(views))
	if err != nil {
		return false, err
	}

	// Then the CPU's share: choose what to draw, write its joints, and maybe skin it.
	start = time.Now()
	for i := range views {
		if err := r.list(&views[i]); err != nil {
			return false, err
		}
	}
	f.makeRoomForDeformed(views)
	listed := time.Now()
	for i := range views {
		if err := r.skinOnCPU(&views[i]); err != nil {
			return false, err
		}
	}
	skinned := time.Now()

	// Then the GPU's.
	if err := r.record(frame, views); err != nil {
		return false, err
	}
	if err := f.flush(); err != nil {
		return false, err
	}
	f.stats.UploadedBytes += int64(f.joints.usedBytes() + f.data.usedBytes() + f.streamed.usedBytes() + f.merged.usedBytes())
	f.stats.Upload, f.stats.Skinning, f.stats.Simplifying = listed.Sub(start), skinned.Sub(listed), simplifying
	if frame.Pose {
		f.stats.Posing = surveying
	} else {
		f.stats.Upload += surveying
	}
	if r.window != nil {
		f.stats.Recording = time.Since(skinned) // presenting also waits for the display
		shown, err = r.window.present(f, r.picture)
	} else {
		shown, err = true, f.submit(api.Handover{})
		f.stats.Recording = time.Since(skinned)
	}
	f.unreported, r.picture.drawn = f.inFlight, r.picture.drawn || f.inFlight
	return shown, err
}

// record fills the command buffer: the compute pre-pass, the shadow mask, then the picture.
func (r *Renderer) record(frame *Frame, views []view) error {
	f := r.slot
	f.stamp(api.StageTop, startTime)
	f.slicer = newSlicer(views)
	for i := range views {
		if err := r.skinInCompute(&views[i]); err != nil {
			return err
		}
	}
	if f.prepassed {
		f.Barrier(api.Scope{Stage: api.StageCompute, Access: api.ShaderWrite}, api.Scope{Stage: api.StageVertexInput | api.StageVertex, Access: api.VertexRead | api.ShaderRead})
	}
	f.stamp(api.StageCompute, prepassTime)

	if views[0].shadows {
		if err := r.drawShadowMask(&views[0]); err != nil {
			return err
		}
	}

	background := frame.Stage.Background
	r.mainPass.begin(f, r.picture, background.Vec3().Mul(background[3]).Vec4(background[3]))
	for i := range views {
		if err := r.drawView(frame, &views[i]); err != nil {
			return err
		}
	}
	if err := r.drawOverlay(&frame.Overlay); err != nil {
		return err
	}
	f.EndRenderPass()
	f.stamp(api.StageBottom, endTime)
	return nil
}

// drawView draws what is opaque first, so that it can hide the sky and show through the rest.
func (r *Renderer) drawView(frame *Frame, v *view) error {
	r.slot.SetViewport(v.area)
	if err := r.bindView(v, v.block.clip, v.shadows); err != nil {
		return err
	}
	if err := r.drawMeshes(v, v.list.opaque, r.mainPass); err != nil {
		return err
	}
	if err := r.drawSky(v); err != nil {
		return err
	}
	if err := r.drawGround(v); err != nil {
		return err
	}
	if err := r.drawMeshes(v, v.list.blended, r.mainPass); err != nil {
		return err
	}
	return r.drawLines(frame.Lines)
}

func (r *Renderer) drawShadowMask(v *view) error {
	if err := r.mask.fit(&r.maskPass, image.Pt(shadowMaskSize, shadowMaskSize)); err != nil {
		return err
	}
	f := r.slot
	r.maskPass.begin(f, &r.mask, mgl.Vec4{})
	f.SetViewport(image.Rectangle{Max: r.mask.size})
	if err := r.bindView(v, v.shadowClip, false); err != nil {
		return err
	}
	for _, order := range [...][]uint64{v.list.opaque, v.list.blended} {
		if err := r.drawMeshes(v, order, &r.maskPass); err != nil {
			return err
		}
	}
	f.EndRenderPass()
	return nil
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

// useSet binds a descriptor set that lasts for this frame only.
func (r *Renderer) useSet(point api.BindPoint, kind int, descriptors ...api.Descriptor) error {
	set, err := r.slot.sets[kind].take(descriptors...)
	if err == nil {
		r.slot.BindDescriptorSet(point, r.pipelines.layout, kind, set)
	}
	return err
}

package vk

import (
	"errors"
	"image"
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
	views := r.arrangeViews(frame, size)
	f, err := r.nextSlot(jointBytes * len(views))
	if err != nil {
		return false, err
	}
	start := time.Now()
	bounds, err := r.runSurvey(frame, views, jointBytes)
	if err != nil {
		return false, err
	}
	fitViews(views, frame, bounds)
	surveying := time.Since(start)
	simplifying, err := r.prepareLevels(views)
	if err != nil {
		return false, err
	}

	// Then the CPU's share: choose what to draw and in what order, write its joints, and maybe skin it.
	start = time.Now()
	for i := range views {
		if err := r.list(&views[i]); err != nil {
			return false, err
		}
		if err := r.layering.arrange(&views[i], &f.merged); err != nil {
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

// record fills the command buffer. Each pass is left out if the frame has no need of it.
func (r *Renderer) record(frame *Frame, views []view) error {
	f := r.slot
	f.stamp(api.StageTop, startTime)
	f.slicer = newSlicer(views)

	// The compute path skins once, for all the passes that follow.
	for i := range views {
		if err := r.skinInCompute(&views[i]); err != nil {
			return err
		}
	}
	if f.prepassed {
		f.Barrier(api.Scope{Stage: api.StageCompute, Access: api.ShaderWrite}, api.Scope{Stage: api.StageVertexInput | api.StageVertex, Access: api.VertexRead | api.ShaderRead})
	}
	f.stamp(api.StageCompute, prepassTime)

	// The shadows: those on the ground, and those that each view's meshes cast on themselves.
	var reads [len(r.views)]inputs
	var err error
	if views[0].groundShadows {
		if reads[0].shadowMask, err = r.drawShadows(r.maskPass(&views[0])); err != nil {
			return err
		}
		reads[1] = reads[0]
	}
	for i := range views {
		if views[i].selfShadows {
			if reads[i].shadowMap, err = r.drawShadows(r.shadowMapPass(&views[i], i)); err != nil {
				return err
			}
		}
	}

	// The backdrop, for glass to look into: the picture without the glass, copied and blurred.
	if len(views[0].list.glass)+len(views[len(views)-1].list.glass) > 0 {
		if err := r.drawPicture(frame, views, reads[:], false); err != nil {
			return err
		}
		if reads[0].backdrop, err = r.copyToBackdrop(); err != nil {
			return err
		}
		reads[1].backdrop = reads[0].backdrop
	}

	if err := r.drawPicture(frame, views, reads[:], true); err != nil {
		return err
	}
	f.stamp(api.StageBottom, endTime)
	return nil
}

// drawShadows draws a pass's meshes alone, and returns the result for a later pass to read.
func (r *Renderer) drawShadows(p pass) (api.Descriptor, error) {
	if err := p.writes.fit(&r.pipelines, p.area.Max); err != nil {
		return api.Descriptor{}, err
	}
	p.writes.begin(r.slot, mgl.Vec4{})
	if err := r.startPass(&p); err != nil {
		return api.Descriptor{}, err
	}
	if err := r.drawMeshes(&p, p.draws.opaque, wholeSurface); err != nil {
		return api.Descriptor{}, err
	}
	r.slot.EndRenderPass()
	return api.Descriptor{Image: p.writes.result.view, Sampler: p.sampler}, nil
}

// drawPicture draws the views side by side. Only the final picture has glass, lines and the overlay.
func (r *Renderer) drawPicture(frame *Frame, views []view, reads []inputs, final bool) error {
	r.picture.begin(r.slot, views[0].block.background)
	for i := range views {
		p := r.cameraPass(&views[i], reads[i], final)
		if err := r.drawView(frame, &p); err != nil {
			return err
		}
	}
	if final {
		if err := r.drawOverlay(&frame.Overlay); err != nil {
			return err
		}
	}
	r.slot.EndRenderPass()
	return nil
}

// drawView draws what is solid first, so that it can hide the sky and show through the rest.
func (r *Renderer) drawView(frame *Frame, p *pass) error {
	if err := r.startPass(p); err != nil {
		return err
	}
	if err := r.drawMeshes(p, p.draws.opaque, wholeSurface); err != nil {
		return err
	}
	if err := r.drawMeshes(p, p.draws.blended, solidPart); err != nil {
		return err
	}
	if err := r.drawSky(p.view); err != nil {
		return err
	}
	if err := r.drawGround(p); err != nil {
		return err
	}
	p.bound = boundState{} // the scenery has bound its own
	if err := r.drawMeshes(p, p.draws.glass, wholeSurface); err != nil {
		return err
	}
	if err := r.drawRuns(p); err != nil || !p.final {
		return err
	}
	return r.drawLines(frame.Lines)
}

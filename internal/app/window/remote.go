package window

import (
	"context"
	"errors"
	"image"
	"time"

	"vkview/internal/app/stage"
	"vkview/vk"
)

// Run opens the window, and returns when it is closed or ctx is cancelled. Call it from the main goroutine.
func Run(ctx context.Context, options Options) error {
	return withViewer(ctx, options, func(v *viewer) error { return v.run(ctx) })
}

// Remote lets a program draw the real window's frames one at a time, to time them.
type Remote struct{ v *viewer }

// Drive opens the window, and calls body once the files are on screen.
func Drive(ctx context.Context, options Options, body func(Remote) error) error {
	return withViewer(ctx, options, func(v *viewer) error {
		for v.show == nil {
			if err := v.step(time.Now()); err != nil {
				return err
			}
			if v.quit {
				return errClosed
			}
			v.screen.Events(progressInterval)
		}
		return body(Remote{v})
	})
}

var errClosed = errors.New("the window was closed or hidden")

// Show returns what is on screen.
func (r Remote) Show() *stage.Show { return r.v.show }

// Cast changes the size of the crowd, and frames it.
func (r Remote) Cast(copies int) error {
	if err := r.v.show.Cast(copies); err != nil {
		return err
	}
	r.v.show.Arrange(stage.Framing{Aspect: r.v.layout.aspect(), Motion: true})
	return nil
}

// Frame takes input, lets the clips move on by a time, and draws. It returns how long posing took outside the renderer.
func (r Remote) Frame(step time.Duration) (posing time.Duration, err error) {
	v := r.v
	v.screen.Events(0)
	if v.quit || v.hidden() {
		return 0, errClosed
	}
	v.dirty, v.driven = true, true
	err = v.step(v.now.Add(step))
	return v.posing, err
}

// Restart has the window find its quality afresh.
func (r Remote) Restart() { r.v.governor.restart(r.Device().Software()) }

// HoldQuality keeps the quality as it is, until [Remote.Restart].
func (r Remote) HoldQuality() { r.v.governor.held = true }

// Settled reports whether the window has stopped changing its quality, and making levels of detail.
func (r Remote) Settled() bool {
	return r.v.governor.steadyFrames > unsettledFrames+judgedFrames && !r.Stats().Simplifying
}

// Stats says what the newest finished frame cost.
func (r Remote) Stats() vk.Stats { return r.v.renderer.Stats() }

// Device describes the device in use.
func (r Remote) Device() vk.DeviceInfo { return r.v.renderer.Device() }

// Quality returns the size, the MSAA and the error bound of a moving picture, and its quality in words.
func (r Remote) Quality() (size image.Point, samples int, lod float32, name string) {
	g, samples, lod := &r.v.governor, r.v.renderer.Samples(), r.v.show.State.Style.LOD
	if g.takes(noMSAA) {
		samples = 1
	}
	if g.takes(coarseLevels) {
		lod = coarser(lod)
	}
	return r.v.size, samples, lod, g.name()
}

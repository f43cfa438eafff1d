// Package window is the window: it plays a show, and lets the keys, the mouse and the panels change it.
//
// Only glfw.go knows GLFW. It turns GLFW's callbacks into the calls in input.go,
// so the rest runs, and is tested, with no display.
package window

import (
	"context"
	"errors"
	"image"
	"io"
	"strings"
	"time"

	"vkview/internal/app/overlay"
	"vkview/internal/app/stage"
	"vkview/internal/app/widgets"
	"vkview/internal/fileio/text"
	"vkview/scene"
	"vkview/vk"
)

// Options says what to show, and how the window starts.
type Options struct {
	Settings stage.Settings
	Renderer vk.Options // its size is the window's
	// ExactSize keeps that size in pixels on a dense display, where it would otherwise grow.
	ExactSize bool
	Scale     float32 // of the panels; 0 is the display's
	FPS       float32 // for stepping by frames; 0 works it out from each clip's keys

	Watch, Paused, HidePanels bool
	Fixed                     Fixed

	Stdout io.Writer             // gets picked joints, and the names of screenshots
	Warn   func(lines ...string) // gets what is wrong with a file that the window survives
}

// screen is what the viewer needs of a window.
type screen interface {
	// Events delivers input, after waiting for some for as long as patience.
	Events(patience time.Duration)
	// Wake ends that wait. Any goroutine may call it.
	Wake()
	SetTitle(title string)
}

// forever is the patience of a window in which nothing moves.
const forever = time.Duration(-1)

// renderer is what the viewer needs of a [vk.Renderer].
type renderer interface {
	Draw(*vk.Frame) error
	Resize(width, height int)
	Image(into *image.NRGBA) (*image.NRGBA, error)
	Upload(*scene.Model) error
	Forget(*scene.Model)
	Stats() vk.Stats
	Device() vk.DeviceInfo
	Samples() int
}

type viewer struct {
	options  Options
	screen   screen
	renderer renderer

	show   *stage.Show // nil until the first load is done
	file   int         // the actor that the panels are about
	paused bool
	loader loader
	camera cameraState
	input  inputState

	size         image.Point
	displayScale float32
	minimised    bool
	layout       layout
	ui           widgets.UI
	marks        overlay.Marks
	panels       panels
	meter        meter
	governor     governor
	notices      notices
	title        title

	now          time.Time
	lastFrame    time.Time // zero if the picture was not moving then
	dirty        bool      // the picture needs drawing, even if nothing moves
	wantsPicture bool
	noWireframe  bool
	quit         bool
	driven       bool          // by a [Remote], so it never rests
	posing       time.Duration // in the last frame
	lastDrawn    time.Time     // by the wall clock
	failure      error         // of a frame that was drawn from a callback
}

func newViewer(ctx context.Context, options Options, s screen) *viewer {
	v := &viewer{options: options, screen: s, paused: options.Paused, displayScale: 1, now: time.Now()}
	v.panels.hidden, v.loader.ctx = options.HidePanels, ctx
	v.governor.fixed = options.Fixed
	v.resized(image.Pt(options.Renderer.Width, options.Renderer.Height))
	return v
}

// run is the window's whole life, once the first load has started.
func (v *viewer) run(ctx context.Context) error {
	defer context.AfterFunc(ctx, v.screen.Wake)()
	for !v.quit && ctx.Err() == nil {
		if err := v.step(time.Now()); err != nil {
			return err
		}
		v.screen.Events(v.patience())
	}
	return v.failure
}

// refresh draws from inside the screen's Events, which has no way to return an error.
func (v *viewer) refresh(now time.Time) {
	if !v.quit {
		v.failure = v.step(now)
		v.quit = v.quit || v.failure != nil
	}
}

// patience returns how long the window may sleep if no input comes.
func (v *viewer) patience() time.Duration {
	refineAt, lowered := v.governor.refinesAt()
	switch {
	case v.hidden():
		return forever
	case v.dirty || v.moving():
		return 0
	case lowered:
		return max(time.Until(refineAt), time.Millisecond)
	case v.loader.job != nil:
		return progressInterval
	case v.notices.toast != "":
		return max(time.Until(v.notices.toastUntil), time.Millisecond)
	}
	return forever
}

func (v *viewer) hidden() bool { return v.minimised || v.size.X == 0 || v.size.Y == 0 }

func (v *viewer) moving() bool {
	if v.show == nil {
		return false
	}
	for _, inst := range v.show.Instances {
		if inst.Moving() {
			return true
		}
	}
	return v.input.flying()
}

// step brings the show up to a time, and draws it if it has changed.
func (v *viewer) step(now time.Time) error {
	v.now = now
	if err := v.collect(); err != nil {
		return err
	}
	refineAt, lowered := v.governor.refinesAt()
	v.dirty = v.notices.expire(now) || v.dirty || v.loader.job != nil || lowered && !now.Before(refineAt)
	if v.hidden() {
		v.lastFrame = time.Time{}
		return nil
	}
	if !v.dirty && !v.moving() {
		return nil
	}
	if v.show != nil {
		v.advance()
	}
	v.dirty = false
	v.updateTitle()
	return v.draw()
}

func (v *viewer) advance() {
	elapsed := time.Second / 60 // enough for a tap on a key to move the camera
	if !v.lastFrame.IsZero() {
		elapsed = v.now.Sub(v.lastFrame)
		if !v.panels.hidden {
			v.meter.record(elapsed, v.show.State.Style.Skinning, v.renderer.Stats())
		}
	}
	if v.input.gesture == onPanels {
		v.interact(widgets.Pointer{})
	}
	v.keepFramed()
	v.fly(float32(min(elapsed.Seconds(), 0.25)))
	start := time.Now()
	v.show.Advance(float32(min(elapsed.Seconds(), 1)))
	if v.marks.Selected.Actor == nil {
		v.show.UpdateForFrame()
	} else {
		v.show.Update() // the picked joint is marked on any copy, in view or not
	}
	v.posing, v.lastFrame = time.Since(start), time.Time{}
	if v.moving() {
		v.lastFrame = v.now
	}
}

func (v *viewer) draw() error {
	v.renderer.Resize(v.size.X, v.size.Y)
	frame := v.compose()
	if v.show != nil && !v.wantsPicture {
		v.govern(frame)
	}
	err := v.renderer.Draw(frame)
	// Wireframes are optional in Vulkan, and the renderer is none the worse for being asked.
	if v.show != nil && v.show.State.Style.Fill == vk.Wireframe && errors.Is(err, vk.ErrUnsupported) {
		v.show.State.Style.Fill, v.noWireframe = vk.Solid, true
		v.warn(err.Error())
		return nil
	}
	if err != nil || !v.wantsPicture {
		return err
	}
	v.wantsPicture = false
	picture, err := v.renderer.Image(nil)
	if err == nil {
		v.saveScreenshot(picture)
	}
	return err
}

// govern has the frame drawn at the quality that the device can keep up.
func (v *viewer) govern(frame *vk.Frame) {
	now := time.Now()
	if v.governor.apply(frame, v.now, v.driven || v.moving(), v.lead().Time(), v.renderer.Samples() > 1) {
		v.governor.record(v.posing + frameCost(v.renderer.Stats(), now.Sub(v.lastDrawn)))
	}
	v.lastDrawn = now
}

// compose puts together the model, its marks, the panels and the notices.
func (v *viewer) compose() *vk.Frame {
	u := &v.ui
	u.Begin(v.size, v.layout.scale, v.pointer())
	frame := &v.loader.blank
	if v.show != nil {
		v.fillPanels()
		frame = v.show.Frame()
		frame.Viewport, u.Clip = v.layout.view, v.layout.view
		v.marks.Hovered = v.jointUnderPointer(frame)
		v.marks.Paint(&u.Canvas, frame, v.show)
		v.drawPanels(frame)
	}
	if !v.wantsPicture {
		v.drawNotices()
	}
	frame.Overlay = u.Overlay()
	return frame
}

func (v *viewer) actor() *stage.Actor { return v.show.Actors[v.file] }

// lead returns the instance whose clips and time the panels show.
func (v *viewer) lead() *scene.Instance { return v.actor().Instances[0] }

// title is what the window's title was last made from.
type title struct {
	show *stage.Show
	clip string
}

func (v *viewer) updateTitle() {
	if v.show == nil {
		return
	}
	now := title{show: v.show}
	if clip := v.lead().Clip(); clip != nil {
		now.clip = clip.Name()
	}
	if now != v.title {
		v.title = now
		v.screen.SetTitle(windowTitle(v.show.Input.Files, now.clip))
	}
}

func windowTitle(files []string, clip string) string {
	title := brief(fileNames(files), 120)
	if clip != "" {
		title += " - " + brief(clip, 60)
	}
	return title + " - vkview"
}

func fileNames(files []string) string {
	if len(files) == 0 {
		return stage.DemoName
	}
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = stage.Name(file)
	}
	return strings.Join(names, ", ")
}

// brief makes a model's text one harmless line, of not much more than some bytes.
func brief(s string, most int) string {
	if len(s) > most {
		s = strings.ToValidUTF8(s[:most], "") + "…"
	}
	return text.Printable(s)
}

// renderInstead is the advice for when there can be no window.
const renderInstead = "to draw without a display: vkview render FILE -o out.png"

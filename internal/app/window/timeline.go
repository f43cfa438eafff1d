package window

import (
	"image"
	"math"
	"slices"

	"vkview/internal/app/widgets"
)

var loopLabels = []string{"Repeat", "Once", "Ping-pong"}

// timeline is the ruler, and under it the playback controls.
func (v *viewer) timeline(bar image.Rectangle) {
	u := &v.ui
	widgets.CutTop(&bar, u.Px(1))
	v.ruler(widgets.CutTop(&bar, u.Px(rulerHeight)))
	v.transport(widgets.Pad(bar, u.Px(margin), (bar.Dy()-u.Px(24))/2))
	v.syncPlayback()
}

// rulerInset leaves room at each end of the ruler for the playhead's label.
const rulerInset = 24

func (v *viewer) ruler(area image.Rectangle) {
	u := &v.ui
	clip := v.lead().Clip()
	if clip == nil || clip.Duration() == 0 {
		u.Text(area, widgets.Small, widgets.Middle, widgets.Dim, "No animation is playing")
		return
	}
	track, rate := widgets.Pad(area, u.Px(rulerInset), 0), float64(v.frameRate())
	duration := float64(clip.Duration())
	pixelsASecond := float64(track.Dx()) / duration
	if _, dragging := u.Drag(area); dragging {
		seconds := min(max(float64(u.Pointer.At.X-track.Min.X)/pixelsASecond, 0), duration)
		if v.input.shift {
			v.scrubToFrame(math.Round(seconds * rate))
		} else {
			v.scrub(float32(seconds))
		}
	}
	u.Over(area, "Drag to scrub; with Shift, by whole frames")
	xOf := func(seconds float64) int { return track.Min.X + int(seconds*pixelsASecond+0.5) }
	stroke := func(x, top, bottom int) image.Rectangle { return image.Rect(x, top, x+u.Px(1), bottom) }
	labels, now := widgets.CutTop(&track, u.Px(20)), float64(v.lead().Time())
	playhead := xOf(now)
	u.Fill(image.Rect(track.Min.X, track.Min.Y, playhead, track.Max.Y), widgets.Control)

	step := roundStep(float64(u.Px(64)) / pixelsASecond * rate)
	for frame := 0.0; frame <= duration*rate+onFrame; frame += step {
		x := xOf(frame / rate)
		u.Fill(stroke(x, labels.Max.Y-u.Px(3), track.Max.Y), widgets.Hover)
		if label := v.frameLabel(frame); max(x-playhead, playhead-x) > u.Width(widgets.Small, label)+u.Px(8) { // or it would peep out from behind
			u.Text(image.Rect(x-u.Px(30), labels.Min.Y, x+u.Px(31), labels.Max.Y), widgets.Small, widgets.Middle, widgets.Dim, label)
		}
	}
	// Keys closer than a few pixels are skipped by a search, so their number does not matter.
	marks := widgets.Pad(track, 0, u.Px(4))
	for keys := clip.KeyTimes(); len(keys) > 0; {
		x := xOf(float64(max(keys[0], 0)))
		u.Fill(image.Rect(x, marks.Min.Y, x+u.Px(2), marks.Max.Y), widgets.Key)
		next, _ := slices.BinarySearch(keys, float32(float64(x-track.Min.X+u.Px(4))/pixelsASecond))
		keys = keys[max(next, 1):]
	}

	x, label := playhead, v.frameLabel(math.Floor(now*rate+onFrame))
	half := u.Width(widgets.Small, label)/2 + u.Px(7)
	head := image.Rect(x-half, labels.Min.Y+u.Px(2), x+half+u.Px(2), labels.Max.Y-u.Px(2))
	u.Fill(image.Rect(x, head.Max.Y, x+u.Px(2), track.Max.Y), widgets.Accent)
	u.Round(head, widgets.Chosen)
	u.Text(head, widgets.Small, widgets.Middle, widgets.Bright, label)
}

func (v *viewer) frameLabel(frame float64) string {
	return v.ui.Say("").Float(float32(frame), 0).String()
}

// roundStep returns the first of 1, 2, 5, 10, 20, 50 and so on that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(max(x, 1))))
	for _, lead := range [...]float64{1, 2, 5} {
		if lead*power >= x {
			return lead * power
		}
	}
	return 10 * power
}

// transport lays the controls out from both ends, and leaves out those that do not fit.
func (v *viewer) transport(row image.Rectangle) {
	u, settings := &v.ui, &v.show.State
	left := func(width int) image.Rectangle {
		defer widgets.CutLeft(&row, u.Px(2))
		return widgets.CutLeft(&row, u.Px(width))
	}
	if u.IconButton(left(28), widgets.Rewind, false, "Go to the start (Home)") {
		v.show.Seek(0)
	}
	if u.IconButton(left(28), widgets.StepBack, false, "Previous frame (←); with Shift, previous key") {
		v.stepBy(-1, v.input.shift)
	}
	icon := widgets.Play
	if v.playing() {
		icon = widgets.Pause
	}
	if u.IconButton(left(40), icon, true, "Pause or play (Space)") {
		v.togglePause()
	}
	if u.IconButton(left(28), widgets.StepForward, false, "Next frame (→); with Shift, next key") {
		v.stepBy(1, v.input.shift)
	}
	left(8)
	clock := left(104)
	widgets.CutLeft(&clock, u.Text(clock, widgets.Body, widgets.Start, widgets.Bright, u.Say("").Float(v.lead().Time(), 2).String()))
	if total := u.Say(" / ").Float(v.lead().Duration(), 2).Then(" s").String(); u.Width(widgets.Body, total) <= clock.Dx() {
		u.Text(clock, widgets.Body, widgets.Start, widgets.Dim, total)
	}

	right := func(width int) (image.Rectangle, bool) {
		if row.Dx() < u.Px(width) {
			return image.Rectangle{}, false
		}
		defer widgets.CutRight(&row, u.Px(8))
		return widgets.CutRight(&row, u.Px(width)), true
	}
	if r, fits := right(48); fits && u.Button(r, "Keys", v.notices.help, "List the keys (H)") {
		v.notices.help = true
	}
	if v.layout.right.Empty() && v.meter.fps > 0 {
		if r, fits := right(56); fits {
			u.Text(r, widgets.Body, widgets.End, widgets.Dim, u.Say("").Float(v.meter.fps, v.meter.decimals()).Then(" fps").String())
		}
	}
	if r, fits := right(84); fits {
		if way := u.Stepper(r, u.Say("").Float(max(settings.Speed, -settings.Speed), 2).Then("×").String(), "Speed (↓ ↑)"); way != 0 {
			v.changeSpeed(way)
		}
	}
	if r, fits := right(66); fits && u.Button(r, "Reverse", settings.Speed < 0, "Play backwards (J)") {
		v.reverse()
	}
	if r, fits := right(190); fits {
		widgets.Choose(u, r, loopLabels, &settings.Loop, "What happens at the end of the clip (L)")
	}
	hint := u.Hint
	if clip := v.lead().Clip(); hint == "" && clip != nil {
		hint = u.Say("").Count(len(clip.KeyTimes()), "key").Then(" · ").Float(v.frameRate(), 0).Then(" frames a second").String()
	}
	if u.Width(widgets.Body, hint) <= row.Dx() {
		u.Text(row, widgets.Body, widgets.Middle, widgets.Dim, hint)
	}
}

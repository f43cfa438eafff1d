package window

import (
	"image"

	"vkview/internal/app/overlay"
	"vkview/internal/app/widgets"
	"vkview/vk"
)

// button is a mouse button.
type button int

const (
	leftButton button = iota
	rightButton
	middleButton
)

// gesture is what a drag does. Where it starts decides that.
type gesture int

const (
	noGesture gesture = iota
	onPanels
	clicking // turns into orbiting, if the pointer moves
	orbiting
	panning
	lighting
)

type inputState struct {
	at      image.Point
	inside  bool
	gesture gesture
	button  button
	from    image.Point // where the gesture began
	shift   bool
	control bool
	// Of flyKeys. A tap that is over before the next frame still counts for that frame.
	held, tapped [len(flyKeys)]bool
}

func (in *inputState) flying() bool { return in.held != [len(flyKeys)]bool{} || in.tapped != in.held }

var nowhere = image.Pt(-1, -1)

// pointer returns the mouse as the widgets see it.
func (v *viewer) pointer() widgets.Pointer {
	in := &v.input
	if in.gesture == onPanels || in.gesture == noGesture && in.inside && !v.notices.help {
		return widgets.Pointer{At: in.at, Down: in.gesture == onPanels}
	}
	return widgets.Pointer{At: nowhere}
}

func (v *viewer) resized(size image.Point) {
	v.size = size
	v.rearrange()
}

func (v *viewer) pointerMoved(to image.Point) {
	in := &v.input
	from := in.at
	in.at, in.inside = to, true
	if v.show == nil {
		return
	}
	if moved := to.Sub(in.from); in.gesture == clicking && float32(max(moved.X, -moved.X, moved.Y, -moved.Y)) > 3*v.layout.scale {
		in.gesture, from = orbiting, in.from
	}
	switch by := to.Sub(from); in.gesture {
	case orbiting:
		v.orbit(by)
	case panning:
		v.pan(by)
	case lighting:
		v.dragLight(by)
	case noGesture:
		// Passing over the model changes nothing, so it draws nothing.
		if to.In(v.layout.view) && from.In(v.layout.view) && v.jointUnderPointer(v.show.Frame()) == v.marks.Hovered {
			return
		}
	}
	v.dirty = true
}

func (v *viewer) pointerLeft() { v.input.inside, v.dirty = false, true }

func (v *viewer) buttonPressed(b button) {
	in := &v.input
	if in.gesture != noGesture || v.show == nil {
		return
	}
	in.button, in.from, v.dirty = b, in.at, true
	switch {
	case v.notices.dismiss(in.at):
	case !in.at.In(v.layout.view):
		if b == leftButton {
			in.gesture = onPanels
			v.interact(widgets.Pointer{Pressed: true})
		}
	case b == rightButton && in.shift:
		in.gesture = lighting
	case b != leftButton || in.shift:
		in.gesture = panning
	default:
		in.gesture = clicking
	}
}

func (v *viewer) buttonReleased(b button) {
	in := &v.input
	if b != in.button {
		return
	}
	switch in.gesture {
	case onPanels:
		v.interact(widgets.Pointer{})
		if v.panels.misplaced {
			v.panels.misplaced = false
			v.remeasure()
		}
	case clicking:
		v.pick(v.jointUnderPointer(v.show.Frame()))
	}
	in.gesture, v.dirty = noGesture, true
}

func (v *viewer) wheelTurned(notches float32) {
	switch {
	case v.show == nil:
	case v.notices.help:
		v.notices.helpWheel, v.dirty = v.notices.helpWheel+notches, true
	case v.input.at.In(v.layout.view):
		v.zoom(notches)
	default:
		v.interact(widgets.Pointer{Wheel: notches})
	}
}

func (v *viewer) jointUnderPointer(frame *vk.Frame) overlay.Pick {
	if in := &v.input; !in.inside || v.notices.help || v.wantsPicture || in.gesture != noGesture && in.gesture != clicking {
		return overlay.Pick{}
	}
	return v.marks.PickAt(v.input.at, int(10*v.layout.scale), frame, v.show, v.layout.view)
}

package widgets

import (
	"image"
	"image/color"
)

// Pointer is the mouse, for one pass.
type Pointer struct {
	At      image.Point
	Down    bool    // the main button is held
	Pressed bool    // and went down just now
	Wheel   float32 // notches, positive away from the user
}

// UI is a canvas with widgets. They keep no state: each call draws one and says
// what the pointer did to it. The one being dragged is known by its rectangle.
type UI struct {
	Canvas
	Pointer Pointer
	Hint    string // about the widget under the pointer

	held     image.Rectangle
	heldFrom image.Point
	heldAt   float32 // the value when the drag began
}

// Begin starts a pass over the widgets.
func (u *UI) Begin(size image.Point, scale float32, pointer Pointer) {
	u.Canvas.Begin(size, scale)
	u.Pointer, u.Hint = pointer, ""
	if !pointer.Down || pointer.Pressed {
		u.held = image.Rectangle{}
	}
}

// Over reports whether the pointer is over r or dragging it, and if so shows the hint.
func (u *UI) Over(r image.Rectangle, hint string) bool {
	over := u.held == r && !r.Empty() || u.held.Empty() && u.Pointer.At.In(r.Intersect(u.Clip))
	if over && hint != "" {
		u.Hint = hint
	}
	return over
}

// Clicked reports whether r was pressed. It takes the press, so no later widget gets it.
func (u *UI) Clicked(r image.Rectangle) bool {
	if !u.Pointer.Pressed || !u.Over(r, "") {
		return false
	}
	u.held, u.heldFrom, u.Pointer.Pressed = r, u.Pointer.At, false
	return true
}

// Drag reports whether r is being dragged, and how far along it the pointer is, from 0 to 1.
func (u *UI) Drag(r image.Rectangle) (along float32, dragging bool) {
	u.Clicked(r)
	if u.held != r || r.Empty() {
		return 0, false
	}
	return min(max(float32(u.Pointer.At.X-r.Min.X)/float32(r.Dx()), 0), 1), true
}

// plate draws a control's background, and returns the colour for what goes on it.
func (u *UI) plate(r image.Rectangle, on bool, hint string) color.NRGBA {
	switch over := u.Over(r, hint); {
	case on:
		u.Round(r, Chosen)
	case over:
		u.Round(r, Hover)
	default:
		u.Round(r, Control)
		return Ink
	}
	return Bright
}

// Button is a button, lit if on.
func (u *UI) Button(r image.Rectangle, label string, on bool, hint string) bool {
	u.Text(Pad(r, u.Px(2), 0), Body, Middle, u.plate(r, on, hint), label)
	return u.Clicked(r)
}

// IconButton is a button with a picture.
func (u *UI) IconButton(r image.Rectangle, icon Icon, on bool, hint string) bool {
	u.Icon(r, icon, u.plate(r, on, hint))
	return u.Clicked(r)
}

// Choose is a row of buttons, of which one is lit. Each is as wide as its label asks.
func Choose[T ~int](u *UI, r image.Rectangle, labels []string, choice *T, hint string) (changed bool) {
	gap := u.Px(2)
	spare := r.Dx() - gap*(len(labels)-1)
	for _, label := range labels {
		spare -= u.Width(Body, label)
	}
	for i, label := range labels {
		share := spare / (len(labels) - i)
		spare -= share
		if u.Button(CutLeft(&r, u.Width(Body, label)+share), label, T(i) == *choice, hint) && T(i) != *choice {
			*choice, changed = T(i), true
		}
		CutLeft(&r, gap)
	}
	return changed
}

// Check is a tick box.
func (u *UI) Check(r image.Rectangle, label string, on *bool, hint string) (changed bool) {
	if changed = u.Clicked(r); changed {
		*on = !*on
	}
	ink, fill := Ink, Hover
	if u.Over(r, hint) {
		ink, fill = Bright, Faint
	}
	box := Centered(CutLeft(&r, u.Px(14)), u.Px(14), u.Px(14))
	if *on {
		u.Round(box, Chosen)
		u.Icon(box, Tick, Bright)
	} else {
		u.Round(box, fill)
	}
	CutLeft(&r, u.Px(7))
	u.Text(r, Body, Start, ink, label)
	return changed
}

// Slider is a bar with its label and value inside.
func (u *UI) Slider(r image.Rectangle, label string, value, low, high float32, decimals int, hint string) (_ float32, changed bool) {
	along, dragging := u.Drag(r)
	to := low + along*(high-low)
	if dragging {
		value, changed = to, true
	}
	ink, clip := u.plate(r, false, hint), u.Clip
	u.Clip.Max.X = min(clip.Max.X, r.Min.X+int(min(max((value-low)/(high-low), 0), 1)*float32(r.Dx())))
	u.Round(r, Level)
	u.Clip = clip
	r = Pad(r, u.Px(7), 0)
	CutRight(&r, u.Text(r, Body, End, ink, u.Say("").Float(value, decimals).String())+u.Px(6))
	u.Text(r, Body, Start, ink, label)
	return value, changed
}

// Number is a value with no bounds, which a sideways drag changes by step for each unit moved.
func (u *UI) Number(r image.Rectangle, value, step float32, decimals int, hint string) (_ float32, changed bool) {
	if u.Clicked(r) {
		u.heldAt = value
	}
	if to := u.heldAt + step*float32(u.Pointer.At.X-u.heldFrom.X)/u.scale; u.held == r && !r.Empty() && to != value {
		value, changed = to, true
	}
	u.Text(Pad(r, u.Px(2), 0), Body, Middle, u.plate(r, false, hint), u.Say("").Float(value, decimals).String())
	return value, changed
}

// Stepper is a label between two arrows. It returns -1 or 1 for a click on either half, or else 0.
func (u *UI) Stepper(r image.Rectangle, label, hint string) (step int) {
	ink := u.plate(r, false, hint)
	if u.Clicked(r) {
		step = 1
		if u.Pointer.At.X < Center(r).X {
			step = -1
		}
	}
	u.Icon(CutLeft(&r, u.Px(20)), Left, Dim)
	u.Icon(CutRight(&r, u.Px(20)), Right, Dim)
	u.Text(r, Body, Middle, ink, label)
	return step
}

// Swatches is a row of colours to choose from.
func (u *UI) Swatches(r image.Rectangle, colors []color.NRGBA, choice *color.NRGBA, hint string) {
	for i, c := range colors {
		cell := Cell(r, i, len(colors), u.Px(2))
		if u.Clicked(cell) {
			*choice = c
		}
		over := u.Over(cell, hint)
		if c == *choice {
			u.Round(cell, Accent)
		} else if over {
			u.Round(cell, Dim)
		} else {
			u.Round(cell, Control)
		}
		u.Round(cell.Inset(u.Px(2)), c)
	}
}

// Header is the title of a section, which a click folds or unfolds. It reports whether the section is open.
func (u *UI) Header(r image.Rectangle, title, detail string, folded *bool) bool {
	if u.Clicked(r) {
		*folded = !*folded
	}
	ink, arrow := Dim, Down
	if u.Over(r, "") {
		ink = Bright
	}
	if *folded {
		arrow = Right
	}
	u.Fill(CutTop(&r, u.Px(1)), Rule)
	r = Pad(r, u.Px(10), 0)
	u.Icon(CutLeft(&r, u.Px(12)), arrow, ink)
	CutLeft(&r, u.Px(5))
	CutLeft(&r, u.Text(r, Heading, Start, ink, title)+u.Px(8))
	CutRight(&r, u.Px(2))
	u.Text(r, Small, End, Dim, detail)
	return !*folded
}

// Row is the background of a line of a list. It returns the colour for its text.
func (u *UI) Row(r image.Rectangle, chosen bool, hint string) color.NRGBA {
	if chosen || u.Over(r, hint) {
		return u.plate(r, chosen, hint)
	}
	return Ink
}

package window

import (
	"image"

	"vkview/internal/app/widgets"
	"vkview/vk"
)

// Sizes, before scaling.
const (
	sideWidth     = 244
	barHeight     = 74
	rulerHeight   = 36
	headerHeight  = 28
	rowHeight     = 22
	controlHeight = 22
	margin        = 12
)

// layout says where the parts of the window are. One with no room is empty.
type layout struct {
	scale                  float32
	view, left, right, bar image.Rectangle
}

// arrange gives up the right panel, then the left, then the timeline, as the window shrinks.
func arrange(size image.Point, scale float32, panels bool) layout {
	l := layout{scale: min(max(scale, widgets.MinScale), widgets.MaxScale), view: image.Rectangle{Max: size}}
	px := func(units int) int { return int(float32(units)*l.scale + 0.5) }
	if panels && size.X >= px(220) && size.Y >= px(180) {
		l.bar = widgets.CutBottom(&l.view, px(barHeight))
	}
	if panels && size.X >= px(540) && size.Y >= px(300) {
		l.left = widgets.CutLeft(&l.view, px(sideWidth))
	}
	if !l.left.Empty() && size.X >= px(960) {
		l.right = widgets.CutRight(&l.view, px(sideWidth))
	}
	return l
}

func (l layout) aspect() float32 { return float32(max(l.view.Dx(), 1)) / float32(max(l.view.Dy(), 1)) }

func (v *viewer) rearrange() {
	scale := v.options.Scale
	if scale == 0 {
		scale = v.displayScale
	}
	v.layout, v.dirty = arrange(v.size, scale, !v.panels.hidden), true
}

// panels is what the panels remember.
type panels struct {
	hidden bool
	tab    int // which panel has the left side, when there is room for only one

	clips, expressions, morphs, joints section
	tree                               tree
	revealJoint                        bool // the list has yet to scroll to the picked joint
	speed, display, stage, placing     section
	settings                           widgets.Scroll
	settingsHeight                     int
	misplaced                          bool // a file has been moved, and the ground has not caught up
	frames                             frameGrid
}

type section struct {
	folded bool
	scroll widgets.Scroll
}

var tabNames = []string{"Model", "View"}

func (v *viewer) drawPanels(frame *vk.Frame) {
	u, left := &v.ui, v.layout.left
	if !left.Empty() {
		u.Clip = left
		if v.layout.right.Empty() {
			tabs := widgets.Pad(widgets.CutTop(&left, u.Px(controlHeight+16)), u.Px(margin), u.Px(8))
			widgets.Choose(u, tabs, tabNames, &v.panels.tab, "")
		}
		if v.layout.right.Empty() && v.panels.tab == 1 {
			v.settingsPanel(left, frame)
		} else {
			v.modelPanel(left)
		}
	}
	if right := v.layout.right; !right.Empty() {
		u.Clip = right
		v.settingsPanel(right, frame)
	}
	if bar := v.layout.bar; !bar.Empty() {
		u.Clip = bar
		v.timeline(bar)
	}
}

// fillPanels comes before all else, since the renderer need not blend an overlay's first opaque triangles.
func (v *viewer) fillPanels() {
	bar := v.layout.bar
	v.ui.Fill(widgets.CutTop(&bar, v.ui.Px(1)), widgets.Rule)
	v.ui.Fill(widgets.CutTop(&bar, v.ui.Px(rulerHeight)), widgets.Well)
	for _, panel := range [...]image.Rectangle{v.layout.left, v.layout.right, bar} {
		v.ui.Fill(panel, widgets.Panel)
	}
}

// interact runs the widgets for one event, without showing the result. So no
// click is lost, or lands in the wrong place, however slowly frames are drawn.
func (v *viewer) interact(event widgets.Pointer) {
	if v.show == nil {
		return
	}
	pointer := v.pointer()
	pointer.Pressed, pointer.Wheel = event.Pressed, event.Wheel
	v.ui.Begin(v.size, v.layout.scale, pointer)
	v.drawPanels(v.show.Frame())
	v.dirty = true
}

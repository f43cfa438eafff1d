package window

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"strings"
	"time"

	"vkview/internal/app/widgets"
)

const (
	progressInterval = time.Second / 20
	progressDelay    = 150 * time.Millisecond // a quicker load shows no bar
	longestMessage   = 600
)

// notices are what floats over the view.
type notices struct {
	toast      string
	toastInk   color.NRGBA
	toastUntil time.Time

	failure     string // stays until a load works, or it is clicked
	failureArea image.Rectangle

	help       bool
	helpScroll widgets.Scroll
	helpWheel  float32 // not yet applied
}

// say shows a line for a moment.
func (v *viewer) say(message string) { v.toast(message, widgets.Bright, 1500*time.Millisecond) }

// warn prints lines, and shows the first.
func (v *viewer) warn(lines ...string) {
	v.options.Warn(lines...)
	message := lines[0]
	if len(lines) > 1 {
		message += fmt.Sprintf(" (and %d more)", len(lines)-1)
	}
	v.toast(message, widgets.Amber, 5*time.Second)
}

func (v *viewer) toast(message string, ink color.NRGBA, duration time.Duration) {
	n := &v.notices
	n.toast, n.toastInk, n.toastUntil, v.dirty = brief(message, longestMessage), ink, time.Now().Add(duration), true
}

// fail reports a load that did not work.
func (v *viewer) fail(err error) {
	lines := strings.Split(err.Error(), "\n")
	if message := brief(strings.Join(lines, "; "), longestMessage); message != v.notices.failure {
		v.options.Warn(lines...)
		v.notices.failure, v.notices.toast = message, ""
	}
}

// expire reports whether the toast has just gone.
func (n *notices) expire(now time.Time) bool {
	if n.toast == "" || now.Before(n.toastUntil) {
		return false
	}
	n.toast = ""
	return true
}

// dismiss reports whether a click closed something.
func (n *notices) dismiss(at image.Point) bool {
	switch {
	case n.help:
		n.help = false
	case n.failure != "" && at.In(n.failureArea):
		n.failure = ""
	default:
		return false
	}
	return true
}

func (v *viewer) drawNotices() {
	u, n := &v.ui, &v.notices
	u.Clip = v.layout.view
	if v.show == nil {
		u.Clip = image.Rectangle{Max: v.size}
	}
	area := widgets.Pad(u.Clip, u.Px(margin), u.Px(margin))
	if n.failure != "" {
		v.drawFailure(area)
	}
	if j := v.loader.job; j != nil && v.now.Sub(j.started) > progressDelay {
		v.drawProgress(area, j)
	} else if n.toast != "" {
		u.Tag(image.Pt(widgets.Center(area).X, area.Max.Y-u.Px(26)), n.toastInk, n.toast)
	}
	if n.help {
		v.drawHelp()
	}
}

func (v *viewer) drawFailure(area image.Rectangle) {
	u := &v.ui
	area = widgets.Centered(area, min(area.Dx(), u.Px(620)), area.Dy())
	width, lineHeight := area.Dx()-2*u.Px(margin), u.Px(18)
	var lines [8]string
	count := 0
	for rest := v.notices.failure; rest != "" && count < len(lines); count++ {
		lines[count], rest = u.Wrap(widgets.Body, rest, width)
	}
	card := widgets.CutTop(&area, (count+1)*lineHeight+u.Px(20))
	v.notices.failureArea = card
	u.Round(card, widgets.AlarmBed)
	card = widgets.Pad(card, u.Px(margin), u.Px(9))
	u.Text(widgets.CutTop(&card, lineHeight+u.Px(2)), widgets.Heading, widgets.Start, widgets.Alarm, "NOT LOADED. THIS IS THE LAST GOOD MODEL")
	for _, line := range lines[:count] {
		u.Text(widgets.CutTop(&card, lineHeight), widgets.Body, widgets.Start, widgets.Bright, line)
	}
}

func (v *viewer) drawProgress(area image.Rectangle, j *job) {
	u := &v.ui
	if v.show != nil {
		area = widgets.CutBottom(&area, u.Px(56))
	}
	card := widgets.Centered(area, min(area.Dx(), u.Px(340)), u.Px(56))
	u.Round(card, widgets.Panel)
	card = widgets.Pad(card, u.Px(14), u.Px(11))
	bar, label := widgets.CutBottom(&card, u.Px(5)), widgets.CutTop(&card, u.Px(20))
	u.Round(bar, widgets.Control)
	seconds := v.now.Sub(j.started).Seconds()
	figure := u.Say("").Float(float32(seconds), 1).Then(" s")
	if done, total := j.done.Load(), j.total.Load(); done < total {
		figure = u.Say("").Int(int(100 * done / total)).Then("%")
		bar = widgets.CutLeft(&bar, int(int64(bar.Dx())*done/total))
	} else { // there is no telling how much is left, so it sweeps to and fro
		piece := bar.Dx() / 4
		widgets.CutLeft(&bar, int(float64(3*piece)*(0.5-math.Cos(3*seconds)/2)))
		bar = widgets.CutLeft(&bar, piece)
	}
	u.Round(bar, widgets.Accent)
	widgets.CutRight(&label, u.Text(label, widgets.Body, widgets.End, widgets.Dim, figure.String())+u.Px(8))
	u.Text(label, widgets.Body, widgets.Start, widgets.Bright, u.Say("Loading ").Then(fileNames(j.settings.Files)).String())
}

// drawHelp lists the keys, in two columns if there is room.
func (v *viewer) drawHelp() {
	const columnWidth, labelWidth, lineHeight, secondColumn = 340, 104, 21, 2
	u, n := &v.ui, &v.notices
	u.Clip = image.Rectangle{Max: v.size}
	room, columns := widgets.Pad(u.Clip, u.Px(8), u.Px(8)), 1
	if room.Dx() >= u.Px(2*columnWidth) {
		columns = 2
	}
	var heights [2]int
	for i, group := range bindings {
		heights[min(i/secondColumn, columns-1)] += len(group.lines)*u.Px(lineHeight) + u.Px(headerHeight+4)
	}
	height := max(heights[0], heights[1])
	card := widgets.Centered(room, min(room.Dx(), u.Px(columns*columnWidth)), min(room.Dy(), height+u.Px(54)))
	u.Round(card.Inset(-u.Px(1)), widgets.Faint)
	u.Round(card, widgets.Panel)
	top := widgets.Pad(widgets.CutTop(&card, u.Px(44)), u.Px(20), 0)
	u.Text(top, widgets.Title, widgets.Start, widgets.Bright, "Keys")
	u.Text(top, widgets.Small, widgets.End, widgets.Dim, "H or a click closes this")
	u.Fill(widgets.CutTop(&card, u.Px(1)), widgets.Rule)
	u.Pointer, n.helpWheel = widgets.Pointer{At: widgets.Center(card), Wheel: n.helpWheel}, 0
	start := u.Scroll(&n.helpScroll, widgets.Pad(card, 0, u.Px(2)), height)
	var column image.Rectangle
	for i, group := range bindings {
		if i == 0 || i == secondColumn && columns == 2 {
			column = widgets.Cell(widgets.Pad(card, u.Px(20), 0), i/secondColumn, columns, u.Px(16))
			column.Min.Y, column.Max.Y = start, start+height
		}
		widgets.CutTop(&column, u.Px(headerHeight+4)-u.Px(24))
		u.Text(widgets.CutTop(&column, u.Px(24)), widgets.Heading, widgets.Start, widgets.Accent, group.heading)
		for _, b := range group.lines {
			line := widgets.CutTop(&column, u.Px(lineHeight))
			caps := widgets.Pad(widgets.CutLeft(&line, u.Px(labelWidth)), 0, u.Px(2))
			for label := range strings.SplitSeq(b.label, " ") {
				keycap := widgets.CutLeft(&caps, max(u.Width(widgets.Small, label)+u.Px(10), u.Px(18)))
				u.Round(keycap, widgets.Hover)
				u.Text(keycap, widgets.Small, widgets.Middle, widgets.Bright, label)
				widgets.CutLeft(&caps, u.Px(3))
			}
			u.Text(line, widgets.Body, widgets.Start, widgets.Ink, b.meaning)
		}
	}
}

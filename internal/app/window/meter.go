package window

import (
	"image"
	"image/color"
	"time"

	"vkview/internal/app/widgets"
	"vkview/vk"
)

// meter remembers how long the latest frames took.
type meter struct {
	samples [110]sample // a ring
	next    int

	// The figures are means, and change a few times a second so that they can be read.
	fps, skinning, gpu float32
	sum                struct {
		frames                 int
		elapsed, skinning, gpu time.Duration
	}
}

type sample struct {
	milliseconds float32
	path         vk.Skinning
}

var pathColors = [...]color.NRGBA{vk.GPU: widgets.Accent, vk.Compute: widgets.Green, vk.CPU: widgets.Amber}

func milliseconds(d time.Duration) float32 { return float32(d.Seconds() * 1000) }

func (m *meter) record(elapsed time.Duration, path vk.Skinning, stats vk.Stats) {
	m.samples[m.next], m.next = sample{milliseconds(elapsed), path}, (m.next+1)%len(m.samples)
	sum := &m.sum
	sum.frames, sum.elapsed, sum.skinning, sum.gpu = sum.frames+1, sum.elapsed+elapsed, sum.skinning+stats.Skinning, sum.gpu+stats.GPU
	if sum.elapsed >= time.Second/3 {
		frames := float32(sum.frames)
		m.fps, m.skinning, m.gpu = frames/float32(sum.elapsed.Seconds()), milliseconds(sum.skinning)/frames, milliseconds(sum.gpu)/frames
		*sum = meter{}.sum
	}
}

// decimals is how many the frame rate needs.
func (m *meter) decimals() int {
	if m.fps < 10 {
		return 1
	}
	return 0
}

// drawFigures writes the frame rate, and the time that goes with it.
func (m *meter) drawFigures(u *widgets.UI, row image.Rectangle) {
	if m.fps == 0 {
		u.Text(row, widgets.Body, widgets.Start, widgets.Dim, "Timed while the picture moves")
		return
	}
	widgets.CutLeft(&row, u.Text(row, widgets.Title, widgets.Start, widgets.Bright, u.Say("").Float(m.fps, m.decimals()).Then(" fps").String()))
	u.Text(row, widgets.Body, widgets.End, widgets.Ink, u.Say("").Float(1000/m.fps, 1).Then(" ms").String())
}

// drawSplit writes where the time went, as far as the device can tell.
func (m *meter) drawSplit(u *widgets.UI, row image.Rectangle) {
	if m.skinning >= 0.005 {
		u.Text(row, widgets.Small, widgets.End, widgets.Dim, u.Say("skinning ").Float(m.skinning, 2).Then(" ms").String())
	}
	if m.gpu > 0 {
		u.Text(row, widgets.Small, widgets.Start, widgets.Dim, u.Say("drawing ").Float(m.gpu, 1).Then(" ms").String())
	}
}

// drawGraph draws a bar for each frame, in the colour of its skinning path.
func (m *meter) drawGraph(u *widgets.UI, area image.Rectangle) {
	u.Fill(area, widgets.Well)
	u.Over(area, "Frame times. Blue is gpu, green compute and amber cpu")
	var sum, count float32
	for _, s := range m.samples {
		if s.milliseconds > 0 {
			sum, count = sum+s.milliseconds, count+1
		}
	}
	// Scaled to the usual frame, so that one slow one does not flatten the rest.
	top := float32(roundStep(float64(1.5 * sum / max(count, 1))))
	for i := range m.samples {
		s, bar := m.samples[(m.next+i)%len(m.samples)], widgets.Cell(area, i, len(m.samples), 0)
		bar = widgets.CutBottom(&bar, int(min(s.milliseconds/top, 1)*float32(area.Dy())+0.99))
		shade := pathColors[s.path]
		u.Fill(widgets.CutTop(&bar, u.Px(1)), shade)
		shade.R, shade.G, shade.B = shade.R/3+8, shade.G/3+8, shade.B/3+10
		u.Fill(bar, shade)
	}
	if count > 0 {
		u.Text(widgets.Pad(widgets.CutTop(&area, u.Px(16)), u.Px(4), 0), widgets.Small, widgets.Start, widgets.Dim, u.Say("").Float(top, 0).Then(" ms").String())
	}
}

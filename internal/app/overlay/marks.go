// Package overlay draws what is not the model: its skeleton, normals and bounds, and a split view's labels.
package overlay

import (
	"image"

	"vkview/internal/app/stage"
	"vkview/internal/app/widgets"
	"vkview/mgl"
	"vkview/vk"
)

// Marks adds the marks that a show's settings ask for. The zero value is ready
// to use, and when no mark is asked for it does no work.
type Marks struct {
	// Selected is highlighted even with no skeleton, and Hovered less so.
	Selected, Hovered Pick

	canvas   widgets.Canvas
	lines    []vk.LineVertex
	rows     []mgl.Vec4
	vertices []float32
	spots    []spot
}

// Draw sets the frame's lines and overlay, for a picture of a size that has nothing else over it.
func (m *Marks) Draw(frame *vk.Frame, s *stage.Show, size image.Point) {
	m.canvas.Begin(size, max(float32(min(size.X, size.Y))/720, 1))
	m.Paint(&m.canvas, frame, s)
	frame.Overlay = m.canvas.Overlay()
}

// Paint sets the frame's lines, and draws the flat marks on a canvas, whose clip rectangle is the camera's view.
func (m *Marks) Paint(c *widgets.Canvas, frame *vk.Frame, s *stage.Show) {
	m.lines = m.lines[:0]
	if s.State.Normals {
		m.addNormals(s, frame.Style.Method)
	}
	if s.State.Bounds {
		m.addBounds(s, frame.Style.Method)
	}
	frame.Lines = m.lines

	whole := c.Clip
	views, count := halves(whole, frame)
	for i, view := range views[:count] {
		c.Clip = view
		m.paintSkeletons(c, s, frame.Camera)
		if frame.Split != nil {
			c.Tag(image.Pt(widgets.Center(view).X, view.Min.Y+c.Px(10)), widgets.Bright, splitLabel(s.State.Split, [...]*vk.Style{&frame.Style, frame.Split}[i]))
		}
	}
	c.Clip = whole
	if frame.Split != nil {
		c.Fill(widgets.Centered(whole, c.Px(2), whole.Dy()), widgets.Well)
	}
}

// halves returns the parts of an area that the renderer draws views in.
func halves(area image.Rectangle, frame *vk.Frame) (views [2]image.Rectangle, count int) {
	half := area.Dx() / 2
	if frame.Split == nil || half == 0 {
		return [2]image.Rectangle{area}, 1
	}
	return [2]image.Rectangle{widgets.CutLeft(&area, half), widgets.CutRight(&area, half)}, 2
}

func splitLabel(split stage.Split, style *vk.Style) string {
	if split == stage.SplitMethod {
		return [...]string{"Linear", "Dual quaternion"}[style.Method]
	}
	return [...]string{vk.GPU: "GPU, vertex shader", vk.Compute: "GPU, compute", vk.CPU: "CPU"}[style.Skinning]
}

// Package overlay draws what is not the model: its skeleton, normals and bounds, and text.
package overlay

import (
	"image"

	"vkview/internal/show"
	"vkview/vk"
)

// Marks adds the marks that a show's settings ask for. The zero value is ready to use.
type Marks struct{}

// Draw sets the frame's lines and overlay.
func (m *Marks) Draw(_ *vk.Frame, _ *show.Show, _ image.Point) {}

// Package cull drops triangles that a rasteriser would draw nothing for.
package cull

import "vkview/mgl"

// Facing is a winding as seen on the screen.
type Facing int

// The windings to keep.
const (
	Both Facing = iota
	CounterClockwise
	Clockwise
)

// View describes the rasteriser.
type View struct {
	Clip          mgl.Mat4 // from the world to Vulkan's clip space: y down, 0 ≤ z ≤ w
	Width, Height int
	Samples       int // 1, or 4 at Vulkan's standard positions; any other skips the sample test
	Keep          Facing
	SubpixelBits  int
}

// Scratch holds memory for one goroutine's calls. The zero value is ready.
type Scratch struct{}

// Triangles writes the indices of the surviving triangles to dst, and returns how many.
func (s *Scratch) Triangles(dst []uint32, indices []uint32, vertices []float32, stride int, view *View) int {
	count := 0
	for ; len(indices) >= 3; indices = indices[3:] {
		outside := 15
		for _, index := range indices[:3] {
			p := view.Clip.Mul4x1(mgl.Vec3(vertices[int(index)*stride:]).Vec4(1))
			for side, distance := range [...]float32{p[0], -p[0], p[1], -p[1]} {
				if distance <= p[3] {
					outside &^= 1 << side
				}
			}
		}
		if outside == 0 {
			count += copy(dst[count:count+3], indices)
		}
	}
	return count
}

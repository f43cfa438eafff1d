// Package cull drops triangles that a rasteriser would draw nothing for: those
// that face away, lie off the screen, or fall between samples. A software
// rasteriser spends far longer on finding that out.
//
// It does not imitate the rasteriser's rounding. Each vertex has a reach, which
// bounds how far from our result the rasteriser can put it, and a triangle goes
// only if it would draw nothing wherever within reach its vertices land.
package cull

import (
	"math/bits"
	"slices"

	"vkview/mgl"
)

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
	SubpixelBits  int // the device's subPixelPrecisionBits
}

// Scratch holds memory for one goroutine's calls. The zero value is ready.
type Scratch struct {
	points []point
}

// Triangles writes the indices of the surviving triangles to dst, in order, and
// returns how many indices that is. It never reads dst. A vertex is stride floats
// and starts with its position. Every vertex is projected, used or not, and the
// indices must be in range.
func (s *Scratch) Triangles(dst []uint32, indices []uint32, vertices []float32, stride int, view *View) int {
	if len(indices) < 3 {
		return 0
	}
	count := (len(vertices) + stride - 3) / stride
	s.points = slices.Grow(s.points[:0], count)[:count]
	projection, raster := newProjection(view), newRaster(view)
	for i := projection.projectSIMD(s.points, vertices, stride); i < count; i++ {
		s.points[i] = projection.project(mgl.Vec3(vertices[i*stride:]))
	}

	written := 0
	for len(indices) >= 3 {
		var survivors [batch / 64]uint64
		triangles := min(len(indices)/3, batch)
		for i := raster.keepsSIMD(&survivors, indices[:3*triangles], s.points); i < triangles; i++ {
			if raster.keeps(&s.points[indices[3*i]], &s.points[indices[3*i+1]], &s.points[indices[3*i+2]]) {
				survivors[i/64] |= 1 << (i % 64)
			}
		}
		for word, set := range &survivors {
			for ; set != 0; set &= set - 1 {
				i := 3 * (64*word + bits.TrailingZeros64(set))
				from, to := indices[i:i+3], dst[written:written+3:len(dst)]
				to[0], to[1], to[2] = from[0], from[1], from[2]
				written += 3
			}
		}
		indices = indices[3*triangles:]
	}
	return written
}

// batch is how many triangles are judged before their survivors are copied.
const batch = 1024

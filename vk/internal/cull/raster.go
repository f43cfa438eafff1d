package cull

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// gridSize is how many pixels across and down are searched for a covered
// sample. A larger triangle nearly always covers one, and is kept.
const gridSize = 2

// raster holds what decides whether a projected triangle draws anything.
type raster struct {
	front       float32 // the sign of a kept triangle's area, or 0 for both
	sampleCount int     // 0 skips the sample test
	samples     [4]mgl.Vec2
}

func newRaster(view *View) (r raster) {
	r.front = [...]float32{Both: 0, CounterClockwise: -1, Clockwise: 1}[view.Keep]
	switch view.Samples {
	case 1:
		r.sampleCount, r.samples[0] = 1, mgl.Vec2{0.5, 0.5}
	case 4:
		r.sampleCount, r.samples = 4, [...]mgl.Vec2{{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}}
	}
	return r
}

// keeps reports whether a triangle may draw something.
func (r *raster) keeps(a, b, c *point) bool {
	if a.flags&b.flags&c.flags&outsideBits != 0 {
		return false
	}
	// Clipping makes new triangles, which rounding may turn over.
	if (a.flags|b.flags|c.flags)&clipped != 0 {
		return true
	}
	reach := max(a.reach, b.reach, c.reach)
	left, top := min(a.x, b.x, c.x)-reach, min(a.y, b.y, c.y)-reach
	width, height := max(a.x, b.x, c.x)+reach-left, max(a.y, b.y, c.y)+reach-top
	area := (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) // doubled
	// The second term is the most that moving the vertices can change it.
	if area*r.front+2*reach*(width+height) < 0 {
		return false
	}
	for _, sample := range r.samples[:r.sampleCount] {
		// The first sample in the box, from the box's corner.
		x, y := ceil(left-sample[0])-(left-sample[0]), ceil(top-sample[1])-(top-sample[1])
		if x > width || y > height {
			continue
		}
		if x+gridSize <= width || y+gridSize <= height {
			return true
		}
		edges := [...]edge{newEdge(a, b, area, reach, left, top), newEdge(b, c, area, reach, left, top), newEdge(c, a, area, reach, left, top)}
		for ; y <= height; y++ {
			for x := x; x <= width; x++ {
				if edges[0].admits(x, y) && edges[1].admits(x, y) && edges[2].admits(x, y) {
					return true
				}
			}
		}
	}
	return r.sampleCount == 0
}

// edge is a side of a triangle, pushed outwards by the vertices' reach. If a moved
// triangle covers a sample, that sample is within reach of the unmoved one.
type edge struct{ dx, dy, atCorner float32 }

func newEdge(from, to *point, area, reach, left, top float32) edge {
	dx, dy := to.x-from.x, to.y-from.y
	if area < 0 {
		dx, dy = -dx, -dy
	}
	return edge{dx, dy, reach*(numeric.Abs(dx)+numeric.Abs(dy)) + dx*(top-from.y) - dy*(left-from.x)}
}

func (e edge) admits(x, y float32) bool { return e.atCorner+e.dx*y-e.dy*x >= 0 }

func ceil(x float32) float32 { return float32(math.Ceil(float64(x))) }

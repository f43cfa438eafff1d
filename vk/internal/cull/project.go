package cull

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// point is a projected vertex. The assembly writes this layout.
type point struct {
	x, y  float32 // in pixels
	reach float32 // how far from there, on each axis, the rasteriser may put it
	flags uint32  // a bit for each of six planes that it is surely outside, and clipped
}

const (
	outsideBits = 1<<6 - 1
	// clipped marks a vertex that may be outside some plane. Its other fields mean nothing.
	clipped = 1 << 31
)

// projection holds rows to multiply a position by.
type projection struct {
	x, y, z, w mgl.Vec4 // x/w and y/w are in pixels
	// These multiply the position's absolute value, and bound the rounding errors of
	// both the rasteriser and ourselves. Far from the origin those grow large.
	pixelError, depthError mgl.Vec4
	width, height          float32
	snap                   float32 // how far snapping to subpixels moves a vertex
}

// roundoff allows for sixteen float32 roundings that all fall the same way.
const roundoff = 16.0 / (1 << 24)

func newProjection(view *View) projection {
	p := projection{z: view.Clip.Row(2), w: view.Clip.Row(3), width: float32(view.Width), height: float32(view.Height)}
	// A whole subpixel, since Vulkan does not say which way to round.
	p.snap = float32(math.Ldexp(1, -view.SubpixelBits))
	x, y := view.Clip.Row(0), view.Clip.Row(1)
	for i, w := range p.w {
		p.x[i], p.y[i] = (x[i]+w)*p.width/2, (y[i]+w)*p.height/2
		p.pixelError[i] = roundoff / 2 * max((numeric.Abs(x[i])+numeric.Abs(w))*p.width, (numeric.Abs(y[i])+numeric.Abs(w))*p.height)
		p.depthError[i] = roundoff * (numeric.Abs(p.z[i]) + numeric.Abs(w))
	}
	return p
}

func (p *projection) project(position mgl.Vec3) (result point) {
	px, py, pz := position[0], position[1], position[2]
	x, y, z, w := apply(&p.x, px, py, pz), apply(&p.y, px, py, pz), apply(&p.z, px, py, pz), apply(&p.w, px, py, pz)
	px, py, pz = numeric.Abs(px), numeric.Abs(py), numeric.Abs(pz)
	pixelSlack, depthSlack := apply(&p.pixelError, px, py, pz)+p.snap*numeric.Abs(w), apply(&p.depthError, px, py, pz)
	for plane, inside := range [...]float32{x, p.width*w - x, y, p.height*w - y, z, w - z} {
		slack := pixelSlack
		if plane >= 4 {
			slack = depthSlack
		}
		if inside > slack {
			continue
		}
		result.flags |= clipped
		if inside < -slack {
			result.flags |= 1 << plane
		}
	}
	scale := 1 / w
	result.x, result.y, result.reach = x*scale, y*scale, pixelSlack*scale
	return result
}

func apply(row *mgl.Vec4, x, y, z float32) float32 { return row[3] + row[0]*x + row[1]*y + row[2]*z }

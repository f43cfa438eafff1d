package lod

import (
	"math"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/mgl"
	"vkview/scene"
)

// view is an orthographic camera on one pose.
type view struct {
	pose          int
	toPixels      mgl.Affine // z grows towards the eye
	width, height int
	eye, sun      mgl.Vec3 // the directions to them
}

// newView returns one of a sequence of views from all round, most from a little above, that frame the bounds of a pose.
func newView(index int, bounds []mgl.Box, pixel float32) view {
	v := view{pose: index % len(bounds)}
	sin, cos := math.Sincos(2 * math.Pi * float64(scatter(index, 0)))
	y := 1.1*scatter(index, 1) - 0.3
	level := sqrt(1 - y*y)
	v.eye = mgl.Vec3{level * float32(sin), y, level * float32(cos)}
	right := mgl.Vec3{float32(cos), 0, -float32(sin)}
	up := v.eye.Cross(right)
	v.sun = v.eye.Add(up.Mul(0.7)).Add(right.Mul(2*scatter(index, 2) - 1)).Normalize()
	v.toPixels = mgl.Affine{right.Mul(1 / pixel).Vec4(0), up.Mul(1 / pixel).Vec4(0), v.eye.Mul(1 / pixel).Vec4(0)}
	box := bounds[v.pose].Transform(v.toPixels)
	const margin = 2
	v.toPixels[0][3], v.toPixels[1][3] = margin+scatter(index, 1)-box.Min[0], margin+scatter(index, 2)-box.Min[1]
	// Far from the origin, rounding can make the box any size.
	span := func(axis int) int { return min(max(int(box.Size()[axis]), 0), 2*mostPixels) + 2*margin + 2 }
	v.width, v.height = span(0), span(1)
	return v
}

// samplePlaces are Vulkan's standard four, from the middle of a pixel, and then the middle itself.
var samplePlaces = [...]mgl.Vec2{{-0.125, -0.375}, {0.375, -0.125}, {-0.375, 0.125}, {0.125, 0.375}, {0, 0}}

const middle = 4

// canvas draws small pictures of a mesh, much as the renderer would.
type canvas struct {
	view
	mesh   *mesh
	pixels []pixel
	facets []facet // the triangles that cover a sample
}

type pixel struct {
	depths [len(samplePlaces)]float32
	facets [len(samplePlaces)]int32 // counting from 1; 0 is the background
}

// facet is a triangle on a canvas.
type facet struct {
	triangle int32
	back     bool
	x, y     float32  // of its first corner
	b, c     mgl.Vec2 // how the weights of the other two change across the picture
}

func (f *facet) weights(x, y float32) (b, c float32) {
	x, y = x-f.x, y-f.y
	return f.b[0]*x + f.b[1]*y, f.c[0]*x + f.c[1]*y
}

// draw finds the nearest triangle at each sample.
func (c *canvas) draw(m *mesh, v view) {
	c.view, c.mesh, c.facets = v, m, append(c.facets[:0], facet{})
	c.pixels = slices.Grow(c.pixels[:0], v.width*v.height)[:v.width*v.height]
	clear(c.pixels)
	for t := range m.triangles() {
		var places [3]mgl.Vec3
		for i, point := range m.corners(t) {
			p, r := &m.posed[int(point)*m.poses+v.pose], &c.toPixels
			places[i][0] = r[0][0]*p[0] + r[0][1]*p[1] + r[0][2]*p[2] + r[0][3]
			places[i][1] = r[1][0]*p[0] + r[1][1]*p[1] + r[1][2]*p[2] + r[1][3]
			places[i][2] = r[2][0]*p[0] + r[2][1]*p[1] + r[2][2]*p[2]
		}
		c.drawTriangle(t, &places[0], &places[1], &places[2])
	}
}

func (c *canvas) drawTriangle(triangle int, p, q, r *mgl.Vec3) {
	s := &c.mesh.sources[c.mesh.wedgeAt(3*triangle).primitive]
	twiceArea := (q[0]-p[0])*(r[1]-p[1]) - (q[1]-p[1])*(r[0]-p[0])
	f := facet{triangle: int32(triangle), back: twiceArea < 0 != s.mirrored, x: p[0], y: p[1]}
	if f.back && !s.paint.DoubleSided || !(numeric.Abs(twiceArea) > 1e-12) {
		return
	}
	scale := 1 / twiceArea
	f.b, f.c = mgl.Vec2{(r[1] - p[1]) * scale, (p[0] - r[0]) * scale}, mgl.Vec2{(p[1] - q[1]) * scale, (q[0] - p[0]) * scale}
	var steps [len(samplePlaces)]mgl.Vec2
	for i, place := range &samplePlaces {
		steps[i] = mgl.Vec2{f.b[0]*place[0] + f.b[1]*place[1], f.c[0]*place[0] + f.c[1]*place[1]}
	}
	// No sample is farther than this from the middle of its pixel, which is at whole numbers.
	const reach = 0.375
	left, right := max(floor(min(p[0], q[0], r[0])-reach)+1, 0), min(floor(max(p[0], q[0], r[0])+reach), c.width-1)
	top, bottom := max(floor(min(p[1], q[1], r[1])-reach)+1, 0), min(floor(max(p[1], q[1], r[1])+reach), c.height-1)
	slackB, slackC := reach*(numeric.Abs(f.b[0])+numeric.Abs(f.b[1])), reach*(numeric.Abs(f.c[0])+numeric.Abs(f.c[1]))
	number, covers := int32(len(c.facets)), false
	for y := top; y <= bottom; y++ {
		for x := left; x <= right; x++ {
			wb, wc := f.weights(float32(x), float32(y))
			if wb < -slackB || wc < -slackC || wb+wc > 1+slackB+slackC || s.paint.Alpha != scene.Opaque && c.isClear(s, &f, x, y) {
				continue
			}
			pixel := &c.pixels[y*c.width+x]
			for i := range steps {
				wb, wc := wb+steps[i][0], wc+steps[i][1]
				if wb < 0 || wc < 0 || wb+wc > 1 {
					continue
				}
				if depth := p[2] + wb*(q[2]-p[2]) + wc*(r[2]-p[2]); pixel.facets[i] == 0 || depth > pixel.depths[i] {
					pixel.facets[i], pixel.depths[i], covers = number, depth, true
				}
			}
		}
	}
	if covers {
		c.facets = append(c.facets, f)
	}
}

// isClear reports whether a pixel sees through a facet. Dithering stands in for blending.
func (c *canvas) isClear(s *source, f *facet, x, y int) bool {
	cutoff := s.paint.AlphaCutoff
	if s.paint.Alpha == scene.Blend {
		cutoff = scatter(x+97*y, 0)
	}
	uv, area := c.uvAt(f, x, y)
	return s.paint.BaseColor[3]*s.paint.base.at(uv, area)[3] < cutoff
}

// uvAt returns the coordinates at a pixel, and the area that it takes in the texture.
func (c *canvas) uvAt(f *facet, x, y int) (uv mgl.Vec3, area float32) {
	corner := 3 * int(f.triangle)
	p, q, r := &c.mesh.wedgeAt(corner).values[uvChannel], &c.mesh.wedgeAt(corner + 1).values[uvChannel], &c.mesh.wedgeAt(corner + 2).values[uvChannel]
	var across, down float32
	wb, wc := f.weights(float32(x), float32(y))
	for i := range 2 {
		toB, toC := q[i]-p[i], r[i]-p[i]
		dx, dy := toB*f.b[0]+toC*f.c[0], toB*f.b[1]+toC*f.c[1]
		uv[i], across, down = p[i]+wb*toB+wc*toC, across+dx*dx, down+dy*dy
	}
	return uv, max(across, down)
}

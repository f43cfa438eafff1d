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
	toPixels      linear // z grows towards the eye
	centre, shift vec    // the middle of the bounds, and where that is in the picture
	width, height int
	eye, sun      vec // the directions to them
}

// newView returns one of a sequence of views from all round, most from a little above, that frame the bounds of a pose.
func newView(index int, bounds []mgl.Box, pixel float32) view {
	v := view{pose: index % len(bounds)}
	sin, cos := math.Sincos(2 * math.Pi * float64(scatter(index, 0)))
	y := 1.1*scatter(index, 1) - 0.3
	level := sqrt(1 - y*y)
	v.eye = vec{level * float32(sin), y, level * float32(cos)}
	right := vec{float32(cos), 0, -float32(sin)}
	up := v.eye.cross(right)
	v.sun = unitOr(v.eye.add(up.mul(0.7)).add(right.mul(2*scatter(index, 2)-1)), v.eye)
	v.toPixels = linear{right.mul(1 / pixel), up.mul(1 / pixel), v.eye.mul(1 / pixel)}
	const margin = 2
	size := vecOf(bounds[v.pose].Size())
	span := func(row vec) int {
		return int(vec{numeric.Abs(row.x), numeric.Abs(row.y), numeric.Abs(row.z)}.dot(size)) + 2*margin + 2
	}
	v.width, v.height, v.centre = span(v.toPixels[0]), span(v.toPixels[1]), vecOf(bounds[v.pose].Center())
	v.shift = vec{x: float32(v.width/2) - scatter(index, 1), y: float32(v.height/2) - scatter(index, 2)}
	return v
}

// affordable enlarges a pixel as far as it takes to bound the work of drawing a mesh that has many long triangles, one over another.
func (m *mesh) affordable(pixel float32) float32 {
	const mostVisits = 1 << 20
	var squares float32
	for t := range m.triangles() {
		a, b, c := m.places(m.corners(t), 0)
		squares += max(squared(b.sub(a)), squared(c.sub(b)), squared(a.sub(c)))
	}
	return max(pixel, sqrt(squares/mostVisits))
}

// samplePlaces are Vulkan's standard four, from the middle of a pixel, and then the middle itself.
var samplePlaces = [...]vec{{-0.125, -0.375, 0}, {0.375, -0.125, 0}, {-0.375, 0.125, 0}, {0.125, 0.375, 0}, {}}

const middle = 4

// canvas draws small pictures of a mesh, much as the renderer would.
type canvas struct {
	view
	mesh    *mesh
	pixels  []pixel
	places  []vec   // of the mesh's points, in pixels
	normals []vec   // of its wedges, posed
	facets  []facet // the triangles that cover a sample
}

type pixel struct {
	depths [len(samplePlaces)]float32
	facets [len(samplePlaces)]int32 // counting from 1; 0 is the background
}

// whole reports whether all of a pixel's samples see the same thing.
func (p *pixel) whole() bool {
	f := &p.facets
	return f[0] == f[middle] && f[1] == f[middle] && f[2] == f[middle] && f[3] == f[middle]
}

// facet is a triangle on a canvas.
type facet struct {
	triangle int32
	back     bool
	x, y     float32 // of its first corner
	// How the weights of the other two corners change across and down the picture.
	bx, by, cx, cy float32
}

func (f *facet) weights(x, y float32) (b, c float32) {
	x, y = x-f.x, y-f.y
	return f.bx*x + f.by*y, f.cx*x + f.cy*y
}

// draw finds the nearest triangle at each sample.
func (c *canvas) draw(m *mesh, v view) {
	c.view, c.mesh, c.facets, c.places = v, m, append(c.facets[:0], facet{}), c.places[:0]
	c.pixels = slices.Grow(c.pixels[:0], v.width*v.height)[:v.width*v.height]
	clear(c.pixels)
	for point := range uint32(len(m.points)) {
		c.places = append(c.places, c.toPixels.apply(m.place(point, v.pose).sub(c.centre)).add(c.shift))
	}
	c.normals = c.normals[:0]
	for i := range m.wedges {
		w := &m.wedges[i]
		c.normals = append(c.normals, m.linearsAt(w.point)[v.pose].apply(w.values[normalChannel]))
	}
	for t := range m.triangles() {
		first := m.wedgeAt(3 * t)
		s, p, q, r := &m.sources[first.primitive], c.places[first.point], c.places[m.wedgeAt(3*t+1).point], c.places[m.wedgeAt(3*t+2).point]
		twiceArea := (q.x-p.x)*(r.y-p.y) - (q.y-p.y)*(r.x-p.x)
		back := twiceArea < 0 != s.mirrored
		if back && !s.paint.DoubleSided || numeric.Abs(twiceArea) < 1e-12 {
			continue
		}
		scale := 1 / twiceArea
		f := facet{int32(t), back, p.x, p.y, (r.y - p.y) * scale, (p.x - r.x) * scale, (p.y - q.y) * scale, (q.x - p.x) * scale}
		if c.fill(s, &f, p, q, r) {
			c.facets = append(c.facets, f)
		}
	}
}

// sampleReach is the farthest that a sample is, along an axis, from the middle of its pixel. Those are at whole numbers.
const sampleReach = 0.375

// between returns the first and last of count pixels with a sample between three coordinates.
func between(a, b, c float32, count int) (first, last int) {
	first = min(floor(a-sampleReach), floor(b-sampleReach), floor(c-sampleReach)) + 1
	last = max(floor(a+sampleReach), floor(b+sampleReach), floor(c+sampleReach))
	return max(first, 0), min(last, count-1)
}

// fill draws the next facet, and reports whether it covers any sample.
func (c *canvas) fill(s *source, f *facet, p, q, r vec) (covers bool) {
	left, right := between(p.x, q.x, r.x, c.width)
	top, bottom := between(p.y, q.y, r.y, c.height)
	slackB, slackC := sampleReach*(numeric.Abs(f.bx)+numeric.Abs(f.by)), sampleReach*(numeric.Abs(f.cx)+numeric.Abs(f.cy))
	number, opaque := int32(len(c.facets)), s.paint.Alpha == scene.Opaque
	for y := top; y <= bottom; y++ {
		for x := left; x <= right; x++ {
			wb, wc := f.weights(float32(x), float32(y))
			if wb < -slackB || wc < -slackC || wb+wc > 1+slackB+slackC || !opaque && c.isClear(s, f, x, y) {
				continue
			}
			pixel := &c.pixels[y*c.width+x]
			for i, place := range &samplePlaces {
				wb, wc := wb+f.bx*place.x+f.by*place.y, wc+f.cx*place.x+f.cy*place.y
				// One test of three signs is far easier to predict than three tests.
				if (math.Float32bits(wb)|math.Float32bits(wc)|math.Float32bits(1-wb-wc))>>31 != 0 {
					continue
				}
				if depth := p.z + wb*(q.z-p.z) + wc*(r.z-p.z); pixel.facets[i] == 0 || depth > pixel.depths[i] {
					pixel.facets[i], pixel.depths[i], covers = number, depth, true
				}
			}
		}
	}
	return covers
}

// isClear reports whether a pixel sees through a facet. Dithering stands in for blending.
func (c *canvas) isClear(s *source, f *facet, x, y int) bool {
	cutoff := s.paint.AlphaCutoff
	if s.paint.Alpha == scene.Blend {
		cutoff = scatter(x+97*y, 0)
	}
	_, alpha := s.paint.base.at(c.uvAt(f, x, y))
	return s.paint.BaseColor[3]*alpha < cutoff
}

// uvAt returns the coordinates at a pixel, and the area that it takes in the texture.
func (c *canvas) uvAt(f *facet, x, y int) (u, v, area float32) {
	p, q, r := c.mesh.valuesAt(int(f.triangle), uvChannel)
	toB, toC := q.sub(p), r.sub(p)
	wb, wc := f.weights(float32(x), float32(y))
	uv := p.add(toB.mul(wb)).add(toC.mul(wc))
	return uv.x, uv.y, max(squared(toB.mul(f.bx).add(toC.mul(f.cx))), squared(toB.mul(f.by).add(toC.mul(f.cy))))
}

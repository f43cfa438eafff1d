// Package widgets draws flat shapes, text and immediate-mode widgets into a [vk.Overlay].
// It knows no window library. Once it has met every glyph, it allocates nothing.
package widgets

import (
	"image"
	"image/color"
	"math"

	"vkview/mgl"
	"vkview/vk"
)

// The range of scales.
const (
	MinScale = 0.5
	MaxScale = 4
)

// Canvas collects triangles, in pixels. The zero value is ready for [Canvas.Begin],
// and makes no atlas and reads no font until something is drawn.
type Canvas struct {
	Clip image.Rectangle // nothing is drawn outside it

	scale    float32
	vertices []vk.OverlayVertex
	atlas    atlas
	faces    [faceCount]typeface
	shapes   map[shapeKey]image.Rectangle
	scratch  []byte
}

// Begin starts a picture. Scale is how many pixels one unit of [Canvas.Px] takes.
func (c *Canvas) Begin(size image.Point, scale float32) {
	if scale = min(max(scale, MinScale), MaxScale); scale != c.scale || c.atlas.full {
		*c = Canvas{scale: scale, vertices: c.vertices}
	}
	c.Clip, c.vertices, c.scratch = image.Rectangle{Max: size}, c.vertices[:0], c.scratch[:0]
}

// Overlay returns what was drawn since Begin. The next picture reuses it.
func (c *Canvas) Overlay() vk.Overlay {
	if len(c.vertices) == 0 {
		return vk.Overlay{}
	}
	return vk.Overlay{Vertices: c.vertices, Atlas: c.atlas.image}
}

// Px scales a length to whole pixels, so that edges stay sharp.
func (c *Canvas) Px(units int) int { return max(int(float32(units)*c.scale+0.5), 1) }

func (c *Canvas) sheet() *atlas {
	if c.atlas.image == nil {
		c.atlas, c.shapes = newAtlas(c.Px(512)), map[shapeKey]image.Rectangle{}
	}
	return &c.atlas
}

func (c *Canvas) texel() float32 { return 1 / float32(c.sheet().image.Rect.Max.X) }

// Fill draws a rectangle.
func (c *Canvas) Fill(r image.Rectangle, ink color.NRGBA) {
	middle := image.Pt(solidSize/2, solidSize/2)
	c.quad(r.Intersect(c.Clip), image.Rectangle{Min: middle, Max: middle}, ink)
}

// copy draws part of the atlas, pixel for pixel.
func (c *Canvas) copy(to image.Point, source image.Rectangle, ink color.NRGBA) {
	shift := to.Sub(source.Min)
	r := source.Add(shift).Intersect(c.Clip)
	c.quad(r, r.Sub(shift), ink)
}

func (c *Canvas) quad(r, source image.Rectangle, ink color.NRGBA) {
	if r.Empty() {
		return
	}
	texel := c.texel()
	corner := func(x, y, u, v int) vk.OverlayVertex {
		return vk.OverlayVertex{Position: mgl.Vec2{float32(x), float32(y)}, UV: mgl.Vec2{float32(u) * texel, float32(v) * texel}, Color: ink}
	}
	first, last := corner(r.Min.X, r.Min.Y, source.Min.X, source.Min.Y), corner(r.Max.X, r.Max.Y, source.Max.X, source.Max.Y)
	c.vertices = append(c.vertices,
		first, corner(r.Max.X, r.Min.Y, source.Max.X, source.Min.Y), last,
		first, last, corner(r.Min.X, r.Max.Y, source.Min.X, source.Max.Y))
}

// Round draws a rectangle with rounded corners.
func (c *Canvas) Round(r image.Rectangle, ink color.NRGBA) {
	radius := min(c.Px(4), r.Dx()/2, r.Dy()/2)
	if radius < 1 {
		c.Fill(r, ink)
		return
	}
	inner := r.Inset(radius)
	c.Fill(image.Rect(inner.Min.X, r.Min.Y, inner.Max.X, r.Max.Y), ink)
	c.Fill(image.Rect(r.Min.X, inner.Min.Y, inner.Min.X, inner.Max.Y), ink)
	c.Fill(image.Rect(inner.Max.X, inner.Min.Y, r.Max.X, inner.Max.Y), ink)
	circle := c.shape(disc, 2*radius).Min
	for i := range 4 {
		side := image.Pt(i%2, i/2)
		to := r.Min.Add(image.Pt(side.X*(r.Dx()-radius), side.Y*(r.Dy()-radius)))
		c.copy(to, image.Rect(0, 0, radius, radius).Add(circle).Add(side.Mul(radius)), ink)
	}
}

// Triangle draws a triangle at any angle. Multisampling is what smooths its edges.
func (c *Canvas) Triangle(p, q, r mgl.Vec2, ink color.NRGBA) {
	// Each side of the clip rectangle can add one corner.
	corners := polygon{points: [8]mgl.Vec2{p, q, r}, count: 3}
	corners.cut(0, 1, float32(c.Clip.Min.X))
	corners.cut(0, -1, float32(c.Clip.Max.X))
	corners.cut(1, 1, float32(c.Clip.Min.Y))
	corners.cut(1, -1, float32(c.Clip.Max.Y))
	solid := solidSize / 2 * c.texel()
	for i := 2; i < corners.count; i++ {
		for _, corner := range [...]int{0, i - 1, i} {
			c.vertices = append(c.vertices, vk.OverlayVertex{Position: corners.points[corner], UV: mgl.Vec2{solid, solid}, Color: ink})
		}
	}
}

type polygon struct {
	points [8]mgl.Vec2
	count  int
}

// cut keeps the part where sign × (coordinate - edge) is not negative: Sutherland and Hodgman's step.
func (p *polygon) cut(axis int, sign, edge float32) {
	from := *p
	p.count = 0
	for i, a := range from.points[:from.count] {
		b := from.points[(i+1)%from.count]
		da, db := sign*(a[axis]-edge), sign*(b[axis]-edge)
		if da >= 0 {
			p.add(a)
		}
		if t := da / (da - db); (da >= 0) != (db >= 0) && !math.IsNaN(float64(t)) {
			p.add(mgl.Vec2{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])})
		}
	}
}

func (p *polygon) add(point mgl.Vec2) {
	if p.count < len(p.points) {
		p.points[p.count] = point
		p.count++
	}
}

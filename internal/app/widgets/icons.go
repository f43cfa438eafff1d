package widgets

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/vector"

	"vkview/mgl"
)

// Icon is a small picture.
type Icon int

// The icons.
const (
	Play Icon = iota
	Pause
	StepBack
	StepForward
	Rewind
	Left
	Right
	Down
	Tick
	disc
)

// iconGrid is the side of the square that outlines are given in, and an icon's size before scaling.
const iconGrid = 12

var outlines = [...][][]mgl.Vec2{
	Play:        {{{2, 0}, {12, 6}, {2, 12}}},
	Pause:       {{{2, 1}, {5, 1}, {5, 11}, {2, 11}}, {{7, 1}, {10, 1}, {10, 11}, {7, 11}}},
	StepBack:    {{{8, 1}, {1, 6}, {8, 11}}, {{9, 1}, {11, 1}, {11, 11}, {9, 11}}},
	StepForward: {{{4, 1}, {11, 6}, {4, 11}}, {{1, 1}, {3, 1}, {3, 11}, {1, 11}}},
	Rewind:      {{{11, 1}, {3, 6}, {11, 11}}, {{1, 1}, {3, 1}, {3, 11}, {1, 11}}},
	Left:        {{{8, 2}, {3, 6}, {8, 10}}},
	Right:       {{{4, 2}, {9, 6}, {4, 10}}},
	Down:        {{{2, 4}, {10, 4}, {6, 9}}},
	Tick:        {{{1.4, 6.4}, {2.8, 5}, {4.8, 7}, {9.2, 2.4}, {10.6, 3.8}, {4.8, 9.8}}},
}

type shapeKey struct {
	icon Icon
	size int
}

// shape returns where an icon of a size is in the atlas.
func (c *Canvas) shape(icon Icon, size int) image.Rectangle {
	source, known := c.shapes[shapeKey{icon, size}]
	if !known {
		source = c.sheet().add(image.Pt(size, size), shapeCoverage(icon, size))
		c.shapes[shapeKey{icon, size}] = source
	}
	return source
}

func shapeCoverage(icon Icon, size int) func(x, y int) uint8 {
	if icon == disc {
		radius := float64(size) / 2
		return func(x, y int) uint8 {
			inside := radius + 0.5 - math.Hypot(float64(x)+0.5-radius, float64(y)+0.5-radius)
			return uint8(255 * min(max(inside, 0), 1))
		}
	}
	path, unit := vector.NewRasterizer(size, size), float32(size)/iconGrid
	for _, outline := range outlines[icon] {
		path.MoveTo(outline[0][0]*unit, outline[0][1]*unit)
		for _, p := range outline[1:] {
			path.LineTo(p[0]*unit, p[1]*unit)
		}
		path.ClosePath()
	}
	mask := image.NewAlpha(path.Bounds())
	path.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	return func(x, y int) uint8 { return mask.AlphaAt(x, y).A }
}

// Icon draws an icon in the middle of r.
func (c *Canvas) Icon(r image.Rectangle, icon Icon, ink color.NRGBA) {
	size := c.Px(iconGrid)
	c.copy(Centered(r, size, size).Min, c.shape(icon, size), ink)
}

// Disc draws a disc.
func (c *Canvas) Disc(center image.Point, radius int, ink color.NRGBA) {
	c.copy(center.Sub(image.Pt(radius, radius)), c.shape(disc, 2*radius), ink)
}

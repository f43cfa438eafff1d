package widgets

import (
	"image"
	"math"
)

// sprite is a glyph or a shape in the atlas.
type sprite struct {
	source  image.Rectangle
	offset  image.Point // from the pen to its top left corner
	advance int
}

// atlas packs sprites in rows, as they are first asked for.
type atlas struct {
	image     *image.Alpha
	next      image.Point
	rowHeight int
	full      bool
}

// solidSize is the side of the opaque block at the atlas's origin, which plain shapes sample.
const solidSize = 4

func newAtlas(side int) atlas {
	a := atlas{image: image.NewAlpha(image.Rect(0, 0, side, side))}
	a.add(image.Pt(solidSize, solidSize), func(int, int) uint8 { return 0xff })
	return a
}

// add stores a sprite's coverage, and returns where. That is empty if there is no room.
func (a *atlas) add(size image.Point, coverage func(x, y int) uint8) image.Rectangle {
	if a.next.X+size.X > a.image.Rect.Max.X {
		a.next, a.rowHeight = image.Pt(0, a.next.Y+a.rowHeight+1), 0
	}
	at := image.Rectangle{Max: size}.Add(a.next)
	if !at.In(a.image.Rect) {
		a.full = true
		return image.Rectangle{}
	}
	a.next.X, a.rowHeight = at.Max.X+1, max(a.rowHeight, size.Y)
	a.image = new(*a.image) // the renderer uploads it again when the pointer changes
	for y := range size.Y {
		for x := range size.X {
			a.image.Pix[a.image.PixOffset(at.Min.X+x, at.Min.Y+y)] = thinned(coverage(x, y))
		}
	}
	return at
}

// thinned allows for blending in linear light, where a half-covered pixel of
// light text on a dark panel looks three quarters lit, and so the text bold and soft.
func thinned(coverage uint8) uint8 {
	if coverage == 0 || coverage == 0xff {
		return coverage
	}
	return uint8(math.Round(255 * math.Pow(float64(coverage)/255, 1.55)))
}

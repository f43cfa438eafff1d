package encode

import (
	"image"
	"image/color"
	"image/draw"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Labeler writes captions on the cells of a sheet.
type Labeler struct{ face font.Face }

// NewLabeler returns a labeler whose letters suit cells of a size.
func NewLabeler(cell image.Point) (Labeler, error) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return Labeler{}, err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: max(10, float64(min(cell.X, cell.Y))/20), DPI: 72})
	return Labeler{face}, err
}

// Draw writes in the bottom left corner, on a dark plate so that it shows on any background.
func (l Labeler) Draw(cell *image.NRGBA, text string) {
	height := l.face.Metrics().CapHeight.Ceil()
	margin := height / 2
	left, baseline := cell.Rect.Min.X+2*margin, cell.Rect.Max.Y-2*margin
	plate := image.Rect(left, baseline-height, left+font.MeasureString(l.face, text).Ceil(), baseline).Inset(-margin)
	draw.Draw(cell, plate, image.NewUniform(color.NRGBA{A: 160}), image.Point{}, draw.Over)
	pen := font.Drawer{Dst: cell, Src: image.White, Face: l.face, Dot: fixed.P(left, baseline)}
	pen.DrawString(text)
}

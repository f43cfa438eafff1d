package compare

import (
	"fmt"
	"image"
	"image/draw"

	"vkview/internal/app/overlay"
	"vkview/internal/app/stage"
	"vkview/internal/imaging/encode"
	"vkview/vk"
)

// gain makes a difference of one level plain to see.
const gain = 64

// SheetCells returns the columns and rows of [Picture] for a number of paths.
func SheetCells(paths int) image.Point { return image.Pt(paths, min(paths, 2)) }

// Picture draws the show at a time on each path, side by side, above the amplified difference of each pair.
func Picture(s *stage.Show, renderer *vk.Renderer, paths []vk.Skinning, time float32, size image.Point) (*image.NRGBA, error) {
	if err := seek(s, time); err != nil {
		return nil, err
	}
	s.Arrange(stage.Framing{Aspect: float32(size.X) / float32(size.Y)})
	var marks overlay.Marks
	shots := make([]shot, len(paths))
	for i, path := range paths {
		s.State.Style.Skinning = path
		frame := s.Frame()
		marks.Draw(frame, s, size)
		if err := renderer.Draw(frame); err != nil {
			return nil, err
		}
		picture, err := renderer.Image(nil)
		if err != nil {
			return nil, err
		}
		shots[i] = shot{stage.SkinningNames[path], picture}
	}
	return sheet(shots, time)
}

// shot is one path's picture.
type shot struct {
	name    string
	picture *image.NRGBA
}

func sheet(shots []shot, time float32) (*image.NRGBA, error) {
	size, cells := shots[0].picture.Rect.Size(), SheetCells(len(shots))
	labels, err := encode.NewLabeler(size)
	if err != nil {
		return nil, err
	}
	canvas := image.NewNRGBA(image.Rect(0, 0, cells.X*size.X, cells.Y*size.Y))
	draw.Draw(canvas, canvas.Rect, image.Black, image.Point{}, draw.Src)
	place := func(column, row int, picture *image.NRGBA, label string) {
		cell := canvas.SubImage(picture.Rect.Add(image.Pt(column*size.X, row*size.Y))).(*image.NRGBA)
		draw.Draw(cell, cell.Rect, picture, image.Point{}, draw.Src)
		labels.Draw(cell, label)
	}
	pairs := 0
	for i, a := range shots {
		place(i, 0, a.picture, fmt.Sprintf("%s, %.4g s", a.name, time))
		for _, b := range shots[i+1:] {
			picture, summary := difference(a.picture, b.picture)
			place(pairs, 1, picture, fmt.Sprintf("%s – %s, ×%d: %s", a.name, b.name, gain, summary))
			pairs++
		}
	}
	return canvas, nil
}

func difference(a, b *image.NRGBA) (picture *image.NRGBA, summary string) {
	picture = image.NewNRGBA(a.Rect)
	pixels, largest := 0, 0
	for i := 0; i < len(a.Pix); i += 4 {
		gap := func(channel int) int {
			x, y := a.Pix[i+channel], b.Pix[i+channel]
			return int(max(x, y) - min(x, y))
		}
		most := 0
		for channel := range 3 {
			by := max(gap(channel), gap(3)) // a difference in alpha shows as grey
			picture.Pix[i+channel], most = uint8(min(gain*by, 255)), max(most, by)
		}
		picture.Pix[i+3] = 255
		if most > 0 {
			pixels, largest = pixels+1, max(largest, most)
		}
	}
	if pixels == 0 {
		return picture, "identical"
	}
	return picture, fmt.Sprintf("%d px, up to %d/255", pixels, largest)
}

package encode

import (
	"fmt"
	"image"
	"io"

	"vkview/internal/fileio/atomicfile"
)

// maxSheetPixels holds a contact sheet to 1 GiB of memory.
const maxSheetPixels = 1 << 28

// sheet lays frames out in a grid, each labelled with its time.
type sheet struct {
	MovieOptions
	out    *atomicfile.Draft
	canvas *image.NRGBA
	labels Labeler
	added  int
}

func newSheet(path string, o MovieOptions) (*sheet, error) {
	if o.Frames < 1 {
		return nil, fmt.Errorf("%s: a contact sheet needs at least one frame", path)
	}
	o.Columns = min(o.Columns, o.Frames)
	out, err := atomicfile.NewDraft(path)
	return &sheet{MovieOptions: o, out: out}, err
}

func (s *sheet) start(first *image.NRGBA) error {
	cell, rows := first.Rect.Size(), (s.Frames-1)/s.Columns+1
	width, height := float64(cell.X)*float64(s.Columns), float64(cell.Y)*float64(rows)
	if width*height > maxSheetPixels {
		return fmt.Errorf("%s: a contact sheet of %.0fx%.0f is too large: use fewer frames or a lower resolution", s.out.Path, width, height)
	}
	s.canvas = image.NewNRGBA(image.Rect(0, 0, int(width), int(height)))
	// Spare cells get the colour of the first frame's corner, which is the background.
	for i := 0; i < len(s.canvas.Pix); i += 4 {
		copy(s.canvas.Pix[i:], first.Pix[:4])
	}
	var err error
	s.labels, err = NewLabeler(cell)
	return err
}

func (s *sheet) Add(img *image.NRGBA) error {
	if s.added == s.Frames {
		return fmt.Errorf("%s: the contact sheet has room for only %d frames", s.out.Path, s.Frames)
	}
	if s.canvas == nil {
		if err := s.start(img); err != nil {
			return err
		}
	}
	size := img.Rect.Size()
	corner := image.Pt(s.added%s.Columns*size.X, s.added/s.Columns*size.Y)
	cell := s.canvas.SubImage(image.Rectangle{corner, corner.Add(size)}).(*image.NRGBA)
	for y := range size.Y {
		copy(row(cell, y), row(img, y))
	}
	decimals := 2
	if s.FPS > 100 {
		decimals = 3
	}
	s.labels.Draw(cell, fmt.Sprintf("%.*f s", decimals, s.Start+float64(s.FirstFrame+s.added)/s.FPS))
	s.added++
	return nil
}

func (s *sheet) Close() error {
	return s.out.Complete(func(w io.Writer) error { return PNG(w, s.canvas) })
}

func (s *sheet) Abort() { s.out.Discard() }

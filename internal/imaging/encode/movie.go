// Package encode writes pictures and movies: PNG, GIF, contact sheets and video.
package encode

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"

	"vkview/internal/fileio/atomicfile"
)

// Movie takes frames of one size, in order.
type Movie interface {
	// Add takes the next frame, and does not keep img. An error aborts the movie.
	Add(img *image.NRGBA) error
	// Close finishes the file, or leaves none.
	Close() error
	// Abort gives up, though the finished files of a sequence stay. It does
	// nothing after Close, so it can be deferred.
	Abort()
}

// MovieOptions describes the frames to come.
type MovieOptions struct {
	FPS        float64
	Frames     int // how many; a contact sheet needs to know
	FirstFrame int // the first one's number: frame n is at Start + n/FPS seconds
	Columns    int // above zero, makes a contact sheet
	Start      float64
}

// NewMovie starts the output that [Kind] finds for path.
func NewMovie(path string, o MovieOptions) (Movie, error) {
	kind, err := Kind(path)
	if err != nil {
		return nil, err
	}
	timed := kind == GIF || kind == Video || o.Columns > 0
	var encoder Movie
	switch {
	case timed && (!(o.FPS > 0) || math.IsInf(o.FPS, 0)):
		err = fmt.Errorf("%s: the frame rate must be a number above zero, not %g", path, o.FPS)
	case o.Columns > 0 && kind != Still:
		err = fmt.Errorf("%s: a contact sheet is one .png file", path)
	case o.Columns > 0:
		encoder, err = newSheet(path, o)
	case kind == GIF:
		encoder, err = newGIF(path, o.FPS)
	case kind == Video:
		encoder, err = newVideo(path, o.FPS)
	case kind == Still && o.Frames != 1:
		err = fmt.Errorf("%s holds one picture: for more, put {frame:04} in the name, or use .gif, .mp4 or .webm", path)
	default:
		encoder = &sequence{pattern: path, next: o.FirstFrame}
	}
	if err != nil {
		return nil, err
	}
	return &checkedMovie{encoder: encoder}, nil
}

var errMovieEnded = errors.New("the movie has ended")

// checkedMovie lets an encoder count on at least one frame before Close, on
// frames of one size, and on exactly one call of Close or Abort.
type checkedMovie struct {
	encoder Movie
	size    image.Point
	ended   error
}

func (m *checkedMovie) Add(img *image.NRGBA) error {
	if m.ended != nil {
		return m.ended
	}
	size := img.Rect.Size()
	if m.size == (image.Point{}) {
		m.size = size
	}
	if img.Rect.Empty() {
		return m.fail(errors.New("a frame is empty"))
	}
	if size != m.size {
		return m.fail(fmt.Errorf("a frame is %dx%d, but the first was %dx%d", size.X, size.Y, m.size.X, m.size.Y))
	}
	if err := m.encoder.Add(img); err != nil {
		return m.fail(err)
	}
	return nil
}

func (m *checkedMovie) Close() error {
	if m.ended != nil || m.size == (image.Point{}) {
		return m.fail(errors.New("there are no frames to write"))
	}
	m.ended = errMovieEnded
	return m.encoder.Close()
}

func (m *checkedMovie) Abort() { _ = m.fail(errMovieEnded) }

// fail aborts the movie, and returns the first reason that it ended for.
func (m *checkedMovie) fail(err error) error {
	if m.ended == nil {
		m.ended = err
		m.encoder.Abort()
	}
	return m.ended
}

// sequence writes each frame as a PNG of its own.
type sequence struct {
	pattern string
	next    int
}

func (s *sequence) Add(img *image.NRGBA) error {
	path, _, err := framePath(s.pattern, s.next)
	if err != nil {
		return err
	}
	s.next++
	return atomicfile.Write(path, func(w io.Writer) error { return PNG(w, img) })
}

func (*sequence) Close() error { return nil }
func (*sequence) Abort()       {}

// Package render is `vkview render`: it draws a show to a still, a sequence, a GIF, a video or a contact sheet.
package render

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"io"
	"math"

	"vkview/internal/app/overlay"
	"vkview/internal/app/progress"
	"vkview/internal/app/stage"
	"vkview/internal/base/limit"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/imaging/encode"
	"vkview/scene"
	"vkview/vk"
)

// Options says what to film.
type Options struct {
	Path      string
	Size      image.Point
	FPS       float64
	Duration  float64 // seconds; 0 is one loop of the clip
	Frames    int     // replaces Duration, if not 0
	Range     *[2]int // the first and last frame to draw, of all those
	Turntable bool
	Sheet     image.Point // columns and rows of a contact sheet
	Progress  io.Writer
}

// Moving reports whether the options ask for more than one pose.
func (o Options) Moving(kind encode.PathKind) bool { return kind != encode.Still || o.Sheet.X > 0 }

// Shoot draws the show and writes the result, whole or not at all.
func Shoot(ctx context.Context, s *stage.Show, renderer *vk.Renderer, o Options) error {
	kind, err := encode.Kind(o.Path)
	if err != nil {
		return err
	}
	c := &crew{show: s, renderer: renderer, size: o.Size}
	s.Arrange(stage.Framing{Aspect: float32(o.Size.X) / float32(o.Size.Y), Motion: o.Moving(kind), Turntable: o.Turntable})
	if o.Moving(kind) {
		return c.movie(ctx, o)
	}
	if err := c.take(); err != nil {
		return err
	}
	return atomicfile.Write(o.Path, func(w io.Writer) error { return cmp.Or(encode.PNG(w, c.picture), ctx.Err()) })
}

type crew struct {
	show     *stage.Show
	renderer *vk.Renderer
	size     image.Point
	marks    overlay.Marks
	picture  *image.NRGBA
}

// take draws the present pose into c.picture.
func (c *crew) take() (err error) {
	frame := c.show.Frame()
	frame.Cut = true // so that a frame is the same whichever came before it
	c.marks.Draw(frame, c.show, c.size)
	if err := c.renderer.Draw(frame); err != nil {
		return err
	}
	c.picture, err = c.renderer.Image(c.picture)
	return err
}

// timing works out how many frames there are, and how many to a second.
func timing(s *stage.Show, o Options) (frames int, fps float64, err error) {
	const turnSeconds, mostFrames = 6, 1_000_000
	loop := 0.0
	if speed := math.Abs(float64(s.State.Speed)); speed > 0 {
		loop = float64(s.Duration()) / speed
	}
	if s.State.Loop == scene.PingPong {
		loop *= 2
	}
	seconds := cmp.Or(o.Duration, loop)
	if o.Turntable && o.Duration == 0 && o.Sheet.X == 0 {
		// A whole number of loops, so that the film still joins up.
		seconds = turnSeconds
		if loop > 0 {
			seconds = loop * max(math.Round(turnSeconds/loop), 1)
		}
	}
	if cells := o.Sheet.X * o.Sheet.Y; cells > 0 {
		return cells, float64(cells) / cmp.Or(seconds, 1), nil
	}
	count := math.Round(seconds * o.FPS)
	if s.State.Loop == scene.Once && o.Duration == 0 && !o.Turntable {
		count++ // the last pose differs from the first, so it is shown too
	}
	frames = cmp.Or(o.Frames, int(min(max(count, 1), math.MaxInt32)))
	return frames, o.FPS, limit.Check("the number of frames", frames, int(mostFrames*max(s.Input.Import.Limits.Scale, 1)))
}

func (c *crew) movie(ctx context.Context, o Options) error {
	s := c.show
	frames, fps, err := timing(s, o)
	if err != nil {
		return err
	}
	first, last := 0, frames-1
	if o.Range != nil {
		if first, last = o.Range[0], min(o.Range[1], last); first > last {
			return fmt.Errorf("--frame-range starts at %d, but the frames are 0 to %d", first, frames-1)
		}
	}
	movie, err := encode.NewMovie(o.Path, encode.MovieOptions{FPS: fps, Frames: last - first + 1, FirstFrame: first, Start: float64(s.Input.Time), Columns: o.Sheet.X})
	if err != nil {
		return err
	}
	bar := progress.New(o.Progress, "rendering", int64(last-first+1))
	defer bar.Finish()
	front, start := s.Camera, s.Input.Time
	if start == 0 && s.State.Speed < 0 && s.State.Loop == scene.Once {
		start = s.Duration()
	}
	for frame := first; frame <= last; frame++ {
		// Each frame is reached from the start, so that any range gives the same pictures.
		s.Seek(start)
		s.Advance(float32(float64(frame) / fps))
		s.UpdateForFrame()
		if o.Turntable {
			s.Camera = s.Turn(front, -2*math.Pi*float32(frame)/float32(frames))
		}
		if err = cmp.Or(ctx.Err(), c.take()); err == nil {
			err = movie.Add(c.picture)
		}
		if err != nil {
			movie.Abort()
			return err
		}
		bar.Set(int64(frame - first + 1))
	}
	return movie.Close()
}

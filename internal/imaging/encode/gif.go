package encode

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"slices"

	"vkview/internal/fileio/atomicfile"

	"github.com/klauspost/compress/flate"
)

const (
	gifMinDelay = 2 // hundredths of a second; browsers play anything shorter at 10

	gifHasTransparency = 1
	gifKeepFrame       = 1 << 2
	gifEraseFrame      = 2 << 2
)

// gifMovie works in two passes, because one palette must suit every frame. Frames
// wait in a scratch file and are encoded one at a time, which image/gif cannot do.
type gifMovie struct {
	out     *atomicfile.Draft
	scratch *os.File
	spool   *flate.Writer
	colors  *histogram
	fps     float64
	size    image.Point
	frames  int
}

func newGIF(path string, fps float64) (g *gifMovie, err error) {
	g = &gifMovie{fps: fps, colors: newHistogram()}
	if g.out, err = atomicfile.NewDraft(path); err != nil {
		return nil, err
	}
	if g.scratch, err = atomicfile.CreateScratch(); err != nil {
		g.out.Discard()
		return nil, err
	}
	g.spool, _ = flate.NewWriter(g.scratch, flate.BestSpeed) // fails only for a bad level
	return g, nil
}

func (g *gifMovie) Add(img *image.NRGBA) error {
	if g.size = img.Rect.Size(); max(g.size.X, g.size.Y) > math.MaxUint16 {
		return fmt.Errorf("%s: a GIF has at most %d pixels a side", g.out.Path, math.MaxUint16)
	}
	for y := range g.size.Y {
		g.colors.add(row(img, y))
		if _, err := g.spool.Write(row(img, y)); err != nil {
			return g.out.Explain(err)
		}
	}
	g.frames++
	return nil
}

func (g *gifMovie) Close() error {
	defer g.Abort()
	if err := g.spool.Close(); err != nil {
		return g.out.Explain(err)
	}
	return g.out.Complete(g.encode)
}

func (g *gifMovie) Abort() {
	atomicfile.RemoveTemporary(g.scratch)
	g.out.Discard()
}

func (g *gifMovie) encode(w io.Writer) error {
	colors := g.colors.palette()
	if _, err := w.Write(gifHeader(g.size, colors)); err != nil {
		return err
	}
	spool := flate.NewReader(io.NewSectionReader(g.scratch, 0, math.MaxInt64))
	dither := newDitherer(colors)
	frame := image.NewNRGBA(image.Rectangle{Max: g.size})
	indices := make([]byte, g.size.X*g.size.Y)
	screen := gifScreen{size: g.size, erase: g.colors.transparent}
	for _, delay := range gifDelays(g.frames, g.fps) {
		if _, err := io.ReadFull(spool, frame.Pix); err != nil {
			return g.out.Explain(err)
		}
		if delay == 0 {
			continue
		}
		dither.apply(indices, frame)
		if _, err := w.Write(screen.show(indices, delay)); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, ";")
	return err
}

// gifDelays returns each frame's delay in hundredths of a second, or 0 for a
// frame that comes too soon to show. It rounds moments rather than delays, so
// that errors do not add up.
func gifDelays(frames int, fps float64) []uint16 {
	moment := func(frame int) float64 { return math.Round(100 * float64(frame) / fps) }
	delays := make([]uint16, frames)
	shown := 0
	for next := 1; next <= frames; next++ {
		delay := moment(next) - moment(shown)
		if next == frames || delay >= gifMinDelay && moment(frames)-moment(next) >= gifMinDelay {
			delays[shown], shown = uint16(min(max(delay, gifMinDelay), math.MaxUint16)), next
		}
	}
	return delays
}

func gifHeader(size image.Point, colors []rgb) []byte {
	const tableOf256 = 0xf7
	header := append(appendPoint([]byte("GIF89a"), size), tableOf256, transparentIndex, 0)
	var table [3 * 256]byte
	for i, c := range colors {
		table[3*i], table[3*i+1], table[3*i+2] = byte(c[0]), byte(c[1]), byte(c[2])
	}
	const loopForEver = "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
	return append(append(header, table[:]...), loopForEver...)
}

func appendPoint(data []byte, p image.Point) []byte {
	return binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(data, uint16(p.X)), uint16(p.Y))
}

// gifScreen follows what a player shows, so that only changes need be stored.
type gifScreen struct {
	size  image.Point
	shown []byte
	// A frame cannot make a pixel transparent again, so in a movie with
	// transparency each frame is erased before the next is drawn.
	erase bool
}

// show returns the encoded frame that takes the screen to indices, which it overwrites.
func (s *gifScreen) show(indices []byte, delay uint16) []byte {
	flags := byte(gifKeepFrame | gifHasTransparency)
	if s.erase {
		flags = gifEraseFrame | gifHasTransparency
	}
	area := image.Rectangle{Max: s.size}
	if s.shown == nil {
		s.shown = slices.Clone(indices)
		if !s.erase {
			flags = gifKeepFrame // or players would take the whole movie for a transparent one
		}
	} else {
		area = s.keepChanges(indices)
	}

	var compressed bytes.Buffer
	compressor := lzw.NewWriter(&compressed, lzw.LSB, 8)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		_, _ = compressor.Write(indices[y*s.size.X:][area.Min.X:area.Max.X]) // a bytes.Buffer does not fail
	}
	compressor.Close()

	const extension, graphicControl, imageDescriptor, codeBits = 0x21, 0xf9, 0x2c, 8
	data := []byte{extension, graphicControl, 4, flags, byte(delay), byte(delay >> 8), transparentIndex, 0, imageDescriptor}
	data = append(appendPoint(appendPoint(data, area.Min), area.Size()), 0, codeBits)
	for block := range slices.Chunk(compressed.Bytes(), 255) {
		data = append(append(data, byte(len(block))), block...)
	}
	return append(data, 0)
}

// keepChanges makes the pixels that are on the screen already transparent, and returns the bounds of the rest.
func (s *gifScreen) keepChanges(indices []byte) (area image.Rectangle) {
	for y := range s.size.Y {
		line, shown := indices[y*s.size.X:][:s.size.X], s.shown[y*s.size.X:]
		left, right := s.size.X, 0
		for x, index := range line {
			if !s.erase && index == shown[x] {
				line[x] = transparentIndex
			} else if index != transparentIndex {
				shown[x], left, right = index, min(left, x), x+1
			}
		}
		area = area.Union(image.Rectangle{image.Pt(left, y), image.Pt(right, y+1)})
	}
	if area.Empty() {
		return image.Rect(0, 0, 1, 1)
	}
	return area
}

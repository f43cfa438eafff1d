// Package pointbake imports NCCA point bakes: XML that holds the position of
// every vertex of an OBJ at every frame.
package pointbake

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/number"
	"vkview/mgl"
)

// Root is the name of a bake's outermost element.
const Root = "NCCAPointBake"

// reader streams a bake, one frame at a time.
type reader struct {
	*tagReader
	mesh   []mgl.Vec3
	origin affine.Vec // of the mesh, and so of positions

	start, end float64 // NaN until they are read; end is exclusive
	absolute   bool
	fps        float64 // 0 unless the bake says

	frame     float64
	inFrame   bool
	positions []mgl.Vec3
	seen      []bool
	count     int   // of the vertices seen
	vertex    int   // the open element's, or -1
	short     error // from a frame that lacked vertices, which only the last may
	finished  bool  // the closing tag was read
}

func newReader(in io.Reader, mesh []mgl.Vec3, origin affine.Vec) (*reader, error) {
	r := &reader{
		tagReader: newTagReader(in), mesh: mesh, origin: origin, start: math.NaN(), end: math.NaN(), vertex: -1,
		positions: make([]mgl.Vec3, len(mesh)), seen: make([]bool, len(mesh)),
	}
	for {
		err := r.next()
		switch {
		case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, errTooLong):
			return nil, err
		case err == nil && string(r.name) == Root:
			return r, nil
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("the file is empty, truncated or not a point bake: it has no <%s>", Root)
		case err != nil || len(r.name) == 0 || r.name[0] != '?' && r.name[0] != '!':
			return nil, fmt.Errorf("this is not a point bake: it does not start with <%s>", Root)
		}
	}
}

// nextFrame reads up to the end of a whole frame, and reports false if there is none.
func (r *reader) nextFrame() (bool, error) {
	for !r.finished {
		if err := r.next(); err != nil {
			if errors.Is(err, io.EOF) {
				return r.closeFrame(), nil
			}
			return false, err
		}
		var err error
		switch string(r.name) {
		case "Vertex":
			err = r.openVertex()
		case "/Vertex":
			err = r.closeVertex()
		case "Frame":
			err = r.openFrame()
		case "/Frame":
			if r.closeFrame() {
				return true, nil
			}
		case "/" + Root:
			r.finished = true
			return r.closeFrame(), nil
		default:
			err = r.header()
		}
		if err != nil {
			return false, fmt.Errorf("line %d: %w", r.line, err)
		}
	}
	return false, nil
}

func (r *reader) header() (err error) {
	value := bytes.TrimSpace(r.text)
	switch string(r.name) {
	case "/NumVerts":
		count, err := number.Int(value)
		if err == nil && count != len(r.mesh) {
			return fmt.Errorf("the bake has %d vertices, but the mesh has %d", count, len(r.mesh))
		}
		return err
	case "/StartFrame":
		r.start, err = frameNumber(value)
	case "/EndFrame":
		r.end, err = frameNumber(value)
	case "/FrameRate": // our own addition
		if r.fps, err = frameNumber(value); err == nil && r.fps < 1e-6 {
			return fmt.Errorf("the frame rate must be positive, not %g", r.fps)
		}
	case "/TranslateMode":
		r.absolute = bytes.EqualFold(value, []byte("absolute"))
	}
	return err
}

func frameNumber(word []byte) (float64, error) {
	value, err := number.Float(word)
	if err != nil {
		return 0, fmt.Errorf("frame number: %w", err)
	}
	return float64(value), nil
}

func (r *reader) openFrame() (err error) {
	if r.inFrame {
		return fmt.Errorf("frame %g has no </Frame>", r.frame)
	}
	if r.short != nil {
		return r.short
	}
	word, _ := r.numberAndAttrib()
	r.frame, err = frameNumber(word)
	if math.IsNaN(r.start) {
		r.start = r.frame
	}
	r.inFrame, r.count, r.vertex = true, 0, -1
	clear(r.seen)
	return err
}

// closeFrame reports whether a frame was open, and has all its vertices.
func (r *reader) closeFrame() bool {
	if !r.inFrame {
		return false
	}
	r.inFrame = false
	if r.count < len(r.mesh) {
		r.short = fmt.Errorf("frame %g has %d vertices, but the mesh has %d", r.frame, r.count, len(r.mesh))
	}
	return r.short == nil
}

func (r *reader) openVertex() (err error) {
	if !r.inFrame {
		return errors.New("a vertex is outside any frame")
	}
	word, attrib := r.numberAndAttrib()
	r.vertex = -1
	if attrib != nil && string(attrib) != "translate" {
		return nil
	}
	if r.vertex, err = number.Int(word); err != nil {
		return fmt.Errorf("vertex number: %w", err)
	}
	if r.vertex < 0 || r.vertex >= len(r.mesh) {
		return fmt.Errorf("vertex number %d is out of range: the mesh has %d vertices", r.vertex, len(r.mesh))
	}
	return nil
}

func (r *reader) closeVertex() error {
	if r.vertex < 0 {
		return nil
	}
	var values [4]float64
	count, err := number.Floats(values[:], r.text)
	if err == nil && count != 3 {
		err = errors.New("it does not have 3 coordinates")
	}
	if err != nil {
		return fmt.Errorf("frame %g, vertex %d: %w", r.frame, r.vertex, err)
	}
	value := affine.Vec(values[:3])
	if r.absolute {
		r.positions[r.vertex] = value.Sub(r.origin).Float32()
	} else {
		r.positions[r.vertex] = value.Float32().Add(r.mesh[r.vertex])
	}
	if !r.seen[r.vertex] {
		r.seen[r.vertex] = true
		r.count++
	}
	r.vertex = -1
	return nil
}

// Package obj imports Wavefront OBJ and MTL files. It keeps the order of the v
// lines, by which blend shapes and point bakes refer to vertices.
package obj

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/number"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
)

// absent stands for an index that a corner lacks.
const absent = -1

// corner holds indices from zero.
type corner struct{ position, uv, normal int32 }

// element is one polygon, polyline or set of points.
type element struct {
	first, count int32 // of the file's corners
	smoothing    int32 // a group, or one of the two below
}

const (
	smoothingOff   = 0
	smoothingUnset = -1
)

// batch is what the elements of one glTF primitive share.
type batch struct {
	object, material string
	mode             gltf.Mode
}

// run is consecutive elements of one batch.
type run struct {
	batch
	elements []element
}

// file is an OBJ as it was written.
type file struct {
	exact              []affine.Vec // the v lines, until they are rounded
	positions, normals []mgl.Vec3   // positions are measured from origin
	origin             affine.Vec
	colors             []mgl.Vec3 // one for each position, or none
	uvs                []mgl.Vec2
	corners            []corner
	runs               []run
	libraries          []string
}

type parser struct {
	file
	src       *source.Source
	current   batch
	smoothing int32
	elements  int
	freeForm  bool
}

func parse(ctx context.Context, src *source.Source, path string) (*file, error) {
	p := parser{src: src, smoothing: smoothingUnset}
	err := src.Stream(ctx, path, func(r io.Reader) error { return eachStatement(r, src.Limits, p.statement) })
	if err != nil {
		return nil, err
	}
	if p.freeForm {
		src.Warn("free-form curves and surfaces are not drawn: export them as polygons")
	}
	if len(p.exact) == 0 {
		return nil, errors.New("the OBJ has no vertices (v lines)")
	}
	p.finishColors()
	return &p.file, p.checkIndices()
}

func (p *parser) statement(keyword, arguments []byte) (err error) {
	switch string(keyword) {
	case "v":
		err = p.position(uncommented(arguments))
	case "vn":
		var normal mgl.Vec3
		err = p.attribute(normal[:], 3, arguments, "normals")
		p.normals = grow(p.normals, normal.Normalize())
	case "vt":
		var uv mgl.Vec2
		err = p.attribute(uv[:], 1, arguments, "texture coordinates")
		p.uvs = grow(p.uvs, mgl.Vec2{uv[0], 1 - uv[1]})
	case "f", "fo":
		err = p.element(gltf.Triangles, 3, arguments)
	case "l":
		err = p.element(gltf.Lines, 2, arguments)
	case "p":
		err = p.element(gltf.Points, 1, arguments)
	case "s":
		word, _ := number.Field(arguments)
		group, notNumber := number.Int(word)
		if notNumber != nil && bytes.EqualFold(word, []byte("on")) {
			group = 1
		}
		p.smoothing = int32(max(group, smoothingOff))
	case "o":
		p.current.object = nameIn(arguments)
	case "usemtl":
		p.current.material = nameIn(arguments)
	case "mtllib":
		p.libraries = append(p.libraries, fileNameIn(arguments))
	case "curv", "surf":
		p.freeForm = true
	default:
		if plain := text.PlainSpaces(keyword); len(plain) < len(keyword) { // or the line would be lost in silence
			return p.statement(number.Field(slices.Concat(plain, text.PlainSpaces(arguments))))
		}
	}
	if err != nil {
		return err
	}
	return p.checkSize()
}

// grow appends by doubling, where append would copy a large slice many more times.
func grow[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, item)
}

func (p *parser) checkSize() error {
	records := 3*len(p.exact) + len(p.colors) + len(p.normals) + len(p.uvs) + len(p.corners) + p.elements
	if records > math.MaxInt32 {
		return &gltf.LimitError{What: "the number of vertices and corners", Value: records, Max: math.MaxInt32}
	}
	return p.src.Fits("the mesh", 12*records+64*(len(p.runs)+len(p.libraries)))
}

func (p *parser) position(arguments []byte) error {
	var v [7]float64
	count, err := number.Floats(v[:], arguments)
	if err != nil {
		return err
	}
	if count < 3 {
		return fmt.Errorf("a vertex has %d of its 3 coordinates", count)
	}
	if count >= 6 {
		p.padColors()
		p.colors = grow(p.colors, affine.Vec(v[3:6]).Float32())
	}
	p.exact = grow(p.exact, affine.Vec(v[:3]))
	return nil
}

// padColors marks the vertices so far that have no colour, with a negative one.
func (p *parser) padColors() {
	for len(p.colors) < len(p.exact) {
		p.colors = grow(p.colors, mgl.Vec3{-math.MaxFloat32})
	}
}

// finishColors makes colours linear. They are what a screen shows, and some scanners write them out of 255.
func (p *parser) finishColors() {
	if p.colors == nil {
		return
	}
	p.padColors()
	scale := float32(1)
	if slices.ContainsFunc(p.colors, func(c mgl.Vec3) bool { return max(c[0], c[1], c[2]) >= 2 }) {
		scale = 255
	}
	for i, c := range p.colors {
		for channel := range c {
			p.colors[i][channel] = float32(srgb.ToLinear(float64(min(max(c[channel]/scale, 0), 1))))
			if c[0] == -math.MaxFloat32 {
				p.colors[i][channel] = 1
			}
		}
	}
}

// attribute reads a normal or UV. Exporters write NaN for those of degenerate faces, which does no harm.
func (p *parser) attribute(values []float32, least int, arguments []byte, what string) error {
	count, err := number.Floats(values, uncommented(arguments))
	switch {
	case errors.Is(err, number.ErrNotFinite):
		p.src.Warn("some %s are NaN or infinite, and are ignored", what)
		clear(values)
		return nil
	case err == nil && count < least:
		return fmt.Errorf("%s need %d numbers, not %d", what, least, count)
	}
	return err
}

func (p *parser) element(mode gltf.Mode, leastCorners int, arguments []byte) error {
	first := len(p.corners)
	for word, rest := number.Field(uncommented(arguments)); len(word) > 0; word, rest = number.Field(rest) {
		c, err := p.corner(word)
		if err != nil {
			return err
		}
		p.corners = grow(p.corners, c)
	}
	if len(p.corners)-first < leastCorners {
		p.src.Warn("faces or lines with too few vertices are left out")
		p.corners = p.corners[:first]
		return nil
	}
	p.current.mode = mode
	if len(p.runs) == 0 || p.runs[len(p.runs)-1].batch != p.current {
		p.runs = append(p.runs, run{batch: p.current})
	}
	last := &p.runs[len(p.runs)-1]
	last.elements = grow(last.elements, element{int32(first), int32(len(p.corners) - first), p.smoothing})
	p.elements++
	return nil
}

// corner reads v, v/vt, v//vn or v/vt/vn.
func (p *parser) corner(word []byte) (corner, error) {
	indices := [3]int32{absent, absent, absent}
	defined := [3]int{len(p.exact), len(p.uvs), len(p.normals)}
	for i := 0; i < 3 && len(word) > 0; i++ {
		end := 0
		for end < len(word) && word[end] != '/' {
			end++
		}
		field := word[:end]
		word = word[min(end+1, len(word)):]
		if i > 0 && end == 0 {
			continue
		}
		index, err := number.Int(field)
		switch {
		case err != nil:
			return corner{}, err
		case index > 0:
			indices[i] = int32(index - 1)
		case index < 0 && -index <= defined[i]:
			indices[i] = int32(defined[i] + index)
		case index < 0:
			return corner{}, fmt.Errorf("index %d is out of range: only %d come before it", index, defined[i])
		case i == 0:
			return corner{}, errors.New("vertex index 0 is out of range: OBJ counts from 1")
		}
	}
	return corner{indices[0], indices[1], indices[2]}, nil
}

// checkIndices waits for the end of the file, because a face may come before its vertices.
func (p *parser) checkIndices() error {
	lacksUVs, lacksNormals := false, false
	for i := range p.corners {
		c := &p.corners[i]
		if int(c.position) >= len(p.exact) {
			return fmt.Errorf("vertex index %d is out of range: the file has %d vertices", c.position+1, len(p.exact))
		}
		if int(c.uv) >= len(p.uvs) {
			c.uv, lacksUVs = absent, true
		}
		if int(c.normal) >= len(p.normals) {
			c.normal, lacksNormals = absent, true
		}
	}
	if lacksUVs {
		p.src.Warn("faces use texture coordinates past the %d that the file has", len(p.uvs))
	}
	if lacksNormals {
		p.src.Warn("faces use normals past the %d that the file has", len(p.normals))
	}
	return nil
}

func (f *file) cornersOf(e element) []corner { return f.corners[e.first : e.first+e.count] }

// used yields the vertices that elements use, and so not the stray one at zero that some scans have.
func (f *file) used(yield func(affine.Vec) bool) {
	for _, c := range f.corners {
		if !yield(f.exact[c.position]) {
			return
		}
	}
}

// round makes the positions, measured from origin.
func (f *file) round(origin affine.Vec) {
	f.origin, f.positions = origin, make([]mgl.Vec3, len(f.exact))
	for i, p := range f.exact {
		f.positions[i] = p.Sub(origin).Float32()
	}
	f.exact = nil
}

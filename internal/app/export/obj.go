// Package export writes models out: a pose as OBJ, a clip as a point bake, and a document as GLB.
package export

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"vkview/internal/base/numeric"
	"vkview/internal/fileio/text"
	"vkview/mgl"
	"vkview/scene"
)

// OBJ writes posed surfaces, each as an object. Those with no normals get their faces'.
// Their positions are measured from origin, and are written with it added.
func OBJ(w io.Writer, surfaces []scene.Surface, origin mgl.Vec3) error {
	out := newLineWriter(w)
	out.printf("# vkview pose 1\n")
	var written reference
	for _, s := range surfaces {
		if err := checkFinite(s); err != nil {
			return err
		}
		out.printf("o %s\n", safeName(s.Name))
		used, numbers := usedVertices(s)
		for _, v := range used {
			out.finish(appendPosition(append(out.AvailableBuffer(), 'v'), s.Positions[v], origin))
		}
		flat := s.Normals == nil
		normals := 0
		if s.Topology == scene.Triangles {
			normals = writeNormals(out, s, used)
		}
		out.elements(s, func(element int, vertex uint32) reference {
			r := reference{position: written.position + int(numbers[vertex])}
			if normals > 0 && flat {
				r.normal = written.normal + element + 1
			} else if normals > 0 {
				r.normal = written.normal + int(numbers[vertex])
			}
			return r
		})
		written.position, written.normal = written.position+len(used), written.normal+normals
	}
	return out.Flush()
}

// usedVertices leaves out the vertices that only other primitives use. It
// returns the rest in order, and for each vertex its number among them, from 1.
func usedVertices(s scene.Surface) (used, numbers []uint32) {
	numbers = make([]uint32, len(s.Positions))
	for _, v := range s.Indices {
		numbers[v] = 1
	}
	for v := range numbers {
		if numbers[v] != 0 {
			used = append(used, uint32(v))
			numbers[v] = uint32(len(used))
		}
	}
	return used, numbers
}

func writeNormals(out *lineWriter, s scene.Surface, used []uint32) (count int) {
	if s.Normals != nil {
		for _, v := range used {
			out.numbers("vn", s.Normals[v][:]...)
		}
		return len(used)
	}
	for t := range slices.Chunk(s.Indices, 3) {
		a, b, c := s.Positions[t[0]], s.Positions[t[1]], s.Positions[t[2]]
		// Unit edges keep the product in range, however small or large the face.
		normal := numeric.UnitOr(b.Sub(a).Normalize().Cross(c.Sub(a).Normalize()), mgl.Vec3{0, 1, 0})
		out.numbers("vn", normal[:]...)
	}
	return len(s.Indices) / 3
}

func checkFinite(s scene.Surface) error {
	for _, list := range [...][]mgl.Vec3{s.Positions, s.Normals} {
		if v := slices.IndexFunc(list, func(v mgl.Vec3) bool { return !numeric.Finite(v) }); v >= 0 {
			return fmt.Errorf("vertex %d of %q is NaN or infinite once posed", v, s.Name)
		}
	}
	return nil
}

// safeName returns one word that cannot start a comment, continue a line or upset a terminal.
func safeName(name string) string {
	name = text.Printable(strings.Join(strings.Fields(name), "_"))
	if name == "" {
		return "unnamed"
	}
	return strings.NewReplacer(`\`, "_", "#", "_").Replace(name)
}

// lineWriter formats OBJ statements. Flush reports the first error.
type lineWriter struct{ *bufio.Writer }

func newLineWriter(w io.Writer) *lineWriter { return &lineWriter{bufio.NewWriterSize(w, 256<<10)} }

func (w *lineWriter) printf(format string, args ...any) { fmt.Fprintf(w, format, args...) }

// finish writes a line that was appended to AvailableBuffer.
func (w *lineWriter) finish(line []byte) { _, _ = w.Write(append(line, '\n')) }

func (w *lineWriter) numbers(keyword string, values ...float32) {
	w.finish(appendNumbers(append(w.AvailableBuffer(), keyword...), values))
}

// appendNumbers uses the fewest digits that read back as the same float32.
func appendNumbers(line []byte, values []float32) []byte {
	for _, value := range values {
		line = strconv.AppendFloat(append(line, ' '), float64(value), 'g', -1, 32)
	}
	return line
}

// appendPosition adds in double precision, and keeps as many decimals as the float32 had.
func appendPosition(line []byte, position, origin mgl.Vec3) []byte {
	if origin == (mgl.Vec3{}) {
		return appendNumbers(line, position[:])
	}
	for axis, x := range position {
		var digits [64]byte
		_, fraction, _ := bytes.Cut(strconv.AppendFloat(digits[:0], float64(x), 'f', -1, 32), []byte("."))
		const mostDecimals = 7 // any more would be the noise of rounding
		line = strconv.AppendFloat(append(line, ' '), float64(origin[axis])+float64(x), 'f', min(len(fraction), mostDecimals), 64)
	}
	return line
}

// reference is a corner's indices, from 1. Zero is absent.
type reference struct{ position, uv, normal int }

// elements writes a surface's f, l or p lines.
func (w *lineWriter) elements(s scene.Surface, refer func(element int, vertex uint32) reference) {
	keyword, corners := byte('f'), 3
	switch s.Topology {
	case scene.Lines:
		keyword, corners = 'l', 2
	case scene.Points:
		keyword, corners = 'p', 1
	}
	for element := range len(s.Indices) / corners {
		line := append(w.AvailableBuffer(), keyword)
		for _, vertex := range s.Indices[element*corners:][:corners] {
			r := refer(element, vertex)
			line = strconv.AppendInt(append(line, ' '), int64(r.position), 10)
			if r.uv > 0 || r.normal > 0 {
				line = append(line, '/')
			}
			if r.uv > 0 {
				line = strconv.AppendInt(line, int64(r.uv), 10)
			}
			if r.normal > 0 {
				line = strconv.AppendInt(append(line, '/'), int64(r.normal), 10)
			}
		}
		w.finish(line)
	}
}

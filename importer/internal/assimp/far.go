package assimp

import (
	"bytes"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Assimp reads into float32, which ruins a mesh in map coordinates. So such a file is
// converted again with its large numbers made small. That needs no knowledge of the
// format, because the second result is kept only if it is the first one, moved.

// shift takes offset from the magnitude of every number between low and high.
type shift struct{ low, high, offset float64 }

type shifts []shift

// of returns the shift for a number, or nil.
func (all shifts) of(x float64) *shift {
	for i, s := range all {
		if math.Abs(x) >= s.low && math.Abs(x) <= s.high {
			return &all[i]
		}
	}
	return nil
}

func (all shifts) offsetOf(x float64) float64 {
	if s := all.of(x); s != nil {
		return math.Copysign(s.offset, x)
	}
	return 0
}

// shiftsFor returns a shift for each axis on which a box is far from zero. Axes that overlap share one.
func shiftsFor(box mgl.Box) (all shifts) {
	for _, centre := range numeric.LocalOrigin(box.Min, box.Max) {
		offset := math.Abs(float64(centre))
		reach := float64(box.Size().Len()) + 1e-6*offset + 1
		if offset < 2*reach || offset < 1000 {
			continue
		}
		own := shift{offset - reach, offset + reach, offset}
		if i := slices.IndexFunc(all, func(s shift) bool { return s.low <= own.high && own.low <= s.high }); i >= 0 {
			all[i].low, all[i].high = min(all[i].low, own.low), max(all[i].high, own.high)
		} else {
			all = append(all, own)
		}
	}
	return all
}

// keepPrecision returns doc, or a more precise one from converting other data.
func (s *stage) keepPrecision(doc *gltf.Document, data []byte, format kind, convert func(data []byte) (*gltf.Document, error)) *gltf.Document {
	box, turn, rigid := measure(doc)
	all := shiftsFor(box)
	var attempts []func() []byte
	switch {
	case len(all) == 0:
		return doc
	case format.isText:
		attempts = append(attempts, func() []byte { return shiftText(normalise(data), all, false) }, func() []byte { return shiftText(normalise(data), all, true) })
	case format.extension == ".ply" && doubleVertices.Match(data[:min(len(data), 4096)]):
		attempts = append(attempts, func() []byte { return shiftPLY(data, all) })
	default:
		return doc // binary files hold float32 already
	}
	var moved mgl.Vec3
	for axis, x := range box.Center() {
		moved[axis] = float32(all.offsetOf(float64(x)))
	}
	for i := 0; i < len(attempts) && rigid; i++ {
		near, err := convert(attempts[i]())
		if err != nil {
			continue
		}
		nearBox, _, _ := measure(near)
		rounding := 1e-6 * moved.Len()
		if nearBox.Min.Add(moved).Sub(box.Min).Len() <= rounding && nearBox.Max.Add(moved).Sub(box.Max).Len() <= rounding &&
			slices.EqualFunc(doc.Nodes, near.Nodes, func(a, b gltf.Node) bool { return a.Transform() == b.Transform() }) {
			top := gltf.Node{Name: "origin", Children: near.Scenes[0].Nodes, Translation: new(turn.Direction(moved))}
			near.Scenes[0].Nodes = []int{gltfedit.Append(&near.Nodes, top)}
			return near
		}
	}
	s.src.Warn("the mesh is %.3g units from the origin, where assimp rounds its vertices by up to %.2g", moved.Len(), 6e-8*moved.Len())
	return doc
}

// measure returns the box around all vertices, as they are stored. If every mesh
// is turned and scaled alike, and none moves, then rigid is true and turn is how.
func measure(doc *gltf.Document) (box mgl.Box, turn mgl.Affine, rigid bool) {
	box = mgl.EmptyBox()
	for _, mesh := range doc.Meshes {
		for _, p := range mesh.Primitives {
			if accessor, ok := p.Attributes["POSITION"]; ok {
				values, _ := doc.Floats(accessor) // flattening will report it
				for _, position := range reinterpret.Cast[mgl.Vec3](values) {
					box = box.Extend(position)
				}
			}
		}
	}
	if len(doc.Scenes) != 1 || len(doc.Skins)+len(doc.Animations) > 0 {
		return box, turn, false
	}
	turns := map[mgl.Affine]bool{}
	var visit func(nodes []int, above mgl.Affine)
	visit = func(nodes []int, above mgl.Affine) {
		for _, i := range nodes {
			own := above.Mul(doc.Nodes[i].Transform().Affine())
			if doc.Nodes[i].Mesh != nil {
				turn = tidy(own)
				turns[turn] = true
			}
			visit(doc.Nodes[i].Children, own)
		}
	}
	visit(doc.Scenes[0].Nodes, mgl.IdentAffine())
	return box, turn, len(turns) == 1
}

// tidy drops a transform's translation, and the rounding in its quarter turns.
func tidy(a mgl.Affine) mgl.Affine {
	for row := range a {
		a[row][3] = 0
		for column, x := range a[row] {
			if whole := float32(math.Round(float64(x))); numeric.Abs(x-whole) < 1e-6 {
				a[row][column] = whole
			}
		}
	}
	return a
}

// word is a number in a text.
type word struct {
	start, end int
	value      float64
	whole      bool
}

// nextWord finds the next number from an offset on. Its start is len(data) if there is none.
func nextWord(data []byte, from int) word {
	inWord := func(c byte) bool {
		return c-'0' <= 9 || c|0x20-'a' < 26 || c == '.' || c == '-' || c == '+' || c == '_' || c == '#'
	}
	for start := from; start < len(data); start++ {
		end := start
		for end < len(data) && inWord(data[end]) {
			end++
		}
		if end > start && data[start] <= '9' {
			if value, err := number.Double(data[start:end]); err == nil {
				return word{start, end, value, !bytes.ContainsAny(data[start:end], ".eE")}
			}
		}
		start = end
	}
	return word{start: len(data), end: len(data), whole: true}
}

// shiftText shifts the numbers in a text. A whole one may well be an index, so without
// everyWhole it is shifted only where its neighbour on the line is plainly a coordinate.
func shiftText(data []byte, all shifts, everyWhole bool) (out []byte) {
	vouches := func(w, other word) bool {
		between := data[min(w.end, other.end):max(w.start, other.start)]
		return !bytes.Contains(between, []byte("\n")) && (!w.whole || all.of(w.value) != nil && all.of(w.value) != all.of(other.value))
	}
	copied := 0
	for before, w := (word{whole: true}), nextWord(data, 0); w.start < len(data); {
		after := nextWord(data, w.end)
		if all.of(w.value) != nil && (!w.whole || everyWhole || vouches(before, w) || vouches(after, w)) {
			out = strconv.AppendFloat(append(out, data[copied:w.start]...), w.value-all.offsetOf(w.value), 'f', 7, 64)
			copied = w.end
		}
		before, w = w, after
	}
	return append(out, data[copied:]...)
}

// doubleVertices matches the header of a binary PLY, up to the end of the properties of vertices that start with a double.
var doubleVertices = regexp.MustCompile(`element vertex (\d+)\s+((?:property (?:double|float64) x\s+)(?:property \w+ \w+\s+)*)`)

// shiftPLY shifts the positions in a binary PLY, as point cloud tools write it: vertices first, and x, y and z first in each.
func shiftPLY(data []byte, all shifts) []byte {
	data = bytes.Clone(data)
	header, body, _ := bytes.Cut(data, []byte("end_header"))
	_, body, _ = bytes.Cut(body, []byte("\n"))
	match := doubleVertices.FindSubmatch(header)
	if match == nil {
		return data
	}
	var order binary.ByteOrder = binary.LittleEndian
	if bytes.Contains(header, []byte("big_endian")) {
		order = binary.BigEndian
	}
	stride := 0
	for property := range slices.Chunk(strings.Fields(string(match[2])), 3) {
		stride += plySizes[strings.TrimPrefix(property[1], "u")]
	}
	const position = 3 * 8
	count, _ := strconv.Atoi(string(match[1]))
	for vertex := range min(count, len(body)/max(stride, position)) {
		for field := range slices.Chunk(body[vertex*stride:][:position], 8) {
			x := math.Float64frombits(order.Uint64(field))
			order.PutUint64(field, math.Float64bits(x-all.offsetOf(x)))
		}
	}
	return data
}

var plySizes = map[string]int{"char": 1, "int8": 1, "short": 2, "int16": 2, "int": 4, "int32": 4, "float": 4, "float32": 4, "double": 8, "float64": 8}

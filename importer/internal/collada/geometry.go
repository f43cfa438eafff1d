package collada

import (
	"cmp"
	"slices"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/polymesh"
	"vkview/mgl"
)

// maxUVSets is as many as any exporter writes.
const maxUVSets = 8

// slot is the faces that share a material.
type slot struct {
	symbol string
	uvSets []*element // the TEXCOORD inputs, in the order of the mesh's sets
}

// positionsOf reads the vertices of a <geometry>.
func (r *reader) positionsOf(geometry *element) ([]affine.Vec, error) {
	input := geometry.child("mesh", "vertices").input("POSITION")
	t, err := r.tableOf(input)
	if err != nil || t.rows() == 0 {
		return nil, err
	}
	if err := r.spend(24 * t.rows()); err != nil {
		return nil, input.fault(err)
	}
	positions := make([]affine.Vec, t.rows())
	for i := range positions {
		copy(positions[i][:], t.row(i))
	}
	return positions, nil
}

// layer gathers one attribute from the primitives of a mesh, each of which may have its own source.
type layer struct {
	polymesh.Attribute
	starts map[*element]int32 // of each source's rows
}

// meshReader joins the primitives of a <mesh>.
type meshReader struct {
	*reader
	polymesh.Mesh
	normals, colors layer
	uvs             [maxUVSets]layer
	slots           []slot
	symbols         map[string]int32
}

// readMesh reads the faces of a <geometry>.
func (r *reader) readMesh(geometry *element, positions []affine.Vec) (*polymesh.Mesh, []slot, error) {
	m := &meshReader{reader: r, symbols: map[string]int32{}}
	m.Name, m.Positions, m.SRGB = geometry.name(), positions, true
	mesh := geometry.child("mesh")
	if mesh == nil {
		r.src.Warn("%v is not drawn: only meshes are, not splines or solids", geometry)
	}
	if len(positions) == 0 {
		return &m.Mesh, nil, nil
	}
	for _, e := range mesh.children {
		if slices.Contains([]string{"triangles", "polylist", "polygons", "tristrips", "trifans", "lines", "linestrips"}, e.tag) {
			if err := m.addPrimitive(e); err != nil {
				return nil, nil, err
			}
		}
	}
	if len(m.Sizes) == 0 && len(m.slots) == 0 {
		if err := m.addPointCloud(mesh); err != nil {
			return nil, nil, err
		}
	}
	m.Normals = m.normals.Attribute
	if !isBlack(m.colors.Values) {
		m.Colors = m.colors.Attribute
	}
	for _, set := range m.uvs {
		if len(set.Values) > 0 {
			m.UVs = append(m.UVs, set.Attribute)
		}
	}
	return &m.Mesh, m.slots, nil
}

// isBlack finds the colours that exporters write for a channel that was never painted.
func isBlack(colors []float64) bool {
	for color := range slices.Chunk(colors, 4) {
		if color[0]+color[1]+color[2] > 0 {
			return false
		}
	}
	return true
}

// addPointCloud makes a point of each vertex, as scanners mean by a mesh with no faces.
func (m *meshReader) addPointCloud(mesh *element) error {
	f := faces{stride: 1, sizes: slices.Repeat([]int32{1}, len(m.Positions)), indices: make([]int32, len(m.Positions))}
	for i := range f.indices {
		f.indices[i] = int32(i)
	}
	return m.addFaces(mesh, nil, 0, f)
}

// feed is an <input>, and which of a corner's indices it takes.
type feed struct {
	*element
	offset int
}

func (m *meshReader) addPrimitive(e *element) error {
	var feeds []feed
	vertex, stride := -1, 1
	for input := range e.all("input") {
		offset, err := input.whole("offset", 0)
		if err != nil {
			return err
		}
		feeds, stride = append(feeds, feed{input, offset}), max(stride, offset+1)
		if input.attr("semantic") == "VERTEX" {
			vertex = offset
		}
	}
	f, err := m.readFaces(e, stride, vertex)
	if err != nil {
		return err
	}
	return m.addFaces(e, feeds, vertex, f)
}

func (m *meshReader) addFaces(e *element, feeds []feed, vertex int, f faces) error {
	vertices := cmp.Or(e.child("vertices"), e.parent.child("vertices"))
	for input := range vertices.all("input") {
		feeds = append(feeds, feed{input, vertex})
	}
	if err := m.spend(64 * (len(feeds) + len(f.indices)/f.stride)); err != nil {
		return e.fault(err)
	}
	first := len(m.Corners)
	for corner := range slices.Chunk(f.indices, f.stride) {
		m.Corners = append(m.Corners, corner[vertex])
	}
	with := func(semantic string) []feed {
		return slices.DeleteFunc(slices.Clone(feeds), func(in feed) bool { return in.attr("semantic") != semantic })
	}
	own := slot{symbol: e.attr("material")}
	var errs []error
	if normals := with("NORMAL"); len(normals) > 0 {
		errs = append(errs, m.fill(&m.normals, []float64{0, 0, 0}, normals[0], first, f))
	}
	if colors := with("COLOR"); len(colors) > 0 {
		errs = append(errs, m.fill(&m.colors, []float64{1, 1, 1, 1}, colors[0], first, f))
	}
	uvs := with("TEXCOORD")
	slices.SortStableFunc(uvs, func(a, b feed) int { return cmp.Compare(parseOr(a.attr("set"), 0), parseOr(b.attr("set"), 0)) })
	for _, in := range uvs[:min(len(uvs), maxUVSets)] {
		set := &m.uvs[len(own.uvSets)]
		errs = append(errs, m.fill(set, []float64{0, 0}, in, first, f))
		if len(set.Index) > first {
			own.uvSets = append(own.uvSets, in.element)
		}
	}
	index, known := m.symbols[own.symbol]
	if !known {
		index = int32(len(m.slots))
		m.symbols[own.symbol], m.slots = index, append(m.slots, own)
	}
	m.Sizes, m.Slots = append(m.Sizes, f.sizes...), append(m.Slots, slices.Repeat([]int32{index}, len(f.sizes))...)
	return cmp.Or(errs...)
}

// fill gives a layer its values at the corners from first on. A row that is short takes the rest from blank.
func (m *meshReader) fill(l *layer, blank []float64, in feed, first int, f faces) error {
	source := m.follow(in.element, "source", "source")
	t, err := m.table(source)
	if err != nil || t.rows() == 0 {
		return err
	}
	if l.starts == nil {
		l.starts, l.Width = map[*element]int32{}, len(blank)
	}
	start, known := l.starts[source]
	if !known {
		if err := m.spend(8 * l.Width * t.rows()); err != nil {
			return in.fault(err)
		}
		start = int32(len(l.Values) / l.Width)
		l.starts[source], l.Values = start, append(l.Values, slices.Repeat(blank, t.rows())...)
		for i := range t.rows() {
			copy(l.Values[(int(start)+i)*l.Width:][:l.Width], t.row(i))
		}
	}
	const none = -1
	l.Index = append(l.Index, slices.Repeat([]int32{none}, first-len(l.Index))...)
	beyond := false
	for corner := range slices.Chunk(f.indices, f.stride) {
		index := corner[in.offset]
		if index >= 0 && int(index) < t.rows() {
			l.Index = append(l.Index, start+index)
		} else {
			l.Index, beyond = append(l.Index, none), beyond || index > 0
		}
	}
	if beyond {
		m.src.Warn("faces use values past the %d that %v has", t.rows(), source)
	}
	return nil
}

// isBacked reports whether nearly all faces come in pairs, back to back, as SketchUp writes its two-sided ones.
func isBacked(mesh *polymesh.Mesh) bool {
	seen, pairs, corners := map[mgl.Vec3]bool{}, 0, mesh.Corners
	for _, size := range mesh.Sizes {
		var sum affine.Vec
		for _, corner := range corners[:size] {
			sum = sum.Add(mesh.Positions[corner].Sub(mesh.Positions[mesh.Corners[0]]))
		}
		corners = corners[size:]
		if size < 3 {
			continue
		}
		if seen[sum.Float32()] {
			pairs++
		}
		seen[sum.Float32()] = true
	}
	return pairs > 0 && 10*pairs >= 9*len(seen)
}

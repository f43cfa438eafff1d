package obj

import (
	"cmp"
	"context"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/origin"
	"vkview/importer/internal/polymesh"
	"vkview/importer/internal/source"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Mesh is an imported OBJ, to which poses can be added.
type Mesh struct {
	src      *source.Source
	file     *file
	parts    []*part
	smoother *smoother  // nil if no normal is ever derived
	rest     []mgl.Vec3 // the smoother's normals for the file's positions
	posed    []mgl.Vec3 // scratch for those of a pose
	size     int        // of the geometry so far, in bytes
}

// part becomes one primitive.
type part struct {
	partKey
	elements []element
	vertices []int32    // for each, the first of the file's corners that uses it
	normals  []mgl.Vec3 // for each vertex, if the part has them
}

type partKey struct {
	batch
	hasNormals bool // without them, faces are flat in every pose
}

// Import adds the OBJ that src names to its document. If poses are to be added,
// all objects become one mesh, which is smooth unless the file says otherwise.
func Import(ctx context.Context, src *source.Source, forPoses bool) (*Mesh, error) {
	f, err := parse(ctx, src, src.Path)
	if err != nil {
		return nil, err
	}
	if len(f.runs) == 0 {
		f.addPointCloud()
	}
	f.round(origin.Of(f.used))
	m := &Mesh{src: src, file: f}
	if err := m.divide(forPoses); err != nil {
		return nil, err
	}
	materials, err := readMaterials(src, f, m.parts)
	if err != nil {
		return nil, err
	}
	doc := src.Doc
	meshes := map[string]int{}
	vertices := newWelder[vertexKey](len(f.positions))
	cutter := polymesh.NewTriangulator(len(f.corners))
	for _, p := range m.parts {
		primitive, err := m.primitive(p, vertices, cutter)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		primitive.Material = new(materials.index(p.material))
		if _, ok := meshes[p.object]; !ok {
			name := cmp.Or(p.object, source.Stem(src.Path))
			meshes[p.object] = gltfedit.Append(&doc.Meshes, gltf.Mesh{Name: name})
			node := gltf.Node{Name: name, Mesh: new(meshes[p.object])}
			affine.Translation(f.origin).Place(&node)
			gltfedit.Root(doc, node)
		}
		gltfedit.Append(&doc.Meshes[meshes[p.object]].Primitives, primitive)
	}
	if cutter.Exhausted() {
		src.Warn("the concave polygons have too many corners to cut exactly, so some are cut as if convex")
	}
	return m, nil
}

// addPointCloud makes a point of each vertex, as scanners mean by a file with no faces.
func (f *file) addPointCloud() {
	for i := range int32(len(f.exact)) {
		c := corner{i, absent, absent}
		if len(f.normals) == len(f.exact) {
			c.normal = i
		}
		f.corners = grow(f.corners, c)
	}
	f.runs = []run{{batch{mode: gltf.Points}, []element{{count: int32(len(f.corners))}}}}
}

// divide sorts the elements into parts, and derives the normals that they lack.
func (m *Mesh) divide(forPoses bool) error {
	f := m.file
	parts := map[partKey]*part{}
	mustDerive := forPoses
	for _, r := range f.runs {
		if forPoses {
			r.object = ""
		}
		var current *part
		for _, e := range r.elements {
			given := !slices.ContainsFunc(f.cornersOf(e), func(c corner) bool { return f.normalOf(c) == mgl.Vec3{} })
			smooth := r.mode == gltf.Triangles && (e.smoothing > 0 || forPoses && e.smoothing == smoothingUnset)
			mustDerive = mustDerive || smooth && !given
			if current == nil || current.hasNormals != (given || smooth) {
				key := partKey{r.batch, given || smooth}
				if current = parts[key]; current == nil {
					current = &part{partKey: key}
					parts[key] = current
					m.parts = append(m.parts, current)
				}
			}
			current.elements = grow(current.elements, e)
		}
	}
	f.runs = nil
	if limit := m.src.Limits.Parts(); len(m.parts) > limit {
		return &gltf.LimitError{What: "the number of objects and materials", Value: len(m.parts), Max: limit}
	}
	if mustDerive {
		var polygons []element
		for _, p := range m.parts {
			if p.isSmooth() {
				polygons = append(polygons, p.elements...)
			}
		}
		m.smoother = newSmoother(f, polygons)
		m.rest = m.smoother.derive(nil, f.positions)
	}
	return nil
}

// isSmooth reports whether the part has normals that can be derived from its positions.
func (p *part) isSmooth() bool { return p.hasNormals && p.mode == gltf.Triangles }

// vertexKey is what tells apart the vertices at one position.
type vertexKey struct{ uv, normal, slot int32 }

// index numbers the part's distinct vertices, and returns its indices.
func (m *Mesh) index(p *part, vertices *welder[vertexKey], cutter *polymesh.Triangulator) []uint32 {
	f := m.file
	count := 0
	for _, e := range p.elements {
		count += indexCount(p.mode, int(e.count))
	}
	indices := make([]uint32, 0, count)
	var numbers []uint32
	var outline []affine.Vec
	vertices.restart()
	for _, e := range p.elements {
		numbers = numbers[:0]
		for at := e.first; at < e.first+e.count; at++ {
			c := f.corners[at]
			key := vertexKey{uv: c.uv}
			if p.hasNormals {
				key.normal = c.normal
			}
			if m.smoother != nil {
				key.slot = m.smoother.slots[at]
			}
			number, isNew := vertices.number(c.position, key)
			if isNew {
				p.vertices = grow(p.vertices, at)
			}
			numbers = append(numbers, uint32(number))
		}
		switch {
		case p.mode == gltf.Triangles && e.count > 3:
			outline = outline[:0]
			for _, c := range f.cornersOf(e) {
				at := f.positions[c.position]
				outline = append(outline, affine.Vec{float64(at[0]), float64(at[1]), float64(at[2])})
			}
			for _, i := range cutter.Cut(outline) {
				indices = append(indices, numbers[i])
			}
		case p.mode == gltf.Lines:
			for i := range numbers[1:] {
				indices = append(indices, numbers[i], numbers[i+1])
			}
		default:
			indices = append(indices, numbers...)
		}
	}
	return indices
}

func indexCount(mode gltf.Mode, corners int) int {
	switch mode {
	case gltf.Triangles:
		return 3 * (corners - 2)
	case gltf.Lines:
		return 2 * (corners - 1)
	}
	return corners
}

func (m *Mesh) primitive(p *part, vertices *welder[vertexKey], cutter *polymesh.Triangulator) (gltf.Primitive, error) {
	f, doc := m.file, m.src.Doc
	indices := m.index(p, vertices, cutter)
	const largestVertex = 12 + 12 + 12 + 8
	if err := m.reserve(4*len(indices) + largestVertex*len(p.vertices)); err != nil {
		return gltf.Primitive{}, err
	}
	attributes := gltf.Attributes{}
	attributes["POSITION"] = gltfedit.Accessor(doc, gather(p, func(at int32) mgl.Vec3 { return f.positions[f.corners[at].position] }))
	if p.hasNormals {
		p.normals = gather(p, func(at int32) mgl.Vec3 {
			if normal := f.normalOf(f.corners[at]); normal != (mgl.Vec3{}) {
				return normal
			}
			return m.rest[m.smoother.slots[at]]
		})
		attributes["NORMAL"] = gltfedit.Accessor(doc, p.normals)
	}
	if slices.ContainsFunc(p.vertices, func(at int32) bool { return f.corners[at].uv != absent }) {
		attributes["TEXCOORD_0"] = gltfedit.Accessor(doc, gather(p, func(at int32) (uv mgl.Vec2) {
			if index := f.corners[at].uv; index != absent {
				uv = f.uvs[index]
			}
			return uv
		}))
	}
	if f.colors != nil {
		attributes["COLOR_0"] = gltfedit.Accessor(doc, gather(p, func(at int32) mgl.Vec3 { return f.colors[f.corners[at].position] }))
	}
	return gltf.Primitive{Attributes: attributes, Indices: new(gltfedit.Accessor(doc, indices)), Mode: new(p.mode)}, nil
}

// reserve counts bytes that are about to be allocated against the limit.
func (m *Mesh) reserve(bytes int) error {
	m.size += bytes
	return m.src.Fits("the mesh", m.size)
}

// gather returns a value for each of a part's vertices, given the index of its corner.
func gather[T any](p *part, value func(at int32) T) []T {
	values := make([]T, len(p.vertices))
	for i, at := range p.vertices {
		values[i] = value(at)
	}
	return values
}

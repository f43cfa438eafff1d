package polymesh

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/source"
	"vkview/internal/base/limit"
	"vkview/internal/gltfedit"
)

// Builder adds the geometry of one file's meshes to its document, within the limits.
type Builder struct {
	src    *source.Source
	cancel func() error
	cutter *Triangulator
	size   int // of the geometry so far, in bytes
	parts  int
}

// NewBuilder returns a builder for the document of src.
func NewBuilder(ctx context.Context, src *source.Source) *Builder {
	return &Builder{src: src, cancel: ctx.Err, cutter: NewTriangulator(0)}
}

// Geometry is a mesh whose accessors are in the document, and which has no materials yet.
type Geometry struct {
	mesh  gltf.Mesh
	slots []int32 // for each primitive
}

// Empty reports whether there is nothing to draw. glTF allows no such mesh.
func (g *Geometry) Empty() bool { return len(g.mesh.Primitives) == 0 }

// Mesh returns a mesh to append to the document. Its instances may each have their own, with other materials.
func (g *Geometry) Mesh(material func(slot int) *int) gltf.Mesh {
	mesh := g.mesh
	mesh.Primitives = slices.Clone(mesh.Primitives)
	for i, slot := range g.slots {
		mesh.Primitives[i].Material = material(int(slot))
	}
	return mesh
}

// part becomes one primitive.
type part struct {
	partKey
	faces    []int32
	vertices []int32 // for each, the first corner that uses it
}

type partKey struct {
	slot int32
	mode gltf.Mode
}

// job is the building of one mesh.
type job struct {
	*Builder
	*Mesh
	transform affine.Matrix
	forNormal affine.Matrix
	mirrored  bool
	starts    []int32 // the first corner of each face, and one past the last
	welder    welder
	weights   *weights
	polygon   []affine.Vec
}

// Build triangulates a mesh, and welds the corners that agree. It makes a primitive for each material slot in use.
func (b *Builder) Build(m *Mesh) (*Geometry, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	j := &job{Builder: b, Mesh: m, transform: *cmp.Or(m.Transform, &affine.Identity), welder: newWelder(len(m.Positions))}
	j.forNormal, j.mirrored = j.transform.Cofactors(), j.transform.Det() < 0
	if j.mirrored {
		j.forNormal = j.forNormal.Mul(affine.Scaling(affine.One.Mul(-1)))
	}
	j.weights = newWeights(m)
	b.cutter.budget += 100 * len(m.Corners)
	parts := j.divide()
	b.parts += len(parts)
	if err := limit.Check("the number of primitives", b.parts, b.src.Limits.Parts()); err != nil {
		return nil, err
	}
	g := &Geometry{mesh: gltf.Mesh{Name: m.Name}}
	for _, p := range parts {
		primitive, err := j.primitive(p)
		if err != nil {
			return nil, err
		}
		g.mesh.Primitives, g.slots = append(g.mesh.Primitives, primitive), append(g.slots, p.slot)
	}
	if b.cutter.Exhausted() {
		b.src.Warn("the concave polygons have too many corners to cut exactly, so some are cut as if convex")
	}
	if len(m.Targets) == 0 || len(parts) == 0 {
		return g, nil
	}
	names := make([]string, len(m.Targets))
	for i := range names {
		names[i] = m.Targets[i].Name
	}
	var err error
	g.mesh.Extras, err = json.Marshal(map[string][]string{"targetNames": names})
	return g, cmp.Or(err, j.addTargets(parts, g.mesh.Primitives))
}

// divide sorts the faces into parts.
func (j *job) divide() (parts []*part) {
	j.starts = make([]int32, len(j.Sizes)+1)
	known := map[partKey]int32{}
	owners := make([]int32, len(j.Sizes))
	current := int32(absent)
	for face, size := range j.Sizes {
		j.starts[face+1], owners[face] = j.starts[face]+size, absent
		if size == 0 {
			continue
		}
		key := partKey{mode: [...]gltf.Mode{gltf.Points, gltf.Lines, gltf.Triangles}[min(size, 3)-1]}
		if j.Slots != nil {
			key.slot = j.Slots[face]
		}
		if current == absent || parts[current].partKey != key {
			var ok bool
			if current, ok = known[key]; !ok {
				current = int32(gltfedit.Append(&parts, &part{partKey: key}))
				known[key] = current
			}
		}
		owners[face] = current
	}
	faces := groupBy(len(parts), len(owners), func(face int) int32 { return owners[face] })
	for i, p := range parts {
		p.faces = faces.of(int32(i))
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(a.slot, b.slot) })
	return parts
}

// index numbers a part's distinct vertices, and returns its indices.
func (j *job) index(p *part) []uint32 {
	attributes := slices.DeleteFunc(append([]Attribute{j.Normals, j.Tangents, j.Colors}, j.UVs...), func(a Attribute) bool { return !a.has(1) })
	same := func(a, b int32) bool {
		for i := range attributes {
			if !attributes[i].same(a, b) {
				return false
			}
		}
		return true
	}
	count := 0
	for _, face := range p.faces {
		size := int(j.Sizes[face])
		count += max(size, 3*(size-2))
	}
	indices := make([]uint32, 0, count)
	var numbers []uint32
	j.welder.restart()
	for _, face := range p.faces {
		numbers = numbers[:0]
		for corner := j.starts[face]; corner < j.starts[face+1]; corner++ {
			numbers = append(numbers, uint32(j.welder.number(j.Corners[corner], corner, same)))
		}
		if len(numbers) <= 3 {
			indices = append(indices, numbers...)
			continue
		}
		for _, i := range j.cutter.Cut(j.outline(face)) {
			indices = append(indices, numbers[i])
		}
	}
	if j.mirrored && p.mode == gltf.Triangles {
		for i := 0; i < len(indices); i += 3 {
			indices[i+1], indices[i+2] = indices[i+2], indices[i+1]
		}
	}
	p.vertices = j.welder.current()
	return indices
}

// outline returns a face's positions, valid until the next call.
func (j *job) outline(face int32) []affine.Vec {
	j.polygon = j.polygon[:0]
	for _, position := range j.Corners[j.starts[face]:j.starts[face+1]] {
		j.polygon = append(j.polygon, j.Positions[position])
	}
	return j.polygon
}

// reserve counts bytes that are about to be allocated against the limit.
func (b *Builder) reserve(bytes int) error {
	b.size += bytes
	return cmp.Or(b.src.Fits("the geometry", b.size), b.cancel())
}

// welder numbers the distinct corners at each position. Most positions have
// one or two, so a short chain for each is several times as fast as a map.
type welder struct {
	heads   []int32 // for each position, 1 + its newest entry
	corners []int32 // for each entry
	older   []int32 // for each entry, as in heads
	first   int32   // entries before this one are forgotten
}

// longestSearch keeps the tip of a cone from taking quadratic time. A corner that is not welded only costs a vertex.
const longestSearch = 16

func newWelder(positions int) welder {
	room := positions + positions/4
	return welder{heads: make([]int32, positions), corners: make([]int32, 0, room), older: make([]int32, 0, room)}
}

func (w *welder) restart() { w.first = int32(len(w.corners)) }

// current returns the corner of each number since the restart.
func (w *welder) current() []int32 { return w.corners[w.first:] }

func (w *welder) number(position, corner int32, same func(a, b int32) bool) int32 {
	for at, tried := w.heads[position], 0; at > w.first && tried < longestSearch; at, tried = w.older[at-1], tried+1 {
		if same(w.corners[at-1], corner) {
			return at - 1 - w.first
		}
	}
	w.corners, w.older = append(w.corners, corner), append(w.older, w.heads[position])
	w.heads[position] = int32(len(w.corners))
	return w.heads[position] - 1 - w.first
}

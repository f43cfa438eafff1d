package polymesh

import (
	"fmt"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// morpher works out one target after another, in time that follows the size of each and not of the mesh.
type morpher struct {
	*job
	offsets []affine.Vec // for each position; zero between targets
	corners groups       // by position
	faceOf  []int32      // for each corner
	// Corners at one position with one normal are a fan, whose normal follows the sum of its faces' areas.
	fanOf        []int32
	rest, change []affine.Vec // for each fan
	vertices     groups       // of all parts, numbered on from one to the next, by position
	firsts       []int32      // the number of each part's first vertex, and one past the last
}

func (j *job) newMorpher(parts []*part) *morpher {
	count := int(j.starts[len(j.Sizes)])
	m := &morpher{job: j, offsets: make([]affine.Vec, len(j.Positions)), firsts: []int32{0}}
	var all []int32
	for _, p := range parts {
		all = append(all, p.vertices...)
		m.firsts = append(m.firsts, int32(len(all)))
	}
	m.vertices = groupBy(len(j.Positions), len(all), func(vertex int) int32 { return j.Corners[all[vertex]] })
	if !j.Normals.has(3) {
		return m
	}
	m.corners = groupBy(len(j.Positions), count, func(corner int) int32 { return j.Corners[corner] })
	m.faceOf, m.fanOf = make([]int32, count), make([]int32, count)
	fans := newWelder(len(j.Positions))
	alike := func(a, b int32) bool {
		return j.Normals.direction(a, &affine.Identity).Dot(j.Normals.direction(b, &affine.Identity)) > 0.9999
	}
	for corner := range int32(count) {
		m.fanOf[corner] = fans.number(j.Corners[corner], corner, alike)
	}
	m.rest, m.change = make([]affine.Vec, len(fans.corners)), make([]affine.Vec, len(fans.corners))
	for face := range int32(len(j.Sizes)) {
		var area affine.Vec
		if j.Sizes[face] >= 3 {
			area = areaVector(j.outline(face))
		}
		for corner := j.starts[face]; corner < j.starts[face+1]; corner++ {
			m.faceOf[corner], m.rest[m.fanOf[corner]] = face, m.rest[m.fanOf[corner]].Add(area)
		}
	}
	return m
}

func (j *job) addTargets(parts []*part, primitives []gltf.Primitive) error {
	m := j.newMorpher(parts)
	zeros := make([]*int, len(parts))
	for _, target := range j.Targets {
		moved := m.move(target)
		faces := m.turn(moved)
		touched := moved
		for _, face := range faces {
			touched = append(touched, j.Corners[j.starts[face]:j.starts[face+1]]...)
		}
		var vertices []int32
		for _, position := range sortedSet(touched) {
			vertices = append(vertices, m.vertices.of(position)...)
		}
		slices.Sort(vertices)
		const perPart, perVertex = 512, 2 * 24
		if err := j.reserve(perPart*len(parts) + perVertex*len(vertices)); err != nil {
			return err
		}
		for i, p := range parts {
			count, _ := slices.BinarySearch(vertices, m.firsts[i+1])
			_, lit := primitives[i].Attributes["NORMAL"]
			attributes, err := m.attributes(p, vertices[:count], m.firsts[i], lit, &zeros[i])
			if err != nil {
				return fmt.Errorf("morph target %q: %w", target.Name, err)
			}
			primitives[i].Targets, vertices = append(primitives[i].Targets, attributes), vertices[count:]
		}
		m.reset(touched, faces)
	}
	return nil
}

func sortedSet(list []int32) []int32 { return slices.Compact(slices.Sorted(slices.Values(list))) }

// move sets the offsets of a target, and returns the positions that it moves.
func (m *morpher) move(target Target) (moved []int32) {
	for i, offset := range target.Offsets {
		position := int32(i)
		if target.Positions != nil {
			if i >= len(target.Positions) {
				break
			}
			position = target.Positions[i]
		}
		if position >= 0 && int(position) < len(m.offsets) && offset != (affine.Vec{}) {
			m.offsets[position], moved = m.offsets[position].Add(offset), append(moved, position)
		}
	}
	return sortedSet(moved)
}

// turn sets the change in each fan's area, and returns the faces that changed.
func (m *morpher) turn(moved []int32) (faces []int32) {
	if m.fanOf == nil {
		return nil
	}
	for _, position := range moved {
		for _, corner := range m.corners.of(position) {
			if face := m.faceOf[corner]; m.Sizes[face] >= 3 {
				faces = append(faces, face)
			}
		}
	}
	faces = sortedSet(faces)
	for _, face := range faces {
		outline := m.outline(face)
		before := areaVector(outline)
		for i := range outline {
			outline[i] = outline[i].Add(m.offsets[m.Corners[int(m.starts[face])+i]])
		}
		change := areaVector(outline).Sub(before)
		for _, fan := range m.fanOf[m.starts[face]:m.starts[face+1]] {
			m.change[fan] = m.change[fan].Add(change)
		}
	}
	return faces
}

func (m *morpher) reset(positions, faces []int32) {
	for _, position := range positions {
		m.offsets[position] = affine.Vec{}
	}
	for _, face := range faces {
		for _, fan := range m.fanOf[m.starts[face]:m.starts[face+1]] {
			m.change[fan] = affine.Vec{}
		}
	}
}

// attributes returns a part's share of the current target. The vertices are numbered from first.
func (m *morpher) attributes(p *part, vertices []int32, first int32, lit bool, zero **int) (gltf.Attributes, error) {
	doc := m.src.Doc
	if len(vertices) == 0 {
		if *zero == nil {
			*zero = new(gltfedit.Append(&doc.Accessors, gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Vec3, Count: len(p.vertices)}))
		}
		return gltf.Attributes{"POSITION": **zero}, nil
	}
	elements, offsets, normals := make([]uint32, len(vertices)), make([]mgl.Vec3, len(vertices)), make([]mgl.Vec3, len(vertices))
	for i, vertex := range vertices {
		corner := p.vertices[vertex-first]
		elements[i], offsets[i] = uint32(vertex-first), m.transform.Direction(m.offsets[m.Corners[corner]]).Float32()
		if !numeric.Finite(offsets[i]) {
			return nil, fmt.Errorf("the offset of vertex %d is not a finite number (NaN or infinity)", m.Corners[corner])
		}
		if lit {
			normals[i] = m.normalChange(corner)
		}
	}
	attributes := gltf.Attributes{"POSITION": sparse(doc, len(p.vertices), elements, offsets)}
	if lit {
		attributes["NORMAL"] = sparse(doc, len(p.vertices), elements, normals)
	}
	return attributes, nil
}

// normalChange derives both ends, so that normals stay as authored where nothing turns.
func (m *morpher) normalChange(corner int32) mgl.Vec3 {
	fan := m.fanOf[corner]
	before, after := m.forNormal.Direction(m.rest[fan]).Unit(), m.forNormal.Direction(m.rest[fan].Add(m.change[fan])).Unit()
	if before == (affine.Vec{}) || after == (affine.Vec{}) {
		return mgl.Vec3{}
	}
	return after.Sub(before).Float32()
}

// sparse adds an accessor of count vectors that are zero but for some, in whichever form is smaller.
func sparse(doc *gltf.Document, count int, elements []uint32, values []mgl.Vec3) int {
	if 2*len(elements) > count {
		dense := make([]mgl.Vec3, count)
		for i, element := range elements {
			dense[element] = values[i]
		}
		return gltfedit.Accessor(doc, dense)
	}
	return gltfedit.Append(&doc.Accessors, gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Vec3, Count: count, Sparse: &gltf.Sparse{
		Count:   len(elements),
		Indices: gltf.SparseIndices{BufferView: gltfedit.View(doc, reinterpret.Bytes(elements)), ComponentType: gltf.Uint32},
		Values:  gltf.SparseValues{BufferView: gltfedit.View(doc, reinterpret.Bytes(values))},
	}})
}

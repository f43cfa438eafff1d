package lod

import (
	"maps"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/vertexcache"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// primitives returns the mesh as it is now, given what the level before had.
func (m *mesh) primitives(before []*scene.Primitive) []*scene.Primitive {
	lists := make([][]uint32, len(m.sources))
	for t := range m.triangles() {
		primitive := m.wedgeAt(3 * t).primitive
		lists[primitive] = append(lists[primitive], m.indices[3*t:][:3]...)
	}
	numbers := make([]uint32, len(m.wedges))
	primitives := slices.Clone(before)
	for i, list := range lists {
		switch {
		case m.sources[i].poses == nil:
		case len(list) == 0:
			primitives[i] = nil
		case m.sources[i].joined || len(list) < len(before[i].Indices):
			primitives[i] = m.primitive(&m.sources[i], list, numbers)
		}
	}
	return primitives
}

// deltas returns the number of morph deltas that the mesh's primitives would hold.
func (m *mesh) deltas() (count int) {
	for i := range m.wedges {
		count += len(m.sources[m.wedges[i].primitive].Mesh.Targets)
	}
	return count
}

// renumber rewrites indices to count up in order of first use, and returns the old number of each.
// Numbers is scratch space, zero for each old number.
func renumber(indices, numbers []uint32) (old []uint32) {
	for i, index := range indices {
		if numbers[index] == 0 {
			old = append(old, index)
			numbers[index] = uint32(len(old))
		}
		indices[i] = numbers[index] - 1
	}
	for _, index := range old {
		numbers[index] = 0
	}
	return old
}

func (m *mesh) primitive(s *source, indices, numbers []uint32) *scene.Primitive {
	used := renumber(indices, numbers)
	// A blended mesh keeps its author's order, which decides what shows through what.
	if m.model.Materials[s.Material].Alpha != scene.Blend {
		indices = vertexcache.Order(indices, len(used))
		used = pick(used, renumber(indices, numbers))
	}
	wedges, vertices := pick(m.wedges, used), make([]uint32, len(used))
	for i := range wedges {
		vertices[i] = wedges[i].vertex
	}
	p := copyVertices(s.Primitive, vertices)
	p.Indices = indices
	for v := range wedges {
		w := &wedges[v]
		p.Mesh.Positions[v] = m.bind[w.point].array()
		if from := m.points[w.point]; from != w.origin {
			copyMotion(&p.Mesh, v, &m.sources[from.primitive].Mesh, int(from.vertex))
		}
		if p.Mesh.Normals != nil {
			p.Mesh.Normals[v] = numeric.UnitOr(w.values[normalChannel].array(), p.Mesh.Normals[v])
		}
		if p.Mesh.Tangents != nil {
			tangent, normal := p.Mesh.Tangents[v].Vec3(), p.Mesh.Normals[v]
			p.Mesh.Tangents[v] = numeric.UnitOr(tangent.Sub(normal.Mul(tangent.Dot(normal))), tangent).Vec4(p.Mesh.Tangents[v][3])
		}
		for i, set := range s.paint.sets[:min(len(s.paint.sets), fittedUVSets)] {
			p.TexCoords[set][v] = mgl.Vec2{w.values[uvChannel+i].x, w.values[uvChannel+i].y}
		}
		if p.Colors != nil {
			for i, value := range w.values[colorChannel].array() {
				p.Colors[v][i] = min(max(value, 0), max(p.Colors[v][i], 1))
			}
		}
	}
	return p
}

// copyVertices returns a primitive with some of another's vertices, and no indices.
func copyVertices(from *scene.Primitive, vertices []uint32) *scene.Primitive {
	mesh := &from.Mesh
	p := &scene.Primitive{Name: from.Name, Topology: from.Topology, Material: from.Material, Colors: pick(from.Colors, vertices)}
	p.TexCoords = pickSets(from.TexCoords, vertices)
	for slot, uvs := range from.UVs {
		p.UVs[slot] = pick(uvs, vertices)
		for set, same := range from.TexCoords {
			if len(uvs) > 0 && len(same) > 0 && &same[0] == &uvs[0] {
				p.UVs[slot] = p.TexCoords[set]
			}
		}
	}
	for _, t := range from.PaintTargets {
		p.PaintTargets = append(p.PaintTargets, scene.PaintTarget{Colors: pick(t.Colors, vertices), TexCoords: pickSets(t.TexCoords, vertices)})
	}
	p.Mesh = skin.Mesh{
		Positions: pick(mesh.Positions, vertices), Normals: pick(mesh.Normals, vertices), Tangents: pick(mesh.Tangents, vertices),
		Influences: mesh.Influences,
	}
	for _, v := range vertices {
		p.Mesh.Joints = append(p.Mesh.Joints, mesh.Joints[int(v)*mesh.Influences:][:mesh.Influences]...)
		p.Mesh.Weights = append(p.Mesh.Weights, mesh.Weights[int(v)*mesh.Influences:][:mesh.Influences]...)
	}
	for _, t := range mesh.Targets {
		p.Mesh.Targets = append(p.Mesh.Targets, skin.Target{Positions: pick(t.Positions, vertices), Normals: pick(t.Normals, vertices), Tangents: pick(t.Tangents, vertices)})
	}
	return p
}

// copyMotion makes a vertex move as one of another mesh does, as far as its own mesh has room for.
func copyMotion(mesh *skin.Mesh, vertex int, from *skin.Mesh, source int) {
	joints, weights := mesh.Joints[vertex*mesh.Influences:][:mesh.Influences], mesh.Weights[vertex*mesh.Influences:][:mesh.Influences]
	clear(joints)
	clear(weights)
	copy(joints, from.Joints[source*from.Influences:][:from.Influences])
	copy(weights, from.Weights[source*from.Influences:][:from.Influences])
	if from.Influences > mesh.Influences {
		var sum float32
		for _, weight := range weights {
			sum += weight
		}
		for i := range weights {
			weights[i] /= sum
		}
	}
	for i, target := range mesh.Targets {
		if target.Positions == nil {
			continue
		}
		target.Positions[vertex] = mgl.Vec3{}
		if i < len(from.Targets) && from.Targets[i].Positions != nil {
			target.Positions[vertex] = from.Targets[i].Positions[source]
		}
	}
}

func pickSets(sets map[int][]mgl.Vec2, vertices []uint32) map[int][]mgl.Vec2 {
	picked := maps.Clone(sets)
	for set, uvs := range sets {
		picked[set] = pick(uvs, vertices)
	}
	return picked
}

func pick[T any](values []T, indices []uint32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

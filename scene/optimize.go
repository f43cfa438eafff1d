package scene

import "vkview/internal/base/vertexcache"

// optimize orders triangles so that a GPU finds their vertices in its cache, and
// then vertices by first use, so that neighbours in memory share joints.
func (p *Primitive) optimize() {
	mesh := &p.Mesh
	p.Indices = vertexcache.Order(p.Indices, len(mesh.Positions))
	// Reordering copies the morph targets, which a long point bake cannot afford.
	const mostDeltas = 1 << 22
	if len(mesh.Targets)*len(mesh.Positions) > mostDeltas {
		return
	}
	p.pickVertices(renumber(p.Indices, len(mesh.Positions)))
}

// pickVertices replaces the vertices by those listed, which may repeat some.
func (p *Primitive) pickVertices(list []uint32) {
	mesh, count := &p.Mesh, len(p.Mesh.Positions)
	mesh.Positions, mesh.Normals, mesh.Tangents = pick(mesh.Positions, count, list), pick(mesh.Normals, count, list), pick(mesh.Tangents, count, list)
	mesh.Joints, mesh.Weights = pick(mesh.Joints, count, list), pick(mesh.Weights, count, list)
	for i := range mesh.Targets {
		t := &mesh.Targets[i]
		t.Positions, t.Normals, t.Tangents = pick(t.Positions, count, list), pick(t.Normals, count, list), pick(t.Tangents, count, list)
	}
	p.Colors = pick(p.Colors, count, list)
	for set, uvs := range p.TexCoords {
		p.TexCoords[set] = pick(uvs, count, list)
	}
	for i := range p.PaintTargets {
		t := &p.PaintTargets[i]
		t.Colors = pick(t.Colors, count, list)
		for set, uvs := range t.TexCoords {
			t.TexCoords[set] = pick(uvs, count, list)
		}
	}
	if p.Source != nil {
		list = pick(p.Source, count, list)
	}
	p.Source = list
}

// renumber rewrites indices to count up in order of first use, and returns each
// vertex's old number. Unused vertices go last.
func renumber(indices []uint32, vertices int) (source []uint32) {
	source = make([]uint32, 0, vertices)
	plusOne := make([]uint32, vertices)
	number := func(old uint32) uint32 {
		if plusOne[old] == 0 {
			source = append(source, old)
			plusOne[old] = uint32(len(source))
		}
		return plusOne[old] - 1
	}
	for i, old := range indices {
		indices[i] = number(old)
	}
	for old := range uint32(vertices) {
		number(old)
	}
	return source
}

// pick returns per-vertex values in a new order. A vertex may have several.
func pick[T any](values []T, vertices int, source []uint32) []T {
	if values == nil {
		return nil
	}
	each := len(values) / vertices
	picked := make([]T, 0, each*len(source))
	for _, old := range source {
		picked = append(picked, values[int(old)*each:][:each]...)
	}
	return picked
}

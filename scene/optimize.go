package scene

import "slices"

// optimize orders triangles so that a GPU finds their vertices in its cache, and
// then vertices by first use, so that neighbours in memory share joints.
func (p *Primitive) optimize() {
	mesh := &p.Mesh
	p.Indices = tipsify(p.Indices, len(mesh.Positions))
	// Reordering copies the morph targets, which a long point bake cannot afford.
	const mostDeltas = 1 << 22
	if len(mesh.Targets)*len(mesh.Positions) > mostDeltas {
		return
	}
	p.Source = renumber(p.Indices, len(mesh.Positions))
	mesh.Positions, mesh.Normals, mesh.Tangents = pick(mesh.Positions, p.Source), pick(mesh.Normals, p.Source), pick(mesh.Tangents, p.Source)
	mesh.Joints, mesh.Weights = pick(mesh.Joints, p.Source), pick(mesh.Weights, p.Source)
	p.UVs[0], p.UVs[1], p.Colors = pick(p.UVs[0], p.Source), pick(p.UVs[1], p.Source), pick(p.Colors, p.Source)
	for i := range mesh.Targets {
		t := &mesh.Targets[i]
		t.Positions, t.Normals, t.Tangents = pick(t.Positions, p.Source), pick(t.Normals, p.Source), pick(t.Tangents, p.Source)
	}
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
func pick[T any](values []T, source []uint32) []T {
	if values == nil {
		return nil
	}
	each := len(values) / len(source)
	picked := make([]T, 0, len(values))
	for _, old := range source {
		picked = append(picked, values[int(old)*each:][:each]...)
	}
	return picked
}

// tipsify returns the triangles in a cache-friendly order, in linear time, by the method of
// Sander, Nehab and Barczak, "Fast Triangle Reordering for Vertex Locality and Reduced Overdraw".
// It emits the fan round one vertex, then moves to the oldest neighbour that will stay cached.
func tipsify(indices []uint32, vertices int) []uint32 {
	const cacheSize = 24
	starts, triangles := trianglesByVertex(indices, vertices)
	waiting := make([]int32, vertices) // triangles not yet emitted
	for v := range waiting {
		waiting[v] = starts[v+1] - starts[v]
	}
	cachedAt, now := make([]int32, vertices), int32(cacheSize+1)
	emitted := make([]bool, len(indices)/3)
	ordered := make([]uint32, 0, len(indices))
	var trail []uint32 // where to go back to from a dead end
	for fan, unvisited := 0, 0; unvisited < vertices; {
		fanStart := len(ordered)
		for _, triangle := range triangles[starts[fan]:starts[fan+1]] {
			if emitted[triangle] {
				continue
			}
			emitted[triangle] = true
			for _, v := range indices[3*int(triangle):][:3] {
				ordered, trail = append(ordered, v), append(trail, v)
				waiting[v]--
				if now-cachedAt[v] > cacheSize {
					cachedAt[v], now = now, now+1
				}
			}
		}
		fan = -1
		best := int32(-1)
		for _, v := range ordered[fanStart:] {
			age := now - cachedAt[v]
			if age+2*waiting[v] > cacheSize {
				age = 0
			}
			if waiting[v] > 0 && age > best {
				fan, best = int(v), age
			}
		}
		for ; fan < 0 && len(trail) > 0; trail = trail[:len(trail)-1] {
			if v := trail[len(trail)-1]; waiting[v] > 0 {
				fan = int(v)
			}
		}
		for fan < 0 && unvisited < vertices {
			if waiting[unvisited] > 0 {
				fan = unvisited
			} else {
				unvisited++
			}
		}
	}
	return ordered
}

// trianglesByVertex lists vertex v's triangles in triangles[starts[v]:starts[v+1]].
func trianglesByVertex(indices []uint32, vertices int) (starts, triangles []int32) {
	starts = make([]int32, vertices+1)
	for _, v := range indices {
		starts[v+1]++
	}
	for v := range vertices {
		starts[v+1] += starts[v]
	}
	triangles = make([]int32, len(indices))
	next := slices.Clone(starts)
	for i, v := range indices {
		triangles[next[v]] = int32(i / 3)
		next[v]++
	}
	return starts, triangles
}

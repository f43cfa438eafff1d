// Package mikktspace derives the tangents that normal maps are baked against, by the method of
// Morten Mikkelsen's thesis, "Simulation of Wrinkled Surfaces Revisited" (2008).
//
// The triangles round a vertex share a tangent as far as they join edge to edge, and their
// texture is mirrored alike. It is the mean of their own tangents, weighted by angle.
package mikktspace

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/internal/base/parallel"
	"vkview/mgl"
)

// Result is a mesh's tangents. A vertex that needs more than one is split: the
// original keeps its number, and the copies are numbered after the last original.
type Result struct {
	// Tangents has one for each original vertex and then one for each copy. They are of unit
	// length, with glTF's handedness: the bitangent is cross(normal, tangent) * w.
	Tangents []mgl.Vec4
	Copies   []uint32 // the original of each copy
	Indices  []uint32 // the slice that was given, if there are no copies
}

// Generate derives tangents for a list of triangles, and changes none of its arguments. The
// three attributes must be of one length, and the indices in range. UVs are as glTF has them.
func Generate(positions, normals []mgl.Vec3, uvs []mgl.Vec2, indices []uint32) Result {
	m := &mesh{positions: positions, normals: normals, uvs: uvs, indices: indices[:len(indices)/3*3]}
	m.weld()
	m.measure()
	m.joinEdges()
	m.gatherFans()
	return m.split(indices)
}

// none stands for a corner or a fan that does not exist.
const none = -1

// A corner is a place in indices: corner c belongs to triangle c/3.
type mesh struct {
	positions, normals []mgl.Vec3
	uvs                []mgl.Vec2
	indices            []uint32

	welded     []uint32 // by corner: the first vertex that equals its own
	triangles  []triangle
	shares     []mgl.Vec3 // by corner: what it adds to its fan's tangent
	across     []int32    // by corner: where the edge that leaves it starts in the neighbouring triangle
	fanOf      []int32    // by corner
	fanTangent []mgl.Vec4
}

type triangle struct {
	handedness int8 // 0 until a triangle with no area in the texture adopts a neighbour's
	mapped     bool // it has a tangent of its own
	collapsed  bool // two of its corners are at one place
}

func next(corner int32) int32 {
	if corner%3 == 2 {
		return corner - 2
	}
	return corner + 1
}

func previous(corner int32) int32 { return next(next(corner)) }

func (m *mesh) measure() {
	m.triangles, m.shares = make([]triangle, len(m.indices)/3), make([]mgl.Vec3, len(m.indices))
	const batch = 1024
	parallel.For((len(m.triangles)+batch-1)/batch, parallel.Func(func(_, i int) {
		for t := i * batch; t < min((i+1)*batch, len(m.triangles)); t++ {
			m.triangles[t] = m.measureTriangle([3]uint32(m.indices[3*t:]), m.shares[3*t:])
		}
	}))
}

func (m *mesh) measureTriangle(v [3]uint32, shares []mgl.Vec3) triangle {
	p := [3]mgl.Vec3{m.positions[v[0]], m.positions[v[1]], m.positions[v[2]]}
	if p[0] == p[1] || p[1] == p[2] || p[2] == p[0] {
		return triangle{collapsed: true}
	}
	uv0, uv1, uv2 := m.uvs[v[0]], m.uvs[v[1]], m.uvs[v[2]]
	u1, v1, u2, v2 := uv1[0]-uv0[0], uv1[1]-uv0[1], uv2[0]-uv0[0], uv2[1]-uv0[1]
	area := float32(u1*v2) - float32(v1*u2) // rounded apart, so that a fused multiply cannot hide a zero
	edges := [3]vector{widen(p[1].Sub(p[0])), widen(p[2].Sub(p[1])), widen(p[0].Sub(p[2]))}
	alongU := edges[0].times(float64(v2)).plus(edges[2].times(float64(v1)))
	alongV := edges[0].times(float64(u2)).plus(edges[2].times(float64(u1)))
	if !(numeric.Abs(area) > 0 && alongU.dot(alongU) > 0 && alongV.dot(alongV) > 0) {
		return triangle{}
	}
	handedness := int8(-1) // glTF's V runs down the picture, against the bitangent
	if area < 0 {
		handedness, alongU = 1, alongU.times(-1)
	}
	for i, vertex := range v {
		normal := widen(m.normals[vertex]).unit()
		out, in := edges[i].flatten(normal), edges[(i+2)%3].flatten(normal)
		cosine := 0.0
		if lengths := out.dot(out) * in.dot(in); lengths > 0 {
			cosine = -out.dot(in) / math.Sqrt(lengths)
		}
		share := alongU.flatten(normal).unit().times(acos(cosine))
		shares[i] = mgl.Vec3{float32(share.x), float32(share.y), float32(share.z)}
	}
	return triangle{handedness: handedness, mapped: true}
}

// gatherFans gives each corner its fan: the run of triangles round its vertex that share a tangent.
func (m *mesh) gatherFans() {
	m.fanOf = filled(len(m.indices))
	m.fanTangent = make([]mgl.Vec4, 0, len(m.positions))
	for start := range int32(len(m.indices)) {
		t := m.triangles[start/3]
		if !t.mapped || m.fanOf[start] != none {
			continue
		}
		fan, sum := int32(len(m.fanTangent)), m.shares[start]
		m.fanOf[start] = fan
		for c := m.turnForward(start); m.joinFan(c, fan, t.handedness); c = m.turnForward(c) {
			sum = sum.Add(m.shares[c])
		}
		for c := m.across[previous(start)]; m.joinFan(c, fan, t.handedness); c = m.across[previous(c)] {
			sum = sum.Add(m.shares[c])
		}
		tangent := numeric.UnitOr(sum, mgl.Vec3{})
		if tangent == (mgl.Vec3{}) {
			tangent = anyTangent(m.normals[m.indices[start]])
		}
		m.fanTangent = append(m.fanTangent, tangent.Vec4(float32(t.handedness)))
	}
}

// turnForward returns the corner at the same vertex, over the edge that leaves this one.
func (m *mesh) turnForward(corner int32) int32 {
	if m.across[corner] == none {
		return none
	}
	return next(m.across[corner])
}

func (m *mesh) joinFan(corner, fan int32, handedness int8) bool {
	if corner == none || m.fanOf[corner] != none {
		return false
	}
	t := &m.triangles[corner/3]
	if t.handedness == -handedness {
		return false
	}
	t.handedness, m.fanOf[corner] = handedness, fan
	return true
}

// split gives each vertex its first corner's tangent, and makes a copy for each other fan that uses it.
func (m *mesh) split(indices []uint32) Result {
	r := Result{Tangents: make([]mgl.Vec4, len(m.positions)), Indices: indices}
	copies := map[[2]uint32]uint32{}      // by vertex and fan
	weldedFan := filled(len(m.positions)) // the first fan at each welded vertex
	for corner, fan := range m.fanOf {
		if fan == none {
			continue
		}
		if weldedFan[m.welded[corner]] == none {
			weldedFan[m.welded[corner]] = fan
		}
		vertex, tangent := indices[corner], m.fanTangent[fan]
		if r.Tangents[vertex][3] == 0 {
			r.Tangents[vertex] = tangent
		}
		if r.Tangents[vertex] == tangent {
			continue
		}
		if r.Copies == nil {
			r.Indices = append([]uint32(nil), indices...)
		}
		key := [2]uint32{vertex, uint32(fan)}
		if _, made := copies[key]; !made {
			copies[key] = uint32(len(r.Tangents))
			r.Tangents, r.Copies = append(r.Tangents, tangent), append(r.Copies, vertex)
		}
		r.Indices[corner] = copies[key]
	}
	// A corner with no fan is not worth a copy. It borrows a tangent if there is one.
	for corner, vertex := range m.indices {
		if fan := weldedFan[m.welded[corner]]; fan != none && r.Tangents[vertex][3] == 0 {
			r.Tangents[vertex] = m.fanTangent[fan]
		}
	}
	for vertex, normal := range m.normals {
		if r.Tangents[vertex][3] == 0 {
			r.Tangents[vertex] = anyTangent(normal).Vec4(1)
		}
	}
	return r
}

// anyTangent returns a direction at right angles to normal, for where the UVs give none.
func anyTangent(normal mgl.Vec3) mgl.Vec3 {
	normal = numeric.UnitOr(normal, mgl.Vec3{0, 0, 1})
	axis := mgl.Vec3{1, 0, 0}
	if numeric.Abs(normal[0]) > 0.9 {
		axis = mgl.Vec3{0, 1, 0}
	}
	return axis.Sub(normal.Mul(normal.Dot(axis))).Normalize()
}

func filled(count int) []int32 {
	s := make([]int32, count)
	for i := range s {
		s[i] = none
	}
	return s
}

package lod

import (
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// mesh is all of a model's triangles, so that they compete for one budget. A point is a
// place on the surface, and a wedge is a vertex at a point: a seam has several at each.
type mesh struct {
	model   *scene.Model
	sources []source // for each of the model's primitives
	poses   int

	points  []origin
	bind    []mgl.Vec3 // for each point
	posed   []mgl.Vec3 // for each point, its place in each pose
	wedges  []wedge
	indices []uint32 // three wedges a triangle
}

// source is one of the model's primitives.
type source struct {
	*scene.Primitive
	poses []skin.Pose // nil if the primitive is to stay as it is
	node  int
	paint paint
}

// origin names a vertex of the model.
type origin struct{ primitive, vertex uint32 }

type wedge struct {
	origin
	point  uint32
	values [channels]mgl.Vec3
}

// The attributes that are fitted. A vertex takes its others from its origin.
const (
	normalChannel = iota
	uvChannel
	colorChannel
	channels
)

func (m *mesh) triangles() int { return len(m.indices) / 3 }

func (m *mesh) posedAt(point uint32) []mgl.Vec3 { return m.posed[int(point)*m.poses:][:m.poses] }

// corners returns the points of a triangle.
func (m *mesh) corners(triangle int) [3]uint32 {
	w := m.indices[3*triangle:][:3]
	return [3]uint32{m.wedges[w[0]].point, m.wedges[w[1]].point, m.wedges[w[2]].point}
}

func newMesh(model *scene.Model) *mesh {
	m := &mesh{model: model, sources: make([]source, len(model.Primitives)), poses: poseCount(model)}
	m.poseSources(samplePoses(model, m.poses))
	points := map[pointKey]uint32{}
	for i := range m.sources {
		if m.sources[i].poses != nil {
			m.weld(i, points)
		}
	}
	m.dropCollapsed()
	return m
}

// poseCount trades poses for memory on large meshes.
func poseCount(model *scene.Model) int {
	vertices, deforms := 0, false
	for _, p := range model.Primitives {
		vertices += len(p.Mesh.Positions)
		deforms = deforms || p.Mesh.Influences > 0 || len(p.Mesh.Targets) > 0
	}
	if !deforms && len(model.Clips) == 0 {
		return 1
	}
	return min(max(1_000_000/(vertices+1), 2), 6)
}

// poseSources poses each primitive as the part that shows it largest.
func (m *mesh) poseSources(instances []*scene.Instance) {
	largest := make([]float32, len(m.sources))
	for i, p := range m.model.Primitives {
		m.sources[i].Primitive = p
	}
	for i, part := range m.model.Parts {
		s := &m.sources[part.Primitive]
		var size float32
		for _, inst := range instances {
			joint := inst.Joints(part.Rig)[0]
			size += squared(joint.Col(0)) + squared(joint.Col(1)) + squared(joint.Col(2))
		}
		if s.Topology != scene.Triangles || len(s.Indices) == 0 || s.poses != nil && size <= largest[part.Primitive] {
			continue
		}
		largest[part.Primitive], s.node, s.poses = size, part.Node, nil
		for _, inst := range instances {
			s.poses = append(s.poses, skin.Pose{Joints: reinterpret.Cast[mgl.Vec4](inst.Joints(part.Rig)), Morphs: inst.Morphs(i)})
		}
	}
}

// pointKey is equal for vertices that never part, even those of two primitives, so that no crack opens between materials.
type pointKey struct {
	node        int32
	skinned     bool
	bind, posed mgl.Vec3
}

// weld adds a primitive, unless some pose of it is not finite.
func (m *mesh) weld(primitive int, points map[pointKey]uint32) {
	s := &m.sources[primitive]
	posed := s.posedPositions()
	if slices.ContainsFunc(posed, func(p mgl.Vec3) bool { return !numeric.Finite(p) }) {
		s.poses = nil
		return
	}
	s.paint = newPaint(&m.model.Materials[s.Material], s.Primitive)
	firstAt := map[wedge]uint32{}
	wedgeOf := make([]uint32, len(s.Mesh.Positions))
	for v, position := range s.Mesh.Positions {
		from, places := origin{uint32(primitive), uint32(v)}, posed[v*m.poses:][:m.poses]
		key := pointKey{node: int32(s.node), skinned: s.Mesh.Influences > 0, bind: position}
		for _, place := range places {
			key.posed = key.posed.Add(place)
		}
		point, seen := points[key]
		if !seen {
			point = uint32(len(m.points))
			points[key] = point
			m.points, m.bind, m.posed = append(m.points, from), append(m.bind, position), append(m.posed, places...)
		}
		w := wedge{point: point, values: s.values(v)}
		if wedgeOf[v], seen = firstAt[w]; !seen {
			wedgeOf[v], firstAt[w] = uint32(len(m.wedges)), uint32(len(m.wedges))
			w.origin = from
			m.wedges = append(m.wedges, w)
		}
	}
	for _, v := range s.Indices {
		m.indices = append(m.indices, wedgeOf[v])
	}
}

// posedPositions returns, for each vertex, its place in each pose.
func (s *source) posedPositions() []mgl.Vec3 {
	bare := s.Mesh
	bare.Normals, bare.Tangents, bare.Targets = nil, nil, make([]skin.Target, len(bare.Targets))
	for i, target := range s.Mesh.Targets {
		bare.Targets[i].Positions = target.Positions
	}
	one := make([]mgl.Vec3, len(bare.Positions))
	all := make([]mgl.Vec3, len(one)*len(s.poses))
	for i, pose := range s.poses {
		skin.Reference(reinterpret.Cast[float32](one), &bare, pose)
		for v, place := range one {
			all[v*len(s.poses)+i] = place
		}
	}
	return all
}

func (s *source) values(vertex int) (values [channels]mgl.Vec3) {
	if s.Mesh.Normals != nil {
		values[normalChannel] = numeric.UnitOr(s.Mesh.Normals[vertex], mgl.Vec3{})
	}
	if s.paint.uvs != nil {
		copy(values[uvChannel][:], s.paint.uvs[vertex][:])
	}
	if s.Colors != nil {
		values[colorChannel] = s.Colors[vertex].Vec3()
	}
	for i, value := range values {
		if !numeric.Finite(value) {
			values[i] = mgl.Vec3{}
		}
	}
	return values
}

// dropCollapsed removes the triangles that have a point twice.
func (m *mesh) dropCollapsed() {
	kept := m.indices[:0]
	for t := range m.triangles() {
		if p := m.corners(t); p[0] != p[1] && p[1] != p[2] && p[2] != p[0] {
			kept = append(kept, m.indices[3*t:][:3]...)
		}
	}
	m.indices = kept
}

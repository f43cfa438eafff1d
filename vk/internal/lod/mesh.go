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
	linears []linear // for each point, how it turns in each pose
	wedges  []wedge
	indices []uint32 // three wedges a triangle
}

// source is one of the model's primitives.
type source struct {
	*scene.Primitive
	poses []skin.Pose // nil if the primitive is to stay as it is
	node  int
	paint paint
	mirrored bool
	rig int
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

func (m *mesh) linearsAt(point uint32) []linear { return m.linears[int(point)*m.poses:][:m.poses] }

// corners returns the points of a triangle.
func (m *mesh) corners(triangle int) [3]uint32 {
	w := m.indices[3*triangle:][:3]
	return [3]uint32{m.wedges[w[0]].point, m.wedges[w[1]].point, m.wedges[w[2]].point}
}

func newMesh(model *scene.Model) *mesh {
	m := &mesh{model: model, sources: make([]source, len(model.Primitives)), poses: poseCount(model)}
	m.poseSources(samplePoses(model, m.poses))
	w := newWelder(m)
	for i := range m.sources {
		if m.sources[i].poses != nil {
			w.add(i)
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
		s.rig, s.mirrored = part.Rig, instances[0].Mirrored(i)
		for _, inst := range instances {
			s.poses = append(s.poses, skin.Pose{Joints: reinterpret.Cast[mgl.Vec4](inst.Joints(part.Rig)), Morphs: inst.Morphs(i)})
		}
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

// bounds returns a box round each pose, and the longest side of any.
func (m *mesh) bounds() (boxes []mgl.Box, size float32) {
	boxes = slices.Repeat([]mgl.Box{mgl.EmptyBox()}, m.poses)
	used := make([]bool, len(m.points))
	for _, w := range m.indices {
		point := m.wedges[w].point
		if used[point] {
			continue
		}
		used[point] = true
		for pose, place := range m.posedAt(point) {
			boxes[pose] = boxes[pose].Extend(place)
		}
	}
	for _, box := range boxes {
		size = max(size, box.Size()[0], box.Size()[1], box.Size()[2])
	}
	return boxes, size
}

// compacted returns a copy with only the wedges and points in use.
func (m *mesh) compacted() *mesh {
	c := &mesh{model: m.model, sources: m.sources, poses: m.poses, indices: slices.Clone(m.indices)}
	c.wedges = pick(m.wedges, renumber(c.indices, make([]uint32, len(m.wedges))))
	points := make([]uint32, len(c.wedges))
	for i := range points {
		points[i] = c.wedges[i].point
	}
	old := renumber(points, make([]uint32, len(m.points)))
	for i, point := range points {
		c.wedges[i].point = point
	}
	c.points, c.bind = pick(m.points, old), pick(m.bind, old)
	for _, point := range old {
		c.posed, c.linears = append(c.posed, m.posedAt(point)...), append(c.linears, m.linearsAt(point)...)
	}
	return c
}

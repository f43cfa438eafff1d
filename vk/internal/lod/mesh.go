package lod

import (
	"context"
	"slices"

	"vkview/mgl"
	"vkview/scene"
)

// mesh is all of a model's triangles, so that they compete for one budget. A point is a
// place on the surface, and a wedge is a vertex at a point: a seam has several at each.
type mesh struct {
	model   *scene.Model
	sources []source // for each of the model's primitives
	poses   int

	points  []origin
	bind    []vec    // for each point
	posed   []vec    // for each point, its place in each pose
	linears []linear // for each point, how it turns in each pose
	wedges  []wedge
	indices []uint32 // three wedges a triangle
}

// origin names a vertex of the model.
type origin struct{ primitive, vertex uint32 }

type wedge struct {
	origin
	point  uint32
	values [channels]vec
}

// The attributes that are fitted. A vertex takes its others from its origin.
const (
	normalChannel = iota
	uvChannel
	otherUVChannel
	colorChannel
	channels

	fittedUVSets = 2
)

func (m *mesh) triangles() int { return len(m.indices) / 3 }

func (m *mesh) posedAt(point uint32) []vec { return m.posed[int(point)*m.poses:][:m.poses] }

func (m *mesh) linearsAt(point uint32) []linear { return m.linears[int(point)*m.poses:][:m.poses] }

// corners returns the points of a triangle.
func (m *mesh) corners(triangle int) [3]uint32 {
	w := m.indices[3*triangle:][:3]
	return [3]uint32{m.wedges[w[0]].point, m.wedges[w[1]].point, m.wedges[w[2]].point}
}

// mostVertices bounds the memory that simplifying takes. The primitives that would pass it stay as they are.
const mostVertices = 3_000_000

func newMesh(ctx context.Context, model *scene.Model) (*mesh, error) {
	m := &mesh{model: model, sources: make([]source, len(model.Primitives)), poses: poseCount(model)}
	m.poseSources(samplePoses(model, m.poses))
	vertices, corners := 0, 0
	for i := range m.sources {
		s := &m.sources[i]
		if vertices+len(s.Mesh.Positions) > mostVertices || corners+len(s.Indices) > 6*mostVertices {
			s.poses = nil
		}
		if s.poses != nil {
			vertices, corners = vertices+len(s.Mesh.Positions), corners+len(s.Indices)
		}
	}
	m.indices = make([]uint32, 0, corners)
	w := newWelder(m, vertices)
	for i := range m.sources {
		if err := w.add(ctx, i); err != nil {
			return nil, err
		}
	}
	m.dropCollapsed()
	return m, nil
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
			boxes[pose] = boxes[pose].Extend(place.array())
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
	c.posed, c.linears = make([]vec, 0, len(old)*m.poses), make([]linear, 0, len(old)*m.poses)
	for _, point := range old {
		c.posed, c.linears = append(c.posed, m.posedAt(point)...), append(c.linears, m.linearsAt(point)...)
	}
	return c
}

// next returns the corner after one in its triangle. A corner also stands for the edge from it to the next.
func next(corner int) int {
	if corner%3 == 2 {
		return corner - 2
	}
	return corner + 1
}

func (m *mesh) wedgeAt(corner int) *wedge { return &m.wedges[m.indices[corner]] }

func (m *mesh) edgeLength(corner int) (length float32) {
	to := m.posedAt(m.wedgeAt(next(corner)).point)
	for pose, from := range m.posedAt(m.wedgeAt(corner).point) {
		length += to[pose].sub(from).length()
	}
	return length / float32(m.poses)
}

func (m *mesh) places(points [3]uint32, pose int) (a, b, c vec) {
	return m.place(points[0], pose), m.place(points[1], pose), m.place(points[2], pose)
}

func (m *mesh) place(point uint32, pose int) vec { return m.posed[int(point)*m.poses+pose] }

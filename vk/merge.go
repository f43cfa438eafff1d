package vk

import (
	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
	"vkview/vk/internal/cull"
)

// This file is for software devices, where the CPU path drops the triangles that would draw
// nothing. Each instance is then left with other triangles, which rules out an instanced
// draw. So a batch is merged into one long mesh, and is still one draw.

// mergedMesh is a batch's instances, one after another.
type mergedMesh struct {
	vertices, indices span
	streams           [streamCount]span // the primitive's, once for each instance
	first, count      int               // its members
}

// merger is the job of filling merged meshes.
type merger struct {
	view       cull.View
	members    []member
	kept       []uint32 // room for all the members' indices
	room       int
	mostFloats int // in any member's vertices
	meshes     []mergedMesh
}

// member is one instance of a merged mesh.
type member struct {
	*item
	keep         cull.Facing
	start, count int // of its indices in kept
	offset       int // of those in the mesh's
}

func (m *merger) reset() { m.members, m.room = m.members[:0], 0 }

func (m *merger) makeRoom() { m.kept = resized(m.kept, m.room) }

// add starts a mesh for a batch whose vertices are side by side, and returns its first member.
func (m *merger) add(v *view, batch []uint64) int {
	l, keep := &v.list, cull.CounterClockwise
	first := l.at(batch[0])
	if _, material := first.inst.Material(first.part); material.DoubleSided || v.style.BackFaces {
		keep = cull.Both
	} else if first.mirrored {
		keep = cull.Clockwise
	}
	mesh := mergedMesh{vertices: first.vertices, first: len(m.members), count: len(batch)}
	l.merged, m.mostFloats = append(l.merged, mesh), max(m.mostFloats, first.vertices.size/4)
	for _, entry := range batch {
		l.at(entry).merged = int32(len(l.merged))
		m.members = append(m.members, member{item: l.at(entry), keep: keep, start: m.room})
		m.room += len(first.primitive.Indices)
	}
	return mesh.first
}

func (m *merger) cull(index int, vertices []float32, scratch *cull.Scratch) {
	one, view := &m.members[index], m.view
	view.Keep = one.keep
	p := one.primitive
	one.count = scratch.Triangles(m.kept[one.start:][:len(p.Indices)], p.Indices, vertices, p.Mesh.Stride(), &view)
}

// finish joins up the triangles that are left.
func (m *merger) finish(l *drawList, into *arena) (err error) {
	m.meshes = l.merged
	for i := range m.meshes {
		mesh := &m.meshes[i]
		members, indices := m.members[mesh.first:][:mesh.count], 0
		for j := range members {
			members[j].offset, indices = indices, indices+members[j].count
		}
		p := members[0].primitive
		l.indices -= mesh.count*len(p.Indices) - indices
		if mesh.indices, err = into.take(4*indices, 4); err != nil {
			return err
		}
		mesh.streams = l.streamsOf(members[0].item)
		for j, stream := range mesh.streams {
			if stream.size > 0 && mesh.count > 1 {
				if mesh.streams[j], err = into.take(mesh.count*stream.size, 4); err != nil {
					return err
				}
			}
		}
	}
	parallel.For(len(m.members), m)
	return nil
}

func (m *merger) Do(_, index int) {
	one := &m.members[index]
	mesh, p := &m.meshes[one.merged-1], one.primitive
	if one.count == 0 {
		return
	}
	place := index - mesh.first
	firstVertex, out := uint32(place*len(p.Mesh.Positions)), reinterpret.Cast[uint32](mesh.indices.data())[one.offset:][:one.count]
	for i, vertex := range m.kept[one.start:][:one.count] {
		out[i] = firstVertex + vertex
	}
	for j, data := range streamData(one.item) {
		if len(data) > 0 && mesh.count > 1 {
			copy(mesh.streams[j].data()[place*len(data):], data)
		}
	}
}

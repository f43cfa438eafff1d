package lod

import (
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// source is one of the model's primitives.
type source struct {
	*scene.Primitive
	poses     []skin.Pose // nil if the primitive is to stay as it is
	node, rig int
	mirrored  bool
	joined    bool // it shares a point with another primitive
	paint     paint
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
			size += squared(xyz(joint[0])) + squared(xyz(joint[1])) + squared(xyz(joint[2]))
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
func (s *source) posedPositions() []vec {
	bare := s.Mesh
	bare.Normals, bare.Tangents, bare.Targets = nil, nil, make([]skin.Target, len(bare.Targets))
	for i, target := range s.Mesh.Targets {
		bare.Targets[i].Positions = target.Positions
	}
	one := make([]vec, len(bare.Positions))
	all := make([]vec, len(one)*len(s.poses))
	for i, pose := range s.poses {
		skin.Reference(reinterpret.Cast[float32](one), &bare, pose)
		for v, place := range one {
			all[v*len(s.poses)+i] = place
		}
	}
	return all
}

// has reports whether a channel matters to the primitive. Normals always do: where there are none, the faces' own show.
func (s *source) has(channel int) bool {
	switch channel {
	case uvChannel, otherUVChannel:
		return channel-uvChannel < len(s.paint.sets)
	case colorChannel:
		return s.Colors != nil
	}
	return true
}

// wedgeOf returns a vertex's wedge, with no origin.
func (s *source) wedgeOf(vertex, point uint32) wedge {
	w := wedge{point: point}
	if s.Mesh.Normals != nil {
		w.set(normalChannel, vecOf(s.Mesh.Normals[vertex]))
	}
	for i, set := range s.paint.sets[:min(len(s.paint.sets), fittedUVSets)] {
		uv := s.TexCoords[set][vertex]
		w.set(uvChannel+i, vec{x: uv[0], y: uv[1]})
	}
	if s.Colors != nil {
		w.set(colorChannel, xyz(s.Colors[vertex]))
	}
	return w
}

// unfitted sums up the attributes of a vertex that no channel holds, and that must not mix across a seam.
func (s *source) unfitted(vertex uint32) (sum mgl.Vec4) {
	if s.Mesh.Tangents != nil {
		sum[2] = s.Mesh.Tangents[vertex][3]
	}
	if s.Colors != nil {
		sum[3] = s.Colors[vertex][3]
	}
	addUV := func(uv mgl.Vec2) { sum[0], sum[1] = sum[0]+uv[0], sum[1]+uv[1] }
	for _, set := range s.paint.sets[min(len(s.paint.sets), fittedUVSets):] {
		addUV(s.TexCoords[set][vertex])
	}
	for _, target := range s.PaintTargets {
		if target.Colors != nil {
			sum = sum.Add(target.Colors[vertex])
		}
		for _, set := range s.paint.sets {
			if deltas := target.TexCoords[set]; deltas != nil {
				addUV(deltas[vertex])
			}
		}
	}
	return sum
}

// set ignores a value that is not a number, or too large to do sums on.
func (w *wedge) set(channel int, value vec) {
	if channel == normalChannel {
		value = unitOr(value, w.values[channel])
	}
	if squared(value) < 1e12 {
		w.values[channel] = value
	}
}

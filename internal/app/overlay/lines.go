package overlay

import (
	"image/color"
	"slices"

	"vkview/internal/app/stage"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

var (
	normalFoot  = color.NRGBA{0x2a, 0x7f, 0xff, 0xff}
	normalTip   = color.NRGBA{0x8c, 0xf5, 0xff, 0xff}
	boundsColor = color.NRGBA{0xff, 0xd8, 0x5c, 0xff}
)

// deform poses one part on the CPU, into a buffer that the next call reuses. A hidden part has no vertices.
func (m *Marks) deform(inst *scene.Instance, part int, method skin.Method) (*scene.Primitive, []float32) {
	model := inst.Model()
	p, rig := model.Primitives[model.Parts[part].Primitive], model.Parts[part].Rig
	deformer, err := p.Deformer()
	if err != nil || inst.PartBounds(part).Empty() {
		return p, nil
	}
	if model.Rigs[rig].Skin == nil {
		method = skin.Linear
	}
	m.rows, m.vertices = resized(m.rows, method.Rows()*len(inst.Joints(rig))), resized(m.vertices, len(p.Mesh.Positions)*p.Mesh.Stride())
	inst.WriteJoints(m.rows, rig, method)
	deformer.Deform(m.vertices, skin.Pose{Method: method, Joints: m.rows, Morphs: inst.Morphs(part)}, 0, len(p.Mesh.Positions))
	return p, m.vertices
}

func resized[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }

func (m *Marks) line(from, to mgl.Vec3, fromColor, toColor color.NRGBA) {
	m.lines = append(m.lines, vk.LineVertex{Position: from, Color: fromColor}, vk.LineVertex{Position: to, Color: toColor})
}

// addNormals draws each vertex's normal or, on a flat-shaded mesh, each face's. Of very many it draws an even sample.
func (m *Marks) addNormals(s *stage.Show, method skin.Method) {
	const most = 100_000
	_, total := s.Counts()
	every, next := total/most+1, 0
	length := s.Size() / 70 / max(float32(gridSide(s.Copies()))/2, 1)
	for _, inst := range s.Instances {
		for part := range inst.Model().Parts {
			p, vertices := m.deform(inst, part, method)
			stride, count := p.Mesh.Stride(), 0
			if p.Mesh.Normals != nil {
				count = len(vertices) / stride
			} else if p.Topology == scene.Triangles && vertices != nil {
				count = len(p.Indices) / 3
			}
			for ; next < count; next += every {
				var at, normal mgl.Vec3
				if p.Mesh.Normals != nil {
					at, normal = mgl.Vec3(vertices[next*stride:]), mgl.Vec3(vertices[next*stride+3:])
				} else {
					at, normal = face(vertices, stride, p.Indices[3*next:])
					if inst.Mirrored(part) {
						normal = normal.Mul(-1)
					}
				}
				m.line(at, at.Add(normal.Normalize().Mul(length)), normalFoot, normalTip)
			}
			next -= count
		}
	}
}

func gridSide(instances int) (side int) {
	for side*side < instances {
		side++
	}
	return side
}

func face(vertices []float32, stride int, corners []uint32) (center, normal mgl.Vec3) {
	corner := func(i int) mgl.Vec3 { return mgl.Vec3(vertices[int(corners[i])*stride:]) }
	a, b, c := corner(0), corner(1), corner(2)
	return a.Add(b).Add(c).Mul(1.0 / 3), b.Sub(a).Normalize().Cross(c.Sub(a).Normalize())
}

// addBounds draws a box round each instance: the exact one, unless finding that would slow the frame.
func (m *Marks) addBounds(s *stage.Show, method skin.Method) {
	const mostVertices = 500_000
	_, total := s.Counts()
	for _, inst := range s.Instances {
		box := inst.Bounds()
		if total <= mostVertices && len(inst.Model().Parts) > 0 {
			box = m.exactBounds(inst, method)
		}
		for corner := 0; corner < 8 && !box.Empty(); corner++ {
			for axis := 1; axis < 8; axis *= 2 {
				if corner&axis == 0 {
					m.line(box.Corner(corner), box.Corner(corner|axis), boundsColor, boundsColor)
				}
			}
		}
	}
}

func (m *Marks) exactBounds(inst *scene.Instance, method skin.Method) mgl.Box {
	box := mgl.EmptyBox()
	for part := range inst.Model().Parts {
		if p, vertices := m.deform(inst, part, method); vertices != nil {
			stride := p.Mesh.Stride()
			for _, index := range p.Indices {
				box = box.Extend(mgl.Vec3(vertices[int(index)*stride:]))
			}
		}
	}
	return box
}

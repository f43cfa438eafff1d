package scene

import (
	"iter"
	"slices"

	"vkview/mgl"
	"vkview/skin"
)

// Surface is one part of an instance after deformation, in world space.
type Surface struct {
	Name      string
	Primitive *Primitive
	Topology  Topology
	Positions []mgl.Vec3
	Normals   []mgl.Vec3 // of unit length; nil if the primitive is flat shaded
	Tangents  []mgl.Vec4 // of unit length; nil if the primitive has none
	Indices   []uint32   // front faces wind counter-clockwise
}

// SkinPose returns what package skin needs to deform one of [Model.Parts]. It allocates.
func (inst *Instance) SkinPose(part int, method skin.Method) skin.Pose {
	rig := inst.model.Parts[part].Rig
	if inst.model.Rigs[rig].Skin == nil {
		method = skin.Linear
	}
	rows := make([]mgl.Vec4, method.Rows()*len(inst.Joints(rig)))
	inst.WriteJoints(rows, rig, method)
	return skin.Pose{Method: method, Joints: rows, Morphs: inst.Morphs(part)}
}

// Surfaces deforms the visible parts on the CPU, with the portable reference.
func (inst *Instance) Surfaces(method skin.Method) []Surface {
	var surfaces []Surface
	for i := range inst.model.Parts {
		if !inst.partBounds[i].Empty() {
			surfaces = append(surfaces, inst.Surface(i, inst.deform(i, method)))
		}
	}
	return surfaces
}

func (inst *Instance) deform(part int, method skin.Method) []float32 {
	mesh := &inst.model.Primitives[inst.model.Parts[part].Primitive].Mesh
	vertices := make([]float32, len(mesh.Positions)*mesh.Stride())
	skin.Reference(vertices, mesh, inst.SkinPose(part, method))
	return vertices
}

// Surface unpacks a part's deformed vertices, which are interleaved as package skin writes them.
func (inst *Instance) Surface(part int, vertices []float32) Surface {
	p := inst.model.Primitives[inst.model.Parts[part].Primitive]
	s := Surface{
		Name: p.Name, Primitive: p, Topology: p.Topology, Indices: p.Indices,
		Positions: slices.Clone(p.Mesh.Positions), Normals: slices.Clone(p.Mesh.Normals), Tangents: slices.Clone(p.Mesh.Tangents),
	}
	for i := range s.Positions {
		vertex := vertices[i*p.Mesh.Stride():]
		s.Positions[i] = mgl.Vec3(vertex)
		if s.Normals != nil {
			s.Normals[i] = unitOrUp(mgl.Vec3(vertex[3:]))
		}
		if s.Tangents != nil {
			s.Tangents[i] = unitOrUp(mgl.Vec3(vertex[6:])).Vec4(vertex[9])
		}
	}
	if s.Topology == Triangles && inst.Mirrored(part) {
		s.Indices = slices.Clone(s.Indices)
		for triangle := range slices.Chunk(s.Indices, 3) {
			triangle[1], triangle[2] = triangle[2], triangle[1]
		}
	}
	return s
}

// unitOrUp gives a direction even to a vector that a zero scale has flattened.
func unitOrUp(v mgl.Vec3) mgl.Vec3 {
	if v == (mgl.Vec3{}) {
		return mgl.Vec3{0, 1, 0}
	}
	return v.Normalize()
}

// Outline yields points whose convex hull holds the posed instances, for
// [Camera.Fit]: their vertices or, if those are very many, the corners of their bounds.
func Outline(instances []*Instance, method skin.Method) iter.Seq[mgl.Vec3] {
	const mostVertices = 500_000
	total := 0
	for _, inst := range instances {
		for _, part := range inst.model.Parts {
			total += len(inst.model.Primitives[part.Primitive].Mesh.Positions)
		}
	}
	return func(yield func(mgl.Vec3) bool) {
		for _, inst := range instances {
			if !inst.outline(method, total <= mostVertices, yield) {
				return
			}
		}
	}
}

func (inst *Instance) outline(method skin.Method, exact bool, yield func(mgl.Vec3) bool) bool {
	more := true
	if len(inst.partBounds) == 0 {
		for i := 0; more && i < len(inst.world); i++ {
			more = yield(inst.world[i].Col(3))
		}
	}
	for part, box := range inst.partBounds {
		switch p := inst.model.Primitives[inst.model.Parts[part].Primitive]; {
		case !more || box.Empty():
		case exact:
			// By index, because a primitive may use only a few of the vertices that it shares with others.
			vertices, stride := inst.deform(part, method), p.Mesh.Stride()
			seen := make([]bool, len(p.Mesh.Positions))
			for _, index := range p.Indices {
				if more && !seen[index] {
					seen[index], more = true, yield(mgl.Vec3(vertices[int(index)*stride:]))
				}
			}
		default:
			for i := 0; more && i < 8; i++ {
				more = yield(box.Corner(i))
			}
		}
	}
	return more
}

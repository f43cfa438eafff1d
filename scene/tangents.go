package scene

import (
	"math"

	"vkview/mgl"
	"vkview/scene/internal/mikktspace"
)

// UVMatrix returns the two rows of the matrix that takes (u, v, 1) to a place in the image.
func (t *Texture) UVMatrix() [2]mgl.Vec3 {
	sin64, cos64 := math.Sincos(float64(t.Rotation))
	sin, cos := float32(sin64), float32(cos64)
	return [2]mgl.Vec3{{cos * t.Scale[0], sin * t.Scale[1], t.Offset[0]}, {-sin * t.Scale[0], cos * t.Scale[1], t.Offset[1]}}
}

// normalMap returns the texture that a primitive's tangents must suit. It is nil if there
// is none, or if two differ in how they lie on the surface: each then gets its own for every pixel.
func (job *primitiveJob) normalMap() (first *Texture) {
	for _, material := range job.materials {
		t := material.Texture(NormalSlot)
		if t == nil {
			t = material.Texture(ClearcoatNormalSlot)
		}
		switch {
		case t == nil:
		case first == nil:
			first = t
		case t.TexCoord != first.TexCoord || t.Rotation != first.Rotation || (t.Scale[0] < 0) != (first.Scale[0] < 0) || (t.Scale[1] < 0) != (first.Scale[1] < 0):
			return nil
		}
	}
	return first
}

// deriveTangents gives MikkTSpace tangents to a normal-mapped mesh that has none, as glTF asks.
func (job *primitiveJob) deriveTangents() {
	p, normalMap := job.primitive, job.normalMap()
	mesh := &p.Mesh
	if normalMap == nil || p.Topology != Triangles || mesh.Tangents != nil || mesh.Normals == nil || p.TexCoords[normalMap.TexCoord] == nil {
		return
	}
	// A texture that is turned or flipped takes its tangents with it.
	rows, uvs := normalMap.UVMatrix(), make([]mgl.Vec2, len(mesh.Positions))
	for i, uv := range p.TexCoords[normalMap.TexCoord] {
		point := mgl.Vec3{uv[0], uv[1], 0}
		uvs[i] = mgl.Vec2{rows[0].Dot(point), rows[1].Dot(point)}
	}
	derived := mikktspace.Generate(mesh.Positions, mesh.Normals, uvs, p.Indices)
	if derived.Copies != nil {
		list := make([]uint32, len(mesh.Positions), len(derived.Tangents))
		for i := range list {
			list[i] = uint32(i)
		}
		p.pickVertices(append(list, derived.Copies...))
	}
	mesh.Tangents, p.Indices = derived.Tangents, derived.Indices
}

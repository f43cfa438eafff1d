package polymesh

import (
	"fmt"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/internal/base/numeric"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
)

func (j *job) primitive(p *part) (gltf.Primitive, error) {
	doc := j.src.Doc
	indices := j.index(p)
	sets := j.weights.sets(j.Mesh, p)
	if err := j.reserve(4*len(indices) + len(p.vertices)*(12+12+16+16+8*len(j.UVs)+24*sets)); err != nil {
		return gltf.Primitive{}, err
	}
	positions := gather(p, func(corner int32) mgl.Vec3 { return j.transform.Point(j.Positions[j.Corners[corner]]).Float32() })
	if bad := slices.IndexFunc(positions, func(p mgl.Vec3) bool { return !numeric.Finite(p) }); bad >= 0 {
		return gltf.Primitive{}, fmt.Errorf("vertex %d is not a finite number (NaN or infinity)", j.Corners[p.vertices[bad]])
	}
	attributes := gltf.Attributes{"POSITION": gltfedit.Accessor(doc, positions)}
	if normals := j.normals(p, positions, indices); normals != nil {
		attributes["NORMAL"] = gltfedit.Accessor(doc, normals)
		if tangents := j.tangents(p); tangents != nil {
			attributes["TANGENT"] = gltfedit.Accessor(doc, tangents)
		}
	}
	for set := range j.UVs {
		attributes[fmt.Sprint("TEXCOORD_", set)] = gltfedit.Accessor(doc, gather(p, j.UVs[set].uv))
	}
	if j.Colors.has(3) {
		attributes["COLOR_0"] = gltfedit.Accessor(doc, gather(p, j.color))
	}
	j.weights.add(doc, attributes, j.Mesh, p, sets)
	return gltf.Primitive{Attributes: attributes, Indices: new(gltfedit.Accessor(doc, indices)), Mode: new(p.mode)}, nil
}

// gather returns a value for each of a part's vertices, given its corner.
func gather[T any](p *part, value func(corner int32) T) []T {
	values := make([]T, len(p.vertices))
	for i, corner := range p.vertices {
		values[i] = value(corner)
	}
	return values
}

// direction returns the unit vector at a corner, or zero if there is none of use.
func (a *Attribute) direction(corner int32, m *affine.Matrix) mgl.Vec3 {
	if value := a.At(corner); len(value) >= 3 {
		return m.Direction(affine.Vec(value)).Unit().Float32()
	}
	return mgl.Vec3{}
}

// normals returns nil if the part has none. A vertex that lacks one takes that of its faces.
func (j *job) normals(p *part, positions []mgl.Vec3, indices []uint32) []mgl.Vec3 {
	if !j.Normals.has(3) {
		return nil
	}
	lacking := 0
	normals := gather(p, func(corner int32) mgl.Vec3 {
		normal := j.Normals.direction(corner, &j.forNormal)
		if normal == (mgl.Vec3{}) {
			lacking++
		}
		return normal
	})
	switch {
	case lacking == 0:
		return normals
	case lacking == len(normals) || p.mode != gltf.Triangles:
		return nil
	}
	sums := make([]mgl.Vec3, len(normals))
	for triangle := range slices.Chunk(indices, 3) {
		origin := positions[triangle[0]]
		area := positions[triangle[1]].Sub(origin).Cross(positions[triangle[2]].Sub(origin))
		for _, vertex := range triangle {
			sums[vertex] = sums[vertex].Add(area)
		}
	}
	for i, normal := range normals {
		if normal == (mgl.Vec3{}) {
			normals[i] = numeric.UnitOr(sums[i], mgl.Vec3{0, 1, 0})
		}
	}
	return normals
}

// tangents returns nil if any is lacking, since all can be derived.
func (j *job) tangents(p *part) []mgl.Vec4 {
	if !j.Tangents.has(3) {
		return nil
	}
	tangents := make([]mgl.Vec4, len(p.vertices))
	for i, corner := range p.vertices {
		tangent := j.Tangents.direction(corner, &j.transform)
		if tangent == (mgl.Vec3{}) {
			return nil
		}
		tangents[i] = tangent.Vec4(1)
		if left := j.Tangents.Width > 3 && j.Tangents.At(corner)[3] < 0; left != j.mirrored {
			tangents[i][3] = -1
		}
	}
	return tangents
}

func (a *Attribute) uv(corner int32) mgl.Vec2 {
	if value := a.At(corner); len(value) >= 2 {
		if u, v := float32(value[0]), float32(1-value[1]); u*0 == 0 && v*0 == 0 {
			return mgl.Vec2{u, v}
		}
	}
	return mgl.Vec2{0, 1}
}

func (j *job) color(corner int32) mgl.Vec4 {
	color := mgl.Vec4{1, 1, 1, 1}
	value := j.Colors.At(corner)
	for i, c := range value[:min(len(value), 4)] {
		if math.IsNaN(c) {
			continue
		}
		c = min(max(c, 0), 1)
		if j.SRGB && i < 3 {
			c = srgb.ToLinear(c)
		}
		color[i] = float32(c)
	}
	return color
}

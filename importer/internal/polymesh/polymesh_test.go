package polymesh

import (
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/source"
	"vkview/internal/testkit/expect"
)

// twoQuads returns two unit squares side by side, facing +Z.
func twoQuads() *Mesh {
	return &Mesh{
		Positions: []affine.Vec{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0}, {1, 1, 0}, {2, 1, 0}},
		Corners:   []int32{0, 1, 4, 3, 1, 2, 5, 4},
		Sizes:     []int32{4, 4},
		Normals:   Attribute{Values: slices.Repeat([]float64{0, 0, 1}, 8), Width: 3},
	}
}

func build(t *testing.T, m *Mesh) (gltf.Mesh, func(accessor int) []float32) {
	t.Helper()
	src := source.New("test", gltf.Options{})
	geometry, err := NewBuilder(t.Context(), src).Build(m)
	expect.NoError(t, err)
	return geometry.Mesh(func(slot int) *int { return &slot }), func(accessor int) []float32 {
		values, err := src.Doc.Floats(accessor)
		expect.NoError(t, err)
		return values
	}
}

func TestCornersWeldWhereTheyAgree(t *testing.T) {
	m := twoQuads()
	mesh, read := build(t, m)
	if count := len(read(mesh.Primitives[0].Attributes["POSITION"])) / 3; count != 6 {
		t.Errorf("smooth quads have %d vertices, want 6", count)
	}
	m.UVs = []Attribute{{Values: []float64{0, 0, 1, 0.25}, Width: 2, Index: []int32{0, 0, 0, 0, 1, 1, 1, 1}}}
	mesh, read = build(t, m)
	if uvs := read(mesh.Primitives[0].Attributes["TEXCOORD_0"]); len(uvs) != 16 || uvs[15] != 0.75 {
		t.Errorf("quads with a seam have the UVs %v, want 8 that end in 0.75", uvs)
	}
	m.Slots = []int32{7, 2}
	if mesh, _ = build(t, m); len(mesh.Primitives) != 2 || *mesh.Primitives[1].Material != 7 {
		t.Errorf("two slots give %+v", mesh.Primitives)
	}
}

func TestConcavePolygonsKeepTheirArea(t *testing.T) {
	ell := []affine.Vec{{2, 1, 0}, {1, 1, 0}, {1, 2, 0}, {0, 2, 0}, {0, 0, 0}, {2, 0, 0}}
	area := 0.0
	for triangle := range slices.Chunk(NewTriangulator(6).Cut(ell), 3) {
		area += areaVector([]affine.Vec{ell[triangle[0]], ell[triangle[1]], ell[triangle[2]]}).Len() / 2
	}
	if area != 3 {
		t.Errorf("the triangles cover %g, want 3", area)
	}
}

func TestMirrorKeepsFacesOutward(t *testing.T) {
	m := twoQuads()
	m.Transform = new(affine.Scaling(affine.Vec{1, 1, -2}))
	mesh, read := build(t, m)
	p := mesh.Primitives[0]
	if normal, indices := read(p.Attributes["NORMAL"])[:3], read(*p.Indices)[:3]; normal[2] != -1 || !slices.Equal(indices, []float32{0, 2, 1}) {
		t.Errorf("the normal is %v and the first triangle %v", normal, indices)
	}
}

func TestInfluencesAreMergedSortedAndNormalised(t *testing.T) {
	m := twoQuads()
	m.Unweighted = 9
	m.Influences = []Influence{{0, 0, 1}, {0, 1, 2}, {0, 2, 3}, {0, 3, 4}, {0, 4, 1.5}, {0, 0, 4.5}, {0, 5, -1}, {99, 0, 1}}
	mesh, read := build(t, m)
	a := mesh.Primitives[0].Attributes
	if joints := read(a["JOINTS_0"])[:5]; !slices.Equal(joints, []float32{0, 3, 2, 1, 9}) {
		t.Errorf("the joints are %v", joints)
	}
	if first, fifth := read(a["WEIGHTS_0"])[0], read(a["WEIGHTS_1"])[0]; first != 5.5/16 || fifth != 1.5/16 {
		t.Errorf("the first and fifth weights are %g and %g", first, fifth)
	}
}

func TestTargetsTurnTheirNormals(t *testing.T) {
	m := twoQuads()
	m.Slots = []int32{0, 1}
	m.Targets = []Target{{Name: "lift", Positions: []int32{2, 5}, Offsets: []affine.Vec{{-1, 0, 1}, {-1, 0, 1}}}, {Name: "nothing"}}
	mesh, read := build(t, m)
	lifted := mesh.Primitives[1].Targets[0]
	if offset, turn := read(lifted["POSITION"])[3:6], read(lifted["NORMAL"])[3:6]; !slices.Equal(offset, []float32{-1, 0, 1}) || !slices.Equal(turn, []float32{-1, 0, -1}) {
		t.Errorf("the far edge moves by %v, and its normal by %v", offset, turn)
	}
	if still := read(mesh.Primitives[1].Targets[1]["POSITION"]); !slices.Equal(still, make([]float32, 12)) {
		t.Errorf("an empty target moves %v", still)
	}
	if names := mesh.TargetNames(); !slices.Equal(names, []string{"lift", "nothing"}) {
		t.Errorf("the targets are %q", names)
	}
}

func TestBadCornerIsNamed(t *testing.T) {
	m := twoQuads()
	m.Corners[5] = 6
	_, err := NewBuilder(t.Context(), source.New("test", gltf.Options{})).Build(m)
	expect.Error(t, err, "corner 5 uses vertex 6, but there are 6")
}

package export_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"vkview/internal/app/export"
	"vkview/mgl"
	"vkview/scene"
)

func TestOBJ(t *testing.T) {
	positions := []mgl.Vec3{{0, 0, 0}, {9, 9, 9}, {1e-30, 0, 0}, {0, 0.1, 0}}
	var out strings.Builder
	err := export.OBJ(&out, []scene.Surface{
		{Name: "flat\nv 1 2 3 #\x1b\\", Positions: positions, Indices: []uint32{0, 2, 3, 0, 0, 0}},
		{Name: "wire", Topology: scene.Lines, Positions: positions, Normals: positions, Indices: []uint32{1, 0}},
		{Name: "dot", Topology: scene.Points, Positions: positions, Indices: []uint32{1}},
		{Positions: positions[:2], Normals: []mgl.Vec3{{1, 0, 0}, {0, 0, -1}}, Indices: []uint32{1, 0, 1}},
	}, mgl.Vec3{})
	const want = `# vkview pose 1
o flat_v_1_2_3___x1b_
v 0 0 0
v 1e-30 0 0
v 0 0.1 0
vn 0 0 1
vn 0 1 0
f 1//1 2//1 3//1
f 1//2 1//2 1//2
o wire
v 0 0 0
v 9 9 9
l 5 4
o dot
v 9 9 9
p 6
o unnamed
v 0 0 0
v 9 9 9
vn 1 0 0
vn 0 0 -1
f 8//4 7//3 8//4
`
	if diff := cmp.Diff(want, out.String()); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestOBJRefusesInfinity(t *testing.T) {
	surface := scene.Surface{Topology: scene.Points, Positions: []mgl.Vec3{{float32(math.Inf(1))}}, Indices: []uint32{0}}
	if err := export.OBJ(&strings.Builder{}, []scene.Surface{surface}, mgl.Vec3{}); err == nil || !strings.Contains(err.Error(), "infinite") {
		t.Errorf("got %v", err)
	}
}

func TestOBJAddsTheOriginInFull(t *testing.T) {
	var out strings.Builder
	surface := scene.Surface{Topology: scene.Points, Positions: []mgl.Vec3{{0.1591, -0.3106, 2}}, Indices: []uint32{0}}
	err := export.OBJ(&out, []scene.Surface{surface}, mgl.Vec3{512341, 5401230, 0})
	if want := "\nv 512341.1591 5401229.6894 2\n"; err != nil || !strings.Contains(out.String(), want) {
		t.Errorf("got %q and %v, want %q", out.String(), err, want)
	}
}

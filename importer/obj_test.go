package importer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/importer"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
)

const (
	corners  = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
	triangle = corners + "f 1 2 3\n"
	// roof is two faces that meet at a right angle along the Z axis.
	roof = "v 0 0 0\nv 0 0 1\nv 1 -1 0\nv -1 -1 0\nvt 0 0\nvt 1 1\n"
	half = math.Sqrt2 / 2
)

func openOBJ(t *testing.T, content string) *scene.Model {
	t.Helper()
	folder{"a.obj": content}.enter(t)
	return flatten(t, open(t, "a.obj", importer.Options{}))
}

func TestOBJSpellingsOfATriangle(t *testing.T) {
	for _, content := range []string{
		corners + "f -3 -2 -1",
		corners + "f 1/ 2// 3.0 # a comment",
		corners + "# C:\\folder\\\nf 1 \\\n 2\\\r\n3\\",
		"f 1 2 3\n" + corners,
		"v 0 0 0 1\nv +1.e0 -0 .0\n  v 0,0 1,0 0,0\nf 1 2 3",
		corners + "v 9 9 9\nvp 1\nf\nf 1 2\nf 1/7/7 2/0/0 3",
		corners + "vn nan -nan 1.#QNAN\nvt inf 0\nf 1/1/1 2/1/1 3/1/1",
	} {
		folder{"a.obj": content}.enter(t)
		near(t, content, posed(t, open(t, "a.obj", importer.Options{}), 0), pose{Positions: []mgl.Vec3{{}, {1}, {0, 1}}})
	}
}

func TestOBJRefusals(t *testing.T) {
	for content, want := range map[string]string{
		corners + "f 1 2 4":           "index 4 is out of range: the file has 3",
		corners + "f 0 1 2":           "line 4: vertex index 0",
		corners + "f 1 2 -4":          "index -4",
		corners + "f 1 2 x":           `"x" is not a whole number`,
		corners + "f 1 2 99999999999": "too large",
		"v 1 2":                       "2 of its 3",
		"v 0 0 0\r\nv 1 NaN 0":        `line 2: "NaN" is not a finite`,
		"v 1e39 0 0":                  "not a finite",
		"v 1.#INF 0 0":                "not a finite",
		"# nothing":                   "no vertices",
	} {
		folder{"a.obj": content}.enter(t)
		refused(t, "a.obj", importer.Options{}, "a.obj", want)
	}
}

func TestOBJNormals(t *testing.T) {
	left, right, up := mgl.Vec3{-half, half}, mgl.Vec3{half, half}, mgl.Vec3{0, 1}
	for faces, want := range map[string][]mgl.Vec3{
		"f 1 2 3\nf 2 1 4":                        nil,
		"s 1\ns off\nf 1 2 3\nf 2 1 4":            nil,
		"s 1\nf 1 2 3\ns 2\nf 2 1 4":              {right, right, right, left, left, left},
		"vn 0 0 5\nf 1//1 2//1 3//1":              {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}},
		"s 1\nf 1/1 2/1 3/1\nusemtl b\nf 2/2 1 4": {up, up, right, up, up, left},
	} {
		folder{"a.obj": roof + faces}.enter(t)
		near(t, faces, posed(t, open(t, "a.obj", importer.Options{}), 0).Normals, want)
	}
}

func TestOBJAttributesAndElements(t *testing.T) {
	model := openOBJ(t, "v 0 0 0 255 0 51\nv 1 0 0\nv 0 1 0 0 0 0\nvt 0.25 0.125\nvt 1\no my  face\nf 1/1 2/1 3/1\nf 1/2 3/1 2/1\no rest\nl 1 2 3\np 3 1")
	face, line, points := model.Primitives[0], model.Primitives[1], model.Primitives[2]
	near(t, "names", []string{face.Name, line.Name}, []string{"my face", "rest"})
	near(t, "UVs", face.UVs[0], []mgl.Vec2{{0.25, 0.875}, {0.25, 0.875}, {0.25, 0.875}, {1, 1}})
	near(t, "colours", face.Colors, []mgl.Vec4{{1, 0, 0.033105, 1}, {1, 1, 1, 1}, {0, 0, 0, 1}, {1, 0, 0.033105, 1}})
	near(t, "topologies", []scene.Topology{line.Topology, points.Topology}, []scene.Topology{scene.Lines, scene.Points})
	near(t, "indices", [][]uint32{face.Indices, line.Indices, points.Indices}, [][]uint32{{0, 1, 2, 3, 2, 1}, {0, 1, 1, 2}, {0, 1}})
	near(t, "a point cloud", openOBJ(t, corners).Primitives[0].Indices, []uint32{0, 1, 2})
}

func TestOBJVertexWithManySeams(t *testing.T) {
	content := corners
	for range 2 {
		for i := 1; i <= 50; i++ {
			content += fmt.Sprintf("vt %d 0\nf 1/%[1]d 2 3\n", i)
		}
	}
	near(t, "vertices", len(openOBJ(t, content).Primitives[0].Mesh.Positions), 52)
}

// checkPolygon wants triangles that all face the polygon's way, and so cover exactly its area.
func checkPolygon(t *testing.T, points []mgl.Vec2) {
	t.Helper()
	content, face := "", "f"
	var want, got float32
	for i, p := range points {
		next := points[(i+1)%len(points)]
		want += (p[0]*next[1] - p[1]*next[0]) / 2
		content, face = content+fmt.Sprintln("v", p[1], 0, p[0]), fmt.Sprint(face, " ", i+1)
	}
	folder{"a.obj": content + face}.write(t)
	for c := range slices.Chunk(posed(t, open(t, "a.obj", importer.Options{}), 0).Positions, 3) {
		area := c[1].Sub(c[0]).Cross(c[2].Sub(c[0]))[1] / 2
		got += area
		if area*want < -1e-6 {
			t.Fatalf("the triangle %v of %v is reversed", c, points)
		}
	}
	near(t, "area", got, want)
}

func TestOBJConcavePolygons(t *testing.T) {
	folder{}.enter(t)
	for _, points := range [][]mgl.Vec2{
		{{0, 0}, {2, 1}, {4, 0}, {2, 4}},
		{{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 1}, {1, 2}, {0, 2}},                 // collinear and repeated
		{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}, {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}}, // a bridge to a hole
	} {
		for start := range points {
			turned := slices.Concat(points[start:], points[:start])
			checkPolygon(t, turned)
			slices.Reverse(turned)
			checkPolygon(t, turned)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for sides := 4; sides < 60; sides++ {
		star := make([]mgl.Vec2, sides)
		for i := range star {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(sides))
			radius := 0.1 + random.Float64()
			star[i] = mgl.Vec2{float32(radius * cos), float32(radius * sin)}
		}
		checkPolygon(t, star)
	}
}

func TestBlendShapes(t *testing.T) {
	const turned = "v 0 0 0\nv 1 0 0\nv 0 0 -1\n" // faces +Y
	const faces = "f 1//1 2//1 3//1"
	folder{
		"bare.obj": triangle, "lit.obj": corners + "vn 0 0 1\n" + faces, "wide.obj": "v 0 0 0\nv 3 0 0\nv 0 1 0\nf 2 3 1",
		"bare pose.obj": turned, "lit pose.obj": turned + "vn 1 0 0\n" + faces,
	}.enter(t)
	for files, normal := range map[[2]string]mgl.Vec3{
		{"bare.obj", "bare pose.obj"}: {0, half, half},
		{"bare.obj", "lit pose.obj"}:  {0, half, half},
		{"lit.obj", "bare pose.obj"}:  {0, half, half},
		{"lit.obj", "lit pose.obj"}:   {half, 0, half},
	} {
		doc := open(t, files[0], importer.Options{Morphs: []string{files[1], "wide.obj"}})
		want := pose{[]mgl.Vec3{{}, {1.5}, {0, 0.5, -0.5}}, []mgl.Vec3{normal, normal, normal}}
		near(t, fmt.Sprint(files), posed(t, doc, 0, 0.5, 0.25), want)
		near(t, "names", doc.Meshes[0].TargetNames(), []string{strings.TrimSuffix(files[1], ".obj"), "wide"})
		near(t, "files", doc.Files, []string{files[0], files[1], "wide.obj"})
	}
}

func TestBlendShapesOfOtherTopology(t *testing.T) {
	const flat = "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0\n"
	raised := strings.Replace(flat, "2 1 0", "2 1 8", 1)
	folder{"a.obj": flat + "f 1 2 5\nf 1 5 4\nf 2 3 6\nf 2 6 5"}.enter(t)
	for faces, refusal := range map[string]string{
		"f 1 2 4\nf 4 2 5\nf 2 3 5\nf 5 3 6": "",
		"f 1 2 5 4\nf 2 3 6 5":               "",
		"f 4 5 6 3 2 1":                      "",
		"v 1 1 1":                            "has 7 vertices, but the mesh has 6",
		"f 1 3 4\nf 1 4 2\nf 3 5 6\nf 3 6 4": "other topology",
		"f 1 2 6\nf 1 6 4\nf 2 3 5\nf 2 5 6": "other topology",
	} {
		folder{"b.obj": raised + faces}.write(t)
		o := importer.Options{Morphs: []string{"b.obj"}}
		if refusal != "" {
			refused(t, "a.obj", o, "b.obj", refusal)
		} else {
			near(t, faces, bounds(posed(t, open(t, "a.obj", o), 0, 0.5)).Max, mgl.Vec3{2, 1, 4})
		}
	}
}

func TestAssimpsOBJAndMS3DFiles(t *testing.T) {
	dir := testenv.Path(t, "/usr/share/assimp/models")
	refusals := map[string]string{"number_formats.obj": `"3.1+e2" is not a number`, "empty.obj": "empty", "malformed.obj": "out of range"}
	objs, _ := filepath.Glob(dir + "/*/*.obj")
	ms3ds, _ := filepath.Glob(dir + "/*/*.ms3d")
	if len(objs) < 20 || len(ms3ds) < 4 {
		t.Fatalf("found only %q and %q", objs, ms3ds)
	}
	for _, path := range append(objs, ms3ds...) {
		if want, bad := refusals[filepath.Base(path)]; bad {
			refused(t, path, importer.Options{}, path, want)
		} else if len(posed(t, open(t, path, importer.Options{}), 0).Positions) == 0 {
			t.Errorf("%s shows nothing", path)
		}
	}
}

func TestOBJWithNoBreakSpaces(t *testing.T) {
	doc := openText(t, "a.obj", "v\u00a05\u00a00\u00a00\n"+triangle)
	near(t, "the first corner", posed(t, doc, 0).Positions[0], mgl.Vec3{5})
}

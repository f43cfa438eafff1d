package importer_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/testkit/scenetest"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
)

// A triangle of a few centimetres, where float32 has steps of half a metre.
const surveyed = "512341.01 5401230.02 210.5\n512341.07 5401230 210.5\n512341 5401230.09 210.25\n"

var (
	mapOrigin    = mgl.Vec3{512341, 5401230, 210}
	surveyedNear = []mgl.Vec3{{0, 0.09, 0.25}, {0.01, 0.02, 0.5}, {0.07, 0, 0.5}}
)

// measuredFrom returns the distinct corners of a model that was moved by -origin, in order of x.
func measuredFrom(t *testing.T, doc *gltf.Document, origin mgl.Vec3) (corners []mgl.Vec3) {
	t.Helper()
	inst := scenetest.Playing(t, doc)
	for axis, x := range origin {
		inst.Transform[axis][3] = -x
	}
	for _, s := range scenetest.SurfacesAt(inst, 0) {
		for _, v := range s.Indices {
			corners = append(corners, s.Positions[v])
		}
	}
	slices.SortFunc(corners, func(a, b mgl.Vec3) int { return int(1e4 * (a[0] - b[0])) })
	return slices.Compact(corners)
}

func eachLine(prefix, lines string) string {
	return prefix + strings.ReplaceAll(strings.TrimSpace(lines), "\n", "\n"+prefix) + "\n"
}

// zUp turns a point of a file with +Z up.
func zUp(p mgl.Vec3) mgl.Vec3 { return mgl.Vec3{p[0], p[2], -p[1]} }

func TestMapCoordinatesInOBJ(t *testing.T) {
	mesh := eachLine("v ", surveyed) + "v 0 0 0\nf 1 2 3\n"
	folder{"a.obj": mesh, "b.obj": strings.Replace(mesh, "230.02", "230.04", 1)}.enter(t)
	near(t, "corners", measuredFrom(t, open(t, "a.obj", importer.Options{}), mapOrigin), surveyedNear)
	doc := open(t, "a.obj", importer.Options{Morphs: []string{"b.obj"}})
	doc.Meshes[0].Weights = []float32{0.5}
	near(t, "a blended corner", measuredFrom(t, doc, mapOrigin)[1], mgl.Vec3{0.01, 0.03, 0.5})
}

func TestMapCoordinatesInCollada(t *testing.T) {
	for how, content := range map[string]string{
		"in the vertices": geometry("g", surveyed, oneTriangle) + visualScene(`<node><instance_geometry url="#g"/></node>`),
		"in the nodes": geometry("g", "0 0.02 0.5 0.06 0 0.5 -0.01 0.09 0.25", oneTriangle) +
			visualScene(`<node><node><translate>512341.01 5401230 210</translate><instance_geometry url="#g"/></node></node>`),
	} {
		got := measuredFrom(t, openDAE(t, "<asset><up_axis>Z_UP</up_axis></asset>"+content), zUp(mapOrigin))
		near(t, how, got, []mgl.Vec3{zUp(surveyedNear[0]), zUp(surveyedNear[1]), zUp(surveyedNear[2])})
	}
}

func TestMapCoordinatesThroughAssimp(t *testing.T) {
	testenv.Tool(t, "assimp")
	header, _, _ := strings.Cut(ply, "0 0 0\n")
	var doubles [9]float64
	dxf := "0\nSECTION\n2\nENTITIES\n0\n3DFACE\n8\n0\n"
	for i, word := range strings.Fields(surveyed + "512341 5401230.09 210.25") {
		_, _ = fmt.Sscan(word, &doubles[min(i, 6+i%3)])
		dxf += fmt.Sprintf("%d%d\n%s\n", 1+i%3, i/3, word)
	}
	for name, content := range map[string]string{
		"a.ply":      header + surveyed + "3 0 1 2\n",
		"a.stl":      "solid a\nfacet normal 0 0 1\nouter loop\n" + eachLine("vertex ", surveyed) + "endloop\nendfacet\nendsolid a\n",
		"a.off":      "OFF\n3 1 0\n" + surveyed + "3 0 1 2\n",
		"a.ac":       strings.Replace(glassAC, "0 0 0\n1 0 0\n0 1 0\n", surveyed, 1),
		"binary.ply": strings.NewReplacer("ascii", "binary_little_endian", "float", "double").Replace(header) + string(littleEndian(doubles, uint8(3), [3]int32{0, 1, 2})),
	} {
		doc := openText(t, name, content)
		warned(t, doc)
		near(t, name, measuredFrom(t, doc, mapOrigin), surveyedNear)
	}
	doc := openText(t, "a.dxf", dxf+"0\nENDSEC\n0\nEOF\n")
	if got, want := measuredFrom(t, doc, zUp(mapOrigin))[1], zUp(surveyedNear[1]); got.Sub(want).Len() > 1e-4 {
		t.Errorf("DXF, which has +Z up, has a corner at %v, want %v", got, want)
	}
}

package importer_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"vkview/importer"
	"vkview/mgl"
)

// bakeOf returns a bake of three vertices. A frame lists their values between
// semicolons, or one value for them all.
func bakeOf(mode string, start, end int, frames ...string) string {
	var out strings.Builder
	fmt.Fprintf(&out, "<?xml version=\"1.0\"?>\n<NCCAPointBake>\n<MeshName> a </MeshName>\n<NumVerts> 3 </NumVerts>\n")
	fmt.Fprintf(&out, "<StartFrame> %d </StartFrame>\n<EndFrame> %d </EndFrame>\n<TranslateMode> %s </TranslateMode>\n", start, end, mode)
	for i, frame := range frames {
		fmt.Fprintf(&out, "<Frame number=\"%d\">\n", start+i)
		values := strings.Split(frame, ";")
		for _, v := range []int{2, 0, 1} {
			fmt.Fprintf(&out, "<Vertex number=\"%d\" attrib=\"translate\"> %s </Vertex>\n", v, values[v%len(values)])
		}
		out.WriteString("</Frame>\n")
	}
	return out.String() + "</NCCAPointBake>\n"
}

var baked = importer.Options{Bake: "a.xml", FPS: 10}

func TestBakeMovesAndRelights(t *testing.T) {
	folder{"a.obj": corners + "f 3 1 2", "a.xml": bakeOf("absolute", -4, -2, "0 0 0;1 0 0;0 1 0", "0 0 0;1 0 0;0 0 -1")}.enter(t)
	doc := open(t, "a.obj", baked)
	warned(t, doc)
	near(t, "halfway", posed(t, doc, 0.05), pose{[]mgl.Vec3{{0, 0.5, -0.5}, {}, {1}}, slices.Repeat([]mgl.Vec3{{0, half, half}}, 3)})
	near(t, "past the end", posed(t, doc, 9), pose{[]mgl.Vec3{{0, 0, -1}, {}, {1}}, slices.Repeat([]mgl.Vec3{{0, 1}}, 3)})
	near(t, "the default rate", flatten(t, open(t, "a.obj", importer.Options{Bake: "a.xml"})).Clips[0].Duration(), 1.0/24)
	weights := doc.Accessors[doc.Animations[0].Samplers[0].Output]
	if weights.BufferView != nil || weights.Sparse.Count != 2 {
		t.Errorf("the weights are not one number a key: %+v", weights)
	}
}

func TestBakeKeepsHardEdgesAndHidesSeams(t *testing.T) {
	bake := strings.NewReplacer("> 3 <", "> 4 <", "</Frame>", "<Vertex number='3'>0 0 0</Vertex></Frame>").Replace(bakeOf("relative", 0, 1, "0 0 0"))
	for faces, want := range map[string]mgl.Vec3{
		"f 1/1 2/1 3/1\nf 2/2 1/2 4/2":                            {0, 1},
		"vn 0 1 0\nvn 0 1 0\nf 1//1 2//1 3//1\nf 2//2 1//2 4//2":  {0, 1},
		"vn 1 1 0\nvn -1 1 0\nf 1//1 2//1 3//1\nf 2//2 1//2 4//2": {half, half},
	} {
		folder{"a.obj": roof + faces, "a.xml": bake}.enter(t)
		near(t, faces, posed(t, open(t, "a.obj", baked), 0).Normals[0], want)
	}
}

func TestBakeSpellings(t *testing.T) {
	plain := bakeOf("relative", 5, 7, "0 0 1", "0 0 3")
	for _, change := range [][]string{
		{},
		{"\n", ""},
		{`"`, "'"},
		{`number="1" attrib="translate"`, "attrib = \"translate\"\nnumber = \" 1.0 \" "},
		{"> 0 0", "> 0 <!-- <Vertex> a > b --> 0"},
		{"</Frame>", `<Vertex number="0" attrib="color"> red </Vertex></Frame >`},
		{`<Frame number="5"`, `<Frame number="6"`, `<Frame number="6"`, `<Frame number="5"`, "0 0 1", "0 0 3", "0 0 3", "0 0 1"},
		{"</NCCA", bakeOf("", 7, 7, "9 9 9")[strings.Index(bakeOf("", 7, 7, "9 9 9"), "<Frame "):] + "</NCCA"}, // EndFrame is exclusive
	} {
		folder{"a.obj": triangle, "a.xml": strings.NewReplacer(change...).Replace(plain)}.enter(t)
		doc := open(t, "a.obj", baked)
		near(t, fmt.Sprint(change), posed(t, doc, 0.025).Positions, []mgl.Vec3{{0, 0, 1.5}, {1, 0, 1.5}, {0, 1, 1.5}})
		near(t, "duration", flatten(t, doc).Clips[0].Duration(), 0.1)
	}
}

func TestBakeRange(t *testing.T) {
	folder{"a.obj": triangle, "a.xml": bakeOf("relative", 10, 14, "0 0 1", "0 0 2", "0 0 3", "0 0 4")}.enter(t)
	doc := open(t, "a.obj", importer.Options{Bake: "a.xml", Range: &[2]float64{11, 12}})
	near(t, "ends", []float32{posed(t, doc, 0).Positions[0][2], posed(t, doc, 9).Positions[0][2]}, []float32{2, 3})
	refused(t, "a.obj", importer.Options{Bake: "a.xml", Range: &[2]float64{1, 2}}, "a.xml", "start at 10")
}

func TestInterruptedBake(t *testing.T) {
	whole := bakeOf("relative", 0, 3, "0 0 10", "0 0 20", "0 0 30")
	folder{"a.obj": triangle}.enter(t)
	for length := strings.Index(whole, "<MeshName>"); length < len(whole)-1; length++ {
		folder{"a.xml": whole[:length]}.write(t)
		frames := strings.Count(whole[:length], "</Vertex>") / 3
		if frames == 0 {
			refused(t, "a.obj", baked, "a.xml", "truncated")
			continue
		}
		doc := open(t, "a.obj", baked)
		warned(t, doc, "interrupted")
		near(t, "the last frame", posed(t, doc, 9).Positions[0][2], float32(10*frames))
	}
}

func TestBakeRefusals(t *testing.T) {
	good := bakeOf("absolute", 0, 2, "0 0 0", "1 1 1")
	for change, want := range map[[2]string]string{
		{"> 3 <", "> 30 <"}:                  "has 30 vertices, but the mesh has 3",
		{`Vertex number="2"`, `Vertex`}:      "vertex number",
		{`number="2"`, `number="3"`}:         "number 3 is out of range",
		{`number="2"`, `number="1"`}:         "frame 0 has 2 vertices",
		{"1 1 1", "1 nan 1"}:                 `line 14: frame 1, vertex 2: "nan" is not a finite`,
		{"1 1 1", "1 1"}:                     "3 coordinates",
		{"<NCCAPointBake>", "<COLLADA>"}:     "not a point bake",
		{"<EndFrame> 2 <", "<EndFrame> 0 <"}: "no frame is from",
	} {
		folder{"a.obj": triangle, "a.xml": strings.Replace(good, change[0], change[1], 1)}.enter(t)
		refused(t, "a.obj", baked, "a.xml", want)
	}
}

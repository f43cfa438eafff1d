package importer_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/testkit/scenetest"
	"vkview/mgl"
)

const leg = `HIERARCHY
ROOT Bip01 Pelvis
{
 OFFSET 0 1 0
 CHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
 JOINT genou plié
 {
  OFFSET 0 -2 0
  CHANNELS 3 Zrotation Xrotation Yrotation
  End Site
  {
   OFFSET 0 -3 0
  }
 }
}
MOTION
Frames: 2
Frame Time: 0.5
0 5 0 0 0 0 0 0 0
7 5 0 0 0 0 90 90 0
`

// nodesAt returns where each node is, by name, while the first clip plays.
func nodesAt(t *testing.T, doc *gltf.Document, seconds float32) map[string]mgl.Vec3 {
	t.Helper()
	inst := scenetest.Playing(t, doc)
	inst.Seek(seconds)
	inst.Update()
	places := map[string]mgl.Vec3{}
	for i, node := range inst.Model().Skeleton.Nodes() {
		places[node.Name] = inst.World(i).Col(3)
	}
	return places
}

func openText(t *testing.T, name, content string) *gltf.Document {
	t.Helper()
	folder{name: content}.enter(t)
	return open(t, name, importer.Options{})
}

func TestBVHPose(t *testing.T) {
	want := map[string]mgl.Vec3{"Bip01 Pelvis": {7, 5, 0}, "genou plié": {7, 3, 0}, "genou plié_End": {7, 3, -3}}
	ways := map[string]string{
		"as it is":        leg,
		"braces in line":  strings.NewReplacer("\n{", " {", "\n {", "{", "\n  {", " { ").Replace(leg),
		"other case":      strings.NewReplacer("OFFSET", "Offset", "End Site", "end site", "rotation", "ROTATION", "Frames:", "FRAMES :").Replace(leg),
		"decimal commas":  strings.NewReplacer("0.5", "0,5", "90", "90,0").Replace(leg),
		"wrapped rows":    strings.Replace(leg, " 90 90", "\n90 90", 1),
		"no-break spaces": strings.ReplaceAll(leg, " ", "\u00a0"),
		"comment at head": "# a take\n" + leg,
	}
	for how, save := range savings {
		ways[how] = save(leg)
	}
	for how, content := range ways {
		doc := openText(t, "walk", content)
		warned(t, doc)
		near(t, how, nodesAt(t, doc, 0.5), want)
	}
	doc := openText(t, "walk", leg)
	near(t, "clips", clipNames(doc), []string{"walk"})
	near(t, "meshes", len(doc.Meshes), 0)
	near(t, "its own frame numbers", nodesAt(t, open(t, "walk", importer.Options{Range: &[2]float64{1, 1}}), 0), want)
}

func TestBVHChannels(t *testing.T) {
	for _, c := range []struct {
		channels, row string
		want          mgl.Vec3
	}{
		{"2 Xrotation Zrotation", "90 90", mgl.Vec3{4, 5, 7}},
		{"2 Zrotation Xrotation", "90 90", mgl.Vec3{4, 6, 6}},
		{"3 Zrotation Yposition Xposition", "36090 1 2", mgl.Vec3{2, 2, 6}},
		{"1 Xscale", "3", mgl.Vec3{7, 5, 6}},
	} {
		// The second root's channels follow the first's in each row.
		doc := openText(t, "a.bvh", fmt.Sprintf("HIERARCHY\nROOT a { OFFSET 0 0 0 CHANNELS 1 Yposition }\n"+
			"ROOT b { OFFSET 0 0 0 CHANNELS 0 JOINT c { OFFSET 4 5 6 CHANNELS %s End Site { OFFSET 1 0 0 } } }\n"+
			"MOTION\nFrames: 1\nFrame Time: 0\n9 %s", c.channels, c.row))
		warned(t, doc)
		places := nodesAt(t, doc, 0)
		near(t, c.channels, []mgl.Vec3{places["a"], places["c_End"]}, []mgl.Vec3{{0, 9, 0}, c.want})
	}
}

func TestBVHFrameCountIsOnlyAHint(t *testing.T) {
	for _, count := range []string{"0", "1", "2000000000"} {
		doc := openText(t, "a.bvh", strings.Replace(leg, "Frames: 2", "Frames: "+count, 1))
		warned(t, doc, "says "+count+" frames, but the file has 2")
		near(t, "duration", flatten(t, doc).Clips[0].Duration(), 0.5)
	}
	warned(t, openText(t, "a.bvh", strings.Replace(leg, "0.5", "0", 1)), "frame time 0")
}

func TestBVHErrorsNameTheLine(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"0 -2 0", "0 x 0", `line 8: OFFSET: "x"`},
		{"3 Zrotation", "3 Wrotation", `line 9: found "Wrotation"`},
		{"}\nMOTION", "MOTION", `line 15: found "MOTION" where the rest of joint "Bip01 Pelvis"`},
		{"0 5 0 0", "0 5 0", "line 19: frame 0 has 8 values, but the joints have 9"},
		{"7 5", "7 7 5", "line 20: frame 1 has 10 values"},
		{"90 90 0", "90", "line 20: the file is truncated: frame 1 has 7 of its 9"},
		{"7 5", "nan 5", "line 20: \"nan\" is not a finite"},
		{"HIERARCHY", "rubbish", `line 1: found "rubbish"`},
	} {
		folder{"a.bvh": strings.Replace(leg, c.from, c.to, 1)}.enter(t)
		refused(t, "a.bvh", importer.Options{}, "a.bvh", c.want)
	}
}

func TestBVHTruncated(t *testing.T) {
	for length := 1; length < len(leg)-1; length++ {
		doc, err := openBytes(t, "a.bvh", leg[:length], importer.Options{})
		if err == nil && len(doc.Warnings) == 0 || err != nil && !strings.Contains(err.Error(), ": line ") {
			t.Errorf("%d bytes: got %v, want a warning or an error with its line", length, err)
		}
	}
}

func TestBVHLimits(t *testing.T) {
	small := importer.Options{Options: gltf.Options{Limits: gltf.Limits{Scale: 1e-4}}}
	for what, content := range map[string]string{
		"joints": "HIERARCHY\n" + strings.Repeat("JOINT a {\n", 100),
		"motion": leg + strings.Repeat("0 0 0 0 0 0 0 0 0\n", 3000),
	} {
		_, err := openBytes(t, "a.bvh", content, small)
		if limit, ok := errors.AsType[*gltf.LimitError](err); !ok || !strings.Contains(limit.What, what) {
			t.Errorf("got %v, want the limit on %s", err, what)
		}
	}
}

func FuzzBVH(f *testing.F) {
	fuzzAlone(f, "a.bvh", leg, strings.Replace(leg, "MOTION", "ROOT b { CHANNELS 0 }\nMOTION", 1), strings.ReplaceAll(leg, "Xrotation", "Xscale"))
}

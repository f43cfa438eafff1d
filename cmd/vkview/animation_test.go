package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/app/info"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/mannequin"
	"vkview/mgl"
)

// walkers returns a short-legged figure with no clips, and a capture of a walk.
func walkers(t *testing.T) (character, walk string) {
	t.Helper()
	walk = filepath.Join(t.TempDir(), "stroll.bvh")
	expect.NoError(t, os.WriteFile(walk, mannequin.BVH(mannequin.Walk, 2, 30), 0o600))
	return save(t, mannequin.Figure{Axes: 1, Thigh: 0.7, Shin: 0.5, Color: &mgl.Vec4{1, 1, 1, 1}}.Document(nil, 0, 0)), walk
}

func TestAnimationPlaysAndConverts(t *testing.T) {
	character, walk := walkers(t)
	at := func(seconds string, args ...string) mgl.Vec3 {
		return centres(t, append(args, "--time", seconds)...)[0]
	}
	start, end := at("0", character, "--animation", walk), at("2", character, "--animation", walk)
	if end[2]-start[2] < 0.5 {
		t.Errorf("it walks from %v to %v", start, end)
	}
	inPlace := []string{character, "--animation", walk, "--in-place"}
	fixture.Near(t, "after two strides in place", at("2", inPlace...), at("0", inPlace...), 1e-3)

	converted := filepath.Join(t.TempDir(), "out.glb")
	expectExit(t, 0, "convert", character, "--animation", walk, "-o", converted)
	fixture.Near(t, "converted", at("2", converted, "--clip", "stroll"), end, 1e-5)
}

func TestJointMapFromInfoCanBeEdited(t *testing.T) {
	character, walk := walkers(t)
	describe := func(args ...string) info.Animation {
		stdout, _ := expectExit(t, 0, append([]string{"info", character, "--animation", walk, "--json"}, args...)...)
		var report struct{ Animations []info.Animation }
		expect.NoError(t, json.Unmarshal([]byte(stdout), &report))
		return report.Animations[0]
	}
	found := describe()
	if slide := found.FootSlide[0]; found.JointMap.Joints["Head"] != "Head" || slide.Planted > slide.Free/10 {
		t.Fatalf("got %+v", found)
	}
	found.JointMap.Joints["Head"] = ""
	edited, err := json.Marshal(found.JointMap)
	expect.NoError(t, err)
	path := filepath.Join(t.TempDir(), "map.json")
	expect.NoError(t, os.WriteFile(path, edited, 0o600))
	if still := describe("--joint-map", path).Still; len(still) != 1 || still[0] != "Head" {
		t.Errorf("left still: %v", still)
	}
}

func TestAnimationThatFitsNothingNamesBothSides(t *testing.T) {
	_, walk := walkers(t)
	if _, stderr := expectExit(t, 1, "info", save(t, fixture.Arm()), "--animation", walk); !strings.Contains(stderr, `"Hips"`) || !strings.Contains(stderr, `"node 2"`) {
		t.Error(stderr)
	}
}

func TestExpressionIsHeld(t *testing.T) {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	doc.Meshes[0].Primitives[0].Targets = []gltf.Attributes{{"POSITION": gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec3{{0, 2, 0}}, 4))}}
	doc.Extensions.VRM = &gltf.VRM{Expressions: gltf.VRMExpressions{Preset: map[string]gltf.VRMExpression{"happy": {MorphTargetBinds: []gltf.VRMMorphBind{{Weight: 1}}}}}}
	avatar := save(t, doc)
	fixture.Near(t, "a quarter happy", centres(t, avatar, "--expression", "happy:0.25")[0], mgl.Vec3{0, 0.5, 0}, 1e-6)
	if _, stderr := expectExit(t, 1, "pose", avatar, "--expression", "sad", "-o", filepath.Join(t.TempDir(), "out.obj")); !strings.Contains(stderr, `"happy"`) {
		t.Error(stderr)
	}
}

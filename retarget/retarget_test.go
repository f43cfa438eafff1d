package retarget_test

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/demo"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/mannequin"
	"vkview/internal/testkit/scenetest"
	"vkview/mgl"
	"vkview/retarget"
)

func withoutClips(doc *gltf.Document) *gltf.Document {
	doc.Animations = nil
	return doc
}

func prefixed(doc *gltf.Document, prefix string) *gltf.Document {
	for i := range doc.Nodes {
		doc.Nodes[i].Name = prefix + doc.Nodes[i].Name
	}
	return doc
}

func TestSameRigIsExactlyTheBuiltInClip(t *testing.T) {
	for _, prefix := range []string{"", "mixamorig1:", "Armature|", "Character1_"} {
		character, source := withoutClips(demo.Document()), prefixed(demo.Document(), prefix)
		before, _ := json.Marshal([]*gltf.Document{character, source})
		doc, report := add(t, character, retarget.Options{}, source)
		if after, _ := json.Marshal([]*gltf.Document{character, source}); string(before) != string(after) {
			t.Error("the caller's documents were changed")
		}
		if report.Method != retarget.SameRig || len(report.Warnings) > 0 {
			t.Errorf("with %q: the method is %s, and the warnings are %q", prefix, report.Method, report.Warnings)
		}
		got, want := fixture.Instance(t, doc), fixture.Instance(t, demo.Document())
		for i, clip := range want.Model().Clips {
			got.Play(got.Model().Clips[i])
			want.Play(clip)
			a, b := scenetest.SurfacesAt(got, 0.37), scenetest.SurfacesAt(want, 0.37)
			if !slices.Equal(a[0].Positions, b[0].Positions) || got.Duration() != want.Duration() || got.Clip().Name() != clip.Name() {
				t.Errorf("with %q: the clip %s differs", prefix, clip.Name())
			}
		}
	}
}

func TestSameRigInOtherUnitsUnderAnArmature(t *testing.T) {
	// As Blender exports what it read from an FBX: centimetres and Z up, put right by the armature.
	blender := func(doc *gltf.Document) *gltf.Document {
		doc.Scenes[0].Nodes = nil
		turn := mgl.QuatRotate(-math.Pi/2, mgl.Vec3{1, 0, 0}).XYZW()
		gltfedit.Root(doc, gltf.Node{Name: "Armature", Rotation: &turn, Scale: &mgl.Vec3{0.01, 0.01, 0.01}, Children: []int{0}})
		return doc
	}
	target := figure{Axes: 1, Size: 100, Turn: mgl.Vec3{90, 0, 0}}
	got, report := add(t, blender(still(target)), retarget.Options{}, flailing(figure{Axes: 1}))
	checkMotion(t, got, blender(flailing(target)), 1e-4, 0.05)
	if report.Method != retarget.SameRig {
		t.Errorf("the method is %s", report.Method)
	}
}

// snake is a chain along Y, whose joints are rolled about it, and a clip that bends it about Z and moves it along X.
func snake(roll, length float32) *gltf.Document {
	doc, axes := gltfedit.New(), mgl.QuatIdent()
	doc.Animations = make([]gltf.Animation, 1)
	times := gltfedit.Accessor(doc, []float32{0, 0.4})
	for i, name := range []string{"tail", "belly", "throat", "fangs"} {
		own := mgl.QuatRotate(roll, mgl.Vec3{0, 1, 0})
		node := gltf.Node{Name: name, Translation: &mgl.Vec3{0, length, 0}, Rotation: new(own.XYZW())}
		if i == 0 {
			gltfedit.Root(doc, node)
		} else {
			gltfedit.Child(doc, i-1, node)
		}
		bend := mgl.QuatRotate(0.5, axes.Conjugate().Rotate(mgl.Vec3{0, 0, 1}))
		gltfedit.Channel(&doc.Animations[0], i, "rotation", times, gltfedit.Accessor(doc, []mgl.Vec4{own.XYZW(), bend.Mul(own).XYZW()}))
		axes = axes.Mul(own)
	}
	gltfedit.Channel(&doc.Animations[0], 0, "translation", times, gltfedit.Accessor(doc, []mgl.Vec3{{0, length, 0}, {length, length, 0}}))
	return doc
}

func TestRigThatIsNotHumanWithOtherAxes(t *testing.T) {
	got, report := add(t, withoutClips(snake(1, 3)), retarget.Options{}, snake(0, 1))
	checkMotion(t, got, snake(1, 3), 1e-4, 0.05)
	if report.Method != retarget.JointNames {
		t.Errorf("the method is %s", report.Method)
	}
}

func TestStepsAndSplinesSurviveRetargeting(t *testing.T) {
	for _, interpolation := range []string{"STEP", "CUBICSPLINE"} {
		curved := func(doc *gltf.Document) *gltf.Document {
			sampler := &doc.Animations[0].Samplers[4]
			keys := []mgl.Vec3{{0, 1, 0}, {5, 1, 0}}
			if interpolation == "CUBICSPLINE" {
				keys = []mgl.Vec3{{}, keys[0], {}, {}, keys[1], {}}
			}
			sampler.Interpolation, sampler.Output = interpolation, gltfedit.Accessor(doc, keys)
			return doc
		}
		got, _ := add(t, withoutClips(snake(1, 1)), retarget.Options{}, curved(snake(0, 1)))
		a, b := fixture.Instance(t, got), fixture.Instance(t, curved(snake(1, 1)))
		for _, time := range []float32{0.11, 0.399, 0.4} {
			fixture.Near(t, interpolation, position(at(a, time), "fangs"), position(at(b, time), "fangs"), 0.01)
		}
	}
}

func TestNoMatchNamesBothSides(t *testing.T) {
	source := snake(0, 1)
	source.Files = []string{"clips/snake.glb"}
	_, _, err := retarget.Add(still(figure{}), retarget.Options{}, source)
	for _, want := range []string{"snake.glb: ", `"belly"`, `"Hips"`} {
		expect.Error(t, err, want)
	}
	if !errors.Is(err, retarget.ErrNoMatch) {
		t.Errorf("%v is not ErrNoMatch", err)
	}
}

func TestBadSources(t *testing.T) {
	broken, long := snake(0, 1), snake(0, 1)
	broken.Animations[0].Samplers[4].Output = gltfedit.Accessor(broken, []mgl.Vec3{{}, {float32(math.NaN())}})
	long.Animations[0].Samplers[4].Input, long.Limits.Scale = gltfedit.Accessor(long, []float32{0, 1e30}), 0.001
	for want, source := range map[string]*gltf.Document{"no clips": still(figure{}), "channel 4: its keys hold NaN": broken, "retargeted clip": long} {
		_, _, err := retarget.Add(withoutClips(snake(1, 1)), retarget.Options{}, source)
		expect.Error(t, err, want)
	}
}

func TestClipNames(t *testing.T) {
	var sources []*gltf.Document
	for _, pair := range [][2]string{
		{"walk.fbx", "mixamo.com"}, {"run.fbx", "Take 001"}, {"jump.glb", "Armature|mixamo.com|Layer0"}, {"walk.bvh", ""},
		{"set.glb", "Slither"}, {"more.glb", "Coil"},
	} {
		doc := snake(0, 1)
		doc.Files, doc.Animations[0].Name = []string{"in/" + pair[0]}, pair[1]
		sources = append(sources, doc)
	}
	character := snake(0, 1)
	character.Animations[0].Name = "Coil"
	doc, _ := add(t, character, retarget.Options{}, sources...)
	var got []string
	for _, clip := range doc.Animations {
		got = append(got, clip.Name)
	}
	if want := []string{"walk", "run", "jump", "walk 2", "Slither", "Coil (more)", "Coil"}; !slices.Equal(got, want) || len(doc.Files) != 6 {
		t.Errorf("the clips are %q, want %q; the files are %q", got, want, doc.Files)
	}
}

func TestJointMap(t *testing.T) {
	m, err := retarget.ParseJointMap([]byte("\ufeff" + `{"version": 1, "joints": {"LeftArm": "rightarm", "Head": null}}`))
	expect.NoError(t, err)
	_, report := add(t, still(figure{Axes: 1}), retarget.Options{JointMap: m}, prefixed(flailing(figure{}), "rig:"))
	if joints := report.JointMap().Joints; joints["LeftArm"] != "rig:RightArm" || joints["Head"] != "" || joints["Neck"] != "rig:Neck" {
		t.Errorf("the pairs are %q", joints)
	}
	for want, text := range map[string]string{
		"version 2": `{"version": 2, "joints": []}`, `want {"version": 1`: `{"Hips": "hips"}`, "not a joint map": `Hips=hips`,
		`names "Tail", but the character`: `{"version": 1, "joints": {"Tail": "Hips"}}`,
		`names "Tail", but the clips`:     `{"version": 1, "joints": {"Hips": "Tail"}}`,
	} {
		m, err := retarget.ParseJointMap([]byte(text))
		if err == nil {
			_, _, err = retarget.Add(still(figure{}), retarget.Options{JointMap: m}, flailing(figure{}))
		}
		expect.Error(t, err, want)
	}
}

func TestJointMapShowsWhereABodyIs(t *testing.T) {
	// With one arm twice the other's length, its shape is no guide.
	build := func(seconds float32) *gltf.Document {
		doc := figure{Rename: numbered, Axes: 1, Droop: 45}.Document(mannequin.Flail, seconds, 10)
		elbow := &doc.Nodes[slices.IndexFunc(doc.Nodes, func(n gltf.Node) bool { return n.Name == numbered("LeftForeArm") })]
		elbow.Translation = new(elbow.Translation.Mul(2))
		return doc
	}
	source := flailing(figure{})
	if _, _, err := retarget.Add(build(0), retarget.Options{}, source); !errors.Is(err, retarget.ErrNoMatch) {
		t.Fatalf("without a map, got %v", err)
	}
	m := &retarget.JointMap{Version: 1, Joints: map[string]string{}}
	for _, node := range source.Nodes {
		if name := numbered(node.Name); name != "" {
			m.Joints[name] = node.Name
		}
	}
	got, _ := add(t, build(0), retarget.Options{JointMap: m}, source)
	checkMotion(t, got, build(0.5), 2e-4, 0.05)
}

// face is a mesh with named morph targets.
func face(node string, names ...string) *gltf.Document {
	doc := fixture.Quad(gltf.Material{Name: "skin"})
	doc.Nodes[0].Name = node
	for range names {
		p := &doc.Meshes[0].Primitives[0]
		p.Targets = append(p.Targets, gltf.Attributes{"POSITION": gltfedit.Accessor(doc, make([]mgl.Vec3, 4))})
	}
	doc.Meshes[0].Extras = []byte(`{"targetNames": ["` + strings.Join(names, `","`) + `"]}`)
	return doc
}

func TestMorphTargetsAndMaterialsMatchByName(t *testing.T) {
	source, character := face("Head", "blendShape1.Smile", "frown", "wink"), face("Face", "Frown", "own", "smile")
	character.Meshes[0].Weights = []float32{0, 0.3, 0}
	fixture.Pointer(source, "/materials/0/emissiveFactor", mgl.Vec3{}, mgl.Vec3{1, 0, 0})
	gltfedit.Channel(&source.Animations[0], 0, "weights", gltfedit.Accessor(source, []float32{0, 1}), gltfedit.Accessor(source, []float32{0, 0, 0, 1, 0.5, 1}))
	doc, report := add(t, character, retarget.Options{}, source)
	inst := at(fixture.Instance(t, doc), 0.5)
	if diff := cmp.Diff([]anim.Weight{{Target: 0, Value: 0.25}, {Target: 1, Value: 0.3}, {Target: 2, Value: 0.5}}, inst.Morphs(0)); diff != "" {
		t.Error(diff)
	}
	if _, material := inst.Material(0); material.Emissive[0] != 0.5 || !slices.Equal(report.Unused, []string{"Head wink"}) {
		t.Errorf("the emission is %v, and %q are unused", material.Emissive, report.Unused)
	}
}

func TestExpressionTracksDriveAnAvatar(t *testing.T) {
	avatar := face("Face", "a", "b")
	avatar.Extensions.VRM = &gltf.VRM{Expressions: gltf.VRMExpressions{Preset: map[string]gltf.VRMExpression{
		"happy": {
			MorphTargetBinds: []gltf.VRMMorphBind{{Index: 0, Weight: 0.5}}, OverrideBlink: "blend",
			MaterialColorBinds: []gltf.VRMColorBind{{Type: "emissionColor", TargetValue: mgl.Vec4{1, 0, 0, 1}}},
		},
		"blink": {MorphTargetBinds: []gltf.VRMMorphBind{{Index: 1, Weight: 1}}},
	}}}
	source := gltfedit.New()
	source.Animations, source.Extensions.VRMAnimation = make([]gltf.Animation, 1), &gltf.VRMAnimation{}
	source.Extensions.VRMAnimation.Expressions.Preset = map[string]gltf.VRMNode{}
	for name, weight := range map[string]float32{"happy": 0.25, "blink": 1, "sad": 1} {
		node := gltfedit.Root(source, gltf.Node{})
		source.Extensions.VRMAnimation.Expressions.Preset[name] = gltf.VRMNode{Node: node}
		gltfedit.Channel(&source.Animations[0], node, "translation", gltfedit.Accessor(source, []float32{0, 1}), gltfedit.Accessor(source, []mgl.Vec3{{}, {weight}}))
	}
	doc, report := add(t, avatar, retarget.Options{}, source)
	inst := at(fixture.Instance(t, doc), 1)
	if diff := cmp.Diff([]anim.Weight{{Target: 0, Value: 0.125}, {Target: 1, Value: 0.75}}, inst.Morphs(0)); diff != "" {
		t.Error(diff)
	}
	if _, material := inst.Material(0); material.Emissive[0] != 0.25 || !slices.Equal(report.Unused, []string{"sad"}) {
		t.Errorf("the emission is %v, and %q are unused", material.Emissive, report.Unused)
	}
}

func TestInPlace(t *testing.T) {
	for name, c := range map[string]struct {
		doc          *gltf.Document
		root, tip    string
		sideways, up mgl.Vec3
	}{
		"a human": {flailing(figure{Axes: 1}), "Hips", "LeftHand", mgl.Vec3{1, 0, 1}, mgl.Vec3{0, 1, 0}},
		"Z up":    {flailing(figure{Turn: mgl.Vec3{90, 0, 0}}), "Hips", "Head", mgl.Vec3{1, 1, 0}, mgl.Vec3{0, 0, 1}},
		"a snake": {snake(0, 1), "tail", "fangs", mgl.Vec3{1, 0, 1}, mgl.Vec3{0, 1, 0}},
	} {
		doc, err := retarget.InPlace(c.doc)
		expect.NoError(t, err)
		got, travelling := at(fixture.Instance(t, doc), 0.3), at(fixture.Instance(t, c.doc), 0.3)
		root := position(travelling, c.root)
		if root.Dot(c.sideways) == 0 {
			t.Fatalf("%s does not travel", name)
		}
		fixture.Near(t, name, position(got, c.root), c.up.Mul(root.Dot(c.up)), 1e-5)
		fixture.Near(t, name, position(got, c.tip).Sub(position(got, c.root)), position(travelling, c.tip).Sub(root), 1e-5)
	}
}

package importer_test

import (
	"fmt"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/testkit/scenetest"
	"vkview/mgl"
)

// keyed returns an animation within another, named after its target. More holds further sources, named after their semantics.
func keyed(target, times, values, more string) string {
	inputs := ""
	for _, semantic := range []string{"INPUT", "OUTPUT", "INTERPOLATION", "IN_TANGENT", "OUT_TANGENT"} {
		if strings.HasSuffix(semantic, "PUT") || strings.Contains(more, `"`+semantic+`"`) {
			inputs += fmt.Sprintf(`<input semantic="%s" source="#%[1]s"/>`, semantic)
		}
	}
	return fmt.Sprintf(`<library_animations><animation id="%s-anim"><animation>%s%s%s<sampler id="k">%s</sampler><channel source="#k" target="%[1]s"/>`+
		"</animation></animation></library_animations>\n", target, floatSource("INPUT", 1, times), floatSource("OUTPUT", 1, values), more, inputs)
}

func cubic(kind, in, out string) string {
	return nameSource("INTERPOLATION", kind) + floatSource("IN_TANGENT", 1, in) + floatSource("OUT_TANGENT", 1, out)
}

const tip = `<node name="tip"><translate>1 0 0</translate></node>`

var arm = visualScene(`<node id="a.1"><translate sid="t">0 0 0</translate><rotate sid="r">0 0 1 0</rotate>` +
	`<matrix sid="m">1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</matrix>` + tip + `</node>`)

func tipNear(t *testing.T, what string, doc *gltf.Document, seconds float32, want mgl.Vec3) {
	t.Helper()
	if got := nodesAt(t, doc, seconds)["tip"]; got.Sub(want).Len() > 1e-3 {
		t.Errorf("%s: at %g s the tip is at %v, want %v", what, seconds, got, want)
	}
}

func TestColladaCurves(t *testing.T) {
	const still, turned = "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 ", "0 -1 0 0 1 0 0 0 0 0 1 4 0 0 0 1"
	for _, c := range []struct {
		target, times, values, more string
		at                          float32
		want                        mgl.Vec3
	}{
		{"t", "1 3", "0 0 0 2 4 6", "", 2, mgl.Vec3{2, 2, 3}},
		{"t.Y", "1 3", "5 7", "", 0, mgl.Vec3{1, 5, 0}},
		{"t(2)", "0 1", "0 8", "", 0.25, mgl.Vec3{1, 0, 2}},
		{"r.ANGLE", "0 1", "0 1080", "", 0.25, mgl.Vec3{0, -1, 0}},
		{"r", "0 1", "0 180", "", 0.5, mgl.Vec3{0, 1, 0}},
		{"m", "0 1", still + turned, "", 0.5, mgl.Vec3{half, half, 2}},
		{"m(3)(1)", "0 1", "0 8", "", 0.5, mgl.Vec3{1, 4, 0}},
		{"m(1)(3)", "0 1", "0 8", "", 0.5, mgl.Vec3{1, 4, 0}},
		{"t.Y", "0 1 2", "0 8 0", nameSource("INTERPOLATION", "STEP LINEAR STEP"), 0.99, mgl.Vec3{1, 0, 0}},
		{"t.Y", "0 1 2", "0 8 0", nameSource("INTERPOLATION", "STEP LINEAR STEP"), 1.25, mgl.Vec3{1, 6, 0}},
		{"t.Y", "0 1 1 2", "0 1 5 5", "", 1, mgl.Vec3{1, 5, 0}},
		// Half way along the curve, whose handles are at (0.9, 0) and (0.9, 8).
		{"t.Y", "0 1", "0 8", cubic("BEZIER", "0 0 0.9 8", "0.9 0 1 8"), 0.8, mgl.Vec3{1, 4, 0}},
		{"t.Y", "0 1", "0 8", cubic("BEZIER", "0 8", "0 8"), 0.25, mgl.Vec3{1, 1.25, 0}},
		{"t.Y", "0 1", "0 0", cubic("HERMITE", "0 -8", "8 0"), 0.5, mgl.Vec3{1, 2, 0}},
		{"t.Y", "0 1", "0 8", nameSource("INTERPOLATION", "BEZIER BEZIER"), 0.25, mgl.Vec3{1, 2, 0}},
	} {
		doc := openDAE(t, arm+keyed("a.1/"+c.target, c.times, c.values, c.more))
		warned(t, doc)
		tipNear(t, c.target+" "+c.values, doc, c.at, c.want)
	}
}

func TestColladaBeyondTheKeys(t *testing.T) {
	for behaviour, y := range map[string]float32{"CONSTANT": 8, "GRADIENT": 10, "CYCLE": 2, "CYCLE_RELATIVE": 10, "OSCILLATE": 6} {
		rising := strings.Replace(keyed("a.1/t.Y", "0 1", "0 8", ""), `id="k"`, `id="k" post_behavior="`+behaviour+`"`, 1)
		tipNear(t, behaviour, openDAE(t, arm+rising+keyed("a.1/t.Z", "0 3", "0 0", "")), 1.25, mgl.Vec3{1, y, 0})
	}
}

func TestColladaClips(t *testing.T) {
	doc := openDAE(t, arm+keyed("a.1/t.Y", "0 4", "0 4", "")+keyed("a.1/t.Z", "0 4", "0 8", "")+keyed("a.1/r", "0 1", "0 90", "")+`<library_animation_clips>`+
		`<animation_clip name="empty"/><animation_clip name="late" start="1" end="3"><instance_animation url="#a.1/t.Y-anim"/></animation_clip>`+
		`<animation_clip name="whole"><instance_animation url="#a.1/t.Z-anim"/></animation_clip></library_animation_clips>`)
	near(t, "clips", clipNames(doc), []string{"late", "whole", "a"})
	clips := flatten(t, doc).Clips
	near(t, "durations", []float32{clips[0].Duration(), clips[1].Duration()}, []float32{2, 4})
	tipNear(t, "late", doc, 0.5, mgl.Vec3{1, 1.5, 0})

	doc = openDAE(t, arm+keyed("a.1/t.Y", "0 1", "0 1", "")+keyed("a.1/t.Y", "0 1", "0 5", ""))
	near(t, "two actions on one number", len(doc.Animations), 2)
	tipNear(t, "the first action", doc, 1, mgl.Vec3{1, 1, 0})
}

func TestColladaChannelsOnPartsThatWereLeftOut(t *testing.T) {
	folded := visualScene(`<node id="a"><matrix sid="transform">0 -2 0 0 2 0 0 0 0 0 2 7 0 0 0 1</matrix>` + tip + `</node>`)
	tipNear(t, "Blender", openDAE(t, madeBy("Blender 2.79")+folded+keyed("a/location.X", "0 1", "0 4", "")), 1, mgl.Vec3{4, 2, 7})
	sparse := visualScene(`<node id="a"><translate sid="translate">0 0 7</translate><node><rotate sid="rotateZ">0 0 1 0</rotate></node>` + tip + `</node>`)
	tipNear(t, "FBX", openDAE(t, sparse+keyed("a/rotateZ.ANGLE", "0 1", "0 90", "")), 1, mgl.Vec3{0, 1, 7})
}

func TestColladaVisibility(t *testing.T) {
	doc := openDAE(t, unitTriangle+keyed("n/visibility", "0 1 2", "0 1 0", nameSource("INTERPOLATION", "STEP"))+
		visualScene(`<node id="n">`+showG+`<extra><technique profile="FCOLLADA"><visibility sid="visibility">0</visibility></technique></extra></node>`))
	for seconds, corners := range map[float32]int{0.9: 0, 1: 3, 1.9: 3, 2: 0} {
		near(t, fmt.Sprint(seconds), len(posed(t, doc, seconds).Positions), corners)
	}
}

// rigged has a triangle that is morphed, lifted by its bind shape, and skinned: one corner to each of two joints, and one to neither.
var rigged = `<asset><unit meter="2"/><up_axis>Z_UP</up_axis></asset>` + unitTriangle + geometry("wide", "3 0 0 0 1 0 0 0 1", "") +
	`<library_controllers><controller id="morph"><morph source="#g"><source id="t"><IDREF_array>wide</IDREF_array></source>` + floatSource("w", 1, "0.5") +
	`<targets><input semantic="MORPH_TARGET" source="#t"/><input semantic="MORPH_WEIGHT" source="#w"/></targets></morph></controller>` + "\n" +
	`<controller id="skin"><skin source="#morph"><bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 10 0 0 0 1</bind_shape_matrix>` + nameSource("j", "upper lower") +
	floatSource("b", 16, "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1  1 0 0 0 0 1 0 -1 0 0 1 0 0 0 0 1") + floatSource("s", 1, "1") +
	`<joints><input semantic="JOINT" source="#j"/><input semantic="INV_BIND_MATRIX" source="#b"/></joints><vertex_weights>` +
	`<input semantic="JOINT" source="#j" offset="0"/><input semantic="WEIGHT" source="#s" offset="1"/><vcount>1 1 1</vcount><v>0 0 1 0 -1 0</v>` +
	"</vertex_weights></skin></controller></library_controllers>\n" +
	visualScene(`<node id="decoy" sid="upper"><translate>9 9 9</translate></node>`+
		`<node id="Bip01 Arm" sid="upper"><translate sid="t">0 0 0</translate><node id="Bip01 Arm 2" sid="lower"><translate>0 3 0</translate></node></node>`+
		`<node><translate>50 0 0</translate><instance_controller url="#skin"><skeleton>#Bip01%20Arm</skeleton></instance_controller></node>`) +
	keyed("Bip01 Arm/t.X", "0 1", "0 4", "") + keyed("w(0)", "0 1", "0.5 1", "")

func TestColladaSkinAndMorph(t *testing.T) {
	want := []mgl.Vec3{{14, 20, 0}, {8, 20, -6}, {0, 22, 0}}
	for how, body := range map[string]string{
		"by sid":            rigged,
		"by id with spaces": strings.Replace(rigged, "upper lower", "Bip01 Arm Bip01 Arm 2", 1),
		"relative":          strings.NewReplacer(`source="#g"`, `source="#g" method="RELATIVE"`, "3 0 0 0 1 0 0 0 1", "2 0 0 0 0 0 0 0 0").Replace(rigged),
		"Blender's way":     strings.NewReplacer("<asset>", strings.TrimSuffix(madeBy("Blender 3"), "</asset>"), `source="#morph"`, `source="#g"`).Replace(rigged),
	} {
		doc := openDAE(t, body)
		warned(t, doc)
		near(t, how, posed(t, doc, 1).Positions, want)
		near(t, how, doc.Meshes[0].TargetNames(), []string{"wide"})
		near(t, how, doc.Meshes[0].Weights, []float32{0.5})
	}
	doc := openDAE(t, strings.Replace(rigged, "upper lower", "upper gone", 1))
	warned(t, doc, `joint "gone"`)
	near(t, "a missing joint's vertex", posed(t, doc, 1).Positions[1], mgl.Vec3{0, 20, -2})
}

func TestColladaRigsOfInstancedNodes(t *testing.T) {
	twice := strings.NewReplacer(`<library_visual_scenes><visual_scene id="s">`, `<library_nodes><node id="man">`, "</visual_scene></library_visual_scenes>",
		"</node></library_nodes>"+visualScene(`<node><instance_node url="#man"/></node><node><translate>100 0 0</translate><instance_node url="#man"/></node>`))
	surfaces := scenetest.SurfacesAt(scenetest.Playing(t, openDAE(t, twice.Replace(rigged))), 1)
	first := func(i int) mgl.Vec3 { return surfaces[i].Positions[surfaces[i].Indices[0]] }
	near(t, "each has its own joints", []mgl.Vec3{first(0), first(1)}, []mgl.Vec3{{14, 20, 0}, {214, 20, 0}})
}

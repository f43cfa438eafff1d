package info

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
)

func printed(t *testing.T, r *Report) string {
	t.Helper()
	var out strings.Builder
	if err := r.Print(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestListing(t *testing.T) {
	doc, err := gltf.Decode([]byte(`{"asset":{"version":"2.0"},
		"extensionsUsed":["KHR_materials_subsurface","KHR_materials_unlit","KHR_lights_punctual"],"extensionsRequired":["KHR_materials_unlit"],
		"extensions":{"KHR_lights_punctual":{"lights":[{"type":"spot"}]},"KHR_materials_variants":{"variants":[{"name":"Winter"}]}},
		"cameras":[{"name":"Close","type":"perspective","perspective":{"yfov":1,"znear":1}}],
		"materials":[{"alphaMode":"MASK","doubleSided":true,"extensions":{"KHR_materials_unlit":{}}}],
		"accessors":[{"componentType":5126,"count":6,"type":"VEC3"}],
		"meshes":[{"extras":{"targetNames":["Grin"]},"primitives":[
			{"attributes":{"POSITION":0},"material":0,"targets":[{"POSITION":0},{"POSITION":0}]},
			{"attributes":{"POSITION":0,"NORMAL":0},"mode":5},{"attributes":{"POSITION":0},"mode":1}]}],
		"nodes":[{"mesh":0},{"mesh":0}],"scenes":[{"nodes":[0,1]}]}`), nil, gltf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := &Report{
		Version: 1, File: File{Name: "test", Paths: []string{}, Nodes: 2}, Scene: Shown{Vertices: 36, Triangles: 12}, Scenes: []Scene{{"scene 0", 2}},
		Meshes:    []Mesh{{"mesh 0", 3, 18, 6, []string{"NORMAL", "POSITION"}, []int{0}, []string{"Grin", "target 1"}}},
		Materials: []Material{{"material 0", "unlit", "mask", true, []Texture{}}},
		Cameras:   []Object{{"Close", "perspective"}}, Lights: []Object{{"light 0", "spot"}}, Variants: []string{"Winter"},
		Extensions: []Extension{{"KHR_lights_punctual", false, true}, {"KHR_materials_subsurface", false, false}, {"KHR_materials_unlit", true, true}},
		Images:     []Image{}, Skins: []Skin{}, Clips: []Clip{}, Influences: Influences{Histogram: []int{}}, Findings: []Finding{}, Warnings: []string{},
	}
	got := inspected(t, doc)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	out := printed(t, got)
	for _, words := range []string{"Grin, target 1", "unlit, mask, double-sided", "Close", "spot", "Winter", "not drawn by vkview", "No findings."} {
		if !strings.Contains(out, words) {
			t.Errorf("no %q in\n%s", words, out)
		}
	}
}

func TestCompressionIsListed(t *testing.T) {
	r := inspected(t, open(t, testenv.Corpus(t, "compressed/meshopt.glb")))
	if !slices.Contains(r.Extensions, Extension{"EXT_meshopt_compression", true, true}) {
		t.Errorf("the extensions are %+v", r.Extensions)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "a\x1b[2J\tb\nc\u202e\u009b\f"
	r := newRig(3)
	r.weights[0][0], r.indices[0][2][0] = mgl.Vec4{2}, 1
	animate(r.Document, r.joints[0], "translation", mgl.Vec3{}, mgl.Vec3{9})
	r.Asset.Generator, r.Asset.Copyright, r.Scenes[0].Name, r.Meshes[0].Name, r.Skins[0].Name, r.Animations[0].Name = name, name, name, name, name, name
	r.Materials, r.Images, r.Declared = []gltf.Material{{Name: name}}, []gltf.Image{{URI: name}}, []gltf.Extension{{Name: name}}
	r.Warn(gltf.ErrTexture, "texture "+name)
	for i := range r.Nodes {
		r.Nodes[i].Name = name
	}
	report := inspected(t, r.Document, WeightSums, UnusedJoints, BadTexture)
	if out := printed(t, report); strings.ContainsAny(out, "\x1b\u202e\u009b") || strings.Contains(out, "b\nc") || !strings.Contains(out, `\x1b`) {
		t.Errorf("printed %q", out)
	}
	if report.Clips[0].Name != name {
		t.Errorf("the report has the name %q", report.Clips[0].Name)
	}
}

// crowded has many nodes and meshes, or many morph targets with a key for each, as a point bake does.
func crowded(nodes, targets int) *gltf.Document {
	doc := gltfedit.New()
	triangle := gltf.Attributes{"POSITION": gltfedit.Accessor(doc, []mgl.Vec3{{}, {1}, {0, 1}})}
	for i := range nodes {
		doc.Meshes = append(doc.Meshes, gltf.Mesh{Primitives: []gltf.Primitive{{Attributes: triangle}}})
		gltfedit.Root(doc, gltf.Node{Mesh: &i, Translation: &mgl.Vec3{float32(i % 100)}})
	}
	if targets == 0 {
		animate(doc, 0, "translation", mgl.Vec3{}, mgl.Vec3{0, 5})
		return doc
	}
	doc.Meshes[0].Primitives[0].Targets = slices.Repeat([]gltf.Attributes{triangle}, targets)
	times, diagonal := make([]float32, targets), make([]uint32, targets)
	for i := range times {
		times[i], diagonal[i] = float32(i), uint32(i*targets+i)
	}
	sparse := &gltf.Sparse{Count: targets}
	sparse.Indices.BufferView, sparse.Indices.ComponentType = *doc.Accessors[gltfedit.Accessor(doc, diagonal)].BufferView, gltf.Uint32
	sparse.Values.BufferView = *doc.Accessors[gltfedit.Accessor(doc, slices.Repeat([]float32{1}, targets))].BufferView
	weights := gltfedit.Append(&doc.Accessors, gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Scalar, Count: targets * targets, Sparse: sparse})
	doc.Animations = make([]gltf.Animation, 1)
	gltfedit.Channel(&doc.Animations[0], 0, "weights", gltfedit.Accessor(doc, times), weights)
	return doc
}

func TestLongListsAreCutOnlyInTheTerminal(t *testing.T) {
	t.Run("nodes", func(t *testing.T) {
		r := inspected(t, crowded(100_000, 0), LoopPop)
		if out := printed(t, r); len(r.Meshes) != 100_000 || len(out) > 4000 || !strings.Contains(out, "and 99,980 more") {
			t.Errorf("%d meshes, and printed\n%.4000s", len(r.Meshes), out)
		}
	})
	t.Run("targets", func(t *testing.T) {
		r := inspected(t, crowded(1, 60_000))
		if out := printed(t, r); len(r.Meshes[0].MorphTargets) != 60_000 || len(out) > 4000 || !strings.Contains(out, "and 59,994 more") {
			t.Errorf("%d targets, and printed\n%.4000s", len(r.Meshes[0].MorphTargets), out)
		}
	})
}

// BenchmarkClipForEachObject is how a baked simulation is often exported.
func BenchmarkClipForEachObject(b *testing.B) {
	doc := crowded(2000, 0)
	keys := doc.Animations[0].Samplers[0]
	doc.Animations = make([]gltf.Animation, len(doc.Nodes))
	for i := range doc.Animations {
		gltfedit.Channel(&doc.Animations[i], i, "translation", keys.Input, keys.Output)
	}
	for b.Loop() {
		if _, err := New(b.Context(), "test", doc, scene.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

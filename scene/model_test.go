package scene_test

import (
	"errors"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

func quad() (*gltf.Document, *gltf.Primitive) {
	doc := fixture.Quad(gltf.Material{})
	return doc, &doc.Meshes[0].Primitives[0]
}

// skinnedQuad has two joints, moved by 10 along X and along Y.
func skinnedQuad(joints [][4]uint16, weights []mgl.Vec4) *gltf.Document {
	doc, p := quad()
	p.Attributes["JOINTS_0"], p.Attributes["WEIGHTS_0"] = gltfedit.Accessor(doc, joints), gltfedit.Accessor(doc, weights)
	doc.Nodes[0].Skin, doc.Nodes[0].Translation = new(0), &mgl.Vec3{0, 0, 99}
	doc.Skins = []gltf.Skin{{Joints: []int{
		gltfedit.Root(doc, gltf.Node{Translation: &mgl.Vec3{10, 0, 0}}), gltfedit.Root(doc, gltf.Node{Translation: &mgl.Vec3{0, 10, 0}}),
	}}}
	return doc
}

func TestModesBecomeLists(t *testing.T) {
	for mode, want := range map[gltf.Mode][]uint32{
		gltf.Points: {0, 1, 2, 3}, gltf.Lines: {0, 1, 2, 3}, gltf.LineStrip: {0, 1, 1, 2, 2, 3}, gltf.LineLoop: {0, 1, 1, 2, 2, 3, 3, 0},
		gltf.Triangles: {0, 1, 2}, gltf.TriangleStrip: {0, 1, 2, 1, 3, 2}, gltf.TriangleFan: {1, 2, 0, 2, 3, 0},
	} {
		doc, p := quad()
		p.Mode, p.Indices = &mode, nil
		if diff := cmp.Diff(want, fixture.Model(t, doc).Primitives[0].Indices); diff != "" {
			t.Errorf("mode %d:\n%s", mode, diff)
		}
	}
}

func TestWeightsAreRepaired(t *testing.T) {
	inst := fixture.Instance(t, skinnedQuad(
		[][4]uint16{{0, 1}, {0, 1}, {0, 1}, {1, 999}},
		[]mgl.Vec4{{0.25, 0.75}, {0.1, 0.1}, {}, {1, 0}},
	))
	s := inst.Surfaces(skin.Linear)[0]
	want := []mgl.Vec3{{1.5, 6.5, 0}, {6, 4, 0}, {1, 1, 0}, {-1, 11, 0}}
	for i, source := range s.Primitive.Source {
		fixture.Near(t, "a vertex", s.Positions[i], want[source], 1e-5)
	}
	if diff := cmp.Diff([]string{
		"the weights of 1 vertex do not sum to one, and were renormalised", "1 vertex with no weight will stay at the bind position",
	}, inst.Model().Warnings); diff != "" {
		t.Error(diff)
	}
}

func TestBadValuesAreNamed(t *testing.T) {
	nan := float32(math.NaN())
	for want, spoil := range map[string]func(*gltf.Document, *gltf.Primitive){
		"index 2 names vertex 4": func(doc *gltf.Document, p *gltf.Primitive) {
			p.Indices = new(gltfedit.Accessor(doc, []uint32{0, 1, 4}))
		},
		"POSITION: element 3 of accessor 4 is NaN": func(doc *gltf.Document, p *gltf.Primitive) {
			p.Attributes["POSITION"] = gltfedit.Accessor(doc, []mgl.Vec3{3: {0, nan, 0}})
		},
		"morph target 0: NORMAL: element 0 of accessor 4 is +Inf": func(doc *gltf.Document, p *gltf.Primitive) {
			p.Targets = []gltf.Attributes{{"NORMAL": gltfedit.Accessor(doc, []mgl.Vec3{{float32(math.Inf(1))}, 3: {}})}}
		},
		"animation 0, channel 0: element 1": func(doc *gltf.Document, _ *gltf.Primitive) {
			fixture.Pointer(doc, "/nodes/0/translation", mgl.Vec3{}, mgl.Vec3{nan})
		},
		"vertex 0 is weighted to joint 2, but its skin has 2": func(doc *gltf.Document, _ *gltf.Primitive) {
			*doc = *skinnedQuad([][4]uint16{{2}, 3: {}}, []mgl.Vec4{{1}, {1}, {1}, {1}})
		},
	} {
		doc, p := quad()
		spoil(doc, p)
		if _, err := scene.New(doc, scene.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSharedAccessorsCountTowardsTheLimit(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddSphere(doc, gltf.Material{}, gltf.Node{}, 32)
	options := scene.Options{Limits: gltf.Limits{Scale: 1.0 / 1024}}
	if _, err := scene.New(doc, options); err != nil {
		t.Fatal(err)
	}
	doc.Meshes[0].Primitives = slices.Repeat(doc.Meshes[0].Primitives, 100)
	_, err := scene.New(doc, options)
	if _, ok := errors.AsType[*gltf.LimitError](err); !ok {
		t.Errorf("got %v, want a limit error", err)
	}
}

func TestZerosHaveALowerLimit(t *testing.T) {
	doc, p := quad()
	zeros := gltfedit.Append(&doc.Accessors, gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Vec3, Count: 200_000_000})
	*p = gltf.Primitive{Attributes: gltf.Attributes{"POSITION": zeros}}
	if _, err := scene.New(doc, scene.Options{}); err == nil || !strings.Contains(err.Error(), "has no buffer is 2400000000, past the limit") {
		t.Errorf("got %v, want a limit error", err)
	}
}

func TestReorderingKeepsEveryTriangle(t *testing.T) {
	doc := fixture.Rig(9, 4)
	before, err := doc.Uints(*doc.Meshes[0].Primitives[0].Indices)
	if err != nil {
		t.Fatal(err)
	}
	count := map[[3]uint32]int{}
	for triangle := range slices.Chunk(before, 3) {
		count[[3]uint32(triangle)]++
	}
	p := fixture.Model(t, doc).Primitives[0]
	for v := range slices.Chunk(p.Indices, 3) {
		count[[3]uint32{p.Source[v[0]], p.Source[v[1]], p.Source[v[2]]}]--
	}
	for triangle, left := range count {
		if left != 0 {
			t.Fatalf("triangle %v is off by %d", triangle, left)
		}
	}
}

func TestSceneChoice(t *testing.T) {
	doc, _ := quad()
	other := gltfedit.Append(&doc.Nodes, gltf.Node{Mesh: new(0), Translation: &mgl.Vec3{5, 0, 0}})
	doc.Scenes = append(doc.Scenes, gltf.Scene{Nodes: []int{other}})
	model, err := scene.New(doc, scene.Options{Scene: new(1)})
	if err != nil {
		t.Fatal(err)
	}
	fixture.Near(t, "scene 1's centre", scene.NewInstance(model).Bounds().Center(), mgl.Vec3{5, 0, 0}, 1e-6)
	if _, err := scene.New(doc, scene.Options{Scene: new(2)}); err == nil {
		t.Error("scene 2 of 2 was accepted")
	}
}

func TestShearedMatrixSurvives(t *testing.T) {
	doc, _ := quad()
	doc.Nodes[0].Matrix = new(mgl.Affine{{1, 2, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}.Mat4())
	fixture.Near(t, "the corner", fixture.Instance(t, doc).Surfaces(skin.Linear)[0].Positions[2], mgl.Vec3{3, 1, 0}, 1e-6)
}

func TestBrokenImageIsAWarning(t *testing.T) {
	doc, _ := quad()
	doc.Materials[0].EmissiveTexture = gltfedit.Texture(doc, "glow", []byte("not a picture"))
	doc.Materials[0].NormalTexture = gltfedit.Texture(doc, "bumps", fixture.PNG(1, color.NRGBA{128, 128, 255, 255}))
	model := fixture.Model(t, doc)
	if textures := model.Materials[0].Textures; len(textures) != 1 || textures[0].Slot != scene.NormalSlot || textures[0].Image.SRGB {
		t.Errorf("textures are %+v, want the normal map alone, as data", textures)
	}
	if len(model.Warnings) != 1 || !strings.Contains(model.Warnings[0], "glow") {
		t.Errorf("warnings are %q", model.Warnings)
	}
}

func TestThirdUVSetTakesAFreeSlot(t *testing.T) {
	doc, p := quad()
	p.Attributes["TEXCOORD_2"] = gltfedit.Accessor(doc, []mgl.Vec2{{7, 7}, 3: {}})
	doc.Materials[0].EmissiveTexture = gltfedit.Texture(doc, "", fixture.PNG(1, color.NRGBA{}))
	doc.Materials[0].EmissiveTexture.TexCoord = 2
	model := fixture.Model(t, doc)
	if got := model.Primitives[0].UVs[model.Materials[0].Textures[0].UVSet][0]; got != (mgl.Vec2{7, 7}) {
		t.Errorf("the texture reads %v", got)
	}
}

func TestClipsAreFoundByNameThenIndex(t *testing.T) {
	doc, _ := quad()
	for _, name := range []string{"1", "Walk", ""} {
		fixture.Pointer(doc, "/nodes/0/scale", mgl.Vec3{}, mgl.Vec3{})
		doc.Animations[len(doc.Animations)-1].Name = name
	}
	model := fixture.Model(t, doc)
	for wanted, index := range map[string]int{"1": 0, "2": 2, "walk": 1, "clip 2": 2} {
		if clip, _ := model.Clip(wanted); clip != model.Clips[index] {
			t.Errorf("%q is not clip %d", wanted, index)
		}
	}
	if _, err := model.Clip("Run"); err == nil || !strings.Contains(err.Error(), `1 "Walk"`) {
		t.Errorf("got %v, want the real names", err)
	}
}

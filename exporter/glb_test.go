package exporter_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/exporter"
	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/scenetest"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/retarget"
	"vkview/scene"
)

// validation collects GLB files, to start the validator only once.
type validation struct {
	dir   string
	files []string
}

// add converts doc, and checks that neither it nor its pose has changed.
func (v *validation) add(t *testing.T, name string, doc *gltf.Document) {
	t.Helper()
	before := must(json.Marshal(doc))
	var out bytes.Buffer
	if err := exporter.WriteGLB(&out, doc); err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	if !bytes.Equal(before, must(json.Marshal(doc))) {
		t.Errorf("%s: the caller's document was changed", name)
	}
	converted, err := gltf.Decode(out.Bytes(), nil, gltf.Options{})
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	want := scenetest.Playing(t, untextured(doc))
	scenetest.CheckSamePose(t, name, scenetest.Playing(t, untextured(converted)), want, 0, 0.3*want.Duration(), 0.5*want.Duration(), want.Duration())
	v.save(t, name, out.Bytes())
}

// untextured leaves out the images, whose decoding would take most of a test's time.
func untextured(doc *gltf.Document) *gltf.Document {
	plain := *doc
	plain.Images = make([]gltf.Image, len(doc.Images))
	return &plain
}

func (v *validation) save(t *testing.T, name string, glb []byte) {
	t.Helper()
	v.files = append(v.files, fmt.Sprintf("%d-%s.glb", len(v.files), filepath.Base(name)))
	if err := os.WriteFile(filepath.Join(v.dir, v.files[len(v.files)-1]), glb, 0o600); err != nil {
		t.Fatal(err)
	}
}

// errors returns what the Khronos validator finds.
func (v *validation) errors(t *testing.T) string {
	t.Helper()
	script := filepath.Join(testenv.Root(), "gltf", "testdata", "validate.cjs")
	cmd := exec.Command("node", append([]string{script, testenv.NodeModule(t, "gltf-validator")}, v.files...)...)
	cmd.Dir = v.dir
	said, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	return string(said)
}

func (v *validation) finish(t *testing.T) {
	t.Helper()
	if said := v.errors(t); said != "" {
		t.Errorf("the validator says:\n%.6000s", said)
	}
}

var shear = mgl.Mat4{1, 0.2, 0, 0, 0.7, 2, 0.1, 0, -0.3, 0.4, -1.5, 0, 1, 2, 3, 1}

// faults holds ways to make the arm invalid that vkview tolerates.
var faults = map[string]func(*gltf.Document){
	"weights off one":    func(d *gltf.Document) { setAttribute(d, "WEIGHTS_0", mgl.Vec4{2}, mgl.Vec4{0.1, 0.3}, mgl.Vec4{0.5}) },
	"negative weight":    func(d *gltf.Document) { setAttribute(d, "WEIGHTS_0", mgl.Vec4{1}, mgl.Vec4{-1, 2}, mgl.Vec4{1}) },
	"unweighted vertex":  func(d *gltf.Document) { setAttribute(d, "WEIGHTS_0", mgl.Vec4{1}, mgl.Vec4{}, mgl.Vec4{1}) },
	"unused joint index": func(d *gltf.Document) { setAttribute(d, "JOINTS_0", [4]uint16{0, 99}, [4]uint16{0, 1}, [4]uint16{1}) },
	"joint used twice":   func(d *gltf.Document) { setAttribute(d, "JOINTS_0", [4]uint16{0}, [4]uint16{1, 1}, [4]uint16{1}) },
	"joint listed twice": func(d *gltf.Document) { d.Skins[0].Joints = []int{elbow, elbow} },
	"long normals":       func(d *gltf.Document) { setAttribute(d, "NORMAL", mgl.Vec3{0, 0, 2}, mgl.Vec3{}, mgl.Vec3{1, 1, 1}) },
	"bright colours":     func(d *gltf.Document) { setAttribute(d, "COLOR_0", mgl.Vec3{2}, mgl.Vec3{-1}, mgl.Vec3{}) },
	"unsigned tangents": func(d *gltf.Document) {
		setAttribute(d, "NORMAL", slices.Repeat([]mgl.Vec3{{0, 0, 1}}, 3)...)
		setAttribute(d, "TANGENT", mgl.Vec4{1}, mgl.Vec4{3, 0, 0, -2}, mgl.Vec4{})
	},
	"long quaternions": func(d *gltf.Document) { setKeys(d, "", []float32{0, 1}, mgl.Vec4{}, mgl.Vec4{0, 0, 3, 4}) },
	"repeated times": func(d *gltf.Document) {
		setKeys(d, "", []float32{0, 0, 0.5, 0.5, 0.5, 1}, mgl.Vec4{1}, mgl.Vec4{0, 1}, mgl.Vec4{0, 0.6, 0.8}, mgl.Vec4{1}, mgl.Vec4{0, 0, 0, 1}, mgl.Vec4{0.8, 0, 0, 0.6})
	},
	"negative times": func(d *gltf.Document) {
		setKeys(d, "", []float32{-1, 1}, mgl.Vec4{0, 0, 0, 1}, mgl.Vec4{0, 0.6, 0, 0.8})
	},
	"spline of one key": func(d *gltf.Document) { setKeys(d, "CUBICSPLINE", []float32{1}, mgl.Vec4{}, mgl.Vec4{1}, mgl.Vec4{}) },
	"no common root": func(d *gltf.Document) {
		d.Nodes[shoulder].Children, d.Scenes[0].Nodes = nil, []int{meshNode, shoulder, elbow}
	},
	"wrong skeleton":           func(d *gltf.Document) { d.Skins[0].Skeleton = new(elbow) },
	"joints outside the scene": func(d *gltf.Document) { d.Scenes[0].Nodes, d.Nodes[elbow].Mesh = []int{meshNode}, new(0) },
	"child listed in a scene":  func(d *gltf.Document) { d.Scenes[0].Nodes = []int{meshNode, elbow} },
	"sheared matrix":           func(d *gltf.Document) { d.Nodes[shoulder].Translation, d.Nodes[shoulder].Matrix = nil, &shear },
	"animated matrix":          func(d *gltf.Document) { d.Nodes[elbow] = gltf.Node{Matrix: &shear} },
	"projective bind matrix": func(d *gltf.Document) {
		d.Skins[0].InverseBindMatrices = new(gltfedit.Accessor(d, []mgl.Mat4{mgl.Ident4(), {0: 1, 3: 0.5, 5: 1, 10: 1}}))
	},
	"rigid primitive in a skinned mesh": func(d *gltf.Document) {
		gltfedit.Append(&d.Meshes[0].Primitives, gltf.Primitive{Attributes: gltf.Attributes{"POSITION": 0}, Targets: []gltf.Attributes{{"POSITION": 0}}})
		gltfedit.Channel(&d.Animations[0], meshNode, "weights", d.Animations[0].Samplers[0].Input, gltfedit.Accessor(d, []float32{0, 1}))
	},
	"unweighted under two skins": func(d *gltf.Document) {
		setAttribute(d, "WEIGHTS_0", mgl.Vec4{1}, mgl.Vec4{}, mgl.Vec4{1})
		gltfedit.Root(d, gltf.Node{Mesh: new(0), Skin: new(gltfedit.Append(&d.Skins, gltf.Skin{Joints: []int{elbow, shoulder, meshNode}}))})
	},
	"looks out of range": func(d *gltf.Document) {
		d.Materials = []gltf.Material{{AlphaMode: "MASK", AlphaCutoff: new(float32(-1)), Extensions: gltf.MaterialExtensions{IOR: &gltf.IOR{IOR: new(float32(0.5))}}}}
		d.Cameras = []gltf.Camera{{Orthographic: &gltf.Orthographic{ZNear: -1}}, {Perspective: &gltf.Perspective{}}}
		d.Extensions.Lights = &gltf.Lights{Lights: []gltf.Light{{Type: "spot", Color: &mgl.Vec3{9}, Spot: &gltf.Spot{InnerConeAngle: 3, OuterConeAngle: new(float32(2))}}}}
	},
}

func TestGLBRepairsFaults(t *testing.T) {
	repaired, unrepaired := validation{dir: t.TempDir()}, validation{dir: t.TempDir()}
	for name, spoil := range faults {
		doc := fixture.Arm()
		spoil(doc)
		repaired.add(t, name, doc)
		var out bytes.Buffer
		if err := doc.WriteGLB(&out); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		unrepaired.save(t, name, out.Bytes())
	}
	repaired.finish(t)
	if said := unrepaired.errors(t); !strings.Contains(said, "unweighted vertex") || !strings.Contains(said, "repeated times") {
		t.Errorf("the validator missed the faults before they were repaired: %s", said)
	}
}

func TestGLBAddsAScene(t *testing.T) {
	doc := fixture.Arm()
	doc.Scene, doc.Scenes = nil, nil
	var out bytes.Buffer
	if err := exporter.WriteGLB(&out, doc); err != nil {
		t.Fatal(err)
	}
	got := must(gltf.Decode(out.Bytes(), nil, gltf.Options{}))
	if got.Scene == nil || !slices.Equal(got.Scenes[*got.Scene].Nodes, []int{meshNode, shoulder}) {
		t.Errorf("the scenes are %v", got.Scenes)
	}
}

func TestGLBRefusesWhatHasNoMeaning(t *testing.T) {
	for want, spoil := range map[string]func(*gltf.Document){
		"NaN": func(d *gltf.Document) {
			setAttribute(d, "TEXCOORD_0", mgl.Vec2{float32(math.NaN())}, mgl.Vec2{}, mgl.Vec2{})
		},
		"joint 5": func(d *gltf.Document) { setAttribute(d, "JOINTS_0", [4]uint16{5}, [4]uint16{}, [4]uint16{}) },
		"vertex 3": func(d *gltf.Document) {
			d.Meshes[0].Primitives[0].Indices = new(gltfedit.Accessor(d, []uint32{0, 1, 3}))
		},
		"decrease": func(d *gltf.Document) { setKeys(d, "", []float32{1, 0}, mgl.Vec4{1}, mgl.Vec4{1}) },
	} {
		doc := fixture.Arm()
		spoil(doc)
		if err := exporter.WriteGLB(io.Discard, doc); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// convertAll converts every model under dir that vkview accepts, and wants at least so many.
func convertAll(t *testing.T, v *validation, dir string, least int) {
	t.Helper()
	before := len(v.files)
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || slices.Contains([]string{".bin", ".png", ".jpg", ".txt", ".tga", ".bmp"}, filepath.Ext(path)) {
			return err
		}
		if doc, err := importer.Open(t.Context(), path, importer.Options{}); err == nil {
			if _, err := scene.New(untextured(doc), scene.Options{}); err == nil {
				v.add(t, path, doc)
			}
		}
		return nil
	})
	if converted := len(v.files) - before; err != nil || converted < least {
		t.Errorf("%s: converted %d, want %d or more: %v", dir, converted, least, err)
	}
}

func TestGLBOfTheCorpus(t *testing.T) {
	testenv.Tool(t, "assimp")
	v := validation{dir: t.TempDir()}
	convertAll(t, &v, testenv.Corpus(t, "."), 150)
	formats := func(name string) string { return testenv.Corpus(t, "formats/"+name) }
	options := importer.Options{Morphs: []string{formats("smile.obj")}, Bake: formats("sheet-bake.xml")}
	v.add(t, "bake", must(importer.Open(t.Context(), formats("sheet.obj"), options)))
	v.finish(t)
}

func TestGLBOfTheCases(t *testing.T) {
	v := validation{dir: t.TempDir()}
	for folder, least := range map[string]int{"fbx/assets": 92, "clips/assets": 28, "lit/assets": 30} {
		convertAll(t, &v, testenv.Cases(t, folder), least)
	}
	open := func(name string) *gltf.Document {
		return must(importer.Open(t.Context(), testenv.Cases(t, "clips/assets/"+name), importer.Options{}))
	}
	for _, character := range []string{"mixamo-to-unreal.glb", "vrm-0.vrm"} {
		doc, _, err := retarget.Add(open(character), retarget.Options{PlantFeet: true}, open("bvh-clip.bvh"), open("same-rig-clip.glb"))
		if err != nil {
			t.Fatal(err)
		}
		v.add(t, "retargeted-"+character, doc)
	}
	v.finish(t)
}

func TestGLBOfAssimpsModels(t *testing.T) {
	testenv.Tool(t, "assimp")
	v := validation{dir: t.TempDir()}
	for _, folder := range []string{"MS3D", "OBJ", "FBX", "Collada", "BVH", "X", "MD2", "PLY"} {
		convertAll(t, &v, testenv.Path(t, "/usr/share/assimp/models/"+folder), 2)
	}
	v.finish(t)
}

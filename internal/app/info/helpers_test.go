package info

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/gltfedit"
	"vkview/mgl"
	"vkview/scene"
)

// rig is a sound document to spoil: a chain of joints up the Y axis, one unit
// apart and under an armature, with a vertex one unit along X from each.
type rig struct {
	*gltf.Document
	joints    []int // nodes
	positions []mgl.Vec3
	indices   [2][][4]uint16 // by influence set, then vertex
	weights   [2][]mgl.Vec4
}

const armature = 0

func newRig(count int) *rig {
	r := &rig{Document: gltfedit.New()}
	parent := gltfedit.Root(r.Document, gltf.Node{Name: "armature"})
	inverseBind := make([]mgl.Mat4, count)
	for i := range count {
		parent = gltfedit.Child(r.Document, parent, gltf.Node{Name: "joint" + commas(i), Translation: &mgl.Vec3{0, min(float32(i), 1), 0}})
		r.joints, r.positions = append(r.joints, parent), append(r.positions, mgl.Vec3{1, float32(i), 0})
		inverseBind[i] = mgl.Ident4()
		inverseBind[i][13] = -float32(i)
		r.indices[0], r.weights[0] = append(r.indices[0], [4]uint16{uint16(i)}), append(r.weights[0], mgl.Vec4{1})
	}
	r.indices[1], r.weights[1] = make([][4]uint16, count), make([]mgl.Vec4, count)
	r.Meshes = []gltf.Mesh{{Name: "body", Primitives: []gltf.Primitive{{Mode: new(gltf.Points), Attributes: gltf.Attributes{
		"POSITION": gltfedit.Accessor(r.Document, r.positions),
		"JOINTS_0": gltfedit.Accessor(r.Document, r.indices[0]), "WEIGHTS_0": gltfedit.Accessor(r.Document, r.weights[0]),
		"JOINTS_1": gltfedit.Accessor(r.Document, r.indices[1]), "WEIGHTS_1": gltfedit.Accessor(r.Document, r.weights[1]),
	}}}}}
	r.Skins = []gltf.Skin{{Name: "bones", Joints: r.joints, InverseBindMatrices: new(gltfedit.Accessor(r.Document, inverseBind))}}
	gltfedit.Root(r.Document, gltf.Node{Mesh: new(0), Skin: new(0)})
	return r
}

// animate adds keys a second apart to the document's one clip.
func animate[T gltfedit.Element](doc *gltf.Document, node int, path string, keys ...T) {
	if doc.Animations == nil {
		doc.Animations = []gltf.Animation{{Name: "move"}}
	}
	times := make([]float32, len(keys))
	for i := range times {
		times[i] = float32(i)
	}
	gltfedit.Channel(&doc.Animations[0], node, path, gltfedit.Accessor(doc, times), gltfedit.Accessor(doc, keys))
}

func aboutY(degrees float32) mgl.Vec4 {
	return mgl.QuatRotate(mgl.DegToRad(degrees), mgl.Vec3{0, 1, 0}).XYZW()
}

func aboutZ(degrees float32) mgl.Vec4 {
	return mgl.QuatRotate(mgl.DegToRad(degrees), mgl.Vec3{0, 0, 1}).XYZW()
}

// inspected checks that the document has just these findings, and that its report can be written.
func inspected(t *testing.T, doc *gltf.Document, want ...Code) *Report {
	t.Helper()
	r, err := New(t.Context(), "test", doc, scene.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := each(r.Findings, func(_ int, f *Finding) Code { return f.Code }); !slices.Equal(got, want) {
		t.Fatalf("the findings are %+v, want %v", r.Findings, want)
	}
	if _, err := json.Marshal(r); err != nil {
		t.Fatal(err)
	}
	return r
}

func open(t *testing.T, path string) *gltf.Document {
	t.Helper()
	doc, err := importer.Open(t.Context(), path, importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func near(t *testing.T, what string, got float32, want float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= 1e-4*max(1, math.Abs(want))) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

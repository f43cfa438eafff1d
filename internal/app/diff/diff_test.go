package diff

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"vkview/exporter"
	"vkview/gltf"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
)

func TestNearestOnTriangle(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	point := func() mgl.Vec3 { return mgl.Vec3{random.Float32(), random.Float32(), random.Float32()} }
	b := &body{shape: &shape{triangles: []triangle{{0, 1, 2}, {0, 1, 1}, {0, 0, 2}, {0, 1, 0}, {0, 0, 0}}}}
	for range 2000 {
		b.points = []mgl.Vec3{point(), point(), point()}
		p := point()
		for i, corners := range b.triangles {
			found, squared := b.nearestOnTriangle(&p, int32(i))
			want := slowToTriangle(p, b.points[corners[0]], b.points[corners[1]], b.points[corners[2]])
			near(t, "the distance", math.Sqrt(squared), want, 1e-5)
			at := b.points[corners[0]].Mul(1 - found.u - found.v).Add(b.points[corners[1]].Mul(found.u)).Add(b.points[corners[2]].Mul(found.v))
			near(t, "the distance to its spot", distance(p, at), want, 1e-5)
		}
	}
}

func TestDistancesAgreeWithTryingEveryTriangle(t *testing.T) {
	first, second := fixture.Limb(9, 2), fixture.Limb(5, 1)
	retime(t, second, func(time float32) float32 { return 0.9 * time })
	clip := compareDocs(t, first, second).Clips[bend]
	for i := 0; i < len(clip.moments); i += 3 {
		m := clip.moments[i]
		largest, mean := slowGap(t, first, second, bend, m.time)
		near(t, "the largest distance", m.distance, largest, 1e-5)
		near(t, "the mean distance", m.mean, mean, 1e-5)
	}
}

func TestMeanOfALargeMeshIsNearTheWholeMean(t *testing.T) {
	first, second := fixture.Limb(120, 12), fixture.Limb(6, 1)
	place(second, gltf.Node{Translation: &mgl.Vec3{0.02, 0, 0}})
	r := compareDocs(t, first, second)
	clip, g := &r.Clips[bend], newGauge(r.shapes, r.Size, 0)
	var sampled, whole float64
	for i := 0; i < len(clip.moments); i += 4 {
		expect.NoError(t, g.pose(clip, clip.moments[i].time))
		sampled, whole = sampled+clip.moments[i].mean, whole+g.mean(math.MaxInt32, 0)
	}
	near(t, "the sampled mean over the whole", sampled/whole, 1, 0.02)
}

func TestOtherVerticesNamesAndOrdersPass(t *testing.T) {
	same := limb()
	unweld(t, same)
	slices.Reverse(same.Animations)
	same.Animations[0].Name = "Armature|travel"
	same.Nodes[fixture.LimbElbow].Name, same.Nodes[fixture.LimbWrist].Name = "rig:Elbow", "Hand"
	r := compareDocs(t, limb(), same)
	if !r.Passed || r.Largest.Share > 1e-6 || r.Clips[travel].MatchedBy != "name" || len(r.Clips[bend].Joints) != 2 ||
		!slices.Equal(r.OnlyFirst.Joints, []string{"Wrist"}) || !slices.Equal(r.OnlySecond.Joints, []string{"Hand"}) {
		t.Errorf("got %+v", r)
	}

	renamed := fixture.Limb(24, 1)
	renamed.Animations[bend].Name, renamed.Animations[travel].Name = "Take 001", ""
	if r := compareDocs(t, fixture.Limb(48, 3), renamed); !r.Passed || r.Clips[bend].MatchedBy != "order" || r.Largest.Units == 0 {
		t.Errorf("a coarser mesh with other clip names gives %+v", r)
	}
}

func TestAModelIsExactlyItself(t *testing.T) {
	same := Input{"same", fixture.Model(t, fixture.Rig(8, 6))}
	for _, tolerance := range []float64{0, DefaultTolerance} {
		r, err := Run(t.Context(), same, same, Options{Tolerance: tolerance})
		expect.NoError(t, err)
		if !r.Passed || r.Largest.Units != 0 || r.Clips[0].Mean.Units != 0 || slices.ContainsFunc(r.Clips[0].Joints, Joint.Differs) {
			t.Errorf("got %+v", r)
		}
	}
}

func TestStepsAtRoundedTimesPass(t *testing.T) {
	first, second := limb(), limb()
	first.Animations[bend].Samplers[bendElbow].Interpolation, second.Animations[bend].Samplers[bendElbow].Interpolation = "STEP", "STEP"
	retime(t, second, func(time float32) float32 { return time * 1.00002 })
	expect.NoError(t, compareDocs(t, first, second).Err())
}

func TestBareSkeletonsAreHeldByTheirJoints(t *testing.T) {
	bare := func() *gltf.Document {
		doc := limb()
		doc.Scenes[0].Nodes = []int{fixture.LimbShoulder}
		return doc
	}
	longer := bare()
	longer.Nodes[fixture.LimbWrist].Translation = &mgl.Vec3{0, 1.25, 0}
	r := compareDocs(t, bare(), longer)
	near(t, "the distance", r.Largest.Units, 0.25, 1e-5)
	if r.Passed || r.Measured != "joints" || r.Clips[bend].Worst.Joint != "Wrist" {
		t.Errorf("got %+v", r)
	}
	expect.NoError(t, compareDocs(t, bare(), limb()).Err())
	expect.Error(t, compareDocs(t, limb(), bare()).Err(), "has no mesh")
}

func TestHiddenPartsAreLeftOut(t *testing.T) {
	with := func(node gltf.Node) *gltf.Document {
		doc := limb()
		node.Translation = &mgl.Vec3{4, 0, 0}
		fixture.AddQuad(doc, fixture.Matte(1, 1, 1), node)
		return doc
	}
	var invisible gltf.Node
	expect.NoError(t, json.Unmarshal([]byte(`{"extensions":{"KHR_node_visibility":{"visible":false}}}`), &invisible))
	expect.NoError(t, compareDocs(t, with(invisible), with(gltf.Node{Scale: &mgl.Vec3{}})).Err())
	if r := compareDocs(t, with(gltf.Node{Name: "Prop"}), with(invisible)); r.Passed || r.Clips[travel].Worst.Joint != "Prop" {
		t.Errorf("a hidden prop gives %+v", r)
	}
	gone := limb()
	place(gone, invisible)
	near(t, "the share for a model that is all hidden", compareDocs(t, limb(), gone).Largest.Share, 1, 1e-9)
}

func TestOddInput(t *testing.T) {
	expect.NoError(t, compareDocs(t, gltfedit.New(), gltfedit.New()).Err())
	for _, mode := range []gltf.Mode{gltf.Points, gltf.LineStrip} {
		first, second := limb(), limb()
		first.Meshes[0].Primitives[0].Mode, second.Meshes[0].Primitives[0].Mode = &mode, &mode
		place(second, gltf.Node{Translation: &mgl.Vec3{0, 0.1, 0}})
		near(t, "the distance between lines or points", compareDocs(t, first, second).Largest.Units, 0.1, 1e-5)
	}
	endless := fixture.Limb(3, 1)
	retime(t, endless, func(time float32) float32 { return time * 1e30 })
	if r := compareDocs(t, fixture.Limb(3, 1), endless); r.Clips[bend].Samples > 2*mostSteps {
		t.Errorf("a very long clip takes %d samples", r.Clips[bend].Samples)
	}

	huge := limb()
	place(huge, gltf.Node{Scale: &mgl.Vec3{3e38, 3e38, 3e38}})
	sound := Input{"sound", fixture.Model(t, limb())}
	_, err := Run(t.Context(), sound, Input{"huge", fixture.Model(t, huge)}, Options{})
	expect.Error(t, err, "huge: the pose at 0 s overflows")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, sound, sound, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestCompressedCopiesPass(t *testing.T) {
	original := open(t, testenv.Corpus(t, "models/CesiumMan.glb"))
	for _, name := range []string{"draco.glb", "meshopt.glb", "quantized.glb"} {
		if r := compareDocs(t, original, open(t, testenv.Corpus(t, "compressed/"+name))); !r.Passed || r.Largest.Units == 0 || len(r.Clips[0].Joints) != 19 {
			t.Errorf("%s is off by %v, with %d joints: %v", name, r.Largest, len(r.Clips[0].Joints), r.Err())
		}
	}
}

func TestEveryFBXCasePassesAgainstItsConversion(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Cases(t, "fbx/assets"), "*", "*.fbx"))
	if len(paths) == 0 {
		t.Fatal("found no FBX file:", err)
	}
	converted := filepath.Join(t.TempDir(), "converted.glb")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			doc := open(t, path)
			expect.NoError(t, atomicfile.Write(converted, func(w io.Writer) error { return exporter.WriteGLB(w, doc) }))
			expect.NoError(t, compareDocs(t, doc, open(t, converted)).Err())
		})
	}
}

package retarget_test

import (
	"flag"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/mannequin"
	"vkview/mgl"
	"vkview/retarget"
)

type figure = mannequin.Figure

func flailing(f figure) *gltf.Document { return f.Document(mannequin.Flail, 0.5, 10) }

func still(f figure) *gltf.Document { return f.Document(mannequin.Flail, 0, 0) }

// checkPair retargets between two figures, and compares that with the motion posed directly on the target.
func checkPair(t *testing.T, target, source figure) retarget.Report {
	t.Helper()
	got, report := add(t, still(target), retarget.Options{}, flailing(source))
	checkMotion(t, got, flailing(target), 2e-4*max(target.Size, 1), 0.05)
	return report
}

func TestNamingSchemes(t *testing.T) {
	for name, s := range schemes {
		t.Run(name, func(t *testing.T) {
			named := figure{Rename: s.rename, Axes: 1, Droop: 40, Twists: true}
			to, from := checkPair(t, named, figure{Axes: 2}), checkPair(t, figure{Rename: without("End", "4")}, named)
			if to.CharacterFoundBy != "joint names" || from.SourceFoundBy != "joint names" {
				t.Errorf("found by %q and %q", to.CharacterFoundBy, from.SourceFoundBy)
			}
		})
	}
}

func TestBodiesAreFoundByShape(t *testing.T) {
	for name, f := range map[string]figure{
		"plain":          {},
		"A pose":         {Droop: 50},
		"twist joints":   {Twists: true, ExtraSpine: true},
		"Z up":           {Turn: mgl.Vec3{90, 0, 0}},
		"facing away":    {Turn: mgl.Vec3{0, 180, 0}},
		"short and huge": {Thigh: 0.5, Shin: 0.5, Size: 100},
	} {
		t.Run(name, func(t *testing.T) {
			f.Rename, f.Axes = numbered, 3
			if report := checkPair(t, f, figure{}); report.CharacterFoundBy != "the skeleton's shape" {
				t.Errorf("found by %q", report.CharacterFoundBy)
			}
			checkPair(t, figure{Rename: without("End", "4")}, f)
		})
	}
}

func TestAnyBodyCopiesAnyOther(t *testing.T) {
	names := slices.Sorted(maps.Keys(schemes))
	anyFigure := rapid.Custom(func(t *rapid.T) figure {
		legs := rapid.Float32Range(0.5, 1.5).Draw(t, "legs")
		return figure{
			Rename: schemes[rapid.SampledFrom(names).Draw(t, "names")].rename, Axes: rapid.Uint64Range(0, 3).Draw(t, "axes"),
			Size: rapid.SampledFrom([]float32{0.5, 1, 39.37, 100}).Draw(t, "size"), Thigh: legs, Shin: legs,
			Droop:  rapid.SampledFrom([]float32{0, 30, 45, 90}).Draw(t, "droop"),
			Turn:   rapid.SampledFrom([]mgl.Vec3{{}, {0, 180, 0}, {0, 90, 0}, {90, 0, 0}, {90, 0, 180}}).Draw(t, "turn"),
			Twists: rapid.Bool().Draw(t, "twists"), ExtraSpine: rapid.Bool().Draw(t, "spine"),
		}
	})
	rapid.Check(t, func(r *rapid.T) {
		target, source := anyFigure.Draw(r, "target"), anyFigure.Draw(r, "source")
		t.Run("", func(t *testing.T) {
			t.Logf("%+v from %+v", target, source)
			checkPair(t, target, source)
		})
	})
}

func TestJointsThatOnlyTheSourceHas(t *testing.T) {
	report := checkPair(t, figure{Rename: without("Thumb", "Index", "Middle", "Ring", "Pinky", "Toe"), Axes: 1}, figure{Droop: 45})
	if !slices.Contains(report.Unused, "LeftHandIndex2") || len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "LeftHandThumb1") {
		t.Errorf("unused: %q; warnings: %q", report.Unused, report.Warnings)
	}
	checkPair(t, figure{Rename: without("Spine1", "Shoulder"), Axes: 1}, figure{})
}

func TestJointsThatOnlyTheCharacterHasAreListed(t *testing.T) {
	_, report := add(t, still(figure{Axes: 1}), retarget.Options{}, flailing(figure{Rename: without("Thumb")}))
	if len(report.Still) != 8 || len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], `left still: "LeftHandThumb1"`) {
		t.Errorf("still: %q; warnings: %q", report.Still, report.Warnings)
	}
}

func TestRestPoseThatIsAFrame(t *testing.T) {
	frame := new(float32(0.3))
	for name, pair := range map[string][2]figure{
		"the same rig":                 {{Axes: 1}, {Axes: 1, SavedAt: frame}},
		"the same axes":                {{Axes: 1, Thigh: 0.7, Shin: 0.7}, {Axes: 1, SavedAt: frame}},
		"the world's axes":             {{Axes: 1, Droop: 45}, {SavedAt: frame}},
		"a source with a bind pose":    {{Axes: 1}, {Axes: 2, SavedAt: frame, Color: grey}},
		"a character with a bind pose": {{Axes: 1, SavedAt: frame, Color: grey}, {Axes: 2}},
	} {
		t.Run(name, func(t *testing.T) {
			got, _ := add(t, still(pair[0]), retarget.Options{}, flailing(pair[1]))
			distance := float32(2e-4)
			if pair[1].Color == nil && pair[1].Axes != pair[0].Axes || pair[0].Thigh != 0 {
				distance = 0.04 // nothing says how thick the source's soles are
			}
			checkMotion(t, got, flailing(pair[0]), distance, 0.05)
		})
	}
}

func TestNeutralPoseIsInferred(t *testing.T) {
	target := figure{Axes: 1, Rename: without("Thumb", "Index", "Middle", "Ring", "Pinky")}
	source := figure{Axes: 2, SavedAt: new(float32(0.1))}.Document(mannequin.Walk, 1, 30)
	got, report := add(t, still(target), retarget.Options{}, source)
	if !slices.ContainsFunc(report.Warnings, func(w string) bool { return strings.Contains(w, "no neutral pose") }) {
		t.Errorf("the warnings are %q", report.Warnings)
	}
	// A head with arbitrary axes gives no clue to how it is turned.
	checkMotion(t, got, target.Document(mannequin.Walk, 1, 30), 0.02, 10)
}

func bvh(t testing.TB, data []byte) *gltf.Document {
	t.Helper()
	doc, err := importer.OpenFS(t.Context(), fstest.MapFS{"walk.bvh": {Data: data}}, "walk.bvh", importer.Options{})
	expect.NoError(t, err)
	return doc
}

func TestFloorOfACaptureIsWhereItsFeetStand(t *testing.T) {
	for _, floor := range []float32{0, 0.1, -0.9} {
		raised := func(seconds float32) mannequin.Frame {
			frame := mannequin.Walk(seconds)
			frame.Hips[1] += floor
			return frame
		}
		target := figure{Axes: 1, Size: 2}
		got, _ := add(t, still(target), retarget.Options{}, bvh(t, mannequin.BVH(raised, 1, 30)))
		checkMotion(t, got, target.Document(mannequin.Walk, 1, 30), 2e-3, 1)
	}
}

// rehang moves a node to another parent, and leaves it where it is. The figure must have the world's axes.
func rehang(t *testing.T, doc *gltf.Document, name, parent string) {
	rest := fixture.Instance(t, doc)
	find := func(name string) int {
		return slices.IndexFunc(doc.Nodes, func(n gltf.Node) bool { return n.Name == name })
	}
	node := find(name)
	for i := range doc.Nodes {
		doc.Nodes[i].Children = slices.DeleteFunc(doc.Nodes[i].Children, func(child int) bool { return child == node })
	}
	doc.Nodes[node].Translation = new(position(rest, name).Sub(position(rest, parent)))
	doc.Nodes[find(parent)].Children = append(doc.Nodes[find(parent)].Children, node)
}

func TestBonesThatHangElsewhere(t *testing.T) {
	for name, moves := range map[string]map[string]string{
		"a Biped":          {"UpLeg": "Spine", "Shoulder": "Neck"},
		"feet as IK goals": {"Foot": "Root"},
		"loose limbs":      {"UpLeg": "Root", "Shoulder": "Root", "Arm": "Root"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := still(figure{})
			doc.Scenes[0].Nodes = nil
			gltfedit.Root(doc, gltf.Node{Name: "Root", Children: []int{0}})
			for part, parent := range moves {
				rehang(t, doc, "Left"+part, parent)
				rehang(t, doc, "Right"+part, parent)
			}
			doc, _ = add(t, doc, retarget.Options{}, flailing(figure{Axes: 1}))
			got, want := at(fixture.Instance(t, doc), 0.4), at(fixture.Instance(t, flailing(figure{})), 0.4)
			for _, node := range want.Model().Skeleton.Nodes() {
				fixture.Near(t, node.Name, position(got, node.Name), position(want, node.Name), 1e-4)
			}
		})
	}
}

func TestScaledAndMirroredArmatures(t *testing.T) {
	for name, scale := range map[string]mgl.Vec3{"centimetres": {0.01, 0.01, 0.01}, "turned by its scale": {-1, 1, -1}, "mirrored": {1, 1, -1}} {
		t.Run(name, func(t *testing.T) {
			under := func(doc *gltf.Document) *gltf.Document {
				doc.Scenes[0].Nodes = nil
				gltfedit.Root(doc, gltf.Node{Name: "Armature", Scale: &scale, Children: []int{0}})
				return doc
			}
			// Both are under it, since a mirror image of a motion is another motion.
			got, _ := add(t, under(still(figure{Axes: 1})), retarget.Options{}, under(flailing(figure{Axes: 2})))
			checkMotion(t, got, under(flailing(figure{Axes: 1})), 2e-4, 0.05)
		})
	}
}

func init() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "60"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

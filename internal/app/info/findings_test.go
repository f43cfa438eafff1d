package info

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/demo"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
)

func TestSoundModelsAreClean(t *testing.T) {
	inspected(t, newRig(3).Document)
	inspected(t, gltfedit.New())
	if r := inspected(t, demo.Document()); len(r.Warnings) > 0 {
		t.Errorf("the demo has the warnings %q", r.Warnings)
	}
}

func TestWeightSums(t *testing.T) {
	r := newRig(4)
	r.weights[0][1], r.weights[1][1] = mgl.Vec4{0.5}, mgl.Vec4{0.4995} // over two sets, and within rounding
	inspected(t, r.Document)

	r.weights[0][2], r.weights[0][3] = mgl.Vec4{0.6}, mgl.Vec4{1.1}
	report := inspected(t, r.Document, WeightSums)
	if f := report.Findings[0]; f.Count != 2 || f.Subject != "body" || f.Example.Vertex != 2 || !strings.Contains(f.Message, "0.6") {
		t.Errorf("got %+v", f)
	}
	if len(report.Warnings) > 0 {
		t.Errorf("the finding is also a warning: %q", report.Warnings)
	}
}

func TestUnweightedVertices(t *testing.T) {
	r := newRig(3)
	r.weights[0][1] = mgl.Vec4{}
	r.Nodes[armature].Translation = &mgl.Vec3{5, 0, 0} // the vertex left behind is no fault of the bind pose
	report := inspected(t, r.Document, Unweighted)
	if f := report.Findings[0]; f.Count != 1 || f.Example.Vertex != 1 || len(report.Warnings) > 0 {
		t.Errorf("got %+v, and the warnings %q", f, report.Warnings)
	}
	r.Nodes[len(r.Nodes)-1].Skin = nil // weights with no skin mean nothing
	inspected(t, r.Document)
}

func TestCutToFour(t *testing.T) {
	r := newRig(5)
	animate(r.Document, r.joints[4], "translation", mgl.Vec3{0, 1, 0}, mgl.Vec3{0, 1, 2}, mgl.Vec3{0, 1, 0})
	r.indices[0][0], r.weights[0][0] = [4]uint16{4, 1, 2, 3}, mgl.Vec4{0.1, 0.3, 0.3, 0.3}
	if got := inspected(t, r.Document).Influences; got.CutToFour != nil || !slices.Equal(got.Histogram, []int{0, 4, 0, 0, 1}) {
		t.Errorf("with four influences, got %+v", got)
	}

	// The lightest joint is stored first. It moves by 2, and has a tenth of the weight.
	r.weights[0][0], r.weights[1][0] = mgl.Vec4{0.1, 0.2, 0.2, 0.2}, mgl.Vec4{0.3}
	got := inspected(t, r.Document, ManyInfluences).Influences
	cut := got.CutToFour
	near(t, "the error", cut.Error.Units, 0.2)
	near(t, "its share", cut.Error.Share, 0.2/4)
	if cut.Vertices != 1 || cut.Time != 1 || *cut.Clip != 0 || !slices.Equal(got.Histogram, []int{0, 4, 0, 0, 0, 1}) {
		t.Errorf("got %+v and %v", cut, got.Histogram)
	}
}

func TestUnusedJoints(t *testing.T) {
	r := newRig(5)
	r.indices[0][0][0] = 1 // the root has no weight, but carries the rest
	inspected(t, r.Document)

	r.indices[0][3], r.indices[0][4] = [4]uint16{2, 3}, [4]uint16{2, 4} // named, but with no weight
	if f := inspected(t, r.Document, UnusedJoints).Findings[0]; !slices.Equal(f.Joints, []string{"joint3", "joint4"}) {
		t.Errorf("got %+v", f)
	}
	gltfedit.Child(r.Document, r.joints[4], gltf.Node{Name: "prop", Mesh: new(0)})
	inspected(t, r.Document)
}

func TestBindPose(t *testing.T) {
	r := newRig(4)
	whole := &r.Nodes[armature]
	whole.Translation, whole.Rotation, whole.Scale = &mgl.Vec3{3000, 0, 9}, new(aboutZ(70)), &mgl.Vec3{0.01, 0.02, 0.01}
	r.Nodes[r.joints[0]].Rotation = new(aboutY(30))
	inspected(t, r.Document)

	r = newRig(4)
	r.Nodes[r.joints[2]].Rotation = new(aboutY(90))
	f := inspected(t, r.Document, BindPose).Findings[0]
	near(t, "the bend", f.Error.Units, math.Sqrt2)
	if !slices.Equal(f.Joints, []string{"joint2"}) {
		t.Errorf("blames %q", f.Joints)
	}
}

func TestLoops(t *testing.T) {
	still, up := aboutZ(0), mgl.Vec3{0, 1, 0}
	for name, c := range map[string]struct {
		keys func(r *rig)
		jump float64 // 0 if it loops
		root *RootMotion
	}{
		"comes back":    {keys: func(r *rig) { animate(r.Document, r.joints[3], "rotation", still, aboutZ(90), still) }},
		"q and minus q": {keys: func(r *rig) { animate(r.Document, r.joints[3], "rotation", aboutZ(20), still, aboutZ(20).Mul(-1)) }},
		"one key":       {keys: func(r *rig) { animate(r.Document, r.joints[3], "rotation", aboutZ(90)) }},
		"lacks its last frame": {keys: func(r *rig) {
			animate(r.Document, r.joints[3], "rotation", still, aboutZ(120), aboutZ(240), aboutZ(356))
		}},
		"rotation":    {keys: func(r *rig) { animate(r.Document, r.joints[3], "rotation", still, aboutZ(90)) }, jump: math.Sqrt2},
		"scale":       {keys: func(r *rig) { animate(r.Document, r.joints[3], "scale", mgl.Vec3{1, 1, 1}, mgl.Vec3{2, 2, 2}) }, jump: 1},
		"a limb":      {keys: func(r *rig) { animate(r.Document, r.joints[1], "translation", up, mgl.Vec3{0, 1, 2}) }, jump: 2},
		"root drifts": {keys: func(r *rig) { animate(r.Document, r.joints[0], "translation", mgl.Vec3{}, mgl.Vec3{0.05}) }, jump: 0.05},
		"root tips":   {keys: func(r *rig) { animate(r.Document, r.joints[0], "rotation", still, aboutZ(180)) }, jump: 2 * math.Sqrt(10)},
		"root travels": {
			keys: func(r *rig) { animate(r.Document, r.joints[0], "translation", mgl.Vec3{}, mgl.Vec3{0, 0, 8}) },
			root: &RootMotion{"joint0", mgl.Vec3{0, 0, 8}, 0},
		},
		"armature turns": {
			keys: func(r *rig) { animate(r.Document, armature, "rotation", still, aboutY(90)) },
			root: &RootMotion{"armature", mgl.Vec3{}, 90},
		},
		"travels and pops": {keys: func(r *rig) {
			animate(r.Document, r.joints[0], "translation", mgl.Vec3{}, mgl.Vec3{0, 0, 8})
			animate(r.Document, r.joints[3], "rotation", still, aboutZ(90))
		}, jump: math.Sqrt2, root: &RootMotion{"joint0", mgl.Vec3{0, 0, 8}, 0}},
		"morph": {keys: func(r *rig) {
			r.Meshes[0].Primitives[0].Targets = []gltf.Attributes{{"POSITION": gltfedit.Accessor(r.Document, []mgl.Vec3{{}, {}, {0, 0, 1}, {}})}}
			animate[float32](r.Document, len(r.Nodes)-1, "weights", 0, 0.5)
		}, jump: 0.5},
		"bare skeleton": {keys: func(r *rig) {
			r.Nodes[len(r.Nodes)-1] = gltf.Node{}
			animate(r.Document, r.joints[2], "rotation", still, aboutZ(90))
		}, jump: math.Sqrt2},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(4)
			c.keys(r)
			var clip Clip
			if c.jump == 0 {
				clip = inspected(t, r.Document).Clips[0]
			} else {
				clip = inspected(t, r.Document, LoopPop).Clips[0]
				near(t, "the jump", clip.Jump.Units, c.jump)
			}
			got := clip.RootMotion
			if clip.Loops != (c.jump == 0) || (got == nil) != (c.root == nil) {
				t.Fatalf("got %+v, with the root motion %+v", clip, got)
			}
			if got != nil {
				near(t, "the turn", got.TurnDegrees, float64(c.root.TurnDegrees))
				if got.Node != c.root.Node || got.Translation != c.root.Translation {
					t.Errorf("the root motion is %+v, want %+v", got, c.root)
				}
			}
		})
	}
}

func TestLoopsOfPlainObjects(t *testing.T) {
	doc := crowded(1, 0)
	if clip := inspected(t, doc).Clips[0]; clip.RootMotion == nil || clip.RootMotion.Translation != (mgl.Vec3{0, 5}) {
		t.Errorf("a lone object that travels gives %+v", clip)
	}
	doc.Animations = nil
	doc.Nodes[0].Extensions.Instancing = &gltf.Instancing{Attributes: gltf.Attributes{"TRANSLATION": gltfedit.Accessor(doc, []mgl.Vec3{{}, {9}})}}
	animate(doc, 0, "rotation", aboutY(0), aboutY(180))
	near(t, "the far copy's jump", inspected(t, doc, LoopPop).Clips[0].Jump.Units, 20)
}

func TestTextures(t *testing.T) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, image.NewGray(image.Rect(0, 0, 16, 8))); err != nil {
		t.Fatal(err)
	}
	sound := encoded.String()
	models := map[string]string{
		"m.mtl": "newmtl a\nmap_Kd skin.png\n",
		"m.obj": "mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n",
		"m.gltf": `{"asset":{"version":"2.0"},"images":[{"uri":"skin.png"}],"textures":[{"source":0}],
			"materials":[{"emissiveTexture":{"index":0}}],"accessors":[{"componentType":5126,"count":3,"type":"VEC3"}],
			"meshes":[{"primitives":[{"attributes":{"POSITION":0},"material":0}]}]}`,
	}
	for name, content := range map[string]string{"sound": sound, "missing": "", "no image": "hello", "truncated": sound[:len(sound)-24]} {
		for _, model := range []string{"m.obj", "m.gltf"} {
			t.Run(name+" "+model, func(t *testing.T) {
				dir := t.TempDir()
				models["skin.png"] = content
				for file, data := range models {
					if data == "" {
						continue
					}
					if err := os.WriteFile(filepath.Join(dir, file), []byte(data), 0o600); err != nil {
						t.Fatal(err)
					}
				}
				doc := open(t, filepath.Join(dir, model))
				if content == sound {
					if got := inspected(t, doc).Images; !slices.Equal(got, []Image{{"skin.png", "PNG", 16, 8, len(sound)}}) {
						t.Errorf("the images are %+v", got)
					}
				} else if r := inspected(t, doc, BadTexture); !strings.Contains(r.Findings[0].Message, "skin.png") || len(r.Warnings) > 0 {
					t.Errorf("got %q, and the warnings %q", r.Findings[0].Message, r.Warnings)
				}
			})
		}
	}
}

func TestOnlyTheChosenSceneIsChecked(t *testing.T) {
	r := newRig(3)
	r.weights[0][0] = mgl.Vec4{2}
	r.Scenes, r.Scene = append(r.Scenes, gltf.Scene{}), new(1)
	inspected(t, r.Document)
	if report, err := New(t.Context(), "test", r.Document, scene.Options{Scene: new(0)}); err != nil || len(report.Findings) != 1 {
		t.Errorf("got %+v, %v", report, err)
	}
}

func TestOverflow(t *testing.T) {
	r, huge := newRig(4), mgl.Vec3{1e30, 1e30, 1e30}
	animate(r.Document, r.joints[1], "scale", mgl.Vec3{1, 1, 1}, huge)
	animate(r.Document, r.joints[2], "scale", mgl.Vec3{1, 1, 1}, huge)
	inspected(t, r.Document, LoopPop)
	r.Nodes[r.joints[1]].Scale, r.Nodes[r.joints[2]].Scale = &huge, &huge
	if _, err := New(t.Context(), "test", r.Document, scene.Options{}); err == nil || !strings.Contains(err.Error(), "overflows") {
		t.Errorf("got %v", err)
	}
}

func TestCorpusRigs(t *testing.T) {
	for name, want := range map[string][]Code{
		"models/Fox.glb":                          nil,
		"models/CesiumMan.glb":                    {WeightSums},
		"rigs/armature-far-from-bind-pose.glb":    {LoopPop},
		"rigs/armature-scaled-to-centimetres.glb": {LoopPop},
		"rigs/influences-12.glb":                  {ManyInfluences, LoopPop},
		"rigs/posed-without-clips.glb":            {BindPose},
		"rigs/weights-all-zero.glb":               {Unweighted, LoopPop},
		"rigs/weights-sum-below-one.glb":          {WeightSums, LoopPop},
	} {
		t.Run(name, func(t *testing.T) { inspected(t, open(t, testenv.Corpus(t, name)), want...) })
	}
}

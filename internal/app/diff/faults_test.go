package diff

import (
	"math"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
)

func TestJointTurnedThreeDegrees(t *testing.T) {
	turned := limb()
	sampler := &turned.Animations[bend].Samplers[bendElbow]
	sampler.Output = edited(t, turned, sampler.Output, func(keys []mgl.Vec4) []mgl.Vec4 {
		keys[6] = mgl.QuatXYZW(keys[6]).Mul(mgl.QuatRotate(mgl.DegToRad(3), mgl.Vec3{0, 0, 1})).XYZW()
		return keys
	})
	unweld(t, turned)
	r := compareDocs(t, limb(), turned)
	clip := r.Clips[bend]
	if r.Passed || clip.Passed || !r.Clips[travel].Passed || clip.Worst.Time != 1.5 || clip.Worst.Joint != "Wrist" || clip.Worst.Position[1] < 2.8 {
		t.Errorf("got %+v, want only Bend to fail, at the tip, at 1.5 s", clip)
	}
	arc := 2 * math.Sin(1.5*math.Pi/180) // at a distance of one
	near(t, "the distance of the tip, 2 from the elbow", clip.Largest.Units, 2*arc, 0.003)
	near(t, "its share", clip.Largest.Share, clip.Largest.Units/limbSize, 1e-6)
	for i, want := range []Joint{{}, {Degrees: 3, OwnDegrees: 3}, {Degrees: 3, Position: Distance{Units: arc}}} {
		got := clip.Joints[i]
		near(t, got.Name+"'s angle", got.Degrees, want.Degrees, 1e-3)
		near(t, got.Name+"'s own angle", got.OwnDegrees, want.OwnDegrees, 1e-3)
		near(t, got.Name+"'s position", got.Position.Units, want.Position.Units, 1e-5)
	}
	wantCauses(t, clip, "joint")
	if want := `The joint "Elbow" is turned by up to 3°, at 1.5 s.`; clip.Causes[0].Message != want {
		t.Errorf("got %q, want %q", clip.Causes[0].Message, want)
	}
}

func TestAnglesUnderSquashAndStretch(t *testing.T) {
	docs := [2]*gltf.Document{limb(), limb()}
	for _, doc := range docs {
		doc.Nodes[doc.Skins[0].Joints[0]].Scale = &mgl.Vec3{0.7, 1.5, 0.7}
	}
	sampler := &docs[1].Animations[bend].Samplers[bendElbow]
	sampler.Output = edited(t, docs[1], sampler.Output, func(keys []mgl.Vec4) []mgl.Vec4 {
		for i := range keys {
			keys[i] = mgl.QuatXYZW(keys[i]).Mul(mgl.QuatRotate(mgl.DegToRad(10), mgl.Vec3{0, 0, 1})).XYZW()
		}
		return keys
	})
	joints := compareDocs(t, docs[0], docs[1]).Clips[bend].Joints
	near(t, "the elbow's own angle", joints[1].OwnDegrees, 10, 0.01)
	near(t, "the wrist's angle", joints[2].Degrees, 10, 0.01)
	near(t, "the wrist's own angle", joints[2].OwnDegrees, 0, 0.01)
}

func TestDroppedKey(t *testing.T) {
	dropped := limb()
	sampler := &dropped.Animations[bend].Samplers[bendWrist]
	sampler.Input = edited(t, dropped, sampler.Input, func(times []float32) []float32 { return slices.Delete(times, 4, 5) })
	sampler.Output = edited(t, dropped, sampler.Output, func(keys []mgl.Vec4) []mgl.Vec4 { return slices.Delete(keys, 4, 5) })
	const lost = 0.75 * (0.875 - (0.5+0.75)/2) // radians, against the mean of the keys on either side
	for _, r := range []*Report{compareDocs(t, limb(), dropped), compareDocs(t, dropped, limb())} {
		clip := r.Clips[bend]
		if clip.Passed || clip.Worst.Time != 1 || clip.Worst.Joint != "Wrist" || clip.Joints[2].DegreesTime != 1 {
			t.Errorf("got %+v, want a failure near the wrist at 1 s", clip)
		}
		near(t, "the wrist's angle", clip.Joints[2].Degrees, lost*180/math.Pi, 0.01)
		near(t, "the distance of the tip, 1 from the wrist", clip.Largest.Units, lost, 0.01)
		wantCauses(t, clip, "joint")
	}
}

func TestFaultBetweenKeys(t *testing.T) {
	stepped := limb()
	stepped.Animations[bend].Samplers[bendElbow].Interpolation = "STEP"
	if clip := compareDocs(t, limb(), stepped).Clips[bend]; clip.Passed || clip.Worst.Time < 1.45 || clip.Worst.Time >= 1.5 {
		t.Errorf("got %+v, want a failure just before the largest step, at 1.5 s", clip)
	}
}

func TestLostClip(t *testing.T) {
	lost := limb()
	lost.Animations = lost.Animations[1:]
	r := compareDocs(t, limb(), lost)
	expect.Error(t, r.Err(), `second lacks the clip "Bend"`)
	if !slices.Equal(r.OnlyFirst.Clips, []string{"Bend"}) || len(r.Clips) != 1 || r.Clips[0].Name != "Travel" || !r.Clips[0].Passed {
		t.Errorf("got %+v", r)
	}
	if r := compareDocs(t, lost, limb()); !r.Passed || !slices.Equal(r.OnlySecond.Clips, []string{"Bend"}) {
		t.Errorf("a new clip gives %+v", r)
	}
	lost.Animations = nil
	if r := compareDocs(t, limb(), lost); len(r.Failures) != 2 || r.Clips[0].MatchedBy != "none" {
		t.Errorf("no clips give %+v", r)
	}
}

func TestScaleOfAHundred(t *testing.T) {
	large := limb()
	place(large, gltf.Node{Scale: &mgl.Vec3{100, 100, 100}})
	clip := compareDocs(t, limb(), large).Clips[travel]
	// At the end the limb is upright and 2 along Z, so the top's far corner is the farthest point.
	near(t, "the distance at the end", clip.moments[len(clip.moments)-1].distance, 99*float64(mgl.Vec3{0.125, 3, 2.125}.Len()), 0.01)
	want, _ := slowGap(t, limb(), large, travel, clip.Worst.Time)
	near(t, "the largest distance", clip.Largest.Units, want, 0.01)
	if clip.Worst.Side != "second" || clip.Worst.Joint != "Wrist" || clip.Worst.Time < 1 {
		t.Errorf("the worst place is %+v", clip.Worst)
	}
	wantCauses(t, clip, "scale")
	if !strings.Contains(clip.Causes[0].Message, "scale of 100 ") || clip.Unexplained.Share > 1e-5 {
		t.Errorf("got %q, which leaves %v", clip.Causes, clip.Unexplained)
	}
}

func TestUsualCauses(t *testing.T) {
	type fault func(doc *gltf.Document)
	scaled := func(by float32) fault {
		return func(doc *gltf.Document) { place(doc, gltf.Node{Scale: &mgl.Vec3{by, by, by}}) }
	}
	turned := func(degrees float32, axis mgl.Vec3) fault {
		return func(doc *gltf.Document) {
			place(doc, gltf.Node{Rotation: new(mgl.QuatRotate(mgl.DegToRad(degrees), axis).XYZW())})
		}
	}
	timed := func(stretch, shift float32) fault {
		return func(doc *gltf.Document) { retime(t, doc, func(time float32) float32 { return stretch*time + shift }) }
	}
	zUp := turned(90, mgl.Vec3{1, 0, 0})
	inPlace := func(doc *gltf.Document) {
		doc.Animations[travel].Channels = slices.Delete(doc.Animations[travel].Channels, travelsRoot, travelsRoot+1)
	}
	for name, c := range map[string]struct {
		faults      []fault
		clip        int
		codes, text string
	}{
		"small":          {[]fault{scaled(0.01)}, bend, "scale", "or 1/100"},
		"odd scale":      {[]fault{scaled(1.1)}, bend, "scale", "scale of 1.1 "},
		"Z up":           {[]fault{zUp}, bend, "up_axis", "+Y is its +Z, and +Z its -Y"},
		"facing away":    {[]fault{turned(180, mgl.Vec3{0, 1, 0})}, bend, "facing", "+Z is its -Z"},
		"small and Z up": {[]fault{scaled(0.01), zUp}, travel, "scale up_axis", "centimetres become metres"},
		"late":           {[]fault{timed(1, 1.0/24)}, bend, "time_shift", "0.0417 s later"},
		"slow":           {[]fault{timed(1.25, 0)}, travel, "time_stretch", "made for 30 a second are played at 24"},
		"slow and late":  {[]fault{timed(2, 0.5)}, bend, "time_stretch time_shift", "2 times as long"},
		"large and late": {[]fault{scaled(100), timed(1, 0.25)}, bend, "scale time_shift", "scale of 100 "},
		"in place":       {[]fault{inPlace}, travel, "root_motion", "travels 2"},
		"large in place": {[]fault{scaled(100), inPlace}, travel, "scale root_motion", "scale of 100 "},
		"elsewhere":      {[]fault{func(doc *gltf.Document) { place(doc, gltf.Node{Translation: &mgl.Vec3{1, 0, -2}}) }}, bend, "offset", "by 1, 0, -2"},
		"baked early": {[]fault{func(doc *gltf.Document) {
			editKeys(t, doc, bend, func(v []float32, width int) []float32 { return append(v[width:], v[len(v)-width:]...) })
		}}, bend, "time_shift", "0.25 s earlier"},
		"cut short": {[]fault{func(doc *gltf.Document) {
			editKeys(t, doc, bend, func(v []float32, width int) []float32 { return v[:6*width] })
			for i := range doc.Animations[bend].Samplers {
				doc.Animations[bend].Samplers[i].Input = gltfedit.Accessor(doc, []float32{0, 0.25, 0.5, 0.75, 1, 1.25})
			}
		}}, bend, "length", "the second 1.25 s"},
		"baked slow": {[]fault{timed(2, 0), func(doc *gltf.Document) {
			editKeys(t, doc, bend, func(v []float32, width int) []float32 { return v[:5*width] })
			for i := range doc.Animations[bend].Samplers {
				doc.Animations[bend].Samplers[i].Input = gltfedit.Accessor(doc, []float32{0, 0.5, 1, 1.5, 2})
			}
		}}, bend, "time_stretch", "2 times as long"},
		"one influence": {[]fault{func(doc *gltf.Document) {
			attributes := doc.Meshes[0].Primitives[0].Attributes
			attributes["WEIGHTS_0"] = edited(t, doc, attributes["WEIGHTS_0"], each(func(w mgl.Vec4) mgl.Vec4 {
				if w[0] >= w[1] {
					return mgl.Vec4{1}
				}
				return mgl.Vec4{0, 1}
			}))
		}}, bend, "influences", "up to 2 joints in the first file, and 1 in the second"},
		"flat morph": {[]fault{func(doc *gltf.Document) {
			target := doc.Meshes[0].Primitives[0].Targets[0]
			target["POSITION"] = edited(t, doc, target["POSITION"], each(func(mgl.Vec3) mgl.Vec3 { return mgl.Vec3{} }))
		}}, bend, "mesh", "morph targets"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := limb()
			for _, plant := range c.faults {
				plant(doc)
			}
			unweld(t, doc)
			clip := compareDocs(t, limb(), doc).Clips[c.clip]
			wantCauses(t, clip, strings.Fields(c.codes)...)
			if notes := strings.Join(clip.Notes(), " "); clip.Passed || !strings.Contains(notes, c.text) || clip.Unexplained != nil && clip.Unexplained.Share > 1e-3 {
				t.Errorf("got %q, want a failure that %q explains", notes, c.text)
			}
		})
	}
}

func TestMissingMorphFailsOnlyIfAnimated(t *testing.T) {
	// The target moves nothing, so only its absence can fail.
	still := func() *gltf.Document {
		doc := limb()
		target := doc.Meshes[0].Primitives[0].Targets[0]
		target["POSITION"] = edited(t, doc, target["POSITION"], each(func(mgl.Vec3) mgl.Vec3 { return mgl.Vec3{} }))
		return doc
	}
	idle, without, unnamed, renamed := still(), still(), still(), still()
	idle.Animations[bend].Channels, without.Animations[bend].Channels = idle.Animations[bend].Channels[:2], without.Animations[bend].Channels[:2]
	without.Meshes[0].Primitives[0].Targets, unnamed.Meshes[0].Extras = nil, nil
	renamed.Nodes[fixture.LimbMesh].Name, renamed.Meshes[0].Extras = "Merged", []byte(`{"targetNames":["blendShape1.flex"]}`)

	expect.Error(t, compareDocs(t, still(), without).Err(), `lacks 1 animated morph target: "Flex"`)
	if r := compareDocs(t, idle, without); !r.Passed || !slices.Equal(r.OnlyFirst.Morphs, []Morph{{"Flex", "Limb", false}}) {
		t.Errorf("a target that no clip moves gives %+v", r)
	}
	if r := compareDocs(t, without, still()); !r.Passed || len(r.OnlySecond.Morphs) != 1 {
		t.Errorf("a new target gives %+v", r)
	}
	expect.NoError(t, compareDocs(t, still(), unnamed).Err())
	expect.NoError(t, compareDocs(t, still(), renamed).Err())
}

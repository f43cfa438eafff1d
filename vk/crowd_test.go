package vk

import (
	"errors"
	"go/build"
	"path"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/demo"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk/internal/api"
)

func TestDrawsDoNotGrowWithTheCrowd(t *testing.T) {
	model := fixture.Model(t, fixture.Rig(2, 4))
	for _, p := range []profile{{}, {minimal: true}} {
		useProfile(t, p)
		r := newRenderer(t, Options{})
		for _, path := range allPaths {
			var draws []int
			for _, across := range []int{2, 16} {
				frame := crowdOf(model, across)
				frame.Style = Style{Skinning: path, LOD: FullDetail}
				picture(t, r, frame)
				draws = append(draws, r.Stats().Draws)
			}
			if !slices.Equal(draws, []int{1, 1}) {
				t.Errorf("%+v, path %d: 4 and 256 instances take %v draws", p, path, draws)
			}
		}
	}
}

func TestLevelsGiveEveryPathTheSamePicture(t *testing.T) {
	model := fixture.Model(t, fixture.Rig(16, 6))
	for _, p := range []profile{{}, {minimal: true}} {
		useProfile(t, p)
		r, frame := newRenderer(t, Options{Width: 160, Height: 160}), crowdOf(model, 6)
		frame.Stage.Ground = Ground{Center: mgl.Vec3{0, -2, 0}, Radius: 30, Color: mgl.Vec4{1, 1, 1, 1}, Shadows: true}
		want := picture(t, r, frame)
		if all := 36 * len(model.Primitives[0].Indices) / 3; r.Stats().Triangles > all/2 || covered(want) < 500 {
			t.Errorf("%d of %d triangles cover %d pixels", r.Stats().Triangles, all, covered(want))
		}
		for _, frame.Style.Skinning = range allPaths[1:] {
			if count := differences(picture(t, r, frame), want, 8); count > 10 {
				t.Errorf("%+v, path %d: %d pixels differ", p, frame.Style.Skinning, count)
			}
		}
	}
}

func TestLevelsWaitUntilTheyAreNeededAndDoNotFlicker(t *testing.T) {
	r, frame := newRenderer(t, Options{}), frameOf(t, fixture.Rig(16, 4))
	at := func(distance float32) int {
		frame.Camera.Position[2] = distance
		picture(t, r, frame)
		return r.Stats().Triangles
	}
	full := at(5)
	if r.models[frame.Instances[0].Model()].simplifying.done != nil {
		t.Error("levels were made for a model that fills the view")
	}
	changes, last := 0, at(19) // the first choice has no earlier one to hold on to
	for distance := float32(20); distance < 200; distance *= 1.06 {
		now := at(distance)
		if now > last {
			t.Errorf("at %g there are %d triangles, up from %d", distance, now, last)
		}
		if now != last {
			changes++
			if back := at(distance / 1.06); back != now {
				t.Errorf("a step back from %g flickers from %d triangles to %d", distance, now, back)
			}
		}
		last = now
	}
	if changes < 2 {
		t.Errorf("the level changed %d times", changes)
	}
	for name, style := range map[string]Style{"full detail": {LOD: FullDetail}, "weights": {Shading: Weights}} {
		frame.Style = style
		if got := at(200); got != full {
			t.Errorf("%s has %d of %d triangles", name, got, full)
		}
	}
}

func TestPoseSparesWhatNothingSees(t *testing.T) {
	r, frame := newRenderer(t, Options{Width: 160, Height: 160}), crowdOf(fixture.Model(t, fixture.Rig(4, 4)), 8)
	frame.Camera.Target, frame.Style.LOD = mgl.Vec3{9, 0, 0}, FullDetail
	hidden := frame.Instances[0]
	hidden.Transform[1][3] = 500
	for _, inst := range frame.Instances {
		inst.Advance(0.3)
	}
	before := slices.Clone(hidden.Joints(0))
	frame.Pose = true
	got := picture(t, r, frame)
	if !slices.Equal(hidden.Joints(0), before) {
		t.Error("an instance out of sight was posed")
	}
	frame.Pose = false
	scene.Update(frame.Instances)
	if want := picture(t, r, frame); differences(got, want, 2) > 2 || covered(want) < 500 {
		t.Errorf("%d of %d pixels differ from those of updated instances", differences(got, want, 2), covered(want))
	}
}

func TestDraftIsThePictureWithoutMSAA(t *testing.T) {
	r, frame := newRenderer(t, Options{}), frameOf(t, fixture.Rig(6, 4))
	full, plain := picture(t, r, frame), picture(t, newRenderer(t, Options{Samples: 1}), frame)
	frame.Draft = true
	if draft := picture(t, r, frame); differences(draft, plain, 0) > 0 || differences(draft, full, 0) == 0 {
		t.Error("the draft is not the picture at one sample")
	}
	frame.Draft = false
	if differences(picture(t, r, frame), full, 0) > 0 {
		t.Error("the full picture did not come back")
	}
}

func TestSortByKeyIsStable(t *testing.T) {
	var entries, scratch []uint64
	for i := range uint64(1000) {
		entries = append(entries, (i%300*0x9e3779b9)<<32|i)
	}
	want := slices.Sorted(slices.Values(entries))
	sortByKey(entries, &scratch)
	if !slices.Equal(entries, want) {
		t.Error("the entries are out of order")
	}
}

func TestErrorsCanBeToldApart(t *testing.T) {
	useProfile(t, profile{minimal: true})
	r, frame := newRenderer(t, Options{}), frameOf(t, fixture.Rig(2, 4))
	t.Cleanup(func() { api.Fault = nil })
	want := func(err, kind error) {
		t.Helper()
		for _, other := range []error{ErrNoDriver, ErrDeviceLost, ErrUnsupported, scene.ErrOtherModel} {
			if errors.Is(err, other) != errors.Is(kind, other) {
				t.Errorf("got %v, want %v", err, kind)
			}
		}
	}
	failing := func(name string, result api.Result) {
		api.Fault = func(call string) api.Result { return map[string]api.Result{name: result}[call] }
	}
	frame.Style.Fill = Wireframe
	want(r.Draw(frame), ErrUnsupported)
	frame.Style.Fill = Solid
	frame.Instances[0].Play(fixture.Model(t, fixture.Arm()).Clips[0])
	want(r.Draw(frame), scene.ErrOtherModel)
	failing("vkQueueSubmit", api.DeviceLost)
	want(r.Draw(&Frame{}), ErrDeviceLost)
	failing("vkCreateInstance", api.IncompatibleDriver)
	_, err := New(Options{Validate: true})
	want(err, ErrNoDriver)
}

func TestMoltenVKGetsNoLazyMemory(t *testing.T) {
	lazy := func(flags api.MemoryFlags) bool { return flags&api.LazilyAllocated != 0 }
	if slices.ContainsFunc((&device{layered: true}).transientMemory(), lazy) || !lazy(new(device).transientMemory()[0]) {
		t.Error("lazy memory must come first, but never on a layered device")
	}
}

func TestMacOSLinksEveryLoaderFolderAsARunPath(t *testing.T) {
	context := build.Default
	context.GOOS, context.CgoEnabled = "darwin", true
	binding, err := context.ImportDir("internal/api", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range api.LoaderNames("darwin") {
		if strings.HasPrefix(name, "/") && !slices.Contains(binding.CgoLDFLAGS, "-Wl,-rpath,"+path.Dir(name)) {
			t.Errorf("GLFW would not find %s", name)
		}
	}
}

func TestSmallInstancesArePosedStraightIntoTheJointBuffer(t *testing.T) {
	r := newRenderer(t, Options{Width: 160, Height: 160})
	for name, doc := range map[string]*gltf.Document{"with morphs": demo.Document(), "without": fixture.Limb(5, 5)} {
		if name == "without" {
			doc.Meshes[0].Primitives[0].Targets, doc.Meshes[0].Weights, doc.Meshes[0].Extras = nil, nil, nil
			for i := range doc.Animations {
				doc.Animations[i].Channels = slices.DeleteFunc(doc.Animations[i].Channels, func(c gltf.Channel) bool { return c.Target.Path == "weights" })
			}
		}
		for _, path := range []Skinning{GPU, Compute} {
			frame := crowdOf(fixture.Model(t, doc), 6)
			frame.Style, frame.Pose = Style{Skinning: path, LOD: FullDetail}, true
			for i, inst := range frame.Instances {
				inst.Advance(0.1 * float32(i))
				inst.Transform[0][0] *= float32(1 - 2*(i%2)) // mirrored since it was last updated
			}
			got := picture(t, r, frame)
			if !slices.ContainsFunc(r.views[0].sightings, func(s sighting) bool { return s.written.done }) {
				t.Errorf("%s, path %d: none was posed directly", name, path)
			}
			frame.Pose = false
			scene.Update(frame.Instances)
			if want := picture(t, r, frame); differences(got, want, 2) > 2 || covered(want) < 100 {
				t.Errorf("%s, path %d: %d of %d pixels differ from those of updated instances", name, path, differences(got, want, 2), covered(want))
			}
		}
	}
}

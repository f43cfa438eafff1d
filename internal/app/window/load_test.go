package window

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"vkview/internal/app/widgets"
	"vkview/internal/demo"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/vk"
)

func TestFirstLoad(t *testing.T) {
	s := newSession(t, testOptions(filepath.Join(t.TempDir(), "absent.glb")))
	s.loader.job = &job{started: s.now, cancel: func() {}, finished: make(chan struct{})} // never finishes
	s.click(image.Pt(50, 50))
	s.press(keyTab, keyF5, keyF12)
	s.wait(time.Second)
	if len(s.drawn.frame.Overlay.Vertices) == 0 || s.patience() != progressInterval {
		t.Error("a slow load shows no progress")
	}
	s.start()
	<-s.loader.job.finished
	if err := s.step(s.now); err == nil || !strings.Contains(err.Error(), "absent.glb") {
		t.Errorf("a file that fails at the start gave %v", err)
	}
}

func TestReloadKeepsThePlace(t *testing.T) {
	doc := demo.Document()
	path := saved(t, doc)
	options := paused(path)
	options.Settings.Clips, options.Settings.Joint = []string{"Walk:0.3", "Idle:0.7"}, "Neck"
	s := open(t, options)
	middle := widgets.Center(s.layout.view)
	s.drag(leftButton, middle, middle.Add(image.Pt(80, 20)))
	s.actor().HoldMorph(1, 0.4)
	s.scrub(0.6)
	s.press('3')
	camera, old := s.show.Camera, s.show

	slices.Reverse(doc.Animations)
	save(t, path, glb(t, doc))
	s.press(keyF5)
	s.settle()
	if s.show == old || s.show.Camera != camera || s.moving() || s.picked() != "Neck" || len(s.drawn.models) != 1 {
		t.Fatalf("camera %v, joint %q, %d models on the GPU", s.show.Camera, s.picked(), len(s.drawn.models))
	}
	if style := s.drawn.frame.Style; style.Skinning != vk.CPU || style.JointModel != s.actor().Model {
		t.Errorf("the style is %+v", style)
	}
	for name, want := range map[string]float32{"Wave": 0, "Walk": 0.3, "Idle": 0.7} {
		clip, _ := s.actor().Model.Clip(name)
		near(t, name+"'s weight", s.lead().Weight(clip), want, 0)
	}
	near(t, "the time", s.lead().Time(), 0.6, 0)
	near(t, "the held morph", s.actor().Morph(1), 0.4, 0)

	// A model with none of what the flags named still loads.
	save(t, path, glb(t, fixture.Rig(4, 2)))
	s.press(keyF5)
	s.settle()
	if s.notices.failure != "" || s.lead().Clip() == nil || s.picked() != "" {
		t.Errorf("failure %q, clip %v, joint %q", s.notices.failure, s.lead().Clip(), s.picked())
	}
}

func TestWatch(t *testing.T) {
	data := glb(t, fixture.Rig(4, 2))
	folder := filepath.Join(t.TempDir(), "export")
	path, link := filepath.Join(folder, "model.glb"), filepath.Join(t.TempDir(), "link.glb")
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.Mkdir(folder, 0o755))
	must(os.Symlink(save(t, path, data), link))
	options := paused(link)
	options.Watch = true
	s := open(t, options)
	reloads := func(how string, change func()) {
		before := s.show
		change()
		eventually(t, "it reloads after "+how, func() bool { s.settle(); return s.show != before && s.notices.failure == "" })
	}
	reloads("a rename", func() { save(t, path, data) })

	good := s.show
	must(os.WriteFile(path, data[:len(data)/2], 0o644))
	eventually(t, "half a file is reported", func() bool { s.settle(); return s.notices.failure != "" })
	if s.show != good || len(s.warnings) != 1 || !strings.Contains(s.warnings[0], "link.glb") {
		t.Errorf("the good model is kept: %v; the warnings are %q", s.show == good, s.warnings)
	}
	reloads("a write in place", func() { must(os.WriteFile(path, data, 0o644)) })
	reloads("the folder is made again", func() {
		must(os.RemoveAll(folder))
		must(os.Mkdir(folder, 0o755))
		save(t, path, data)
	})
	reloads("a save in the new folder", func() { save(t, path, data) })
}

func TestDrop(t *testing.T) {
	options := paused()
	options.Settings.Clips, options.Settings.Positions = []string{"Walk"}, []mgl.Vec3{{9, 0, 0}}
	s := open(t, options)
	drop := func(paths ...string) { s.dropped(paths); s.settle() }
	quad := saved(t, fixture.Quad(fixture.Matte(1, 1, 1)))
	drop(quad, saved(t, fixture.Rig(4, 2)))
	if len(s.show.Actors) != 2 || s.file != 1 || len(s.drawn.models) != 2 || !strings.HasPrefix(s.window.title, "model.glb, model.glb") {
		t.Fatalf("%d actors, and the title %q", len(s.show.Actors), s.window.title)
	}
	fixture.Near(t, "a dropped file's place", s.show.Instances[0].Transform.Col(3), mgl.Vec3{}, 0)

	drop(save(t, filepath.Join(t.TempDir(), "sky.png"), fixture.PNG(4, make([]color.NRGBA, 8)...)))
	if len(s.show.Actors) != 2 || s.drawn.frame.Stage.Sky == nil {
		t.Errorf("a dropped picture is not the sky: %q", s.warnings)
	}
	drop(save(t, filepath.Join(t.TempDir(), "broken.glb"), []byte("glTF")))
	if len(s.show.Actors) != 2 || !strings.Contains(s.notices.failure, "broken.glb") {
		t.Errorf("after a broken drop, the message is %q", s.notices.failure)
	}
	s.click(widgets.Center(s.notices.failureArea))
	if s.notices.failure != "" {
		t.Error("a click did not close the message")
	}
}

func TestReloadsAndResizesLeaveMemoryFlat(t *testing.T) {
	options := testOptions(saved(t, fixture.Rig(12, 4)))
	options.Renderer.Samples, options.Scale, options.Watch = 1, 0.5, true
	options.Renderer.Width, options.Renderer.Height = 120, 100
	s, renderer := openOnVulkan(t, options)
	rounds := func(count int) (heap uint64, device int64, goroutines int) {
		for i := range count {
			s.resized(image.Pt(120+i%10, 100+i%5))
			s.loader.stale.Store(true)
			s.settle()
		}
		s.wait(time.Millisecond)
		s.wait(time.Millisecond)
		if err := renderer.Finish(); err != nil {
			t.Fatal(err)
		}
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		return memory.HeapAlloc, renderer.Stats().DeviceBytes, runtime.NumGoroutine()
	}
	heap, device, goroutines := rounds(20)
	laterHeap, laterDevice, laterGoroutines := rounds(500)
	t.Logf("heap %d then %d, device %d then %d", heap, laterHeap, device, laterDevice)
	if laterHeap > heap+256<<10 || laterDevice > device || laterGoroutines > goroutines+2 {
		t.Errorf("memory grew, or the goroutines did: from %d to %d", goroutines, laterGoroutines)
	}
}

package vk

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/vk/internal/api"
)

// useEverything makes every kind of object that a renderer with no window can.
func useEverything(frame *Frame, options Options) (err error) {
	options.Validate, options.Width, options.Height = true, 8, 8
	r, err := New(options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	if err := r.Draw(frame); err != nil {
		return err
	}
	if _, err := r.Image(nil); err != nil {
		return err
	}
	_, err = r.Surfaces(frame.Instances[0], GPU, frame.Style.Method)
	return err
}

func fullFrame(t *testing.T) *Frame {
	frame := frameOf(t, fixture.Rig(2, 1))
	frame.Style, frame.Split = Style{Skinning: Compute, Shading: Unlit}, &Style{Skinning: CPU, Shading: Unlit}
	frame.Stage.Sky, frame.Stage.Ground = Studio(), Ground{Center: mgl.Vec3{0, -2, 0}, Radius: 4, Shadows: true}
	return frame
}

// failEachCall runs work again and again, with the next Vulkan call failing each time.
func failEachCall(t *testing.T, work func() error) (failed map[string]bool) {
	t.Cleanup(func() { api.Fault = nil })
	failed, before := map[string]bool{}, api.LiveObjects()
	for target := 1; ; target++ {
		calls, victim, injected := 0, "", api.OutOfHostMemory
		api.Fault = func(call string) api.Result {
			if calls++; calls != target {
				return 0
			}
			switch victim = call; {
			case call == "vkAllocateMemory":
				injected = api.OutOfDeviceMemory
			case call == "vkQueueSubmit" || call == "vkWaitForFences":
				injected = api.DeviceLost
			case strings.HasSuffix(call, "KHR"):
				injected = api.SurfaceLost
			}
			return injected
		}
		err := work()
		if victim == "" {
			if err != nil {
				t.Fatal(err)
			}
			return failed
		}
		failed[victim] = true
		// A device with several kinds of memory falls back on another.
		if recovered := err == nil && injected == api.OutOfDeviceMemory; !recovered && (!errors.Is(err, injected) || !strings.Contains(err.Error(), victim)) {
			t.Fatalf("call %d, %s, failed, and the error is %v", target, victim, err)
		}
		if err != nil && strings.Contains(err.Error(), "validation") {
			t.Fatalf("call %d, %s, failed, and then: %v", target, victim, err)
		}
		if leaked := api.LiveObjects() - before; leaked != 0 {
			t.Fatalf("call %d, %s, failed, and %d objects leaked", target, victim, leaked)
		}
	}
}

func TestEveryFailingCallIsReportedAndLeaksNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it opens a device for each call")
	}
	newRenderer(t, Options{})
	frame := fullFrame(t)
	failed := failEachCall(t, func() error { return useEverything(frame, Options{}) })
	for _, call := range []string{"vkCreateInstance", "vkAllocateMemory", "vkCreateComputePipelines", "vkCreateGraphicsPipelines", "vkQueueSubmit", "vkMapMemory"} {
		if !failed[call] {
			t.Errorf("%s was never made to fail", call)
		}
	}
}

func TestReloadsAndResizesLeaveNothingBehind(t *testing.T) {
	r, doc := newRenderer(t, Options{Samples: 1}), fixture.Rig(6, 5)
	type usage struct{ objects, deviceBytes, heapBytes int }
	cycle := func(times int) usage {
		for i := range times {
			frame := frameOf(t, doc)
			frame.Style.Skinning = allPaths[i%3]
			r.Resize(20+i%6, 30-i%6)
			if err := r.Draw(frame); err != nil {
				t.Fatal(err)
			}
			r.Forget(frame.Instances[0].Model())
		}
		runtime.GC()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		return usage{api.LiveObjects(), int(r.gpu.allocated), int(memory.HeapAlloc)}
	}
	early, late := cycle(12), cycle(504)
	if late.objects != early.objects || late.deviceBytes != early.deviceBytes || late.heapBytes > early.heapBytes+256<<10 {
		t.Errorf("use grew from %+v to %+v", early, late)
	}
}

func TestValidationErrorsAreReturned(t *testing.T) {
	r := newRenderer(t, Options{})
	// A buffer with no use is forbidden, and harmless.
	buffer, err := r.gpu.CreateBuffer(16, 0)
	if r.own.keep(buffer, err) == nil {
		err = r.Finish()
	}
	if err == nil || !strings.Contains(err.Error(), "VUID-VkBufferCreateInfo-usage") {
		t.Errorf("got %v, want the layer's complaint", err)
	}
}

// These pieces of advice do not apply.
var acceptedAdvice = regexp.MustCompile(strings.Join([]string{
	"specialuse-extension",       // the layer's own extensions
	"small-dedicated-allocation", // a page is many buffers' worth, and an attachment cannot share
	"vkAllocateMemory-small-allocation",
}, "|"))

func TestBestPractices(t *testing.T) {
	newRenderer(t, Options{})
	useProfile(t, profile{bestPractices: true})
	frame := fullFrame(t)
	r, err := New(Options{Validate: true, Width: 8, Height: 8})
	if err != nil {
		t.Fatal(err)
	}
	drawErr := r.Draw(frame)
	_, readErr := r.Image(nil)
	_, captureErr := r.Surfaces(frame.Instances[0], GPU, frame.Style.Method)
	advice := errors.Join(drawErr, readErr, captureErr, r.Close())
	if advice == nil {
		t.Fatal("the layer gave no advice at all, so it cannot be on")
	}
	for line := range strings.Lines(advice.Error()) {
		if !acceptedAdvice.MatchString(line) && !strings.HasSuffix(line, "reported:\n") {
			t.Error(line)
		}
	}
}

func TestPipelineCacheSurvivesDamageAndAnUnwritableFolder(t *testing.T) {
	dir, frame := t.TempDir(), frameOf(t, fixture.Rig(2, 1))
	draw := func(cacheDir string) (loaded []byte) {
		r := newRenderer(t, Options{CacheDir: cacheDir})
		if covered(picture(t, r, frame)) == 0 {
			t.Error("nothing was drawn")
		}
		loaded = r.cacheFile.saved
		if err := r.Close(); err != nil {
			t.Fatal(err)
		}
		return loaded
	}
	if draw(dir) != nil || draw(dir) == nil {
		t.Fatal("the second run should load what the first saved")
	}
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	good, err := os.ReadFile(files[0])
	if err != nil || len(files) != 1 {
		t.Fatal(files, err)
	}
	for _, damaged := range [][]byte{nil, good[:len(good)-1], append(bytes.Clone(good[:len(good)-1]), ^good[len(good)-1])} {
		if err := os.WriteFile(files[0], damaged, 0o644); err != nil {
			t.Fatal(err)
		}
		if draw(dir) != nil {
			t.Error("a damaged cache reached the driver")
		}
	}
	draw(filepath.Join(files[0], "under a file"))
}

//go:build linux && !headless

package vk

import (
	"errors"
	"image"
	"runtime"
	"testing"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"

	"vkview/internal/testkit/testenv"
	"vkview/vk/internal/api"
)

type testWindow struct{ *glfw.Window }

func (w testWindow) InstanceExtensions() []string { return w.GetRequiredInstanceExtensions() }

func (w testWindow) CreateSurface(instance unsafe.Pointer) (uint64, error) {
	address, err := w.CreateWindowSurface((*byte)(instance), nil)
	if err != nil {
		return 0, err
	}
	return **(**uint64)(unsafe.Pointer(&address)), nil
}

func openWindow(t *testing.T) testWindow {
	newRenderer(t, Options{})
	t.Setenv("DISPLAY", testenv.Display(t))
	runtime.LockOSThread()
	t.Cleanup(runtime.UnlockOSThread)
	if err := glfw.Init(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(glfw.Terminate)
	glfw.WindowHint(glfw.ClientAPI, glfw.NoAPI)
	window, err := glfw.CreateWindow(40, 30, "test", nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return testWindow{window}
}

func TestWindowSurvivesResizingMinimisingAndGoingOutOfDate(t *testing.T) {
	t.Run("copied to", testWindowSurvives)
	t.Run("drawn to", func(t *testing.T) {
		useProfile(t, profile{minimal: true})
		testWindowSurvives(t)
	})
}

func testWindowSurvives(t *testing.T) {
	window := openWindow(t)
	r, frame := newRenderer(t, Options{Window: window}), &Frame{Stage: Stage{Background: base.Vec4(1)}}
	t.Cleanup(func() { api.Fault = nil })
	presented, faults := 0, map[string]api.Result{}
	api.Fault = func(call string) api.Result {
		fault := faults[call]
		delete(faults, call)
		if call == "vkQueuePresentKHR" {
			presented++
		}
		return fault
	}
	for i, step := range []struct {
		size      image.Point
		acquiring api.Result
	}{{image.Pt(40, 30), 0}, {image.Pt(71, 20), 0}, {image.Point{}, 0}, {image.Pt(71, 20), 0}, {image.Pt(71, 20), api.OutOfDate}} {
		visible, before := step.size != image.Point{}, presented
		if visible {
			window.SetSize(step.size.X, step.size.Y)
		}
		r.Resize(step.size.X, step.size.Y)
		faults["vkAcquireNextImageKHR"] = step.acquiring
		img := picture(t, r, frame)
		if presented-before != int(bit(visible)) || visible && img.Rect.Size() != step.size {
			t.Errorf("step %d presented %d frames of %v", i, presented-before, img.Rect.Size())
		}
		checkPixel(t, "the window", img, 1, 1, base)
	}
}

func TestEveryFailingWindowCallIsReportedAndLeaksNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it opens a device for each call")
	}
	window := openWindow(t)
	failed := failEachCall(t, func() error {
		r, err := New(Options{Window: window, Validate: true, Samples: 1})
		if err != nil {
			return err
		}
		if err = r.Draw(&Frame{}); err == nil {
			r.Resize(50, 50)
			err = r.Draw(&Frame{})
		}
		return errors.Join(err, r.Close())
	})
	for _, call := range []string{"vkCreateSwapchainKHR", "vkAcquireNextImageKHR", "vkQueuePresentKHR"} {
		if !failed[call] {
			t.Errorf("%s was never made to fail", call)
		}
	}
}

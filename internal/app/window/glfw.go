//go:build !headless

package window

import (
	"context"
	"errors"
	"fmt"
	"image"
	"log"
	"math"
	"runtime"
	"strings"
	"sync"
	"time"
	"unicode"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"

	"vkview/vk"
)

func init() {
	// macOS takes window calls only on the first thread. Elsewhere any one thread
	// will do, and a locked main goroutine would slow the commands that have no window.
	if runtime.GOOS == "darwin" {
		runtime.LockOSThread()
	}
}

// withViewer opens the window and its renderer, for as long as body runs.
func withViewer(ctx context.Context, options Options, body func(*viewer) error) error {
	const longestSide = 16384
	if size := options.Renderer; max(size.Width, size.Height) > longestSide {
		return fmt.Errorf("cannot open a window of %dx%d: the most is %d on a side", size.Width, size.Height, longestSide)
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	w := &window{}
	v := newViewer(ctx, options, w)
	v.start() // the files load while the window and the device open
	defer v.stop()
	if err := w.open(options); err != nil {
		return err
	}
	w.connect(v)
	ownPresenting := w.needsOwnPresenting(options.Renderer)
	if !ownPresenting {
		options.Renderer.Window = w
	}
	renderer, err := vk.New(options.Renderer)
	if err == nil {
		v.renderer = renderer
		if ownPresenting {
			v.renderer = w.presenting(renderer)
		}
		if renderer.Samples() != options.Renderer.Samples {
			options.Warn(fmt.Sprintf("the device lacks %d× MSAA, so %d× is used", options.Renderer.Samples, renderer.Samples()))
		}
		err = errors.Join(body(v), renderer.Close())
	}
	w.close(err == nil)
	return err
}

// window is a GLFW window, as the viewer and the renderer see it.
type window struct {
	glfw *glfw.Window
	// GLFW may be woken from any thread, but only while it is running.
	mutex   sync.Mutex
	running bool
	polling bool
	density float64 // pixels to one of the units that GLFW gives the pointer in
}

func (w *window) open(options Options) (err error) {
	forgetDeadWindowManager()
	complaints := withoutPanicOrLog(func() {
		if err = glfw.Init(); err != nil {
			return
		}
		glfw.WindowHint(glfw.ClientAPI, glfw.NoAPI)
		glfw.WindowHintString(glfw.X11ClassName, "vkview")
		glfw.WindowHintString(glfw.X11InstanceName, "vkview")
		if !options.ExactSize {
			glfw.WindowHint(glfw.ScaleToMonitor, glfw.True)
		}
		w.glfw, err = glfw.CreateWindow(options.Renderer.Width, options.Renderer.Height, windowTitle(options.Settings.Files, ""), nil, nil)
	})
	if w.glfw == nil {
		if err != nil {
			complaints = err.Error()
		}
		return fmt.Errorf("cannot open a window (%s)\n%s", complaints, renderInstead)
	}
	w.setRunning(true)
	return nil
}

// withoutPanicOrLog returns the first thing that GLFW's binding logs. With no
// display it logs why, reports success, and then panics at the next call.
func withoutPanicOrLog(calls func()) (complaint string) {
	var logged strings.Builder
	writer := log.Writer()
	log.SetOutput(&logged)
	defer func() {
		log.SetOutput(writer)
		if problem := recover(); problem != nil {
			fmt.Fprintln(&logged, problem)
		}
		complaint, _, _ = strings.Cut(logged.String(), "\n")
		if _, cause, found := strings.Cut(complaint, "PlatformError: "); found {
			complaint = cause
		}
	}()
	calls()
	return ""
}

// close leaves the window of a failed run for the process's exit to remove. It may be
// gone already, and then Xlib would end the process before the error could be printed.
func (w *window) close(sound bool) {
	w.setRunning(false)
	if sound {
		glfw.Terminate()
	}
}

func (w *window) setRunning(running bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.running = running
}

func (w *window) Wake() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.running {
		glfw.PostEmptyEvent()
	}
}

func (w *window) Events(patience time.Duration) {
	w.polling = true
	defer func() { w.polling = false }()
	switch patience {
	case 0:
		glfw.PollEvents()
	case forever:
		glfw.WaitEvents()
	default:
		glfw.WaitEventsTimeout(patience.Seconds())
	}
}

func (w *window) SetTitle(title string) { w.glfw.SetTitle(title) }

// forgetVulkanError stops the binding from panicking, at its next call, over a missing
// Vulkan driver, which the renderer explains better. Only Init accepts that error.
func forgetVulkanError() { _ = glfw.Init() }

func (w *window) InstanceExtensions() []string {
	defer forgetVulkanError()
	return w.glfw.GetRequiredInstanceExtensions()
}

func (w *window) CreateSurface(instance unsafe.Pointer) (uint64, error) {
	defer forgetVulkanError()
	address, err := w.glfw.CreateWindowSurface((*byte)(instance), nil)
	if err != nil {
		return 0, err
	}
	// That is where the handle is, in memory that nothing keeps alive, so read it at once.
	return **(**uint64)(unsafe.Pointer(&address)), nil
}

// connect sends the window's events to the viewer. Callbacks, unlike GLFW's getters, allocate nothing.
func (w *window) connect(v *viewer) {
	measure := func() {
		width, height := w.glfw.GetFramebufferSize()
		w.density = 1
		if runtime.GOOS == "darwin" {
			units, _ := w.glfw.GetSize()
			w.density = float64(max(width, 1)) / float64(max(units, 1))
		}
		v.displayScale, _ = w.glfw.GetContentScale()
		v.resized(image.Pt(width, height))
	}
	measure()
	w.glfw.SetFramebufferSizeCallback(func(*glfw.Window, int, int) { measure() })
	w.glfw.SetContentScaleCallback(func(*glfw.Window, float32, float32) { measure() })
	w.glfw.SetRefreshCallback(func(*glfw.Window) {
		v.dirty = true
		// Windows and macOS do not return from polling while an edge is dragged, so this is the only chance to draw.
		if w.polling && (runtime.GOOS == "windows" || runtime.GOOS == "darwin") {
			v.refresh(time.Now())
		}
	})
	w.glfw.SetIconifyCallback(func(_ *glfw.Window, minimised bool) { v.minimised, v.dirty = minimised, true })
	w.glfw.SetCloseCallback(func(*glfw.Window) { v.quit = true })
	w.glfw.SetDropCallback(func(_ *glfw.Window, paths []string) { v.dropped(paths) })
	w.glfw.SetScrollCallback(func(_ *glfw.Window, _, notches float64) { v.wheelTurned(float32(notches)) })
	w.glfw.SetCursorPosCallback(func(_ *glfw.Window, x, y float64) {
		v.pointerMoved(image.Pt(int(math.Floor(x*w.density)), int(math.Floor(y*w.density))))
	})
	w.glfw.SetCursorEnterCallback(func(_ *glfw.Window, entered bool) {
		if !entered {
			v.pointerLeft()
		}
	})
	w.glfw.SetMouseButtonCallback(func(_ *glfw.Window, b glfw.MouseButton, action glfw.Action, mods glfw.ModifierKey) {
		v.input.shift = mods&glfw.ModShift != 0
		if action == glfw.Release {
			v.buttonReleased(button(b))
		} else if b <= glfw.MouseButtonMiddle {
			v.buttonPressed(button(b))
		}
	})
	w.glfw.SetKeyCallback(func(_ *glfw.Window, k glfw.Key, _ int, action glfw.Action, mods glfw.ModifierKey) {
		v.input.shift, v.input.control = mods&glfw.ModShift != 0, mods&glfw.ModControl != 0
		if action == glfw.Release {
			v.keyReleased(translate(k))
		} else if mods&(glfw.ModAlt|glfw.ModSuper) == 0 { // those belong to the desktop
			v.keyPressed(translate(k), action == glfw.Repeat)
		}
	})
}

var namedKeys = map[glfw.Key]key{
	glfw.KeyEscape: keyEscape, glfw.KeyTab: keyTab, glfw.KeyHome: keyHome, glfw.KeyEnd: keyEnd,
	glfw.KeyLeft: keyLeft, glfw.KeyRight: keyRight, glfw.KeyUp: keyUp, glfw.KeyDown: keyDown,
	glfw.KeyF1: keyF1, glfw.KeyF5: keyF5, glfw.KeyF12: keyF12,
	glfw.KeyLeftShift: keyShift, glfw.KeyRightShift: keyShift, glfw.KeyLeftControl: keyControl, glfw.KeyRightControl: keyControl,
}

// translate goes by the letter on a key if that is a Latin one. GLFW's own names are a US keyboard's.
func translate(k glfw.Key) key {
	if named, ok := namedKeys[k]; ok {
		return named
	}
	if k > glfw.Key9 && k <= glfw.KeyGraveAccent || k == glfw.KeyComma || k == glfw.KeyPeriod || k == glfw.KeySlash {
		if name := glfw.GetKeyName(k, 0); len(name) == 1 {
			return key(unicode.ToUpper(rune(name[0])))
		}
	}
	return key(max(k, 0))
}

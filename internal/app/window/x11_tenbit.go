//go:build linux && !wayland && !headless

package window

/*
#cgo LDFLAGS: -lX11
#include <X11/Xlib.h>

static int screenDepth(void *display) { return DefaultDepth(display, DefaultScreen(display)); }

static int redIsHighest(void *display) { return DefaultVisual(display, DefaultScreen(display))->red_mask > 0x3ff; }

static void putPixels(void *display, Window window, unsigned *pixels, int width, int height) {
	XImage image = {
		.width = width, .height = height, .format = ZPixmap, .data = (char *)pixels, .byte_order = LSBFirst,
		.bitmap_unit = 32, .bitmap_pad = 32, .depth = 30, .bits_per_pixel = 32,
	};
	XInitImage(&image);
	XPutImage(display, window, DefaultGC(display, DefaultScreen(display)), &image, 0, 0, 0, 0, width, height);
	XSync(display, False);
}
*/
import "C"

import (
	"image"
	"regexp"
	"slices"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"

	"vkview/vk"
)

// needsOwnPresenting reports a 10-bit screen and an old software Mesa, whose swapchain
// reports success there and shows nothing. 22.3 does that, and 26 is known not to.
func (w *window) needsOwnPresenting(options vk.Options) bool {
	if C.screenDepth(unsafe.Pointer(glfw.GetX11Display())) != 30 {
		return false
	}
	devices, _ := vk.Devices(vk.Options{Device: options.Device}) // making the renderer will explain any failure
	old := regexp.MustCompile(`Mesa (1\d|2[0-5])\.`)
	return slices.ContainsFunc(devices, func(d vk.DeviceInfo) bool { return d.Chosen && d.Software() && old.MatchString(d.Driver) })
}

// presenting returns a renderer that hands each of r's pictures to the X server.
func (w *window) presenting(r *vk.Renderer) renderer {
	return &tenBitRenderer{Renderer: r, display: unsafe.Pointer(glfw.GetX11Display()), window: C.Window(w.glfw.GetX11Window())}
}

type tenBitRenderer struct {
	*vk.Renderer
	display unsafe.Pointer
	window  C.Window
	picture *image.NRGBA
	pixels  []C.uint
}

func (r *tenBitRenderer) Draw(frame *vk.Frame) (err error) {
	if err := r.Renderer.Draw(frame); err != nil {
		return err
	}
	if r.picture, err = r.Image(r.picture); err != nil {
		return err
	}
	high, low := 0, 2
	if C.redIsHighest(r.display) == 0 {
		high, low = low, high
	}
	widen := func(channel uint8) C.uint { return C.uint(channel)<<2 | C.uint(channel)>>6 }
	r.pixels = r.pixels[:0]
	for p := r.picture.Pix; len(p) > 0; p = p[4:] {
		r.pixels = append(r.pixels, widen(p[high])<<20|widen(p[1])<<10|widen(p[low]))
	}
	C.putPixels(r.display, r.window, &r.pixels[0], C.int(r.picture.Rect.Dx()), C.int(r.picture.Rect.Dy()))
	return nil
}

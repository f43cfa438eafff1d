//go:build linux && !headless

package window

import (
	"encoding/json"
	"image"
	"strings"
	"testing"

	"vkview/internal/testkit/testenv"
)

// showsWhatRenderDraws opens a paused window with no panels, and compares it with a PNG.
func (d *desktop) showsWhatRenderDraws(t *testing.T) {
	size := image.Pt(320, 240)
	p := d.launch(t, with(sameAsRender, "--paused", "--panels=false", "--resolution", resolution(size))...)
	p.shows("the model", image.Rectangle{Max: size}, d.reference(t, size, sameAsRender...))
	p.do("key", "Escape")
	p.endsCleanly()
}

func (d *desktop) testTenBits(t *testing.T) {
	deep := &desktop{program: d.program, folder: t.TempDir()}
	deep.display = "DISPLAY=" + testenv.Display(t, "-fbdir", deep.folder, "-screen", "0", "800x600x30")
	deep.showsWhatRenderDraws(t)
}

func (d *desktop) testDeadWindowManager(t *testing.T) {
	// xprop cannot set a property of type WINDOW, so a few lines of C do.
	const source = `#include <X11/Xlib.h>
#include <X11/Xatom.h>
int main(void) {
	Display *d = XOpenDisplay(0);
	Window root = DefaultRootWindow(d), manager = XCreateSimpleWindow(d, root, 0, 0, 1, 1, 0, 0, 0);
	XChangeProperty(d, root, XInternAtom(d, "_NET_SUPPORTING_WM_CHECK", 0), XA_WINDOW, 32, PropModeReplace, (unsigned char *)&manager, 1);
	return XCloseDisplay(d);
}`
	compile := d.command(testenv.Tool(t, "cc"), "-x", "c", "-", "-o", "crash", "-lX11")
	compile.Stdin = strings.NewReader(source)
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if err := d.command("./crash").Run(); err != nil {
		t.Fatal(err)
	}
	d.showsWhatRenderDraws(t)
}

func (d *desktop) testBench(t *testing.T) {
	output, err := d.command(d.program, "bench", "--window", "--validate", "--json", "--frames", "6", "--resolution", "400x300").Output()
	var report struct {
		Window  string
		Width   int
		Results []struct {
			Skinning string
			Frames   int
		}
	}
	if err == nil {
		err = json.Unmarshal(output, &report)
	}
	if err != nil || !strings.Contains(report.Window, "quality") || report.Width != 400 || len(report.Results) != 1 || report.Results[0].Frames != 6 {
		t.Errorf("%v: %s", err, output)
	}
}

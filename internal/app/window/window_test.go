//go:build linux && !headless

package window

import (
	"debug/elf"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/internal/app/widgets"
	"vkview/internal/demo"
	"vkview/mgl"
)

// TestWindow drives the real program, on a real X server, with xdotool.
func TestWindow(t *testing.T) {
	d := newDesktop(t)
	t.Run("plays, pauses, orbits and resizes", d.testBasics)
	t.Run("scrubs, switches clips and picks joints", d.testReviewing)
	t.Run("reloads", d.testReloading)
	t.Run("loses its surface", d.testLostSurface)
	t.Run("on a 10-bit screen", d.testTenBits)
	t.Run("after a window manager has crashed", d.testDeadWindowManager)
	t.Run("is timed by bench", d.testBench)
	t.Run("cannot start", d.testRefusals)
}

var windowSize = image.Pt(640, 480)

// With these flags, the window's view is the very picture that render draws.
var sameAsRender = []string{"--msaa", "1", "--ground=false", "--grid=false", "--self-shadows=false", "--camera-position", "0,0.7,3", "--camera-focal-point", "0,0.6,0"}

func with(flags []string, more ...string) []string { return slices.Concat(flags, more) }

// twin is a viewer in this process that is laid out as the real window is, to ask where things are.
func twin(t *testing.T) *session {
	options := paused()
	options.Renderer.Width, options.Renderer.Height = windowSize.X, windowSize.Y
	options.Settings.CameraPosition, options.Settings.CameraFocalPoint = &mgl.Vec3{0, 0.7, 3}, &mgl.Vec3{0, 0.6, 0}
	return open(t, options)
}

// cpuTicks returns the process's CPU time, in hundredths of a second.
func (p *process) cpuTicks() int {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.command.Process.Pid))
	var user, system int
	if _, err := fmt.Sscan(strings.Join(strings.Fields(string(stat))[13:15], " "), &user, &system); err != nil {
		p.t.Fatal(err)
	}
	return user + system
}

// comesToRest waits for a whole second in which the program does no work, and returns the picture.
func (p *process) comesToRest(area image.Rectangle) *image.NRGBA {
	p.t.Helper()
	p.until("it rests", func() bool {
		before, picture := p.cpuTicks(), p.look(area)
		time.Sleep(time.Second)
		return p.cpuTicks() == before && difference(p.look(area), picture) == 0
	})
	return p.look(area)
}

func (d *desktop) testBasics(t *testing.T) {
	p := d.launch(t, "--resolution", resolution(windowSize)) // and otherwise as users see it
	l := arrange(windowSize, 1, true)
	changes := func(what string, from *image.NRGBA) {
		t.Helper()
		p.until(what, func() bool { return difference(p.look(l.view), from) > 0.02 })
	}
	p.until("the panels show", func() bool { return shareOf(p.look(l.left), widgets.Panel) > 0.5 })
	changes("it plays", p.look(l.view))
	changes("it plays on", p.look(l.view))

	p.do("key", "space")
	held, middle := p.comesToRest(l.view), widgets.Center(l.view)
	p.do("mousemove", middle, "mousedown", 1, "mousemove", middle.Add(image.Pt(150, 0)), "mouseup", 1)
	changes("it follows a drag", held)
	p.do("mousedown", 1, "mousemove", middle, "mouseup", 1)
	p.shows("the held pose, after a drag back", l.view, held)

	for _, size := range []image.Point{{1, 1}, {300, 200}, {790, 590}} {
		p.do("windowsize", p.window, size)
		if bar := arrange(size, 1, true).bar; !bar.Empty() {
			edge := widgets.CutBottom(&bar, 4)
			p.until("the timeline follows a resize", func() bool { return shareOf(p.look(edge), widgets.Panel) == 1 })
		}
	}
	p.do("windowunmap", p.window, "windowmap", "--sync", p.window, "windowfocus", p.window)
	p.until("it is drawn again", func() bool { return shareOf(p.look(l.left), widgets.Panel) > 0.5 })
	p.do("key", "F12")
	p.until("a screenshot is saved", func() bool { return p.stdout.String() == "demo-001.png\n" })
	p.do("key", "Escape")
	p.endsCleanly()
}

func (d *desktop) testReviewing(t *testing.T) {
	s := twin(t)
	p, view := d.launch(t, with(sameAsRender, "--paused", "--resolution", resolution(windowSize))...), s.layout.view
	showsRender := func(what string, flags ...string) {
		t.Helper()
		want := d.reference(t, view.Size(), with(sameAsRender, flags...)...)
		p.shows(what, view, want)
	}
	showsRender("the first pose")
	first := p.look(view)

	from, _ := s.onRuler(0.05)
	to, seconds := s.onRuler(0.4)
	p.do("mousemove", from, "mousedown", 1, "mousemove", to, "mouseup", 1)
	p.until("scrubbing changes the pose", func() bool { return difference(p.look(view), first) > 0.02 })
	showsRender("the scrubbed pose", "--time", fmt.Sprint(seconds))

	p.do("mousemove", s.clipRow(2), "click", 1)
	p.until("a click chooses a clip", func() bool { return p.do("getwindowname", p.window) == "demo - Idle - vkview" })
	p.do("key", "shift+Tab")
	showsRender("the clip before", "--clip", "Walk")

	s.press(keyTab)
	s.wait(time.Second)
	p.do("key", "k", "mousemove", s.jointPixel("Forearm.L"), "click", 1)
	p.until("the joint is printed", func() bool { return strings.Contains(p.stdout.String(), `"Forearm.L": translation`) })
	inspector := widgets.CutBottom(&s.layout.left, inspectorHeight)
	p.until("the joint is named in the panel", func() bool { return shareOf(p.look(inspector), widgets.Amber) > 0 })

	_ = p.command.Process.Signal(os.Interrupt)
	p.endsCleanly()
}

func (d *desktop) testReloading(t *testing.T) {
	doc := demo.Document()
	path := saved(t, doc)
	for i := range doc.Materials {
		doc.Materials[i] = gltf.Material{} // plain white
	}
	slices.Reverse(doc.Animations)
	white, view := glb(t, doc), image.Rect(0, 0, 400, 300)
	flags := with(sameAsRender, path, "--clip", "Walk", "--time", "0.2")
	after := d.reference(t, view.Size(), with(sameAsRender, saved(t, doc), "--clip", "Walk", "--time", "0.2")...)
	p := d.launch(t, with(flags, "--watch", "--paused", "--panels=false", "--resolution", resolution(view.Size()))...)
	before := d.reference(t, view.Size(), flags...)
	p.shows("the file", view, before)
	good := p.look(view)
	if difference(good, after) < 0.05 {
		t.Fatal("the two files look alike")
	}

	save(t, path, white[:len(white)/2])
	p.until("the fault is shown", func() bool { return shareOf(p.look(view), widgets.AlarmBed) > 0.05 })
	if !strings.Contains(p.stderr.String(), "model.glb") {
		t.Errorf("the warning is %q", &p.stderr)
	}
	p.do("mousemove", 200, 30, "click", 1)
	p.shows("the last good model, once the message is closed", view, before)

	save(t, path, white)
	p.shows("the new file, in the same pose", view, after)
	p.do("key", "ctrl+c")
	p.endsCleanly()
}

func (d *desktop) testLostSurface(t *testing.T) {
	p := d.launch(t, with(sameAsRender, "--resolution", "200x150")...)
	p.do("windowclose", p.window) // destroys it, without asking
	if code, said := p.exitCode(), p.stderr.String(); code != 1 || !strings.Contains(said, "surface was lost") || strings.Contains(said, "validation") {
		t.Errorf("exit code %d:\n%s", code, said)
	}
}

func refuses(t *testing.T, command *exec.Cmd, code int, advice string) {
	t.Helper()
	output, _ := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code || !strings.Contains(string(output), advice) || strings.Contains(string(output), "glfw") {
		t.Errorf("%q: want exit code %d and %q, got %d:\n%s", command.Args[1:], code, advice, command.ProcessState.ExitCode(), output)
	}
}

func (d *desktop) testRefusals(t *testing.T) {
	noDisplay, noDriver := d.command(d.program), d.command(d.program)
	noDisplay.Env = slices.DeleteFunc(noDisplay.Env, func(setting string) bool { return strings.HasPrefix(setting, "DISPLAY=") })
	refuses(t, noDisplay, 1, "vkview render")
	absent := filepath.Join(d.folder, "absent.json")
	noDriver.Env = append(noDriver.Env, "VK_ICD_FILENAMES="+absent, "VK_DRIVER_FILES="+absent)
	refuses(t, noDriver, 1, "mesa-vulkan-drivers")
	refuses(t, d.command(d.program, "--validate", "absent.glb"), 1, "absent.glb")
	refuses(t, d.command(d.program, "--validate", "--clip", "Fly"), 1, `"Walk"`)
	refuses(t, d.command(d.program, "rendr", "fox.glb", "-o", "fox.png"), 2, "`vkview render`?")
	refuses(t, d.command(d.program, "benc"), 2, "`vkview bench`?")
	refuses(t, d.command(d.program, "fox.glb", "-o", "fox.png"), 2, "use `vkview render`")
}

func TestHeadlessBuildNeedsNoX(t *testing.T) {
	program := build(t, "-tags", "headless")
	file, err := elf.Open(program)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	libraries, err := file.ImportedLibraries()
	if err != nil || slices.ContainsFunc(libraries, func(name string) bool { return strings.HasPrefix(name, "libX") || strings.HasPrefix(name, "libGL") }) {
		t.Errorf("it needs %v (%v)", libraries, err)
	}
	refuses(t, exec.Command(program), 1, "vkview render")
}

//go:build linux && !headless

package window

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"vkview/internal/testkit/testenv"
	"vkview/vk"
)

// desktop is an X server of the test's own, and the real program to run on it.
type desktop struct{ program, display, folder string }

func newDesktop(t *testing.T) *desktop {
	testenv.Tool(t, "xdotool")
	_, err := vk.Devices(vk.Options{Validate: true})
	testenv.Vulkan(t, err)
	d := &desktop{folder: t.TempDir()}
	d.display, d.program = "DISPLAY="+testenv.Display(t, "-fbdir", d.folder), build(t)
	return d
}

func build(t *testing.T, flags ...string) string {
	program := filepath.Join(t.TempDir(), "vkview")
	command := exec.Command("go", append(append([]string{"build", "-o", program}, flags...), "vkview/cmd/vkview")...)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return program
}

func (d *desktop) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Env, command.Dir = append(os.Environ(), d.display), d.folder
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return command
}

// transcript is a program's output, which may be read while it runs.
type transcript struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.text.String()
}

// process is vkview, running with its window at the top left of the desktop.
type process struct {
	*desktop
	t              *testing.T
	command        *exec.Cmd
	stdout, stderr transcript
	ended          chan struct{}
	window         string
}

func (d *desktop) launch(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{desktop: d, t: t, command: d.command(d.program, append(args, "--validate")...), ended: make(chan struct{})}
	p.command.Stdout, p.command.Stderr = &p.stdout, &p.stderr
	if err := p.command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { _ = p.command.Wait(); close(p.ended) }()
	t.Cleanup(func() { _ = p.command.Process.Kill(); <-p.ended })
	p.until("the window opens", func() bool {
		found, _ := d.command("xdotool", "search", "--onlyvisible", "--name", " - .* - vkview$").Output()
		p.window = strings.TrimSpace(string(found))
		return p.window != ""
	})
	p.do("windowmove", p.window, 0, 0, "windowfocus", p.window, "mousemove", 799, 599)
	return p
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

func (p *process) until(what string, holds func() bool) {
	p.t.Helper()
	eventually(p.t, what, func() bool {
		if !p.running() {
			p.t.Fatalf("vkview ended before %s:\n%s", what, &p.stderr)
		}
		return holds()
	})
}

// do runs xdotool. A point stands for its two coordinates.
func (p *process) do(words ...any) string {
	p.t.Helper()
	var args []string
	for _, word := range words {
		if point, ok := word.(image.Point); ok {
			args = append(args, strconv.Itoa(point.X), strconv.Itoa(point.Y))
		} else {
			args = append(args, fmt.Sprint(word))
		}
	}
	output, err := p.desktop.command("xdotool", args...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("xdotool %v: %v\n%s\n%s", args, err, output, &p.stderr)
	}
	return strings.TrimSpace(string(output))
}

func (p *process) exitCode() int {
	p.t.Helper()
	eventually(p.t, "vkview ends", func() bool { return !p.running() })
	return p.command.ProcessState.ExitCode()
}

func (p *process) endsCleanly() {
	p.t.Helper()
	if code := p.exitCode(); code != 0 || strings.Contains(p.stderr.String(), "validation") {
		p.t.Errorf("exit code %d:\n%s", code, &p.stderr)
	}
}

// look reads part of the screen from the server's frame buffer, which is an XWD file.
func (p *process) look(area image.Rectangle) *image.NRGBA {
	data, err := os.ReadFile(filepath.Join(p.folder, "Xvfb_screen0"))
	if err != nil {
		p.t.Fatal(err)
	}
	field := func(index int) int { return int(binary.BigEndian.Uint32(data[4*index:])) }
	pixels, stride := data[field(0)+12*field(19):], field(12) // past the header and the colour map
	bits := field(3) / 3                                      // of a channel
	picture := image.NewNRGBA(image.Rectangle{Max: area.Size()})
	for y := range area.Dy() {
		for x := range area.Dx() {
			bgr := binary.LittleEndian.Uint32(pixels[(area.Min.Y+y)*stride+4*(area.Min.X+x):]) >> (bits - 8)
			picture.SetNRGBA(x, y, color.NRGBA{uint8(bgr >> (2 * bits)), uint8(bgr >> bits), uint8(bgr), 0xff})
		}
	}
	return picture
}

// shows waits for part of the screen to match a picture.
func (p *process) shows(what string, area image.Rectangle, want image.Image) {
	p.t.Helper()
	p.until("the window shows "+what, func() bool { return difference(p.look(area), want) < 0.002 })
}

// reference is what `vkview render` draws.
func (d *desktop) reference(t *testing.T, size image.Point, args ...string) image.Image {
	t.Helper()
	command := d.command(d.program, append([]string{"render", "--validate", "-o", "reference.png", "--resolution", resolution(size)}, args...)...)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	data, _ := os.ReadFile(filepath.Join(d.folder, "reference.png"))
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func resolution(size image.Point) string { return fmt.Sprintf("%dx%d", size.X, size.Y) }

func alike(a, b color.Color) bool {
	x, y := color.NRGBAModel.Convert(a).(color.NRGBA), color.NRGBAModel.Convert(b).(color.NRGBA)
	gap := func(p, q uint8) uint8 { return max(p, q) - min(p, q) }
	return max(gap(x.R, y.R), gap(x.G, y.G), gap(x.B, y.B)) <= 6
}

// difference returns the share of pixels that differ.
func difference(a *image.NRGBA, b image.Image) float64 {
	return 1 - coverage(a, func(x, y int) color.Color { return b.At(x, y) })
}

// shareOf returns the share of pixels that have a colour.
func shareOf(picture *image.NRGBA, c color.NRGBA) float64 {
	return coverage(picture, func(int, int) color.Color { return c })
}

func coverage(picture *image.NRGBA, want func(x, y int) color.Color) float64 {
	count := 0
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			if alike(picture.At(x, y), want(x, y)) {
				count++
			}
		}
	}
	return float64(count) / float64(picture.Rect.Dx()*picture.Rect.Dy())
}

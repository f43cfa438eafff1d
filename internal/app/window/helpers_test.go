package window

import (
	"bytes"
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/internal/app/overlay"
	"vkview/internal/app/stage"
	"vkview/internal/app/widgets"
	"vkview/internal/testkit/testenv"
	"vkview/scene"
	"vkview/vk"
)

// patientTest is how long a test waits for what must happen. The machine may be very busy.
const patientTest = 90 * time.Second

type fakeScreen struct{ title string }

func (s *fakeScreen) Events(time.Duration)  {}
func (s *fakeScreen) Wake()                 {}
func (s *fakeScreen) SetTitle(title string) { s.title = title }

// fakeRenderer draws nothing, and remembers what it was given.
type fakeRenderer struct {
	frame  vk.Frame
	draws  int
	extra  time.Duration // of the device's time
	models map[*scene.Model]bool
	refuse func(*vk.Frame) error
}

func (r *fakeRenderer) Draw(frame *vk.Frame) error {
	r.frame, r.draws = *frame, r.draws+1
	if r.refuse != nil {
		return r.refuse(frame)
	}
	return nil
}
func (r *fakeRenderer) Resize(int, int)                          {}
func (r *fakeRenderer) Image(*image.NRGBA) (*image.NRGBA, error) { return nil, os.ErrInvalid }
func (r *fakeRenderer) Upload(m *scene.Model) error              { r.models[m] = true; return nil }
func (r *fakeRenderer) Forget(m *scene.Model)                    { delete(r.models, m) }
func (r *fakeRenderer) Stats() vk.Stats                          { return vk.Stats{GPU: time.Millisecond + r.extra} }
func (r *fakeRenderer) Device() vk.DeviceInfo                    { return vk.DeviceInfo{} }

func (r *fakeRenderer) Samples() int { return 4 }

// session is a viewer with no window, and a clock that the test moves.
type session struct {
	*viewer
	t        testing.TB
	window   fakeScreen
	drawn    fakeRenderer
	stdout   bytes.Buffer
	warnings []string
}

func testOptions(files ...string) Options {
	options := Options{Settings: stage.Defaults(), Renderer: vk.Options{Width: 1280, Height: 900}}
	options.Settings.Files = files
	return options
}

func newSession(t testing.TB, options Options) *session {
	s := &session{t: t, drawn: fakeRenderer{models: map[*scene.Model]bool{}}}
	options.Stdout, options.Warn = &s.stdout, func(lines ...string) { s.warnings = append(s.warnings, lines...) }
	s.viewer = newViewer(t.Context(), options, &s.window)
	s.renderer = &s.drawn
	t.Cleanup(s.stop)
	return s
}

func open(t testing.TB, options Options) *session {
	t.Helper()
	s := newSession(t, options)
	s.start()
	s.settle()
	return s
}

// openOnVulkan is open with a real, validated renderer.
func openOnVulkan(t testing.TB, options Options) (*session, *vk.Renderer) {
	t.Helper()
	_, options.Renderer.Validate = t.(*testing.T)
	renderer, err := vk.New(options.Renderer)
	testenv.Vulkan(t, err)
	t.Cleanup(func() {
		if err := renderer.Close(); err != nil {
			t.Error(err)
		}
	})
	s := newSession(t, options)
	s.renderer = renderer
	s.start()
	s.settle()
	return s, renderer
}

// wait runs one turn of the loop, after some time has passed.
func (s *session) wait(d time.Duration) {
	if err := s.step(s.now.Add(d)); err != nil {
		s.t.Fatal(err)
	}
}

// settle finishes any load that is under way or due.
func (s *session) settle() {
	for s.loader.job != nil || s.loader.stale.Load() {
		if s.loader.job != nil {
			<-s.loader.job.finished
		}
		s.wait(0)
	}
}

func (s *session) press(keys ...key) {
	for _, k := range keys {
		s.keyPressed(k, false)
		s.keyReleased(k)
	}
	s.wait(0)
}

func (s *session) drag(b button, from, to image.Point) {
	s.pointerMoved(from)
	s.buttonPressed(b)
	s.pointerMoved(to)
	s.buttonReleased(b)
	s.wait(0)
}

func (s *session) click(at image.Point) { s.drag(leftButton, at, at) }

// find returns the pixels over which the widgets with a hint lie, by feeling for them with the pointer.
func (s *session) find(hint string) (found image.Rectangle) {
	s.t.Helper()
	for _, panel := range []image.Rectangle{s.layout.left, s.layout.right, s.layout.bar} {
		for y := panel.Min.Y; y < panel.Max.Y; y += 11 {
			for x := panel.Min.X + 1; x < panel.Max.X; x += 14 {
				s.pointerMoved(image.Pt(x, y))
				s.interact(widgets.Pointer{})
				if strings.Contains(s.ui.Hint, hint) {
					found = found.Union(image.Rect(x, y, x+1, y+1))
				}
			}
		}
		if !found.Empty() {
			return found
		}
	}
	s.t.Fatalf("no widget has the hint %q", hint)
	return found
}

// clipRow returns a point on a row of the clip list.
func (s *session) clipRow(index int) image.Point {
	return s.find("Cross-fade").Min.Add(image.Pt(20, index*rowHeight+4))
}

// onRuler returns a point some way along the timeline, and the time there.
func (s *session) onRuler(share float32) (image.Point, float32) {
	length := s.size.X - 2*rulerInset
	along := int(share * float32(length))
	return image.Pt(rulerInset+along, s.layout.bar.Min.Y+20), s.lead().Duration() * float32(along) / float32(length)
}

// jointPixel returns where a joint is drawn, working it out apart from package overlay.
func (s *session) jointPixel(name string) image.Point {
	view := s.layout.view
	world := s.lead().World(s.actor().Model.Skeleton.Find(name)).Col(3)
	p := s.show.Frame().Camera.Clip(s.layout.aspect(), s.lead().Bounds()).Mul4x1(world.Vec4(1))
	return view.Min.Add(image.Pt(int((p[0]/p[3]+1)/2*float32(view.Dx())), int((p[1]/p[3]+1)/2*float32(view.Dy()))))
}

func (s *session) picked() string {
	if pick := s.marks.Selected; pick != (overlay.Pick{}) {
		return pick.Actor.NodeName(pick.Node())
	}
	return ""
}

func glb(t testing.TB, doc *gltf.Document) []byte {
	t.Helper()
	var data bytes.Buffer
	if err := doc.WriteGLB(&data); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// save writes a file as editors do: beside it, then renamed over it.
func save(t testing.TB, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path+"~", data, 0o644); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(path+"~", path); err != nil {
		t.Fatal(err)
	}
	return path
}

func saved(t testing.TB, doc *gltf.Document) string {
	return save(t, filepath.Join(t.TempDir(), "model.glb"), glb(t, doc))
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patientTest); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

func near(t testing.TB, what string, got, want, within float32) {
	t.Helper()
	if !(max(got-want, want-got) <= within) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

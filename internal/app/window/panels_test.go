package window

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"vkview/gltf"
	"vkview/internal/app/widgets"
	"vkview/internal/demo"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/vk"
)

func TestPickingAJoint(t *testing.T) {
	s := open(t, paused())
	s.click(s.jointPixel("Forearm.L"))
	if s.picked() != "" {
		t.Error("a joint that is not drawn was picked")
	}
	s.press('K')
	s.click(s.jointPixel("Forearm.L").Add(image.Pt(2, 2)))
	style := s.drawn.frame.Style
	if s.picked() != "Forearm.L" || style.JointModel == nil || s.actor().NodeName(style.Joint) != "Forearm.L" {
		t.Errorf("picked %q, and the weights shown are node %d's", s.picked(), style.Joint)
	}
	if printed := s.stdout.String(); !strings.Contains(printed, `"Forearm.L": translation `) {
		t.Errorf("printed %q", printed)
	}
	s.drag(leftButton, image.Pt(300, 20), image.Pt(310, 20))
	if s.picked() == "" {
		t.Error("orbiting dropped the joint")
	}
	s.click(image.Pt(300, 20))
	if s.picked() != "" || s.drawn.frame.Style.JointModel != nil {
		t.Error("a click on nothing kept the joint")
	}
}

func TestJointTreeScrollsAndFolds(t *testing.T) {
	s := open(t, paused())
	s.resized(image.Pt(1280, 560))
	joints, first := s.actor().Joints(), s.find("Pick this joint").Min.Add(image.Pt(90, 0))
	s.click(first)
	if s.picked() != "Hips" {
		t.Fatalf("the first row is %q", s.picked())
	}
	s.wheelTurned(-1)
	s.click(first)
	if s.marks.Selected.Joint != 3 {
		t.Errorf("after a notch of the wheel, the first row is joint %d", s.marks.Selected.Joint)
	}
	s.wheelTurned(9)
	s.click(image.Pt(18, first.Y))
	if len(s.panels.tree.visible(s.actor())) != 1 {
		t.Error("the root's arrow did not fold it")
	}
	last := s.marks.Selected
	last.Joint = len(joints) - 1
	s.selectJoint(last)
	if len(s.panels.tree.visible(s.actor())) != len(joints) {
		t.Error("picking a joint did not unfold its branch")
	}
}

func TestEulerDegreesUndoesQuatEuler(t *testing.T) {
	for _, angles := range []mgl.Vec3{{}, {10, 20, 30}, {-170, -80, 95}, {25, 90, 0}, {25, -90, 0}} {
		fixture.Near(t, "the angles", eulerDegrees(mgl.QuatEuler(angles.Mul(mgl.DegToRad(1)))), angles, 0.05)
	}
}

func TestMorphSlider(t *testing.T) {
	s := open(t, testOptions())
	sliders := s.find("hold this morph")
	s.drag(leftButton, sliders.Min, image.Pt(sideWidth/2, 0))
	s.wait(time.Second)
	near(t, "the held morph", s.actor().Morph(0), 0.5, 0.01)
	s.click(widgets.Center(s.find("back to the clip")))
	if s.actor().HoldsMorphs() || s.actor().Morph(0) == 0.5 {
		t.Error("the morph was not released")
	}
}

func TestStageAndPlacement(t *testing.T) {
	path := saved(t, demo.Document())
	s := open(t, paused(path, path))
	slider := s.find("The light's strength")
	s.drag(leftButton, slider.Min, image.Pt(5000, 0))
	near(t, "the light, at the slider's end", s.drawn.frame.Stage.Sun.Intensity, 2*3.14159, 1e-3)

	sun, middle := s.drawn.frame.Stage.Sun.Direction, widgets.Center(s.layout.view)
	s.keyPressed(keyShift, false)
	s.drag(rightButton, middle, middle.Add(image.Pt(90, 0)))
	if s.drawn.frame.Stage.Sun.Direction[0] >= sun[0] {
		t.Errorf("dragging the light to the right changed its rays from %v to %v", sun, s.drawn.frame.Stage.Sun.Direction)
	}

	s.click(s.find("Which file").Max.Sub(image.Pt(1, 1)))
	size, x := s.show.Size(), s.find("Drag sideways").Min
	s.drag(leftButton, x, x.Add(image.Pt(100, 0)))
	s.click(s.find("The file's size").Max.Sub(image.Pt(1, 1)))
	fixture.Near(t, "the first file's place", s.show.Instances[0].Transform.Point(mgl.Vec3{0, 1, 0}), mgl.Vec3{0, 1, 0}, 0)
	fixture.Near(t, "the second's", s.show.Instances[1].Transform.Point(mgl.Vec3{0, 1, 0}), mgl.Vec3{size / 2, 1.25, 0}, 1e-4)
	if s.show.Size() <= size {
		t.Error("the stage did not grow")
	}
}

func TestHiddenPanelsDrawNothing(t *testing.T) {
	options := testOptions()
	options.HidePanels = true
	s := open(t, options)
	if f := &s.drawn.frame; f.Overlay.Atlas != nil || len(f.Overlay.Vertices) > 0 || f.Viewport.Size() != s.size {
		t.Errorf("with no panels, there are %d vertices over a view of %v", len(f.Overlay.Vertices), f.Viewport)
	}
	s.press('U')
	if len(s.drawn.frame.Overlay.Vertices) == 0 {
		t.Error("U did not show the panels")
	}
}

func TestPlayingAllocatesNothing(t *testing.T) {
	options := testOptions()
	options.Renderer.Samples, options.Scale, options.Renderer.Width, options.Renderer.Height = 1, 0.5, 500, 420
	s, _ := openOnVulkan(t, options)
	s.press('K', 'B', 'N', 'X', 'H')
	s.pick(s.marks.PickAt(s.jointPixel("Head"), 500, s.show.Frame(), s.show, s.layout.view))
	frame := func() { s.wait(130 * time.Millisecond) }
	for range 8 {
		frame()
	}
	if allocations := testing.AllocsPerRun(8, frame); allocations > 0 || s.picked() == "" {
		t.Errorf("a frame allocates %g times, with joint %q picked", allocations, s.picked())
	}
}

// hugeModel has 100,000 nodes in long chains, 60,000 morphs and 100 clips.
func hugeModel(t testing.TB) string {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	quad := &doc.Meshes[0].Primitives[0]
	quad.Targets = slices.Repeat([]gltf.Attributes{{"POSITION": quad.Attributes["POSITION"]}}, 60_000)
	doc.Scenes, doc.Scene = []gltf.Scene{{Nodes: []int{0}}}, nil
	for i := 1; i < 100_000; i++ {
		parent := i - 1
		if i%100 == 1 {
			parent = 0
		}
		doc.Nodes = append(doc.Nodes, gltf.Node{Translation: &mgl.Vec3{float32(i/100%31-15) / 1000, float32(i/3100) / 1000, 0}})
		doc.Nodes[parent].Children = append(doc.Nodes[parent].Children, i)
	}
	for range 100 {
		fixture.Pointer(doc, "/nodes/0/translation", mgl.Vec3{}, mgl.Vec3{1, 0, 0})
	}
	return saved(t, doc)
}

func TestLongListsDrawOnlyWhatShows(t *testing.T) {
	s := open(t, paused(hugeModel(t)))
	if vertices := len(s.drawn.frame.Overlay.Vertices); vertices > 20_000 {
		t.Errorf("the panels take %d vertices", vertices)
	}
	sliders := s.find("hold this morph")
	bar := image.Pt(sideWidth-4, sliders.Min.Y+20)
	s.drag(leftButton, bar, bar.Add(image.Pt(0, 900)))
	s.click(image.Pt(sideWidth/2, sliders.Max.Y-4))
	if s.actor().Morph(59_999) == 0 {
		t.Error("the scroll bar does not reach the last morph")
	}
	s.press('K')
	if len(s.drawn.frame.Overlay.Vertices) > 300_000 {
		t.Errorf("the skeleton takes %d vertices", len(s.drawn.frame.Overlay.Vertices))
	}
}

func TestNamesStayHarmless(t *testing.T) {
	doc, name := demo.Document(), "\x1b]0;x\a\u202e\x00=腕\n"+strings.Repeat("long", 100_000)
	for i := range doc.Nodes {
		doc.Nodes[i].Name = name
	}
	doc.Animations[0].Name = name
	doc.Meshes[0].Extras, _ = json.Marshal(map[string][]string{"targetNames": {name, name}})
	s := open(t, paused(saved(t, doc)))
	s.click(s.find("Pick this joint").Min.Add(image.Pt(90, 0)))
	for what, text := range map[string]string{"title": s.window.title, "printed joint": strings.TrimSuffix(s.stdout.String(), "\n")} {
		if !strings.Contains(text, `\x1b]0;x`) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			t.Errorf("the %s is %.100q", what, text)
		}
	}
	if vertices := len(s.drawn.frame.Overlay.Vertices); len(s.window.title) > 200 || vertices > 30_000 {
		t.Errorf("the title has %d bytes, and the panels %d vertices", len(s.window.title), vertices)
	}
}

// Random input in windows of any size must never panic, draw outside the window or lose the camera.
func TestAnyInputAtAnySize(t *testing.T) {
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(1, 2))
	keys := []key{'W', 'Q', keyShift}
	for _, group := range bindings {
		for _, b := range group.lines {
			keys = append(keys, b.keys...)
		}
	}
	keys = slices.DeleteFunc(keys, func(k key) bool { return k == keyF12 || k == 'N' })
	s := open(t, testOptions(saved(t, fixture.Rig(4, 2)), saved(t, fixture.Quad(fixture.Matte(1, 1, 1)))))
	for range 6000 {
		switch random.IntN(40) / 2 {
		case 0:
			s.displayScale = []float32{1, 1, 1, 1.25, 2}[random.IntN(5)]
			s.resized(image.Pt(random.IntN(1500), random.IntN(900)).Div([]int{1, 1, 1, 3, 200}[random.IntN(5)]))
		case 1, 2:
			s.keyPressed(keys[random.IntN(len(keys))], false)
		case 3, 4, 5:
			s.keyReleased(keys[random.IntN(3)])
		case 6:
			s.wheelTurned(float32(random.NormFloat64() * 4))
		case 7, 8, 9:
			s.buttonPressed(button(random.IntN(5) / 3))
		case 10, 11, 12, 13:
			s.buttonReleased(s.input.button)
		default:
			s.pointerMoved(image.Pt(random.IntN(s.size.X+20)-10, random.IntN(s.size.Y+20)-10))
		}
		s.wait(10 * time.Millisecond)
		s.settle()
		if s.hidden() {
			continue
		}
		for _, vertex := range s.drawn.frame.Overlay.Vertices {
			if p := vertex.Position; !(p[0] > -1 && p[1] > -1 && p[0] < float32(s.size.X+1) && p[1] < float32(s.size.Y+1)) {
				t.Fatalf("a vertex is at %v in a window of %v", p, s.size)
			}
		}
		if d := distance(s.drawn.frame.Camera); !(d > 0 && d < 1e9) {
			t.Fatalf("the camera is %+v", s.drawn.frame.Camera)
		}
	}
}

func TestShare(t *testing.T) {
	heights := []int{30, 500, 0, 90}
	share(heights, 200)
	if !slices.Equal(heights, []int{30, 85, 0, 85}) {
		t.Errorf("got %v", heights)
	}
}

func TestDeviceWithoutWireframes(t *testing.T) {
	s := open(t, paused())
	s.drawn.refuse = func(f *vk.Frame) error {
		if f.Style.Fill == vk.Wireframe {
			return fmt.Errorf("wireframes: %w", vk.ErrUnsupported)
		}
		return nil
	}
	s.press('Z')
	s.wait(0)
	if s.drawn.frame.Style.Fill != vk.Solid || !strings.Contains(s.notices.toast, "wireframes") {
		t.Errorf("the fill is %d, and the message %q", s.drawn.frame.Style.Fill, s.notices.toast)
	}
	s.press('Z')
	if s.drawn.frame.Style.Fill != vk.Points {
		t.Error("points cannot be reached")
	}
}

func TestLostDeviceEndsTheRun(t *testing.T) {
	s, lost := open(t, testOptions()), errors.New("the device was lost")
	s.drawn.refuse = func(*vk.Frame) error { return lost }
	if err := s.run(t.Context()); !errors.Is(err, lost) {
		t.Errorf("got %v", err)
	}
}

func TestScreenshotsHoldTheViewAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	options := paused()
	options.Renderer.Width, options.Renderer.Height = 560, 300
	s, _ := openOnVulkan(t, options)
	s.press(keyF12)
	s.press(keyF12) // while the first one's message is up
	if got := s.stdout.String(); got != "demo-001.png\ndemo-002.png\n" {
		t.Fatalf("printed %q", got)
	}
	first, _ := os.ReadFile("demo-001.png")
	second, _ := os.ReadFile("demo-002.png")
	config, err := png.DecodeConfig(strings.NewReader(string(first)))
	if err != nil || image.Pt(config.Width, config.Height) != s.layout.view.Size() || !slices.Equal(first, second) {
		t.Errorf("got %dx%d (%v), and the two are equal: %v", config.Width, config.Height, err, slices.Equal(first, second))
	}
}

// BenchmarkFrame times the demo's frame as the window draws it, short of showing it.
func BenchmarkFrame(b *testing.B) {
	for _, hidden := range []bool{false, true} {
		b.Run(fmt.Sprint("hidden=", hidden), func(b *testing.B) {
			options := testOptions()
			options.Renderer.Height, options.HidePanels, options.Settings.Look.Ground, options.Settings.Look.Grid = 720, hidden, true, true
			s, renderer := openOnVulkan(b, options)
			_ = renderer.Finish()
			for b.Loop() {
				s.wait(time.Second / 60)
				_ = renderer.Finish()
			}
		})
	}
}

// BenchmarkPanels times the CPU's share of a frame, with no renderer.
func BenchmarkPanels(b *testing.B) {
	for name, files := range map[string][]string{"demo": nil, "huge": {hugeModel(b)}} {
		b.Run(name, func(b *testing.B) {
			s := open(b, testOptions(files...))
			for b.Loop() {
				s.compose()
			}
		})
	}
}

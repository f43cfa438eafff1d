package window

import (
	"image"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/internal/app/widgets"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
)

func distance(c scene.Camera) float32 { return c.Position.Sub(c.Target).Len() }

func TestOrbitPanZoom(t *testing.T) {
	s := open(t, paused())
	middle, start := widgets.Center(s.layout.view), s.show.Camera
	s.drag(leftButton, middle, middle.Add(image.Pt(200, 5000)))
	if c := s.show.Camera; c.Target != start.Target || c.Position[0] >= c.Target[0] || c.Position[1] <= start.Position[1] {
		t.Errorf("a drag down and to the right took the camera from %v to %v", start, c)
	}
	near(t, "the distance after orbiting", distance(s.show.Camera), distance(start), 1e-4)

	s.press('R')
	fixture.Near(t, "the camera after a reset", s.show.Camera.Position, start.Position, 1e-5)
	s.show.Camera.Target = s.lead().World(s.actor().Model.Skeleton.Find("Hips")).Col(3)
	before := s.jointPixel("Hips")
	s.drag(rightButton, middle, middle.Add(image.Pt(120, -70)))
	if off := s.jointPixel("Hips").Sub(before).Sub(image.Pt(120, -70)); !off.In(image.Rect(-1, -1, 2, 2)) {
		t.Errorf("a pan left the model %v from the pointer", off)
	}

	far := distance(s.show.Camera)
	s.wheelTurned(1)
	near(t, "the distance after a notch", distance(s.show.Camera), 0.87*far, 1e-4)
	s.wheelTurned(10000)
	s.wheelTurned(-3)
	near(t, "the distance after zooming all the way in, and out a little", distance(s.show.Camera), s.show.Size()/660, s.show.Size()/10000)
	s.press('F')
	if !s.jointPixel("Head").In(s.layout.view) || !s.jointPixel("Hand.L").In(s.layout.view) {
		t.Error("F did not frame the model")
	}
}

func TestFlying(t *testing.T) {
	s := open(t, paused())
	fly := func(k key) mgl.Vec3 {
		s.keyPressed(k, false)
		s.wait(0)
		from := s.show.Camera.Position
		s.wait(100 * time.Millisecond)
		moved := s.show.Camera.Position.Sub(from)
		s.keyReleased(k)
		s.wait(0)
		return moved
	}
	right, _, forward := s.show.Camera.Axes()
	step := 0.06 * s.show.Size()
	for k, way := range map[key]mgl.Vec3{'W': forward, 'S': forward.Mul(-1), 'D': right, 'A': right.Mul(-1), 'E': {0, 1, 0}, 'Q': {0, -1, 0}} {
		fixture.Near(t, string(rune(k)), fly(k), way.Mul(step), 1e-4)
	}
	s.keyPressed(keyControl, false)
	fixture.Near(t, "Ctrl+W", fly('W'), forward.Mul(4*step), 1e-4)
	before := s.show.Camera
	s.press('D')
	if s.show.Camera == before || s.patience() != forever {
		t.Error("a tap between two frames must move the camera, and then stop")
	}
}

func TestTheFilesCamerasAndScenes(t *testing.T) {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	doc.Cameras = []gltf.Camera{{Type: "orthographic", Orthographic: &gltf.Orthographic{XMag: 2, YMag: 2, ZFar: 9}}}
	doc.Nodes = append(doc.Nodes, gltf.Node{Camera: new(0), Translation: &mgl.Vec3{0, 0, 4}})
	doc.Scenes = []gltf.Scene{{Nodes: []int{0, 1}}, {Nodes: []int{0}}}
	s := open(t, paused(saved(t, doc)))
	s.press('O')
	if s.drawn.frame.Camera.HalfHeight != 2 {
		t.Fatalf("O gave the camera %+v", s.drawn.frame.Camera)
	}
	s.pointerMoved(widgets.Center(s.layout.view))
	s.wheelTurned(1)
	s.wait(0)
	near(t, "the file's view, zoomed", s.drawn.frame.Camera.HalfHeight, 2*0.87, 1e-5)
	s.press('I')
	s.settle()
	if s.actor().Scene != 1 || s.show.CameraCount() != 0 {
		t.Error("I did not load the other scene")
	}
}

func TestFramingFollowsTheWindowUntilTheCameraIsTaken(t *testing.T) {
	s := open(t, paused())
	wide := distance(s.show.Camera)
	s.resized(image.Pt(300, 900))
	s.wait(0)
	if distance(s.show.Camera) < 1.5*wide {
		t.Error("a narrow window cuts the model off")
	}
	s.pointerMoved(widgets.Center(s.layout.view))
	s.wheelTurned(1)
	chosen := s.show.Camera
	s.resized(image.Pt(1280, 720))
	s.wait(0)
	if s.show.Camera != chosen {
		t.Error("a resize undid the user's zoom")
	}
}

func TestVariantKeyGoesRoundThroughTheDefault(t *testing.T) {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	doc.Materials = append(doc.Materials, fixture.Matte(1, 0, 0))
	doc.Extensions.Variants = &gltf.Variants{Variants: []gltf.Variant{{Name: "red"}}}
	doc.Meshes[0].Primitives[0].Extensions.Variants = &gltf.VariantMappings{Mappings: []gltf.VariantMapping{{Material: 1, Variants: []int{0}}}}
	s := open(t, paused(saved(t, doc)))
	for _, want := range []int{1, 0} {
		s.press('V')
		if got, _ := s.drawn.frame.Instances[0].Material(0); got != want {
			t.Errorf("V gave material %d, want %d", got, want)
		}
	}
}

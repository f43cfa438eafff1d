package overlay

import (
	"image"
	"os"
	"path/filepath"
	"testing"

	"vkview/gltf"
	"vkview/internal/app/stage"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/vk"
)

var testSize = image.Pt(200, 200)

// arm is three nodes in an L, from (-0.5, -0.5) up and then right, which may be just behind a red square.
func arm(mesh bool) *gltf.Document {
	doc := &gltf.Document{Asset: gltf.Asset{Version: "2.0"}}
	if mesh {
		doc = fixture.Quad(fixture.Matte(1, 0, 0))
	}
	first := len(doc.Nodes)
	doc.Nodes = append(doc.Nodes,
		gltf.Node{Name: "shoulder", Translation: &mgl.Vec3{-0.5, -0.5, -0.001}, Children: []int{first + 1}},
		gltf.Node{Name: "elbow", Translation: &mgl.Vec3{0, 1, 0}, Children: []int{first + 2}},
		gltf.Node{Name: "wrist", Translation: &mgl.Vec3{1, 0, 0}})
	doc.Scenes = []gltf.Scene{{Nodes: []int{0, first}[:first+1]}}
	return doc
}

// load shows a document so that the square from -1 to 1 fills the picture.
func load(t *testing.T, doc *gltf.Document, change func(*stage.Settings)) *stage.Show {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.glb")
	file, err := os.Create(path)
	if err == nil {
		defer file.Close()
		err = doc.WriteGLB(file)
	}
	if err != nil {
		t.Fatal(err)
	}
	settings := stage.Defaults()
	settings.Files, settings.Style.Shading = []string{path}, vk.Unlit
	settings.CameraPosition, settings.CameraFocalPoint, settings.CameraViewAngle = &mgl.Vec3{0, 0, 1}, &mgl.Vec3{}, 90
	change(&settings)
	s, err := stage.Load(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	s.Arrange(stage.Framing{Aspect: 1})
	return s
}

func render(t *testing.T, s *stage.Show) *image.NRGBA {
	t.Helper()
	renderer, err := vk.New(vk.Options{Width: testSize.X, Height: testSize.Y, Validate: true})
	testenv.Vulkan(t, err)
	frame := s.Frame()
	new(Marks).Draw(frame, s, testSize)
	if err := renderer.Draw(frame); err != nil {
		t.Fatal(err)
	}
	picture, err := renderer.Image(nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := renderer.Close(); err != nil {
		t.Fatal(err)
	}
	return picture
}

func TestSkeletonPicture(t *testing.T) {
	for name, c := range map[string]struct{ mesh, flag, want bool }{
		"not asked for": {true, false, false}, "through the mesh": {true, true, true}, "with no mesh": {false, false, true},
	} {
		picture := render(t, load(t, arm(c.mesh), func(s *stage.Settings) { s.Skeleton = c.flag }))
		// The three joints, then the middle of each bone.
		for _, at := range []image.Point{{50, 150}, {50, 50}, {150, 50}, {50, 100}, {100, 50}} {
			if pixel := picture.NRGBAAt(at.X, at.Y); (pixel == plainBone.lit || pixel == plainBone.shaded) != c.want {
				t.Errorf("%s: %v is %v", name, at, pixel)
			}
		}
		for _, at := range []image.Point{{150, 150}, {100, 150}, {150, 100}, {75, 125}} {
			if pixel := picture.NRGBAAt(at.X, at.Y); pixel != picture.NRGBAAt(10, 10) {
				t.Errorf("%s: %v, where there is no bone, is %v", name, at, pixel)
			}
		}
	}
}

func TestSplitViewIsDividedAndLabelled(t *testing.T) {
	picture := render(t, load(t, arm(true), func(s *stage.Settings) { s.Split = stage.SplitSkinning }))
	for _, at := range []image.Point{{100, 150}, {50, 12}, {150, 12}} {
		if pixel := picture.NRGBAAt(at.X, at.Y); pixel.R > 0x30 {
			t.Errorf("%v is %v", at, pixel)
		}
	}
	if pixel := picture.NRGBAAt(50, 150); pixel.R != 0xff {
		t.Errorf("the model is %v", pixel)
	}
}

func TestBothHalvesGetTheSameShadow(t *testing.T) {
	picture := render(t, load(t, arm(true), func(s *stage.Settings) {
		s.Split, s.Look.Ground, s.CameraPosition, s.Look.LightDirection = stage.SplitMethod, true, &mgl.Vec3{0, 4, 3}, &mgl.Vec3{0, 1, -1}
	}))
	for y := 40; y < 200; y++ {
		for x := 2; x < 98; x++ {
			if left, right := picture.NRGBAAt(x, y), picture.NRGBAAt(x+100, y); max(left.G, right.G)-min(left.G, right.G) > 4 {
				t.Fatalf("at %d,%d the halves are %v and %v", x, y, left, right)
			}
		}
	}
}

func TestNormalsAndBoundsFollowThePose(t *testing.T) {
	s := load(t, fixture.Rig(6, 3), func(s *stage.Settings) { s.Normals, s.Bounds, s.Time = true, true, 0.6 })
	frame := s.Frame()
	new(Marks).Draw(frame, s, testSize)
	surface := s.Instances[0].Surfaces(0)[0]
	if len(frame.Lines) != 2*len(surface.Positions)+24 {
		t.Fatalf("%d ends of lines for %d vertices", len(frame.Lines), len(surface.Positions))
	}
	want, got := mgl.EmptyBox(), mgl.EmptyBox()
	for i, p := range surface.Positions {
		fixture.Near(t, "a normal's foot", frame.Lines[2*i].Position, p, 1e-4)
		fixture.Near(t, "its direction", frame.Lines[2*i+1].Position.Sub(p).Normalize(), surface.Normals[i], 1e-2)
	}
	for _, index := range surface.Indices {
		want = want.Extend(surface.Positions[index])
	}
	for _, end := range frame.Lines[2*len(surface.Positions):] {
		got = got.Extend(end.Position)
	}
	fixture.Near(t, "the box's low corner", got.Min, want.Min, 1e-4)
	fixture.Near(t, "its high corner", got.Max, want.Max, 1e-4)
}

func TestPickAt(t *testing.T) {
	s := load(t, arm(false), func(*stage.Settings) {})
	for at, want := range map[image.Point]string{{146, 53}: "wrist", {50, 56}: "elbow", {52, 100}: "shoulder", {100, 48}: "elbow", {100, 100}: ""} {
		got := ""
		if pick := new(Marks).PickAt(at, 10, s.Frame(), s, image.Rectangle{Max: testSize}); pick.Actor != nil {
			got = pick.Actor.NodeName(pick.Node())
		}
		if got != want {
			t.Errorf("%v picks %q, want %q", at, got, want)
		}
	}
}

func TestNoMarksCostNothing(t *testing.T) {
	s, marks := load(t, arm(true), func(*stage.Settings) {}), new(Marks)
	frame := s.Frame()
	allocations := testing.AllocsPerRun(1, func() { *marks = Marks{}; marks.Draw(frame, s, testSize) })
	if allocations > 0 || frame.Overlay.Atlas != nil || len(frame.Lines) > 0 {
		t.Errorf("%g allocations, and %d lines", allocations, len(frame.Lines))
	}
}

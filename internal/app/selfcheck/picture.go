package selfcheck

import (
	"fmt"
	"image"
	"math"

	"vkview/gltf"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

const (
	side = 96 // of every picture
	// slack is how many levels of 255 a pixel may be off: GPUs round, and filter, in their own ways.
	slack = 5
	// strays is how many pixels may be off by more, for the slivers that fall between the CPU's rays.
	strays = 6
	// edgeStep is the difference between neighbours, in levels, that marks an edge.
	edgeStep = 24
)

// shot is a frame, and the CPU's way to colour it.
type shot struct {
	vk.Frame
	// shade returns the linear light that comes back along a ray.
	shade func(r ray, hits []hit) mgl.Vec3
	// blur is how far from an edge, in pixels, the device may rightly differ. Zero means 1.
	blur int
	// blunt is added to the slack.
	blunt  int
	tracer *tracer
}

// newShot looks at a document from +Z, at the end of its clip, with a sun and no highlights.
func newShot(doc *gltf.Document, shading vk.Shading) (*shot, error) {
	model, err := scene.New(doc, scene.Options{})
	if err != nil {
		return nil, err
	}
	inst := scene.NewInstance(model)
	inst.Seek(1)
	inst.Update()
	s := &shot{Frame: vk.Frame{
		Instances: []*scene.Instance{inst}, Camera: scene.Camera{Position: mgl.Vec3{0, 0, 5.5}},
		Stage: vk.DefaultStage(), Style: vk.Style{Shading: shading, LOD: vk.FullDetail},
	}}
	stage := &s.Stage
	stage.Sun.Direction, stage.Sun.Color, stage.Sun.Intensity = mgl.Vec3{1, -1, -2}.Normalize(), mgl.Vec3{1, 1, 1}, 0.8*math.Pi
	stage.Background, stage.Ambient, stage.Specular, stage.EnvironmentStrength, stage.ToneMap = backdrop.Vec4(1), mgl.Vec3{0.2, 0.2, 0.2}, 0, 0, false
	return s, nil
}

// opaque has a shot colour the nearest surface, over the background.
func (s *shot) opaque(shade func(r ray, h hit) mgl.Vec3) {
	s.shade = func(r ray, hits []hit) mgl.Vec3 {
		if len(hits) == 0 {
			return s.Stage.Background.Vec3()
		}
		return shade(r, hits[0])
	}
}

// answer is the CPU's picture, in sRGB.
type answer [side][side][3]int

func (s *shot) answer() *answer {
	s.tracer = newTracer(&s.Frame)
	var want answer
	for y := range side {
		for x := range side {
			r := pixelRay(s.Camera, (2*float32(x)+1)/side-1, 1-(2*float32(y)+1)/side)
			for c, light := range s.shade(r, s.tracer.cast(r)) {
				want[y][x][c] = int(srgb.Encode(light))
			}
		}
	}
	return &want
}

func apart(a, b [3]int) (most int) {
	for c := range a {
		most = max(most, a[c]-b[c], b[c]-a[c])
	}
	return most
}

// nearEdge reports whether a pixel is within reach of a sharp change, where the answer depends on the device's samples.
func (a *answer) nearEdge(x, y, reach int) bool {
	for row := max(y-reach, 0); row <= min(y+reach, side-1); row++ {
		for column := max(x-reach, 0); column <= min(x+reach, side-1); column++ {
			if apart(a[y][x], a[row][column]) > edgeStep {
				return true
			}
		}
	}
	return false
}

// outside returns by how much a colour is outside the range of a pixel and its neighbours, which a faint edge may mix.
func (a *answer) outside(x, y int, drawn [3]int) (most int) {
	for c, level := range drawn {
		low, high := 255, 0
		for row := max(y-1, 0); row <= min(y+1, side-1); row++ {
			for column := max(x-1, 0); column <= min(x+1, side-1); column++ {
				low, high = min(low, a[row][column][c]), max(high, a[row][column][c])
			}
		}
		most = max(most, low-level, level-high)
	}
	return most
}

func (c *checker) draw(frame *vk.Frame) (*image.NRGBA, error) {
	if err := c.renderer.Draw(frame); err != nil {
		return nil, err
	}
	return c.renderer.Image(nil)
}

// holds draws a shot, and holds it against the CPU's answer.
func (c *checker) holds(s *shot) error {
	got, err := c.draw(&s.Frame)
	if err != nil {
		return err
	}
	want := s.answer()
	var compared, wrong, worst int
	var example string
	for y := range side {
		for x := range side {
			if want.nearEdge(x, y, max(s.blur, 1)) {
				continue
			}
			compared++
			pixel := got.NRGBAAt(x, y)
			drawn := [3]int{int(pixel.R), int(pixel.G), int(pixel.B)}
			off := want.outside(x, y, drawn)
			if off > slack+s.blunt {
				wrong++
			}
			if off > worst {
				worst, example = off, fmt.Sprintf("pixel %d,%d is %v, and should be %v", x, y, drawn, want[y][x])
			}
		}
	}
	switch {
	case compared < side*side/3:
		return fmt.Errorf("only %d pixels are clear of an edge, which is too few to judge by", compared)
	case wrong > strays:
		return fmt.Errorf("%d of %d pixels are wrong: %s", wrong, compared, example)
	}
	return nil
}

// onEveryPath holds a shot against the CPU's answer on each skinning path.
func (c *checker) onEveryPath(s *shot) error {
	for path, name := range pathNames {
		s.Style.Skinning = vk.Skinning(path)
		if err := c.holds(s); err != nil {
			return fmt.Errorf("on the %s path, %w", name, err)
		}
	}
	return nil
}

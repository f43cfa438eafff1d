package vk

import (
	"image"
	"math"
	"testing"

	"vkview/gltf"
	"vkview/internal/imaging/srgb"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
)

const side = 65 // odd, so that one pixel is exactly in the middle

var allPaths = []Skinning{GPU, Compute, CPU}

// newRenderer returns a validated renderer, which fails the test if it reports anything as it closes.
func newRenderer(t testing.TB, options Options) *Renderer {
	t.Helper()
	options.Validate = true
	if options.Width == 0 {
		options.Width, options.Height = side, side
	}
	r, err := New(options)
	testenv.Vulkan(t, err)
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	})
	return r
}

func useProfile(t testing.TB, p profile) {
	before := testProfile
	testProfile = p
	t.Cleanup(func() { testProfile = before })
}

// eachProfile runs a test on the real device and on the least one, with each way of reading joints.
func eachProfile(t *testing.T, test func(t *testing.T)) {
	for name, p := range map[string]profile{
		"storage": {joints: "storage"}, "texels": {joints: "texels"},
		"minimal storage": {minimal: true, joints: "storage"}, "minimal texels": {minimal: true, joints: "texels"},
	} {
		t.Run(name, func(t *testing.T) {
			useProfile(t, p)
			test(t)
		})
	}
}

// frameOf shows a document from 5 along +Z.
func frameOf(t testing.TB, doc *gltf.Document) *Frame {
	t.Helper()
	return &Frame{Instances: []*scene.Instance{fixture.Instance(t, doc)}, Camera: scene.Camera{Position: mgl.Vec3{0, 0, 5}}, Stage: DefaultStage()}
}

// crowdOf shows copies of a model in a square, each at its own time.
func crowdOf(model *scene.Model, across int) *Frame {
	frame := &Frame{Stage: DefaultStage(), Camera: scene.Camera{Position: mgl.Vec3{0, 3, 6}.Mul(float32(across))}}
	for i := range across * across {
		inst := scene.NewInstance(model)
		inst.Transform[0][3], inst.Transform[2][3] = 2.5*float32(i%across-across/2), 2.5*float32(i/across-across/2)
		inst.Seek(float32(i%7) / 6)
		frame.Instances = append(frame.Instances, inst)
	}
	scene.Update(frame.Instances)
	return frame
}

func picture(t testing.TB, r *Renderer, frame *Frame) *image.NRGBA {
	t.Helper()
	if err := r.Draw(frame); err != nil {
		t.Fatal(err)
	}
	img, err := r.Image(nil)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// checkPixel compares a pixel with an amount of linear light, to within two levels.
func checkPixel(t *testing.T, what string, img *image.NRGBA, x, y int, want mgl.Vec3) {
	t.Helper()
	got := img.Pix[img.PixOffset(x, y):][:3]
	encoded := [3]uint8{srgb.Encode(want[0]), srgb.Encode(want[1]), srgb.Encode(want[2])}
	for c := range got {
		if math.Abs(float64(got[c])-float64(encoded[c])) > 2 {
			t.Errorf("%s: pixel (%d, %d) is %v, want %v", what, x, y, got, encoded)
			return
		}
	}
}

func checkMiddle(t *testing.T, what string, img *image.NRGBA, want mgl.Vec3) {
	t.Helper()
	checkPixel(t, what, img, side/2, side/2, want)
}

// differences counts the pixels that differ by more than slack in some channel.
func differences(a, b *image.NRGBA, slack int) (count int) {
	for i := 0; i < len(a.Pix); i += 4 {
		for c := i; c < i+4; c++ {
			if d := int(a.Pix[c]) - int(b.Pix[c]); d > slack || d < -slack {
				count++
				break
			}
		}
	}
	return count
}

// covered counts the pixels that differ from the top left one.
func covered(img *image.NRGBA) (count int) {
	for i := 0; i < len(img.Pix); i += 4 {
		if [4]byte(img.Pix[i:]) != [4]byte(img.Pix) {
			count++
		}
	}
	return count
}

func grey(x float64) mgl.Vec3 { return mgl.Vec3{1, 1, 1}.Mul(float32(x)) }

func eachChannel(f func(c int) float64) mgl.Vec3 {
	return mgl.Vec3{float32(f(0)), float32(f(1)), float32(f(2))}
}

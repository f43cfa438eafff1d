package lod_test

import (
	"image"
	"math"
	"testing"

	"vkview/importer"
	"vkview/internal/demo"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
	"vkview/vk/internal/lod"
)

// characters are from the corpus, but for the demo. Most is the triangles that one may have when it is 32 pixels long.
var characters = []struct {
	name, file string
	most       int
}{
	{"demo", "", 700},
	{"CesiumMan", "models/CesiumMan.glb", 240},
	{"Fox", "models/Fox.glb", 240},
	{"robot", "models/robot.glb", 650},
	{"bob", "formats/bob/boblamp.md5mesh", 400},
	{"morphs", "models/MorphStressTest.gltf", 170},
}

func open(t testing.TB, file string) *scene.Model {
	t.Helper()
	if file == "" {
		return fixture.Model(t, demo.Document())
	}
	doc, err := importer.Open(t.Context(), testenv.Corpus(t, file), importer.Options{})
	expect.NoError(t, err)
	return fixture.Model(t, doc)
}

const side = 256

// groupOf shows nine copies of a model, each turned its own way and at its own time, and so many pixels long.
func groupOf(model *scene.Model, pixels float32) *vk.Frame {
	box := mgl.EmptyBox()
	for point := range scene.Outline([]*scene.Instance{scene.NewInstance(model)}, skin.Linear) {
		box = box.Extend(point)
	}
	size := max(box.Size()[0], box.Size()[1], box.Size()[2])
	frame := &vk.Frame{Stage: vk.DefaultStage(), Cut: true, Camera: scene.Camera{
		Position: box.Center().Add(mgl.Vec3{0, 5, 10}.Mul(size)), Target: box.Center(), HalfHeight: size / pixels * side / 2,
	}}
	for i := range 9 {
		inst, place := scene.NewInstance(model), mgl.IdentTransform()
		place.Translation = mgl.Vec3{0.71 * float32(i%3-1), 0, 1.53 * float32(i/3-1)}.Mul(size)
		place.Rotation = mgl.QuatRotate(2.2*float32(i), mgl.Vec3{0, 1, 0})
		inst.Transform = place.Affine()
		inst.Skip(0.618034 * float32(i) * inst.Duration())
		inst.Update()
		frame.Instances = append(frame.Instances, inst)
	}
	return frame
}

func psnr(a, b *image.NRGBA) float64 {
	var sum float64
	for i := range a.Pix {
		difference := float64(a.Pix[i]) - float64(b.Pix[i])
		sum += difference * difference
	}
	return 10 * math.Log10(255*255*float64(len(a.Pix)/4*3)/sum)
}

func TestLevelsCostLessThanTurningMSAAOff(t *testing.T) {
	renderers := map[int]*vk.Renderer{}
	for _, samples := range []int{1, 4} {
		r, err := vk.New(vk.Options{Width: side, Height: side, Samples: samples, Validate: true})
		testenv.Vulkan(t, err)
		t.Cleanup(func() { expect.NoError(t, r.Close()) })
		renderers[samples] = r
	}
	for _, character := range characters {
		t.Run(character.name, func(t *testing.T) {
			model := open(t, character.file)
			for _, pixels := range []float32{96, 64, 45, 32, 22, 16, 11} {
				frame := groupOf(model, pixels)
				draw := func(samples int, bound float32) *image.NRGBA {
					frame.Style.LOD = bound
					expect.NoError(t, renderers[samples].Draw(frame))
					picture, err := renderers[samples].Image(nil)
					expect.NoError(t, err)
					return picture
				}
				full := draw(4, vk.FullDetail)
				got, bound := psnr(full, draw(4, vk.DefaultLOD)), psnr(full, draw(1, vk.FullDetail))
				triangles := renderers[4].Stats().Triangles / len(frame.Instances)
				t.Logf("%g pixels: %d triangles, %+.1f dB", pixels, triangles, got-bound)
				if got <= bound {
					t.Errorf("%g pixels long, levels give %.2f dB, and no MSAA gives %.2f", pixels, got, bound)
				}
				if pixels == 32 && triangles > character.most {
					t.Errorf("%d triangles at 32 pixels, want at most %d", triangles, character.most)
				}
			}
		})
	}
}

func BenchmarkBuild(b *testing.B) {
	run := func(b *testing.B, model *scene.Model) {
		b.ReportAllocs()
		for b.Loop() {
			_, err := lod.Build(b.Context(), model)
			expect.NoError(b, err)
		}
	}
	for _, character := range characters {
		b.Run(character.name, func(b *testing.B) { run(b, open(b, character.file)) })
	}
	b.Run("million", func(b *testing.B) { run(b, fixture.Model(b, fixture.Limb(500, 250))) })
}

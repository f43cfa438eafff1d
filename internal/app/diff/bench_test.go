package diff

import (
	"fmt"
	"image"
	"math"
	"slices"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

const benchSeconds = 10

// dancer returns a limb of about so many triangles, whose one clip has 30 keys a second.
// Positions and keys are rounded to a step, as a compressor would leave them.
func dancer(b *testing.B, triangles int, step float64) *gltf.Document {
	across := int(math.Sqrt(float64(triangles) / 64))
	doc := fixture.Limb(triangles/(8*across), across)
	coarse := func(x float32) float32 { return float32(rounded(float64(x), step)) }
	attributes := doc.Meshes[0].Primitives[0].Attributes
	attributes["NORMAL"] = edited(b, doc, attributes["POSITION"], each(func(p mgl.Vec3) mgl.Vec3 { return mgl.Vec3{p[0], 0, p[2]}.Normalize() }))
	attributes["POSITION"] = edited(b, doc, attributes["POSITION"], each(func(p mgl.Vec3) mgl.Vec3 {
		p = mgl.Vec3{p[0], 0, p[2]}.Normalize().Mul(0.4 + 0.1*float32(math.Sin(5*float64(p[1])))).Add(mgl.Vec3{0, p[1], 0})
		return mgl.Vec3{coarse(p[0]), coarse(p[1]), coarse(p[2])}
	}))
	times, clip := evenly(0, benchSeconds, 30*benchSeconds+1), gltf.Animation{Name: "Dance"}
	for joint := range 3 {
		var keys []mgl.Vec4
		for _, time := range times {
			sin, cos := math.Sincos(float64(time)*3 + float64(joint))
			q := mgl.QuatEuler(mgl.Vec3{float32(sin), float32(sin * cos), float32(cos)}.Mul(0.4)).XYZW()
			keys = append(keys, mgl.Vec4{coarse(q[0]), coarse(q[1]), coarse(q[2]), coarse(q[3])})
		}
		gltfedit.Channel(&clip, joint, "rotation", gltfedit.Accessor(doc, times), gltfedit.Accessor(doc, keys))
	}
	doc.Animations = []gltf.Animation{clip}
	return doc
}

// filmTime returns how long it takes to draw a clip and read it back, at 24 frames a second and 256×256, without encoding it.
func filmTime(b *testing.B, model *scene.Model) time.Duration {
	renderer, err := vk.New(vk.Options{Width: 256, Height: 256})
	testenv.Vulkan(b, err)
	defer renderer.Close()
	inst := scene.NewInstance(model)
	frame := &vk.Frame{Instances: []*scene.Instance{inst}, Stage: vk.DefaultStage()}
	frame.Camera = scene.Camera{Position: mgl.Vec3{0, 0, 1}}.Fit(1, scene.Outline(frame.Instances, skin.Linear))
	expect.NoError(b, renderer.Draw(frame)) // pipelines are compiled once
	expect.NoError(b, renderer.Finish())
	var picture *image.NRGBA
	start := time.Now()
	for i := range 24 * benchSeconds {
		inst.Seek(float32(i) / 24)
		inst.Update()
		expect.NoError(b, renderer.Draw(frame))
		picture, err = renderer.Image(picture)
		expect.NoError(b, err)
	}
	b.Log("drawn by", renderer.Device().Name)
	return time.Since(start)
}

// BenchmarkAgainstRendering reports diff's time over that of drawing the first file's clip.
func BenchmarkAgainstRendering(b *testing.B) {
	first := Input{"first", fixture.Model(b, dancer(b, 50_000, 1e-7))}
	large, late := dancer(b, 50_000, 1e-7), dancer(b, 50_000, 1e-7)
	place(large, gltf.Node{Scale: &mgl.Vec3{100, 100, 100}})
	retime(b, late, func(time float32) float32 { return time + 0.1 })
	film := filmTime(b, first.Model)
	names := []string{"compressed", "simplified", "scaled", "late"}
	for i, doc := range []*gltf.Document{dancer(b, 50_000, 1.0/2048), dancer(b, 12_000, 1.0/2048), large, late} {
		b.Run(names[i], func(b *testing.B) {
			timeDiff(b, first, doc, slices.Contains(names[:2], names[i]))
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/film.Seconds(), "of-rendering")
		})
	}
}

// BenchmarkGrowth reports the time for a vertex at a moment, which is flat if the cost is linear.
func BenchmarkGrowth(b *testing.B) {
	for _, triangles := range []int{12_500, 50_000, 200_000} {
		b.Run(fmt.Sprint(triangles), func(b *testing.B) {
			r := timeDiff(b, Input{"first", fixture.Model(b, dancer(b, triangles, 1e-7))}, dancer(b, triangles, 1.0/2048), true)
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*r.Clips[0].Samples*(r.First.Vertices+r.Second.Vertices)), "ns/vertex")
		})
	}
}

func timeDiff(b *testing.B, first Input, doc *gltf.Document, passes bool) (r *Report) {
	second := Input{"second", fixture.Model(b, doc)}
	for b.Loop() {
		var err error
		r, err = Run(b.Context(), first, second, Options{Tolerance: DefaultTolerance})
		expect.NoError(b, err)
	}
	if r.Passed != passes {
		b.Fatalf("the surfaces part by %v", r.Largest)
	}
	return r
}

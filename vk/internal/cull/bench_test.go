package cull_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/cull"
)

// BenchmarkCrowd culls 256 posed characters, as the crowd workload sees them.
func BenchmarkCrowd(b *testing.B) {
	doc, err := gltf.Open(testenv.Corpus(b, "models/CesiumMan.glb"), gltf.Options{})
	if err != nil {
		b.Fatal(err)
	}
	model, err := scene.New(doc, scene.Options{})
	if err != nil {
		b.Fatal(err)
	}
	primitive, instance := model.Primitives[0], scene.NewInstance(model)
	stride := primitive.Mesh.Stride()
	deformer, err := primitive.Deformer()
	if err != nil {
		b.Fatal(err)
	}
	vertices := make([]float32, len(primitive.Mesh.Positions)*stride)
	var crowd [256]skin.Pose
	for i := range crowd {
		instance.Transform[0][3], instance.Transform[2][3] = float32(i%16)-7.5, float32(i/16)-7.5
		instance.Seek(float32(math.Mod(float64(i)*0.618034, 1)) * instance.Duration())
		instance.Update()
		crowd[i] = instance.SkinPose(0, skin.Linear)
	}
	tilt := mgl.QuatRotate(-float32(math.Atan2(12, 22)), mgl.Vec3{1, 0, 0})
	camera := mgl.Transform{Translation: mgl.Vec3{0, 12, 22}, Rotation: tilt, Scale: mgl.Vec3{1, 1, 1}}
	const focal = 1 + math.Sqrt2 // for 45°
	clip := mgl.Mat4{0: focal * 720 / 1280, 5: -focal, 10: -1.25, 11: -1, 14: -12.5}.Mul4(camera.Affine().Inv().Mat4())

	for _, samples := range []int{1, 4} {
		b.Run(fmt.Sprint("samples=", samples), func(b *testing.B) {
			view := &cull.View{Clip: clip, Width: 1280, Height: 720, Samples: samples, Keep: cull.CounterClockwise, SubpixelBits: 8}
			scratch, dst, kept := new(cull.Scratch), make([]uint32, len(primitive.Indices)), 0
			var elapsed time.Duration
			for b.Loop() {
				for _, pose := range &crowd {
					// Skinning is not timed, but leaves the vertices in the cache as a frame does.
					deformer.Deform(vertices, pose, 0, len(vertices)/stride)
					start := time.Now()
					kept += scratch.Triangles(dst, primitive.Indices, vertices, stride, view)
					elapsed += time.Since(start)
				}
			}
			total := float64(b.N * len(crowd) * len(primitive.Indices))
			b.ReportMetric(3*float64(elapsed)/total, "ns/triangle")
			b.ReportMetric(100*float64(kept)/total, "%kept")
		})
	}
}

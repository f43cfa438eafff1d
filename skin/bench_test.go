package skin_test

import (
	"math"
	"testing"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/base/parallel"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

const crowdSize = 300

func cesiumMan(b *testing.B) *scene.Model {
	doc, err := gltf.Open(testenv.Corpus(b, "models/CesiumMan.glb"), gltf.Options{})
	if err != nil {
		b.Fatal(err)
	}
	model, err := scene.New(doc, scene.Options{})
	if err != nil {
		b.Fatal(err)
	}
	return model
}

// crowd gives each copy of a mesh its own pose and its own output.
type crowd struct {
	deformer *skin.Deformer
	vertices int
	poses    []skin.Pose
	outputs  [][]float32
}

func newCrowd(b *testing.B, model *scene.Model, mesh *skin.Mesh, method skin.Method) *crowd {
	deformer, err := skin.NewDeformer(mesh)
	if err != nil {
		b.Fatal(err)
	}
	c := &crowd{deformer: deformer, vertices: len(mesh.Positions)}
	size := c.vertices * mesh.Stride()
	output := make([]float32, crowdSize*size)
	instance := scene.NewInstance(model)
	for i := range crowdSize {
		instance.Seek(float32(math.Mod(float64(i)*0.618034, 1)) * instance.Duration())
		instance.Update()
		pose := instance.SkinPose(0, method)
		for target := range mesh.Targets {
			pose.Morphs = append(pose.Morphs, anim.Weight{Target: target, Value: 0.5})
		}
		c.poses, c.outputs = append(c.poses, pose), append(c.outputs, output[i*size:][:size])
	}
	c.deform(0, crowdSize)
	return c
}

func (c *crowd) deform(first, end int) {
	for i := first; i < end; i++ {
		c.deformer.Deform(c.outputs[i], c.poses[i], 0, c.vertices)
	}
}

func (c *crowd) measure(b *testing.B, name string, frame func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			frame()
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N*crowdSize*c.vertices), "ns/vertex")
	})
}

// BenchmarkCrowd skins positions and normals, beside the floor of only copying the output.
func BenchmarkCrowd(b *testing.B) {
	model := cesiumMan(b)
	c := newCrowd(b, model, &model.Primitives[0].Mesh, skin.Linear)
	source := append([]float32(nil), c.outputs[0]...)
	c.measure(b, "copy", func() {
		for _, output := range c.outputs {
			copy(output, source)
		}
	})
	c.measure(b, "one-thread", func() { c.deform(0, crowdSize) })
	job := parallel.Func(func(_, i int) { c.deform(i, i+1) })
	c.measure(b, "all-threads", func() { parallel.For(crowdSize, job) })
}

func BenchmarkVariants(b *testing.B) {
	model := cesiumMan(b)
	plain := model.Primitives[0].Mesh
	positions, tangents, morphs := plain, plain, plain
	positions.Normals = nil
	for _, normal := range plain.Normals {
		tangents.Tangents = append(tangents.Tangents, normal.Cross(mgl.Vec3{0, 0, 1}).Vec4(1))
	}
	morphs.Targets = []skin.Target{{Positions: plain.Normals, Normals: plain.Positions}, {Positions: plain.Positions, Normals: plain.Normals}}
	for _, variant := range []struct {
		name   string
		mesh   *skin.Mesh
		method skin.Method
	}{
		{"positions", &positions, skin.Linear},
		{"tangents", &tangents, skin.Linear},
		{"two-morphs", &morphs, skin.Linear},
		{"dual-quaternion", &plain, skin.DualQuaternion},
	} {
		c := newCrowd(b, model, variant.mesh, variant.method)
		c.measure(b, variant.name, func() { c.deform(0, crowdSize) })
	}
}

// BenchmarkJoints measures the steps from a clip to a joint buffer, for one character.
func BenchmarkJoints(b *testing.B) {
	model := cesiumMan(b)
	clip, rig := model.Clips[0], model.Rigs[model.Parts[0].Rig].Skin
	world, palette := make([]mgl.Affine, len(model.Skeleton.Nodes())), make([]mgl.Affine, len(rig.Joints))
	b.Run("sample-and-world", func(b *testing.B) {
		var poses [crowdSize]*anim.Pose
		var times [crowdSize]float32
		for i := range poses {
			poses[i], times[i] = anim.NewPose(model.Skeleton), float32(math.Mod(float64(i)*0.618034, 1))*clip.Duration()
		}
		worlds := make([]mgl.Affine, crowdSize*len(world))
		for b.Loop() {
			for i, pose := range poses {
				if times[i] += 1.0 / 60; times[i] > clip.Duration() {
					times[i] -= clip.Duration()
				}
				clip.Sample(pose, times[i])
				pose.World(mgl.IdentAffine(), worlds[i*len(world):])
			}
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N*crowdSize), "ns/character")
	})
	from, to := anim.NewPose(model.Skeleton), anim.NewPose(model.Skeleton)
	clip.Sample(to, 1)
	to.World(mgl.IdentAffine(), world)
	b.Run("sample-and-blend", func(b *testing.B) {
		for b.Loop() {
			clip.Sample(from, 0.3)
			from.Blend(to, 0.4, nil)
		}
	})
	b.Run("palette", func(b *testing.B) {
		for b.Loop() {
			skin.Palette(palette, world, rig.Joints, rig.InverseBind)
		}
	})
	b.Run("dual-quaternions", func(b *testing.B) {
		skin.Palette(palette, world, rig.Joints, rig.InverseBind)
		dual, rows := skin.NewDualRig(rig.InverseBind, make([]int, len(palette))), make([]mgl.Vec4, 5*len(palette))
		for b.Loop() {
			dual.Convert(rows, palette)
		}
	})
}

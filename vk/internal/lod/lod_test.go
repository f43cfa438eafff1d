package lod

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
)

// The limb is straight at rest, where eight triangles would be exact, so only its poses can keep the rings at its joints.
func TestElbowsKeepTheirShape(t *testing.T) {
	for _, name := range []string{"with clips", "with none"} {
		t.Run(name, func(t *testing.T) {
			doc := fixture.Limb(30, 3)
			doc.Meshes[0].Primitives[0].Targets, doc.Meshes[0].Extras = nil, nil
			doc.Animations[0].Channels = doc.Animations[0].Channels[:2]
			if name == "with none" {
				doc.Animations = nil
			}
			inst := fixture.Instance(t, doc)
			level := finestWithin(t, build(t, inst.Model()), 100)
			turn(inst.Pose(), inst.Model().Skeleton.Find("Elbow"), 0.875, mgl.Vec3{0, 0, 1})
			turn(inst.Pose(), inst.Model().Skeleton.Find("Wrist"), 0.65, mgl.Vec3{1, 0, 0})
			inst.SetPose(inst.Pose())
			// Cutting the corner would stray by 0.5.
			if got := farthest(inst, level.Primitives[0]); got > min(0.04, 2*level.Error) {
				t.Errorf("the bent limb strays by %g, on a level whose error is %g", got, level.Error)
			}
		})
	}
}

// sheet returns the vertices and triangles of a flat square, from 0 to 1 on X and Y, with side × side cells.
func sheet(side int) (positions []mgl.Vec3, indices []uint32) {
	for y := range side + 1 {
		for x := range side + 1 {
			here, up := uint32(len(positions)), uint32(side+1)
			if x < side && y < side {
				indices = append(indices, here, here+1, here+1+up, here, here+1+up, here+up)
			}
			positions = append(positions, mgl.Vec3{float32(x) / float32(side), float32(y) / float32(side)})
		}
	}
	return positions, indices
}

func meshDocument(positions []mgl.Vec3, indices []uint32) (*gltf.Document, *gltf.Primitive) {
	doc := gltfedit.New()
	gltfedit.Root(doc, gltf.Node{Mesh: new(0)})
	doc.Meshes = []gltf.Mesh{{Primitives: []gltf.Primitive{{
		Attributes: gltf.Attributes{"POSITION": gltfedit.Accessor(doc, positions)}, Indices: new(gltfedit.Accessor(doc, indices)),
	}}}}
	return doc, &doc.Meshes[0].Primitives[0]
}

func TestMorphsSurvive(t *testing.T) {
	positions, indices := sheet(24)
	doc, p := meshDocument(positions, indices)
	const height = 0.2
	peaks := []mgl.Vec3{{0.25, 0.25}, {0.75, 0.25}, {0.5, 0.75}}
	for _, peak := range peaks {
		deltas := make([]mgl.Vec3, len(positions))
		for i, position := range positions {
			deltas[i][2] = max(height-position.Sub(peak).Len(), 0)
		}
		p.Targets = append(p.Targets, gltf.Attributes{"POSITION": gltfedit.Accessor(doc, deltas)})
	}
	inst := fixture.Instance(t, doc)
	level := finestWithin(t, build(t, inst.Model()), 150)
	for morph := range peaks {
		inst.ReleaseMorphs()
		inst.SetMorph(morph, 1)
		inst.Update()
		if got := farthest(inst, level.Primitives[0]); got > height/8 {
			t.Errorf("morph %d, which no clip plays, is off by %g of its %g", morph, got, height)
		}
	}
}

func TestNoCrackOpensBetweenMaterials(t *testing.T) {
	positions, indices := sheet(20)
	for i, p := range positions {
		positions[i][2] = float32(math.Sin(5*float64(p[0]+p[1]))) / 8
	}
	doc, p := meshDocument(positions, indices[:len(indices)/2])
	doc.Materials = []gltf.Material{fixture.Matte(1, 0, 0)}
	// An exporter may round the two sides of the join differently.
	nudged := slices.Clone(positions)
	for i := range nudged {
		nudged[i][1] = math.Nextafter32(nudged[i][1], 2)
	}
	doc.Meshes[0].Primitives = []gltf.Primitive{*p, {
		Attributes: gltf.Attributes{"POSITION": gltfedit.Accessor(doc, nudged)}, Indices: new(gltfedit.Accessor(doc, indices[len(indices)/2:])), Material: new(0),
	}}
	levels := build(t, fixture.Model(t, doc))
	finestWithin(t, levels, 40)
	for i, level := range levels {
		edges := map[[2]mgl.Vec3]bool{}
		for _, p := range level.Primitives {
			for corner, index := range p.Indices {
				edges[[2]mgl.Vec3{p.Mesh.Positions[index], p.Mesh.Positions[p.Indices[next(corner)]]}] = true
			}
		}
		for edge := range edges {
			middle := edge[0].Lerp(edge[1], 0.5)
			if !edges[[2]mgl.Vec3{edge[1], edge[0]}] && min(middle[0], middle[1], 1-middle[0], 1-middle[1]) > 0.15 {
				t.Fatalf("level %d has an open edge at %v", i, middle)
			}
		}
	}
}

func TestSpecksGoButShrunkPropsAndLinesStay(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddSphere(doc, fixture.Matte(1, 1, 1), gltf.Node{}, 12)
	fixture.AddSphere(doc, fixture.Matte(1, 1, 1), gltf.Node{Translation: &mgl.Vec3{0, 1.1, 0}, Scale: &mgl.Vec3{0.002, 0.002, 0.002}}, 6)
	prop := fixture.AddSphere(doc, fixture.Matte(1, 1, 1), gltf.Node{Translation: &mgl.Vec3{2, 0, 0}, Scale: &mgl.Vec3{}}, 12)
	fixture.AddSphere(doc, fixture.Matte(1, 1, 1), gltf.Node{}, 6)
	doc.Meshes[3].Primitives[0].Mode = new(gltf.Lines)
	var clip gltf.Animation // it shows the prop too briefly for any sample to catch
	gltfedit.Channel(&clip, prop, "scale", gltfedit.Accessor(doc, []float32{0, 0.001, 0.002, 100}), gltfedit.Accessor(doc, []mgl.Vec3{{}, {1, 1, 1}, {}, {}}))
	doc.Animations = []gltf.Animation{clip}
	model := fixture.Model(t, doc)
	got := finestWithin(t, build(t, model), 200).Primitives
	if got[1] != nil {
		t.Error("the speck is still there")
	}
	if got[2] == nil || len(got[2].Indices) < len(got[0].Indices)/2 {
		t.Error("the prop has lost far more than the ball of its size")
	}
	if got[3] != model.Primitives[3] {
		t.Error("the lines have changed")
	}
}

func TestErrorIsInThePosedSpace(t *testing.T) {
	errorAt := func(scale float32) float32 {
		doc := gltfedit.New()
		fixture.AddSphere(doc, fixture.Matte(1, 1, 1), gltf.Node{Scale: &mgl.Vec3{scale, scale, scale}}, 10)
		return finestWithin(t, build(t, fixture.Model(t, doc)), 100).Error
	}
	if small, large := errorAt(1.0/64), errorAt(64); math.Abs(float64(large/small)/4096-1) > 0.1 {
		t.Errorf("errors of %g and %g, for sizes in the ratio 4096", small, large)
	}
}

func TestBuildIsDeterministic(t *testing.T) {
	model := fixture.Model(t, fixture.Rig(10, 6))
	if first := build(t, model); len(first) == 0 || !reflect.DeepEqual(first, build(t, model)) {
		t.Error("two builds differ, or are empty")
	}
}

func TestDenseMeshesGetLevelsToo(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddSphere(doc, fixture.Matte(1, 1, 1), gltf.Node{}, 110)
	levels := build(t, fixture.Model(t, doc))
	if got := trianglesOf(levels[0]); got > denseTriangles/2 {
		t.Errorf("the first level has %d triangles", got)
	}
	for _, p := range finestWithin(t, levels, 400).Primitives[0].Mesh.Positions {
		if math.Abs(float64(p.Len())-1) > 0.03 {
			t.Fatalf("%v is off the sphere", p)
		}
	}
}

func TestOddMeshes(t *testing.T) {
	const count = 600
	random := rand.New(rand.NewPCG(1, 2))
	anywhere := func(uint32) mgl.Vec3 { return mgl.Vec3{random.Float32(), random.Float32(), random.Float32()} }
	strip := func(i uint32) [3]uint32 { return [3]uint32{i, i + 1 + i%2, i + 2 - i%2} }
	zigzag := func(size, offset float32) func(uint32) mgl.Vec3 {
		return func(i uint32) mgl.Vec3 { return mgl.Vec3{offset, size * float32(i) / count, size * float32(i%2)} }
	}
	for _, test := range []struct {
		name     string
		position func(uint32) mgl.Vec3
		triangle func(uint32) [3]uint32
		levels   bool // whether there must be some
	}{
		{"tangle", anywhere, func(uint32) [3]uint32 {
			return [3]uint32{random.Uint32N(100), random.Uint32N(100), random.Uint32N(100)}
		}, false},
		{"loose triangles", anywhere, func(i uint32) [3]uint32 { return [3]uint32{i / 3 * 3, i/3*3 + 1, i/3*3 + 2} }, true},
		{"one triangle many times", anywhere, func(uint32) [3]uint32 { return [3]uint32{0, 1, 2} }, false},
		{"fins on one edge", anywhere, func(i uint32) [3]uint32 { return [3]uint32{0, 1, i + 2} }, false},
		{"fan", func(i uint32) mgl.Vec3 {
			sin, cos := math.Sincos(float64(i) / 100)
			return mgl.Vec3{float32(cos), float32(sin)}.Mul(float32(min(i, 1)))
		}, func(i uint32) [3]uint32 { return [3]uint32{0, i + 1, i + 2} }, true},
		{"all at one place", func(uint32) mgl.Vec3 { return mgl.Vec3{1, 2, 3} }, strip, false},
		{"all on one line", func(i uint32) mgl.Vec3 { return mgl.Vec3{float32(i)} }, strip, false},
		{"minute", zigzag(1e-20, 0), strip, false},
		{"small", zigzag(1e-4, 0), strip, true},
		{"large", zigzag(1e7, 0), strip, true},
		{"vast", zigzag(1e30, 0), strip, false},
		{"far from the origin", zigzag(1, 1e7), strip, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			var positions []mgl.Vec3
			var indices []uint32
			for i := range uint32(count) {
				triangle := test.triangle(i)
				positions, indices = append(positions, test.position(i)), append(indices, triangle[:]...)
			}
			doc, _ := meshDocument(append(positions, test.position(count), test.position(count+1)), indices)
			if levels := build(t, fixture.Model(t, doc)); test.levels && len(levels) == 0 {
				t.Error("no levels")
			}
		})
	}
}

func TestASquareHasNothingToGain(t *testing.T) {
	model := fixture.Model(t, fixture.Quad(fixture.Matte(1, 1, 1)))
	if levels := build(t, model); len(levels) > 0 || LeastError(model) != math.MaxFloat32 {
		t.Errorf("%d levels, and a least error of %g", len(levels), LeastError(model))
	}
}

func TestBuildStopsWhenCancelled(t *testing.T) {
	model := fixture.Model(t, fixture.Limb(30, 3))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if levels, err := Build(ctx, model); levels != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("%d levels, and the error %v", len(levels), err)
	}
}

func TestNearestOnTriangle(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	anywhere := func() vec { return vec{2*random.Float32() - 1, 2*random.Float32() - 1, 2*random.Float32() - 1} }
	for range 2000 {
		b, c, place := anywhere(), anywhere(), anywhere().mul(2)
		distance := func(weights vec) float32 { return blend(vec{}, b, c, weights).sub(place).length() }
		got := nearestOnTriangle(b, c, place)
		if min(got.x, got.y, got.z) < -1e-6 {
			t.Fatalf("the weights %v are outside the triangle", got)
		}
		const steps = 10
		for i := range steps + 1 {
			for j := range steps + 1 - i {
				if other := (vec{float32(i), float32(j), float32(steps - i - j)}).mul(1.0 / steps); distance(other) < distance(got)-1e-4 {
					t.Fatalf("%v is nearer to %v than %v is, on the triangle with %v and %v", other, place, got, b, c)
				}
			}
		}
	}
}

package depthsort

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"vkview/mgl"
	"vkview/scene"
)

var square = []uint32{0, 1, 2, 0, 2, 3}

// card is a square that faces +Z. Each is a little to the side of the next, as strands of hair are.
func card(z float32) []float32 {
	x := 10 * z
	return []float32{x - 1, -1, z, x + 1, -1, z, x + 1, 1, z, x - 1, 1, z}
}

func (s *Sorter) lookFrom(eye mgl.Vec3) {
	camera := scene.Camera{Position: eye, Near: 0.1}
	_, _, forward := camera.Axes()
	s.Reset(camera.Clip(1, mgl.EmptyBox()), forward.Vec4(-forward.Dot(eye)))
}

// misplaced counts the pairs of triangles in which the farther card's comes later, and one ray passes through both.
func misplaced(s *Sorter, order []uint32, eye mgl.Vec3, heights []float32) (count int) {
	for step := range 400 {
		ray, last := mgl.Vec3{float32(step%20)/10 - 0.96, float32(step/20)/10 - 0.93, 0}.Sub(eye), float32(math.MaxFloat32)
		for _, number := range order {
			t := s.Triangle(number)
			along := (heights[t.Mesh] - eye[2]) / ray[2]
			p := eye.Add(ray.Mul(along))
			p[0] -= 10 * heights[t.Mesh]
			if max(p[0], -p[0], p[1], -p[1]) < 1 && (p[0] > p[1]) == (t.Vertices[1] == 1) {
				if along > last {
					count++
				}
				last = along
			}
		}
	}
	return count
}

func TestCloseCardsAreInOrderFromEverySide(t *testing.T) {
	heights, random := []float32{0.02, -0.04, 0.06, 0, -0.02}, rand.New(rand.NewPCG(1, 2))
	var s Sorter
	byCentre := 0
	for range 50 {
		eye := mgl.Vec3{random.Float32() - 0.5, random.Float32() - 0.5, float32(random.IntN(2)) - 0.5}.Mul(10)
		s.lookFrom(eye)
		for i, z := range heights {
			s.Add(i, card(z), 3, square)
		}
		byCentre += misplaced(&s, s.Sort(0), eye, heights)
		if count := misplaced(&s, s.Sort(1000), eye, heights); count > 0 {
			t.Errorf("from %v, %d are out of order", eye, count)
		}
	}
	if byCentre == 0 {
		t.Error("sorting by centres was enough, so the cards test nothing")
	}
}

func TestLayersInOnePlaneKeepTheirOrder(t *testing.T) {
	var s Sorter
	s.lookFrom(mgl.Vec3{3, 1, 4})
	s.Add(0, card(0), 3, square)
	s.Add(1, []float32{-0.9, 0, 0, -0.8, 0, 0, -0.8, 0.1, 0}, 3, square[:3])
	if order := s.Sort(1000); slices.Index(order, 2) < slices.Index(order, 1) {
		t.Errorf("the order is %v: the decal is under its card", order)
	}
}

func soup(s *Sorter, meshes, triangles int, size float32) {
	random := rand.New(rand.NewPCG(3, 4))
	s.lookFrom(mgl.Vec3{0, 0, 3})
	for mesh := range meshes {
		var vertices []float32
		var indices []uint32
		var centre mgl.Vec3
		for i := range uint32(3 * triangles) {
			if i%3 == 0 {
				centre = mgl.Vec3{random.Float32(), random.Float32(), random.Float32()}
			}
			for _, x := range centre {
				vertices = append(vertices, x+size*(random.Float32()-0.5))
			}
			indices = append(indices, i)
		}
		s.Add(mesh, vertices, 3, indices)
	}
}

func TestEveryTriangleIsDrawnOnceInFewRuns(t *testing.T) {
	var s Sorter
	soup(&s, 3, 100, 6) // crossing each other, and some behind the eye
	nan := float32(math.NaN())
	s.Add(3, []float32{nan, 0, 0, 0, float32(math.Inf(1)), 0, 0, 0, 0}, 3, []uint32{0, 1, 2, 2, 2, 2})
	s.Sort(1 << 20)
	order := slices.Clone(s.Gather(4, 20))
	runs := slices.CompactFunc(slices.Clone(order), func(a, b uint32) bool { return s.Triangle(a).Mesh == s.Triangle(b).Mesh })
	slices.Sort(order)
	if len(runs) > 20 || len(runs) < 10 || len(order) != 302 || len(slices.Compact(order)) != 302 {
		t.Errorf("%d triangles in %d runs", len(order), len(runs))
	}
}

func BenchmarkSort(b *testing.B) {
	for name, triangles := range map[string]int{"overlaps": 2000, "centres": 100_000} {
		b.Run(name, func(b *testing.B) {
			var s Sorter
			soup(&s, 1, triangles, 0.06)
			for b.Loop() {
				s.Sort(1 << 17)
			}
		})
	}
}

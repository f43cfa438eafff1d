// Package depthsort orders see-through triangles from far to near, so that they blend correctly.
package depthsort

import (
	"math"
	"slices"

	"vkview/mgl"
)

// Sorter orders the triangles of some meshes together. It reuses its memory, and the zero value is ready.
type Sorter struct {
	clip      mgl.Mat4
	depth     mgl.Vec4
	points    []point
	triangles []Triangle
	distances []float32
	order     []uint32
	spare     []uint32
	keys      []uint32
	overlaps  overlaps
}

// Triangle is one triangle of one of the meshes.
type Triangle struct {
	Mesh     int32 // as given to [Sorter.Add]
	Vertices [3]uint32
	first    uint32 // its mesh's first point
}

// point is a vertex on the screen, where a greater z is nearer. Behind the eye, x is NaN.
type point struct{ x, y, z, distance float32 }

// Reset starts again, for a camera's clip matrix and the plane from which it measures depth.
func (s *Sorter) Reset(clip mgl.Mat4, depth mgl.Vec4) {
	s.clip, s.depth, s.points, s.triangles, s.distances = clip, depth, s.points[:0], s.triangles[:0], s.distances[:0]
}

// Add adds a mesh in world space. Each vertex is stride floats, of which the first three are its position.
func (s *Sorter) Add(mesh int, vertices []float32, stride int, indices []uint32) {
	first := len(s.points)
	x, y, z, w := s.clip.Row(0), s.clip.Row(1), s.clip.Row(2), s.clip.Row(3)
	for ; len(vertices) >= stride; vertices = vertices[stride:] {
		along := func(row *mgl.Vec4) float32 {
			return row[0]*vertices[0] + row[1]*vertices[1] + row[2]*vertices[2] + row[3]
		}
		scale := float32(math.NaN())
		if along(&w) > 0 {
			scale = 1 / along(&w)
		}
		s.points = append(s.points, point{along(&x) * scale, along(&y) * scale, along(&z) * scale, along(&s.depth)})
	}
	points := s.points[first:]
	for ; len(indices) >= 3; indices = indices[3:] {
		s.triangles = append(s.triangles, Triangle{int32(mesh), [3]uint32(indices), uint32(first)})
		s.distances = append(s.distances, points[indices[0]].distance+points[indices[1]].distance+points[indices[2]].distance)
	}
}

// Triangle returns a triangle by its number in an order.
func (s *Sorter) Triangle(number uint32) *Triangle { return &s.triangles[number] }

// Sort returns the triangles' numbers, farthest first. Those that are equally far keep their order.
//
// It sorts by their centres, which can misplace large triangles that are close together. So if
// it takes no more than effort comparisons, it also compares those that overlap on the screen.
func (s *Sorter) Sort(effort int) []uint32 {
	s.sortByCentre()
	if s.overlaps.find(s, effort) {
		s.order, s.spare = s.overlaps.reorder(s.spare[:0], s.order), s.order
	}
	return s.order
}

// sortByCentre is a radix sort, in two passes.
func (s *Sorter) sortByCentre() {
	const digitBits, digits = 11, 1 << 11
	count := len(s.triangles)
	s.order, s.spare, s.keys = resized(s.order, count), resized(s.spare, count), resized(s.keys, count)
	nearest, farthest := float32(math.MaxFloat32), float32(-math.MaxFloat32)
	for _, d := range s.distances {
		if d-d == 0 { // finite
			nearest, farthest = min(nearest, d), max(farthest, d)
		}
	}
	scale := (digits*digits - 2) / max(farthest-nearest, 1e-30)
	for i, d := range s.distances {
		s.order[i], s.keys[i] = uint32(i), uint32((farthest-d)*scale)
	}
	for _, shift := range [...]int{0, digitBits} {
		var next [digits + 1]uint32
		for _, key := range s.keys {
			next[key>>shift%digits+1]++
		}
		for digit := range digits {
			next[digit+1] += next[digit]
		}
		for _, triangle := range s.order {
			digit := s.keys[triangle] >> shift % digits
			s.spare[next[digit]] = triangle
			next[digit]++
		}
		s.order, s.spare = s.spare, s.order
	}
}

// Gather rearranges the last order so that the mesh changes no more than about runs times, since each
// change costs a draw. If it must, it cuts the order into slabs, and draws each slab a mesh at a time.
func (s *Sorter) Gather(meshes, runs int) []uint32 {
	changes := 0
	for i := 1; i < len(s.order); i++ {
		if s.triangles[s.order[i]].Mesh != s.triangles[s.order[i-1]].Mesh {
			changes++
		}
	}
	if changes < max(runs, meshes) {
		return s.order
	}
	size := len(s.order)/max(runs/meshes, 1) + 1
	s.spare, s.keys = resized(s.spare, len(s.order)), resized(s.keys, meshes+1)
	for start := 0; start < len(s.order); start += size {
		slab, next := s.order[start:min(start+size, len(s.order))], s.keys
		clear(next)
		for _, triangle := range slab {
			next[s.triangles[triangle].Mesh+1]++
		}
		for mesh := range meshes {
			next[mesh+1] += next[mesh]
		}
		for _, triangle := range slab {
			mesh := s.triangles[triangle].Mesh
			s.spare[start+int(next[mesh])] = triangle
			next[mesh]++
		}
	}
	s.order, s.spare = s.spare, s.order
	return s.order
}

func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

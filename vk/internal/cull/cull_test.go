package cull

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"vkview/mgl"
)

// perspective looks down -Z from eye, with the near plane at 1 and the far plane at 100.
func perspective(eye mgl.Vec3) mgl.Mat4 {
	move := mgl.Transform{Translation: eye.Mul(-1), Rotation: mgl.QuatIdent(), Scale: mgl.Vec3{1, 1, 1}}
	return mgl.Mat4{0: 1, 5: -1, 10: -100.0 / 99, 11: -1, 14: -100.0 / 99}.Mul4(move.Affine().Mat4())
}

func survivors(indices []uint32, vertices []float32, stride int, view *View) []uint32 {
	dst := make([]uint32, len(indices))
	return dst[:new(Scratch).Triangles(dst, indices, vertices, stride, view)]
}

// draws is a rasteriser: it snaps to subpixels, then tests samples exactly, counting edges as inside.
func draws(view *View, corners [3]mgl.Vec3, round func(float64) float64) bool {
	unit := int64(1) << view.SubpixelBits
	var x, y [3]int64
	for i, corner := range corners {
		p := view.Clip.Mul4x1(corner.Vec4(1))
		x[i] = int64(round(float64((p[0]/p[3]+1)*float32(view.Width)/2) * float64(unit)))
		y[i] = int64(round(float64((p[1]/p[3]+1)*float32(view.Height)/2) * float64(unit)))
	}
	// Vulkan's area, which is positive for counter-clockwise.
	area := -(x[0]*y[1] - x[1]*y[0] + x[1]*y[2] - x[2]*y[1] + x[2]*y[0] - x[0]*y[2])
	if area == 0 || view.Keep == CounterClockwise && area < 0 || view.Keep == Clockwise && area > 0 {
		return false
	}
	eighths := map[int][][2]int64{1: {{4, 4}}, 4: {{3, 1}, {7, 3}, {1, 5}, {5, 7}}}[view.Samples]
	for row := max(0, slices.Min(y[:])/unit); row <= min(int64(view.Height-1), slices.Max(y[:])/unit); row++ {
		for column := max(0, slices.Min(x[:])/unit); column <= min(int64(view.Width-1), slices.Max(x[:])/unit); column++ {
			for _, sample := range eighths {
				sx, sy, inside := column*unit+sample[0]*unit/8, row*unit+sample[1]*unit/8, true
				for i := range 3 {
					side := (x[(i+1)%3]-x[i])*(sy-y[i]) - (y[(i+1)%3]-y[i])*(sx-x[i])
					inside = inside && (side == 0 || side < 0 == (area > 0))
				}
				if inside {
					return true
				}
			}
		}
	}
	return false
}

// soup scatters triangles from a hundredth of a pixel to several pixels across, on and around the screen.
func soup(r *rand.Rand, eye mgl.Vec3, triangles, stride int) (indices []uint32, vertices []float32) {
	signed := func() float32 { return 2*r.Float32() - 1 }
	for range triangles {
		depth, size := 2+20*r.Float32(), float32(math.Pow(10, -4+2.2*r.Float64()))
		centre := mgl.Vec3{1.05 * signed(), 1.05 * signed(), -1}
		for range 3 {
			p := centre.Add(mgl.Vec3{signed(), signed(), signed()}.Mul(size)).Mul(depth).Add(eye)
			indices = append(indices, uint32(len(indices)))
			vertices = append(append(vertices, p[:]...), make([]float32, stride-3)...)
		}
	}
	return indices, vertices
}

func TestKeepsWhatDrawsAndLittleElse(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for round := range 48 {
			stride, eye := []int{3, 6, 10}[r.IntN(3)], mgl.Vec3{0, 0, []float32{3, 3, 5000}[r.IntN(3)]}
			view := &View{perspective(eye), 400, 300, []int{1, 4}[round%2], Facing(round / 2 % 3), []int{8, 4}[round/6%2]}
			indices, vertices := soup(r, eye, 3000+round, stride)
			kept := survivors(indices, vertices, stride, view)
			if !slices.IsSorted(kept) {
				t.Fatal("the order changed")
			}
			drawn := 0
			for i := 0; i < len(indices); i += 3 {
				corners := [3]mgl.Vec3{mgl.Vec3(vertices[i*stride:]), mgl.Vec3(vertices[(i+1)*stride:]), mgl.Vec3(vertices[(i+2)*stride:])}
				if draws(view, corners, math.Round) || draws(view, corners, math.Floor) {
					drawn += 3
					if _, found := slices.BinarySearch(kept, uint32(i)); !found {
						t.Fatalf("%+v: dropped %v, which draws", view, corners)
					}
				}
			}
			if precise := view.SubpixelBits == 8 && eye[2] < 10; drawn == 0 || precise && len(kept) > drawn*3/2 {
				t.Errorf("%+v: kept %d indices where %d draw", view, len(kept), drawn)
			}
		}
	})
}

func TestWholeTriangles(t *testing.T) {
	nan, huge := float32(math.NaN()), float32(1e38)
	eachKernel(t, func(t *testing.T) {
		for _, c := range []struct {
			name     string
			vertices []float32
			samples  int
			want     bool
		}{
			{"front", []float32{0, 0, -5, 1, 0, -5, 0, 1, -5}, 1, true},
			{"back", []float32{0, 0, -5, 0, 1, -5, 1, 0, -5}, 1, false},
			{"back, with other samples", []float32{0, 0, -5, 0, 1, -5, 1, 0, -5}, 8, false},
			{"tiny", []float32{0, 0, -5, 1e-3, 0, -5, 0, 1e-3, -5}, 1, false},
			{"tiny, with other samples", []float32{0, 0, -5, 1e-3, 0, -5, 0, 1e-3, -5}, 8, true},
			{"right", []float32{6, 0, -5, 7, 0, -5, 6, 1, -5}, 1, false},
			{"above", []float32{0, 6, -5, 1, 6, -5, 0, 7, -5}, 1, false},
			{"behind", []float32{0, 0, 5, 1, 0, 5, 0, 1, 5}, 1, false},
			{"beyond", []float32{0, 0, -200, 9, 0, -200, 0, 9, -200}, 1, false},
			{"round the screen", []float32{-50, -50, -5, 50, -50, -5, 0, 50, -5}, 1, true},
			{"through the near plane", []float32{0, 0, -5, 0, 1, -5, 1, 0, 5}, 1, true},
			{"through the eye", []float32{0, 0, -5, 0, 1, -5, 0, 0, 0}, 1, true},
			{"huge", []float32{0, 0, -5, huge, 0, -5, 0, huge, -5}, 1, true},
			{"NaN", []float32{0, 0, -5, nan, 0, -5, 0, 1, -5}, 1, true},
		} {
			// Enough copies for a SIMD block and a tail.
			indices, want := slices.Repeat([]uint32{0, 1, 2}, 11), []uint32{}
			if c.want {
				want = indices
			}
			view := &View{perspective(mgl.Vec3{}), 100, 100, c.samples, CounterClockwise, 8}
			if got := survivors(indices, slices.Repeat(c.vertices, 4), 3, view); !slices.Equal(got, want) {
				t.Errorf("%s: kept %v", c.name, got)
			}
		}
	})
}

func TestDoesNotAllocate(t *testing.T) {
	indices, vertices := soup(rand.New(rand.NewPCG(3, 4)), mgl.Vec3{}, 100, 6)
	scratch, dst, view := new(Scratch), make([]uint32, len(indices)), &View{perspective(mgl.Vec3{}), 100, 100, 4, Both, 8}
	if n := testing.AllocsPerRun(5, func() { scratch.Triangles(dst, indices, vertices, 6, view) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

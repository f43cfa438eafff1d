package skin

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"vkview/anim"
	"vkview/mgl"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type random struct{ *rand.Rand }

func newRandom(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 0))} }

func (r random) signed() float32 { return 2*r.Float32() - 1 }

func (r random) vec3() mgl.Vec3 { return mgl.Vec3{r.signed(), r.signed(), r.signed()} }

func (r random) rotation() mgl.Quat { return mgl.Quat{W: r.signed(), V: r.vec3()}.Normalize() }

func (r random) vectors(count int) []mgl.Vec3 {
	list := make([]mgl.Vec3, count)
	for i := range list {
		list[i] = r.vec3()
	}
	return list
}

// affine is sheared and scaled unevenly, and mirrored half the time.
func (r random) affine() mgl.Affine {
	scale := r.vec3().Mul(0.5).Add(mgl.Vec3{1, 1, 1}).Mul(float32(1 - 2*r.IntN(2)))
	turn := mgl.Transform{Rotation: r.rotation(), Scale: mgl.Vec3{1, 1, 1}}
	return mgl.Transform{Translation: r.vec3(), Rotation: r.rotation(), Scale: scale}.Affine().Mul(turn.Affine())
}

func (r random) mesh(count, stride, influences, joints, targets int) *Mesh {
	m := &Mesh{Positions: r.vectors(count), Influences: influences, Targets: make([]Target, targets)}
	if stride > 3 {
		m.Normals = r.vectors(count)
	}
	for range count {
		if stride > 6 {
			m.Tangents = append(m.Tangents, r.vec3().Vec4(float32(1-2*r.IntN(2))))
		}
		if influences == 0 {
			continue
		}
		used, left := 1+r.IntN(influences), float32(1)
		for i := range influences {
			joint, weight := uint16(r.IntN(joints)), left*(0.5+r.Float32()/2)
			if i == used-1 {
				weight = left
			} else if i >= used {
				joint = math.MaxUint16 // padding may name any joint
			}
			m.Joints, m.Weights, left = append(m.Joints, joint), append(m.Weights, weight), left-weight
		}
	}
	for i := range m.Targets {
		t := &m.Targets[i]
		for _, deltas := range []*[]mgl.Vec3{&t.Positions, &t.Normals, &t.Tangents} {
			if r.IntN(4) > 0 {
				*deltas = r.vectors(count)
			}
		}
	}
	return m
}

func (r random) pose(method Method, joints, targets int) Pose {
	pose := Pose{Method: method}
	for range joints {
		matrix := r.affine()
		pose.Joints = append(pose.Joints, matrix[:]...)
		if method == DualQuaternion {
			rotation := r.rotation()
			pose.Joints = append(pose.Joints, rotation.XYZW(), mgl.Quat{V: r.vec3()}.Mul(rotation).XYZW())
		}
	}
	for target := range targets {
		if r.IntN(4) > 0 {
			pose.Morphs = append(pose.Morphs, anim.Weight{Target: target, Value: r.signed()})
		}
	}
	return pose
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// checkRange holds a kernel to the reference, and to its part of the output.
func checkRange(t failer, k kernel, m *Mesh, pose Pose, first, count int) {
	t.Helper()
	const margin, untouched = maxLanes*maxStride + 1, 12345
	stride := m.Stride()
	want := make([]float32, len(m.Positions)*stride)
	Reference(want, m, pose)
	buffer := slices.Repeat([]float32{untouched}, count*stride+2*margin)
	newDeformer(m, k).Deform(buffer[margin:], pose, first, count)
	for i, got := range buffer {
		expected, vertex := float32(untouched), first+(i-margin)/stride
		if i >= margin && i < margin+count*stride {
			expected = want[first*stride+i-margin]
			// Where a blend is flat, rounding decides which way the normal points.
			joints, weights := m.influences(vertex)
			a, b, c := blendMatrices(&pose, joints, weights)
			if det := a.dot(b.cross(c.vec)); det != 0 && math.Abs(float64(det)) < 1e-5 && got*expected < 0 {
				got = -got
			}
		}
		if !(math.Abs(float64(got-expected)) < 5e-5) {
			t.Fatalf("%v, method %d, stride %d, %d+%d vertices: float %d of vertex %d is %v, want %v",
				k, pose.Method, stride, first, count, (i-margin)%stride, vertex, got, expected)
		}
	}
}

func eachKernel(t *testing.T, test func(t *testing.T, k kernel)) {
	for _, k := range supported() {
		t.Run(k.String(), func(t *testing.T) { test(t, k) })
	}
}

func TestKernelsAtEveryTailLength(t *testing.T) {
	eachKernel(t, func(t *testing.T, k kernel) {
		r := newRandom(1)
		for count := range 3*maxLanes + 1 {
			for _, stride := range []int{3, 6, 10} {
				for _, method := range []Method{Linear, DualQuaternion} {
					m := r.mesh(count, stride, 4, 7, 2)
					checkRange(t, k, m, r.pose(method, 7, 0), 0, count)
					checkRange(t, k, m, r.pose(method, 7, 2), 0, count)
				}
			}
		}
	})
}

func TestKernelsMatchReference(t *testing.T) {
	eachKernel(t, func(t *testing.T, k kernel) {
		rapid.Check(t, func(t *rapid.T) {
			r := newRandom(rapid.Uint64().Draw(t, "seed"))
			first := rangeAlignment * rapid.IntRange(0, 1).Draw(t, "first")
			count := rapid.IntRange(0, 600).Draw(t, "count")
			after := rapid.IntRange(0, 20).Draw(t, "vertices after")
			stride := rapid.SampledFrom([]int{3, 6, 10}).Draw(t, "stride")
			influences := rapid.IntRange(0, 13).Draw(t, "influences")
			joints := rapid.IntRange(1, 300).Draw(t, "joints")
			targets := rapid.IntRange(0, 5).Draw(t, "targets")
			method := rapid.SampledFrom([]Method{Linear, DualQuaternion}).Draw(t, "method")
			checkRange(t, k, r.mesh(first+count+after, stride, influences, joints, targets), r.pose(method, joints, targets), first, count)
		})
	})
}

func TestKernelsOnFlatAndOpposedJoints(t *testing.T) {
	eachKernel(t, func(t *testing.T, k kernel) {
		r := newRandom(2)
		m := r.mesh(40, 10, 2, 2, 0)
		for _, scale := range []mgl.Vec3{{}, {1, 0, 1}, {0, -1, 1}, {-1, -1, 0}} {
			a := mgl.Transform{Rotation: r.rotation(), Scale: scale}.Affine()
			checkRange(t, k, m, Pose{Joints: slices.Concat(a[:], a[:])}, 0, 40)
			// Half a turn apart, where the sign test sees exactly zero.
			rows := slices.Concat(a[:], []mgl.Vec4{{0, 0, 0, -1}, {}}, a[:], []mgl.Vec4{{-1, 0, 0, 0}, {}})
			checkRange(t, k, m, Pose{Method: DualQuaternion, Joints: rows}, 0, 40)
		}
		checkRange(t, k, m, Pose{Method: DualQuaternion, Joints: make([]mgl.Vec4, 10)}, 0, 40)
	})
}

func TestKernelsReachTheLastJoint(t *testing.T) {
	r := newRandom(3)
	m, pose := r.mesh(20, 6, 1, 1, 0), r.pose(Linear, 1, 0)
	pose.Joints = append(make([]mgl.Vec4, matrixRows*math.MaxUint16), pose.Joints...)
	m.Joints[17] = math.MaxUint16
	eachKernel(t, func(t *testing.T, k kernel) { checkRange(t, k, m, pose, 0, 20) })
}

func TestDeformDoesNotAllocate(t *testing.T) {
	eachKernel(t, func(t *testing.T, k kernel) {
		r := newRandom(4)
		d, pose, dst := newDeformer(r.mesh(301, 10, 4, 5, 6), k), r.pose(DualQuaternion, 5, 6), make([]float32, 3010)
		if n := testing.AllocsPerRun(5, func() { d.Deform(dst, pose, 0, 301) }); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}

func TestPalette(t *testing.T) {
	eachKernel(t, func(t *testing.T, k kernel) {
		r := newRandom(5)
		world, inverseBind := []mgl.Affine{r.affine(), r.affine(), r.affine()}, []mgl.Affine{r.affine(), r.affine()}
		dst, joints := make([]mgl.Affine, 3), []int32{2, 0}
		k.palette(nil, nil, nil, nil)
		k.palette(dst, world, joints, inverseBind)
		for i, node := range joints {
			p := r.vec3()
			checkNear(t, "point", dst[i].Point(p), world[node].Point(inverseBind[i].Point(p)), 1e-5)
		}
		if dst[2] != (mgl.Affine{}) {
			t.Error("wrote past the joints")
		}
		checkPanics(t, "a missing node", func() { k.palette(dst, world, []int32{3}, inverseBind) })
		checkPanics(t, "a negative node", func() { k.palette(dst, world, []int32{-1}, inverseBind) })
		checkPanics(t, "a short output", func() { k.palette(dst[:1], world, joints, inverseBind) })
	})
}

func TestSelection(t *testing.T) {
	for _, k := range supported() {
		if !agreesWithReference(k) {
			t.Errorf("%v fails its self-check", k)
		}
	}
	if want := supported()[0].String(); os.Getenv("VKVIEW_KERNEL") == "" && Kernel() != want {
		t.Errorf("selected %s, want %s", Kernel(), want)
	}
	for _, c := range []struct {
		wanted       string
		broken, want kernel
	}{
		{"", neon, avx512}, {"avx2", neon, avx2}, {"portable", neon, portable}, {"neon", neon, avx512},
		{"", avx512, avx2}, {"avx2", avx2, portable},
	} {
		if got := choose([]kernel{avx512, avx2, portable}, c.wanted, func(k kernel) bool { return k != c.broken }); got != c.want {
			t.Errorf("wanting %q with %v broken gave %v, want %v", c.wanted, c.broken, got, c.want)
		}
	}
}

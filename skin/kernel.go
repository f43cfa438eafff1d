package skin

import (
	"math"
	"os"
	"slices"
	"sync"

	"vkview/anim"
	"vkview/mgl"
)

//go:generate go run vkview/tools/asm skin

// kernel is an instruction set.
type kernel int

const (
	portable kernel = iota
	neon
	avx2
	avx512
)

const (
	maxLanes  = 16
	maxStride = 10
	formats   = 3
)

func (k kernel) String() string { return [...]string{"portable", "neon", "avx2", "avx512"}[k] }

func (k kernel) lanes() int { return [...]int{1, 4, 8, maxLanes}[k] }

// format numbers the strides 3, 6 and 10 as 0, 1 and 2.
func format(stride int) int { return stride/3 - 1 }

// deformJob holds the arguments of the assembly that skins blocks.
type deformJob struct {
	dst, vertices      *float32
	joints             *mgl.Vec4
	influences, pivots cursor
	blocks             int
	variant            int // the format, plus formats for dual quaternions
}

// morphJob holds the arguments of the assembly that adds a target to blocks.
type morphJob struct {
	rows   *float32
	deltas *mgl.Vec3
	weight *[4]float32 // the first
	blocks int
	format int
}

// Kernel names the instructions that a [Deformer] uses: "avx512", "avx2", "neon"
// or "portable". That is the widest that the processor has, unless the environment
// variable VKVIEW_KERNEL names another that it has.
func Kernel() string { return selected().String() }

var selected = sync.OnceValue(func() kernel {
	return choose(supported(), os.Getenv("VKVIEW_KERNEL"), agreesWithReference)
})

// choose returns the first trusted kernel, starting from the wanted one if that is in the list.
func choose(kernels []kernel, wanted string, trusted func(kernel) bool) kernel {
	start := slices.IndexFunc(kernels, func(k kernel) bool { return k.String() == wanted })
	for _, k := range kernels[max(start, 0):] {
		if k != portable && trusted(k) {
			return k
		}
	}
	return portable
}

// agreesWithReference runs each of a kernel's loops on a tiny mesh, so that a
// processor or an emulator that gets one wrong costs speed and not the picture.
func agreesWithReference(k kernel) bool {
	const count, joints = maxLanes + 3, 3
	seed := uint32(1)
	next := func() float32 {
		seed = seed*1664525 + 1013904223
		return float32(int32(seed)) / (1 << 31)
	}
	nextVec := func() mgl.Vec3 { return mgl.Vec3{next(), next(), next()} }
	m := Mesh{Influences: 2}
	for i := range uint16(count) {
		m.Positions, m.Normals, m.Tangents = append(m.Positions, nextVec()), append(m.Normals, nextVec()), append(m.Tangents, nextVec().Vec4(1))
		m.Joints, m.Weights = append(m.Joints, i%joints, i/2%joints), append(m.Weights, 0.75, 0.25)
	}
	m.Targets = []Target{{m.Normals, m.Positions, m.Normals}}
	pose := Pose{Morphs: []anim.Weight{{Target: 0, Value: 0.5}}}
	for range joints * dualRows {
		pose.Joints = append(pose.Joints, nextVec().Vec4(next()))
	}
	var got, want [count * maxStride]float32
	for range formats {
		d := newDeformer(&m, k)
		for _, pose.Method = range [...]Method{Linear, DualQuaternion} {
			d.Deform(got[:], pose, 0, count)
			Reference(want[:], &m, pose)
			if !slices.EqualFunc(got[:], want[:], func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-3 }) {
				return false
			}
		}
		if m.Tangents == nil {
			m.Normals = nil
		}
		m.Tangents = nil
	}
	return true
}

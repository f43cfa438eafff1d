package skin

import (
	"math"
	"slices"
	"testing"

	"vkview/mgl"
)

func dualPose(inverseBind []mgl.Affine, parents []int, palette []mgl.Affine) Pose {
	rows := make([]mgl.Vec4, dualRows*len(palette))
	NewDualRig(inverseBind, parents).Convert(rows, palette)
	return Pose{Method: DualQuaternion, Joints: rows}
}

func positions(m *Mesh, pose Pose) []mgl.Vec3 {
	floats, list := make([]float32, 3*len(m.Positions)), make([]mgl.Vec3, len(m.Positions))
	Reference(floats, m, pose)
	for i := range list {
		list[i] = mgl.Vec3(floats[3*i:])
	}
	return list
}

func scaling(scale mgl.Vec3) mgl.Affine {
	return mgl.Transform{Rotation: mgl.QuatIdent(), Scale: scale}.Affine()
}

func TestOneJointLandsAsInLinearSkinning(t *testing.T) {
	r := newRandom(9)
	m := r.mesh(40, 3, 1, 4, 0)
	for _, parents := range [][]int{{-1, 0, 1, 1}, {2, 3, -1, 0}, {1, 2, 0, 9}} {
		for _, scale := range []mgl.Vec3{{1, 1, 1}, {-1, 1, 1}, {1, 0, 1}, {0, 0, 2}, {}, {1e-20, 1e-20, 1e-20}, {1e-6, 1, 3}, {1e-11, 1e-11, 1e-11}, {2e-10, 1e-10, 3e-10}} {
			var inverseBind, palette []mgl.Affine
			for range parents {
				inverseBind, palette = append(inverseBind, r.affine()), append(palette, r.affine().Mul(scaling(scale)))
			}
			inverseBind[3] = mgl.Affine{}
			for i, got := range positions(m, dualPose(inverseBind, parents, palette)) {
				checkNear(t, "position", got, palette[m.Joints[i]].Point(m.Positions[i]), 2e-5)
			}
		}
	}
}

func TestTwistKeepsTheRadius(t *testing.T) {
	m := &Mesh{Positions: []mgl.Vec3{{1, 2, 0}}, Influences: 2, Joints: []uint16{0, 1}, Weights: []float32{0.5, 0.5}}
	twist := func(degrees float32) mgl.Affine {
		return mgl.Transform{Rotation: mgl.QuatRotate(mgl.DegToRad(degrees), mgl.Vec3{0, 1, 0}), Scale: mgl.Vec3{1, 1, 1}}.Affine()
	}
	// Some of these pairs have quaternions of opposite signs.
	for middle := float32(0); middle < 360; middle += 15 {
		pose := dualPose(slices.Repeat([]mgl.Affine{mgl.IdentAffine()}, 2), []int{-1, 0}, []mgl.Affine{twist(middle - 80), twist(middle + 80)})
		checkNear(t, "position", positions(m, pose)[0], twist(middle).Point(m.Positions[0]), 1e-5)
	}
}

func TestScaledOrMirroredArmatureDeformsAlike(t *testing.T) {
	r := newRandom(10)
	m, parents := r.mesh(60, 3, 3, 4, 0), []int{3, 0, -1, -1}
	var inverseBind, palette []mgl.Affine
	for range parents {
		inverseBind = append(inverseBind, r.affine())
		palette = append(palette, mgl.Transform{Translation: r.vec3(), Rotation: r.rotation(), Scale: mgl.Vec3{1, 1, 1}}.Affine())
	}
	plain := positions(m, dualPose(inverseBind, parents, palette))
	for _, scale := range []mgl.Vec3{{0.01, 0.01, 0.01}, {100, 100, 100}, {-1, 1, 1}, {2, -2, 2}} {
		root, moved := scaling(scale), slices.Clone(palette)
		for i := range moved {
			moved[i] = root.Mul(moved[i])
		}
		for i, got := range positions(m, dualPose(inverseBind, parents, moved)) {
			checkNear(t, "position", got, root.Point(plain[i]), 1e-5*scale.Len())
		}
	}
}

func TestPolarFindsTheRotation(t *testing.T) {
	r := newRandom(11)
	for _, scale := range []mgl.Vec3{{1, 1, 1}, {3, 3, 3}, {1, 1.001, 1}, {1, 1.01, 1}, {0.5, 1, 4}, {0.01, 1, 10}} {
		for range 50 {
			axes := mgl.Transform{Rotation: r.rotation(), Scale: mgl.Vec3{1, 1, 1}}.Affine()
			want := r.rotation()
			a := mgl.Transform{Rotation: want, Scale: mgl.Vec3{1, 1, 1}}.Affine().Mul(axes).Mul(scaling(scale)).Mul(axes.Inv())
			got := mgl.QuatXYZW(dualPose([]mgl.Affine{mgl.IdentAffine()}, []int{-1}, []mgl.Affine{a}).Joints[realRow])
			if off := got.Mul(want.Conjugate()).V.Len(); !(off < 1e-5) || math.Abs(float64(got.Dot(got)-1)) > 1e-6 {
				t.Fatalf("scale %v: got %v, want %v", scale, got, want)
			}
		}
	}
}

func TestConvertDoesNotAllocate(t *testing.T) {
	r := newRandom(12)
	palette, rows := []mgl.Affine{r.affine(), {}}, make([]mgl.Vec4, 2*dualRows)
	rig := NewDualRig(palette, []int{-1, 0})
	if n := testing.AllocsPerRun(5, func() { rig.Convert(rows, palette) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestStretchesMeetAtEachJoint(t *testing.T) {
	const count = 500
	r := newRandom(13)
	for name, parentOf := range map[string]func(i int) int{
		"bush":   r.IntN,
		"binary": func(i int) int { return (i - 1) / 2 },
		"comb":   func(i int) int { return (i - 1) &^ 1 },
	} {
		label, parents := r.Perm(count), slices.Repeat([]int{-1}, count)
		var inverseBind, palette []mgl.Affine
		for i := range count {
			if i > 0 {
				parents[label[i]] = label[parentOf(i)]
			}
			inverseBind, palette = append(inverseBind, r.affine()), append(palette, r.affine())
		}
		rows := dualPose(inverseBind, parents, palette).Joints
		for i, parent := range parents {
			centre := inverseBind[i].Inv().Col(3)
			if parent >= 0 {
				checkNear(t, name, mgl.Affine(rows[i*dualRows:]).Point(centre), mgl.Affine(rows[parent*dualRows:]).Point(centre), 1e-4)
			}
		}
	}
}

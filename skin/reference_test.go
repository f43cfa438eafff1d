package skin

import (
	"math"
	"slices"
	"strings"
	"testing"

	"vkview/anim"
	"vkview/mgl"
)

func checkNear(t *testing.T, what string, got, want mgl.Vec3, tolerance float32) {
	t.Helper()
	if !(got.Sub(want).Len() <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func checkPanics(t *testing.T, what string, f func()) {
	t.Helper()
	defer func() {
		if recover() == nil {
			t.Errorf("no panic for %s", what)
		}
	}()
	f()
}

func TestReferenceMorphsThenSkins(t *testing.T) {
	m := &Mesh{
		Positions: []mgl.Vec3{{1, 0, 0}}, Influences: 2, Joints: []uint16{1, 0}, Weights: []float32{0.75, 0.25},
		Targets: []Target{{}, {Positions: []mgl.Vec3{{2, 0, 0}}}},
	}
	still, turned := mgl.IdentAffine(), mgl.Affine{{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1, 4}}
	var got mgl.Vec3
	Reference(got[:], m, Pose{Joints: slices.Concat(still[:], turned[:]), Morphs: []anim.Weight{{Target: 1, Value: 0.5}}})
	checkNear(t, "position", got, mgl.Vec3{0.5, 1.5, 3}, 1e-6)
}

func TestReferenceKeepsTheTangentFrame(t *testing.T) {
	r := newRandom(6)
	for range 50 {
		a, normal := r.affine(), r.vec3().Normalize()
		tangent := normal.Cross(r.vec3()).Normalize()
		m := &Mesh{Positions: r.vectors(1), Normals: []mgl.Vec3{normal}, Tangents: []mgl.Vec4{tangent.Vec4(1)}}
		var out [10]float32
		Reference(out[:], m, Pose{Joints: a[:]})
		inverse := a.Inv()
		want := mgl.Vec3{inverse.Col(0).Dot(normal), inverse.Col(1).Dot(normal), inverse.Col(2).Dot(normal)}
		checkNear(t, "normal", mgl.Vec3(out[3:]).Normalize(), want.Normalize(), 1e-5)
		checkNear(t, "tangent", mgl.Vec3(out[6:]), a.Direction(tangent), 1e-5)
		if out[9]*a.Det() <= 0 || out[9]*out[9] != 1 {
			t.Errorf("the handedness became %v, with determinant %v", out[9], a.Det())
		}
	}
}

func TestBadMeshes(t *testing.T) {
	for want, damage := range map[string]func(*Mesh){
		"2 normals for 3":          func(m *Mesh) { m.Normals = m.Normals[:2] },
		"1 tangents for 3":         func(m *Mesh) { m.Tangents = m.Tangents[:1] },
		"tangents without normals": func(m *Mesh) { m.Normals = nil },
		"5 joints":                 func(m *Mesh) { m.Joints = m.Joints[:5] },
		"5 weights":                func(m *Mesh) { m.Weights = m.Weights[:5] },
		"-1 influences":            func(m *Mesh) { m.Influences = -1 },
		"morph target 1":           func(m *Mesh) { m.Targets[1].Normals = make([]mgl.Vec3, 4) },
		"vertex 2 is not finite":   func(m *Mesh) { m.Weights[5] = float32(math.Inf(1)) },
	} {
		m := newRandom(7).mesh(3, 10, 2, 2, 2)
		damage(m)
		if _, err := NewDeformer(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMisusePanics(t *testing.T) {
	eachKernel(t, func(t *testing.T, k kernel) {
		r := newRandom(8)
		d, pose, dst := newDeformer(r.mesh(64, 3, 2, 3, 1), k), r.pose(Linear, 3, 0), make([]float32, 400)
		checkPanics(t, "a short output", func() { d.Deform(dst[:191], pose, 0, 64) })
		checkPanics(t, "too many vertices", func() { d.Deform(dst, pose, 0, 65) })
		checkPanics(t, "an unaligned range", func() { d.Deform(dst, pose, 16, 16) })
		checkPanics(t, "too few joints", func() { d.Deform(dst, Pose{Joints: pose.Joints[:8]}, 0, 64) })
		checkPanics(t, "too few rows", func() { d.Deform(dst, Pose{Method: DualQuaternion, Joints: pose.Joints}, 0, 64) })
		checkPanics(t, "a missing target", func() { d.Deform(dst, Pose{Joints: pose.Joints, Morphs: []anim.Weight{{Target: 1}}}, 0, 64) })
	})
}

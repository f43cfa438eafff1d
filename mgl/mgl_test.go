package mgl_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"vkview/mgl"
)

func Example() {
	quarter := mgl.QuatRotate(math.Pi/2, mgl.Vec3{0, 0, 1})
	place := mgl.Transform{Translation: mgl.Vec3{10, 0, 0}, Rotation: quarter, Scale: mgl.Vec3{2, 2, 2}}
	fmt.Printf("%.0f\n", place.Affine().Point(mgl.Vec3{1, 0, 0}))
	// Output: [10 2 0]
}

func near(t *testing.T, what string, got, want mgl.Vec3) {
	t.Helper()
	if !(got.Sub(want).Len() < 1e-4) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func randomVec3(r *rand.Rand) mgl.Vec3 {
	return mgl.Vec3{float32(r.NormFloat64()), float32(r.NormFloat64()), float32(r.NormFloat64())}
}

func randomTransform(r *rand.Rand) mgl.Transform {
	return mgl.Transform{Translation: randomVec3(r), Rotation: mgl.QuatEuler(randomVec3(r).Mul(3)), Scale: randomVec3(r)}
}

func TestDecomposeGivesTheMatrixBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 400 {
		from := randomTransform(r)
		for axis := range 3 {
			if i>>axis&1 == 1 && i < 80 {
				from.Scale[axis] = 0
			}
		}
		got, want := from.Affine().Decompose().Affine(), from.Affine()
		for column := range 4 {
			near(t, fmt.Sprint("scale ", from.Scale), got.Col(column), want.Col(column))
		}
	}
}

func TestProductsAgree(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		a, b, p := randomTransform(r), randomTransform(r), randomVec3(r)
		want := a.Affine().Point(b.Affine().Point(p))
		near(t, "Affine", a.Affine().Mul(b.Affine()).Point(p), want)
		near(t, "Mat4", a.Affine().Mat4().Mul4(b.Affine().Mat4()).Mul4x1(p.Vec4(1)).Vec3(), want)
		near(t, "Quat", a.Rotation.Mul(b.Rotation).Rotate(p), a.Rotation.Rotate(b.Rotation.Rotate(p)))
		a.Scale = mgl.Vec3{2, -3, 0.5}
		near(t, "inverse", a.Affine().Inv().Point(a.Affine().Point(p)), p)
	}
}

func TestEulerTurnsAboutXFirst(t *testing.T) {
	near(t, "Y", mgl.QuatEuler(mgl.Vec3{math.Pi / 2, math.Pi / 2, 0}).Rotate(mgl.Vec3{0, 1, 0}), mgl.Vec3{1, 0, 0})
}

func TestSlerpTakesTheShortWay(t *testing.T) {
	farSide := mgl.QuatRotate(1.5*math.Pi, mgl.Vec3{0, 0, 1})
	near(t, "X", mgl.QuatIdent().Slerp(farSide, 1.0/3).Rotate(mgl.Vec3{1, 0, 0}), mgl.Vec3{0.8660254, -0.5, 0})
}

func TestTransformedBoxFitsItsCorners(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 100 {
		box, a, want := mgl.EmptyBox().Extend(randomVec3(r)).Extend(randomVec3(r)), randomTransform(r).Affine(), mgl.EmptyBox()
		for i := range 8 {
			want = want.Extend(a.Point(box.Corner(i)))
		}
		near(t, "Min", box.Transform(a).Min, want.Min)
		near(t, "Max", box.Transform(a).Max, want.Max)
	}
	if !mgl.EmptyBox().Grow(1).Transform(mgl.IdentAffine()).Empty() {
		t.Error("an empty box came to hold something")
	}
}

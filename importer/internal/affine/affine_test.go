package affine

import (
	"math/rand/v2"
	"testing"
)

func checkNear(t *testing.T, what string, got, want Matrix) {
	t.Helper()
	for i := range got {
		if !(got[i].Sub(want[i]).Len() < 1e-6) {
			t.Fatalf("%s is %v, want %v", what, got, want)
		}
	}
}

func TestMatricesComeApartAndGoBackTogether(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	vec := func() Vec { return Vec{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()} }
	for i := range 500 {
		m := Matrix{vec(), vec(), vec(), vec()}
		checkNear(t, "a matrix times its inverse", m.Mul(m.Inverse()), Identity)
		outer, turn := m.Unshear()
		checkNear(t, "an unsheared matrix", outer.Matrix().Mul(turn.Matrix()), m)

		plain := Transform{vec(), Turn(vec(), 7*random.Float64()), vec()}
		for axis := range 3 {
			if i>>axis&1 == 1 {
				plain.Scale[axis] = 0
			}
		}
		if plain.Matrix().Shears() {
			t.Fatalf("%v is said to shear", plain)
		}
		checkNear(t, "a decomposed matrix", plain.Matrix().Decompose().Matrix(), plain.Matrix())
	}
}

func TestSlerpTakesTheShortWay(t *testing.T) {
	axis := Vec{1, 2, 3}
	checkNear(t, "a quarter of the way", Turn(axis, 1).Slerp(Turn(axis, 3+2*3.141592653589793), 0.25).Matrix(), Turn(axis, 1.5).Matrix())
}

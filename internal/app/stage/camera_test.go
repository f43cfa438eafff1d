package stage

import "testing"

func TestGroundIsWhereTheModelStands(t *testing.T) {
	for name, c := range map[string]struct {
		lows []float32
		want float32
	}{
		"a jump":              {[]float32{0, 0.3, 0.5, 0.3, 0}, 0},
		"a tail that dips":    {[]float32{0.01, -0.01, 0, -0.4, -0.2}, -0.01},
		"a fall past zero":    {[]float32{2, 1, 0, -1, -2}, -2},
		"standing on a ledge": {[]float32{5, 5, 5.5}, 5},
		"a still, about zero": {[]float32{-0.5}, -0.5},
	} {
		if got := floorUnder(c.lows, 1); got != c.want {
			t.Errorf("%s: the ground is at %g, want %g", name, got, c.want)
		}
	}
}

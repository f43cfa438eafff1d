package environment

import (
	"math"
	"slices"
	"testing"

	"vkview/mgl"
)

func largestDifference(a, b *Map) (worst float32) {
	if a.Width != b.Width || a.Height != b.Height {
		return math.MaxFloat32
	}
	for i := range a.Pix {
		worst = max(worst, a.Pix[i].Sub(b.Pix[i]).Len())
	}
	return worst
}

func square(v float64) float64 { return v * v }

func directions(w, h int) *Map { return paint(w, h, func(d mgl.Vec3) mgl.Vec3 { return d }) }

func TestDirections(t *testing.T) {
	m := directions(400, 200)
	for at, want := range map[[2]int]mgl.Vec3{{200, 100}: {1, 0, 0}, {300, 100}: {0, 0, 1}, {7, 0}: {0, 1, 0}} {
		if got := m.row(at[1])[at[0]]; got.Sub(want).Len() > 0.02 {
			t.Errorf("texel %v looks along %v, want %v", at, got, want)
		}
	}
}

func TestConstantStaysConstant(t *testing.T) {
	constant := func(mgl.Vec3) mgl.Vec3 { return mgl.Vec3{0.5, 1, 2} }
	for _, m := range []*Map{paint(1, 1, constant), paint(700, 333, constant)} {
		chain := m.Prefilter()
		if len(chain) != 6 {
			t.Fatalf("%d levels", len(chain))
		}
		for i, level := range chain {
			if worst := largestDifference(level, paint(512>>i, 256>>i, constant)); worst > 1e-5 {
				t.Errorf("level %d is off by %v", i, worst)
			}
		}
	}
}

func TestSunTakesTheShapeOfTheLobe(t *testing.T) {
	m := newMap(512, 256)
	m.row(70)[3] = mgl.Vec3{1e6, 1e6, 1e6} // beside the seam
	sin, _ := polar(70, 256)
	sun, power := directions(512, 256).row(70)[3], 1e6*sin*2*math.Pi*math.Pi/(512*256)
	for i, level := range m.Prefilter()[1:] {
		a2 := math.Pow(float64(i+1)/5, 4)
		lobe := func(c float64) float64 { return max(c, 0) / square((1+c)/2*(a2-1)+1) }
		var total float64
		for step := range 20000 {
			total += lobe((float64(step)+0.5)/20000) * 2 * math.Pi / 20000
		}
		want := paint(level.Width, level.Height, func(d mgl.Vec3) mgl.Vec3 {
			return mgl.Vec3{1, 1, 1}.Mul(float32(power * lobe(float64(d.Dot(sun))) / total))
		})
		// The sun moves to the centre of a coarser texel, which accounts for the tolerance.
		if off := float64(largestDifference(level, want)) / (math.Sqrt(3) * power * lobe(1) / total); off > 0.13 {
			t.Errorf("level %d is off by %.2f of the peak", i+1, off)
		}
	}
}

func TestIrradianceMatchesTheIntegral(t *testing.T) {
	m := paint(200, 100, func(d mgl.Vec3) mgl.Vec3 {
		x, y, z := d[0], d[1], d[2]
		return mgl.Vec3{2 + x + y*z + z*z, 2 - y + x*y + x*x, 2 + z - x*z}
	})
	m.row(30)[50] = mgl.Vec3{9000, 9000, 9000} // a sun, which must leave the far side as it was
	irradiance, towards := m.Irradiance(), directions(200, 100)
	for at := 0; at < len(irradiance.Pix); at += 37 {
		var want mgl.Vec3
		got, n := irradiance.Pix[at], directions(irradiance.Width, irradiance.Height).Pix[at]
		for i, d := range towards.Pix {
			sin, _ := polar(i/200, 100)
			want = want.Add(m.Pix[i].Mul(max(d.Dot(n), 0) * float32(sin) * 2 * math.Pi / (200 * 100)))
		}
		if got.Sub(want).Len() > 0.03*want.Len() {
			t.Errorf("at %v: %v, want %v", n, got, want)
		}
	}
}

func TestBRDFTableMatchesTheIntegral(t *testing.T) {
	table, lights := BRDFTable(), directions(600, 600)
	for _, at := range [][2]int{{3, 16}, {16, 12}, {31, 10}, {8, 31}, {28, 24}} {
		nv, a := (float64(at[0])+0.5)/32, square((float64(at[1])+0.5)/32)
		view := mgl.Vec3{float32(math.Sqrt(1 - nv*nv)), float32(nv), 0}
		var want [3]float64
		for i, l := range lights.Pix[:600*300] {
			sin, nl := polar(i/600, 600)
			h := l.Add(view).Normalize()
			nh, area := float64(h[1]), nl*sin*2*math.Pi*math.Pi/(600*600)
			d := a * a / (math.Pi * square(nh*nh*(a*a-1)+1))
			v := 0.5 / (nl*math.Sqrt(nv*nv*(1-a*a)+a*a) + nv*math.Sqrt(nl*nl*(1-a*a)+a*a))
			fresnel := math.Pow(1-float64(h.Dot(view)), 5)
			want[0] += d * v * area * (1 - fresnel)
			want[1] += d * v * area * fresnel
			charlie := (2 + 1/a) * math.Pow(max(1-nh*nh, 0), 0.5/a) / (2 * math.Pi)
			want[2] += charlie * area / ((1 + sheenLambda(nv, a) + sheenLambda(nl, a)) * 4 * nv * nl)
		}
		for k, got := range table.row(at[1])[at[0]] {
			if math.Abs(float64(got)-want[k]) > 0.01 {
				t.Errorf("texel %v channel %d is %v, want %.4f", at, k, got, want[k])
			}
		}
	}
	for i, p := range table.Pix {
		if ok := p[0] >= 0 && p[1] >= 0 && p[0]+p[1] <= 1.0001 && p[2] >= 0 && p[2] <= 1; !ok {
			t.Errorf("texel %d is %v", i, p)
		}
	}
}

func TestStudioKeepsItsMeanWhenShrunk(t *testing.T) {
	studio := Studio()
	small := studio.Shrink(50)
	var mean float32
	for i, p := range studio.Pix {
		sin, _ := polar(i/studio.Width, studio.Height)
		mean += p[0] * float32(sin*math.Pi/2) / float32(len(studio.Pix))
	}
	if mean < 0.95 || mean > 1.05 {
		t.Errorf("mean radiance %v", mean)
	}
	if got := small.Shrink(1).Pix[0][0]; small.Width != 50 || small.Height != 25 || math.Abs(float64(got-mean)) > 1e-3 {
		t.Errorf("%dx%d with a mean of %v, want %v", small.Width, small.Height, got, mean)
	}
}

func TestHalf(t *testing.T) {
	m := Map{Width: 2, Height: 1, Pix: []mgl.Vec3{{0.5, 1e9, float32(math.NaN())}, {-1, 1.0 / (1 << 24), 1.0 / 3}}}
	if got, want := m.Half(), []uint16{0x3800, 0x7bff, 0, 0x3c00, 0, 1, 0x3555, 0x3c00}; !slices.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func BenchmarkPrepareStudio(b *testing.B) {
	for b.Loop() {
		studio := Studio()
		studio.Prefilter()
		studio.Irradiance()
		BRDFTable()
	}
}

package environment

import (
	"math"

	"vkview/internal/base/parallel"
	"vkview/mgl"
)

const tableSize = 32

// BRDFTable returns a 32×32 table, sampled at texel centres, with n·v across and perceptual
// roughness down. Red and green are the split-sum scale and bias of F0, for GGX with
// height-correlated Smith masking. Blue is the directional albedo of KHR_materials_sheen's
// lobe, with that extension's Charlie distribution and Charlie visibility.
func BRDFTable() *Map {
	table, samples := newMap(tableSize, tableSize), sphereSamples()
	parallel.For(tableSize, parallel.Func(func(_, y int) {
		roughness := (float64(y) + 0.5) / tableSize
		cloth := newSheenLobe(roughness)
		for x := range tableSize {
			nDotV := (float64(x) + 0.5) / tableSize
			scale, bias := splitSum(nDotV, roughness*roughness, samples)
			table.Pix[y*tableSize+x] = mgl.Vec3{float32(scale), float32(bias), float32(cloth.albedo(nDotV))}
		}
	}))
	return table
}

type sphereSample struct{ height, cos, sin float64 }

// sphereSamples returns a Fibonacci lattice over heights from 0 to 1 and half a turn: the lobe is symmetric.
func sphereSamples() []sphereSample {
	samples := make([]sphereSample, 377)
	for i := range samples {
		_, turn := math.Modf((float64(i) + 0.5) / math.Phi)
		sin, cos := math.Sincos(math.Pi * turn)
		samples[i] = sphereSample{(float64(i) + 0.5) / float64(len(samples)), cos, sin}
	}
	return samples
}

// splitSum samples the visible normals (Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps", 2023).
func splitSum(nDotV, alpha float64, samples []sphereSample) (scale, bias float64) {
	a2, viewX := alpha*alpha, math.Sqrt(1-nDotV*nDotV)
	viewLength := math.Sqrt(a2 + (1-a2)*nDotV*nDotV)
	stretchedX, stretchedZ := alpha*viewX/viewLength, nDotV/viewLength
	for _, s := range samples {
		z := s.height*(1+stretchedZ) - stretchedZ
		radius := math.Sqrt(1 - z*z)
		hx, hy, hz := alpha*(radius*s.cos+stretchedX), alpha*radius*s.sin, z+stretchedZ
		inverse := 1 / math.Sqrt(hx*hx+hy*hy+hz*hz)
		vDotH := (viewX*hx + nDotV*hz) * inverse
		nDotL := 2*vDotH*hz*inverse - nDotV
		if nDotL <= 0 {
			continue
		}
		lit := nDotL * (nDotV + viewLength) / (nDotL*viewLength + nDotV*math.Sqrt(a2+(1-a2)*nDotL*nDotL)) // G2 / G1
		f := 1 - vDotH
		fresnel := f * f * f * f * f
		scale, bias = scale+lit*(1-fresnel), bias+lit*fresnel
	}
	return scale / float64(len(samples)), bias / float64(len(samples))
}

const sheenSteps = 24

// sheenLobe holds what depends only on roughness, for a sum over a grid of half vectors.
type sheenLobe struct {
	rings   [sheenSteps]struct{ cos, sin, weight float64 }
	around  [sheenSteps]float64
	lambdas [2*tableSize + 2]float64 // at cosines of i / (2 × tableSize)
}

func newSheenLobe(roughness float64) *sheenLobe {
	s, alpha := new(sheenLobe), roughness*roughness
	reach := min(1, 4*roughness) // the distribution is all but zero for a larger n·h
	for i := range sheenSteps {
		t, ring := (float64(i)+0.5)/sheenSteps, &s.rings[i]
		ring.cos = t * reach
		ring.sin = math.Sqrt(1 - ring.cos*ring.cos)
		ring.weight = (2 + 1/alpha) * math.Pow(ring.sin, 1/alpha) * reach / (sheenSteps * sheenSteps)
		s.around[i] = math.Cos(t * math.Pi)
	}
	for i := range s.lambdas {
		s.lambdas[i] = sheenLambda(min(float64(i)/(2*tableSize), 1), alpha)
	}
	return s
}

// sheenLambda is the fit by Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF", 2017.
func sheenLambda(cos, alpha float64) float64 {
	smooth := (1 - alpha) * (1 - alpha)
	mix := func(a, b float64) float64 { return a + (b-a)*smooth }
	fit := func(x float64) float64 {
		return mix(21.5473, 25.3245)/(1+mix(3.82987, 3.32435)*math.Pow(x, mix(0.19823, 0.16801))) + mix(-1.97760, -1.27393)*x + mix(-4.32054, -4.85967)
	}
	if cos < 0.5 {
		return math.Exp(fit(cos))
	}
	return math.Exp(2*fit(0.5) - fit(1-cos))
}

func (s *sheenLobe) lambda(cos float64) float64 {
	at := cos * 2 * tableSize
	i := int(at)
	return s.lambdas[i] + (s.lambdas[i+1]-s.lambdas[i])*(at-float64(i))
}

func (s *sheenLobe) albedo(nDotV float64) (sum float64) {
	viewX, masking := math.Sqrt(1-nDotV*nDotV), 1+s.lambda(nDotV)
	for _, ring := range s.rings {
		for _, cos := range s.around {
			vDotH := viewX*ring.sin*cos + nDotV*ring.cos
			nDotL := 2*vDotH*ring.cos - nDotV
			if nDotL <= 0 {
				break // and it only falls from here
			}
			sum += ring.weight * vDotH / (masking + s.lambda(nDotL))
		}
	}
	return min(sum/nDotV, 1) // the fit gains energy at grazing angles
}

package environment

import (
	"math"
	"math/bits"
	"math/cmplx"

	"vkview/internal/base/parallel"
)

const (
	levels    = 6
	baseWidth = 512
	// coarsestSource keeps a small light's direction accurate in the roughest levels.
	coarsestSource = 64
)

// Prefilter returns six mip levels from 512×256 down. Level i is the map as a GGX surface
// of perceptual roughness i/5 reflects it head on (Karis, "Real Shading in Unreal Engine 4", 2013).
func (m *Map) Prefilter() []*Map {
	source := m.resize(baseWidth, baseWidth/2)
	chain := []*Map{source}
	for level := 1; level < levels; level++ {
		width, roughness := baseWidth>>level, float64(level)/(levels-1)
		sourceWidth := max(width, coarsestSource)
		source = source.resize(sourceWidth, sourceWidth/2)
		chain = append(chain, source.convolve(roughness*roughness).resize(width, width/2))
	}
	return chain
}

// convolve sums every texel under the lobe, so a tiny sun leaves no speckles as it would
// with sampling. That is affordable because the lobe is the same all along a row: what
// one row adds to another is a circular convolution, and so a product of Fourier transforms.
func (m *Map) convolve(alpha float64) *Map {
	out, f, bins := newMap(m.Width, m.Height), newFourier(m.Width), m.Width/2+1
	spectra := make([][][3]complex128, m.Height)
	parallel.For(m.Height, parallel.Func(func(_, y int) {
		spectra[y] = make([][3]complex128, bins)
		line := make([]complex128, m.Width)
		for k := range 3 {
			for x, p := range m.row(y) {
				line[x] = complex(float64(p[k]), 0)
			}
			f.transform(line)
			for i := range bins {
				spectra[y][i][k] = line[i]
			}
		}
	}))
	// A row and its mirror image in the horizon have the same lobe, upside down.
	parallel.For(m.Height/2, parallel.Func(func(_, y int) {
		upper, lower := make([][3]complex128, bins), make([][3]complex128, bins)
		line, first, second := make([]complex128, m.Width), make([]float64, bins), make([]float64, bins)
		var total float64
		for from := 0; from < m.Height; from += 2 {
			f.lobe(first, alpha, y, from, m.Height)
			f.lobe(second, alpha, y, from+1, m.Height)
			if first[0] == 0 && second[0] == 0 {
				continue // wholly below the surface
			}
			// Even functions have real transforms, so two share one complex transform.
			for i := range bins {
				line[i] = complex(first[i], second[i])
				line[(m.Width-i)%m.Width] = line[i]
			}
			f.transform(line)
			total += real(line[0]) + imag(line[0])
			accumulate(upper, spectra[from], spectra[from+1], line)
			accumulate(lower, spectra[m.Height-1-from], spectra[m.Height-2-from], line)
		}
		for row, spectrum := range map[int][][3]complex128{y: upper, m.Height - 1 - y: lower} {
			for k := range 3 {
				for i := range spectrum { // conjugating turns the transform into its inverse
					line[(m.Width-i)%m.Width], line[i] = spectrum[i][k], cmplx.Conj(spectrum[i][k])
				}
				f.transform(line)
				for x, v := range line {
					out.Pix[row*m.Width+x][k] = float32(max(real(v), 0) / (total * float64(m.Width)))
				}
			}
		}
	}))
	return out
}

// accumulate adds first times the real parts of weights, and second times the imaginary parts.
func accumulate(sum, first, second [][3]complex128, weights []complex128) {
	for i := range sum {
		s, p, q, a, b := &sum[i], &first[i], &second[i], real(weights[i]), imag(weights[i])
		s[0] += complex(a*real(p[0])+b*real(q[0]), a*imag(p[0])+b*imag(q[0]))
		s[1] += complex(a*real(p[1])+b*real(q[1]), a*imag(p[1])+b*imag(q[1]))
		s[2] += complex(a*real(p[2])+b*real(q[2]), a*imag(p[2])+b*imag(q[2]))
	}
}

// fourier holds the roots of unity for a transform whose length is a power of two.
type fourier []complex128

func newFourier(length int) fourier {
	roots := make(fourier, length)
	for i := range roots {
		roots[i] = cmplx.Rect(1, -2*math.Pi*float64(i)/float64(length))
	}
	return roots
}

// lobe gives the weight, for a normal in row y, of the texels in row from that are 0, 1, 2… columns away.
func (f fourier) lobe(weights []float64, alpha float64, y, from, height int) {
	sinN, cosN := polar(y, height)
	sinL, cosL := polar(from, height)
	for i := range weights {
		weights[i] = 0
		if nDotL := cosN*cosL + sinN*sinL*real(f[i]); nDotL > 0 {
			d := (1+nDotL)/2*(alpha*alpha-1) + 1 // (n·h)² is (1 + n·l)/2 when the view is along n
			weights[i] = nDotL * sinL / (d * d)
		}
	}
}

// transform is the radix-2 Cooley-Tukey algorithm, in place.
func (f fourier) transform(line []complex128) {
	shift := bits.LeadingZeros32(uint32(len(line))) + 1
	for i := range line {
		if j := int(bits.Reverse32(uint32(i)) >> shift); i < j {
			line[i], line[j] = line[j], line[i]
		}
	}
	for size, step := 1, len(line)/2; step > 0; size, step = 2*size, step/2 {
		for k := range size {
			root := f[k*step]
			for i := k; i+size < len(line); i += 2 * size {
				even, odd := line[i], root*line[i+size]
				line[i], line[i+size] = even+odd, even-odd
			}
		}
	}
}

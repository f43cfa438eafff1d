// Package environment loads and prepares the surroundings that light a model and fill the sky.
package environment

import (
	"math"

	"vkview/internal/base/parallel"
	"vkview/mgl"
)

// Map is linear radiance in an equirectangular projection. Row 0 is +Y, and a
// direction lies at u = 0.5 + atan2(z, x)/2π, v = acos(y)/π, as in three.js.
type Map struct {
	Width, Height int
	Pix           []mgl.Vec3
}

func newMap(width, height int) *Map {
	return &Map{Width: width, Height: height, Pix: make([]mgl.Vec3, width*height)}
}

func (m *Map) row(y int) []mgl.Vec3 { return m.Pix[y*m.Width:][:m.Width] }

// polar returns the sine and cosine of a row's angle from +Y. The sine is proportional to a texel's solid angle.
func polar(y, height int) (sin, cos float64) {
	return math.Sincos((float64(y) + 0.5) / float64(height) * math.Pi)
}

// paint makes a map from the radiance in each texel's direction.
func paint(width, height int, radiance func(direction mgl.Vec3) mgl.Vec3) *Map {
	m, around := newMap(width, height), azimuths(width)
	parallel.For(height, parallel.Func(func(_, y int) {
		sin, cos := polar(y, height)
		for x, a := range around {
			m.Pix[y*width+x] = radiance(mgl.Vec3{float32(sin) * a[0], float32(cos), float32(sin) * a[1]})
		}
	}))
	return m
}

// azimuths returns x and z on the horizon, for each column.
func azimuths(width int) []mgl.Vec2 {
	around := make([]mgl.Vec2, width)
	for i := range around {
		z, x := math.Sincos(((float64(i)+0.5)/float64(width) - 0.5) * 2 * math.Pi)
		around[i] = mgl.Vec2{float32(x), float32(z)}
	}
	return around
}

// Shrink returns a map with the same light that is at most maxWidth wide and high: m itself, if it fits.
func (m *Map) Shrink(maxWidth int) *Map {
	maxWidth = max(maxWidth, 1)
	width := min(m.Width, maxWidth)
	return m.resize(width, min(max(m.Height*width/m.Width, 1), maxWidth))
}

type tap struct {
	index  int
	weight float32
}

// taps returns what each new texel along an axis takes from the old ones: an average by
// area when shrinking, and a linear blend when growing. Columns wrap, and rows do not.
func taps(from, to int, rows bool) [][]tap {
	all, scale := make([][]tap, to), float64(from)/float64(to)
	area := func(start, end float64) float64 {
		if rows {
			return math.Cos(start/float64(from)*math.Pi) - math.Cos(end/float64(from)*math.Pi)
		}
		return end - start
	}
	for i := range all {
		start, end := float64(i)*scale, float64(i+1)*scale
		if to > from {
			centre := (start+end)/2 - 0.5
			left := int(math.Floor(centre))
			a, b, t := (left+from)%from, (left+1)%from, float32(centre-float64(left))
			if rows {
				a, b = max(left, 0), min(left+1, from-1)
			}
			all[i] = []tap{{a, 1 - t}, {b, t}}
			continue
		}
		for j := int(start); j < from && float64(j) < end; j++ {
			all[i] = append(all[i], tap{j, float32(area(max(start, float64(j)), min(end, float64(j+1))) / area(start, end))})
		}
	}
	return all
}

func (m *Map) resize(width, height int) *Map {
	if width == m.Width && height == m.Height {
		return m
	}
	out, columns, rows := newMap(width, height), taps(m.Width, width, false), taps(m.Height, height, true)
	parallel.For(height, parallel.Func(func(_, y int) {
		dst := out.row(y)
		for _, row := range rows[y] {
			src := m.row(row.index)
			for x := range dst {
				r, g, b := dst[x][0], dst[x][1], dst[x][2]
				for _, column := range columns[x] {
					p, weight := &src[column.index], row.weight*column.weight
					r, g, b = r+weight*p[0], g+weight*p[1], b+weight*p[2]
				}
				dst[x][0], dst[x][1], dst[x][2] = r, g, b
			}
		}
	}))
	return out
}

// Half returns the texels as RGBA in 16-bit floats, with alpha 1, clamped to be finite and not negative.
func (m *Map) Half() []uint16 {
	halves := make([]uint16, 4*len(m.Pix))
	for i := range m.Pix {
		p, out := &m.Pix[i], halves[4*i:][:4]
		out[0], out[1], out[2], out[3] = half(p[0]), half(p[1]), half(p[2]), half(1)
	}
	return halves
}

func half(v float32) uint16 {
	const largest, smallestNormal = 65504, 1.0 / (1 << 14)
	switch {
	case v >= largest:
		return 0x7bff
	case v >= smallestNormal:
		return uint16((math.Float32bits(v) - (127-15)<<23 + 1<<12) >> 13)
	case v > 0:
		return uint16(v*(1<<24) + 0.5)
	}
	return 0 // NaN too
}

// Irradiance returns a 64×32 map of what a white matt surface reflects, by its normal.
// Spherical harmonics would be smaller, but they ring opposite a bright sun.
func (m *Map) Irradiance() *Map {
	// At a roughness of 1 the GGX distribution is even, which leaves just the cosine.
	return m.resize(256, 128).spread(64, 32).convolve(1)
}

// spread shrinks a map by sharing each texel among the four nearest new ones.
// That is softer than resize, but a small light stays exactly where it was.
func (m *Map) spread(width, height int) *Map {
	out, weights := newMap(width, height), make([]float32, width*height)
	columns, rows := taps(width, m.Width, false), taps(height, m.Height, true)
	for y := range m.Height {
		sin, _ := polar(y, m.Height)
		for _, row := range rows[y] {
			for x, p := range m.row(y) {
				for _, column := range columns[x] {
					at, weight := row.index*width+column.index, float32(sin)*row.weight*column.weight
					sum := &out.Pix[at]
					sum[0], sum[1], sum[2], weights[at] = sum[0]+weight*p[0], sum[1]+weight*p[1], sum[2]+weight*p[2], weights[at]+weight
				}
			}
		}
	}
	for i, weight := range weights {
		out.Pix[i] = out.Pix[i].Mul(1 / weight)
	}
	return out
}

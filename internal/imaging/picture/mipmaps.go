package picture

import (
	"image"
	"sync"

	"vkview/internal/base/parallel"
	"vkview/internal/imaging/srgb"
)

// linearSteps is the least power of two that keeps the darkest sRGB levels apart with room to round.
const linearSteps = 1 << 13

// curve converts between stored bytes and integers that are proportional to light.
type curve struct {
	toLinear   [256]uint32
	fromLinear [linearSteps]byte
}

func newCurve(toLinear func(float64) float64) *curve {
	c, next := new(curve), 0
	for level := range 256 {
		c.toLinear[level] = uint32(toLinear(float64(level)/255)*(linearSteps-1) + 0.5)
		end := toLinear((float64(level)+0.5)/255) * (linearSteps - 1)
		for ; next < linearSteps && float64(next) < end; next++ {
			c.fromLinear[next] = byte(level)
		}
	}
	return c
}

var (
	srgbCurve = sync.OnceValue(func() *curve { return newCurve(srgb.ToLinear) })
	dataCurve = sync.OnceValue(func() *curve { return newCurve(func(v float64) float64 { return v }) })
)

// Mipmaps returns img and each smaller level down to 1x1, with sizes halved and
// rounded down as in Vulkan. With isColor, pixels are averaged in linear light.
func Mipmaps(img *image.NRGBA, isColor bool) []*image.NRGBA {
	c := dataCurve
	if isColor {
		c = srgbCurve
	}
	levels := []*image.NRGBA{img}
	for !img.Rect.Empty() && (img.Rect.Dx() > 1 || img.Rect.Dy() > 1) {
		img = c().halve(img)
		levels = append(levels, img)
	}
	return levels
}

func (c *curve) halve(src *image.NRGBA) *image.NRGBA {
	w, h := src.Rect.Dx(), src.Rect.Dy()
	dst := image.NewNRGBA(image.Rect(0, 0, max(w/2, 1), max(h/2, 1)))
	const rowsAtOnce = 32 // small levels are not worth waking another core
	parallel.For((dst.Rect.Dy()+rowsAtOnce-1)/rowsAtOnce, parallel.Func(func(_, band int) {
		for y := band * rowsAtOnce; y < min((band+1)*rowsAtOnce, dst.Rect.Dy()); y++ {
			row := dst.Pix[y*dst.Stride:][:dst.Stride]
			if w%2 == 0 && h%2 == 0 {
				c.evenRow(row, src.Pix[2*y*src.Stride:], src.Pix[(2*y+1)*src.Stride:])
			} else {
				c.oddRow(row, src, y)
			}
		}
	}))
	return dst
}

func (c *curve) evenRow(row, upper, lower []byte) {
	to := &c.toLinear
	for x := 0; x+4 <= len(row); x += 4 {
		a, b, out := (*[8]byte)(upper[2*x:]), (*[8]byte)(lower[2*x:]), (*[4]byte)(row[x:])
		out[0] = c.fromLinear[(to[a[0]]+to[a[4]]+to[b[0]]+to[b[4]]+2)/4%linearSteps]
		out[1] = c.fromLinear[(to[a[1]]+to[a[5]]+to[b[1]]+to[b[5]]+2)/4%linearSteps]
		out[2] = c.fromLinear[(to[a[2]]+to[a[6]]+to[b[2]]+to[b[6]]+2)/4%linearSteps]
		out[3] = byte((uint32(a[3]) + uint32(a[7]) + uint32(b[3]) + uint32(b[7]) + 2) / 4)
	}
}

// oddRow weighs each source pixel by how much of it lies under the new one, so that none is lost or shifted.
func (c *curve) oddRow(row []byte, src *image.NRGBA, y int) {
	rows, rowWeights := coverage(y, src.Rect.Dy())
	for x := range len(row) / 4 {
		columns, columnWeights := coverage(x, src.Rect.Dx())
		var r, g, b, a float32
		for j := range rows {
			line := src.Pix[(2*y+j)*src.Stride+8*x:]
			for i := range columns {
				p, weight := (*[4]byte)(line[4*i:]), rowWeights[j]*columnWeights[i]
				r += weight * float32(c.toLinear[p[0]])
				g += weight * float32(c.toLinear[p[1]])
				b += weight * float32(c.toLinear[p[2]])
				a += weight * float32(p[3])
			}
		}
		*(*[4]byte)(row[4*x:]) = [4]byte{c.fromLinear[int(r+0.5)], c.fromLinear[int(g+0.5)], c.fromLinear[int(b+0.5)], byte(a + 0.5)}
	}
}

// coverage returns the weights of the pixels from 2i on, along an axis of the given size.
func coverage(i, size int) (count int, weights [3]float32) {
	switch {
	case size == 1:
		return 1, [3]float32{1}
	case size%2 == 0:
		return 2, [3]float32{0.5, 0.5}
	}
	half, unit := size/2, 1/float32(size)
	return 3, [3]float32{float32(half-i) * unit, float32(half) * unit, float32(i+1) * unit}
}

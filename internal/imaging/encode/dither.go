package encode

import (
	"image"

	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
)

const (
	ditherLevels = 64
	mixCacheBits = 17
)

// ditherer draws a colour as an ordered pattern of two from the palette. Unlike
// error diffusion, the result depends only on a pixel's colour and place, so
// what stands still does not flicker, and need not be stored again.
type ditherer struct {
	palette []rgb
	caches  [][]mix // one a worker
}

// mix draws pixel as share parts in ditherLevels of far, and the rest of near.
type mix struct {
	pixel            uint32
	near, far, share byte
}

func newDitherer(palette []rgb) *ditherer {
	d := &ditherer{palette: palette}
	for range parallel.Workers() {
		d.caches = append(d.caches, make([]mix, 1<<mixCacheBits))
	}
	return d
}

func (d *ditherer) apply(indices []byte, img *image.NRGBA) {
	parallel.For(img.Rect.Dy(), parallel.Func(func(worker, y int) {
		var thresholds [8]byte
		for x := range thresholds {
			thresholds[x] = bayer(x, y)
		}
		line, cache := indices[y*img.Rect.Dx():], d.caches[worker]
		for x, pixel := range reinterpret.Cast[uint32](row(img, y)) {
			if isTransparent(pixel) {
				line[x] = transparentIndex
				continue
			}
			m := &cache[pixel*0x9e3779b1>>(32-mixCacheBits)]
			if m.pixel != pixel {
				*m = d.mixFor(pixel)
			}
			line[x] = m.near
			if thresholds[x%8] < m.share {
				line[x] = m.far
			}
		}
	}))
}

// mixFor pairs the nearest colour with the one that best makes up the difference.
func (d *ditherer) mixFor(pixel uint32) mix {
	// How much the pattern's own visibility counts, beside the error in its average.
	const grain = 0.1
	color := colorOf(pixel)
	near := nearest(d.palette, color)
	miss := color.sub(d.palette[near])
	best, bestGain := mix{pixel: pixel, near: byte(near)}, float32(0)
	for i, far := range d.palette {
		step := far.sub(d.palette[near])
		along := miss.dot(step)
		if along <= 0 {
			continue
		}
		length := step.dot(step)
		share := along / length
		if gain := share * (along - grain*(1-share)*length); gain > bestGain {
			best.far, best.share, bestGain = byte(i), byte(share*ditherLevels+0.5), gain
		}
	}
	return best
}

// bayer returns an entry of the 8×8 Bayer matrix.
func bayer(x, y int) (threshold byte) {
	for bit := range 3 {
		threshold = threshold<<2 | byte((x^y)>>bit&1<<1|y>>bit&1)
	}
	return threshold
}

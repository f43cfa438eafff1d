package encode

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"vkview/internal/base/reinterpret"
)

const (
	paletteSize      = 255
	transparentIndex = 255
	maxCountedColors = 1 << 14
	maxFlatColors    = 8
)

// rgb is an sRGB colour, from 0 to 255.
type rgb [3]float32

// A pixel is the four bytes of an image.NRGBA as one number, with red lowest.
func colorOf(pixel uint32) rgb {
	return rgb{float32(pixel & 0xff), float32(pixel >> 8 & 0xff), float32(pixel >> 16 & 0xff)}
}

func isTransparent(pixel uint32) bool { return pixel>>24 < 128 }

func (c rgb) sub(d rgb) rgb { return rgb{c[0] - d[0], c[1] - d[1], c[2] - d[2]} }

// dot weights the channels roughly as the eye does.
func (c rgb) dot(d rgb) float32 { return 3*c[0]*d[0] + 4*c[1]*d[1] + 2*c[2]*d[2] }

func nearest(palette []rgb, c rgb) (index int) {
	least := float32(math.MaxFloat32)
	for i := range palette {
		r, g, b := palette[i][0]-c[0], palette[i][1]-c[1], palette[i][2]-c[2]
		if distance := 3*r*r + 4*g*g + 2*b*b; distance < least {
			index, least = i, distance
		}
	}
	return index
}

// cluster sums some weighted colours.
type cluster struct {
	weight float64
	sum    [3]float64
}

func (c *cluster) add(color rgb, weight float64) {
	c.weight += weight
	for i, channel := range color {
		c.sum[i] += weight * float64(channel)
	}
}

func (c *cluster) mean() rgb {
	return rgb{float32(c.sum[0] / c.weight), float32(c.sum[1] / c.weight), float32(c.sum[2] / c.weight)}
}

// histogram counts the colours of a whole movie, in fixed memory.
type histogram struct {
	bins        []cluster      // by the top six bits of each channel
	exact       map[uint32]int // the first colours seen, and after those only long runs
	pixels      int
	transparent bool
}

func newHistogram() *histogram {
	return &histogram{bins: make([]cluster, 1<<18), exact: map[uint32]int{}}
}

func (h *histogram) add(line []byte) {
	const longRun = 16
	for pixels := reinterpret.Cast[uint32](line); len(pixels) > 0; {
		pixel, run := pixels[0], 1
		for run < len(pixels) && pixels[run] == pixel {
			run++
		}
		pixels = pixels[run:]
		if isTransparent(pixel) {
			h.transparent = true
			continue
		}
		h.pixels += run
		h.bins[pixel>>2&0x3f|pixel>>4&0xfc0|pixel>>6&0x3f000].add(colorOf(pixel), float64(run))
		pixel &= 0xffffff
		if len(h.exact) <= paletteSize || run >= longRun && (len(h.exact) < maxCountedColors || h.exact[pixel] > 0) {
			h.exact[pixel] += run
		}
	}
}

// sample is a colour that the palette should come close to.
type sample struct {
	color  rgb
	weight float64
}

// palette chooses the colours. Large flat areas, such as the background, keep theirs exactly.
//
// No library does this as well. soniakeys/quant needs every frame in memory, and on the demo its
// palettes are 1 to 4 dB worse, with larger files. makeworld-the-better-one/dither either
// speckles flat colours (ordered) or makes still pixels flicker (error diffusion).
func (h *histogram) palette() []rgb {
	var flat []rgb
	commonest := slices.SortedFunc(maps.Keys(h.exact), func(a, b uint32) int {
		return cmp.Or(cmp.Compare(h.exact[b], h.exact[a]), cmp.Compare(a, b))
	})
	allFit := len(commonest) <= paletteSize
	for i, pixel := range commonest {
		if allFit || i == 0 || i < maxFlatColors && h.exact[pixel] > h.pixels/200 {
			flat = append(flat, colorOf(pixel))
		}
	}
	if allFit {
		return flat
	}
	var samples []sample
	for _, bin := range h.bins {
		if bin.weight > 0 {
			// Less than in proportion, so that small things such as eyes get colours too.
			samples = append(samples, sample{bin.mean(), math.Pow(bin.weight, 0.7)})
		}
	}
	palette := append(flat, divide(samples, paletteSize-len(flat))...)
	refine(palette, len(flat), samples)
	return palette
}

// colorBox is some samples, and how they spread about their mean.
type colorBox struct {
	samples []sample
	mean    rgb
	widest  int // channel
	spread  float64
}

func newColorBox(samples []sample) colorBox {
	var total cluster
	for _, s := range samples {
		total.add(s.color, s.weight)
	}
	box := colorBox{samples: samples, mean: total.mean()}
	var spreads [3]float64
	for _, s := range samples {
		offset := s.color.sub(box.mean)
		box.spread += s.weight * float64(offset.dot(offset))
		for i, d := range offset {
			spreads[i] += s.weight * float64(d*d)
		}
	}
	box.widest = slices.Index(spreads[:], slices.Max(spreads[:]))
	return box
}

// divide finds up to count colours, by cutting the box with the most error at its mean.
func divide(samples []sample, count int) (colors []rgb) {
	boxes := []colorBox{newColorBox(samples)}
	for len(boxes) < min(count, len(samples)) {
		worst := -1
		for i, box := range boxes {
			if len(box.samples) > 1 && (worst < 0 || box.spread > boxes[worst].spread) {
				worst = i
			}
		}
		box, cut := boxes[worst], 0
		for i, s := range box.samples {
			if s.color[box.widest] < box.mean[box.widest] {
				box.samples[i], box.samples[cut] = box.samples[cut], s
				cut++
			}
		}
		cut = min(max(cut, 1), len(box.samples)-1)
		boxes[worst] = newColorBox(box.samples[:cut])
		boxes = append(boxes, newColorBox(box.samples[cut:]))
	}
	for _, box := range boxes {
		colors = append(colors, box.mean)
	}
	return colors
}

// refine moves each colour after the fixed ones to the middle of the samples nearest to it (k-means).
func refine(palette []rgb, fixed int, samples []sample) {
	const passes = 6
	for range passes {
		clusters := make([]cluster, len(palette))
		for _, s := range samples {
			clusters[nearest(palette, s.color)].add(s.color, s.weight)
		}
		for i := fixed; i < len(palette); i++ {
			if clusters[i].weight > 0 {
				palette[i] = clusters[i].mean()
			}
			for c, channel := range palette[i] {
				palette[i][c] = float32(math.Round(float64(channel)))
			}
		}
	}
}

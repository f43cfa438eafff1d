package lod

import (
	"math"

	"vkview/mgl"
)

// judge finds how small a level must be on screen to pass for the model. It passes when, with 4× MSAA,
// its pictures differ from the model's by somewhat less than turning MSAA off would make them.
type judge struct {
	model  *mesh
	bounds []mgl.Box // for each pose
	finest float32   // the size of a pixel on the first rung
	rungs  [rungCount]*rung
	canvas canvas
}

// rung holds the model's pictures at one size. Each rung has pixels twice as large as the one before.
type rung struct {
	views    []view
	pictures [][]dab
	aliasing difference // from drawing them with no MSAA
}

// difference is the squared error between pictures. That of the outline alone is kept
// too, since a dark model could lose its legs unnoticed against the dark background.
type difference struct{ color, cover float32 }

func (d *difference) add(a, b dab) {
	if a.cover > 0 || b.cover > 0 {
		d.color += squared(a.displayed().sub(b.displayed()))
		d.cover += (a.cover - b.cover) * (a.cover - b.cover)
	}
}

const (
	rungCount  = 5
	mostPixels = 192 // across the bounds, on the first rung
)

func newJudge(model *mesh) *judge {
	bounds, size := model.bounds()
	return &judge{model: model, bounds: bounds, finest: model.affordable(max(size, smallestSize) / mostPixels)}
}

func (j *judge) pixel(rung int) float32 { return j.finest * float32(int(1)<<rung) }

func (j *judge) rung(index int) *rung {
	if j.rungs[index] != nil {
		return j.rungs[index]
	}
	r := &rung{}
	for i := range [rungCount]int{4, 9, 18, 24, 36}[index] {
		v := newView(i, j.bounds, j.pixel(index))
		j.canvas.draw(j.model, v)
		picture := make([]dab, 0, v.width*v.height)
		for y := range v.height {
			for x := range v.width {
				smooth := j.canvas.smooth(x, y)
				picture = append(picture, smooth)
				if !j.canvas.pixels[y*v.width+x].whole() {
					r.aliasing.add(smooth, j.canvas.jagged(x, y))
				}
			}
		}
		r.views, r.pictures = append(r.views, v), append(r.pictures, picture)
	}
	j.rungs[index] = r
	return r
}

// badness is a level's squared error on a rung, as a share of what is allowed.
func (j *judge) badness(level *mesh, rung int) float32 {
	r := j.rung(rung)
	var sum difference
	for i, v := range r.views {
		j.canvas.draw(level, v)
		for y := range v.height {
			for x, want := range r.pictures[i][y*v.width:][:v.width] {
				sum.add(want, j.canvas.smooth(x, y))
			}
		}
	}
	// The margin in colour is for views, poses and lights that were not tried. The small numbers keep logarithms finite.
	const colorAllowed, coverAllowed = 0.72, 1.2
	return max(sum.color/(colorAllowed*r.aliasing.color+1e-3), sum.cover/(coverAllowed*r.aliasing.cover+1e-3), 1e-9)
}

// passingPixel returns the smallest size of pixel at which a level passes, starting from a guess.
func (j *judge) passingPixel(level *mesh, guess float32) float32 {
	nearest := func(pixel float32) int {
		return int(min(max(math.Round(math.Log2(float64(pixel/j.pixel(0)))), 0), rungCount-1))
	}
	rung := nearest(guess)
	badness := j.badness(level, rung)
	for {
		// As pixels grow, badness falls with their size or with its square. Whichever gives the larger answer is assumed.
		estimate := j.pixel(rung) * max(badness, sqrt(badness))
		if nearest(estimate) == rung {
			return estimate
		}
		step := 1
		if badness < 1 {
			step = -1
		}
		other := j.badness(level, rung+step)
		if other < 1 != (badness < 1) {
			share := math.Log(float64(badness)) / math.Log(float64(badness/other))
			return j.pixel(rung) * float32(math.Exp2(share*float64(step)))
		}
		rung, badness = rung+step, other
	}
}

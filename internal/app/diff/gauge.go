package diff

import (
	"cmp"
	"math"
)

// gauge measures how far each of two bodies' vertices are from the other's surface.
//
// Each vertex remembers the spot that was nearest at the last pose. The distance to that spot now
// is an upper bound, and few vertices need more than that to show that they are not the farthest:
// the early break of Taha and Hanbury's algorithm for the Hausdorff distance.
type gauge struct {
	bodies   [2]*body
	spots    [2][]spot // on the other body; a triangle of -1 where there is none yet
	farthest [2]int32  // at the last pose
	size     float64   // the distance to a body that is wholly hidden
	noise    float64   // distances below this count as none
}

// gap is the largest distance at one moment, and the vertex that has it.
type gap struct {
	distance float64
	side     int
	vertex   int32 // -1 if nothing is visible
}

func newGauge(shapes [2]*shape, size, noise float64) *gauge {
	g := &gauge{size: size, noise: noise}
	for side, s := range shapes {
		g.bodies[side], g.spots[side] = newBody(s), make([]spot, s.vertices)
		for i := range g.spots[side] {
			g.spots[side][i].triangle = -1
		}
		if len(s.used) > 0 {
			g.farthest[side] = s.used[0]
		}
	}
	return g
}

func (g *gauge) settle() error { return cmp.Or(g.bodies[0].settle(), g.bodies[1].settle()) }

// squared returns the squared distance from a vertex to the other body, or anything up to enough if it is within that.
// Guess is a triangle to start from, for a vertex that has not been measured before.
func (g *gauge) squared(side int, vertex, guess int32, enough float64) float64 {
	p, other, known := &g.bodies[side].points[vertex], g.bodies[1-side], &g.spots[side][vertex]
	switch {
	case !other.visible():
		return g.size * g.size
	case other.joints != nil: // joints have counterparts, which vertices lack
		d := between(p, &other.points[vertex])
		return d.dot(d)
	case known.triangle >= 0:
		guess = known.triangle
	}
	found, squared := other.nearest(p, max(guess, 0), enough)
	*known = found
	return squared
}

// largest returns the largest distance, or gives up with the first that is past limit.
func (g *gauge) largest(limit float64) gap {
	worst := gap{distance: -1, vertex: -1} // squared, until the end
	enough := g.noise * g.noise
	measure := func(side int, vertex, guess int32) {
		if squared := g.squared(side, vertex, guess, enough); squared > worst.distance {
			worst, enough, g.farthest[side] = gap{squared, side, vertex}, max(enough, squared), vertex
		}
	}
	for side, b := range g.bodies {
		if b.visible() && !b.hides(g.farthest[side]) {
			measure(side, g.farthest[side], 0)
		}
	}
	for side, b := range g.bodies {
		for i := 0; worst.distance <= limit*limit; i++ {
			if worst.vertex >= 0 {
				i += g.within(side, b.used[i:], enough)
			}
			if i == len(b.used) {
				break
			}
			if !b.hides(b.used[i]) {
				measure(side, b.used[i], g.spots[side][b.used[max(i-1, 0)]].triangle)
			}
		}
	}
	worst.distance = root(worst.distance)
	if worst.distance <= g.noise {
		worst.distance = 0
	}
	return worst
}

// within returns how many vertices, from the first on, are within a squared distance of their remembered spots.
// Nearly all of a comparison's vertices go no further than this loop.
func (g *gauge) within(side int, vertices []int32, squared float64) int {
	other := g.bodies[1-side]
	own, spots, points, triangles, limit := g.bodies[side].points, g.spots[side], other.points, other.triangles, float32(min(squared, math.MaxFloat32))
	for i, vertex := range vertices {
		s := &spots[vertex]
		if s.triangle < 0 {
			return i
		}
		t := &triangles[s.triangle]
		p, a, b, c := &own[vertex], &points[t[0]], &points[t[1]], &points[t[2]]
		x := a[0] - p[0] + s.u*(b[0]-a[0]) + s.v*(c[0]-a[0])
		y := a[1] - p[1] + s.u*(b[1]-a[1]) + s.v*(c[1]-a[1])
		z := a[2] - p[2] + s.u*(b[2]-a[2]) + s.v*(c[2]-a[2])
		if x*x+y*y+z*z > limit || other.hides(t[0]) {
			return i
		}
	}
	return len(vertices)
}

// mean returns the mean distance, by area, of about count vertices of each body. Each turn takes other ones.
func (g *gauge) mean(count, turn int) float64 {
	var means, sides float64
	for side, b := range g.bodies {
		var sum, total float64
		stride, guess := max(1, (len(b.used)+count-1)/count), int32(0)
		for run := 0; run*stride < len(b.used); run++ {
			// The place in each run is scrambled, or a regular mesh could put every vertex taken on one line.
			i := run*stride + (int(uint32(run)*2654435761>>12)+turn)%stride
			if i >= len(b.used) || b.hides(b.used[i]) {
				continue
			}
			vertex := b.used[i]
			area := float64(b.areas[vertex])
			sum, total = sum+area*math.Sqrt(g.squared(side, vertex, guess, g.noise*g.noise)), total+area
			guess = g.spots[side][vertex].triangle
		}
		if total > 0 {
			means, sides = means+sum/total, sides+1
		}
	}
	return means / max(sides, 1)
}

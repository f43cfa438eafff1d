package fbx

import (
	"math"
	"slices"
	"sort"

	"vkview/importer/internal/curves"
)

// curve is one number over time. It has at least one key, and they are in order.
type curve struct {
	keys          []key
	before, after extrapolation
	cursor        int // the key last used: samples come nearly in order
}

type key struct {
	time    float64
	value   float32
	shape   shape // of the span that follows
	in, out tangent
}

// tangent is a handle of a cubic Bézier span.
type tangent struct {
	slope  float32 // per second
	weight float32 // its length, as a share of the span's time
}

const plainWeight = float32(1.0 / 3)

type shape uint8

const (
	linear shape = iota
	cubic
	hold     // this key's value lasts until the next
	holdNext // the next key's value starts just after this one
)

// extrapolation is what a curve does beyond one end.
type extrapolation struct {
	mode   byte
	cycles float64 // after which it holds
}

// The modes of extrapolation, by their letters in the file. Any other holds the key's value.
const (
	repeat         = 'R'
	repeatRelative = 'A'
	mirror         = 'M'
	keepSlope      = 'K'
)

func (e extrapolation) repeats() bool {
	return (e.mode == repeat || e.mode == repeatRelative || e.mode == mirror) && e.cycles > 0
}

// tick is nearer than two times that differ are likely to be, and further than rounding puts two that do not.
const tick = 1e-9

func (c *curve) at(time float64) float64 {
	first, last := &c.keys[0], &c.keys[len(c.keys)-1]
	switch {
	case time < first.time-tick:
		return c.beyond(c.before, first, last, first.in.slope, time)
	case time > last.time+tick:
		return c.beyond(c.after, last, first, last.out.slope, time)
	}
	return c.within(time)
}

// beyond extrapolates past the key near, which is at the other end from far.
func (c *curve) beyond(e extrapolation, near, far *key, slope float32, time float64) float64 {
	period := near.time - far.time
	switch {
	case e.mode == keepSlope:
		return float64(near.value) + float64(slope)*(time-near.time)
	case !e.repeats() || math.Abs(period) < tick:
		return float64(near.value)
	}
	cycles := (time - near.time) / period
	whole := min(math.Floor(cycles+tick), e.cycles-1)
	part := min(cycles-whole, 1)
	if e.mode == mirror && math.Mod(whole, 2) == 0 {
		part = 1 - part
	}
	value := c.within(far.time + part*period)
	if e.mode == repeatRelative {
		value += (whole + 1) * (float64(near.value) - float64(far.value))
	}
	return value
}

func (c *curve) within(time float64) float64 {
	keys, i := c.keys, c.cursor
	reached := func(i int) bool { return i < len(keys) && keys[i].time <= time+tick }
	switch {
	case !reached(i) || reached(i+2):
		i = max(0, sort.Search(len(keys), func(i int) bool { return !reached(i) })-1)
	case reached(i + 1):
		i++
	}
	c.cursor = i
	a := &keys[i]
	if i+1 == len(keys) || a.shape == hold || time <= a.time+tick {
		return float64(a.value)
	}
	b := &keys[i+1]
	from, to, span := float64(a.value), float64(b.value), b.time-a.time
	share := (time - a.time) / span
	switch a.shape {
	case holdNext:
		return to
	case linear:
		return from + (to-from)*share
	}
	out, in := float64(a.out.weight), float64(b.in.weight)
	if a.out.weight != plainWeight || b.in.weight != plainWeight {
		share = solveBezier(out, 1-in, share)
	}
	return bezier(from, from+float64(a.out.slope)*out*span, to-float64(b.in.slope)*in*span, to, share)
}

func bezier(a, b, c, d, u float64) float64 {
	v := 1 - u
	return v*v*(v*a+3*u*b) + u*u*(3*v*c+u*d)
}

// solveBezier returns where the curve from 0 to 1 with handles b and c reaches x: by Newton's method, kept within a bracket.
func solveBezier(b, c, x float64) float64 {
	low, high, u := 0.0, 1.0, x
	for range 40 {
		off := bezier(0, b, c, 1, u) - x
		switch {
		case math.Abs(off) < 1e-12:
			return u
		case off < 0:
			low = u
		default:
			high = u
		}
		v := 1 - u
		u -= off / (3 * (v*v*b + 2*u*v*(c-b) + u*u*(1-c)))
		if !(u > low && u < high) {
			u = (low + high) / 2
		}
	}
	return u
}

// mark adds the curve's keys to a timeline, with their repeats beyond its ends.
func (c *curve) mark(t *curves.Timeline, spend func(numbers int) error) error {
	if len(c.keys) == 1 {
		return nil
	}
	c.markCycle(t, 0, 1, false)
	first, last := c.keys[0].time, c.keys[len(c.keys)-1].time
	period := last - first
	for _, side := range [...]struct {
		extrapolation
		sign, from, to float64 // the clip's ends, as distances beyond the curve's
	}{{c.before, -1, first - t.End, first - t.Start}, {c.after, 1, t.Start - last, t.End - last}} {
		if !side.repeats() || period < tick {
			continue
		}
		for n := max(0, math.Floor(side.from/period)); n < side.cycles && n*period <= side.to; n++ {
			if err := spend(30 * len(c.keys)); err != nil {
				return err
			}
			shift := side.sign * (n + 1) * period
			if side.mode == mirror && math.Mod(n, 2) == 0 {
				c.markCycle(t, shift+first+last, -1, false)
			} else {
				c.markCycle(t, shift, 1, side.mode == repeat)
			}
		}
	}
	return nil
}

func (c *curve) markCycle(t *curves.Timeline, shift, direction float64, endsJump bool) {
	t.Keys = slices.Grow(t.Keys, len(c.keys))
	for i := range c.keys {
		k := &c.keys[i]
		jumps := endsJump && (i == 0 || i == len(c.keys)-1) || k.shape == holdNext
		if i > 0 {
			before := &c.keys[i-1]
			jumps = jumps || (before.shape == hold || before.time == k.time) && before.value != k.value
		}
		if jumps {
			t.Steps = append(t.Steps, shift+direction*k.time)
		} else {
			t.Keys = append(t.Keys, shift+direction*k.time)
		}
	}
}

// markFlips finds where an angle leaps from one frame to the next. That is an exporter
// spelling nearly the same rotation another way, and following it would spin the joint.
func (c *curve) markFlips(t *curves.Timeline) {
	const leap = 90 // degrees
	for i := range c.keys[1:] {
		a, b := &c.keys[i], &c.keys[i+1]
		if a.shape <= cubic && (b.time-a.time)*t.FPS < 1.01 && math.Abs(float64(b.value-a.value)) > leap {
			t.Cuts = append(t.Cuts, a.time)
		}
	}
}

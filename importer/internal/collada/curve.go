package collada

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"
	"strings"

	"vkview/importer/internal/affine"
)

// curve is a <sampler>.
type curve struct {
	times          []float64
	values         table
	interpolations []string // from each key to the next; the last goes for any that are missing
	in, out        table    // tangents: for each number of a key, a value or a time and a value
	before, after  string   // what it does beyond its keys
	isMatrix       bool
}

var errTooFewValues = errors.New("has too few values")

// readCurve returns nil for a sampler with no keys.
func (r *reader) readCurve(sampler *element) (*curve, error) {
	input := r.follow(sampler.input("INPUT"), "source", "source")
	times, err := r.table(input)
	values, valuesErr := r.tableOf(sampler.input("OUTPUT"))
	in, inErr := r.tableOf(sampler.input("IN_TANGENT"))
	out, outErr := r.tableOf(sampler.input("OUT_TANGENT"))
	interpolations, _, namesErr := r.namesOf(sampler.input("INTERPOLATION"))
	if err := cmp.Or(err, valuesErr, inErr, outErr, namesErr); err != nil || len(times.values) == 0 || len(values.values) == 0 {
		return nil, err
	}
	keys := len(times.values)
	if err := r.spend(8 * (keys + len(values.values))); err != nil {
		return nil, sampler.fault(err)
	}
	if values.rows() != keys && len(values.values)%keys == 0 {
		values.width = len(values.values) / keys // the stride was left out
	}
	switch {
	case values.rows() < keys:
		return nil, sampler.errorf("%w: %d for %d times", errTooFewValues, values.rows(), keys)
	case !times.finite() || !values.finite():
		return nil, sampler.errorf("a key is NaN or infinite")
	}
	c := &curve{times: times.values, values: values, interpolations: interpolations}
	c.in, c.out = c.tangents(in), c.tangents(out)
	if !slices.IsSorted(c.times) {
		r.src.Warn("the keys of %v are out of order, and were sorted", sampler)
		c.sort()
	}
	if slices.Contains(interpolations, "BSPLINE") || slices.Contains(interpolations, "CARDINAL") && c.out.width == 0 {
		r.src.Warn("B-spline and cardinal curves are played as straight lines between their keys")
	}
	maya := input.child("technique")
	c.before = strings.ToUpper(cmp.Or(sampler.attr("pre_behavior"), maya.child("pre_infinity").word()))
	c.after = strings.ToUpper(cmp.Or(sampler.attr("post_behavior"), maya.child("post_infinity").word()))
	return c, nil
}

// tangents returns t with a row for each key, or nothing if it does not fit them.
func (c *curve) tangents(t table) table {
	t.width = len(t.values) / len(c.times)
	if !t.finite() || t.width != c.values.width && t.width != 2*c.values.width {
		return table{}
	}
	return t
}

// sort puts the keys in order, after which their tangents mean nothing.
func (c *curve) sort() {
	order := make([]int, len(c.times))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.times[a], c.times[b]) })
	sorted := table{width: c.values.width}
	for _, i := range order {
		sorted.values = append(sorted.values, c.values.row(i)...)
	}
	c.times, c.values, c.in, c.out = slices.Sorted(slices.Values(c.times)), sorted, table{}, table{}
}

func (c *curve) first() float64 { return c.times[0] }
func (c *curve) last() float64  { return c.times[len(c.times)-1] }

func (c *curve) interpolation(key int) string {
	if len(c.interpolations) == 0 {
		return "LINEAR"
	}
	return c.interpolations[min(key, len(c.interpolations)-1)]
}

// varies reports whether the value changes on the way to any key up to a time.
func (c *curve) varies(until float64) bool {
	for key := 1; key < len(c.times) && c.times[key] <= until; key++ {
		if !slices.Equal(c.values.row(key), c.values.row(0)) {
			return true
		}
	}
	return false
}

func repeats(behaviour string) bool {
	return behaviour == "CYCLE" || behaviour == "CYCLE_RELATIVE" || behaviour == "OSCILLATE"
}

// at fills out, which is no wider than a key, with the value at any time.
func (c *curve) at(time float64, out []float64) {
	span, behaviour := c.last()-c.first(), c.after
	if time < c.first() {
		behaviour = c.before
	}
	switch {
	case span == 0 || time >= c.first() && time <= c.last():
		c.within(time, out)
	case repeats(behaviour):
		cycle := math.Floor((time - c.first()) / span)
		phase := time - c.first() - cycle*span
		if behaviour == "OSCILLATE" && math.Mod(cycle, 2) != 0 {
			phase = span - phase
		}
		c.within(c.first()+phase, out)
		for i := 0; i < len(out) && behaviour == "CYCLE_RELATIVE"; i++ {
			out[i] += cycle * (c.values.row(len(c.times) - 1)[i] - c.values.row(0)[i])
		}
	case behaviour == "GRADIENT" || behaviour == "LINEAR":
		end, inwards := c.last(), -1e-6*span
		if time < c.first() {
			end, inwards = c.first(), -inwards
		}
		near := slices.Clone(out)
		c.within(end, out)
		c.within(end+inwards, near)
		for i := range out {
			out[i] += (near[i] - out[i]) / inwards * (time - end)
		}
	default:
		c.within(time, out)
	}
}

// within is at for a curve that holds its first and last keys.
func (c *curve) within(time float64, out []float64) {
	next := sort.Search(len(c.times), func(i int) bool { return c.times[i] > time })
	key := max(next-1, 0)
	from, kind := c.values.row(key), c.interpolation(key)
	if next == 0 || next == len(c.times) || kind == "STEP" || time == c.times[key] {
		copy(out, from)
		return
	}
	to, share := c.values.row(next), (time-c.times[key])/(c.times[next]-c.times[key])
	if len(out) == 16 && c.isMatrix {
		m := blend(rowMajor(from), rowMajor(to), share)
		for i := range 12 {
			out[i] = m[i%4][i/4]
		}
		return
	}
	isCubic := (kind == "BEZIER" || kind == "HERMITE" || kind == "CARDINAL") && c.in.width > 0 && c.out.width > 0
	for i := range out {
		out[i] = from[i] + share*(to[i]-from[i])
		if isCubic {
			leave, reach := c.handle(c.out, key, key, i), c.handle(c.in, key, next, i)
			out[i] = bezier(from[i], leave[1], reach[1], to[i], solveBezier(leave[0], reach[0], share))
		}
	}
}

// handle returns the Bézier control point beside a key, in the segment after start: a share of its time, and a value.
func (c *curve) handle(tangents table, start, key, component int) [2]float64 {
	duration, side := c.times[start+1]-c.times[start], float64(key-start)
	share, value := (1+side)/3, tangents.row(key)[component]
	hasTimes := tangents.width > c.values.width
	time := 0.0
	if hasTimes {
		time, value = tangents.row(key)[2*component], tangents.row(key)[2*component+1]
	}
	if c.interpolation(start) != "BEZIER" { // the tangent is a velocity, and not a point
		third := (1 - 2*side) / 3
		time, value = c.times[key]+third*time, c.values.row(key)[component]+third*value
	}
	if hasTimes {
		share = min(max((time-c.times[start])/duration, 0), 1)
	}
	return [2]float64{share, value}
}

func bezier(a, b, c, d, s float64) float64 {
	t := 1 - s
	return t*t*t*a + 3*t*s*(t*b+s*c) + s*s*s*d
}

// solveBezier returns where the curve through 0, b, c and 1, which never falls, reaches x.
func solveBezier(b, c, x float64) float64 {
	low, high, s := 0.0, 1.0, x
	for range 40 {
		miss := bezier(0, b, c, 1, s) - x
		if math.Abs(miss) < 1e-9 {
			break
		}
		if miss > 0 {
			high = s
		} else {
			low = s
		}
		t := 1 - s
		if s -= miss / (3 * (t*t*b + 2*t*s*(c-b) + s*s*(1-c))); !(s > low && s < high) {
			s = (low + high) / 2 // Newton's step left the bracket
		}
	}
	return s
}

// blend goes from one matrix to another by turning. Number by number, a limb would shrink between keys.
func blend(from, to affine.Matrix, share float64) affine.Matrix {
	between := func(a, b affine.Vec) affine.Vec { return a.Add(b.Sub(a).Mul(share)) }
	if from.Shears() || to.Shears() {
		return affine.Matrix{between(from[0], to[0]), between(from[1], to[1]), between(from[2], to[2]), between(from[3], to[3])}
	}
	a, b := from.Decompose(), to.Decompose()
	return affine.Transform{
		Translation: between(a.Translation, b.Translation), Rotation: a.Rotation.Slerp(b.Rotation, share), Scale: between(a.Scale, b.Scale),
	}.Matrix()
}

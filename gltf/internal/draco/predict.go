package draco

import "vkview/internal/base/reinterpret"

// The ways to predict a value from those before it.
const (
	predictNothing        = -2
	predictPrevious       = 0
	predictParallelogram  = 1
	predictParallelograms = 4
	predictTexCoords      = 5
	predictNormals        = 6
)

// The ways to combine a prediction with its stored correction.
const (
	transformWrap       = 1
	transformOctahedron = 3
)

// A predictor fills guess for value i, and reports whether it could. If not, the previous value serves.
type predictor func(i int32, guess []int32) bool

// A corrector turns a stored correction, in place, into the value.
type corrector func(guess, value []int32)

// vectors views integers as values of several components.
type vectors struct {
	integers   []int32
	components int
}

func (v vectors) at(i int32) []int32 { return v.integers[int(i)*v.components:][:v.components] }

// readPredicted fills an attribute's integers.
func (d *decoder) readPredicted(a *attribute, components int) {
	method, transform := int8(d.byte()), byte(0)
	if method != predictNothing {
		transform = d.byte()
	}
	d.readCorrections(a.integers, components, transform != transformOctahedron)
	if method == predictNothing || d.err != nil {
		return
	}
	values := vectors{a.integers, components}
	var predict predictor
	var correct corrector
	switch {
	case transform == transformWrap:
		predict = d.readPredictor(method, a.order, values)
		correct = d.readWrap()
	case transform == transformOctahedron && components == 2 && method == predictPrevious:
		correct = d.readOctahedron().correct
	case transform == transformOctahedron && components == 2 && method == predictNormals:
		o := d.readOctahedron()
		predict, correct = d.readNormalPredictor(a.order, o), o.correct
	default:
		d.unsupported("prediction %d with transform %d", method, transform)
	}
	guess, last := make([]int32, components), make([]int32, components)
	for i := int32(0); int(i)*components < len(a.integers) && d.err == nil; i++ {
		value := values.at(i)
		if predict != nil && predict(i, guess) {
			last = guess
		}
		correct(last, value)
		last = value
	}
}

func (d *decoder) readCorrections(out []int32, components int, signed bool) {
	stored := reinterpret.Cast[uint32](out)
	if compressed := d.byte() != 0; compressed {
		d.symbols(stored, components)
	} else if size := int(d.byte()); d.check(size >= 1 && size <= 4, "a value is too wide") {
		for i := range stored {
			stored[i] = d.number(size)
		}
	}
	if signed {
		for i, zigzag := range stored {
			out[i] = unzigzag(zigzag)
		}
	}
}

func unzigzag(stored uint32) int32 { return int32(stored>>1) ^ -int32(stored&1) }

// readWrap returns a corrector that wraps round within the attribute's range.
func (d *decoder) readWrap() corrector {
	low, high := int32(d.number(4)), int32(d.number(4))
	d.check(low <= high, "an attribute's range is empty")
	return func(guess, value []int32) {
		for c, correction := range value {
			v := min(max(guess[c], low), high) + correction
			if v > high {
				v -= high - low + 1
			} else if v < low {
				v += high - low + 1
			}
			value[c] = v
		}
	}
}

func (d *decoder) readPredictor(method int8, t *traversal, values vectors) predictor {
	switch {
	case method == predictPrevious || t == nil:
	case method == predictParallelogram:
		return func(i int32, guess []int32) bool {
			p, found := t.parallelogramAt(t.corners[i], i)
			if found {
				clear(guess)
				p.addTo(guess, values)
			}
			return found
		}
	case method == predictParallelograms:
		return d.readParallelograms(t, values)
	case method == predictTexCoords && values.components == 2:
		return d.readTexCoordPredictor(t, values)
	default:
		d.unsupported("prediction %d", method)
	}
	return nil
}

// parallelogram holds the three values of a triangle, whose reflection over its near edge predicts a fourth.
type parallelogram struct{ left, right, far int32 }

// parallelogramAt returns the triangle that faces a corner, if all its values come before value i.
func (t *traversal) parallelogramAt(corner, i int32) (parallelogram, bool) {
	across := t.opposite[corner]
	if across == none {
		return parallelogram{}, false
	}
	p := parallelogram{t.valueAt(next(across)), t.valueAt(previous(across)), t.valueAt(across)}
	return p, max(p.left, p.right, p.far) < i
}

func (p parallelogram) addTo(sum []int32, values vectors) {
	left, right, far := values.at(p.left), values.at(p.right), values.at(p.far)
	for c := range sum {
		sum[c] += left[c] + right[c] - far[c]
	}
}

// readParallelograms returns a predictor that averages up to four, less those that the encoder marked as over a crease.
func (d *decoder) readParallelograms(t *traversal, values vectors) predictor {
	const most = 4
	var creases [most]*flagReader // by the number of parallelograms
	var flagsLeft [most]int
	for i := range creases {
		flagsLeft[i] = d.varint()
		if flagsLeft[i] > 0 {
			creases[i] = d.startFlags()
		}
	}
	found := make([]parallelogram, 0, most)
	return func(i int32, guess []int32) bool {
		found = found[:0]
		for c := range t.around(t.corners[i]) {
			if p, ok := t.parallelogramAt(c, i); ok {
				found = append(found, p)
			}
			if len(found) == most {
				break
			}
		}
		context := len(found) - 1
		if context < 0 || !d.check(flagsLeft[context] >= len(found), "an attribute has too few crease flags") {
			return false
		}
		flagsLeft[context] -= len(found)
		clear(guess)
		used := int32(0)
		for _, p := range found {
			if !creases[context].next() {
				p.addTo(guess, values)
				used++
			}
		}
		for c := range guess {
			guess[c] /= max(used, 1)
		}
		return used > 0
	}
}

package fbx

import (
	"cmp"
	"math"
	"slices"

	"vkview/importer/internal/fbx/record"
)

// style is how a file describes a key: flags, and numbers whose meaning depends on them.
type style struct {
	flags   uint32
	numbers [3]float32 // two slopes or two biases, out of this key and into the next; or tension, continuity and bias
	weights [2]float32 // out of this key, and into the next
}

// The flags of a key.
const (
	flagConstant         = 0x2
	flagLinear           = 0x4
	flagCubic            = 0x8
	flagAuto             = 0x100 // with flagConstant, this takes the next key's value
	flagTCB              = 0x200
	flagUser             = 0x400
	flagBroken           = 0x800
	flagClamp            = 0x1000
	flagTimeIndependent  = 0x2000
	flagClampProgressive = 0x4000
	flagWeightedOut      = 0x1000000
	flagWeightedNextIn   = 0x2000000
)

func plainStyle(flags uint32) style {
	return style{flags: flags, weights: [2]float32{plainWeight, plainWeight}}
}

// readCurve reads an AnimationCurve, or a Channel of version 6100. It returns nil for one with no keys.
func (r *reader) readCurve(from *record.Record) (*curve, error) {
	keys, styles, err := r.readKeys(from)
	if err != nil || len(keys) == 0 {
		return nil, err
	}
	for i, k := range keys {
		if k.value*0 != 0 {
			return nil, from.Errorf("key %d of a curve is not a finite number (NaN or infinity)", i)
		}
	}
	setTangents(keys, styles)
	if !slices.IsSortedFunc(keys, byTime) {
		r.src.Warn("some keys are out of order, and were sorted")
		slices.SortStableFunc(keys, byTime)
	}
	moves := func(k key) bool { return k.value != keys[0].value || k.in.slope != 0 || k.out.slope != 0 }
	if !slices.ContainsFunc(keys, moves) {
		keys = []key{keys[0]}
	}
	return &curve{keys: keys, before: readExtrapolation(from.Child("Pre-Extrapolation")), after: readExtrapolation(from.Child("Post-Extrapolation"))}, nil
}

func byTime(a, b key) int { return cmp.Compare(a.time, b.time) }

func readExtrapolation(from *record.Record) extrapolation {
	e := extrapolation{from.Child("Type").Value(0).Letter(), math.Floor(finiteOr(from.Child("Repetition").Value(0), -1))}
	if e.cycles < 0 {
		e.cycles = math.Inf(1)
	}
	return e
}

// run is a style, and how many keys in a row have it.
type run struct {
	style
	count int
}

func (r *reader) readKeys(from *record.Record) (keys []key, styles []run, err error) {
	if from.Name == "Channel" {
		return r.readOldKeys(from)
	}
	times, values := record.Array[int64](from.Child("KeyTime")), record.Array[float32](cmp.Or(from.Child("KeyValueFloat"), from.Child("KeyValueDouble")))
	if len(times) != len(values) {
		return nil, nil, from.Errorf("a curve has %d times, but %d values", len(times), len(values))
	}
	keys = make([]key, len(times))
	for i := range keys {
		keys[i] = key{time: float64(times[i]) / r.ticks, value: values[i]}
	}
	flags, counts := record.Array[int64](from.Child("KeyAttrFlags")), record.Array[int32](from.Child("KeyAttrRefCount"))
	numbers := record.Packed(from.Child("KeyAttrDataFloat"))
	styles = make([]run, min(len(flags), len(counts)))
	for i := range styles {
		s := plainStyle(uint32(flags[i]))
		if 4*i+3 < len(numbers) {
			s.numbers = [3]float32(numbers[4*i:])
			// The third number is really the two weights, in 9,999ths.
			both := math.Float32bits(numbers[4*i+2])
			for side, flag := range [...]uint32{flagWeightedOut, flagWeightedNextIn} {
				if s.flags&flag != 0 && s.flags&flagTCB == 0 {
					s.weights[side] = float32(uint16(both>>(16*side))) / 9999
				}
			}
		}
		styles[i] = run{s, int(counts[i])}
	}
	return keys, styles, nil
}

// readOldKeys reads a list in which each key is a time, a value and a capital letter for its
// shape. A cubic key goes on with a letter for its slopes and one for its weights, each with numbers.
func (r *reader) readOldKeys(from *record.Record) (keys []key, styles []run, err error) {
	list := from.Child("Key")
	var numbers []float64
	var letter byte
	letters := 0 // since the last capital
	finish := func(numbers []float64) {
		if letters > 0 {
			styles[len(styles)-1].readOld(letter, letters, numbers)
		}
	}
	for v := range list.Values {
		if v.IsNumber() {
			numbers = append(numbers, v.Float())
			continue
		}
		if flags, ok := oldShapes[v.Letter()]; ok && len(numbers) >= 2 {
			n := len(numbers) - 2
			finish(numbers[:n])
			keys, styles, letters = append(keys, key{time: numbers[n] / r.ticks, value: float32(numbers[n+1])}), append(styles, run{plainStyle(flags), 1}), 0
		} else if v.Letter() >= 'a' && len(keys) > 0 {
			finish(numbers)
			letter, letters = v.Letter(), letters+1
		} else {
			return nil, nil, list.Errorf("key %d of a curve is corrupt at %.20q", len(keys), v.Text())
		}
		if time := keys[len(keys)-1].time; !(math.Abs(time) < 1e12) {
			return nil, nil, list.Errorf("key %d of a curve has the time %g", len(keys)-1, time)
		}
		numbers = numbers[:0]
	}
	finish(numbers)
	return keys, styles, r.baker.Spend(len(keys))
}

var (
	oldShapes = map[byte]uint32{'C': flagConstant, 'L': flagLinear, 'U': flagCubic | flagUser}
	oldSlopes = map[byte]uint32{
		's': flagUser, 'b': flagUser | flagBroken, 't': flagTCB,
		'a': flagAuto | flagTimeIndependent | flagClampProgressive, 'p': flagAuto, 'q': flagAuto | flagBroken,
	}
)

// readOld takes the nth small letter of a key, and the numbers after it.
func (s *style) readOld(letter byte, nth int, numbers []float64) {
	switch {
	case s.flags&flagConstant != 0 && letter == 'n':
		s.flags |= flagAuto
	case s.flags&flagCubic == 0:
	case nth == 1:
		s.flags = flagCubic | oldSlopes[letter]
		for i, x := range numbers[:min(len(numbers), len(s.numbers))] {
			s.numbers[i] = float32(x)
		}
	case nth == 2 && letter == 'a' && len(numbers) >= 2:
		s.weights = [2]float32{float32(numbers[0]), float32(numbers[1])}
	case nth == 2 && letter == 'r' && len(numbers) >= 1:
		s.weights[0] = float32(numbers[0])
	case nth == 2 && letter == 'l' && len(numbers) >= 1:
		s.weights[1] = float32(numbers[0])
	}
}

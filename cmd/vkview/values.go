package main

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"vkview/mgl"
)

// parser reads a flag's text.
type parser[T any] func(text string) (T, error)

// value is a flag whose text goes through a function. It is a pflag.Value.
type value struct {
	shape, text string
	set         func(text string) error
}

func (v *value) Type() string   { return v.shape }
func (v *value) String() string { return v.text }
func (v *value) Set(text string) error {
	v.text = text
	return v.set(text)
}

// showing says in the help what the flag is when it is not given.
func (v *value) showing(text string) *value {
	v.text = text
	return v
}

func (parse parser[T]) with(shape string, use func(T)) *value {
	return &value{shape: shape, set: func(text string) error {
		parsed, err := parse(text)
		if err == nil {
			use(parsed)
		}
		return err
	}}
}

func into[T any](to *T, shape string, parse parser[T]) *value {
	return parse.with(shape, func(v T) { *to = v })
}

// withDefault is for a flag whose default is what its variable holds, so that the help cannot say otherwise.
func withDefault[T int | float32 | float64 | []int | mgl.Vec3 | image.Point | color.NRGBA](to *T, shape string, parse parser[T]) *value {
	text := fmt.Sprint(*to)
	switch v := any(*to).(type) {
	case []int:
		text = strings.ReplaceAll(strings.Trim(text, "[]"), " ", ",")
	case mgl.Vec3:
		i := slices.IndexFunc(v[:], func(x float32) bool { return x != 0 })
		text = fmt.Sprintf("%+g", v[i])[:1] + "XYZ"[i:i+1]
	case image.Point:
		text = fmt.Sprintf("%dx%d", v.X, v.Y)
	case color.NRGBA:
		text = fmt.Sprintf("#%02x%02x%02x", v.R, v.G, v.B)
	}
	return into(to, shape, parse).showing(text)
}

// optional is for a flag whose absence means something.
func optional[T any](to **T, shape string, parse parser[T]) *value {
	return parse.with(shape, func(v T) { *to = &v })
}

// repeated is for a flag that may be given again.
func repeated[T any](to *[]T, shape string, parse parser[T]) *value {
	return parse.with(shape, func(v T) { *to = append(*to, v) })
}

// choice is for a flag that takes one of some names, which are indexed by value.
func choice[T ~int](to *T, names []string) *value {
	return into(to, strings.Join(names, "|"), oneOf[T](names)).showing(names[*to])
}

func oneOf[T ~int](names []string) parser[T] {
	return func(text string) (T, error) {
		if index := slices.Index(names, strings.ToLower(text)); index >= 0 {
			return T(index), nil
		}
		return 0, fmt.Errorf("want one of %s", strings.Join(names, ", "))
	}
}

// largest keeps a number's square finite in float32.
const largest = 1e15

func number[T float32 | float64](low, high float64) parser[T] {
	return func(text string) (T, error) {
		x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		switch {
		case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
			return 0, errors.New("want a finite number")
		case x < low || x > high:
			return 0, fmt.Errorf("want a number from %g to %g", low, high)
		}
		return T(x), nil
	}
}

var (
	anyNumber   = number[float32](-largest, largest)
	notNegative = number[float32](0, largest)
)

func whole(low int) parser[int] {
	return func(text string) (int, error) {
		n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 32)
		if err != nil || int(n) < low {
			return 0, fmt.Errorf("want a whole number from %d to %d", low, math.MaxInt32)
		}
		return int(n), nil
	}
}

// list reads items with a separator between them: any number of them, if count is 0.
func list[T any](separator string, count int, item parser[T]) parser[[]T] {
	return func(text string) (items []T, err error) {
		parts := strings.Split(text, separator)
		if count > 0 && len(parts) != count {
			return nil, fmt.Errorf("want %d values with %q between them", count, separator)
		}
		for _, part := range parts {
			parsed, err := item(part)
			if err != nil {
				return nil, err
			}
			items = append(items, parsed)
		}
		return items, nil
	}
}

func vector(text string) (mgl.Vec3, error) {
	items, err := list(",", 3, anyNumber)(text)
	if err != nil {
		return mgl.Vec3{}, err
	}
	return mgl.Vec3(items), nil
}

func direction(text string) (mgl.Vec3, error) {
	v, err := vector(text)
	if err == nil && v == (mgl.Vec3{}) {
		err = errors.New("want a direction, which 0,0,0 is not")
	}
	return v, err
}

func scale(text string) (mgl.Vec3, error) {
	if strings.Contains(text, ",") {
		return vector(text)
	}
	s, err := anyNumber(text)
	return mgl.Vec3{s, s, s}, err
}

func axis(text string) (v mgl.Vec3, err error) {
	name, negative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	index, err := oneOf[int]([]string{"x", "y", "z"})(name)
	v[index] = 1
	if negative {
		v[index] = -1
	}
	return v, err
}

func dimensions(text string) (image.Point, error) {
	sides, err := list("x", 2, whole(1))(strings.NewReplacer("X", "x", ",", "x", "×", "x").Replace(text))
	if err != nil {
		return image.Point{}, err
	}
	return image.Pt(sides[0], sides[1]), nil
}

func interval[T int | float64](end parser[T]) parser[[2]T] {
	return func(text string) ([2]T, error) {
		ends, err := list(":", 2, end)(text)
		if err != nil {
			return [2]T{}, err
		}
		if ends[0] > ends[1] {
			return [2]T{}, errors.New("want the lower end first")
		}
		return [2]T(ends), nil
	}
}

func hexColor(text string) (color.NRGBA, error) {
	digits := strings.TrimPrefix(text, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := strconv.ParseUint(digits, 16, 24)
	if err != nil || len(digits) != 6 {
		return color.NRGBA{}, errors.New("want a colour such as '#404850'")
	}
	return color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}, nil
}

// fraction reads 10% or 0.1.
func fraction(text string) (float64, error) {
	digits, percent := strings.CutSuffix(text, "%")
	x, err := number[float64](0, largest)(digits)
	if percent {
		x /= 100
	} else if x > 1 {
		return 0, fmt.Errorf("want a percentage such as %s%%, or a fraction up to 1", digits)
	}
	return x, err
}

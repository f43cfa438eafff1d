// Package number reads the decimal numbers of text formats, several times as fast as strconv.
package number

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ErrNotFinite is wrapped by the error for NaN, infinity, or a number past float32's range.
var ErrNotFinite = errors.New("is not a finite number (NaN or infinity)")

// Field splits off the first word of text. The word is empty if there is none.
func Field(text []byte) (word, rest []byte) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	return text[start:end], text[end:]
}

// A float64 holds these powers of ten, and any 15 digits, exactly.
var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Float reads a word as a finite number.
func Float(word []byte) (float32, error) {
	value, err := Double(word)
	return float32(value), err
}

// Double is Float with all the digits kept. The number must still be within float32's range.
func Double(word []byte) (float64, error) {
	digits, sign := word, 1.0
	if len(digits) > 0 && digits[0] == '-' {
		digits, sign = digits[1:], -1
	}
	if len(digits) >= len(powersOfTen) {
		return unusualFloat(word)
	}
	var mantissa int64
	point := -1
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			mantissa = mantissa*10 + int64(c-'0')
		case c == '.' && point < 0 && len(digits) > 1:
			point = i
		default:
			return unusualFloat(word)
		}
	}
	if len(digits) == 0 {
		return unusualFloat(word)
	}
	if point < 0 {
		point = len(digits) - 1
	}
	return sign * float64(mantissa) / powersOfTen[len(digits)-1-point], nil
}

func unusualFloat(word []byte) (float64, error) {
	if len(word) == 0 {
		return 0, errors.New("a number is missing")
	}
	text := string(word)
	// Exporters that print in the user's locale write a decimal comma, and none groups thousands.
	if !strings.HasSuffix(text, ",") {
		text = strings.Replace(text, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(text, 64)
	// The C libraries also spell these "-nan", "nan(ind)", "1.#QNAN" and "1.#INF".
	spelled := err != nil && (strings.HasPrefix(strings.TrimPrefix(text, "-"), "nan") || strings.Contains(text, ".#"))
	switch {
	case spelled || math.IsNaN(value) || math.IsInf(float64(float32(value)), 0):
		return 0, fmt.Errorf("%.40q %w", word, ErrNotFinite)
	case err != nil:
		return 0, fmt.Errorf("%.40q is not a number", word)
	}
	return value, nil
}

// Floats fills values from the words of text, and returns how many there were, up to len(values).
func Floats[T float32 | float64](values []T, text []byte) (count int, err error) {
	for ; count < len(values); count++ {
		var word []byte
		if word, text = Field(text); len(word) == 0 {
			break
		}
		value, err := Double(word)
		if err != nil {
			return count, err
		}
		values[count] = T(value)
	}
	return count, nil
}

// Int reads a word as a whole number that fits 32 bits. It accepts "3.0".
func Int(word []byte) (int, error) {
	digits, sign := word, 1
	if len(digits) > 0 && (digits[0] == '-' || digits[0] == '+') {
		digits = digits[1:]
		if word[0] == '-' {
			sign = -1
		}
	}
	var value int64
	for i, c := range digits {
		if c-'0' > 9 {
			if c == '.' && i > 0 && len(bytes.TrimLeft(digits[i+1:], "0")) == 0 {
				break
			}
			return 0, fmt.Errorf("%.40q is not a whole number", word)
		}
		if value = value*10 + int64(c-'0'); value > math.MaxInt32 {
			return 0, fmt.Errorf("%.40q is too large a number", word)
		}
	}
	if len(digits) == 0 {
		return 0, errors.New("a whole number is missing")
	}
	return sign * int(value), nil
}

// Finite reports whether no value is NaN or infinite.
func Finite(values ...float32) bool {
	for _, value := range values {
		if value*0 != 0 {
			return false
		}
	}
	return true
}

package record

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"

	"vkview/internal/base/reinterpret"
)

// Number is what an array can be read as.
type Number interface {
	int32 | int64 | float32 | float64
}

// Array returns a record's numbers, in a new slice. They may be stored as one
// array, packed or not, or as a list of values, as they are before version 7000.
func Array[T Number](r *Record) []T {
	first := r.Value(0)
	if first.kind == absent || r.file.err != nil {
		return nil
	}
	if first.kind != array && first.kind != packedArray {
		return list(r, func(v Value) T {
			if v.kind == integer {
				return T(v.integer)
			}
			return T(v.float)
		})
	}
	switch first.code {
	case 'd':
		return convert[T](stored[float64](r, first))
	case 'f':
		return convert[T](stored[float32](r, first))
	case 'l':
		return convert[T](stored[int64](r, first))
	case 'i':
		return convert[T](stored[int32](r, first))
	}
	return convert[T](stored[uint8](r, first))
}

// Packed is Array for floats of which some are really integers, bit for bit. ASCII
// from version 7200 writes all such floats as integers, so as not to round them.
func Packed(r *Record) []float32 {
	if r == nil || r.file.syntax != ascii || r.file.Version < 7200 {
		return Array[float32](r)
	}
	return list(r, func(v Value) float32 {
		if v.kind == integer {
			return math.Float32frombits(uint32(v.integer))
		}
		return float32(v.float)
	})
}

func list[T Number](r *Record, read func(Value) T) []T {
	room := len(r.values) / 5
	if r.file.syntax == ascii {
		room = bytes.Count(r.values, []byte{','}) + 1
	}
	if err := r.file.spend(8 * room); err != nil {
		r.fail("%w", err)
		return nil
	}
	numbers := make([]T, 0, room)
	for value := range r.Values {
		if !value.IsNumber() {
			r.fail("value %d is %s, not a number", len(numbers), quote(value.bytes))
			return nil
		}
		numbers = append(numbers, read(value))
	}
	return numbers
}

func convert[To Number, From Number | uint8](from []From) []To {
	if same, ok := any(from).([]To); ok {
		return same
	}
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = To(x)
	}
	return to
}

// stored returns a binary array as the type that it has in the file.
func stored[T Number | uint8](r *Record, v Value) []T {
	const bestDeflation = 1032
	f, count, size := r.file, int(v.integer), len(reinterpret.BytesOf(new(T)))
	if count == 0 {
		return nil
	}
	if err := f.spend(count * 8); err != nil {
		r.fail("%w", err)
		return nil
	}
	if v.kind == array && count*size > len(v.bytes) || count*size > bestDeflation*len(v.bytes) {
		r.fail("%d bytes cannot hold an array of %d values", len(v.bytes), count)
		return nil
	}
	numbers := make([]T, count)
	data := reinterpret.Bytes(numbers)
	if v.kind == array {
		copy(data, v.bytes)
	} else if err := f.inflater.fill(data, v.bytes); err != nil {
		r.fail("its compressed array is corrupt: %w", err)
		return nil
	}
	if f.syntax == bigEndian {
		for number := range slices.Chunk(data, size) {
			slices.Reverse(number)
		}
	}
	return numbers
}

// inflater keeps zlib's window from one array to the next: a clip has thousands of small ones.
type inflater struct {
	input  bytes.Reader
	stream io.ReadCloser
}

func (z *inflater) fill(out, packed []byte) (err error) {
	z.input.Reset(packed)
	if resetter, ok := z.stream.(zlib.Resetter); ok {
		err = resetter.Reset(&z.input, nil)
	} else {
		z.stream, err = zlib.NewReader(&z.input)
	}
	if err != nil {
		return err
	}
	if n, err := io.ReadFull(z.stream, out); err != nil {
		return fmt.Errorf("after %d of %d bytes: %w", n, len(out), err)
	}
	// Reading on to the end checks the sum.
	var spare [1]byte
	if _, err := z.stream.Read(spare[:]); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// Package meshopt decodes the bitstreams of KHR_meshopt_compression and of
// EXT_meshopt_compression, which is a subset. It follows the former's appendices.
package meshopt

import (
	"errors"
	"fmt"

	"vkview/internal/base/reinterpret"
)

// Stream is compressed data, with the properties that the extension's JSON gives it.
type Stream struct {
	Data          []byte
	Count, Stride int
	Mode, Filter  string
}

var (
	errShort = errors.New("the meshopt data is truncated")
	errLong  = errors.New("the meshopt data is damaged: bytes are left over")
)

// Decode returns Count × Stride bytes, aligned to four. It allocates only once
// Data is long enough to hold that much, which is at most 1024 times its size.
func (s Stream) Decode() ([]byte, error) {
	var decode func(dst, src []byte, stride int) error
	var fits bool
	var leastSize int
	switch s.Mode {
	case "ATTRIBUTES":
		decode, fits = decodeAttributes, s.Stride%4 == 0 && s.Stride >= 4 && s.Stride <= maxStride
		leastSize = s.Count / maxBlock * (s.Stride / 4)
	case "TRIANGLES":
		decode, fits, leastSize = decodeTriangles, (s.Stride == 2 || s.Stride == 4) && s.Count%3 == 0, s.Count/3
	case "INDICES":
		decode, fits, leastSize = decodeIndices, s.Stride == 2 || s.Stride == 4, s.Count
	default:
		return nil, fmt.Errorf("unknown meshopt mode %.20q", s.Mode)
	}
	if !fits || s.Count < 0 {
		return nil, fmt.Errorf("meshopt mode %s cannot hold %d elements of %d bytes", s.Mode, s.Count, s.Stride)
	}
	filter, err := s.filter()
	if err != nil {
		return nil, err
	}
	if len(s.Data) <= leastSize {
		return nil, errShort
	}
	size := s.Count * s.Stride
	dst := reinterpret.Bytes(make([]uint32, (size+3)/4))[:size]
	if err := decode(dst, s.Data, s.Stride); err != nil {
		return nil, err
	}
	filter(dst)
	return dst, nil
}

func badHeader(header byte) error {
	return fmt.Errorf("the meshopt data has the unknown header %#02x", header)
}

// unzigzag maps 0, 1, 2, 3… to 0, -1, 1, -2…, in wrapping arithmetic.
func unzigzag[T uint8 | uint16 | uint32](v T) T { return v>>1 ^ -(v & 1) }

//go:build draco && cgo

package draco

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

var errHeader = errors.New("the Draco header is damaged")

// header reads the start of a stream. Past the end it yields zeros, and sets failed.
type header struct {
	data   []byte
	failed bool
}

func (h *header) take(n int) []byte {
	if n > len(h.data) {
		h.data, h.failed = nil, true
		return make([]byte, 4)
	}
	taken := h.data[:n]
	h.data = h.data[n:]
	return taken
}

func (h *header) varint() int {
	v, n := binary.Uvarint(h.data)
	if n <= 0 || v >= 1<<32 {
		h.data, h.failed = nil, true
		return 0
	}
	h.data = h.data[n:]
	return int(v)
}

func (h *header) skipName() { h.take(int(h.take(1)[0])) }

// skipMetadata passes one element and those nested in it.
func (h *header) skipMetadata() {
	for left := 1; left > 0 && !h.failed; {
		for entries := h.varint(); entries > 0 && !h.failed; entries-- {
			h.skipName()
			h.take(h.varint())
		}
		if left += h.varint() - 1; left > 0 {
			h.skipName()
		}
	}
}

// declaredSize returns the points and faces that a stream claims. libdraco allocates
// for them without a limit, so they have to be known before it is called.
func declaredSize(data []byte) (points, faces int, err error) {
	const (
		fixedSize    = 11
		pointCloud   = 0
		sequential   = 0
		metadataFlag = 0x80
	)
	if len(data) < fixedSize || !bytes.HasPrefix(data, []byte("DRACO")) {
		return 0, 0, errHeader
	}
	major, minor, geometry, method := data[5], data[6], data[7], data[8]
	if major != 2 {
		return 0, 0, fmt.Errorf("the Draco bitstream has version %d.%d, and glTF needs 2.2", major, minor)
	}
	h := header{data: data[fixedSize:]}
	if data[fixedSize-1]&metadataFlag != 0 {
		for attributes := h.varint(); attributes > 0 && !h.failed; attributes-- {
			h.varint()
			h.skipMetadata()
		}
		h.skipMetadata()
	}
	word := func() int { return int(binary.LittleEndian.Uint32(h.take(4))) }
	switch {
	case geometry == pointCloud:
		points = word()
	case method == sequential && minor < 2:
		faces, points = word(), word()
	case method == sequential:
		faces, points = h.varint(), h.varint()
	default:
		h.take(1)
		if minor < 2 { // the kind of traversal
			h.varint()
		}
		points, faces = h.varint(), h.varint()
	}
	if h.failed {
		return 0, 0, errHeader
	}
	return points, faces, nil
}

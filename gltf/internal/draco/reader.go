package draco

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

var errTruncated = errors.New("the Draco data is truncated")

// reader keeps the first error, and from then on yields zeros.
type reader struct {
	data []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// check records a fault unless sound is true, and reports whether all is still well.
func (r *reader) check(sound bool, fault string) bool {
	if !sound && r.err == nil {
		r.err = errors.New("the Draco data is damaged: " + fault)
	}
	return r.err == nil
}

func (r *reader) unsupported(format string, args ...any) {
	r.fail(fmt.Errorf("the Draco data uses %s, which is not supported", fmt.Sprintf(format, args...)))
}

// take returns the next count bytes, or nil.
func (r *reader) take(count int) []byte {
	if count > len(r.data) {
		r.fail(errTruncated)
	}
	if r.err != nil {
		return nil
	}
	taken := r.data[:count]
	r.data = r.data[count:]
	return taken
}

func littleEndian(data []byte) (value uint32) {
	for i, b := range data {
		value |= uint32(b) << (8 * i)
	}
	return value
}

func (r *reader) number(size int) uint32 { return littleEndian(r.take(size)) }
func (r *reader) byte() byte             { return byte(r.number(1)) }
func (r *reader) float() float32         { return math.Float32frombits(r.number(4)) }

func (r *reader) varint() int {
	value, size := binary.Uvarint(r.data)
	if size == 0 {
		r.fail(errTruncated)
	}
	if !r.check(size > 0 && value <= math.MaxUint32, "a number is too large") {
		return 0
	}
	r.data = r.data[size:]
	return int(value)
}

// bitReader reads from each byte's lowest bit up. Past the end it yields zeros.
type bitReader struct {
	data []byte
	at   int // in bits
}

// bits reads at most 32.
func (b *bitReader) bits(count uint32) uint32 {
	var word uint64
	if at := b.at >> 3; at+8 <= len(b.data) {
		word = binary.LittleEndian.Uint64(b.data[at:])
	} else {
		var last [8]byte
		copy(last[:], b.data[min(at, len(b.data)):])
		word = binary.LittleEndian.Uint64(last[:])
	}
	word >>= b.at & 7
	b.at += int(count)
	return uint32(word & (1<<count - 1))
}

func (b *bitReader) bytesUsed() int { return (b.at + 7) / 8 }

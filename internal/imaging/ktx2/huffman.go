package ktx2

import (
	"encoding/binary"
	"errors"
	"math/bits"
)

var errEndsEarly = errors.New("the data ends early")

// bitReader reads from each byte's lowest bit up. Past the end it yields zeros.
type bitReader struct {
	data    []byte
	at      int // in bits
	badCode bool
}

// err reports whether anything read so far was not really there.
func (r *bitReader) err() error {
	switch {
	case r.at > 8*len(r.data):
		return errEndsEarly
	case r.badCode:
		return errors.New("a Huffman code is invalid")
	}
	return nil
}

// peek returns at least the next 24 bits.
func (r *bitReader) peek() uint32 {
	if at := r.at >> 3; at+4 <= len(r.data) {
		return binary.LittleEndian.Uint32(r.data[at:]) >> (r.at & 7)
	}
	var last [4]byte
	copy(last[:], r.data[min(r.at>>3, len(r.data)):])
	return binary.LittleEndian.Uint32(last[:]) >> (r.at & 7)
}

func (r *bitReader) bits(count int) int {
	value := r.peek() & (1<<count - 1)
	r.at += count
	return int(value)
}

// varying reads a number in chunks of the given width, each followed by a bit that says if more follow.
func (r *bitReader) varying(width int) (value int) {
	for shift := 0; shift < 32; shift += width {
		value |= r.bits(width) << shift
		if r.bits(1) == 0 {
			break
		}
	}
	return value
}

// huffman is a canonical code, as in Deflate, indexed by as many bits as its longest word has.
type huffman []struct{ symbol, length uint16 }

func (r *bitReader) symbol(code huffman) int {
	entry := code[int(r.peek())&(len(code)-1)]
	if entry.length == 0 {
		r.badCode = true
	}
	r.at += int(entry.length)
	return int(entry.symbol)
}

// newHuffman makes a code from its words' lengths. One that has no words, or too many, decodes nothing.
func newHuffman(lengths []uint8) huffman {
	const longestAllowed = 16
	var counts, next [longestAllowed + 2]int
	longest := uint8(0)
	for _, length := range lengths {
		counts[length]++
		longest = max(longest, length)
	}
	for length := 1; length <= longestAllowed; length++ {
		next[length+1] = 2 * (next[length] + counts[length])
	}
	code := make(huffman, 1<<longest)
	if next[longestAllowed+1] > 2<<longestAllowed {
		return code
	}
	for symbol, length := range lengths {
		if length == 0 {
			continue
		}
		for i := int(bits.Reverse16(uint16(next[length])) >> (16 - length)); i < len(code); i += 1 << length {
			code[i].symbol, code[i].length = uint16(symbol), uint16(length)
		}
		next[length]++
	}
	return code
}

// huffman reads a code, whose lengths are run-length coded and then Huffman coded themselves.
func (r *bitReader) huffman() huffman {
	symbols := r.bits(14)
	if symbols == 0 {
		return newHuffman(nil)
	}
	order := [...]int{17, 18, 19, 20, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15, 16}
	var lengthsOfLengths [len(order)]uint8
	stored := r.bits(5)
	for _, symbol := range order[:min(stored, len(order))] {
		lengthsOfLengths[symbol] = uint8(r.bits(3))
	}
	lengthCode := newHuffman(lengthsOfLengths[:])
	const shortGap, longGap, shortRepeat, longRepeat = 17, 18, 19, 20
	lengths, previous := make([]uint8, 0, symbols), uint8(0)
	for len(lengths) < symbols && !r.badCode {
		run := 1
		switch symbol := r.symbol(lengthCode); symbol {
		case shortGap:
			run, previous = 3+r.bits(3), 0
		case longGap:
			run, previous = 11+r.bits(7), 0
		case shortRepeat:
			run = 3 + r.bits(2)
		case longRepeat:
			run = 7 + r.bits(7)
		default:
			previous = uint8(symbol)
		}
		for range run {
			lengths = append(lengths, previous)
		}
	}
	if stored > len(order) || len(lengths) != symbols {
		r.badCode = true
	}
	return newHuffman(lengths)
}

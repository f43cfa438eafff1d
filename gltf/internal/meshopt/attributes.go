package meshopt

import (
	"encoding/binary"
	"fmt"
	"math/bits"
)

const (
	maxStride = 256
	maxBlock  = 256 // elements
	groupSize = 16
)

// How a channel of four bytes differs from the previous element's.
const (
	byteDeltas = iota
	shortDeltas
	rotatedXOR
)

// plane holds the deltas of one byte position, for each element of a block.
type plane [maxBlock]byte

func decodeAttributes(dst, src []byte, stride int) error {
	version, channels := int(src[0])-0xa0, stride/4
	if version != 0 && version != 1 {
		return badHeader(src[0])
	}
	tailSize, paddedSize := stride, max(stride, 32)
	if version == 1 {
		tailSize, paddedSize = stride+channels, max(stride+channels, 24)
	}
	if len(src) < 1+paddedSize {
		return errShort
	}
	previous, data := src[len(src)-tailSize:], src[1:len(src)-paddedSize]
	var modes [maxStride / 4]byte
	for _, mode := range modes[:copy(modes[:], previous[stride:])] {
		if mode > shortDeltas && mode&15 != rotatedXOR {
			return fmt.Errorf("the meshopt data has the unknown channel mode %#02x", mode)
		}
	}
	var planes [4]plane
	for blockSize := min(8192/stride&^(groupSize-1), maxBlock) * stride; len(dst) > 0; {
		block := dst[:min(blockSize, len(dst))]
		if len(data) < version*channels {
			return errShort
		}
		controls, count := data[:version*channels], len(block)/stride
		data = data[len(controls):]
		for channel := range channels {
			for i := range planes {
				control, ok := controlVersion0, false
				if version == 1 {
					control = int(controls[channel] >> (2 * i) & 3)
				}
				if data, ok = planes[i].decode(data, count, control); !ok {
					return errShort
				}
			}
			applyDeltas(block[4*channel:], stride, count, &planes, modes[channel], binary.LittleEndian.Uint32(previous[4*channel:]))
		}
		previous, dst = block[len(block)-stride:], dst[len(block):]
	}
	if len(data) > 0 {
		return errLong
	}
	return nil
}

// How a plane is stored. The first four are version 1's control modes.
const (
	controlNarrow = iota
	controlWide
	controlZeros
	controlLiteral
	controlVersion0
)

// groupWidths holds the bits in each delta, by control mode and then by a group's header bits.
var groupWidths = [...][4]int{controlNarrow: {0, 1, 2, 4}, controlWide: {1, 2, 4, 8}, controlVersion0: {0, 2, 4, 8}}

func (p *plane) decode(data []byte, count, control int) (rest []byte, ok bool) {
	switch control {
	case controlZeros:
		clear(p[:count])
		return data, true
	case controlLiteral:
		n := copy(p[:count], data)
		return data[n:], n == count
	}
	groups := (count + groupSize - 1) / groupSize
	headerSize := (groups + 3) / 4
	if len(data) < headerSize {
		return nil, false
	}
	headers, data := data[:headerSize], data[headerSize:]
	for g := range groups {
		width := groupWidths[control][headers[g/4]>>(g%4*2)&3]
		if data, ok = decodeGroup((*[groupSize]byte)(p[g*groupSize:]), data, width); !ok {
			return nil, false
		}
	}
	return data, true
}

// decodeGroup reads 16 deltas of width bits. One with all bits set stands for a whole byte that follows them.
func decodeGroup(group *[groupSize]byte, data []byte, width int) (rest []byte, ok bool) {
	size := width * groupSize / 8
	switch {
	case len(data) < size:
		return nil, false
	case width == 0:
		clear(group[:])
		return data, true
	case width == 8:
		return data[copy(group[:], data):], true
	}
	var packed uint64 // with the first delta in the top bits
	switch width {
	case 1:
		packed = bits.Reverse64(uint64(binary.LittleEndian.Uint16(data)))
	case 2:
		packed = uint64(binary.BigEndian.Uint32(data)) << 32
	default:
		packed = binary.BigEndian.Uint64(data)
	}
	sentinel := byte(1<<width - 1)
	for i := range group {
		packed = bits.RotateLeft64(packed, width)
		delta := byte(packed) & sentinel
		if delta == sentinel {
			if size == len(data) {
				return nil, false
			}
			delta = data[size]
			size++
		}
		group[i] = delta
	}
	return data[size:], true
}

// applyDeltas writes one channel of a block, starting from the previous element's value.
func applyDeltas(dst []byte, stride, count int, planes *[4]plane, mode byte, value uint32) {
	// Bytes and shorts are added side by side in one word, with each lane's top bit kept from carrying.
	lowBits, topBits, laneMask := uint32(0x01010101), uint32(0x80808080), uint32(0xff)
	if mode == shortDeltas {
		lowBits, topBits, laneMask = 0x00010001, 0x80008000, 0xffff
	}
	for i := range min(count, maxBlock) {
		delta := uint32(planes[0][i]) | uint32(planes[1][i])<<8 | uint32(planes[2][i])<<16 | uint32(planes[3][i])<<24
		if mode&15 == rotatedXOR {
			value ^= bits.RotateLeft32(delta, -int(mode>>4))
		} else {
			delta = (delta >> 1 &^ topBits) ^ (delta & lowBits * laneMask) // unzigzag
			value = (value&^topBits + delta&^topBits) ^ (value^delta)&topBits
		}
		binary.LittleEndian.PutUint32(dst[i*stride:], value)
	}
}

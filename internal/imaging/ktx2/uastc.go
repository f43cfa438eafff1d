package ktx2

import (
	"encoding/binary"
	"image"
)

const uastcBlockSize = 16

// errorColor is the magenta that the specification gives to an invalid block.
const errorColor = 0xffff00ff

func (t *Texture) decodeUASTC(level, width, height int) (*image.NRGBA, error) {
	data, err := t.expand(level, uastcBlockSize*blocksAlong(width)*blocksAlong(height))
	if err != nil {
		return nil, err
	}
	modes := modesByCode()
	return paintBlocks(width, height, func(block int, out *texels) {
		stored := data[uastcBlockSize*block:][:uastcBlockSize]
		modes[stored[0]%128].decode(blockBits{binary.LittleEndian.Uint64(stored), binary.LittleEndian.Uint64(stored[8:])}, out)
	}), nil
}

// blockBits is what remains of a block, with its next bit lowest.
type blockBits struct{ low, high uint64 }

// skip drops fewer than 64 bits.
func (b blockBits) skip(count uint) blockBits {
	return blockBits{b.low>>(count%64) | b.high<<1<<(^count%64), b.high >> (count % 64)}
}

func lowBits(word uint64, count uint) uint64 { return word & (1<<(count%64) - 1) }

// lanes is a colour with 16 bits a channel, so that one multiplication serves all four.
// The order is red, blue, green, alpha, which one shift folds into a texel.
type lanes = uint64

const everyLane = 0x0001_0001_0001_0001

var laneShifts = [4]uint{0, 32, 16, 48}

// ramp is a pair of endpoints.
type ramp struct{ start, step lanes }

// at blends the endpoints as ASTC does: widened to 16 bits, of which the top 8 are kept.
func (r ramp) at(weight uint8) uint32 {
	sum := r.start + r.step*lanes(weight)
	sum += (sum + 32*everyLane) >> 8 & (0xff * everyLane)
	sum = sum >> 6 & (0xff * everyLane)
	return uint32(sum | sum>>24)
}

func (out *texels) fill(color uint32) {
	for i := range out {
		out[i] = color
	}
}

func (m *uastcMode) decode(b blockBits, out *texels) {
	if m == nil {
		out.fill(errorColor)
		return
	}
	b = b.skip(m.codeBits + m.hintBits)
	if m.channels == 0 {
		out.fill(uint32(b.low))
		return
	}
	pattern := lowBits(b.low, m.patternBits)
	if pattern >= uint64(len(m.partitions)) {
		out.fill(errorColor)
		return
	}
	b = b.skip(m.patternBits)
	secondPlane := uint32(0xff) << 24
	if m.twoPlanes && m.channels > 2 {
		secondPlane, b = 0xff<<(b.low%4*8), b.skip(2)
	}
	var ramps [4]ramp
	b = m.readEndpoints(b, &ramps)
	p := &m.partitions[pattern]
	if m.twoPlanes {
		word := b.low
		for i, width := range &p.weightBits {
			first, second := lowBits(word, uint(width)), lowBits(word>>(width%64), uint(width))
			word >>= 2 * width % 64
			out[i] = ramps[0].at(m.weights[first%32])&^secondPlane | ramps[0].at(m.weights[second%32])&secondPlane
		}
		return
	}
	for half := 0; half < 16; half += 8 { // sixteen weights can pass 64 bits
		used := uint(0)
		for i := half; i < half+8; i++ {
			width := uint(p.weightBits[i%16])
			out[i%16] = ramps[p.subset[i%16]%4].at(m.weights[lowBits(b.low>>(used%64), width)%32])
			used += width
		}
		b = b.skip(used)
	}
}

func (m *uastcMode) readEndpoints(b blockBits, ramps *[4]ramp) blockBits {
	count := 2 * m.channels * m.subsets
	var values [20]uint8
	switch m.radix {
	case 3:
		for i := 0; i < count; i += 5 {
			width := [...]uint{0, 2, 4, 5, 7, 8}[min(count-i, 5)]
			packed := uint8(lowBits(b.low, width))
			*(*[5]uint8)(values[i:]) = [5]uint8{packed % 3, packed / 3 % 3, packed / 9 % 3, packed / 27 % 3, packed / 81 % 3}
			b = b.skip(width)
		}
	case 5:
		for i := 0; i < count; i += 3 {
			packed := uint8(b.low % 128)
			*(*[3]uint8)(values[i:]) = [3]uint8{packed % 5, packed / 5 % 5, packed / 25 % 5}
			b = b.skip(7)
		}
	}
	width, digits := m.endpointBits%16, values[:count]
	for subset := range m.subsets {
		var low, high lanes
		for _, shift := range laneShifts[:m.channels] {
			low |= lanes(m.endpoints[digits[0]<<width|uint8(lowBits(b.low, width))]) << (shift % 64)
			high |= lanes(m.endpoints[digits[1]<<width|uint8(lowBits(b.low>>width, width))]) << (shift % 64)
			b, digits = b.skip(2*width), digits[2:]
		}
		low, high = m.complete(low), m.complete(high)
		ramps[subset] = ramp{64 * low, high - low}
	}
	return b
}

// complete makes red, green, blue and alpha from the channels that are stored.
func (m *uastcMode) complete(stored lanes) lanes {
	switch m.channels {
	case 2:
		return stored%256*(everyLane>>16) | stored>>32<<48
	case 3:
		return stored | 0xff<<48
	}
	return stored
}

package ktx2

import (
	"math/bits"
	"strings"
	"sync"
)

// uastcLayout describes one kind of block. A block holds, in order: its mode's code, hints for
// transcoders, its pattern, the second plane's channel, the endpoints' digits, their low bits, and weights.
type uastcLayout struct {
	code, codeBits, hintBits uint
	channels                 int // 2 is luminance and alpha; 0 is a solid colour
	// An endpoint is endpointBits low bits under a digit of this radix: 3, 5, or 1 for none.
	radix, endpointBits uint
	weightBits          uint
	subsets             int
	patterns            string // for each, the subset of each texel
	twoPlanes           bool
}

// uastcMode is a layout with the tables that follow from it.
type uastcMode struct {
	uastcLayout
	patternBits uint
	partitions  []partition
	endpoints   [256]uint8 // unquantised
	weights     [32]uint8  // from 0 to 64
}

// partition says which endpoints each texel has, and how many bits its weight takes.
type partition struct{ subset, weightBits [16]uint8 }

const (
	oneSubset  = "0000000000000000"
	twoSubsets = `
		0011001100110011 0001000100010001 1000100010001000 0001001100110111 1111111011101100 0011011101111111
		1110110010000000 1111111011001000 0000000000010011 1100100000000000 0000000101111111 1111111111101000
		1110100000000000 1111111100000000 0000111111111111 1111111111110000 1000111011111111 1111111101110001
		0111001100010000 0011000100000000 0000100011001110 1111111101110011 1000110011001110 0011000100010000
		1111011101110011 0110011001100110 1111000000001111 1010101010101010 1111000011110000 1001001101101100`
	twoSubsetsOfMode7 = `
		0000111100000000 0010001000100010 1100110010000000 0000000100110011 1111111100001111 0100010001000100
		0001001111111111 0111001100110011 1100000000111100 0111011100000000 0000000011101110 1100000000001100
		0111001100000000 0000000111111111 1111111111110110 1100110011001000 1111111110001000 0011011011001000
		1111011100000000`
	threeSubsets = `
		0000000011221122 1111111100002222 1111000000002222 1111222200000000 1120112011201120 0112011201120112
		0211021102110211 2000200021112111 2012201220122012 1111000022221111 0022001100110022`
)

var uastcLayouts = [...]uastcLayout{
	0:  {0x01, 4, 15, 3, 3, 6, 4, 1, oneSubset, false},
	1:  {0x35, 6, 15, 3, 1, 8, 2, 1, oneSubset, false},
	2:  {0x1d, 5, 15, 3, 1, 4, 3, 2, twoSubsets, false},
	3:  {0x03, 5, 15, 3, 3, 2, 2, 3, threeSubsets, false},
	4:  {0x13, 5, 15, 3, 5, 3, 2, 2, twoSubsets, false},
	5:  {0x0b, 5, 15, 3, 1, 8, 3, 1, oneSubset, false},
	6:  {0x1b, 5, 15, 3, 5, 5, 2, 1, oneSubset, true},
	7:  {0x07, 5, 15, 3, 5, 3, 2, 2, twoSubsetsOfMode7, false},
	8:  {code: 0x17, codeBits: 5},
	9:  {0x0f, 5, 23, 4, 1, 4, 2, 2, twoSubsets, false},
	10: {0x02, 3, 17, 4, 3, 4, 4, 1, oneSubset, false},
	11: {0x00, 2, 17, 4, 3, 4, 2, 1, oneSubset, true},
	12: {0x06, 3, 17, 4, 3, 6, 3, 1, oneSubset, false},
	13: {0x1f, 5, 23, 4, 1, 8, 1, 1, oneSubset, true},
	14: {0x0d, 5, 23, 4, 1, 8, 2, 1, oneSubset, false},
	15: {0x05, 7, 23, 2, 1, 8, 4, 1, oneSubset, false},
	16: {0x15, 6, 23, 2, 1, 8, 2, 2, twoSubsets, false},
	17: {0x25, 6, 23, 2, 1, 8, 2, 1, oneSubset, true},
	18: {0x09, 4, 15, 3, 1, 5, 5, 1, oneSubset, false},
}

// modesByCode finds a block's mode from its low seven bits. The reserved mode is nil.
var modesByCode = sync.OnceValue(func() *[128]*uastcMode {
	var byCode [128]*uastcMode
	for _, layout := range uastcLayouts {
		mode := &uastcMode{uastcLayout: layout}
		if mode.channels > 0 {
			mode.tabulate()
		}
		for code := mode.code; code < 128; code += 1 << mode.codeBits {
			byCode[code] = mode
		}
	}
	return &byCode
})

func (m *uastcMode) tabulate() {
	for pattern := range strings.FieldsSeq(m.patterns) {
		var p partition
		for i := range 16 {
			p.subset[i], p.weightBits[i] = pattern[i]-'0', uint8(m.weightBits)
			if strings.IndexByte(pattern, pattern[i]) == i { // a subset's first weight has no top bit
				p.weightBits[i]--
			}
		}
		m.partitions = append(m.partitions, p)
	}
	m.patternBits = uint(bits.Len(uint(len(m.partitions) - 1)))
	for value := range m.radix << m.endpointBits {
		m.endpoints[value] = m.unquantise(value>>m.endpointBits, value%(1<<m.endpointBits))
	}
	for value := range uint(1) << m.weightBits {
		m.weights[value] = replicate(value, m.weightBits) >> 2
		if m.weights[value] > 32 {
			m.weights[value]++
		}
	}
}

// replicate widens a value to a byte by repeating its bits.
func replicate(value, width uint) uint8 {
	wide := uint8(value << (8 - width))
	for ; width < 8; width *= 2 {
		wide |= wide >> width
	}
	return wide
}

// unquantise is ASTC's endpoint unquantisation, in which the lowest bit mirrors the value about the middle.
func (m *uastcMode) unquantise(digit, low uint) uint8 {
	var scaled uint
	switch rest := low >> 1; m.radix << m.endpointBits {
	case 12:
		scaled = 93*digit + rest*0b100010110
	case 40:
		scaled = 26*digit + (rest<<7 | rest<<1 | rest>>1)
	case 48:
		scaled = 22*digit + (rest<<6 | rest)
	case 160:
		scaled = 6*digit + (rest<<5 | rest>>3)
	case 192:
		scaled = 5*digit + (rest<<4 | rest>>4)
	default:
		return replicate(low, m.endpointBits)
	}
	if low&1 == 1 {
		return 255 - uint8(scaled>>2)
	}
	return uint8(scaled >> 2)
}

package ktx2

import (
	"cmp"
	"errors"
	"image"

	"vkview/internal/base/parallel"
)

// etc1sBlock is a choice from each codebook.
type etc1sBlock struct{ endpoint, selector uint16 }

func (c *codebooks) decodeLevel(level, width, height int) (*image.NRGBA, error) {
	stored := [][]byte{c.levels[level].color}
	if alpha := c.levels[level].alpha; len(alpha) > 0 {
		stored = append(stored, alpha)
	}
	var blocks [2][]etc1sBlock
	var errs [2]error
	parallel.For(len(stored), parallel.Func(func(_, i int) {
		blocks[i], errs[i] = c.readSlice(stored[i], blocksAlong(width), blocksAlong(height))
	}))
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	color, alpha := blocks[0], blocks[1]
	return paintBlocks(width, height, func(block int, out *texels) {
		palette, selectors := &c.palettes[color[block].endpoint], c.selectors[color[block].selector]
		for i := range out {
			out[i] = palette[selectors%4]
			selectors >>= 2
		}
		if alpha == nil {
			return
		}
		palette, selectors = &c.palettes[alpha[block].endpoint], c.selectors[alpha[block].selector]
		for i := range out {
			out[i] &= palette[selectors%4]<<16 | 0xffffff // alpha is stored as green
			selectors >>= 2
		}
	}), nil
}

// Where a block's endpoint comes from.
const (
	fromLeft = iota
	fromAbove
	fromAboveLeft
	fromDelta
)

// sliceReader holds the state that runs through a slice's blocks.
type sliceReader struct {
	*codebooks
	bitReader

	lastPredictions, predictionRun int
	history                        []uint16 // recent selectors, roughly the most used first
	rover, selectorRun             int
}

func (c *codebooks) readSlice(data []byte, columns, rows int) ([]etc1sBlock, error) {
	r := sliceReader{codebooks: c, bitReader: bitReader{data: data}, history: make([]uint16, c.historySize), rover: c.historySize / 2}
	blocks := make([]etc1sBlock, columns*rows)
	groups := make([]uint8, (columns+1)/2) // two bits for each block of a 2x2 group
	endpoint := 0
	for y := range rows {
		for x := range columns {
			if x%2 == 0 && y%2 == 0 {
				groups[x/2] = r.nextPredictions()
			}
			at := y*columns + x
			switch from := groups[x/2] >> (y&1*4 + x&1*2) % 4; {
			case from == fromDelta:
				endpoint += r.symbol(c.endpointCode)
				if endpoint >= len(c.palettes) {
					endpoint -= len(c.palettes)
				}
			case from == fromLeft && x > 0:
			case from == fromAbove && y > 0:
				endpoint = int(blocks[at-columns].endpoint)
			case from == fromAboveLeft && x > 0 && y > 0:
				endpoint = int(blocks[at-columns-1].endpoint)
			default:
				return nil, cmp.Or(r.err(), errors.New("a block copies one outside the picture"))
			}
			selector := r.nextSelector()
			if endpoint >= len(c.palettes) || selector >= len(c.selectors) {
				return nil, cmp.Or(r.err(), errors.New("a block is outside the codebooks"))
			}
			blocks[at] = etc1sBlock{uint16(endpoint), uint16(selector)}
		}
		if err := r.err(); err != nil {
			return nil, err
		}
	}
	return blocks, nil
}

const shortestRun = 3

func (r *sliceReader) nextPredictions() uint8 {
	const repeat = 256
	if r.predictionRun > 0 {
		r.predictionRun--
	} else if symbol := r.symbol(r.predictionCode); symbol == repeat {
		r.predictionRun = r.varying(4) + shortestRun - 1
	} else {
		r.lastPredictions = symbol
	}
	return uint8(r.lastPredictions)
}

// nextSelector returns an index that is past the codebook if the data is bad.
func (r *sliceReader) nextSelector() int {
	if r.selectorRun > 0 {
		r.selectorRun--
		return int(r.history[0])
	}
	symbol := r.symbol(r.selectorCode)
	switch recent := symbol - len(r.selectors); {
	case len(r.history) == 0 || recent > len(r.history):
		return symbol
	case recent < 0:
		r.history[r.rover] = uint16(symbol)
		r.rover++
		if r.rover == len(r.history) {
			r.rover /= 2
		}
		return symbol
	case recent < len(r.history):
		r.history[recent], r.history[recent/2] = r.history[recent/2], r.history[recent]
		return int(r.history[recent/2])
	}
	const longRun = 63
	run := r.symbol(r.runCode)
	if run == longRun {
		run = r.varying(7)
	}
	r.selectorRun = run + shortestRun - 1
	return int(r.history[0])
}

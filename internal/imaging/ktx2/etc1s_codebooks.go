package ktx2

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
)

// codebooks is BasisLZ's global data: what the blocks of every level choose from.
type codebooks struct {
	palettes  [][4]uint32 // by endpoint: the four opaque colours that a block can use
	selectors []uint32    // two bits a texel, in raster order

	predictionCode, endpointCode, selectorCode, runCode huffman
	historySize                                         int

	levels []struct{ color, alpha []byte } // alpha may be empty
}

func readCodebooks(data []byte, levels [][]byte) (*codebooks, error) {
	var sizes struct {
		Endpoints, Selectors                                     uint16
		EndpointBytes, SelectorBytes, TableBytes, ExtensionBytes uint32
	}
	places := make([]struct{ Flags, ColorAt, ColorLength, AlphaAt, AlphaLength uint32 }, len(levels))
	at, err := binary.Decode(data, binary.LittleEndian, &sizes)
	if err != nil {
		return nil, errEndsEarly
	}
	placesSize, err := binary.Decode(data[at:], binary.LittleEndian, places)
	data = data[at+placesSize:]
	if err != nil || int(sizes.EndpointBytes)+int(sizes.SelectorBytes)+int(sizes.TableBytes) > len(data) {
		return nil, errEndsEarly
	}
	if sizes.Endpoints == 0 || sizes.Selectors == 0 {
		return nil, errors.New("they are empty")
	}
	c := &codebooks{levels: make([]struct{ color, alpha []byte }, len(levels))}
	for i, p := range places {
		if max(int(p.ColorAt)+int(p.ColorLength), int(p.AlphaAt)+int(p.AlphaLength)) > len(levels[i]) {
			return nil, fmt.Errorf("they place a slice outside mip level %d", i)
		}
		c.levels[i].color, c.levels[i].alpha = levels[i][p.ColorAt:][:p.ColorLength], levels[i][p.AlphaAt:][:p.AlphaLength]
	}
	next := func(length uint32) *bitReader {
		r := &bitReader{data: data[:length]}
		data = data[length:]
		return r
	}
	return c, cmp.Or(
		c.readEndpoints(next(sizes.EndpointBytes), int(sizes.Endpoints)),
		c.readSelectors(next(sizes.SelectorBytes), int(sizes.Selectors)),
		c.readCodes(next(sizes.TableBytes)),
	)
}

// intensities holds ETC1's small and large steps from a block's base colour.
var intensities = [8][2]int{{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}}

func (c *codebooks) readEndpoints(r *bitReader, count int) error {
	dark, middle, bright, intensityCode := r.huffman(), r.huffman(), r.huffman(), r.huffman()
	grey := r.bits(1) == 1
	intensity, base := 0, [3]int{16, 16, 16}
	c.palettes = make([][4]uint32, count)
	for i := range c.palettes {
		intensity = (intensity + r.symbol(intensityCode)) % 8
		for channel, previous := range base {
			switch {
			case grey && channel > 0:
				base[channel] = base[0]
			case previous < 10:
				base[channel] = (previous + r.symbol(dark)) % 32
			case previous < 22:
				base[channel] = (previous + r.symbol(middle)) % 32
			default:
				base[channel] = (previous + r.symbol(bright)) % 32
			}
		}
		small, large := intensities[intensity][0], intensities[intensity][1]
		for j, step := range [4]int{-large, -small, small, large} {
			c.palettes[i][j] = 0xff << 24
			for channel, level := range base {
				c.palettes[i][j] |= uint32(min(max((level<<3|level>>2)+step, 0), 255)) << (8 * channel)
			}
		}
	}
	return r.err()
}

func (c *codebooks) readSelectors(r *bitReader, count int) error {
	if r.bits(2) != 0 {
		return errors.New("they use a global selector codebook, which KTX2 forbids")
	}
	var changeCode huffman
	raw := r.bits(1) == 1
	if !raw {
		changeCode = r.huffman()
	}
	c.selectors = make([]uint32, count)
	for i := range c.selectors {
		if raw || i == 0 {
			c.selectors[i] = uint32(r.bits(16)) | uint32(r.bits(16))<<16
			continue
		}
		c.selectors[i] = c.selectors[i-1]
		for row := range 4 {
			c.selectors[i] ^= uint32(uint8(r.symbol(changeCode))) << (8 * row)
		}
	}
	return r.err()
}

func (c *codebooks) readCodes(r *bitReader) error {
	c.predictionCode, c.endpointCode, c.selectorCode, c.runCode = r.huffman(), r.huffman(), r.huffman(), r.huffman()
	c.historySize = r.bits(13)
	return r.err()
}

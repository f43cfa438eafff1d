package picture

import (
	"encoding/binary"
	"errors"
	"image"
	"io"
	"slices"
)

// The kinds of TGA image. Adding tgaRunLength gives the compressed form of each.
const (
	tgaPaletted  = 1
	tgaTrueColor = 2
	tgaGrey      = 3
	tgaRunLength = 8

	tgaHeaderSize = 18
	tgaLongestRun = 128
)

type tgaHeader struct {
	width, height, bits                    int
	idLength, kind, alphaBits              int
	paletteFirst, paletteSize, paletteBits int
	compressed, fromRight, fromTop         bool
}

func parseTGAHeader(data []byte) (tgaHeader, error) {
	if len(data) < tgaHeaderSize {
		return tgaHeader{}, io.ErrUnexpectedEOF
	}
	word := func(at int) int { return int(binary.LittleEndian.Uint16(data[at:])) }
	h := tgaHeader{
		idLength: int(data[0]), kind: int(data[2] &^ tgaRunLength), compressed: data[2]&tgaRunLength != 0,
		width: word(12), height: word(14), bits: int(data[16]),
		alphaBits: int(data[17] & 15), fromRight: data[17]&16 != 0, fromTop: data[17]&32 != 0,
	}
	if data[1] == 1 {
		h.paletteFirst, h.paletteSize, h.paletteBits = word(3), word(5), int(data[7])
	}
	isColor := func(bits int) bool { return bits == 15 || bits == 16 || bits == 24 || bits == 32 }
	known := h.kind == tgaTrueColor && isColor(h.bits) ||
		(h.kind == tgaGrey || h.kind == tgaPaletted && isColor(h.paletteBits)) && (h.bits == 8 || h.bits == 16)
	if !known || data[1] > 1 || h.width == 0 || h.height == 0 {
		return tgaHeader{}, errors.New("not a TGA header")
	}
	return h, nil
}

func decodeTGA(data []byte) (*image.NRGBA, error) {
	h, err := parseTGAHeader(data)
	if err != nil {
		return nil, err
	}
	entrySize, pixelSize, count := (h.paletteBits+7)/8, (h.bits+7)/8, h.width*h.height
	paletteAt := tgaHeaderSize + h.idLength
	pixelsAt := paletteAt + h.paletteSize*entrySize
	if len(data) < pixelsAt {
		return nil, io.ErrUnexpectedEOF
	}
	stored := data[pixelsAt:]
	if h.compressed {
		stored = expandRuns(stored, count, pixelSize)
	}
	if len(stored) < count*pixelSize {
		return nil, io.ErrUnexpectedEOF
	}
	img := image.NewNRGBA(image.Rect(0, 0, h.width, h.height))
	var anyAlpha byte
	for y := range h.height {
		row := img.Pix[y*img.Stride:]
		if !h.fromTop {
			row = img.Pix[(h.height-1-y)*img.Stride:]
		}
		for x := range h.width {
			p := stored[(y*h.width+x)*pixelSize:][:pixelSize]
			var c [4]byte
			switch h.kind {
			case tgaTrueColor:
				c = h.color(p)
			case tgaGrey:
				c = [4]byte{p[0], p[0], p[0], 255}
				if pixelSize == 2 {
					c[3] = p[1]
				}
			default:
				index := int(p[0]) - h.paletteFirst
				if pixelSize == 2 {
					index += int(p[1]) << 8
				}
				if index < 0 || index >= h.paletteSize {
					return nil, errors.New("a pixel is outside the palette")
				}
				c = h.color(data[paletteAt+index*entrySize:][:entrySize])
			}
			if h.fromRight {
				x = h.width - 1 - x
			}
			*(*[4]byte)(row[4*x:]) = c
			anyAlpha |= c[3]
		}
	}
	if anyAlpha == 0 { // many writers leave an unused fourth channel at zero
		for i := range count {
			img.Pix[4*i+3] = 255
		}
	}
	return img, nil
}

// color converts a stored colour, which is blue first.
func (h *tgaHeader) color(p []byte) [4]byte {
	switch len(p) {
	case 4:
		return [4]byte{p[2], p[1], p[0], p[3]}
	case 3:
		return [4]byte{p[2], p[1], p[0], 255}
	}
	packed := binary.LittleEndian.Uint16(p)
	widen := func(five uint16) byte { return byte(five&31<<3 | five&31>>2) }
	c := [4]byte{widen(packed >> 10), widen(packed >> 5), widen(packed), 255}
	if h.alphaBits == 1 && packed>>15 == 0 {
		c[3] = 0
	}
	return c
}

// expandRuns decodes up to count pixels, and fewer if packets ends early. Runs may cross rows.
func expandRuns(packets []byte, count, pixelSize int) []byte {
	if count > len(packets)/(1+pixelSize)*tgaLongestRun {
		return nil
	}
	pixels := slices.Grow([]byte(nil), (count+tgaLongestRun)*pixelSize)
	for len(pixels) < count*pixelSize && len(packets) > pixelSize {
		run, size := int(packets[0]&127)+1, pixelSize
		if packets[0] >= 128 {
			for range run {
				pixels = append(pixels, packets[1:1+size]...)
			}
		} else {
			size = min(run*pixelSize, len(packets)-1)
			pixels = append(pixels, packets[1:1+size]...)
		}
		packets = packets[1+size:]
	}
	return pixels
}

package ktx2

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"strings"
	"sync"

	"github.com/klauspost/compress/zstd"

	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
)

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
})

// expand undoes a level's supercompression. The size follows from the picture's, so the file's own claim is not needed.
func (t *Texture) expand(level, size int) (data []byte, err error) {
	data = t.levels[level]
	switch t.scheme {
	case zstandard:
		const slack = 64 // lets the decoder copy in whole words
		var decoder *zstd.Decoder
		if decoder, err = zstdDecoder(); err == nil {
			data, err = decoder.DecodeAll(data, make([]byte, 0, size+slack))
		}
	case deflated:
		var stream io.Reader
		if stream, err = zlib.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(io.LimitReader(stream, int64(size)+1))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("its compressed data is damaged: %w", err)
	}
	if len(data) < size {
		return nil, fmt.Errorf("it has %d bytes, and needs %d", len(data), size)
	}
	return data[:size], nil
}

type plainFormat struct {
	channels int
	swizzle  string
}

// plainFormats is by VkFormat: each as UNORM, then as SRGB. The texture's use decides which it is.
var plainFormats = map[uint32]plainFormat{
	9: {1, "r001"}, 15: {1, "r001"}, 16: {2, "rg01"}, 22: {2, "rg01"},
	23: {3, "rgb1"}, 29: {3, "rgb1"}, 30: {3, "bgr1"}, 36: {3, "bgr1"},
	37: {4, "rgba"}, 43: {4, "rgba"}, 44: {4, "bgra"}, 50: {4, "bgra"},
}

func (t *Texture) decodePlain(level, width, height int) (*image.NRGBA, error) {
	channels := plainFormats[t.format].channels
	data, err := t.expand(level, width*height*channels)
	if err != nil {
		return nil, err
	}
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	if channels == 4 {
		copy(img.Pix, data)
		return img, nil
	}
	for i := range width * height {
		for c := range channels {
			img.Pix[4*i+c] = data[channels*i+c]
		}
	}
	return img, nil
}

const swizzleLetters = "rgba01"

// addSwizzle applies the file's own swizzle after the one that its format implies.
func (t *Texture) addSwizzle(letters []byte) {
	if len(letters) != 4 || len(bytes.Trim(letters, swizzleLetters)) > 0 {
		return
	}
	var both [4]byte
	for i, letter := range letters {
		both[i] = (t.swizzle + "01")[strings.IndexByte(swizzleLetters, letter)]
	}
	t.swizzle = string(both[:])
}

func swizzle(img *image.NRGBA, letters string) {
	if letters == "rgba" {
		return
	}
	var shifts [4]int
	for i := range shifts {
		shifts[i] = 8 * strings.IndexByte(swizzleLetters, letters[i])
	}
	for pix := img.Pix; len(pix) >= 4; pix = pix[4:] {
		from := uint64(binary.LittleEndian.Uint32(pix)) | 0xff<<40
		pix[0], pix[1], pix[2], pix[3] = byte(from>>shifts[0]), byte(from>>shifts[1]), byte(from>>shifts[2]), byte(from>>shifts[3])
	}
}

// texels is a 4x4 block in raster order, with red in each low byte.
type texels [16]uint32

func blocksAlong(pixels int) int { return (pixels + 3) / 4 }

// paintBlocks makes a picture from its blocks, which are numbered in raster order and may overhang its edges.
func paintBlocks(width, height int, decode func(block int, out *texels)) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	columns, rows := blocksAlong(width), blocksAlong(height)
	rowsAtOnce := max(2048/columns, 1) // small levels are not worth waking another core
	parallel.For((rows+rowsAtOnce-1)/rowsAtOnce, parallel.Func(func(_, band int) {
		var block texels
		lines := reinterpret.Cast[[16]byte](block[:])
		for row := band * rowsAtOnce; row < min((band+1)*rowsAtOnce, rows); row++ {
			for column := range columns {
				decode(row*columns+column, &block)
				pix, across := img.Pix[4*row*img.Stride+16*column:], 4*min(width-4*column, 4)
				for y := range min(height-4*row, 4) {
					if across == 16 {
						*(*[16]byte)(pix[y*img.Stride:]) = lines[y]
					} else {
						copy(pix[y*img.Stride:], lines[y][:across])
					}
				}
			}
		}
	}))
	return img
}

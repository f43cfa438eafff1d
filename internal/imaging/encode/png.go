package encode

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/adler32"
	"hash/crc32"
	"image"
	"io"

	"github.com/klauspost/compress/flate"

	"vkview/internal/base/parallel"
)

const (
	pngBandPixels = 1 << 16
	pngLevel      = 2
	pngFilterUp   = 2
	pngRGB        = 2
	pngRGBA       = 6
)

// PNG encodes img, without alpha if it is opaque. It is several times as fast as
// image/png, because it compresses bands of rows on all cores, and always
// subtracts the row above rather than trying five filters.
func PNG(w io.Writer, img *image.NRGBA) error {
	width, height := img.Rect.Dx(), img.Rect.Dy()
	if img.Rect.Empty() {
		return errors.New("a PNG cannot be empty")
	}
	channels, colorType := 4, byte(pngRGBA)
	if img.Opaque() {
		channels, colorType = 3, pngRGB
	}
	bandRows := max(1, pngBandPixels/width)
	bands := make([]pngBand, (height+bandRows-1)/bandRows)
	encoders := make([]bandEncoder, parallel.Workers())
	parallel.For(len(bands), parallel.Func(func(worker, i int) {
		bands[i] = encoders[worker].encode(img, channels, i*bandRows, min(height, (i+1)*bandRows))
	}))

	// The bands make one zlib stream: a header, their blocks, and a checksum of them all.
	stream, checksum := [][]byte{{0x78, 0x01}}, uint32(1)
	for _, band := range bands {
		stream = append(stream, band.deflated)
		checksum = joinAdler32(checksum, band.checksum, band.length)
	}
	stream = append(stream, binary.BigEndian.AppendUint32(nil, checksum))

	header := binary.BigEndian.AppendUint32(nil, uint32(width))
	header = binary.BigEndian.AppendUint32(header, uint32(height))
	file := appendChunk([]byte("\x89PNG\r\n\x1a\n"), "IHDR", append(header, 8, colorType, 0, 0, 0))
	file = appendChunk(file, "IDAT", bytes.Join(stream, nil))
	_, err := w.Write(appendChunk(file, "IEND", nil))
	return err
}

func appendChunk(file []byte, name string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	start := len(file)
	file = append(append(file, name...), data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}

// pngBand is some rows, compressed. The checksum and length are from before compression.
type pngBand struct {
	deflated []byte
	checksum uint32
	length   int
}

// bandEncoder holds what one core reuses from band to band.
type bandEncoder struct {
	deflate  *flate.Writer
	filtered []byte
}

func (e *bandEncoder) encode(img *image.NRGBA, channels, top, bottom int) pngBand {
	width := img.Rect.Dx()
	lineBytes := 1 + channels*width
	length := (bottom - top) * lineBytes
	if len(e.filtered) <= length {
		e.filtered = make([]byte, length+1) // subtractRow may write one byte more
	}
	above := make([]byte, 4*width)
	for y := top; y < bottom; y++ {
		if y > 0 {
			above = row(img, y-1)
		}
		line := e.filtered[(y-top)*lineBytes:]
		line[0] = pngFilterUp
		if bytes.Equal(row(img, y), above) {
			clear(line[1:lineBytes])
		} else {
			subtractRow(line[1:], row(img, y), above, channels)
		}
	}

	// With a valid level and a bytes.Buffer, nothing here can fail.
	var deflated bytes.Buffer
	if e.deflate == nil {
		e.deflate, _ = flate.NewWriter(nil, pngLevel)
	}
	e.deflate.Reset(&deflated)
	_, _ = e.deflate.Write(e.filtered[:length])
	if bottom == img.Rect.Dy() {
		_ = e.deflate.Close()
	} else {
		_ = e.deflate.Flush() // ends on a whole byte, where the next band can begin
	}
	return pngBand{deflated.Bytes(), adler32.Checksum(e.filtered[:length]), length}
}

// subtractRow subtracts the four bytes of a pixel at once, with no borrow between
// them. With three channels, each pixel overwrites the alpha of the one before.
func subtractRow(out, pixels, above []byte, channels int) {
	const high = 0x80808080
	for i, o := 0, 0; i < len(pixels); i, o = i+4, o+channels {
		a, b := binary.LittleEndian.Uint32(pixels[i:i+4]), binary.LittleEndian.Uint32(above[i:i+4])
		binary.LittleEndian.PutUint32(out[o:o+4], ((a|high)-(b&^high))^((a^^b)&high))
	}
}

// joinAdler32 returns the checksum of two pieces of data, from the checksum of each.
func joinAdler32(first, second uint32, secondLength int) uint32 {
	const modulus = 65521
	carried := uint64(first&0xffff) + modulus - 1 // the second's sum began at 1 too
	sum := (carried + uint64(second&0xffff)) % modulus
	sumOfSums := (uint64(first>>16) + uint64(second>>16) + carried*uint64(secondLength)) % modulus
	return uint32(sumOfSums<<16 | sum)
}

// row returns the pixels of a row, counted from the top of the image.
func row(img *image.NRGBA, y int) []byte {
	return img.Pix[y*img.Stride:][:4*img.Rect.Dx()]
}

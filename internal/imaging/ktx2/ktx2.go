// Package ktx2 decodes the two-dimensional KTX 2.0 textures that glTF uses (KHR_texture_basisu)
// to RGBA: ETC1S with BasisLZ, UASTC, and plain 8-bit formats. It follows Khronos's
// KTX File Format Specification and Data Format Specification.
package ktx2

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"math/bits"
)

const signature = "\xabKTX 20\xbb\r\n\x1a\n"

// The supercompression schemes.
const (
	uncompressed = iota
	basisLZ
	zstandard
	deflated
)

// The data format descriptor's colour models, for formats that Vulkan has no number for.
const (
	modelETC1S = 163
	modelUASTC = 166
)

type header struct {
	Signature                      [12]byte
	Format, TypeSize               uint32
	Width, Height, Depth           uint32
	Layers, Faces, Levels          uint32
	Scheme                         uint32
	DescriptorAt, DescriptorLength uint32
	MetadataAt, MetadataLength     uint32
	GlobalDataAt, GlobalDataLength uint64
}

// Texture is a file whose structure has been checked, and whose pixels are still encoded.
type Texture struct {
	Width, Height int

	format, scheme uint32
	model          byte
	swizzle        string // where each of red, green, blue and alpha comes from
	globalData     []byte
	levels         [][]byte
}

// Parse reads a file's headers. A file that ends early gives io.ErrUnexpectedEOF.
func Parse(data []byte) (*Texture, error) {
	var h header
	headerSize, err := binary.Decode(data, binary.LittleEndian, &h)
	if err != nil {
		return nil, io.ErrUnexpectedEOF
	}
	if err := h.check(); err != nil {
		return nil, err
	}
	truncated := false
	section := func(at, length uint64) []byte {
		if length == 0 {
			return nil
		}
		if at > uint64(len(data)) || length > uint64(len(data))-at {
			truncated = true
			return nil
		}
		return data[at : at+length]
	}
	t := &Texture{Width: int(h.Width), Height: int(max(h.Height, 1)), format: h.Format, scheme: h.Scheme}
	t.globalData = section(h.GlobalDataAt, h.GlobalDataLength)
	descriptor := section(uint64(h.DescriptorAt), uint64(h.DescriptorLength))
	metadata := section(uint64(h.MetadataAt), uint64(h.MetadataLength))
	const entrySize = 24
	for index := section(uint64(headerSize), entrySize*uint64(max(h.Levels, 1))); len(index) > 0; index = index[entrySize:] {
		t.levels = append(t.levels, section(binary.LittleEndian.Uint64(index), binary.LittleEndian.Uint64(index[8:])))
	}
	if truncated {
		return nil, io.ErrUnexpectedEOF
	}
	if err := t.describe(descriptor); err != nil {
		return nil, err
	}
	t.addSwizzle(lookUp(metadata, "KTXswizzle"))
	return t, nil
}

func (h *header) check() error {
	const longestSide = 1 << 24 // keeps every product of sizes within an int
	switch {
	case string(h.Signature[:]) != signature:
		return errors.New("its signature is damaged")
	case h.Width == 0 || max(h.Width, h.Height) > longestSide:
		return fmt.Errorf("its size is %dx%d", h.Width, h.Height)
	case h.Depth > 1 || h.Layers > 1 || h.Faces > 1:
		return errors.New("it is a volume, an array or a cube map, and not a single picture")
	case h.Levels > uint32(bits.Len32(max(h.Width, h.Height))):
		return fmt.Errorf("it has %d mip levels, which is too many for %dx%d", h.Levels, h.Width, h.Height)
	case h.Scheme > deflated:
		return fmt.Errorf("its supercompression scheme, %d, is not supported", h.Scheme)
	}
	return nil
}

// describe finds how the texels are stored, and which channels they hold.
func (t *Texture) describe(descriptor []byte) error {
	const modelAt, firstChannelAt, sampleSize = 12, 31, 16
	if t.format != 0 {
		plain, ok := plainFormats[t.format]
		if !ok || t.scheme == basisLZ {
			return fmt.Errorf("its Vulkan format, %d, is not supported: glTF asks for ETC1S or UASTC", t.format)
		}
		t.swizzle = plain.swizzle
		return nil
	}
	if len(descriptor) <= firstChannelAt {
		return errors.New("its data format descriptor is too short")
	}
	t.model, t.swizzle = descriptor[modelAt], "rgba"
	channel := func(sample int) int {
		if at := firstChannelAt + sample*sampleSize; at < len(descriptor) {
			return int(descriptor[at] & 15)
		}
		return -1
	}
	const etc1sGreen, uastcGreenInAlpha = 4, 5
	switch {
	case t.model != modelETC1S && t.model != modelUASTC:
		return fmt.Errorf("its colour model, %d, is not supported: glTF asks for ETC1S or UASTC", t.model)
	case (t.model == modelETC1S) != (t.scheme == basisLZ):
		return fmt.Errorf("its colour model, %d, does not go with supercompression scheme %d", t.model, t.scheme)
	case t.model == modelETC1S && channel(1) == etc1sGreen, t.model == modelUASTC && channel(0) == uastcGreenInAlpha:
		t.swizzle = "ra01"
	}
	return nil
}

// lookUp returns a key's value, or nil. Metadata is never vital, so damage only ends the search.
func lookUp(metadata []byte, key string) []byte {
	for len(metadata) >= 4 {
		length := int(binary.LittleEndian.Uint32(metadata))
		if length > len(metadata)-4 {
			break
		}
		if value, found := bytes.CutPrefix(metadata[4:][:length], []byte(key+"\x00")); found {
			return bytes.TrimRight(value, "\x00")
		}
		metadata = metadata[min(4+(length+3)&^3, len(metadata)):]
	}
	return nil
}

// Decode returns up to count of the stored mip levels, largest first. A few bytes can
// describe any number of pixels, so the caller must first check the size against its limit.
func (t *Texture) Decode(count int) ([]*image.NRGBA, error) {
	decodeLevel := t.decodePlain
	switch t.model {
	case modelUASTC:
		decodeLevel = t.decodeUASTC
	case modelETC1S:
		books, err := readCodebooks(t.globalData, t.levels)
		if err != nil {
			return nil, fmt.Errorf("its BasisLZ codebooks are damaged: %w", err)
		}
		decodeLevel = books.decodeLevel
	}
	images := make([]*image.NRGBA, min(count, len(t.levels)))
	for level := range images {
		img, err := decodeLevel(level, max(t.Width>>level, 1), max(t.Height>>level, 1))
		if err != nil {
			return nil, fmt.Errorf("mip level %d: %w", level, err)
		}
		swizzle(img, t.swizzle)
		images[level] = img
	}
	return images, nil
}

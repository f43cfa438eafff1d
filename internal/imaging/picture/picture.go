// Package picture decodes textures, whatever their files are called, and makes their mipmaps.
package picture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"slices"

	"golang.org/x/image/bmp"
	"golang.org/x/image/webp"

	"vkview/internal/base/limit"
	"vkview/internal/imaging/ktx2"
)

// Format names the format of data, such as "PNG", "JPEG", "WebP" or "KTX2", or
// returns "". It also knows formats that Decode cannot read.
func Format(data []byte) string {
	at := func(offset int, magic string) bool {
		return len(data) >= offset && bytes.HasPrefix(data[offset:], []byte(magic))
	}
	switch {
	case at(0, "\x89PNG"):
		return "PNG"
	case at(0, "\xff\xd8\xff"):
		return "JPEG"
	case at(0, "RIFF") && at(8, "WEBP"):
		return "WebP"
	case at(0, "GIF8"):
		return "GIF"
	case at(0, "BM") && at(16, "\x00\x00"):
		return "BMP"
	case at(0, "\xabKTX 20"):
		return "KTX2"
	case at(0, "\xabKTX 11"):
		return "KTX"
	case at(0, "DDS "):
		return "DDS"
	case at(4, "ftypavi"):
		return "AVIF"
	case at(0, "II*\x00"), at(0, "MM\x00*"):
		return "TIFF"
	case at(0, "8BPS"):
		return "Photoshop"
	case at(0, "\x76\x2f\x31\x01"):
		return "OpenEXR"
	case at(0, "#?RADIANCE"), at(0, "#?RGBE"):
		return "Radiance HDR"
	}
	if _, err := parseTGAHeader(data); err == nil { // TGA has no signature, so it comes last
		return "TGA"
	}
	return ""
}

// Size returns a picture's size from its header.
func Size(data []byte) (w, h int, err error) {
	var readConfig func(io.Reader) (image.Config, error)
	format := Format(data)
	switch format {
	case "PNG":
		if len(data) < 24 || string(data[12:16]) != "IHDR" {
			return 0, 0, errors.New("damaged PNG image: it has no header")
		}
		readConfig = func(io.Reader) (image.Config, error) { // unlike png.DecodeConfig, this survives a bad checksum
			return image.Config{Width: int(int32(binary.BigEndian.Uint32(data[16:]))), Height: int(int32(binary.BigEndian.Uint32(data[20:])))}, nil
		}
	case "JPEG":
		readConfig = jpeg.DecodeConfig
	case "WebP":
		readConfig = webp.DecodeConfig
	case "GIF":
		readConfig = gif.DecodeConfig
	case "BMP":
		readConfig = bmp.DecodeConfig
	case "KTX2":
		texture, err := ktx2.Parse(data)
		if err != nil {
			return 0, 0, unreadable(format, err)
		}
		return texture.Width, texture.Height, nil
	case "TGA":
		header, err := parseTGAHeader(data)
		return header.width, header.height, err
	case "":
		return 0, 0, unrecognised(data)
	default:
		return 0, 0, fmt.Errorf("%s images are not supported", format)
	}
	config, err := readConfig(bytes.NewReader(data))
	if err != nil {
		return 0, 0, unreadable(format, err)
	}
	if config.Width <= 0 || config.Height <= 0 {
		return 0, 0, fmt.Errorf("the %s image has no pixels", format)
	}
	return config.Width, config.Height, nil
}

func unrecognised(data []byte) error {
	switch {
	case len(data) == 0:
		return errors.New("the image is empty")
	case bytes.HasPrefix(data, []byte("version https://git-lfs")):
		return errors.New("a Git LFS pointer, not the image itself: run `git lfs pull`")
	}
	return errors.New("not a PNG, JPEG, WebP, KTX2, BMP, TGA or GIF image")
}

func unreadable(format string, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the %s image is truncated", format)
	}
	return fmt.Errorf("cannot decode the %s image: %w", format, err)
}

// Decode returns a picture's pixels, with no gaps between rows. One of more than
// maxPixels gives a *gltf.LimitError, before any is decoded.
func Decode(data []byte, maxPixels int) (*image.NRGBA, error) {
	levels, err := decode(data, 1, maxPixels)
	if err != nil {
		return nil, err
	}
	return levels[0], nil
}

// DecodeLevels is like [Decode], but also returns any mipmaps that the file stores, largest first.
func DecodeLevels(data []byte, maxPixels int) ([]*image.NRGBA, error) {
	return decode(data, math.MaxInt, maxPixels)
}

func decode(data []byte, maxLevels, maxPixels int) ([]*image.NRGBA, error) {
	w, h, err := Size(data)
	if err != nil {
		return nil, err
	}
	if err := limit.Check(fmt.Sprintf("the %dx%d image's area in pixels", w, h), w*h, maxPixels); err != nil {
		return nil, err
	}
	var img image.Image
	format, levels := Format(data), fullRange
	switch format {
	case "KTX2":
		return decodeKTX2(data, maxLevels)
	case "PNG":
		img, err = decodePNG(data)
	case "JPEG":
		img, err = decodeJPEG(data)
	case "WebP":
		img, err = webp.Decode(bytes.NewReader(data))
		levels = videoRange
	case "GIF":
		img, err = gif.Decode(bytes.NewReader(data))
	case "BMP":
		img, err = bmp.Decode(bytes.NewReader(data))
	default:
		img, err = decodeTGA(data)
	}
	if err != nil {
		return nil, unreadable(format, err)
	}
	return []*image.NRGBA{toNRGBA(img, image.Rect(0, 0, w, h), levels)}, nil
}

func decodeKTX2(data []byte, maxLevels int) (levels []*image.NRGBA, err error) {
	texture, err := ktx2.Parse(data)
	if err == nil {
		levels, err = texture.Decode(maxLevels)
	}
	if err != nil {
		return nil, unreadable("KTX2", err)
	}
	return levels, nil
}

// decodePNG forgives wrong chunk checksums, which some editors write. The pixels have their own.
func decodePNG(data []byte) (image.Image, error) {
	img, err := png.Decode(bytes.NewReader(data))
	if !errors.Is(err, png.FormatError("invalid checksum")) {
		return img, err
	}
	data = slices.Clone(data)
	for rest := data[8:]; len(rest) >= 12; {
		end := 8 + int(binary.BigEndian.Uint32(rest))
		if end+4 > len(rest) {
			break
		}
		binary.BigEndian.PutUint32(rest[end:], crc32.ChecksumIEEE(rest[4:end]))
		rest = rest[end+4:]
	}
	return png.Decode(bytes.NewReader(data))
}

// decodeJPEG forgives a missing end marker and the loss of the last few blocks.
func decodeJPEG(data []byte) (image.Image, error) {
	img, err := jpeg.Decode(bytes.NewReader(data))
	const endMarker = "\xff\xd9"
	if err != nil && !bytes.HasSuffix(data, []byte(endMarker)) {
		padded := slices.Concat(data, make([]byte, 4096), []byte(endMarker))
		if img, retryErr := jpeg.Decode(bytes.NewReader(padded)); retryErr == nil {
			return img, nil
		}
	}
	return img, err
}

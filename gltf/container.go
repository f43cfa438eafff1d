package gltf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"vkview/internal/fileio/text"
	"vkview/internal/imaging/picture"
)

const (
	glbMagic        = "glTF"
	glbHeaderSize   = 12
	chunkHeaderSize = 8
	chunkJSON       = "JSON"
	chunkBinary     = "BIN\x00"

	// padding is what may surround JSON: white space, a GLB's zeros, and DOS's end-of-file mark.
	padding = " \t\r\n\x00\x1a"
)

var errVersion1 = errors.New("glTF version 1.0 is not supported: export it again as glTF 2.0, or upgrade it with gltf-pipeline")

// unwrap returns a file's JSON as UTF-8, and keeps its binary chunk if it is a GLB.
func (r *reader) unwrap(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte(glbMagic)) {
		source, err := r.splitGLB(data)
		if err != nil {
			return nil, err
		}
		if source = text.Decode(source); !startsObject(source) {
			return nil, errors.New("the GLB's JSON chunk holds no JSON object")
		}
		return source, nil
	}
	if err := otherBinaryFormat(data); err != nil {
		return nil, err
	}
	source := text.Decode(data)
	if !startsObject(source) {
		return nil, otherText(bytes.TrimLeft(source, padding))
	}
	return source, nil
}

func startsObject(source []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(source, padding), []byte("{"))
}

// splitGLB trusts the chunks' lengths over the header's, which exporters often get wrong.
func (r *reader) splitGLB(data []byte) (source []byte, err error) {
	if len(data) < glbHeaderSize+chunkHeaderSize {
		return nil, fmt.Errorf("the GLB is truncated: its %d bytes do not hold a header", len(data))
	}
	word := func(at int) int { return int(binary.LittleEndian.Uint32(data[at:])) }
	kind := func(chunk int) string {
		if chunk+chunkHeaderSize > len(data) {
			return ""
		}
		return string(data[chunk+4 : chunk+8])
	}
	switch version := word(4); {
	case version == 1:
		return nil, errVersion1
	case version != 2:
		return nil, fmt.Errorf("GLB version %d is not supported, only 2", version)
	case kind(glbHeaderSize) != chunkJSON:
		return nil, errors.New("the GLB's first chunk is not JSON")
	}
	truncated := func(needed int) error {
		return fmt.Errorf("the GLB is truncated: it has %d bytes of %d", len(data), max(needed, word(8)))
	}
	at := glbHeaderSize + chunkHeaderSize + word(glbHeaderSize)
	if at > len(data) {
		return nil, truncated(at)
	}
	source = data[glbHeaderSize+chunkHeaderSize : at]
	for kind(at) != "" {
		for skip := range 4 { // a chunk's length should count its padding, but may not
			if kind(at+skip) != chunkBinary {
				continue
			}
			start := at + skip + chunkHeaderSize
			end := start + word(at+skip)
			if end > len(data)+3 { // the last padding may be missing too
				return nil, truncated(end)
			}
			r.binary = data[start:min(end, len(data))]
			return source, nil
		}
		at += chunkHeaderSize + word(at)
	}
	if word(8) > len(data)+3 {
		return nil, truncated(0)
	}
	return source, nil
}

// otherBinaryFormat names what people commonly mistake for a model.
func otherBinaryFormat(data []byte) error {
	for _, format := range []struct{ magic, what string }{
		{"PK\x03\x04", "a ZIP archive, not glTF: unpack it first"},
		{"\x1f\x8b", "gzip-compressed data, not glTF: unpack it first"},
		{"\x28\xb5\x2f\xfd", "Zstandard-compressed data, not glTF: unpack it first"},
		{"7z\xbc\xaf", "a 7-Zip archive, not glTF: unpack it first"},
		{"Rar!", "a RAR archive, not glTF: unpack it first"},
		{"BLENDER", "a Blender file, not glTF: export it as glTF 2.0"},
		{"Kaydara FBX", "an FBX file, not glTF"},
		{"MS3D000000", "a MilkShape 3D file, not glTF"},
		{"PXR-USDC", "a USD file, not glTF"},
		{"b3dm", "a 3D Tiles tile, not plain glTF"},
		{"%PDF", "a PDF document, not glTF"},
		{"\x00\x05\x16\x07", "a macOS metadata file, not the model of the same name"},
	} {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return errors.New("this is " + format.what)
		}
	}
	if format := picture.Format(data); format != "" {
		return fmt.Errorf("this is an image (%s), not glTF", format)
	}
	return nil
}

// otherText explains content that does not start as a JSON object.
func otherText(source []byte) error {
	head := bytes.ToLower(source[:min(len(source), 1024)])
	has := func(word string) bool { return bytes.Contains(head, []byte(word)) }
	switch {
	case len(head) == 0:
		return errors.New("the file is empty")
	case bytes.HasPrefix(head, []byte("version https://git-lfs")):
		return errors.New("this is a Git LFS pointer, not the model itself: run `git lfs pull`")
	case head[0] == '<' && (has("<!doctype html") || has("<html") || has("<head") || has("<body")):
		return errors.New("this is a web page (HTML), not a model: download the raw file")
	case head[0] == '<':
		return errors.New("this is XML, not glTF")
	}
	return fmt.Errorf("this is not glTF: it starts with %q, not with a JSON object or a GLB header", source[:min(len(source), 16)])
}

package importer

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"vkview/importer/internal/assimp"
	"vkview/importer/internal/ms3d"
	"vkview/importer/internal/pointbake"
	"vkview/internal/fileio/files"
	"vkview/internal/fileio/text"
	"vkview/internal/imaging/picture"
)

type format int

const (
	formatGLTF format = iota // also what is plainly no model, which package gltf explains
	formatMS3D
	formatOBJ
	formatOther
)

const headSize = 64 << 10

// detect tells a file's format from its head, which it also returns.
func detect(path string) (format, []byte, error) {
	file, err := files.Open(path)
	if err != nil {
		return 0, nil, err
	}
	defer file.Close()
	head, err := io.ReadAll(io.LimitReader(file, headSize))
	if err != nil {
		return 0, nil, err
	}
	found, err := identify(head, strings.ToLower(filepath.Ext(path)))
	return found, head, err
}

// identify turns to the extension only when the content says nothing.
func identify(head []byte, extension string) (format, error) {
	switch {
	case bytes.HasPrefix(head, []byte("glTF")):
		return formatGLTF, nil
	case bytes.HasPrefix(head, []byte(ms3d.Magic)):
		return formatMS3D, nil
	}
	content := strings.TrimSpace(string(text.Decode(head)))
	start := strings.ToLower(content[:min(len(content), 1024)])
	markup := strings.HasPrefix(start, "<")
	switch {
	case assimp.Recognises(head):
		return formatOther, nil
	case markup && strings.Contains(content, "<"+pointbake.Root):
		return 0, errors.New("this is a point bake, which has no mesh: open its OBJ, and give this file as --bake")
	case start == "", start[0] == '{' && extension != ".stl", strings.HasPrefix(start, "version https://git-lfs"),
		markup && (strings.Contains(start, "<html") || strings.Contains(start, "<!doctype html")):
		return formatGLTF, nil
	}
	keyword, vertices := statements(content)
	switch {
	case keyword == "newmtl":
		return 0, errors.New("this is a material library (MTL), which has no mesh: open the OBJ that uses it")
	case vertices, keyword == "mtllib", extension == ".obj" && !strings.Contains(content, "\x00"):
		return formatOBJ, nil
	case slices.Contains([]string{".gltf", ".glb", ".vrm"}, extension), picture.Format(head) != "" && !assimp.Claims(extension):
		return formatGLTF, nil
	case extension == ".ms3d":
		return 0, errors.New("this is not a MilkShape 3D file, or is truncated: it does not start with " + ms3d.Magic)
	case extension == ".obj":
		return 0, errors.New("this is binary data, not a Wavefront OBJ: a compiler's object file, perhaps")
	}
	return formatOther, nil
}

// statements returns the first word that is not in a comment, and whether the text reads as an OBJ with vertices.
func statements(content string) (first string, vertices bool) {
	objKeywords := []string{"v", "vt", "vn", "vp", "f", "l", "p", "g", "o", "s", "usemtl", "mtllib"}
	for line := range strings.FieldsFuncSeq(content, func(r rune) bool { return r == '\n' || r == '\r' }) {
		words := strings.Fields(line)
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		if first == "" {
			first = words[0]
		}
		if words[0] == "v" && len(words) >= 4 {
			return first, true
		}
		if !slices.Contains(objKeywords, first) {
			break
		}
	}
	return first, false
}

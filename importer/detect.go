package importer

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"vkview/importer/internal/assimp"
	"vkview/importer/internal/pointbake"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
	"vkview/internal/imaging/picture"
)

// route is the way in which a file is read.
type route int

const (
	viaTable route = iota // by one of formats
	viaGLTF               // also what is plainly no model, which package gltf explains
	viaOBJ
	viaAssimp
)

const headSize = 64 << 10

func readHead(src *source.Source) ([]byte, error) {
	file, err := src.Open(src.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, headSize))
}

// detect tells a file's format from its head, and turns to the extension only when that says nothing.
func detect(head []byte, extension string) (route, *format, error) {
	if bytes.HasPrefix(head, []byte("glTF")) {
		return viaGLTF, nil, nil
	}
	if i := slices.IndexFunc(formats, func(f format) bool { return f.recognises(head) }); i >= 0 {
		return viaTable, &formats[i], nil
	}
	if assimp.Recognises(head) {
		return viaAssimp, nil, nil
	}
	way, err := guess(head, extension)
	if i := slices.IndexFunc(formats, func(f format) bool { return slices.Contains(f.extensions, extension) }); i >= 0 && way == viaAssimp {
		return viaTable, &formats[i], nil
	}
	return way, nil, err
}

// guess is for a file with no signature.
func guess(head []byte, extension string) (route, error) {
	content := strings.TrimSpace(string(text.Decode(head)))
	start := strings.ToLower(content[:min(len(content), 1024)])
	markup := strings.HasPrefix(start, "<")
	switch {
	case markup && strings.Contains(content, "<"+pointbake.Root):
		return 0, errors.New("this is a point bake, which has no mesh: open its OBJ, and give this file as --bake")
	case start == "", start[0] == '{' && extension != ".stl", strings.HasPrefix(start, "version https://git-lfs"),
		markup && (strings.Contains(start, "<html") || strings.Contains(start, "<!doctype html")):
		return viaGLTF, nil
	}
	keyword, vertices := statements(content)
	switch {
	case keyword == "newmtl":
		return 0, errors.New("this is a material library (MTL), which has no mesh: open the OBJ that uses it")
	case vertices, keyword == "mtllib", extension == ".obj" && !strings.Contains(content, "\x00"):
		return viaOBJ, nil
	case slices.Contains([]string{".gltf", ".glb", ".vrm"}, extension), picture.Format(head) != "" && !assimp.Claims(extension):
		return viaGLTF, nil
	case extension == ".obj":
		return 0, errors.New("this is binary data, not a Wavefront OBJ: a compiler's object file, perhaps")
	}
	return viaAssimp, nil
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

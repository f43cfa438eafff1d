package gltf_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/internal/testkit/testenv"
)

// savedFiles holds one triangle, saved in many ways.
func savedFiles() map[string][]byte {
	source, bin := triangle("URI ", ""), chunk("BIN\x00", reinterpret.Bytes(corners))
	for len(source)%4 != 1 {
		source = append(source, ' ')
	}
	return map[string][]byte{
		"plain":             triangle(),
		"BOM and CRLF":      append([]byte("\ufeff"), triangle("\n", "\r\n")...),
		"UTF-16":            reinterpret.Bytes(utf16.Encode([]rune(string(triangle())))),
		"Latin-1":           triangle("é", "\xe9"),
		"floats":            triangle(`"count": 3`, `"count": 3.0`, "5126", "5.126e3", `"mesh": 0`, `"mesh": -0.0`),
		"nulls":             triangle(`"mesh": 0`, `"mesh": 0, "skin": null, "children": null, "extras": 7, "vendor": [{}]`),
		"odd types":         triangle(`"2.0"`, `2.0, "generator": {"by": [1]}`, `"primitives"`, `"name": 1.50, "extensions": [], "primitives"`),
		"minus one":         triangle(`"mesh": 0`, `"mesh": 0, "skin": -1, "camera": -1`),
		"NaN in bounds":     triangle(`"count"`, `"min": [NaN, -Infinity, 0], "count"`),
		"trailing zeros":    append(triangle(), 0, 0, '\n'),
		"a later version":   triangle(`"2.0"`, `"2.1"`),
		"unpadded GLB":      glb(chunk("JSON", source), bin),
		"uncounted padding": glb(chunk("JSON", source), []byte("   "), bin),
		"zero padding":      glb(chunk("JSON", append(slices.Clone(source), 0, 0, 0)), bin),
		"unknown chunk":     glb(chunk("JSON", source), chunk("XTRA", []byte("1234")), bin),
		"trailing bytes":    append(glb(chunk("JSON", source), bin), "and so on, and on"...),
	}
}

func TestSavedAnyWay(t *testing.T) {
	for name, data := range savedFiles() {
		t.Run(name, func(t *testing.T) {
			before := slices.Clone(data)
			doc := decode(t, data)
			if got := floats(t, doc, 0); !slices.Equal(got, corners) || doc.Nodes[0].Name != "café" || len(doc.Warnings) > 0 {
				t.Errorf("%v, %q, %q", got, doc.Nodes[0].Name, doc.Warnings)
			}
			if !bytes.Equal(data, before) {
				t.Error("the input changed")
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		want string
		data []byte
	}{
		{"empty", []byte("\ufeff \n")},
		{"Git LFS", []byte("version https://git-lfs.github.com/spec/v1\n")},
		{"web page", []byte("\n<!DOCTYPE HTML><title>Sign in</title>")},
		{"ZIP", []byte("PK\x03\x04")},
		{"image (PNG)", tinyPNG()},
		{"JSON, but not glTF", []byte(`{"message": "Not Found"}`)},
		{"version 1.0", []byte(`{"meshes": {}, "bufferViews": {}}`)},
		{"version 1.0", []byte(`{"meshes": {}, "asset": {"version": 1}}`)},
		{"version 1.0", []byte("glTF\x01\x00\x00\x00\x14\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00")},
		{`version "3.0"`, triangle(`"2.0"`, `"3.0"`)},
		{`version "2.1"`, triangle(`"2.0"`, `"2.1", "minVersion": "2.1"`)},
		{"line 3, column 26", triangle("[0]", "[0,]")},
		{"truncated at line 4", triangle()[:70]},
		{`"nodes.mesh" should be a whole number, not number 0.5`, triangle(`"mesh": 0`, `"mesh": 0.5`)},
		{"NaN and infinity", triangle(`"mesh": 0`, `"scale": [1, -Infinity, 1]`)},
		{"a finite number", triangle(`"mesh": 0`, `"scale": [1, 1e39, 1]`)},
		{`"ACME_warp" is not supported`, adding(`"extensionsRequired": ["ACME_warp"]`)},
		{"remote URL", triangle("URI ", `"uri": "https://assets.invalid/short.bin", `)},
		{`buffer 0: a\x1b.bin: not found`, triangle("URI ", `"uri": "a\u001b.bin", `)},
		{"short.bin is truncated: it has 2 bytes of 36", triangle("URI ", `"uri": "short.bin", `)},
		{"data URI is damaged", triangle("URI ", `"uri": "data:;base64,!!", `)},
		{"no URI", triangle("URI ", "")},
		{"accessor 0 ends 24 bytes past buffer view 0", triangle(`"count": 3`, `"count": 5`)},
	} {
		_, err := gltf.Decode(c.data, fstest.MapFS{"short.bin": {Data: []byte("ab")}}, gltf.Options{})
		wantError(t, err, c.want)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, data := range [][]byte{triangle(), write(t, sheet(2))} {
		for n := range data {
			if _, err := gltf.Decode(data[:n], nil, gltf.Options{}); err == nil {
				t.Fatalf("no error for %d bytes of %d", n, len(data))
			}
		}
	}
}

func TestLimits(t *testing.T) {
	small := gltf.Limits{Scale: 0.001}
	for want, data := range map[string][]byte{
		"nesting depth":     adding(`"extras": ` + strings.Repeat("[", 20) + strings.Repeat("]", 20)),
		"size in memory":    adding(`"materials": [` + strings.Repeat("{},", 9000) + `{}]`),
		"accessor 0's size": triangle(`"bufferView": 0, `, "", `"count": 3`, `"count": 1000000`),
		"file's size":       adding(`"extras": "` + strings.Repeat("x", 3<<20) + `"`),
	} {
		_, err := gltf.Decode(data, nil, gltf.Options{Limits: small})
		wantError(t, err, want)
		if !errors.As(err, new(*gltf.LimitError)) {
			t.Errorf("%v is not a LimitError", err)
		}
		decode(t, data)
	}
}

func TestOpenFindsFilesAndWarns(t *testing.T) {
	dir := t.TempDir()
	model, bin, paint := filepath.Join(dir, "m.gltf"), filepath.Join(dir, "a b.bin"), filepath.Join(dir, "paint.png")
	source := triangle("URI ", `"uri": "a%20b.bin", `, `"scenes"`, `"extensionsRequired": ["KHR_materials_subsurface", "KHR_texture_basisu"],
		"images": [{"uri": "C:\\art\\paint.png"}, {"uri": "gone.png"}, {"uri": "small.ktx2"}],
		"textures": [
			{"source": 0, "extensions": {"KHR_texture_basisu": {"source": 2}}},
			{"extensions": {"KHR_texture_basisu": {"source": 2}}},
			{"source": 0, "extensions": {"EXT_texture_webp": {"source": 1}}},
			{"extensions": {"EXT_texture_webp": {"source": 0}}}], "scenes"`)
	if err := errors.Join(os.WriteFile(model, source, 0o644), os.WriteFile(bin, reinterpret.Bytes(corners), 0o644), os.WriteFile(paint, tinyPNG(), 0o644)); err != nil {
		t.Fatal(err)
	}
	doc, err := gltf.Open(model, gltf.Options{Confine: true})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(doc.Files, []string{model, bin, paint}) || doc.Images[0].Data == nil || doc.Images[1].Data != nil {
		t.Errorf("read %q", doc.Files)
	}
	for i, texture := range doc.Textures {
		if shown := texture.Source != nil && *texture.Source == 0; shown != (i != 1) {
			t.Errorf("texture %d has the wrong source", i)
		}
	}
	want := []string{"KHR_materials_subsurface", "gone.png", "small.ktx2"}
	if !slices.EqualFunc(doc.Warnings, want, strings.Contains) {
		t.Errorf("warnings %q, want %q", doc.Warnings, want)
	}
	_, err = gltf.Open(bin, gltf.Options{})
	wantError(t, err, bin+": this is not glTF")
}

func TestCorpusOpens(t *testing.T) {
	opened := 0
	for _, folder := range []string{"models", "rigs", "saved"} {
		err := filepath.WalkDir(testenv.Corpus(t, folder), func(path string, _ fs.DirEntry, err error) error {
			if err == nil && strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".gl") {
				opened++
				_, err = gltf.Open(path, gltf.Options{})
			}
			return err
		})
		if err != nil {
			t.Error(err)
		}
	}
	if opened == 0 {
		t.Error("found no models")
	}
}

package gltf_test

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"vkview/gltf"
	"vkview/internal/testkit/scenetest"
)

// exercise takes whatever reads without an error through every later stage.
func exercise(t *testing.T, data []byte) {
	options := gltf.Options{Limits: gltf.Limits{Scale: 0.001}}
	d, err := gltf.Decode(data, nil, options)
	if err != nil {
		if strings.ContainsFunc(err.Error(), unicode.IsControl) {
			t.Fatalf("a control character in %q", err)
		}
		return
	}
	for i, a := range d.Accessors {
		if values, err := d.Floats(i); err == nil && len(values) != a.Count*a.Type.Components() {
			t.Fatalf("accessor %d gave %d values", i, len(values))
		}
	}
	scenetest.Exercise(t, d)
	var written bytes.Buffer
	if d.WriteGLB(&written) == nil {
		again, err := gltf.Decode(written.Bytes(), nil, gltf.Options{})
		if err == nil {
			err = again.WriteGLB(io.Discard)
		}
		if err != nil {
			t.Fatalf("cannot read what was written: %v", err)
		}
	}
}

// A fuzzer's random bytes seldom leave JSON valid, so this spoils each number and each key in turn.
func TestEveryFieldSpoiled(t *testing.T) {
	for _, source := range [][]byte{asText(t, extended()), meshoptTriangle("3")} {
		try := func(pattern string, replacements ...string) {
			for _, at := range regexp.MustCompile(pattern).FindAllSubmatchIndex(source, -1) {
				for _, replacement := range replacements {
					exercise(t, slices.Concat(source[:at[2]], []byte(replacement), source[at[3]:]))
				}
			}
		}
		try(`[:,\[] ?(\d+)`, "-1", "0", "1", "3", "5121", "9223372036854775807")
		try(`"(\w+)":`, "unknown")
	}
}

func FuzzGLTF(f *testing.F) {
	for _, data := range savedFiles() {
		if !bytes.HasPrefix(data, []byte("glTF")) {
			f.Add(data)
		}
	}
	f.Add(meshoptTriangle("3"))
	f.Add(asText(f, extended()))
	f.Fuzz(exercise)
}

func FuzzGLB(f *testing.F) {
	for _, data := range savedFiles() {
		if bytes.HasPrefix(data, []byte("glTF")) {
			f.Add(data)
		}
	}
	f.Add(write(f, sheet(2)))
	f.Add(write(f, extended()))
	f.Fuzz(exercise)
}

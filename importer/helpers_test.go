package importer_test

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/charmap"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// folder maps the names of files to their content.
type folder map[string]string

// enter writes the files to a new folder, which becomes the current one.
func (f folder) enter(t testing.TB) {
	t.Helper()
	t.Chdir(t.TempDir())
	f.write(t)
}

func (f folder) write(t testing.TB) {
	t.Helper()
	for name, content := range f {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		os.Remove(name) // ext4 waits for the disk when a file is overwritten
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func open(t testing.TB, path string, o importer.Options) *gltf.Document {
	t.Helper()
	doc, err := importer.Open(t.Context(), path, o)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// openBytes opens a file that is alone, and never on the disk.
func openBytes(t testing.TB, name, content string, o importer.Options) (*gltf.Document, error) {
	return importer.OpenFS(t.Context(), fstest.MapFS{name: {Data: []byte(content)}}, name, o)
}

// refused checks that opening path fails, with a message that starts with blamed and holds want.
func refused(t *testing.T, path string, o importer.Options, blamed, want string) {
	t.Helper()
	_, err := importer.Open(t.Context(), path, o)
	if err == nil {
		t.Errorf("%s was accepted, want %q", path, want)
		return
	}
	if cause, ok := strings.CutPrefix(err.Error(), blamed+": "); !ok || !strings.Contains(cause, want) || strings.HasPrefix(cause, blamed) {
		t.Errorf("got %q, want %q from %s", err, want, blamed)
	}
}

func warned(t *testing.T, doc *gltf.Document, want ...string) {
	t.Helper()
	if !slices.EqualFunc(doc.Warnings, want, strings.Contains) {
		t.Errorf("the warnings are %q, want %q", doc.Warnings, want)
	}
}

func flatten(t testing.TB, doc *gltf.Document) *scene.Model {
	t.Helper()
	model, err := scene.New(doc, scene.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// pose holds every corner of a posed model, in the order of its indices.
type pose struct{ Positions, Normals []mgl.Vec3 }

// posed plays the first clip, if there is one.
func posed(t testing.TB, doc *gltf.Document, seconds float32, weights ...float32) (p pose) {
	t.Helper()
	model := flatten(t, doc)
	inst := scene.NewInstance(model)
	if len(model.Clips) > 0 {
		inst.Play(model.Clips[0])
	}
	for i, weight := range weights {
		inst.SetMorph(i, weight)
	}
	inst.Seek(seconds)
	inst.Update()
	for _, s := range inst.Surfaces(skin.Linear) {
		for _, v := range s.Indices {
			p.Positions = append(p.Positions, s.Positions[v])
			if s.Normals != nil {
				p.Normals = append(p.Normals, s.Normals[v])
			}
		}
	}
	return p
}

func near[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-5, 1e-5)); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// pngOf returns an image of one row.
func pngOf(pixels ...color.NRGBA) string {
	var out bytes.Buffer
	_ = png.Encode(&out, &image.NRGBA{Pix: reinterpret.Bytes(pixels), Stride: 4 * len(pixels), Rect: image.Rect(0, 0, len(pixels), 1)})
	return out.String()
}

var red = pngOf(color.NRGBA{255, 0, 0, 255})

// pixelsOf returns the decoded image in a slot of the first material.
func pixelsOf(t *testing.T, doc *gltf.Document, slot scene.Slot) []byte {
	t.Helper()
	for _, texture := range flatten(t, doc).Materials[0].Textures {
		if texture.Slot == slot {
			return texture.Image.Levels[0].Pix
		}
	}
	return nil
}

// savings lists the ways in which editors save text.
var savings = map[string]func(string) string{
	"BOM":           func(s string) string { return "\ufeff" + s },
	"CRLF":          func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
	"CR":            func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
	"tabs":          func(s string) string { return strings.ReplaceAll(s, " ", "\t") },
	"no last break": func(s string) string { return strings.TrimRight(s, "\n") },
	"UTF-16":        func(s string) string { return string(reinterpret.Bytes(utf16.Encode([]rune("\ufeff" + s)))) },
	"Windows-1252": func(s string) string {
		encoded, _ := charmap.Windows1252.NewEncoder().String(s)
		return encoded
	},
}

// sameHoweverSaved saves all files in each way, and wants the same pose and material name.
func sameHoweverSaved(t *testing.T, files folder, path string, o importer.Options) {
	t.Helper()
	files.enter(t)
	want := open(t, path, o)
	for how, save := range savings {
		for name, content := range files {
			folder{name: save(content)}.write(t)
		}
		got := open(t, path, o)
		near(t, how, posed(t, got, 0.02), posed(t, want, 0.02))
		near(t, how, got.Materials, want.Materials)
		warned(t, got)
	}
}

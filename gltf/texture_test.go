package gltf_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
)

const vkFormatRGBA = 37

// greyLevels is 8x8, and stores two of its four mip levels, each of another grey.
var greyLevels = fixture.KTX2{
	Width: 8, Height: 8, Format: vkFormatRGBA, Levels: [][]byte{bytes.Repeat([]byte{200}, 4*8*8), bytes.Repeat([]byte{50}, 4*4*4)},
}.Bytes()

// withKTX2 returns a triangle whose texture is image 0, with image 1, a PNG, as its fallback if asked.
func withKTX2(t *testing.T, ktx2 []byte, fallback string) *gltf.Document {
	t.Helper()
	return decode(t, triangle(`{"attributes"`, `{"material": 0, "attributes"`, `"scenes"`, fmt.Sprintf(`"extensionsUsed": ["KHR_texture_basisu"],
		"images": [{"uri": %q}, {"uri": %q}], "textures": [{%s "extensions": {"KHR_texture_basisu": {"source": 0}}}],
		"materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}], "scenes"`, dataURI(ktx2), dataURI(tinyPNG()), fallback)))
}

func TestKTX2KeepsItsStoredLevels(t *testing.T) {
	doc := withKTX2(t, greyLevels, `"source": 1,`)
	if want := []gltf.Extension{{Name: "KHR_texture_basisu", Supported: true}}; !slices.Equal(doc.Declared, want) {
		t.Errorf("declared %+v", doc.Declared)
	}
	var greys []byte
	for _, level := range fixture.Model(t, doc).Materials[0].Textures[0].Image.Levels {
		greys = append(greys, level.Pix[0])
	}
	if want := []byte{200, 50, 50, 50}; !slices.Equal(greys, want) {
		t.Errorf("the levels are %v, want %v", greys, want)
	}
}

func TestBrokenKTX2(t *testing.T) {
	if source := *withKTX2(t, greyLevels[:200], `"source": 1,`).Textures[0].Source; source != 1 {
		t.Errorf("the source is image %d, and not the fallback", source)
	}
	model := fixture.Model(t, withKTX2(t, greyLevels[:200], ""))
	if len(model.Materials[0].Textures) > 0 || !strings.Contains(strings.Join(model.Warnings, "\n"), "the KTX2 image is truncated") {
		t.Errorf("warnings %q", model.Warnings)
	}
}

func TestKTX2IsWrittenAsPNG(t *testing.T) {
	doc := withKTX2(t, greyLevels, "")
	first(doc).Attributes["TEXCOORD_0"] = stored(doc, gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Vec2, Count: 3}, make([]byte, 24))
	file, path := write(t, doc), filepath.Join(t.TempDir(), "out.glb")
	back := decode(t, file)
	if pixels := fixture.Model(t, back).Materials[0].Textures[0].Image.Levels[0].Pix; back.Images[0].MimeType != "image/png" || pixels[0] != 200 {
		t.Errorf("%s, with %d", back.Images[0].MimeType, pixels[0])
	}
	expect.NoError(t, os.WriteFile(path, file, 0o644))
	out, err := exec.Command("node", "testdata/validate.cjs", testenv.NodeModule(t, "gltf-validator"), path).CombinedOutput()
	if err != nil || len(out) > 0 {
		t.Errorf("%v\n%s", err, out)
	}
}

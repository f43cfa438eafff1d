package main

import (
	"encoding/json"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/internal/app/compare"
	"vkview/internal/testkit/testenv"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// quickCompare returns a command line that compares the demo.
func quickCompare(t *testing.T, more ...string) []string {
	t.Helper()
	if _, err := vk.Devices(vk.Options{Validate: true}); err != nil {
		testenv.Missing(t, err.Error())
	}
	return append([]string{"compare", "--validate", "--samples", "3", "--resolution", "96x64", "--msaa", "1"}, more...)
}

func TestCompare(t *testing.T) {
	path := filepath.Join(t.TempDir(), "paths.png")
	out, _ := expectExit(t, 0, quickCompare(t, "--json", "--frames", "2", "--clip", "Walk", "--instances", "2", "--method", "dual-quaternion", "-o", path)...)
	var report compare.Report
	if err := json.Unmarshal([]byte(out), &report); err != nil {
		t.Fatal(err)
	}
	if report.Version != 1 || !report.Passed || report.Device == "" || report.Method != "dual-quaternion" || report.Models[0].Clips[0] != "Walk" || len(report.Results) != 3 {
		t.Fatalf("printed %s", out)
	}
	for _, result := range report.Results {
		if result.Position.Compared != 2*len(report.Times)*report.Models[0].Vertices || result.Tangent.Compared == 0 || result.Speed.Frame.Median <= 0 {
			t.Errorf("got %+v", result)
		}
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if picture, err := png.DecodeConfig(file); err != nil || picture.Width != 3*96 || picture.Height != 2*64 {
		t.Errorf("the picture is %+v, %v", picture, err)
	}
}

// wrongGPU is the real renderer, but its vertex shader misplaces vertex 77 of the last primitive.
type wrongGPU struct{ *vk.Renderer }

func (w wrongGPU) Surfaces(inst *scene.Instance, path vk.Skinning, method skin.Method) ([]scene.Surface, error) {
	surfaces, err := w.Renderer.Surfaces(inst, path, method)
	if err == nil && path == vk.GPU {
		last := surfaces[len(surfaces)-1]
		last.Positions[slices.Index(last.Primitive.Source, 77)][1] += 0.001 * inst.Time()
	}
	return surfaces, err
}

func TestCompareFailsOnAWrongPath(t *testing.T) {
	sound := deformerOf
	defer func() { deformerOf = sound }()
	deformerOf = func(renderer *vk.Renderer) compare.Deformer { return wrongGPU{renderer} }

	path := filepath.Join(t.TempDir(), "paths.png")
	out, errs := expectExit(t, exitFailed, quickCompare(t, "--frames", "0", "--clip", "Walk", "-o", path)...)
	const place = `vertex 77 of mesh "Face", primitive 1, at 0.8 s`
	if !strings.Contains(out, place) || !strings.Contains(out, "FAILED on gpu:") || !strings.Contains(errs, place) {
		t.Errorf("printed\n%s%s", out, errs)
	}
	if _, err := os.Stat(path); err != nil {
		t.Errorf("a failure must leave its picture: %v", err)
	}
	expectExit(t, 0, quickCompare(t, "--frames", "0", "--tolerance", "1%")...)
	expectExit(t, 0, quickCompare(t, "--frames", "0", "--skinning", "cpu,compute")...)
}

func TestCompareUsage(t *testing.T) {
	for _, flags := range []string{"--samples 0", "--tolerance NaN", "--tolerance -1", "--normal-tolerance 181", "-o out.gif", "--skinning cpu,cpu", "--split method"} {
		expectExit(t, exitUsage, append([]string{"compare"}, strings.Fields(flags)...)...)
	}
}

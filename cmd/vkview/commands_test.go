package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image"
	"image/gif"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/app/bench/report"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/vk"
)

// slider is a white quad whose clip, Slide, carries it from the origin to 8 along X in a second.
func slider() *gltf.Document {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	fixture.Pointer(doc, "/nodes/0/translation", mgl.Vec3{}, mgl.Vec3{8, 0, 0})
	doc.Animations[0].Name = "Slide"
	return doc
}

func save(t *testing.T, doc *gltf.Document) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.glb")
	if err := atomicfile.Write(path, doc.WriteGLB); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// drawing runs a command that needs Vulkan, at a small size.
func drawing(t *testing.T, want int, args ...string) (stdout, stderr string) {
	t.Helper()
	_, err := vk.Devices(vk.Options{Validate: true})
	testenv.Vulkan(t, err)
	return expectExit(t, want, append(args, "--validate", "--resolution", "96x64", "--msaa", "1")...)
}

func decodePNG(t *testing.T, path string) image.Image {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(read(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// occupied returns the part of a picture that differs from its first pixel.
func occupied(img image.Image) (box image.Rectangle) {
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			if img.At(x, y) != img.At(0, 0) {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

// centres poses on the CPU, and returns the middle of each quad.
func centres(t *testing.T, args ...string) (middles []mgl.Vec3) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.obj")
	expectExit(t, 0, append([]string{"pose", "--skinning", "cpu", "-o", path}, args...)...)
	var corners []mgl.Vec3
	for line := range strings.Lines(string(read(t, path))) {
		var v mgl.Vec3
		if n, _ := fmt.Sscanf(line, "v %g %g %g", &v[0], &v[1], &v[2]); n == 3 {
			corners = append(corners, v)
		}
	}
	for quad := range slices.Chunk(corners, 4) {
		middles = append(middles, quad[0].Add(quad[1]).Add(quad[2]).Add(quad[3]).Mul(0.25))
	}
	return middles
}

func TestPoseFlags(t *testing.T) {
	doc := slider()
	fixture.Pointer(doc, "/nodes/0/translation", mgl.Vec3{}, mgl.Vec3{0, 0, 4})
	doc.Animations[1].Name = "rig:Rise"
	doc.Meshes[0].Primitives[0].Targets = []gltf.Attributes{{"POSITION": gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec3{{0, 1, 0}}, 4))}}
	model := save(t, doc)
	for flags, want := range map[string][]mgl.Vec3{
		"--time 0.25":               {{2, 0, 0}},
		"--time 9":                  {{8, 0, 0}},
		"--time 1 --clip none":      {{0, 0, 0}},
		"--time 1 --clip 1":         {{0, 0, 4}},
		"--weights 0.5":             {{0, 0.5, 0}},
		"--time 1 --clip 1 --up +Z": {{0, 4, 0}},
		"--time 1 --clip Slide:0.25 --clip rig:Rise:0.75":                  {{2, 0, 3}},
		"--time 1 --scale 2 --rotation 0,0,90 --position 1,0,0":            {{1, 16, 0}},
		"--instances 4 --spacing 100 --time 0.5":                           {{-46, 0, -50}, {50 + 8*0.118034, 0, -50}, {-50 + 8*0.736068, 0, 50}, {50 + 8*0.354102, 0, 50}},
		model + " --position 0,1,0 --position 0,2,0 --clip Slide --time 1": {{8, 1, 0}, {8, 2, 0}},
	} {
		got := centres(t, append([]string{model}, strings.Fields(flags)...)...)
		if len(got) != len(want) {
			t.Fatalf("%s gives %d quads", flags, len(got))
		}
		for i := range want {
			fixture.Near(t, flags, got[i], want[i], 1e-3)
		}
	}
}

func TestBadUsageExitsWithTwo(t *testing.T) {
	for line, want := range map[string]string{
		"render":                           "-o out.png",
		"render -o a.png --time NaN":       "finite",
		"render -o a.png --spacing inf":    "finite",
		"render -o a.png --resolution 0x4": "whole number",
		"render -o a.png --msaa 3":         "1, 2, 4",
		"render -o a.png --background red": "#404850",
		"render -o a.png --skinning fast":  "gpu, compute, cpu",
		"render -o a.png --turntable":      "cannot hold a film",
		"render -o a.bmp":                  "png",
		"pose -o a.obj --position 1,2":     "3 values",
		"bench --max-regression 5%":        "--baseline",
		"bench --instances 1,1":            "twice",
		"convert -o a.stl":                 "out.glb",
		"render -o a.png --camera-position 1,1,1 --camera-focal-point 1,1,1": "same point",
	} {
		if _, stderr := expectExit(t, exitUsage, strings.Fields(line)...); !strings.Contains(stderr, want) {
			t.Errorf("%s says %q, want %q", line, stderr, want)
		}
	}
}

func TestBadInputExitsWithOneAndLeavesTheOldOutput(t *testing.T) {
	huge, named := slider(), slider()
	huge.Nodes[0].Scale = &mgl.Vec3{1e38, 1e38, 1e38}
	named.Animations[0].Name = "\x1b[2Jwipe"
	model, out := save(t, slider()), filepath.Join(t.TempDir(), "out.obj")
	if err := os.WriteFile(out, []byte("old"), 0o644); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		`0 "Slide"`:         {model, "--clip", "Run"},
		"wipe":              {save(t, named), "--clip", "Run"},
		"--limit-scale":     {model, "--instances", "2000000000"},
		"0 morph targets":   {model, "--weights", "1"},
		"infinity":          {save(t, huge)},
		"one of the inputs": {model, "-o", model},
	} {
		_, stderr := expectExit(t, exitFailed, append([]string{"pose", "--skinning", "cpu", "-o", out}, args...)...)
		if !strings.Contains(stderr, want) || strings.Contains(stderr, "\x1b") || string(read(t, out)) != "old" {
			t.Errorf("%v says %q, want %q and the old output", args, stderr, want)
		}
	}
}

func TestInterruptedFilmLeavesNoFile(t *testing.T) {
	drawing(t, 0, "render", "-o", filepath.Join(t.TempDir(), "works.png"))
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stderr strings.Builder
	code := run(ctx, []string{"render", "--validate", "-o", filepath.Join(dir, "out.gif")}, io.Discard, &stderr)
	if left, _ := os.ReadDir(dir); code != exitInterrupted || len(left) > 0 || stderr.String() != "vkview: interrupted\n" {
		t.Errorf("exit code %d and %q, with %v left", code, &stderr, left)
	}
}

func TestFilmHoldsTheWholeMotionAndSplitsIntoRanges(t *testing.T) {
	model, whole, part := save(t, slider()), t.TempDir(), t.TempDir()
	drawing(t, 0, "render", model, "--fps", "4", "--loop", "once", "-o", filepath.Join(whole, "f_{frame:02}.png"))
	drawing(t, 0, "render", model, "--fps", "4", "--loop", "once", "--frame-range", "2:3", "-o", filepath.Join(part, "f_{frame:02}.png"))
	first, last := occupied(decodePNG(t, filepath.Join(whole, "f_00.png"))), occupied(decodePNG(t, filepath.Join(whole, "f_04.png")))
	if first.Min.X < 3 || first.Max.X > 30 || last.Min.X < 66 || last.Max.X > 93 {
		t.Errorf("the quad goes from %v to %v in a picture 96 wide", first, last)
	}
	if files, _ := os.ReadDir(part); len(files) != 2 || !bytes.Equal(read(t, filepath.Join(part, "f_03.png")), read(t, filepath.Join(whole, "f_03.png"))) {
		t.Errorf("the range wrote %v, or other pictures than the whole film's", files)
	}
}

func TestFollowKeepsTheModelInPlace(t *testing.T) {
	dir := t.TempDir()
	drawing(t, 0, "render", save(t, slider()), "--follow", "--fps", "4", "-o", filepath.Join(dir, "{frame}.png"))
	if first, later := occupied(decodePNG(t, filepath.Join(dir, "0.png"))), occupied(decodePNG(t, filepath.Join(dir, "3.png"))); first != later || first.Dy() < 48 {
		t.Errorf("the quad goes from %v to %v", first, later)
	}
}

func TestTurntableGoesRound(t *testing.T) {
	path := filepath.Join(t.TempDir(), "turn.gif")
	drawing(t, 0, "render", save(t, fixture.Quad(fixture.Matte(1, 1, 1))), "--turntable", "--frames", "2", "-o", path)
	film, err := gif.DecodeAll(bytes.NewReader(read(t, path)))
	if err != nil || len(film.Image) != 2 || film.LoopCount != 0 {
		t.Fatalf("got %v, want two frames that loop", err)
	}
	// From behind, the quad's one face is culled.
	if front, back := film.Image[0], film.Image[1]; front.At(48, 32) == front.At(0, 0) || back.At(48, 32) != front.At(0, 0) {
		t.Error("the second frame is not from behind")
	}
}

func TestContactSheetHasACellForEachPose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sheet.png")
	drawing(t, 0, "render", save(t, slider()), "--contact-sheet", "3x2", "-o", path)
	if size := decodePNG(t, path).Bounds().Size(); size.X/96 != 3 || size.Y/64 != 2 {
		t.Errorf("the sheet is %v", size)
	}
}

func TestBenchReportsAndCatchesARegression(t *testing.T) {
	model, baseline := save(t, fixture.Rig(4, 4)), filepath.Join(t.TempDir(), "old.json")
	stdout, _ := drawing(t, 0, "bench", model, "--instances", "1,4", "--skinning", "cpu,gpu", "--frames", "4", "--json")
	var r report.Report
	if err := json.Unmarshal([]byte(stdout), &r); err != nil || len(r.Results) != 4 || r.Device == "" {
		t.Fatalf("%v in %s", err, stdout)
	}
	if last := r.Results[3]; last.Skinning != "gpu" || last.Triangles != 4*64 || last.Frames != 4 || last.Frame.Median <= 0 {
		t.Errorf("the last result is %+v", last)
	}
	for median, want := range map[float64]int{1e6: 0, 1e-6: exitFailed} {
		r.Results[1].Frame.Median = median
		if err := atomicfile.Write(baseline, func(w io.Writer) error { return r.Write(w, report.JSON) }); err != nil {
			t.Fatal(err)
		}
		drawing(t, want, "bench", model, "--skinning", "gpu", "--frames", "2", "--baseline", baseline, "--max-regression", "10%")
	}
}

func TestConvertedModelPosesTheSame(t *testing.T) {
	model, dir := save(t, slider()), t.TempDir()
	expectExit(t, 0, "convert", model, "-o", filepath.Join(dir, "out.glb"))
	expectExit(t, 0, "convert", model, "--fps", "10", "-o", filepath.Join(dir, "out.xml"))
	fixture.Near(t, "the GLB", centres(t, filepath.Join(dir, "out.glb"), "--time", "0.5")[0], mgl.Vec3{4, 0, 0}, 1e-4)
	fixture.Near(t, "the bake", centres(t, filepath.Join(dir, "out.obj"), "--bake", filepath.Join(dir, "out.xml"), "--time", "0.55")[0], mgl.Vec3{4.4, 0, 0}, 1e-4)
}

func TestDevices(t *testing.T) {
	_, err := vk.Devices(vk.Options{Validate: true})
	testenv.Vulkan(t, err)
	stdout, _ := expectExit(t, 0, "devices", "--json", "--validate")
	var listing struct{ Devices []vk.DeviceInfo }
	if err := json.Unmarshal([]byte(stdout), &listing); err != nil || !slices.ContainsFunc(listing.Devices, func(d vk.DeviceInfo) bool { return d.Chosen }) {
		t.Fatalf("%v in %s", err, stdout)
	}
	if _, stderr := drawing(t, exitFailed, "render", "--device", "abacus", "-o", filepath.Join(t.TempDir(), "a.png")); !strings.Contains(stderr, listing.Devices[0].Name) {
		t.Errorf("got %q, want the real devices", stderr)
	}
}

package main

import (
	"encoding/json"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"vkview/internal/app/diff"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
)

func TestDiffGuardsAPipeline(t *testing.T) {
	limb, wrong, saved := testdata("limb.glb"), testdata("limb-z-up-cm.glb"), filepath.Join(t.TempDir(), "out.json")
	if stdout, stderr := expectExit(t, 0, "diff", limb, testdata("limb-fine.glb")); !strings.Contains(stdout, "Passed") || stderr != "" {
		t.Errorf("a finer mesh gives\n%s%s", stdout, stderr)
	}
	stdout, stderr := expectExit(t, exitFailed, "diff", limb, wrong)
	if !strings.Contains(stdout, "scale of 100") || !strings.Contains(stdout, "another up axis") || !strings.Contains(stderr, "past the tolerance of 0.5%") {
		t.Errorf("it prints\n%s%s", stdout, stderr)
	}
	stdout, _ = expectExit(t, 0, "diff", limb, wrong, "--tolerance", "20000%", "--json", "-o", saved)
	var report diff.Report
	expect.NoError(t, json.Unmarshal([]byte(stdout), &report))
	if report.Version != 1 || len(report.Clips) != 2 || report.Tolerance.Share != 200 || stdout != string(read(t, saved)) {
		t.Errorf("it prints\n%s", stdout)
	}

	expectExit(t, exitUsage, "diff", limb)
	expectExit(t, exitUsage, "diff", limb, limb, "-o", "out.gif")
	expectExit(t, exitFailed, "diff", limb, "absent.glb")
	disguised := filepath.Join(t.TempDir(), "model.png")
	expect.NoError(t, os.WriteFile(disguised, read(t, limb), 0o600))
	if _, stderr := expectExit(t, exitFailed, "diff", limb, disguised, "-o", disguised); !strings.Contains(stderr, "one of the inputs") {
		t.Errorf("writing over an input gives %q", stderr)
	}
}

// The loader looks for drivers once, so this needs a process of its own.
func TestDiffNeedsNoDriverWithoutPictures(t *testing.T) {
	if os.Getenv("VK_DRIVER_FILES") != os.DevNull {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "VK_DRIVER_FILES="+os.DevNull, "VK_ICD_FILENAMES="+os.DevNull)
		if out, err := child.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
		return
	}
	limb, dir := testdata("limb.glb"), t.TempDir()
	expectExit(t, 0, "diff", limb, limb)
	expectExit(t, exitFailed, "diff", limb, limb, "-o", filepath.Join(dir, "out.png"))
	if _, stderr := expectExit(t, 0, "diff", limb, limb, "-o", filepath.Join(dir, "out.html")); !strings.Contains(stderr, "no pictures") {
		t.Errorf("a page gives the warning %q", stderr)
	}
	expect.Files(t, dir, "out.html")
}

// hot returns the box round the red pixels in a part of a picture.
func hot(picture image.Image, part image.Rectangle) (box image.Rectangle) {
	for y := part.Min.Y; y < part.Max.Y; y++ {
		for x := part.Min.X; x < part.Max.X; x++ {
			if r, g, b, _ := picture.At(x, y).RGBA(); r > 0x8000 && r > 2*max(g, b) {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func TestDiffPicturesAndPage(t *testing.T) {
	needVulkan(t)
	const hostile = "<script>\x1b[2J"
	first, bent, dir := fixture.Limb(12, 2), fixture.Limb(12, 2), t.TempDir()
	first.Animations[0].Name, first.Nodes[fixture.LimbWrist].Name, bent.Nodes[fixture.LimbWrist].Name = hostile, hostile, hostile
	bent.Nodes[fixture.LimbWrist].Translation = &mgl.Vec3{0, 1.1, 0}
	write := func(want int, second, name string) string {
		path := filepath.Join(dir, name)
		stdout, stderr := expectExit(t, want, "diff", save(t, first), second, "--validate", "--resolution", "320x270", "-o", path)
		if strings.Contains(stdout+stderr, "\x1b") {
			t.Errorf("a name reaches the terminal in %q", stdout+stderr)
		}
		return path
	}
	panels, legend := image.Rect(0, 0, 320, 240), image.Rect(160, 240, 320, 270)
	picture := decodePNG(t, write(exitFailed, save(t, bent), "bent.png"))
	if tip := hot(picture, panels); picture.Bounds().Size() != legend.Max || tip.Empty() || tip.Max.Y > 120 || tip.Max.X < 160 || hot(picture, legend).Empty() {
		t.Errorf("the picture is %v, and red at %v; want the second model's tip and the legend's end to be", picture.Bounds(), tip)
	}
	if red := hot(decodePNG(t, write(0, save(t, first), "same.png")), panels); !red.Empty() {
		t.Errorf("a model against itself is red at %v", red)
	}

	page := string(read(t, write(exitFailed, save(t, bent), "bent.html")))
	if strings.Count(page, `src="data:image/png;base64,`) != 2 || strings.Count(page, "<polyline") != 4 || !strings.Contains(page, "&lt;script&gt;") {
		t.Error("the page lacks a picture and two curves for each clip, or a name")
	}
	for _, bad := range []string{"<script", "\x1b", "://", "#ZgotmplZ", ",NaN"} {
		if strings.Contains(page, bad) {
			t.Errorf("the page holds %q", bad)
		}
	}
}

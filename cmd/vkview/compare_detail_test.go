package main

import (
	"bytes"
	"path/filepath"
	"testing"

	"vkview/internal/testkit/fixture"
)

func TestCompareDrawsEveryTriangle(t *testing.T) {
	model, dir := save(t, fixture.Limb(40, 6)), t.TempDir()
	picture := func(lod string) []byte {
		path := filepath.Join(dir, lod+".png")
		drawing(t, 0, "compare", model, "--skinning", "cpu", "--samples", "1", "--frames", "0", "--lod", lod,
			"--camera-position", "0,1,20", "--camera-focal-point", "0,1,0", "--show-lod", "-o", path)
		return read(t, path)
	}
	if !bytes.Equal(picture("0"), picture("8")) {
		t.Error("--lod changes the picture")
	}
}

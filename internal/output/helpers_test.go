package output

import (
	"image"
	"image/color"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

var backdrop = color.NRGBA{37, 43, 57, 255}

// ball draws a smoothly shaded ball of many hues, moved to the right by shift.
func ball(width, height, shift int, background color.NRGBA) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	radius := float64(height) / 3
	for y := range height {
		for x := range width {
			u, v := float64(x-width/3-shift)/radius, float64(y-height/2)/radius
			img.SetNRGBA(x, y, background)
			if light := math.Sqrt(1 - u*u - v*v); light > 0 {
				img.SetNRGBA(x, y, color.NRGBA{byte(40 + 200*light), byte(light * (140 + 90*u)), byte(light * (120 + 60*v)), 255})
			}
		}
	}
	return img
}

// workFolder returns an empty folder that scratch files go to as well.
func workFolder(t *testing.T) string {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	return dir
}

func writeMovie(t *testing.T, path string, o MovieOptions, frames ...*image.NRGBA) {
	t.Helper()
	o.Frames = len(frames)
	movie, err := NewMovie(path, o)
	must(t, err)
	defer movie.Abort()
	for _, frame := range frames {
		reused := *frame
		reused.Pix = slices.Clone(frame.Pix)
		must(t, movie.Add(&reused))
		clear(reused.Pix)
	}
	must(t, movie.Close())
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var got []string
	for _, entry := range entries {
		got = append(got, entry.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

// differences counts the pixels of want that got does not have, offset by corner.
func differences(got image.Image, corner image.Point, want *image.NRGBA) (count int) {
	for y := range want.Rect.Dy() {
		for x := range want.Rect.Dx() {
			if color.NRGBAModel.Convert(got.At(corner.X+x, corner.Y+y)) != want.NRGBAAt(want.Rect.Min.X+x, want.Rect.Min.Y+y) {
				count++
			}
		}
	}
	return count
}

package encode

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"vkview/internal/testkit/expect"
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

func writeMovie(t *testing.T, path string, o MovieOptions, frames ...*image.NRGBA) {
	t.Helper()
	o.Frames = len(frames)
	movie, err := NewMovie(path, o)
	expect.NoError(t, err)
	defer movie.Abort()
	for _, frame := range frames {
		reused := *frame
		reused.Pix = slices.Clone(frame.Pix)
		expect.NoError(t, movie.Add(&reused))
		clear(reused.Pix)
	}
	expect.NoError(t, movie.Close())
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

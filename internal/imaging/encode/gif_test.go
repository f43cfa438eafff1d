package encode

import (
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"math"
	"os"
	"slices"
	"testing"

	"vkview/internal/testkit/expect"
)

// playGIF writes frames as a GIF, and returns it with what a player would show.
func playGIF(t *testing.T, frames ...*image.NRGBA) (movie *gif.GIF, shown []*image.NRGBA) {
	dir := expect.WorkFolder(t)
	writeMovie(t, dir+"/a.gif", MovieOptions{FPS: 25}, frames...)
	expect.Files(t, dir, "a.gif")
	file, err := os.Open(dir + "/a.gif")
	expect.NoError(t, err)
	defer file.Close()
	movie, err = gif.DecodeAll(file)
	expect.NoError(t, err)
	if len(movie.Image) != len(frames) || movie.LoopCount != 0 || movie.Delay[0] != 4 {
		t.Fatalf("%d frames, loop count %d, delays %v", len(movie.Image), movie.LoopCount, movie.Delay)
	}
	screen := image.NewNRGBA(frames[0].Rect)
	for i, frame := range movie.Image {
		draw.Draw(screen, frame.Rect, frame, frame.Rect.Min, draw.Over)
		shown = append(shown, &image.NRGBA{Pix: slices.Clone(screen.Pix), Stride: screen.Stride, Rect: screen.Rect})
		if movie.Disposal[i] == gif.DisposalBackground {
			draw.Draw(screen, frame.Rect, image.Transparent, image.Point{}, draw.Src)
		}
	}
	return movie, shown
}

func TestGIFBackgroundIsExact(t *testing.T) {
	for _, background := range []color.NRGBA{backdrop, {}} {
		frames := []*image.NRGBA{ball(160, 120, 0, background), ball(160, 120, 40, background), ball(160, 120, 0, background)}
		_, shown := playGIF(t, frames...)
		for i, frame := range frames {
			for p := range 160 * 120 {
				if got, want := shown[i].NRGBAAt(p%160, p/160), frame.NRGBAAt(p%160, p/160); (got == background) != (want == background) {
					t.Fatalf("frame %d, pixel %d is %v, want %v", i, p, got, want)
				}
			}
		}
		if differences(shown[0], image.Point{}, shown[2]) > 0 {
			t.Error("the same frame came out in two ways")
		}
	}
}

func TestGIFStoresOnlyChanges(t *testing.T) {
	still, dotted := ball(160, 120, 0, backdrop), ball(160, 120, 0, backdrop)
	dot := image.Rect(50, 60, 54, 63)
	draw.Draw(dotted, dot, image.White, image.Point{}, draw.Src)
	movie, _ := playGIF(t, still, dotted, dotted)
	if movie.Image[1].Rect != dot || movie.Image[2].Rect != image.Rect(0, 0, 1, 1) {
		t.Errorf("stored %v and %v", movie.Image[1].Rect, movie.Image[2].Rect)
	}
}

func TestGIFKeepsFewColorsExactly(t *testing.T) {
	ramp := image.NewNRGBA(image.Rect(0, 0, paletteSize, 1))
	for x := range paletteSize {
		ramp.SetNRGBA(x, 0, color.NRGBA{byte(x), 7, 9, 255})
	}
	for _, frame := range []*image.NRGBA{ramp, image.NewNRGBA(image.Rect(0, 0, 3, 3))} {
		if _, shown := playGIF(t, frame); differences(shown[0], image.Point{}, frame) > 0 {
			t.Errorf("the %v picture changed", frame.Rect)
		}
	}
}

// Bands are errors that survive blurring, so this compares the means of 4×4 blocks.
func TestGIFShadingIsSmooth(t *testing.T) {
	frame := ball(400, 300, 0, backdrop)
	_, shown := playGIF(t, frame)
	var squares, blocks float64
	for top := 100; top < 200; top += 4 {
		for left := 84; left < 184; left += 4 {
			for channel := range 3 {
				sum := 0.0
				for p := range 16 {
					i := frame.PixOffset(left+p%4, top+p/4) + channel
					sum += float64(shown[0].Pix[i]) - float64(frame.Pix[i])
				}
				squares, blocks = squares+sum*sum/256, blocks+1
			}
		}
	}
	if rms := math.Sqrt(squares / blocks); rms > 1.1 {
		t.Errorf("the error is %.2f levels", rms)
	}
}

func TestGIFDelaysAddUp(t *testing.T) {
	for _, fps := range []float64{0.5, 12, 24, 29.97, 30, 50, 60, 144} {
		for frames := 3; frames < 200; frames++ {
			total := 0
			for i, delay := range gifDelays(frames, fps) {
				if delay == 1 || delay == 0 && (fps <= 50 || i == 0) {
					t.Fatalf("%g fps: frame %d of %d has the delay %d", fps, i, frames, delay)
				}
				total += int(delay)
			}
			if want := 100 * float64(frames) / fps; math.Abs(float64(total)-want) > 0.5 {
				t.Fatalf("%g fps: %d frames last %d, want %g", fps, frames, total, want)
			}
		}
	}
}

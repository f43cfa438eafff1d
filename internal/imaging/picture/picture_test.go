package picture

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/internal/base/limit"
	"vkview/internal/testkit/testenv"
)

// gradient reaches black and full brightness, where a wrong range shows most.
func gradient(w, h int) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, w, h))
	for i := range w * h {
		x, y := 255*(i%w)/(w-1), 255*(i/w)/(h-1)
		img.SetNRGBA(i%w, i/w, color.NRGBA{uint8(x), uint8(y), uint8((x + y) / 2), 255})
	}
	return img
}

func encodePNG(t *testing.T, img image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func mustDecode(t *testing.T, data []byte) *image.NRGBA {
	t.Helper()
	img, err := Decode(data, 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func meanDifference(a, b *image.NRGBA) float64 {
	if a.Rect != b.Rect {
		return 255
	}
	sum := 0
	for i := range a.Pix {
		sum += int(max(a.Pix[i], b.Pix[i]) - min(a.Pix[i], b.Pix[i]))
	}
	return float64(sum) / float64(len(a.Pix))
}

func TestAgreesWithImageMagick(t *testing.T) {
	convert, source := testenv.Tool(t, "convert"), filepath.Join(t.TempDir(), "source.png")
	if err := os.WriteFile(source, encodePNG(t, gradient(131, 97)), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, args := range []string{
		"png48:-", "png8:-", "-colorspace gray png:-", "gif:-", "bmp3:-", "webp:-", "-define webp:lossless=true webp:-",
		"-alpha set -channel A -evaluate set 50% +channel webp:-", "-colorspace gray jpg:-", "-interlace plane jpg:-",
		"-sampling-factor 4:2:0 jpg:-", "-sampling-factor 4:2:2 jpg:-", "-sampling-factor 4:1:1 jpg:-",
	} {
		t.Run(args, func(t *testing.T) {
			file, err := exec.Command(convert, append([]string{source}, strings.Fields(args)...)...).Output()
			if err != nil {
				t.Fatal(err)
			}
			back := exec.Command(convert, strings.ToLower(Format(file))+":-", "png32:-")
			back.Stdin = bytes.NewReader(file)
			want, err := back.Output()
			if err != nil {
				t.Fatal(err)
			}
			if off := meanDifference(mustDecode(t, file), mustDecode(t, want)); off > 1 {
				t.Errorf("off by %.2f levels", off)
			}
		})
	}
	// ImageMagick 6 misreads its own TGA from a pipe, so this one is held to the source.
	file, err := exec.Command(convert, source, "-orient", "top-left", "-compress", "rle", "tga:-").Output()
	if err != nil || meanDifference(mustDecode(t, file), gradient(131, 97)) > 0 {
		t.Errorf("the TGA differs from its source, or: %v", err)
	}
}

func TestTransparentPixelsKeepTheirColour(t *testing.T) {
	area := image.Rect(0, 0, 1, 1)
	for _, img := range []image.Image{
		&image.NRGBA{Pix: []byte{10, 20, 30, 0}, Stride: 4, Rect: area},
		&image.NRGBA64{Pix: []byte{10, 10, 20, 20, 30, 30, 0, 0}, Stride: 8, Rect: area},
		image.NewPaletted(area, color.Palette{color.NRGBA{10, 20, 30, 0}}),
	} {
		if got := mustDecode(t, encodePNG(t, img)).Pix; !slices.Equal(got, []byte{10, 20, 30, 0}) {
			t.Errorf("%T: %v", img, got)
		}
	}
}

func TestForgivesSlightDamage(t *testing.T) {
	want := gradient(64, 64)
	badSum := encodePNG(t, want)
	badSum[30]++
	var photo bytes.Buffer
	if err := jpeg.Encode(&photo, want, &jpeg.Options{Quality: 95}); err != nil {
		t.Fatal(err)
	}
	for i, data := range [][]byte{badSum, photo.Bytes()[:photo.Len()-2], photo.Bytes()[:photo.Len()-6]} {
		if off := meanDifference(mustDecode(t, data), want); off > 3 {
			t.Errorf("case %d is off by %.2f levels", i, off)
		}
	}
}

func TestRefusals(t *testing.T) {
	whole := encodePNG(t, gradient(64, 64))
	for want, data := range map[string]string{
		"KTX2": "\xabKTX 20\xbb\r\n\x1a\n", "DDS": "DDS |", "AVIF": "\x00\x00\x00\x1cftypavif", "empty": "",
		"LFS": "version https://git-lfs.github.com/spec/v1", "not a PNG": "<html>", "PNG image": string(whole[:60]),
	} {
		if _, err := Decode([]byte(data), 1<<20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := Decode(whole[:33], 64*64-1); !errors.As(err, new(*limit.Error)) {
		t.Errorf("the header alone should pass the limit: %v", err)
	}
}

func TestMipmaps(t *testing.T) {
	var sizes []image.Point
	for _, level := range Mipmaps(gradient(11, 4), true) {
		sizes = append(sizes, level.Rect.Size())
	}
	if want := []image.Point{{11, 4}, {5, 2}, {2, 1}, {1, 1}}; !slices.Equal(sizes, want) {
		t.Errorf("sizes %v", sizes)
	}
	white, black := []byte{255, 255, 255, 255}, []byte{0, 0, 0, 0}
	for _, c := range []struct {
		w, h      int
		srgb      bool
		pix, want []byte
	}{
		{2, 2, true, slices.Concat(white, black, black, white), []byte{188, 188, 188, 128}},
		{2, 2, false, slices.Concat(white, black, black, white), []byte{128, 128, 128, 128}},
		{3, 1, true, slices.Concat(black, black, white), []byte{156, 156, 156, 85}},
	} {
		if got := Mipmaps(&image.NRGBA{Pix: c.pix, Stride: 4 * c.w, Rect: image.Rect(0, 0, c.w, c.h)}, c.srgb)[1].Pix; !slices.Equal(got, c.want) {
			t.Errorf("%+v: %v", c, got)
		}
	}
	for level := range 256 {
		flat := &image.NRGBA{Pix: bytes.Repeat([]byte{byte(level)}, 6*6*4), Stride: 24, Rect: image.Rect(0, 0, 6, 6)}
		if got := Mipmaps(flat, true)[2].Pix; !slices.Equal(got, flat.Pix[:4]) {
			t.Errorf("level %d became %v", level, got)
		}
	}
}

func BenchmarkJPEG(b *testing.B) {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, gradient(1024, 1024), nil); err != nil {
		b.Fatal(err)
	}
	b.Run("image/jpeg alone", func(b *testing.B) {
		for b.Loop() {
			_, _ = jpeg.Decode(bytes.NewReader(file.Bytes()))
		}
	})
	b.Run("Decode and Mipmaps", func(b *testing.B) {
		for b.Loop() {
			img, _ := Decode(file.Bytes(), 1<<20)
			Mipmaps(img, true)
		}
	})
}

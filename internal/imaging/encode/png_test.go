package encode

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"math/rand/v2"
	"testing"

	"vkview/internal/testkit/expect"
)

func TestPNGRoundTrip(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for _, size := range []image.Point{{1, 1}, {3, 2}, {256, 256}, {256, 257}, {333, 700}, {pngBandPixels + 1, 3}} {
		for _, colorType := range []byte{pngRGB, pngRGBA} {
			whole := image.NewNRGBA(image.Rect(0, 0, size.X+2, size.Y+2))
			_, _ = random.Read(whole.Pix)
			copy(row(whole, 2), row(whole, 1))
			for i := 3; i < len(whole.Pix) && colorType == pngRGB; i += 4 {
				whole.Pix[i] = 255
			}
			img := whole.SubImage(whole.Rect.Inset(1)).(*image.NRGBA)
			var file bytes.Buffer
			expect.NoError(t, PNG(&file, img))
			if got := file.Bytes()[25]; got != colorType {
				t.Errorf("%v: colour type %d, want %d", size, got, colorType)
			}
			got, err := png.Decode(&file)
			expect.NoError(t, err)
			if got.Bounds().Size() != size || differences(got, image.Point{}, img) > 0 {
				t.Errorf("%v, colour type %d: the picture changed", size, colorType)
			}
		}
	}
	expect.Error(t, PNG(io.Discard, &image.NRGBA{}), "empty")
}

func TestPNGSizeIsReasonable(t *testing.T) {
	img := ball(640, 360, 0, backdrop)
	var ours, standard bytes.Buffer
	expect.NoError(t, PNG(&ours, img))
	expect.NoError(t, png.Encode(&standard, img))
	if ours.Len() > 2*standard.Len() {
		t.Errorf("%d bytes, against %d from image/png", ours.Len(), standard.Len())
	}
}

func BenchmarkPNG(b *testing.B) {
	img := ball(1280, 720, 0, backdrop)
	run := func(name string, encode func(io.Writer) error) {
		b.Run(name, func(b *testing.B) {
			var file bytes.Buffer
			for b.Loop() {
				file.Reset()
				expect.NoError(b, encode(&file))
			}
			b.ReportMetric(float64(file.Len()), "bytes")
		})
	}
	run("vkview", func(w io.Writer) error { return PNG(w, img) })
	run("standard", func(w io.Writer) error { return png.Encode(w, img) })
}

package ktx2_test

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"vkview/internal/imaging/picture"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
)

func basis(t testing.TB, input []byte, args ...string) []byte {
	t.Helper()
	node := exec.Command("node", append([]string{"testdata/basis.mjs", testenv.NodeModule(t, "ktx2-encoder")}, args...)...)
	var complaints bytes.Buffer
	node.Stdin, node.Stderr = bytes.NewReader(input), &complaints
	out, err := node.Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("%v\n%s", err, &complaints)
	}
	return out
}

func encode(t testing.TB, img *image.NRGBA, options string) []byte {
	t.Helper()
	return basis(t, img.Pix, append([]string{"encode", strconv.Itoa(img.Rect.Dx())}, strings.Fields(options)...)...)
}

// painting has gradients, edges, grain and a flat band, so that an encoder uses runs and many modes.
func painting(width, height int, traits string) *image.NRGBA {
	img, random := image.NewNRGBA(image.Rect(0, 0, width, height)), rand.New(rand.NewPCG(1, 2))
	grey, alpha := strings.Contains(traits, "grey"), strings.Contains(traits, "alpha")
	for i := range width * height {
		x, y := float64(i%width), float64(i/width)
		wave := func(phase float64) uint8 { return uint8(124+123*math.Sin(phase)) + uint8(random.IntN(4)) }
		c := color.NRGBA{wave(x / 23), wave(y/17 + math.Floor(x/37)), wave(math.Hypot(x, y) / 9), wave((x - y) / 13)}
		if 4*int(y)/height == 2 {
			c = color.NRGBA{200, 40, 90, 128}
		}
		if grey {
			c.R, c.B = c.G, c.G
		}
		if !alpha {
			c.A = 255
		}
		img.SetNRGBA(i%width, i/width, c)
	}
	return img
}

func wantReferencePixels(t *testing.T, file []byte) {
	t.Helper()
	levels, err := decode(file)
	expect.NoError(t, err)
	want := basis(t, file, "decode")
	for i, level := range levels {
		var same bool
		if want, same = bytes.CutPrefix(want, level.Pix); !same {
			t.Fatalf("level %d differs from the reference transcoder's", i)
		}
	}
	if len(want) > 0 {
		t.Errorf("the reference transcoder has more than %d levels", len(levels))
	}
}

func TestAgreesWithBasisUniversal(t *testing.T) {
	for options, size := range map[string]image.Point{
		"etc1s": {128, 96}, "etc1s alpha mips": {101, 58}, "etc1s grey": {3, 70}, "uastc alpha zstd mips": {45, 83},
	} {
		t.Run(options, func(t *testing.T) { wantReferencePixels(t, encode(t, painting(size.X, size.Y, options), options)) })
	}
}

// Random bits reach every mode, pattern and endpoint, which no encoder's output does.
func TestRandomUASTCBlocks(t *testing.T) {
	const count = 1 << 14
	blocks := make([]byte, 16*count)
	_, _ = rand.NewChaCha8([32]byte{}).Read(blocks)
	levels, err := decode(fixture.KTX2{Width: 4, Height: 4 * count, Levels: [][]byte{blocks}}.Bytes())
	expect.NoError(t, err)
	invalid, magenta := 0, bytes.Repeat([]byte{255, 0, 255, 255}, 16)
	for i := range count {
		if bytes.HasPrefix(levels[0].Pix[64*i:], magenta) { // the reference gives up at such a block
			clear(blocks[16*i:][:16])
			invalid++
		}
	}
	if share := float64(invalid) / count; math.Abs(share-0.037) > 0.004 {
		t.Errorf("%.3f of the blocks are invalid, where the reserved mode and patterns make 0.037", share)
	}
	wantReferencePixels(t, fixture.KTX2{Width: 512, Height: 512, Levels: [][]byte{blocks}}.Bytes())
}

// BenchmarkDecode holds each encoding of a 2048x2048 picture beside its PNG. Encoding them takes a minute or so.
func BenchmarkDecode(b *testing.B) {
	img := painting(2048, 2048, "")
	var asPNG bytes.Buffer
	expect.NoError(b, png.Encode(&asPNG, img))
	var pngTime float64
	for _, name := range []string{"png", "etc1s", "uastc", "uastc zstd"} {
		b.Run(name, func(b *testing.B) {
			file := asPNG.Bytes()
			if name != "png" {
				file = encode(b, img, name+" fast")
			}
			for b.Loop() {
				_, err := picture.Decode(file, len(img.Pix))
				expect.NoError(b, err)
			}
			each := b.Elapsed().Seconds() / float64(b.N)
			if name == "png" {
				pngTime = each
			}
			if pngTime > 0 {
				b.ReportMetric(pngTime/each, "x-png-speed")
			}
		})
	}
}

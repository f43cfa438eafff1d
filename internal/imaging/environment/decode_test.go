package environment

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"vkview/internal/base/limit"
	"vkview/mgl"
)

func hdr(resolution, pixels string) []byte {
	return []byte("#?RADIANCE\n# a comment\nFORMAT=32-bit_rle_rgbe\n\n" + resolution + "\n" + pixels)
}

// sixReds holds 1 to 6.
const sixReds = "\x01\x00\x00\x88\x02\x00\x00\x88\x03\x00\x00\x88\x04\x00\x00\x88\x05\x00\x00\x88\x06\x00\x00\x88"

var radianceFiles = map[string]struct {
	file  []byte
	width int
	reds  []float32
}{
	"flat":       {hdr("-Y 2 +X 3", sixReds), 3, []float32{1, 2, 3, 4, 5, 6}},
	"bottom up":  {hdr("+Y 2 +X 3", sixReds), 3, []float32{4, 5, 6, 1, 2, 3}},
	"mirrored":   {hdr("-Y 2 -X 3", sixReds), 3, []float32{3, 2, 1, 6, 5, 4}},
	"by columns": {hdr("+X 3 -Y 2", sixReds), 3, []float32{1, 3, 5, 2, 4, 6}},
	"old runs":   {hdr("-Y 1 +X 4", "\x80\x00\x00\x81\x01\x01\x01\x02\x80\x00\x00\x80"), 4, []float32{1, 1, 1, 0.5}},
	"new runs":   {hdr("-Y 1 +X 8", "\x02\x02\x00\x08\x85\x07\x03\x01\x02\x03\x88\x00\x88\x00\x88\x89"), 8, []float32{14, 14, 14, 14, 14, 2, 4, 6}},
}

func TestRadiance(t *testing.T) {
	for name, c := range radianceFiles {
		m, err := Decode(c.file, 100)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var reds []float32
		for _, p := range m.Pix {
			reds = append(reds, p[0])
		}
		if m.Width != c.width || !cmp.Equal(reds, c.reds) {
			t.Errorf("%s: width %d, reds %v", name, m.Width, reds)
		}
		for n := 2; n < len(c.file); n++ {
			if _, err := Decode(c.file[:n], 100); !errors.Is(err, errTruncated) {
				t.Errorf("%s cut to %d bytes: %v", name, n, err)
			}
		}
	}
}

func TestRadianceRefusals(t *testing.T) {
	if _, err := Decode(hdr("-Y 100000 +X 100000", ""), 1<<28); !errors.As(err, new(*limit.Error)) {
		t.Errorf("a huge image: %v", err)
	}
	for want, file := range map[string][]byte{
		"resolution":   hdr("-Y 2 +Y 3", sixReds),
		"run":          hdr("-Y 1 +X 4", "\x80\x00\x00\x81\x01\x01\x01\x09"),
		"wrong length": hdr("-Y 1 +X 8", "\x02\x02\x00\x09\x88\x00"),
	} {
		if _, err := Decode(file, 100); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func decodePainted(t *testing.T, w, h int, at func(x, y int) color.NRGBA) *Map {
	t.Helper()
	img := image.NewNRGBA(image.Rect(0, 0, w, h))
	for i := range w * h {
		img.SetNRGBA(i%w, i/w, at(i%w, i/w))
	}
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	m, err := Decode(file.Bytes(), w*h)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Each layout is folded from paper, with each point coloured by its direction.
func TestCubeLayouts(t *testing.T) {
	const size = 16
	type face struct{ centre, right, down mgl.Vec3 }
	x, y, z := mgl.Vec3{1, 0, 0}, mgl.Vec3{0, 1, 0}, mgl.Vec3{0, 0, 1}
	nx, ny, nz := x.Mul(-1), y.Mul(-1), z.Mul(-1)
	front, right, left, back := face{z, nx, ny}, face{nx, nz, ny}, face{x, z, ny}, face{nz, x, ny}
	top, bottom, backFromBelow := face{y, nx, z}, face{ny, nx, nz}, face{nz, nx, y}
	for name, rows := range map[string][][]face{
		"4:3": {{{}, top, {}, {}}, {left, front, right, back}, {{}, bottom, {}, {}}},
		"3:4": {{{}, top, {}}, {left, front, right}, {{}, bottom, {}}, {{}, backFromBelow, {}}},
		"6:1": {{right, left, top, bottom, front, back}},
		"1:6": {{right}, {left}, {top}, {bottom}, {front}, {back}},
	} {
		got := decodePainted(t, size*len(rows[0]), size*len(rows), func(px, py int) color.NRGBA {
			f := rows[py/size][px/size]
			if f == (face{}) {
				return color.NRGBA{A: 255}
			}
			offset := func(i int) float32 { return (float32(i%size)+0.5)/size*2 - 1 }
			d := f.centre.Add(f.right.Mul(offset(px))).Add(f.down.Mul(offset(py))).Normalize()
			srgb := func(v float32) uint8 { return uint8(255*(1.055*math.Pow(float64(v)*0.4+0.5, 1/2.4)-0.055) + 0.5) }
			return color.NRGBA{srgb(d[0]), srgb(d[1]), srgb(d[2]), 255}
		})
		want := paint(4*size, 2*size, func(d mgl.Vec3) mgl.Vec3 { return d.Mul(0.4).Add(mgl.Vec3{0.5, 0.5, 0.5}) })
		if worst := largestDifference(got, want); worst > 0.03 {
			t.Errorf("%s is off by %v", name, worst)
		}
	}
}

func TestPhotographIsNotACross(t *testing.T) {
	m := decodePainted(t, 64, 48, func(x, y int) color.NRGBA { return color.NRGBA{uint8(4 * x), uint8(5 * y), 188, 255} })
	if m.Width != 64 || m.Height != 48 || math.Abs(float64(m.Pix[0][2])-0.503) > 0.001 {
		t.Errorf("%dx%d, starting with %v", m.Width, m.Height, m.Pix[0])
	}
}

func FuzzHDR(f *testing.F) {
	for _, c := range radianceFiles {
		f.Add(c.file)
	}
	f.Add(hdr("-Y 1 +X 6", sixReds))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Decode(data, 1<<12)
		if err != nil {
			return
		}
		if len(m.Half()) != 4*m.Width*m.Height {
			t.Fatalf("%d texels for %dx%d", len(m.Pix), m.Width, m.Height)
		}
		for _, c := range m.Shrink(16).Irradiance().Pix {
			if sum := float64(c[0] + c[1] + c[2]); math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Fatalf("irradiance %v", c)
			}
		}
	})
}

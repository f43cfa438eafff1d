package picture

import (
	"slices"
	"testing"
)

// tga makes a 2x2 file. A palette has two 24-bit entries, and starts at index 1.
func tga(kind, bits, descriptor byte, body string) []byte {
	header := []byte{2, 0, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, bits, descriptor, 'i', 'd'}
	if kind&^tgaRunLength == tgaPaletted {
		header[1], header[3], header[5], header[7] = 1, 1, 2, 24
	}
	return append(header, body...)
}

func greys(levels ...byte) (pix []byte) {
	for _, v := range levels {
		pix = append(pix, v, v, v, 255)
	}
	return pix
}

var tgaFiles = map[string]struct{ file, want []byte }{
	"from the bottom left": {tga(3, 8, 0, "\x01\x02\x03\x04"), greys(3, 4, 1, 2)},
	"from the top left":    {tga(3, 8, 32, "\x01\x02\x03\x04"), greys(1, 2, 3, 4)},
	"from the top right":   {tga(3, 8, 48, "\x01\x02\x03\x04"), greys(2, 1, 4, 3)},
	"a run across rows":    {tga(11, 8, 32, "\x82\x07\x00\x09"), greys(7, 7, 7, 9)},
	"grey and alpha":       {tga(11, 16, 8, "\x83\x07\x09"), slices.Repeat([]byte{7, 7, 7, 9}, 4)},
	"24 bits":              {tga(2, 24, 0, "abcabcabcabc"), slices.Repeat([]byte("cba\xff"), 4)},
	"32 bits":              {tga(10, 32, 8, "\x83abcd"), slices.Repeat([]byte("cbad"), 4)},
	"unused alpha":         {tga(10, 32, 0, "\x83abc\x00"), slices.Repeat([]byte("cba\xff"), 4)},
	"16 bits":              {tga(10, 16, 33, "\x81\x00\xfc\x81\x1f\x00"), []byte{255, 0, 0, 255, 255, 0, 0, 255, 0, 0, 255, 0, 0, 0, 255, 0}},
	"a palette":            {tga(1, 8, 32, "aaabbb\x01\x02\x02\x01"), greys('a', 'b', 'b', 'a')},
}

func TestTGA(t *testing.T) {
	for name, c := range tgaFiles {
		if got := mustDecode(t, c.file).Pix; !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
		for n := range c.file {
			if _, err := Decode(c.file[:n], 4); err == nil {
				t.Errorf("%s: no error when cut to %d bytes", name, n)
			}
		}
	}
	if _, err := Decode(tga(1, 8, 32, "aaabbb\x01\x02\x03\x01"), 4); err == nil {
		t.Error("no error for an index past the palette")
	}
}

func FuzzTGA(f *testing.F) {
	for _, c := range tgaFiles {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		img, err := Decode(data, 1<<14)
		if err != nil {
			return
		}
		if levels := Mipmaps(img, true); len(img.Pix) != 4*img.Rect.Dx()*img.Rect.Dy() || len(levels[len(levels)-1].Pix) != 4 {
			t.Fatalf("%d bytes and %d levels for %v", len(img.Pix), len(levels), img.Rect)
		}
	})
}

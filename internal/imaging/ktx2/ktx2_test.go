package ktx2_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"image"
	"os"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"

	"vkview/internal/base/limit"
	"vkview/internal/imaging/picture"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
)

const maxPixels = 1 << 18

func decode(file []byte) ([]*image.NRGBA, error) { return picture.DecodeLevels(file, maxPixels) }

func plain(format, scheme uint32, swizzle string, level []byte) []byte {
	return fixture.KTX2{Width: 2, Height: 1, Format: format, Scheme: scheme, Swizzle: swizzle, Levels: [][]byte{level}}.Bytes()
}

func deflate(data []byte) []byte {
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

var plainFiles = map[string]struct {
	file []byte
	want string
}{
	"R":         {plain(9, 0, "", []byte("ab")), "a\x00\x00\xffb\x00\x00\xff"},
	"RG":        {plain(16, 0, "", []byte("abcd")), "ab\x00\xffcd\x00\xff"},
	"RGB":       {plain(29, 0, "", []byte("abcdef")), "abc\xffdef\xff"},
	"BGR":       {plain(30, 0, "", []byte("abcdef")), "cba\xfffed\xff"},
	"BGRA":      {plain(50, 0, "", []byte("abcdefgh")), "cbadgfeh"},
	"swizzled":  {plain(22, 0, "rrrg", []byte("abcd")), "aaabcccd"},
	"twice":     {plain(44, 0, "r0a1", []byte("abcdefgh")), "c\x00d\xffg\x00h\xff"},
	"nonsense":  {plain(37, 0, "rxgb", []byte("abcdefgh")), "abcdefgh"},
	"Zstandard": {plain(43, 2, "", zstd.EncodeTo(nil, []byte("abcdefgh"))), "abcdefgh"},
	"zlib":      {plain(37, 3, "", deflate([]byte("abcdefgh"))), "abcdefgh"},
}

func TestPlainFormats(t *testing.T) {
	for name, c := range plainFiles {
		levels, err := decode(c.file)
		if err != nil || string(levels[0].Pix) != c.want {
			t.Errorf("%s: %v, %v", name, levels, err)
		}
	}
}

func withWord(file []byte, at int, word uint32) []byte {
	file = slices.Clone(file)
	binary.LittleEndian.PutUint32(file[at:], word)
	return file
}

func TestGreenStoredAsAlpha(t *testing.T) {
	const solid, channelAt, rrrg = 0x17, 104 + 31, 5
	block := binary.LittleEndian.AppendUint64(nil, solid|0x40_10_10_10<<5)
	file := plain(0, 0, "", append(block, block...))
	file[channelAt] = rrrg
	levels, err := decode(file)
	expect.NoError(t, err)
	if got := levels[0].Pix[:4]; !bytes.Equal(got, []byte{0x10, 0x40, 0, 255}) {
		t.Errorf("got %v", got)
	}
}

func TestRefusals(t *testing.T) {
	good := plain(37, 0, "", []byte("abcdefgh"))
	for want, file := range map[string][]byte{
		"Vulkan format, 145":    withWord(good, 12, 145),
		"size is 0x1":           withWord(good, 20, 0),
		"size is 2x4294967295":  withWord(good, 24, 1<<32-1),
		"cube map":              withWord(good, 36, 6),
		"3 mip levels":          withWord(good, 40, 3),
		"scheme, 7":             withWord(good, 44, 7),
		"colour model, 167":     withWord(withWord(good, 12, 0), 104+12, 167),
		"8 bytes, and needs 16": withWord(good, 12, 0),
		"data is damaged":       plain(37, 2, "", zstd.EncodeTo(nil, make([]byte, 1<<20))),
	} {
		_, err := decode(file)
		expect.Error(t, err, want)
	}
	if _, err := decode(withWord(good, 24, maxPixels)); !errors.As(err, new(*limit.Error)) {
		t.Errorf("too many pixels: %v", err)
	}
}

// smallFiles starts with painting(22, 13, "alpha"), encoded with "etc1s mips" and with "uastc zstd mips".
func smallFiles(t testing.TB) [][]byte {
	etc1s, err := os.ReadFile("testdata/etc1s.ktx2")
	expect.NoError(t, err)
	uastc, err := os.ReadFile("testdata/uastc.ktx2")
	expect.NoError(t, err)
	return [][]byte{etc1s, uastc, plainFiles["zlib"].file, plainFiles["swizzled"].file}
}

func TestTruncation(t *testing.T) {
	files := smallFiles(t)
	for i, file := range files {
		for n := range file {
			if _, err := decode(file[:n]); err == nil {
				t.Fatalf("file %d: no error for %d bytes of %d", i, n, len(file))
			}
		}
	}
	// Each of BasisLZ's streams can also end early within a whole file.
	etc1s := files[0]
	global := int(binary.LittleEndian.Uint64(etc1s[64:]))
	for _, lengthAt := range []int{72, global + 4, global + 8, global + 12, global + 28, global + 36} {
		for n := uint32(1); n < binary.LittleEndian.Uint32(etc1s[lengthAt:]); n++ {
			if _, err := decode(withWord(etc1s, lengthAt, n)); err == nil {
				t.Fatalf("no error when the length at %d is cut to %d", lengthAt, n)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, file := range smallFiles(f) {
		f.Add(file)
	}
	f.Add(plain(0, 0, "", make([]byte, 16)))
	f.Fuzz(func(t *testing.T, file []byte) {
		levels, _ := decode(file)
		for i, level := range levels {
			want := image.Rect(0, 0, max(levels[0].Rect.Dx()>>i, 1), max(levels[0].Rect.Dy()>>i, 1))
			if level.Rect != want || len(level.Pix) != 4*want.Dx()*want.Dy() {
				t.Fatalf("level %d is %v, with %d bytes", i, level.Rect, len(level.Pix))
			}
		}
	})
}

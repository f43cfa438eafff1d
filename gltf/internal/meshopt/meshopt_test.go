package meshopt

import (
	"slices"
	"strings"
	"testing"

	"vkview/internal/base/reinterpret"
)

// These streams are worked out by hand. The gltf package tests against gltfpack's output.

func attributes(version byte, body, tail string) []byte {
	padded := 32 - 8*int(version)
	return slices.Concat([]byte{0xa0 + version}, []byte(body), make([]byte, padded-len(tail)), []byte(tail))
}

// filtered holds one element as the baseline, with no deltas.
func filtered(filter string, element []byte) Stream {
	channels := len(element) / 4
	return Stream{attributes(1, strings.Repeat("\xaa", channels), string(element)+strings.Repeat("\x00", channels)), 1, len(element), "ATTRIBUTES", filter}
}

var streams = map[string]struct {
	Stream
	want []byte
}{
	"version 0, with a sentinel": {
		Stream{attributes(0, "\x01\x2c\x00\x00\x00\x14\x00\x00\x00", "\x05\x06\x07\x08"), 3, 4, "ATTRIBUTES", ""},
		[]byte{5, 6, 7, 8, 6, 6, 7, 8, 16, 6, 7, 8},
	},
	"one-bit deltas": {
		Stream{attributes(1, "\xa9\x00\x02\x00\x01", "\x00\x06\x07\x08\x00"), 2, 4, "ATTRIBUTES", ""},
		[]byte{0, 6, 7, 8, 255, 6, 7, 8},
	},
	"short deltas carry": {
		Stream{attributes(1, "\xab\x02\x03", "\xff\x00\xff\xff\x01"), 2, 4, "ATTRIBUTES", ""},
		reinterpret.Bytes([]uint16{0x100, 0xffff, 0xfe, 0xffff}),
	},
	"rotated XOR": {
		Stream{attributes(1, "\xab\x21", "\x03\x00\x00\x00\x42"), 1, 4, "ATTRIBUTES", ""},
		reinterpret.Bytes([]uint32{0x10000001}),
	},
	"triangles": {
		Stream{slices.Concat([]byte("\xe1\xf0\x10\x0f\x0e\xfe\x14\x00"), make([]byte, 16)), 15, 2, "TRIANGLES", ""},
		reinterpret.Bytes([]uint16{0, 1, 2, 2, 1, 3, 2, 3, 10, 2, 10, 11, 0, 1, 2}),
	},
	"indices": {
		Stream{[]byte("\xd1\x14\x81\x04\x02\x05\x00\x00\x00\x00"), 4, 4, "INDICES", "NONE"},
		reinterpret.Bytes([]uint32{5, 128, 4, 129}),
	},
	"octahedral":      {filtered("OCTAHEDRAL", []byte{7, 7, 7, 42}), []byte{0, 0, 0x81, 42}},
	"wide octahedral": {filtered("OCTAHEDRAL", reinterpret.Bytes([]int16{-3, 4, 7, -1})), reinterpret.Bytes([]int16{-19660, 26214, 0, -1})},
	"quaternion":      {filtered("QUATERNION", reinterpret.Bytes([]int16{0, -2047, 0, 2045})), reinterpret.Bytes([]int16{0, 23170, 0, -23170})},
	"exponential":     {filtered("EXPONENTIAL", []byte{0xfd, 0xff, 0xff, 0xfe}), reinterpret.Bytes([]float32{-0.75})},
	"colour":          {filtered("COLOR", []byte{8, 2, 0xff, 15}), []byte{187, 119, 119, 255}},
	"wide colour":     {filtered("COLOR", reinterpret.Bytes([]uint16{8, 2, 0xffff, 8})), reinterpret.Bytes([]uint16{48059, 30583, 30583, 0})},
}

func TestDecode(t *testing.T) {
	for name, c := range streams {
		if got, err := c.Decode(); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, %v; want %v", name, got, err, c.want)
		}
		for n := range c.Data {
			cut := c.Stream
			cut.Data = c.Data[:n]
			if _, err := cut.Decode(); err == nil {
				t.Errorf("%s: no error when cut to %d bytes", name, n)
			}
		}
		c.Data = append(slices.Clone(c.Data), 0)
		if _, err := c.Decode(); err == nil {
			t.Errorf("%s: no error with a byte too many", name)
		}
	}
}

func TestRefusesBeforeAllocating(t *testing.T) {
	for _, mode := range []string{"ATTRIBUTES", "TRIANGLES", "INDICES"} {
		if _, err := (Stream{make([]byte, 64), 3 << 42, 4, mode, ""}).Decode(); err == nil {
			t.Errorf("%s: no error", mode)
		}
	}
}

func FuzzMeshopt(f *testing.F) {
	for _, c := range streams {
		f.Add(c.Data, uint16(c.Count), uint16(c.Stride), c.Mode, c.Filter)
	}
	f.Fuzz(func(t *testing.T, data []byte, count, stride uint16, mode, filter string) {
		got, err := Stream{data, int(count), int(stride), mode, filter}.Decode()
		if err == nil && len(got) != int(count)*int(stride) {
			t.Fatalf("%d bytes for %d elements of %d", len(got), count, stride)
		}
	})
}

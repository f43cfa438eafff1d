package draco

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"vkview/internal/base/limit"
	"vkview/internal/base/reinterpret"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
)

type reference struct {
	Name   string
	Stream []byte
	Want   Mesh
}

var cachedReferences []reference

// references returns the cases whose names start with prefix.
func references(t testing.TB, prefix string) []reference {
	t.Helper()
	if cachedReferences == nil {
		out, err := exec.Command("node", "testdata/cases.cjs", testenv.NodeModule(t, "draco3d")).Output()
		expect.NoError(t, err)
		expect.NoError(t, json.Unmarshal(out, &cachedReferences))
	}
	cases := slices.DeleteFunc(slices.Clone(cachedReferences), func(c reference) bool { return !strings.HasPrefix(c.Name, prefix) })
	if len(cases) == 0 {
		t.Fatalf("no case starts with %s", prefix)
	}
	return cases
}

func decodeWithin(data []byte, most int) (*Mesh, error) {
	total := 0
	return Decode(data, func(bytes int) error {
		total += bytes
		return limit.Check("the size", total, most)
	})
}

// sameAttribute allows only the rounding of a normal's length.
func sameAttribute(a, b Attribute) bool {
	if a.ComponentType != b.ComponentType || a.Components != b.Components || a.Normalized != b.Normalized {
		return false
	}
	return bytes.Equal(a.Data, b.Data) || a.ComponentType == float32Type && a.Components == 3 &&
		slices.EqualFunc(reinterpret.Cast[float32](a.Data), reinterpret.Cast[float32](b.Data), func(x, y float32) bool { return math.Abs(float64(x-y)) < 1e-6 })
}

func wantMesh(t *testing.T, name string, stream []byte, want *Mesh) {
	t.Helper()
	got, err := decodeWithin(stream, 1<<30)
	switch {
	case err != nil:
		t.Errorf("%s: %v", name, err)
	case got.Points != want.Points || !slices.Equal(got.Indices, want.Indices) || len(got.Attributes) != len(want.Attributes):
		t.Errorf("%s: the triangles differ, or the number of points or attributes", name)
	default:
		for id, attribute := range want.Attributes {
			if !sameAttribute(got.Attributes[id], attribute) {
				t.Errorf("%s: attribute %d differs", name, id)
			}
		}
	}
}

func TestAgreesWithDraco(t *testing.T) {
	for _, c := range references(t, "") {
		wantMesh(t, c.Name, c.Stream, &c.Want)
	}
}

func TestTruncation(t *testing.T) {
	for _, c := range references(t, "small") {
		for n := range c.Stream {
			if _, err := decodeWithin(c.Stream[:n], 1<<30); err == nil {
				t.Fatalf("%s: no error for %d bytes of %d", c.Name, n, len(c.Stream))
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, stream := range map[string]string{
		"header is damaged":   "glTF\x02\x00\x00\x00",
		"version 1.1":         "DRACO\x01\x01\x01\x01\x00\x00",
		"truncated":           "DRACO\x02\x02\x01",
		"no points":           "DRACO\x02\x02\x01\x00\x00\x00\x00\x00\x01",
		"past the last point": "DRACO\x02\x02\x01\x00\x00\x00\x01\x03\x01\x00\x01\x03\x00",
		"do not form":         "DRACO\x02\x02\x01\x01\x00\x00\x00\x03\x01\x00\x01\x00\x00\x01\x00\x80\x01\x00\x00",
	} {
		_, err := decodeWithin([]byte(stream), 1<<20)
		expect.Error(t, err, want)
	}
	const billion = "\x80\x94\xeb\xdc\x03"
	for _, counts := range []string{"\x02\x01\x00\x00\x00" + billion + "\x03\x00", "\x02\x01\x01\x00\x00\x00\x03" + billion + "\x00" + billion + "\x00", "\x03\x00\x01\x00\x00\xff\xff\xff\x0f"} {
		if _, err := decodeWithin([]byte("DRACO\x02"+counts), 1<<20); !errors.As(err, new(*limit.Error)) {
			t.Errorf("%q: %v", counts, err)
		}
	}
}

// Draco's JavaScript encoder never compresses a sequential mesh's indices, so this stream is written out.
func TestCompressedIndices(t *testing.T) {
	const (
		header = "DRACO\x02\x02\x01\x00\x00\x00" + "\x01\x03\x00" // one face, and three points
		widths = "\x00\x04\x0b\x01\x40\x01\x00"                   // tagged, and always three bits
		steps  = "\xe0\x00"                                       // +0, +2, -1
	)
	wantMesh(t, "one triangle", []byte(header+widths+steps+"\x00"), &Mesh{Points: 3, Indices: []uint32{0, 2, 1}})
}

func FuzzDecode(f *testing.F) {
	for _, c := range slices.Concat(references(f, "small"), references(f, `torus{"level":10`), references(f, `tangle{"level":10`)) {
		f.Add(c.Stream)
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		mesh, err := decodeWithin(stream, 8<<20)
		if err != nil {
			return
		}
		if len(mesh.Indices)%3 != 0 || len(mesh.Indices) > 0 && int(slices.Max(mesh.Indices)) >= mesh.Points {
			t.Fatalf("%d indices do not fit %d points", len(mesh.Indices), mesh.Points)
		}
		for id, a := range mesh.Attributes {
			size := dataTypes[slices.IndexFunc(dataTypes[:], func(t dataType) bool { return t.componentType == a.ComponentType })].size
			if len(a.Data) != mesh.Points*a.Components*size {
				t.Fatalf("attribute %d has %d bytes for %d points", id, len(a.Data), mesh.Points)
			}
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	for _, level := range []string{"0", "7", "10"} {
		c := references(b, `torus{"level":`+level+",")[0]
		b.Run("level "+level, func(b *testing.B) {
			for b.Loop() {
				_, _ = decodeWithin(c.Stream, 1<<30)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(c.Want.Indices)/3), "ns/triangle")
		})
	}
}

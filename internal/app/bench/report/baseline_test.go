package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"vkview/internal/base/reinterpret"
)

func readText(t *testing.T, content string) (*Report, error) {
	path := filepath.Join(t.TempDir(), "old.json")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

// Users keep such files, so testdata/version1.json must never be written anew.
func TestVersion1OpensWhole(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	asUTF16 := reinterpret.Bytes(utf16.Encode([]rune("\ufeff" + string(data))))
	for _, content := range [][]byte{data, asUTF16} {
		got, err := readText(t, string(content))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(smallReport(exampleSetup), got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for content, want := range map[string]string{
		`{"results": "elsewhere", "version": 2}`: "format version 2",
		`{"version": 1, "resu`:                   "not a report",
		`{"asset": {}}`:                          "not a report",
		`{"version": 1, "results": [{}]}`:        "result 0 has no median",
		`{"version": 1, "results": [{"frame_ms": {"median": 1}, "samples_ms": [[]]}]}`: "empty round",
	} {
		_, err := readText(t, content)
		wantAll(t, fmt.Sprint(err), "old.json: ", want)
	}
}

func TestCompare(t *testing.T) {
	baseline := New(exampleSetup, []Run{madeUpRun("gpu", 4, []float64{10}), madeUpRun("cpu", 4, []float64{7})})
	other := exampleSetup
	other.Device, other.MSAA = "Another", 1
	for _, c := range []struct {
		setup          Setup
		instances      int
		ms, limit      float64
		printed, error string
	}{
		{exampleSetup, 4, 5, 0.1, "4 gpu 10.0 5.00 -50.0% 4 cpu 7.00 n/a", "<nil>"},
		{exampleSetup, 4, 11, 0.1, "+10.0%", "<nil>"},
		{exampleSetup, 4, 11.1, 0.1, "+11.0% regression", "10% regression allowed: gpu with 4 instances is 11.0% slower"},
		{exampleSetup, 8, 10, 0.1, "8 gpu n/a 10.0", "no result"},
		{exampleSetup, 4, 99, math.NaN(), "", "zero or more"},
		{other, 4, 10, 0.1, "Device: Example device", "<nil>"},
		{other, 4, 10, 0.1, "Settings: 1280x720, MSAA 4", "<nil>"},
	} {
		var out strings.Builder
		err := New(c.setup, []Run{madeUpRun("gpu", c.instances, []float64{c.ms})}).Compare(&out, baseline, c.limit)
		wantAll(t, squeezed(out.String()), c.printed)
		wantAll(t, fmt.Sprint(err), c.error)
		if strings.Contains(out.String(), "Note") != (c.setup == other) {
			t.Errorf("wrong notes in:\n%s", &out)
		}
	}
}

package report

import (
	"encoding/csv"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
)

var allFormats = []Format{Table, JSON, CSV, Benchstat, HTML}

func written(t *testing.T, r *Report, f Format) string {
	t.Helper()
	var out strings.Builder
	if err := r.Write(&out, f); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantAll(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func squeezed(s string) string { return strings.Join(strings.Fields(s), " ") }

func smallReport(s Setup) *Report {
	gpu, cpu := madeUpRun("gpu", 256, []float64{20, 22}, []float64{21, 30}), madeUpRun("cpu", 256, []float64{10, 11}, []float64{10.5, 15})
	for _, round := range cpu.Rounds {
		round[0].GPU, round[1].GPU = -1, -1
	}
	return New(s, []Run{gpu, cpu})
}

func TestFormatNames(t *testing.T) {
	for i, name := range []string{"table", "JSON", "csv", "benchstat", "html"} {
		named, _ := ParseFormat(name)
		implied, _ := FormatOf([]string{"a.txt", "a.json", "a.CSV", "a.bench", "a.html"}[i])
		if named != allFormats[i] || implied != allFormats[i] {
			t.Errorf("%s: got %d and %d", name, named, implied)
		}
	}
	_, badName := ParseFormat("xml")
	_, badPath := FormatOf("a.xml")
	if badName == nil || badPath == nil {
		t.Errorf("got %v and %v", badName, badPath)
	}
}

func TestJSONKeepsTheContract(t *testing.T) {
	var got struct {
		Version int
		Device  string
		Results []struct {
			Skinning             string
			Instances, Triangles int
			Frame                map[string]float64 `json:"frame_ms"`
		}
	}
	if err := json.Unmarshal([]byte(written(t, smallReport(exampleSetup), JSON)), &got); err != nil {
		t.Fatal(err)
	}
	first := got.Results[0]
	if got.Version != 1 || got.Device != "Example device" || first.Skinning != "gpu" || first.Instances != 256 || first.Triangles != 1024000 ||
		first.Frame["median"] != 21.5 || first.Frame["p95"] != 30 || first.Frame["p99"] != 30 {
		t.Errorf("got %+v", got)
	}
}

func TestTable(t *testing.T) {
	table := written(t, smallReport(exampleSetup), Table)
	wantAll(t, squeezed(table), "256 gpu 21.5 30.0 30.0 30.0 4 46.5 29.8 M", "cpu 1.07 2.15 0.537 0.215 n/a",
		"1,024,000 768,000 225 KiB 0.250 40.0 MiB 3.00 MiB", "software device")
	if !strings.HasSuffix(table, "\n256 instances: cpu is fastest, 2.00× as fast as gpu.\n") {
		t.Errorf("the table does not end with the verdict:\n%s", table)
	}

	long := exampleSetup
	long.Software, long.Model, long.Device = false, strings.Repeat("狐", 90), strings.Repeat("long name ", 30)
	table = written(t, exampleSweep(long), Table)
	for line := range strings.Lines(table) {
		if uniseg.StringWidth(line) > 100 {
			t.Errorf("too wide: %s", line)
		}
	}
	if strings.Count(table, "狐") != 90 || strings.Count(table, "long") != 30 || strings.Contains(table, "software") {
		t.Errorf("got:\n%s", table)
	}
}

func TestBenchstatHasALineForEachRound(t *testing.T) {
	wantAll(t, written(t, smallReport(exampleSetup), Benchstat), "\ndevice: Example device\n",
		"\nBenchmarkFrame/skinning=gpu/instances=256\t2\t21000000 ns/op\t30476190 vertices/s\t230400 uploaded-B/op\n",
		"\nBenchmarkFrame/skinning=gpu/instances=256\t2\t25500000 ns/op")
}

func TestHTMLIsOnePageWithPlots(t *testing.T) {
	page := written(t, exampleSweep(exampleSetup), HTML)
	wantAll(t, page, "software device", "10,000 instances: cpu is fastest")
	if plots := strings.Count(page, "<svg"); plots != 1+2*4 {
		t.Errorf("%d plots", plots)
	}
	for _, outside := range []string{"src=", "href=", "url(", "<script", "ZgotmplZ"} {
		if strings.Contains(page, outside) {
			t.Errorf("the page has %s", outside)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	s := exampleSetup
	s.Model, s.Driver, s.CPU = "=1+1;@x", " -2", "+3"
	s.Device = "<img a=\"b\">\x1b[2J\u009b\u202e\nBenchmarkFake 1 1 ns/op"
	r := smallReport(s)
	for _, f := range allFormats {
		if got := written(t, r, f); strings.ContainsAny(got, "\x1b\u009b\u202e") || strings.Contains(got, "\nBenchmarkFake") {
			t.Errorf("format %d has a control character:\n%q", f, got)
		}
	}
	if page := written(t, r, HTML); strings.Contains(page, "<img") || !strings.Contains(page, "&lt;img") {
		t.Error("the page does not escape markup")
	}
	records, err := csv.NewReader(strings.NewReader(written(t, r, CSV))).ReadAll()
	if err != nil || len(records) != 3 {
		t.Fatal(records, err)
	}
	for column, want := range map[string]string{"model": "'=1+1;'@x", "driver": "' -2", "cpu": "'+3", "median_ms": "10.75", "gpu_ms": ""} {
		if got := records[2][slices.Index(records[0], column)]; got != want {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}

func TestScantRunsStayFinite(t *testing.T) {
	for _, runs := range [][]Run{
		nil,
		{madeUpRun("gpu", 1, []float64{5})},
		{madeUpRun("gpu", 1, []float64{0}, []float64{0}), madeUpRun("cpu", 1, []float64{0}, []float64{0}), madeUpRun("gpu", 2, []float64{0})},
	} {
		for _, f := range allFormats {
			if got := written(t, New(Setup{}, runs), f); strings.Contains(got, "NaN") || strings.Contains(got, "Inf") {
				t.Errorf("format %d:\n%s", f, got)
			}
		}
	}
}

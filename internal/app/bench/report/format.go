package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
)

// Format is a way to write a report.
type Format int

// The formats.
const (
	Table Format = iota
	JSON
	CSV
	Benchstat
	HTML
)

// ParseFormat returns the format with a name.
func ParseFormat(name string) (Format, error) {
	format, ok := map[string]Format{"table": Table, "json": JSON, "csv": CSV, "benchstat": Benchstat, "html": HTML}[strings.ToLower(name)]
	if !ok {
		return 0, fmt.Errorf("unknown format %q: choose table, json, csv, benchstat or html", name)
	}
	return format, nil
}

// FormatOf returns the format that a file's extension stands for.
func FormatOf(path string) (Format, error) {
	formats := map[string]Format{".txt": Table, ".json": JSON, ".csv": CSV, ".bench": Benchstat, ".benchstat": Benchstat, ".html": HTML, ".htm": HTML}
	format, ok := formats[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return 0, fmt.Errorf("%s: the name must end in .txt (a table), .json, .csv, .bench (for benchstat) or .html", path)
	}
	return format, nil
}

// Write writes the report.
func (r *Report) Write(w io.Writer, f Format) error {
	var out bytes.Buffer
	switch f {
	case Table:
		r.writeTable(&out)
	case Benchstat:
		r.writeBenchstat(&out)
	case JSON:
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	case CSV:
		return csv.NewWriter(w).WriteAll(r.records())
	case HTML:
		return r.writeHTML(w)
	default:
		return fmt.Errorf("unknown format %d", f)
	}
	_, err := out.WriteTo(w)
	return err
}

// records repeats the setup on every row, so that the files of many machines can be joined.
func (r *Report) records() (records [][]string) {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	for _, result := range r.Results {
		gpu := ""
		if result.Split.GPU != nil {
			gpu = number(*result.Split.GPU)
		}
		var header, record []string
		for _, f := range []fact{
			{"skinning", spreadsheetText(result.Skinning)}, {"instances", strconv.Itoa(result.Instances)},
			{"triangles", strconv.Itoa(result.Triangles)}, {"triangles_drawn", strconv.Itoa(result.TrianglesDrawn)},
			{"vertices", strconv.Itoa(result.Vertices)}, {"frames", strconv.Itoa(result.Frames)},
			{"median_ms", number(result.Frame.Median)}, {"p95_ms", number(result.Frame.P95)},
			{"p99_ms", number(result.Frame.P99)}, {"worst_ms", number(result.Frame.Worst)},
			{"sampling_ms", number(result.Split.Sampling)}, {"skinning_ms", number(result.Split.Skinning)},
			{"upload_ms", number(result.Split.Upload)}, {"recording_ms", number(result.Split.Recording)}, {"gpu_ms", gpu},
			{"vertices_per_second", number(result.VerticesPerSecond)}, {"uploaded_bytes_per_frame", fmt.Sprint(result.UploadedBytes)},
			{"device_bytes", fmt.Sprint(result.DeviceBytes)}, {"heap_bytes", fmt.Sprint(result.HeapBytes)},
			{"allocs_per_frame", number(result.AllocsPerFrame)},
			{"model", spreadsheetText(r.Model)}, {"device", spreadsheetText(r.Device)}, {"driver", spreadsheetText(r.Driver)},
			{"software", strconv.FormatBool(r.Software)}, {"cpu", spreadsheetText(r.CPU)}, {"kernel", spreadsheetText(r.Kernel)},
			{"threads", strconv.Itoa(r.Threads)}, {"width", strconv.Itoa(r.Width)}, {"height", strconv.Itoa(r.Height)},
			{"msaa", strconv.Itoa(r.MSAA)}, {"method", spreadsheetText(r.Method)}, {"shading", spreadsheetText(r.Shading)},
			{"program", spreadsheetText(r.Program)}, {"version", strconv.Itoa(r.Version)},
		} {
			header, record = append(header, f.Name), append(record, f.Value)
		}
		if records == nil {
			records = append(records, header)
		}
		records = append(records, record)
	}
	return records
}

// spreadsheetText keeps a spreadsheet from taking a name for a formula. In
// some countries it splits cells at semicolons, so each of those begins one too.
func spreadsheetText(s string) string {
	cells := strings.Split(s, ";")
	for i, cell := range cells {
		if strings.IndexAny(strings.TrimLeft(cell, ` "`), "=+-@") == 0 {
			cells[i] = "'" + cell
		}
	}
	return strings.Join(cells, ";")
}

// writeBenchstat writes Go's benchmark format, with a line for each round,
// because benchstat takes lines for independent samples and frames are not.
func (r *Report) writeBenchstat(out *bytes.Buffer) {
	// benchstat compares only files whose keys agree, so the versions go in a comment.
	fmt.Fprintf(out, "# vkview %s, driver %s\n", r.Program, r.Driver)
	fmt.Fprintf(out, "model: %s\ndevice: %s\nsoftware: %t\ncpu: %s\nsettings: %s\n", r.Model, r.Device, r.Software, r.CPU, r.settings())
	for _, result := range r.Results {
		path := strings.Join(strings.Fields(result.Skinning), "_")
		for i, ms := range result.roundMedians() {
			fmt.Fprintf(out, "BenchmarkFrame/skinning=%s/instances=%d\t%d\t%.0f ns/op\t%.0f vertices/s\t%d uploaded-B/op\n",
				path, result.Instances, len(result.Samples[i]), ms*1e6, perSecond(result.Vertices, ms), result.UploadedBytes)
		}
	}
}

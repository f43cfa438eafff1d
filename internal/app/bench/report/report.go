// Package report turns the frame times of "vkview bench" into statistics and
// verdicts, writes them in several formats, and compares them with a baseline.
package report

import (
	"slices"
	"time"

	"vkview/internal/fileio/text"
)

// Frame is how long one frame and its stages took. GPU is negative when the device has no timestamps.
type Frame struct{ Total, Sampling, Skinning, Upload, Recording, GPU time.Duration }

// Run is the measurements of one skinning path at one instance count.
type Run struct {
	Skinning  string
	Instances int
	// These count a whole frame, over all instances.
	Triangles, TrianglesDrawn, Vertices, Draws int
	UploadedBytes                              int64

	DeviceBytes, HeapBytes int64
	AllocsPerFrame         float64
	// The paths take turns, so rounds with one index ran under much the same conditions.
	Rounds [][]Frame
}

// Setup says what was measured, and on what.
type Setup struct {
	Program  string  `json:"program"` // vkview's version
	Model    string  `json:"model"`
	Device   string  `json:"device"`
	Driver   string  `json:"driver"`
	Software bool    `json:"software"`
	CPU      string  `json:"cpu"`
	Kernel   string  `json:"kernel"` // the SIMD kernel of the cpu path
	Threads  int     `json:"threads"`
	Width    int     `json:"width"`
	Height   int     `json:"height"`
	MSAA     int     `json:"msaa"`
	Method   string  `json:"method"`
	Shading  string  `json:"shading"`
	LOD      float32 `json:"lod"` // in pixels; 0 is every triangle, as in reports from before there were levels
	// Window names the quality that a timed window settled on. It is empty for offscreen frames.
	Window string `json:"window,omitempty"`
}

// version is that of the JSON format. It changes when a field goes or changes its meaning.
const version = 1

// Report is the outcome of a benchmark, laid out as its JSON is.
type Report struct {
	Version int `json:"version"`
	Setup
	Results  []Result  `json:"results"`
	Verdicts []Verdict `json:"verdicts"`
}

// Result sums up a [Run].
type Result struct {
	Skinning          string      `json:"skinning"`
	Instances         int         `json:"instances"`
	Triangles         int         `json:"triangles"`
	TrianglesDrawn    int         `json:"triangles_drawn"`
	Vertices          int         `json:"vertices"`
	Draws             int         `json:"draw_calls"`
	Frames            int         `json:"frames"`
	Frame             Percentiles `json:"frame_ms"`
	Split             Split       `json:"split_ms"`
	VerticesPerSecond float64     `json:"vertices_per_second"`
	UploadedBytes     int64       `json:"uploaded_bytes_per_frame"`
	DeviceBytes       int64       `json:"device_bytes"`
	HeapBytes         int64       `json:"heap_bytes"`
	AllocsPerFrame    float64     `json:"allocs_per_frame"`
	Samples           [][]float64 `json:"samples_ms"` // every frame, by round
}

// Percentiles are frame times in milliseconds.
type Percentiles struct {
	Median float64 `json:"median"`
	P95    float64 `json:"p95"`
	P99    float64 `json:"p99"`
	Worst  float64 `json:"worst"`
}

// Split holds the median of each stage, in milliseconds.
type Split struct {
	Sampling  float64  `json:"sampling"`
	Skinning  float64  `json:"skinning"`
	Upload    float64  `json:"upload"`
	Recording float64  `json:"recording"`
	GPU       *float64 `json:"gpu"` // nil without timestamps
}

// New sums up runs, in their order. A run with no frames is left out.
func New(s Setup, runs []Run) *Report {
	r := &Report{Version: version, Setup: s, Results: []Result{}, Verdicts: []Verdict{}}
	for _, run := range runs {
		if result, ok := summarize(run); ok {
			r.Results = append(r.Results, result)
		}
	}
	r.makePrintable()
	for _, rivals := range r.byInstances() {
		if len(rivals) > 1 {
			r.Verdicts = append(r.Verdicts, judge(rivals))
		}
	}
	return r
}

func summarize(run Run) (result Result, ok bool) {
	var samples [][]float64
	var sampling, skinning, upload, recording, gpu []float64
	for _, round := range run.Rounds {
		var totals []float64
		for _, f := range round {
			totals = append(totals, milliseconds(max(f.Total, 1))) // a coarse clock can give zero
			sampling, skinning = append(sampling, milliseconds(f.Sampling)), append(skinning, milliseconds(f.Skinning))
			upload, recording = append(upload, milliseconds(f.Upload)), append(recording, milliseconds(f.Recording))
			if f.GPU >= 0 {
				gpu = append(gpu, milliseconds(f.GPU))
			}
		}
		if len(totals) > 0 {
			samples = append(samples, totals)
		}
	}
	if len(samples) == 0 {
		return Result{}, false
	}
	all := slices.Concat(samples...)
	result = Result{
		Skinning: run.Skinning, Instances: run.Instances,
		Triangles: run.Triangles, TrianglesDrawn: run.TrianglesDrawn, Vertices: run.Vertices, Draws: run.Draws,
		Frames:            len(all),
		Frame:             Percentiles{median(all), percentile(all, 95), percentile(all, 99), slices.Max(all)},
		Split:             Split{Sampling: median(sampling), Skinning: median(skinning), Upload: median(upload), Recording: median(recording)},
		VerticesPerSecond: perSecond(run.Vertices, median(all)),
		UploadedBytes:     run.UploadedBytes, DeviceBytes: run.DeviceBytes, HeapBytes: run.HeapBytes,
		AllocsPerFrame: run.AllocsPerFrame,
		Samples:        samples,
	}
	if len(gpu) > 0 {
		result.Split.GPU = new(median(gpu))
	}
	return result, true
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// makePrintable escapes the names once, for every format.
func (r *Report) makePrintable() {
	names := []*string{&r.Program, &r.Model, &r.Device, &r.Driver, &r.CPU, &r.Kernel, &r.Method, &r.Shading, &r.Window}
	for i := range r.Results {
		names = append(names, &r.Results[i].Skinning)
	}
	for i := range r.Verdicts {
		names = append(names, &r.Verdicts[i].Fastest, &r.Verdicts[i].Text)
	}
	for _, name := range names {
		*name = text.Printable(*name)
	}
}

// byInstances groups the results by instance count, smallest first.
func (r *Report) byInstances() (groups [][]Result) {
	sorted := slices.Clone(r.Results)
	slices.SortStableFunc(sorted, func(a, b Result) int { return a.Instances - b.Instances })
	for i, result := range sorted {
		if i == 0 || result.Instances != sorted[i-1].Instances {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], result)
	}
	return groups
}

func (r Result) roundMedians() (medians []float64) {
	for _, round := range r.Samples {
		medians = append(medians, median(round))
	}
	return medians
}

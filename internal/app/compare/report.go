package compare

import (
	"errors"
	"fmt"
	"math"

	"vkview/internal/app/bench/report"
	"vkview/scene"
)

// version is that of the JSON format. It changes when a field goes or changes its meaning.
const version = 1

// Report is the outcome of a comparison, laid out as its JSON is.
type Report struct {
	Version   int       `json:"version"`
	Passed    bool      `json:"passed"`
	Models    []Model   `json:"models"`
	Device    string    `json:"device"`
	Driver    string    `json:"driver"`
	Software  bool      `json:"software"`
	Kernel    string    `json:"kernel"` // the SIMD kernel of the cpu path
	Method    string    `json:"method"`
	Instances int       `json:"instances"`
	Times     []float32 `json:"times"`
	Tolerance Tolerance `json:"tolerance"`
	Results   []Result  `json:"results"`

	speed *report.Report
}

// Model is one of the files compared.
type Model struct {
	Name     string   `json:"name"`
	Clips    []string `json:"clips"`
	Vertices int      `json:"vertices"`
	Size     float32  `json:"size"` // the diagonal of its largest pose
}

// Tolerance is what the paths were held to.
type Tolerance struct {
	Position float64 `json:"position_share"`
	Raised   bool    `json:"raised"` // above the default, to what float32 can resolve
	Degrees  float64 `json:"normal_degrees"`
}

// Result is one path's errors and speed.
type Result struct {
	Skinning       string     `json:"skinning"`
	Passed         bool       `json:"passed"`
	Position       Difference `json:"position"`       // in the model's units
	Share          Difference `json:"position_share"` // of the model's size
	Normal         Difference `json:"normal_degrees"`
	Tangent        Difference `json:"tangent_degrees"`
	NotFinite      int        `json:"not_finite"` // vertices with NaN or infinity, which the figures leave out
	FirstNotFinite *Place     `json:"first_not_finite"`
	Speed          *Speed     `json:"speed"`
}

// Difference sums up one attribute's errors, over every vertex at every time.
type Difference struct {
	Max       float64 `json:"max"`
	RMS       float64 `json:"rms"`
	Worst     *Place  `json:"worst"` // nil if there is no difference
	Compared  int     `json:"compared"`
	Undefined int     `json:"undefined"` // left out, for want of one right answer

	squares float64
}

// Place is a vertex at a time.
type Place struct {
	Model     int     `json:"model"` // an index into [Report.Models]
	Instance  int     `json:"instance"`
	Node      string  `json:"node"`
	Mesh      string  `json:"mesh"`
	Primitive int     `json:"primitive"`
	Vertex    int     `json:"vertex"` // as the file numbers it
	Time      float32 `json:"time"`
}

// Speed is what a whole frame costs on a path, in the units of `vkview bench`.
type Speed struct {
	Frames            int                `json:"frames"`
	Frame             report.Percentiles `json:"frame_ms"`
	Split             report.Split       `json:"split_ms"`
	VerticesPerSecond float64            `json:"vertices_per_second"`
}

// SetSpeed adds a benchmark of the same paths.
func (r *Report) SetSpeed(speed *report.Report) {
	r.speed = speed
	for i, timed := range speed.Results {
		r.Results[i].Speed = &Speed{timed.Frames, timed.Frame, timed.Split, timed.VerticesPerSecond}
	}
}

// add compares one part.
func (r *Result) add(got *scene.Surface, want *expected, at Place, size float64) {
	for v, doubts := range want.doubts {
		if !finiteVertex(got, v) || !finiteVertex(&want.Surface, v) {
			if r.NotFinite++; r.NotFinite == 1 {
				r.FirstNotFinite = want.locate(at, v)
			}
			continue
		}
		record := func(d *Difference, by float64, undefinedBy doubt) {
			if doubts&(undefinedBy|noPlace) != 0 {
				d.Undefined++
				return
			}
			d.Compared, d.squares = d.Compared+1, d.squares+by*by
			if by > d.Max {
				d.Max, d.Worst = by, want.locate(at, v)
			}
		}
		moved := distance(got.Positions[v], want.Positions[v])
		record(&r.Position, moved, 0)
		record(&r.Share, moved/size, 0)
		if want.Normals != nil {
			angle := degrees(got.Normals[v], want.Normals[v])
			if doubts&noSide != 0 {
				angle = min(angle, 180-angle)
			}
			record(&r.Normal, angle, noNormal)
		}
		if want.Tangents != nil {
			angle := degrees(got.Tangents[v].Vec3(), want.Tangents[v].Vec3())
			if got.Tangents[v][3] != want.Tangents[v][3] && doubts&noSide == 0 {
				angle = 180 // the wrong handedness turns the bitangent right round
			}
			record(&r.Tangent, angle, noTangent)
		}
	}
}

func finiteVertex(s *scene.Surface, v int) bool {
	return finite(s.Positions[v][:]) && (s.Normals == nil || finite(s.Normals[v][:])) && (s.Tangents == nil || finite(s.Tangents[v][:]))
}

// measure is a difference, and what it is held to.
type measure struct {
	*Difference
	name, unit string
	tolerance  float64
}

func (r *Result) measures(t Tolerance) []measure {
	return []measure{
		{&r.Share, "position", " of the model's size", t.Position}, {&r.Normal, "normal", "°", t.Degrees}, {&r.Tangent, "tangent", "°", t.Degrees},
	}
}

func (r *Report) judge() {
	for i := range r.Results {
		result := &r.Results[i]
		for _, d := range []*Difference{&result.Position, &result.Share, &result.Normal, &result.Tangent} {
			d.RMS = math.Sqrt(d.squares / float64(max(d.Compared, 1)))
		}
		result.Passed = len(r.faults(result)) == 0
	}
	r.Passed = r.Err() == nil
}

func (r *Report) faults(result *Result) (faults []error) {
	if result.NotFinite > 0 {
		faults = append(faults, fmt.Errorf("the %s path gives NaN or infinity %d times, first at %s", result.Skinning, result.NotFinite, r.describe(result.FirstNotFinite)))
	}
	for _, m := range result.measures(r.Tolerance) {
		if m.Max > m.tolerance {
			faults = append(faults, fmt.Errorf("the %s path's %s is off by %.3g%s, past the tolerance of %.3g, at %s",
				result.Skinning, m.name, m.Max, m.unit, m.tolerance, r.describe(m.Worst)))
		}
	}
	return faults
}

// Err says, a line to each, how the paths failed. It is nil if all passed.
func (r *Report) Err() error {
	var faults []error
	for i := range r.Results {
		faults = append(faults, r.faults(&r.Results[i])...)
	}
	return errors.Join(faults...)
}

// WorstTime returns the time of the error that is largest for its tolerance.
func (r *Report) WorstTime() float32 {
	time, worst := r.Times[0], 0.0
	for i := range r.Results {
		if at := r.Results[i].FirstNotFinite; at != nil {
			return at.Time
		}
		for _, m := range r.Results[i].measures(r.Tolerance) {
			if excess := m.Max / max(m.tolerance, 1e-30); excess > worst {
				time, worst = m.Worst.Time, excess
			}
		}
	}
	return time
}

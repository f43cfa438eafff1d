package diff

import (
	"errors"
	"fmt"
	"strings"

	"vkview/anim"
	"vkview/internal/fileio/text"
	"vkview/mgl"
)

// version is that of the JSON format. It changes when a field goes or changes its meaning.
const version = 1

// Report says how two files' motion differs, laid out as its JSON is.
type Report struct {
	Version    int      `json:"version"`
	Passed     bool     `json:"passed"`
	First      File     `json:"first"`
	Second     File     `json:"second"`
	Measured   string   `json:"measured"` // surfaces or, for a bare skeleton, joints
	Size       float64  `json:"size"`     // the diagonal of the first model
	Tolerance  Distance `json:"tolerance"`
	Largest    Distance `json:"largest"` // in any clip
	Clips      []Clip   `json:"clips"`
	OnlyFirst  Only     `json:"only_in_first"`
	OnlySecond Only     `json:"only_in_second"`
	Failures   []string `json:"failures"`

	shapes [2]*shape
}

// File is one side of the comparison.
type File struct {
	Name       string `json:"name"`
	Vertices   int    `json:"vertices"`
	Joints     int    `json:"joints"`
	Clips      int    `json:"clips"`
	Influences int    `json:"influences"` // the most on one vertex
}

// Only lists what one file has and the other lacks.
type Only struct {
	Clips  []string `json:"clips"`
	Joints []string `json:"joints"`
	Morphs []Morph  `json:"morph_targets"`
}

// Morph is a morph target of a node.
type Morph struct {
	Name     string `json:"name"`
	Node     string `json:"node"`
	Animated bool   `json:"animated"`
}

// Distance is a length in the first model's units, and as a share of its size.
type Distance struct {
	Units float64 `json:"units"`
	Share float64 `json:"share"`
}

// Clip is the outcome for one pair of clips.
type Clip struct {
	Name           string   `json:"name"`
	SecondName     string   `json:"second_name"`
	MatchedBy      string   `json:"matched_by"` // name, order, or none for the rest poses
	Duration       float32  `json:"duration"`
	SecondDuration float32  `json:"second_duration"`
	Samples        int      `json:"samples"`
	Passed         bool     `json:"passed"`
	Largest        Distance `json:"largest"`
	Mean           Distance `json:"mean"`
	Worst          Place    `json:"worst"`
	Joints         []Joint  `json:"joints"`
	Causes         []Cause  `json:"causes"`
	// Unexplained is the largest distance found with the causes undone. It is nil if none can be undone.
	Unexplained *Distance `json:"unexplained"`

	clips   [2]*anim.Clip
	moments []moment
}

// moment is the distances at one sampled time.
type moment struct {
	time float32
	gap
	mean float64
}

// Place is where and when two surfaces are farthest apart.
type Place struct {
	Time     float32  `json:"time"`
	Joint    string   `json:"joint"`
	Position mgl.Vec3 `json:"position"`
	Side     string   `json:"side"` // first or second: whose vertex is there
}

// Joint is a joint's worst errors in one clip.
type Joint struct {
	Name         string   `json:"name"`
	Position     Distance `json:"position"`
	PositionTime float32  `json:"position_time"`
	Degrees      float64  `json:"degrees"` // in the world
	DegreesTime  float32  `json:"degrees_time"`
	// OwnDegrees is against the joint's parent, so it leaves out what the joint inherits.
	OwnDegrees     float64 `json:"own_degrees"`
	OwnDegreesTime float32 `json:"own_degrees_time"`
}

// Cause is an explanation of a difference.
type Cause struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (r *Report) only() [2]*Only { return [2]*Only{&r.OnlyFirst, &r.OnlySecond} }

func (r *Report) distance(units float64) Distance { return Distance{units, units / r.Size} }

// String gives both measures.
func (d Distance) String() string { return fmt.Sprintf("%.3g (%s)", d.Units, d.Percent()) }

// Percent gives the share.
func (d Distance) Percent() string {
	switch percent := 100 * d.Share; {
	case percent >= 100:
		return fmt.Sprintf("%.0f%%", percent)
	case percent < 1e-4:
		return "0%"
	default:
		return fmt.Sprintf("%.3g%%", percent)
	}
}

// Title names the clip for a reader.
func (c *Clip) Title() string {
	if c.SecondName == c.Name || c.MatchedBy == "order" && standInName.MatchString(c.SecondName) {
		return text.Printable(c.Name)
	}
	return text.Printable(c.Name + " / " + c.SecondName)
}

// worstClip returns the clip with the largest distance.
func (r *Report) worstClip() *Clip {
	worst := &r.Clips[0]
	for i := range r.Clips {
		if r.Clips[i].Largest.Units > worst.Largest.Units {
			worst = &r.Clips[i]
		}
	}
	return worst
}

func quoted(name string) string { return `"` + text.Printable(name) + `"` }

func (r *Report) judge() {
	second := text.Printable(r.Second.Name)
	for _, name := range r.OnlyFirst.Clips {
		r.Failures = append(r.Failures, fmt.Sprintf("%s lacks the clip %s", second, quoted(name)))
	}
	var morphs []string
	for _, morph := range r.OnlyFirst.Morphs {
		if morph.Animated {
			morphs = append(morphs, morph.Name)
		}
	}
	if len(morphs) > 0 {
		r.Failures = append(r.Failures, fmt.Sprintf("%s lacks %s: %s", second, count(len(morphs), "animated morph target"), some(morphs)))
	}
	for i := range r.Clips {
		if clip := &r.Clips[i]; !clip.Passed {
			r.Failures = append(r.Failures, fmt.Sprintf("%s: the %s part by %v at %.4g s, near %s, past the tolerance of %s",
				clip.Title(), r.Measured, clip.Largest, clip.Worst.Time, quoted(clip.Worst.Joint), r.Tolerance.Percent()))
		}
	}
	r.Largest, r.Passed = r.worstClip().Largest, len(r.Failures) == 0
}

// Err says, a line to each, how the second file failed. It is nil if it passed.
func (r *Report) Err() error {
	if r.Passed {
		return nil
	}
	return errors.New(strings.Join(r.Failures, "\n"))
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// some lists names, or the first of very many.
func some(names []string) string {
	const most = 20
	list := strings.Join(namesOf(names[:min(len(names), most)], quoted), ", ")
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", list, len(names)-most)
	}
	return list
}

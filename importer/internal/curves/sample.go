package curves

import (
	"math"
	"slices"

	"vkview/importer/internal/affine"
)

// Timeline says where a function of time is worth looking at. Times are the file's own, in seconds.
type Timeline struct {
	Start, End float64 // Start becomes the clip's time 0
	FPS        float64 // the bake is exact on every frame from Start; zero means no frames
	// Keys are where the function may turn a corner, and Steps where it may jump.
	// They may be in any order, repeat, and lie outside the clip.
	Keys, Steps []float64
	// Cuts are keys from which the bake goes straight to the next key or frame, whatever the function does between.
	Cuts []float64
}

// stepMargin is how long before and after a step's own time its value there holds,
// so that a frame's time may be rounded either way and still show that frame.
const stepMargin = 5e-5

// lane is the numbers of one channel within a sample.
type lane struct {
	first, width int
	rotation     bool
	tolerance    float64 // radians for a rotation
	relative     bool    // the tolerance is a share of any value above 1
}

// sampler picks the times at which straight lines follow a function closely enough.
type sampler struct {
	*Baker
	Timeline
	lanes   []lane
	width   int
	at      func(seconds float64, out []float64)
	scratch []float64 // two samples for each depth of refinement
}

// maxDepth cuts a span into 3⁶ pieces at most.
const maxDepth = 6

type mark struct {
	time      float64
	step, cut bool
}

// marks returns the timeline's ends, keys and steps in order, with those that nearly coincide as one.
func (t *Timeline) marks() []mark {
	end := max(t.Start, t.End)
	times := append(make([]float64, 0, 2+len(t.Keys)+len(t.Steps)), t.Start)
	for _, list := range [...][]float64{t.Keys, t.Steps} {
		for _, time := range list {
			if time > t.Start && time < end {
				times = append(times, time)
			}
		}
	}
	times = append(times, end)
	slices.Sort(times)
	marks := make([]mark, 0, len(times))
	for _, time := range times {
		if len(marks) == 0 || time-marks[len(marks)-1].time > 1e-7 {
			marks = append(marks, mark{time: time})
		}
	}
	find := func(time float64) *mark {
		i, _ := slices.BinarySearchFunc(marks, time-1e-7, func(m mark, time float64) int { return int(math.Copysign(1, m.time-time)) })
		if i < len(marks) && marks[i].time < time+1e-7 {
			return &marks[i]
		}
		return &mark{}
	}
	for _, time := range t.Steps {
		m := find(time)
		m.time, m.step = time, true // only its exact time is sure to be on the right side of the jump
	}
	for _, time := range t.Cuts {
		find(time).cut = true
	}
	return marks
}

func (s *sampler) run() error {
	s.scratch = make([]float64, (2*maxDepth+5)*s.width)
	s.times, s.values = s.times[:0], s.values[:0]
	marks := s.marks()
	s.add(marks[0].time, s.eval(marks[0].time, 0))
	for i := 1; i < len(marks); i++ {
		if err := s.span(marks[i-1], marks[i]); err != nil {
			return err
		}
	}
	return s.check()
}

// span adds the keys after one mark, up to and including the next.
func (s *sampler) span(from, to mark) error {
	start, end := from.time, to.time
	margin := min(max(stepMargin, (end-s.Start)*3e-7), (end-start)/4)
	if from.step {
		start += margin
		s.jump(start, s.eval(start, 0))
	}
	if to.step {
		end -= margin
	}
	if frame := 1 / s.FPS; s.FPS > 0 && end-start > 1.01*frame && !s.straight(start, end) {
		for n := math.Floor((start-s.Start)*s.FPS+0.001) + 1; n < (end-s.Start)*s.FPS-0.001; n++ {
			time := s.Start + n*frame
			s.refine(start, time, s.eval(time, 0), 0)
			start = time
			if err := s.check(); err != nil {
				return err
			}
		}
	}
	if from.cut {
		s.add(end, s.eval(end, 0))
	} else {
		s.refine(start, end, s.eval(end, 0), 0)
	}
	if to.step {
		value := s.eval(to.time, 0)
		s.jump(end, value)
		s.add(to.time, value)
	}
	return s.check()
}

// straight reports whether a line from the last key is as good as the function up to end. Its
// probes are at irrational shares of the way, where whole turns and cycles cannot hide.
func (s *sampler) straight(start, end float64) bool {
	goal := s.eval(end, 0)
	for _, share := range [...]float64{0.0901699, 0.381966, 0.618034, 0.854102} {
		if s.strays(s.last(), goal, s.eval(start+share*(end-start), 1), share, 1e-3) {
			return false
		}
	}
	return true
}

// refine adds a key at end, and before it as many as a line from the last key needs.
func (s *sampler) refine(start, end float64, goal []float64, depth int) {
	early, late := (2*start+end)/3, (start+2*end)/3
	a, b := s.eval(early, 2*depth+1), s.eval(late, 2*depth+2)
	// A cubic strays from its chord by up to 1.3 times what it does at the thirds.
	const caution = 0.7
	switch {
	case !s.strays(s.last(), goal, a, 1.0/3, caution) && !s.strays(s.last(), goal, b, 2.0/3, caution):
		s.add(end, goal)
	case depth == maxDepth:
		// If either end is level, this is a jump that no step announced, and not just a steep curve.
		const level = 10
		if !s.strays(s.last(), s.last(), a, 0, level) || !s.strays(goal, goal, b, 0, level) {
			s.jump(early, goal)
		}
		s.add(end, goal)
	default:
		s.refine(start, early, a, depth+1)
		s.refine(early, late, b, depth+1)
		s.refine(late, end, goal, depth+1)
	}
}

// strays reports whether actual is further than a share of the tolerance from the line between two samples.
func (s *sampler) strays(from, to, actual []float64, along, share float64) bool {
	for _, l := range s.lanes {
		from, to, actual := from[l.first:][:l.width], to[l.first:][:l.width], actual[l.first:][:l.width]
		if l.rotation {
			line := affine.Quat(from).Slerp(affine.Quat(to), along)
			off := line.Inverse().Mul(affine.Quat(actual))
			if 2*affine.Vec(off[:3]).Len() > share*l.tolerance {
				return true
			}
			continue
		}
		for i, value := range actual {
			// No number of keys makes float32 finer than it is.
			allowed := max(share*l.tolerance, 6e-8*math.Abs(value))
			if l.relative {
				allowed = share * l.tolerance * max(1, math.Abs(value))
			}
			if math.Abs(from[i]+(to[i]-from[i])*along-value) > allowed {
				return true
			}
		}
	}
	return false
}

func (s *sampler) eval(time float64, slot int) []float64 {
	out := s.scratch[slot*s.width:][:s.width]
	s.at(time, out)
	s.work += s.width
	return out
}

func (s *sampler) last() []float64 { return s.values[len(s.values)-s.width:] }

// add appends a key. One that float32 cannot put after the last takes its place.
func (s *sampler) add(time float64, value []float64) {
	rounded := float32(max(0, time-s.Start))
	if n := len(s.times); n > 0 && rounded <= s.times[n-1] {
		copy(s.last(), value)
		return
	}
	s.times, s.values = append(s.times, rounded), append(s.values, value...)
}

// jump holds the last value until time, and changes it at the next instant that float32 has.
func (s *sampler) jump(time float64, value []float64) {
	if slices.Equal(s.last(), value) {
		return
	}
	s.add(time, s.last())
	s.times, s.values = append(s.times, math.Nextafter32(s.times[len(s.times)-1], math.MaxFloat32)), append(s.values, value...)
}

package diff

import (
	"fmt"
	"math"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// timeline takes a time of the first clip to the time at which the second has that pose.
type timeline struct {
	stretch, shift float32
	period         float32 // if not zero, the second clip wraps round after this long
	trimmed        bool    // the times are the same, but one clip ends sooner
}

var (
	sameTime   = timeline{stretch: 1}
	usualRates = []float32{30, 24, 25, 60, 50, 120}
)

func (l timeline) changes() bool { return l != sameTime }

func (l timeline) at(time float32) float32 {
	time = l.stretch*time + l.shift
	if l.period > 0 {
		time -= l.period * float32(math.Floor(float64(time/l.period)))
	}
	return time
}

// overlap returns the part of the first clip's time that the second has too.
func (l timeline) overlap(clip *Clip) (start, end float32) {
	switch {
	case !l.changes():
		return 0, max(clip.Duration, clip.SecondDuration)
	case l.period > 0:
		return 0, clip.Duration
	}
	return max(0, -l.shift/l.stretch), min(clip.Duration, (clip.SecondDuration-l.shift)/l.stretch)
}

// timelines returns no change, and then the changes that the clips' keys and joints suggest.
func (t *trial) timelines(place mgl.Affine) []timeline {
	start, end := span(t.clip.clips[0])
	secondStart, secondEnd := span(t.clip.clips[1])
	found := []timeline{sameTime}
	if end <= start || secondEnd <= secondStart {
		return found
	}
	stretch := (secondEnd - secondStart) / (end - start)
	candidates := []timeline{
		{stretch: 1, shift: secondStart - start}, {stretch: 1, shift: secondEnd - end},
		{stretch: secondEnd / end}, {stretch: stretch, shift: secondStart - stretch*start},
	}
	if numeric.Abs(secondEnd-end) > sameKey {
		candidates = append(candidates, timeline{stretch: 1, trimmed: true})
	}
	candidates = append(candidates, t.bestShift(place, 0), t.bestShift(place, secondEnd), t.bestRate(place))
	for _, line := range candidates {
		if numeric.Abs(line.shift) <= sameKey {
			line.shift, line.period = 0, 0
		}
		if numeric.Abs(line.stretch-1)*end <= sameKey {
			line.stretch = 1
		}
		// Any two clips agree over a short enough time.
		if from, to := line.overlap(t.clip); to-from >= (end-start)/4 && !slices.Contains(found, line) {
			found = append(found, line)
		}
	}
	return found
}

// misfit says how badly a timeline brings the joints together. They are far quicker to pose than the surfaces.
func (t *trial) misfit(place mgl.Affine, line timeline) (sum float64) {
	first, second := t.gauges[0].bodies[0], t.gauges[0].bodies[1]
	start, end := line.overlap(t.clip)
	for _, time := range evenly(start, end, trialTimes) {
		first.pose(t.clip.clips[0], time, mgl.IdentAffine())
		second.pose(t.clip.clips[1], line.at(time), place)
		for _, pair := range t.joints {
			a, b := first.inst.World(pair.nodes[0]), second.inst.World(pair.nodes[1])
			// The axes count too, for what only turns. Their lengths are left out, since a joint's units may be any.
			turned := distance(a.Col(0).Normalize(), b.Col(0).Normalize()) + distance(a.Col(1).Normalize(), b.Col(1).Normalize())
			sum += distance(a.Col(3), b.Col(3))/t.Size + turned/10
		}
	}
	return sum
}

// bestShift finds a shift that the keys do not show, as when a clip was baked again over the same frames.
func (t *trial) bestShift(place mgl.Affine, period float32) timeline {
	const steps, rounds = 32, 4
	best := timeline{stretch: 1, period: period}
	least, reach := t.misfit(place, best), min(t.clip.Duration, t.clip.SecondDuration)/2
	for range rounds {
		centre := best.shift
		for step := -steps; step <= steps; step++ {
			line := timeline{stretch: 1, shift: centre + reach*float32(step)/steps, period: period}
			if sum := t.misfit(place, line); sum < least {
				best, least = line, sum
			}
		}
		reach /= steps / 2
	}
	return best
}

// bestRate finds a change of frame rate that the clips' lengths do not show.
func (t *trial) bestRate(place mgl.Affine) timeline {
	best, least := sameTime, t.misfit(place, sameTime)
	for _, made := range usualRates {
		for _, played := range usualRates {
			line := timeline{stretch: made / played}
			if sum := t.misfit(place, line); sum < least {
				best, least = line, sum
			}
		}
	}
	return best
}

func (l timeline) describe(clip *Clip) (causes []Cause) {
	if l.trimmed {
		return []Cause{{"length", fmt.Sprintf("The clips agree while both play, but the first lasts %.4g s and the second %.4g s.", clip.Duration, clip.SecondDuration)}}
	}
	if l.stretch != 1 {
		causes = append(causes, Cause{"time_stretch", fmt.Sprintf("The timeline is stretched: the second clip takes %.4g times as long%s.", l.stretch, frameRates(l.stretch))})
	}
	if l.shift != 0 {
		way := "later"
		if l.shift < 0 {
			way = "earlier"
		}
		causes = append(causes, Cause{"time_shift", fmt.Sprintf("The timeline is shifted: the second clip plays %.3g s %s.", numeric.Abs(l.shift), way)})
	}
	return causes
}

// frameRates names two usual rates that would give a stretch.
func frameRates(stretch float32) string {
	for _, made := range usualRates {
		for _, played := range usualRates {
			if made != played && numeric.Abs(made/played/stretch-1) < 1e-3 {
				return fmt.Sprintf(", as when frames made for %g a second are played at %g", made, played)
			}
		}
	}
	return ""
}

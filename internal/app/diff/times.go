package diff

import (
	"math"
	"slices"

	"vkview/anim"
)

const (
	// sameKey is how near two keys are, in seconds, if they differ only by how a format rounds time.
	sameKey = 2e-4
	// longestStep is the most seconds between two samples, unless that would give more than mostSteps.
	longestStep = 1.0 / 30
	mostSteps   = 3000
)

// sampleTimes returns 0, the keys of some clips, and at least one time between each two of those.
func sampleTimes(clips ...*anim.Clip) []float32 {
	keys := []float32{0}
	for _, clip := range clips {
		if clip != nil {
			keys = append(keys, clip.KeyTimes()...)
		}
	}
	slices.Sort(keys)
	keys = keys[slices.Index(keys, 0):]
	step := max(longestStep, float64(keys[len(keys)-1])/mostSteps)
	var times []float32
	for len(keys) > 0 {
		// Of keys that are the same the latest is taken, when both files have made any step that they hold.
		same := 1
		for same < len(keys) && keys[same]-keys[0] <= sameKey+1e-6*keys[0] {
			same++
		}
		key := keys[same-1]
		times, keys = append(times, key), keys[same:]
		if len(keys) > 0 {
			span := float64(keys[0] - key)
			pieces := max(2, math.Ceil(span/step-1e-3))
			for piece := 1.0; piece < pieces; piece++ {
				times = append(times, key+float32(span*piece/pieces))
			}
		}
	}
	return slices.Compact(times)
}

// evenly returns count times from start to end, with both ends.
func evenly(start, end float32, count int) []float32 {
	times := make([]float32, count)
	for i := range times {
		times[i] = start + (end-start)*float32(i)/float32(count-1)
	}
	return slices.Compact(times)
}

// span returns the times of a clip's first and last keys.
func span(clip *anim.Clip) (first, last float32) {
	if clip == nil || len(clip.KeyTimes()) == 0 {
		return 0, 0
	}
	return max(clip.KeyTimes()[0], 0), clip.Duration()
}

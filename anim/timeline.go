package anim

import (
	"hash/maphash"
	"slices"
	"unsafe"
)

// timelineSet numbers distinct lists of key times. Exporters often repeat one list for every channel.
type timelineSet struct {
	list   [][]float32
	byHash map[uint64]int
	seed   maphash.Seed
}

func (s *timelineSet) add(times []float32) int {
	if s.byHash == nil {
		s.byHash, s.seed = map[uint64]int{}, maphash.MakeSeed()
	}
	hash := maphash.Bytes(s.seed, unsafe.Slice((*byte)(unsafe.Pointer(&times[0])), 4*len(times)))
	if i, found := s.byHash[hash]; found && slices.Equal(s.list[i], times) {
		return i
	}
	s.byHash[hash] = len(s.list)
	s.list = append(s.list, times)
	return len(s.list) - 1
}

// timeline finds the keys around a time. It needs no cursor, so times may jump about.
type timeline struct {
	times []float32
	rate  float32 // keys a second, on average
}

func newTimeline(times []float32) timeline {
	return timeline{times, float32(len(times)-1) / (times[len(times)-1] - times[0])}
}

// span is a place on a timeline: a fraction t of the way from one key to the next.
// Outside the timeline both are the key at that end.
type span struct {
	from, to   int
	t, seconds float32
}

func (l *timeline) locate(time float32) span {
	times, last := l.times, len(l.times)-1
	if time >= times[last] {
		return span{from: last, to: last}
	}
	if !(time >= times[0]) { // NaN too
		return span{}
	}
	// Most clips have evenly spaced keys, and then this guess is right.
	i := int((time - times[0]) * l.rate)
	if uint(i) >= uint(last) || time < times[i] || time >= times[i+1] {
		i = 0
		for count := last; count > 1; count -= count / 2 {
			if middle := i + count/2; times[middle] <= time {
				i = middle
			}
		}
	}
	seconds := times[i+1] - times[i]
	return span{i, i + 1, (time - times[i]) / seconds, seconds}
}

// hermite returns the factors of the first value, its out-tangent, the second value's in-tangent, and that value.
func (s span) hermite() (from, out, in, to float32) {
	t, u := s.t, 1-s.t
	to = t * t * (3 - 2*t)
	return 1 - to, t * u * u * s.seconds, -t * t * u * s.seconds, to
}

package gltfedit

import (
	"fmt"
	"slices"
	"sort"

	"vkview/gltf"
	"vkview/mgl"
)

// Track is the keys of one sampler.
type Track struct {
	Times, Values []float32
	Interpolation string
	Rotation      bool
}

// ReadTrack returns the keys of a checked document's channel.
func ReadTrack(doc *gltf.Document, clip *gltf.Animation, channel gltf.Channel) (t *Track, err error) {
	sampler := clip.Samplers[channel.Sampler]
	t = &Track{Interpolation: sampler.Interpolation, Rotation: channel.Target.Path == "rotation"}
	if t.Times, err = doc.Floats(sampler.Input); err != nil {
		return nil, err
	}
	if !slices.IsSorted(t.Times) {
		return nil, fmt.Errorf("the key times of sampler %d decrease, or are NaN", channel.Sampler)
	}
	t.Values, err = doc.Floats(sampler.Output)
	return t, err
}

// StoreKeys adds keys to the document, and makes a sampler use them.
func StoreKeys(doc *gltf.Document, sampler *gltf.AnimationSampler, times, values []float32) {
	sampler.Input, sampler.Output = Accessor(doc, times), Floats(doc, doc.Accessors[sampler.Output].Type, values)
}

// Floats adds the components of an accessor of any shape, and returns its index.
func Floats(doc *gltf.Document, shape gltf.ElementType, values []float32) int {
	index := Accessor(doc, values)
	doc.Accessors[index].Type, doc.Accessors[index].Count = shape, len(values)/shape.Components()
	return index
}

func (t *Track) key(i int) []float32 {
	size := len(t.Values) / len(t.Times)
	return slices.Clone(t.Values[i*size:][:size])
}

// Between returns the keys from start to end, moved to begin at time 0, with one added at each end.
func (t *Track) Between(start, end float32) (times, values []float32) {
	times, values = []float32{0}, t.keyAt(start)
	for i, time := range t.Times {
		if time > start && time <= end {
			times, values = append(times, time-start), append(values, t.held(i)...)
		}
	}
	if times[len(times)-1] < end-start {
		times, values = append(times, end-start), append(values, t.keyAt(end)...)
	}
	return times, values
}

// held returns a key with no tangent towards the outside of the track, where its value is held.
func (t *Track) held(i int) []float32 {
	key := t.key(i)
	width := len(key) / 3
	if t.Interpolation == "CUBICSPLINE" {
		if i == 0 {
			clear(key[:width])
		}
		if i == len(t.Times)-1 {
			clear(key[2*width:])
		}
	}
	return key
}

// keyAt returns a key that can be put in at a time without changing the curve.
func (t *Track) keyAt(time float32) []float32 {
	next := sort.Search(len(t.Times), func(i int) bool { return t.Times[i] > time })
	key := t.key(max(next-1, 0))
	cubic, width := t.Interpolation == "CUBICSPLINE", len(key)/3
	if next == 0 || next == len(t.Times) || t.Interpolation == "STEP" {
		if cubic {
			clear(key[:width])
			clear(key[2*width:])
		}
		return key
	}
	to, seconds := t.key(next), t.Times[next]-t.Times[next-1]
	s := (time - t.Times[next-1]) / seconds
	switch {
	case cubic:
		for i := range width {
			// The segment as a polynomial in s.
			from, out, in := key[width+i], key[2*width+i]*seconds, to[i]*seconds
			change := to[width+i] - from
			square, cube := 3*change-2*out-in, out+in-2*change
			slope := (out + s*(2*square+3*s*cube)) / seconds
			key[i], key[width+i], key[2*width+i] = slope, from+s*(out+s*(square+s*cube)), slope
		}
	case t.Rotation:
		turned := mgl.QuatXYZW(mgl.Vec4(key)).Normalize().Slerp(mgl.QuatXYZW(mgl.Vec4(to)).Normalize(), s).XYZW()
		copy(key, turned[:])
	default:
		for i := range key {
			key[i] += s * (to[i] - key[i])
		}
	}
	return key
}

// At returns the track's value at a time.
func (t *Track) At(time float32) []float32 {
	key := t.keyAt(time)
	if t.Interpolation == "CUBICSPLINE" {
		return key[len(key)/3:][:len(key)/3]
	}
	return key
}

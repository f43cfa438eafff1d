package rig

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"vkview/gltf"
	"vkview/internal/base/numeric"
	"vkview/internal/gltfedit"
)

// Channel is the keys of one property: a node's, or else one that Pointer names.
type Channel struct {
	*gltfedit.Track
	Node          int
	Path, Pointer string
	Varies        bool
}

// Clip is an animation's channels.
type Clip []Channel

// ReadClip reads and checks the keys of one of the document's animations.
func (r *Rig) ReadClip(index int) (clip Clip, err error) {
	animation := &r.Doc.Animations[index]
	for i, from := range animation.Channels {
		c := Channel{Node: None, Path: from.Target.Path}
		if c.Path != "pointer" {
			c.Node = *from.Target.Node
		} else {
			c.resolve(from.Target.Extensions.Pointer.Pointer)
		}
		c.Track, err = gltfedit.ReadTrack(r.Doc, animation, from)
		if err == nil && (!Finite(c.Times) || !Finite(c.Values)) {
			err = errors.New("its keys hold NaN or infinity")
		}
		if err != nil {
			return nil, fmt.Errorf("animation %d, channel %d: %w", index, i, err)
		}
		c.Rotation, c.Varies = c.Path == "rotation", varies(c.Track)
		clip = append(clip, c)
	}
	return clip, nil
}

// resolve takes a pointer to a node's own property for a plain channel.
func (c *Channel) resolve(pointer string) {
	number, path, _ := strings.Cut(strings.TrimPrefix(pointer, "/nodes/"), "/")
	node, err := strconv.Atoi(number)
	if err == nil && slices.Contains([]string{"translation", "rotation", "scale", "weights"}, path) {
		c.Node, c.Path = node, path
	} else {
		c.Pointer = pointer
	}
}

// Moves reports whether the channel is part of a node's transform.
func (c *Channel) Moves() bool { return c.Node != None && c.Path != "weights" }

// Finite reports whether numbers are free of NaN and infinity.
func Finite(numbers []float32) bool {
	const exponent = 0xff << 23
	return !slices.ContainsFunc(numbers, func(x float32) bool { return math.Float32bits(x)&exponent == exponent })
}

// varies reports whether a track changes by more than rounding.
func varies(t *gltfedit.Track) bool {
	first := t.At(t.Times[0])
	var size float32
	for _, x := range first {
		size = max(size, numeric.Abs(x))
	}
	if t.Interpolation == "CUBICSPLINE" { // a key that is still has no tangents
		first = slices.Concat(make([]float32, len(first)), first, make([]float32, len(first)))
	}
	for key := range slices.Chunk(t.Values, len(first)) {
		for i, x := range key {
			if numeric.Abs(x-first[i]) > 1e-6*size {
				return true
			}
		}
	}
	return false
}

// Timeline returns times at which straight lines between samples follow the channels: their own
// keys, with more where those are far apart or curved, and a pair at each step.
func Timeline(channels []Channel) []float32 {
	times := []float32{0}
	var previous []float32
	widest := float32(1.0 / 20)
	for _, c := range channels {
		switch {
		case !c.Varies:
			times = append(times, c.Times[len(c.Times)-1])
		case c.Interpolation != "STEP" && slices.Equal(c.Times, previous):
		default:
			previous = c.Times
			for i, time := range c.Times {
				if i > 0 && (c.Interpolation == "STEP" || time == c.Times[i-1]) {
					times = append(times, math.Nextafter32(time, -1))
				}
				times = append(times, time)
			}
		}
		if c.Varies && c.Interpolation == "CUBICSPLINE" {
			widest = 1.0 / 50
		}
	}
	slices.Sort(times)
	times = slices.Compact(times[slices.Index(times, 0):])
	const mostAdded = 100_000
	step := max(1.0/60, times[len(times)-1]/mostAdded)
	filled := append(make([]float32, 0, len(times)), 0)
	for i, time := range times[1:] {
		if gap := time - times[i]; gap > widest {
			pieces := float32(math.Ceil(float64(gap / step)))
			for piece := float32(1); piece < pieces; piece++ {
				filled = append(filled, times[i]+gap*piece/pieces)
			}
		}
		filled = append(filled, time)
	}
	return slices.Compact(filled)
}

// Sample returns a channel's values at each of the times, or only once if it is still. Do not change them.
func (c *Channel) Sample(times []float32) (values []float32) {
	switch {
	case !c.Varies:
		return c.At(0)
	case c.Interpolation != "CUBICSPLINE" && slices.Equal(c.Times, times):
		return c.Values
	}
	for _, time := range times {
		values = append(values, c.At(time)...)
	}
	return values
}

// Writer adds channels to a clip, and their keys to a document.
type Writer struct {
	Doc  *gltf.Document
	Clip *gltf.Animation

	times map[timesKey]int
}

// timesKey tells one slice of key times from another, so that channels can share their accessor.
type timesKey struct {
	first *float32
	count int
}

// Add adds a channel. It keeps the channel's slices.
func (w *Writer) Add(c Channel) {
	key := timesKey{&c.Times[0], len(c.Times)}
	if w.times == nil {
		w.times = map[timesKey]int{}
	}
	if _, added := w.times[key]; !added {
		w.times[key] = gltfedit.Accessor(w.Doc, c.Times)
	}
	shape := gltf.Scalar
	if c.Path != "weights" && !strings.HasSuffix(c.Pointer, "/weights") {
		shape = [...]gltf.ElementType{gltf.Scalar, gltf.Vec2, gltf.Vec3, gltf.Vec4}[min(len(c.At(0)), 4)-1]
	}
	gltfedit.Channel(w.Clip, c.Node, c.Path, w.times[key], gltfedit.Floats(w.Doc, shape, c.Values))
	w.Clip.Samplers[len(w.Clip.Samplers)-1].Interpolation = c.Interpolation
	if c.Pointer != "" {
		w.Clip.Channels[len(w.Clip.Channels)-1].Target = gltf.ChannelTarget{
			Path: "pointer", Extensions: gltf.TargetExtensions{Pointer: &gltf.Pointer{Pointer: c.Pointer}},
		}
	}
}

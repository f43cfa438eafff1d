// Package curves bakes any function of time into glTF's linear keys. The result
// is exact on the file's frames and keys, keeps steps sharp, and between frames
// stays within [Angle], [Ratio] and the [Baker]'s length.
package curves

import (
	"context"
	"errors"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/source"
	"vkview/internal/base/limit"
	"vkview/internal/gltfedit"
)

// The errors that a bake may have between frames.
const (
	Angle = 0.02 * math.Pi / 180 // of a rotation, in radians
	Ratio = 2e-4                 // of a scale, weight or other number; relative where that is above 1
	Share = 1e-4                 // of a translation, as a share of the model's size
)

// Baker adds the keys of one file's clips, and counts them against the limit.
type Baker struct {
	src     *source.Source
	cancel  func() error
	length  float64
	work    int         // numbers sampled so far
	parents map[int]int // made when the first node is split

	// The keys of the bake under way. The next one reuses their memory.
	times  []float32
	values []float64 // a sample for each time
}

// NewBaker returns a baker for a model of about the given size, in the units of its translations.
func NewBaker(ctx context.Context, src *source.Source, size float64) *Baker {
	if !(size > 0) {
		size = 1
	}
	return &Baker{src: src, cancel: ctx.Err, length: size * Share}
}

// Spend counts work that a caller does for a bake, in numbers sampled, against the limit.
func (b *Baker) Spend(numbers int) error {
	b.work += numbers
	return b.check()
}

func (b *Baker) check() error {
	// A key of a node is ten numbers, and is sampled about three times to see that it is enough.
	const numbersPerKey, bytesPerKey = 30, 256
	if err := limit.Check("the number of baked keys", b.work/numbersPerKey, b.src.Limits.DecodedBytes()/bytesPerKey); err != nil {
		return err
	}
	return b.cancel()
}

// Weights returns the target of a node's morph weights.
func Weights(node int) gltf.ChannelTarget { return gltf.ChannelTarget{Node: &node, Path: "weights"} }

// Pointer returns the target of a property that KHR_animation_pointer names.
func Pointer(pointer string) gltf.ChannelTarget {
	return gltf.ChannelTarget{Path: "pointer", Extensions: gltf.TargetExtensions{Pointer: &gltf.Pointer{Pointer: pointer}}}
}

// Values adds a channel of width numbers: any count of morph weights, or one to four for a pointer.
// The function at fills all of out.
func (b *Baker) Values(clip *gltf.Animation, target gltf.ChannelTarget, width int, t Timeline, at func(seconds float64, out []float64)) error {
	all := lane{width: width, tolerance: Ratio, relative: true}
	s := sampler{Baker: b, Timeline: t, lanes: []lane{all}, width: width, at: at}
	if err := s.run(); err != nil {
		return err
	}
	return s.write(clip, target, all)
}

// Switch adds a STEP channel for a pointer to a flag, such as a node's visibility.
func (b *Baker) Switch(clip *gltf.Animation, target gltf.ChannelTarget, t Timeline, on func(seconds float64) bool) error {
	s := sampler{Baker: b, Timeline: t, lanes: []lane{{width: 1, tolerance: Ratio}}, width: 1}
	s.at = func(seconds float64, out []float64) {
		out[0] = 0
		if on(seconds) {
			out[0] = 1
		}
	}
	if err := s.run(); err != nil {
		return err
	}
	times, values := s.keys(s.lanes[0])
	flags := make([]byte, len(values)) // the extension wants bytes for a flag
	for i, value := range values {
		flags[i] = byte(value)
	}
	doc := b.src.Doc
	output := gltf.Accessor{BufferView: new(gltfedit.View(doc, flags)), ComponentType: gltf.Uint8, Count: len(flags), Type: gltf.Scalar}
	addChannel(clip, target, gltf.AnimationSampler{
		Input: gltfedit.Accessor(doc, times), Output: gltfedit.Append(&doc.Accessors, output), Interpolation: "STEP",
	})
	return nil
}

// keys rounds one lane, without the keys in the middle of a hold.
func (s *sampler) keys(l lane) (times, values []float32) {
	times, values = make([]float32, 0, len(s.times)), make([]float32, 0, len(s.times)*l.width)
	for i, time := range s.times {
		for _, value := range s.values[i*s.width+l.first:][:l.width] {
			values = append(values, float32(value))
		}
		times = append(times, time)
		n := len(times)
		key := func(back int) []float32 { return values[(n-back)*l.width:][:l.width] }
		if l.rotation && n > 1 {
			alignSign(key(1), key(2))
		}
		if n > 2 && slices.Equal(key(1), key(2)) && slices.Equal(key(2), key(3)) {
			times[n-2] = time
			times, values = times[:n-1], values[:(n-1)*l.width]
		}
	}
	if len(times) < cap(times)/2 {
		return slices.Clone(times), slices.Clone(values)
	}
	return times, values
}

// alignSign puts a quaternion on the side of the one before, for players that do not take the short way themselves.
func alignSign(q, before []float32) {
	if q[0]*before[0]+q[1]*before[1]+q[2]*before[2]+q[3]*before[3] < 0 {
		q[0], q[1], q[2], q[3] = -q[0], -q[1], -q[2], -q[3]
	}
}

func (s *sampler) write(clip *gltf.Animation, target gltf.ChannelTarget, l lane) error {
	times, values := s.keys(l)
	if slices.ContainsFunc(values, func(value float32) bool { return value*0 != 0 }) || times[len(times)-1]*0 != 0 {
		return errors.New("a key is not a finite number (NaN or infinity)")
	}
	shape := gltf.Scalar
	if target.Path != "weights" {
		shape = [...]gltf.ElementType{gltf.Scalar, gltf.Vec2, gltf.Vec3, gltf.Vec4}[l.width-1]
	}
	doc := s.src.Doc
	addChannel(clip, target, gltf.AnimationSampler{Input: gltfedit.Accessor(doc, times), Output: gltfedit.Floats(doc, shape, values)})
	return nil
}

func addChannel(clip *gltf.Animation, target gltf.ChannelTarget, keys gltf.AnimationSampler) {
	clip.Channels = append(clip.Channels, gltf.Channel{Sampler: gltfedit.Append(&clip.Samplers, keys), Target: target})
}

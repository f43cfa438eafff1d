package fbx

import (
	"math"
	"slices"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/curves"
)

// signal is a property over the time of one take.
type signal struct {
	rest   affine.Vec
	layers []signalLayer
	keyed  bool           // some curve has keys
	order  *rotationOrder // of a rotation
}

type signalLayer struct {
	curves [3]*curve
	fixed  affine.Vec
	weight *signal // in percent; nil for the bottom layer
	mode   blendMode
	// whole says that a rotation is composed, or a scale multiplied, rather than blended number by number.
	whole bool
}

// signal reads a property's curves. With no take, the signal holds the property's own value.
func (r *reader) signal(t *take, owner *object, name string, fallback affine.Vec) (*signal, error) {
	s := &signal{rest: owner.vector(name, fallback)}
	if t == nil {
		return s, nil
	}
	for _, tr := range t.tracks[target{owner, name}] {
		l := signalLayer{fixed: s.rest}
		for i, from := range tr.curves {
			l.fixed[i] = finiteOr(tr.fixed[i], s.rest[i])
			if from == nil {
				continue
			}
			var err error
			if l.curves[i], err = r.readCurve(from); err != nil {
				return nil, err
			}
			s.keyed = s.keyed || l.curves[i] != nil
		}
		if !tr.layer.bottom && owner.kind != "AnimationLayer" {
			var err error
			if l.weight, err = r.signal(t, tr.layer.object, "Weight", affine.Vec{100}); err != nil {
				return nil, err
			}
			l.mode = blendMode(tr.layer.number("BlendMode", 0))
			l.whole = name == "Lcl Rotation" && !tr.layer.flag("RotationAccumulationMode", false) ||
				name == "Lcl Scaling" && !tr.layer.flag("ScaleAccumulationMode", false)
		}
		s.layers = append(s.layers, l)
	}
	return s, r.file.Err()
}

type blendMode int

// The third mode, and any other, overrides what is below by the layer's weight.
const (
	additive blendMode = iota
	override
)

func (s *signal) at(time float64) affine.Vec {
	sum := s.rest
	for i := range s.layers {
		l := &s.layers[i]
		value := l.fixed
		for i, c := range l.curves {
			if c != nil {
				value[i] = c.at(time)
			}
		}
		if l.weight == nil || l.mode == override {
			sum = value
		} else {
			sum = s.blend(l, sum, value, min(max(l.weight.at(time)[0]/100, 0), 1))
		}
	}
	return sum
}

func (s *signal) blend(l *signalLayer, below, value affine.Vec, weight float64) affine.Vec {
	kept := 1 - weight
	if l.mode == additive {
		kept = 1
	}
	switch {
	case !l.whole:
		return below.Mul(kept).Add(value.Mul(weight))
	case s.order == nil:
		for i := range below {
			below[i] = signedPower(below[i], kept) * signedPower(value[i], weight)
		}
		return below
	case l.mode == additive:
		return s.order.angles(s.order.rotation(below).Mul(affine.NoTurn.Slerp(s.order.rotation(value), weight)))
	}
	return s.order.angles(s.order.rotation(below).Slerp(s.order.rotation(value), weight))
}

func signedPower(x, power float64) float64 {
	if power == 0 {
		return 1
	}
	return math.Copysign(math.Pow(math.Abs(x), power), x)
}

// eachCurve yields every curve that the signal depends on.
func (s *signal) eachCurve(yield func(*curve) bool) {
	for _, l := range s.layers {
		for _, c := range l.curves {
			if c != nil && !yield(c) {
				return
			}
		}
		if l.weight == nil {
			continue
		}
		for c := range l.weight.eachCurve {
			if !yield(c) {
				return
			}
		}
	}
}

func (s *signal) varies() bool {
	for c := range s.eachCurve {
		if len(c.keys) > 1 || c.before.mode == keepSlope || c.after.mode == keepSlope {
			return true
		}
	}
	return false
}

// timeline returns the times that matter to a function of some signals.
func (r *reader) timeline(t *take, signals ...*signal) (curves.Timeline, error) {
	timeline := curves.Timeline{Start: t.start, End: t.end, FPS: r.fps}
	for _, s := range signals {
		for c := range s.eachCurve {
			known := len(timeline.Keys)
			if err := c.mark(&timeline, r.baker.Spend); err != nil {
				return timeline, err
			}
			// Exporters key all of a node's curves together, and sorting those times again and again is slow.
			if slices.Equal(timeline.Keys[:known], timeline.Keys[known:]) {
				timeline.Keys = timeline.Keys[:known]
			}
			if s.order != nil {
				c.markFlips(&timeline)
			}
		}
	}
	// MotionBuilder often leaves the rate at its default, and keys at film's.
	const film = 24
	if !onFrames(&timeline, r.fps) && onFrames(&timeline, film) {
		timeline.FPS = film
	}
	return timeline, nil
}

func onFrames(t *curves.Timeline, fps float64) bool {
	between := func(time float64) bool {
		frame := (time - t.Start) * fps
		return math.Abs(frame-math.RoundToEven(frame)) > 1e-3
	}
	return !slices.ContainsFunc(t.Keys, between) && !slices.ContainsFunc(t.Steps, between)
}

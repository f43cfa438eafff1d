package scene

import (
	"math"
	"slices"

	"vkview/anim"
)

// Loop says what happens at the end of a clip.
type Loop int

// The ways to loop.
const (
	Repeat   Loop = iota
	Once          // hold the last key
	PingPong      // turn round at each end
)

// playing is a layer with its own clock, so that clips of different lengths each loop smoothly.
type playing struct {
	Layer
	goal      float32 // the weight that a fade is heading for
	time      float64
	returning bool
}

// Play switches to a clip of the instance's model, from its start. Nil shows the rest pose.
func (inst *Instance) Play(clip *anim.Clip) { inst.Mix(0, Layer{Clip: clip, Weight: 1}) }

// CrossFade starts a clip, and fades over to it in the given time.
func (inst *Instance) CrossFade(clip *anim.Clip, seconds float32) {
	inst.Mix(seconds, Layer{Clip: clip, Weight: 1})
}

// Mix fades over to several clips at once. Weights that sum to more than one are
// scaled down, and any shortfall goes to the rest pose. With a fade, a clip that
// is playing already keeps its time. Another model's clip changes nothing, and sets [Instance.Err].
func (inst *Instance) Mix(fadeSeconds float32, layers ...Layer) {
	if inst.err = inst.model.checkLayers(layers); inst.err != nil {
		return
	}
	if fadeSeconds <= 0 {
		inst.layers = inst.layers[:0]
	}
	for i := range inst.layers {
		inst.layers[i].goal = 0
	}
	for _, layer := range layers {
		if layer.Clip == nil || layer.Weight <= 0 {
			continue
		}
		i := slices.IndexFunc(inst.layers, func(p playing) bool { return p.sameRole(&layer) })
		if i < 0 {
			i, inst.layers = len(inst.layers), append(inst.layers, playing{Layer: layer})
			inst.layers[i].Weight = 0
		}
		inst.layers[i].goal += layer.Weight
	}
	inst.fadeLeft = fadeSeconds
	inst.fade(0)
}

// Err says why the last [Instance.Play], [Instance.CrossFade] or [Instance.Mix] was
// refused, if it was. Drawing the instance gives the same error.
func (inst *Instance) Err() error { return inst.err }

// Weight returns the share of the pose that a clip has, or is fading to.
func (inst *Instance) Weight(clip *anim.Clip) float32 {
	for _, layer := range inst.layers {
		if layer.Clip == clip {
			return layer.goal
		}
	}
	return 0
}

// lead returns the layer whose clock is the instance's: the longest that is not fading out.
func (inst *Instance) lead() (lead playing) {
	for _, layer := range inst.layers {
		if layer.goal > 0 && (lead.Clip == nil || layer.Clip.Duration() > lead.Clip.Duration()) {
			lead = layer
		}
	}
	return lead
}

// Clip returns the clip that is playing, the longest of a mix, or nil.
func (inst *Instance) Clip() *anim.Clip { return inst.lead().Clip }

// Time returns the seconds into [Instance.Clip].
func (inst *Instance) Time() float32 { return float32(inst.lead().time) }

// Duration returns the length of [Instance.Clip] in seconds.
func (inst *Instance) Duration() float32 {
	if clip := inst.Clip(); clip != nil {
		return clip.Duration()
	}
	return 0
}

// Moving reports whether [Instance.Advance] would change the pose.
func (inst *Instance) Moving() bool {
	if inst.fadeLeft > 0 {
		return true
	}
	ended := inst.Loop == Once && (inst.Speed > 0 && inst.Time() >= inst.Duration() || inst.Speed < 0 && inst.Time() <= 0)
	return !inst.Paused && inst.Speed != 0 && inst.Duration() > 0 && !ended
}

// Seek goes to a time. Outside a clip, it holds the first or last key.
func (inst *Instance) Seek(seconds float32) {
	for i := range inst.layers {
		layer := &inst.layers[i]
		layer.time, layer.returning = float64(min(max(seconds, 0), layer.Clip.Duration())), false
	}
}

// Advance lets time pass, at the instance's speed unless it is paused. Fades go on either way.
func (inst *Instance) Advance(seconds float32) {
	if inst.fadeLeft > 0 {
		inst.fade(seconds)
	}
	if !inst.Paused {
		inst.Skip(seconds * inst.Speed)
	}
}

// Skip moves through the clips by a time, which may be negative, looping as it goes.
func (inst *Instance) Skip(seconds float32) {
	for i := range inst.layers {
		inst.layers[i].skip(float64(seconds), inst.Loop)
	}
}

func (p *playing) skip(seconds float64, loop Loop) {
	length := float64(p.Clip.Duration())
	if seconds == 0 || length <= 0 {
		return
	}
	wrap := func(x, period float64) float64 { return x - period*math.Floor(x/period) }
	switch loop {
	case Once:
		p.time = min(max(p.time+seconds, 0), length)
	case PingPong:
		if p.returning {
			p.time = 2*length - p.time
		}
		trip := wrap(p.time+seconds, 2*length)
		p.time, p.returning = min(trip, 2*length-trip), trip > length
	default:
		p.time = wrap(p.time+seconds, length)
	}
}

func (inst *Instance) fade(seconds float32) {
	share := float32(1)
	if seconds < inst.fadeLeft {
		share = seconds / inst.fadeLeft
	}
	inst.fadeLeft = max(inst.fadeLeft-seconds, 0)
	for i := range inst.layers {
		layer := &inst.layers[i]
		layer.Weight = layer.Weight*(1-share) + layer.goal*share
	}
	inst.layers = slices.DeleteFunc(inst.layers, func(p playing) bool { return p.Weight == 0 && p.goal == 0 })
	inst.reach = inst.model.reaches.choose(inst.layers)
}

package window

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"vkview/anim"
	"vkview/scene"
)

const fadeSeconds = 0.25

// syncPlayback hands the settings that instances keep for themselves to every one of them.
func (v *viewer) syncPlayback() {
	settings := &v.show.State
	for _, inst := range v.show.Instances {
		inst.Speed, inst.Loop, inst.BindPose = settings.Speed, settings.Loop, settings.BindPose
		inst.Paused = v.paused || settings.BindPose
	}
}

// playing reports whether the play button should offer to pause.
func (v *viewer) playing() bool {
	return !v.paused && slices.ContainsFunc(v.show.Instances, (*scene.Instance).Moving)
}

func (v *viewer) togglePause() {
	if v.playing() {
		v.paused = true
		return
	}
	settings := &v.show.State
	v.paused, settings.BindPose, settings.Speed = false, false, cmp.Or(settings.Speed, 1)
	v.syncPlayback()
	if !v.playing() { // it has played once, to the end
		v.rewind()
	}
}

func (v *viewer) rewind() {
	if v.show.State.Speed < 0 {
		v.show.Seek(v.lead().Duration())
	} else {
		v.show.Seek(0)
	}
}

// scrub pauses at a time.
func (v *viewer) scrub(seconds float32) {
	v.paused, v.show.State.BindPose = true, false
	v.show.Seek(seconds)
}

func (v *viewer) reset() {
	v.show.State.Speed, v.show.State.CameraIndex, v.camera = 1, nil, cameraState{}
	v.rewind()
	v.keepFramed()
}

func (v *viewer) reverse() { v.show.State.Speed *= -1 }

var speeds = []float32{0.05, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 4, 8}

func (v *viewer) changeSpeed(way int) {
	speed := &v.show.State.Speed
	if next, ok := neighbour(speeds, max(*speed, -*speed), way); ok {
		*speed = float32(math.Copysign(float64(next), float64(*speed)))
	}
}

func (v *viewer) saySpeed() { v.say(fmt.Sprintf("Speed: %g×", v.show.State.Speed)) }

// neighbour returns the nearest of some sorted values that is above x, or below it if way is negative.
func neighbour(sorted []float32, x float32, way int) (float32, bool) {
	i, found := slices.BinarySearch(sorted, x)
	if way < 0 {
		i--
	} else if found {
		i++
	}
	if i < 0 || i >= len(sorted) {
		return 0, false
	}
	return sorted[i], true
}

// stepBy pauses on the next or previous frame, or key. Past either end, it comes round to the other.
func (v *viewer) stepBy(way int, byKey bool) {
	clip := v.lead().Clip()
	if clip == nil || clip.Duration() == 0 {
		return
	}
	now, end := v.lead().Time(), clip.Duration()
	if way > 0 && now >= end || way < 0 && now <= 0 {
		v.scrub(end - now)
		return
	}
	if byKey {
		to, _ := neighbour(clip.KeyTimes(), now, way) // before the first key, that is 0
		v.scrub(to)
		return
	}
	rate := float64(v.frameRate())
	frame := float64(way) * (math.Floor(float64(way)*float64(now)*rate+onFrame) + 1)
	v.scrubToFrame(frame)
}

// onFrame is how near to a frame, as a share of one, counts as on it. Files round their times.
const onFrame = 0.02

// scrubToFrame lands on a key's own time if there is one, so that a STEP key shows on its frame and not the next.
func (v *viewer) scrubToFrame(frame float64) {
	rate := float64(v.frameRate())
	seconds := float32(frame / rate)
	if key, ok := neighbour(v.lead().Clip().KeyTimes(), float32((frame-onFrame)/rate), 1); ok && float64(key)*rate < frame+onFrame {
		seconds = key
	}
	v.scrub(seconds)
}

// frameGrid is the frame rate of one clip.
type frameGrid struct {
	clip *anim.Clip
	rate float32
}

// frameRate returns how many frames a second the clip that is playing has.
func (v *viewer) frameRate() float32 {
	grid, clip := &v.panels.frames, v.lead().Clip()
	if v.options.FPS != 0 || clip == nil {
		return cmp.Or(v.options.FPS, 24)
	}
	if grid.clip != clip {
		*grid = frameGrid{clip, guessFrameRate(clip.KeyTimes())}
	}
	return grid.rate
}

// guessFrameRate returns the first usual rate that has every key on a frame, or else 24. glTF does not record one.
func guessFrameRate(keys []float32) float32 {
	for _, rate := range [...]float64{24, 30, 25, 60, 50, 48, 100, 120, 30 / 1.001, 24 / 1.001} {
		if !slices.ContainsFunc(keys, func(t float32) bool { return math.Abs(math.Remainder(float64(t)*rate, 1)) > onFrame }) {
			return float32(rate)
		}
	}
	return 24
}

func (v *viewer) nextClip(way int) {
	clips := v.actor().Model.Clips
	if len(clips) == 0 {
		v.say("The file has no clips")
		return
	}
	next := 0
	if now := slices.Index(clips, v.lead().Clip()); now >= 0 {
		next = wrap(now+way, len(clips))
	}
	v.play(clips[next])
	v.panels.clips.scroll.Reveal(next, v.ui.Px(rowHeight))
	if v.layout.left.Empty() {
		v.say(clips[next].Name())
	}
}

func (v *viewer) play(clip *anim.Clip) {
	v.show.State.BindPose = false
	v.actor().Play(clip, fadeSeconds)
}

package window

import (
	"cmp"
	"time"

	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

// quality is a step down from the full picture. Each includes those before it.
type quality int

const (
	fullQuality quality = iota
	noSelfShadows
	noMSAA
	coarseLevels
	qualityCount
)

// Fixed lists the settings that the user chose, which the window therefore leaves alone.
type Fixed struct{ SelfShadows, MSAA, LOD bool }

const (
	slowFrame  = 22 * time.Millisecond  // any slower, and the quality goes down
	quickFrame = 16 * time.Millisecond  // it goes up if a frame would then be this quick
	restDelay  = 200 * time.Millisecond // with nothing moving, before the full picture is drawn
	// The renderer's figures are two frames old, and a new quality's first frame compiles shaders.
	unsettledFrames, judgedFrames = 3, 4
)

// governor lowers the quality of a moving picture on a device that cannot keep up.
type governor struct {
	fixed   Fixed
	level   quality
	offered [qualityCount]bool // whether each step would change the present picture
	// gain is how many times as long a frame takes one step up from each level; 0 if that is not known.
	gain          [qualityCount]float32
	held          bool          // at its level, for a benchmark
	steadyFrames  int           // since the level last changed
	frames        int           // at this level, since it was last judged
	least, before time.Duration // the quickest of them, and of those at the level above

	last       appearance
	lastChange time.Time
	lowered    bool // the picture on screen is not the full one
}

// appearance is what the user can drag.
type appearance struct {
	camera scene.Camera
	time   float32
	sun    mgl.Vec3
}

// restart forgets what frames cost. A software device is taken to be slow until it shows otherwise.
func (g *governor) restart(software bool) {
	*g = governor{fixed: g.fixed}
	if software {
		g.level = noMSAA
	}
}

// apply lowers a frame's quality if it is one of a run of changes.
func (g *governor) apply(frame *vk.Frame, now time.Time, playing bool, clipTime float32, msaa bool) (moving bool) {
	seen := appearance{frame.Camera, clipTime, frame.Stage.Sun.Direction}
	recent := now.Sub(g.lastChange) < restDelay
	if playing || seen != g.last {
		g.last, g.lastChange = seen, now
	}
	g.offered = [qualityCount]bool{
		fullQuality:   true,
		noSelfShadows: frame.Stage.SelfShadows && !g.fixed.SelfShadows,
		noMSAA:        msaa && !g.fixed.MSAA,
		coarseLevels:  len(frame.Instances) > 1 && !g.fixed.LOD,
	}
	moving, g.lowered = playing || recent, false
	if !moving {
		g.frames = 0
		return false
	}
	if g.takes(noSelfShadows) {
		frame.Stage.SelfShadows, g.lowered = false, true
	}
	if g.takes(noMSAA) {
		frame.Draft, g.lowered = true, true
	}
	if g.takes(coarseLevels) {
		frame.Style.LOD, g.lowered = coarser(frame.Style.LOD), true
	}
	return true
}

func coarser(lod float32) float32 { return 3 * cmp.Or(lod, vk.DefaultLOD) }

func (g *governor) takes(step quality) bool { return g.level >= step && g.offered[step] }

// refinesAt says when the full picture is due, if the one on screen is not it.
func (g *governor) refinesAt() (time.Time, bool) { return g.lastChange.Add(restDelay), g.lowered }

// record takes what a moving frame cost. It goes by the quickest of a few, so that one hitch changes nothing.
func (g *governor) record(cost time.Duration) {
	if g.held {
		return
	}
	g.frames++
	g.steadyFrames++
	if g.frames <= unsettledFrames+1 || cost < g.least {
		g.least = max(cost, 1)
	}
	if g.frames < unsettledFrames+judgedFrames {
		return
	}
	g.frames = 0
	for !g.offered[g.level] {
		g.level--
	}
	if g.before > 0 {
		g.gain[g.level], g.before = float32(g.before)/float32(g.least), 0
	}
	const usualGain = 3
	if g.least > slowFrame {
		g.stepDown()
	} else if g.level > fullQuality && float32(g.least)*cmp.Or(g.gain[g.level], usualGain) < float32(quickFrame) {
		g.level, g.steadyFrames = g.level-1, 0
	}
}

func (g *governor) stepDown() {
	for next := g.level + 1; next < qualityCount; next++ {
		if g.offered[next] {
			g.level, g.before, g.steadyFrames = next, g.least, 0
			return
		}
	}
}

// name says in words how a moving picture is drawn.
func (g *governor) name() string {
	names := [...]string{
		"full quality", "lower quality: no self-shadows", "lower quality: no MSAA", "lower quality: no self-shadows or MSAA",
		"lower quality: coarser levels of detail", "lower quality: no self-shadows, coarser levels of detail",
		"lower quality: no MSAA, coarser levels of detail", "lower quality: no self-shadows or MSAA, coarser levels of detail",
	}
	index := 0
	for step := noSelfShadows; step < qualityCount; step++ {
		if g.takes(step) {
			index |= 1 << (step - noSelfShadows)
		}
	}
	return names[index]
}

// frameCost is the time that the CPU and the device worked. Unlike the time
// between frames, which stands in if there are no timestamps, it leaves out waiting for the display.
func frameCost(stats vk.Stats, elapsed time.Duration) time.Duration {
	if stats.GPU < 0 {
		return elapsed * 2 / 3 // so that a 30 Hz display does not count as slow
	}
	return stats.Posing + stats.Upload + stats.Skinning + stats.Recording + stats.GPU
}

package transfer

import (
	"math"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/turn"
	"vkview/mgl"
	"vkview/retarget/internal/humanoid"
	"vkview/retarget/internal/rig"
)

// easeSeconds is how long a foot takes to go between where it is held and where the clip has it.
const easeSeconds = 0.2

// walker corrects the target's feet.
type walker struct {
	*humanoid.Stance
	out   *rig.Motion
	steps *steps
	soles *Soles
	scale float32
}

// placeFeet keeps the feet from sinking where the source's do not and, if asked, from sliding.
func (w *walker) placeFeet(plant bool) {
	guard := w.steps.grounded && !w.sameLegs()
	if !guard && !plant {
		return
	}
	var goals [2][]mgl.Vec3 // for each ankle, in the world
	for side := range goals {
		paths := footPaths(w.Stance, w.Stage, w.out, side)
		shifts, heights := make([]mgl.Vec3, len(w.out.Times)), make([]float32, len(w.out.Times))
		for frame := range heights {
			heights[frame] = min(paths[heel][frame][1], paths[ball][frame][1])
		}
		if plant {
			w.hold(shifts, paths, heights, side)
		}
		if guard {
			w.soles.lower(heights, w.out, w.Stage, side)
			for frame, height := range heights {
				// A capture dips a little below its floor by mistake, and far below it on purpose.
				floor := min(w.scale*w.steps.heights[side][frame]+0.1*w.Leg, 0)
				shifts[frame][1] = max(shifts[frame][1], floor-height)
			}
		}
		ankles := w.out.Places(w.Sides[side][humanoid.Foot])
		for frame, shift := range shifts {
			shifts[frame] = ankles.At(frame).Position.Add(w.Stage.Direction(shift))
		}
		goals[side] = shifts
	}
	if plant {
		w.crouch(goals)
	}
	for side := range goals {
		w.reach(&w.Sides[side], goals[side])
	}
}

// sameLegs reports whether the target's hips, legs and feet are the source's to scale, so that they do exactly what those do.
func (w *walker) sameLegs() bool {
	source := w.steps.Stance
	for side := range w.Sides {
		for part := humanoid.UpperLeg; part <= humanoid.Toes; part++ {
			t, s := w.Sides[side][part], source.Sides[side][part]
			if t == rig.None || s == rig.None || w.Pose[t].Position.Sub(source.Pose[s].Position.Mul(w.scale)).Len() > 0.002*w.Leg {
				return false
			}
		}
	}
	return true
}

// hold sets the shifts that keep a foot still, and as high as the source's, while that is planted.
func (w *walker) hold(shifts []mgl.Vec3, paths [2][]mgl.Vec3, heights []float32, side int) {
	times := w.out.Times
	plants := runs(len(times), func(frame int) bool { return w.steps.isPlanted(side, frame) })
	for _, plant := range plants {
		var mean mgl.Vec3
		for frame := plant.first + 1; frame <= plant.last; frame++ {
			shifts[frame] = shifts[frame-1]
			if point, ok := w.steps.held(side, frame); ok {
				shifts[frame] = shifts[frame].Sub(paths[point][frame].Sub(paths[point][frame-1]))
			}
			mean = mean.Add(shifts[frame].Mul(1 / float32(plant.last-plant.first+1)))
		}
		for frame := plant.first; frame <= plant.last; frame++ {
			shift := turn.Flatten(shifts[frame].Sub(mean), rig.Up)
			if most := 0.3 * w.Leg; shift.Len() > most { // the source's own foot is creeping away
				shift = shift.Normalize().Mul(most)
			}
			shifts[frame] = shift.Add(rig.Up.Mul(w.scale*w.steps.heights[side][frame] - heights[frame]))
		}
	}
	for _, swing := range runs(len(times), func(frame int) bool { return !w.steps.isPlanted(side, frame) }) {
		before, after := swing.first-1, swing.last+1
		seconds := min(easeSeconds, times[min(after, len(times)-1)]-times[max(before, 0)])
		for frame := swing.first; frame <= swing.last; frame++ {
			for _, end := range [...]int{before, after} {
				if end >= 0 && end < len(times) {
					shifts[frame] = shifts[frame].Add(shifts[end].Mul(fade(numeric.Abs(times[frame]-times[end]) / seconds)))
				}
			}
		}
	}
}

// fade falls smoothly from 1 at 0 to 0 at 1.
func fade(x float32) float32 {
	x = min(x, 1)
	return 1 - x*x*(3-2*x)
}

// crouch lowers the hips where a leg would be too short for its goal, and eases into that.
func (w *walker) crouch(goals [2][]mgl.Vec3) {
	times, up := w.out.Times, w.Stage.Direction(rig.Up)
	drops := make([]float32, len(times))
	for side, joints := range w.Sides {
		hips, knees, ankles := w.out.Places(joints[humanoid.UpperLeg]), w.out.Places(joints[humanoid.LowerLeg]), w.out.Places(joints[humanoid.Foot])
		for frame, goal := range goals[side] {
			hip, knee, ankle := hips.At(frame).Position, knees.At(frame).Position, ankles.At(frame).Position
			// A knee that goes fully straight is seen to snap.
			length := max(0.995*(knee.Sub(hip).Len()+ankle.Sub(knee).Len()), ankle.Sub(hip).Len())
			span := hip.Sub(goal)
			if across := turn.Flatten(span, up).Len(); across < length {
				drops[frame] = min(max(drops[frame], span.Dot(up)-float32(math.Sqrt(float64(length*length-across*across)))), 0.1*w.Leg)
			}
		}
	}
	rate := 0.05 * w.Leg / easeSeconds
	for frame := 1; frame < len(drops); frame++ {
		drops[frame] = max(drops[frame], drops[frame-1]-rate*(times[frame]-times[frame-1]))
	}
	for frame := len(drops) - 2; frame >= 0; frame-- {
		drops[frame] = max(drops[frame], drops[frame+1]-rate*(times[frame+1]-times[frame]))
	}
	hips := w.out.Places(w.Hips)
	w.out.Move(w.Hips, func(frame int) mgl.Vec3 { return hips.At(frame).Position.Sub(up.Mul(drops[frame])) })
	attach(w.out, w.Stance)
}

// reach bends a leg so that its ankle is at the goals, by two-bone IK. The foot keeps its rotation in the world.
func (w *walker) reach(side *humanoid.Side, goals []mgl.Vec3) {
	thigh, shin, foot := side[humanoid.UpperLeg], side[humanoid.LowerLeg], side[humanoid.Foot]
	hips, knees, ankles := w.out.Places(thigh), w.out.Places(shin), w.out.Places(foot)
	hinge := w.Pose[thigh].Rotation.Conjugate().Rotate(rig.Left)
	thighs, shins := make([]mgl.Quat, len(goals)), make([]mgl.Quat, len(goals))
	for frame, goal := range goals {
		hip, knee, ankle := hips.At(frame), knees.At(frame), ankles.At(frame)
		thighs[frame], shins[frame] = hip.Rotation, knee.Rotation
		if goal != ankle.Position {
			upper, lower, span := knee.Position.Sub(hip.Position), ankle.Position.Sub(knee.Position), goal.Sub(hip.Position)
			bend := bendKnee(upper, lower, hip.Rotation.Rotate(hinge), span.Len())
			swing := turn.Between(upper.Add(bend.Rotate(lower)), span)
			thighs[frame], shins[frame] = swing.Mul(hip.Rotation), swing.Mul(bend).Mul(knee.Rotation)
		}
	}
	w.out.Turn(thigh, func(frame int) mgl.Quat { return thighs[frame] })
	w.out.Turn(shin, func(frame int) mgl.Quat { return shins[frame] })
	w.out.Turn(foot, func(frame int) mgl.Quat { return ankles.At(frame).Rotation })
	if slices.ContainsFunc(w.Detached(), func(bone humanoid.Bone) bool { return bone.Node == shin || bone.Node == foot }) {
		attach(w.out, w.Stance)
	}
}

// bendKnee returns the turn of the lower leg that puts the ankle at a distance from the hip, or as near to that as it can.
// A bent knee keeps to its own plane, and a straight one bends about hinge.
func bendKnee(upper, lower, hinge mgl.Vec3, distance float32) mgl.Quat {
	axis := upper.Normalize().Cross(lower.Normalize())
	if axis.Dot(hinge) < 0 {
		axis = axis.Mul(-1)
	}
	axis = axis.Add(hinge.Mul(0.1)).Normalize()
	// By the law of cosines, upper·lower must come to want. Turning by an angle makes it fixed + size·cos(angle - straight).
	want, fixed := (distance*distance-upper.Dot(upper)-lower.Dot(lower))/2, upper.Dot(axis)*lower.Dot(axis)
	cos, sin := float64(upper.Dot(lower)-fixed), float64(upper.Dot(axis.Cross(lower)))
	size, straight := math.Sqrt(cos*cos+sin*sin), math.Atan2(sin, cos)
	if size == 0 {
		return mgl.QuatIdent()
	}
	bend := math.Acos(min(max(float64(want-fixed)/size, -1), 1))
	if straight > 0.25 { // this knee bends the other way
		bend = -bend
	}
	return mgl.QuatRotate(float32(straight+bend), axis)
}

// slide measures the finished motion.
func (w *walker) slide() (s Slide) {
	for side := range w.Sides {
		paths := footPaths(w.Stance, w.Stage, w.out, side)
		for frame, time := range w.out.Times {
			if point, ok := w.steps.held(side, frame); ok {
				s.Seconds += time - w.out.Times[frame-1]
				s.Speed += turn.Flatten(paths[point][frame].Sub(paths[point][frame-1]), rig.Up).Len()
			}
		}
	}
	if s.Seconds > 0 {
		s.Speed /= s.Seconds
	}
	return s
}

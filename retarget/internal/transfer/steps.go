package transfer

import (
	"slices"

	"vkview/internal/base/numeric"
	"vkview/mgl"
	"vkview/retarget/internal/humanoid"
	"vkview/retarget/internal/rig"
)

// A foot has two points that it can stand on: on the floor under its ankle, and under its toes.
const heel, ball = 0, 1

// What counts as standing. Lengths are in legs, so that they suit any body.
const (
	plantedSpeed   = 0.2  // a second
	speedSeconds   = 0.04 // on either side of a frame, which evens out a capture's jitter
	plantedSeconds = 0.1  // at least
)

// steps is what the source's feet do.
type steps struct {
	*humanoid.Stance
	stage    rig.Place    // with the floor where the clip has it
	planted  [2][2][]bool // by side, point and frame
	heights  [2][]float32 // of each foot's lower point
	grounded bool         // the clip is played on a floor, and not in water or air
}

// footPoints returns a foot's heel and ball in its own axes. A foot with no toes has its ball ahead by reach.
func footPoints(s *humanoid.Stance, side int, reach float32) (points [2]mgl.Vec3) {
	foot := s.Pose[s.Sides[side][humanoid.Foot]]
	points = [2]mgl.Vec3{foot.Position, foot.Position.Add(rig.Forward.Mul(reach))}
	if toes := s.Sides[side][humanoid.Toes]; toes != rig.None {
		points[ball] = s.Pose[toes].Position
	}
	for i, point := range points {
		points[i] = foot.Inv().Point(mgl.Vec3{point[0], 0, point[2]})
	}
	return points
}

// footPaths returns where a foot's heel and ball are on a stage at each frame.
func footPaths(s *humanoid.Stance, stage rig.Place, m *rig.Motion, side int) (paths [2][]mgl.Vec3) {
	const usualFoot = 0.16
	places, toStage := m.Places(s.Sides[side][humanoid.Foot]), stage.Inv().Affine()
	points := footPoints(s, side, usualFoot*s.Leg)
	paths = [2][]mgl.Vec3{make([]mgl.Vec3, len(m.Times)), make([]mgl.Vec3, len(m.Times))}
	for frame := range m.Times {
		foot := toStage.Mul(places.At(frame).Affine())
		paths[heel][frame], paths[ball][frame] = foot.Point(points[heel]), foot.Point(points[ball])
	}
	return paths
}

func watchFeet(s *humanoid.Stance, m *rig.Motion) *steps {
	w := &steps{Stance: s, stage: s.Stage}
	up := s.Stage.Direction(rig.Up)
	if !s.OnFloor {
		w.stage.Position = w.stage.Position.Sub(up.Mul(w.stage.Position.Dot(up)))
	}
	var standing, lowest []float32
	for side := range w.planted {
		paths := footPaths(s, w.stage, m, side)
		w.planted[side] = [2][]bool{findPlants(paths[heel], m.Times, s.Leg), findPlants(paths[ball], m.Times, s.Leg)}
		w.heights[side] = make([]float32, len(m.Times))
		for frame := range m.Times {
			w.heights[side][frame] = min(paths[heel][frame][1], paths[ball][frame][1])
			if w.isPlanted(side, frame) {
				standing = append(standing, w.heights[side][frame])
			}
		}
	}
	for frame := range m.Times {
		lowest = append(lowest, min(w.heights[0][frame], w.heights[1][frame]))
	}
	var floor float32
	if !s.OnFloor {
		floor = findFloor(standing, lowest, s.Leg)
	}
	w.stage.Position = w.stage.Position.Add(up.Mul(floor))
	near := 0
	for frame := range m.Times {
		w.heights[0][frame], w.heights[1][frame] = w.heights[0][frame]-floor, w.heights[1][frame]-floor
		if numeric.Abs(lowest[frame]-floor) < 0.03*s.Leg {
			near++
		}
	}
	w.grounded = len(standing) > 0 || near > len(m.Times)/2 // on a treadmill, no foot is ever still
	return w
}

func (w *steps) isPlanted(side, frame int) bool {
	return w.planted[side][heel][frame] || w.planted[side][ball][frame]
}

// findFloor is for a file that does not say where its floor is. It is at zero, unless the feet show otherwise.
func findFloor(standing, lowest []float32, leg float32) float32 {
	share := func(heights []float32, of float32) float32 {
		return slices.Sorted(slices.Values(heights))[int(of*float32(len(heights)-1))]
	}
	if len(standing) > 0 {
		if floor := share(standing, 0.2); floor < 0.25*leg && numeric.Abs(floor) > 0.005*leg {
			return floor
		}
	} else if share(lowest, 0.5) < -0.3*leg { // the hips are at the origin
		return share(lowest, 0.1)
	}
	return 0
}

// findPlants marks the frames in which a point keeps still.
func findPlants(path []mgl.Vec3, times []float32, leg float32) []bool {
	planted := make([]bool, len(times))
	before, after := 0, 0
	for frame, time := range times {
		for before+1 < frame && times[before+1] <= time-speedSeconds {
			before++
		}
		for after+1 < len(times) && (after <= frame || times[after] < time+speedSeconds) {
			after++
		}
		planted[frame] = path[after].Sub(path[before]).Len() < plantedSpeed*leg*(times[after]-times[before])
	}
	for _, run := range runs(len(times), func(frame int) bool { return planted[frame] }) {
		if times[run.last]-times[run.first] < plantedSeconds {
			clear(planted[run.first : run.last+1])
		}
	}
	return planted
}

// run is a span of frames.
type run struct{ first, last int }

func runs(frames int, holds func(frame int) bool) (all []run) {
	for frame := range frames {
		switch {
		case !holds(frame):
		case len(all) > 0 && all[len(all)-1].last == frame-1:
			all[len(all)-1].last = frame
		default:
			all = append(all, run{frame, frame})
		}
	}
	return all
}

// held returns the point of a foot that stays put between a frame and the one before, if there is one.
func (w *steps) held(side, frame int) (point int, ok bool) {
	for _, point := range [...]int{ball, heel} {
		if planted := w.planted[side][point]; frame > 0 && planted[frame] && planted[frame-1] {
			return point, true
		}
	}
	return 0, false
}

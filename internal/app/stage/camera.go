package stage

import (
	"iter"
	"math"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/mgl"
	"vkview/scene"
)

// Framing says what the camera must hold.
type Framing struct {
	Aspect float32
	// Motion holds every pose of the playing clips, and not only the present one.
	Motion bool
	// Turntable holds the model from every side, for [Show.Turn].
	Turntable bool
}

// extent is the room that the actors take up, which the ground and the fog are sized by.
type extent struct {
	mgl.Box
	floor float32 // where the ground goes
}

// Arrange sets the camera from the settings, framing whatever they leave open,
// and sizes the ground. It leaves the time and the pose as they were.
func (s *Show) Arrange(framing Framing) {
	s.framed = s.measure(framing.Motion)
	if framing.Turntable {
		s.framed = allRound(s.framed, s.extent.Center())
	}
	s.Reframe(framing.Aspect)
}

// Reframe puts the camera back where [Show.Arrange] would have it in a picture of another shape. It poses nothing.
func (s *Show) Reframe(aspect float32) {
	if s.State.Split != NoSplit {
		aspect /= 2
	}
	size, center := s.extent.Size(), s.extent.Center()
	// A little above and to one side shows depth, but a flat thing is best seen square on.
	from := mgl.Vec3{0.36, 0.2, 1}
	if size[2] < 0.1*min(size[0], size[1]) && !s.State.Look.Ground {
		from = mgl.Vec3{0, 0, 1}
	} else if s.Copies() > 1 || size[1] < 0.3*min(size[0], size[2]) {
		from[1] = 0.55
	}
	camera := scene.Camera{Position: from, ViewAngle: mgl.DegToRad(s.Input.CameraViewAngle)}
	camera = camera.Fit(aspect, slices.Values(s.framed))
	position, focus := s.local(s.Input.CameraPosition), s.local(s.Input.CameraFocalPoint)
	switch {
	case position != nil && focus != nil:
		camera.Position, camera.Target = *position, *focus
	case position != nil:
		camera.Position, camera.Target = *position, center
	case focus != nil:
		camera.Position, camera.Target = focus.Add(camera.Position.Sub(camera.Target)), *focus
	}
	s.Camera = camera
}

// Refit moves the camera, without turning it, to hold the present pose.
func (s *Show) Refit(aspect float32) {
	if s.State.Split != NoSplit {
		aspect /= 2
	}
	s.Camera = s.Camera.Fit(aspect, s.outline())
}

// Turn returns a camera swung about the vertical line through the middle of the scene.
func (s *Show) Turn(camera scene.Camera, radians float32) scene.Camera {
	pivot, turn := s.extent.Center(), mgl.QuatRotate(radians, mgl.Vec3{0, 1, 0})
	if s.Input.CameraFocalPoint != nil {
		pivot = *s.local(s.Input.CameraFocalPoint)
	}
	camera.Position, camera.Target = pivot.Add(turn.Rotate(camera.Position.Sub(pivot))), pivot.Add(turn.Rotate(camera.Target.Sub(pivot)))
	return camera
}

// Size returns the diagonal of the scene, as last arranged.
func (s *Show) Size() float32 { return s.extent.Size().Len() }

// outline yields the present pose's outline, as a camera that follows root motion would see it.
func (s *Show) outline() iter.Seq[mgl.Vec3] {
	if s.unposed {
		s.Update()
	}
	drift := s.drift()
	return func(yield func(mgl.Vec3) bool) {
		for p := range scene.Outline(s.Instances, s.State.Style.Method) {
			if !yield(p.Sub(drift)) {
				return
			}
		}
	}
}

// measure sets the extent, and returns the points that the camera should hold.
func (s *Show) measure(motion bool) []mgl.Vec3 {
	s.modelLux = s.measureLights()
	s.follower = follower{}
	points := slices.Collect(s.outline())
	first := boundsOf(points)
	lows := []float32{first.Min[1]}
	// The ground goes by all the poses even in a still, so that a jump leaves it.
	if look := &s.State.Look; motion || look.Ground || look.Grid {
		s.eachPose(max(4, min(48, 2_000_000/(len(points)+1))), func() {
			low := mgl.EmptyBox().Min[1]
			for p := range s.outline() {
				low = min(low, p[1])
				if motion {
					points = append(points, p)
				}
			}
			lows = append(lows, low)
		})
	}
	s.extent = extent{boundsOf(points), floorUnder(lows, first.Size()[1])}
	if len(points) == 0 {
		s.extent = extent{mgl.Box{}.Grow(1), 0}
		return []mgl.Vec3{s.extent.Min, s.extent.Max}
	}
	if s.Size() == 0 {
		s.extent.Box = s.extent.Grow(1)
	}
	return points
}

// floorUnder returns the least of the poses' lowest points, unless the model often stands at a height of zero. Then
// that is its floor, and a tail or a hand that dips below now and then must not leave it hovering for the rest of the clip.
func floorUnder(lows []float32, height float32) float32 {
	standing := slices.DeleteFunc(slices.Clone(lows), func(low float32) bool { return numeric.Abs(low) > 0.02*height })
	if 4*len(standing) >= len(lows) {
		return slices.Min(standing)
	}
	return slices.Min(lows)
}

func boundsOf(points []mgl.Vec3) mgl.Box {
	box := mgl.EmptyBox()
	for _, p := range points {
		box = box.Extend(p)
	}
	return box
}

// eachPose calls visit at even steps through the playing clips, then goes back to the present.
func (s *Show) eachPose(steps int, visit func()) {
	duration := s.Duration()
	if duration == 0 {
		return
	}
	times := make([]float32, len(s.Instances))
	for i, inst := range s.Instances {
		times[i] = inst.Time()
	}
	for step := range steps + 1 {
		for _, inst := range s.Instances {
			inst.Seek(inst.Duration() * float32(step) / float32(steps))
		}
		s.Update()
		visit()
	}
	for i, inst := range s.Instances {
		inst.Seek(times[i])
	}
	s.Update()
}

// allRound returns rings that hold the points however they are turned about the vertical through center.
func allRound(points []mgl.Vec3, center mgl.Vec3) (rings []mgl.Vec3) {
	const levels, sides = 16, 24
	box := boundsOf(points)
	height := max(box.Size()[1], 1e-30)
	var radii [levels]float32
	for _, p := range points {
		level := min(max(int((p[1]-box.Min[1])/height*levels), 0), levels-1)
		radii[level] = max(radii[level], mgl.Vec3{p[0] - center[0], 0, p[2] - center[2]}.Len())
	}
	for i := range 2 * levels * sides {
		level, edge, side := i/(2*sides), i/sides%2, i%sides
		sin, cos := math.Sincos(2 * math.Pi * float64(side) / sides)
		y := box.Min[1] + height*float32(level+edge)/levels
		rings = append(rings, mgl.Vec3{center[0] + radii[level]*float32(cos), y, center[2] + radii[level]*float32(sin)})
	}
	return rings
}

// CameraCount returns how many cameras the files place.
func (s *Show) CameraCount() (count int) {
	for _, a := range s.Actors {
		count += a.Model.CameraCount()
	}
	return count
}

// LeaveFileCamera makes [Show.Camera] the one in use, starting from the view that the file's own camera has.
func (s *Show) LeaveFileCamera() {
	if s.State.CameraIndex == nil {
		return
	}
	from, drift := s.viewpoint(mgl.Vec3{}), s.drift()
	s.Camera = scene.Camera{Position: from.Position.Sub(drift), Target: from.Target.Sub(drift), ViewAngle: from.ViewAngle, HalfHeight: from.HalfHeight, Aspect: from.Aspect}
	s.State.CameraIndex = nil
}

// viewpoint returns the camera to draw with.
func (s *Show) viewpoint(drift mgl.Vec3) scene.Camera {
	if s.State.CameraIndex != nil {
		index := *s.State.CameraIndex
		for _, a := range s.Actors {
			if index < a.Model.CameraCount() {
				return a.Instances[0].Camera(index)
			}
			index -= a.Model.CameraCount()
		}
	}
	camera := s.Camera
	camera.Position, camera.Target = camera.Position.Add(drift), camera.Target.Add(drift)
	return camera
}

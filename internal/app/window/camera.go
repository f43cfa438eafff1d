package window

import (
	"image"
	"math"
	"strconv"

	"vkview/internal/app/stage"
	"vkview/mgl"
	"vkview/scene"
)

// cameraState keeps the model framed as the view changes shape, until the user takes the camera.
type cameraState struct {
	taken  bool
	aspect float32
	split  bool
}

func (v *viewer) keepFramed() {
	now := cameraState{v.camera.taken, v.layout.aspect(), v.show.State.Split != stage.NoSplit}
	if now != v.camera && !now.taken {
		v.show.Reframe(now.aspect)
	}
	v.camera = now
}

func (v *viewer) takeCamera() *scene.Camera {
	v.show.LeaveFileCamera()
	v.camera.taken, v.dirty = true, true
	return &v.show.Camera
}

// bearing returns a direction's angle about +Y, from +Z, and its angle above the ground.
func bearing(direction mgl.Vec3) (turn, height float64) {
	d := direction.Normalize()
	return math.Atan2(float64(d[0]), float64(d[2])), math.Asin(float64(min(max(d[1], -1), 1)))
}

// toward undoes bearing. It stops short of straight up or down, where turning means nothing.
func toward(turn, height float64) mgl.Vec3 {
	const steepest = math.Pi/2 - 0.01
	y, level := math.Sincos(min(max(height, -steepest), steepest))
	x, z := math.Sincos(turn)
	return mgl.Vec3{float32(x * level), float32(y), float32(z * level)}
}

// swing turns a direction by a drag.
func (v *viewer) swing(direction mgl.Vec3, by image.Point) mgl.Vec3 {
	radiansAPixel := 0.007 / float64(v.layout.scale)
	turn, height := bearing(direction)
	return toward(turn-radiansAPixel*float64(by.X), height+radiansAPixel*float64(by.Y))
}

func (v *viewer) orbit(by image.Point) {
	c := v.takeCamera()
	back := c.Position.Sub(c.Target)
	c.Position = c.Target.Add(v.swing(back, by).Mul(back.Len()))
}

func (v *viewer) dragLight(by image.Point) {
	v.show.State.Look.LightDirection = new(v.swing(v.show.Frame().Stage.Sun.Direction.Mul(-1), by.Mul(-1)))
}

// pan slides the camera so that what it looks at stays under the pointer.
func (v *viewer) pan(by image.Point) {
	c := v.takeCamera()
	halfHeight := c.Widened(v.layout.aspect()).HalfHeight
	if halfHeight == 0 {
		halfHeight = c.Widened(v.layout.aspect()).Slope() * c.Position.Sub(c.Target).Len()
	}
	right, up, _ := c.Axes()
	pixel := 2 * halfHeight / float32(max(v.layout.view.Dy(), 1))
	slide(c, right.Mul(-pixel*float32(by.X)).Add(up.Mul(pixel*float32(by.Y))))
}

func slide(c *scene.Camera, by mgl.Vec3) { c.Position, c.Target = c.Position.Add(by), c.Target.Add(by) }

func (v *viewer) zoom(notches float32) {
	c := v.takeCamera()
	back, size := c.Position.Sub(c.Target), v.show.Size()
	// Any closer, and float32 could no longer tell the camera from what it looks at.
	nearest := max(size/1000, c.Target.Len()/10000)
	distance := back.Len()
	factor := min(max(distance*float32(math.Pow(0.87, float64(notches))), min(nearest, distance)), max(1000*size, distance)) / distance
	c.Position, c.HalfHeight = c.Target.Add(back.Mul(factor)), c.HalfHeight*factor
}

func (v *viewer) fly(seconds float32) {
	in := &v.input
	var way mgl.Vec3
	for i, fly := range flyKeys {
		if in.tapped[i] {
			way = way.Add(fly.way)
		}
	}
	in.tapped = in.held
	if way == (mgl.Vec3{}) {
		return
	}
	speed := 0.6 * v.show.Size()
	if in.control {
		speed *= 4
	}
	c := v.takeCamera()
	right, _, forward := c.Axes()
	slide(c, right.Mul(way[0]).Add(mgl.Vec3{0, way[1], 0}).Add(forward.Mul(way[2])).Normalize().Mul(speed*seconds))
}

// frameModel fills the view with the present pose, from the present side.
func (v *viewer) frameModel() {
	v.takeCamera().HalfHeight = 0
	v.show.Refit(v.layout.aspect())
}

// remeasure has the ground, and the camera if the user has not taken it, catch up with where the models are.
func (v *viewer) remeasure() {
	camera := v.show.Camera
	v.show.Update()
	v.show.Arrange(stage.Framing{Aspect: v.layout.aspect(), Motion: true})
	if v.camera.taken {
		v.show.Camera = camera
	}
}

func (v *viewer) followChanged() {
	v.remeasure()
	if v.camera.taken {
		v.show.Refit(v.layout.aspect())
	}
}

// cameraIndex returns which of the files' cameras is in use, or -1.
func (v *viewer) cameraIndex() int {
	if index := v.show.State.CameraIndex; index != nil {
		return *index
	}
	return -1
}

func (v *viewer) nextCamera(way int) {
	count := v.show.CameraCount()
	switch index := wrap(v.cameraIndex()+1+way, count+1) - 1; {
	case count == 0:
		v.say("The file has no cameras")
	case index < 0:
		v.show.State.CameraIndex = nil
		v.say("Camera: free")
	default:
		v.show.State.CameraIndex = &index
		v.say("Camera: " + strconv.Itoa(index))
	}
}

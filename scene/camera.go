package scene

import (
	"iter"
	"math"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/mgl"
)

// Camera is a point of view.
type Camera struct {
	Position, Target mgl.Vec3
	Up               mgl.Vec3 // zero means +Y
	ViewAngle        float32  // vertical, in radians; zero means 30°
	HalfHeight       float32  // if not zero, the view is orthographic and this is half its height
	Near, Far        float32  // if both are zero, they follow the bounds of what is drawn
	// Aspect, if not zero, is the width over the height of what must be in view.
	// A narrower picture then shows more above and below, and no less at the sides.
	Aspect float32
}

// Widened returns the camera that fills a picture whose width over its height is aspect.
func (c Camera) Widened(aspect float32) Camera {
	if c.Aspect > aspect && aspect > 0 {
		factor := c.Aspect / aspect
		c.ViewAngle, c.HalfHeight, c.Aspect = 2*float32(math.Atan(float64(c.Slope()*factor))), c.HalfHeight*factor, aspect
	}
	return c
}

// Axes returns the unit vectors that point right, up and into the picture.
func (c Camera) Axes() (right, up, forward mgl.Vec3) {
	if forward = c.Target.Sub(c.Position).Normalize(); forward == (mgl.Vec3{}) {
		forward = mgl.Vec3{0, 0, -1}
	}
	// Looking straight up or down, +Y says nothing about which way is right.
	for _, hint := range [...]mgl.Vec3{c.Up, {0, 1, 0}, {0, 0, forward[1]}} {
		if right = forward.Cross(hint); right.Len() > 1e-6 {
			break
		}
	}
	right = right.Normalize()
	return right, right.Cross(forward), forward
}

// Slope returns half the height of the view at a distance of one.
func (c Camera) Slope() float32 {
	if c.ViewAngle == 0 {
		c.ViewAngle = mgl.DegToRad(30)
	}
	return float32(math.Tan(float64(c.ViewAngle) / 2))
}

// Clip returns the matrix from world space to Vulkan's clip space, where Y points
// down. Depth is reversed, 1 near and 0 far, which suits a floating-point buffer:
// its finest steps fall in the distance, where perspective needs them.
func (c Camera) Clip(aspect float32, bounds mgl.Box) mgl.Mat4 {
	c = c.Widened(aspect)
	right, up, forward := c.Axes()
	along := func(axis mgl.Vec3) mgl.Vec4 { return axis.Vec4(-axis.Dot(c.Position)) }
	depth, unit := along(forward), mgl.Vec4{0, 0, 0, 1}
	near, far := c.depthRange(depth, bounds)
	half, z, w := c.Slope(), unit.Mul(near), depth
	if c.HalfHeight != 0 {
		half, z, w = c.HalfHeight, unit.Mul(far).Add(depth.Mul(-1)).Mul(1/(far-near)), unit
	} else if far > near {
		z = unit.Mul(far).Add(depth.Mul(-1)).Mul(near / (far - near))
	}
	x, y := along(right).Mul(1/(half*aspect)), along(up).Mul(-1/half)
	return mgl.Mat4{x[0], y[0], z[0], w[0], x[1], y[1], z[1], w[1], x[2], y[2], z[2], w[2], x[3], y[3], z[3], w[3]}
}

// depthRange returns the clipping distances. A far of zero means infinity.
func (c Camera) depthRange(depth mgl.Vec4, bounds mgl.Box) (near, far float32) {
	orthographic := c.HalfHeight != 0
	if orthographic && c.Far > c.Near || !orthographic && c.Near > 0 {
		return c.Near, c.Far
	}
	if bounds.Empty() {
		bounds = mgl.Box{Min: c.Target, Max: c.Target}.Grow(1)
	}
	span := bounds.Transform(mgl.Affine{depth})
	nearest, farthest := span.Min[0], span.Max[0]
	if orthographic {
		margin := 8*bounds.Size().Len() + 1e-6
		return nearest - margin, farthest + margin
	}
	// Well short of the model, so that the ground in front of it is drawn too.
	return max(nearest/20, farthest*1e-5, 1e-20), 0
}

// Fit returns the camera moved, without turning, so that the points fill the picture.
func (c Camera) Fit(aspect float32, points iter.Seq[mgl.Vec3]) Camera {
	const fill = 0.86
	right, up, forward := c.Axes()
	slope := c.Widened(aspect).Slope()
	slopes := [2]float32{slope * aspect * fill, slope * fill}
	// Slide each of the four sides of the view inwards until it touches a point.
	lowest := float32(-math.MaxFloat32)
	low, high := [2]float32{lowest, lowest}, [2]float32{lowest, lowest}
	front, back := -lowest, lowest
	for p := range points {
		z := forward.Dot(p)
		front, back = min(front, z), max(back, z)
		for i, x := range [2]float32{right.Dot(p), up.Dot(p)} {
			low[i], high[i] = max(low[i], -x-slopes[i]*z), max(high[i], x-slopes[i]*z)
		}
	}
	if front > back {
		return c
	}
	// Opposite sides meet in a line, and the camera stands on the farther of the two.
	z := min(-(low[0]+high[0])/(2*slopes[0]), -(low[1]+high[1])/(2*slopes[1]), front-(back-front)/10)
	if front-z <= 1e-6*max(z, -z) {
		z = front - max(1, 1e-3*max(z, -z)) // a single point has no size to fit
	}
	axis := right.Mul((high[0] - low[0]) / 2).Add(up.Mul((high[1] - low[1]) / 2))
	c.Position, c.Target = axis.Add(forward.Mul(z)), axis.Add(forward.Mul((front+back)/2))
	return c
}

// lens is a camera of the file's, before a node places it.
type lens struct {
	Camera
	halfWidth float32 // if it is orthographic
}

func readCameras(doc *gltf.Document) (lenses []lens) {
	for _, from := range doc.Cameras {
		cone := optional.OrZero(from.Perspective)
		l := lens{Camera: Camera{ViewAngle: cone.YFov, Aspect: cone.AspectRatio, Near: cone.ZNear, Far: cone.ZFar}}
		if box := from.Orthographic; box != nil && (from.Type == "orthographic" || from.Perspective == nil) {
			l = lens{Camera{HalfHeight: box.YMag, Near: box.ZNear, Far: box.ZFar}, box.XMag}
		}
		lenses = append(lenses, l)
	}
	return lenses
}

// CameraCount returns how many cameras the scene places.
func (m *Model) CameraCount() int { return len(m.cameras) }

// Camera returns one of the model's own cameras, as last posed.
func (inst *Instance) Camera(index int) Camera {
	at := inst.model.cameras[index]
	l, world := &inst.properties.cameras[at.index], inst.world[at.node]
	camera := l.Camera
	if l.HalfHeight != 0 {
		camera.Aspect = max(l.halfWidth/l.HalfHeight, -l.halfWidth/l.HalfHeight)
	}
	camera.Position, camera.Up = world.Col(3), world.Col(1).Normalize()
	// Any point ahead would do, but one as far off as the model is good to orbit about.
	distance := max(inst.bounds.Center().Sub(camera.Position).Len(), 1e-2*camera.Position.Len(), 1e-3)
	camera.Target = camera.Position.Sub(world.Col(2).Normalize().Mul(distance))
	return camera
}

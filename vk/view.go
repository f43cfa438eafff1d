package vk

import (
	"image"
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// view is the whole picture, or one half of a split one.
type view struct {
	area                       image.Rectangle
	style                      Style
	stage                      Stage
	block                      viewBlock
	lights                     []scene.Light
	orthographic, draft        bool
	groundShadows, selfShadows bool
	bareGround                 bool // only the background is behind the ground's outer cells
	maskClip, shadowMapClip    mgl.Mat4
	maskSize, shadowMapSize    int
	// Planes, for the survey: the view's four sides, the distance ahead, and the length that a pixel covers.
	sides                  [4]mgl.Vec4
	depthPlane, pixelPlane mgl.Vec4
	sightings              []sighting // one for each of the frame's instances
	list                   drawList
	// everything lists all visible parts, in view or not, and sends even rigid ones down the style's path.
	everything bool
}

// viewBlock matches the uniform block in view.glsl.
type viewBlock struct {
	clip                                     mgl.Mat4
	eye                                      mgl.Vec3
	_                                        float32
	forward                                  mgl.Vec3
	pointSize                                float32
	corner                                   mgl.Vec3
	farDepth                                 float32
	pixelRight                               mgl.Vec3
	depthSpan                                float32
	pixelDown                                mgl.Vec3
	exposure                                 float32
	sunDirection                             mgl.Vec3
	specular                                 float32
	sunColor                                 mgl.Vec3
	environmentStrength                      float32
	ambient                                  mgl.Vec3
	fogStart                                 float32
	fogColor                                 mgl.Vec3
	fogDensity                               float32
	groundCenter                             mgl.Vec3
	groundRadius                             float32
	groundColor                              mgl.Vec4
	shadowArea, groundMiddle, background     mgl.Vec4
	pixelToClip                              mgl.Vec2
	gridSpacing                              float32
	lightCount                               uint32
	area                                     mgl.Vec4
	toShadowMap                              mgl.Affine
	toKeyLight                               mgl.Vec3
	keyLight                                 int32
	shadowTexel, shadowRadius, shadowBias, _ float32
	lights                                   [MaxLights]lightBlock
}

type lightBlock struct {
	position            mgl.Vec3
	inverseRange        float32
	direction           mgl.Vec3
	positional          float32
	color               mgl.Vec3
	coneScale           float32
	coneOffset, _, _, _ float32
}

// arrangeViews sets up what is known before any instance is looked at.
func (r *Renderer) arrangeViews(frame *Frame, size image.Point) []view {
	views := r.views[:1]
	area := image.Rectangle{Max: size}
	if frame.Viewport.Overlaps(area) {
		area = area.Intersect(frame.Viewport)
	}
	views[0].area, views[0].style = area, frame.Style
	if half := area.Dx() / 2; frame.Split != nil && half > 0 {
		views = r.views[:2]
		views[1].area, views[1].style = area, *frame.Split
		views[0].area.Max.X, views[1].area.Min.X = area.Min.X+half, area.Max.X-half
	}
	for i := range views {
		v := &views[i]
		v.stage, v.draft, v.everything = frame.Stage, frame.Draft, false
		v.setStage()
		v.setCamera(frame.Camera, mgl.EmptyBox())
		v.selfShadows = v.stage.SelfShadows && v.style.lit() && v.style.Fill == Solid
		v.groundShadows = v.stage.Ground.Shadows && v.stage.Ground.Radius > 0 && v.block.sunDirection[1] < -0.02
		v.block.area = mgl.Vec4{float32(v.area.Min.X), float32(v.area.Min.Y), float32(v.area.Max.X), float32(v.area.Max.Y)}
		v.block.pixelToClip = mgl.Vec2{2 / float32(size.X), 2 / float32(size.Y)}
		v.block.pointSize = 1
		if r.gpu.physical.Features.LargePoints {
			v.block.pointSize = min(max(2, float32(size.Y)/300), r.gpu.limits.PointSize)
		}
	}
	return views
}

// fitViews sets up the rest, once the instances are posed: the depth range, the lights and the shadows.
func fitViews(views []view, frame *Frame, bounds mgl.Box) {
	for i := range views {
		v := &views[i]
		v.setCamera(frame.Camera, v.padded(bounds))
		v.setLights(frame.Instances)
		v.fitMask(v.padded(bounds))
		v.block.shadowArea = views[0].block.shadowArea // both halves read the first one's mask
		v.cutGround(v.padded(bounds))
		v.chooseKeyLight()
	}
}

// padded allows for dual quaternions, which can bulge past the bounds that linear skinning keeps to.
func (v *view) padded(box mgl.Box) mgl.Box {
	if v.style.Method == skin.DualQuaternion && !box.Empty() {
		return box.Grow(box.Size().Len() / 2)
	}
	return box
}

func (v *view) setStage() {
	s, b := &v.stage, &v.block
	b.sunDirection, b.sunColor = s.Sun.Direction.Normalize(), s.Sun.Color.Mul(s.Sun.Intensity)
	b.ambient, b.specular, b.exposure, b.environmentStrength = s.Ambient, s.Specular, s.Exposure, s.EnvironmentStrength
	b.background = s.Background.Vec3().Mul(s.Background[3]).Vec4(s.Background[3])
	b.fogColor, b.fogStart, b.fogDensity = s.Fog.Color, s.Fog.Start, s.Fog.Density
	b.groundCenter, b.groundRadius, b.groundColor, b.gridSpacing = s.Ground.Center, s.Ground.Radius, s.Ground.Color, s.Ground.GridSpacing
}

func (v *view) setCamera(camera scene.Camera, bounds mgl.Box) {
	b := &v.block
	aspect := float32(v.area.Dx()) / float32(v.area.Dy())
	camera = camera.Widened(aspect)
	right, up, forward := camera.Axes()
	b.clip = camera.Clip(aspect, bounds)
	b.eye, b.forward, v.orthographic = camera.Position, forward, camera.HalfHeight != 0
	half := camera.Slope()
	if v.orthographic {
		// The depth row is linear in distance, so a fragment can work back from its depth.
		depth := b.clip.Row(2)
		half, b.depthSpan = camera.HalfHeight, 1/depth.Vec3().Len()
		b.farDepth = depth.Dot(camera.Position.Vec4(1)) * b.depthSpan
	}
	pixel := 2 * half / float32(v.area.Dy())
	b.pixelRight, b.pixelDown = right.Mul(pixel), up.Mul(-pixel)
	middle := v.area.Min.Add(v.area.Max)
	b.corner = b.pixelRight.Mul(-float32(middle.X) / 2).Add(b.pixelDown.Mul(-float32(middle.Y) / 2))
	// In clip space, each side of the view is where w ± x or w ± y is zero.
	x, y, w := b.clip.Row(0), b.clip.Row(1), b.clip.Row(3)
	v.sides = [4]mgl.Vec4{w.Add(x), w.Add(x.Mul(-1)), w.Add(y), w.Add(y.Mul(-1))}
	v.depthPlane, v.pixelPlane = forward.Vec4(-forward.Dot(camera.Position)), w.Mul(numeric.Abs(pixel))
}

func (v *view) setLights(instances []*scene.Instance) {
	v.lights = v.lights[:0]
	for i := 0; v.stage.ModelLights && i < len(instances) && len(v.lights) < MaxLights; i++ {
		if !v.sightings[i].written.done { // those have no lights, and are many
			v.lights = instances[i].AppendLights(v.lights)
		}
	}
	v.block.lightCount = uint32(min(len(v.lights), MaxLights))
	for i, light := range v.lights[:v.block.lightCount] {
		b := lightBlock{position: light.Position, direction: light.Direction, color: light.Color.Mul(light.Intensity), coneOffset: 1}
		if light.Kind != scene.DirectionalLight {
			b.positional = 1
			if light.Range > 0 {
				b.inverseRange = 1 / light.Range
			}
		}
		if light.Kind == scene.SpotLight {
			inner, outer := float32(math.Cos(float64(light.InnerAngle))), float32(math.Cos(float64(light.OuterAngle)))
			b.coneScale = 1 / max(inner-outer, 1e-3)
			b.coneOffset = -outer * b.coneScale
		}
		v.block.lights[i] = b
	}
}

func (s *Style) lit() bool { return s.Shading == Phong || s.Shading == PBR }

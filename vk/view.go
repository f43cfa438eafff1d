package vk

import (
	"image"
	"math"

	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/api"
)

// view is the whole picture, or one half of a split one.
type view struct {
	area         image.Rectangle
	style        Style
	stage        Stage
	block        viewBlock
	lights       []scene.Light
	orthographic bool
	shadows      bool
	shadowClip   mgl.Mat4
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
	clip                mgl.Mat4
	eye                 mgl.Vec3
	_                   float32
	forward             mgl.Vec3
	pointSize           float32
	corner              mgl.Vec3
	farDepth            float32
	pixelRight          mgl.Vec3
	depthSpan           float32
	pixelDown           mgl.Vec3
	exposure            float32
	sunDirection        mgl.Vec3
	specular            float32
	sunColor            mgl.Vec3
	environmentStrength float32
	ambient             mgl.Vec3
	fogStart            float32
	fogColor            mgl.Vec3
	fogDensity          float32
	groundCenter        mgl.Vec3
	groundRadius        float32
	groundColor         mgl.Vec4
	shadowArea          mgl.Vec4
	pixelToClip         mgl.Vec2
	gridSpacing         float32
	lightCount          uint32
	irradiance          [9]mgl.Vec4
	lights              [MaxLights]lightBlock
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

const shadowMaskSize = 1024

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
		v.stage, v.everything = frame.Stage, false
		v.setStage()
		v.setCamera(frame.Camera, mgl.EmptyBox())
		v.shadows = v.stage.Ground.Shadows && v.stage.Ground.Radius > 0 && v.block.sunDirection[1] < -0.02
		v.block.irradiance = r.scenery.irradiance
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
		v.setShadows(v.padded(bounds))
		v.block.shadowArea = views[0].block.shadowArea // both halves read the first one's mask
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
	b.fogColor, b.fogStart, b.fogDensity = s.Fog.Color, s.Fog.Start, s.Fog.Density
	b.groundCenter, b.groundRadius, b.groundColor, b.gridSpacing = s.Ground.Center, s.Ground.Radius, s.Ground.Color, s.Ground.GridSpacing
}

func (v *view) setCamera(camera scene.Camera, bounds mgl.Box) {
	b := &v.block
	right, up, forward := camera.Axes()
	b.clip = camera.Clip(float32(v.area.Dx())/float32(v.area.Dy()), bounds)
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
		v.lights = instances[i].AppendLights(v.lights)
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

// ontoGround returns the transform that slides a point along the sun's rays to the
// ground. It gives x and z there, and keeps the point's height above the ground as y.
func (v *view) ontoGround() mgl.Affine {
	sun, level := v.block.sunDirection, v.stage.Ground.Center[1]
	x, z := -sun[0]/sun[1], -sun[2]/sun[1]
	return mgl.Affine{{1, x, 0, -x * level}, {0, 1, 0, -level}, {0, z, 1, -z * level}}
}

// setShadows fits the shadow mask round the shadow of the bounds. Only the ground
// takes shadows, so the mask needs no depth: it is just the flattened meshes.
func (v *view) setShadows(bounds mgl.Box) {
	ground := &v.stage.Ground
	v.block.shadowArea = mgl.Vec4{}
	if v.shadows = v.shadows && !bounds.Empty(); !v.shadows {
		return
	}
	slide := v.ontoGround()
	area := bounds.Transform(slide)
	// The margin keeps the mask's rim empty, for the ground beyond it to repeat.
	center, side := area.Center(), 1.1*max(area.Size()[0], area.Size()[2], 1e-12)
	toClip := mgl.Affine{{2 / side, 0, 0, -2 * center[0] / side}, {0, 0, 2 / side, -2 * center[2] / side}, {0, 0.5 / max(area.Max[1], 1e-12), 0, 0}}
	v.shadowClip = toClip.Mul(slide).Mat4()
	corner := ground.Center.Sub(center).Mul(1 / side)
	v.block.shadowArea = mgl.Vec4{1 / side, 1 / side, 0.5 + corner[0], 0.5 + corner[2]}
}

// bindView binds descriptor set 0. The shadow pass uses it with another matrix, and without the mask that it draws.
func (r *Renderer) bindView(v *view, clip mgl.Mat4, withMask bool) error {
	uniform, err := r.slot.data.write(reinterpret.BytesOf(&v.block), r.gpu.limits.UniformAlignment)
	if err != nil {
		return err
	}
	copy(uniform.data(), reinterpret.Bytes(clip[:]))
	mask, environment, table := r.white, r.white, r.white
	if withMask {
		mask = api.Descriptor{Image: r.mask.result.view, Sampler: r.smoothSampler}
	}
	if v.style.Shading == PBR {
		environment, table = r.scenery.environment.descriptor, r.scenery.brdfTable.descriptor
	}
	return r.useSet(api.Graphics, viewSet, uniform.descriptor(), mask, environment, table)
}

package vk

import (
	"math"

	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// There are two kinds of shadow: a mask for the ground, and a shadow map for the meshes themselves.

const shadowMaskSize = 1024

// ontoGround returns the transform that slides a point along the sun's rays to the
// ground. It gives x and z there, and keeps the point's height above the ground as y.
func (v *view) ontoGround() mgl.Affine {
	sun, level := v.block.sunDirection, v.stage.Ground.Center[1]
	x, z := -sun[0]/sun[1], -sun[2]/sun[1]
	return mgl.Affine{{1, x, 0, -x * level}, {0, 1, 0, -level}, {0, z, 1, -z * level}}
}

// fitMask fits the shadow mask round the shadow of the bounds. The ground is
// under everything, so the mask needs no depth: it is just the flattened meshes.
func (v *view) fitMask(bounds mgl.Box) {
	ground := &v.stage.Ground
	v.block.shadowArea, v.maskSize = mgl.Vec4{}, shadowMaskSize>>bit(v.draft)
	v.groundShadows = v.groundShadows && !bounds.Empty()
	if !v.groundShadows {
		return
	}
	slide := v.ontoGround()
	area := bounds.Transform(slide)
	// The margin keeps the mask's rim empty, for the ground beyond it to repeat.
	center, side := area.Center(), 1.1*max(area.Size()[0], area.Size()[2], 1e-12)
	toClip := mgl.Affine{{2 / side, 0, 0, -2 * center[0] / side}, {0, 0, 2 / side, -2 * center[2] / side}, {0, 0.5 / max(area.Max[1], 1e-12), 0, 0}}
	v.maskClip = toClip.Mul(slide).Mat4()
	corner := ground.Center.Sub(center).Mul(1 / side)
	v.block.shadowArea = mgl.Vec4{1 / side, 1 / side, 0.5 + corner[0], 0.5 + corner[2]}
}

// chooseKeyLight finds the brightest directional light. With none, there are no self-shadows.
func (v *view) chooseKeyLight() {
	const sun = -1
	b := &v.block
	brightness := func(color mgl.Vec3) float32 { return color[0] + color[1] + color[2] }
	brightest := brightness(b.sunColor)
	b.keyLight, b.toKeyLight = sun, b.sunDirection.Mul(-1)
	for i := range b.lightCount {
		if light := &b.lights[i]; light.positional == 0 && brightness(light.color) > brightest {
			brightest, b.keyLight, b.toKeyLight = brightness(light.color), int32(i), light.direction.Normalize().Mul(-1)
		}
	}
	v.selfShadows = v.selfShadows && brightest > 0 && b.toKeyLight != mgl.Vec3{}
}

// fitShadowMap points the shadow map at the parts in view, and gives it the depth of all that are listed.
//
// A map that followed the bounds exactly would shimmer, as its texels slid over what stands still.
// So its size goes in steps, and it moves by whole texels. It remembers nothing of earlier frames.
func (v *view) fitShadowMap() {
	b := &v.block
	right, up, _ := scene.Camera{Position: b.toKeyLight}.Axes()
	axes := mgl.Affine{right.Vec4(0), up.Vec4(0), b.toKeyLight.Vec4(0)}
	seen, all := mgl.EmptyBox(), mgl.EmptyBox()
	for i := range v.list.items {
		it := &v.list.items[i]
		box := it.inst.PartBounds(it.part)
		if it.method == skin.DualQuaternion {
			box = box.Grow(box.Size().Len() / 8) // dual quaternions bulge
		}
		box = box.Transform(axes)
		all = all.Union(box)
		if it.role != unseenRole {
			seen = seen.Union(box)
		}
	}
	width := 1.03 * max(seen.Size()[0], seen.Size()[1]) // the margin is for the filter, and for moving by whole texels
	v.selfShadows = len(v.list.selfCasters) > 0 && !seen.Empty() && width > 0 && width < math.MaxFloat32
	if !v.selfShadows {
		return
	}
	const fewInstances, widestRadius = 4, 3 // as in shadow.glsl
	v.shadowMapSize = 1024
	if len(v.sightings) > fewInstances {
		v.shadowMapSize = 2048
	}
	size := float32(v.shadowMapSize)
	side := float32(math.Exp2(math.Ceil(2*math.Log2(float64(width))) / 2))
	texel, depth := side/size, all.Size()[2]+side/16
	// The blur follows the true width, so that it does not jump when the size does.
	b.shadowTexel, b.shadowRadius, b.shadowBias = texel, widestRadius*width/side, texel/depth+2.0/(1<<16)
	snapped := func(x float32) float32 { return float32(math.Round(float64(x / texel))) }
	// From the world to texels, counted from the map's middle, and to depth.
	toMap := mgl.Affine{
		right.Mul(1 / texel).Vec4(-snapped(seen.Center()[0])),
		up.Mul(1 / texel).Vec4(-snapped(seen.Center()[1])),
		b.toKeyLight.Mul(1 / depth).Vec4(0.5 - all.Center()[2]/depth),
	}
	v.shadowMapClip = mgl.Affine{toMap[0].Mul(2 / size), toMap[1].Mul(2 / size), toMap[2]}.Mat4()
	for i, middle := range [...]float32{size / 2, size / 2, 0} {
		b.toShadowMap[i] = toMap[i].Vec3().Vec4(toMap[i].Dot(b.eye.Vec4(1)) + middle)
	}
}

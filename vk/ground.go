package vk

import (
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk/internal/api"
)

// The ground covers most of the picture, and on a software device the shadow's taps and
// blending are most of its cost. So it is cut into nine cells, and only the middle one pays for them.

// cutGround fits the middle cell round the shadow, and round whatever may show through from under the ground.
func (v *view) cutGround(bounds mgl.Box) {
	b := &v.block
	middle := mgl.EmptyBox()
	if scale := b.shadowArea[0]; scale > 0 {
		corner := mgl.Vec3{-b.shadowArea[2] / scale, 0, -b.shadowArea[3] / scale}
		middle = middle.Extend(corner).Extend(corner.Add(mgl.Vec3{1 / scale, 0, 1 / scale}))
	}
	eye := b.eye.Sub(b.groundCenter)
	v.bareGround = v.stage.Sky == nil && !v.orthographic && eye[1] > 0
	if v.bareGround && !bounds.Empty() && bounds.Min[1] < b.groundCenter[1] {
		least, most := bounds.Min.Sub(b.groundCenter), bounds.Max.Sub(b.groundCenter)
		// Seen from the eye, the bottom of the bounds lies on the ground this far along the way.
		along := eye[1] / (eye[1] - least[1])
		middle = middle.Extend(least).Extend(most).Extend(eye.Add(least.Sub(eye).Mul(along))).Extend(eye.Add(most.Sub(eye).Mul(along)))
	}
	b.groundMiddle = mgl.Vec4{}
	if !middle.Empty() {
		for i, cut := range [...]float32{middle.Min[0], middle.Min[2], middle.Max[0], middle.Max[2]} {
			b.groundMiddle[i] = min(max(cut, -b.groundRadius), b.groundRadius)
		}
	}
}

// drawGround borrows the place of the shadow map for the ground's own shadows.
func (r *Renderer) drawGround(p *pass) error {
	const cellVertices = 6
	v := p.view
	if v.stage.Ground.Radius <= 0 {
		return nil
	}
	if err := r.bindView(p, p.reads.shadowMask); err != nil {
		return err
	}
	constants := features{fog: bit(v.stage.Fog.Density > 0), orthographic: bit(v.orthographic), alpha: uint32(scene.Blend), shadowed: bit(v.block.shadowArea[0] > 0)}
	raster := api.Raster{Topology: api.TriangleList, DepthTest: true, Blend: true}
	if err := r.drawPlain(groundProgram, constants, raster, nil, 0, cellVertices); err != nil {
		return err
	}
	constants.shadowed = 0
	if v.bareGround {
		constants.alpha, raster.Blend = uint32(scene.Opaque), false // the shader lays it over the background
	}
	if err := r.drawPlain(groundProgram, constants, raster, nil, cellVertices, 8*cellVertices); err != nil {
		return err
	}
	return r.bindView(p, p.reads.shadowMap)
}

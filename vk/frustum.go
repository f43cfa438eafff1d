package vk

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// centred is a box by its middle and half its size. A crowd makes many, and Go keeps small structs in registers, but not arrays.
type centred struct {
	middle, half struct{ x, y, z float32 }
}

func centredOf(box *mgl.Box) (c centred) {
	c.half.x, c.half.y, c.half.z = (box.Max[0]-box.Min[0])/2, (box.Max[1]-box.Min[1])/2, (box.Max[2]-box.Min[2])/2
	c.middle.x, c.middle.y, c.middle.z = box.Min[0]+c.half.x, box.Min[1]+c.half.y, box.Min[2]+c.half.z
	return c
}

// at returns what a plane's equation comes to in the middle of the box.
func (c centred) at(plane *mgl.Vec4) float32 {
	return plane[0]*c.middle.x + plane[1]*c.middle.y + plane[2]*c.middle.z + plane[3]
}

// spread returns how far from that it can be elsewhere in the box.
func (c centred) spread(plane *mgl.Vec4) float32 {
	return numeric.Abs(plane[0])*c.half.x + numeric.Abs(plane[1])*c.half.y + numeric.Abs(plane[2])*c.half.z
}

// sees reports whether any of a box, or of its shadow, may be in view.
func (v *view) sees(box *mgl.Box) bool {
	if box.Empty() || v.everything {
		return !box.Empty()
	}
	if v.frames(centredOf(box)) {
		return true
	}
	wider := v.padded(*box)
	if v.groundShadows {
		cast := wider.Transform(v.ontoGround())
		cast.Min[1], cast.Max[1] = v.stage.Ground.Center[1], v.stage.Ground.Center[1]
		wider = wider.Union(cast)
	} else if v.selfShadows {
		const longestShadow = 2 // for its size
		sweep := v.block.sunDirection.Mul(longestShadow * wider.Size().Len())
		wider = wider.Union(mgl.Box{Min: wider.Min.Add(sweep), Max: wider.Max.Add(sweep)})
	}
	return v.frames(centredOf(&wider))
}

// frames reports whether any of a box may be in view.
func (v *view) frames(c centred) bool {
	for i := range v.sides {
		if c.at(&v.sides[i])+c.spread(&v.sides[i]) < 0 {
			return false
		}
	}
	return true
}

// pixelAt returns the length that one pixel covers, at the nearest point of a box.
func (v *view) pixelAt(c centred) float32 { return max(c.at(&v.pixelPlane)-c.spread(&v.pixelPlane), 0) }

// share returns how much of the view's shorter side a box's diagonal may cover, given the size of a pixel there.
func (v *view) share(c centred, pixel float32) float32 {
	diagonal := 2 * float32(math.Sqrt(float64(c.half.x*c.half.x+c.half.y*c.half.y+c.half.z*c.half.z)))
	return diagonal / (pixel*float32(min(v.area.Dx(), v.area.Dy())) + 1e-30)
}

// depthKey grows with a box's distance along the view, as the bits of a positive float do.
func (v *view) depthKey(c centred) uint32 { return math.Float32bits(max(c.at(&v.depthPlane), 0)) }

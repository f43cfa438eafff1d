package lod

import (
	"math"
)

// The light and the background are those of the renderer's default stage.
const ambientLight, sunLight = 0.36, 0.8

var background = vec{0.0212, 0.0273, 0.0395}

// shade returns the light from a facet at the middle of a pixel, by a short form of the renderer's Phong shading.
func (c *canvas) shade(number int32, x, y int) vec {
	f, m := &c.facets[number], c.mesh
	wb, wc := f.weights(float32(x), float32(y))
	corner := 3 * int(f.triangle)
	p, q, r, weights := m.wedgeAt(corner), m.wedgeAt(corner+1), m.wedgeAt(corner+2), vec{1 - wb - wc, wb, wc}
	s := &m.sources[p.primitive]
	base, glow := xyz(s.paint.BaseColor), vecOf(s.paint.Emissive).mul(s.paint.EmissiveStrength)
	if s.paint.base != nil {
		light, _ := s.paint.base.at(c.uvAt(f, x, y))
		base = base.tint(light)
	}
	if s.paint.glow != nil {
		light, _ := s.paint.glow.at(c.uvAt(f, x, y))
		glow = glow.tint(light)
	}
	if s.Colors != nil {
		base = base.tint(blend(p.values[colorChannel], q.values[colorChannel], r.values[colorChannel], weights))
	}
	if s.paint.Unlit {
		return clamped(base)
	}
	normal, flip := blend(c.normals[m.indices[corner]], c.normals[m.indices[corner+1]], c.normals[m.indices[corner+2]], weights), f.back
	if s.Mesh.Normals == nil {
		normal = cross(m.places(m.corners(int(f.triangle)), c.pose))
		flip = normal.dot(c.eye) < 0
	}
	normal = unitOr(normal, c.eye)
	if flip {
		normal = normal.mul(-1)
	}
	return clamped(c.lit(&s.paint, base, normal).add(glow))
}

func (c *canvas) lit(p *paint, base, normal vec) vec {
	facing, exponent, highlight := clamp(normal.dot(c.sun)), p.shininess, float32(1)
	if exponent > 0 && facing > 0 {
		aligned := 2*facing*normal.dot(c.eye) - c.sun.dot(c.eye)
		highlight = (exponent + 2) / 2 * float32(math.Exp(float64(exponent*(aligned-1))))
	}
	scale := ambientLight*(0.75+0.25*normal.y) + sunLight*facing*(1+p.Metallic/2*(highlight-1))
	white := sunLight * facing * highlight * 0.04 * (1 - p.Metallic)
	return vec{base.x*scale + white, base.y*scale + white, base.z*scale + white}
}

func clamped(light vec) vec { return vec{clamp(light.x), clamp(light.y), clamp(light.z)} }

// displayed is close to the sRGB curve.
func displayed(light vec) vec {
	return vec{sqrt(light.x), sqrt(light.y), sqrt(light.z)}
}

// dab is a pixel with no background yet.
type dab struct {
	light vec     // already times the cover
	cover float32 // from 0 to 1
}

func (d dab) displayed() vec { return displayed(d.light.add(background.mul(1 - d.cover))) }

// smooth returns a pixel as it is with 4× MSAA.
func (c *canvas) smooth(x, y int) (sum dab) {
	var light vec
	var shaded int32
	for _, number := range c.pixels[y*c.width+x].facets[:middle] {
		if number == 0 {
			continue
		}
		if number != shaded {
			light, shaded = c.shade(number, x, y).mul(0.25), number
		}
		sum = dab{sum.light.add(light), sum.cover + 0.25}
	}
	return sum
}

// jagged returns a pixel as it is with no MSAA.
func (c *canvas) jagged(x, y int) dab {
	number := c.pixels[y*c.width+x].facets[middle]
	if number == 0 {
		return dab{}
	}
	return dab{c.shade(number, x, y), 1}
}

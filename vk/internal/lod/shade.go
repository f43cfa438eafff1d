package lod

import (
	"math"
)

// The light is that of the renderer's default stage. Its dark background is the hard case,
// since a dark model then has faint edges for a level's other errors to be set against.
const ambientLight, sunLight = 0.36, 0.8

var background = vec{0.0212, 0.0273, 0.0395}

// shade returns the light from a facet at the middle of a pixel, by a short form of the renderer's Phong shading.
func (c *canvas) shade(number int32, x, y int) vec {
	if number == 0 {
		return background
	}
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
	if normal = unitOr(normal, c.eye); flip {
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

var displayedBackground = displayed(background)

// resolve returns a pixel as it is with 4× MSAA, and with none.
func (c *canvas) resolve(x, y int) (smooth, jagged vec) {
	facets := &c.pixels[y*c.width+x].facets
	if facets[0]|facets[1]|facets[2]|facets[3]|facets[middle] == 0 {
		return displayedBackground, displayedBackground
	}
	var lights [len(samplePlaces)]vec
	for i, number := range facets {
		first := 0
		for facets[first] != number {
			first++
		}
		if lights[i] = lights[first]; first == i {
			lights[i] = c.shade(number, x, y)
		}
	}
	return displayed(lights[0].add(lights[1]).add(lights[2]).add(lights[3]).mul(0.25)), displayed(lights[middle])
}

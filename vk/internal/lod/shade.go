package lod

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// The light is that of the renderer's default stage. Its dark background is the hard case,
// since a dark model then has faint edges for a level's other errors to be set against.
const ambientLight, sunLight = 0.36, 0.8

var background = mgl.Vec3{0.0212, 0.0273, 0.0395}

// shade returns the light from a facet at the middle of a pixel, by a short form of the renderer's Phong shading.
func (c *canvas) shade(number int32, x, y int) mgl.Vec3 {
	if number == 0 {
		return background
	}
	f, m := &c.facets[number], c.mesh
	wb, wc := f.weights(float32(x), float32(y))
	corner := 3 * int(f.triangle)
	wedges, weights := [3]*wedge{m.wedgeAt(corner), m.wedgeAt(corner + 1), m.wedgeAt(corner + 2)}, [3]float32{1 - wb - wc, wb, wc}
	s := &m.sources[wedges[0].primitive]
	base, glow := s.paint.BaseColor.Vec3(), s.paint.Emissive.Mul(s.paint.EmissiveStrength)
	if s.paint.base != nil || s.paint.glow != nil {
		uv, area := c.uvAt(f, x, y)
		base, glow = tint(base, s.paint.base.at(uv, area).Vec3()), tint(glow, s.paint.glow.at(uv, area).Vec3())
	}
	var normal, color mgl.Vec3
	for i, w := range wedges {
		turned := m.linears[int(w.point)*m.poses+c.pose].apply(w.values[normalChannel])
		for axis := range 3 {
			normal[axis] += weights[i] * turned[axis]
			color[axis] += weights[i] * w.values[colorChannel][axis]
		}
	}
	if s.Colors != nil {
		base = tint(base, color)
	}
	if s.paint.Unlit {
		return clamped(base)
	}
	flip := f.back
	if s.Mesh.Normals == nil {
		normal = cross(m.posedAt(wedges[0].point)[c.pose], m.posedAt(wedges[1].point)[c.pose], m.posedAt(wedges[2].point)[c.pose])
		flip = normal.Dot(c.eye) < 0
	}
	if normal = numeric.UnitOr(normal, c.eye); flip {
		normal = normal.Mul(-1)
	}
	return clamped(c.lit(&s.paint, base, normal).Add(glow))
}

func (c *canvas) lit(p *paint, base, normal mgl.Vec3) mgl.Vec3 {
	facing := max(normal.Dot(c.sun), 0)
	alpha := max(p.Roughness*p.Roughness, 0.03)
	exponent, highlight := 2/(alpha*alpha)-2, float32(1)
	if exponent > 0 && facing > 0 {
		aligned := 2*facing*normal.Dot(c.eye) - c.sun.Dot(c.eye)
		highlight = (exponent + 2) / 2 * float32(math.Exp(float64(exponent*(aligned-1))))
	}
	scale := ambientLight*(0.75+0.25*normal[1]) + sunLight*facing*(1+p.Metallic/2*(highlight-1))
	white := sunLight * facing * highlight * 0.04 * (1 - p.Metallic)
	return mgl.Vec3{base[0]*scale + white, base[1]*scale + white, base[2]*scale + white}
}

func tint(a, b mgl.Vec3) mgl.Vec3 { return mgl.Vec3{a[0] * b[0], a[1] * b[1], a[2] * b[2]} }

func clamped(light mgl.Vec3) mgl.Vec3 {
	for i, x := range light {
		if !(x > 0) {
			light[i] = 0
		} else if x > 1 {
			light[i] = 1
		}
	}
	return light
}

// displayed is close to the sRGB curve.
func displayed(light mgl.Vec3) mgl.Vec3 {
	return mgl.Vec3{sqrt(light[0]), sqrt(light[1]), sqrt(light[2])}
}

var displayedBackground = displayed(background)

// resolve returns a pixel as it is with 4× MSAA, and with none.
func (c *canvas) resolve(x, y int) (smooth, jagged mgl.Vec3) {
	facets := &c.pixels[y*c.width+x].facets
	if *facets == [len(samplePlaces)]int32{} {
		return displayedBackground, displayedBackground
	}
	var lights [len(samplePlaces)]mgl.Vec3
	for i, number := range facets {
		first := 0
		for facets[first] != number {
			first++
		}
		if lights[i] = lights[first]; first == i {
			lights[i] = c.shade(number, x, y)
		}
	}
	for i := range smooth {
		smooth[i] = (lights[0][i] + lights[1][i] + lights[2][i] + lights[3][i]) / 4
	}
	return displayed(smooth), displayed(lights[middle])
}

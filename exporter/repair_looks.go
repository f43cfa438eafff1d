package exporter

import (
	"cmp"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/mgl"
)

// repairLooks brings the numbers of materials, cameras and lights into the ranges that glTF allows.
func (r *repairer) repairLooks() {
	for i := range r.Materials {
		repairMaterial(&r.Materials[i])
	}
	for i := range r.Cameras {
		repairCamera(&r.Cameras[i])
	}
	if e := r.Extensions.Lights; e != nil {
		r.Extensions.Lights = &gltf.Lights{Lights: cloneEach(e.Lights, repairLight)}
	}
}

// edit replaces what a pointer shares with the caller's document by a changed copy, if it is not nil.
func edit[T any](pointer **T, change func(*T)) {
	if *pointer != nil {
		*pointer = new(**pointer)
		change(*pointer)
	}
}

func notNegative(x *float32) { *x = max(*x, 0) }

func colorUpTo(most float32) func(*mgl.Vec3) {
	return func(color *mgl.Vec3) {
		for i, x := range color {
			color[i] = min(max(x, 0), most)
		}
	}
}

func repairMaterial(m *gltf.Material) {
	if !slices.Contains([]string{"MASK", "BLEND"}, m.AlphaMode) {
		m.AlphaMode = ""
	}
	edit(&m.AlphaCutoff, notNegative)
	if m.AlphaMode != "MASK" {
		m.AlphaCutoff = nil
	}
	e := &m.Extensions
	if e.IOR != nil && e.IOR.IOR != nil && *e.IOR.IOR != 0 {
		e.IOR = &gltf.IOR{IOR: new(max(*e.IOR.IOR, 1))}
	}
	edit(&e.EmissiveStrength, func(s *gltf.EmissiveStrength) { edit(&s.EmissiveStrength, notNegative) })
	edit(&e.Specular, func(s *gltf.Specular) { edit(&s.SpecularColorFactor, colorUpTo(math.MaxFloat32)) })
	edit(&e.Dispersion, func(d *gltf.Dispersion) { notNegative(&d.Dispersion) })
	edit(&e.Volume, func(v *gltf.Volume) {
		notNegative(&v.ThicknessFactor)
		if v.AttenuationDistance != nil && *v.AttenuationDistance <= 0 {
			v.AttenuationDistance = nil
		}
	})
	edit(&e.Iridescence, func(film *gltf.Iridescence) {
		edit(&film.IridescenceIOR, func(ior *float32) { *ior = max(*ior, 1) })
		edit(&film.IridescenceThicknessMinimum, notNegative)
		edit(&film.IridescenceThicknessMaximum, notNegative)
	})
	// Without tangents, glTF derives them only for the main normal map.
	if e.Clearcoat != nil && e.Clearcoat.ClearcoatNormalTexture != nil && m.NormalTexture == nil {
		m.NormalTexture = e.Clearcoat.ClearcoatNormalTexture
		edit(&m.NormalTexture, func(t *gltf.TextureInfo) { t.Scale = new(float32(0)) })
	}
}

func repairCamera(c *gltf.Camera) {
	edit(&c.Perspective, func(p *gltf.Perspective) {
		if p.YFov <= 0 {
			p.YFov = 0.8
		}
	})
	edit(&c.Orthographic, func(o *gltf.Orthographic) {
		o.XMag, o.YMag, o.ZNear = cmp.Or(o.XMag, o.YMag, 1), cmp.Or(o.YMag, o.XMag, 1), max(o.ZNear, 0)
		if o.ZFar <= o.ZNear {
			o.ZFar = 2*o.ZNear + 1000
		}
	})
}

func repairLight(l *gltf.Light) {
	edit(&l.Color, colorUpTo(1))
	edit(&l.Intensity, notNegative)
	notNegative(&l.Range)
	l.Type = cmp.Or(l.Type, "point")
	edit(&l.Spot, func(s *gltf.Spot) {
		outer := float32(math.Pi / 4)
		if s.OuterConeAngle != nil {
			const widest = 1.570796 // the float32 nearest to a right angle is past it
			outer = min(max(*s.OuterConeAngle, 1e-3), widest)
		}
		s.InnerConeAngle, s.OuterConeAngle = min(max(s.InnerConeAngle, 0), outer*0.9999), &outer
	})
}

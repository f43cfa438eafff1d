package lod

import (
	"vkview/mgl"
	"vkview/scene"
)

// paint is what colours a primitive.
type paint struct {
	texture *scene.Texture // nil if the material has none
	set     int
	uvs     []mgl.Vec2
}

func newPaint(material *scene.Material, p *scene.Primitive) paint {
	for i := range material.Textures {
		if t := &material.Textures[i]; p.UVs[t.UVSet] != nil {
			return paint{texture: t, set: t.UVSet, uvs: p.UVs[t.UVSet]}
		}
	}
	return paint{uvs: p.UVs[0]}
}

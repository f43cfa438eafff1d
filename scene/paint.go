package scene

import (
	"fmt"
	"maps"
	"slices"

	"vkview/internal/base/reinterpret"
	"vkview/mgl"
)

// PaintTarget is what a morph target adds to a primitive's colours and texture coordinates. Any may be absent.
type PaintTarget struct {
	Colors    []mgl.Vec4
	TexCoords map[int][]mgl.Vec2
}

// texCoordSets lists the sets that a primitive keeps.
func (job *primitiveJob) texCoordSets() []int {
	sets := slices.Clone(job.uvSets[:])
	for _, material := range job.materials {
		for _, texture := range material.Textures {
			sets = append(sets, texture.TexCoord)
		}
	}
	slices.Sort(sets)
	return slices.Compact(sets)
}

// texCoords reads those of the sets that are present.
func (r *attributeReader) texCoords(sets []int) (found map[int][]mgl.Vec2) {
	for _, set := range sets {
		if floats := r.floats(fmt.Sprint("TEXCOORD_", set)); floats != nil {
			if found == nil {
				found = map[int][]mgl.Vec2{}
			}
			found[set] = reinterpret.Cast[mgl.Vec2](floats)
		}
	}
	return found
}

// colors reads COLOR_0, and gives it an alpha if it has none.
func (r *attributeReader) colors(vertices int, alpha float32) []mgl.Vec4 {
	floats := r.floats("COLOR_0")
	if len(floats) != 3*vertices {
		return reinterpret.Cast[mgl.Vec4](floats)
	}
	colors := make([]mgl.Vec4, vertices)
	for i, rgb := range reinterpret.Cast[mgl.Vec3](floats) {
		colors[i] = rgb.Vec4(alpha)
	}
	return colors
}

func (p *Primitive) readPaintTarget(read *attributeReader, index, targets int) {
	target := PaintTarget{TexCoords: read.texCoords(slices.Sorted(maps.Keys(p.TexCoords)))}
	if p.Colors != nil {
		target.Colors = read.colors(len(p.Colors), 0)
	}
	if target.Colors == nil && target.TexCoords == nil {
		return
	}
	if p.PaintTargets == nil {
		p.PaintTargets = make([]PaintTarget, targets)
	}
	p.PaintTargets[index] = target
}

package vk

import (
	"maps"
	"slices"

	"vkview/anim"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
)

// Paint is a mesh's colours and texture coordinates, which skinning leaves alone. It is
// nearly always uploaded once. Where morphs change it, or a material reads more than
// two UV sets, the CPU writes it for each frame, and all the skinning paths share that.

// The vertex buffers that hold paint, in the order of their bindings.
const (
	firstUVs = iota
	secondUVs
	colorStream
	moreUVs // interleaved
	streamCount
)

// mostUVSets fills the sixteen vertex inputs that every device has.
const mostUVSets = 16

// morePairs returns how many pairs of UV sets a material reads after the first.
func (m *gpuMaterial) morePairs() int { return max(len(m.uvSets)-1, 0) / 2 }

func (p *gpuPrimitive) uploadPaint(u *uploader) (err error) {
	p.uvs = map[int]span{}
	for _, set := range slices.Sorted(maps.Keys(p.TexCoords)) {
		if p.uvs[set], err = u.buffer(&p.model.buffers, reinterpret.Bytes(p.TexCoords[set]), 16); err != nil {
			return err
		}
	}
	p.clearColors = slices.ContainsFunc(p.Colors, func(c mgl.Vec4) bool { return c[3] < solidAlpha }) ||
		slices.ContainsFunc(p.PaintTargets, func(t scene.PaintTarget) bool { return t.Colors != nil })
	p.colors, err = u.buffer(&p.model.buffers, reinterpret.Bytes(p.Colors), 16)
	return err
}

// uvSets lists the TEXCOORD sets that an item's material reads.
func (it *item) uvSets() []int { return it.primitive.model.materials[it.material].uvSets }

// streamsOf returns an item's paint.
func (l *drawList) streamsOf(it *item) (streams [streamCount]span) {
	if it.repainted > 0 {
		return l.repainted[it.repainted-1]
	}
	for i, set := range it.uvSets()[:min(len(it.uvSets()), 2)] {
		streams[firstUVs+i] = it.primitive.uvs[set]
	}
	streams[colorStream] = it.primitive.colors
	return streams
}

// streamData returns the contents of those streams, for an item that is not repainted.
func streamData(it *item) (data [streamCount][]byte) {
	for i, set := range it.uvSets()[:min(len(it.uvSets()), 2)] {
		data[firstUVs+i] = reinterpret.Bytes(it.primitive.TexCoords[set])
	}
	data[colorStream] = reinterpret.Bytes(it.primitive.Colors)
	return data
}

// paintScratch is room to morph in, which must not be done in mapped memory.
type paintScratch struct {
	colors     []mgl.Vec4
	uvs, woven []mgl.Vec2
}

// repaint writes an item's paint for this frame, if what was uploaded will not do.
func (r *Renderer) repaint(l *drawList, it *item) (err error) {
	p, sets := it.primitive, it.uvSets()
	if p.PaintTargets == nil && len(sets) <= 2 {
		return nil
	}
	morphs, streams, s := it.inst.Morphs(it.part), l.streamsOf(it), &r.paint
	if p.PaintTargets == nil {
		morphs = nil
	}
	var data [streamCount][]byte
	if len(morphs) > 0 {
		data[colorStream] = reinterpret.Bytes(s.morphColors(p.Primitive, morphs))
	}
	if len(sets) > 2 {
		data[moreUVs] = reinterpret.Bytes(s.weave(p.Primitive, sets[2:], morphs))
	}
	for i := range streams {
		if i <= secondUVs && i < len(sets) && len(morphs) > 0 {
			data[i] = reinterpret.Bytes(s.morphUVs(p.Primitive, sets[i], morphs))
		}
		if len(data[i]) > 0 {
			if streams[i], err = r.slot.merged.write(data[i], 16); err != nil {
				return err
			}
			it.alone = true
		}
	}
	if it.alone {
		l.repainted = append(l.repainted, streams)
		it.repainted = int32(len(l.repainted))
	}
	return nil
}

func (s *paintScratch) morphColors(p *scene.Primitive, morphs []anim.Weight) []mgl.Vec4 {
	s.colors = append(s.colors[:0], p.Colors...)
	floats := reinterpret.Cast[float32](s.colors)
	for _, morph := range morphs {
		addScaled(floats, reinterpret.Cast[float32](p.PaintTargets[morph.Target].Colors), morph.Value)
	}
	for i, x := range floats {
		floats[i] = unit(x)
	}
	return s.colors
}

func (s *paintScratch) morphUVs(p *scene.Primitive, set int, morphs []anim.Weight) []mgl.Vec2 {
	s.uvs = append(s.uvs[:0], p.TexCoords[set]...)
	for _, morph := range morphs {
		addScaled(reinterpret.Cast[float32](s.uvs), reinterpret.Cast[float32](p.PaintTargets[morph.Target].TexCoords[set]), morph.Value)
	}
	return s.uvs
}

// weave interleaves some sets, in whole pairs. One that the primitive lacks is zero.
func (s *paintScratch) weave(p *scene.Primitive, sets []int, morphs []anim.Weight) []mgl.Vec2 {
	stride := alignUp(len(sets), 2)
	s.woven = resized(s.woven, stride*len(p.Mesh.Positions))
	clear(s.woven)
	for i, set := range sets {
		for vertex, uv := range s.morphUVs(p, set, morphs) {
			s.woven[vertex*stride+i] = uv
		}
	}
	return s.woven
}

func addScaled(sum, deltas []float32, weight float32) {
	for i, delta := range deltas {
		sum[i] += weight * delta
	}
}

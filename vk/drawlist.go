package vk

import (
	"slices"

	"vkview/scene"
	"vkview/skin"
)

// drawList is what one view draws. Its slices are reused from frame to frame.
type drawList struct {
	items []item
	// This holds a sort key above an index into the frame's instances.
	visible []uint64 // nearest first, so that the depth test spares the rest some shading
	// Each of these holds a sort key above an index into items. Every item is in one of the first four.
	opaque                     []uint64 // by primitive, so that its instances are together
	glass                      []uint64 // farthest first
	blended                    []uint64 // farthest first
	unseen                     []uint64 // by primitive
	groundCasters, selfCasters []uint64 // by primitive
	runs                       []run    // the blended items again, as they are drawn
	repainted                  [][streamCount]span
	scratch                    []uint64
	merged                     []mergedMesh

	indices       int          // of all the items
	deformedBytes [CPU + 1]int // by path
}

// item is one part of one instance.
type item struct {
	inst       *scene.Instance
	primitive  *gpuPrimitive
	part       int
	material   int
	path       Skinning
	method     skin.Method
	mirrored   bool
	role       role
	alone      bool  // it has a material or paint of its own, and so a draw
	shownLevel int8  // under [Style.ShowLevels], its level of detail; else -1
	repainted  int32 // which of the list's repainted streams are its own, counting from 1
	merged     int32 // which of the list's merged meshes it is in, counting from 1

	joints *page // nil on the CPU path
	record instanceRecord

	vertices span // deformed, on the CPU and compute paths
}

// role says how the camera draws an item.
type role uint8

const (
	opaqueRole  role = iota
	glassRole        // after the backdrop, which it reads
	blendedRole      // after all that it may let through
	unseenRole       // not at all: it is listed for its shadow
)

// orders returns every item once.
func (l *drawList) orders() [4][]uint64 { return [...][]uint64{l.opaque, l.glass, l.blended, l.unseen} }

// instanceRecord tells a shader where its instance's data is: in the joint buffer (see
// Instance in deform.glsl) and, after a pre-pass, in the page of deformed vertices.
type instanceRecord struct{ firstRow, firstMorph, morphCount, firstWord uint32 }

func (l *drawList) at(entry uint64) *item { return &l.items[uint32(entry)] }

// batch returns the leading entries of order that one instanced draw can cover.
func (l *drawList) batch(order []uint64) []uint64 {
	first := l.at(order[0])
	for i := 1; i < len(order); i++ {
		it := l.at(order[i])
		if it.primitive != first.primitive || it.material != first.material || it.mirrored != first.mirrored || it.alone || first.alone || it.role != first.role || it.shownLevel != first.shownLevel ||
			it.joints != first.joints || it.vertices.page != first.vertices.page || it.merged != first.merged {
			return order[:i]
		}
	}
	return order
}

// list turns a view's sightings into parts to draw, at their levels of detail, and writes their joints.
func (r *Renderer) list(v *view) error {
	l := &v.list
	*l = drawList{
		items: l.items[:0], visible: l.visible[:0], opaque: l.opaque[:0], glass: l.glass[:0], blended: l.blended[:0], unseen: l.unseen[:0],
		groundCasters: l.groundCasters[:0], selfCasters: l.selfCasters[:0], runs: l.runs[:0], repainted: l.repainted[:0], scratch: l.scratch, merged: l.merged[:0],
	}
	r.jointJob.rigs = r.jointJob.rigs[:0]
	for i := range v.sightings {
		if s := &v.sightings[i]; s.seen {
			l.visible = append(l.visible, uint64(s.depth)<<32|uint64(i))
		}
	}
	sortByKey(l.visible, &l.scratch)
	var m *gpuModel
	for _, entry := range l.visible {
		s := &v.sightings[uint32(entry)]
		if m == nil || m.model != s.inst.Model() {
			m = r.models[s.inst.Model()]
		}
		if err := r.listInstance(v, s, m); err != nil {
			return err
		}
	}
	for _, order := range [...][]uint64{l.opaque, l.glass, l.blended, l.unseen, l.groundCasters, l.selfCasters} {
		sortByKey(order, &l.scratch)
	}
	if v.selfShadows {
		v.fitShadowMap()
	}
	r.jointJob.run()
	return nil
}

func (r *Renderer) listInstance(v *view, s *sighting, m *gpuModel) error {
	level, parts := m.chooseLevel(s, v.style.errorBound()), m.model.Parts
	r.jointJob.serial++
	for i, part := range parts {
		p := level.primitives[part.Primitive]
		if p == nil || len(p.Indices) == 0 && !v.everything {
			continue
		}
		// The survey has seen the instance, or its shadow. Any of its parts may shade the others.
		box := s.inst.PartBounds(i)
		if box.Empty() || len(parts) > 1 && !v.selfShadows && !v.sees(&box) {
			continue
		}
		it := v.list.add(v, s, i, p)
		if err := r.repaint(&v.list, it); err != nil {
			return err
		}
		if it.path != CPU {
			if err := r.placeJoints(it, s, m); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *drawList) add(v *view, s *sighting, part int, p *gpuPrimitive) *item {
	inst, entry := s.inst, uint64(len(l.items))
	index, material := inst.Material(part)
	l.items = append(l.items, item{inst: inst, primitive: p, part: part, material: index, mirrored: s.mirrored(part), shownLevel: -1})
	it := &l.items[entry]
	// No engine would run a pre-pass over a mesh that one matrix can place.
	if p.deforms() || v.everything {
		it.path = v.style.Skinning
	}
	if p.features.influences > 0 {
		it.method = v.style.Method
	}
	l.indices += len(p.Indices)
	l.deformedBytes[it.path] += len(p.Mesh.Positions) * p.features.deformedBytes()
	if v.style.ShowLevels {
		it.shownLevel = max(s.level, 0)
	}
	it.role = v.roleOf(it, material)
	it.alone = material.Animated || material.Thickness > 0
	byPrimitive := uint64(p.order<<3|bit(it.mirrored)<<2|uint32(it.role))<<32 | entry
	switch it.role {
	case opaqueRole:
		l.opaque = append(l.opaque, byPrimitive)
	case glassRole:
		l.glass = append(l.glass, uint64(^v.depthOf(it))<<32|entry)
	case blendedRole:
		l.blended = append(l.blended, uint64(queueOf(material)<<queueShift|^v.depthOf(it)<<1>>(32-queueShift))<<32|entry)
	case unseenRole:
		l.unseen = append(l.unseen, byPrimitive)
	}
	if v.groundShadows {
		l.groundCasters = append(l.groundCasters, byPrimitive)
	}
	// A visor must not darken the face behind it.
	if v.selfShadows && p.Topology == scene.Triangles && material.Transmission < 0.5 {
		l.selfCasters = append(l.selfCasters, byPrimitive)
	}
	return it
}

func (v *view) depthOf(it *item) uint32 {
	return v.depthKey(centredOf(new(it.inst.PartBounds(it.part))))
}

func (v *view) roleOf(it *item, material *scene.Material) role {
	switch {
	case v.everything:
		return opaqueRole
	case (v.groundShadows || v.selfShadows) && !v.frames(centredOf(new(v.padded(it.inst.PartBounds(it.part))))):
		return unseenRole
	case it.shownLevel >= 0:
		return opaqueRole
	case material.Transmission > 0 && v.style.lit() && !material.Unlit && !material.MToon:
		return glassRole
	case it.seeThrough(material):
		return blendedRole
	}
	return opaqueRole
}

// seeThrough reports whether an item needs blending. Many that ask for it have an alpha of 1 all over.
func (it *item) seeThrough(material *scene.Material) bool {
	return material.Alpha == scene.Blend && (material.BaseColor[3] < solidAlpha || it.alphaVaries())
}

func (it *item) alphaVaries() bool {
	return it.primitive.clearColors || it.primitive.model.materials[it.material].clearTexels
}

// placeDeformed finds room for a batch's deformed vertices, side by side. It returns as much of the batch as fits in a page.
func (l *drawList) placeDeformed(batch []uint64, into *arena) ([]uint64, error) {
	p := l.at(batch[0]).primitive
	each := len(p.Mesh.Positions) * p.features.deformedBytes()
	batch = batch[:min(len(batch), max(into.maxPage/each, 1))]
	all, err := into.take(each*len(batch), max(into.gpu.limits.StorageAlignment, 4))
	for i, entry := range batch {
		it := l.at(entry)
		it.vertices = all.part(i*each, each)
		it.record.firstWord = uint32(it.vertices.offset / 4)
	}
	return batch, err
}

func resized[T any](s []T, length int) []T { return withRoom(s, length)[:length] }

// withRoom empties a slice, and makes sure that it can take count elements without allocating.
func withRoom[T any](s []T, count int) []T { return slices.Grow(s[:0], count) }

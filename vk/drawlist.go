package vk

import (
	"fmt"
	"math"
	"slices"

	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// drawList is what one view draws. Its slices are reused from frame to frame.
type drawList struct {
	items []item
	// This holds a sort key above an index into the frame's instances.
	visible []uint64 // nearest first, so that the depth test spares the rest some shading
	// Each of these holds a sort key above an index into items.
	opaque  []uint64 // by primitive, so that its instances are together
	blended []uint64 // farthest first
}

// item is one part of one instance.
type item struct {
	inst      *scene.Instance
	primitive *gpuPrimitive
	part      int
	material  int
	path      Skinning
	method    skin.Method
	mirrored  bool
	animated  bool // its material is

	joints *page // nil on the CPU path
	record instanceRecord

	vertices span // deformed, on the CPU and compute paths
	indices  span // the triangles that are left, if the CPU path culled them
}

// instanceRecord tells a shader where in the joint buffer its instance's data is. See Instance in deform.glsl.
type instanceRecord struct{ firstRow, firstMorph, morphCount, _ uint32 }

// placedRig is where a rig's joints were last written, so that the parts of an instance share them.
type placedRig struct {
	serial uint64
	rows   span
}

func (l *drawList) at(entry uint64) *item { return &l.items[uint32(entry)] }

// batch returns the leading entries of order that one instanced draw can cover.
func (l *drawList) batch(order []uint64) []uint64 {
	first := l.at(order[0])
	for i := 1; i < len(order); i++ {
		it := l.at(order[i])
		if it.primitive != first.primitive || it.material != first.material || it.mirrored != first.mirrored || it.joints != first.joints || it.animated {
			return order[:i]
		}
	}
	return order
}

// list finds the parts that a view can see, and writes their joints.
func (r *Renderer) list(v *view, instances []*scene.Instance) error {
	l := &v.list
	l.items, l.visible, l.opaque, l.blended = l.items[:0], l.visible[:0], l.opaque[:0], l.blended[:0]
	r.jointJob.rigs = r.jointJob.rigs[:0]
	for i, inst := range instances {
		if v.sees(inst.Bounds()) {
			l.visible = append(l.visible, uint64(v.depthKey(inst.Bounds()))<<32|uint64(i))
		}
	}
	slices.Sort(l.visible)
	for _, entry := range l.visible {
		inst := instances[uint32(entry)]
		model := inst.Model()
		m := r.models[model]
		r.jointJob.serial++
		for i, part := range model.Parts {
			p := &m.primitives[part.Primitive]
			if len(model.Parts) > 1 && !v.sees(inst.PartBounds(i)) || len(p.Indices) == 0 && !v.everything {
				continue
			}
			it := l.add(v, inst, i, p)
			if it.path != CPU {
				if err := r.placeJoints(it, &m.placed[part.Rig], part.Rig); err != nil {
					return err
				}
			}
		}
	}
	slices.Sort(l.opaque)
	slices.Sort(l.blended)
	r.jointJob.run()
	return nil
}

func (l *drawList) add(v *view, inst *scene.Instance, part int, p *gpuPrimitive) *item {
	index, material := inst.Material(part)
	it := item{inst: inst, primitive: p, part: part, material: index, mirrored: inst.Mirrored(part), animated: material.Animated}
	// No engine would run a pre-pass over a mesh that one matrix can place.
	if p.deforms() || v.everything {
		it.path = v.style.Skinning
	}
	if p.features.influences > 0 {
		it.method = v.style.Method
	}
	entry := uint64(len(l.items))
	if material.Alpha == scene.Blend && !v.everything {
		l.blended = append(l.blended, uint64(^v.depthKey(inst.PartBounds(part)))<<32|entry)
	} else {
		l.opaque = append(l.opaque, uint64(p.order<<1|bit(it.mirrored))<<32|entry)
	}
	l.items = append(l.items, it)
	return &l.items[len(l.items)-1]
}

// depthKey grows with a box's distance along the view, as the bits of a positive float do.
func (v *view) depthKey(box mgl.Box) uint32 {
	return math.Float32bits(max(box.Center().Sub(v.block.eye).Dot(v.block.forward), 0))
}

// placeJoints finds room for an item's joints and active morphs, which must share a page.
func (r *Renderer) placeJoints(it *item, placed *placedRig, rig int) (err error) {
	buffer, morphs := &r.slot.joints, it.inst.Morphs(it.part)
	var list span
	shared := placed.serial == r.jointJob.serial
	if shared && len(morphs) > 0 {
		if list, err = buffer.take(len(morphs)*rowBytes, rowBytes); err != nil {
			return err
		}
		shared = list.page == placed.rows.page
	}
	if !shared {
		size := len(it.inst.Joints(rig)) * it.method.Rows() * rowBytes
		total := size + len(morphs)*rowBytes
		if total > buffer.maxPage {
			return fmt.Errorf("the joints and morphs of %s take %d bytes, past the device's limit of %d", it.primitive.Name, total, buffer.maxPage)
		}
		both, err := buffer.take(total, rowBytes)
		if err != nil {
			return err
		}
		*placed, list = placedRig{r.jointJob.serial, both.part(0, size)}, both.part(size, total-size)
		r.jointJob.rigs = append(r.jointJob.rigs, rigToWrite{it.inst, rig, it.method, placed.rows})
	}
	for i, morph := range morphs {
		reinterpret.Cast[mgl.Vec4](list.data())[i] = mgl.Vec4{float32(morph.Target), morph.Value}
	}
	it.joints = placed.rows.page
	it.record = instanceRecord{firstRow: uint32(placed.rows.offset / rowBytes), firstMorph: uint32(list.offset / rowBytes), morphCount: uint32(len(morphs))}
	return nil
}

// jointJob writes rigs into the joint buffer.
type jointJob struct {
	serial  uint64 // counts the instances ever listed
	rigs    []rigToWrite
	scratch []jointScratch
}

type rigToWrite struct {
	inst   *scene.Instance
	rig    int
	method skin.Method
	rows   span
}

func (j *jointJob) run() {
	if j.scratch == nil {
		j.scratch = make([]jointScratch, parallel.Workers())
	}
	// Waking the other cores costs more than copying a few rigs.
	const fewRigs = 64
	if len(j.rigs) > fewRigs {
		parallel.For(len(j.rigs), j)
		return
	}
	for i := range j.rigs {
		j.Do(0, i)
	}
}

func (j *jointJob) Do(worker, index int) {
	w := &j.rigs[index]
	copy(w.rows.data(), reinterpret.Bytes(j.scratch[worker].rows(w.inst, w.rig, w.method)))
}

// jointScratch is one core's room for converting joints, which must not be done in mapped memory.
type jointScratch struct{ converted []mgl.Vec4 }

func (s *jointScratch) rows(inst *scene.Instance, rig int, method skin.Method) []mgl.Vec4 {
	if method == skin.Linear {
		return reinterpret.Cast[mgl.Vec4](inst.Joints(rig))
	}
	s.converted = resized(s.converted, method.Rows()*len(inst.Joints(rig)))
	inst.WriteJoints(s.converted, rig, method)
	return s.converted
}

func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

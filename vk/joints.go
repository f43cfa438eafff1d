package vk

import (
	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// placeJoints finds room for an item's joints and active morphs, which must share a page.
func (r *Renderer) placeJoints(it *item, s *sighting, m *gpuModel) (err error) {
	buffer, morphs, rig := &r.slot.joints, it.inst.Morphs(it.part), m.model.Parts[it.part].Rig
	placed := &m.placed[rig]
	if s.written.done {
		*placed = placedRig{r.jointJob.serial, r.survey.direct.rig(s.written, m, rig)}
	}
	var list span
	shared := placed.serial == r.jointJob.serial
	if shared && len(morphs) > 0 {
		if list, err = buffer.take(len(morphs)*rowBytes, rowBytes); err != nil {
			return err
		}
		shared = list.page == placed.rows.page
	}
	if !shared {
		if s.written.done { // but its morphs did not fit beside them
			it.inst.UpdateWithin(it.inst.Bounds(), nil)
		}
		size := len(it.inst.Joints(rig)) * it.method.Rows() * rowBytes
		total := size + len(morphs)*rowBytes
		if total > buffer.maxPage {
			return unsupported("the joints and morphs of %s take %d bytes, past the device's limit of %d", it.primitive.Name, total, buffer.maxPage)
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

// pose returns what the CPU needs to deform an item.
func (s *jointScratch) pose(it *item) skin.Pose {
	rig := it.inst.Model().Parts[it.part].Rig
	return skin.Pose{Method: it.method, Joints: s.rows(it.inst, rig, it.method), Morphs: it.inst.Morphs(it.part)}
}

// placedRig is where a rig's joints were last written, so that the parts of an instance share them.
type placedRig struct {
	serial uint64
	rows   span
}

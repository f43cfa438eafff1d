package vk

import (
	"slices"
	"sync/atomic"

	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// directPosing lets the survey pose small instances straight into the joint buffer. For a large
// crowd, most of the time would otherwise go in writing each pose to memory and reading it back.
type directPosing struct {
	room span // empty if the frame has other uses for the joints
	used atomic.Int64
}

// writtenJoints is where the survey has put all of an instance's rigs. Unless it is done, the instance has them itself.
type writtenJoints struct {
	mirrored uint64 // a bit for each part
	offset   int32
	done     bool
}

// standIns holds what a model needs in order to be posed directly.
type standIns struct {
	byWorker   []*scene.Instance // none if it cannot be
	rigOffsets []int             // with the size of them all at the end
}

func newStandIns(model *scene.Model) *standIns {
	// Sorting blended triangles, and scaling a volume's thickness, take the instance's own joints.
	needsJoints := func(m scene.Material) bool { return m.Alpha == scene.Blend || m.Thickness > 0 || m.Animated }
	if len(model.Parts) > 64 || slices.ContainsFunc(model.Materials, needsJoints) {
		return &standIns{}
	}
	s := &standIns{rigOffsets: []int{0}}
	for range parallel.Workers() {
		s.byWorker = append(s.byWorker, scene.NewInstance(model))
	}
	for rig := range model.Rigs {
		s.rigOffsets = append(s.rigOffsets, s.rigOffsets[rig]+len(reinterpret.Bytes(s.byWorker[0].Joints(rig))))
	}
	return s
}

func (d *directPosing) start(r *Renderer, posing bool, views []view, jointBytes int) (err error) {
	d.room = span{}
	d.used.Store(0)
	for i := range views {
		posing = posing && views[i].style.Skinning != CPU && views[i].style.Method == skin.Linear
	}
	if !posing || jointBytes > r.slot.joints.maxPage {
		return nil
	}
	for _, m := range r.inFrame {
		if m.standIns == nil {
			m.standIns = newStandIns(m.model)
		}
	}
	d.room, err = r.slot.joints.take(jointBytes, rowBytes)
	return err
}

// finish gives back the room that was not used.
func (d *directPosing) finish() {
	if d.room.page != nil {
		d.room.used = d.room.offset + int(d.used.Load())
	}
}

// pose updates an instance within its reach, directly if it can.
func (d *directPosing) pose(inst *scene.Instance, reach mgl.Box, m *gpuModel, worker int) writtenJoints {
	if d.room.page == nil || m.standIns.byWorker == nil {
		inst.UpdateWithin(reach, nil)
		return writtenJoints{}
	}
	standIn, offsets := m.standIns.byWorker[worker], m.standIns.rigOffsets
	inst.UpdateWithin(reach, standIn)
	size := int64(offsets[len(offsets)-1])
	written := writtenJoints{offset: int32(d.used.Add(size) - size), done: true}
	for rig := range m.model.Rigs {
		copy(d.rig(written, m, rig).data(), reinterpret.Bytes(standIn.Joints(rig)))
	}
	for part := range m.model.Parts {
		written.mirrored |= uint64(bit(standIn.Mirrored(part))) << part
	}
	return written
}

func (d *directPosing) rig(written writtenJoints, m *gpuModel, rig int) span {
	offsets := m.standIns.rigOffsets
	return d.room.part(int(written.offset)+offsets[rig], offsets[rig+1]-offsets[rig])
}

func (s *sighting) mirrored(part int) bool {
	if s.written.done {
		return s.written.mirrored>>part&1 != 0
	}
	return s.inst.Mirrored(part)
}

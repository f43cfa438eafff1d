package vk

import (
	"time"

	"vkview/vk/internal/api"
)

// rowBytes is the size of a row of the joint buffer, and of an instance record.
const rowBytes = 16

// frameSlot holds all that the CPU writes for one frame, and so must leave alone until the GPU has drawn it.
type frameSlot struct {
	commands
	acquired   api.Semaphore
	timestamps api.QueryPool // 0 if the device has none
	sets       setPools
	joints     arena    // the joint buffer
	data       arena    // uniforms, instance records, lines and the overlay
	streamed   arena    // vertices from the CPU path
	merged     arena    // the rest of its merged meshes, and all other vertices and indices that last a frame
	computed   arena    // vertices from the compute path
	retired    []*owner // to destroy when this frame is done
	stats      Stats
	unreported bool // stats still lacks the GPU's times
	prepassed  bool
	slicer     slicer
}

// The timestamps of a frame.
const (
	startTime = iota
	prepassTime
	endTime
	timestampCount
)

func (f *frameSlot) create(o *owner) (err error) {
	gpu := o.gpu
	f.joints = newArena(gpu, streamedHot, api.BufferStorage|api.BufferTexels)
	f.joints.texels = api.RGBA32Float
	if gpu.jointsAsTexels {
		f.joints.maxPage = min(maxPageBytes, f.joints.mostTexelBytes())
	}
	f.data = newArena(gpu, streamedHot, api.BufferUniform|api.BufferStorage|api.BufferVertex)
	f.streamed = newVertexArena(gpu, streamed, 0)
	f.merged = newArena(gpu, streamed, api.BufferVertex|api.BufferIndex)
	f.computed = newVertexArena(gpu, gpuOnly, 0)
	if gpu.info.Timestamps {
		if f.timestamps, err = gpu.CreateTimestampPool(timestampCount + gpu.sliceQueries()); o.keep(f.timestamps, err) != nil {
			return err
		}
	}
	if f.acquired, err = gpu.CreateSemaphore(); o.keep(f.acquired, err) != nil {
		return err
	}
	return f.commands.create(o)
}

// retire destroys objects as soon as no frame in flight can be using them.
// Frames finish in order, so it is enough to wait for the newest.
func (r *Renderer) retire(o *owner) { r.slot.retired = append(r.slot.retired, o) }

// nextSlot waits for the older of the two frames in flight, and starts recording in its place.
func (r *Renderer) nextSlot(jointBytes int) (*frameSlot, error) {
	f := &r.slots[0]
	if r.slot == f {
		f = &r.slots[1]
	}
	if err := r.complete(f); err != nil {
		return nil, err
	}
	if len(f.retired) > 0 {
		// If this slot's frame was abandoned, the other's may be the newest.
		if err := r.slot.wait(); err != nil {
			return nil, err
		}
		f.free() // the arenas too, which had grown to suit what is gone
	}
	// One page of joints lets all instances of a primitive share one draw.
	f.joints.reset(jointBytes)
	for _, a := range [...]*arena{&f.data, &f.merged} {
		a.reset(0)
	}
	for kind := range f.sets {
		f.sets[kind].reset()
	}
	f.stats, f.prepassed, r.slot = Stats{GPU: -1}, false, f
	return f, f.start()
}

// makeRoomForDeformed gives each pre-pass one page if it can, since a draw reads from only one.
func (f *frameSlot) makeRoomForDeformed(views []view) {
	var bytes [CPU + 1]int
	for i := range views {
		for path, size := range views[i].list.deformedBytes {
			bytes[path] += size
		}
	}
	f.streamed.reset(bytes[CPU])
	f.computed.reset(bytes[Compute])
}

// complete waits for a slot's frame, and makes its figures the renderer's.
func (r *Renderer) complete(f *frameSlot) error {
	if err := f.wait(); err != nil || !f.unreported {
		return err
	}
	f.unreported = false
	if f.timestamps != 0 {
		var ticks [timestampCount]uint64
		for i := range ticks {
			var err error
			if ticks[i], err = r.gpu.Timestamp(f.timestamps, i); err != nil {
				return err
			}
		}
		f.stats.GPU = r.gpu.elapsed(ticks[startTime], ticks[endTime])
		if f.prepassed {
			prepass := r.gpu.elapsed(ticks[startTime], ticks[prepassTime])
			f.stats.Skinning, f.stats.GPU = f.stats.Skinning+prepass, max(f.stats.GPU-prepass, 0)
		}
	}
	r.stats = f.stats
	r.stats.DeviceBytes = r.gpu.allocated
	return nil
}

// elapsed allows for a clock that has fewer than 64 bits, and so wraps.
func (d *device) elapsed(from, to uint64) time.Duration {
	unused := 64 - d.physical.Queues[d.family].TimestampBits
	return time.Duration(float64((to-from)<<unused>>unused) * float64(d.limits.TimestampPeriod))
}

func (f *frameSlot) stamp(stage api.Stage, which int) {
	if f.timestamps == 0 {
		return
	}
	if which == startTime {
		f.ResetQueries(f.timestamps, timestampCount+f.gpu.sliceQueries())
	}
	f.WriteTimestamp(stage, f.timestamps, which)
	if which != endTime {
		f.settleTimestamp()
	}
}

func (f *frameSlot) flush() error {
	for _, a := range [...]*arena{&f.joints, &f.data, &f.streamed, &f.merged} {
		if err := a.flush(); err != nil {
			return err
		}
	}
	return nil
}

func (f *frameSlot) free() {
	for _, o := range f.retired {
		o.release()
	}
	f.retired = nil
	for _, a := range [...]*arena{&f.joints, &f.data, &f.streamed, &f.merged, &f.computed} {
		if a.gpu != nil {
			a.free()
		}
	}
}

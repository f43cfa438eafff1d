package vk

import (
	"strings"

	"vkview/vk/internal/api"
)

// This file is tuning for Mesa's software device, and changes nothing on any other.
//
// llvmpipe shades vertices and sorts triangles into tiles on one thread. Its other
// threads draw those tiles, but only once it flushes, which is usually at the end of
// the frame. A timestamp makes it flush without waiting. So a crowd goes in slices with
// timestamps between them: all cores work at once, on triangles that are still in cache.

const (
	leastSliceIndices = 30_000
	mostSlices        = 128
)

type slicer struct{ size, slices, indices int }

func newSlicer(views []view) slicer {
	total := 0
	for i := range views {
		v := &views[i]
		passes := 1 + bit(v.groundShadows) + bit(v.selfShadows) + bit(len(v.list.glass) > 0)
		total += v.list.indices * int(passes)
	}
	return slicer{size: max(leastSliceIndices, ceilDiv(total, mostSlices))}
}

// sliceQueries returns how many spare timestamps a frame needs.
func (d *device) sliceQueries() int {
	if d.info.Timestamps && strings.HasPrefix(d.info.Name, "llvmpipe") {
		return mostSlices
	}
	return 0
}

// drawIndexed is one draw, except on llvmpipe. There it is cut between instances or, if there is one, between triangles.
func (f *frameSlot) drawIndexed(indices, instances int) {
	s, pieces, each := &f.slicer, instances, indices
	if instances == 1 {
		const whole = 6 // triangles, lines or points
		pieces, each = ceilDiv(indices, whole), whole
	}
	for first := 0; first < pieces; {
		count := pieces - first
		if s.slices < f.gpu.sliceQueries() {
			if s.indices >= s.size {
				f.WriteTimestamp(api.StageBottom, f.timestamps, timestampCount+s.slices)
				s.slices, s.indices = s.slices+1, 0
			}
			count = min(count, ceilDiv(s.size, each))
		}
		if instances == 1 {
			f.DrawIndexed(first*each, min(count*each, indices-first*each), 0, 1)
		} else {
			f.DrawIndexed(0, indices, first, count)
		}
		f.stats.Draws++
		first, s.indices = first+count, s.indices+count*each
	}
}

// settleTimestamp makes llvmpipe read its clock now. Left alone, it does so at the next flush.
func (f *frameSlot) settleTimestamp() {
	if f.gpu.sliceQueries() > 0 {
		f.Barrier(api.Scope{Stage: api.StageBottom}, api.Scope{Stage: api.StageTop})
	}
}

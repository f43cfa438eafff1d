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
	sliceIndices = 30_000
	mostSlices   = 1024
)

type slicer struct{ slices, indices int }

// sliceQueries returns how many spare timestamps a frame needs.
func (d *device) sliceQueries() int {
	if d.info.Timestamps && strings.HasPrefix(d.info.Name, "llvmpipe") {
		return mostSlices
	}
	return 0
}

// drawIndexed is one instanced draw, except on llvmpipe.
func (f *frameSlot) drawIndexed(indices, instances int) {
	s := &f.slicer
	for first := 0; first < instances; {
		count := instances - first
		if s.slices < f.gpu.sliceQueries() {
			if s.indices >= sliceIndices {
				f.WriteTimestamp(api.StageBottom, f.timestamps, timestampCount+s.slices)
				s.slices, s.indices = s.slices+1, 0
			}
			count = min(count, ceilDiv(sliceIndices, indices))
		}
		f.DrawIndexed(indices, first, count)
		f.stats.Draws++
		first, s.indices = first+count, s.indices+count*indices
	}
}

// settleTimestamp makes llvmpipe read its clock now. Left alone, it does so at the next flush.
func (f *frameSlot) settleTimestamp() {
	if f.gpu.sliceQueries() > 0 {
		f.Barrier(api.Scope{Stage: api.StageBottom}, api.Scope{Stage: api.StageTop})
	}
}

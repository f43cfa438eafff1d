package vk

import (
	"vkview/internal/base/reinterpret"
	"vkview/vk/internal/api"
)

const groupSize, groupInstances = 64, 32 // as in skin.comp

// skinInCompute records the compute pre-pass for a view.
func (r *Renderer) skinInCompute(v *view) error {
	if v.style.Skinning != Compute {
		return nil
	}
	for _, order := range v.list.orders() {
		if err := r.prepass(&v.list, order, computeProgram, &r.slot.computed); err != nil {
			return err
		}
	}
	return nil
}

// prepass has the GPU deform items into an arena, with the compute shader or the capturing vertex shader.
func (r *Renderer) prepass(l *drawList, order []uint64, shader program, into *arena) error {
	var bound boundState
	for len(order) > 0 {
		batch := l.batch(order)
		first := l.at(batch[0])
		if first.path == GPU && shader == computeProgram {
			order = order[len(batch):] // rigid, and left to the vertex shader
			continue
		}
		key := pipelineKey{program: shader, features: r.deformFeatures(first)}
		if shader == captureProgram {
			key.images, key.raster.Topology = maskAttachments, api.PointList
		}
		if err := r.usePipeline(&key); err != nil {
			return err
		}
		most := r.gpu.limits.GroupCount // instances go along the dispatch's y axis
		if len(first.primitive.Mesh.Positions) > mostInRange {
			most = 1
		}
		batch, err := l.placeDeformed(batch[:min(len(batch), most)], into)
		if err != nil {
			return err
		}
		if err := r.deformBatch(l, batch, &key, &bound); err != nil {
			return err
		}
		order, r.slot.prepassed = order[len(batch):], true
	}
	return nil
}

// mostInRange is the most vertices in one dispatch. At up to 64 bytes each they are
// within every device's storage range, and every range starts on any alignment.
const mostInRange = 1 << 20

func (r *Renderer) deformBatch(l *drawList, batch []uint64, key *pipelineKey, bound *boundState) error {
	records, err := r.writeRecords(l, batch)
	if err != nil {
		return err
	}
	f, it := r.slot, l.at(batch[0])
	p, output := it.primitive, it.vertices
	in, out := key.features.sourceBytes(), key.features.deformedBytes()
	constants := p.constants
	for first := 0; first < len(p.Mesh.Positions); first += mostInRange {
		count := min(len(p.Mesh.Positions)-first, mostInRange)
		from, to := p.source.part(first*in, count*in), output.part(first*out, len(batch)*count*out)
		if err := r.bindJoints(key.bindPoint(), it, from, bound); err != nil {
			return err
		}
		if err := r.useSet(key.bindPoint(), prepassSet, to.descriptor(), records.descriptor()); err != nil {
			return err
		}
		constants.firstVertex, constants.rangeLength, constants.firstWord = uint32(first), uint32(count), uint32(from.offset/4)
		f.PushConstants(r.pipelines.layout, deformingStage, reinterpret.BytesOf(&constants))
		if key.program == computeProgram {
			f.Dispatch(ceilDiv(count, groupSize), ceilDiv(len(batch), groupInstances))
		} else {
			r.bindVertices(p, &mergedMesh{vertices: p.source}, records)
			f.Draw(first, count, len(batch))
		}
	}
	return nil
}

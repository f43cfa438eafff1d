package vk

import (
	"cmp"
	"slices"

	"vkview/internal/base/reinterpret"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/api"
)

// drawMeshes draws some part of the items in order, with one draw for each batch.
func (r *Renderer) drawMeshes(p *pass, order []uint64, part surfacePart) error {
	v := p.view
	if v.style.Fill == Wireframe && !r.gpu.physical.Features.Wireframe {
		return unsupported("the device cannot draw wireframes")
	}
	for len(order) > 0 {
		batch := v.list.batch(order)
		if v.style.Shading == Weights && v.style.JointModel != nil {
			batch = batch[:1] // the joint has another index in each skin
		}
		if err := r.drawBatch(p, batch, part, span{}); err != nil {
			return err
		}
		order = order[len(batch):]
	}
	return nil
}

// boundState remembers what the last batch bound, since the next often wants the same.
type boundState struct {
	key      pipelineKey
	material *gpuMaterial
	joints   *page
	meshData *api.Descriptor
	vertices span
}

// The ways that a vertex shader comes by its deformed vertex, as in features.glsl.
const (
	deformItself   = iota
	fromAttributes // of the one mesh that is drawn
	fromBuffer     // where each instance has its own, which vertex input cannot do
)

// drawBatch draws the same part of some items that have all in common but their pose. If sorted is not empty, it replaces one item's indices.
func (r *Renderer) drawBatch(pass *pass, batch []uint64, part surfacePart, sorted span) error {
	v, bound := pass.view, &pass.bound
	first := v.list.at(batch[0])
	p, look := first.primitive, r.lookOf(first)
	if part == solidPart && !(look.BaseColor[3] >= solidAlpha) {
		return nil
	}
	mesh, instances := mergedMesh{vertices: p.source, indices: cmp.Or(sorted, p.indices), streams: v.list.streamsOf(first)}, len(batch)
	deformed, readable := uint32(deformItself), span{}
	switch {
	case first.path == GPU:
	case first.merged > 0 && pass.output == colors && sorted.size == 0 && len(batch) == v.list.merged[first.merged-1].count: // what the camera cannot see may still cast a shadow
		deformed, mesh, instances = fromAttributes, v.list.merged[first.merged-1], 1
	case len(batch) == 1:
		deformed, mesh.vertices = fromAttributes, first.vertices
	default:
		deformed, readable = fromBuffer, span{first.vertices.page, 0, first.vertices.page.size}
	}
	if mesh.indices.size == 0 {
		return nil
	}
	key := r.meshKey(pass, first, look, part, deformed)
	if err := r.bindMaterial(pass, first, look, &key.features, bound); err != nil {
		return err
	}
	if err := r.bindJoints(api.Graphics, first, readable, bound); err != nil {
		return err
	}
	constants := p.constants
	constants.shownJoint = shownJoint(&v.style, first)
	r.slot.PushConstants(r.pipelines.layout, deformingStage, reinterpret.BytesOf(&constants))
	records, err := r.writeRecords(&v.list, batch[:instances])
	if err != nil {
		return err
	}
	r.bindVertices(p, &mesh, records)
	r.slot.BindIndexBuffer(mesh.indices.buffer, mesh.indices.offset)

	culls := []api.Cull{key.raster.Cull}
	if key.raster.Blend && key.raster.Cull == api.CullNone && key.raster.Topology == api.TriangleList && pass.output == colors && sorted.size == 0 {
		culls = []api.Cull{api.CullFront, api.CullBack} // in place of sorting, the far side before the near side
	}
	for _, key.raster.Cull = range culls {
		if key != bound.key {
			if err := r.usePipeline(&key); err != nil {
				return err
			}
			bound.key = key
		}
		r.slot.drawIndexed(mesh.indices.size/4, instances)
		if p.Topology == scene.Triangles && pass.final && part != solidPart {
			r.slot.stats.Triangles += instances * mesh.indices.size / 12
		}
	}
	return nil
}

// deformFeatures returns the constants that deform.glsl needs for an item.
func (r *Renderer) deformFeatures(it *item) features {
	f := it.primitive.features
	// A mesh too large for a page has one of its own, which may be too large for texels.
	verticesAsTexels := r.gpu.verticesAsTexels && it.primitive.source.page.size <= maxPageBytes
	f.dualQuaternion, f.texels = bit(it.method == skin.DualQuaternion), bit(r.gpu.jointsAsTexels)|bit(verticesAsTexels)<<1
	return f
}

// bindJoints binds descriptor set 1. Vertices is what the shader reads by itself, if anything.
func (r *Renderer) bindJoints(point api.BindPoint, it *item, vertices span, bound *boundState) error {
	joints, meshData := it.joints, it.primitive.meshData
	if joints == bound.joints && meshData == bound.meshData && vertices == bound.vertices {
		return nil
	}
	bound.joints, bound.meshData, bound.vertices = joints, meshData, vertices
	// What the shader will not read must still be bound to something valid.
	if joints == nil {
		spare, err := r.slot.joints.take(0, rowBytes)
		if err != nil {
			return err
		}
		joints = spare.page
	}
	if vertices.page == nil {
		vertices = span{it.primitive.source.page, 0, 4}
	}
	return r.useSet(point, jointSet, api.Descriptor{Buffer: joints.buffer, Size: joints.size}, api.Descriptor{Texels: joints.texels}, *meshData,
		vertices.descriptor(), api.Descriptor{Texels: vertices.texels})
}

// writeRecords writes a batch's instance records, which the vertex shader reads as an attribute and the compute shader as an array.
func (r *Renderer) writeRecords(l *drawList, batch []uint64) (span, error) {
	records, err := r.slot.data.take(len(batch)*rowBytes, max(r.gpu.limits.StorageAlignment, rowBytes))
	if err != nil {
		return records, err
	}
	out := reinterpret.Cast[instanceRecord](records.data())
	for i, entry := range batch {
		out[i] = l.at(entry).record
	}
	return records, nil
}

func (r *Renderer) bindVertices(p *gpuPrimitive, mesh *mergedMesh, records span) {
	buffers := [bindingCount]span{geometryBinding: mesh.vertices, sourceBinding: p.source, instanceBinding: records}
	copy(buffers[uv0Binding:], mesh.streams[:])
	for binding, s := range buffers {
		if s.page == nil {
			s = p.source // a stand-in for what the mesh lacks
		}
		r.slot.BindVertexBuffer(binding, s.buffer, s.offset)
	}
}

// shownJoint returns the index, in an item's rig, of the joint whose weights are shown.
func shownJoint(style *Style, it *item) int32 {
	const allJoints, noJoint = -1, -2
	model := it.inst.Model()
	if style.Shading != Weights || style.JointModel == nil {
		return allJoints
	}
	if style.JointModel != model {
		return noJoint
	}
	part := model.Parts[it.part]
	if s := model.Rigs[part.Rig].Skin; s != nil {
		if joint := slices.Index(s.Joints, int32(style.Joint)); joint >= 0 {
			return int32(joint)
		}
	} else if part.Node == style.Joint || model.Skeleton.Nodes()[part.Node].Parent == style.Joint {
		return 0 // a rigid mesh follows its joint wholly
	}
	return noJoint
}

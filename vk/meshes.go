package vk

import (
	"slices"

	"vkview/internal/base/reinterpret"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/api"
)

// drawMeshes draws the items in order, with one draw for each batch.
func (r *Renderer) drawMeshes(v *view, order []uint64, pass *renderPass) error {
	if v.style.Fill == Wireframe && !r.gpu.physical.Features.Wireframe {
		return unsupported("the device cannot draw wireframes")
	}
	var bound boundState
	for len(order) > 0 {
		batch := v.list.batch(order)
		if v.style.Shading == Weights && v.style.JointModel != nil {
			batch = batch[:1] // the joint has another index in each skin
		}
		if err := r.drawBatch(v, batch, pass, &bound); err != nil {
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

func (r *Renderer) drawBatch(v *view, batch []uint64, pass *renderPass, bound *boundState) error {
	first := v.list.at(batch[0])
	p := first.primitive
	_, material := first.inst.Material(first.part)
	if first.shownLevel >= 0 {
		r.levelMaterial = levelMaterial(int(first.shownLevel), material)
		material = &r.levelMaterial
	}
	mesh, instances := mergedMesh{vertices: p.source, indices: p.indices, streams: p.streams}, len(batch)
	deformed, readable := uint32(deformItself), span{}
	switch {
	case first.path == GPU:
	case first.merged > 0 && pass == r.mainPass: // what the camera cannot see may still cast a shadow
		deformed, mesh, instances = fromAttributes, v.list.merged[first.merged-1], 1
	case len(batch) == 1:
		deformed, mesh.vertices = fromAttributes, first.vertices
	default:
		deformed, readable = fromBuffer, span{first.vertices.page, 0, first.vertices.page.size}
	}
	if mesh.indices.size == 0 {
		return nil
	}
	if err := r.bindMaterial(first, material, bound); err != nil {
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

	key := r.meshKey(v, first, material, deformed, pass)
	culls := []api.Cull{key.raster.Cull}
	if material.Alpha == scene.Blend && key.raster.Cull == api.CullNone && key.raster.Topology == api.TriangleList && pass == r.mainPass {
		culls = []api.Cull{api.CullFront, api.CullBack} // the far side of glass before the near side
	}
	for _, key.raster.Cull = range culls {
		if key != bound.key {
			if err := r.usePipeline(&key); err != nil {
				return err
			}
			bound.key = key
		}
		r.slot.drawIndexed(mesh.indices.size/4, instances)
		if p.Topology == scene.Triangles && pass == r.mainPass {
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

var topologies = [...]api.Topology{scene.Triangles: api.TriangleList, scene.Lines: api.LineList, scene.Points: api.PointList}

// meshKey chooses the pipeline for an item.
func (r *Renderer) meshKey(v *view, it *item, material *scene.Material, deformed uint32, pass *renderPass) pipelineKey {
	key := pipelineKey{program: meshProgram, features: r.deformFeatures(it), pass: pass}
	f, raster, blended := &key.features, &key.raster, material.Alpha == scene.Blend
	if deformed != deformItself {
		f.deformed, f.morphed, f.dualQuaternion = deformed, 0, 0
		if v.style.Shading != Weights {
			f.influences = 0
		}
	}
	*raster = api.Raster{Topology: topologies[it.primitive.Topology], Clockwise: it.mirrored, DepthTest: true, DepthWrite: !blended, Blend: blended}
	if v.style.Fill == Points {
		raster.Topology = api.PointList
	}
	if raster.Topology == api.TriangleList {
		raster.Wireframe = v.style.Fill == Wireframe
		if !material.DoubleSided && !v.style.BackFaces {
			raster.Cull = api.CullBack
		}
	}

	shading := v.style.Shading
	hasNormal := f.normals != 0 || raster.Topology == api.TriangleList && !raster.Wireframe
	switch lit := shading == Phong || shading == PBR; {
	case pass == &r.maskPass:
		shading, raster.Cull, raster.DepthTest, raster.DepthWrite = shadow, api.CullNone, false, false
	case lit && (material.Unlit || !hasNormal):
		shading = Unlit
	case lit:
		f.modelLights, f.toneMap = bit(v.block.lightCount > 0), bit(shading == PBR && v.stage.ToneMap)
	}
	f.shading, f.points, f.fog = uint32(shading), bit(raster.Topology == api.PointList), bit(v.stage.Fog.Density > 0 && shading <= Unlit)
	f.orthographic, f.backFaces = bit(v.orthographic), bit(raster.Topology == api.TriangleList && raster.Cull == api.CullNone)
	f.addMaterial(material)
	if f.textures == 0 {
		f.uvSets = 0
	}
	const normalMaps = 1<<scene.NormalSlot | 1<<scene.ClearcoatNormalSlot
	if (f.tangents == 0 || f.textures&normalMaps == 0) && f.colors == 0 && f.points == 0 && shading != Weights {
		key.program = leanProgram
	}
	return key
}

func (r *Renderer) bindMaterial(it *item, current *scene.Material, bound *boundState) error {
	material := &it.primitive.model.materials[it.material]
	if !it.animated && it.shownLevel < 0 {
		if material != bound.material {
			r.slot.BindDescriptorSet(api.Graphics, r.pipelines.layout, materialSet, material.set)
			bound.material = material
		}
		return nil
	}
	var block materialBlock
	block.fill(current)
	uniform, err := r.slot.data.write(reinterpret.BytesOf(&block), r.gpu.limits.UniformAlignment)
	if err != nil {
		return err
	}
	descriptors := material.descriptors
	descriptors[0], bound.material = uniform.descriptor(), nil
	return r.useSet(api.Graphics, materialSet, descriptors[:]...)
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

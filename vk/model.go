package vk

import (
	"fmt"
	"slices"

	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/api"
)

// gpuModel is a model's vertices, indices and textures, in the GPU's own memory.
type gpuModel struct {
	owner
	buffers    arena
	primitives []gpuPrimitive
	materials  []gpuMaterial
	meshData   api.Descriptor
	jointCount int
	placed     []placedRig // for each rig, while a frame is being listed
}

// gpuPrimitive is where one primitive's data is.
type gpuPrimitive struct {
	*scene.Primitive
	model     *gpuModel
	order     uint32 // unique in the renderer, to sort by
	features  features
	constants meshConstants
	source    span // interleaved: position, normal, tangent, joints, weights
	uvs       [2]span
	colors    span
	indices   span
}

// meshConstants matches the push constants in deform.glsl.
type meshConstants struct {
	vertexCount, morphData, influenceData, moreInfluences uint32
	firstVertex, rangeLength                              uint32
	shownJoint                                            int32
}

// deforms reports whether there is more to posing the primitive than one matrix.
func (p *gpuPrimitive) deforms() bool { return p.features.influences > 0 || p.features.morphed > 0 }

// Upload copies a model to the GPU, where it stays until [Renderer.Forget]. Drawing
// does this when it first meets a model; calling it sooner finds any error sooner.
func (r *Renderer) Upload(model *scene.Model) error {
	_, err := r.model(model)
	return err
}

// Forget frees a model's GPU memory, once the frames in flight are done with it.
func (r *Renderer) Forget(model *scene.Model) {
	if m := r.models[model]; m != nil {
		delete(r.models, model)
		r.retire(&m.owner)
		r.retire(&m.buffers.owner)
		for i := range r.views {
			r.views[i].list = drawList{}
		}
		r.cpu, r.jointJob.rigs = cpuSkinner{}, nil
	}
}

func (r *Renderer) model(model *scene.Model) (*gpuModel, error) {
	if m := r.models[model]; m != nil {
		return m, nil
	}
	return r.uploadModel(model)
}

func (r *Renderer) uploadModel(model *scene.Model) (*gpuModel, error) {
	const usage = api.BufferVertex | api.BufferIndex | api.BufferStorage | api.BufferUniform | api.BufferTransferDst
	m := &gpuModel{owner: owner{gpu: &r.gpu}, buffers: newArena(&r.gpu, gpuOnly, usage), placed: make([]placedRig, len(model.Rigs))}
	for _, rig := range model.Rigs {
		m.jointCount++
		if rig.Skin != nil {
			m.jointCount += len(rig.Skin.Joints)
		}
	}
	err := r.upload.batch(func() error {
		var data meshData
		m.primitives = make([]gpuPrimitive, len(model.Primitives))
		for i, p := range model.Primitives {
			r.primitiveCount++
			m.primitives[i] = gpuPrimitive{Primitive: p, model: m, order: r.primitiveCount, features: meshFeatures(p)}
			if err := m.primitives[i].upload(&r.upload, &data); err != nil {
				return err
			}
		}
		view, err := data.upload(&r.upload, &m.owner)
		if err != nil {
			return err
		}
		m.meshData = api.Descriptor{Image: view, Sampler: r.exactSampler}
		return r.uploadMaterials(m, model)
	})
	if err != nil {
		r.gpu.WaitIdle()
		m.release()
		m.buffers.free()
		return nil, fmt.Errorf("copying the model to the GPU: %w", err)
	}
	r.models[model] = m
	return m, nil
}

func meshFeatures(p *scene.Primitive) features {
	f := features{
		normals: bit(p.Mesh.Normals != nil), tangents: bit(p.Mesh.Tangents != nil), colors: bit(p.Colors != nil),
		uvSets: bit(p.UVs[0] != nil) | bit(p.UVs[1] != nil)<<1, influences: uint32(min(p.Mesh.Influences, 5)),
	}
	for _, target := range p.Mesh.Targets {
		f.morphed = max(f.morphed, 1, 2*bit(target.Normals != nil), 3*bit(target.Tangents != nil))
	}
	return f
}

func (p *gpuPrimitive) upload(u *uploader, data *meshData) (err error) {
	buffers, limits, vertices := &p.model.buffers, u.gpu.limits, len(p.Mesh.Positions)
	if vertices-1 > limits.IndexValue {
		return fmt.Errorf("%s has %d vertices, past the device's limit of %d", p.Name, vertices, limits.IndexValue+1)
	}
	stride := p.features.sourceBytes()
	if p.source, err = buffers.take(vertices*stride, max(limits.StorageAlignment, 4)); err != nil {
		return err
	}
	if err := u.fill(p.source, stride, func(run []byte, first int) { interleave(reinterpret.Cast[float32](run), stride/4, &p.Mesh, first) }); err != nil {
		return err
	}
	for _, stream := range []struct {
		to   *span
		data []byte
	}{{&p.uvs[0], reinterpret.Bytes(p.UVs[0])}, {&p.uvs[1], reinterpret.Bytes(p.UVs[1])}, {&p.colors, reinterpret.Bytes(p.Colors)}, {&p.indices, reinterpret.Bytes(p.Indices)}} {
		if *stream.to, err = u.buffer(buffers, stream.data, 16); err != nil {
			return err
		}
	}
	p.constants = meshConstants{vertexCount: uint32(vertices), moreInfluences: uint32(max(p.Mesh.Influences-4, 0))}
	p.constants.influenceData = data.add(furtherInfluences(&p.Mesh), 2*vertices*int(p.constants.moreInfluences))
	p.constants.morphData = uint32(data.length)
	for _, target := range p.Mesh.Targets {
		for _, deltas := range [][]mgl.Vec3{target.Positions, target.Normals, target.Tangents}[:p.features.morphed] {
			data.add(reinterpret.Cast[float32](deltas), 3*vertices)
		}
	}
	return nil
}

// interleave fills out with the mesh's vertices from first on.
func interleave(out []float32, stride int, mesh *skin.Mesh, first int) {
	for v := first; len(out) > 0; v, out = v+1, out[stride:] {
		*(*mgl.Vec3)(out) = mesh.Positions[v]
		if mesh.Normals != nil {
			*(*mgl.Vec3)(out[3:]) = mesh.Normals[v]
		}
		if mesh.Tangents != nil {
			*(*mgl.Vec4)(out[6:]) = mesh.Tangents[v]
		}
		if n := mesh.Influences; n > 0 {
			var joints [4]uint16
			var weights mgl.Vec4
			copy(joints[:], mesh.Joints[v*n:][:n])
			copy(weights[:], mesh.Weights[v*n:][:n])
			copy(reinterpret.Cast[uint16](out[stride-6:]), joints[:])
			*(*mgl.Vec4)(out[stride-4:]) = weights
		}
	}
}

// furtherInfluences lists each vertex's (joint, weight) pairs past the four in the vertex itself.
func furtherInfluences(mesh *skin.Mesh) (pairs []float32) {
	if mesh.Influences > 4 {
		for i, joint := range mesh.Joints {
			if i%mesh.Influences >= 4 {
				pairs = append(pairs, float32(joint), mesh.Weights[i])
			}
		}
	}
	return pairs
}

// meshData gathers the long array of floats that deform.glsl reads from an image.
type meshData struct {
	runs   []floatRun
	length int
}

type floatRun struct {
	floats []float32 // nil for zeros
	length int
}

// add appends a run, and returns where it starts.
func (d *meshData) add(floats []float32, length int) uint32 {
	d.runs, d.length = append(d.runs, floatRun{floats, length}), d.length+length
	return uint32(d.length - length)
}

func (d *meshData) upload(u *uploader, o *owner) (api.ImageView, error) {
	const width, height = 4096, 256 // as in meshFloat
	floats := max(d.length, 1)
	info := api.ImageInfo{Format: api.R32Float, Width: min(floats, width), Height: min(ceilDiv(floats, width), height), Layers: ceilDiv(floats, width*height)}
	if most := min(u.gpu.limits.ImageLayers, 4096); info.Layers > most {
		return 0, fmt.Errorf("the morph targets take %d MiB, past the device's limit of %d MiB", 4*info.Layers, 4*most)
	}
	runs := slices.Clone(d.runs)
	return u.image(o, info, 4, func(rows []byte, _ api.Region) {
		out := reinterpret.Cast[float32](rows)
		for len(out) > 0 && len(runs) > 0 {
			run := &runs[0]
			count := min(run.length, len(out))
			copied := copy(out[:count], run.floats)
			clear(out[copied:count])
			if out, run.floats, run.length = out[count:], run.floats[copied:], run.length-count; run.length == 0 {
				runs = runs[1:]
			}
		}
		clear(out)
	})
}

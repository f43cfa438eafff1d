package vk

import (
	"fmt"
	"slices"
	"sync"

	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/api"
	"vkview/vk/internal/lod"
)

// gpuModel is a model's vertices, indices and textures, in the GPU's own memory.
type gpuModel struct {
	owner
	model       *scene.Model
	buffers     arena
	levels      []level // of detail, starting with the full model
	simplifying simplifying
	materials   []gpuMaterial
	jointBytes  int       // the most that an instance is likely to need
	blended     bool      // it has several parts, and some may be blended
	standIns    *standIns // nil until a frame poses its instances
	lastFrame   uint64
	placed      []placedRig // for each rig, while a frame is being listed
}

// gpuPrimitive is where one primitive's data is.
type gpuPrimitive struct {
	*scene.Primitive
	model       *gpuModel
	order       uint32 // unique in the renderer, to sort by
	features    features
	constants   meshConstants
	source      span         // interleaved: position, normal, tangent, joints, weights
	uvs         map[int]span // by TEXCOORD set
	colors      span
	clearColors bool // some vertex colours are see-through, or may become so
	indices     span
	meshData    *api.Descriptor
	deformer    func() (*skin.Deformer, error)
}

// meshConstants matches the push constants in deform.glsl.
type meshConstants struct {
	vertexCount, morphData, influenceData, moreInfluences uint32
	firstVertex, rangeLength, firstWord                   uint32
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
		m.simplifying.stop()
		for i := range r.views {
			r.views[i].list, r.views[i].sightings = drawList{}, nil
		}
		r.cpu, r.layering, r.paint, r.jointJob.rigs, r.inFrame = cpuSkinner{}, layering{}, paintScratch{}, nil, nil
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
	m := &gpuModel{
		owner: owner{gpu: &r.gpu}, model: model, buffers: newVertexArena(&r.gpu, gpuOnly, usage),
		levels: make([]level, 1), placed: make([]placedRig, len(model.Rigs)), jointBytes: likelyJointBytes(model),
		blended: len(model.Parts) > 1 && slices.ContainsFunc(model.Materials, func(m scene.Material) bool { return m.Alpha == scene.Blend || m.Transmission > 0 }),
	}
	m.simplifying.leastError = sync.OnceValue(func() float32 { return lod.LeastError(model) })
	err := r.upload.batch(func() error {
		data, full := newMeshData(), &m.levels[0]
		for _, p := range model.Primitives {
			uploaded, err := r.uploadPrimitive(m, p, p.Deformer, data)
			if err != nil {
				return err
			}
			full.primitives = append(full.primitives, uploaded)
		}
		if err := r.uploadMeshData(m, data); err != nil {
			return err
		}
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

func likelyJointBytes(model *scene.Model) int {
	const mostRows, someMorphs = 5, 4
	joints := len(model.Rigs)
	for _, rig := range model.Rigs {
		if rig.Skin != nil {
			joints += len(rig.Skin.Joints)
		}
	}
	return (mostRows*joints + min(len(model.Morphs), someMorphs*len(model.Primitives))) * rowBytes
}

func (r *Renderer) uploadPrimitive(m *gpuModel, from *scene.Primitive, deformer func() (*skin.Deformer, error), data *meshData) (*gpuPrimitive, error) {
	r.primitiveCount++
	p := &gpuPrimitive{Primitive: from, model: m, order: r.primitiveCount, features: meshFeatures(from), meshData: data.image, deformer: deformer}
	return p, p.upload(&r.upload, data)
}

func meshFeatures(p *scene.Primitive) features {
	f := features{
		normals: bit(p.Mesh.Normals != nil), tangents: bit(p.Mesh.Tangents != nil), colors: bit(p.Colors != nil),
		influences: uint32(min(p.Mesh.Influences, 5)),
	}
	for _, target := range p.Mesh.Targets {
		f.morphed = max(f.morphed, 1, 2*bit(target.Normals != nil), 3*bit(target.Tangents != nil))
	}
	return f
}

func (p *gpuPrimitive) upload(u *uploader, data *meshData) (err error) {
	buffers, limits, vertices := &p.model.buffers, u.gpu.limits, len(p.Mesh.Positions)
	if vertices-1 > limits.IndexValue {
		return unsupported("%s has %d vertices, past the device's limit of %d", p.Name, vertices, limits.IndexValue+1)
	}
	stride := p.features.sourceBytes()
	if p.source, err = buffers.take(vertices*stride, max(limits.StorageAlignment, 4)); err != nil {
		return err
	}
	if err := u.fill(p.source, stride, func(run []byte, first int) { interleave(reinterpret.Cast[float32](run), stride/4, &p.Mesh, first) }); err != nil {
		return err
	}
	if err := p.uploadPaint(u); err != nil {
		return err
	}
	if p.indices, err = u.buffer(buffers, reinterpret.Bytes(p.Indices), 16); err != nil {
		return err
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

// uploadModels makes sure that the instances' models are on the GPU, and lists them. It returns the room that their joints are likely to need.
func (r *Renderer) uploadModels(instances []*scene.Instance) (jointBytes int, err error) {
	r.inFrame = r.inFrame[:0]
	r.frameCount++
	var m *gpuModel
	for _, inst := range instances {
		if inst.Err() != nil {
			return 0, inst.Err()
		}
		if m == nil || m.model != inst.Model() {
			if m, err = r.model(inst.Model()); err != nil {
				return 0, err
			}
		}
		if m.lastFrame != r.frameCount {
			m.lastFrame, r.inFrame = r.frameCount, append(r.inFrame, m)
		}
		jointBytes += m.jointBytes
	}
	return jointBytes, nil
}

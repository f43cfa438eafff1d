package scene

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"vkview/gltf"
	"vkview/internal/base/limit"
	"vkview/internal/base/optional"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/skin"
)

// Primitive is geometry with one material. Strips, fans and loops have become plain lists.
type Primitive struct {
	Name   string
	Mesh   skin.Mesh     // what deformation changes
	UVs    [2][]mgl.Vec2 // the two of TexCoords that [Texture.UVSet] names in the primitive's own material; each may be nil
	Colors []mgl.Vec4    // nil, or one a vertex
	// TexCoords holds, by number, each TEXCOORD set that any of the primitive's materials reads.
	TexCoords map[int][]mgl.Vec2
	// PaintTargets goes with Mesh.Targets. It is nil if no target changes colours or texture coordinates.
	PaintTargets []PaintTarget
	Topology     Topology
	Indices      []uint32
	Material     int // when no variant is chosen
	// Source holds the document's index of each vertex, or nil if the order is the same.
	// A vertex is there twice if it needs two derived tangents.
	Source []uint32

	variants   map[int]int // material by variant
	jointBoxes []jointBox
	morphReach []float32 // how far each target moves any vertex
	deformer   func() (*skin.Deformer, error)
}

// Deformer returns the mesh laid out for the CPU's kernels. The first call does that work.
func (p *Primitive) Deformer() (*skin.Deformer, error) { return p.deformer() }

// meshKey tells apart the uses of a mesh that need different vertex data.
type meshKey struct{ mesh, joints int }

// primitiveJob is one primitive's share of the flattening.
type primitiveJob struct {
	label     string
	from      *gltf.Primitive
	joints    int // in its skin; 0 if it is rigid
	uvSets    [2]int
	materials []*Material // its own, then those of its variants
	primitive *Primitive
	faults    weightFaults
}

// primitivesOf returns the primitives of a node's mesh, and queues them for flattening if they are new.
func (f *flattener) primitivesOf(node *gltf.Node) ([]int, error) {
	key := meshKey{mesh: *node.Mesh}
	if node.Skin != nil {
		key.joints = len(f.doc.Skins[*node.Skin].Joints)
	}
	primitives, seen := f.meshes[key]
	if seen {
		return primitives, nil
	}
	mesh := &f.doc.Meshes[key.mesh]
	for i := range mesh.Primitives {
		from := &mesh.Primitives[i]
		label := fmt.Sprintf("mesh %d, primitive %d", key.mesh, i)
		if position, ok := from.Attributes["POSITION"]; !ok || f.doc.Accessors[position].Count == 0 {
			f.warn("%s has no positions, and is not drawn", label)
			continue
		}
		if err := f.spendOn(from); err != nil {
			return nil, err
		}
		p := &Primitive{Name: nameOr(mesh.Name, "mesh", key.mesh), Material: optional.Or(from.Material, len(f.doc.Materials)), variants: variantsOf(from)}
		job := &primitiveJob{label: label, from: from, primitive: p, uvSets: f.uvSets[p.Material]}
		if influenceSetCount(from.Attributes) > 0 {
			job.joints = key.joints
		}
		for _, material := range append([]int{p.Material}, slices.Sorted(maps.Values(p.variants))...) {
			f.wantImages(material)
			job.materials = append(job.materials, &f.model.Materials[material])
		}
		primitives = append(primitives, len(f.model.Primitives))
		f.model.Primitives, f.geometry = append(f.model.Primitives, p), append(f.geometry, job)
	}
	f.meshes[key] = primitives
	return primitives, nil
}

// spendOn counts the memory that a primitive will take.
func (f *flattener) spendOn(p *gltf.Primitive) error {
	size := func(index int) int {
		accessor := &f.doc.Accessors[index]
		bytes := 4 * accessor.Count * accessor.Type.Components()
		if accessor.BufferView == nil {
			f.zeroFilled += bytes
		}
		return bytes
	}
	const bytesAPrimitive, bytesATarget = 512, 72
	total := bytesAPrimitive
	for _, attributes := range append([]gltf.Attributes{p.Attributes}, p.Targets...) {
		total += bytesATarget
		for _, accessor := range attributes {
			total += size(accessor)
		}
	}
	indices := 4 * f.doc.Accessors[p.Attributes["POSITION"]].Count
	if p.Indices != nil {
		indices = size(*p.Indices)
	}
	if optional.Or(p.Mode, gltf.Triangles) != gltf.Triangles {
		indices *= 3
	}
	// A few bytes of JSON can ask for any number of zeros, so those have a lower limit.
	if err := limit.Check("the size in bytes of the geometry that has no buffer", f.zeroFilled, f.limits.DecodedBytes()/8); err != nil {
		return err
	}
	return f.spend(total + indices)
}

func variantsOf(p *gltf.Primitive) map[int]int {
	if p.Extensions.Variants == nil {
		return nil
	}
	materials := map[int]int{}
	for _, mapping := range p.Extensions.Variants.Mappings {
		for _, variant := range mapping.Variants {
			materials[variant] = mapping.Material
		}
	}
	return materials
}

func (job *primitiveJob) flatten(doc *gltf.Document) error {
	if err := job.read(doc); err != nil {
		return fmt.Errorf("%s: %w", job.label, err)
	}
	p := job.primitive
	job.deriveTangents()
	// Skinned vertices are the costly ones to shade twice. A blended mesh keeps its
	// author's triangle order, which decides between layers that are equally far away.
	if job.joints > 0 && p.Topology == Triangles && job.materials[0].Alpha != Blend {
		p.optimize()
	}
	p.UVs = [2][]mgl.Vec2{p.TexCoords[job.uvSets[0]], p.TexCoords[job.uvSets[1]]}
	p.measure()
	p.deformer = sync.OnceValues(func() (*skin.Deformer, error) { return skin.NewDeformer(&p.Mesh) })
	return nil
}

func (job *primitiveJob) read(doc *gltf.Document) (err error) {
	p, mesh := job.primitive, &job.primitive.Mesh
	read := &attributeReader{doc: doc, attributes: job.from.Attributes}
	mesh.Positions = reinterpret.Cast[mgl.Vec3](read.floats("POSITION"))
	if mesh.Normals = reinterpret.Cast[mgl.Vec3](read.floats("NORMAL")); mesh.Normals != nil {
		mesh.Tangents = reinterpret.Cast[mgl.Vec4](read.floats("TANGENT"))
	}
	p.TexCoords = read.texCoords(job.texCoordSets())
	p.Colors = read.colors(len(mesh.Positions), 1)
	if job.joints > 0 {
		if err := job.readInfluences(read); err != nil {
			return err
		}
	}
	if read.err != nil {
		return read.err
	}
	if err := p.readTargets(doc, job.from.Targets); err != nil {
		return err
	}
	p.Topology, p.Indices, err = readIndices(doc, job.from, len(mesh.Positions))
	return err
}

func (p *Primitive) readTargets(doc *gltf.Document, targets []gltf.Attributes) error {
	mesh := &p.Mesh
	for i, attributes := range targets {
		read := attributeReader{doc: doc, attributes: attributes}
		target := skin.Target{Positions: reinterpret.Cast[mgl.Vec3](read.floats("POSITION"))}
		if mesh.Normals != nil {
			target.Normals = reinterpret.Cast[mgl.Vec3](read.floats("NORMAL"))
		}
		if tangents := read.floats("TANGENT"); mesh.Tangents != nil && len(tangents) == 3*len(mesh.Positions) {
			target.Tangents = reinterpret.Cast[mgl.Vec3](tangents)
		}
		p.readPaintTarget(&read, i, len(targets))
		if read.err != nil {
			return fmt.Errorf("morph target %d: %w", i, read.err)
		}
		mesh.Targets = append(mesh.Targets, target)
	}
	return nil
}

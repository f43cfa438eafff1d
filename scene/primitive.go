package scene

import (
	"fmt"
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
	Name     string
	Mesh     skin.Mesh     // what deformation changes
	UVs      [2][]mgl.Vec2 // each nil, or one a vertex
	Colors   []mgl.Vec4    // nil, or one a vertex
	Topology Topology
	Indices  []uint32
	Material int // when no variant is chosen
	// Source holds the document's index of each vertex, or nil if the order is the same.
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
	blended   bool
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
		job := &primitiveJob{label: label, from: from, primitive: p, uvSets: f.uvSets[p.Material], blended: f.model.Materials[p.Material].Alpha == Blend}
		if influenceSetCount(from.Attributes) > 0 {
			job.joints = key.joints
		}
		f.wantImages(p.Material)
		for _, material := range p.variants {
			f.wantImages(material)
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
	// Skinned vertices are the costly ones to shade twice. A blended mesh keeps
	// its author's triangle order, which decides what shows through what.
	if job.joints > 0 && p.Topology == Triangles && !job.blended {
		p.optimize()
	}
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
	for slot, set := range job.uvSets {
		p.UVs[slot] = reinterpret.Cast[mgl.Vec2](read.floats(fmt.Sprint("TEXCOORD_", set)))
	}
	p.Colors = withAlpha(read.floats("COLOR_0"), len(mesh.Positions))
	if job.joints > 0 {
		if err := job.readInfluences(read); err != nil {
			return err
		}
	}
	if read.err != nil {
		return read.err
	}
	if err := readTargets(mesh, doc, job.from.Targets); err != nil {
		return err
	}
	p.Topology, p.Indices, err = readIndices(doc, job.from, len(mesh.Positions))
	return err
}

func withAlpha(colors []float32, vertices int) []mgl.Vec4 {
	if len(colors) != 3*vertices {
		return reinterpret.Cast[mgl.Vec4](colors)
	}
	opaque := make([]mgl.Vec4, vertices)
	for i, rgb := range reinterpret.Cast[mgl.Vec3](colors) {
		opaque[i] = rgb.Vec4(1)
	}
	return opaque
}

func readTargets(mesh *skin.Mesh, doc *gltf.Document, targets []gltf.Attributes) error {
	for i, attributes := range targets {
		read := attributeReader{doc: doc, attributes: attributes}
		target := skin.Target{Positions: reinterpret.Cast[mgl.Vec3](read.floats("POSITION"))}
		if mesh.Normals != nil {
			target.Normals = reinterpret.Cast[mgl.Vec3](read.floats("NORMAL"))
		}
		if tangents := read.floats("TANGENT"); mesh.Tangents != nil && len(tangents) == 3*len(mesh.Positions) {
			target.Tangents = reinterpret.Cast[mgl.Vec3](tangents)
		}
		if read.err != nil {
			return fmt.Errorf("morph target %d: %w", i, read.err)
		}
		mesh.Targets = append(mesh.Targets, target)
	}
	return nil
}

// Package exporter writes documents out, for other programs to read.
package exporter

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"vkview/gltf"
)

// WriteGLB writes doc as a self-contained GLB that the Khronos validator accepts.
// Whatever vkview tolerates and glTF forbids is rewritten so that it poses the
// same in any viewer. doc itself is not changed.
func WriteGLB(w io.Writer, doc *gltf.Document) error {
	if err := doc.Check(doc.Limits); err != nil {
		return err
	}
	r := &repairer{Document: editable(doc)}
	for _, step := range []func() error{r.checkValues, r.repairAttributes, r.repairSkins, r.repairAnimations} {
		if err := step(); err != nil {
			return err
		}
	}
	r.splitMatrices()
	r.repairScenes()
	r.repairLooks()
	return r.WriteGLB(w)
}

// repairer edits a document's content. [gltf.Document.WriteGLB] sees to its form.
type repairer struct{ *gltf.Document }

// editable copies the lists that repairs change. Bulk data is shared, and only ever replaced.
func editable(from *gltf.Document) *gltf.Document {
	doc := *from
	doc.Accessors, doc.BufferViews, doc.Buffers = slices.Clip(doc.Accessors), slices.Clip(doc.BufferViews), slices.Clip(doc.Buffers)
	doc.Materials, doc.Cameras = slices.Clone(doc.Materials), slices.Clone(doc.Cameras)
	doc.Meshes = cloneEach(doc.Meshes, cloneMesh)
	doc.Nodes = cloneEach(doc.Nodes, func(n *gltf.Node) { n.Children = slices.Clone(n.Children) })
	doc.Scenes = cloneEach(doc.Scenes, func(s *gltf.Scene) { s.Nodes = slices.Clone(s.Nodes) })
	doc.Skins = cloneEach(doc.Skins, func(s *gltf.Skin) { s.Joints = slices.Clone(s.Joints) })
	doc.Animations = cloneEach(doc.Animations, func(a *gltf.Animation) {
		a.Channels, a.Samplers = slices.Clone(a.Channels), slices.Clone(a.Samplers)
	})
	if len(doc.Nodes) == 0 { // a bare library of meshes, all of which vkview shows
		doc.Scene, doc.Scenes = nil, nil
		for i, mesh := range doc.Meshes {
			doc.Nodes = append(doc.Nodes, gltf.Node{Name: mesh.Name, Mesh: &i})
		}
	}
	return &doc
}

func cloneEach[T any](list []T, deepen func(*T)) []T {
	list = slices.Clone(list)
	for i := range list {
		deepen(&list[i])
	}
	return list
}

func cloneMesh(m *gltf.Mesh) {
	m.Primitives = cloneEach(m.Primitives, func(p *gltf.Primitive) { p.Attributes = maps.Clone(p.Attributes) })
}

// checkValues refuses what no repair could give a meaning: NaN, infinity and indices out of range.
func (r *repairer) checkValues() error {
	checked := map[int]bool{}
	check := func(accessors ...int) error {
		for _, index := range accessors {
			if checked[index] || r.Accessors[index].ComponentType != gltf.Float32 {
				continue
			}
			checked[index] = true
			values, err := r.storedFloats(index)
			if err != nil {
				return err
			}
			if slices.ContainsFunc(values, func(x float32) bool { return x*0 != 0 }) {
				return fmt.Errorf("accessor %d holds NaN or infinity", index)
			}
		}
		return nil
	}
	for i, mesh := range r.Meshes {
		for _, p := range mesh.Primitives {
			if err := r.checkIndices(p); err != nil {
				return fmt.Errorf("mesh %d: %w", i, err)
			}
			for _, attributes := range append([]gltf.Attributes{p.Attributes}, p.Targets...) {
				if err := check(slices.Sorted(maps.Values(attributes))...); err != nil {
					return fmt.Errorf("mesh %d: %w", i, err)
				}
			}
		}
	}
	var rest []int
	for _, clip := range r.Animations {
		for _, channel := range clip.Channels {
			rest = append(rest, clip.Samplers[channel.Sampler].Input, clip.Samplers[channel.Sampler].Output)
		}
	}
	for _, skin := range r.Skins {
		if skin.InverseBindMatrices != nil {
			rest = append(rest, *skin.InverseBindMatrices)
		}
	}
	for _, node := range r.Nodes {
		if e := node.Extensions.Instancing; e != nil {
			rest = slices.AppendSeq(rest, maps.Values(e.Attributes))
		}
	}
	return check(rest...)
}

// storedFloats does not expand a sparse accessor, which for a point bake would be huge.
func (r *repairer) storedFloats(accessor int) ([]float32, error) {
	if r.Accessors[accessor].BufferView != nil {
		return r.Floats(accessor)
	}
	_, values, err := r.SparseFloats(accessor)
	return values, err
}

func (r *repairer) checkIndices(p gltf.Primitive) error {
	if p.Indices == nil {
		return nil
	}
	indices, err := r.Uints(*p.Indices)
	if vertices := r.Accessors[p.Attributes["POSITION"]].Count; len(indices) > 0 && int(slices.Max(indices)) >= vertices {
		return fmt.Errorf("an index names vertex %d, but there are only %d", slices.Max(indices), vertices)
	}
	return err
}

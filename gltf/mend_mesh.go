package gltf

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"vkview/internal/base/limit"
	"vkview/internal/base/reinterpret"
)

// meshMender converts each accessor once, however many primitives share it.
type meshMender struct {
	*reader
	joints      map[int]int
	jointsBytes int
}

func (r *reader) mendMeshes() error {
	m := &meshMender{reader: r, joints: map[int]int{}}
	for i := range r.Meshes {
		mesh := &r.Meshes[i]
		kept := mesh.Primitives[:0]
		for j, p := range mesh.Primitives {
			position, ok := p.Attributes["POSITION"]
			if !ok || r.isEmpty(&position) || r.isEmpty(p.Indices) {
				r.warn("mesh %d primitive %d has no vertices, and is left out", i, j)
				continue
			}
			if inRange(position, r.Accessors) {
				if err := m.mendPrimitive(i, &p, r.Accessors[position].Count); err != nil {
					return fmt.Errorf("mesh %d: %w", i, err)
				}
			}
			kept = append(kept, p)
		}
		mesh.Primitives = kept
		mesh.Weights = r.trimWeights("mesh", i, mesh.Weights, mesh.TargetCount())
	}
	return nil
}

func (d *Document) isEmpty(accessor *int) bool {
	return accessor != nil && inRange(*accessor, d.Accessors) && d.Accessors[*accessor].Count == 0
}

func (m *meshMender) mendPrimitive(mesh int, p *Primitive, vertices int) error {
	if p.Indices != nil && inRange(*p.Indices, m.Accessors) {
		if a := m.Accessors[*p.Indices]; a.ComponentType == Int8 || a.ComponentType == Int16 {
			m.warn("mesh %d has signed indices, which are read as unsigned", mesh)
			a.ComponentType++ // each unsigned type follows its signed one
			p.Indices = new(m.addAccessor(a))
		}
	}
	m.mendAttributes(mesh, p.Attributes, vertices, false)
	for _, target := range p.Targets {
		m.mendAttributes(mesh, target, vertices, true)
	}
	for _, name := range p.Attributes.names() {
		other := partner(name)
		if other == "" {
			continue
		}
		if _, ok := p.Attributes[other]; !ok {
			m.warn("mesh %d has %s but no %s, so it is ignored", mesh, name, other)
			delete(p.Attributes, name)
		} else if index := p.Attributes[name]; strings.HasPrefix(name, "JOINTS_") && inRange(index, m.Accessors) {
			var err error
			if p.Attributes[name], err = m.wholeJoints(index); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *meshMender) mendAttributes(mesh int, attributes Attributes, vertices int, morph bool) {
	for _, name := range attributes.names() {
		index := attributes[name]
		if !inRange(index, m.Accessors) {
			continue
		}
		a, kind, types := m.Accessors[index], semantic(name), attributeTypes(name, morph)
		changed, plain := false, a.BufferView != nil && a.Sparse == nil
		wrongType := types != nil && !slices.Contains(types, a.Type)
		switch {
		case wrongType && plain && (kind == "TEXCOORD" && a.Type == Vec3 || types[0] == Vec3 && a.Type == Vec4):
			// One component too many, such as the w of a texture coordinate: step over it.
			view := m.BufferViews[*a.BufferView]
			_, view.ByteStride = m.elements(&a)
			m.BufferViews = append(m.BufferViews, view)
			a.BufferView, a.Type, changed = new(len(m.BufferViews)-1), types[0], true
			m.warn("mesh %d has a %s with a component too many, which is ignored", mesh, name)
		case wrongType && name == "TANGENT", types == nil && a.Count != vertices, a.Count == 0:
			m.warn("mesh %d has a %s that does not fit, and is ignored", mesh, name)
			delete(attributes, name)
			continue
		}
		if a.Count > vertices && plain {
			m.warn("mesh %d has %d of %s for %d vertices, and the rest are ignored", mesh, a.Count, name, vertices)
			a.Count, changed = vertices, true
		}
		if (kind == "COLOR" || kind == "WEIGHTS") && !a.Normalized && a.ComponentType.Size() < 4 {
			m.warn("mesh %d has an integer %s that is not marked as normalized", mesh, name)
			a.Normalized, changed = true, true
		}
		if kind == "JOINTS" && a.Normalized {
			a.Normalized, changed = false, true
		}
		if changed {
			attributes[name] = m.addAccessor(a)
		}
	}
}

// wholeJoints returns an accessor of unsigned joint indices, converting floats or signed integers.
func (m *meshMender) wholeJoints(index int) (int, error) {
	a := m.Accessors[index]
	if a.ComponentType.unsigned() || a.Type != Vec4 {
		return index, nil
	}
	if converted, ok := m.joints[index]; ok {
		return converted, nil
	}
	m.jointsBytes += a.expandedSize()
	if err := limit.Check("the joint indices' size in bytes", m.jointsBytes, m.Limits.DecodedBytes()); err != nil {
		return 0, err
	}
	values, err := m.Floats(index)
	if err != nil {
		return 0, err
	}
	joints := make([]uint16, len(values))
	for i, v := range values {
		// No skin has the last index, so a bad value is an error only if it has weight.
		joints[i] = math.MaxUint16
		if v >= 0 && v < math.MaxUint16 {
			joints[i] = uint16(v + 0.5)
		}
	}
	m.warn("accessor %d holds joint indices that are not unsigned integers", index)
	m.joints[index] = m.addAccessor(Accessor{BufferView: m.addView(reinterpret.Bytes(joints)), ComponentType: Uint16, Type: Vec4, Count: a.Count})
	return m.joints[index], nil
}

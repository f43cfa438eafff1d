package gltf

import (
	"cmp"
	"fmt"

	"vkview/internal/base/limit"
)

// Check reports the first fault in the document's structure, and changes nothing.
// If it passes, every index is in range, every accessor lies within its data and has
// the type and count that its uses need, every primitive has positions, the nodes form
// trees, and the model is within limits. It does not look at the values in accessors.
func (d *Document) Check(limits Limits) error {
	c := &checker{Document: d, limits: limits, dense: make([]bool, len(d.Accessors)), weights: make([]bool, len(d.Accessors))}
	for _, step := range []func() error{
		d.checkViews, d.checkAccessors, d.checkTextures, d.checkMaterials,
		c.checkMeshes, c.checkSkins, c.checkNodes, c.checkHierarchy, c.checkAnimations, c.checkSize,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// checker remembers how accessors are used, since that decides what they cost.
type checker struct {
	*Document
	limits  Limits
	weights []bool // used for morph weight keys
	dense   []bool // used for anything else
}

func inRange[T any](index int, list []T) bool { return index >= 0 && index < len(list) }

// refer checks an index, which may be absent. The error reads on from the name of what holds it.
func refer[T any](kind string, index *int, list []T) error {
	if index == nil || inRange(*index, list) {
		return nil
	}
	return fmt.Errorf("refers to %s %d, but the file has %d", kind, *index, len(list))
}

func referAll[T any](kind string, indices []int, list []T) error {
	for i := range indices {
		if err := refer(kind, &indices[i], list); err != nil {
			return err
		}
	}
	return nil
}

// each checks a list's items, and starts the first error with the name of the one at fault.
func each[T any](kind string, list []T, check func(*T) error) error {
	for i := range list {
		if err := check(&list[i]); err != nil {
			return fmt.Errorf("%s %d %w", kind, i, err)
		}
	}
	return nil
}

// largestSize bounds every count and offset, so that sums and products of them cannot overflow.
const largestSize = 1 << 44

func checkSizes(sizes ...int) error {
	for _, size := range sizes {
		if size < 0 || size > largestSize {
			return fmt.Errorf("has the impossible count, length or offset %d", size)
		}
	}
	return nil
}

func (d *Document) checkViews() error { return each("buffer view", d.BufferViews, d.checkView) }

func (d *Document) checkView(v *BufferView) error {
	if err := cmp.Or(refer("buffer", &v.Buffer, d.Buffers), checkSizes(v.ByteOffset, v.ByteLength)); err != nil {
		return err
	}
	if v.ByteStride < 0 || v.ByteStride > 1<<16 {
		return fmt.Errorf("has the impossible stride %d", v.ByteStride)
	}
	if past := v.ByteOffset + v.ByteLength - len(d.Buffers[v.Buffer].Data); past > 0 {
		return fmt.Errorf("ends %d bytes past buffer %d", past, v.Buffer)
	}
	return nil
}

func (d *Document) checkAccessors() error { return each("accessor", d.Accessors, d.checkStorage) }

func (d *Document) checkAccessor(index int) error {
	if !inRange(index, d.Accessors) {
		return fmt.Errorf("there is no accessor %d: the file has %d", index, len(d.Accessors))
	}
	if err := d.checkStorage(&d.Accessors[index]); err != nil {
		return fmt.Errorf("accessor %d %w", index, err)
	}
	return nil
}

func (d *Document) checkStorage(a *Accessor) error {
	switch {
	case a.ComponentType.Size() == 0:
		return fmt.Errorf("has the unknown component type %d", a.ComponentType)
	case a.Type.Components() == 0:
		return fmt.Errorf("has the unknown type %.20q", a.Type)
	}
	if err := cmp.Or(checkSizes(a.Count, a.ByteOffset), refer("buffer view", a.BufferView, d.BufferViews)); err != nil {
		return err
	}
	size := a.elementSize()
	if a.BufferView != nil {
		stride := cmp.Or(d.BufferViews[*a.BufferView].ByteStride, size)
		if stride < size {
			return fmt.Errorf("has elements of %d bytes, but buffer view %d has a stride of %d", size, *a.BufferView, stride)
		}
		if err := d.checkRange(*a.BufferView, a.ByteOffset, span(a.Count, stride, size)); err != nil {
			return err
		}
	}
	s := a.Sparse
	switch {
	case s == nil:
		return nil
	case s.Count < 0 || s.Count > a.Count:
		return fmt.Errorf("has %d sparse values for %d elements", s.Count, a.Count)
	case !s.Indices.ComponentType.unsigned():
		return fmt.Errorf("has sparse indices of component type %d, which is not an unsigned integer", s.Indices.ComponentType)
	}
	if err := d.checkRange(s.Indices.BufferView, s.Indices.ByteOffset, s.Count*s.Indices.ComponentType.Size()); err != nil {
		return fmt.Errorf("has a sparse index list that %w", err)
	}
	if err := d.checkRange(s.Values.BufferView, s.Values.ByteOffset, s.Count*size); err != nil {
		return fmt.Errorf("has a sparse value list that %w", err)
	}
	return nil
}

func (d *Document) checkRange(view, offset, length int) error {
	if err := cmp.Or(refer("buffer view", &view, d.BufferViews), checkSizes(offset)); err != nil {
		return err
	}
	if err := d.checkView(&d.BufferViews[view]); err != nil {
		return fmt.Errorf("is in buffer view %d, which %w", view, err)
	}
	if past := offset + length - d.BufferViews[view].ByteLength; past > 0 {
		return fmt.Errorf("ends %d bytes past buffer view %d", past, view)
	}
	return nil
}

func (c *checker) checkSize() error {
	total, most := 0, c.limits.DecodedBytes()
	for i := range c.Accessors {
		a := &c.Accessors[i]
		size := a.expandedSize()
		if a.BufferView == nil && c.weights[i] && !c.dense[i] { // read with SparseFloats
			size = 0
			if a.Sparse != nil {
				size = a.Sparse.Count * 8
			}
		}
		if size > most {
			return &LimitError{What: fmt.Sprintf("accessor %d's size in bytes", i), Value: size, Max: most}
		}
		total += size
		if err := limit.Check("the accessors' total size in bytes", total, most); err != nil {
			return err
		}
	}
	return nil
}

func (d *Document) checkTextures() error {
	source := func(e *TextureSource) error {
		if e == nil {
			return nil
		}
		return refer("image", e.Source, d.Images)
	}
	return cmp.Or(
		each("image", d.Images, func(image *Image) error { return refer("buffer view", image.BufferView, d.BufferViews) }),
		each("texture", d.Textures, func(t *Texture) error {
			return cmp.Or(refer("image", t.Source, d.Images), refer("sampler", t.Sampler, d.Samplers), source(t.Extensions.WebP), source(t.Extensions.BasisU))
		}),
	)
}

func (d *Document) checkMaterials() error {
	return each("material", d.Materials, func(m *Material) error {
		for _, slot := range m.textureSlots() {
			info := *slot
			if info == nil {
				continue
			}
			if err := refer("texture", &info.Index, d.Textures); err != nil {
				return err
			}
			if t := info.Extensions.Transform; info.TexCoord < 0 || t != nil && t.TexCoord != nil && *t.TexCoord < 0 {
				return fmt.Errorf("uses texture %d with a negative texCoord", info.Index)
			}
		}
		return nil
	})
}

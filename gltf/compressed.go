package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"vkview/gltf/internal/draco"
	"vkview/gltf/internal/meshopt"
	"vkview/internal/base/limit"
	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
)

const expandedSizeName = "the compressed data's expanded size in bytes"

func (r *reader) forgetExtensions(names ...string) {
	named := func(name string) bool { return slices.Contains(names, name) }
	r.ExtensionsUsed = slices.DeleteFunc(r.ExtensionsUsed, named)
	r.ExtensionsRequired = slices.DeleteFunc(r.ExtensionsRequired, named)
}

// expandMeshopt gives each compressed buffer view a plain buffer of its own.
func (r *reader) expandMeshopt() error {
	defer r.forgetExtensions(extMeshopt, extMeshoptKHR)
	var views []int
	var streams []meshopt.Stream
	total := 0
	for i := range r.BufferViews {
		e := r.BufferViews[i].meshopt()
		if e == nil {
			continue
		}
		stored := BufferView{Buffer: e.Buffer, ByteOffset: e.ByteOffset, ByteLength: e.ByteLength, ByteStride: e.ByteStride}
		if err := cmp.Or(r.checkView(&stored), checkSizes(e.Count)); err != nil {
			return fmt.Errorf("buffer view %d's meshopt data %w", i, err)
		}
		total += e.Count * e.ByteStride
		if err := limit.Check(expandedSizeName, total, r.Limits.DecodedBytes()); err != nil {
			return err
		}
		data := r.Buffers[e.Buffer].Data[e.ByteOffset:][:e.ByteLength]
		views = append(views, i)
		streams = append(streams, meshopt.Stream{Data: data, Count: e.Count, Stride: e.ByteStride, Mode: e.Mode, Filter: e.Filter})
	}
	if len(streams) == 0 {
		return nil
	}
	expanded, errs := make([][]byte, len(streams)), make([]error, len(streams))
	parallel.For(len(streams), parallel.Func(func(_, i int) { expanded[i], errs[i] = streams[i].Decode() }))
	for i, index := range views {
		if errs[i] != nil {
			return fmt.Errorf("buffer view %d: %w", index, errs[i])
		}
		view := &r.BufferViews[index]
		*view = BufferView{Buffer: len(r.Buffers), ByteLength: len(expanded[i]), ByteStride: view.ByteStride, Target: view.Target}
		r.Buffers = append(r.Buffers, Buffer{ByteLength: len(expanded[i]), Data: expanded[i]})
	}
	return nil
}

// dracoStream is one compressed buffer view, which primitives may share.
type dracoStream struct {
	view      int
	mesh      *draco.Mesh
	err       error
	accessors map[int]int // by Draco's attribute number, or dracoIndices
}

const dracoIndices = -1

// expandDraco points each compressed primitive at plain accessors.
func (r *reader) expandDraco() error {
	defer r.forgetExtensions(extDraco)
	var streams []*dracoStream
	byView := map[int]*dracoStream{}
	err := r.eachDraco(func(p *Primitive, e *Draco) error {
		switch {
		case r.hasFallback(p) && !slices.Contains(r.ExtensionsRequired, extDraco):
			p.Extensions.Draco = nil
		case byView[e.BufferView] == nil:
			byView[e.BufferView] = &dracoStream{view: e.BufferView, accessors: map[int]int{}}
			streams = append(streams, byView[e.BufferView])
		}
		return refer("buffer view", &e.BufferView, r.BufferViews)
	})
	if err != nil || len(streams) == 0 {
		return err
	}
	var total atomic.Int64
	reserve := func(bytes int) error {
		return limit.Check(expandedSizeName, int(total.Add(int64(bytes))), r.Limits.DecodedBytes())
	}
	parallel.For(len(streams), parallel.Func(func(_, i int) {
		streams[i].mesh, streams[i].err = draco.Decode(r.viewData(streams[i].view), reserve)
	}))
	filled := map[int]bool{}
	return r.eachDraco(func(p *Primitive, e *Draco) error {
		stream := byView[e.BufferView]
		if stream.err != nil {
			return fmt.Errorf("cannot be expanded: %w", stream.err)
		}
		return r.attachDraco(p, stream, filled)
	})
}

func (r *reader) eachDraco(visit func(*Primitive, *Draco) error) error {
	return each("mesh", r.Meshes, func(m *Mesh) error {
		return each("primitive", m.Primitives, func(p *Primitive) error {
			if p.Extensions.Draco == nil {
				return nil
			}
			return visit(p, p.Extensions.Draco)
		})
	})
}

// hasFallback reports whether a Draco primitive also has its data uncompressed.
func (r *reader) hasFallback(p *Primitive) bool {
	stored := func(index int) bool { return inRange(index, r.Accessors) && r.Accessors[index].BufferView != nil }
	for name, index := range p.Attributes {
		if _, compressed := p.Extensions.Draco.Attributes[name]; compressed && !stored(index) {
			return false
		}
	}
	return p.Indices == nil || stored(*p.Indices)
}

// attachDraco believes the stream over the JSON, whose counts and types are often from before compression.
func (r *reader) attachDraco(p *Primitive, stream *dracoStream, filled map[int]bool) error {
	// place replaces the accessor that stood in for the data, unless other data already has.
	place := func(id, standIn int, a Accessor, data []byte) int {
		if index, ok := stream.accessors[id]; ok {
			return index
		}
		a.BufferView = r.addView(data)
		if !inRange(standIn, r.Accessors) || filled[standIn] {
			standIn = r.addAccessor(a)
		}
		r.Accessors[standIn], filled[standIn], stream.accessors[id] = a, true, standIn
		return standIn
	}
	ids := Attributes(p.Extensions.Draco.Attributes)
	for _, name := range ids.names() {
		standIn, ok := p.Attributes[name]
		if !ok {
			continue
		}
		attribute, ok := stream.mesh.Attributes[ids[name]]
		if !ok {
			return fmt.Errorf("names Draco attribute %d for %.40q, which the data lacks", ids[name], name)
		}
		if err := refer("accessor", &standIn, r.Accessors); err != nil {
			return err
		}
		a := Accessor{ComponentType: ComponentType(attribute.ComponentType), Count: stream.mesh.Points}
		a.Type = []ElementType{Scalar, Vec2, Vec3, Vec4}[attribute.Components-1]
		a.Normalized = r.Accessors[standIn].Normalized || attribute.Normalized && r.Accessors[standIn].ComponentType == Float32
		p.Attributes[name] = place(ids[name], standIn, a, attribute.Data)
	}
	p.Extensions.Draco = nil
	if len(stream.mesh.Indices) == 0 {
		if p.Indices != nil {
			return errors.New("has indices, but its Draco data has no triangles")
		}
		return nil
	}
	standIn := -1
	if p.Indices != nil {
		standIn = *p.Indices
	}
	indices := Accessor{ComponentType: Uint32, Type: Scalar, Count: len(stream.mesh.Indices)}
	p.Indices, p.Mode = new(place(dracoIndices, standIn, indices, reinterpret.Bytes(stream.mesh.Indices))), nil
	return nil
}

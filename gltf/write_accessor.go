package gltf

import (
	"fmt"
	"math"
	"slices"

	"vkview/internal/base/reinterpret"
)

// The buffer view targets.
const (
	vertexTarget = 34962
	indexTarget  = 34963
)

// accessorUse says how an accessor is to be written. One that is used in two ways is written twice.
type accessorUse struct {
	source  int
	target  int
	bounded bool
	// convertTo is the component type to write, or 0 to keep the source's.
	convertTo ComponentType
}

// floatsUnless returns a use of an accessor that converts it to floats, unless its own type is allowed.
func floatsUnless(allowed bool, source, target int) accessorUse {
	use := accessorUse{source: source, target: target}
	if !allowed {
		use.convertTo = Float32
	}
	return use
}

func (w *writer) addAccessor(use accessorUse) int {
	a := w.src.Accessors[use.source]
	switch {
	case use.convertTo == 0 && (a.Sparse != nil || a.BufferView == nil):
		use.convertTo = Float32
	case use.convertTo == a.ComponentType && a.Sparse == nil && a.BufferView != nil:
		use.convertTo = 0
	}
	if index, ok := w.accessors[use]; ok {
		return index
	}
	out := Accessor{ComponentType: a.ComponentType, Type: a.Type, Count: a.Count}
	out.Normalized = a.Normalized && a.ComponentType.Size() < 4 && use.convertTo == 0 && use.target != indexTarget
	var data []byte
	var stride int
	var err error
	if use.convertTo == 0 {
		data, stride = w.src.elements(&a)
	} else {
		out.ComponentType = use.convertTo
		data, err = w.convert(use.source, &out)
		stride = out.elementSize()
	}
	if err != nil {
		w.fail(err)
		return 0
	}
	if use.bounded && !out.setBounds(data, stride, a.BufferView == nil) {
		w.fail(fmt.Errorf("accessor %d holds NaN or infinity", use.source))
	}
	switch {
	case out.Sparse != nil:
		out.Sparse.Values.BufferView = w.addBytes(data)
	case len(data) > 0:
		b := block{data, a.Count, out.elementSize(), stride, out.elementSize()}
		if use.target == vertexTarget {
			b.newStride = align4(b.size)
		}
		out.BufferView = new(w.addBlock(b, use.target))
	}
	w.accessors[use], w.out.Accessors = len(w.out.Accessors), append(w.out.Accessors, out)
	return w.accessors[use]
}

// convert returns an accessor's values in out's component type. If they stay sparse, it says so in out.
func (w *writer) convert(source int, out *Accessor) ([]byte, error) {
	switch {
	case out.ComponentType == Uint32:
		values, err := w.src.Uints(source)
		return reinterpret.Bytes(values), err
	case out.ComponentType == Uint16:
		values, err := w.src.Uints(source)
		narrow := make([]uint16, len(values))
		for i, v := range values {
			narrow[i] = uint16(min(v, math.MaxUint16))
		}
		return reinterpret.Bytes(narrow), err
	case w.src.Accessors[source].BufferView != nil:
		values, err := w.src.Floats(source)
		return reinterpret.Bytes(values), err
	}
	elements, values, err := w.src.SparseFloats(source)
	if len(elements) > 0 {
		out.Sparse = &Sparse{Count: len(elements), Indices: SparseIndices{BufferView: w.addBytes(reinterpret.Bytes(elements)), ComponentType: Uint32}}
	}
	return reinterpret.Bytes(values), err
}

// scan passes the stored numbers of some elements to visit, a piece at a time.
func (a *Accessor) scan(data []byte, stride int, visit func([]float32)) {
	const piece = 1024
	stored := Accessor{ComponentType: a.ComponentType, Type: a.Type}
	count, width := (len(data)+stride-1)/stride, a.Type.Components()
	values := make([]float32, min(piece, count)*width)
	for first := 0; first < count; first += piece {
		values = values[:min(piece, count-first)*width]
		toFloats(values, data[first*stride:], stride, &stored)
		visit(values)
	}
}

// setBounds works out Min and Max, and reports whether they are finite.
func (a *Accessor) setBounds(data []byte, stride int, zeroFilled bool) bool {
	width := a.Type.Components()
	a.Min, a.Max = make([]float64, width), make([]float64, width)
	if !zeroFilled || len(data) == a.Count*stride {
		a.Min, a.Max = slices.Repeat([]float64{math.Inf(1)}, width), slices.Repeat([]float64{math.Inf(-1)}, width)
	}
	a.scan(data, stride, func(values []float32) {
		for c := range width {
			low, high := a.Min[c], a.Max[c]
			for i := c; i < len(values); i += width {
				low, high = min(low, float64(values[i])), max(high, float64(values[i]))
			}
			a.Min[c], a.Max[c] = low, high
		}
	})
	return !slices.ContainsFunc(slices.Concat(a.Min, a.Max), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

func (w *writer) addIndices(source, vertices int) int {
	a := &w.src.Accessors[source]
	use := accessorUse{source: source, target: indexTarget, convertTo: a.ComponentType}
	// A type's largest value means "restart" to a GPU, so glTF forbids it.
	if a.Sparse != nil || a.BufferView == nil || vertices >= 1<<(8*a.ComponentType.Size()) {
		use.convertTo = Uint32
	}
	return w.addAccessor(use)
}

// addZeros adds an accessor that takes no space.
func (w *writer) addZeros(t ElementType, count int) int {
	zeros := make([]float64, t.Components())
	w.out.Accessors = append(w.out.Accessors, Accessor{ComponentType: Float32, Type: t, Count: count, Min: zeros, Max: zeros})
	return len(w.out.Accessors) - 1
}

// addAttribute keeps an attribute's component type if glTF allows it, with KHR_mesh_quantization if need be.
func (w *writer) addAttribute(name string, source int, morph bool) int {
	a := &w.src.Accessors[source]
	small := a.ComponentType.Size() < 4 && a.Sparse == nil && a.BufferView != nil
	signed := !a.ComponentType.unsigned()
	var core, quantized bool
	switch semantic(name) {
	case "JOINTS":
		use := accessorUse{source: source, target: vertexTarget}
		if !small || a.Normalized {
			use.convertTo = Uint16
		}
		index := w.addAccessor(use)
		if w.err == nil {
			w.out.Accessors[index].Normalized = false
		}
		return index
	case "POSITION":
		quantized = signed || !morph
	case "NORMAL", "TANGENT":
		quantized = signed && a.Normalized
	case "TEXCOORD":
		core, quantized = !morph && !signed && a.Normalized, !morph
	case "COLOR", "WEIGHTS":
		core = !morph && !signed && a.Normalized
	default:
		core = true
	}
	if small && quantized && !core {
		w.require(extQuantization)
	}
	use := floatsUnless(small && (core || quantized), source, vertexTarget)
	use.bounded = name == "POSITION"
	return w.addAccessor(use)
}

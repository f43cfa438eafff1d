package gltf

import (
	"cmp"
	"fmt"
	"slices"
	"unsafe"

	"vkview/internal/base/limit"
	"vkview/internal/base/reinterpret"
)

// Floats returns an accessor's components, whatever their type, with normalisation
// and sparse values applied. The result may share the buffer's memory, so treat it as
// read-only. Like Uints and SparseFloats, it may be called from several goroutines.
func (d *Document) Floats(accessor int) ([]float32, error) {
	return read(d, accessor, Float32, toFloats)
}

// Uints is Floats for an accessor of unsigned integers, such as indices or joints. It never normalises.
func (d *Document) Uints(accessor int) ([]uint32, error) {
	if inRange(accessor, d.Accessors) && !d.Accessors[accessor].ComponentType.unsigned() {
		return nil, fmt.Errorf("accessor %d does not hold unsigned integers", accessor)
	}
	return read(d, accessor, Uint32, toUints)
}

// SparseFloats returns the elements of an accessor with no buffer view that are not
// implicit zeros: their indices, strictly increasing, and their components.
func (d *Document) SparseFloats(accessor int) (elements []uint32, values []float32, err error) {
	if err := d.checkAccessor(accessor); err != nil {
		return nil, nil, err
	}
	a := &d.Accessors[accessor]
	if a.BufferView != nil {
		return nil, nil, fmt.Errorf("accessor %d has a buffer view, so it is not purely sparse", accessor)
	}
	if elements, values, err = readSparse(d, accessor, toFloats); err != nil {
		return nil, nil, err
	}
	for i := 1; i < len(elements); i++ {
		if elements[i] <= elements[i-1] {
			elements, values = sortSparse(elements, values, a.Type.Components())
			break
		}
	}
	return elements, values, nil
}

// sortSparse orders elements by index. Of two with one index, the later wins.
func sortSparse[T any](elements []uint32, values []T, width int) (sortedElements []uint32, sortedValues []T) {
	order := make([]int, len(elements))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(elements[a], elements[b]) })
	for i, from := range order {
		if i+1 == len(order) || elements[order[i+1]] != elements[from] {
			sortedElements = append(sortedElements, elements[from])
			sortedValues = append(sortedValues, values[from*width:][:width]...)
		}
	}
	return sortedElements, sortedValues
}

// converter fills dst from elements of a's type that lie stride bytes apart.
type converter[T any] func(dst []T, src []byte, stride int, a *Accessor)

func read[T float32 | uint32](d *Document, index int, native ComponentType, convert converter[T]) ([]T, error) {
	if err := d.checkAccessor(index); err != nil {
		return nil, err
	}
	a := &d.Accessors[index]
	width := a.Type.Components()
	var values []T
	if a.BufferView == nil {
		if err := limit.Check(fmt.Sprintf("accessor %d's size in bytes", index), a.expandedSize(), d.Limits.DecodedBytes()); err != nil {
			return nil, err
		}
		values = make([]T, a.Count*width)
	} else {
		src, stride := d.elements(a)
		if a.ComponentType == native && stride == 4*width && a.Sparse == nil && aligned(src, 4) {
			return reinterpret.Cast[T](src), nil
		}
		values = make([]T, a.Count*width)
		convert(values, src, stride, a)
	}
	elements, replacements, err := readSparse(d, index, convert)
	if err != nil {
		return nil, err
	}
	for i, element := range elements {
		copy(values[int(element)*width:], replacements[i*width:][:width])
	}
	return values, nil
}

func readSparse[T any](d *Document, index int, convert converter[T]) (elements []uint32, values []T, err error) {
	a := &d.Accessors[index]
	if a.Sparse == nil {
		return nil, nil, nil
	}
	indices := Accessor{ComponentType: a.Sparse.Indices.ComponentType, Type: Scalar}
	indexData, valueData := d.sparseData(a)
	elements = make([]uint32, a.Sparse.Count)
	toUints(elements, indexData, indices.elementSize(), &indices)
	for _, element := range elements {
		if int(element) >= a.Count {
			return nil, nil, fmt.Errorf("accessor %d has the sparse index %d, but only %d elements", index, element, a.Count)
		}
	}
	values = make([]T, a.Sparse.Count*a.Type.Components())
	convert(values, valueData, a.elementSize(), a)
	return elements, values, nil
}

func (d *Document) viewData(index int) []byte {
	view := &d.BufferViews[index]
	end := view.ByteOffset + view.ByteLength
	return d.Buffers[view.Buffer].Data[view.ByteOffset:end:end]
}

// elements returns the bytes of a checked accessor that has a view, and the distance between its elements.
func (d *Document) elements(a *Accessor) (data []byte, stride int) {
	stride = cmp.Or(d.BufferViews[*a.BufferView].ByteStride, a.elementSize())
	return d.viewData(*a.BufferView)[a.ByteOffset:][:span(a.Count, stride, a.elementSize())], stride
}

func (d *Document) sparseData(a *Accessor) (indices, values []byte) {
	s := a.Sparse
	return d.viewData(s.Indices.BufferView)[s.Indices.ByteOffset:][:s.Count*s.Indices.ComponentType.Size()],
		d.viewData(s.Values.BufferView)[s.Values.ByteOffset:][:s.Count*a.elementSize()]
}

// span returns the bytes from the start of the first element to the end of the last.
func span(count, stride, size int) int {
	if count == 0 {
		return 0
	}
	return (count-1)*stride + size
}

// columns returns the shape of an element. A matrix pads each column to four bytes.
func (a *Accessor) columns() (count, rows, size int) {
	switch a.Type {
	case Mat2:
		return 2, 2, align4(2 * a.ComponentType.Size())
	case Mat3:
		return 3, 3, align4(3 * a.ComponentType.Size())
	}
	return 1, a.Type.Components(), a.Type.Components() * a.ComponentType.Size()
}

func (a *Accessor) elementSize() int {
	count, _, size := a.columns()
	return count * size
}

func (a *Accessor) expandedSize() int { return a.Count * a.Type.Components() * 4 }

func (c ComponentType) unsigned() bool { return c == Uint8 || c == Uint16 || c == Uint32 }

func align4(n int) int { return (n + 3) &^ 3 }

func aligned(data []byte, size int) bool {
	return uintptr(unsafe.Pointer(unsafe.SliceData(data)))%uintptr(size) == 0
}

func toFloats(dst []float32, src []byte, stride int, a *Accessor) {
	var one float32
	switch a.ComponentType {
	case Float32:
		gather[float32](dst, src, stride, a)
		return
	case Int8:
		gather[int8](dst, src, stride, a)
		one = 1<<7 - 1
	case Int16:
		gather[int16](dst, src, stride, a)
		one = 1<<15 - 1
	default:
		gatherUnsigned(dst, src, stride, a)
		one = float32(uint64(1)<<(8*a.ComponentType.Size()) - 1)
	}
	if a.Normalized {
		for i, v := range dst {
			if v /= one; v < -1 {
				v = -1
			}
			dst[i] = v
		}
	}
}

func toUints(dst []uint32, src []byte, stride int, a *Accessor) { gatherUnsigned(dst, src, stride, a) }

func gatherUnsigned[To float32 | uint32](dst []To, src []byte, stride int, a *Accessor) {
	switch a.ComponentType {
	case Uint8:
		gather[uint8](dst, src, stride, a)
	case Uint16:
		gather[uint16](dst, src, stride, a)
	default:
		gather[uint32](dst, src, stride, a)
	}
}

type component interface {
	int8 | uint8 | int16 | uint16 | uint32 | float32
}

func gather[From component, To float32 | uint32](dst []To, src []byte, stride int, a *Accessor) {
	size := a.ComponentType.Size()
	columns, rows, columnSize := a.columns()
	if !aligned(src, size) || stride%size != 0 { // against the specification, but found in real files
		src, stride = pack(src, len(dst)/(columns*rows), stride, a.elementSize(), a.elementSize()), a.elementSize()
	}
	from := reinterpret.Cast[From](src)
	if stride == columns*rows*size {
		for i, v := range from[:len(dst)] {
			dst[i] = To(v)
		}
		return
	}
	step, columnStep := stride/size, columnSize/size
	for element := 0; len(dst) > 0; element += step {
		for column := range columns {
			for i, v := range from[element+column*columnStep:][:rows] {
				dst[i] = To(v)
			}
			dst = dst[rows:]
		}
	}
}

// pack copies count elements of size bytes into new memory, changing their stride.
func pack(src []byte, count, stride, size, newStride int) []byte {
	dst := reinterpret.Bytes(make([]uint32, align4(count*newStride)/4))[:count*newStride]
	for i := range count {
		copy(dst[i*newStride:], src[i*stride:][:size])
	}
	return dst
}

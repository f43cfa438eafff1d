package gltf

// Buffer is a block of binary data.
type Buffer struct {
	URI        string           `json:"uri,omitempty"`
	ByteLength int              `json:"byteLength"`
	Extensions BufferExtensions `json:"extensions,omitzero"`
	// Data holds the bytes, wherever they came from.
	Data []byte `json:"-"`
}

// BufferView is a range of a buffer.
type BufferView struct {
	Buffer     int                  `json:"buffer"`
	ByteOffset int                  `json:"byteOffset,omitempty"`
	ByteLength int                  `json:"byteLength"`
	ByteStride int                  `json:"byteStride,omitempty"`
	Target     int                  `json:"target,omitempty"`
	Extensions BufferViewExtensions `json:"extensions,omitzero"`
}

// Accessor is a typed array in a buffer view. With no view it is all zeros.
type Accessor struct {
	BufferView    *int          `json:"bufferView,omitempty"`
	ByteOffset    int           `json:"byteOffset,omitempty"`
	ComponentType ComponentType `json:"componentType"`
	Normalized    bool          `json:"normalized,omitempty"`
	Count         int           `json:"count"`
	Type          ElementType   `json:"type"`
	Min           []float64     `json:"min,omitempty"`
	Max           []float64     `json:"max,omitempty"`
	Sparse        *Sparse       `json:"sparse,omitempty"`
}

// Sparse replaces some elements of an accessor.
type Sparse struct {
	Count   int           `json:"count"`
	Indices SparseIndices `json:"indices"`
	Values  SparseValues  `json:"values"`
}

// SparseIndices says which elements are replaced.
type SparseIndices struct {
	BufferView    int           `json:"bufferView"`
	ByteOffset    int           `json:"byteOffset,omitempty"`
	ComponentType ComponentType `json:"componentType"`
}

// SparseValues holds the replacements.
type SparseValues struct {
	BufferView int `json:"bufferView"`
	ByteOffset int `json:"byteOffset,omitempty"`
}

// ComponentType is the type of one number in an accessor.
type ComponentType int

// The component types.
const (
	Int8    ComponentType = 5120
	Uint8   ComponentType = 5121
	Int16   ComponentType = 5122
	Uint16  ComponentType = 5123
	Uint32  ComponentType = 5125
	Float32 ComponentType = 5126
)

// Size returns the bytes in one component, or 0 for an unknown type.
func (c ComponentType) Size() int {
	switch c {
	case Int8, Uint8:
		return 1
	case Int16, Uint16:
		return 2
	case Uint32, Float32:
		return 4
	}
	return 0
}

// ElementType is the shape of one element of an accessor.
type ElementType string

// The element types.
const (
	Scalar ElementType = "SCALAR"
	Vec2   ElementType = "VEC2"
	Vec3   ElementType = "VEC3"
	Vec4   ElementType = "VEC4"
	Mat2   ElementType = "MAT2"
	Mat3   ElementType = "MAT3"
	Mat4   ElementType = "MAT4"
)

// Components returns the numbers in one element, or 0 for an unknown type.
func (e ElementType) Components() int {
	switch e {
	case Scalar:
		return 1
	case Vec2:
		return 2
	case Vec3:
		return 3
	case Vec4, Mat2:
		return 4
	case Mat3:
		return 9
	case Mat4:
		return 16
	}
	return 0
}

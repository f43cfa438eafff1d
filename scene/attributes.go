package scene

import (
	"fmt"

	"vkview/gltf"
)

// finiteFloats reads an accessor, and refuses NaN and infinity.
func finiteFloats(doc *gltf.Document, accessor int) ([]float32, error) {
	floats, err := doc.Floats(accessor)
	for i, x := range floats {
		if x-x != 0 { // true only of NaN and infinity
			return nil, fmt.Errorf("element %d of accessor %d is %v, not a finite number", i/doc.Accessors[accessor].Type.Components(), accessor, x)
		}
	}
	return floats, err
}

// attributeReader reads attributes by name. An absent one is nil, and so is
// every one after the first error, which it keeps.
type attributeReader struct {
	doc        *gltf.Document
	attributes gltf.Attributes
	err        error
}

func (r *attributeReader) floats(name string) []float32 { return readAttribute(r, name, finiteFloats) }

func (r *attributeReader) uints(name string) []uint32 {
	return readAttribute(r, name, (*gltf.Document).Uints)
}

func readAttribute[T float32 | uint32](r *attributeReader, name string, read func(*gltf.Document, int) ([]T, error)) []T {
	accessor, ok := r.attributes[name]
	if !ok || r.err != nil {
		return nil
	}
	values, err := read(r.doc, accessor)
	if err != nil {
		r.err = fmt.Errorf("%s: %w", name, err)
	}
	return values
}

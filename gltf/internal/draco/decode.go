//go:build draco && cgo

package draco

/*
#cgo CXXFLAGS: -std=c++17
#cgo LDFLAGS: -ldraco
#include "bridge.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"unsafe"
)

// Available reports whether this build can decode.
const Available = true

// Decode expands one stream. It calls reserve before each large allocation, and stops if that fails.
func Decode(data []byte, reserve func(bytes int) error) (*Mesh, error) {
	points, faces, err := declaredSize(data)
	if err != nil {
		return nil, err
	}
	// libdraco's corner table and traversal take several times what the indices do.
	const pointBytes, faceBytes = 12, 64
	if err := reserve(points*pointBytes + faces*faceBytes); err != nil {
		return nil, err
	}
	var info C.GeometryInfo
	geometry := C.geometry_decode(unsafe.Pointer(&data[0]), C.size_t(len(data)), &info)
	if geometry == nil {
		return nil, fmt.Errorf("the Draco data is damaged: %s", C.GoString(&info.error[0]))
	}
	defer C.geometry_free(geometry)
	if info.points == 0 {
		return nil, errors.New("the Draco data has no points")
	}
	mesh := &Mesh{Points: int(info.points), Indices: make([]uint32, 3*int(info.faces)), Attributes: map[int]Attribute{}}
	if len(mesh.Indices) > 0 {
		C.geometry_indices(geometry, (*C.uint32_t)(&mesh.Indices[0]))
	}
	for i := range C.int(info.attributes) {
		a := C.geometry_attribute(geometry, i)
		if a.component_type == 0 || a.components < 1 || a.components > 4 {
			continue // no glTF attribute can be this one
		}
		if err := reserve(mesh.Points * int(a.size)); err != nil {
			return nil, err
		}
		values := make([]byte, mesh.Points*int(a.size))
		if C.geometry_values(geometry, i, (*C.uint8_t)(&values[0])) == 0 {
			return nil, fmt.Errorf("the Draco data is damaged: attribute %d lacks values", a.id)
		}
		mesh.Attributes[int(a.id)] = Attribute{int(a.component_type), int(a.components), a.normalized != 0, values}
	}
	return mesh, nil
}

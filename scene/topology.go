package scene

import (
	"fmt"

	"vkview/gltf"
	"vkview/internal/base/optional"
)

// Topology says what a primitive's indices describe.
type Topology int

// The topologies.
const (
	Triangles Topology = iota // three indices each
	Lines                     // two each
	Points                    // one each
)

// readIndices returns a primitive's indices as a plain list, which every GPU can draw.
func readIndices(doc *gltf.Document, p *gltf.Primitive, vertices int) (Topology, []uint32, error) {
	indices, err := checkedIndices(doc, p.Indices, vertices)
	if err != nil {
		return 0, nil, err
	}
	var list []uint32
	switch mode := optional.Or(p.Mode, gltf.Triangles); mode {
	case gltf.Points:
		return Points, indices, nil
	case gltf.Lines:
		return Lines, indices[:len(indices)/2*2], nil
	case gltf.LineStrip, gltf.LineLoop:
		for i := 1; i < len(indices); i++ {
			list = append(list, indices[i-1], indices[i])
		}
		if mode == gltf.LineLoop && len(indices) > 1 {
			list = append(list, indices[len(indices)-1], indices[0])
		}
		return Lines, list, nil
	case gltf.TriangleStrip:
		for i := 0; i+2 < len(indices); i++ {
			list = append(list, indices[i], indices[i+1+i%2], indices[i+2-i%2])
		}
	case gltf.TriangleFan:
		for i := 1; i+1 < len(indices); i++ {
			list = append(list, indices[i], indices[i+1], indices[0])
		}
	default:
		list = indices[:len(indices)/3*3]
	}
	return Triangles, list, nil
}

func checkedIndices(doc *gltf.Document, accessor *int, vertices int) ([]uint32, error) {
	if accessor == nil {
		indices := make([]uint32, vertices)
		for i := range indices {
			indices[i] = uint32(i)
		}
		return indices, nil
	}
	indices, err := doc.Uints(*accessor)
	for i, index := range indices {
		if int(index) >= vertices {
			return nil, fmt.Errorf("index %d names vertex %d, but there are only %d", i, index, vertices)
		}
	}
	return indices, err
}

// Package draco decodes Draco geometry, as the Draco Bitstream Specification 2.2 describes it:
// sequential and Edgebreaker meshes. It also decodes point clouds.
package draco

import (
	"errors"
	"fmt"
	"math"
)

// Mesh is decoded geometry. A point cloud has no indices.
type Mesh struct {
	Points     int
	Indices    []uint32
	Attributes map[int]Attribute // by unique ID
}

// Attribute holds one tightly packed value for each point.
type Attribute struct {
	ComponentType int // as glTF numbers them
	Components    int // from 1 to 4
	Normalized    bool
	Data          []byte
}

// decoder holds what the parts of a stream need to know of those before them.
type decoder struct {
	reader
	reserve func(bytes int) error
	mesh    Mesh

	surface    *cornerTable   // nil unless the method is Edgebreaker
	seamed     []*cornerTable // the surface, cut along each attribute's seams
	traversals map[traversalKey]*traversal
	positions  *attribute // once they are decoded
}

// Decode expands one stream. It calls reserve before each large allocation, and stops if that fails.
func Decode(data []byte, reserve func(bytes int) error) (*Mesh, error) {
	const (
		pointCloud, triangles = 0, 1
		sequential            = 0
		hasMetadata           = 1 << 15
	)
	d := &decoder{reader: reader{data: data}, reserve: reserve, mesh: Mesh{Attributes: map[int]Attribute{}}}
	if string(d.take(5)) != "DRACO" {
		return nil, errors.New("the Draco header is damaged")
	}
	major, minor, geometry, method, flags := d.byte(), d.byte(), d.byte(), d.byte(), d.number(2)
	known := major == 2 && (minor == 2 || minor == 3 && geometry == pointCloud)
	if d.err == nil && !known {
		return nil, fmt.Errorf("the Draco bitstream has version %d.%d, and glTF needs 2.2", major, minor)
	}
	if flags&hasMetadata != 0 {
		d.skipMetadata()
	}
	switch {
	case geometry > triangles || method > 1:
		d.unsupported("geometry type %d with method %d", geometry, method)
	case geometry == pointCloud:
		d.setPoints(int(d.number(4)))
	case method == sequential:
		d.readIndexList()
	default:
		d.readEdgebreaker()
	}
	if d.err == nil && geometry == pointCloud && method != sequential {
		d.readKDTree(minor)
	} else if d.err == nil {
		d.readAttributes()
	}
	if d.err != nil {
		return nil, d.err
	}
	return &d.mesh, nil
}

// afford reports whether decoding can go on, and take memory for count items of a size in bytes.
func (d *decoder) afford(count, size int) bool {
	if d.err == nil {
		d.err = d.reserve(count * size)
	}
	return d.check(count <= math.MaxInt32/3, "a count is too large")
}

func (d *decoder) setPoints(count int) {
	if d.afford(count, 4) && count == 0 {
		d.err = errors.New("the Draco data has no points")
	}
	d.mesh.Points = count
}

func (d *decoder) skipMetadata() {
	skipName := func() { d.take(int(d.byte())) }
	skipElement := func() {
		for left := 1; left > 0 && d.err == nil; { // itself, and those nested in it
			for entries := d.varint(); entries > 0 && d.err == nil; entries-- {
				skipName()
				d.take(d.varint())
			}
			left += d.varint() - 1
			if left > 0 {
				skipName()
			}
		}
	}
	for attributes := d.varint(); attributes > 0 && d.err == nil; attributes-- {
		d.varint()
		skipElement()
	}
	skipElement()
}

// readIndexList reads the triangles of a sequential mesh.
func (d *decoder) readIndexList() {
	const compressed = 0
	faces, points, method := d.varint(), d.varint(), d.byte()
	d.setPoints(points)
	if !d.afford(faces, 12) {
		return
	}
	indices := make([]uint32, 3*faces)
	if method == compressed {
		d.symbols(indices, 1)
	}
	last := uint32(0)
	for i, stored := range indices {
		switch {
		case method == compressed && stored&1 == 1:
			last -= stored >> 1
		case method == compressed:
			last += stored >> 1
		case points < 1<<8:
			last = d.number(1)
		case points < 1<<16:
			last = d.number(2)
		case points < 1<<21:
			last = uint32(d.varint())
		default:
			last = d.number(4)
		}
		if !d.check(int(last) < points, "an index is past the last point") {
			return
		}
		indices[i] = last
	}
	d.mesh.Indices = indices
}

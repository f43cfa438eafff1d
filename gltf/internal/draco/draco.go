// Package draco decodes Draco meshes through libdraco, in builds with the tag "draco".
package draco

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

// Package polymesh turns the meshes of authoring tools, which are polygons with
// attributes at their corners, into glTF's primitives.
package polymesh

import (
	"errors"
	"fmt"
	"math"

	"vkview/importer/internal/affine"
)

// Mesh is a mesh as a file has it. Building one changes none of its slices.
type Mesh struct {
	Name      string
	Positions []affine.Vec
	Corners   []int32 // the position at each corner, face after face
	Sizes     []int32 // the corners of each face: one is a point, and two a line
	Slots     []int32 // the material slot of each face; nil means 0 for all

	Normals  Attribute
	Tangents Attribute   // of width 4 if they have a handedness; used only with normals
	UVs      []Attribute // v points up, as in FBX and Collada
	Colors   Attribute   // of width 3 or 4
	SRGB     bool        // the colours are not linear yet

	// Influences may come in any order and number. They are normalised.
	Influences []Influence
	// Unweighted is the joint of the vertices that have no influence, if any other has.
	Unweighted uint16
	Targets    []Target

	// Transform, if set, is applied to all of the above before rounding to float32.
	Transform *affine.Matrix
}

// Attribute is a value at each corner. With no Values it is absent.
type Attribute struct {
	Values []float64
	Width  int     // numbers from one value to the next
	Index  []int32 // the value at each corner, where one out of range means none; nil means the corner's own number
}

// Influence is a joint's pull on a position. One that is not positive is ignored.
type Influence struct {
	Position int32
	Joint    uint16
	Weight   float32
}

// Target is a morph target. The change in its normals is derived from its shape.
type Target struct {
	Name      string
	Positions []int32 // which positions move; nil means all, in order
	Offsets   []affine.Vec
}

// At returns the value at a corner, or nil.
func (a *Attribute) At(corner int32) []float64 {
	index := int(corner)
	if a.Index != nil {
		if index >= len(a.Index) {
			return nil
		}
		index = int(a.Index[corner])
	}
	if index < 0 || (index+1)*a.Width > len(a.Values) {
		return nil
	}
	return a.Values[index*a.Width:][:a.Width]
}

func (a *Attribute) has(width int) bool { return len(a.Values) > 0 && a.Width >= width }

// same reports whether two corners' values are equal once rounded.
func (a *Attribute) same(i, j int32) bool {
	x, y := a.At(i), a.At(j)
	if len(x) != len(y) {
		return false
	}
	for k := range x {
		if float32(x[k]) != float32(y[k]) {
			return false
		}
	}
	return true
}

func (m *Mesh) check() error {
	corners := 0
	for face, size := range m.Sizes {
		if size < 0 {
			return fmt.Errorf("face %d has %d corners", face, size)
		}
		corners += int(size)
	}
	switch {
	case corners > len(m.Corners) || corners > math.MaxInt32/3:
		return fmt.Errorf("the faces have %d corners, but %d are listed", corners, len(m.Corners))
	case m.Slots != nil && len(m.Slots) < len(m.Sizes):
		return errors.New("some faces have no material slot")
	}
	for corner, position := range m.Corners[:corners] {
		if position < 0 || int(position) >= len(m.Positions) {
			return fmt.Errorf("corner %d uses vertex %d, but there are %d", corner, position, len(m.Positions))
		}
	}
	return nil
}

// groups lists items by a key, each key's in their first order: a counting sort.
type groups struct{ starts, items []int32 }

// groupBy groups the numbers below count. A negative key leaves one out.
func groupBy(keys, count int, key func(item int) int32) groups {
	g := groups{starts: make([]int32, keys+2)}
	for item := range count {
		if k := key(item); k >= 0 {
			g.starts[k+2]++
		}
	}
	for k := 2; k < len(g.starts); k++ {
		g.starts[k] += g.starts[k-1]
	}
	g.items = make([]int32, g.starts[keys+1])
	for item := range count {
		if k := key(item); k >= 0 {
			g.items[g.starts[k+1]] = int32(item)
			g.starts[k+1]++
		}
	}
	return g
}

func (g groups) of(key int32) []int32 { return g.items[g.starts[key]:g.starts[key+1]] }

package polymesh

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// weights holds a mesh's influences by position. It is nil for a mesh with none.
type weights struct {
	byPosition groups
	found      []Influence
}

func newWeights(m *Mesh) *weights {
	if len(m.Influences) == 0 {
		return nil
	}
	return &weights{byPosition: groupBy(len(m.Positions), len(m.Influences), func(i int) int32 {
		if in := m.Influences[i]; in.Weight > 0 && in.Weight <= math.MaxFloat32 && int(in.Position) < len(m.Positions) {
			return in.Position
		}
		return absent
	})}
}

// sets returns how many JOINTS_n a part needs.
func (w *weights) sets(m *Mesh, p *part) int {
	if w == nil {
		return 0
	}
	most := 1
	for _, corner := range p.vertices {
		most = max(most, len(w.byPosition.of(m.Corners[corner])))
	}
	return (most + 3) / 4
}

// at returns a position's influences: each joint once, heaviest first, and of sum one.
func (w *weights) at(m *Mesh, position int32) []Influence {
	found, total := w.found[:0], 0.0
	for _, i := range w.byPosition.of(position) {
		found, total = append(found, m.Influences[i]), total+float64(m.Influences[i].Weight)
	}
	if len(found) == 0 {
		found, total = append(found, Influence{position, m.Unweighted, 1}), 1
	}
	w.found = found
	slices.SortFunc(found, func(a, b Influence) int { return int(a.Joint) - int(b.Joint) })
	merged := found[:0]
	for _, in := range found {
		in.Weight = float32(float64(in.Weight) / total)
		if n := len(merged); n > 0 && merged[n-1].Joint == in.Joint {
			merged[n-1].Weight += in.Weight
		} else if in.Weight > 0 {
			merged = append(merged, in)
		}
	}
	slices.SortStableFunc(merged, func(a, b Influence) int { return cmp.Compare(b.Weight, a.Weight) })
	return merged
}

func (w *weights) add(doc *gltf.Document, attributes gltf.Attributes, m *Mesh, p *part, sets int) {
	if w == nil {
		return
	}
	count := len(p.vertices)
	joints, shares := make([][4]uint16, sets*count), make([]mgl.Vec4, sets*count)
	for vertex, corner := range p.vertices {
		for i, in := range w.at(m, m.Corners[corner]) {
			joints[i/4*count+vertex][i%4], shares[i/4*count+vertex][i%4] = in.Joint, in.Weight
		}
	}
	for set := range sets {
		attributes[fmt.Sprint("JOINTS_", set)] = gltfedit.Accessor(doc, joints[set*count:][:count])
		attributes[fmt.Sprint("WEIGHTS_", set)] = gltfedit.Accessor(doc, shares[set*count:][:count])
	}
}

package exporter

import (
	"maps"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/internal/base/numeric"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// lengthTolerance is far inside the validator's, and outside what rounding to a float32 leaves.
const lengthTolerance = 1e-4

// repairAttributes makes normals and tangents of unit length, and colours from 0 to 1.
func (r *repairer) repairAttributes() error {
	type use struct {
		kind     string
		accessor int
	}
	repaired := map[use]int{}
	for _, mesh := range r.Meshes {
		for _, p := range mesh.Primitives {
			for _, name := range sortedNames(p.Attributes) {
				kind, _, _ := strings.Cut(name, "_")
				fix, key := fixFor(kind), use{kind, p.Attributes[name]}
				if fix == nil {
					continue
				}
				if _, done := repaired[key]; !done {
					index, err := r.rewrite(key.accessor, fix)
					if err != nil {
						return err
					}
					repaired[key] = index
				}
				p.Attributes[name] = repaired[key]
			}
		}
	}
	return nil
}

func sortedNames(attributes gltf.Attributes) []string { return slices.Sorted(maps.Keys(attributes)) }

func fixFor(kind string) func(element []float32) {
	switch kind {
	case "NORMAL", "TANGENT":
		return func(element []float32) {
			if len(element) < 3 {
				return
			}
			if v := mgl.Vec3(element); !(numeric.Abs(v.Len()-1) < lengthTolerance) {
				v = numeric.UnitOr(v, mgl.Vec3{0, 1, 0})
				copy(element, v[:])
			}
			if len(element) == 4 && element[3] < 0 {
				element[3] = -1
			} else if len(element) == 4 {
				element[3] = 1
			}
		}
	case "COLOR":
		return func(element []float32) {
			for i, x := range element {
				element[i] = min(max(x, 0), 1)
			}
		}
	}
	return nil
}

// rewrite passes a copy of each element of an accessor to fix. It returns a new accessor if any changed.
func (r *repairer) rewrite(accessor int, fix func(element []float32)) (int, error) {
	values, err := r.Floats(accessor)
	if err != nil {
		return 0, err
	}
	fixed, shape := slices.Clone(values), r.Accessors[accessor].Type
	for element := range slices.Chunk(fixed, shape.Components()) {
		fix(element)
	}
	if slices.Equal(fixed, values) {
		return accessor, nil
	}
	return gltfedit.Floats(r.Document, shape, fixed), nil
}

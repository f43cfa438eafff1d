package collada

import (
	"math"

	"vkview/importer/internal/affine"
)

// transformSizes holds how many numbers each of a node's transform elements has.
var transformSizes = map[string]int{"translate": 3, "rotate": 4, "scale": 3, "matrix": 16, "lookat": 9, "skew": 7}

// step is one transform element, with its numbers at rest.
type step struct {
	*element
	rest []float64
}

func readSteps(node *element) (steps []step, err error) {
	for _, e := range node.children {
		if size, ok := transformSizes[e.tag]; ok && e.word() != "" {
			values, err := exactly(e, size)
			if err != nil {
				return nil, err
			}
			steps = append(steps, step{e, values})
		}
	}
	return steps, nil
}

const degree = math.Pi / 180

// matrix returns the element's transform, were its numbers v.
func (s step) matrix(v []float64) affine.Matrix {
	switch s.tag {
	case "translate":
		return affine.Translation(affine.Vec(v))
	case "rotate":
		return affine.Turn(affine.Vec(v), v[3]*degree).Matrix()
	case "scale":
		return affine.Scaling(affine.Vec(v))
	case "lookat":
		return lookAt(affine.Vec(v), affine.Vec(v[3:]), affine.Vec(v[6:]))
	case "skew":
		return skew(v[0]*degree, affine.Vec(v[1:]), affine.Vec(v[4:]))
	}
	return rowMajor(v)
}

// lookAt places a node at eye, with its -Z towards interest.
func lookAt(eye, interest, up affine.Vec) affine.Matrix {
	back := eye.Sub(interest).Unit()
	for _, hint := range [...]affine.Vec{up, {0, 1, 0}, {0, 0, -1}} {
		if right := hint.Cross(back).Unit(); right != (affine.Vec{}) {
			return affine.Matrix{right, back.Cross(right), back, eye}
		}
	}
	return affine.Translation(eye)
}

// skew is RenderMan's: it slides points along one axis, so far that another turns by an angle.
func skew(angle float64, turned, along affine.Vec) affine.Matrix {
	along = along.Unit()
	across := turned.Sub(along.Mul(turned.Dot(along))).Unit()
	m := affine.Identity
	if across == (affine.Vec{}) {
		return m
	}
	before := math.Atan2(turned.Dot(along), turned.Dot(across))
	slide := math.Tan(before+angle) - math.Tan(before)
	for axis := range 3 {
		m[axis] = m[axis].Add(along.Mul(slide * across[axis]))
	}
	return m
}

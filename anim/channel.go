package anim

import (
	"errors"
	"fmt"
)

// Path is the property that a channel animates.
type Path int

// The properties.
const (
	Translation Path = iota
	Rotation
	Scale
	Weights // all of a node's morph weights
	Value   // a run of [Pose.Values]
)

// String returns the property's name in lower case.
func (p Path) String() string {
	if p < Translation || p > Value {
		return fmt.Sprintf("path %d", int(p))
	}
	return [...]string{"translation", "rotation", "scale", "weights", "value"}[p]
}

// Interpolation says what happens between keys, as in glTF.
type Interpolation int

// The kinds of interpolation.
const (
	Linear      Interpolation = iota // for rotations, slerp the short way
	Step                             // hold the earlier key
	CubicSpline                      // each key is an in-tangent, a value and an out-tangent
)

func (i Interpolation) valuesPerKey() int {
	if i == CubicSpline {
		return 3
	}
	return 1
}

// Channel holds the keys of one property.
type Channel struct {
	Path          Path
	Target        int // a node, or for Value the first slot
	Width         int // for Value, the number of slots
	Interpolation Interpolation
	Times         []float32 // in seconds, never decreasing
	Values        []float32 // laid out as in glTF, with quaternions as x, y, z, w
	// Sparse is for Weights only. If it is not nil, it ascends, Values[i] belongs
	// at index Sparse[i] of the dense array, and all other numbers are zero.
	Sparse []uint32
}

// width returns how many numbers the property has.
func (c *Channel) width(s *Skeleton) int {
	switch c.Path {
	case Rotation:
		return 4
	case Weights:
		return len(s.nodes[c.Target].Weights)
	case Value:
		return c.Width
	}
	return 3
}

func (c *Channel) describe(s *Skeleton) string {
	if c.Path == Value || c.Target < 0 || c.Target >= len(s.nodes) || s.nodes[c.Target].Name == "" {
		return c.Path.String()
	}
	return fmt.Sprintf("%v of %q", c.Path, s.nodes[c.Target].Name)
}

func (c *Channel) check(s *Skeleton) error {
	slots := len(s.rest.values)
	switch {
	case c.Path < Translation || c.Path > Value:
		return errors.New("unknown path")
	case c.Interpolation < Linear || c.Interpolation > CubicSpline:
		return fmt.Errorf("unknown interpolation %d", c.Interpolation)
	case c.Path == Value && (c.Target < 0 || c.Width < 1 || c.Width > slots-c.Target):
		return fmt.Errorf("%d values from slot %d are out of range: there are %d", c.Width, c.Target, slots)
	case c.Path != Value && (c.Target < 0 || c.Target >= len(s.nodes)):
		return fmt.Errorf("node %d is out of range: there are %d", c.Target, len(s.nodes))
	case c.Path != Weights && c.Sparse != nil:
		return errors.New("only weights can be sparse")
	}
	if i := firstNonFinite(c.Times); i >= 0 {
		return fmt.Errorf("the time of key %d is not finite (%v)", i, c.Times[i])
	}
	for i := 1; i < len(c.Times); i++ {
		if c.Times[i] < c.Times[i-1] {
			return fmt.Errorf("key times decrease: key %d is at %v s, after one at %v s", i, c.Times[i], c.Times[i-1])
		}
	}
	if i := firstNonFinite(c.Values); i >= 0 {
		return fmt.Errorf("number %d of the key values is not finite (%v)", i, c.Values[i])
	}
	return c.checkCount(len(c.Times) * c.Interpolation.valuesPerKey() * c.width(s))
}

func (c *Channel) checkCount(want int) error {
	if c.Sparse == nil {
		if len(c.Values) != want {
			return fmt.Errorf("%d key times need %d numbers, but the count of values is %d", len(c.Times), want, len(c.Values))
		}
		return nil
	}
	if len(c.Sparse) != len(c.Values) {
		return fmt.Errorf("%d sparse indices for %d values", len(c.Sparse), len(c.Values))
	}
	for i, index := range c.Sparse {
		if int(index) >= want {
			return fmt.Errorf("sparse index %d is out of range: there are %d numbers", index, want)
		}
		if i > 0 && index <= c.Sparse[i-1] {
			return fmt.Errorf("sparse indices do not ascend: %d follows %d", index, c.Sparse[i-1])
		}
	}
	return nil
}

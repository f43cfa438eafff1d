package gltf

import "vkview/internal/base/limit"

// Limits bounds what a file may ask for, so that a damaged or hostile one is
// refused before its memory is taken. The zero value holds the defaults.
type Limits struct {
	// Scale multiplies every limit that can be raised. Zero means 1.
	Scale float64
}

func (l Limits) scaled(base float64) int {
	if l.Scale > 0 {
		base *= l.Scale
	}
	return int(min(base, 1<<53))
}

// FileBytes is the size of the largest file that is read whole.
func (l Limits) FileBytes() int { return l.scaled(2 << 30) }

// DecodedBytes bounds a model's geometry and keys once expanded and, separately, its pixels.
func (l Limits) DecodedBytes() int { return l.scaled(4 << 30) }

// ImagePixels is the area of the largest image.
func (l Limits) ImagePixels() int { return l.scaled(16384 * 16384) }

// JSONDepth is the deepest nesting of arrays and objects. It never falls below what glTF itself needs.
func (l Limits) JSONDepth() int { return max(l.scaled(256), 16) }

// NodeDepth is the longest chain of parents and children.
func (l Limits) NodeDepth() int { return l.scaled(200_000) }

// Joints is the most joints in one skin. It cannot be raised, because glTF's joint indices have 16 bits.
func (l Limits) Joints() int { return min(l.scaled(65535), 65535) }

// Parts is the most placed primitives in a scene, counting every instanced copy.
func (l Limits) Parts() int { return l.scaled(4_000_000) }

// LimitError reports input past a limit. Its fields are What, a string such as
// "accessor 3's size in bytes", and the integers Value and Max.
type LimitError = limit.Error

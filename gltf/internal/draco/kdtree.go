package draco

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// kdTree decodes a point cloud that was stored by halving its space again and again, and counting the points
// in each half (Devillers and Gandoin, 2000). Every component of every attribute is one axis of that space.
type kdTree struct {
	*decoder
	width       uint32 // of a coordinate, in bits
	choosesAxes bool

	imbalance, low, axes, order func(width uint32) uint32

	corner []uint32 // of the current cell
	depth  []uint32 // how often it has been halved along each axis
	points []uint32
}

func (d *decoder) readKDTree(minorVersion byte) {
	if minorVersion < 3 {
		d.unsupported("a k-d tree from before bitstream 2.3")
	}
	groups := make([][]*attribute, d.byte())
	for i := range groups {
		groups[i] = d.readDescriptions()
	}
	for _, group := range groups {
		dimensions := 0
		for _, a := range group {
			d.check(a.componentType != 0, "a k-d tree holds an attribute that it cannot")
			dimensions += a.components
		}
		const mostDimensions = 255 // also bounds the recursion
		if !d.check(dimensions > 0 && dimensions <= mostDimensions, "a k-d tree has no axes, or too many") || !d.afford(d.mesh.Points, 8*dimensions) {
			return
		}
		points := d.readKDPoints(dimensions)
		if d.err != nil {
			return
		}
		d.distribute(group, points, dimensions)
	}
}

// distribute deals the tree's axes out to the attributes. Floats' ranges follow the tree, and then signed integers' offsets.
func (d *decoder) distribute(group []*attribute, points []uint32, dimensions int) {
	first := 0
	for _, a := range group {
		a.integers = make([]int32, 0, d.mesh.Points*a.components)
		for at := first; at < len(points); at += dimensions {
			for _, value := range points[at:][:a.components] {
				a.integers = append(a.integers, int32(value))
			}
		}
		first += a.components
		a.storage = storedIntegers
		if a.componentType == float32Type {
			a.storage = storedQuantised
			d.finish(a)
		}
	}
	for _, a := range group {
		for c := 0; a.signed && c < a.components; c++ {
			lowest := unzigzag(uint32(d.varint()))
			for i := c; i < len(a.integers); i += a.components {
				a.integers[i] += lowest
			}
		}
		if a.storage == storedIntegers {
			d.finish(a)
		}
	}
}

func (d *decoder) readKDPoints(dimensions int) []uint32 {
	level, width, count := d.byte(), d.number(4), int(d.number(4))
	if !d.check(level <= 6 && width <= 32 && count == d.mesh.Points, "a k-d tree's header is wrong") {
		return nil
	}
	k := &kdTree{decoder: d, width: width, choosesAxes: level == 6, corner: make([]uint32, dimensions), depth: make([]uint32, dimensions)}
	switch {
	case level < 2:
		k.imbalance = d.startWords()
	case level < 4:
		k.imbalance = fromFlags(slices.Repeat([]*flagReader{d.startFlags()}, 32))
	default: // each bit of a number has its own probability
		flags := make([]*flagReader, 33)
		for i := range flags {
			flags[i] = d.startFlags()
		}
		k.imbalance = fromFlags(flags)
	}
	k.low, k.axes, k.order = d.startWords(), d.startWords(), d.startWords()
	k.points = make([]uint32, 0, count*dimensions)
	k.readCell(uint32(count), 0)
	return k.points
}

func fromFlags(flags []*flagReader) func(width uint32) uint32 {
	return func(width uint32) (value uint32) {
		for _, bit := range flags[:width] {
			value *= 2
			if bit.next() {
				value++
			}
		}
		return value
	}
}

// startWords reads a block of 32-bit words, and returns a function that takes bits from the top of each.
func (d *decoder) startWords() func(width uint32) uint32 {
	data := d.take(int(d.number(4)))
	var held uint64
	var count uint32
	return func(width uint32) uint32 {
		if count < width {
			if !d.check(len(data) >= 4, "a k-d tree ends early") {
				return 0
			}
			held, count, data = held<<32|uint64(binary.LittleEndian.Uint32(data)), count+32, data[4:]
		}
		count -= width
		return uint32(held >> count & (1<<width - 1))
	}
}

func (k *kdTree) nextAxis(count uint32, last int) int {
	const fewPoints = 64
	switch {
	case !k.choosesAxes:
		return (last + 1) % len(k.depth)
	case count < fewPoints:
		return slices.Index(k.depth, slices.Min(k.depth))
	}
	return int(k.axes(4))
}

func (k *kdTree) readCell(count uint32, lastAxis int) {
	if count == 0 {
		return
	}
	axis := k.nextAxis(count, lastAxis)
	if !k.check(axis < len(k.depth), "a k-d tree splits an axis that it lacks") {
		return
	}
	bitsLeft := k.width - k.depth[axis]
	if bitsLeft == 0 || count <= 2 {
		for range count {
			k.points = append(k.points, k.corner...)
			point := k.points[len(k.points)-len(k.corner):]
			for i := 0; bitsLeft > 0 && i < len(point); i++ {
				along := (axis + i) % len(point)
				point[along] |= k.low(k.width - k.depth[along])
			}
		}
		return
	}
	imbalance := k.imbalance(uint32(bits.Len32(count) - 1))
	if !k.check(imbalance <= count/2, "a k-d tree's counts disagree") {
		return
	}
	lower := count/2 - imbalance
	if 2*lower != count && k.order(1) == 0 {
		lower = count - lower
	}
	half := uint32(1) << (bitsLeft - 1)
	k.depth[axis]++
	k.corner[axis] += half
	k.readCell(count-lower, axis)
	k.corner[axis] -= half
	k.readCell(lower, axis)
	k.depth[axis]--
}

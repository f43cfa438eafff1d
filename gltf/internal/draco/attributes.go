package draco

import (
	"encoding/binary"
	"math"
	"slices"

	"vkview/internal/base/reinterpret"
)

// How an attribute's values are stored.
const (
	storedRaw = iota
	storedIntegers
	storedQuantised
	storedNormals // as two octahedral coordinates
)

type dataType struct {
	size, componentType int // componentType is 0 if glTF has no such type
	signed              bool
}

const float32Type = 5126

// dataTypes is by Draco's number. glTF has no signed 32-bit type, and encoders use that for unsigned data.
var dataTypes = [...]dataType{
	1: {1, 5120, true}, 2: {1, 5121, false}, 3: {2, 5122, true}, 4: {2, 5123, false}, 5: {4, 5125, true}, 6: {4, 5125, false},
	7: {size: 8}, 8: {size: 8}, 9: {4, float32Type, false}, 10: {size: 8}, 11: {size: 1},
}

type attribute struct {
	dataType
	id, components         int
	isPosition, normalized bool
	storage                byte

	order    *traversal // nil if the values are in the order of the points
	integers []int32    // what prediction works on
	data     []byte     // the final values
}

// readAttributes reads groups of attributes, each of which shares one order.
func (d *decoder) readAttributes() {
	groups := make([][]*attribute, d.byte())
	orders := make([]*traversal, len(groups))
	if d.surface != nil {
		d.traversals = map[traversalKey]*traversal{}
		for i := range orders {
			orders[i] = d.readTraversal()
		}
	}
	for i := range groups {
		groups[i] = d.readDescriptions()
		for _, a := range groups[i] {
			a.order, a.storage = orders[i], d.byte()
		}
	}
	for _, group := range groups {
		for _, a := range group {
			d.readValues(a)
		}
		for _, a := range group {
			d.finish(a)
		}
	}
}

func (d *decoder) readDescriptions() (group []*attribute) {
	const position = 0
	for count := d.varint(); count > 0 && d.afford(1, 256); count-- {
		a := &attribute{isPosition: d.byte() == position}
		if number := int(d.byte()); number < len(dataTypes) {
			a.dataType = dataTypes[number]
		}
		a.components, a.normalized, a.id = int(d.byte()), d.byte() != 0, d.varint()
		d.check(a.size > 0 && a.components > 0, "an attribute has no type")
		group = append(group, a)
	}
	return group
}

func (d *decoder) readValues(a *attribute) {
	count, components := d.mesh.Points, a.components
	if a.order != nil {
		count = len(a.order.corners)
	}
	switch a.storage {
	case storedRaw:
		a.data = slices.Clone(d.take(count * components * a.size))
		return
	case storedIntegers:
		d.check(a.size <= 4 && a.componentType != float32Type, "an attribute's integers are of another type")
	case storedQuantised:
		d.check(a.componentType == float32Type, "a quantised attribute is not of floats")
	case storedNormals:
		d.check(a.componentType == float32Type && components == 3, "normals are not three floats")
		components = 2
	default:
		d.unsupported("attribute coding %d", a.storage)
	}
	if !d.afford(count, 4*components) {
		return
	}
	a.integers = make([]int32, count*components)
	d.readPredicted(a, components)
	if a.isPosition && components == 3 && d.positions == nil {
		d.positions = a
	}
}

// finish restores an attribute's own type, and gives each point its value.
func (d *decoder) finish(a *attribute) {
	if d.err != nil {
		return
	}
	switch a.storage {
	case storedIntegers:
		a.data = narrow(a.integers, a.size)
	case storedQuantised:
		a.data = reinterpret.Bytes(d.dequantise(a.integers, a.components))
	case storedNormals:
		a.data = reinterpret.Bytes(unpackNormals(a.integers, d.quantisationBits(2)))
	}
	size := a.components * a.size
	if a.componentType == 0 || a.components > 4 || !d.afford(d.mesh.Points, size) {
		return // no glTF attribute can be this one
	}
	data := a.data
	if a.order != nil {
		data = make([]byte, d.mesh.Points*size)
		for point, value := range a.order.ofPoint {
			copy(data[point*size:][:size], a.data[int(value)*size:])
		}
	}
	d.mesh.Attributes[a.id], a.data = Attribute{a.componentType, a.components, a.normalized, data}, nil
}

func narrow(integers []int32, size int) []byte {
	data := make([]byte, len(integers)*size+3)
	for i, value := range integers {
		binary.LittleEndian.PutUint32(data[i*size:], uint32(value)) // the next value overwrites any excess
	}
	return data[:len(integers)*size]
}

func (d *decoder) quantisationBits(least byte) byte {
	bits := d.byte()
	d.check(bits >= least && bits <= 30, "an attribute's precision is out of range")
	return bits
}

func (d *decoder) dequantise(integers []int32, components int) []float32 {
	lowest := make([]float32, components)
	for c := range lowest {
		lowest[c] = d.float()
	}
	step := d.float() / float32(int32(1)<<d.quantisationBits(1)-1)
	floats := make([]float32, len(integers))
	for i := 0; i < len(floats); i += components {
		for c, low := range lowest {
			floats[i+c] = float32(float32(integers[i+c])*step) + low // rounded apart, to be the same on every processor
		}
	}
	return floats
}

func unpackNormals(integers []int32, bits byte) []float32 {
	scale := 2 / float64(int32(1)<<bits-2)
	normals := make([]float32, 0, len(integers)/2*3)
	for i := 0; i < len(integers); i += 2 {
		y, z := float64(integers[i])*scale-1, float64(integers[i+1])*scale-1
		x := 1 - math.Abs(y) - math.Abs(z)
		if x < 0 { // the far half of the octahedron is folded out over the corners
			y, z = y+math.Copysign(x, -y), z+math.Copysign(x, -z)
		}
		unit := 1 / math.Sqrt(x*x+y*y+z*z)
		normals = append(normals, float32(x*unit), float32(y*unit), float32(z*unit))
	}
	return normals
}

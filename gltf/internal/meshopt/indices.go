package meshopt

import "encoding/binary"

// cursor reads bytes, and yields zeros past the end so that callers can check just once.
type cursor struct {
	data []byte
	at   int
}

func (c *cursor) byte() byte {
	if c.at++; c.at > len(c.data) {
		return 0
	}
	return c.data[c.at-1]
}

func (c *cursor) varint() (v uint32) {
	for shift := 0; shift < 35; shift += 7 {
		b := c.byte()
		v |= uint32(b&127) << shift
		if b < 128 {
			break
		}
	}
	return v
}

func (c *cursor) finish() error {
	switch {
	case c.at > len(c.data):
		return errShort
	case c.at < len(c.data):
		return errLong
	}
	return nil
}

func putIndex(dst []byte, stride, i int, index uint32) {
	if stride == 2 {
		binary.LittleEndian.PutUint16(dst[2*i:], uint16(index))
	} else {
		binary.LittleEndian.PutUint32(dst[4*i:], index)
	}
}

func decodeIndices(dst, src []byte, stride int) error {
	const tailSize = 4
	if src[0] != 0xd1 {
		return badHeader(src[0])
	}
	if len(src) < 1+tailSize {
		return errShort
	}
	in := cursor{data: src[1 : len(src)-tailSize]}
	var last [2]uint32
	for i := range len(dst) / stride {
		v := in.varint()
		last[v&1] += unzigzag(v >> 1)
		putIndex(dst, stride, i, last[v&1])
	}
	return in.finish()
}

// fifo holds the last 16 things pushed.
type fifo[T any] struct {
	items [16]T
	next  uint
}

func (f *fifo[T]) push(item T) {
	f.items[f.next%16] = item
	f.next++
}

// recent returns the latest item for an age of 0.
func (f *fifo[T]) recent(age byte) T { return f.items[(f.next-1-uint(age))%16] }

type triangleDecoder struct {
	cursor
	table      []byte // the specification's codeaux
	next, last uint32
	edges      fifo[[2]uint32]
	vertices   fifo[uint32]
}

func decodeTriangles(dst, src []byte, stride int) error {
	const tableSize = 16
	triangles := len(dst) / stride / 3
	if src[0] != 0xe1 {
		return badHeader(src[0])
	}
	if len(src) < 1+triangles+tableSize {
		return errShort
	}
	d := triangleDecoder{cursor: cursor{data: src[1+triangles : len(src)-tableSize]}, table: src[len(src)-tableSize:]}
	for i, code := range src[1 : 1+triangles] {
		var a, b, c uint32
		if code < 0xf0 {
			edge := d.edges.recent(code >> 4)
			a, b, c = edge[0], edge[1], d.thirdVertex(code&15)
		} else {
			a, b, c = d.wholeTriangle(code & 15)
			d.edges.push([2]uint32{b, a})
		}
		d.edges.push([2]uint32{c, b})
		d.edges.push([2]uint32{a, c})
		putIndex(dst, stride, 3*i, a)
		putIndex(dst, stride, 3*i+1, b)
		putIndex(dst, stride, 3*i+2, c)
	}
	return d.finish()
}

// The codes for a vertex that is not taken from the FIFO.
const (
	nextVertex     = 0
	explicitVertex = 15
)

// vertex decodes one of those codes, or else one more than an age in the FIFO.
func (d *triangleDecoder) vertex(code byte) uint32 {
	switch code {
	case nextVertex:
		d.next++
		return d.next - 1
	case explicitVertex:
		d.last += unzigzag(d.varint())
		return d.last
	}
	return d.vertices.recent(code - 1)
}

func (d *triangleDecoder) thirdVertex(code byte) (c uint32) {
	switch code {
	case nextVertex, explicitVertex:
		c = d.vertex(code)
	case 13:
		d.last--
		c = d.last
	case 14:
		d.last++
		c = d.last
	default:
		return d.vertices.recent(code)
	}
	d.vertices.push(c)
	return c
}

func (d *triangleDecoder) wholeTriangle(code byte) (a, b, c uint32) {
	first, others := byte(nextVertex), d.table[code]
	if code >= 14 {
		if others = d.byte(); others == 0 {
			d.next = 0
		}
		if code == 15 {
			first = explicitVertex
		}
	}
	second, third := others>>4, others&15
	a, b, c = d.vertex(first), d.vertex(second), d.vertex(third)
	d.vertices.push(a)
	if second == nextVertex || second == explicitVertex {
		d.vertices.push(b)
	}
	if third == nextVertex || third == explicitVertex {
		d.vertices.push(c)
	}
	return a, b, c
}

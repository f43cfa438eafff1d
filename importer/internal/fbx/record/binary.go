package record

import (
	"bytes"
	"math"
)

const magic = "Kaydara FBX Binary"

// IsBinary reports whether a file starts as binary FBX does.
func IsBinary(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

func (f *File) parseBinary() error {
	const orderAt, headerSize = 22, 27
	f.syntax = littleEndian
	if len(f.data) < headerSize {
		return f.errorAt(len(f.data), "the file is truncated within its header")
	}
	if f.data[orderAt] == 1 {
		f.syntax = bigEndian
	}
	f.Version = int(f.unsigned(f.data[orderAt+1 : headerSize]))
	if f.Version > 99_999 {
		return f.errorAt(orderAt+1, "the header is corrupt, as when a binary file is copied as text: it gives the version as %d", f.Version)
	}
	var err error
	f.Root.Children, err = f.binaryList(headerSize, len(f.data), 1)
	return err
}

// unsigned reads an integer of any size, in the file's byte order.
func (f *File) unsigned(data []byte) (n uint64) {
	for i := range data {
		if f.syntax == littleEndian {
			i = len(data) - 1 - i
		}
		n = n<<8 | uint64(data[i])
	}
	return n
}

// binaryList reads records up to an empty one. A list within a record may also just reach the record's end.
func (f *File) binaryList(at, end, depth int) ([]Record, error) {
	field := 4
	if f.Version >= 7500 {
		field = 8
	}
	first := len(f.pending)
	for at < end || depth == 1 {
		nameAt := at + 3*field + 1
		if nameAt > end {
			return nil, f.overrun(at, "a record's header", depth)
		}
		next, size := f.unsigned(f.data[at:][:field]), f.unsigned(f.data[at+2*field:][:field])
		if next == 0 {
			break
		}
		valuesAt := nameAt + int(f.data[nameAt-1])
		name := f.data[nameAt:min(valuesAt, end)]
		if next > uint64(end) {
			return nil, f.overrun(at, "the record "+quote(name), depth)
		}
		if int(next) < valuesAt || size > next-uint64(valuesAt) {
			return nil, f.errorAt(at, "the record %s is corrupt: it ends before its values do", quote(name))
		}
		r, err := f.open(name, at, depth)
		if err != nil {
			return nil, err
		}
		r.values = f.data[valuesAt:][:size]
		if r.Children, err = f.binaryList(valuesAt+int(size), int(next), depth+1); err != nil {
			return nil, err
		}
		f.pending, at = append(f.pending, r), int(next)
	}
	return f.collect(first), nil
}

func (f *File) overrun(at int, what string, depth int) error {
	if depth == 1 {
		return f.errorAt(at, "the file is truncated: %s runs past its end at byte %d", what, len(f.data))
	}
	return f.errorAt(at, "the file is corrupt: %s runs past the end of the record that holds it", what)
}

// sizes holds the bytes that follow each type code: the number, or the header of a string or array.
var sizes = [256]int{'B': 1, 'C': 1, 'Z': 1, 'Y': 2, 'I': 4, 'F': 4, 'L': 8, 'D': 8, 'S': 4, 'R': 4, 'b': 12, 'c': 12, 'i': 12, 'f': 12, 'l': 12, 'd': 12}

func (r *Record) nextBinary(data []byte) (v Value, rest []byte) {
	if len(data) == 0 {
		return v, nil
	}
	f, code := r.file, data[0]
	size := sizes[code]
	if size == 0 || 1+size > len(data) {
		r.fail("a value of type %q is corrupt", code)
		return v, nil
	}
	head, rest := data[1:1+size], data[1+size:]
	switch code {
	case 'F':
		return Value{kind: float, float: float64(math.Float32frombits(uint32(f.unsigned(head))))}, rest
	case 'D':
		return Value{kind: float, float: math.Float64frombits(f.unsigned(head))}, rest
	case 'B', 'C', 'Z', 'Y', 'I', 'L':
		if code == 'C' && head[0] >= 'A' {
			return Value{kind: word, bytes: head}, rest
		}
		unused := 64 - 8*size
		return Value{kind: integer, integer: int64(f.unsigned(head)) << unused >> unused}, rest
	case 'S', 'R':
		v.kind = raw
	default:
		v = Value{kind: array, code: code, integer: int64(f.unsigned(head[:4]))}
		if f.unsigned(head[4:8]) != 0 {
			v.kind = packedArray
		}
	}
	length := f.unsigned(head[size-4:])
	if length > uint64(len(rest)) {
		r.fail("a value of %d bytes runs past the end of its record", length)
		return Value{}, nil
	}
	v.bytes = rest[:length]
	return v, rest[length:]
}

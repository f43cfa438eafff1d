// Package record reads FBX's two containers, binary and ASCII, as one tree of
// named records. Values stay in the file's bytes until they are asked for.
package record

import (
	"bytes"
	"cmp"
	"fmt"

	"vkview/gltf"
	"vkview/internal/base/limit"
	"vkview/internal/fileio/text"
)

// File is a parsed file. It is not safe for concurrent use.
type File struct {
	Root    Record
	Version int // such as 7400; zero if the file does not say

	data     []byte
	syntax   syntax
	limits   gltf.Limits
	names    map[string]string
	pending  []Record // the children of every record that is still open
	spent    int      // bytes of records and arrays so far
	err      error
	inflater inflater
}

type syntax int

const (
	ascii syntax = iota
	littleEndian
	bigEndian
)

// Record is a name, a list of values, and the records within. A nil *Record is one that is empty.
type Record struct {
	Name     string
	Children []Record

	file   *File
	offset int
	values []byte
}

// Parse reads the structure of a file. The result keeps data.
func Parse(data []byte, limits gltf.Limits) (*File, error) {
	f := &File{data: data, limits: limits, names: map[string]string{}}
	f.Root.file = f
	var err error
	if IsBinary(data) || bytes.HasPrefix([]byte(magic), data) {
		err = f.parseBinary()
	} else {
		f.data = text.Decode(data)
		err = f.parseASCII()
	}
	f.pending = nil
	if err != nil {
		return nil, err
	}
	f.Version = cmp.Or(f.Version, int(f.Root.Child("FBXHeaderExtension").Child("FBXVersion").Value(0).Int()))
	return f, nil
}

// Binary reports whether the file is in the binary form, which marks its own end.
func (f *File) Binary() bool { return f.syntax != ascii }

// Err returns the first fault found in any value that was asked for. Such a value reads as absent.
func (f *File) Err() error { return f.err }

// place describes an offset as a user would look for it.
func (f *File) place(offset int) string {
	if f.syntax != ascii {
		return fmt.Sprint("byte ", offset)
	}
	before := f.data[:min(offset, len(f.data))]
	return fmt.Sprint("line ", 1+max(bytes.Count(before, []byte{'\n'}), bytes.Count(before, []byte{'\r'})))
}

func (f *File) errorAt(offset int, format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.place(offset), fmt.Errorf(format, args...))
}

// spend counts bytes that are about to be allocated against the limit.
func (f *File) spend(size int) error {
	f.spent += size
	return limit.Check("the size in bytes of the records and arrays", f.spent, f.limits.DecodedBytes())
}

// open starts a record, at some depth of nesting.
func (f *File) open(name []byte, offset, depth int) (Record, error) {
	const recordSize = 2 * 80 // once pending, and once in its parent
	if err := cmp.Or(f.spend(recordSize), limit.Check("the nesting of records", depth, f.limits.JSONDepth())); err != nil {
		return Record{}, f.errorAt(offset, "%w", err)
	}
	shared, ok := f.names[string(name)]
	if !ok {
		shared = string(name)
		f.names[shared] = shared
	}
	return Record{Name: shared, file: f, offset: offset}, nil
}

// collect takes the pending records from first on.
func (f *File) collect(first int) []Record {
	children := append([]Record(nil), f.pending[first:]...)
	f.pending = f.pending[:first]
	return children
}

// Errorf returns an error that names the record's place in the file.
func (r *Record) Errorf(format string, args ...any) error {
	return r.file.errorAt(r.offset, format, args...)
}

func (r *Record) fail(format string, args ...any) {
	if r.file.err == nil {
		r.file.err = r.Errorf("%.40s: %w", r.Name, fmt.Errorf(format, args...))
	}
}

// Child returns the first record of a name within r, or nil.
func (r *Record) Child(name string) *Record {
	for child := range r.All {
		if child.Name == name {
			return child
		}
	}
	return nil
}

// All yields the records within r.
func (r *Record) All(yield func(*Record) bool) {
	for i := 0; r != nil && i < len(r.Children); i++ {
		if !yield(&r.Children[i]) {
			return
		}
	}
}

// Named returns the records of a name within r.
func (r *Record) Named(name string) (found []*Record) {
	for child := range r.All {
		if child.Name == name {
			found = append(found, child)
		}
	}
	return found
}

// Values yields the record's values.
func (r *Record) Values(yield func(Value) bool) {
	if r == nil {
		return
	}
	next := r.nextBinary
	if r.file.syntax == ascii {
		next = nextASCII
	}
	for value, rest := next(r.values); value.kind != absent && yield(value); {
		value, rest = next(rest)
	}
}

// Value returns one value, which is absent past the last.
func (r *Record) Value(index int) Value {
	for value := range r.Values {
		if index == 0 {
			return value
		}
		index--
	}
	return Value{}
}

// Text returns the first value of a child, as text.
func (r *Record) Text(child string) string { return r.Child(child).Value(0).Text() }

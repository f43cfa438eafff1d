package record

import (
	"encoding/base64"
	"math"
	"strings"
	"unicode/utf8"

	"vkview/internal/fileio/text"
)

// Value is one value of a record. Asked for as another kind, it gives zero.
type Value struct {
	kind    kind
	code    byte  // the binary type of an array
	integer int64 // or the length of an array
	float   float64
	bytes   []byte
}

type kind uint8

const (
	absent kind = iota
	integer
	float
	word   // unquoted text, or one character
	quoted // ASCII's string, with its escapes
	raw    // binary's string
	array
	packedArray
)

// Empty reports whether the value is anything but a string with something in it.
func (v Value) Empty() bool { return !v.IsText() || len(v.bytes) == 0 }

// IsNumber reports whether the value is an integer or a float.
func (v Value) IsNumber() bool { return v.kind == integer || v.kind == float }

// IsText reports whether the value is a string.
func (v Value) IsText() bool { return v.kind == quoted || v.kind == raw }

// Letter returns the first character of a word, as keys and flags are written, or else zero.
func (v Value) Letter() byte {
	if v.kind != word {
		return 0
	}
	return v.bytes[0]
}

// Float returns a number.
func (v Value) Float() float64 {
	if v.kind == integer {
		return float64(v.integer)
	}
	return v.float
}

// Int returns a number, without any fraction.
func (v Value) Int() int64 {
	switch {
	case v.kind == integer:
		return v.integer
	case math.Abs(v.float) < math.MaxInt64:
		return int64(v.float)
	}
	return 0
}

var escapes = strings.NewReplacer("&quot;", `"`, "&cr;", "\r", "&lf;", "\n")

// Text returns a string or a word. Binary's "name\x00\x01Class" reads as ASCII's "Class::name".
func (v Value) Text() string {
	switch v.kind {
	case word:
		return string(v.bytes)
	case quoted:
		return escapes.Replace(string(v.bytes))
	case raw:
		name, class, found := strings.Cut(string(v.bytes), "\x00\x01")
		if !utf8.ValidString(name) {
			name = string(text.Decode([]byte(name)))
		}
		if found {
			return class + "::" + name
		}
		return name
	}
	return ""
}

// Blob returns the bytes of an embedded file, or nil if there are none or they are not Base64.
func (r *Record) Blob() (blob []byte) {
	for value := range r.Values {
		switch {
		case value.kind == raw && blob == nil:
			blob = value.bytes[:len(value.bytes):len(value.bytes)]
		case value.kind == raw:
			blob = append(blob, value.bytes...)
		case value.kind == quoted:
			var err error
			if blob, err = base64.StdEncoding.AppendDecode(blob, value.bytes); err != nil {
				return nil
			}
		}
	}
	return blob
}

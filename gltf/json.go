package gltf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"vkview/internal/base/limit"
)

// parse fills the document from its JSON.
func (r *reader) parse(source []byte) error {
	shape, err := measureJSON(source, r.Limits)
	if err != nil {
		return err
	}
	if extra := bytes.Trim(source[shape.end:], padding); len(extra) > 0 {
		if bytes.ContainsRune(extra[:1], ',') { // a brace too many, which would silently lose the rest
			return fmt.Errorf("bad JSON at %s: the document closes before its end", position(source, shape.end))
		}
		r.warn("%d bytes after the JSON are ignored", len(extra))
	}
	source = source[:shape.end]
	if err = r.unmarshal(source, shape); err != nil {
		// Most files are strict, so only the others pay for a second pass.
		source = relaxJSON(source)
		err = r.unmarshal(source, shape)
	}
	// Another version's JSON has other types, so the version explains more than the error would.
	if err := r.Asset.check(); err != nil {
		return err
	}
	if r.Asset.Version == "" {
		wrongType, _ := errors.AsType[*json.UnmarshalTypeError](err)
		switch {
		case wrongType != nil && wrongType.Value == "object" && bytes.Contains(source, []byte(`"bufferViews"`)):
			return errVersion1 // which kept its lists in objects, and could leave out its version
		case (err == nil || wrongType != nil) && len(r.Accessors) == 0:
			return errors.New("this is JSON, but not glTF: it has no asset.version")
		}
		r.Asset.Version = "2.0"
		r.warn("asset.version is missing, and is taken to be 2.0")
	}
	return explainJSON(source, err)
}

func (r *reader) unmarshal(source []byte, shape jsonShape) error {
	*r.Document = Document{Limits: r.Limits, Warnings: r.Warnings}
	if shape.nodes > 0 { // growing these is a third of the time for a large scene
		r.Nodes = make([]Node, 0, shape.nodes)
	}
	if shape.accessors > 0 {
		r.Accessors = make([]Accessor, 0, shape.accessors)
	}
	return json.Unmarshal(source, r.Document)
}

func explainJSON(source []byte, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		at := max(int(syntax.Offset)-1, 0)
		if strings.Contains(syntax.Error(), "unexpected end") {
			return fmt.Errorf("the JSON is truncated at %s", position(source, len(source)))
		}
		if notFinite(source[at:min(len(source), at+3)]) {
			return fmt.Errorf("bad JSON at %s: NaN and infinity are not allowed", position(source, at))
		}
		return fmt.Errorf("bad JSON at %s: %w", position(source, at), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		want := "an object"
		switch wrong.Type.Kind() {
		case reflect.Int:
			want = "a whole number"
		case reflect.Float32, reflect.Float64:
			want = "a finite number"
		case reflect.String:
			want = "a string"
		case reflect.Bool:
			want = "true or false"
		case reflect.Slice, reflect.Array:
			want = "an array"
		}
		return fmt.Errorf("bad JSON at %s: %.80q should be %s, not %.40s", position(source, max(int(wrong.Offset)-1, 0)), wrong.Field, want, wrong.Value)
	}
	return err
}

func position(source []byte, offset int) string {
	before := source[:min(offset, len(source))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte("\n"))+1, utf8.RuneCount(line)+1)
}

// jsonShape is what one quick pass learns about JSON that may not be valid.
type jsonShape struct {
	end              int // where the top object closes
	nodes, accessors int
}

// measureJSON refuses JSON that nests too deeply, or that would swell into far more memory than its size.
func measureJSON(source []byte, limits Limits) (jsonShape, error) {
	type container struct {
		key     []byte
		structs bool // each element becomes a struct, even if it is only "0"
		commas  int
	}
	var (
		shape      = jsonShape{end: len(source)}
		open       []container
		lastString []byte
		structs    int
		maxDepth   = limits.JSONDepth()
	)
	for i := 0; i < shape.end; i++ {
		switch c := source[i]; c {
		case '"':
			end := stringEnd(source, i)
			lastString, i = source[i:end], end-1
		case '{', '[':
			open = append(open, container{key: lastString, structs: c == '[' && (len(open) == 1 || listsStructs(lastString))})
			if len(open) > maxDepth {
				return shape, &LimitError{What: "the JSON's nesting depth at " + position(source, i), Value: len(open), Max: maxDepth}
			}
		case ',':
			if len(open) > 0 {
				open[len(open)-1].commas++
			}
		case '}', ']':
			if len(open) <= 1 {
				shape.end = i + 1
				break
			}
			closed := open[len(open)-1]
			open = open[:len(open)-1]
			if closed.structs {
				structs += closed.commas + 1
			}
			if len(open) == 1 && string(closed.key) == `"nodes"` && closed.structs {
				shape.nodes = closed.commas + 1
			} else if len(open) == 1 && string(closed.key) == `"accessors"` && closed.structs {
				shape.accessors = closed.commas + 1
			}
		}
	}
	// Even a list of `{"mesh":0}` stays within this ratio.
	const structBytes, ratio = 256, 32
	most := min(limits.DecodedBytes()/32+ratio*len(source), limits.DecodedBytes())
	return shape, limit.Check("the JSON's size in memory", structs*structBytes, most)
}

// listsStructs reports whether encoding/json, which ignores case and escapes, could match a quoted key to a nested list of structs.
func listsStructs(key []byte) bool {
	for _, name := range []string{`"primitives"`, `"channels"`, `"samplers"`, `"lights"`, `"mappings"`, `"targets"`} {
		if bytes.EqualFold(key, []byte(name)) {
			return true
		}
	}
	return bytes.IndexByte(key, '\\') >= 0
}

// stringEnd returns the offset after the string whose opening quote is at start.
func stringEnd(source []byte, start int) int {
	for i := start + 1; ; i++ {
		next := bytes.IndexByte(source[i:], '"')
		if next < 0 {
			return len(source)
		}
		i += next
		slashes := 0
		for source[i-1-slashes] == '\\' {
			slashes++
		}
		if slashes%2 == 0 {
			return i + 1
		}
	}
}

// relaxJSON rewrites what exporters get wrong without ambiguity: 3.0 for 3, names that
// are not strings, [] for no extensions, 1 for true, and NaN in bounds. Lines keep their numbers.
func relaxJSON(source []byte) []byte {
	out := make([]byte, 0, len(source)+64)
	var key, lastString []byte
	for i := 0; i < len(source); {
		c, end := source[i], i+1
		replacement := ""
		switch {
		case c == '"':
			end = stringEnd(source, i)
			lastString = source[i:end]
		case c == ':':
			key = lastString
		case c == '}' || c == ']':
			key = nil
		case c == '{' || c == '[':
			if holdsText(key) || c == '[' && string(key) == `"extensions"` {
				end = containerEnd(source, i)
				replacement = "null" + strings.Repeat("\n", bytes.Count(source[i:end], []byte("\n")))
			}
			if c == '{' || !holdsBounds(key) {
				key = nil
			}
		case c > ' ' && c != ',':
			for end < len(source) && source[end] > ' ' && !strings.ContainsRune(`,:"[]{}`, rune(source[end])) {
				end++
			}
			replacement = relaxLiteral(key, source[i:end])
		}
		if replacement == "" {
			out = append(out, source[i:end]...)
		} else {
			out = append(out, replacement...)
			for range end - i - len(replacement) {
				out = append(out, ' ')
			}
		}
		i = end
	}
	return out
}

// relaxLiteral returns a better spelling of an unquoted value, or "" if it should stay.
func relaxLiteral(key, literal []byte) string {
	switch {
	case holdsBounds(key) && notFinite(bytes.TrimPrefix(literal, []byte("-"))):
		return "0"
	case string(literal) == "null" || !json.Valid(literal):
		return ""
	case holdsText(key):
		return `"` + string(literal) + `"`
	}
	number, err := strconv.ParseFloat(string(literal), 64)
	switch {
	case err != nil:
		return ""
	case string(key) == `"doubleSided"` || string(key) == `"normalized"`:
		return strconv.FormatBool(number != 0)
	case number == math.Trunc(number) && math.Abs(number) < 1<<53:
		return strconv.FormatInt(int64(number), 10)
	}
	return ""
}

func holdsText(key []byte) bool {
	switch string(key) {
	case `"name"`, `"generator"`, `"copyright"`, `"version"`, `"minVersion"`:
		return true
	}
	return false
}

func holdsBounds(key []byte) bool { return string(key) == `"min"` || string(key) == `"max"` }

func notFinite(literal []byte) bool {
	word := strings.ToLower(string(literal[:min(len(literal), 3)]))
	return word == "nan" || word == "inf"
}

// containerEnd returns the offset after the array or object that opens at start.
func containerEnd(source []byte, start int) int {
	for i, depth := start, 0; i < len(source); i++ {
		switch source[i] {
		case '"':
			i = stringEnd(source, i) - 1
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(source)
}

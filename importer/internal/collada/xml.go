package collada

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"vkview/internal/base/limit"
)

// element is a node of the XML tree. Its methods take nil for one that is absent, and so chain.
type element struct {
	tag        string
	attributes []xml.Attr
	text       []byte
	parent     *element
	children   []*element
	line       int
	work       *int // the reader's count; nil in an element that was made up
}

// charge counts the cost of a search. Many references to one large element could otherwise take quadratic time unseen.
func (e *element) charge(steps int) {
	if e.work != nil {
		*e.work += steps
	}
}

// parse reads UTF-8 up to the end of the root element. Package xml skips a DTD,
// so an entity that one declares stays as it was written.
func (r *reader) parse(data []byte) (root *element, err error) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.Strict = false // exporters leave & in names as it is
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var open *element
	for depth := 0; root == nil || open != nil; {
		line, _ := decoder.InputPos()
		token, err := decoder.RawToken()
		if err != nil {
			return nil, explainSyntax(err, decoder, open)
		}
		switch t := token.(type) {
		case xml.StartElement:
			e := &element{tag: t.Name.Local, attributes: t.Attr, parent: open, line: line, work: &r.spent}
			if open != nil {
				open.children = append(open.children, e)
			}
			root, open, depth = cmp.Or(root, e), e, depth+1
			const perElement, perAttribute = 256, 64
			tooDeep := limit.Check("the nesting of elements", depth, 16*r.src.Limits.JSONDepth())
			if err := cmp.Or(tooDeep, r.spend(perElement+perAttribute*len(t.Attr))); err != nil {
				return nil, e.fault(err)
			}
			r.register(e)
		case xml.EndElement:
			if open == nil || open.tag != t.Name.Local {
				return nil, fmt.Errorf("line %d: </%.40s> closes no such element", line, t.Name.Local)
			}
			open, depth = open.parent, depth-1
		case xml.CharData:
			if open != nil && (len(open.text) > 0 || len(bytes.TrimSpace(t)) > 0) {
				open.text = append(open.text, t...)
			}
		}
	}
	return root, nil
}

func explainSyntax(err error, decoder *xml.Decoder, open *element) error {
	line, _ := decoder.InputPos()
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case errors.Is(err, io.EOF) && open == nil:
		return errors.New("this is not Collada, or is truncated: it has no XML element")
	case errors.Is(err, io.EOF), isSyntax && strings.Contains(syntax.Msg, "EOF"):
		if open == nil {
			return fmt.Errorf("line %d: the file is truncated", line)
		}
		return fmt.Errorf("line %d: the file is truncated within %v", line, open)
	case isSyntax:
		return fmt.Errorf("line %d: bad XML: %.200s", line, syntax.Msg)
	}
	return fmt.Errorf("line %d: bad XML: %w", line, err)
}

// String names an element in a message.
func (e *element) String() string {
	if id := e.attr("id"); id != "" {
		return fmt.Sprintf("<%.40s id=%.80q>", e.tag, id)
	}
	return fmt.Sprintf("<%.40s>", e.tag)
}

// fault puts an element's place before an error, if there is one.
func (e *element) fault(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %v: %w", e.line, e, err)
}

func (e *element) errorf(format string, args ...any) error {
	return e.fault(fmt.Errorf(format, args...))
}

func (e *element) attr(name string) string {
	if e != nil {
		e.charge(len(e.attributes))
		for _, a := range e.attributes {
			if a.Name.Local == name {
				e.charge(len(a.Value))
				return strings.TrimSpace(a.Value)
			}
		}
	}
	return ""
}

// name returns what the artist called an element.
func (e *element) name() string {
	return strings.Join(strings.Fields(cmp.Or(e.attr("name"), e.attr("id"), e.attr("sid"))), " ")
}

// word returns the text, trimmed.
func (e *element) word() string {
	if e == nil {
		return ""
	}
	e.charge(len(e.text))
	return string(bytes.TrimSpace(e.text))
}

// all yields the children with a tag.
func (e *element) all(tag string) iter.Seq[*element] {
	return func(yield func(*element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.children {
			e.charge(4)
			if child.tag == tag && !yield(child) {
				return
			}
		}
	}
}

// child follows a path of tags, by the first child with each.
func (e *element) child(path ...string) *element {
	if len(path) == 0 {
		return e
	}
	for child := range e.all(path[0]) {
		return child.child(path[1:]...)
	}
	return nil
}

// extra finds a setting in any exporter's <extra><technique>.
func (e *element) extra(tag string) *element {
	for extra := range e.all("extra") {
		for technique := range extra.all("technique") {
			if found := technique.child(tag); found != nil {
				return found
			}
		}
	}
	return nil
}

// input returns the <input> with a semantic.
func (e *element) input(semantic string) *element {
	for input := range e.all("input") {
		if input.attr("semantic") == semantic {
			return input
		}
	}
	return nil
}

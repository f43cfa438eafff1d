package pointbake

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// longestRun bounds a tag together with the text before it.
const longestRun = 64 << 10

// tagReader splits XML into tags without allocating. It knows just enough for
// a bake, because encoding/xml takes many times as long over one.
type tagReader struct {
	in   *bufio.Reader
	line int

	// These describe the last tag, until the next is read.
	name       []byte // with a leading slash, if the tag closes an element
	attributes []byte
	text       []byte // between it and the tag before

	beforeComment []byte
}

func newTagReader(r io.Reader) *tagReader {
	return &tagReader{in: bufio.NewReaderSize(r, longestRun), line: 1}
}

// next reads a tag. It returns io.EOF at the end of the input, even within a tag.
func (t *tagReader) next() error {
	t.beforeComment = t.beforeComment[:0]
	for {
		run, err := t.readRun()
		if err != nil {
			return err
		}
		open := bytes.IndexByte(run, '<')
		if open < 0 {
			continue // a > in a name
		}
		text, tag := run[:open], run[open+1:len(run)-1]
		if bytes.HasPrefix(tag, []byte("!--")) {
			if t.beforeComment = append(t.beforeComment, text...); len(t.beforeComment) > longestRun {
				return errTooLong
			}
			for !bytes.HasSuffix(run, []byte("-->")) {
				if run, err = t.readRun(); err != nil {
					return err
				}
			}
			continue
		}
		if len(t.beforeComment) > 0 {
			text = append(t.beforeComment, text...)
		}
		end := 0
		for end < len(tag) && tag[end] > ' ' {
			end++
		}
		t.text, t.name, t.attributes = text, tag[:end], tag[end:]
		return nil
	}
}

var errTooLong = fmt.Errorf("there is no XML tag within %d bytes", longestRun)

func (t *tagReader) readRun() ([]byte, error) {
	run, err := t.in.ReadSlice('>')
	if err == nil {
		t.line += bytes.Count(run, []byte{'\n'})
	} else if errors.Is(err, bufio.ErrBufferFull) {
		// A machine that loses power leaves zeros where it had not yet written.
		err = errTooLong
		if run[len(run)-1] == 0 {
			err = io.EOF
		}
	}
	return run, err
}

// numberAndAttrib returns the values of the two attributes that bakes use, or nil for one that is absent.
func (t *tagReader) numberAndAttrib() (number, attrib []byte) {
	for rest := t.attributes; ; {
		equals := bytes.IndexByte(rest, '=')
		if equals < 0 {
			return number, attrib
		}
		name := bytes.TrimSpace(rest[:equals])
		if rest = bytes.TrimSpace(rest[equals+1:]); len(rest) == 0 {
			return number, attrib
		}
		end := bytes.IndexByte(rest[1:], rest[0]) // the matching quote
		if end < 0 {
			return number, attrib
		}
		switch value := bytes.TrimSpace(rest[1 : 1+end]); string(name) {
		case "number":
			number = value
		case "attrib":
			attrib = value
		}
		rest = rest[end+2:]
	}
}

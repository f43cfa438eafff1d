package obj

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"vkview/gltf"
	"vkview/importer/internal/number"
)

// eachStatement calls visit for each statement of an OBJ or MTL file, with
// continued lines joined. The slices are valid only during the call.
func eachStatement(r io.Reader, limits gltf.Limits, visit func(keyword, arguments []byte) error) error {
	longest := limits.FileBytes() / 8
	tooLong := func(line int) error {
		return &gltf.LimitError{What: fmt.Sprintf("line %d's length", line), Value: longest + 1, Max: longest}
	}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, min(64<<10, longest)), longest)
	scanner.Split(splitLines)
	var joined []byte
	for line, more := 1, true; more; line++ {
		more = scanner.Scan()
		if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
			return tooLong(line)
		} else if err != nil {
			return err
		}
		var text []byte
		if more {
			text = bytes.TrimSpace(scanner.Bytes())
		}
		// A comment may well end with a Windows folder's backslash.
		if len(text) > 0 && text[0] != '#' && text[len(text)-1] == '\\' {
			if joined = append(append(joined, text[:len(text)-1]...), ' '); len(joined) > longest {
				return tooLong(line)
			}
			continue
		}
		if len(joined) > 0 {
			text = append(joined, text...)
			joined = text[:0]
		}
		if keyword, arguments := number.Field(text); len(keyword) > 0 && keyword[0] != '#' {
			if err := visit(keyword, arguments); err != nil {
				return fmt.Errorf("line %d: %w", line, err)
			}
		}
	}
	return nil
}

// splitLines ends a line at LF, CRLF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data {
		switch {
		case c > '\r':
		case c == '\n':
			return i + 1, data[:i], nil
		case c == '\r' && i+1 < len(data) && data[i+1] != '\n' && data[i+1] != '\r':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// uncommented cuts a trailing comment from numbers.
func uncommented(arguments []byte) []byte {
	i := bytes.IndexByte(arguments, '#')
	if i < 0 || i > 0 && arguments[i-1] == '.' { // as in 1.#INF
		return arguments
	}
	return arguments[:i]
}

// nameIn returns arguments as one name, which may hold spaces, and a # within a word.
func nameIn(arguments []byte) string {
	arguments = bytes.TrimSpace(arguments)
	for _, comment := range [...]string{" # ", "\t#"} {
		arguments, _, _ = bytes.Cut(arguments, []byte(comment))
	}
	return string(bytes.Join(bytes.Fields(bytes.Trim(arguments, `" `)), []byte(" ")))
}

// fileNameIn returns arguments as a path, without its quotes.
func fileNameIn(arguments []byte) string {
	arguments, _, _ = bytes.Cut(arguments, []byte(" # "))
	return string(bytes.Trim(bytes.TrimSpace(arguments), `"`))
}

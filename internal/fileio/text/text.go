// Package text turns text into UTF-8 however it was saved, and makes it safe to print.
package text

import (
	"bufio"
	"bytes"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	utf8Mark  = "\xef\xbb\xbf"
	sniffSize = 256
)

// Decode returns data as UTF-8 with no byte-order mark. Bytes that are not
// UTF-8 are read as Windows-1252. Clean input is returned without a copy.
func Decode(data []byte) []byte {
	var decoder transform.Transformer = strayBytes{}
	if wide := wideEncoding(data[:min(len(data), sniffSize)]); wide != nil {
		decoder = wide.NewDecoder()
	} else if data = bytes.TrimPrefix(data, []byte(utf8Mark)); utf8.Valid(data) {
		return data
	}
	decoded, _, _ := transform.Bytes(decoder, data) // these decoders replace bad input and never fail
	return decoded
}

// PlainSpaces replaces the no-break spaces of text that was copied from a web page. Clean input is returned without a copy.
func PlainSpaces(data []byte) []byte {
	noBreak := []byte("\u00a0")
	if !bytes.Contains(data, noBreak) {
		return data
	}
	return bytes.ReplaceAll(data, noBreak, []byte(" "))
}

// NewReader is Decode for a stream.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(r, 64<<10)
	head, err := buffered.Peek(sniffSize)
	var source io.Reader = buffered
	if err != nil { // Peek consumed the error, which must still follow the bytes before it
		source = io.MultiReader(bytes.NewReader(head), failedReader{err})
	}
	if wide := wideEncoding(head); wide != nil {
		return transform.NewReader(source, wide.NewDecoder())
	}
	if bytes.HasPrefix(head, []byte(utf8Mark)) {
		_, _ = io.CopyN(io.Discard, source, int64(len(utf8Mark))) // already in memory
	}
	return transform.NewReader(source, strayBytes{})
}

type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }

// wideEncoding recognises UTF-16 and UTF-32 from a file's first bytes, or returns nil.
func wideEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	if starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff") {
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	}
	// With no mark, UTF-16 shows as ASCII with a zero in every other byte.
	var little, big int
	for i := 0; i+1 < len(head); i += 2 {
		switch {
		case head[i] != 0 && head[i+1] == 0:
			little++
		case head[i] == 0 && head[i+1] != 0:
			big++
		}
	}
	switch half := len(head) / 4; {
	case starts("\xff\xfe"), starts("\xfe\xff"), little > half:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case big > half:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	}
	return nil
}

// strayBytes passes UTF-8 through, and reads any other byte as Windows-1252.
type strayBytes struct{ transform.NopResetter }

func (strayBytes) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if n := min(len(dst), len(src)); utf8.Valid(src[:n]) {
		copy(dst, src[:n])
		written, read = n, n
	}
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(src[read])
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// Printable returns s with Go-style escapes in place of whatever could break a
// terminal's line: control characters, direction overrides and invalid bytes.
func Printable(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, disruptive) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if disruptive(r) || r == utf8.RuneError && size == 1 {
			quoted := strconv.QuoteToASCII(s[:size])
			out.WriteString(quoted[1 : len(quoted)-1])
		} else {
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

func disruptive(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

package text

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func wide(s string, bigEndian bool) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func TestDecodeAndReaderAgree(t *testing.T) {
	const sample = "name café 画 😀 of a model\r\n"
	long := strings.Repeat(sample, 5000)
	for name, c := range map[string]struct{ saved, want string }{
		"empty":             {"", ""},
		"UTF-8":             {long, long},
		"UTF-8 with a mark": {utf8Mark + sample, sample},
		"UTF-16LE":          {wide("\ufeff"+long, false), long},
		"UTF-16BE":          {wide("\ufeff"+sample, true), sample},
		"bare UTF-16LE":     {wide(sample, false), sample},
		"bare UTF-16BE":     {wide(sample, true), sample},
		"UTF-32":            {"\xff\xfe\x00\x00v\x00\x00\x00", "v"},
		"stray bytes":       {long + "caf\xe9 \x80 é \xe9", long + "café € é é"},
	} {
		if got := string(Decode([]byte(c.saved))); got != c.want {
			t.Errorf("Decode of %s: %.60q", name, got)
		}
		for _, r := range []io.Reader{strings.NewReader(c.saved), iotest.OneByteReader(strings.NewReader(c.saved))} {
			if got, err := io.ReadAll(NewReader(r)); err != nil || string(got) != c.want {
				t.Errorf("NewReader of %s: %.60q, %v", name, got, err)
			}
		}
	}
}

func TestReaderKeepsAnEarlyError(t *testing.T) {
	got, err := io.ReadAll(NewReader(iotest.TimeoutReader(strings.NewReader("v 1"))))
	if string(got) != "v 1" || !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestPrintable(t *testing.T) {
	for in, want := range map[string]string{
		`C:\画 "é"`:            `C:\画 "é"`,
		"a\x1b[2J\r\nb":       `a\x1b[2J\r\nb`,
		"\u202egnp\u009b\xff": `\u202egnp\u009b\xff`,
	} {
		if got := Printable(in); got != want {
			t.Errorf("Printable(%q) = %s", in, got)
		}
	}
}

package record

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// ends marks the characters that end a word or a number.
var ends = func() (table [256]bool) {
	for c := range table {
		table[c] = c <= ' ' || bytes.IndexByte([]byte(`,:;{}"`), byte(c)) >= 0
	}
	return table
}()

func quote(name []byte) string { return fmt.Sprintf("%.40q", name) }

// skip passes white space and comments.
func skip(data []byte, at int) int {
	for ; at < len(data) && (data[at] <= ' ' || data[at] == ';'); at++ {
		if data[at] == ';' {
			for at+1 < len(data) && data[at+1] != '\n' && data[at+1] != '\r' {
				at++
			}
		}
	}
	return at
}

func wordEnd(data []byte, at int) int {
	for at < len(data) && !ends[data[at]] {
		at++
	}
	return at
}

// parser reads the ASCII form: a name and a colon, values between commas, then perhaps records between braces.
type parser struct {
	*File
	at int
}

func (f *File) parseASCII() (err error) {
	var major, minor, patch int
	comment := bytes.TrimSpace(f.data[:min(len(f.data), 64)])
	if _, err := fmt.Sscanf(string(comment), "; FBX %d.%d.%d", &major, &minor, &patch); err == nil {
		f.Version = 1000*major + 100*minor + 10*patch
	}
	f.Root.Children, err = (&parser{File: f}).list(nil, 1)
	return err
}

// list reads records up to the brace that closes their parent, or to the end of the file if they have none.
func (p *parser) list(parent *Record, depth int) ([]Record, error) {
	first := len(p.pending)
	for {
		p.at = skip(p.data, p.at)
		switch {
		case p.at == len(p.data) && parent == nil:
			return p.collect(first), nil
		case p.at == len(p.data):
			return nil, p.errorAt(p.at, "the file is truncated within the record %.40q of %s", parent.Name, p.place(parent.offset))
		case p.data[p.at] == '}' && parent != nil:
			p.at++
			return p.collect(first), nil
		}
		r, err := p.record(depth)
		if err != nil {
			return nil, err
		}
		p.pending = append(p.pending, r)
	}
}

func (p *parser) record(depth int) (Record, error) {
	colon := wordEnd(p.data, p.at)
	if colon == len(p.data) {
		return Record{}, p.errorAt(p.at, "the file is truncated within a record's name")
	}
	if colon == p.at || p.data[colon] != ':' {
		return Record{}, p.errorAt(p.at, "a record should start here with a name and a colon, not with %s", quote(p.data[p.at:colon+1]))
	}
	r, err := p.open(p.data[p.at:colon], p.at, depth)
	if err != nil {
		return r, err
	}
	p.at = colon + 1
	if err := p.passValues(); err != nil {
		return r, err
	}
	r.values = p.data[colon+1 : p.at]
	if skip(p.data, colon+1) == len(p.data) {
		return r, p.errorAt(p.at, "the file is truncated after the name of the record %.40q", r.Name)
	}
	if p.at == len(p.data) || p.data[p.at] != '{' {
		return r, nil
	}
	p.at++
	if r.Children, err = p.list(&r, depth+1); err != nil {
		return r, err
	}
	if bytes.HasPrefix(r.values[skip(r.values, 0):], []byte("*")) { // an array's length, with its values in a record of their own
		r.values = nil
		if list := r.Child("a"); list != nil {
			r.values = list.values
		}
		r.Children = nil
	}
	return r, nil
}

// passValues stops at a brace, or at the name of the next record.
func (p *parser) passValues() error {
	data := p.data
	for p.at = skip(data, p.at); p.at < len(data); p.at = skip(data, p.at) {
		switch data[p.at] {
		case ',':
			p.at++
		case '"':
			length := bytes.IndexByte(data[p.at+1:], '"')
			if length < 0 {
				return p.errorAt(p.at, "the file is truncated within a string")
			}
			p.at += length + 2
		default:
			end := wordEnd(data, p.at)
			if end == p.at || end < len(data) && data[end] == ':' {
				return nil
			}
			p.at = end
		}
	}
	return nil
}

// nextASCII reads from values that passValues has accepted.
func nextASCII(data []byte) (v Value, rest []byte) {
	at := skip(data, 0)
	for at < len(data) && data[at] == ',' {
		at = skip(data, at+1)
	}
	if at == len(data) {
		return v, nil
	}
	if data[at] == '"' {
		content, rest, _ := bytes.Cut(data[at+1:], []byte{'"'})
		return Value{kind: quoted, bytes: content}, rest
	}
	end := wordEnd(data, at)
	return number(data[at:end]), data[end:]
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// number reads plain decimals itself, to within an ulp or two, since strconv takes most of a file's time.
func number(token []byte) Value {
	digits, sign := token, int64(1)
	if token[0] == '-' {
		digits, sign = token[1:], -1
	}
	if len(digits) == 0 || len(digits) >= len(powersOfTen) {
		return unusualNumber(token)
	}
	var mantissa int64
	point := -1
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			mantissa = mantissa*10 + int64(c-'0')
		case c == '.' && point < 0:
			point = i
		default:
			return unusualNumber(token)
		}
	}
	if point < 0 {
		return Value{kind: integer, integer: sign * mantissa}
	}
	return Value{kind: float, float: float64(sign*mantissa) / powersOfTen[len(digits)-1-point]}
}

func unusualNumber(token []byte) Value {
	if len(token) == 1 {
		return Value{kind: word, bytes: token}
	}
	if !bytes.ContainsAny(token, ".eE") {
		if n, err := strconv.ParseInt(string(token), 10, 64); err == nil {
			return Value{kind: integer, integer: n}
		}
		if n, err := strconv.ParseUint(string(token), 10, 64); err == nil { // an ID
			return Value{kind: integer, integer: int64(n)}
		}
	}
	if x, err := strconv.ParseFloat(string(token), 64); err == nil || math.IsInf(x, 0) {
		return Value{kind: float, float: x}
	}
	// The C libraries also write "-nan(ind)", "1.#QNAN" and "1.#INF".
	if bytes.Contains(bytes.ToLower(token), []byte("nan")) || bytes.Contains(token, []byte(".#")) {
		return Value{kind: float, float: math.NaN()}
	}
	return Value{kind: word, bytes: token}
}

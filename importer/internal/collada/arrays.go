package collada

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/number"
)

// numbers reads an element's text. NaN and infinity, which degenerate faces get, all become NaN.
func (r *reader) numbers(e *element) ([]float64, error) {
	return list(r, e, func(word []byte) (float64, error) {
		value, err := number.Double(word)
		if errors.Is(err, number.ErrNotFinite) {
			return math.NaN(), nil
		}
		return value, err
	})
}

func (r *reader) integers(e *element) ([]int32, error) {
	return list(r, e, func(word []byte) (int32, error) {
		value, err := number.Int(word)
		return int32(value), err
	})
}

func list[T int32 | float64](r *reader, e *element, read func([]byte) (T, error)) ([]T, error) {
	if e == nil {
		return nil, nil
	}
	count := 0
	for word, rest := number.Field(e.text); len(word) > 0; word, rest = number.Field(rest) {
		count++
	}
	if err := r.spend(8*count + len(e.text)/4); err != nil {
		return nil, e.fault(err)
	}
	values, rest := make([]T, count), e.text
	for i := range values {
		var word []byte
		var err error
		word, rest = number.Field(rest)
		if values[i], err = read(word); err != nil {
			return nil, e.errorf("value %d: %w", i, err)
		}
	}
	return values, nil
}

// exactly reads an element that holds a fixed count of finite numbers.
func exactly(e *element, count int) ([]float64, error) {
	values := make([]float64, count)
	found, err := number.Floats(values, e.text)
	if err == nil && found < count {
		return nil, e.errorf("has %d of its %d numbers", found, count)
	}
	return values, e.fault(err)
}

// numberOr reads a setting that only changes the look, and so is never worth an error.
func (e *element) numberOr(fallback float64) float64 {
	switch word := e.word(); strings.ToLower(word) {
	case "true":
		return 1
	case "false":
		return 0
	default:
		return parseOr(word, fallback)
	}
}

func parseOr(word string, fallback float64) float64 {
	if value, err := number.Double([]byte(word)); err == nil {
		return value
	}
	return fallback
}

// whole reads a count or an offset, which is fallback if it is absent.
func (e *element) whole(attribute string, fallback int) (int, error) {
	word := e.attr(attribute)
	if word == "" {
		return fallback, nil
	}
	value, err := number.Int([]byte(word))
	if err != nil || value < 0 {
		return 0, e.errorf("%s=%.40q is not a count", attribute, word)
	}
	return value, nil
}

// table is the numbers of a <source>, row after row.
type table struct {
	values []float64
	width  int
}

func (t table) rows() int { return len(t.values) / max(t.width, 1) }

func (t table) row(i int) []float64 { return t.values[i*t.width:][:t.width] }

func (t table) finite() bool { return !slices.ContainsFunc(t.values, math.IsNaN) }

// table reads a <source>. It is empty for nil.
func (r *reader) table(source *element) (table, error) {
	if known, ok := r.tables[source]; ok || source == nil {
		return known, nil
	}
	accessor := source.child("technique_common", "accessor")
	array := cmp.Or(r.lookUp(accessor, accessor.attr("source"), "float_array", "int_array"), source.child("float_array"), source.child("int_array"))
	values, err := r.numbers(array)
	stride, strideErr := accessor.whole("stride", 0)
	offset, offsetErr := accessor.whole("offset", 0)
	count, countErr := accessor.whole("count", 0)
	if err := cmp.Or(err, strideErr, offsetErr, countErr); err != nil {
		return table{}, err
	}
	columns, span := columnsOf(accessor)
	if stride = cmp.Or(stride, span, 1); span > stride || len(columns) == 0 {
		columns, span = nil, stride // the params are wrong, so the rows are taken whole
	}
	values = values[min(offset, len(values)):]
	rows := (len(values) + stride - span) / stride
	if count > 0 {
		rows = min(rows, count)
	}
	t := table{values[:min(rows*stride, len(values))], stride}
	if columns != nil && len(columns) < stride {
		t = table{make([]float64, 0, rows*len(columns)), len(columns)}
		for row := range rows {
			for _, column := range columns {
				t.values = append(t.values, values[row*stride+column])
			}
		}
	}
	r.tables[source] = t
	return t, nil
}

// columnsOf returns which numbers of a row an accessor's params name, and how many the params span.
// It returns no columns where a row is to be taken whole: exporters give a matrix one param, or name none.
func columnsOf(accessor *element) (columns []int, span int) {
	for param := range accessor.all("param") {
		if param.attr("type") == "float4x4" {
			return nil, 16
		}
		if param.attr("name") != "" {
			columns = append(columns, span)
		}
		span++
	}
	if span == 1 {
		return nil, 1
	}
	return columns, span
}

// tableOf reads the source of an <input>, which may be nil.
func (r *reader) tableOf(input *element) (table, error) {
	return r.table(r.follow(input, "source", "source"))
}

// namesOf reads the words of an input's source, and reports whether they are ids.
func (r *reader) namesOf(input *element) (names []string, areIDs bool, err error) {
	source := r.follow(input, "source", "source")
	ids := source.child("IDREF_array")
	array := cmp.Or(ids, source.child("Name_array"), source.child("SIDREF_array"), source.child("token_array"))
	if array == nil {
		return nil, false, nil
	}
	if err := r.spend(8 * len(array.text)); err != nil {
		return nil, false, array.fault(err)
	}
	names = strings.Fields(array.word())
	if parseOr(array.attr("count"), 0) < float64(len(names)) {
		names = r.rejoin(names)
	}
	return names, ids != nil, nil
}

func rowMajor(values []float64) affine.Matrix { return affine.Rows([16]float64(values)) }

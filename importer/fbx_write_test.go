package importer_test

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/base/reinterpret"
)

// fbxRecord is a record to write. Its values are int, int32, float64, string, fbxLetter, []byte, and slices of numbers.
type fbxRecord struct {
	name     string
	values   []any
	children []*fbxRecord
}

type fbxLetter byte

func rec(name string, parts ...any) *fbxRecord {
	r := &fbxRecord{name: name}
	for _, part := range parts {
		if child, ok := part.(*fbxRecord); ok {
			r.children = append(r.children, child)
		} else {
			r.values = append(r.values, part)
		}
	}
	return r
}

func (r *fbxRecord) writeASCII(out *strings.Builder) {
	var values []string
	for _, value := range r.values {
		switch v := value.(type) {
		case string:
			values = append(values, `"`+strings.ReplaceAll(v, `"`, "&quot;")+`"`)
		case fbxLetter:
			values = append(values, string(v))
		case []byte:
			values = append(values, `, "`+base64.StdEncoding.EncodeToString(v)+`"`)
		case []float64, []float32, []int32, []int64:
			if floats, ok := v.([]float32); ok && r.name == "KeyAttrDataFloat" {
				v = reinterpret.Cast[int32](floats)
			}
			numbers := strings.Fields(strings.Trim(fmt.Sprint(v), "[]"))
			values = append(values, fmt.Sprintf("*%d {\na: %s\n}", len(numbers), strings.Join(numbers, ",")))
		default:
			values = append(values, fmt.Sprint(v))
		}
	}
	fmt.Fprintf(out, "%s: %s", r.name, strings.Join(values, ", "))
	if len(r.children) > 0 || len(values) == 0 {
		out.WriteString(" { ; a comment\n")
		for _, child := range r.children {
			child.writeASCII(out)
		}
		out.WriteString("}")
	}
	out.WriteString("\n")
}

// fbxEncoder writes the binary form.
type fbxEncoder struct {
	data  []byte
	field int // the bytes in an offset
	zip   *zlib.Writer
}

func (e *fbxEncoder) put(values ...any) {
	for _, value := range values {
		e.data, _ = binary.Append(e.data, binary.LittleEndian, value)
	}
}

func (e *fbxEncoder) array(code byte, count int, raw []byte) {
	if count < 8 {
		e.put(code, uint32(count), uint32(0), uint32(len(raw)), raw)
		return
	}
	var packed bytes.Buffer
	e.zip.Reset(&packed)
	_, _ = e.zip.Write(raw) // a buffer takes any write
	e.zip.Close()
	e.put(code, uint32(count), uint32(1), uint32(packed.Len()), packed.Bytes())
}

func (e *fbxEncoder) value(value any) {
	switch v := value.(type) {
	case int:
		e.put(byte('L'), int64(v))
	case int32:
		e.put(byte('I'), v)
	case float64:
		e.put(byte('D'), v)
	case fbxLetter:
		e.put(byte('C'), v)
	case string:
		if class, name, ok := strings.Cut(v, "::"); ok {
			v = name + "\x00\x01" + class
		}
		e.put(byte('S'), uint32(len(v)), []byte(v))
	case []byte:
		e.put(byte('R'), uint32(len(v)), v)
	case []float64:
		e.array('d', len(v), reinterpret.Bytes(v))
	case []float32:
		e.array('f', len(v), reinterpret.Bytes(v))
	case []int32:
		e.array('i', len(v), reinterpret.Bytes(v))
	case []int64:
		e.array('l', len(v), reinterpret.Bytes(v))
	}
}

func (e *fbxEncoder) list(records []*fbxRecord) {
	for _, r := range records {
		header := len(e.data)
		e.put(make([]byte, 3*e.field), byte(len(r.name)), []byte(r.name))
		start := len(e.data)
		for _, value := range r.values {
			e.value(value)
		}
		size := len(e.data) - start
		if len(r.children) > 0 {
			e.list(r.children)
		}
		for i, n := range [...]int{len(e.data), len(r.values), size} {
			binary.LittleEndian.PutUint32(e.data[header+i*e.field:], uint32(n))
		}
	}
	e.put(make([]byte, 3*e.field+1))
}

// fbxScene builds a file of version 7, or with old set, of version 6100. Its unit is the metre, at 24 frames a second.
type fbxScene struct {
	old                                   bool
	settings, objects, connections, takes []*fbxRecord
	layer                                 int // that keys go to
}

const fbxSecond = 46_186_158_000

func newFBX(settings ...*fbxRecord) *fbxScene {
	return &fbxScene{settings: append([]*fbxRecord{prop("UnitScaleFactor", 100.0), prop("TimeMode", int32(11))}, settings...)}
}

func prop(name string, values ...any) *fbxRecord {
	kind := "Vector3D"
	if len(values) == 1 {
		kind = map[string]string{"int": "KTime", "int32": "enum", "float64": "double", "string": "KString"}[fmt.Sprintf("%T", values[0])]
	}
	return rec("P", append([]any{name, kind, "", "A"}, values...)...)
}

func (s *fbxScene) records(version int) []*fbxRecord {
	return []*fbxRecord{
		rec("FBXHeaderExtension", rec("FBXHeaderVersion", int32(1003)), rec("FBXVersion", int32(version))),
		rec("GlobalSettings", &fbxRecord{name: "Properties70", children: s.settings}),
		{name: "Objects", children: s.objects}, {name: "Takes", children: s.takes}, {name: "Connections", children: s.connections},
	}
}

func (s *fbxScene) version(modern int) int {
	if s.old {
		return 6100
	}
	return modern
}

func (s *fbxScene) ascii() string {
	var out strings.Builder
	for _, r := range s.records(s.version(7700)) {
		r.writeASCII(&out)
	}
	return out.String()
}

func (s *fbxScene) binary(version int) string {
	e, version := fbxEncoder{field: 4, zip: zlib.NewWriter(nil)}, s.version(version)
	if version >= 7500 {
		e.field = 8
	}
	e.put([]byte("Kaydara FBX Binary  \x00\x1a\x00"), uint32(version))
	e.list(s.records(version))
	return string(e.data)
}

// add adds an object with its records and properties, and returns its ID.
func (s *fbxScene) add(kind, name, class string, parts ...*fbxRecord) int {
	id, properties := len(s.objects)+1, rec("Properties70")
	object := rec(kind, id, kind+"::"+name, class, properties)
	for _, part := range parts {
		if part.name == "P" {
			properties.children = append(properties.children, part)
		} else {
			object.children = append(object.children, part)
		}
	}
	s.objects = append(s.objects, object)
	return id
}

// link connects an object to another, or to a property of it, and returns the first.
func (s *fbxScene) link(from, to int, property ...string) int {
	c := rec("C", "OO", from, to)
	if len(property) > 0 {
		c = rec("C", "OP", from, to, property[0])
	}
	s.connections = append(s.connections, c)
	return from
}

func (s *fbxScene) model(parent int, name, class string, parts ...*fbxRecord) int {
	return s.link(s.add("Model", name, class, parts...), parent)
}

// triangle gives a model the mesh whose corners are the three unit vectors, and returns the mesh.
func (s *fbxScene) triangle(model int, parts ...*fbxRecord) int {
	parts = append(parts, rec("Vertices", []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}), rec("PolygonVertexIndex", []int32{0, 1, ^2}))
	return s.link(s.add("Geometry", "", "Mesh", parts...), model)
}

// take starts a take, in seconds, and returns it.
func (s *fbxScene) take(name string, start, end int) int {
	stack := s.add("AnimationStack", name, "", prop("LocalStart", start*fbxSecond), prop("LocalStop", end*fbxSecond))
	s.layer = s.link(s.add("AnimationLayer", "base", ""), stack)
	return stack
}

const (
	fbxConstant, fbxConstantNext, fbxLinear = 0x2, 0x102, 0x4
	fbxAuto, fbxTCB, fbxUser                = 0x108, 0x208, 0x408
)

// fbxCurve is keys, as times in seconds and values in turn, that all have one style.
type fbxCurve struct {
	keys    []float64
	flags   int32
	numbers [4]float32
	more    []*fbxRecord
}

func linearKeys(keys ...float64) fbxCurve { return fbxCurve{keys: keys, flags: fbxLinear} }

// animate keys the first components of a property. A curve with no keys is left out.
func (s *fbxScene) animate(owner int, property string, curves ...fbxCurve) {
	node := s.link(s.link(s.add("AnimationCurveNode", "", ""), s.layer), owner, property)
	for i, c := range curves {
		var times []int64
		var values []float32
		for key := range slices.Chunk(c.keys, 2) {
			times, values = append(times, int64(math.Round(key[0]*fbxSecond))), append(values, float32(key[1]))
		}
		if times != nil {
			s.link(s.add("AnimationCurve", "", "", append(c.more, rec("KeyTime", times), rec("KeyValueFloat", values),
				rec("KeyAttrFlags", []int32{c.flags}), rec("KeyAttrDataFloat", c.numbers[:]), rec("KeyAttrRefCount", []int32{int32(len(times))}))...,
			), node, "d|"+"XYZ"[i:i+1])
		}
	}
}

// cluster binds vertices to a joint that was at a point in the mesh's space.
func (s *fbxScene) cluster(skin, joint int, at [3]float64, vertices []int32, weights []float64) {
	link := []float64{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, at[0], at[1], at[2], 1}
	inverse := append(slices.Clone(link[:12]), -at[0], -at[1], -at[2], 1)
	s.link(joint, s.link(s.add("Deformer", "", "Cluster",
		rec("Indexes", vertices), rec("Weights", weights), rec("Transform", inverse), rec("TransformLink", link)), skin))
}

// open reads the scene from each container, which must agree.
func (s *fbxScene) open(t *testing.T) (doc *gltf.Document) {
	t.Helper()
	var first pose
	for i, content := range []string{s.binary(7400), s.binary(7500), s.ascii()} {
		var err error
		if doc, err = openBytes(t, "a.bin", content, importer.Options{}); err != nil {
			t.Fatal(err)
		}
		if i == 0 {
			first = posed(t, doc, 0.3)
		}
		near(t, "the pose from another container", posed(t, doc, 0.3), first)
	}
	return doc
}

package gltf_test

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

var corners = []float32{0, 0, 0, 1, 0, 0, 0, 1, 0}

// triangleJSON leaves the URI of its buffer to be filled in.
const triangleJSON = `{
 "asset": {"version": "2.0"},
 "scenes": [{"nodes": [0]}],
 "nodes": [{"name": "café", "mesh": 0}],
 "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
 "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
 "bufferViews": [{"buffer": 0, "byteLength": 36}],
 "buffers": [{URI "byteLength": 36}]
}`

func dataURI(data []byte) string { return "data:;base64," + base64.StdEncoding.EncodeToString(data) }

// triangle returns a .gltf file, with each pair of old and new text replaced.
func triangle(edits ...string) []byte {
	source := strings.NewReplacer(edits...).Replace(triangleJSON)
	return []byte(strings.Replace(source, "URI ", `"uri": "`+dataURI(reinterpret.Bytes(corners))+`", `, 1))
}

// adding returns a triangle with more top-level properties.
func adding(properties string) []byte { return triangle(`"scenes"`, properties+`, "scenes"`) }

func chunk(kind string, data []byte) []byte {
	return slices.Concat(binary.LittleEndian.AppendUint32(nil, uint32(len(data))), []byte(kind), data)
}

func glb(parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return slices.Concat(binary.LittleEndian.AppendUint32([]byte("glTF\x02\x00\x00\x00"), uint32(12+len(body))), body)
}

func decode(t testing.TB, data []byte) *gltf.Document {
	t.Helper()
	doc, err := gltf.Decode(data, nil, gltf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func write(t testing.TB, doc *gltf.Document) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := doc.WriteGLB(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// asText saves a document as it stands, faults and all.
func asText(t testing.TB, doc *gltf.Document) []byte {
	t.Helper()
	for i := range doc.Buffers {
		doc.Buffers[i].URI = dataURI(doc.Buffers[i].Data)
	}
	for i := range doc.Images {
		doc.Images[i].URI = dataURI(doc.Images[i].Data)
	}
	data, err := json.Marshal(doc)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func floats(t testing.TB, doc *gltf.Document, accessor int) []float32 {
	t.Helper()
	values, err := doc.Floats(accessor)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func tinyPNG() []byte {
	var file bytes.Buffer
	_ = png.Encode(&file, image.NewGray(image.Rect(0, 0, 2, 2)))
	return file.Bytes()
}

func first(doc *gltf.Document) *gltf.Primitive { return &doc.Meshes[0].Primitives[0] }

func stored(doc *gltf.Document, a gltf.Accessor, data []byte) int {
	a.BufferView = new(gltfedit.View(doc, data))
	return gltfedit.Append(&doc.Accessors, a)
}

func sparse(doc *gltf.Document, elements []uint16, values []float32) *gltf.Sparse {
	return &gltf.Sparse{
		Count:   len(elements),
		Indices: gltf.SparseIndices{BufferView: gltfedit.View(doc, reinterpret.Bytes(elements)), ComponentType: gltf.Uint16},
		Values:  gltf.SparseValues{BufferView: gltfedit.View(doc, reinterpret.Bytes(values))},
	}
}

// sheet makes a wavy grid of side × side vertices, which uses most of glTF.
// Node 0 holds it, 1 and 2 are its joints, and 3 holds instanced lines.
func sheet(side int) *gltf.Document {
	var positions, normals, colors []mgl.Vec3
	var uvs []mgl.Vec2
	var weights []mgl.Vec4
	var indices []uint32
	for i := range side * side {
		u, v := float32(i%side)/float32(side-1), float32(i/side)/float32(side-1)
		sin, cos := math.Sincos(float64(7*u + 3*v*v))
		positions = append(positions, mgl.Vec3{u, v, float32(sin) / 8})
		normals = append(normals, mgl.Vec3{float32(sin), v - 0.5, float32(cos)}.Normalize())
		colors, uvs, weights = append(colors, mgl.Vec3{u, 1 - v, u * v}), append(uvs, mgl.Vec2{u, v}), append(weights, mgl.Vec4{0.75, 0.25})
		at, below := uint32(i), uint32(i+side)
		if u < 1 && v < 1 {
			indices = append(indices, at, at+1, below, at+1, below+1, below)
		}
	}
	doc := gltfedit.New()
	position := gltfedit.Accessor(doc, positions)
	bump := gltfedit.Append(&doc.Accessors, gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Vec3, Count: side * side, Sparse: sparse(doc, []uint16{1}, []float32{0, 0, 1})})
	doc.Materials = []gltf.Material{{PBRMetallicRoughness: gltf.MetallicRoughness{BaseColorTexture: gltfedit.Texture(doc, "grey", tinyPNG())}}}
	doc.Meshes = []gltf.Mesh{{Primitives: []gltf.Primitive{{
		Attributes: gltf.Attributes{
			"POSITION": position, "NORMAL": gltfedit.Accessor(doc, normals), "COLOR_0": gltfedit.Accessor(doc, colors), "TEXCOORD_0": gltfedit.Accessor(doc, uvs),
			"JOINTS_0": gltfedit.Accessor(doc, slices.Repeat([][4]uint16{{0, 1}}, side*side)), "WEIGHTS_0": gltfedit.Accessor(doc, weights),
		},
		Indices: new(gltfedit.Accessor(doc, indices)), Material: new(0), Targets: []gltf.Attributes{{"POSITION": bump}},
	}}}, {Primitives: []gltf.Primitive{{
		Attributes: gltf.Attributes{"POSITION": position}, Indices: new(gltfedit.Accessor(doc, indices)), Mode: new(gltf.Lines),
	}}}}
	gltfedit.Root(doc, gltf.Node{Mesh: new(0), Skin: new(0)})
	gltfedit.Child(doc, gltfedit.Root(doc, gltf.Node{Name: "hip", Matrix: new(mgl.Ident4())}), gltf.Node{Name: "knee", Translation: &mgl.Vec3{0, 1, 0}})
	gltfedit.Root(doc, gltf.Node{Mesh: new(1), Extensions: gltf.NodeExtensions{
		Instancing: &gltf.Instancing{Attributes: gltf.Attributes{"TRANSLATION": gltfedit.Accessor(doc, positions[:2])}},
	}})
	doc.Skins = []gltf.Skin{{Joints: []int{1, 2}, InverseBindMatrices: new(gltfedit.Accessor(doc, []mgl.Mat4{mgl.Ident4(), mgl.Ident4()}))}}
	doc.Animations = []gltf.Animation{{Name: "bend"}}
	clip, times := &doc.Animations[0], gltfedit.Accessor(doc, []float32{0, 1})
	gltfedit.Channel(clip, 1, "rotation", times, gltfedit.Accessor(doc, []mgl.Vec4{{0, 0, 0, 1}, {0.8, 0, 0.6, 0}}))
	gltfedit.Channel(clip, 2, "translation", times, gltfedit.Accessor(doc, []mgl.Vec3{{0, 1, 0}, {-2, 1, 0.3}}))
	gltfedit.Channel(clip, 0, "weights", times, gltfedit.Accessor(doc, []float32{0, 1}))
	return doc
}

func point(doc *gltf.Document, pointer string, output int) {
	clip := &doc.Animations[0]
	sampler := gltfedit.Append(&clip.Samplers, gltf.AnimationSampler{Input: clip.Samplers[0].Input, Output: output})
	target := gltf.ChannelTarget{Path: "pointer", Extensions: gltf.TargetExtensions{Pointer: &gltf.Pointer{Pointer: pointer}}}
	clip.Channels = append(clip.Channels, gltf.Channel{Sampler: sampler, Target: target})
}

// extended is a small sheet with cameras and the remaining extensions.
func extended() *gltf.Document {
	doc := sheet(2)
	doc.Cameras = []gltf.Camera{
		{Type: "perspective", Perspective: &gltf.Perspective{YFov: 1, ZNear: 0.1}},
		{Type: "orthographic", Orthographic: &gltf.Orthographic{XMag: 1, YMag: 1, ZFar: 9}},
	}
	doc.Extensions = gltf.DocumentExtensions{
		Lights:   &gltf.Lights{Lights: []gltf.Light{{Type: "spot"}}},
		Variants: &gltf.Variants{Variants: []gltf.Variant{{Name: "night"}}},
	}
	gltfedit.Root(doc, gltf.Node{Camera: new(0), Extensions: gltf.NodeExtensions{Light: &gltf.NodeLight{}, Visibility: &gltf.Visibility{Visible: new(false)}}})
	moved := &gltf.TextureInfo{Extensions: gltf.TextureInfoExtensions{Transform: &gltf.TextureTransform{Rotation: 1}}}
	doc.Materials = append(doc.Materials, gltf.Material{Extensions: gltf.MaterialExtensions{Sheen: &gltf.Sheen{SheenColorTexture: moved}}})
	first(doc).Extensions.Variants = &gltf.VariantMappings{Mappings: []gltf.VariantMapping{{Material: 1, Variants: []int{0}}}}
	point(doc, "/cameras/0/perspective/yfov", gltfedit.Accessor(doc, []float32{1, 2}))
	return doc
}

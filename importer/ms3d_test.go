package importer_test

import (
	"bytes"
	"encoding/binary"
	"image/color"
	"math"
	"testing"

	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
)

type ms3dKey struct {
	Time  float32
	Value mgl.Vec3
}

type ms3dJoint struct {
	name, parent            string
	rotation, translation   mgl.Vec3
	rotations, translations []ms3dKey
}

// ms3dFile is one triangle, at 10 frames a second.
type ms3dFile struct {
	positions         [3]mgl.Vec3
	vertexJoints      [3]int8
	indices           [3]uint16
	texture, alphaMap string
	joints            []ms3dJoint
	trailer           []byte
}

func littleEndian(values ...any) []byte {
	var out bytes.Buffer
	for _, value := range values {
		if err := binary.Write(&out, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return out.Bytes()
}

// padded ends with left-over memory, as MilkShape's strings do.
func padded(s string, size int) []byte {
	return append([]byte(s+"\x00"), bytes.Repeat([]byte{0xcd}, size-len(s)-1)...)
}

func (f ms3dFile) String() string {
	out := littleEndian([]byte("MS3D000000"), int32(4), uint16(3))
	add := func(values ...any) { out = append(out, littleEndian(values...)...) }
	for i, position := range f.positions {
		add(uint8(0), position, f.vertexJoints[i], uint8(1))
	}
	add(uint16(1), uint16(0), f.indices, [3]mgl.Vec3{{0, 0, 1}, {0, 0, 1}, {}}, [3]float32{0, 1, 0}, [3]float32{0, 0, 0.25}, uint16(1))
	add(uint16(1), uint8(0), padded("limb", 32), uint16(1), uint16(0), int8(0))
	add(uint16(1), padded("skin", 32), [4]mgl.Vec4{{0.1, 0.2, 0.3, 1}, {0.4, 0.5, 0.6, 1}, {1, 0.5, 0, 1}, {0, 0, 0.5, 1}})
	add(float32(30), float32(0.75), uint8(0), padded(f.texture, 128), padded(f.alphaMap, 128))
	add(float32(10), float32(1), int32(10), uint16(len(f.joints)))
	for _, j := range f.joints {
		add(uint8(0), padded(j.name, 32), padded(j.parent, 32), j.rotation, j.translation)
		add(uint16(len(j.rotations)), uint16(len(j.translations)), j.rotations, j.translations)
	}
	return string(append(out, f.trailer...))
}

const quarterTurn = math.Pi / 2

// limb has an unskinned vertex, one on the root, and one on a child that comes before its parent.
func limb() ms3dFile {
	return ms3dFile{
		positions: [3]mgl.Vec3{{5, 0, 0}, {1, 0, 0}, {0, 2, 0}}, vertexJoints: [3]int8{-1, 1, 0}, indices: [3]uint16{0, 1, 2},
		joints: []ms3dJoint{
			{name: "child", parent: "root", translation: mgl.Vec3{1, 0, 0}, rotations: []ms3dKey{{1, mgl.Vec3{0, quarterTurn, quarterTurn}}, {0, mgl.Vec3{}}}},
			{name: "root", rotation: mgl.Vec3{0, 0, quarterTurn}, translations: []ms3dKey{{0, mgl.Vec3{}}, {1, mgl.Vec3{4, 0, 0}}}},
		},
	}
}

// weightBlocks gives the first vertex some extra joints and weights, after some comments.
func weightBlocks(version int32, modelComment []byte, joints [3]int8, weights [3]uint8) []byte {
	extra := make([]byte, 4*(version-1))
	rest := littleEndian([3]int8{-1, -1, -1}, [3]uint8{7, 0, 0}, extra)
	comments := littleEndian(int32(1), int32(1), int32(0), int32(2), []byte("hi"), int32(0), int32(0), modelComment)
	return littleEndian(comments, version, joints, weights, extra, rest, rest)
}

func TestMS3DPose(t *testing.T) {
	folder{"a.ms3d": limb().String()}.enter(t)
	doc := open(t, "a.ms3d", importer.Options{})
	if warnings := flatten(t, doc).Warnings; len(warnings) > 0 {
		t.Error(warnings)
	}
	near(t, "at rest", posed(t, doc, 0), pose{[]mgl.Vec3{{5}, {1}, {0, 2}}, []mgl.Vec3{{0, 0, 1}, {0, 0, 1}, {0, 0, -1}}})
	// The root slides along its own X, which is the world's Y. The child's X turns about Y first, to -Z.
	near(t, "at the end", posed(t, doc, 1).Positions, []mgl.Vec3{{5}, {1, 4}, {0, 5, -1}})
	// That is a third of a turn about (-1, 1, 1), and slerp does half of it.
	near(t, "halfway", posed(t, doc, 0.5).Positions[2], mgl.Vec3{-1.0 / 3, 3 + 2.0/3, -2.0 / 3})

	part := open(t, "a.ms3d", importer.Options{Range: &[2]float64{2.5, 7}, FPS: 99})
	near(t, "a range's start", posed(t, part, 0), posed(t, doc, 0.25))
	near(t, "a range's end", posed(t, part, 9), posed(t, doc, 0.7))
}

func TestMS3DWeights(t *testing.T) {
	noComment := littleEndian(int32(0))
	for _, c := range []struct {
		trailer []byte
		want    float32 // the share of the joint that slides
	}{
		{weightBlocks(1, noComment, [3]int8{1, -1, -1}, [3]uint8{204, 51}), 0.2},
		{weightBlocks(1, noComment, [3]int8{2, 2, 1}, [3]uint8{51, 51, 51}), 0.4},
		{weightBlocks(2, noComment, [3]int8{2, 2, 1}, [3]uint8{10, 20, 40}), 0.3},
		{weightBlocks(3, littleEndian(int32(1), int32(5), []byte("hello")), [3]int8{1, 99, -1}, [3]uint8{25, 75}), 0.75},
		{weightBlocks(3, littleEndian(int32(1), int32(0), int32(5), []byte("hello")), [3]int8{1, -1, -1}, [3]uint8{25, 75}), 0.75},
		{weightBlocks(2, noComment, [3]int8{1, 1, 1}, [3]uint8{}), 0},
	} {
		f := limb()
		f.joints, f.vertexJoints[0], f.trailer = append(f.joints, ms3dJoint{name: "still"}), 2, c.trailer
		folder{"a.ms3d": f.String()}.enter(t)
		near(t, "positions", posed(t, open(t, "a.ms3d", importer.Options{}), 1).Positions[:2], []mgl.Vec3{{5, 4 * c.want}, {1, 4}})
	}
}

func TestMS3DMaterial(t *testing.T) {
	f := limb()
	f.texture, f.alphaMap = `.\Skin.bmp`, `D:\art\mask.png`
	folder{"a.ms3d": f.String(), "skin.png": red, "mask.png": pngOf(color.NRGBA{90, 90, 90, 255})}.enter(t)
	doc := open(t, "a.ms3d", importer.Options{})
	model := flatten(t, doc)
	m := model.Materials[0]
	near(t, "colours", []mgl.Vec3{*m.Ambient, m.SpecularColor.Mul(m.Specular), m.Emissive}, []mgl.Vec3{{0.1, 0.2, 0.3}, {1, 0.5, 0}, {0, 0, 0.5}})
	near(t, "base colour", m.BaseColor, mgl.Vec4{0.4, 0.5, 0.6, 0.75})
	near(t, "roughness", m.Roughness, 0.5)
	near(t, "pixels", pixelsOf(t, doc, scene.BaseColorSlot), []byte{255, 0, 0, 90})
	near(t, "emission", pixelsOf(t, doc, scene.EmissiveSlot), []byte{255, 0, 0, 255})
	near(t, "UVs", model.Primitives[0].UVs[0], []mgl.Vec2{{0, 0}, {1, 0}, {0, 0.25}})
	near(t, "names", []string{m.Name, model.Primitives[0].Name}, []string{"skin", "limb"})
}

func TestMS3DRefusals(t *testing.T) {
	nan := float32(math.NaN())
	for want, spoil := range map[string]func(*ms3dFile){
		"cycle":               func(f *ms3dFile) { f.joints[1].parent = "child" },
		"joint index 2":       func(f *ms3dFile) { f.vertexJoints[0] = 2 },
		"vertex index 3":      func(f *ms3dFile) { f.indices[0] = 3 },
		"position is NaN":     func(f *ms3dFile) { f.positions[1][0] = nan },
		"key is not a finite": func(f *ms3dFile) { f.joints[0].rotations[0].Time = nan },
	} {
		f := limb()
		spoil(&f)
		folder{"a.ms3d": f.String()}.enter(t)
		refused(t, "a.ms3d", importer.Options{}, "a.ms3d", want)
	}
}

func TestMS3DTruncatedAtEveryLength(t *testing.T) {
	f := limb()
	const comments, weights = 30, 4 + 3*10
	bare := len(f.String())
	f.trailer = weightBlocks(2, littleEndian(int32(0)), [3]int8{}, [3]uint8{})
	near(t, "the trailer's size", len(f.trailer), comments+weights)
	folder{}.enter(t)
	for length := 1; length < len(f.String()); length++ {
		folder{"a.ms3d": f.String()[:length]}.write(t)
		if length == bare || length == bare+comments {
			open(t, "a.ms3d", importer.Options{})
		} else {
			refused(t, "a.ms3d", importer.Options{}, "a.ms3d", "truncated")
		}
	}
}

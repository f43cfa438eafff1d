package gltf_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

type doc = gltf.Document

func TestCheck(t *testing.T) {
	if err := extended().Check(gltf.Limits{}); err != nil {
		t.Fatal(err)
	}
	attribute := func(d *doc, name string) *gltf.Accessor { return &d.Accessors[first(d).Attributes[name]] }
	for want, spoil := range map[string]func(*doc){
		"buffer view 0 ends 4 bytes past buffer 0":     func(d *doc) { d.BufferViews[0].ByteOffset = 4 },
		"buffer view 0 refers to buffer -1":            func(d *doc) { d.BufferViews[0].Buffer = -1 },
		"impossible count":                             func(d *doc) { d.Accessors[0].Count = 1 << 62 },
		"has a stride of 8":                            func(d *doc) { d.BufferViews[0].ByteStride = 8 },
		"unknown component type":                       func(d *doc) { d.Accessors[0].ComponentType = 7 },
		"sparse value list that ends 4 bytes past":     func(d *doc) { d.Accessors[1].Sparse.Values.ByteOffset = 4 },
		"mesh 0 primitive 0 has the unknown mode 7":    func(d *doc) { first(d).Mode = new(gltf.Mode(7)) },
		"has no POSITION":                              func(d *doc) { delete(first(d).Attributes, "POSITION") },
		"which is VEC2 and not VEC3":                   func(d *doc) { attribute(d, "NORMAL").Type = gltf.Vec2 },
		"whose count is 3, but there are 4 vertices":   func(d *doc) { attribute(d, "COLOR_0").Count = 3 },
		"morph target 0 POSITION is accessor 1, whose": func(d *doc) { d.Accessors[1].Count = 5 },
		"has JOINTS_0 but no WEIGHTS_0":                func(d *doc) { delete(first(d).Attributes, "WEIGHTS_0") },
		"does not hold unsigned integers":              func(d *doc) { d.Accessors[*first(d).Indices].ComponentType = gltf.Float32 },
		"refers to material 9":                         func(d *doc) { first(d).Material = new(9) },
		"refers to variant 0":                          func(d *doc) { d.Extensions.Variants = nil },
		"refers to light 0":                            func(d *doc) { d.Extensions.Lights = nil },
		"material 1 refers to texture 9":               func(d *doc) { d.Materials[1].Extensions.Sheen.SheenColorTexture.Index = 9 },
		"texture 0 refers to image 9":                  func(d *doc) { d.Textures[0].Extensions.WebP = &gltf.TextureSource{Source: new(9)} },
		"skin 0 has 3 joints":                          func(d *doc) { d.Skins[0].Joints = []int{1, 2, 3} },
		"has 65536 joints, past the limit":             func(d *doc) { d.Skins[0].Joints = make([]int, 65536) },
		"skin 0 refers to node 9":                      func(d *doc) { d.Skins[0].Joints[0] = 9 },
		"different counts":                             func(d *doc) { d.Nodes[3].Extensions.Instancing.Attributes["SCALE"] = 0 },
		"node 2 has two parents":                       func(d *doc) { d.Nodes[3].Children = []int{2} },
		"node 3 is its own ancestor":                   func(d *doc) { d.Nodes[3].Children = []int{0, 3} },
		"node 2 is its own ancestor":                   func(d *doc) { d.Nodes[2].Children, d.Nodes[3].Children = []int{3}, []int{2} },
		"default scene refers to scene 1":              func(d *doc) { d.Scene = new(1) },
		"2 keys, which need 6 output values":           func(d *doc) { d.Animations[0].Samplers[0].Interpolation = "CUBICSPLINE" },
		"2 keys, which need 4 output values":           func(d *doc) { first(d).Targets = append(first(d).Targets, nil) },
		"which is VEC4 and not VEC3":                   func(d *doc) { d.Animations[0].Channels[0].Target.Path = "scale" },
		"channel 0 refers to sampler 9":                func(d *doc) { d.Animations[0].Channels[0].Sampler = 9 },
		`"/materials/9/alphaCutoff", which is missing`: func(d *doc) { point(d, "/materials/9/alphaCutoff", 0) },
		`"/nodes/0/weights/1", which is missing`:       func(d *doc) { point(d, "/nodes/0/weights/1", 0) },
	} {
		d := extended()
		spoil(d)
		wantError(t, d.Check(gltf.Limits{}), want)
	}
}

func chain(length int) *doc {
	d := gltfedit.New()
	for last := gltfedit.Root(d, gltf.Node{}); len(d.Nodes) < length; {
		last = gltfedit.Child(d, last, gltf.Node{Name: "link", Translation: &mgl.Vec3{0.25, 1.5, 0}})
	}
	return d
}

func TestDepthLimit(t *testing.T) {
	half := gltf.Limits{Scale: 0.5}
	if err := chain(100_000).Check(half); err != nil {
		t.Error(err)
	}
	if err := chain(100_001).Check(half); !errors.As(err, new(*gltf.LimitError)) {
		t.Errorf("one too deep: %v", err)
	}
}

func TestSparseWeightKeysAreNotExpanded(t *testing.T) {
	const frames = 40_000
	d := sheet(2)
	first(d).Targets = make([]gltf.Attributes, frames)
	keys := gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Scalar, Count: frames * frames, Sparse: sparse(d, []uint16{0}, []float32{1})}
	output := gltfedit.Append(&d.Accessors, keys)
	d.Animations[0].Samplers[2] = gltf.AnimationSampler{Input: gltfedit.Accessor(d, make([]float32, frames)), Output: output}
	if err := d.Check(gltf.Limits{}); err != nil {
		t.Error(err)
	}
	if _, err := d.Floats(output); !errors.As(err, new(*gltf.LimitError)) {
		t.Errorf("Floats: %v", err)
	}
	d.Animations[0].Samplers = append(d.Animations[0].Samplers, gltf.AnimationSampler{Input: output})
	if err := d.Check(gltf.Limits{}); !errors.As(err, new(*gltf.LimitError)) {
		t.Errorf("with a second use: %v", err)
	}
}

func TestReadingMends(t *testing.T) {
	holds := func(name string, want ...float32) func(*doc) bool {
		return func(d *doc) bool { return slices.Equal(floats(t, d, first(d).Attributes[name]), want) }
	}
	channels := func(count int) func(*doc) bool {
		return func(d *doc) bool { return len(d.Animations[0].Channels) == count }
	}
	for warning, c := range map[string]struct {
		spoil  func(*doc)
		mended func(*doc) bool
	}{
		"a component too many": {func(d *doc) { first(d).Attributes["TEXCOORD_0"] = 0 }, holds("TEXCOORD_0", 0, 0, 1, 0, 0, 1, 1, 1)},
		"the rest are ignored": {
			func(d *doc) { first(d).Attributes["TEXCOORD_0"] = gltfedit.Accessor(d, make([]mgl.Vec2, 9)) },
			holds("TEXCOORD_0", make([]float32, 8)...),
		},
		"not unsigned integers": {
			func(d *doc) {
				first(d).Attributes["JOINTS_0"] = gltfedit.Accessor(d, slices.Repeat([]mgl.Vec4{{1, 0, -1}}, 4))
			},
			holds("JOINTS_0", slices.Repeat([]float32{1, 0, 65535, 0}, 4)...),
		},
		"not marked as normalized": {
			func(d *doc) {
				first(d).Attributes["COLOR_0"] = stored(d, gltf.Accessor{ComponentType: gltf.Uint8, Type: gltf.Vec3, Count: 4}, slices.Repeat([]byte{255}, 12))
			},
			holds("COLOR_0", slices.Repeat([]float32{1}, 12)...),
		},
		"no WEIGHTS_0":         {func(d *doc) { delete(first(d).Attributes, "WEIGHTS_0") }, func(d *doc) bool { return len(first(d).Attributes) == 4 }},
		"has no vertices":      {func(d *doc) { d.Meshes[1].Primitives[0].Attributes = nil }, func(d *doc) bool { return len(d.Meshes[1].Primitives) == 0 }},
		"child 2 twice":        {func(d *doc) { d.Nodes[1].Children = []int{2, 2} }, func(d *doc) bool { return len(d.Nodes[1].Children) == 1 }},
		"holds node 2 twice":   {func(d *doc) { d.Scenes[0].Nodes = []int{2, 1} }, func(d *doc) bool { return slices.Equal(d.Scenes[0].Nodes, []int{1}) }},
		"3 morph weights":      {func(d *doc) { d.Meshes[0].Weights = []float32{1, 2, 3} }, func(d *doc) bool { return len(d.Meshes[0].Weights) == 1 }},
		"has no morph targets": {func(d *doc) { first(d).Targets = nil }, channels(2)},
		"unknown path":         {func(d *doc) { d.Animations[0].Channels[0].Target.Path = "wobble" }, channels(2)},
		"not fit its pointer":  {func(d *doc) { point(d, "/materials/0/emissiveFactor", 0) }, channels(3)},
	} {
		d := sheet(2)
		c.spoil(d)
		if d = decode(t, asText(t, d)); !c.mended(d) || len(d.Warnings) != 1 || !strings.Contains(d.Warnings[0], warning) {
			t.Errorf("%s: mended is %v, with the warnings %q", warning, c.mended(d), d.Warnings)
		}
	}
}

func TestAccessors(t *testing.T) {
	for name, c := range map[string]struct {
		accessor gltf.Accessor
		stride   int
		data     []byte
		want     []float32
	}{
		"signed bytes":   {gltf.Accessor{ComponentType: gltf.Int8, Normalized: true, Type: gltf.Vec3, Count: 1}, 0, []byte{127, 0x80, 0x81}, []float32{1, -1, -1}},
		"shorts":         {gltf.Accessor{ComponentType: gltf.Int16, Type: gltf.Scalar, Count: 2}, 0, reinterpret.Bytes([]int16{-7, 300}), []float32{-7, 300}},
		"strided":        {gltf.Accessor{ComponentType: gltf.Uint16, Normalized: true, Type: gltf.Scalar, Count: 2}, 4, reinterpret.Bytes([]uint16{65535, 9, 13107}), []float32{1, 0.2}},
		"misaligned":     {gltf.Accessor{ComponentType: gltf.Float32, ByteOffset: 1, Type: gltf.Scalar, Count: 2}, 5, []byte("-\x00\x00\x80\x3f-\x00\x00\x00\x40"), []float32{1, 2}},
		"padded columns": {gltf.Accessor{ComponentType: gltf.Uint8, Type: gltf.Mat2, Count: 1}, 0, []byte{1, 2, 9, 9, 3, 4, 9, 9}, []float32{1, 2, 3, 4}},
		"no elements":    {gltf.Accessor{ComponentType: gltf.Uint8, Type: gltf.Vec2}, 8, nil, nil},
	} {
		d := gltfedit.New()
		stored(d, c.accessor, c.data)
		d.BufferViews[0].ByteStride = c.stride
		if got := floats(t, d, 0); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestTightDataIsNotCopied(t *testing.T) {
	d, values, indices := gltfedit.New(), []float32{1, 2}, []uint32{1<<32 - 1}
	if got := floats(t, d, gltfedit.Accessor(d, values)); &got[0] != &values[0] {
		t.Error("Floats made a copy")
	}
	if got, err := d.Uints(gltfedit.Accessor(d, indices)); err != nil || &got[0] != &indices[0] {
		t.Errorf("Uints made a copy, or failed: %v", err)
	}
	_, err := d.Uints(0)
	wantError(t, err, "unsigned integers")
	_, err = d.Floats(2)
	wantError(t, err, "no accessor 2")
}

func TestSparse(t *testing.T) {
	d, base := gltfedit.New(), []float32{1, 2, 3, 4}
	a := &d.Accessors
	gltfedit.Accessor(d, base)
	(*a)[0].Sparse = sparse(d, []uint16{3, 1, 3}, []float32{7, 8, 9})
	if got := floats(t, d, 0); !slices.Equal(got, []float32{1, 8, 3, 9}) || base[1] != 2 {
		t.Errorf("got %v from %v", got, base)
	}
	(*a)[0].BufferView = nil
	if elements, values, err := d.SparseFloats(0); !slices.Equal(elements, []uint32{1, 3}) || !slices.Equal(values, []float32{8, 9}) {
		t.Errorf("got %v, %v, %v", elements, values, err)
	}
	(*a)[0].Count = 3
	_, err := d.Floats(0)
	wantError(t, err, "sparse index 3")
}

func BenchmarkManyNodes(b *testing.B) {
	d := chain(100_000)
	file := write(b, d)
	b.Run("Decode", func(b *testing.B) {
		for b.Loop() {
			decode(b, file)
		}
	})
	b.Run("Check", func(b *testing.B) {
		for b.Loop() {
			_ = d.Check(gltf.Limits{})
		}
	})
}

package gltf_test

import (
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
)

func TestWriteKeepsTheModel(t *testing.T) {
	before := extended()
	after := decode(t, write(t, before))
	if diff := cmp.Diff(extended(), before); diff != "" {
		t.Errorf("writing changed the document:\n%s", diff)
	}
	values := func(d *doc) map[string][]float32 {
		all := map[string][]float32{"indices": floats(t, d, *first(d).Indices), "morph": floats(t, d, first(d).Targets[0]["POSITION"])}
		for name, index := range first(d).Attributes {
			all[name] = floats(t, d, index)
		}
		for _, channel := range d.Animations[0].Channels {
			all[channel.Target.Path] = floats(t, d, d.Animations[0].Samplers[channel.Sampler].Output)
		}
		return all
	}
	if diff := cmp.Diff(values(before), values(after)) + cmp.Diff(before.Materials, after.Materials) + cmp.Diff(tinyPNG(), after.Images[0].Data); diff != "" {
		t.Error(diff)
	}
	want := []string{
		"EXT_mesh_gpu_instancing", "KHR_animation_pointer", "KHR_lights_punctual", "KHR_materials_sheen",
		"KHR_materials_variants", "KHR_node_visibility", "KHR_texture_transform",
	}
	if !slices.Equal(after.ExtensionsUsed, want) || len(after.Buffers) != 1 || len(after.Warnings) > 0 {
		t.Errorf("uses %q, with %d buffers and the warnings %q", after.ExtensionsUsed, len(after.Buffers), after.Warnings)
	}
}

func TestWritePassesTheValidator(t *testing.T) {
	args, dir := []string{filepath.Join("testdata", "validate.cjs"), testenv.NodeModule(t, "gltf-validator")}, t.TempDir()
	save := func(name string, d *doc) {
		path := filepath.Join(dir, name+".glb")
		if err := os.WriteFile(path, write(t, d), 0o644); err != nil {
			t.Fatal(err)
		}
		args = append(args, path)
	}
	for name, change := range map[string]func(*doc){
		"plain":         func(*doc) {},
		"empty":         func(d *doc) { *d = doc{} },
		"missing image": func(d *doc) { d.Images[0].Data = nil },
		"TGA":           func(d *doc) { d.Images[0].Data = []byte{2: 3, 12: 1, 14: 1, 16: 8, 18: 200} },
		"empty parts": func(d *doc) {
			d.Meshes[1].Primitives, d.Skins, d.Animations = nil, append(d.Skins, gltf.Skin{}), append(d.Animations, gltf.Animation{})
		},
		"no coordinates": func(d *doc) { delete(first(d).Attributes, "TEXCOORD_0") },
		"odd names":      func(d *doc) { first(d).Attributes["COLOR_5"], first(d).Attributes["heat"] = 0, 0 },
		"uneven targets": func(d *doc) {
			d.Meshes[0].Primitives = append(d.Meshes[0].Primitives, gltf.Primitive{Attributes: first(d).Attributes})
		},
		"two channels": func(d *doc) { d.Animations[0].Channels = append(d.Animations[0].Channels, d.Animations[0].Channels[0]) },
		"out of range": func(d *doc) {
			d.Materials[0].EmissiveFactor, d.Materials[0].PBRMetallicRoughness.BaseColorFactor = mgl.Vec3{3, 1, 0}, &mgl.Vec4{1.2, -1, 0, 1}
			d.Nodes[2].Rotation, d.Samplers = &mgl.Vec4{0, 0, 0, 2}, []gltf.Sampler{{WrapS: 10496}}
		},
		"quantized": func(d *doc) {
			first(d).Attributes["POSITION"] = stored(d, gltf.Accessor{ComponentType: gltf.Int16, Normalized: true, Type: gltf.Vec3, Count: 4}, reinterpret.Bytes([]int16{0: -5, 4: 9, 11: 7}))
		},
		"restart index": func(d *doc) {
			*d = *sheet(16)
			first(d).Indices = new(stored(d, gltf.Accessor{ComponentType: gltf.Uint8, Type: gltf.Scalar, Count: 3}, []byte{0, 1, 255}))
		},
	} {
		d := extended()
		change(d)
		save(name, d)
	}
	for _, name := range []string{"models/Fox.glb", "models/SimpleSparseAccessor.gltf", "saved/EXT_texture_webp.gltf", "saved/jpeg-named-png.gltf"} {
		d, err := gltf.Open(testenv.Corpus(t, name), gltf.Options{})
		if err != nil {
			t.Fatal(err)
		}
		save(filepath.Base(name), d)
	}
	if out, err := exec.Command("node", args...).CombinedOutput(); err != nil || len(out) > 0 {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestWriteDoesNotCopyTheBulk(t *testing.T) {
	d := gltfedit.New()
	d.Meshes = []gltf.Mesh{{Primitives: []gltf.Primitive{{Attributes: gltf.Attributes{"POSITION": gltfedit.Accessor(d, make([]mgl.Vec3, 1<<20))}}}}}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := d.WriteGLB(io.Discard)
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; err != nil || taken > 2<<20 {
		t.Errorf("took %d bytes to write 12 MiB: %v", taken, err)
	}
}

func TestWriteErrors(t *testing.T) {
	d := sheet(2)
	reader, writer := io.Pipe()
	reader.Close()
	wantError(t, d.WriteGLB(writer), "closed pipe")
	floats(t, d, 0)[4] = float32(math.NaN())
	wantError(t, d.WriteGLB(io.Discard), "accessor 0 holds NaN")
}

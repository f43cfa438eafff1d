package gltf_test

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/gltf/internal/draco"
	"vkview/gltf/internal/meshopt"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
)

func gltfpack(t *testing.T, flags string) []byte {
	t.Helper()
	in, out := filepath.Join(t.TempDir(), "in.glb"), filepath.Join(t.TempDir(), "out.glb")
	if err := os.WriteFile(in, write(t, sheet(19)), 0o644); err != nil {
		t.Fatal(err)
	}
	args := append([]string{filepath.Join(testenv.NodeModule(t, "gltfpack"), "cli.js"), "-i", in, "-o", out}, strings.Fields(flags)...)
	if output, err := exec.Command("node", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	data, err := os.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// split returns a GLB's document as it is stored, and its binary chunk.
func split(t *testing.T, file []byte) (*doc, []byte) {
	t.Helper()
	d, end := new(doc), 20+binary.LittleEndian.Uint32(file[12:])
	if err := json.Unmarshal(file[20:end], d); err != nil {
		t.Fatal(err)
	}
	return d, file[end+8:]
}

// drawn lists a model's numbers in an order that survives the reordering of vertices and triangles.
func drawn(t *testing.T, d *doc) (numbers []float32) {
	t.Helper()
	for _, mesh := range d.Meshes {
		p := mesh.Primitives[0]
		positions, indices := floats(t, d, p.Attributes["POSITION"]), floats(t, d, *p.Indices)
		slices.Reverse(indices)
		corner := func(i float32) float32 { return positions[3*int(i)] + 1.37*positions[3*int(i)+1] }
		size := 3
		if p.Mode != nil && *p.Mode == gltf.Lines {
			size = 2
		}
		faces := slices.Collect(slices.Chunk(indices, size))
		for _, face := range faces {
			for range size { // the codec may start a triangle at any corner
				if slices.ContainsFunc(face, func(i float32) bool { return corner(i) < corner(face[0]) }) {
					copy(face, append(slices.Clone(face[1:]), face[0]))
				}
			}
		}
		slices.SortFunc(faces, func(a, b []float32) int {
			return slices.CompareFunc(a, b, func(i, j float32) int { return int(math.Round(float64(corner(i)-corner(j)) * 500)) })
		})
		for _, name := range []string{"POSITION", "NORMAL", "TEXCOORD_0", "COLOR_0", "WEIGHTS_0"} {
			if index, ok := p.Attributes[name]; ok {
				values, width := floats(t, d, index), d.Accessors[index].Type.Components()
				for _, i := range slices.Concat(faces...) {
					numbers = append(numbers, values[int(i)*width:][:width]...)
				}
			}
		}
	}
	for _, sampler := range d.Animations[0].Samplers {
		for key := range slices.Chunk(floats(t, d, sampler.Output), d.Accessors[sampler.Output].Type.Components()) {
			if len(key) == 4 && key[0]+key[3] < 0 { // the same rotation
				key = new(mgl.Vec4(key).Mul(-1))[:]
			}
			numbers = append(numbers, key...)
		}
	}
	return numbers
}

func TestMeshoptMatchesGltfpack(t *testing.T) {
	seen := map[string]bool{}
	for _, c := range []struct {
		common, compression string
		tolerance           float64
	}{
		{"-noq", "-c -ce ext", 0},
		{"-noq", "-c -ce khr", 0},
		{"-vi", "-c -ce khr", 0},
		{"-vpf", "-cc -ce ext", 0.02},
		{"-vpf -vn 16 -vc 16", "-cz -ce khr", 0.002},
		{"-vpf", "-cz -ce khr", 0.02},
	} {
		file := gltfpack(t, c.common+" "+c.compression)
		packed := decode(t, file)
		got, want := drawn(t, packed), drawn(t, decode(t, gltfpack(t, c.common)))
		if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) <= c.tolerance }) {
			t.Errorf("%v differs from the uncompressed model", c)
		}
		if strings.Contains(strings.Join(packed.ExtensionsUsed, " "), "meshopt") {
			t.Errorf("%v: still uses %q", c, packed.ExtensionsUsed)
		}
		asStored, bin := split(t, file)
		for _, view := range asStored.BufferViews {
			for _, e := range []*gltf.Meshopt{view.Extensions.MeshoptEXT, view.Extensions.MeshoptKHR} {
				if e == nil {
					continue
				}
				seen[e.Mode], seen[e.Filter], seen[string(bin[e.ByteOffset:][:1])] = true, true, true
				for n := range e.ByteLength {
					cut := meshopt.Stream{Data: bin[e.ByteOffset:][:n], Count: e.Count, Stride: e.ByteStride, Mode: e.Mode, Filter: e.Filter}
					if _, err := cut.Decode(); err == nil {
						t.Fatalf("%v: no error for %d bytes of %+v", c, n, *e)
					}
				}
			}
		}
	}
	for _, feature := range []string{"ATTRIBUTES", "TRIANGLES", "INDICES", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR", "\xa0", "\xa1"} {
		if !seen[feature] {
			t.Errorf("gltfpack never used %q", feature)
		}
	}
}

// meshoptTriangle keeps its positions as literal planes of byte deltas.
func meshoptTriangle(count string) []byte {
	stream := "\xa1\xfa\xfa\xaa" + "\x00\xff\xff\x00\x7e\x7d" + "\x00\x00\xff\x00\x00\x7e" + strings.Repeat("\x00", 24)
	return triangle(
		`"buffer": 0, `, `"buffer": 0, "extensions": {"KHR_meshopt_compression":
			{"buffer": 1, "byteLength": 40, "byteStride": 12, "count": `+count+`, "mode": "ATTRIBUTES"}}, `,
		`{URI "byteLength": 36}`, `{"uri": "unread.bin", "byteLength": 36}, {"uri": "`+dataURI([]byte(stream))+`", "byteLength": 40}`,
	)
}

func TestMeshoptView(t *testing.T) {
	if got := floats(t, decode(t, meshoptTriangle("3")), 0); !slices.Equal(got, corners) {
		t.Errorf("got %v", got)
	}
	if _, err := gltf.Decode(meshoptTriangle("1e10"), nil, gltf.Options{}); !errors.As(err, new(*gltf.LimitError)) {
		t.Errorf("a huge count: %v", err)
	}
}

// surface returns the first primitive's area, and its normals and texture coordinates summed by area.
func surface(t *testing.T, d *doc) (sums [6]float64) {
	t.Helper()
	p := first(d)
	positions, normals, uvs := floats(t, d, p.Attributes["POSITION"]), floats(t, d, p.Attributes["NORMAL"]), floats(t, d, p.Attributes["TEXCOORD_0"])
	for face := range slices.Chunk(floats(t, d, *p.Indices), 3) {
		at := func(i int) mgl.Vec3 { return mgl.Vec3(positions[3*int(face[i]):]) }
		area := at(1).Sub(at(0)).Cross(at(2).Sub(at(0))).Len() / 6
		for _, i := range face {
			for k, v := range slices.Concat([]float32{1}, normals[3*int(i):][:3], uvs[2*int(i):][:2]) {
				sums[k] += math.Abs(float64(area * v))
			}
		}
	}
	return sums
}

func TestDraco(t *testing.T) {
	path := testenv.Corpus(t, "compressed/draco.glb")
	packed, err := gltf.Open(path, gltf.Options{})
	plain, plainErr := gltf.Open(testenv.Corpus(t, "models/CesiumMan.glb"), gltf.Options{})
	file, fileErr := os.ReadFile(path)
	if err := errors.Join(err, plainErr, fileErr); err != nil {
		t.Fatal(err)
	}
	got, want := surface(t, packed), surface(t, plain)
	if !slices.EqualFunc(got[:], want[:], func(a, b float64) bool { return math.Abs(a/b-1) < 0.005 }) || len(packed.ExtensionsRequired) > 0 {
		t.Errorf("got %v, want %v; requires %q", got, want, packed.ExtensionsRequired)
	}
	asStored, bin := split(t, file)
	view := asStored.BufferViews[first(asStored).Extensions.Draco.BufferView]
	for n := 0; n < view.ByteLength; n += 1 + n/16 {
		if _, err := draco.Decode(bin[view.ByteOffset:][:n], func(int) error { return nil }); err == nil {
			t.Errorf("no error for %d bytes of %d", n, view.ByteLength)
		}
	}
	copy(bin[view.ByteOffset+12:], "\xff\xff\xff\xff\x07\xff\xff\xff\xff\x03") // the counts of vertices and faces
	if _, err := gltf.Decode(file, nil, gltf.Options{}); !errors.As(err, new(*gltf.LimitError)) {
		t.Errorf("huge counts: %v", err)
	}
}

func TestDracoFallback(t *testing.T) {
	d := decode(t, triangle(`{"attributes"`, `{"extensions": {"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 0}}}, "attributes"`))
	if got := floats(t, d, 0); !slices.Equal(got, corners) || first(d).Extensions.Draco != nil {
		t.Errorf("got %v", got)
	}
}

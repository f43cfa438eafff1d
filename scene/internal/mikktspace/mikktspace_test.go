package mikktspace

import (
	"bytes"
	"math"
	"os/exec"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
)

type input struct {
	positions, normals []mgl.Vec3
	uvs                []mgl.Vec2
	indices            []uint32
}

func (in input) generate() Result { return Generate(in.positions, in.normals, in.uvs, in.indices) }

// globe has collapsed triangles at its poles, and a texture that mapU can mirror or squash.
func globe(n int, mapU func(float32) float32) (in input) {
	for row := range n + 1 {
		for column := range n + 1 {
			u, v := float32(column)/float32(n), float32(row)/float32(n)
			sinU, cosU := math.Sincos(2 * math.Pi * float64(u))
			radius := math.Sin(math.Pi * float64(min(v, 1-v)))
			p := mgl.Vec3{float32(radius * sinU), float32(math.Cos(math.Pi * float64(v))), float32(radius * cosU)}
			in.positions, in.normals = append(in.positions, p), append(in.normals, p)
			in.uvs = append(in.uvs, mgl.Vec2{mapU(u), v + mapU(u)*mapU(u)/4})
			at, below := uint32(row*(n+1)+column), uint32(n+1)
			if row < n && column < n {
				in.indices = append(in.indices, at, at+below, at+1, at+1, at+below, at+below+1)
			}
		}
	}
	return in
}

func mirror(u float32) float32 { return min(u, 1-u) }

func perCorner[T any](values []T, indices []uint32) (out []T) {
	for _, index := range indices {
		out = append(out, values[index])
	}
	return out
}

func (in input) unwelded() input {
	out := input{perCorner(in.positions, in.indices), perCorner(in.normals, in.indices), perCorner(in.uvs, in.indices), nil}
	for i := range in.indices {
		out.indices = append(out.indices, uint32(i))
	}
	return out
}

func firstPrimitive(t *testing.T, name string) input {
	doc, err := gltf.Open(testenv.Corpus(t, name), gltf.Options{})
	expect.NoError(t, err)
	p := doc.Meshes[0].Primitives[0]
	floats := func(name string) []float32 {
		values, err := doc.Floats(p.Attributes[name])
		expect.NoError(t, err)
		return values
	}
	indices, err := doc.Uints(*p.Indices)
	expect.NoError(t, err)
	return input{
		reinterpret.Cast[mgl.Vec3](floats("POSITION")), reinterpret.Cast[mgl.Vec3](floats("NORMAL")),
		reinterpret.Cast[mgl.Vec2](floats("TEXCOORD_0")), indices,
	}
}

func reference(t *testing.T, in input) []mgl.Vec4 {
	const script = `const fs = require('fs'), all = new Float32Array(new Uint8Array(fs.readFileSync(0)).buffer), n = all.length / 8;
		const tangents = require(process.argv[1]).generateTangents(all.slice(0, 3*n), all.slice(3*n, 6*n), all.slice(6*n));
		process.stdout.write(Buffer.from(tangents.buffer));`
	in = in.unwelded()
	node := exec.Command("node", "-e", script, testenv.NodeModule(t, "mikktspace"))
	node.Stdin = bytes.NewReader(slices.Concat(reinterpret.Bytes(in.positions), reinterpret.Bytes(in.normals), reinterpret.Bytes(in.uvs)))
	out, err := node.Output()
	expect.NoError(t, err)
	return reinterpret.Cast[mgl.Vec4](out)
}

func TestAgreesWithTheReference(t *testing.T) {
	for name, build := range map[string]func(*testing.T) input{
		"mirrored": func(*testing.T) input { return globe(16, mirror) },
		"unwelded": func(*testing.T) input { return globe(16, mirror).unwelded() },
		"squashed": func(*testing.T) input {
			return globe(16, func(u float32) float32 { return min(u, 0.25) + max(u, 0.3125) })
		},
		"CesiumMan": func(t *testing.T) input { return firstPrimitive(t, "models/CesiumMan.glb") },
	} {
		t.Run(name, func(t *testing.T) {
			in := build(t)
			r, want, compared := in.generate(), reference(t, in), 0
			for corner, got := range perCorner(r.Tangents, r.Indices) {
				p := perCorner(in.positions, in.indices[corner/3*3:][:3])
				if p[0] == p[1] || p[1] == p[2] || p[2] == p[0] || want[corner] == (mgl.Vec4{1, 0, 0, -1}) {
					continue // never drawn, or the reference has no answer
				}
				compared++
				if !(got.Vec3().Sub(want[corner].Vec3()).Len() < 1e-3) || got[3] != -want[corner][3] {
					t.Fatalf("corner %d is %v, and the reference, whose w is opposite, has %v", corner, got, want[corner])
				}
			}
			if compared < len(in.indices)*3/4 {
				t.Errorf("only %d corners of %d were compared", compared, len(in.indices))
			}
		})
	}
}

func TestUprightPictureIsRightHanded(t *testing.T) {
	facing := mgl.Vec3{0, 0, 1}
	r := Generate([]mgl.Vec3{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, []mgl.Vec3{facing, facing, facing}, []mgl.Vec2{{0, 1}, {1, 1}, {0, 0}}, []uint32{0, 1, 2})
	if want := slices.Repeat([]mgl.Vec4{{1, 0, 0, 1}}, 3); !slices.Equal(r.Tangents, want) || r.Copies != nil {
		t.Errorf("got %+v", r)
	}
}

func TestOnlyTheMirrorSeamIsSplit(t *testing.T) {
	in := globe(8, mirror)
	before := slices.Clone(in.indices)
	r := in.generate()
	if len(r.Copies) != 7 || !slices.Equal(in.indices, before) {
		t.Fatalf("copies are %v, or the indices were changed", r.Copies)
	}
	for corner, vertex := range r.Indices {
		if copied := int(vertex) - len(in.positions); copied >= 0 {
			vertex = r.Copies[copied]
		}
		if vertex != before[corner] {
			t.Fatalf("corner %d moved from vertex %d to %d", corner, before[corner], vertex)
		}
	}
}

func TestBrokenAttributesStillGiveUnitTangents(t *testing.T) {
	in := globe(8, func(u float32) float32 { return min(u, 0.5) })
	nan, huge := float32(math.NaN()), float32(math.Inf(1))
	in.positions[11][0], in.positions[20][1], in.uvs[30][0], in.normals[38], in.normals[47][2] = nan, huge, nan, mgl.Vec3{}, nan
	in.indices = in.indices[:len(in.indices)-10]
	for i, tangent := range in.generate().Tangents {
		if !(math.Abs(float64(tangent.Vec3().Len())-1) < 1e-5) || tangent[3]*tangent[3] != 1 {
			t.Errorf("tangent %d is %v", i, tangent)
		}
	}
}

func BenchmarkGenerate(b *testing.B) {
	in := globe(256, mirror)
	for b.Loop() {
		in.generate()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(in.indices)/3), "ns/triangle")
}

package demo

import (
	"bytes"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
)

func elements[T any](doc *gltf.Document, accessor int) []T {
	return reinterpret.Cast[T](doc.Buffers[doc.BufferViews[*doc.Accessors[accessor].BufferView].Buffer].Data)
}

func primitives(doc *gltf.Document) []gltf.Primitive {
	return slices.Concat(doc.Meshes[0].Primitives, doc.Meshes[1].Primitives)
}

// skinMatrices returns how each joint moves its vertices at a key of a clip, or at rest if clip is nil.
func skinMatrices(doc *gltf.Document, clip *gltf.Animation, key int) (matrices [jointCount]mgl.Affine) {
	nodes := slices.Clone(doc.Nodes)
	for i := 0; clip != nil && i < len(clip.Channels); i++ {
		target, values := clip.Channels[i].Target, clip.Samplers[clip.Channels[i].Sampler].Output
		switch node := &nodes[*target.Node]; target.Path {
		case "translation":
			node.Translation = &elements[vec](doc, values)[key]
		case "rotation":
			node.Rotation = &elements[mgl.Vec4](doc, values)[key]
		case "scale":
			node.Scale = &elements[vec](doc, values)[key]
		}
	}
	var visit func(node int, parent mgl.Affine)
	visit = func(node int, parent mgl.Affine) {
		world := parent.Mul(nodes[node].Transform().Affine())
		matrices[node] = world.Mul(elements[mgl.Mat4](doc, *doc.Skins[0].InverseBindMatrices)[node].Affine())
		for _, child := range nodes[node].Children {
			visit(child, world)
		}
	}
	visit(int(hips), mgl.IdentAffine())
	return matrices
}

func keyCount(doc *gltf.Document, clip *gltf.Animation) int {
	return doc.Accessors[clip.Samplers[0].Input].Count
}

func TestShape(t *testing.T) {
	doc := Document()
	bounds, triangles := mgl.EmptyBox(), 0
	for _, p := range primitives(doc) {
		positions, normals := elements[vec](doc, p.Attributes["POSITION"]), elements[vec](doc, p.Attributes["NORMAL"])
		for corners := range slices.Chunk(elements[uint32](doc, *p.Indices), 3) {
			a, b, c := positions[corners[0]], positions[corners[1]], positions[corners[2]]
			bounds, triangles = bounds.Extend(a), triangles+1
			normal := normals[corners[0]].Add(normals[corners[1]]).Add(normals[corners[2]])
			if face := b.Sub(a).Cross(c.Sub(a)); face.Len() == 0 || face.Len() > 1e-4 && face.Dot(normal) < 0 {
				t.Fatalf("the triangle at %v has no area, or faces away from its normals", a)
			}
		}
	}
	if numeric.Abs(bounds.Min[1]) > 1e-6 || bounds.Max[1] < 1 || bounds.Max[1] > 1.5 || triangles < 8000 || triangles > 15000 {
		t.Errorf("%d triangles in %v", triangles, bounds)
	}
	if names := doc.Meshes[1].TargetNames(); !slices.Equal(names, []string{"Blink", "Smile"}) {
		t.Errorf("the morph targets are %q", names)
	}
}

func TestRig(t *testing.T) {
	doc := Document()
	var pull [jointCount]float32
	for _, p := range primitives(doc) {
		joints := elements[[4]uint16](doc, p.Attributes["JOINTS_0"])
		for i, weights := range elements[mgl.Vec4](doc, p.Attributes["WEIGHTS_0"]) {
			if !(numeric.Abs(weights.Dot(mgl.Vec4{1, 1, 1, 1})-1) < 1e-6) {
				t.Fatalf("the weights %v do not sum to one", weights)
			}
			for k, weight := range weights {
				pull[joints[i][k]] = max(pull[joints[i][k]], weight)
			}
		}
	}
	for j, matrix := range skinMatrices(doc, nil, 0) {
		if p := (vec{1, 2, 3}); pull[j] < 0.5 || matrix.Point(p).Sub(p).Len() > 1e-6 {
			t.Errorf("%s has weights up to %g, and at rest the matrix %v", doc.Nodes[j].Name, pull[j], matrix)
		}
	}
}

// The last key is a copy of the first, so a pop would show as a jolt in the keys round it.
func TestClipsLoopSmoothly(t *testing.T) {
	doc := Document()
	for _, clip := range doc.Animations {
		for _, channel := range clip.Channels {
			values := elements[float32](doc, clip.Samplers[channel.Sampler].Output)
			width := len(values) / keyCount(doc, &clip)
			loop := len(values) - width
			for c := range width {
				jolt := func(i int) float32 { return numeric.Abs(values[(i+loop-width)%loop] - 2*values[i] + values[i+width]) }
				var elsewhere float32
				for i := c + 2*width; i < loop-width; i += width {
					elsewhere = max(elsewhere, jolt(i))
				}
				if values[c] != values[loop+c] || jolt(c) > 1.5*elsewhere+1e-5 {
					t.Errorf("%s: the %s of %s pops", clip.Name, channel.Target.Path, doc.Nodes[*channel.Target.Node].Name)
				}
			}
		}
	}
}

func TestFeetArePlanted(t *testing.T) {
	doc := Document()
	groundSpeed := map[string]float32{"Walk": stride / (stance * walkSeconds)}
	for _, clip := range doc.Animations {
		for _, j := range []joint{foot, foot + right} {
			sole := vec{j.bone().position[0], 0, 0.04}
			planted, before := 0, skinMatrices(doc, &clip, 0)[j].Point(sole)
			for key := 1; key < keyCount(doc, &clip); key++ {
				now := skinMatrices(doc, &clip, key)[j].Point(sole)
				if now[1] < 1e-4 && before[1] < 1e-4 {
					planted++
					if slip := now.Sub(before).Add(vec{0, 0, groundSpeed[clip.Name] / keysPerSecond}).Len(); slip > 1e-4 || now[1] < -1e-4 {
						t.Errorf("%s, key %d: a foot at %v slips by %g", clip.Name, key, now, slip)
					}
				}
				before = now
			}
			if planted < keyCount(doc, &clip)/2 {
				t.Errorf("%s: a foot is on the ground for only %d keys", clip.Name, planted)
			}
		}
	}
}

func TestTilesFitTheAtlas(t *testing.T) {
	patches := slices.Concat(coatPatches(), glossyPatches())
	for _, p := range patches {
		p.tessellate()
	}
	paintAtlas(patches, newFur())
	var tiles []image.Rectangle
	for _, p := range patches {
		tile := image.Rectangle{p.corner, p.corner.Add(p.tile)}
		if !tile.In(image.Rect(0, 0, atlasWidth, atlasHeight)) || slices.ContainsFunc(tiles, tile.Overlaps) {
			t.Errorf("the tile %v does not fit", tile)
		}
		tiles = append(tiles, tile)
	}
}

func TestDeterministic(t *testing.T) {
	if first, second := Document(), Document(); !reflect.DeepEqual(first, second) {
		t.Error("two documents differ")
	}
}

func TestKhronosValidatorPasses(t *testing.T) {
	const script = `const [, validator, file] = process.argv;
require(validator).validateBytes(new Uint8Array(require("fs").readFileSync(file))).then(({issues}) =>
	issues.messages.filter(m => m.severity < 2).forEach(m => console.log(m.pointer, m.message)))`
	validator, path := testenv.NodeModule(t, "gltf-validator"), filepath.Join(t.TempDir(), "demo.glb")
	var glb bytes.Buffer
	if err := Document().WriteGLB(&glb); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, glb.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	if findings, err := exec.Command("node", "-e", script, validator, path).CombinedOutput(); err != nil || len(findings) > 0 {
		t.Errorf("%v\n%.2000s", err, findings)
	}
}

func BenchmarkDocument(b *testing.B) {
	for b.Loop() {
		Document()
	}
}

package diff

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// The clips of the limb, and some of their channels.
const (
	bend, travel                      = 0, 1
	bendElbow, bendWrist, travelsRoot = 0, 1, 0
)

// limbSize is the diagonal of the limb at rest.
var limbSize = math.Sqrt(0.5*0.5 + 3*3 + 0.5*0.5)

func limb() *gltf.Document { return fixture.Limb(12, 2) }

func compareDocs(t testing.TB, first, second *gltf.Document) *Report {
	t.Helper()
	r, err := Run(t.Context(), Input{"first", fixture.Model(t, first)}, Input{"second", fixture.Model(t, second)}, Options{Tolerance: DefaultTolerance})
	expect.NoError(t, err)
	return r
}

func open(t testing.TB, path string) *gltf.Document {
	t.Helper()
	doc, err := importer.Open(t.Context(), path, importer.Options{})
	expect.NoError(t, err)
	return doc
}

// edited adds a changed copy of an accessor.
func edited[T gltfedit.Element](t testing.TB, doc *gltf.Document, accessor int, edit func([]T) []T) int {
	floats, err := doc.Floats(accessor)
	expect.NoError(t, err)
	return gltfedit.Accessor(doc, edit(reinterpret.Cast[T](slices.Clone(floats))))
}

// each turns a change to one element into a change to all.
func each[T any](change func(T) T) func([]T) []T {
	return func(items []T) []T {
		for i := range items {
			items[i] = change(items[i])
		}
		return items
	}
}

func retime(t testing.TB, doc *gltf.Document, change func(float32) float32) {
	for _, clip := range doc.Animations {
		for i := range clip.Samplers {
			clip.Samplers[i].Input = edited(t, doc, clip.Samplers[i].Input, each(change))
		}
	}
}

// editKeys changes the values of every channel of a clip, a key at a time.
func editKeys(t testing.TB, doc *gltf.Document, clip int, edit func(values []float32, width int) []float32) {
	for i := range doc.Animations[clip].Samplers {
		sampler := &doc.Animations[clip].Samplers[i]
		kind := doc.Accessors[sampler.Output].Type
		sampler.Output = edited(t, doc, sampler.Output, func(values []float32) []float32 { return edit(values, kind.Components()) })
		doc.Accessors[sampler.Output].Type = kind
		doc.Accessors[sampler.Output].Count /= kind.Components()
	}
}

// place puts a document's scene under a new root.
func place(doc *gltf.Document, root gltf.Node) {
	root.Children, doc.Scenes[0].Nodes = doc.Scenes[0].Nodes, nil
	gltfedit.Root(doc, root)
}

// unweld gives each triangle of the limb its own vertices, and shuffles the triangles.
func unweld(t testing.TB, doc *gltf.Document) {
	p := &doc.Meshes[0].Primitives[0]
	indices, err := doc.Uints(*p.Indices)
	expect.NoError(t, err)
	joints, err := doc.Uints(p.Attributes["JOINTS_0"])
	expect.NoError(t, err)
	var order []uint32
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(len(indices) / 3) {
		order = append(order, indices[3*i:][:3]...)
	}
	for _, attributes := range []gltf.Attributes{p.Attributes, p.Targets[0]} {
		attributes["POSITION"] = edited(t, doc, attributes["POSITION"], picked[mgl.Vec3](order))
	}
	p.Attributes["WEIGHTS_0"] = edited(t, doc, p.Attributes["WEIGHTS_0"], picked[mgl.Vec4](order))
	var split [][4]uint16
	for _, v := range order {
		split = append(split, [4]uint16{uint16(joints[4*v]), uint16(joints[4*v+1])})
	}
	p.Attributes["JOINTS_0"], p.Indices = gltfedit.Accessor(doc, split), nil
}

func picked[T any](order []uint32) func([]T) []T {
	return func(items []T) (chosen []T) {
		for _, i := range order {
			chosen = append(chosen, items[i])
		}
		return chosen
	}
}

// slowGap tries every vertex against every triangle, and shares no code with the gauge. The mean is by area at rest.
func slowGap(t testing.TB, first, second *gltf.Document, clip int, time float32) (largest, mean float64) {
	var rest, posed [2]scene.Surface
	for side, doc := range []*gltf.Document{first, second} {
		inst := fixture.Instance(t, doc)
		inst.Play(nil)
		inst.Update()
		rest[side] = inst.Surfaces(skin.Linear)[0]
		inst.Play(inst.Model().Clips[clip])
		inst.Seek(time)
		inst.Update()
		posed[side] = inst.Surfaces(skin.Linear)[0]
	}
	for side, own := range posed {
		other, distances := posed[1-side], make([]float64, len(own.Positions))
		for v, p := range own.Positions {
			distances[v] = math.Inf(1)
			for corners := range slices.Chunk(other.Indices, 3) {
				distances[v] = min(distances[v], slowToTriangle(p, other.Positions[corners[0]], other.Positions[corners[1]], other.Positions[corners[2]]))
			}
		}
		var sum, total float64
		for corners := range slices.Chunk(own.Indices, 3) {
			at := rest[side].Positions
			area := float64(at[corners[1]].Sub(at[corners[0]]).Cross(at[corners[2]].Sub(at[corners[0]])).Len())
			sum, total = sum+area*(distances[corners[0]]+distances[corners[1]]+distances[corners[2]])/3, total+area
		}
		largest, mean = max(largest, slices.Max(distances)), mean+sum/total/2
	}
	return largest, mean
}

func slowToTriangle(p, a, b, c mgl.Vec3) float64 {
	normal := b.Sub(a).Cross(c.Sub(a))
	inside, least := normal.Len() > 0, math.Inf(1)
	for _, edge := range [][2]mgl.Vec3{{a, b}, {b, c}, {c, a}} {
		along, to := edge[1].Sub(edge[0]), p.Sub(edge[0])
		inside = inside && along.Cross(to).Dot(normal) >= 0
		least = min(least, float64(to.Sub(along.Mul(min(max(to.Dot(along)/max(along.Dot(along), 1e-30), 0), 1))).Len()))
	}
	if inside {
		return math.Abs(float64(p.Sub(a).Dot(normal.Normalize())))
	}
	return least
}

func near(t testing.TB, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func wantCauses(t testing.TB, clip Clip, codes ...string) {
	t.Helper()
	if got := namesOf(clip.Causes, func(c Cause) string { return c.Code }); !slices.Equal(got, codes) {
		t.Errorf("%s has the causes %q, want %q", clip.Name, clip.Causes, codes)
	}
}

package vk

import (
	"fmt"
	"image/color"
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
)

type card struct {
	z     float32
	color mgl.Vec4
}

// addCards adds one blended primitive of squares that face +Z, each a little to the side of the next.
// It has a morph target, so that every skinning path has work to do.
func addCards(doc *gltf.Document, cards ...card) {
	var positions []mgl.Vec3
	var colors []mgl.Vec4
	var indices []uint32
	for _, c := range cards {
		for _, corner := range []uint32{0, 1, 2, 0, 2, 3} {
			indices = append(indices, uint32(len(positions))+corner)
		}
		x := 4 * c.z
		positions = append(positions, mgl.Vec3{x - 1, -1, c.z}, mgl.Vec3{x + 1, -1, c.z}, mgl.Vec3{x + 1, 1, c.z}, mgl.Vec3{x - 1, 1, c.z})
		colors = append(colors, c.color, c.color, c.color, c.color)
	}
	node := fixture.AddQuad(doc, gltf.Material{AlphaMode: "BLEND", DoubleSided: true}, gltf.Node{})
	p := &doc.Meshes[*doc.Nodes[node].Mesh].Primitives[0]
	p.Attributes = gltf.Attributes{"POSITION": gltfedit.Accessor(doc, positions), "COLOR_0": gltfedit.Accessor(doc, colors)}
	p.Indices, p.Targets = new(gltfedit.Accessor(doc, indices)), []gltf.Attributes{{"POSITION": p.Attributes["POSITION"]}}
}

func TestCardsBlendInOrderFromEverySide(t *testing.T) {
	red, green, blue := card{0.05, mgl.Vec4{1, 0, 0, 0.5}}, card{0, mgl.Vec4{0, 1, 0, 0.5}}, card{-0.05, mgl.Vec4{0, 0, 1, 0.5}}
	one, two := gltfedit.New(), gltfedit.New()
	addCards(one, green, red, blue)
	addCards(two, red, blue) // no order of whole primitives is right
	addCards(two, green)
	r := newRenderer(t, Options{})
	for _, doc := range []*gltf.Document{one, two} {
		frame := unlitFrame(t, doc)
		for _, frame.Style.Skinning = range allPaths {
			for _, eye := range []mgl.Vec3{{0, 0, 5}, {-3, 2, 4}, {3, -1, 4}, {0, 0, -5}, {3, 2, -4}, {-3, -2, -4}} {
				frame.Camera.Position = eye
				img, want := picture(t, r, frame), mgl.Vec3{0.5, 0.25, 0.125}
				if eye[2] < 0 {
					want = mgl.Vec3{0.125, 0.25, 0.5}
				}
				for x := side/2 - 8; x <= side/2+8 && !t.Failed(); x++ {
					checkPixel(t, fmt.Sprintf("%d primitives from %v on path %d", len(doc.Meshes), eye, frame.Style.Skinning), img, x, side/2, want)
				}
			}
		}
	}
}

func TestSolidAlphaHidesWhatCrossesIt(t *testing.T) {
	doc := gltfedit.New()
	for i, c := range []mgl.Vec4{{1, 0, 0, 1}, {0, 0, 1, 1}} {
		m := glass(c)
		// Clear at the bottom, so that the material does need blending.
		solid := color.NRGBA{255, 255, 255, 255}
		m.PBRMetallicRoughness.BaseColorTexture = gltfedit.Texture(doc, "", fixture.PNG(1, solid, solid, solid, color.NRGBA{}))
		fixture.AddQuad(doc, m, gltf.Node{Rotation: new(mgl.QuatRotate(float32(i)-0.5, mgl.Vec3{0, 1, 0}).XYZW())})
	}
	img := picture(t, newRenderer(t, Options{}), unlitFrame(t, doc))
	for _, x := range []int{2, 8, 14} {
		checkPixel(t, "on the right", img, side/2+x, side/2, mgl.Vec3{1, 0, 0})
		checkPixel(t, "on the left", img, side/2-x, side/2, mgl.Vec3{0, 0, 1})
	}
}

func TestToonQueueComesBeforeDistance(t *testing.T) {
	doc := gltfedit.New()
	near := glass(mgl.Vec4{1, 0, 0, 0.5})
	near.Extensions.MToon = &gltf.MToon{RenderQueueOffsetNumber: -1}
	fixture.AddQuad(doc, near, gltf.Node{Translation: &mgl.Vec3{0, 0, 1}})
	fixture.AddQuad(doc, glass(mgl.Vec4{0, 1, 0, 0.5}), gltf.Node{})
	r := newRenderer(t, Options{})
	checkMiddle(t, "queued first", picture(t, r, unlitFrame(t, doc)), mgl.Vec3{0.25, 0.5, 0})
	near.Extensions.MToon.TransparentWithZWrite = true
	checkMiddle(t, "writing depth", picture(t, r, unlitFrame(t, doc)), mgl.Vec3{0.5, 0, 0})
}

func TestCrowdPastTheSortingBudgetIsAllDrawn(t *testing.T) {
	const copies = mostSortedItems + 44
	doc := gltfedit.New()
	addCards(doc, card{0, mgl.Vec4{1, 1, 1, 0.5}})
	doc.Materials[0].DoubleSided = false
	r, frame := newRenderer(t, Options{Samples: 1}), unlitFrame(t, doc)
	for len(frame.Instances) < copies {
		frame.Instances = append(frame.Instances, scene.NewInstance(frame.Instances[0].Model()))
	}
	for _, frame.Style.Skinning = range allPaths {
		picture(t, r, frame)
		if got := r.Stats().Triangles; got != 2*copies {
			t.Errorf("on path %d, %d triangles of %d are drawn", frame.Style.Skinning, got, 2*copies)
		}
	}
}

func TestEveryPassAllocatesNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("short runs are for the race detector, which allocates")
	}
	doc := fixture.Quad(clearGlass())
	addCards(doc, card{0.1, mgl.Vec4{1, 0, 0, 0.5}}, card{0.2, mgl.Vec4{0, 1, 0, 1}})
	p := &doc.Meshes[1].Primitives[0]
	p.Targets[0]["COLOR_0"], doc.Meshes[1].Weights = p.Attributes["COLOR_0"], []float32{0.1}
	r, frame := newRenderer(t, Options{}), frameOf(t, doc)
	frame.Stage.SelfShadows, frame.Stage.Ground = true, Ground{Center: mgl.Vec3{0, -2, 0}, Radius: 30, Shadows: true}
	step := func() {
		if err := r.Draw(frame); err != nil {
			t.Fatal(err)
		}
	}
	for _, frame.Style.Skinning = range allPaths {
		step()
		step()
		if allocs := testing.AllocsPerRun(3, step); allocs > 0 {
			t.Errorf("on path %d, %v allocations a frame", frame.Style.Skinning, allocs)
		}
	}
}

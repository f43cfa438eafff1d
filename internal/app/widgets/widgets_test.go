package widgets

import (
	"image"
	"math"
	"strings"
	"testing"

	"vkview/mgl"
)

var testSize = image.Pt(400, 300)

// inked returns the box round what was drawn.
func inked(c *Canvas) (box image.Rectangle) {
	vertices := c.Overlay().Vertices
	for i := 0; i < len(vertices); i += 6 {
		from, to := vertices[i].Position, vertices[i+2].Position
		box = box.Union(image.Rect(int(from[0]), int(from[1]), int(to[0]), int(to[1])))
	}
	return box
}

func TestAnEmptyCanvasCostsNothing(t *testing.T) {
	if allocations := testing.AllocsPerRun(1, func() {
		var c Canvas
		c.Begin(testSize, 2)
		if c.Overlay().Atlas != nil {
			t.Error("there is an atlas")
		}
	}); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

// Text is crisp if each texel of the atlas lands on exactly one pixel.
func TestGlyphsAreDrawnPixelForPixel(t *testing.T) {
	for _, scale := range []float32{0.5, 1, 1.25, 2, 4} {
		var c Canvas
		c.Begin(testSize, scale)
		for face := range faceCount {
			c.Text(image.Rect(3, 5, 390, 80), face, Middle, Ink, "Hé")
		}
		if c.atlas.full {
			t.Errorf("scale %g: the atlas cannot hold ASCII", scale)
		}
		side := float32(c.Overlay().Atlas.Rect.Dx())
		for _, v := range c.Overlay().Vertices {
			for axis := range 2 {
				if off := math.Remainder(float64(v.UV[axis]*side-v.Position[axis]), 1); math.Abs(off) > 1e-3 {
					t.Fatalf("scale %g: a corner is %g of a texel off", scale, off)
				}
			}
		}
		c.Begin(testSize, scale)
		c.Text(c.Clip, Body, Start, Ink, "H")
		if height := float32(inked(&c).Dy()); height < 9*scale || height > 10*scale+1 {
			t.Errorf("scale %g: a capital is %g high", scale, height)
		}
	}
}

func TestTextStaysInItsRectangle(t *testing.T) {
	var c Canvas
	for _, text := range []string{"mixamorig:LeftHandIndex1", "\x00\n\xff\u202e右腕\U0010ffff", strings.Repeat("\u0301", 1<<20)} {
		for width := 0; width < 200; width += 7 {
			c.Begin(testSize, 1)
			r := image.Rect(50, 50, 50+width, 80)
			c.Text(r, Body, End, Ink, text)
			if !inked(&c).In(r.Inset(-12)) || width > 20 && inked(&c).Empty() {
				t.Errorf("%.20q in %v covers %v", text, r, inked(&c))
			}
		}
	}
}

func TestANewGlyphIsANewAtlas(t *testing.T) {
	var c Canvas
	draw := func(text string) *image.Alpha {
		c.Begin(testSize, 1)
		c.Text(c.Clip, Body, Start, Ink, text)
		return c.Overlay().Atlas
	}
	if first := draw("a"); draw("b9") != first || draw("Ж") == first {
		t.Error("the atlas must change when, and only when, it gains a glyph")
	}
	for !c.atlas.full {
		c.atlas.add(image.Pt(100, 100), func(int, int) uint8 { return 0 })
	}
	draw("Ω")
	if c.atlas.full || inked(&c).Empty() {
		t.Error("a full atlas did not start again")
	}
}

func TestTrianglesAreClipped(t *testing.T) {
	var c Canvas
	c.Begin(testSize, 1)
	c.Triangle(mgl.Vec2{-5000, -5000}, mgl.Vec2{9000, -5000}, mgl.Vec2{200, 9000}, Ink)
	var area float32
	for v := c.Overlay().Vertices; len(v) > 0; v = v[3:] {
		p, q, r := v[0].Position, v[1].Position, v[2].Position
		area += ((q[0]-p[0])*(r[1]-p[1]) - (q[1]-p[1])*(r[0]-p[0])) / 2
	}
	if math.Abs(float64(area)-400*300) > 10 {
		t.Errorf("a triangle round the whole canvas covers %g pixels", area)
	}
}

func TestPhrases(t *testing.T) {
	var c Canvas
	first := c.Say("").Count(1, "key").Then(" ").Count(1002003, "key").String()
	second := c.Say("x").Float(-0.001, 2).Then(" ").Float(-2.5, 1).Then(" ").Float(3e20, 3).String()
	if first != "1 key 1,002,003 keys" || second != "x0.00 -2.5 3.0e+20" {
		t.Errorf("got %q and %q", first, second)
	}
}

func TestADragStaysWithItsWidget(t *testing.T) {
	var u UI
	var values [2]float32
	pass := func(p Pointer) {
		u.Begin(testSize, 1, p)
		for i := range values {
			values[i], _ = u.Slider(image.Rect(0, 20*i, 100, 20*i+20), "", values[i], 0, 10, 1, "")
		}
	}
	pass(Pointer{At: image.Pt(10, 5), Down: true, Pressed: true})
	pass(Pointer{At: image.Pt(70, 30), Down: true})
	pass(Pointer{At: image.Pt(20, 5)})
	if values != [2]float32{7, 0} {
		t.Errorf("got %v", values)
	}
}

package vk

import (
	"testing"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
)

func TestClearGroundHidesNothingUnderIt(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddSphere(doc, fixture.Matte(1, 0, 0), gltf.Node{}, 8)
	r := newRenderer(t, Options{})
	for _, eye := range []mgl.Vec3{{0, 6, 5}, {-7, 3, 1}, {4, 2.1, -4}, {3, -4, 3}} {
		for _, level := range []float32{0, 2} {
			frame := frameOf(t, doc)
			frame.Camera.Position, frame.Stage.Background = eye, mgl.Vec4{0.1, 0.3, 0.5, 1}
			want := picture(t, r, frame)
			frame.Stage.Ground = Ground{Center: mgl.Vec3{1, level, -2}, Radius: 40}
			if n := differences(picture(t, r, frame), want, 1); n > 0 || covered(want) == 0 {
				t.Errorf("from %v, a ground at %g changes %d pixels; the sphere covers %d", eye, level, n, covered(want))
			}
		}
	}
}

func TestDraftKeepsTheShadowInPlace(t *testing.T) {
	doc := gltfedit.New()
	fixture.AddSphere(doc, fixture.Matte(1, 0, 0), gltf.Node{}, 8)
	r, frame := newRenderer(t, Options{Samples: 1}), frameOf(t, doc)
	frame.Camera.Position, frame.Stage.Ground = mgl.Vec3{0, 6, -5}, Ground{Center: mgl.Vec3{0, -1, 0}, Radius: 40, Color: mgl.Vec4{0.5, 0.5, 0.5, 1}}
	frame.Stage.Sun.Direction, frame.Stage.Sun.Intensity = mgl.Vec3{0.3, -1, -1}, 3
	bare := picture(t, r, frame)
	frame.Stage.Ground.Shadows = true
	want := picture(t, r, frame)
	frame.Draft = true
	if shadow, moved := differences(bare, want, 20), differences(picture(t, r, frame), want, 20); shadow < 50 || moved > shadow/20 {
		t.Errorf("the shadow covers %d pixels, and a draft changes %d", shadow, moved)
	}
}

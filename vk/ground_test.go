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

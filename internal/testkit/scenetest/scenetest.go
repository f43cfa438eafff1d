// Package scenetest takes a fuzzed document the rest of the way to the screen,
// short of Vulkan, so that the parsers' fuzz targets also try what comes after them.
package scenetest

import (
	"testing"

	"vkview/gltf"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// Exercise flattens, poses and deforms doc. It may be refused, but if it is
// accepted then no index that a kernel or a shader would follow may be out of range.
func Exercise(t testing.TB, doc *gltf.Document) {
	t.Helper()
	model, err := scene.New(doc, scene.Options{Limits: gltf.Limits{Scale: 1.0 / 1024}})
	if err != nil {
		return
	}
	inst := scene.NewInstance(model)
	for _, clip := range model.Clips[:min(len(model.Clips), 3)] {
		inst.CrossFade(clip, 1)
		inst.Advance(0.37)
		inst.Update()
	}
	inst.AppendLights(nil)
	for i := range model.CameraCount() {
		inst.Camera(i).Clip(1, inst.Bounds())
	}
	for part := range model.Parts[:min(len(model.Parts), 64)] {
		exercisePart(t, inst, part)
	}
	scene.Camera{Position: mgl.Vec3{0, 0, 1}}.Fit(1, scene.Outline([]*scene.Instance{inst}, skin.Linear))
}

func exercisePart(t testing.TB, inst *scene.Instance, part int) {
	t.Helper()
	placed := inst.Model().Parts[part]
	p := inst.Model().Primitives[placed.Primitive]
	vertices := len(p.Mesh.Positions)
	for _, index := range p.Indices {
		if int(index) >= vertices {
			t.Fatalf("index %d of %d vertices", index, vertices)
		}
	}
	for _, joint := range p.Mesh.Joints {
		if joints := len(inst.Joints(placed.Rig)); int(joint) >= joints {
			t.Fatalf("joint %d of %d", joint, joints)
		}
	}
	for _, count := range []int{len(p.UVs[0]), len(p.UVs[1]), len(p.Colors)} {
		if count != 0 && count != vertices {
			t.Fatalf("an attribute has %d values for %d vertices", count, vertices)
		}
	}
	inst.Material(part)
	deformer, err := p.Deformer()
	if err != nil {
		t.Fatalf("the flattened mesh is unusable: %v", err)
	}
	deformed := make([]float32, vertices*p.Mesh.Stride())
	for _, method := range []skin.Method{skin.Linear, skin.DualQuaternion} {
		deformer.Deform(deformed, inst.SkinPose(part, method), 0, vertices)
	}
	inst.Surface(part, deformed)
}

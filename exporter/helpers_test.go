package exporter_test

import (
	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The nodes of the document that fixture.Arm returns.
const (
	meshNode = iota
	shoulder
	elbow
)

func setAttribute[T gltfedit.Element](doc *gltf.Document, name string, values ...T) {
	doc.Meshes[0].Primitives[0].Attributes[name] = gltfedit.Accessor(doc, values)
}

func setKeys(doc *gltf.Document, interpolation string, times []float32, values ...mgl.Vec4) {
	doc.Animations[0].Samplers[0] = gltf.AnimationSampler{Input: gltfedit.Accessor(doc, times), Output: gltfedit.Accessor(doc, values), Interpolation: interpolation}
}

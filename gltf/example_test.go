package gltf_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"vkview/gltf"
)

func Example() {
	folder := fstest.MapFS{"line.bin": {Data: []byte{0, 0, 0, 0, 1, 2, 3, 0}}}
	doc, err := gltf.Decode([]byte(`{
		"asset": {"version": "2.0"},
		"extensionsRequired": ["KHR_mesh_quantization"],
		"meshes": [{"name": "line", "primitives": [{"mode": 1, "attributes": {"POSITION": 0}}]}],
		"accessors": [{"bufferView": 0, "componentType": 5121, "type": "VEC3", "count": 2}],
		"bufferViews": [{"buffer": 0, "byteLength": 8, "byteStride": 4}],
		"buffers": [{"uri": "line.bin", "byteLength": 8}]
	}`), folder, gltf.Options{})
	if err != nil {
		log.Fatal(err)
	}
	mesh := doc.Meshes[0]
	positions, err := doc.Floats(mesh.Primitives[0].Attributes["POSITION"])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mesh.Name, positions)
	// Output: line [0 0 0 1 2 3]
}

package exporter_test

import (
	"bytes"
	"fmt"
	"log"

	"vkview/exporter"
	"vkview/gltf"
)

func ExampleWriteGLB() {
	// Any document will do, such as one from importer.Open. This one has no scene, and a rotation that is too long.
	doc, err := gltf.Decode([]byte(`{"asset": {"version": "2.0"}, "nodes": [{"rotation": [0, 2, 0, 0]}]}`), nil, gltf.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var glb bytes.Buffer
	if err := exporter.WriteGLB(&glb, doc); err != nil {
		log.Fatal(err)
	}

	written, err := gltf.Decode(glb.Bytes(), nil, gltf.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(written.Scenes[0].Nodes, *written.Nodes[0].Rotation)
	// Output: [0] [0 1 0 0]
}

//go:build !headless

package main

import (
	"encoding/binary"

	"vkview/gltf"
	"vkview/mgl"
)

// wandDocument builds a golden spike in memory. With no normals, it is flat shaded.
func wandDocument() *gltf.Document {
	ring := []mgl.Vec3{{0.03, 0, 0.4}, {0, 0.03, 0.4}, {-0.03, 0, 0.4}, {0, -0.03, 0.4}}
	tip, butt := mgl.Vec3{0, 0, 0.48}, mgl.Vec3{0, 0, -0.15}
	var corners []mgl.Vec3
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		corners = append(corners, a, b, tip, b, a, butt)
	}
	data, _ := binary.Append(nil, binary.LittleEndian, corners) // floats always encode
	return &gltf.Document{
		Asset:       gltf.Asset{Version: "2.0"},
		Nodes:       []gltf.Node{{Mesh: new(0), Rotation: new(mgl.QuatEuler(mgl.Vec3{0.5, -0.6, 0}).XYZW())}},
		Meshes:      []gltf.Mesh{{Primitives: []gltf.Primitive{{Attributes: gltf.Attributes{"POSITION": 0}, Material: new(0)}}}},
		Materials:   []gltf.Material{{PBRMetallicRoughness: gltf.MetallicRoughness{BaseColorFactor: &mgl.Vec4{1, 0.7, 0.15, 1}}}},
		Accessors:   []gltf.Accessor{{BufferView: new(0), ComponentType: gltf.Float32, Type: gltf.Vec3, Count: len(corners)}},
		BufferViews: []gltf.BufferView{{ByteLength: len(data)}},
		Buffers:     []gltf.Buffer{{ByteLength: len(data), Data: data}},
	}
}

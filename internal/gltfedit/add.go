// Package gltfedit adds data to a glTF document in memory, and cuts its animation keys
// without changing their curves. Slices are kept, not copied.
package gltfedit

import (
	"slices"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
)

// New returns a document with one empty scene.
func New() *gltf.Document {
	return &gltf.Document{Asset: gltf.Asset{Version: "2.0", Generator: "vkview"}, Scene: new(0), Scenes: make([]gltf.Scene, 1)}
}

// Append adds an item to one of a document's lists, and returns its index.
func Append[T any](list *[]T, item T) int {
	*list = append(*list, item)
	return len(*list) - 1
}

// Root adds a node to the first scene, and returns its index.
func Root(doc *gltf.Document, node gltf.Node) int {
	index := Append(&doc.Nodes, node)
	doc.Scenes[0].Nodes = append(doc.Scenes[0].Nodes, index)
	return index
}

// Child adds a node under parent, and returns its index.
func Child(doc *gltf.Document, parent int, node gltf.Node) int {
	index := Append(&doc.Nodes, node)
	doc.Nodes[parent].Children = append(doc.Nodes[parent].Children, index)
	return index
}

// View adds data as a buffer of its own, and returns the index of a view of it all.
func View(doc *gltf.Document, data []byte) int {
	buffer := Append(&doc.Buffers, gltf.Buffer{ByteLength: len(data), Data: data})
	return Append(&doc.BufferViews, gltf.BufferView{Buffer: buffer, ByteLength: len(data)})
}

// Element is what an accessor can hold: uint32 is for indices, and [4]uint16 for joints.
type Element interface {
	float32 | mgl.Vec2 | mgl.Vec3 | mgl.Vec4 | mgl.Mat4 | uint32 | [4]uint16
}

// Accessor adds elements, and returns their accessor's index. Writing the
// document works out the min and max that glTF requires of some.
func Accessor[T Element](doc *gltf.Document, elements []T) int {
	accessor := gltf.Accessor{BufferView: new(View(doc, reinterpret.Bytes(elements))), Count: len(elements), ComponentType: gltf.Float32}
	switch any(elements).(type) {
	case []float32:
		accessor.Type = gltf.Scalar
	case []mgl.Vec2:
		accessor.Type = gltf.Vec2
	case []mgl.Vec3:
		accessor.Type = gltf.Vec3
	case []mgl.Vec4:
		accessor.Type = gltf.Vec4
	case []mgl.Mat4:
		accessor.Type = gltf.Mat4
	case []uint32:
		accessor.Type, accessor.ComponentType = gltf.Scalar, gltf.Uint32
	case [][4]uint16:
		accessor.Type, accessor.ComponentType = gltf.Vec4, gltf.Uint16
	}
	return Append(&doc.Accessors, accessor)
}

// Texture adds an encoded image and a texture of it, and returns a use of that texture.
func Texture(doc *gltf.Document, name string, encoded []byte) *gltf.TextureInfo {
	image := Append(&doc.Images, gltf.Image{Name: name, Data: encoded})
	return &gltf.TextureInfo{Index: Append(&doc.Textures, gltf.Texture{Source: &image})}
}

// Channel adds a LINEAR channel to clip. The arguments times and values are accessors.
func Channel(clip *gltf.Animation, node int, path string, times, values int) {
	sampler := Append(&clip.Samplers, gltf.AnimationSampler{Input: times, Output: values})
	clip.Channels = append(clip.Channels, gltf.Channel{Sampler: sampler, Target: gltf.ChannelTarget{Node: &node, Path: path}})
}

// Extend returns a shallow copy of a document, to which data and clips can be added without changing the original.
func Extend(from *gltf.Document) *gltf.Document {
	doc := *from
	doc.Accessors, doc.BufferViews, doc.Buffers = slices.Clip(doc.Accessors), slices.Clip(doc.BufferViews), slices.Clip(doc.Buffers)
	doc.Animations = slices.Clone(doc.Animations)
	for i := range doc.Animations {
		clip := &doc.Animations[i]
		clip.Channels, clip.Samplers = slices.Clone(clip.Channels), slices.Clone(clip.Samplers)
	}
	return &doc
}

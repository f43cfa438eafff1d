// Package bvh imports Biovision motion capture: a skeleton and one clip, with no mesh.
package bvh

import (
	"context"
	"fmt"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Recognises reports whether a file that starts with head is a BVH.
func Recognises(head []byte) bool {
	s := scanner{rest: text.Decode(head)}
	return s.accept("HIERARCHY")
}

// Import adds the skeleton and clip in data to the document of src. It returns
// the file's frame rate, or 0 if it has no frames.
func Import(ctx context.Context, src *source.Source, data []byte) (fps float64, err error) {
	s := &scanner{rest: text.PlainSpaces(text.Decode(data)), line: 1}
	k, err := readHierarchy(s, src.Limits)
	var m motion
	if err == nil {
		m, err = readMotion(ctx, src, s, k.columns)
	}
	if err != nil {
		return 0, fmt.Errorf("line %d: %w", s.line, err)
	}
	for _, j := range k.joints {
		node := gltf.Node{Name: j.name, Translation: new(j.offset)}
		if j.parent < 0 {
			gltfedit.Root(src.Doc, node)
		} else {
			gltfedit.Child(src.Doc, j.parent, node)
		}
	}
	if m.frames == 0 {
		return 0, nil
	}
	addClip(src, k, m)
	return 1 / m.frameTime, nil
}

func addClip(src *source.Source, k *skeleton, m motion) {
	doc, clip := src.Doc, gltf.Animation{Name: source.Stem(src.Path)}
	seconds := make([]float32, m.frames)
	for frame := range seconds {
		seconds[frame] = float32(float64(frame) * m.frameTime)
	}
	times := gltfedit.Accessor(doc, seconds)
	rows := slices.Collect(slices.Chunk(m.values, k.columns))
	for node, j := range k.joints {
		if channels := j.channelsOf(position); len(channels) > 0 {
			gltfedit.Channel(&clip, node, "translation", times, gltfedit.Accessor(doc, vectors(rows, channels, j.offset)))
		}
		if channels := j.channelsOf(rotation); len(channels) > 0 {
			gltfedit.Channel(&clip, node, "rotation", times, gltfedit.Accessor(doc, rotations(rows, channels)))
		}
		if channels := j.channelsOf(scale); len(channels) > 0 {
			gltfedit.Channel(&clip, node, "scale", times, gltfedit.Accessor(doc, vectors(rows, channels, mgl.Vec3{1, 1, 1})))
		}
	}
	doc.Animations = append(doc.Animations, clip)
}

func (j *joint) channelsOf(p property) []channel {
	return slices.DeleteFunc(slices.Clone(j.channels), func(c channel) bool { return c.property != p })
}

// vectors returns rest for each frame, with the axes that have a channel replaced.
func vectors(rows [][]float32, channels []channel, rest mgl.Vec3) []mgl.Vec3 {
	keys := slices.Repeat([]mgl.Vec3{rest}, len(rows))
	for frame, row := range rows {
		for _, c := range channels {
			keys[frame][c.axis] = row[c.column]
		}
	}
	return keys
}

// rotations multiplies the turns in the order of their channels, so the last applies first.
func rotations(rows [][]float32, channels []channel) []mgl.Vec4 {
	keys := make([]mgl.Vec4, len(rows))
	for frame, row := range rows {
		q := mgl.QuatIdent()
		for _, c := range channels {
			var axis mgl.Vec3
			axis[c.axis] = 1
			degrees := math.Remainder(float64(row[c.column]), 720) // unwound angles would lose digits as radians
			q = q.Mul(mgl.QuatRotate(mgl.DegToRad(float32(degrees)), axis))
		}
		keys[frame] = q.Normalize().XYZW()
		if frame > 0 && keys[frame].Dot(keys[frame-1]) < 0 {
			keys[frame] = keys[frame].Mul(-1)
		}
	}
	return keys
}

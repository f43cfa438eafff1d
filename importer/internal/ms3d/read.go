// Package ms3d imports MilkShape 3D files.
package ms3d

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
	"vkview/mgl"
)

// magic starts every file.
const magic = "MS3D000000"

// none is the joint or material -1.
const none = 255

// These records have the file's layout.
type (
	vertex struct {
		Flags      uint8
		Position   mgl.Vec3
		Joint      uint8
		References uint8
	}
	triangle struct {
		Flags            uint16
		Vertices         [3]uint16
		Normals          [3]mgl.Vec3
		S, T             [3]float32
		Smoothing, Group uint8
	}
	material struct {
		Name                                 [32]byte
		Ambient, Diffuse, Specular, Emissive mgl.Vec4
		Shininess, Opacity                   float32
		Mode                                 uint8
		Texture, AlphaMap                    [128]byte
	}
	jointHeader struct {
		Flags                         uint8
		Name, Parent                  [32]byte
		Rotation, Translation         mgl.Vec3
		RotationKeys, TranslationKeys uint16
	}
	key struct {
		Time  float32
		Value mgl.Vec3
	}
	// extraWeights holds the weights of a vertex's own joint and the first two
	// of Joints. The last joint gets what is left.
	extraWeights struct {
		Joints, Weights [3]uint8
	}
)

type group struct {
	name      string
	triangles []uint16
	material  uint8
}

type joint struct {
	jointHeader
	rotations, translations []key
}

type file struct {
	vertices   []vertex
	triangles  []triangle
	groups     []group
	materials  []material
	fps        float32
	joints     []joint
	weights    []extraWeights // one for each vertex, or none
	fullWeight int
}

// cursor reads records. After an error it reads only zeros, so that callers check once.
type cursor struct {
	rest    []byte
	section string
	err     error
}

func (c *cursor) take(size int) []byte {
	if c.err == nil && (size < 0 || size > len(c.rest)) {
		c.err = fmt.Errorf("the file is truncated: it ends within its %s", c.section)
	}
	if c.err != nil {
		return nil
	}
	taken := c.rest[:size]
	c.rest = c.rest[size:]
	return taken
}

func one[T any](c *cursor) (record T) {
	data := c.take(binary.Size(record))
	if c.err == nil {
		_, c.err = binary.Decode(data, binary.LittleEndian, &record)
	}
	return record
}

func many[T any](c *cursor, count uint16) []T {
	var record T
	data := c.take(binary.Size(record) * int(count))
	if c.err != nil || count == 0 {
		return nil
	}
	records := make([]T, count)
	_, c.err = binary.Decode(data, binary.LittleEndian, records)
	return records
}

// count starts a section, and returns how many records it has.
func (c *cursor) count(section string) uint16 {
	c.section = section
	return one[uint16](c)
}

// name reads a fixed-size string. What follows its terminator is left-over memory.
func name(field []byte) string {
	field, _, _ = bytes.Cut(field, []byte{0})
	return string(text.Decode(field))
}

func read(src *source.Source, data []byte) (*file, error) {
	c := &cursor{rest: data, section: "header"}
	c.take(len(magic))
	if version := one[int32](c); c.err == nil && version != 3 && version != 4 {
		return nil, fmt.Errorf("MS3D version %d is not supported, only 3 and 4", version)
	}
	f := &file{}
	f.vertices = many[vertex](c, c.count("vertices"))
	f.triangles = many[triangle](c, c.count("triangles"))
	for i := c.count("groups"); i > 0 && c.err == nil; i-- {
		c.take(1) // the editor's flags
		f.groups = append(f.groups, group{name(c.take(32)), many[uint16](c, one[uint16](c)), one[uint8](c)})
	}
	f.materials = many[material](c, c.count("materials"))
	c.section = "timeline"
	f.fps = one[float32](c)
	c.take(8) // the editor's current time and frame count
	for i := c.count("joints"); i > 0 && c.err == nil; i-- {
		header := one[jointHeader](c)
		f.joints = append(f.joints, joint{header, many[key](c, header.RotationKeys), many[key](c, header.TranslationKeys)})
	}
	if len(f.joints) > 0 && c.optionalBlock(src, "comments", 1) > 0 {
		c.skipComments()
		f.readWeights(c, c.optionalBlock(src, "vertex weights", 3))
	}
	return f, c.err
}

// optionalBlock returns the sub-version of a trailing block, or 0 if it cannot be read.
func (c *cursor) optionalBlock(src *source.Source, section string, newest int32) int32 {
	if c.err != nil || len(bytes.TrimLeft(c.rest, "\x00")) == 0 {
		return 0
	}
	c.section = section
	version := one[int32](c)
	if c.err == nil && (version < 1 || version > newest) {
		src.Warn("the block of %s has the unknown sub-version %d, so each vertex follows one joint", section, version)
		return 0
	}
	return version
}

func (c *cursor) skipComments() {
	for range 3 { // on groups, materials and joints
		for i := one[int32](c); i > 0 && c.err == nil; i-- {
			c.take(4) // what it is about
			c.take(int(one[int32](c)))
		}
	}
	if one[int32](c) == 0 {
		return
	}
	// MilkShape writes the model's comment with no index, but its specification
	// shows one, and some exporters follow that.
	length := one[int32](c)
	ahead := *c
	if length == 0 && len(c.rest) > 0 {
		next := one[int32](&ahead)
		if next > 3 || next == 0 {
			*c, length = ahead, next
		}
	}
	c.take(int(length))
}

func (f *file) readWeights(c *cursor, version int32) {
	if version == 0 {
		return
	}
	f.fullWeight = 100
	if version == 1 {
		f.fullWeight = 255
	}
	for range f.vertices {
		f.weights = append(f.weights, one[extraWeights](c))
		c.take(4 * int(version-1)) // for the application's own use
	}
}

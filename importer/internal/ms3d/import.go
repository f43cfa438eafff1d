package ms3d

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/importer/internal/phong"
	"vkview/importer/internal/source"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// cornerBytes is the most that one corner of a triangle takes in the document.
const cornerBytes = 12 + 12 + 8 + 8 + 16 + 4

// Recognises reports whether a file that starts with head is MilkShape 3D's.
func Recognises(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Import adds the model in data to the document of src. It returns the frame
// rate of the file's timeline, or 0 if that is unusable.
func Import(_ context.Context, src *source.Source, data []byte) (fps float64, err error) {
	if !Recognises(data) {
		return 0, errors.New("this is not a MilkShape 3D file, or is truncated: it does not start with " + magic)
	}
	f, err := read(src, data)
	if err != nil {
		return 0, err
	}
	if len(f.groups) == 0 {
		all := group{material: none}
		for i := range f.triangles {
			all.triangles = append(all.triangles, uint16(i))
		}
		f.groups = []group{all}
	}
	corners := 0
	for _, g := range f.groups {
		corners += 3 * len(g.triangles)
	}
	if corners == 0 && len(f.joints) == 0 {
		return 0, errors.New("the file has no triangles and no joints")
	}
	if err := src.Fits("the mesh", corners*cornerBytes); err != nil {
		return 0, err
	}
	b := builder{file: f, src: src, library: phong.NewLibrary(src), added: map[uint8]int{}}
	if err := b.addSkeleton(); err != nil {
		return 0, err
	}
	for i, g := range f.groups {
		if err := b.addGroup(g); err != nil {
			return 0, fmt.Errorf("group %d: %w", i, err)
		}
	}
	if number.Finite(f.fps) && f.fps > 0 {
		fps = float64(f.fps)
	}
	return fps, nil
}

type builder struct {
	*file
	src        *source.Source
	library    *phong.Library
	added      map[uint8]int // the document's materials, by the file's index
	skin       *int
	influences []influence // one for each vertex, if there is a skin
}

// corner is a vertex as glTF has it. MS3D keeps normals and UVs in its triangles.
type corner struct {
	vertex uint16
	normal mgl.Vec3
	uv     mgl.Vec2
}

func (b *builder) addGroup(g group) error {
	if len(g.triangles) == 0 {
		return nil
	}
	var unique []corner
	var indices []uint32
	seen := map[corner]uint32{}
	for _, index := range g.triangles {
		corners, err := b.corners(int(index))
		if err != nil {
			return err
		}
		for _, c := range corners {
			if _, ok := seen[c]; !ok {
				seen[c] = uint32(gltfedit.Append(&unique, c))
			}
			indices = append(indices, seen[c])
		}
	}
	doc := b.src.Doc
	attributes := gltf.Attributes{
		"POSITION":   attribute(doc, unique, func(c corner) mgl.Vec3 { return b.vertices[c.vertex].Position }),
		"NORMAL":     attribute(doc, unique, func(c corner) mgl.Vec3 { return c.normal }),
		"TEXCOORD_0": attribute(doc, unique, func(c corner) mgl.Vec2 { return c.uv }),
	}
	if b.skin != nil {
		attributes["JOINTS_0"] = attribute(doc, unique, func(c corner) [4]uint16 { return b.influences[c.vertex].joints })
		attributes["WEIGHTS_0"] = attribute(doc, unique, func(c corner) mgl.Vec4 { return b.influences[c.vertex].weights })
	}
	material, err := b.material(g.material)
	if err != nil {
		return err
	}
	primitive := gltf.Primitive{Attributes: attributes, Indices: new(gltfedit.Accessor(doc, indices)), Material: &material}
	mesh := gltfedit.Append(&doc.Meshes, gltf.Mesh{Name: g.name, Primitives: []gltf.Primitive{primitive}})
	gltfedit.Root(doc, gltf.Node{Name: g.name, Mesh: &mesh, Skin: b.skin})
	return nil
}

func attribute[T gltfedit.Element](doc *gltf.Document, corners []corner, value func(corner) T) int {
	values := make([]T, len(corners))
	for i, c := range corners {
		values[i] = value(c)
	}
	return gltfedit.Accessor(doc, values)
}

func (b *builder) corners(index int) (corners [3]corner, err error) {
	if index >= len(b.triangles) {
		return corners, fmt.Errorf("triangle index %d is out of range: the file has %d", index, len(b.triangles))
	}
	t := &b.triangles[index]
	var p [3]mgl.Vec3
	for i, v := range t.Vertices {
		if int(v) >= len(b.vertices) {
			return corners, fmt.Errorf("triangle %d: vertex index %d is out of range: the file has %d", index, v, len(b.vertices))
		}
		if p[i] = b.vertices[v].Position; !number.Finite(p[i][:]...) {
			return corners, fmt.Errorf("vertex %d's position is NaN or infinite", v)
		}
	}
	for i, v := range t.Vertices {
		c := corner{v, t.Normals[i].Normalize(), mgl.Vec2{t.S[i], t.T[i]}}
		if !number.Finite(c.uv[:]...) {
			return corners, fmt.Errorf("triangle %d's texture coordinates are NaN or infinite", index)
		}
		if !number.Finite(c.normal[:]...) {
			b.src.Warn("some normals are NaN or infinite, and are replaced by their faces'")
		}
		for _, fallback := range [...]mgl.Vec3{p[1].Sub(p[0]).Cross(p[2].Sub(p[0])), {0, 1, 0}} {
			if c.normal == (mgl.Vec3{}) || !number.Finite(c.normal[:]...) {
				c.normal = fallback.Normalize()
			}
		}
		corners[i] = c
	}
	return corners, nil
}

func (b *builder) material(index uint8) (int, error) {
	if added, ok := b.added[index]; ok {
		return added, nil
	}
	converted := phong.Plain("")
	if index != none && int(index) < len(b.materials) {
		m := &b.materials[index]
		colors := reinterpret.Cast[float32]([]mgl.Vec3{m.Ambient.Vec3(), m.Diffuse.Vec3(), m.Specular.Vec3(), m.Emissive.Vec3()})
		if !number.Finite(colors...) || !number.Finite(m.Shininess, m.Opacity) {
			return 0, fmt.Errorf("material %d holds NaN or infinity", index)
		}
		converted = phong.Material{
			Name:    name(m.Name[:]),
			Ambient: new(m.Ambient.Vec3()), Diffuse: m.Diffuse.Vec3(), Specular: m.Specular.Vec3(), Emissive: m.Emissive.Vec3(),
			Shininess: m.Shininess, Opacity: m.Opacity,
			DiffuseMap: phong.Map{File: name(m.Texture[:])}, AlphaMap: phong.Map{File: name(m.AlphaMap[:])},
		}
		if converted.Emissive != (mgl.Vec3{}) {
			converted.EmissiveMap = converted.DiffuseMap // MilkShape multiplies all of the lit colour by the texture
		}
	} else if index != none {
		b.src.Warn("a group uses material %d, but the file has %d", index, len(b.materials))
	}
	b.added[index] = b.library.Add(converted)
	return b.added[index], nil
}

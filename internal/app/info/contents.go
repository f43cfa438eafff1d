package info

import (
	"cmp"
	"maps"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/internal/imaging/picture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// File says where the model came from.
type File struct {
	Name      string   `json:"name"`
	Bytes     int64    `json:"bytes"` // of all its paths
	Paths     []string `json:"paths"`
	Generator string   `json:"generator"`
	Copyright string   `json:"copyright"`
	Nodes     int      `json:"nodes"`
}

// Shown is the scene that was checked, in its rest pose.
type Shown struct {
	Index     int      `json:"index"`
	Vertices  int      `json:"vertices"`
	Triangles int      `json:"triangles"`
	Min       mgl.Vec3 `json:"min"`
	Max       mgl.Vec3 `json:"max"`
	Size      float32  `json:"size"` // the diagonal
}

// Scene is one of the file's scenes.
type Scene struct {
	Name  string `json:"name"`
	Roots int    `json:"roots"`
}

// Mesh sums up a mesh's primitives.
type Mesh struct {
	Name         string   `json:"name"`
	Primitives   int      `json:"primitives"`
	Vertices     int      `json:"vertices"`
	Triangles    int      `json:"triangles"`
	Attributes   []string `json:"attributes"`
	Materials    []int    `json:"materials"`
	MorphTargets []string `json:"morph_targets"`
}

// Material is a material, with the images that it names.
type Material struct {
	Name        string    `json:"name"`
	Model       string    `json:"model"`
	AlphaMode   string    `json:"alpha_mode"`
	DoubleSided bool      `json:"double_sided"`
	Textures    []Texture `json:"textures"`
}

// Texture is a material's use of an image.
type Texture struct {
	Slot  string `json:"slot"`
	Image *int   `json:"image"` // nil if it has none that can be read
}

// Image is what an image's header says. All but the name are zero if it was not found.
type Image struct {
	Name   string `json:"name"`
	Format string `json:"format"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	Bytes  int    `json:"bytes"`
}

// Skin is a set of joints.
type Skin struct {
	Name   string   `json:"name"`
	Joints []string `json:"joints"`
}

// Clip is an animation, and how its end meets its start.
type Clip struct {
	Name       string      `json:"name"`
	Seconds    float32     `json:"seconds"`
	Channels   int         `json:"channels"`
	Keys       int         `json:"keys"` // distinct times
	Loops      bool        `json:"loops"`
	Jump       Distance    `json:"jump"` // from the last pose to the first, without root motion
	RootMotion *RootMotion `json:"root_motion"`
}

// Object is a camera or a light.
type Object struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

// Extension is a glTF extension that the file declares.
type Extension struct {
	Name      string `json:"name"`
	Required  bool   `json:"required"`
	Supported bool   `json:"supported"`
}

// each describes every item. The result is never nil, so that JSON has [] for it.
func each[From, To any](items []From, describe func(index int, item *From) To) []To {
	described := make([]To, len(items))
	for i := range items {
		described[i] = describe(i, &items[i])
	}
	return described
}

// nameOr names what is unnamed as package scene does, so that flags accept the names listed.
func nameOr(name, kind string, index int) string {
	if name == "" {
		return kind + " " + strconv.Itoa(index)
	}
	return name
}

func (in *inspector) list(name string, chosen *int) {
	doc := in.doc
	in.File = File{Name: name, Paths: append([]string{}, doc.Files...), Generator: doc.Asset.Generator, Copyright: doc.Asset.Copyright, Nodes: len(doc.Nodes)}
	for _, path := range doc.Files {
		if info, err := os.Stat(path); err == nil {
			in.File.Bytes += info.Size()
		}
	}
	in.Scene = in.shown(optional.OrZero(cmp.Or(chosen, doc.Scene)))
	in.Scenes = each(doc.Scenes, func(i int, s *gltf.Scene) Scene { return Scene{nameOr(s.Name, "scene", i), len(s.Nodes)} })
	in.Meshes, in.Materials, in.Images = each(doc.Meshes, in.mesh), each(doc.Materials, in.material), each(doc.Images, describeImage)
	in.Skins = each(doc.Skins, func(i int, s *gltf.Skin) Skin {
		return Skin{nameOr(s.Name, "skin", i), each(s.Joints, func(_ int, node *int) string { return nameOr(doc.Nodes[*node].Name, "node", *node) })}
	})
	in.Clips = each(doc.Animations, func(i int, a *gltf.Animation) Clip {
		clip := in.model.Clips[i]
		return Clip{Name: clip.Name(), Seconds: clip.Duration(), Channels: len(a.Channels), Keys: len(clip.KeyTimes())}
	})
	in.Cameras = each(doc.Cameras, func(i int, c *gltf.Camera) Object { return Object{nameOr(c.Name, "camera", i), c.Type} })
	in.Lights = each(optional.OrZero(doc.Extensions.Lights).Lights, func(i int, l *gltf.Light) Object { return Object{nameOr(l.Name, "light", i), l.Type} })
	in.Avatar = describeAvatar(doc)
	in.Variants = append([]string{}, in.model.Variants...)
	in.Extensions = each(doc.Declared, func(_ int, e *gltf.Extension) Extension { return Extension(*e) })
}

func (in *inspector) shown(index int) Shown {
	s := Shown{Index: index}
	for _, part := range in.model.Parts {
		p := in.model.Primitives[part.Primitive]
		s.Vertices += len(p.Mesh.Positions)
		if p.Topology == scene.Triangles {
			s.Triangles += len(p.Indices) / 3
		}
	}
	box := mgl.EmptyBox()
	for point := range scene.Outline([]*scene.Instance{in.rest}, skin.Linear) {
		box = box.Extend(point)
	}
	if !box.Empty() {
		s.Min, s.Max, s.Size = box.Min, box.Max, box.Size().Len()
	}
	return s
}

func (in *inspector) mesh(index int, from *gltf.Mesh) Mesh {
	m := Mesh{Name: nameOr(from.Name, "mesh", index), Primitives: len(from.Primitives), Attributes: []string{}, Materials: []int{}}
	for _, p := range from.Primitives {
		position, ok := p.Attributes["POSITION"]
		if !ok {
			continue
		}
		corners := in.doc.Accessors[*cmp.Or(p.Indices, &position)].Count
		m.Vertices += in.doc.Accessors[position].Count
		switch *cmp.Or(p.Mode, new(gltf.Triangles)) {
		case gltf.Triangles:
			m.Triangles += corners / 3
		case gltf.TriangleStrip, gltf.TriangleFan:
			m.Triangles += max(corners-2, 0)
		}
		m.Attributes = slices.AppendSeq(m.Attributes, maps.Keys(p.Attributes))
		if p.Material != nil {
			m.Materials = append(m.Materials, *p.Material)
		}
	}
	slices.Sort(m.Attributes)
	slices.Sort(m.Materials)
	m.Attributes, m.Materials = slices.Compact(m.Attributes), slices.Compact(m.Materials)
	if m.MorphTargets = make([]string, from.TargetCount()); len(m.MorphTargets) > 0 {
		copy(m.MorphTargets, from.TargetNames())
	}
	for i, name := range m.MorphTargets {
		m.MorphTargets[i] = nameOr(name, "target", i)
	}
	return m
}

func (in *inspector) material(index int, from *gltf.Material) Material {
	m := Material{
		Name: nameOr(from.Name, "material", index), Model: "metallic_roughness",
		AlphaMode: strings.ToLower(cmp.Or(from.AlphaMode, "opaque")), DoubleSided: from.DoubleSided, Textures: []Texture{},
	}
	e := &from.Extensions
	switch {
	case e.MToon != nil:
		m.Model = "mtoon"
	case e.Unlit != nil:
		m.Model = "unlit"
	case e.SpecularGlossiness != nil:
		m.Model = "specular_glossiness"
	}
	for pointer, info := range from.Textures() {
		m.Textures = append(m.Textures, Texture{snakeCase(strings.TrimSuffix(path.Base(pointer), "Texture")), in.doc.Textures[info.Index].Source})
	}
	return m
}

func describeImage(index int, from *gltf.Image) Image {
	image := Image{Name: nameOr(from.Name, "image", index), Format: picture.Format(from.Data), Bytes: len(from.Data)}
	if from.URI != "" && !strings.HasPrefix(from.URI, "data:") {
		image.Name = from.URI
	}
	if width, height, err := picture.Size(from.Data); err == nil {
		image.Width, image.Height = width, height
	}
	return image
}

package gltf

import (
	"encoding/json"
	"errors"

	"vkview/mgl"
)

// Document is a glTF asset in memory. Its fields mirror the specification's
// JSON: a nil pointer is an absent property, which takes its default.
type Document struct {
	Asset              Asset              `json:"asset"`
	ExtensionsUsed     []string           `json:"extensionsUsed,omitempty"`
	ExtensionsRequired []string           `json:"extensionsRequired,omitempty"`
	Scene              *int               `json:"scene,omitempty"`
	Scenes             []Scene            `json:"scenes,omitempty"`
	Nodes              []Node             `json:"nodes,omitempty"`
	Meshes             []Mesh             `json:"meshes,omitempty"`
	Skins              []Skin             `json:"skins,omitempty"`
	Animations         []Animation        `json:"animations,omitempty"`
	Cameras            []Camera           `json:"cameras,omitempty"`
	Materials          []Material         `json:"materials,omitempty"`
	Textures           []Texture          `json:"textures,omitempty"`
	Samplers           []Sampler          `json:"samplers,omitempty"`
	Images             []Image            `json:"images,omitempty"`
	Accessors          []Accessor         `json:"accessors,omitempty"`
	BufferViews        []BufferView       `json:"bufferViews,omitempty"`
	Buffers            []Buffer           `json:"buffers,omitempty"`
	Extensions         DocumentExtensions `json:"extensions,omitzero"`

	// Warnings lists what was wrong with the file but could be worked round.
	Warnings []string `json:"-"`
	// Causes holds, for some of Warnings, an error that [errors.Is] can test, such as [ErrTexture].
	Causes map[string]error `json:"-"`
	// Files lists the paths that were read to make the document, the model first.
	Files []string `json:"-"`
	// Declared lists the extensions as the file named them, with those that reading expands and removes.
	Declared []Extension `json:"-"`
	// Limits holds the limits that the file was read under. They also bound what one accessor may expand to.
	Limits Limits `json:"-"`
}

// ErrTexture is the cause of a warning that a texture is missing or cannot be decoded.
var ErrTexture = errors.New("a texture is left out")

// Warn adds to Warnings and Causes.
func (d *Document) Warn(cause error, warning string) {
	if d.Causes == nil {
		d.Causes = map[string]error{}
	}
	d.Warnings, d.Causes[warning] = append(d.Warnings, warning), cause
}

// Extension is an extension that a file declares.
type Extension struct {
	Name      string
	Required  bool
	Supported bool // it takes effect; if not, it is ignored or its fallback is used
}

// Asset says what wrote the file, and for which version of glTF.
type Asset struct {
	Version    string `json:"version"`
	MinVersion string `json:"minVersion,omitempty"`
	Generator  string `json:"generator,omitempty"`
	Copyright  string `json:"copyright,omitempty"`
}

// Scene is a set of root nodes.
type Scene struct {
	Name  string `json:"name,omitempty"`
	Nodes []int  `json:"nodes,omitempty"`
}

// Node is one transform in the hierarchy, and what hangs from it.
type Node struct {
	Name        string          `json:"name,omitempty"`
	Children    []int           `json:"children,omitempty"`
	Matrix      *mgl.Mat4       `json:"matrix,omitempty"`
	Translation *mgl.Vec3       `json:"translation,omitempty"`
	Rotation    *mgl.Vec4       `json:"rotation,omitempty"` // x, y, z, w
	Scale       *mgl.Vec3       `json:"scale,omitempty"`
	Mesh        *int            `json:"mesh,omitempty"`
	Skin        *int            `json:"skin,omitempty"`
	Camera      *int            `json:"camera,omitempty"`
	Weights     []float32       `json:"weights,omitempty"`
	Extensions  NodeExtensions  `json:"extensions,omitzero"`
	Extras      json.RawMessage `json:"extras,omitempty"`
}

// Transform returns the node's local transform, from its matrix if it has one.
func (n *Node) Transform() mgl.Transform {
	if n.Matrix != nil && *n.Matrix != mgl.Ident4() {
		return n.Matrix.Affine().Decompose()
	}
	t := mgl.IdentTransform()
	if n.Translation != nil {
		t.Translation = *n.Translation
	}
	if n.Rotation != nil {
		t.Rotation = mgl.QuatXYZW(*n.Rotation).Normalize()
	}
	if n.Scale != nil {
		t.Scale = *n.Scale
	}
	return t
}

// Mesh is a set of primitives that share morph weights.
type Mesh struct {
	Name       string          `json:"name,omitempty"`
	Primitives []Primitive     `json:"primitives"`
	Weights    []float32       `json:"weights,omitempty"`
	Extras     json.RawMessage `json:"extras,omitempty"`
}

// TargetNames returns the morph target names that exporters put in a mesh's extras.
func (m *Mesh) TargetNames() []string {
	var extras struct {
		TargetNames []string `json:"targetNames"`
	}
	if json.Unmarshal(m.Extras, &extras) != nil {
		return nil // extras are free-form, so any other shape just means no names
	}
	return extras.TargetNames
}

// TargetCount returns how many morph weights the mesh takes: the most targets of any of its primitives.
func (m *Mesh) TargetCount() int {
	count := 0
	for i := range m.Primitives {
		count = max(count, len(m.Primitives[i].Targets))
	}
	return count
}

// Attributes maps names such as POSITION to accessors.
type Attributes map[string]int

// Primitive is geometry with one material.
type Primitive struct {
	Attributes Attributes          `json:"attributes"`
	Indices    *int                `json:"indices,omitempty"`
	Material   *int                `json:"material,omitempty"`
	Mode       *Mode               `json:"mode,omitempty"`
	Targets    []Attributes        `json:"targets,omitempty"`
	Extensions PrimitiveExtensions `json:"extensions,omitzero"`
}

// Mode says how a primitive's vertices join up.
type Mode int

// The primitive modes. Triangles is the default.
const (
	Points Mode = iota
	Lines
	LineLoop
	LineStrip
	Triangles
	TriangleStrip
	TriangleFan
)

// Skin lists the nodes that deform a mesh.
type Skin struct {
	Name                string `json:"name,omitempty"`
	Joints              []int  `json:"joints"`
	InverseBindMatrices *int   `json:"inverseBindMatrices,omitempty"`
	Skeleton            *int   `json:"skeleton,omitempty"`
}

// Animation is one clip.
type Animation struct {
	Name     string             `json:"name,omitempty"`
	Channels []Channel          `json:"channels"`
	Samplers []AnimationSampler `json:"samplers"`
}

// Channel connects a sampler to the property that it drives.
type Channel struct {
	Sampler int           `json:"sampler"`
	Target  ChannelTarget `json:"target"`
}

// ChannelTarget names an animated property.
type ChannelTarget struct {
	Node       *int             `json:"node,omitempty"`
	Path       string           `json:"path"` // translation, rotation, scale, weights or pointer
	Extensions TargetExtensions `json:"extensions,omitzero"`
}

// AnimationSampler holds the accessors of key times and key values.
type AnimationSampler struct {
	Input         int    `json:"input"`
	Output        int    `json:"output"`
	Interpolation string `json:"interpolation,omitempty"` // LINEAR if empty, STEP or CUBICSPLINE
}

// Camera is a projection. A node places it.
type Camera struct {
	Name         string        `json:"name,omitempty"`
	Type         string        `json:"type"`
	Perspective  *Perspective  `json:"perspective,omitempty"`
	Orthographic *Orthographic `json:"orthographic,omitempty"`
}

// Perspective is a perspective projection. A zero ZFar means infinity.
type Perspective struct {
	YFov        float32 `json:"yfov"`
	AspectRatio float32 `json:"aspectRatio,omitempty"`
	ZNear       float32 `json:"znear"`
	ZFar        float32 `json:"zfar,omitempty"`
}

// Orthographic is a parallel projection. XMag and YMag are half its width and height.
type Orthographic struct {
	XMag  float32 `json:"xmag"`
	YMag  float32 `json:"ymag"`
	ZNear float32 `json:"znear"`
	ZFar  float32 `json:"zfar"`
}

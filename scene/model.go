// Package scene flattens a glTF document into the vertex, index, morph and joint
// buffers that a renderer wants, and poses copies of the result.
//
// A [Model] is immutable, and may be shared between goroutines and renderers.
// Everything that changes belongs to an [Instance].
package scene

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/base/limit"
	"vkview/mgl"
)

// Model is one scene of a document, ready to draw. Treat its fields as read-only.
type Model struct {
	// Skeleton holds every node of the document, parents first. A node index in
	// this package is an index into it.
	Skeleton    *anim.Skeleton
	Clips       []*anim.Clip
	Primitives  []*Primitive
	Parts       []Part
	Rigs        []Rig
	Materials   []Material
	Morphs      []Morph
	Expressions []string // the names of a VRM avatar's, for [Instance.SetExpression]
	Variants    []string // the names of the alternative sets of materials
	Warnings    []string // what was wrong with the document but could be worked round
	// Causes holds, for some of Warnings, an error that [errors.Is] can test: [gltf.ErrTexture] or [ErrWeights].
	Causes map[string]error

	jointCount int
	avatar     avatar
	channels   []anim.Channel // of all clips together
	properties properties     // at rest
	bindings   []binding
	cameras    []placed
	lights     []placed
	reaches    reaches
}

// ErrWeights is the cause of a warning that skin weights needed repair.
var ErrWeights = errors.New("skin weights were repaired")

// Part is a primitive placed in the scene by a node.
type Part struct {
	Node, Primitive, Rig int
}

// Rig is a run of matrices in an instance's joint buffer. A skin has one for
// each joint, and then one for vertices with no weight. A mesh with no skin has
// a rig of one matrix, so that everything is drawn the same way.
type Rig struct {
	Skin *Skin // nil for a rigid mesh

	first  int
	node   int
	offset *mgl.Affine // of one copy under EXT_mesh_gpu_instancing
}

// Morph names one morph target of one node.
type Morph struct {
	Name         string
	Node, Target int
}

// Options adjusts [New]. The zero value suits most files.
type Options struct {
	Scene  *int // which scene to flatten; nil means the document's choice
	Limits gltf.Limits
}

// New flattens a document. The model may share memory with the document's
// buffers, so do not change those afterwards.
func New(doc *gltf.Document, options Options) (*Model, error) {
	if err := doc.Check(options.Limits); err != nil {
		return nil, err
	}
	f := &flattener{doc: withNodes(doc), limits: options.Limits, model: &Model{Warnings: slices.Clone(doc.Warnings), Causes: map[string]error{}}}
	maps.Copy(f.model.Causes, doc.Causes)
	f.sortNodes()
	f.readMaterials()
	if err := f.placeNodes(options.Scene); err != nil {
		return nil, err
	}
	if err := f.readAnimations(); err != nil {
		return nil, err
	}
	if err := f.decode(); err != nil {
		return nil, err
	}
	return f.model, nil
}

// flattener holds what [New] needs only while it works.
type flattener struct {
	doc    *gltf.Document
	limits gltf.Limits
	model  *Model

	nodes      []anim.Node
	source     []int // the document's index of each sorted node
	sorted     []int // the sorted index of each document node
	images     []*imageJob
	uvSets     [][2]int // for each material, the TEXCOORD sets that its two UV slots stand for
	geometry   []*primitiveJob
	meshes     map[meshKey][]int
	skinRigs   map[int]int
	spent      int // bytes of geometry and keys
	zeroFilled int // bytes of geometry that no buffer backs
	keyFloats  map[int][]float32
}

func (f *flattener) warn(format string, args ...any) {
	f.model.Warnings = append(f.model.Warnings, fmt.Sprintf(format, args...))
}

func (f *flattener) warnOf(cause error, format string, args ...any) {
	f.warn(format, args...)
	f.model.Causes[f.model.Warnings[len(f.model.Warnings)-1]] = cause
}

// spend counts memory before it is taken. Many primitives can name one
// accessor, so the document's own size says little about the model's.
func (f *flattener) spend(bytes int) error {
	f.spent += bytes
	return limit.Check("the size in bytes of the flattened model", f.spent, f.limits.DecodedBytes())
}

// decode does the bulk of the work, images and meshes, on all cores.
func (f *flattener) decode() error {
	if err := f.checkImageSizes(); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, job := range f.images {
		group.Go(func() error { job.decode(f.limits); return nil })
	}
	for _, job := range f.geometry {
		group.Go(func() error { return job.flatten(f.doc) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	f.dropBrokenImages()
	f.warnOfWeights()
	return nil
}

// Clip finds a clip by its name or, failing that, its index. The error lists the real ones.
func (m *Model) Clip(nameOrIndex string) (*anim.Clip, error) {
	names := make([]string, len(m.Clips))
	for i, clip := range m.Clips {
		names[i] = clip.Name()
	}
	index, err := choose("clip", nameOrIndex, names)
	if err != nil {
		return nil, err
	}
	return m.Clips[index], nil
}

// Variant finds a material variant by its name or, failing that, its index.
func (m *Model) Variant(nameOrIndex string) (int, error) {
	return choose("variant", nameOrIndex, m.Variants)
}

// Expression finds one of an avatar's expressions by its name or, failing that, its index.
func (m *Model) Expression(nameOrIndex string) (int, error) {
	return choose("expression", nameOrIndex, m.Expressions)
}

// Joint finds the node of a joint by its name or, failing that, its place in [Model.Joints].
func (m *Model) Joint(nameOrIndex string) (node int, err error) {
	joints := m.Joints()
	names := make([]string, len(joints))
	for i, joint := range joints {
		names[i] = m.Skeleton.Nodes()[joint].Name
	}
	index, err := choose("joint", nameOrIndex, names)
	if err != nil {
		return 0, err
	}
	return joints[index], nil
}

// Joints lists the nodes that make up the rig, parents first: the joints of the
// skins or, in a model with no skin, all nodes.
func (m *Model) Joints() []int {
	var joints []int
	for _, rig := range m.Rigs {
		if rig.Skin != nil {
			for _, node := range rig.Skin.Joints {
				joints = append(joints, int(node))
			}
		}
	}
	if len(joints) == 0 {
		for node := range m.Skeleton.Nodes() {
			joints = append(joints, node)
		}
	}
	slices.Sort(joints)
	return slices.Compact(joints)
}

// AllClips returns a new clip that plays every clip at once.
func (m *Model) AllClips() (*anim.Clip, error) { return anim.NewClip("all", m.Skeleton, m.channels) }

func choose(kind, wanted string, names []string) (int, error) {
	if index := slices.Index(names, wanted); index >= 0 {
		return index, nil
	}
	if index, err := strconv.Atoi(wanted); err == nil && index >= 0 && index < len(names) {
		return index, nil
	}
	if index := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) }); index >= 0 {
		return index, nil
	}
	if len(names) == 0 {
		return 0, fmt.Errorf("no %s %q: the model has no %ss", kind, wanted, kind)
	}
	const most = 200
	var listed []string
	for i, name := range names[:min(len(names), most)] {
		listed = append(listed, fmt.Sprintf("%d %q", i, name))
	}
	if len(names) > most {
		listed = append(listed, fmt.Sprintf("and %d more", len(names)-most))
	}
	return 0, fmt.Errorf("no %s %q: the %ss are %s", kind, wanted, kind, strings.Join(listed, ", "))
}

// nameOr gives unnamed things a name, so that they can be listed and chosen.
func nameOr(name, kind string, index int) string {
	if name == "" {
		return kind + " " + strconv.Itoa(index)
	}
	return name
}

package curves

import (
	"cmp"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/internal/gltfedit"
)

// Paths is a set of a node's three channels.
type Paths uint8

// The channels of a node.
const (
	Translation Paths = 1 << iota
	Rotation
	Scale
	All = Translation | Rotation | Scale
)

// Link is one node of a chain whose transforms are baked at the same times.
type Link struct {
	Node int
	Rest affine.Transform
	// Keyed channels are written even if they never leave Rest, so that the clip also poses another file's copy of the rig.
	Keyed Paths
	// Size is the model's size in the units of this node's translation, if that is not the baker's.
	Size float64
}

const transformWidth = 10

// Transforms adds the channels of a chain of nodes, which is most often one node long.
// The function at fills out with a transform for each.
func (b *Baker) Transforms(clip *gltf.Animation, chain []Link, t Timeline, at func(seconds float64, out []affine.Transform)) error {
	transforms := make([]affine.Transform, len(chain))
	s := sampler{Baker: b, Timeline: t, width: transformWidth * len(chain)}
	s.at = func(seconds float64, out []float64) {
		at(seconds, transforms)
		for i := range transforms {
			flatten(&transforms[i], out[i*transformWidth:])
		}
	}
	rest := make([]float64, s.width)
	for i, link := range chain {
		first := i * transformWidth
		flatten(&link.Rest, rest[first:])
		s.lanes = append(s.lanes,
			lane{first: first, width: 3, tolerance: cmp.Or(link.Size*Share, b.length)},
			lane{first: first + 3, width: 4, tolerance: Angle, rotation: true},
			lane{first: first + 7, width: 3, tolerance: Ratio, relative: true})
	}
	if err := s.run(); err != nil {
		return err
	}
	for i, l := range s.lanes {
		link := chain[i/3]
		if link.Keyed&(1<<(i%3)) == 0 && !s.leaves(l, rest) {
			continue
		}
		target := gltf.ChannelTarget{Node: &link.Node, Path: [...]string{"translation", "rotation", "scale"}[i%3]}
		if err := s.write(clip, target, l); err != nil {
			return err
		}
	}
	return nil
}

func flatten(t *affine.Transform, out []float64) {
	*(*affine.Vec)(out), *(*affine.Quat)(out[3:]), *(*affine.Vec)(out[7:]) = t.Translation, t.Rotation, t.Scale
}

// leaves reports whether a lane ever differs from rest by more than rounding.
func (s *sampler) leaves(l lane, rest []float64) bool {
	for sample := range slices.Chunk(s.values, s.width) {
		for i := l.first; i < l.first+l.width; i++ {
			if !(math.Abs(sample[i]-rest[i]) <= 1e-3*l.tolerance) {
				return true
			}
		}
	}
	return false
}

// Motion is what one clip does to a node's matrix.
type Motion struct {
	Clip *gltf.Animation
	Timeline
	At func(seconds float64) affine.Matrix
}

// Matrices gives a node its rest transform, and its motion in every clip that moves it. A node
// whose matrix shears at any key gets a new parent, because it takes two of glTF's transforms
// to shear. So the document's hierarchy must be complete before the first call.
func (b *Baker) Matrices(node int, rest affine.Matrix, motions []Motion) error {
	doc := b.src.Doc
	if len(motions) == 0 {
		rest.Place(&doc.Nodes[node])
		return nil
	}
	chain := []Link{{Node: node, Keyed: All}}
	split := func(m affine.Matrix, out []affine.Transform) { out[0] = m.Decompose() }
	if rest.Shears() || slices.ContainsFunc(motions, Motion.shears) {
		chain = []Link{{Node: b.insertParent(node)}, {Node: node, Keyed: Rotation}}
		split = func(m affine.Matrix, out []affine.Transform) {
			out[1] = affine.Still
			out[0], out[1].Rotation = m.Unshear()
		}
	}
	rests := make([]affine.Transform, len(chain))
	split(rest, rests)
	for i := range chain {
		chain[i].Rest = rests[i]
		rests[i].Place(&doc.Nodes[chain[i].Node])
	}
	for _, m := range motions {
		err := b.Transforms(m.Clip, chain, m.Timeline, func(seconds float64, out []affine.Transform) { split(m.At(seconds), out) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (m Motion) shears() bool {
	return slices.ContainsFunc(m.marks(), func(at mark) bool { return m.At(at.time).Shears() })
}

// insertParent puts a new node between a node and its parent, and returns it.
func (b *Baker) insertParent(node int) int {
	doc := b.src.Doc
	if b.parents == nil {
		b.parents = map[int]int{}
		for parent := range doc.Nodes {
			for _, child := range doc.Nodes[parent].Children {
				b.parents[child] = parent
			}
		}
	}
	added := gltfedit.Append(&doc.Nodes, gltf.Node{Name: doc.Nodes[node].Name + " (shear)", Children: []int{node}})
	siblings := doc.Scenes[0].Nodes
	if parent, ok := b.parents[node]; ok {
		siblings = doc.Nodes[parent].Children
	}
	if i := slices.Index(siblings, node); i >= 0 {
		siblings[i] = added
	}
	return added
}

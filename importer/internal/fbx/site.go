package fbx

import (
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/origin"
	"vkview/internal/gltfedit"
)

// site is where a model in map coordinates lies. To keep its precision in float32, a root is added
// at the centre, and the origin of each node that is far from there is moved to it. The zero value is
// an ordinary model.
type site struct {
	centre affine.Vec
	size   float64
	root   int // negative if there is none
}

func siteOf(e extent) site {
	return site{centre: origin.Of(slices.Values([]affine.Vec{e.low, e.high})), size: e.diagonal()}
}

func (s *site) far() bool { return s.centre != affine.Vec{} }

func (s *site) addRoot(doc *gltf.Document) {
	s.root = -1
	if s.far() {
		s.root = gltfedit.Root(doc, gltf.Node{Name: "origin", Translation: new(s.centre.Float32())})
	}
}

// shift returns where a node's origin is to be, in its own space.
func (s *site) shift(world affine.Matrix) affine.Vec {
	if !s.far() || world[3].Sub(s.centre).Len() < 100*s.size || world.Det() == 0 {
		return affine.Vec{}
	}
	return world.Inverse().Point(s.centre)
}

package diff

import (
	"cmp"
	"slices"
	"sort"

	"vkview/internal/base/limit"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// mostVertices bounds the memory that a small file with very many copies of a mesh can ask for.
const mostVertices = 1 << 25

// shape is all of a model's surface as one mesh, laid out for finding distances. It never changes.
type shape struct {
	Input
	parts     []part
	joints    []int // for a bare skeleton, the nodes that stand in for vertices
	vertices  int
	triangles []triangle
	branches  []branch
	corners   []int32
	used      []int32   // the vertices that are drawn, with neighbours together
	areas     []float32 // each vertex's share of the surface at rest
}

// part is one of the model's parts.
type part struct {
	first, count int // its vertices
	deformer     *skin.Deformer
}

// newShape lays out a model. If influences is not zero, a vertex keeps only that many of its heaviest.
func newShape(in Input, influences int) (*shape, error) {
	s, model := &shape{Input: in}, in.Model
	deformers := make([]*skin.Deformer, len(model.Primitives))
	var drawn []item
	rest := scene.NewInstance(model)
	for i, placed := range model.Parts {
		primitive := model.Primitives[placed.Primitive]
		if deformers[placed.Primitive] == nil {
			deformer, err := skin.NewDeformer(positionsOnly(&primitive.Mesh, influences))
			if err != nil {
				return nil, err
			}
			deformers[placed.Primitive] = deformer
		}
		s.parts = append(s.parts, part{s.vertices, len(primitive.Mesh.Positions), deformers[placed.Primitive]})
		s.vertices += len(primitive.Mesh.Positions)
		if len(primitive.Indices) > 0 {
			drawn = append(drawn, item{rest.PartBounds(i).Center(), int32(i)})
		}
	}
	if err := limit.Check("the number of vertices in the scene", s.vertices, mostVertices); err != nil {
		return nil, err
	}
	if len(drawn) > 0 {
		s.grow(drawn, 1, func(one []item) { s.addPart(int(one[0].index)) })
	}
	return s, s.finish()
}

// skeletonShape has a point for each of some nodes.
func skeletonShape(in Input, joints []int) (*shape, error) {
	s := &shape{Input: in, joints: joints, vertices: len(joints)}
	if len(joints) > 0 {
		s.addLeaf(len(joints), func(i int) triangle { return triangle{int32(i), int32(i), int32(i)} })
	}
	return s, s.finish()
}

// positionsOnly returns a mesh that deforms to bare positions, three floats a vertex.
func positionsOnly(from *skin.Mesh, influences int) *skin.Mesh {
	mesh := &skin.Mesh{Positions: from.Positions, Influences: from.Influences, Joints: from.Joints, Weights: from.Weights}
	for _, target := range from.Targets {
		mesh.Targets = append(mesh.Targets, skin.Target{Positions: target.Positions})
	}
	if influences == 0 || influences >= mesh.Influences {
		return mesh
	}
	mesh.Weights = slices.Clone(mesh.Weights)
	for weights := range slices.Chunk(mesh.Weights, mesh.Influences) {
		clear(weights[influences:])
		var sum float32
		for _, weight := range weights {
			sum += weight
		}
		for i := range weights {
			weights[i] /= sum
		}
	}
	return mesh
}

// addPart sorts a part's triangles by where they were modelled, since a pose may scale them to nothing.
func (s *shape) addPart(index int) {
	primitive := s.Model.Primitives[s.Model.Parts[index].Primitive]
	width := map[scene.Topology]int{scene.Triangles: 3, scene.Lines: 2, scene.Points: 1}[primitive.Topology]
	corner := func(element int32, i int) uint32 { return primitive.Indices[int(element)*width+min(i, width-1)] }
	items := make([]item, len(primitive.Indices)/width)
	for i := range items {
		items[i].index = int32(i)
		for c := range 3 {
			items[i].centre = items[i].centre.Add(primitive.Mesh.Positions[corner(int32(i), c)].Mul(1.0 / 3))
		}
	}
	s.grow(items, leafSize, func(few []item) {
		s.addLeaf(len(few), func(i int) (t triangle) {
			for c := range t {
				t[c] = int32(s.parts[index].first) + int32(corner(few[i].index, c))
			}
			return t
		})
	})
}

func (s *shape) addLeaf(count int, triangleAt func(int) triangle) {
	leaf := branch{first: int32(len(s.triangles)), count: int32(count), firstCorner: int32(len(s.corners))}
	for i := range count {
		t := triangleAt(i)
		s.triangles, s.corners = append(s.triangles, t), append(s.corners, t[:]...)
	}
	corners := s.corners[leaf.firstCorner:]
	slices.Sort(corners)
	leaf.corners = int32(len(slices.Compact(corners)))
	s.corners, s.branches = s.corners[:leaf.firstCorner+leaf.corners], append(s.branches, leaf)
}

// finish weighs the vertices by area, so that a mean does not depend on how finely a surface is divided.
func (s *shape) finish() error {
	rest := newBody(s)
	rest.deform(nil, 0, mgl.IdentAffine())
	if err := rest.settle(); err != nil {
		return err
	}
	areas, total := make([]float64, s.vertices), 0.0
	for _, t := range s.triangles {
		e, f := between(&rest.points[t[0]], &rest.points[t[1]]), between(&rest.points[t[0]], &rest.points[t[2]])
		area := root(e.dot(e)*f.dot(f) - e.dot(f)*e.dot(f))
		for _, vertex := range t {
			areas[vertex] += area
			total += area
		}
	}
	s.areas = make([]float32, s.vertices)
	for _, vertex := range s.corners {
		if s.areas[vertex] == 0 {
			// Lines and points have no area, and count only where there is nothing else.
			s.areas[vertex], s.used = float32(areas[vertex]/cmp.Or(total, 1))+1e-15, append(s.used, vertex)
		}
	}
	return nil
}

// partOf returns the index of the part that has a vertex.
func (s *shape) partOf(vertex int32) int {
	return sort.Search(len(s.parts), func(i int) bool { return s.parts[i].first+s.parts[i].count > int(vertex) })
}

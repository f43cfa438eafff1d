package fbx

import (
	"cmp"
	"fmt"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/fbx/record"
	"vkview/importer/internal/polymesh"
	"vkview/internal/base/limit"
	"vkview/internal/gltfedit"
)

// geometry is a mesh that has been built, and that several models may show.
type geometry struct {
	*polymesh.Geometry
	skin    *skin
	slots   []slot
	uvSets  []string
	painted bool   // it has vertex colours
	bounds  extent // in the model's space
}

// geometryKey is what the instances of a mesh must agree on, to share its vertices.
type geometryKey struct {
	mesh      *object
	transform affine.Matrix
	skinned   *node
	needs     needs
}

type meshKey struct {
	*geometry
	materials string
}

func (r *reader) addMeshes() error {
	// Before version 7000 a mesh is within its model, and each instance repeats it, but not its skin.
	originals := map[string]*object{}
	placed := 0
	for _, n := range r.nodes {
		from := n.first("Geometry", "Mesh")
		if from == nil && n.Child("Vertices") != nil {
			from = n.object
			if name := n.Text("NodeAttributeName"); name != "" && n.first("Deformer", "") != nil {
				originals[name] = cmp.Or(originals[name], from)
			} else {
				from = cmp.Or(originals[name], from)
			}
		}
		if from == nil {
			continue
		}
		primitives, err := r.addMesh(n, from)
		placed += primitives
		if err = cmp.Or(r.file.Err(), n.wrap(cmp.Or(err, limit.Check("the number of placed primitives", placed, r.src.Limits.Parts())))); err != nil {
			return err
		}
	}
	r.addSkins()
	if !r.size.filled {
		for _, n := range r.nodes {
			r.size.add(n.world[3])
		}
	}
	return nil
}

// addMesh returns how many primitives it placed.
func (r *reader) addMesh(n *node, from *object) (int, error) {
	materials := n.connected("Material", "")
	key := geometryKey{mesh: from, transform: r.geometric(n), needs: r.needsOf(n, materials)}
	if from.first("Deformer", "Skin") != nil {
		key.skinned = n
	}
	channels := r.blendChannels(n.object, from)
	g := r.geometries[key]
	if g == nil {
		var err error
		if g, err = r.build(n, key, channels); err != nil {
			return 0, err
		}
		r.geometries[key] = g
	}
	if g.Empty() {
		return 0, nil
	}
	chosen := make([]int, len(g.slots))
	for i, s := range g.slots {
		if err := r.baker.Spend(len(n.sources) + len(g.uvSets)); err != nil {
			return 0, err
		}
		chosen[i] = r.material(n, materials, s, g)
	}
	variant := meshKey{g, fmt.Sprint(chosen)}
	if _, ok := r.meshes[variant]; !ok {
		mesh := g.Mesh(func(slot int) *int { return new(chosen[slot]) })
		mesh.Weights = restWeights(channels)
		r.meshes[variant] = gltfedit.Append(&r.doc.Meshes, mesh)
	}
	out := &r.doc.Nodes[n.content]
	out.Mesh, n.shapes = new(r.meshes[variant]), channels
	if g.skin != nil {
		out.Skin = new(g.skin.index)
	}
	for corner := range 8 {
		ends := [2]affine.Vec{g.bounds.low, g.bounds.high}
		r.size.add(n.world.Point(affine.Vec{ends[corner&1][0], ends[corner>>1&1][1], ends[corner>>2][2]}))
	}
	return len(chosen), r.baker.Spend(len(channels) + len(from.sources) + len(from.Children))
}

func (r *reader) build(n *node, key geometryKey, channels []blendChannel) (*geometry, error) {
	from := key.mesh
	mesh := &polymesh.Mesh{Name: n.name, Positions: vectors(from.Child("Vertices")), Transform: &key.transform, SRGB: true}
	mesh.Corners = record.Array[int32](from.Child("PolygonVertexIndex"))
	mesh.Sizes = splitPolygons(mesh.Corners)
	l := &layers{r, from, mesh}
	g := &geometry{}
	mesh.Normals = l.attribute(from.Child("LayerElementNormal"), "Normals", "NormalsIndex", 3)
	if key.needs.tangents {
		mesh.Tangents = l.tangents()
	}
	if key.needs.colors {
		mesh.Colors = l.colors()
		g.painted = len(mesh.Colors.Values) > 0
	}
	mesh.UVs, g.uvSets = l.uvSets()
	mesh.Slots, g.slots = l.slots()
	mesh.Targets = readTargets(channels)
	var err error
	if g.skin, err = r.readSkin(n, from, mesh); err != nil {
		return nil, err
	}
	if g.Geometry, err = r.builder.Build(mesh); err != nil {
		return nil, err
	}
	for _, p := range mesh.Positions {
		if p = key.transform.Point(p); p.Dot(p)*0 == 0 {
			g.bounds.add(p)
		}
	}
	return g, nil
}

// splitPolygons returns the size of each polygon, and restores its last index, which the file marks by inverting it.
func splitPolygons(corners []int32) []int32 {
	count := 1
	for _, index := range corners {
		count += int(uint32(index) >> 31)
	}
	sizes, first := make([]int32, 0, count), 0
	for i, index := range corners {
		if index < 0 || i == len(corners)-1 {
			corners[i] = max(index, ^index)
			sizes, first = append(sizes, int32(i+1-first)), i+1
		}
	}
	return sizes
}

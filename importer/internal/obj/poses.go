package obj

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/source"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Node is the node that holds a mesh that was imported for poses.
const Node = 0

// Origin returns the point from which positions are measured.
func (m *Mesh) Origin() affine.Vec { return m.file.origin }

// Positions returns the v lines, which the caller must not change.
func (m *Mesh) Positions() []mgl.Vec3 { return m.file.positions }

// Targets returns how many morph targets have been added.
func (m *Mesh) Targets() int { return len(m.src.Doc.Meshes[0].Primitives[0].Targets) }

// AddFrame adds a morph target that moves the v lines to positions, with normals to suit.
func (m *Mesh) AddFrame(positions []mgl.Vec3) error {
	m.posed = m.smoother.derive(m.posed, positions)
	return m.addTarget(positions, func(p *part) []mgl.Vec3 {
		deltas := make([]mgl.Vec3, len(p.vertices))
		for i, at := range p.vertices {
			deltas[i] = m.posed[m.smoother.slots[at]].Sub(p.normals[i])
		}
		return deltas
	})
}

// AddBlendShape adds the pose in another OBJ as a morph target, named after its file.
func (m *Mesh) AddBlendShape(ctx context.Context, path string) error {
	pose, err := parse(ctx, m.src, path)
	if err != nil {
		return err
	}
	pose.round(m.Origin())
	sameOrder, err := m.checkTopology(pose)
	if err != nil {
		return err
	}
	f := m.file
	m.posed = m.smoother.derive(m.posed, pose.positions)
	err = m.addTarget(pose.positions, func(p *part) []mgl.Vec3 {
		return gather(p, func(at int32) mgl.Vec3 {
			if sameOrder {
				if from, to := f.normalOf(f.corners[at]), pose.normalOf(pose.corners[at]); from != (mgl.Vec3{}) && to != (mgl.Vec3{}) {
					return to.Sub(from)
				}
			}
			// Both ends are derived, so that normals stay as authored where nothing moves.
			slot := m.smoother.slots[at]
			return m.posed[slot].Sub(m.rest[slot])
		})
	})
	if err != nil {
		return err
	}
	mesh := &m.src.Doc.Meshes[0]
	mesh.Extras, err = json.Marshal(map[string][]string{"targetNames": append(mesh.TargetNames(), source.Stem(path))})
	return err
}

// checkTopology refuses only what is plainly another mesh. Vertices correspond by
// index, and exporters cut quads along other diagonals from pose to pose, or not at all.
func (m *Mesh) checkTopology(pose *file) (sameOrder bool, err error) {
	f := m.file
	if len(pose.positions) != len(f.positions) {
		return false, fmt.Errorf("the pose has %d vertices, but the mesh has %d", len(pose.positions), len(f.positions))
	}
	if slices.EqualFunc(f.corners, pose.corners, func(a, b corner) bool { return a.position == b.position }) {
		return true, nil
	}
	var ours, theirs topology
	for _, p := range m.parts {
		ours.add(f, p.mode, p.elements)
	}
	for _, r := range pose.runs {
		theirs.add(pose, r.mode, r.elements)
	}
	if !ours.agrees(&theirs) {
		return false, fmt.Errorf("the pose has other topology: its %d faces join the vertices differently from the mesh's %d", theirs.faces, ours.faces)
	}
	return false, nil
}

// topology is the edges of a mesh's faces.
type topology struct {
	faces int
	edges []uint64 // the lower vertex, then the higher
}

func (t *topology) add(f *file, mode gltf.Mode, elements []element) {
	if mode != gltf.Triangles {
		return
	}
	t.faces += len(elements)
	for _, e := range elements {
		corners := f.cornersOf(e)
		from := corners[len(corners)-1].position
		for _, c := range corners {
			t.edges = append(t.edges, uint64(min(from, c.position))<<32|uint64(max(from, c.position)))
			from = c.position
		}
	}
}

// agrees compares what no cutting of polygons can change: the outline of an open mesh, and at
// least half of the edges. Numbering the vertices afresh keeps almost none of either.
func (t *topology) agrees(other *topology) bool {
	ours, ourOutline := t.distinct()
	theirs, theirOutline := other.distinct()
	return shares(ours, theirs, 0.5) && shares(ourOutline, theirOutline, 0.75)
}

// distinct returns each edge once, and apart from those the ones that have only one face.
func (t *topology) distinct() (all, outline []uint64) {
	slices.Sort(t.edges)
	for i, edge := range t.edges {
		if i > 0 && edge == t.edges[i-1] {
			continue
		}
		all = append(all, edge)
		if i+1 == len(t.edges) || edge != t.edges[i+1] {
			outline = append(outline, edge)
		}
	}
	return all, outline
}

// shares reports whether at least a part of the smaller of two sorted sets is in the other.
func shares(a, b []uint64, part float64) bool {
	common := 0
	for _, edge := range a {
		if _, found := slices.BinarySearch(b, edge); found {
			common++
		}
	}
	return float64(common) >= part*float64(min(len(a), len(b)))
}

func (m *Mesh) addTarget(positions []mgl.Vec3, normalDeltas func(*part) []mgl.Vec3) error {
	f, doc := m.file, m.src.Doc
	for i, p := range m.parts {
		const accessorBytes = 512 // what the document spends on a target, however small
		if err := m.reserve(accessorBytes + 12*(len(p.vertices)+len(p.normals))); err != nil {
			return err
		}
		target := gltf.Attributes{"POSITION": gltfedit.Accessor(doc, gather(p, func(at int32) mgl.Vec3 {
			v := f.corners[at].position
			return positions[v].Sub(f.positions[v])
		}))}
		if p.isSmooth() {
			target["NORMAL"] = gltfedit.Accessor(doc, normalDeltas(p))
		}
		gltfedit.Append(&doc.Meshes[0].Primitives[i].Targets, target)
	}
	return nil
}

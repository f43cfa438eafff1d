package vk

import (
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk/internal/depthsort"
)

// Blending is right only from far to near. Parts are sorted in the draw list, and here the triangles
// within them: on the CPU, whatever the skinning path, so a frame does only so much of it.
const (
	mostSortedTriangles = 1 << 18
	mostSortedItems     = 256
	mostRuns            = 256     // beyond one for each item
	sortingEffort       = 1 << 17 // comparisons of triangles that overlap
)

// run is a stretch of the blended items: some that are drawn whole, or some sorted triangles of one.
type run struct {
	entries []uint64
	sorted  span
}

// queueShift is where a blended item's queue is in its sort key. Its depth is below.
const queueShift = 27

// queueOf ranks a blended material. MToon's own order comes before distance.
func queueOf(m *scene.Material) uint32 {
	const widest = 9
	if m.Toon.WritesDepth {
		return uint32(min(max(m.Toon.Queue, 0), widest))
	}
	return uint32(min(max(m.Toon.Queue, -widest), 0) + 2*widest + 1)
}

// layering is the job of turning a view's blended items into runs.
type layering struct {
	sorter   depthsort.Sorter
	joints   jointScratch
	vertices []float32
}

func (j *layering) arrange(v *view, into *arena) error {
	l := &v.list
	// The nearest are sorted, since they show the most.
	start, triangles := len(l.blended), 0
	for ; v.style.Fill == Solid && start > max(len(l.blended)-mostSortedItems, 0); start-- {
		count := len(l.at(l.blended[start-1]).primitive.Indices) / 3
		if count <= mostSortedTriangles && triangles+count > mostSortedTriangles {
			break
		}
		if l.sortable(l.blended[start-1]) {
			triangles += count
		}
	}
	l.runs = append(l.runs, run{entries: l.blended[:start]})
	items := len(l.blended) - start
	for order := l.blended[start:]; len(order) > 0; {
		group := l.tangled(order)
		if !l.sortable(group[0]) {
			l.runs = append(l.runs, run{entries: group})
		} else if err := j.sort(v, group, triangles, mostRuns*len(group)/items, into); err != nil {
			return err
		}
		order = order[len(group):]
	}
	return nil
}

func (l *drawList) sortable(entry uint64) bool {
	p := l.at(entry).primitive
	return p.Topology == scene.Triangles && len(p.Indices) <= 3*mostSortedTriangles
}

// tangled returns the leading items that must be sorted together: parts of one instance, in one queue, whose bounds meet.
func (l *drawList) tangled(order []uint64) []uint64 {
	first := l.at(order[0])
	box := first.inst.PartBounds(first.part)
	for i := 1; i < len(order); i++ {
		it := l.at(order[i])
		if it.inst != first.inst || order[i]>>32>>queueShift != order[0]>>32>>queueShift || !l.sortable(order[0]) || !l.sortable(order[i]) ||
			!meet(box, it.inst.PartBounds(it.part)) {
			return order[:i]
		}
		box = box.Union(it.inst.PartBounds(it.part))
	}
	return order
}

func meet(a, b mgl.Box) bool {
	for axis := range 3 {
		if a.Max[axis] < b.Min[axis] || b.Max[axis] < a.Min[axis] {
			return false
		}
	}
	return true
}

// sort adds the runs for a group, which is some share of the frame's sorted triangles.
func (j *layering) sort(v *view, group []uint64, frameTriangles, runs int, into *arena) error {
	l, indices := &v.list, 0
	j.sorter.Reset(v.block.clip, v.depthPlane)
	for i, entry := range group {
		it := l.at(entry)
		p := it.primitive
		deformer, err := p.deformer()
		if err != nil {
			return err
		}
		j.vertices = resized(j.vertices, len(p.Mesh.Positions)*p.Mesh.Stride())
		deformer.Deform(j.vertices, j.joints.pose(it), 0, len(p.Mesh.Positions))
		j.sorter.Add(i, j.vertices, p.Mesh.Stride(), p.Indices)
		indices += len(p.Indices)
	}
	j.sorter.Sort(sortingEffort * (indices / 3) / frameTriangles)
	order := j.sorter.Gather(len(group), runs)
	sorted, err := into.take(4*indices, 4)
	if err != nil {
		return err
	}
	out, start := reinterpret.Cast[[3]uint32](sorted.data()), 0
	for i, number := range order {
		triangle := j.sorter.Triangle(number)
		out[i] = triangle.Vertices
		if i+1 == len(order) || j.sorter.Triangle(order[i+1]).Mesh != triangle.Mesh {
			l.runs, start = append(l.runs, run{group[triangle.Mesh:][:1], sorted.part(12*start, 12*(i+1-start))}), i+1
		}
	}
	return nil
}

// drawRuns draws what is see-through of the blended items.
func (r *Renderer) drawRuns(p *pass) (err error) {
	for _, run := range p.draws.runs {
		if run.sorted.size > 0 {
			err = r.drawBatch(p, run.entries, clearPart, run.sorted)
		} else {
			err = r.drawMeshes(p, run.entries, clearPart)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

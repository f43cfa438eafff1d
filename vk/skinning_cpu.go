package vk

import (
	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk/internal/cull"
)

// cpuSkinner is the job of deforming a view's items on all cores.
type cpuSkinner struct {
	tasks   []cpuTask
	workers []cpuWorker
	merger  merger
}

// cpuTask is a range of one item's vertices.
type cpuTask struct {
	*item
	deformer     *skin.Deformer
	first, count int
	member       int // its place in the merger, or -1 if all its triangles are drawn
}

type cpuWorker struct {
	joints   jointScratch
	vertices []float32
	cull     cull.Scratch
}

// skinOnCPU deforms a view's items straight into memory that the GPU reads.
func (r *Renderer) skinOnCPU(v *view) error {
	if v.style.Skinning != CPU {
		return nil
	}
	r.cpu.merger.view = cull.View{Clip: v.block.clip, Width: v.area.Dx(), Height: v.area.Dy(), SubpixelBits: r.gpu.limits.SubpixelBits}
	if r.gpu.limits.StandardSamples {
		r.cpu.merger.view.Samples = r.picture.samples
	}
	// A GPU rejects triangles far faster than we can. A software one takes 100 ns over each.
	culling := r.gpu.info.Software() && v.style.Fill == Solid && v.style.Shading != Weights && !v.style.AllTriangles
	if err := r.cpu.run(v, &r.slot.streamed, culling); err != nil {
		return err
	}
	return r.cpu.merger.finish(&v.list, &r.slot.merged)
}

func (c *cpuSkinner) run(v *view, into *arena, culling bool) error {
	if c.workers == nil {
		c.workers = make([]cpuWorker, parallel.Workers())
	}
	c.tasks = c.tasks[:0]
	c.merger.reset()
	l := &v.list
	for _, order := range l.orders() {
		for len(order) > 0 {
			batch := l.batch(order)
			if first := l.at(batch[0]); first.path == CPU {
				var err error
				if batch, err = l.placeDeformed(batch, into); err != nil {
					return err
				}
				if err := c.add(v, batch, culling && first.primitive.Topology == scene.Triangles && first.role != unseenRole); err != nil {
					return err
				}
			}
			order = order[len(batch):]
		}
	}
	c.merger.makeRoom()
	parallel.For(len(c.tasks), c)
	return nil
}

func (c *cpuSkinner) add(v *view, batch []uint64, culled bool) error {
	p := v.list.at(batch[0]).primitive
	deformer, err := p.deformer()
	if err != nil {
		return err
	}
	if culled {
		first := c.merger.add(v, batch)
		for i, entry := range batch {
			c.tasks = append(c.tasks, cpuTask{v.list.at(entry), deformer, 0, len(p.Mesh.Positions), first + i})
		}
		return nil
	}
	const mostInTask = 8 << 10 // so that one large mesh still uses every core
	for _, entry := range batch {
		for first := 0; first < len(p.Mesh.Positions); first += mostInTask {
			c.tasks = append(c.tasks, cpuTask{v.list.at(entry), deformer, first, min(len(p.Mesh.Positions)-first, mostInTask), -1})
		}
	}
	return nil
}

func (c *cpuSkinner) Do(worker, index int) {
	t, w := &c.tasks[index], &c.workers[worker]
	pose := w.joints.pose(t.item)
	stride := t.primitive.Mesh.Stride()
	mapped := reinterpret.Cast[float32](t.vertices.data())[t.first*stride:][:t.count*stride]
	if t.member < 0 {
		t.deformer.Deform(mapped, pose, t.first, t.count)
		return
	}
	// Culling reads the vertices, and mapped memory is not for reading.
	w.vertices = withRoom(w.vertices, c.merger.mostFloats)[:len(mapped)]
	t.deformer.Deform(w.vertices, pose, 0, t.count)
	copy(mapped, w.vertices)
	c.merger.cull(t.member, w.vertices, &w.cull)
}

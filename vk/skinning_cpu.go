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
	view    cull.View
}

// cpuTask is a range of one item's vertices.
type cpuTask struct {
	*item
	deformer     *skin.Deformer
	first, count int
	culled       bool
	keep         cull.Facing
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
	r.cpu.view = cull.View{Clip: v.block.clip, Width: v.area.Dx(), Height: v.area.Dy(), SubpixelBits: r.gpu.limits.SubpixelBits}
	if r.gpu.limits.StandardSamples {
		r.cpu.view.Samples = r.mainPass.samples
	}
	// A GPU rejects triangles far faster than we can. A software one takes 100 ns over each.
	culling := r.gpu.info.Software() && v.style.Fill == Solid && !v.style.AllTriangles
	err := r.cpu.run(v, &r.slot.streamed, culling)
	for i := range v.list.items {
		r.slot.stats.UploadedBytes += int64(v.list.items[i].vertices.size + v.list.items[i].indices.size)
	}
	return err
}

func (c *cpuSkinner) run(v *view, into *arena, culling bool) error {
	if c.workers == nil {
		c.workers = make([]cpuWorker, parallel.Workers())
	}
	c.tasks = c.tasks[:0]
	for i := range v.list.items {
		if it := &v.list.items[i]; it.path == CPU {
			if err := c.add(it, into, culling && it.primitive.Topology == scene.Triangles, v.style.BackFaces); err != nil {
				return err
			}
		}
	}
	parallel.For(len(c.tasks), c)
	return nil
}

func (c *cpuSkinner) add(it *item, into *arena, culled, backFaces bool) (err error) {
	p := it.primitive
	task := cpuTask{item: it, count: len(p.Mesh.Positions), culled: culled, keep: cull.CounterClockwise}
	if task.deformer, err = p.Deformer(); err != nil {
		return err
	}
	// Starting on a cache line keeps two cores from sharing one.
	const cacheLine = 64
	if it.vertices, err = into.take(task.count*p.features.deformedBytes(), cacheLine); err != nil {
		return err
	}
	if culled {
		if _, material := it.inst.Material(it.part); material.DoubleSided || backFaces {
			task.keep = cull.Both
		} else if it.mirrored {
			task.keep = cull.Clockwise
		}
		it.indices, err = into.take(p.indices.size, cacheLine)
		c.tasks = append(c.tasks, task)
		return err
	}
	const mostInTask = 8 << 10 // so that one large mesh still uses every core
	for ; task.first < len(p.Mesh.Positions); task.first += mostInTask {
		task.count = min(len(p.Mesh.Positions)-task.first, mostInTask)
		c.tasks = append(c.tasks, task)
	}
	return nil
}

func (c *cpuSkinner) Do(worker, index int) {
	t, w := &c.tasks[index], &c.workers[worker]
	rig := t.inst.Model().Parts[t.part].Rig
	pose := skin.Pose{Method: t.method, Joints: w.joints.rows(t.inst, rig, t.method), Morphs: t.inst.Morphs(t.part)}
	stride := t.primitive.Mesh.Stride()
	mapped := reinterpret.Cast[float32](t.vertices.data())[t.first*stride:][:t.count*stride]
	if !t.culled {
		t.deformer.Deform(mapped, pose, t.first, t.count)
		return
	}
	// Culling reads the vertices, and mapped memory is not for reading.
	w.vertices = resized(w.vertices, len(mapped))
	t.deformer.Deform(w.vertices, pose, 0, t.count)
	copy(mapped, w.vertices)
	view := c.view
	view.Keep = t.keep
	t.indices.size = 4 * w.cull.Triangles(reinterpret.Cast[uint32](t.indices.data()), t.primitive.Indices, w.vertices, stride, &view)
}

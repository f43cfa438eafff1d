// Package diff is `vkview diff`: it measures how two files' motion differs, and says why.
package diff

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"vkview/internal/app/progress"
	"vkview/mgl"
	"vkview/scene"
)

// DefaultTolerance is how far the surfaces may part, as a share of the first model's size.
const DefaultTolerance = 0.005

const (
	// A mean is taken over at least this many vertices of each file, at one moment and in a whole clip. Each moment takes other ones.
	momentVertices, clipVertices = 32, 100_000
	// noise is the share of a model's size below which a distance is float32's rounding.
	noise = 1e-6
	// mostGauges bounds memory, since each holds both meshes in a pose.
	mostGauges = 8
)

// Input is a model, and what to call it.
type Input struct {
	Name  string
	Model *scene.Model
}

// Options adjusts [Run].
type Options struct {
	Tolerance float64   // a share of the first model's size
	Progress  io.Writer // may be nil
}

// comparison is one call of [Run].
type comparison struct {
	*Report
	ctx    context.Context
	inputs [2]Input
	joints []jointPair
	gauges []*gauge // one for each core
	cut    *gauge   // for the first model with its influences cut; made when it is needed
	bar    *progress.Bar
	done   atomic.Int64
}

// Run compares two models. A difference is not an error: see [Report.Err].
func Run(ctx context.Context, first, second Input, o Options) (*Report, error) {
	c := &comparison{ctx: ctx, inputs: [2]Input{first, second}, Report: &Report{Version: version, First: describe(first), Second: describe(second), Failures: []string{}}}
	c.matchClips()
	c.matchJoints()
	c.matchMorphs()
	if err := c.makeShapes(); err != nil {
		return nil, err
	}
	if err := c.measureSize(); err != nil {
		return nil, err
	}
	c.Tolerance = Distance{o.Tolerance * c.Size, o.Tolerance}
	for range min(runtime.GOMAXPROCS(0), mostGauges) {
		c.gauges = append(c.gauges, c.newGauge(c.shapes))
	}
	var total int64
	for i := range c.Clips {
		clip := &c.Clips[i]
		for _, time := range sampleTimes(clip.clips[:]...) {
			clip.moments = append(clip.moments, moment{time: time})
		}
		total += int64(len(clip.moments))
	}
	c.bar = progress.New(cmp.Or(o.Progress, io.Discard), "comparing", total)
	defer c.bar.Finish()
	for i := range c.Clips {
		if err := c.measure(&c.Clips[i]); err != nil {
			return nil, err
		}
		if err := c.explain(&c.Clips[i]); err != nil {
			return nil, err
		}
	}
	c.judge()
	return c.Report, nil
}

func describe(in Input) File {
	file := File{Name: in.Name, Joints: len(in.Model.Joints()), Clips: len(in.Model.Clips)}
	for _, placed := range in.Model.Parts {
		mesh := &in.Model.Primitives[placed.Primitive].Mesh
		file.Vertices, file.Influences = file.Vertices+len(mesh.Positions), max(file.Influences, mesh.Influences)
	}
	return file
}

func (c *comparison) newGauge(shapes [2]*shape) *gauge {
	return newGauge(shapes, c.Size, min(noise*c.Size, max(c.Tolerance.Units, noise*noise*c.Size)))
}

func (c *comparison) makeShapes() error {
	c.Measured = "surfaces"
	if c.First.Vertices == 0 {
		c.Measured = "joints"
		if len(c.joints) == 0 && c.First.Joints > 0 {
			c.Failures = append(c.Failures, "the first file has no mesh, and the second has none of its joints")
		}
	} else if c.Second.Vertices == 0 {
		c.Measured, c.Failures = "joints", append(c.Failures, "the second file has no mesh")
	}
	var group errgroup.Group
	for side, in := range c.inputs {
		group.Go(func() (err error) {
			if c.Measured == "surfaces" {
				c.shapes[side], err = newShape(in, 0)
				return err
			}
			nodes := make([]int, len(c.joints))
			for i, pair := range c.joints {
				nodes[i] = pair.nodes[side]
			}
			c.shapes[side], err = skeletonShape(in, nodes)
			return err
		})
	}
	return group.Wait()
}

// measureSize takes the first model's size at rest, unless its clips show it at quite another.
func (c *comparison) measureSize() error {
	const poses, mostClips = 5, 8
	b := newBody(c.shapes[0])
	var sizes []float64
	for _, clip := range c.Clips[:min(len(c.Clips), mostClips)] {
		for _, time := range evenly(0, clip.Duration, poses) {
			b.deform(clip.clips[0], time, mgl.IdentAffine())
			if err := b.settle(); err != nil {
				return err
			}
			sizes = append(sizes, b.size())
		}
	}
	b.deform(nil, 0, mgl.IdentAffine())
	b.refit()
	c.Size = b.size()
	if usual := median(sizes); usual > 0 && (c.Size < usual/4 || c.Size > 4*usual) {
		c.Size = usual
	}
	c.Size = cmp.Or(c.Size, slices.Max(sizes), 1) // a point has no size of its own
	return nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// measure fills in a clip's distances. Each gauge takes one stretch of time, since it is quick when the pose changes little.
func (c *comparison) measure(clip *Clip) error {
	gauges := c.gauges[:min(len(c.gauges), len(clip.moments))]
	joints := make([][]Joint, len(gauges))
	// However few the moments, every vertex counts towards the mean in some of them.
	perMoment := max(momentVertices, max(clipVertices, 2*c.shapes[0].vertices, 2*c.shapes[1].vertices)/len(clip.moments)+1)
	var group errgroup.Group
	for n, g := range gauges {
		joints[n] = make([]Joint, len(c.joints))
		group.Go(func() error {
			rotations := make([][2]mgl.Quat, len(c.joints))
			for i := n * len(clip.moments) / len(gauges); i < (n+1)*len(clip.moments)/len(gauges); i++ {
				m := &clip.moments[i]
				if err := cmp.Or(c.ctx.Err(), g.pose(clip, m.time)); err != nil {
					return err
				}
				m.gap = g.largest(math.Inf(1))
				m.mean = min(g.mean(perMoment, i), m.distance)
				c.measureJoints(g, joints[n], rotations)
				c.bar.Set(c.done.Add(1))
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return fmt.Errorf("%s: %w", clip.Title(), err)
	}
	clip.Joints = c.worstJoints(joints)
	return c.sumUp(clip)
}

// pose poses both bodies at one time of their clips.
func (g *gauge) pose(clip *Clip, time float32) error {
	for side, b := range g.bodies {
		b.deform(clip.clips[side], time, mgl.IdentAffine())
	}
	return g.settle()
}

func (c *comparison) sumUp(clip *Clip) error {
	worst, sum, seconds := clip.moments[0], 0.0, 0.0
	for i, m := range clip.moments[1:] {
		before := clip.moments[i]
		step := float64(m.time - before.time)
		sum, seconds = sum+step*(m.mean+before.mean)/2, seconds+step
		if m.distance > worst.distance {
			worst = m
		}
	}
	clip.Samples, clip.Largest, clip.Mean = len(clip.moments), c.distance(worst.distance), c.distance(worst.mean)
	if seconds > 0 {
		clip.Mean = c.distance(sum / seconds)
	}
	clip.Passed, clip.Worst = worst.distance <= c.Tolerance.Units, Place{Time: worst.time, Side: [2]string{"first", "second"}[worst.side]}
	if worst.vertex < 0 {
		return nil
	}
	g := c.gauges[0]
	err := g.pose(clip, worst.time)
	b := g.bodies[worst.side]
	node := b.jointNear(worst.vertex)
	clip.Worst.Joint, clip.Worst.Position = b.Model.Skeleton.Nodes()[node].Name, b.points[worst.vertex]
	if i := slices.IndexFunc(c.joints, func(pair jointPair) bool { return pair.nodes[worst.side] == node }); i >= 0 {
		clip.Worst.Joint = clip.Joints[i].Name // as the rest of the report has it
	}
	return err
}

// Package bench times frames on each skinning path, for `vkview bench` and `vkview compare`.
package bench

import (
	"cmp"
	"context"
	"errors"
	"image"
	"io"
	"runtime"
	"strings"
	"time"

	"vkview/internal/app/bench/report"
	"vkview/internal/app/overlay"
	"vkview/internal/app/progress"
	"vkview/internal/app/stage"
	"vkview/internal/base/parallel"
	"vkview/skin"
	"vkview/vk"
)

// Options says what to measure.
type Options struct {
	Renderer  vk.Options
	Paths     []vk.Skinning
	Instances []int
	Frames    int // timed, for each path at each instance count
	Version   string
	Progress  io.Writer
}

const (
	// A clip moves on as it would at 60 frames a second, however long a frame takes.
	frameSeconds = 1.0 / 60
	// Enough for both frames in flight to have grown their buffers and settled.
	warmUpFrames = 4
	mostRounds   = 8
)

// Run measures every path at every instance count.
func Run(ctx context.Context, s *stage.Show, o Options) (*report.Report, error) {
	bar := progress.New(o.Progress, "measuring", int64(len(o.Instances)*len(o.Paths)*(warmUpFrames+o.Frames)))
	defer bar.Finish()
	b := &bench{ctx: ctx, show: s, Options: o, bar: bar}
	var runs []report.Run
	for _, count := range o.Instances {
		if err := s.Cast(count); err != nil {
			return nil, err
		}
		s.Arrange(stage.Framing{Aspect: float32(o.Renderer.Width) / float32(o.Renderer.Height), Motion: true})
		measured, err := b.measure()
		if err != nil {
			return nil, err
		}
		runs = append(runs, measured...)
	}
	setup := describe(s, b.device, o.Version)
	setup.Width, setup.Height, setup.MSAA = o.Renderer.Width, o.Renderer.Height, b.samples
	return report.New(setup, runs), nil
}

func describe(s *stage.Show, device vk.DeviceInfo, version string) report.Setup {
	var names []string
	for _, a := range s.Actors {
		names = append(names, a.Name)
	}
	style := s.State.Style
	return report.Setup{
		Program: version, Model: strings.Join(names, " + "), Device: device.Name, Driver: device.Driver, Software: device.Software(),
		CPU: cpuName(), Kernel: skin.Kernel(), Threads: parallel.Workers(),
		Method: stage.MethodNames[style.Method], Shading: stage.ShadingNames[style.Shading], LOD: pixels(style.LOD),
	}
}

// pixels turns a style's error bound into the command line's.
func pixels(lod float32) float32 { return max(cmp.Or(lod, vk.DefaultLOD), 0) }

func roundsOf(frames int) int { return min(mostRounds, max(frames/3, 1)) }

func frameOf(total, sampling time.Duration, stats vk.Stats) report.Frame {
	return report.Frame{Total: total, Sampling: sampling + stats.Posing, Skinning: stats.Skinning, Upload: stats.Upload, Recording: stats.Recording, GPU: stats.GPU}
}

func runOf(s *stage.Show, path vk.Skinning, stats vk.Stats) report.Run {
	run := report.Run{
		Skinning: stage.SkinningNames[path], Instances: s.Copies(),
		TrianglesDrawn: stats.Triangles, Draws: stats.Draws, UploadedBytes: stats.UploadedBytes, DeviceBytes: stats.DeviceBytes,
	}
	run.Triangles, run.Vertices = s.Counts()
	return run
}

type bench struct {
	Options
	ctx     context.Context
	show    *stage.Show
	marks   overlay.Marks
	bar     *progress.Bar
	done    int64
	device  vk.DeviceInfo
	samples int
}

// contender is one path. It has a renderer of its own, so that its memory can be told from the others'.
type contender struct {
	path     vk.Skinning
	renderer *vk.Renderer
	run      report.Run
	allocs   uint64
}

// measure takes the paths in turns, so that a change in the machine's speed falls on all alike.
func (b *bench) measure() (runs []report.Run, err error) {
	contenders := make([]contender, len(b.Paths))
	for i, path := range b.Paths {
		c := &contenders[i]
		before := liveHeap()
		if c.renderer, err = vk.New(b.Renderer); err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, c.renderer.Close()) }()
		c.path, b.device, b.samples = path, c.renderer.Device(), c.renderer.Samples()
		if err := b.play(c, 0, make([]report.Frame, warmUpFrames)); err != nil {
			return nil, err
		}
		c.run.HeapBytes = liveHeap() - before
	}
	shared := liveHeap()
	for _, c := range contenders {
		shared -= c.run.HeapBytes
	}
	rounds := roundsOf(b.Frames)
	for round := range rounds {
		first, end := b.Frames*round/rounds, b.Frames*(round+1)/rounds
		for i := range contenders {
			c, frames := &contenders[(i+round)%len(contenders)], make([]report.Frame, end-first)
			if err := b.play(c, warmUpFrames+first, frames); err != nil {
				return nil, err
			}
			c.run.Rounds = append(c.run.Rounds, frames)
		}
	}
	for _, c := range contenders {
		run := runOf(b.show, c.path, c.renderer.Stats())
		run.Rounds = c.run.Rounds
		// Rounded down, as in Go's benchmarks: the runtime makes a few of its own, for new threads and waits.
		run.HeapBytes, run.AllocsPerFrame = c.run.HeapBytes+shared, float64(c.allocs/uint64(b.Frames))
		runs = append(runs, run)
	}
	return runs, nil
}

// play times frames from a given one on, so that every path draws the same poses.
func (b *bench) play(c *contender, first int, frames []report.Frame) error {
	s := b.show
	s.State.Style.Skinning = c.path
	s.Seek(s.Input.Time)
	s.Advance(float32(first) * frameSeconds)
	var before, after runtime.MemStats
	for i := range frames {
		runtime.ReadMemStats(&before)
		start := time.Now()
		s.Advance(frameSeconds)
		s.UpdateForFrame()
		sampling := time.Since(start)
		frame := s.Frame()
		b.marks.Draw(frame, s, image.Pt(b.Renderer.Width, b.Renderer.Height))
		if err := c.renderer.Draw(frame); err != nil {
			return err
		}
		if err := c.renderer.Finish(); err != nil {
			return err
		}
		total, stats := time.Since(start), c.renderer.Stats()
		runtime.ReadMemStats(&after)
		if first > 0 {
			c.allocs += after.Mallocs - before.Mallocs
		}
		frames[i] = frameOf(total, sampling, stats)
		b.done++
		b.bar.Set(b.done)
		if b.ctx.Err() != nil {
			return b.ctx.Err()
		}
	}
	return nil
}

func liveHeap() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

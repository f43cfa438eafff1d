package bench

import (
	"context"
	"runtime"
	"time"

	"vkview/internal/app/bench/report"
	"vkview/internal/app/window"
	"vkview/vk"
)

// RunWindow measures the real window, with its panels and presenting. Its frames overlap,
// as they do for a user, so a frame's time is from its start to the next one's.
func RunWindow(ctx context.Context, view window.Options, o Options) (results *report.Report, inputs []string, err error) {
	view.Renderer.Uncapped = true
	err = window.Drive(ctx, view, func(w window.Remote) error {
		var runs []report.Run
		for _, count := range o.Instances {
			if err := w.Cast(count); err != nil {
				return err
			}
			for _, path := range o.Paths {
				run, err := measureWindow(ctx, w, path, o.Frames)
				if err != nil {
					return err
				}
				runs = append(runs, run)
			}
		}
		size, samples, lod, quality := w.Quality()
		setup := describe(w.Show(), w.Device(), o.Version)
		setup.Width, setup.Height, setup.MSAA, setup.LOD, setup.Window = size.X, size.Y, samples, pixels(lod), quality
		results, inputs = report.New(setup, runs), w.Show().Files
		return nil
	})
	return results, inputs, err
}

func measureWindow(ctx context.Context, w window.Remote, path vk.Skinning, count int) (run report.Run, err error) {
	const step = time.Second / 60
	w.Show().State.Style.Skinning = path
	w.Restart()
	for giveUp := time.Now().Add(time.Minute); !w.Settled() && time.Now().Before(giveUp) && ctx.Err() == nil; {
		if _, err := w.Frame(step); err != nil {
			return run, err
		}
	}
	w.HoldQuality()
	frames := make([]report.Frame, count)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for i := 0; i < count && ctx.Err() == nil; i++ {
		start := time.Now()
		posing, err := w.Frame(step)
		if err != nil {
			return run, err
		}
		frames[i] = frameOf(time.Since(start), posing, w.Stats())
	}
	runtime.ReadMemStats(&after)
	run = runOf(w.Show(), path, w.Stats())
	rounds := roundsOf(count)
	for round := range rounds {
		run.Rounds = append(run.Rounds, frames[count*round/rounds:count*(round+1)/rounds])
	}
	run.HeapBytes, run.AllocsPerFrame = liveHeap(), float64((after.Mallocs-before.Mallocs)/uint64(count))
	return run, ctx.Err()
}

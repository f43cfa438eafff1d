package window

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"vkview/internal/app/overlay"
	"vkview/internal/app/stage"
	"vkview/internal/app/widgets"
	"vkview/internal/imaging/srgb"
	"vkview/vk"
)

// loader reads files on another goroutine, while the window goes on with what it has.
type loader struct {
	ctx     context.Context
	job     *job
	running sync.WaitGroup
	stale   atomic.Bool // a reload is due, once no job is under way
	watcher *watcher    // nil without --watch
	blank   vk.Frame    // what shows before the first model does
}

// job is one load.
type job struct {
	settings    stage.Settings
	reload      bool // the same models again, so the view and the time carry over
	dropped     bool
	started     time.Time
	done, total atomic.Int64
	cancel      context.CancelFunc
	finished    chan struct{} // closed once show and err are set
	show        *stage.Show
	err         error
}

// start begins the first load.
func (v *viewer) start() {
	settings := v.options.Settings
	v.loader.blank.Stage.Background = srgb.Color(settings.Look.Background)
	if v.options.Watch {
		var err error
		if v.loader.watcher, err = newWatcher(func() { v.loader.stale.Store(true); v.screen.Wake() }); err == nil {
			err = v.loader.watcher.watch(slices.Concat(settings.Files, settings.Motion.Animations)) // now, or a save during the load would be missed
		}
		v.warnOfWatch(err)
	}
	v.load(settings, false)
}

func (v *viewer) warnOfWatch(err error) {
	if err != nil {
		v.warn(fmt.Sprint("--watch will miss changes: ", err))
	}
}

// stop gives a load that is under way a moment to remove its temporary files.
func (v *viewer) stop() {
	l := &v.loader
	if l.watcher != nil {
		l.watcher.close()
	}
	if l.job != nil {
		l.job.cancel()
	}
	stopped := make(chan struct{})
	go func() { l.running.Wait(); close(stopped) }()
	select {
	case <-stopped:
	case <-time.After(500 * time.Millisecond):
	}
}

func (v *viewer) load(settings stage.Settings, reload bool) {
	l := &v.loader
	if l.job != nil {
		l.job.cancel()
	}
	ctx, cancel := context.WithCancel(l.ctx)
	j := &job{settings: settings, reload: reload, started: time.Now(), cancel: cancel, finished: make(chan struct{})}
	settings.Import.Progress = func(done, total int64) { j.done.Store(done); j.total.Store(total) }
	var bookmark stage.Bookmark
	if reload {
		bookmark = v.show.Bookmark()
	}
	framing := stage.Framing{Aspect: v.layout.aspect(), Motion: true}
	l.job = j
	l.running.Go(func() {
		defer cancel()
		if j.show, j.err = stage.Load(ctx, settings); j.err == nil {
			j.show.Resume(bookmark)
			j.show.Arrange(framing)
			for _, a := range j.show.Actors {
				a.Joints() // slow for a huge rig, so best listed here
			}
		}
		close(j.finished)
		v.screen.Wake()
	})
}

// collect takes a finished load, and starts one that is due. Only the first load's failure is the window's.
func (v *viewer) collect() error {
	l := &v.loader
	if l.job == nil {
		if l.stale.Swap(false) {
			v.load(v.show.Settings().WithoutNames(), true)
		}
		return nil
	}
	select {
	case <-l.job.finished:
	default:
		return nil
	}
	j := l.job
	l.job, v.dirty = nil, true
	if j.err == nil && j.dropped && v.show != nil && hasMesh(v.show) && onlyClips(j.show) {
		v.addClips(j.settings.Files)
		return nil
	}
	if j.err == nil {
		j.err = v.upload(j.show)
	}
	switch {
	case l.ctx.Err() != nil:
		v.quit = true
		return nil
	case j.err == nil:
		v.adopt(j)
	case v.show == nil:
		return j.err
	default:
		v.fail(j.err)
	}
	if l.watcher != nil {
		l.watcher.anyFile.Store(j.err != nil && j.reload)
		v.warnOfWatch(l.watcher.watch(v.show.Files))
	}
	return v.collect()
}

func (v *viewer) upload(s *stage.Show) error {
	for _, a := range s.Actors {
		if err := v.renderer.Upload(a.Model); err != nil {
			v.forget(s)
			return fmt.Errorf("%s: %w", a.Name, err)
		}
	}
	return nil
}

func (v *viewer) forget(s *stage.Show) {
	for _, a := range s.Actors {
		v.renderer.Forget(a.Model)
	}
}

// adopt puts a loaded show on screen.
func (v *viewer) adopt(j *job) {
	old, oldPick := v.show, v.marks.Selected
	v.show, v.marks.Selected, v.marks.Hovered = j.show, overlay.Pick{}, overlay.Pick{}
	v.panels.tree, v.panels.frames, v.notices.failure, v.lastFrame = tree{}, frameGrid{}, "", time.Time{}
	if old != nil {
		v.forget(old)
	}
	if j.reload {
		v.carryOver(old, oldPick)
		v.say("Reloaded " + fileNames(j.settings.Files))
	} else {
		v.governor.restart(v.renderer.Device().Software())
		v.begin()
	}
	v.syncPlayback()
	if warnings := v.show.Warnings; len(warnings) > 0 && (old == nil || !slices.Equal(warnings, old.Warnings)) {
		v.warn(warnings...)
	}
}

// carryOver keeps all that the user has done, during the load too.
func (v *viewer) carryOver(old *stage.Show, pick overlay.Pick) {
	s := v.show
	s.State, s.Camera = old.Settings().WithoutNames().State, old.Camera
	if index := old.State.CameraIndex; index != nil && *index < s.CameraCount() {
		s.State.CameraIndex = index
	}
	s.Place()
	s.Resume(old.Bookmark())
	if pick.Actor == nil {
		return
	}
	a := s.Actors[slices.Index(old.Actors, pick.Actor)]
	nameAt := func(i int) string { return a.NodeName(a.Joints()[i].Node) }
	if joint := stage.Match(pick.Actor.NodeName(pick.Node()), pick.Joint, len(a.Joints()), nameAt); joint >= 0 {
		file := v.file
		v.selectJoint(overlay.Pick{Actor: a, Copy: pick.Copy, Joint: joint})
		v.file = file
	}
}

// begin sets up for models that were not on screen before.
func (v *viewer) begin() {
	actors, style := v.show.Actors, v.show.State.Style
	v.file = max(slices.IndexFunc(actors, func(a *stage.Actor) bool { return len(a.Model.Clips) > 0 }), 0)
	v.camera, v.panels.placing.folded = cameraState{}, len(actors) == 1
	v.panels.clips.scroll, v.panels.expressions.scroll, v.panels.morphs.scroll, v.panels.joints.scroll = widgets.Scroll{}, widgets.Scroll{}, widgets.Scroll{}, widgets.Scroll{}
	for _, a := range actors {
		if a.Model == style.JointModel {
			v.selectJoint(overlay.Pick{Actor: a, Joint: slices.IndexFunc(a.Joints(), func(j stage.Joint) bool { return j.Node == style.Joint })})
		}
	}
	if v.show.Input.Time == 0 && v.show.State.Speed < 0 {
		v.rewind()
	}
}

// hasScenes reports whether there is a choice. --scene is for every file, so with several there is none.
func (v *viewer) hasScenes() bool { return len(v.show.Actors) == 1 && v.actor().Scenes > 1 }

func (v *viewer) nextScene(way int) {
	if !v.hasScenes() {
		v.say("There is no other scene to choose")
		return
	}
	settings := v.show.Settings().WithoutNames()
	settings.Scene = new(wrap(v.actor().Scene+way, v.actor().Scenes))
	v.load(settings, false)
}

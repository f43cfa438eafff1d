package window

import (
	"image"
	"math"
	"testing"
	"time"

	"vkview/internal/app/widgets"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

func paused(files ...string) Options {
	options := testOptions(files...)
	options.Paused = true
	return options
}

func TestPausedWindowSleeps(t *testing.T) {
	s := open(t, testOptions())
	start := s.lead().Time()
	s.wait(time.Second / 2)
	near(t, "the time played", s.lead().Time()-start, 0.5, 1e-4)
	if s.patience() != 0 {
		t.Error("a playing window waits for events")
	}
	s.press(' ')
	s.pointerMoved(widgets.Center(s.layout.view))
	s.wait(0)
	draws, stopped := s.drawn.draws, s.lead().Time()
	s.pointerMoved(widgets.Center(s.layout.view).Add(image.Pt(9, 9)))
	s.wait(time.Hour)
	if s.drawn.draws != draws || s.patience() != forever {
		t.Errorf("a paused window drew %d frames, and sleeps for %v", s.drawn.draws-draws, s.patience())
	}
	s.press(' ')
	near(t, "the time after an hour's pause", s.lead().Time(), stopped, 0.02)

	s.minimised, draws = true, s.drawn.draws
	s.wait(time.Second)
	if s.drawn.draws != draws || s.patience() != forever {
		t.Error("a minimised window goes on drawing")
	}
	s.minimised = false
	s.wait(time.Second)
	if s.drawn.draws == draws {
		t.Error("a restored window draws nothing")
	}
}

func TestSteppingAndScrubbing(t *testing.T) {
	s := open(t, paused()) // the demo has 30 frames a second
	end := s.lead().Duration()
	for _, step := range []struct {
		key  key
		want float32
	}{{keyRight, 1.0 / 30}, {keyRight, 2.0 / 30}, {keyLeft, 1.0 / 30}, {keyHome, 0}, {keyLeft, end}, {keyLeft, end - 1.0/30}, {keyEnd, end}, {keyRight, 0}} {
		s.press(step.key)
		near(t, "the time after a step", s.lead().Time(), step.want, 1e-5)
	}
	s.press(' ')
	from, _ := s.onRuler(0.1)
	to, want := s.onRuler(0.71)
	s.drag(leftButton, from, to.Sub(image.Pt(0, 300))) // a drag may stray
	s.wait(time.Second)
	near(t, "the scrubbed time", s.lead().Time(), want, 1e-4)
	s.press(keyLeft)
	near(t, "a step back from between frames", s.lead().Time(), float32(math.Floor(float64(want)*30))/30, 1e-5)
	s.press('R')
	near(t, "the time after a reset", s.lead().Time(), 0, 0)
}

func TestStepByKey(t *testing.T) {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	fixture.Pointer(doc, "/nodes/0/translation", mgl.Vec3{}, mgl.Vec3{1, 0, 0})
	s := open(t, paused(saved(t, doc)))
	s.press(keyRight)
	near(t, "a frame on", s.lead().Time(), 1.0/24, 1e-6)
	s.keyPressed(keyShift, false)
	s.press(keyRight)
	near(t, "a key on", s.lead().Time(), 1, 0)
}

func TestGuessFrameRate(t *testing.T) {
	for want, keys := range map[float32][]float32{24: {0, 0.0417, 2}, 30: {0, 0.0333, 0.5}, 25: {0, 0.04, 0.12}, 60: {0, 1.0 / 60, 1}} {
		near(t, "the rate", guessFrameRate(keys), want, 0)
	}
	near(t, "the rate of keys on no grid", guessFrameRate([]float32{0.0031, 0.1234}), 24, 0)
}

func TestSpeedReverseAndOnce(t *testing.T) {
	s := open(t, paused())
	s.press(keyEnd, keyUp, keyUp, 'J', 'L', ' ')
	start := s.lead().Time()
	s.wait(time.Second / 2)
	near(t, "half a second backwards at double speed", s.lead().Time()-start, -1, 1e-4)
	for range 4 {
		s.wait(time.Second)
	}
	if s.lead().Loop != scene.Once || s.lead().Time() != 0 || s.moving() {
		t.Fatalf("played once, it is at %g", s.lead().Time())
	}
	s.press(' ')
	near(t, "the time when played again", s.lead().Time(), s.lead().Duration(), 0.05)
}

func TestClipsFadeAndMix(t *testing.T) {
	s := open(t, paused())
	clips, hand := s.actor().Model.Clips, s.actor().Model.Skeleton.Find("Hand.R")
	s.scrub(1)
	s.press('U', 'U')
	place := func() mgl.Vec3 { return s.lead().World(hand).Col(3) }
	waving := place()
	s.press(keyTab)
	s.wait(100 * time.Millisecond)
	between := place()
	s.wait(time.Second)
	if whole := place().Sub(waving).Len(); between.Sub(waving).Len() < whole/10 || between.Sub(place()).Len() < whole/10 {
		t.Errorf("the hand went %v, %v, %v: that is no fade", waving, between, place())
	}
	if want := "demo - " + clips[1].Name() + " - vkview"; s.window.title != want {
		t.Errorf("the title is %q, want %q", s.window.title, want)
	}
	s.click(s.clipRow(2))
	s.scrub(0.5)
	slider := s.find("mix this clip")
	s.click(image.Pt(widgets.Center(slider).X, s.clipRow(0).Y))
	near(t, "the first clip's weight", s.lead().Weight(clips[0]), 0.5, 0.2)
	near(t, "the third clip's weight", s.lead().Weight(clips[2]), 1, 0)
	near(t, "the time after mixing", s.lead().Time(), 0.5, 0)
	s.click(s.clipRow(3))
	if s.lead().Clip() != nil {
		t.Error("the row after the clips is not the rest pose")
	}
	s.click(s.clipRow(4))
	if !s.actor().PlaysAll() {
		t.Error("the last row does not play all the clips")
	}
}

func TestCrowdStaysOutOfStep(t *testing.T) {
	options := paused()
	options.Settings.Instances = 3
	s := open(t, options)
	s.press(keyTab)
	near(t, "the second copy's time", s.show.Instances[1].Time(), 0.618034*s.lead().Duration(), 1e-4)
}

func TestKeysChangeTheFrame(t *testing.T) {
	s := open(t, paused())
	f := &s.drawn.frame
	for k, holds := range map[key]func() bool{
		'2': func() bool { return f.Style.Skinning == vk.Compute },
		'3': func() bool { return f.Style.Skinning == vk.CPU },
		'4': func() bool { return f.Style.Method != 0 },
		'Z': func() bool { return f.Style.Fill == vk.Wireframe },
		'M': func() bool { return f.Style.Shading == vk.PBR },
		'C': func() bool { return f.Style.BackFaces },
		'X': func() bool { return f.Split != nil },
		'G': func() bool { return f.Stage.Ground.GridSpacing > 0 },
		'B': func() bool { return len(f.Lines) == 24 },
		'N': func() bool { return len(f.Lines) == 2*s.actor().Vertices },
		'T': func() bool { return f.Instances[0].BindPose },
	} {
		s.show.State = s.options.Settings.State
		s.press('1')
		if holds() {
			t.Errorf("%c's effect is there before it is pressed", k)
		}
		s.press(k)
		if !holds() {
			t.Errorf("%c had no effect", k)
		}
	}
}

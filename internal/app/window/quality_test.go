package window

import (
	"errors"
	"image"
	"os"
	"slices"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/internal/demo"
	"vkview/vk"
)

// onDevice plays for a while on a device that takes a time over a plain frame, and more with MSAA and self-shadows.
func (s *session) onDevice(plain time.Duration) {
	s.drawn.refuse = func(frame *vk.Frame) error {
		s.drawn.extra = plain
		if !frame.Draft {
			s.drawn.extra += 2 * plain
		}
		if frame.Stage.SelfShadows {
			s.drawn.extra += plain
		}
		return nil
	}
	for range 60 {
		s.wait(time.Second / 60)
	}
}

func (s *session) wantQuality(when string, selfShadows, msaa bool) {
	s.t.Helper()
	if frame := &s.drawn.frame; frame.Stage.SelfShadows != selfShadows || frame.Draft == msaa {
		s.t.Errorf("%s: self-shadows %v and MSAA %v, want %v and %v", when, frame.Stage.SelfShadows, !frame.Draft, selfShadows, msaa)
	}
}

func TestQualityFollowsTheDevice(t *testing.T) {
	options := testOptions()
	options.Settings.Look.SelfShadows = true
	s := open(t, options)
	s.onDevice(2 * time.Millisecond)
	s.wantQuality("quick", true, true)
	s.onDevice(6 * time.Millisecond)
	s.wantQuality("a little slow", false, true)
	s.onDevice(15 * time.Millisecond)
	s.wantQuality("slow", false, false)

	s.press(' ')
	if s.patience() == forever {
		t.Error("the window sleeps on a draft")
	}
	s.wait(restDelay)
	s.wantQuality("paused", true, true)
	draws := s.drawn.draws
	s.wait(time.Minute)
	if s.drawn.draws != draws || s.patience() != forever {
		t.Error("a paused window goes on drawing")
	}
	for range 2 {
		s.drag(leftButton, image.Pt(600, 400), image.Pt(620, 400))
	}
	s.wantQuality("orbiting", false, false)

	s.press(' ')
	s.onDevice(time.Millisecond)
	s.wantQuality("quick again", true, true)
}

func TestQualityThatTheUserChoseIsKept(t *testing.T) {
	options := testOptions()
	options.Settings.Look.SelfShadows, options.Settings.Instances, options.Fixed = true, 2, Fixed{SelfShadows: true, MSAA: true}
	s := open(t, options)
	s.onDevice(time.Second)
	s.wantQuality("fixed", true, true)
	if lod, name := s.drawn.frame.Style.LOD, s.governor.name(); lod <= vk.DefaultLOD || name != "lower quality: coarser levels of detail" {
		t.Errorf("the crowd has an error bound of %g, at %q", lod, name)
	}
}

func TestRefreshDrawsAtOnceAndKeepsItsError(t *testing.T) {
	s := open(t, paused())
	s.resized(image.Pt(900, 700))
	s.drawn.refuse = func(*vk.Frame) error { return os.ErrDeadlineExceeded }
	s.refresh(s.now)
	if err := s.run(t.Context()); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("the window ended with %v", err)
	}
}

func TestDroppedClipsJoinTheCharacter(t *testing.T) {
	character := saved(t, demo.Document())
	s, clips := open(t, testOptions(character)), demo.Document()
	had := len(s.actor().Model.Clips)
	clips.Animations = clips.Animations[:1]
	clips.Animations[0].Name = "Borrowed"
	clips.Animations[0].Channels = slices.DeleteFunc(clips.Animations[0].Channels, func(c gltf.Channel) bool { return c.Target.Path == "weights" })
	for i := range clips.Nodes {
		clips.Nodes[i].Mesh, clips.Nodes[i].Skin, clips.Nodes[i].Weights = nil, nil, nil
	}
	path := saved(t, clips)
	for range 2 {
		s.dropped([]string{path})
		s.settle()
		if model := s.actor().Model; len(model.Parts) == 0 || len(model.Clips) != had+1 || s.lead().Clip().Name() != "Borrowed" {
			t.Fatalf("%d parts and %d clips, playing %q; warnings %q", len(model.Parts), len(model.Clips), s.lead().Clip().Name(), s.warnings)
		}
	}
	s.dropped([]string{character})
	s.settle()
	if got := len(s.actor().Model.Clips); got != had {
		t.Errorf("a new character has %d clips, want its own %d", got, had)
	}
}

package stage

import (
	"maps"

	"vkview/scene"
)

// Bookmark is where a show had got to. It can be carried to a new load of the
// same files, in which clips and morphs may have been added, removed or reordered.
type Bookmark struct{ actors []actorMark }

type actorMark struct {
	model       *scene.Model
	layers      []scene.Layer
	allClips    bool
	time        float32
	held        map[int]float32
	expressions map[string]float32
	variant     int
}

// Bookmark notes each actor's clips, time, held morphs and variant. It shares nothing that changes with the show.
func (s *Show) Bookmark() (b Bookmark) {
	for _, a := range s.Actors {
		inst := a.Instances[0]
		b.actors = append(b.actors, actorMark{a.Model, a.Layers(), a.PlaysAll(), inst.Time(), maps.Clone(a.held), maps.Clone(a.expressions), inst.Variant})
	}
	return b
}

// Resume goes to a bookmark, as far as the models still have what it names.
func (s *Show) Resume(b Bookmark) {
	for i, mark := range b.actors[:min(len(b.actors), len(s.Actors))] {
		a := s.Actors[i]
		a.resumeClips(mark)
		a.seek(mark.time)
		a.ReleaseMorphs()
		old, now := mark.model, a.Model
		morphName := func(m *scene.Model, i int) string {
			return m.Skeleton.Nodes()[m.Morphs[i].Node].Name + "\x00" + m.Morphs[i].Name
		}
		for morph, weight := range mark.held {
			if found := Match(morphName(old, morph), morph, len(now.Morphs), func(i int) string { return morphName(now, i) }); found >= 0 {
				a.HoldMorph(found, weight)
			}
		}
		for index, name := range now.Expressions {
			if weight, held := mark.expressions[name]; held {
				a.HoldExpression(index, weight)
			}
		}
		a.SetVariant(-1)
		if mark.variant >= 0 {
			a.SetVariant(Match(old.Variants[mark.variant], mark.variant, len(now.Variants), func(i int) string { return now.Variants[i] }))
		}
	}
	s.Update()
}

func (a *Actor) resumeClips(mark actorMark) {
	var layers []scene.Layer
	clips := a.Model.Clips
	for _, layer := range mark.layers {
		for index, old := range mark.model.Clips {
			if old != layer.Clip {
				continue
			}
			if found := Match(old.Name(), index, len(clips), func(i int) string { return clips[i].Name() }); found >= 0 {
				layers = append(layers, scene.Layer{Clip: clips[found], Weight: layer.Weight})
			}
		}
	}
	if mark.allClips {
		if all, err := a.AllClips(); err == nil {
			layers = append(layers, scene.Layer{Clip: all, Weight: 1})
		}
	}
	// If the clips have gone, or there were none to choose from, the first plays.
	if restPose := len(mark.layers) == 0 && len(mark.model.Clips) > 0; len(layers) > 0 || restPose {
		for _, inst := range a.Instances {
			inst.Mix(0, layers...)
		}
	}
}

// Match finds a name again in a list that may have changed, or returns -1. Names need not be unique, so where it was comes first.
func Match(name string, was, count int, nameAt func(int) string) int {
	if was < count && nameAt(was) == name {
		return was
	}
	for i := range count {
		if nameAt(i) == name {
			return i
		}
	}
	return -1
}

// WithoutNames returns the settings less those that name something in a model, for files that may not have it.
func (s Settings) WithoutNames() Settings {
	s.Clips, s.Weights, s.Expressions, s.Variant, s.Joint, s.CameraIndex, s.Style.JointModel = nil, nil, nil, "", "", nil, nil
	return s
}

// Settings returns what would load the same files, in the state that the show is in now.
func (s *Show) Settings() Settings { return Settings{s.Input, s.State} }

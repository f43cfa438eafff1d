// Package retarget plays the clips of one file on the character of another.
//
// It works on documents, before they are flattened, so a retargeted clip is an ordinary
// one: it costs the same to play, and can be written out. If the two files have the same rig,
// the keys are copied. If both have a humanoid, it is found in each and the motion is carried
// over, whatever their names, axes, units, proportions and rest poses.
package retarget

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/internal/fileio/text"
	"vkview/internal/gltfedit"
	"vkview/retarget/internal/humanoid"
	"vkview/retarget/internal/rig"
	"vkview/retarget/internal/transfer"
)

// ErrNoMatch means that nothing that a file's clips move has a counterpart in the character.
var ErrNoMatch = errors.New("no joint matches")

// Options controls [Add]. The zero value is ready to use.
type Options struct {
	JointMap *JointMap
	// PlantFeet holds each foot of a humanoid still while the source's is planted.
	PlantFeet bool
}

// Add returns the character with the clips of the sources added, and a report for each source. The new clips
// come first, so that the first of them is the default. None of the documents is changed, but the result
// shares memory with them. An error starts with the name of the source at fault.
func Add(character *gltf.Document, o Options, sources ...*gltf.Document) (*gltf.Document, []Report, error) {
	if err := character.Check(character.Limits); err != nil {
		return nil, nil, err
	}
	a := &adder{Options: o, doc: gltfedit.Extend(character), target: rig.New(character), names: map[string]bool{}, lacking: map[string]int{}}
	for _, clip := range character.Animations {
		a.names[clip.Name] = true
	}
	reports := make([]Report, len(sources))
	for i, source := range sources {
		report := &reports[i]
		*report = Report{File: fmt.Sprint("source ", i), Joints: []Pair{}, Still: []string{}, Unused: []string{}, Warnings: []string{}}
		if len(source.Files) > 0 {
			report.File = filepath.Base(source.Files[0])
		}
		if err := a.add(source, report, len(sources)); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", text.Printable(report.File), err)
		}
		a.doc.Files = slices.Concat(a.doc.Files, source.Files)
	}
	a.doc.Animations = append(a.added, a.doc.Animations...)
	return a.doc, reports, a.doc.Check(character.Limits)
}

// adder holds what the sources share.
type adder struct {
	Options
	doc     *gltf.Document
	target  *rig.Rig
	added   []gltf.Animation
	names   map[string]bool
	lacking map[string]int // how many sources lack each name of the joint map
}

func (a *adder) add(doc *gltf.Document, report *Report, sourceCount int) error {
	if err := doc.Check(doc.Limits); err != nil {
		return err
	}
	source := rig.New(doc)
	clips, err := readClips(source)
	if err != nil {
		return err
	}
	chosen, lacking, err := a.JointMap.resolve(a.target, source)
	if err != nil {
		return err
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(lacking))) {
		a.lacking[name]++
		if a.lacking[name] == sourceCount {
			return fmt.Errorf("the joint map names %.60q, but the clips have no such joint, only %s", name, listed(names(source, source.Order)))
		}
	}
	named := rig.MatchNames(a.target, source)
	looks := newLooks(a.target, source, named)
	for i := range clips {
		if clips[i], err = looks.take(clips[i]); err != nil {
			return err
		}
	}
	// The busiest clip is the best guide to the rig.
	busiest := slices.IndexFunc(clips, func(c rig.Clip) bool {
		return len(c) == len(slices.MaxFunc(clips, func(a, b rig.Clip) int { return len(a) - len(b) }))
	})
	sample, err := source.Sample(clips[busiest])
	if err != nil {
		return err
	}
	m := newMatch(a.target, source, named, clips, sample, chosen)
	for i, clip := range clips {
		motion := sample
		if i != busiest {
			motion = nil
		}
		moves, slide, err := a.move(m, clip, motion, report)
		if err != nil {
			return err
		}
		if channels := slices.Concat(moves, looks.clips[i]); len(channels) > 0 {
			name := a.name(doc.Animations[i].Name, report)
			report.Clips = append(report.Clips, Clip{name, slide.Seconds, slide.Speed})
			a.write(name, channels, duration(doc, i))
		} else if len(clip) > 0 {
			report.warn("the clip %.60q moves nothing that the character has, and is left out", doc.Animations[i].Name)
		}
	}
	if len(report.Clips) == 0 {
		return cmp.Or(looks.mismatch(clips), m.mismatch(clips))
	}
	report.describe(m, clips, named, chosen)
	report.Unused = append(report.Unused, looks.unused...)
	if len(report.Unused) > 0 {
		report.warn("the character has no match for some of what the clips move: %s", listed(report.Unused))
	}
	if a.PlantFeet && m.method == JointNames {
		report.warn("feet are not planted, since the rigs are not both humanoid")
	}
	return nil
}

func readClips(source *rig.Rig) ([]rig.Clip, error) {
	clips := make([]rig.Clip, len(source.Doc.Animations))
	for i := range clips {
		var err error
		if clips[i], err = source.ReadClip(i); err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(clips, func(c rig.Clip) bool { return len(c) > 0 }) {
		return nil, errors.New("the file has no clips")
	}
	return clips, nil
}

// move returns the channels that move the target's joints. Motion is the clip already sampled, or nil.
func (a *adder) move(m *match, clip rig.Clip, motion *rig.Motion, report *Report) (channels rig.Clip, slide transfer.Slide, err error) {
	if !m.drives(clip) {
		return nil, slide, nil
	}
	if m.method == SameRig {
		return m.copier.copy(clip), slide, nil
	}
	if motion == nil {
		if motion, err = m.source.Sample(clip); err != nil {
			return nil, slide, err
		}
	}
	if err := m.target.Fits(len(motion.Times), len(m.target.Order)); err != nil {
		return nil, slide, err
	}
	if m.method == JointNames {
		motion = transfer.Joints(m.target, motion, m.counterparts)
	} else {
		source := humanoid.NewStance(m.sourceBody, m.stance.Body, motion)
		if source.Inferred {
			report.warn("its skeleton has no neutral pose, so one is worked out from the motion, and limbs may be rolled a little")
		}
		if m.stance.Inferred {
			report.warn("the character has no neutral pose, so one is worked out from its rest pose, and limbs may be rolled a little")
		}
		motion, slide = transfer.Humanoid(m.stance, source, motion, m.counterparts, m.soles, a.PlantFeet)
	}
	channels = motion.Clip()
	if slices.ContainsFunc(channels, func(c rig.Channel) bool { return !rig.Finite(c.Values) }) || !rig.Finite([]float32{slide.Speed}) {
		return nil, slide, errors.New("the rigs' sizes are too far apart: the retargeted keys overflow")
	}
	return channels, slide, nil
}

// duration returns the time of the last key of a clip that has been read.
func duration(doc *gltf.Document, clip int) (seconds float32) {
	for _, channel := range doc.Animations[clip].Channels {
		times, _ := doc.Floats(doc.Animations[clip].Samplers[channel.Sampler].Input)
		seconds = max(seconds, times[len(times)-1])
	}
	return seconds
}

// write adds a clip, which lasts as long as its source even if the longest channels had no match.
func (a *adder) write(name string, channels rig.Clip, seconds float32) {
	if !slices.ContainsFunc(channels, func(c rig.Channel) bool { return c.Times[len(c.Times)-1] >= seconds }) {
		times, values := channels[0].Between(0, seconds)
		channels[0].Track = &gltfedit.Track{Times: times, Values: values, Interpolation: channels[0].Interpolation}
	}
	w := rig.Writer{Doc: a.doc, Clip: &gltf.Animation{Name: name}}
	for _, channel := range channels {
		w.Add(channel)
	}
	a.added = append(a.added, *w.Clip)
}

// toolsName matches the names that tools give a clip when its maker gives none.
var toolsName = regexp.MustCompile(`(?i)^(.*mixamo\.com.*|(.*\|)?(take|anim|animation|action|armatureaction|clip|motion|scene|default|default take|` +
	`unreal take|animstack|baselayer|layer|untitled|unnamed|no name)?[ _.]*\d*(\|(baselayer|layer\d*))?)$`)

// name returns a name that no other clip has.
func (a *adder) name(own string, report *Report) string {
	stem := strings.TrimSuffix(report.File, filepath.Ext(report.File))
	base := own
	switch {
	case toolsName.MatchString(own):
		base = stem
	case a.names[own]:
		base = own + " (" + stem + ")"
		report.warn("there is a clip called %.60q already, so this file's is called %.60q", own, base)
	}
	name := base
	for n := 2; a.names[name]; n++ {
		name = fmt.Sprint(base, " ", n)
	}
	a.names[name] = true
	return name
}

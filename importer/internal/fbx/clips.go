package fbx

import (
	"cmp"
	"fmt"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/curves"
)

// drive is a property that takes may animate, and what it sets in the document.
type drive struct {
	pointer  string
	owner    *object
	property string
	rest     affine.Vec
	width    int // zero for a flag, which is on while the property is positive
	convert  func(value affine.Vec, out []float64)
}

func (t *take) moves(o *object) bool { return t != nil && t.moved[o] }

func (r *reader) addClips() error {
	for _, t := range r.takes {
		clip := gltf.Animation{Name: t.name}
		if err := r.bakeTake(&clip, t); err != nil {
			return fmt.Errorf("take %.80q: %w", t.name, err)
		}
		if len(clip.Channels) > 0 {
			r.doc.Animations = append(r.doc.Animations, clip)
		}
	}
	return nil
}

func (r *reader) bakeTake(clip *gltf.Animation, t *take) error {
	if err := r.baker.Spend(len(r.nodes) + len(r.drives)); err != nil {
		return err
	}
	for _, n := range r.nodes {
		if err := cmp.Or(r.bakeTransform(clip, t, n), r.bakeShapes(clip, t, n)); err != nil {
			return n.wrap(err)
		}
	}
	for _, d := range r.drives {
		if err := r.bakeDrive(clip, t, d); err != nil {
			return d.owner.wrap(err)
		}
	}
	return nil
}

func (r *reader) bakeTransform(clip *gltf.Animation, t *take, n *node) error {
	if !t.moves(n.object) && !n.compensates && (n.inherits != notAtAll || !t.moves(n.parent.object)) {
		return nil
	}
	p, err := r.placement(t, n)
	if err != nil {
		return err
	}
	signals := p.signals()
	if !slices.ContainsFunc(signals, func(s *signal) bool { return s.layers != nil }) {
		return nil
	}
	timeline, err := r.timeline(t, signals...)
	if err != nil {
		return err
	}
	chain := slices.Clone(n.chain)
	for part, path := range [...]curves.Paths{translation: curves.Translation, rotation: curves.Rotation, scaling: curves.Scale} {
		if p.parts[part].keyed {
			chain[len(chain)-1].Keyed |= path
		}
	}
	for i := range chain {
		chain[i].Size = r.size.diagonal()
		if n.parent != nil {
			chain[i].Size /= max(magnification(n.parent.world), 1e-6)
		}
	}
	return r.baker.Transforms(clip, chain, timeline, p.at)
}

func (r *reader) bakeDrive(clip *gltf.Animation, t *take, d drive) error {
	if t.tracks[target{d.owner, d.property}] == nil {
		return nil
	}
	s, err := r.signal(t, d.owner, d.property, d.rest)
	if err != nil || !s.keyed {
		return err
	}
	timeline, err := r.timeline(t, s)
	if err != nil {
		return err
	}
	if d.width > 0 {
		return r.baker.Values(clip, curves.Pointer(d.pointer), d.width, timeline, func(time float64, out []float64) { d.convert(s.at(time), out) })
	}
	timeline.Steps = append(timeline.Steps, timeline.Keys...)
	return r.baker.Switch(clip, curves.Pointer(d.pointer), timeline, func(time float64) bool { return s.at(time)[0] > 0 })
}

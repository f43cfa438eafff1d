package fbx

import (
	"math"
	"slices"

	"vkview/importer/internal/affine"
)

// inheritance is how a parent's scale reaches a child. It always scales the child's position.
type inheritance int

const (
	alongOwnAxes inheritance = iota // RrSs: after the child's rotation, so that it never shears
	asMatrix                        // RSrs: as in glTF
	notAtAll                        // Rrs: Maya's segment scale compensation
)

// planInheritance works out whose scales a node has to undo. An even scale passes
// through a rotation unchanged, so only the ancestors that ever stretch count.
func (r *reader) planInheritance(n *node) error {
	n.inherits = inheritance(n.number("InheritType", 0))
	parent := n.parent
	if parent == nil || n.inherits != alongOwnAxes && n.inherits != notAtAll {
		n.inherits = asMatrix
		return nil
	}
	if parent.stretches == nil {
		stretches, err := r.everStretches(parent)
		if err != nil {
			return err
		}
		parent.stretches = &stretches
	}
	n.stretcher = parent.stretcher
	if *parent.stretches && n.inherits == alongOwnAxes {
		n.stretcher = parent
	}
	n.compensates = *parent.stretches || parent.stretcher != nil
	parent.undone = parent.undone || *parent.stretches || n.inherits == notAtAll
	return nil
}

func (r *reader) everStretches(n *node) (bool, error) {
	uneven := func(s affine.Vec) bool { return max(s[0], s[1], s[2])-min(s[0], s[1], s[2]) > 1e-4*math.Abs(s[0]) }
	if uneven(n.vector(transformNames[scaling], affine.One)) {
		return true, nil
	}
	for _, t := range r.takes {
		if !t.moves(n.object) {
			continue
		}
		s, err := r.scale(t, n)
		if err != nil {
			return false, err
		}
		timeline, err := r.timeline(t, s)
		if err != nil {
			return false, err
		}
		times := slices.Concat([]float64{t.start, t.end}, timeline.Keys, timeline.Steps)
		slices.Sort(times)
		times = slices.Compact(times)
		for i, time := range times {
			if uneven(s.at(time)) || i > 0 && uneven(s.at(time+0.382*(times[i-1]-time))) {
				return true, nil
			}
		}
	}
	return false, r.baker.Spend(len(r.takes))
}

// invertible keeps a scale from zero, so that a child can undo it.
func invertible(s affine.Vec) affine.Vec {
	for i := range s {
		s[i] = math.Copysign(max(math.Abs(s[i]), 1e-6), s[i])
	}
	return s
}

func reciprocal(s affine.Vec) affine.Vec { return affine.Vec{1 / s[0], 1 / s[1], 1 / s[2]} }

// placement is a node's glTF transforms over the time of one take.
type placement struct {
	*motion
	*settings
	node       *node
	parent     *signal   // its scale, if the node undoes it
	stretchers []*signal // the uneven scales that reached the parent along its own axes
}

func (r *reader) placement(t *take, n *node) (p *placement, err error) {
	p = &placement{settings: &r.settings, node: n}
	if p.motion, err = r.motion(t, n); err != nil || !n.compensates && n.inherits != notAtAll {
		return p, err
	}
	if p.parent, err = r.scale(t, n.parent); err != nil {
		return nil, err
	}
	for above := n.parent.stretcher; above != nil; above = above.stretcher {
		s, err := r.scale(t, above)
		if err != nil {
			return nil, err
		}
		p.stretchers = append(p.stretchers, s)
	}
	return p, r.baker.Spend(len(p.stretchers))
}

func (p *placement) signals() []*signal {
	if p.parent == nil {
		return p.parts[:]
	}
	return slices.Concat(p.parts[:], p.stretchers, []*signal{p.parent})
}

// at fills in the node's transform, after that of the parent that is added to one that compensates.
func (p *placement) at(time float64, out []affine.Transform) {
	n, own := p.node, p.motion.at(time)
	own.Translation = own.Translation.Mul(p.unit)
	if n.parent == nil {
		own.Translation, own.Rotation = p.axes.Rotate(own.Translation).Sub(p.site.centre), p.axes.Mul(own.Rotation)
	} else {
		own.Translation = own.Translation.Sub(n.parent.shift)
	}
	if n.undone {
		own.Scale = invertible(own.Scale)
	}
	if p.parent != nil {
		parent, above := invertible(p.parent.at(time)), affine.One
		for _, s := range p.stretchers {
			above = above.Times(invertible(s.at(time)))
		}
		switch {
		case !n.compensates:
			own.Scale = own.Scale.Times(reciprocal(parent))
		case n.inherits == alongOwnAxes:
			own.Scale = own.Scale.Times(above).Times(parent)
		default:
			own.Scale = own.Scale.Times(above)
		}
		if n.compensates {
			out[0] = affine.Transform{Translation: own.Translation, Rotation: affine.NoTurn, Scale: reciprocal(parent.Times(above))}
			own.Translation = affine.Vec{}
		}
	}
	if n.shift != (affine.Vec{}) {
		own.Translation = own.Matrix().Point(n.shift)
	}
	if n.aim != nil {
		own = n.aim.after(own)
	}
	out[len(out)-1] = own
}

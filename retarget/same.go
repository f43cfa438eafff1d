package retarget

import (
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/internal/base/turn"
	"vkview/internal/gltfedit"
	"vkview/mgl"
	"vkview/retarget/internal/rig"
)

// copier plays clips on the rig that they were made for, by copying their keys. The two files may still differ
// in their units, in the nodes that hold the rig, and in the pose that they were saved in.
type copier struct {
	target, source *rig.Rig
	counterparts   []int
	inner          []bool  // for each target node: its parent is one that the clips move too
	units          float32 // the target's to one of the source's, for an inner node
}

// newCopier returns nil unless the rigs are the same. A bone's offset from its parent tells, since no pose changes that.
func newCopier(target, source *rig.Rig, matches []int, clips []rig.Clip) *copier {
	keyed, sliding := make([]bool, len(source.Order)), make([]bool, len(source.Order))
	for _, channel := range slices.Concat(clips...) {
		if channel.Moves() {
			keyed[channel.Node] = true
			sliding[channel.Node] = sliding[channel.Node] || channel.Path == "translation" && channel.Varies
		}
	}
	keyedAbove := source.Nearest(func(node int) bool { return keyed[node] })
	c := &copier{target: target, source: source, counterparts: slices.Clone(matches), inner: make([]bool, len(matches)), units: 1}
	var bones, sliders []int
	for node, from := range matches {
		switch {
		case from == rig.None:
		case keyedAbove[from] == rig.None:
			if !keyed[from] {
				c.counterparts[node] = rig.None
			}
		case target.Parents[node] == rig.None || matches[target.Parents[node]] != source.Parents[from]:
			if keyed[from] {
				return nil
			}
			c.counterparts[node] = rig.None
		case !keyed[from] && !target.Joints[node]: // a mesh or a prop, which each file places for itself
			c.counterparts[node] = rig.None
		case sliding[from]:
			c.inner[node], sliders = true, append(sliders, node)
		default:
			c.inner[node], bones = true, append(bones, node)
		}
	}
	// A joint that slides may have been saved anywhere on its way, so such joints only have a vote.
	all := slices.Concat(bones, sliders)
	c.findUnits(all)
	differs := func(node int) bool { return !c.samePosition(node) }
	if slices.ContainsFunc(bones, differs) || len(bones) < 3 && len(sliders) > 3 && 2*len(slices.DeleteFunc(sliders, differs)) < len(all) || c.otherAxes(all) {
		return nil
	}
	return c
}

func (c *copier) findUnits(bones []int) {
	var ratios []float32
	for _, node := range bones {
		if t, s := c.target.Rest[node].Position.Len(), c.source.Rest[c.counterparts[node]].Position.Len(); t > 0 && s > 0 {
			ratios = append(ratios, t/s)
		}
	}
	if len(ratios) > 2 {
		slices.Sort(ratios)
		c.units = nearOne(ratios[len(ratios)/2])
	}
}

// nearOne takes out rounding, so that equal rigs get equal keys.
func nearOne(ratio float32) float32 {
	if numeric.Abs(ratio-1) < 1e-3 {
		return 1
	}
	return ratio
}

func (c *copier) samePosition(node int) bool {
	t, s := c.target.Rest[node].Position, c.source.Rest[c.counterparts[node]].Position.Mul(c.units)
	return t.Sub(s).Len() <= 0.005*t.Len()+1e-5*c.target.World[node].Position.Len()/numeric.Abs(c.target.World.Of(c.target.Parents[node]).Scale)+1e-7
}

func (c *copier) sameRotation(node int) bool {
	return turn.Apart(c.target.Rest[node].Rotation, c.source.Rest[c.counterparts[node]].Rotation) < 0.05
}

// otherAxes finds bones that are rolled about their own length, which leaves their offsets alike: the joints are
// turned differently, and yet all are in the same places.
func (c *copier) otherAxes(bones []int) bool {
	rolled := false
	for _, node := range bones {
		parent, from := c.target.Parents[node], c.counterparts[node]
		t, s := c.target.World.Span(parent, node), c.source.World.Span(c.source.Parents[from], from)
		if t.Len() > 1e-4*c.target.World[node].Position.Len() && turn.Degrees(t, s) > 0.5 {
			return false
		}
		rolled = rolled || c.inner[parent] && !c.sameRotation(parent)
	}
	return rolled
}

// rebase returns the change from the axes of a source node's parent to those of the target's.
func (c *copier) rebase(node int) rig.Place {
	change := rig.Place{Rotation: mgl.QuatIdent(), Scale: c.units}
	if c.inner[node] || c.samePosition(node) && c.sameRotation(node) {
		return change
	}
	from := c.counterparts[node]
	size := rig.Place{Rotation: mgl.QuatIdent(), Scale: nearOne(c.units * c.target.World[node].Scale / c.source.World[from].Scale)}
	return c.target.World.Of(c.target.Parents[node]).Inv().Mul(size).Mul(c.source.World.Of(c.source.Parents[from]))
}

func (c *copier) copy(clip rig.Clip) (out rig.Clip) {
	targets, turned := map[int][]int{}, map[int]bool{}
	for node, from := range c.counterparts {
		if from != rig.None {
			targets[from] = append(targets[from], node)
		}
	}
	for _, channel := range clip {
		for _, node := range targets[channel.Node] {
			if channel.Moves() {
				out = append(out, c.convert(channel, node))
				turned[node] = turned[node] || channel.Rotation
			}
		}
	}
	// Exporters leave out the channels that never leave the pose that the file was saved in.
	for node, from := range c.counterparts {
		if len(out) > 0 && from != rig.None && !turned[node] && !c.sameRotation(node) {
			rest := c.source.Doc.Nodes[from].Transform().Rotation.XYZW()
			still := &gltfedit.Track{Times: []float32{0}, Values: rest[:], Rotation: true}
			channel := c.convert(rig.Channel{Track: still, Path: "rotation"}, node)
			if c.inner[node] || c.rebase(node).Rotation.V.Len() > 1e-6 {
				out = append(out, channel)
			}
		}
	}
	return out
}

func (c *copier) convert(channel rig.Channel, node int) rig.Channel {
	change := c.rebase(node)
	channel.Node, channel.Track = node, new(*channel.Track)
	if channel.Rotation {
		if change.Rotation.V.Len() > 1e-6 {
			channel.Values = reinterpret.Cast[float32](rig.Sandwich(change.Rotation, reinterpret.Cast[mgl.Vec4](channel.Values), mgl.QuatIdent()))
		}
		return channel
	}
	if channel.Path == "scale" {
		change = rig.Place{Rotation: mgl.QuatIdent(), Scale: change.Scale / c.units}
	}
	if change.Rotation.V.Len() <= 1e-6 && numeric.Abs(change.Scale-1) <= 1e-6 && change.Position.Len() <= 1e-6 {
		return channel
	}
	keys := slices.Clone(reinterpret.Cast[mgl.Vec3](channel.Values))
	for i, key := range keys {
		keys[i] = change.Point(key)
		if channel.Interpolation == "CUBICSPLINE" && i%3 != 1 {
			keys[i] = change.Direction(key)
		}
	}
	channel.Values = reinterpret.Cast[float32](keys)
	return channel
}

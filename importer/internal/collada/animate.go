package collada

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/curves"
)

// animator bakes the clips.
type animator struct {
	*reader
	baker *curves.Baker
	fps   float64
	// drivers holds the channels of each element, clip by clip.
	drivers map[*element][]driver
}

// driver is what one clip does to one element.
type driver struct {
	*clip
	own []*channel
}

// animate gives every node its transform, at rest and in each clip.
func (r *reader) animate(ctx context.Context, fps float64) error {
	clips, channels, err := r.readClips()
	if err != nil {
		return err
	}
	a := &animator{r, curves.NewBaker(ctx, r.src, r.size), fps, map[*element][]driver{}}
	for _, c := range clips {
		for _, channel := range c.channels {
			drivers := a.drivers[channel.target]
			if len(drivers) == 0 || drivers[len(drivers)-1].clip != c {
				drivers = append(drivers, driver{clip: c})
			}
			drivers[len(drivers)-1].own = append(drivers[len(drivers)-1].own, channel)
			a.drivers[channel.target] = drivers
		}
	}
	for _, n := range r.nodes {
		for _, bake := range [...]func(*node) error{a.bakeTransform, a.bakeWeights, a.bakeVisibility} {
			if err := cmp.Or(bake(n), r.spend(0)); err != nil {
				return n.fault(err)
			}
		}
	}
	for _, c := range clips {
		if len(c.Channels) > 0 {
			r.src.Doc.Animations = append(r.src.Doc.Animations, c.Animation)
		}
	}
	r.warnOfUnused(channels)
	return nil
}

func (r *reader) warnOfUnused(channels []*channel) {
	lost := map[bool][]*channel{} // by whether the target exists
	for _, c := range channels {
		if !c.used && c.varies(math.Inf(1)) {
			lost[c.target != nil] = append(lost[c.target != nil], c)
		}
	}
	warn := func(channels []*channel, why string) {
		switch {
		case len(channels) == 1:
			r.src.Warn("the animation of %.120q is left out: %s", channels[0].declared.attr("target"), why)
		case len(channels) > 1:
			r.src.Warn("the animations of %.120q and %d more are left out: %s", channels[0].declared.attr("target"), len(channels)-1, why)
		}
	}
	warn(lost[false], "the file has no such target")
	warn(lost[true], "only the transforms, morph weights and visibility of the scene's nodes are played")
}

func (a *animator) bakeTransform(n *node) error {
	var clips []*clip
	bySteps := map[*clip][][]*channel{}
	for i, s := range n.steps {
		for _, d := range a.drivers[s.element] {
			if bySteps[d.clip] == nil {
				clips, bySteps[d.clip] = append(clips, d.clip), make([][]*channel, len(n.steps))
			}
			bySteps[d.clip][i] = d.own
		}
	}
	var motions []curves.Motion
	for _, c := range clips {
		own := bySteps[c]
		all := slices.Concat(own...)
		timeline, err := a.timeline(c, all)
		if err != nil {
			return err
		}
		// Matrices were sampled by the exporter, and there is no curve to follow between them.
		if !slices.ContainsFunc(all, func(c *channel) bool { return c.target.tag != "matrix" }) {
			timeline.FPS, timeline.Cuts = 0, append([]float64{c.start}, timeline.Keys...)
		}
		var scratch [16]float64
		motions = append(motions, curves.Motion{Clip: &c.Animation, Timeline: timeline, At: func(time float64) affine.Matrix {
			if a.baker.Spend((len(own)+len(all))/2) != nil {
				return affine.Identity // the baker will report it
			}
			return a.local(n, func(i int) []float64 { return drive(scratch[:len(n.steps[i].rest)], n.steps[i].rest, own[i], time) })
		}})
	}
	rest := a.local(n, nil)
	if !rest.Finite() {
		return errors.New("its transform overflows")
	}
	return a.baker.Matrices(n.index, rest, motions)
}

func (a *animator) bakeWeights(n *node) error {
	for _, s := range n.shown {
		if s.weights == nil {
			continue
		}
		for _, d := range a.drivers[s.weights] {
			timeline, err := a.timeline(d.clip, d.own)
			if err != nil {
				return err
			}
			err = a.baker.Values(&d.Animation, curves.Weights(s.node), len(s.restWeights), timeline, func(time float64, out []float64) {
				drive(out, s.restWeights, d.own, time)
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// bakeVisibility reads the flag that Maya's and 3ds Max's exporters add to a node.
func (a *animator) bakeVisibility(n *node) error {
	flag := n.extra("visibility")
	if flag == nil {
		return nil
	}
	rest := flag.numberOr(1)
	drivers := slices.DeleteFunc(slices.Clone(a.drivers[flag]), func(d driver) bool {
		return !slices.ContainsFunc(d.own, func(c *channel) bool { return c.varies(math.Inf(1)) || c.values.values[0] != rest })
	})
	if rest <= 0 || len(drivers) > 0 {
		a.src.Doc.Nodes[n.index].Extensions.Visibility = &gltf.Visibility{Visible: new(rest > 0)}
	}
	target := curves.Pointer(fmt.Sprintf("/nodes/%d/extensions/KHR_node_visibility/visible", n.index))
	for _, d := range drivers {
		timeline, err := a.timeline(d.clip, d.own)
		if err != nil {
			return err
		}
		timeline.Steps = timeline.Keys
		var value [1]float64
		err = a.baker.Switch(&d.Animation, target, timeline, func(time float64) bool { return drive(value[:], []float64{rest}, d.own, time)[0] > 0 })
		if err != nil {
			return err
		}
	}
	return nil
}

// timeline lists where some channels turn corners and jump within a clip, and marks them as used.
func (a *animator) timeline(c *clip, channels []*channel) (curves.Timeline, error) {
	t := curves.Timeline{Start: c.start, End: c.end, FPS: a.fps}
	for _, channel := range channels {
		channel.used = true
		first, span := channel.first(), channel.last()-channel.first()
		var from, to float64 // the cycles that the clip reaches
		if span > 0 && repeats(channel.before) {
			from = min(math.Floor((c.start-first)/span), 0)
		}
		if span > 0 && repeats(channel.after) {
			to = max(math.Floor((c.end-first)/span), 0)
		}
		const perKey = 4
		if err := a.baker.Spend(int(min(perKey*(to-from+1)*float64(len(channel.times)), 1<<50))); err != nil {
			return t, err
		}
		for cycle := from; cycle <= to; cycle++ {
			channel.mark(&t, cycle)
		}
	}
	return t, nil
}

// mark adds the keys of one cycle of the curve to a timeline. Cycle 0 is the curve as it was written.
func (c *curve) mark(t *curves.Timeline, cycle float64) {
	behaviour := c.after
	if cycle < 0 {
		behaviour = c.before
	}
	shift := cycle * (c.last() - c.first())
	for key, time := range c.times {
		jumps := key > 0 && (c.interpolation(key-1) == "STEP" || time == c.times[key-1])
		seam := behaviour == "CYCLE" && (cycle > 0 && key == 0 || cycle < 0 && key == len(c.times)-1)
		if behaviour == "OSCILLATE" && math.Mod(cycle, 2) != 0 {
			time = c.first() + c.last() - time
		}
		t.Keys = append(t.Keys, time+shift)
		if jumps || seam {
			t.Steps = append(t.Steps, time+shift)
		}
	}
}

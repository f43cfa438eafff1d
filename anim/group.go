package anim

import (
	"cmp"
	"slices"
)

// group holds the channels that share key times and interpolation, and so share one search.
type group struct {
	timeline
	interpolation Interpolation
	bundles       bundles
	tracks        []track
}

// source is a checked channel, and the number of its timeline.
type source struct {
	*Channel
	timeline int
}

func makeGroups(s *Skeleton, sources []source) []group {
	type property struct {
		path Path
		node int
	}
	winner := make(map[property]*Channel, len(sources))
	for _, c := range sources {
		winner[property{c.Path, c.Target}] = c.Channel
	}
	var nodeSources []source
	var groups []group
	for _, c := range sources {
		if c.Path == Value {
			// These may overlap in part, so they keep their order.
			groups = append(groups, newGroup(s, []source{c}))
		} else if winner[property{c.Path, c.Target}] == c.Channel {
			nodeSources = append(nodeSources, c.foldConstant())
		}
	}
	byGroup := func(a, b source) int {
		return cmp.Or(cmp.Compare(a.timeline, b.timeline), cmp.Compare(a.Interpolation, b.Interpolation))
	}
	slices.SortFunc(nodeSources, func(a, b source) int { return cmp.Or(byGroup(a, b), byBundle(a, b)) })
	for _, run := range runs(nodeSources, byGroup) {
		groups = append(groups, newGroup(s, run))
	}
	return groups
}

// foldConstant cuts a transform channel that never changes to one key. All of those then share a group.
func (c source) foldConstant() source {
	width := len(c.Values) / len(c.Times)
	if c.Path > Scale || c.Interpolation == CubicSpline || !slices.Equal(c.Values[width:], c.Values[:len(c.Values)-width]) {
		return c
	}
	return source{&Channel{Path: c.Path, Target: c.Target, Times: c.Times[:1], Values: c.Values[:width]}, -1}
}

// runs splits sorted sources wherever neighbours differ.
func runs(sorted []source, compare func(a, b source) int) (all [][]source) {
	start := 0
	for i := range sorted {
		if i+1 == len(sorted) || compare(sorted[i], sorted[i+1]) != 0 {
			all, start = append(all, sorted[start:i+1]), i+1
		}
	}
	return all
}

func newGroup(s *Skeleton, sources []source) group {
	g := group{timeline: newTimeline(sources[0].Times), interpolation: sources[0].Interpolation}
	var bundled [][]source
	for _, run := range runs(sources, byBundle) {
		// A bundle of one channel would take eight times the memory.
		if len(run) > 1 && run[0].Path <= Scale && g.interpolation != CubicSpline {
			bundled = append(bundled, run)
			continue
		}
		for _, c := range run {
			g.tracks = append(g.tracks, newTrack(s, c.Channel))
		}
	}
	g.bundles = newBundles(bundled, len(g.times))
	return g
}

func (g *group) sample(pose *Pose, time float32) {
	at := g.locate(time)
	if g.interpolation == Step {
		at = span{from: at.from, to: at.from}
	}
	if len(g.bundles.list) > 0 {
		g.bundles.sample(pose.rows, at)
	}
	for i := range g.tracks {
		g.tracks[i].sample(pose, at, g.interpolation == CubicSpline)
	}
}

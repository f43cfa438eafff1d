package collada

import (
	"cmp"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/source"
)

// clip is some channels, played from start to end.
type clip struct {
	gltf.Animation
	start, end float64
	channels   []*channel
}

func (c *clip) keyRange() (first, last float64) {
	first, last = math.Inf(1), math.Inf(-1)
	for _, channel := range c.channels {
		if channel.target != nil {
			first, last = min(first, channel.first()), max(last, channel.last())
		}
	}
	return first, last
}

// readClips returns the file's clips, and then one for the animations that are in none. It also returns all the channels.
func (r *reader) readClips() (clips []*clip, all []*channel, err error) {
	within := map[*element][]*channel{}
	for _, animation := range r.library("animations", "animation") {
		channels, err := r.readChannels(animation, within)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, channels...)
	}
	transposeCells(all)
	claimed := map[*channel]bool{}
	for _, e := range r.library("animation_clips", "animation_clip") {
		c := &clip{Animation: gltf.Animation{Name: e.name()}}
		for instance := range e.all("instance_animation") {
			channels := within[r.follow(instance, "url", "animation")]
			if err := r.spend(256 * len(channels)); err != nil {
				return nil, nil, e.fault(err)
			}
			c.channels = append(c.channels, channels...)
		}
		for _, channel := range c.channels {
			claimed[channel] = true
		}
		_, last := c.keyRange()
		if c.start, c.end = parseOr(e.attr("start"), 0), parseOr(e.attr("end"), last); c.end <= c.start {
			c.end = max(last, c.start)
		}
		clips = append(clips, c)
	}
	loose := slices.DeleteFunc(slices.Clone(all), func(c *channel) bool { return claimed[c] })
	return append(clips, r.takes(loose)...), all, nil
}

// takes makes one clip of channels, or more where several drive one number, as when Blender exports all of a rig's actions.
func (r *reader) takes(channels []*channel) (clips []*clip) {
	type number struct {
		target *element
		offset int
	}
	seen := map[number]int{}
	for _, c := range channels {
		if c.target == nil {
			continue
		}
		take := seen[number{c.target, c.offset}]
		seen[number{c.target, c.offset}]++
		if take == len(clips) {
			name := source.Stem(r.src.Path)
			if take > 0 {
				name = cmp.Or(c.declared.parent.attr("id"), c.declared.parent.name())
			}
			clips = append(clips, &clip{Animation: gltf.Animation{Name: name}})
		}
		clips[take].channels = append(clips[take].channels, c)
	}
	for _, c := range clips {
		first, last := c.keyRange()
		switch c.end = last; {
		case last <= 0:
			c.start = first
		case slices.ContainsFunc(c.channels, func(channel *channel) bool { return channel.varies(0) && channel.first() < 0 }):
			r.src.Warn("clip %.80q has motion before time 0, which is left out", c.Name)
		}
	}
	return clips
}

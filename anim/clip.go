package anim

import (
	"fmt"
	"slices"
	"sync"
)

// Clip is an animation of one skeleton.
type Clip struct {
	name     string
	skeleton *Skeleton
	duration float32
	groups   []group
	keyTimes func() []float32
}

// NewClip checks channels and lays them out for sampling. Of two channels on one
// property the later wins, and a channel with no keys does nothing. The clip may
// keep the channels' slices, which must not change afterwards.
func NewClip(name string, s *Skeleton, channels []Channel) (*Clip, error) {
	clip := &Clip{name: name, skeleton: s}
	var timelines timelineSet
	var sources []source
	for i := range channels {
		c := &channels[i]
		if err := c.check(s); err != nil {
			return nil, fmt.Errorf("channel %d (%s): %w", i, c.describe(s), err)
		}
		if len(c.Times) > 0 && c.width(s) > 0 {
			clip.duration = max(clip.duration, c.Times[len(c.Times)-1])
			sources = append(sources, source{c, timelines.add(c.Times)})
		}
	}
	clip.groups = makeGroups(s, sources)
	distinct := timelines.list
	clip.keyTimes = sync.OnceValue(func() []float32 {
		times := slices.Concat(distinct...)
		slices.Sort(times)
		return slices.Compact(times)
	})
	return clip, nil
}

// Name returns the name given to [NewClip].
func (c *Clip) Name() string { return c.name }

// Skeleton returns the skeleton that the clip animates.
func (c *Clip) Skeleton() *Skeleton { return c.skeleton }

// Duration returns the time of the last key, in seconds. A clip starts at 0.
func (c *Clip) Duration() float32 { return c.duration }

// KeyTimes returns each time at which a channel has a key, in order. Do not change them.
func (c *Clip) KeyTimes() []float32 { return c.keyTimes() }

// Sample sets the whole pose to the clip at a time, in seconds. What the clip does not
// animate is at rest, and outside its keys a channel holds the first or the last.
func (c *Clip) Sample(pose *Pose, time float32) {
	pose.CopyFrom(&c.skeleton.rest)
	for i := range c.groups {
		c.groups[i].sample(pose, time)
	}
}

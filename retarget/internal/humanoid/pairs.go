package humanoid

import (
	"slices"

	"vkview/internal/base/numeric"
	"vkview/retarget/internal/rig"
)

// Pair is a joint of each of two bodies that play the same role.
type Pair struct {
	Target, Source int
	Role           string
}

// Pairs lists the joints that both bodies have.
func Pairs(target, source *Body) (pairs []Pair) {
	add := func(role string, t, s int) {
		if t != rig.None && s != rig.None {
			pairs = append(pairs, Pair{t, s, role})
		}
	}
	add("hips", target.Hips, source.Hips)
	for i, j := range alignChains(target.shares(target.Hips, target.Spine), source.shares(source.Hips, source.Spine)) {
		if j >= 0 {
			add("spine", target.Spine[i], source.Spine[j])
		}
	}
	if len(target.Neck) > 0 && len(source.Neck) > 0 {
		for i, j := range alignChains(target.shares(target.Neck[0], target.Neck), source.shares(source.Neck[0], source.Neck)) {
			if j >= 0 {
				add("neck", target.Neck[i], source.Neck[j])
			}
		}
	}
	add("head", target.Head, source.Head)
	add("jaw", target.Jaw, source.Jaw)
	for side, sideName := range sideNames {
		for part, name := range partNames {
			add(sideName+name, target.Sides[side][part], source.Sides[side][part])
		}
	}
	return pairs
}

// shares returns how far up each joint of the spine or neck is, from 0 at the base to 1 at whatever comes next.
func (b *Body) shares(base int, chain []int) []float32 {
	trunk := present(slices.Concat([]int{b.Hips}, b.Spine, b.Neck, []int{b.Head})...)
	trunk = trunk[slices.Index(trunk, base):]
	var shares []float32
	var length float32
	for i, node := range trunk {
		length += b.World.Span(trunk[max(i-1, 0)], node).Len()
		if len(shares) == len(chain) {
			break
		}
		if node == chain[len(shares)] {
			shares = append(shares, length)
		}
	}
	for i := range shares {
		shares[i] /= max(length, 1e-20)
	}
	return shares
}

// alignChains gives each target joint the index of a source joint, or -1. Every joint of the shorter chain gets the
// nearest that keeps the order. The last two carry the arms or the head, so they go together unless another fits exactly.
func alignChains(target, source []float32) []int {
	matches := slices.Repeat([]int{-1}, len(target))
	if len(target) > len(source) {
		for j, i := range alignChains(source, target) {
			matches[i] = j
		}
		return matches
	}
	free := 0
	for i, share := range target {
		last := len(source) - (len(target) - i)
		best := free
		for j := free; j <= last; j++ {
			if numeric.Abs(source[j]-share) <= numeric.Abs(source[best]-share) {
				best = j
			}
		}
		if i == len(target)-1 && numeric.Abs(source[best]-share) > 0.005 {
			best = last
		}
		matches[i], free = best, best+1
	}
	return matches
}

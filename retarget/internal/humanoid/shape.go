package humanoid

import (
	"cmp"
	"math"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/turn"
	"vkview/mgl"
	"vkview/retarget/internal/rig"
)

// ByShape is the [Body.FoundBy] of a body that may be a wrong guess.
const ByShape = "the skeleton's shape"

// Bounds on the search, far above what a body with hair and clothes has.
const mostBranches, longestLimb = 64, 16

// shape looks for a body in one pose of a rig, without reading any names.
type shape struct {
	*rig.Rig
	pose  rig.Pose
	reach []float32 // along the longest run of joints below each node
	next  []int     // the child that starts that run
}

// twins are two runs of joints from one parent that are alike, as limbs are.
type twins struct {
	chains [2][]int
	parent int
}

// fromShape takes for legs and arms the two longest pairs of twins that have an upright trunk between them.
func fromShape(r *rig.Rig, pose rig.Pose) *Body {
	s := &shape{Rig: r, pose: pose, reach: make([]float32, len(pose)), next: slices.Repeat([]int{rig.None}, len(pose))}
	for _, node := range slices.Backward(r.Order) {
		parent := r.Parents[node]
		if parent == rig.None || s.next[node] == rig.None && (!r.Joints[node] || r.IsTip(node)) {
			continue
		}
		if reach := s.reach[node] + pose.Span(parent, node).Len(); reach >= s.reach[parent] {
			s.reach[parent], s.next[parent] = reach, node
		}
	}
	var legs, arms twins
	var best float32
	all := s.twins()
	for _, lower := range all {
		for _, upper := range all {
			if score := s.score(lower, upper); score > best {
				legs, arms, best = lower, upper, score
			}
		}
	}
	b := newBody(r, ByShape)
	if best == 0 {
		return b
	}
	s.findLegs(b, legs)
	s.findArms(b, arms)
	forward := s.sortSides(b)
	for i := range b.Sides {
		s.findFingers(&b.Sides[i], forward)
	}
	b.Hips = b.fork()
	b.findTrunk(pose, rig.None)
	return b
}

func (s *shape) chain(node, most int) (chain []int) {
	for ; node != rig.None && len(chain) < most; node = s.next[node] {
		chain = append(chain, node)
	}
	return chain
}

func (s *shape) twins() (all []twins) {
	var starts []int
	for node, parent := range s.Parents {
		if parent != rig.None && len(s.Children(parent)) > 1 && len(s.chain(node, 3)) == 3 {
			starts = append(starts, node)
		}
	}
	slices.SortStableFunc(starts, func(a, b int) int { return cmp.Compare(s.reach[b], s.reach[a]) })
	starts = starts[:min(len(starts), mostBranches)]
	for i, a := range starts {
		for _, b := range starts[:i] {
			pair := twins{[2][]int{s.chain(a, longestLimb), s.chain(b, longestLimb)}, s.Parents[a]}
			if s.Parents[b] == pair.parent && s.alike(pair.chains[0], pair.chains[1]) {
				all = append(all, pair)
			}
		}
	}
	return all
}

func (s *shape) alike(a, b []int) bool {
	// Only their starts count, since one hand may hold something.
	var unlike, length float32
	for i := range min(len(a), len(b), 4) {
		first, second := s.pose.Span(s.Parents[a[i]], a[i]).Len(), s.pose.Span(s.Parents[b[i]], b[i]).Len()
		unlike, length = unlike+numeric.Abs(first-second), length+first
	}
	return unlike < 0.12*length
}

func (t twins) tips() (a, b int) {
	return t.chains[0][len(t.chains[0])-1], t.chains[1][len(t.chains[1])-1]
}

// score is zero unless the twins could be legs and arms.
func (s *shape) score(legs, arms twins) float32 {
	hips, shoulders := s.pose.Middle(legs.chains[0][0], legs.chains[1][0]), s.pose.Middle(arms.chains[0][0], arms.chains[1][0])
	trunk, leg := shoulders.Sub(hips), s.reach[legs.chains[0][0]]
	if s.Depths[arms.parent] <= s.Depths[legs.parent] || s.Common(legs.parent, arms.parent) == rig.None ||
		turn.Degrees(trunk, hips.Sub(s.pose.Middle(legs.tips()))) > 50 || trunk.Len() < 0.15*leg ||
		slices.ContainsFunc(legs.chains[:], func(chain []int) bool { return s.Holds(chain[0], arms.parent) }) {
		return 0
	}
	// Plaits and wings can be longer than arms, but they do not both spread wide and end in fingers.
	arm := s.reach[arms.chains[0][0]] + s.pose.Span(arms.tips()).Len()
	if slices.ContainsFunc(arms.chains[0][2:], s.hasFingers) {
		arm *= 2
	}
	return leg * arm
}

func (s *shape) hasFingers(node int) bool { return len(boneChildren(s.Rig, node)) > 2 }

// limb picks the upper, lower and end joints from among clavicles, twist joints and fingers: those that best have
// the proportions of a limb. Misfit adds what is special to arms or to legs. One hand may hold something long, so the twins decide together.
func (s *shape) limb(t twins, misfit func(chain []int, upper, end int, length float32) float32) (upper, lower, end int) {
	upper, lower, end = 0, 1, 2
	least, count := float32(math.MaxFloat32), min(len(t.chains[0]), len(t.chains[1]))
	for i := range count {
		for j := i + 1; j < count; j++ {
			for k := j + 1; k < count; k++ {
				for _, chain := range t.chains {
					a, b := s.pose.Span(chain[i], chain[j]).Len(), s.pose.Span(chain[j], chain[k]).Len()
					beyond := min(s.reach[t.chains[0][k]], s.reach[t.chains[1][k]]) / (a + b)
					cost := numeric.Abs(float32(math.Log(float64(a/b)))) + 0.08*float32(k-i-2) + 3*max(beyond-0.45, 0) + misfit(chain, i, k, a+b)
					if cost < least {
						upper, lower, end, least = i, j, k, cost
					}
				}
			}
		}
	}
	return upper, lower, end
}

func (s *shape) width(t twins, joint int) float32 {
	return s.pose.Span(t.chains[0][joint], t.chains[1][joint]).Len()
}

func (s *shape) findLegs(b *Body, legs twins) {
	upper, lower, end := s.limb(legs, func(chain []int, upper, end int, length float32) float32 {
		drop := s.pose.Span(chain[0], chain[upper]).Len() / length
		joined := max(0.1-s.width(legs, upper)/length, 0)
		bend := turn.Degrees(s.pose.Span(chain[end-1], chain[end]), s.pose.Span(chain[upper], chain[end-1]))
		return 3*max(drop-0.2, 0) + 10*joined + bend/90
	})
	for i, chain := range legs.chains {
		side := &b.Sides[i]
		side[UpperLeg], side[LowerLeg], side[Foot], side[Toes] = chain[upper], chain[lower], chain[end], s.next[chain[end]]
	}
}

func (s *shape) findArms(b *Body, arms twins) {
	upper, lower, end := s.limb(arms, func(chain []int, upper, end int, length float32) float32 {
		cost := 2 * numeric.Abs(s.width(arms, upper)/length/2-0.33)
		if s.hasFingers(chain[end]) {
			cost--
		}
		return cost
	})
	for i, chain := range arms.chains {
		side := &b.Sides[i]
		side[UpperArm], side[LowerArm], side[Hand] = chain[upper], chain[lower], chain[end]
		if upper > 0 {
			side[Shoulder] = chain[0]
		}
	}
}

// sortSides puts each limb on its own side, and returns the way that the body faces: as its
// toes point, or else as its knees bend, or else as is usual for its up axis.
func (s *shape) sortSides(b *Body) (forward mgl.Vec3) {
	up, leg := b.middle(s.pose, UpperArm).Sub(b.middle(s.pose, Foot)).Normalize(), b.LegLength(s.pose)
	forward = b.across(s.pose, UpperLeg).Cross(up).Normalize()
	var toes mgl.Vec3
	for _, side := range b.Sides {
		for _, node := range s.Subtree(side[Foot]) {
			toes = toes.Add(s.pose.Span(side[Foot], node))
		}
	}
	knees := b.middle(s.pose, LowerLeg).Sub(b.middle(s.pose, UpperLeg).Lerp(b.middle(s.pose, Foot), 0.5))
	for _, hint := range []mgl.Vec3{toes, knees, usualFrame(rig.NearestAxis(up)).Rotate(rig.Forward).Mul(leg)} {
		if along := turn.Flatten(hint, up).Dot(forward); numeric.Abs(along) > 0.03*leg {
			forward = forward.Mul(along).Normalize()
			break
		}
	}
	for _, limb := range [][3]Part{{UpperLeg, UpperLeg, Toes}, {UpperArm, Shoulder, Hand}} {
		if b.across(s.pose, limb[0]).Dot(up.Cross(forward)) < 0 {
			for part := limb[1]; part <= limb[2]; part++ {
				b.Sides[0][part], b.Sides[1][part] = b.Sides[1][part], b.Sides[0][part]
			}
		}
	}
	return forward
}

// findFingers counts from the front, where the thumb is when a hand faces down or inwards.
func (s *shape) findFingers(side *Side, forward mgl.Vec3) {
	var chains [][]int
	for _, child := range boneChildren(s.Rig, side[Hand]) {
		chains = append(chains, s.chain(child, 4))
	}
	if len(chains) > 5 { // a prop's socket has only one joint
		chains = slices.DeleteFunc(chains, func(chain []int) bool { return len(chain) == 1 })
	}
	if len(chains) == 0 || len(chains) > 5 {
		return
	}
	ahead := func(chain []int) float32 { return s.pose[chain[min(1, len(chain)-1)]].Position.Dot(forward) }
	slices.SortStableFunc(chains, func(a, b []int) int { return cmp.Compare(ahead(b), ahead(a)) })
	which := [][]int{{middle}, {thumb, middle}, {thumb, index, middle}, {thumb, index, middle, ring}, {thumb, index, middle, ring, little}}[len(chains)-1]
	for i, chain := range chains {
		if len(chain) == 4 && which[i] != thumb && s.pose.Span(side[Hand], chain[0]).Len() < s.pose.Span(chain[0], chain[1]).Len() {
			chain = chain[1:] // the first is inside the palm
		}
		copy(side[finger(which[i]):finger(which[i]+1)], chain)
	}
}

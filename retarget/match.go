package retarget

import (
	"fmt"
	"slices"
	"strings"

	"vkview/internal/base/turn"
	"vkview/retarget/internal/humanoid"
	"vkview/retarget/internal/rig"
	"vkview/retarget/internal/transfer"
)

// match is how one file's joints drive a character's.
type match struct {
	target, source *rig.Rig
	method         Method
	counterparts   []int // a node of the source for each of the target's, or rig.None
	roles          map[int]string

	copier *copier // for SameRig

	// For Humanoid.
	stance     *humanoid.Stance
	sourceBody *humanoid.Body
	soles      *transfer.Soles
}

// newMatch chooses the most exact method that fits. First is one of the clips.
func newMatch(target, source *rig.Rig, named []int, clips []rig.Clip, first *rig.Motion, overrides overrides) *match {
	m := &match{target: target, source: source, counterparts: slices.Clone(named), roles: map[int]string{}}
	overrides.apply(m.counterparts)
	body, sourceBody := humanoid.Find(target, nil), humanoid.Find(source, first.Pose(0))
	if len(overrides) > 0 {
		body, sourceBody = m.overrideBodies(body, sourceBody, overrides)
	}
	if body != nil && sourceBody != nil {
		m.stance, m.sourceBody = humanoid.NewStance(body, sourceBody, nil), sourceBody
	}
	m.copier = newCopier(target, source, m.counterparts, clips)
	switch {
	case m.copier != nil && (m.stance == nil || m.copyingSuits(first)):
		m.method, m.counterparts = SameRig, m.copier.counterparts
	case m.stance != nil:
		m.method, m.soles = Humanoid, transfer.NewSoles(m.stance)
		m.pairBodies(first)
		overrides.apply(m.counterparts)
	default:
		m.method = JointNames
		m.dropCoincidences(overrides)
		if len(overrides) == 0 && m.isChance(clips) {
			m.counterparts = slices.Repeat([]int{rig.None}, len(named))
		}
	}
	return m
}

// overrideBodies lets a joint map show where a body is, when the names and the shape have not, or may have misled.
func (m *match) overrideBodies(body, sourceBody *humanoid.Body, overrides overrides) (_, _ *humanoid.Body) {
	targets := map[int]int{}
	for node, from := range slices.Backward(m.counterparts) {
		if _, chosen := overrides[node]; chosen {
			targets[from] = node
		}
	}
	if sourceBody != nil && (body == nil || body.FoundBy == humanoid.ByShape) {
		mapped := sourceBody.Through(m.target, func(from int) int {
			if node, ok := targets[from]; ok {
				return node
			}
			return slices.Index(m.counterparts, from)
		})
		if mapped != nil {
			return mapped, sourceBody
		}
	}
	if body != nil && (sourceBody == nil || sourceBody.FoundBy == humanoid.ByShape) {
		if mapped := body.Through(m.source, func(node int) int { return m.counterparts[node] }); mapped != nil {
			return body, mapped
		}
	}
	return body, sourceBody
}

// copyingSuits reports whether copied keys would drive two bodies' limbs, and leave the target the right way up and round.
func (m *match) copyingSuits(first *rig.Motion) bool {
	for i, side := range m.stance.Sides {
		for _, part := range []humanoid.Part{humanoid.UpperArm, humanoid.UpperLeg} {
			if from := m.sourceBody.Sides[i][part]; first.Keyed(from) && m.copier.counterparts[side[part]] != from {
				return false
			}
		}
	}
	source := humanoid.NewStance(m.sourceBody, m.stance.Body, first)
	if !source.AtRest || !m.stance.AtRest {
		return true
	}
	top := m.stance.Hips
	for m.copier.inner[top] {
		top = m.target.Parents[top]
	}
	from := m.copier.counterparts[top]
	if from == rig.None {
		return true
	}
	toTarget := m.target.World.Of(m.target.Parents[top]).Mul(m.copier.rebase(top)).Mul(m.source.World.Of(m.source.Parents[from]).Inv())
	return turn.Apart(toTarget.Mul(source.Stage).Rotation, m.stance.Stage.Rotation) < 30
}

// pairBodies pairs the parts of the bodies, and then whatever else hangs from them under one name, such as a tail.
func (m *match) pairBodies(first *rig.Motion) {
	named, used := m.counterparts, map[int]bool{}
	m.counterparts = slices.Repeat([]int{rig.None}, len(named))
	for _, pair := range humanoid.Pairs(m.stance.Body, m.sourceBody) {
		m.counterparts[pair.Target], m.roles[pair.Target], used[pair.Source] = pair.Source, pair.Role, true
	}
	source := humanoid.NewStance(m.sourceBody, m.stance.Body, first)
	for _, node := range m.target.Subtree(m.stance.Hips)[1:] {
		from, parent := named[node], m.target.Parents[node]
		if m.counterparts[node] != rig.None || from == rig.None || used[from] || !m.target.Joints[node] || isNumbered(m.target, node) ||
			m.source.Parents[from] == rig.None || m.counterparts[parent] != m.source.Parents[from] {
			continue
		}
		if t, s := m.stance.Pose.Span(parent, node), source.Pose.Span(m.source.Parents[from], from); turn.Degrees(t, s) <= 90 {
			m.counterparts[node] = from
		}
	}
}

// isNumbered reports whether a node has only the name that a tool gives any node.
func isNumbered(r *rig.Rig, node int) bool {
	return !slices.ContainsFunc(rig.Words(r.Name(node)), func(word string) bool {
		return word[0] > '9' && !slices.Contains([]string{"bone", "joint", "node"}, word)
	})
}

// dropCoincidences unpairs the nodes that share a name, but not a place in the hierarchy.
func (m *match) dropCoincidences(overrides overrides) {
	above := make([]int, len(m.counterparts))
	for _, node := range m.target.Order {
		parent, from := m.target.Parents[node], m.counterparts[node]
		if parent != rig.None && m.counterparts[parent] == rig.None {
			parent = above[parent]
		}
		above[node] = parent
		if _, chosen := overrides[node]; chosen || from == rig.None {
			continue
		}
		if m.target.Doc.Nodes[node].Name == "" || parent != rig.None && isNumbered(m.target, node) && !m.source.Holds(m.counterparts[parent], from) {
			m.counterparts[node] = rig.None
		}
	}
}

// isChance reports whether the rigs have only a few names in common, as a horse and a dancer both have a neck.
func (m *match) isChance(clips []rig.Clip) bool {
	moved, joints, pairs := map[int]bool{}, 0, 0
	for _, channel := range slices.Concat(clips...) {
		moved[channel.Node] = true
	}
	for node, from := range m.counterparts {
		if m.target.Joints[node] {
			joints++
		}
		if from != rig.None && moved[from] {
			pairs++
		}
	}
	return 6*pairs < min(joints, len(moved))
}

// drives reports whether any of the clip's motion reaches the target.
func (m *match) drives(clip rig.Clip) bool {
	paired := m.pairedSources()
	return slices.ContainsFunc(clip, func(c rig.Channel) bool { return c.Moves() && paired[c.Node] })
}

// pairedSources marks the source's nodes whose motion shows: those with a counterpart and, unless keys are copied, all above them.
func (m *match) pairedSources() []bool {
	paired := make([]bool, len(m.source.Order))
	for _, from := range m.counterparts {
		for ; from != rig.None && !paired[from]; from = m.source.Parents[from] {
			paired[from] = true
			if m.method != Humanoid {
				break
			}
		}
	}
	return paired
}

// mismatch explains why nothing could be matched.
func (m *match) mismatch(clips []rig.Clip) error {
	var moved []int
	for _, channel := range slices.Concat(clips...) {
		if channel.Node != rig.None {
			moved = append(moved, channel.Node)
		}
	}
	slices.Sort(moved)
	joints := slices.DeleteFunc(slices.Clone(m.target.Order), func(node int) bool { return !m.target.Joints[node] })
	return fmt.Errorf("%w: the clips move %s, but the character has %s; a joint map can pair them",
		ErrNoMatch, listed(names(m.source, slices.Compact(moved))), listed(names(m.target, joints)))
}

func names(r *rig.Rig, nodes []int) []string {
	all := make([]string, len(nodes))
	for i, node := range nodes {
		all[i] = r.Name(node)
	}
	return all
}

// listed quotes the first few names.
func listed(names []string) string {
	const most = 8
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	switch {
	case len(names) == 0:
		return "no joints"
	case len(names) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}

package retarget

import (
	"fmt"
	"slices"

	"vkview/internal/base/numeric"
	"vkview/retarget/internal/rig"
)

// Method is a way to bring a clip onto a character.
type Method string

// The methods, from the most exact.
const (
	SameRig    Method = "same_rig"    // keys are copied
	Humanoid   Method = "humanoid"    // each part of the body turns as its counterpart does
	JointNames Method = "joint_names" // each joint turns from its rest pose as its namesake does
)

// Report says how the clips of one file were brought onto a character.
type Report struct {
	File   string `json:"file"`
	Method Method `json:"method"`
	// For Humanoid, what showed where the parts of each body are.
	CharacterFoundBy string `json:"character_found_by,omitempty"`
	SourceFoundBy    string `json:"source_found_by,omitempty"`

	Joints   []Pair   `json:"joints"`
	Still    []string `json:"still"`  // the character's joints that only follow their parents
	Unused   []string `json:"unused"` // the joints and morph targets that the clips move to no effect
	Clips    []Clip   `json:"clips"`
	Warnings []string `json:"warnings"`
}

// Pair is a joint of the character, and the one that it follows.
type Pair struct {
	Joint  string `json:"joint"`
	Source string `json:"source"`
	Role   string `json:"role,omitempty"` // in a humanoid, such as leftUpperArm
}

// Clip describes an added clip.
type Clip struct {
	Name string `json:"name"`
	// For Humanoid: how long the source's feet are planted, the two together, and the mean speed
	// at which the character's then move over the floor, in its own units a second.
	PlantedSeconds float32 `json:"planted_seconds"`
	FootSlide      float32 `json:"foot_slide"`
}

// JointMap returns a map that makes the same pairs, as a start for one's own.
func (r *Report) JointMap() *JointMap {
	m := &JointMap{Version: jointMapVersion, Joints: map[string]string{}}
	for _, joint := range r.Still {
		m.Joints[joint] = ""
	}
	for _, pair := range r.Joints {
		m.Joints[pair.Joint] = pair.Source
	}
	return m
}

func (r *Report) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

// describe lists the pairs, and warns of what is left over on each side.
func (r *Report) describe(m *match, clips []rig.Clip, named []int, chosen overrides) {
	r.Method = m.method
	if m.method == Humanoid {
		r.CharacterFoundBy, r.SourceFoundBy = m.stance.FoundBy, m.sourceBody.FoundBy
	}
	above := m.target.Nearest(func(node int) bool { return m.counterparts[node] != rig.None })
	var unasked []string
	for _, node := range m.target.Order {
		_, asked := chosen[node]
		switch from := m.counterparts[node]; {
		case from != rig.None:
			r.Joints = append(r.Joints, Pair{m.target.Name(node), m.source.Name(from), m.roles[node]})
		case !m.target.Joints[node] || m.target.IsTip(node) || m.target.Doc.Nodes[node].Mesh != nil:
		case m.method == SameRig && named[node] != rig.None && !asked: // the clips just do not move it
		case above[node] == rig.None && slices.ContainsFunc(m.target.Subtree(node), func(n int) bool { return m.counterparts[n] != rig.None }):
		default:
			r.Still = append(r.Still, m.target.Name(node))
			if !asked && !m.target.MovesItself(node) {
				unasked = append(unasked, m.target.Name(node))
			}
		}
	}
	if len(unasked) > 0 && len(r.Joints) > 0 {
		r.warn("some of the character's joints have no match, and are left still: %s", listed(unasked))
	}
	paired, reported := m.pairedSources(), map[int]bool{}
	var stretched []string
	for _, c := range slices.Concat(clips...) {
		switch {
		case !c.Moves() || !c.Varies || reported[c.Node]:
		case !paired[c.Node]:
			r.Unused, reported[c.Node] = append(r.Unused, m.source.Name(c.Node)), true
		case c.Path == "scale" && m.method != SameRig && stretches(c):
			stretched, reported[c.Node] = append(stretched, m.source.Name(c.Node)), true
		}
	}
	if len(stretched) > 0 {
		r.warn("scaling does not carry over to another rig, so that of %s is left out", listed(stretched))
	}
}

// stretches reports whether scale keys change by enough to be seen.
func stretches(c rig.Channel) bool {
	first := c.At(0)
	return slices.ContainsFunc(c.Times, func(time float32) bool {
		now := c.At(time)
		return max(numeric.Abs(now[0]/first[0]-1), numeric.Abs(now[1]/first[1]-1), numeric.Abs(now[2]/first[2]-1)) > 0.01
	})
}

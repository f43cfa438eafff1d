// Package humanoid finds the parts of a body in a rig, and the T pose that lets one body copy another.
package humanoid

import (
	"slices"

	"vkview/internal/base/turn"
	"vkview/retarget/internal/rig"
)

// Part is a joint that each side of a body has.
type Part int

// The parts. After Fingers come three joints for each finger, from the thumb outwards.
const (
	Eye Part = iota
	Shoulder
	UpperArm
	LowerArm
	Hand
	UpperLeg
	LowerLeg
	Foot
	Toes
	Fingers
	partCount = Fingers + 5*3
)

const thumb, index, middle, ring, little = 0, 1, 2, 3, 4

func finger(which int) Part { return Fingers + Part(3*which) }

// partNames are VRM's, after "left" or "right".
var partNames = [partCount]string{
	"Eye", "Shoulder", "UpperArm", "LowerArm", "Hand", "UpperLeg", "LowerLeg", "Foot", "Toes",
	"ThumbMetacarpal", "ThumbProximal", "ThumbDistal", "IndexProximal", "IndexIntermediate", "IndexDistal",
	"MiddleProximal", "MiddleIntermediate", "MiddleDistal", "RingProximal", "RingIntermediate", "RingDistal",
	"LittleProximal", "LittleIntermediate", "LittleDistal",
}

var sideNames = [2]string{"left", "right"}

// Side holds the node of each part, or [rig.None].
type Side [partCount]int

// Body says which nodes of a rig are which parts. Hips, the upper and lower limbs and the feet are always there.
type Body struct {
	*rig.Rig
	FoundBy         string
	Hips, Head, Jaw int
	Spine, Neck     []int   // from the bottom up
	Sides           [2]Side // left, then right
}

func newBody(r *rig.Rig, foundBy string) *Body {
	none := Side(slices.Repeat([]int{rig.None}, int(partCount)))
	return &Body{Rig: r, FoundBy: foundBy, Hips: rig.None, Head: rig.None, Jaw: rig.None, Sides: [2]Side{none, none}}
}

// Find returns a rig's humanoid, or nil if it has none. A rest pose may be of any shape, so frame, which may be nil, is one from a clip.
func Find(r *rig.Rig, frame rig.Pose) *Body {
	if b := fromVRM(r); b.whole() {
		return b
	}
	poses := slices.DeleteFunc([]rig.Pose{r.World, r.Bind(), frame}, func(p rig.Pose) bool { return p == nil })
	if b := fromNames(r); b.whole() && !b.onAllFours(poses) {
		return b
	}
	for _, pose := range poses {
		if b := fromShape(r, pose); b.whole() {
			return b
		}
	}
	return nil
}

func fromVRM(r *rig.Rig) *Body {
	b, e := newBody(r, "VRM's table"), &r.Doc.Extensions
	if e.VRM == nil && e.VRMAnimation == nil {
		return b
	}
	node := func(name string) int {
		if e.VRM != nil {
			if bone, ok := e.VRM.Humanoid.HumanBones[name]; ok {
				return bone.Node
			}
		} else if bone, ok := e.VRMAnimation.Humanoid.HumanBones[name]; ok {
			return bone.Node
		}
		return rig.None
	}
	b.Hips, b.Head, b.Jaw = node("hips"), node("head"), node("jaw")
	b.Spine, b.Neck = present(node("spine"), node("chest"), node("upperChest")), present(node("neck"))
	for side := range b.Sides {
		for part, name := range partNames {
			b.Sides[side][part] = node(sideNames[side] + name)
		}
	}
	return b
}

// Through returns the body in another rig whose nodes stand for this one's, or nil if too few do.
func (b *Body) Through(other *rig.Rig, counterpart func(node int) int) *Body {
	to := newBody(other, "the joint map")
	convert := func(nodes ...int) []int {
		nodes = slices.Clone(nodes)
		for i, node := range nodes {
			if node != rig.None {
				nodes[i] = counterpart(node)
			}
		}
		return nodes
	}
	to.Hips, to.Head, to.Jaw = convert(b.Hips)[0], convert(b.Head)[0], convert(b.Jaw)[0]
	to.Spine, to.Neck = present(convert(b.Spine...)...), present(convert(b.Neck...)...)
	for side := range b.Sides {
		to.Sides[side] = Side(convert(b.Sides[side][:]...))
	}
	if !to.whole() {
		return nil
	}
	return to
}

func present(nodes ...int) []int {
	return slices.DeleteFunc(nodes, func(node int) bool { return node == rig.None })
}

// whole reports whether the body has all that retargeting needs, with no node in two parts.
func (b *Body) whole() bool {
	for _, side := range b.Sides {
		if slices.Contains([]int{b.Hips, side[UpperArm], side[LowerArm], side[UpperLeg], side[LowerLeg], side[Foot]}, rig.None) {
			return false
		}
	}
	seen := map[int]bool{}
	for _, bone := range b.Bones() {
		if seen[bone.Node] || bone.Parent != rig.None && (b.Holds(bone.Node, bone.Parent) || b.Holds(bone.Node, b.Hips)) {
			return false
		}
		seen[bone.Node] = true
	}
	return b.LegLength(b.World) > 0
}

// onAllFours tells an animal whose front legs are named as arms: its hands are as low as its feet, and its back is level.
func (b *Body) onAllFours(poses []rig.Pose) bool {
	return !slices.ContainsFunc(poses, func(p rig.Pose) bool {
		hips, shoulders := b.middle(p, UpperLeg), b.middle(p, UpperArm)
		legs, arms := b.middle(p, Foot).Sub(hips), b.middle(p, LowerArm).Sub(shoulders)
		tilt := turn.Degrees(shoulders.Sub(hips), legs)
		return tilt > 125 || tilt < 45 || turn.Degrees(legs, arms) > 60
	})
}

// Bone is a node of a body, and the one that it hangs from in any body, whatever the file's hierarchy.
type Bone struct{ Node, Parent int }

// Bones lists the body's nodes, parents first.
func (b *Body) Bones() (bones []Bone) {
	chain := func(parent int, nodes ...int) int {
		for _, node := range nodes {
			if node != rig.None {
				bones, parent = append(bones, Bone{node, parent}), node
			}
		}
		return parent
	}
	chest := chain(chain(rig.None, b.Hips), b.Spine...)
	head := chain(chain(chest, b.Neck...), b.Head)
	chain(head, b.Jaw)
	for _, side := range b.Sides {
		chain(head, side[Eye])
		chain(b.Hips, side[UpperLeg:Toes+1]...)
		hand := chain(chest, side[Shoulder:Hand+1]...)
		for joints := range slices.Chunk(side[Fingers:], 3) {
			chain(hand, joints...)
		}
	}
	return bones
}

// Detached lists the bones that the file hangs from something other than their parent in the body, such as a
// foot that is an IK target, or the thighs of a 3ds Max Biped, which hang from its spine.
func (b *Body) Detached() []Bone {
	bones, isBone := b.Bones(), map[int]bool{}
	for _, bone := range bones {
		isBone[bone.Node] = true
	}
	above := b.Nearest(func(node int) bool { return isBone[node] })
	return slices.DeleteFunc(bones, func(bone Bone) bool { return above[bone.Node] == bone.Parent })
}

// LegLength returns the distance from hip to knee to ankle.
func (b *Body) LegLength(p rig.Pose) (length float32) {
	for _, side := range b.Sides {
		length += (p.Span(side[UpperLeg], side[LowerLeg]).Len() + p.Span(side[LowerLeg], side[Foot]).Len()) / 2
	}
	return length
}

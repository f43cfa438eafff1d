package humanoid

import (
	"slices"

	"vkview/internal/base/turn"
	"vkview/mgl"
	"vkview/retarget/internal/rig"
)

// findTrunk fills in the spine, neck and head, given the hips and the limbs. Rigs name and count
// these joints too freely for names to tell, so it goes by the hierarchy. The head and neck may be known.
func (b *Body) findTrunk(p rig.Pose, neck int) {
	chest := b.Common(b.Sides[0][UpperArm], b.Sides[1][UpperArm])
	armsOnSpine := chest != b.Hips && b.Holds(b.Hips, chest)
	if b.Head == rig.None || b.Head == b.Hips || !b.Holds(b.Hips, b.Head) {
		start := b.Hips
		if armsOnSpine {
			start = chest
		}
		b.Head = b.headAbove(p, start)
	}
	if b.Head == rig.None {
		if armsOnSpine {
			b.Spine = b.jointsOf(b.Path(b.Hips, chest))
		}
		return
	}
	path := b.jointsOf(b.Path(b.Hips, b.Parents[b.Head]))
	cut := slices.Index(path, neck)
	if cut < 0 {
		shoulders := b.middle(p, UpperArm).Sub(p[b.Hips].Position)
		cut = slices.IndexFunc(path, func(node int) bool {
			if armsOnSpine && b.Holds(chest, b.Head) {
				return !b.Holds(node, chest)
			}
			return p.Span(b.Hips, node).Dot(shoulders) > shoulders.Dot(shoulders)
		})
	}
	if cut < 0 {
		cut = len(path)
		// With no neck above the arms, they may hang from the neck itself, as a 3ds Max Biped's do.
		if up := b.middle(p, UpperArm).Sub(p[b.Hips].Position); cut > 2 && p.Span(b.Hips, path[cut-1]).Dot(up) > 0.95*up.Dot(up) {
			cut--
		}
	}
	b.Spine, b.Neck = path[:cut:cut], path[cut:]
}

// jointsOf leaves out the nodes that an exporter has put between the joints.
func (b *Body) jointsOf(path []int) []int {
	if joints := slices.DeleteFunc(slices.Clone(path), func(node int) bool { return !b.Joints[node] }); len(joints) > 0 {
		return joints
	}
	return path
}

// headAbove follows the joints that carry on upwards from start, and returns the one that is the head, or [rig.None].
func (b *Body) headAbove(p rig.Pose, start int) int {
	shoulders := b.middle(p, UpperArm)
	trunk := shoulders.Sub(b.middle(p, UpperLeg))
	var chain []int
	for node := start; ; node = chain[len(chain)-1] {
		children := slices.DeleteFunc(boneChildren(b.Rig, node), func(child int) bool {
			return slices.ContainsFunc(b.Sides[:], func(s Side) bool {
				return b.Holds(child, s[UpperArm]) || b.Holds(child, s[UpperLeg]) || child == s[Shoulder]
			})
		})
		aboveShoulders := p[node].Position.Sub(shoulders).Dot(trunk) > 0
		if len(children) > 1 && len(chain) > 0 && aboveShoulders { // eyes, ears or hair
			return node
		}
		next, straightest := rig.None, float32(60)
		for _, child := range children {
			direction := p.Span(node, child)
			if direction.Len() < 1e-3*trunk.Len() {
				direction = trunk
			}
			if angle := turn.Degrees(direction, trunk); angle < straightest {
				next, straightest = child, angle
			}
		}
		if next == rig.None {
			break
		}
		chain = append(chain, next)
	}
	last := len(chain) - 1
	switch {
	case last < 0:
		return rig.None
	case last >= 2 && p.Span(chain[last-1], chain[last]).Len() > 1.4*p.Span(chain[last-2], chain[last-1]).Len():
		return chain[last-1] // the last is the top of the skull
	}
	return chain[last]
}

// boneChildren returns the children that are joints or lead to one, without those that only mark a bone's end.
func boneChildren(r *rig.Rig, node int) []int {
	return slices.DeleteFunc(slices.Clone(r.Children(node)), func(child int) bool {
		return r.IsTip(child) || !slices.ContainsFunc(r.Subtree(child), func(below int) bool { return r.Joints[below] })
	})
}

func (b *Body) middle(p rig.Pose, part Part) mgl.Vec3 {
	return p.Middle(b.Sides[0][part], b.Sides[1][part])
}

// across returns the vector from the right side's part to the left's.
func (b *Body) across(p rig.Pose, part Part) mgl.Vec3 {
	return p.Span(b.Sides[1][part], b.Sides[0][part])
}

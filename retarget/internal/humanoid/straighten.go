package humanoid

import (
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/turn"
	"vkview/mgl"
	"vkview/retarget/internal/rig"
)

// poser turns the joints of a pose, with all that hangs from them in the body.
type poser struct {
	pose     rig.Pose
	children [][]int
	least    float32 // a bone shorter than this has no direction
	aligned  bool    // the rig's bones run along their joints' axes
}

func (s *Stance) poser(pose rig.Pose) *poser {
	p := &poser{pose: pose, children: make([][]int, len(pose)), least: 1e-3 * s.Leg}
	parents := slices.Clone(s.Parents)
	for _, bone := range s.Detached() {
		parents[bone.Node] = bone.Parent
	}
	for node, parent := range parents {
		if parent != rig.None {
			p.children[parent] = append(p.children[parent], node)
		}
	}
	return p
}

func (p *poser) turn(joint int, q mgl.Quat) {
	pivot := p.pose[joint].Position
	by := rig.Place{Position: pivot.Sub(q.Rotate(pivot)), Rotation: q, Scale: 1}
	for nodes := []int{joint}; len(nodes) > 0; nodes = append(nodes[1:], p.children[nodes[0]]...) {
		p.pose[nodes[0]] = by.Mul(p.pose[nodes[0]])
	}
}

// point swings a joint so that the bone to tip has a direction.
func (p *poser) point(joint, tip int, direction mgl.Vec3) {
	if joint != rig.None && tip != rig.None && p.pose.Span(joint, tip).Len() > p.least {
		p.turn(joint, turn.Between(p.pose.Span(joint, tip), direction))
	}
}

var (
	down    = rig.Up.Mul(-1)
	outward = [2]mgl.Vec3{rig.Left, rig.Left.Mul(-1)}
)

// wrist returns the hand or, if there is none, what the forearm leads to.
func (b *Body) wrist(side *Side) int {
	if children := boneChildren(b.Rig, side[LowerArm]); side[Hand] == rig.None && len(children) > 0 {
		return children[0]
	}
	return side[Hand]
}

// straighten points the limbs as in a T pose. The trunk, shoulders and feet keep their own shapes, and so does a
// hand or finger unless both bodies show where it points.
func (s *Stance) straighten(other *Body) {
	p := s.poser(s.Pose)
	for i := range s.Sides {
		side, out := &s.Sides[i], outward[i]
		p.point(side[UpperArm], side[LowerArm], out)
		p.point(side[LowerArm], s.wrist(side), out)
		shared := func(joint, tip Part, direction mgl.Vec3) {
			if s.hasBone(i, joint, tip) && other.hasBone(i, joint, tip) {
				p.point(side[joint], side[tip], direction)
			}
		}
		shared(Hand, finger(middle), out)
		for which := range fingerNames {
			direction := out
			if which == thumb {
				direction = out.Add(rig.Forward)
			}
			shared(finger(which), finger(which)+1, direction)
			shared(finger(which)+1, finger(which)+2, direction)
		}
		s.straightenLeg(p, side)
	}
}

func (b *Body) hasBone(side int, joint, tip Part) bool {
	from, to := b.Sides[side][joint], b.Sides[side][tip]
	return from != rig.None && to != rig.None && b.World.Span(from, to).Len() > 1e-3*b.LegLength(b.World)
}

// straightenLeg keeps the foot flat on the floor, unless it was rolled outwards along with its leg, as CMU's are.
func (s *Stance) straightenLeg(p *poser, side *Side) {
	foot := side[Foot]
	sideways := func() float32 {
		if side[Toes] == rig.None {
			return 0
		}
		return numeric.Abs(p.pose.Span(foot, side[Toes])[0])
	}
	flat, before := p.pose[foot].Rotation, sideways()
	p.point(side[UpperLeg], side[LowerLeg], down)
	p.point(side[LowerLeg], foot, down)
	if before < p.least || sideways() > before/4 {
		p.turn(foot, flat.Mul(p.pose[foot].Rotation.Conjugate()))
	}
}

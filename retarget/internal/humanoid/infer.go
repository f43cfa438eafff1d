package humanoid

import (
	"slices"

	"vkview/internal/base/turn"
	"vkview/mgl"
	"vkview/retarget/internal/rig"
)

// infer works out a T pose from the first frame of a motion. Bones give each joint's direction. Its roll comes from
// the way that elbows and knees bend, and from the habit of lining joint axes up with the body's.
func (s *Stance) infer(motion *rig.Motion) rig.Pose {
	frame := motion.Pose(0)
	trunk := present(slices.Concat(s.Spine, s.Neck, []int{s.Head})...)
	pelvis := s.middle(frame, UpperArm).Sub(s.middle(frame, UpperLeg))
	for _, node := range slices.Backward(trunk) {
		if span := frame[node].Position.Sub(s.middle(frame, UpperLeg)); span.Len() > 0.12*s.Leg {
			pelvis = span
		}
	}
	p := s.poser(moved(frame, rig.Place{Rotation: rig.Frame(pelvis, s.across(frame, UpperLeg)).Conjugate(), Scale: 1}))
	p.aligned = !slices.ContainsFunc([]Part{LowerArm, LowerLeg}, func(part Part) bool {
		return slices.ContainsFunc(s.Sides[:], func(side Side) bool {
			offset := s.Rest[side[part]].Position
			return turn.Degrees(offset, rig.NearestAxis(offset)) > 10
		})
	})
	p.square(s.Hips, 20)
	for i, joint := range trunk {
		if i+1 < len(trunk) {
			p.point(joint, trunk[i+1], rig.Up)
			if i == len(s.Spine)-1 {
				p.turn(joint, turn.About(rig.Up, s.across(p.pose, UpperArm), rig.Left))
			}
			p.unroll(joint, rig.Up)
		} else if i > 0 && p.isSquare(trunk[i-1], 20) {
			p.square(joint, 90)
		}
	}
	for i := range s.Sides {
		side, out := &s.Sides[i], outward[i]
		p.point(side[Shoulder], side[UpperArm], out)
		p.straightenLimb(side[UpperArm], side[LowerArm], s.wrist(side), out, rig.Forward)
		if hand := side[Hand]; hand != rig.None && p.isSquare(side[LowerArm], 5) {
			p.turn(hand, p.pose[side[LowerArm]].Rotation.Mul(s.squareHand(p, side)).Mul(p.pose[hand].Rotation.Conjugate()))
		}
		p.straightenLimb(side[UpperLeg], side[LowerLeg], side[Foot], down, rig.Forward.Mul(-1))
		s.flattenFoot(p, side, motion)
	}
	return p.pose
}

// squareHand returns the quarter turns from the forearm's axes to the hand's. A wrist rolls too far for the nearest to be
// right, and most rigs have none, so that is the first guess.
func (s *Stance) squareHand(p *poser, side *Side) mgl.Quat {
	local := p.pose[side[LowerArm]].Rotation.Conjugate().Mul(p.pose[side[Hand]].Rotation)
	if turn.Apart(local, mgl.QuatIdent()) < 75 {
		return mgl.QuatIdent()
	}
	return squared(local)
}

func (p *poser) straightenLimb(upper, lower, end int, direction, bendsTowards mgl.Vec3) {
	p.point(upper, lower, direction)
	if end != rig.None && turn.Degrees(p.pose.Span(lower, end), direction) > 8 {
		p.turn(upper, turn.About(direction, p.pose.Span(lower, end), bendsTowards))
	}
	p.unroll(upper, direction)
	p.point(lower, end, direction)
	p.unroll(lower, direction)
}

// flattenFoot takes the foot's slope from the frame in which its ankle is lowest, and points it forwards.
func (s *Stance) flattenFoot(p *poser, side *Side, motion *rig.Motion) {
	places, up, lowest := motion.Places(side[Foot]), s.Stage.Direction(rig.Up), 0
	for i := range places {
		if places[i].Position.Dot(up) < places[lowest].Position.Dot(up) {
			lowest = i
		}
	}
	frame := moved(motion.Pose(lowest), s.Stage.Inv())
	heading := s.across(frame, UpperLeg).Cross(rig.Up)
	if side[Toes] != rig.None {
		heading = frame.Span(side[Foot], side[Toes])
	}
	for _, joint := range present(side[Foot], side[Toes]) {
		p.turn(joint, turn.About(rig.Up, heading, rig.Forward).Mul(frame[joint].Rotation).Mul(p.pose[joint].Rotation.Conjugate()))
	}
}

// squared returns the nearest rotation that keeps axes on axes.
func squared(q mgl.Quat) mgl.Quat {
	up := rig.NearestAxis(q.Rotate(rig.Up))
	return rig.Frame(up, rig.NearestAxis(turn.Flatten(q.Rotate(rig.Left), up)))
}

func (p *poser) isSquare(joint int, degrees float32) bool {
	return p.aligned && turn.Apart(p.pose[joint].Rotation, squared(p.pose[joint].Rotation)) < degrees
}

// square lines a joint's axes up with the world's, if they are that close to them.
func (p *poser) square(joint int, degrees float32) {
	q := p.pose[joint].Rotation
	if p.isSquare(joint, degrees) {
		p.turn(joint, squared(q).Mul(q.Conjugate()))
	}
}

// unroll squares a joint by rolling it about its bone, if that runs along one of its axes.
func (p *poser) unroll(joint int, bone mgl.Vec3) {
	q := p.pose[joint].Rotation
	local := q.Conjugate().Rotate(bone)
	if axis := rig.NearestAxis(local); p.aligned && turn.Degrees(local, axis) < 15 {
		across := q.Rotate(mgl.Vec3{axis[1], axis[2], axis[0]})
		p.turn(joint, turn.About(bone, across, rig.NearestAxis(across)))
	}
}

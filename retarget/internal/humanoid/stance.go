package humanoid

import (
	"slices"

	"vkview/internal/base/numeric"
	"vkview/internal/base/turn"
	"vkview/mgl"
	"vkview/retarget/internal/rig"
)

// Stance is a body in a T pose, and how that relates to the world that its clips play in.
type Stance struct {
	*Body
	// Pose stands on the origin and faces +Z, at the size that the body has in its world.
	Pose rig.Pose
	// Stage takes Pose to where the body stands in its world.
	Stage rig.Place
	// Neutral is the pose that Pose was straightened from. Only its local rotations mean anything.
	Neutral rig.Pose
	Leg     float32

	AtRest   bool // the file's rest pose is a neutral one
	OnFloor  bool // and it stands on its world's floor, which a BVH's does not
	Inferred bool // no neutral pose was found, so one was worked out from a frame
}

// How far from its own mirror image, in degrees, a neutral pose may be.
const exactly, roughly = 3, 14

// NewStance finds a body's T pose. Other is the body that it is to copy or be copied by, and motion, which may be nil, is one of its clips.
func NewStance(b, other *Body, motion *rig.Motion) *Stance {
	if motion == nil {
		motion = rig.NewMotion(b.Rig, []float32{0})
	}
	s := &Stance{Body: b, Leg: b.LegLength(b.World), Stage: rig.Origin()}
	bind := b.Bind()
	s.Neutral = b.neutralPose(bind, other)
	s.AtRest = b.lopsided(b.World) < roughly
	s.Stage.Rotation = s.stageFrame(motion)
	if s.Neutral == nil {
		s.Inferred = true
		s.Pose = s.infer(motion)
		s.Neutral = slices.Clone(s.Pose)
	} else {
		s.Pose = moved(s.Neutral, rig.Place{Rotation: b.frame(s.Neutral).Conjugate(), Scale: s.Leg / b.LegLength(s.Neutral)})
	}
	ankle := s.ankleHeight()
	s.straighten(other)
	hips := s.Pose[b.Hips].Position
	s.Pose = moved(s.Pose, rig.Place{Position: mgl.Vec3{-hips[0], ankle - b.middle(s.Pose, Foot)[1], -hips[2]}, Rotation: mgl.QuatIdent(), Scale: 1})
	if s.AtRest {
		up := s.Stage.Direction(rig.Up)
		s.Stage.Position = turn.Flatten(b.World[b.Hips].Position, up).Add(up.Mul(b.middle(b.World, Foot).Dot(up) - ankle))
	}
	return s
}

func moved(p rig.Pose, by rig.Place) rig.Pose {
	p = slices.Clone(p)
	for i := range p {
		p[i] = by.Mul(p[i])
	}
	return p
}

// neutralPose returns a pose in which the body simply stands, or nil. A file's rest pose may instead be a frame of its clip.
func (b *Body) neutralPose(bind rig.Pose, other *Body) rig.Pose {
	unturned := b.Posed(func(node int) rig.Place {
		local := b.Rest[node]
		if b.Holds(b.Hips, node) {
			local.Rotation = mgl.QuatIdent()
		}
		return local
	})
	for _, candidate := range []struct {
		pose rig.Pose
		most float32
	}{{bind, exactly}, {b.World, exactly}, {b.borrowed(other), exactly}, {unturned, exactly}, {bind, roughly}, {b.World, roughly}} {
		if candidate.pose != nil && b.lopsided(candidate.pose) < candidate.most {
			return candidate.pose
		}
	}
	return nil
}

// borrowed returns the body with the other's rest rotations, if the two have their joint axes in common, or else nil.
func (b *Body) borrowed(other *Body) rig.Pose {
	counterparts := map[int]int{}
	for _, pair := range Pairs(b, other) {
		counterparts[pair.Target] = pair.Source
	}
	for i, side := range b.Sides {
		for _, part := range []Part{LowerArm, UpperLeg, LowerLeg, Foot} {
			if turn.Degrees(b.Rest[side[part]].Position, other.Rest[other.Sides[i][part]].Position) > 20 {
				return nil
			}
		}
	}
	return b.Posed(func(node int) rig.Place {
		local := b.Rest[node]
		if counterpart, ok := counterparts[node]; ok && node == b.Hips {
			local.Rotation = b.World.Of(b.Parents[node]).Rotation.Conjugate().Mul(other.World[counterpart].Rotation)
		} else if ok {
			local.Rotation = other.Rest[counterpart].Rotation
		}
		return local
	})
}

// frame returns the axes of a standing pose. A body leans a little, so they keep to the world's where those are close.
func (b *Body) frame(p rig.Pose) mgl.Quat {
	snap := func(v mgl.Vec3, degrees float32) mgl.Vec3 {
		if axis := rig.NearestAxis(v); turn.Degrees(v, axis) < degrees {
			return axis
		}
		return v
	}
	return rig.Frame(snap(b.middle(p, UpperArm).Sub(b.middle(p, Foot)), 20), snap(b.across(p, UpperLeg), 8))
}

// lopsided returns how far a pose is from its mirror image in degrees, or 180 if it does not stand up.
func (b *Body) lopsided(p rig.Pose) float32 {
	left, hips := b.across(p, UpperLeg).Normalize(), b.middle(p, UpperLeg)
	trunk := b.middle(p, UpperArm).Sub(hips)
	worst := max(turn.Degrees(left, b.across(p, UpperArm)), numeric.Abs(turn.Degrees(left, trunk)-90))
	for _, part := range []Part{UpperArm, LowerArm, UpperLeg, LowerLeg} {
		if b.Sides[0][part+1] == rig.None || b.Sides[1][part+1] == rig.None {
			continue
		}
		l, r := p.Span(b.Sides[0][part], b.Sides[0][part+1]), p.Span(b.Sides[1][part], b.Sides[1][part+1])
		worst = max(worst, turn.Degrees(l, r.Sub(left.Mul(2*r.Dot(left)))))
	}
	if !(worst < 180) || turn.Degrees(trunk, hips.Sub(b.middle(p, Foot))) > 35 {
		return 180
	}
	return worst
}

// usualFrame returns how characters stand in a world with some up axis: facing +Z under +Y, and -Y under +Z.
func usualFrame(up mgl.Vec3) mgl.Quat { return turn.Between(rig.Up, up) }

// stageFrame returns the axes of the body's world. They are the rest pose's, unless that is no guide or the motion belies it.
func (s *Stance) stageFrame(motion *rig.Motion) mgl.Quat {
	var mean mgl.Vec3
	const samples = 16
	for i := range samples {
		p := motion.Pose(i * len(motion.Times) / samples)
		mean = mean.Add(s.middle(p, UpperArm).Sub(s.middle(p, Foot)).Normalize().Mul(1.0 / samples))
	}
	switch {
	case s.AtRest && (mean[1] < 0.7 || s.frame(s.World).Rotate(rig.Up)[1] > 0.7):
		return s.frame(s.World)
	case mean[2] > 0.7 && s.middle(motion.Pose(0), UpperLeg)[2] > 0.5*s.Leg && numeric.Abs(s.middle(motion.Pose(0), Foot)[2]) < 0.3*s.Leg:
		return usualFrame(mgl.Vec3{0, 0, 1})
	}
	s.AtRest = false
	return mgl.QuatIdent()
}

// ankleHeight returns how far above the floor the ankles are when the feet are flat, and sets OnFloor.
func (s *Stance) ankleHeight() float32 {
	ankles, depth := s.middle(s.Pose, Foot)[1], float32(0)
	for _, side := range s.Sides {
		for _, node := range s.Subtree(side[Foot]) {
			if s.Doc.Nodes[node].Mesh == nil {
				depth = max(depth, ankles-s.Pose[node].Position[1])
			}
		}
	}
	// A character's feet tell where its floor is. Those of a bare skeleton do so only if they are all but on it.
	most := 0.12 * s.Leg
	if len(s.Doc.Meshes) > 0 {
		most = 0.5 * s.Leg
	}
	up := s.Stage.Direction(rig.Up)
	resting := min(s.World[s.Sides[0][Foot]].Position.Dot(up), s.World[s.Sides[1][Foot]].Position.Dot(up))
	candidates := []float32{ankles, resting} // a bind pose usually stands on its own origin
	if s.AtRest {
		candidates = []float32{s.middle(s.World, Foot).Dot(up)}
	} else if s.Inferred || len(s.Doc.Meshes) == 0 {
		candidates = candidates[1:]
	}
	for _, height := range candidates {
		if height-depth > -0.04*s.Leg && height-depth < most {
			s.OnFloor = s.AtRest || len(s.Doc.Meshes) > 0
			return height
		}
	}
	if depth < 0.01*s.Leg {
		return 0.08 * s.Leg
	}
	return depth
}

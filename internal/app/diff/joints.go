package diff

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// measureJoints raises each joint's worst errors to those of the gauge's pose. Rotations is scratch space.
func (c *comparison) measureJoints(g *gauge, worst []Joint, rotations [][2]mgl.Quat) {
	time := g.bodies[0].time
	for i, pair := range c.joints {
		first, second := g.bodies[0].inst.World(pair.nodes[0]), g.bodies[1].inst.World(pair.nodes[1])
		now := Joint{PositionTime: time, DegreesTime: time, OwnDegreesTime: time}
		if numeric.Finite(first.Col(3)) && numeric.Finite(second.Col(3)) {
			now.Position = c.distance(distance(first.Col(3), second.Col(3)))
		}
		own := [2]mgl.Quat{mgl.QuatIdent(), mgl.QuatIdent()}
		rotations[i] = own
		if first.Det() != 0 && second.Det() != 0 { // a joint that is scaled to nothing faces no way
			// Under squash and stretch a world matrix is sheared, and has no one rotation. So each is built up from its parent's.
			for side, matrix := range [...]mgl.Affine{first, second} {
				if pair.parent >= 0 {
					matrix = g.bodies[side].inst.World(c.joints[pair.parent].nodes[side]).Inv().Mul(matrix)
					rotations[i][side] = rotations[pair.parent][side]
				}
				own[side] = matrix.Decompose().Rotation
				rotations[i][side] = rotations[i][side].Mul(own[side])
			}
			now.Degrees, now.OwnDegrees = degrees(rotations[i][0], rotations[i][1]), degrees(own[0], own[1])
		}
		worst[i].raise(now)
	}
}

// degrees returns the angle between two rotations. An arc cosine would lose the small ones.
func degrees(a, b mgl.Quat) float64 {
	turn := a.Conjugate().Mul(b)
	return 2 * math.Atan2(float64(turn.V.Len()), math.Abs(float64(turn.W))) * 180 / math.Pi
}

// raise keeps the worse of each error.
func (j *Joint) raise(to Joint) {
	if to.Position.Units > j.Position.Units {
		j.Position, j.PositionTime = to.Position, to.PositionTime
	}
	if to.Degrees > j.Degrees {
		j.Degrees, j.DegreesTime = to.Degrees, to.DegreesTime
	}
	if to.OwnDegrees > j.OwnDegrees {
		j.OwnDegrees, j.OwnDegreesTime = to.OwnDegrees, to.OwnDegreesTime
	}
}

// worstJoints joins the errors of several stretches of time.
func (c *comparison) worstJoints(stretches [][]Joint) []Joint {
	joints := make([]Joint, len(c.joints))
	for i, pair := range c.joints {
		joints[i].Name = c.inputs[0].Model.Skeleton.Nodes()[pair.nodes[0]].Name
		for _, stretch := range stretches {
			joints[i].raise(stretch[i])
		}
	}
	return joints
}

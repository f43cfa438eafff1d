package scene

import (
	"cmp"
	"strings"

	"vkview/anim"
	"vkview/internal/base/optional"
	"vkview/internal/base/turn"
	"vkview/mgl"
)

type constraintKind int

const (
	copyRotation constraintKind = iota
	copyRoll
	aim
)

// constraint is a node's VRMC_node_constraint.
type constraint struct {
	kind         constraintKind
	node, source int
	axis         mgl.Vec3
	weight       float32
}

// readConstraints orders them so that each comes after those that it depends on.
func (f *flattener) readConstraints() {
	const waiting, done = 1, 2
	a, state := &f.model.avatar, map[int]int{}
	var visit func(node int)
	visit = func(node int) {
		from := f.doc.Nodes[f.source[node]].Extensions.Constraint
		if from == nil || state[node] == done {
			return
		}
		if state[node] == waiting {
			f.warn("the constraint of node %q depends on itself", f.nodes[node].Name)
			return
		}
		state[node] = waiting
		kinds := &from.Constraint
		source := cmp.Or(kinds.Roll, kinds.Aim, kinds.Rotation)
		c := constraint{node: node, source: f.sorted[source.Source], weight: min(max(optional.Or(source.Weight, 1), 0), 1)}
		switch source {
		case kinds.Roll:
			c.kind, c.axis[source.RollAxis[0]-'X'] = copyRoll, 1
		case kinds.Aim:
			c.kind, c.axis[source.AimAxis[len(source.AimAxis)-1]-'X'] = aim, 1
			if strings.HasPrefix(source.AimAxis, "Negative") {
				c.axis = c.axis.Mul(-1)
			}
			for _, above := range [...]int{f.nodes[node].Parent, f.nodes[c.source].Parent} {
				for ; above >= 0; above = f.nodes[above].Parent {
					visit(above)
				}
			}
		}
		if c.kind != aim {
			visit(c.source)
		}
		state[node], f.nodes[node].Matrix = done, nil
		a.constraints, a.loose = append(a.constraints, c), append(a.loose, node)
	}
	for node := range f.nodes {
		visit(node)
	}
}

func constrain(s *anim.Skeleton, pose *anim.Pose, constraints []constraint) {
	nodes := s.Nodes()
	for i := range constraints {
		c := &constraints[i]
		local, rest := pose.Local(c.node), nodes[c.node].Rest.Rotation
		now, was := pose.Local(c.source).Rotation, nodes[c.source].Rest.Rotation
		var goal mgl.Quat
		switch c.kind {
		case copyRotation:
			goal = rest.Mul(was.Conjugate()).Mul(now)
		case copyRoll:
			change := rest.Conjugate().Mul(now).Mul(was.Conjugate()).Mul(rest)
			goal = rest.Mul(mgl.Quat{W: change.W, V: c.axis.Mul(change.V.Dot(c.axis))}.Normalize())
		case aim:
			source := worldOf(nodes, pose, nodes[c.node].Parent).Inv().Point(worldOf(nodes, pose, c.source).Col(3))
			goal = turn.Between(rest.Rotate(c.axis), source.Sub(local.Translation)).Mul(rest)
		}
		local.Rotation = rest.Slerp(goal, c.weight)
		pose.SetLocal(c.node, local)
	}
}

func localMatrix(nodes []anim.Node, pose *anim.Pose, node int) mgl.Affine {
	if fixed := nodes[node].Matrix; fixed != nil {
		return *fixed
	}
	return pose.Local(node).Affine()
}

// worldOf returns one node's matrix in the model's space.
func worldOf(nodes []anim.Node, pose *anim.Pose, node int) mgl.Affine {
	world := mgl.IdentAffine()
	for ; node >= 0; node = nodes[node].Parent {
		world = localMatrix(nodes, pose, node).Mul(world)
	}
	return world
}

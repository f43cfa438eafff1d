package gltf

import "slices"

type vrm0Springs struct {
	BoneGroups []struct {
		Comment                                        string
		Stiffiness, GravityPower, DragForce, HitRadius float32
		GravityDir                                     unityVector
		Center                                         *int
		Bones, ColliderGroups                          []int
	}
	ColliderGroups []struct {
		Node      int
		Colliders []struct {
			Offset unityVector
			Radius float32
		}
	}
}

// upgradeSprings cuts into chains the whole trees that swing in VRM 0.x.
func (r *reader) upgradeSprings(old vrm0Springs) *SpringBones {
	s := &SpringBones{SpecVersion: "1.0"}
	groups := map[int]int{} // the new index of each collider group that is not empty
	for i, from := range old.ColliderGroups {
		if !inRange(from.Node, r.Nodes) || len(from.Colliders) == 0 {
			continue
		}
		var group SpringColliderGroup
		for _, sphere := range from.Colliders {
			collider := SpringCollider{Node: from.Node}
			collider.Shape.Sphere = &SpringShape{Offset: sphere.Offset.inFile(), Radius: sphere.Radius}
			group.Colliders, s.Colliders = append(group.Colliders, len(s.Colliders)), append(s.Colliders, collider)
		}
		groups[i], s.ColliderGroups = len(s.ColliderGroups), append(s.ColliderGroups, group)
	}
	taken := make([]bool, len(r.Nodes))
	for _, from := range old.BoneGroups {
		spring := Spring{Name: from.Comment}
		if refer("node", from.Center, taken) == nil {
			spring.Center = from.Center
		}
		for _, group := range from.ColliderGroups {
			if index, ok := groups[group]; ok {
				spring.ColliderGroups = append(spring.ColliderGroups, index)
			}
		}
		joint := SpringJoint{
			HitRadius: from.HitRadius, Stiffness: &from.Stiffiness, DragForce: &from.DragForce,
			GravityPower: from.GravityPower, GravityDir: new(from.GravityDir.turned()),
		}
		for starts := slices.Clone(from.Bones); len(starts) > 0; starts = starts[1:] {
			spring.Joints = nil
			for joint.Node = starts[0]; inRange(joint.Node, taken) && !taken[joint.Node]; {
				taken[joint.Node], spring.Joints = true, append(spring.Joints, joint)
				if len(r.Nodes[joint.Node].Children) == 0 {
					r.addSpringTip(joint.Node)
				}
				children := r.Nodes[joint.Node].Children
				joint.Node, starts = children[0], append(starts, children[1:]...)
			}
			if len(spring.Joints) > 0 {
				spring.Joints = append(spring.Joints, joint)
				s.Springs = append(s.Springs, spring)
			}
		}
	}
	if len(s.Springs) == 0 {
		return nil
	}
	return s
}

// addSpringTip gives a leaf the tail that VRM 0.x imagines: 7 cm further on from its parent.
func (r *reader) addSpringTip(leaf int) {
	rest := r.Nodes[leaf].Transform()
	tip := rest.Rotation.Conjugate().Rotate(rest.Translation.Normalize().Mul(0.07))
	r.Nodes[leaf].Children = []int{len(r.Nodes)}
	r.Nodes = append(r.Nodes, Node{Name: r.Nodes[leaf].Name + "_end", Translation: &tip})
}

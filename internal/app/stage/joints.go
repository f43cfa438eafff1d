package stage

import "slices"

// Joint is one joint of an actor's rig.
type Joint struct {
	Node   int // in the model's skeleton
	Number int // what --joint calls it
	Parent int // the nearest joint above it, as an index into [Actor.Joints], or -1
	Depth  int
	End    int // the index after the last joint below it
}

// Joints lists the actor's joints, each followed by all those below it.
func (a *Actor) Joints() []Joint {
	if a.joints == nil {
		a.joints = a.listJoints()
	}
	return a.joints
}

func (a *Actor) listJoints() []Joint {
	nodes, jointNodes := a.Model.Skeleton.Nodes(), a.Model.Joints()
	nearest := slices.Repeat([]int{-1}, len(nodes)) // the number of the joint at or above each node
	for number, node := range jointNodes {
		nearest[node] = number
	}
	above := make([]int, len(jointNodes))
	for i, node := range nodes {
		inherited := -1
		if node.Parent >= 0 {
			inherited = nearest[node.Parent]
		}
		if nearest[i] < 0 {
			nearest[i] = inherited
		} else {
			above[nearest[i]] = inherited
		}
	}
	// Parents come first, so one pass backwards sizes the branches, and one forwards places them.
	size := slices.Repeat([]int{1}, len(jointNodes))
	for number, parent := range slices.Backward(above) {
		if parent >= 0 {
			size[parent] += size[number]
		}
	}
	joints, place, filled, roots := make([]Joint, len(above)), make([]int, len(above)), make([]int, len(above)), 0
	for number, parent := range above {
		joint, next := Joint{Node: jointNodes[number], Number: number, Parent: -1}, &roots
		if parent >= 0 {
			joint.Parent, joint.Depth, next = place[parent], joints[place[parent]].Depth+1, &filled[parent]
		}
		joint.End = *next + size[number]
		place[number], filled[number], joints[*next] = *next, *next+1, joint
		*next = joint.End
	}
	return joints
}

// NodeName returns the name of one of the actor's nodes, which may be empty.
func (a *Actor) NodeName(node int) string { return a.Model.Skeleton.Nodes()[node].Name }

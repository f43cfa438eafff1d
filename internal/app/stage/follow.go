package stage

import (
	"vkview/anim"
	"vkview/mgl"
	"vkview/scene"
)

// follower tracks the joint that carries a character about.
type follower struct {
	inst   *scene.Instance
	clip   *anim.Clip
	node   int
	origin mgl.Vec3 // where it is at the start of the clip
}

// drift returns how far root motion has taken the first animated actor over the ground, if the camera follows it.
func (s *Show) drift() mgl.Vec3 {
	if !s.State.Follow {
		return mgl.Vec3{}
	}
	for _, a := range s.Actors {
		inst := a.Instances[0]
		if inst.Duration() == 0 {
			continue
		}
		if f := &s.follower; f.inst != inst || f.clip != inst.Clip() {
			*f = findCarrier(inst)
		}
		if s.follower.node < 0 {
			continue
		}
		moved := inst.World(s.follower.node).Col(3).Sub(s.follower.origin)
		return mgl.Vec3{moved[0], 0, moved[2]}
	}
	return mgl.Vec3{}
}

// findCarrier picks the highest joint in the hierarchy that the clip moves, and that has much of the
// rig below it. Rigs differ: it may be the armature, a root bone or the hips, but a waving hand is not it.
func findCarrier(inst *scene.Instance) follower {
	model, f := inst.Model(), follower{inst: inst, clip: inst.Clip(), node: -1}
	nodes, joints := model.Skeleton.Nodes(), model.Joints()
	pose, start, later := anim.NewPose(model.Skeleton), make([]mgl.Affine, len(nodes)), make([]mgl.Affine, len(nodes))
	f.clip.Sample(pose, 0)
	pose.World(inst.Transform, start)
	const steps = 7
	travel := make([]float32, len(nodes))
	for step := 1; step <= steps; step++ {
		f.clip.Sample(pose, f.clip.Duration()*float32(step)/steps)
		pose.World(inst.Transform, later)
		for node := range travel {
			travel[node] = max(travel[node], later[node].Col(3).Sub(start[node].Col(3)).Len())
		}
	}
	below := make([]int, len(nodes))
	for _, joint := range joints {
		below[joint] = 1
	}
	for node := len(nodes) - 1; node >= 0; node-- {
		if parent := nodes[node].Parent; parent >= 0 {
			below[parent] += below[node]
		}
	}
	for _, joint := range joints {
		if travel[joint] > 0.02*inst.Bounds().Size().Len() && 3*below[joint] >= len(joints) {
			f.node, f.origin = joint, start[joint].Col(3)
			break
		}
	}
	return f
}

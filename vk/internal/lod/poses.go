package lod

import (
	"math"
	"slices"

	"vkview/anim"
	"vkview/mgl"
	"vkview/scene"
)

// samplePoses returns up to count instances, in poses as unlike each other as the model has.
func samplePoses(model *scene.Model, count int) []*scene.Instance {
	candidates := clipPoses(model)
	scales := largestScales(model, candidates)
	poses := unlikePoses(model, candidates, count)
	for len(poses) < count {
		poses = append(poses, bentPose(model, len(poses)))
	}
	instances := make([]*scene.Instance, count)
	for i, pose := range poses {
		addMorphs(model, pose, i, count)
		enlarge(pose, scales)
		instances[i] = scene.NewInstance(model)
		instances[i].SetPose(pose)
	}
	return instances
}

// clipPoses samples the clips evenly. With none, it returns the rest pose.
func clipPoses(model *scene.Model) (candidates []*anim.Pose) {
	if len(model.Clips) == 0 {
		return []*anim.Pose{anim.NewPose(model.Skeleton)}
	}
	const tries = 64
	for i := range tries {
		clip, pose := model.Clips[i*len(model.Clips)/tries], anim.NewPose(model.Skeleton)
		clip.Sample(pose, clip.Duration()*scatter(i, 0))
		candidates = append(candidates, pose)
	}
	return candidates
}

// unlikePoses picks poses, each the farthest from those before. It returns fewer than count if the rest are alike.
func unlikePoses(model *scene.Model, candidates []*anim.Pose, count int) []*anim.Pose {
	chosen := []*anim.Pose{candidates[0]}
	nearest := slices.Repeat([]float32{math.MaxFloat32}, len(candidates))
	for len(chosen) < count {
		for i, pose := range candidates {
			nearest[i] = min(nearest[i], poseDistance(model, pose, chosen[len(chosen)-1]))
		}
		farthest := slices.Max(nearest)
		if !(farthest > 1e-4) {
			break
		}
		chosen = append(chosen, candidates[slices.Index(nearest, farthest)])
	}
	return chosen
}

func poseDistance(model *scene.Model, a, b *anim.Pose) (sum float32) {
	for node := range model.Skeleton.Nodes() {
		from, to := a.Local(node), b.Local(node)
		cosine := from.Rotation.Dot(to.Rotation)
		sum += 1 - cosine*cosine + change(from.Scale, to.Scale) + change(from.Translation, to.Translation)/8
		if !slices.Equal(a.Weights(node), b.Weights(node)) {
			sum += 0.01
		}
	}
	return sum
}

// change is a squared distance that has no unit, from 0 to 2.
func change(a, b mgl.Vec3) float32 { return a.Sub(b).Dot(a.Sub(b)) / (a.Dot(a) + b.Dot(b) + 1e-30) }

// largestScales returns each node's scale where it is largest. For a node that is never seen to have any, that is 1.
func largestScales(model *scene.Model, poses []*anim.Pose) []mgl.Vec3 {
	scales := make([]mgl.Vec3, len(model.Skeleton.Nodes()))
	for i, node := range model.Skeleton.Nodes() {
		scales[i] = node.Rest.Scale
		for _, pose := range poses {
			if scale := pose.Local(i).Scale; scale.Len() > scales[i].Len() {
				scales[i] = scale
			}
		}
		if scales[i].Len() < smallestSize {
			scales[i] = mgl.Vec3{1, 1, 1}
		}
	}
	return scales
}

// enlarge brings back what a pose has shrunk. Clips hide a prop that way, and it must not be dropped for being small.
func enlarge(pose *anim.Pose, scales []mgl.Vec3) {
	for node, scale := range scales {
		if local := pose.Local(node); local.Scale.Len() < 0.7*scale.Len() {
			local.Scale = scale
			pose.SetLocal(node, local)
		}
	}
}

// bentPose turns every joint of the skins about an axis of its own, for models whose clips do not say how they move.
func bentPose(model *scene.Model, seed int) *anim.Pose {
	const angle = 0.7
	pose := anim.NewPose(model.Skeleton)
	if !slices.ContainsFunc(model.Rigs, func(rig scene.Rig) bool { return rig.Skin != nil }) {
		return pose
	}
	for _, node := range model.Joints() {
		i := 7*node + seed
		axis := mgl.Vec3{scatter(i, 0) - 0.5, scatter(i, 1) - 0.5, scatter(i, 2) - 0.5}
		local := pose.Local(node)
		local.Rotation = local.Rotation.Mul(mgl.QuatRotate(angle, axis.Normalize())).Normalize()
		pose.SetLocal(node, local)
	}
	return pose
}

// addMorphs turns each morph target fully on in one of the poses but the first, since users can set
// any of them. A node with very many has a point bake, whose targets make sense only as its clip plays them.
func addMorphs(model *scene.Model, pose *anim.Pose, index, count int) {
	const mostTargets = 96
	nodes := model.Skeleton.Nodes()
	for _, morph := range model.Morphs {
		baked := len(nodes[morph.Node].Weights) > mostTargets && len(model.Clips) > 0
		if !baked && count > 1 && morph.Target%(count-1) == index-1 {
			pose.SetWeight(morph.Node, morph.Target, 1)
		}
	}
}

// scatter returns one coordinate of a sequence of points that fills the unit cube evenly.
func scatter(i, axis int) float32 {
	steps := [...]float64{0.6180339887498949, 0.7548776662466927, 0.5698402909980532}
	_, fraction := math.Modf(0.5 + float64(i+1)*steps[axis])
	return float32(fraction)
}

package info

import (
	"fmt"
	"maps"
	"slices"

	"vkview/mgl"
	"vkview/scene"
)

// checkBindPoses looks for skins that the rest pose bends. Where the two poses agree, all of a
// skin's joint matrices are one and the same: whatever transform the whole armature has.
func (in *inspector) checkBindPoses() {
	parts := make([][]posedPart, len(in.model.Rigs))
	for i, part := range in.model.Parts {
		if in.model.Rigs[part.Rig].Skin != nil {
			parts[part.Rig] = append(parts[part.Rig], partOf(in.rest, i))
		}
	}
	for rig := range parts {
		if len(parts[rig]) > 0 {
			in.checkBindPose(in.model.Rigs[rig].Skin, parts[rig])
		}
	}
}

func (in *inspector) checkBindPose(skin *scene.Skin, parts []posedPart) {
	// Only joints with weight count: exporters often give the others any matrix at all.
	weighted, bounds := map[int]mgl.Affine{}, mgl.EmptyBox() // by node
	for _, p := range parts {
		seen := make([]bool, len(p.joints))
		for i, joint := range p.mesh.Joints {
			if p.mesh.Weights[i] > 0 && int(joint) < len(skin.Joints) && !seen[joint] {
				seen[joint], weighted[int(skin.Joints[joint])] = true, p.joints[joint]
			}
		}
	}
	if len(weighted) == 0 {
		return
	}
	order := slices.Sorted(maps.Keys(weighted))
	common := weighted[order[0]]
	var worst, reach float32
	for _, p := range parts {
		for v := range p.mesh.Positions {
			if !p.unweighted(v) {
				unbent := common.Point(p.morphed(v))
				worst, reach, bounds = farther(worst, p.position(v, allJoints), unbent), max(reach, unbent.Len()), bounds.Extend(p.mesh.Positions[v])
			}
		}
	}
	least := in.least(reach)
	if worst <= least {
		return
	}
	// A joint that merely follows a bent parent is not to blame.
	var bent []string
	nodes, above := in.model.Skeleton.Nodes(), map[int]mgl.Affine{-1: common}
	for _, node := range order {
		var path []int
		parent := nodes[node].Parent
		for _, known := above[parent]; !known; _, known = above[parent] {
			path, parent = append(path, parent), nodes[parent].Parent
		}
		for _, between := range path {
			above[between] = above[parent]
		}
		var moved float32
		for corner := range 8 {
			moved = farther(moved, weighted[node].Point(bounds.Corner(corner)), above[parent].Point(bounds.Corner(corner)))
		}
		above[node] = weighted[node]
		if moved > least {
			bent = append(bent, nodes[node].Name)
		}
	}
	distance := in.distance(worst)
	in.find(Finding{Code: BindPose, Subject: skin.Name, Count: len(bent), Joints: bent, Error: &distance, Message: fmt.Sprintf(
		"skin %s: the rest pose is not the bind pose, and bends the mesh by up to %v", quoted(skin.Name), distance)})
}

// least returns the smallest distance that is neither too small to see nor
// float32's rounding, for a model that reaches so far from the origin.
func (in *inspector) least(reach float32) float32 { return max(noticeable*in.Scene.Size, 2e-6*reach) }

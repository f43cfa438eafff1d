package stage

import (
	"slices"
	"testing"

	"vkview/gltf"
	"vkview/internal/testkit/fixture"
)

func TestJointsAreListedBranchByBranch(t *testing.T) {
	doc := &gltf.Document{Asset: gltf.Asset{Version: "2.0"}, Scenes: []gltf.Scene{{Nodes: []int{4, 5}}}, Nodes: []gltf.Node{
		{Name: "hand"}, {Name: "arm", Children: []int{0}}, {Name: "foot"}, {Name: "leg", Children: []int{2}},
		{Name: "hips", Children: []int{1, 3}}, {Name: "prop"},
	}}
	a := &Actor{Model: fixture.Model(t, doc)}
	joints := a.Joints()
	for i, joint := range joints {
		var below []string
		for _, other := range joints[i+1 : joint.End] {
			below = append(below, a.NodeName(other.Node))
		}
		name, parent := a.NodeName(joint.Node), a.Model.Skeleton.Nodes()[joint.Node].Parent
		want := map[string][]string{"hips": {"arm", "foot", "hand", "leg"}, "arm": {"hand"}, "leg": {"foot"}}[name]
		slices.Sort(below)
		if !slices.Equal(below, want) || a.Model.Joints()[joint.Number] != joint.Node {
			t.Errorf("%s is number %d, with %v below it", name, joint.Number, below)
		}
		if (parent < 0) != (joint.Parent < 0) || parent >= 0 && (joints[joint.Parent].Node != parent || joint.Depth != joints[joint.Parent].Depth+1) {
			t.Errorf("%s is %+v", name, joint)
		}
	}
	if len(joints) != len(doc.Nodes) {
		t.Errorf("%d joints", len(joints))
	}
}

package info

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"vkview/gltf"
)

// Influences says how many joints pull on the skinned vertices.
type Influences struct {
	Histogram []int `json:"histogram"` // item n counts the vertices with n joints
	CutToFour *Cut  `json:"cut_to_four"`
}

// weightTally is what one mesh's weights come to, as the file stores them.
type weightTally struct {
	weighted             map[uint32]bool // by joint
	off, unweighted      int
	worstSum             float64
	worstOff, firstLoose Vertex
}

// checkWeights reads the document, because the flattened model's weights are already repaired.
func (in *inspector) checkWeights() error {
	in.Influences.Histogram = []int{}
	tallies := map[int]*weightTally{}
	uses := map[[2]int]bool{}
	needed, skins := make([]bool, len(in.doc.Nodes)), make([]bool, len(in.doc.Skins))
	order := topDown(in.doc, in.Scene.Index)
	for _, index := range order {
		node := &in.doc.Nodes[index]
		needed[index] = needed[index] || node.Mesh != nil && node.Skin == nil || node.Camera != nil || node.Extensions.Light != nil
		if node.Mesh == nil || node.Skin == nil || uses[[2]int{*node.Mesh, *node.Skin}] {
			continue
		}
		uses[[2]int{*node.Mesh, *node.Skin}] = true
		if tallies[*node.Mesh] == nil {
			tally, err := in.tallyMesh(*node.Mesh)
			if err != nil {
				return err
			}
			tallies[*node.Mesh] = tally
		}
		for joint := range tallies[*node.Mesh].weighted {
			// Flattening has refused any weighted joint that is out of range.
			needed[in.doc.Skins[*node.Skin].Joints[joint]], skins[*node.Skin] = true, true
		}
	}
	in.findUnusedJoints(skins, needed)
	return nil
}

// topDown lists the nodes of a scene, parents first. For no such scene, it lists them all.
func topDown(doc *gltf.Document, scene int) (order []int) {
	if scene >= 0 && scene < len(doc.Scenes) {
		order = slices.Clone(doc.Scenes[scene].Nodes)
	} else {
		isChild := make([]bool, len(doc.Nodes))
		for i := range doc.Nodes {
			for _, child := range doc.Nodes[i].Children {
				isChild[child] = true
			}
		}
		for i := range isChild {
			if !isChild[i] {
				order = append(order, i)
			}
		}
	}
	seen := make([]bool, len(doc.Nodes))
	for i := 0; i < len(order); i++ {
		if !seen[order[i]] {
			seen[order[i]], order = true, append(order, doc.Nodes[order[i]].Children...)
		}
	}
	return order
}

func (in *inspector) tallyMesh(mesh int) (*weightTally, error) {
	t, name := &weightTally{weighted: map[uint32]bool{}, worstSum: 1}, in.Meshes[mesh].Name
	for i := range in.doc.Meshes[mesh].Primitives {
		if err := in.tallyPrimitive(t, Vertex{Mesh: mesh, Primitive: i}); err != nil {
			return nil, fmt.Errorf("mesh %d, primitive %d: %w", mesh, i, err)
		}
	}
	if t.off > 0 {
		in.find(Finding{Code: WeightSums, Subject: name, Count: t.off, Example: &t.worstOff, Message: fmt.Sprintf(
			"mesh %s: the weights of %s do not sum to one; the worst sum is %.4g, at %v", quoted(name), plural(t.off, "vertex"), t.worstSum, t.worstOff)})
	}
	if t.unweighted > 0 {
		in.find(Finding{Code: Unweighted, Subject: name, Count: t.unweighted, Example: &t.firstLoose, Message: fmt.Sprintf(
			"mesh %s: no joint moves %s; see %v", quoted(name), plural(t.unweighted, "vertex"), t.firstLoose)})
	}
	return t, nil
}

// String leaves out the mesh, which a message calls by name.
func (v Vertex) String() string {
	return fmt.Sprintf("vertex %d of primitive %d", v.Vertex, v.Primitive)
}

func (in *inspector) tallyPrimitive(t *weightTally, at Vertex) error {
	attributes := in.doc.Meshes[at.Mesh].Primitives[at.Primitive].Attributes
	position, ok := attributes["POSITION"]
	if _, skinned := attributes["JOINTS_0"]; !ok || !skinned {
		return nil
	}
	vertices := in.doc.Accessors[position].Count
	sums, counts := make([]float64, vertices), make([]int, vertices)
	rounding := 2e-3 // as package scene allows
	for set := 0; ; set++ {
		jointsAccessor, ok := attributes[fmt.Sprint("JOINTS_", set)]
		if !ok {
			break
		}
		weightsAccessor := attributes[fmt.Sprint("WEIGHTS_", set)]
		joints, jointsErr := in.doc.Uints(jointsAccessor)
		weights, weightsErr := in.doc.Floats(weightsAccessor)
		if err := cmp.Or(jointsErr, weightsErr); err != nil {
			return err
		}
		if in.doc.Accessors[weightsAccessor].ComponentType.Size() == 1 {
			rounding += 4.0 / 255
		}
		for i, weight := range weights[:4*vertices] {
			if weight > 0 {
				sums[i/4] += float64(weight)
				counts[i/4]++
				t.weighted[joints[i]] = true
			}
		}
	}
	histogram := &in.Influences.Histogram
	for at.Vertex = range vertices {
		count, sum := counts[at.Vertex], sums[at.Vertex]
		for len(*histogram) <= count {
			*histogram = append(*histogram, 0)
		}
		(*histogram)[count]++
		if count == 0 {
			if t.unweighted++; t.unweighted == 1 {
				t.firstLoose = at
			}
		} else if off := math.Abs(sum - 1); off > rounding {
			t.off++
			if off > math.Abs(t.worstSum-1) {
				t.worstSum, t.worstOff = sum, at
			}
		}
	}
	return nil
}

// findUnusedJoints reports the joints that could be deleted with no change to the picture. One with
// no weight of its own is still needed if it carries another, or a prop, or has weight in another skin.
func (in *inspector) findUnusedJoints(skins, needed []bool) {
	for _, node := range slices.Backward(topDown(in.doc, -1)) {
		needed[node] = needed[node] || slices.ContainsFunc(in.doc.Nodes[node].Children, func(child int) bool { return needed[child] })
	}
	for index, skin := range in.Skins {
		var unused []string
		for i, node := range in.doc.Skins[index].Joints {
			if skins[index] && !needed[node] {
				unused, needed[node] = append(unused, skin.Joints[i]), true // once, though skins share it
			}
		}
		if len(unused) > 0 {
			in.find(Finding{Code: UnusedJoints, Subject: skin.Name, Count: len(unused), Joints: unused, Message: fmt.Sprintf(
				"skin %s: nothing is moved by %d of its %s", quoted(skin.Name), len(unused), plural(len(skin.Joints), "joint"))})
		}
	}
}

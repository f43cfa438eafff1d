package exporter

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

const noSkin = -1

// repairSkins gives every weighted mesh clean weights for the skin that it is used with.
func (r *repairer) repairSkins() error {
	r.separateRigidPrimitives()
	skins := r.skinOfEachMesh()
	needsStillJoint := make([]bool, len(r.Skins))
	repaired := map[string]repairedWeights{} // primitives often share their vertices
	for i, mesh := range r.Meshes {
		for _, p := range mesh.Primitives {
			if !isWeighted(p) {
				continue
			}
			joints := 0
			if skins[i] != noSkin {
				joints = len(r.Skins[skins[i]].Joints)
			}
			sets := takeInfluenceSets(p.Attributes)
			key := fmt.Sprint(joints, sets)
			if _, done := repaired[key]; !done {
				var err error
				if repaired[key], err = r.repairWeights(sets, joints); err != nil {
					return fmt.Errorf("mesh %d: %w", i, err)
				}
			}
			for set, accessors := range repaired[key].sets {
				p.Attributes[fmt.Sprint("JOINTS_", set)], p.Attributes[fmt.Sprint("WEIGHTS_", set)] = accessors.joints, accessors.weights
			}
			if skins[i] != noSkin && repaired[key].unweighted {
				needsStillJoint[skins[i]] = true
			}
		}
	}
	for i := range r.Skins {
		if err := r.repairJoints(&r.Skins[i], needsStillJoint[i]); err != nil {
			return fmt.Errorf("skin %d: %w", i, err)
		}
	}
	return nil
}

func isWeighted(p gltf.Primitive) bool {
	_, ok := p.Attributes["JOINTS_0"]
	return ok
}

// separateRigidPrimitives moves what has no weights out of skinned meshes, to a child node, which places it the same.
func (r *repairer) separateRigidPrimitives() {
	halves := map[int][2]int{}
	for i := range r.Nodes {
		node := r.Nodes[i]
		if node.Skin == nil || node.Mesh == nil {
			continue
		}
		r.Nodes[i].Extensions.Instancing = nil // vkview draws a skinned mesh once
		mesh := r.Meshes[*node.Mesh]
		if !slices.ContainsFunc(mesh.Primitives, isWeighted) || len(r.Skins[*node.Skin].Joints) == 0 {
			r.Nodes[i].Skin = nil
			continue
		}
		if !slices.ContainsFunc(mesh.Primitives, func(p gltf.Primitive) bool { return !isWeighted(p) }) {
			continue
		}
		if _, done := halves[*node.Mesh]; !done {
			halves[*node.Mesh] = [2]int{r.addHalf(mesh, true), r.addHalf(mesh, false)}
		}
		r.Nodes[i].Mesh = new(halves[*node.Mesh][0])
		rigid := gltfedit.Child(r.Document, i, gltf.Node{Name: node.Name, Mesh: new(halves[*node.Mesh][1]), Weights: node.Weights})
		for c := range r.Animations {
			clip := &r.Animations[c]
			for _, channel := range clip.Channels {
				if channel.Target.Path == "weights" && *channel.Target.Node == i {
					channel.Target.Node = &rigid
					clip.Channels = append(clip.Channels, channel)
				}
			}
		}
	}
}

// addHalf adds a mesh of another's weighted or rigid primitives, with as many morph targets as the whole has.
func (r *repairer) addHalf(mesh gltf.Mesh, weighted bool) int {
	targets := mesh.TargetCount()
	cloneMesh(&mesh)
	mesh.Primitives = slices.DeleteFunc(mesh.Primitives, func(p gltf.Primitive) bool { return isWeighted(p) != weighted })
	first := &mesh.Primitives[0]
	first.Targets = slices.Concat(first.Targets, make([]gltf.Attributes, targets-len(first.Targets)))
	return gltfedit.Append(&r.Meshes, mesh)
}

// skinOfEachMesh copies the meshes that are used with several skins, so that each has one at most.
func (r *repairer) skinOfEachMesh() []int {
	skins := slices.Repeat([]int{noSkin}, len(r.Meshes))
	copies := map[[2]int]int{}
	for i, node := range r.Nodes {
		if node.Skin == nil || node.Mesh == nil {
			continue
		}
		if owner := skins[*node.Mesh]; owner == noSkin || owner == *node.Skin {
			skins[*node.Mesh] = *node.Skin
			continue
		}
		key := [2]int{*node.Mesh, *node.Skin}
		if _, done := copies[key]; !done {
			copies[key], skins = gltfedit.Append(&r.Meshes, r.Meshes[*node.Mesh]), append(skins, *node.Skin)
			cloneMesh(&r.Meshes[copies[key]])
		}
		r.Nodes[i].Mesh = new(copies[key])
	}
	return skins
}

// influenceSet is the accessors of one JOINTS_n and WEIGHTS_n.
type influenceSet struct{ joints, weights int }

// takeInfluenceSets removes all sets, and returns those that count: the ones before any gap in their numbers.
func takeInfluenceSets(attributes gltf.Attributes) (sets []influenceSet) {
	for {
		joints, ok := attributes[fmt.Sprint("JOINTS_", len(sets))]
		if !ok {
			break
		}
		sets = append(sets, influenceSet{joints, attributes[fmt.Sprint("WEIGHTS_", len(sets))]})
	}
	for name := range attributes {
		if strings.HasPrefix(name, "JOINTS_") || strings.HasPrefix(name, "WEIGHTS_") {
			delete(attributes, name)
		}
	}
	return sets
}

type repairedWeights struct {
	sets       []influenceSet
	unweighted bool // some vertices were given to the joint after the skin's last
}

type influence struct {
	joint  uint32
	weight float64
}

// repairWeights makes each vertex's weights positive, of distinct joints, and of sum one.
// A jointCount of 0 means that the mesh has no skin.
func (r *repairer) repairWeights(sets []influenceSet, jointCount int) (result repairedWeights, err error) {
	joints, weights := make([][]uint32, len(sets)), make([][]float32, len(sets))
	newJoints, newWeights := make([][][4]uint16, len(sets)), make([][]mgl.Vec4, len(sets))
	vertices := r.Accessors[sets[0].joints].Count
	for i, set := range sets {
		var weightsErr error
		joints[i], err = r.Uints(set.joints)
		if weights[i], weightsErr = r.Floats(set.weights); cmp.Or(err, weightsErr) != nil {
			return result, cmp.Or(err, weightsErr)
		}
		newJoints[i], newWeights[i] = make([][4]uint16, vertices), make([]mgl.Vec4, vertices)
	}
	var found []influence
	for v := range vertices {
		found = found[:0]
		total := 0.0
		for slot := range 4 * len(sets) {
			in := influence{joints[slot/4][4*v+slot%4], float64(weights[slot/4][4*v+slot%4])}
			if in.weight <= 0 {
				continue
			}
			if int(in.joint) >= cmp.Or(jointCount, math.MaxUint16) {
				return result, fmt.Errorf("vertex %d is weighted to joint %d, but its skin has %d joints", v, in.joint, jointCount)
			}
			if same := slices.IndexFunc(found, func(other influence) bool { return other.joint == in.joint }); same >= 0 {
				found[same].weight += in.weight
			} else {
				found = append(found, in)
			}
			total += in.weight
		}
		if len(found) == 0 {
			found, total, result.unweighted = append(found, influence{uint32(jointCount), 1}), 1, true
		}
		// Heaviest first, for the engines that read only four.
		slices.SortStableFunc(found, func(a, b influence) int { return cmp.Compare(b.weight, a.weight) })
		for slot, in := range found {
			newJoints[slot/4][v][slot%4], newWeights[slot/4][v][slot%4] = uint16(in.joint), float32(in.weight/total)
		}
	}
	for i := range sets {
		result.sets = append(result.sets, influenceSet{gltfedit.Accessor(r.Document, newJoints[i]), gltfedit.Accessor(r.Document, newWeights[i])})
	}
	return result, nil
}

// repairJoints makes a skin's joints distinct and its matrices affine, and can add a joint that never moves.
func (r *repairer) repairJoints(skin *gltf.Skin, addStill bool) error {
	seen := map[int]bool{}
	for i, joint := range skin.Joints {
		if seen[joint] {
			skin.Joints[i] = gltfedit.Child(r.Document, joint, gltf.Node{Name: r.Nodes[joint].Name})
		}
		seen[joint] = true
	}
	matrices := slices.Repeat([]mgl.Mat4{mgl.Ident4()}, len(skin.Joints))
	if skin.InverseBindMatrices != nil {
		floats, err := r.Floats(*skin.InverseBindMatrices)
		if err != nil {
			return err
		}
		for i, matrix := range reinterpret.Cast[mgl.Mat4](floats)[:len(matrices)] {
			matrices[i] = matrix.Affine().Mat4()
		}
	}
	if addStill {
		skin.Joints, matrices = append(skin.Joints, gltfedit.Append(&r.Nodes, gltf.Node{Name: "unweighted"})), append(matrices, mgl.Ident4())
	}
	if len(matrices) > 0 {
		skin.InverseBindMatrices = new(gltfedit.Accessor(r.Document, matrices))
	}
	return nil
}

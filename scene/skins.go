package scene

import (
	"fmt"
	"slices"
	"sync"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/skin"
)

// Skin lists the nodes that deform a mesh.
type Skin struct {
	Name        string
	Joints      []int32      // nodes
	InverseBind []mgl.Affine // from the mesh's space to each joint's

	root int // the joint nearest the top of the hierarchy
	dual func() *skin.DualRig
}

// skinRig returns the rig of a skin, which all the meshes that use it share.
func (f *flattener) skinRig(index int) (int, error) {
	if rig, ok := f.skinRigs[index]; ok {
		return rig, nil
	}
	from := &f.doc.Skins[index]
	s := &Skin{Name: nameOr(from.Name, "skin", index), InverseBind: slices.Repeat([]mgl.Affine{mgl.IdentAffine()}, len(from.Joints))}
	for _, node := range from.Joints {
		s.Joints = append(s.Joints, int32(f.sorted[node]))
	}
	s.root = slices.Index(s.Joints, slices.Min(s.Joints))
	if from.InverseBindMatrices != nil {
		floats, err := finiteFloats(f.doc, *from.InverseBindMatrices)
		if err != nil {
			return 0, fmt.Errorf("skin %d: inverse bind matrices: %w", index, err)
		}
		for i, matrix := range reinterpret.Cast[mgl.Mat4](floats)[:len(s.Joints)] {
			s.InverseBind[i] = matrix.Affine()
		}
	}
	model := f.model
	s.dual = sync.OnceValue(func() *skin.DualRig {
		// The extra joint is the one for vertices with no weight.
		return skin.NewDualRig(append(slices.Clone(s.InverseBind), mgl.IdentAffine()), append(model.jointParents(s), -1))
	})
	f.skinRigs[index] = model.addRig(Rig{Skin: s})
	return f.skinRigs[index], nil
}

// jointParents returns, for each joint of a skin, the nearest joint above it or -1.
func (m *Model) jointParents(s *Skin) []int {
	nodes := m.Skeleton.Nodes()
	nearest := slices.Repeat([]int{-1}, len(nodes))
	for joint, node := range s.Joints {
		nearest[node] = joint
	}
	for i, node := range nodes {
		if nearest[i] < 0 && node.Parent >= 0 {
			nearest[i] = nearest[node.Parent]
		}
	}
	parents := slices.Repeat([]int{-1}, len(s.Joints))
	for joint, node := range s.Joints {
		if parent := nodes[node].Parent; parent >= 0 {
			parents[joint] = nearest[parent]
		}
	}
	return parents
}

// weightFaults counts the vertices whose weights needed repair.
type weightFaults struct{ unnormalised, unweighted int }

type influence struct {
	joint  uint32
	weight float32
}

// influenceSet is one JOINTS_n and WEIGHTS_n pair, four of each to a vertex.
type influenceSet struct {
	joints  []uint32
	weights []float32
}

func influenceSetCount(attributes gltf.Attributes) (count int) {
	for ; ; count++ {
		if _, ok := attributes[fmt.Sprint("JOINTS_", count)]; !ok {
			return count
		}
	}
}

// readInfluences fills in a mesh's joints and weights: heaviest first, summing
// to one, in as few slots as its busiest vertex needs.
func (job *primitiveJob) readInfluences(read *attributeReader) error {
	sets := make([]influenceSet, influenceSetCount(read.attributes))
	rounding := float32(2e-3)
	for i := range sets {
		weights := fmt.Sprint("WEIGHTS_", i)
		sets[i] = influenceSet{read.uints(fmt.Sprint("JOINTS_", i)), read.floats(weights)}
		if read.doc.Accessors[read.attributes[weights]].ComponentType.Size() == 1 {
			rounding += 4.0 / 255
		}
	}
	if read.err != nil {
		return read.err
	}
	mesh := &job.primitive.Mesh
	var found []influence
	mesh.Influences = 1
	for v := range mesh.Positions {
		found = gatherInfluences(found[:0], sets, v)
		mesh.Influences = max(mesh.Influences, len(found))
	}
	slots := len(mesh.Positions) * mesh.Influences
	mesh.Joints, mesh.Weights = make([]uint16, slots), make([]float32, slots)
	for v := range mesh.Positions {
		found = gatherInfluences(found[:0], sets, v)
		var sum float64
		for _, in := range found {
			if int(in.joint) >= job.joints {
				return fmt.Errorf("vertex %d is weighted to joint %d, but its skin has %d joints", v, in.joint, job.joints)
			}
			sum += float64(in.weight)
		}
		if len(found) == 0 {
			job.faults.unweighted++
			found, sum = append(found, influence{uint32(job.joints), 1}), 1
		} else if off := float32(sum - 1); off > rounding || off < -rounding {
			job.faults.unnormalised++
		}
		for i, in := range found {
			mesh.Joints[v*mesh.Influences+i], mesh.Weights[v*mesh.Influences+i] = uint16(in.joint), float32(float64(in.weight)/sum)
		}
	}
	return nil
}

// gatherInfluences appends a vertex's positive weights, heaviest first.
func gatherInfluences(found []influence, sets []influenceSet, vertex int) []influence {
	for _, set := range sets {
		for i := 4 * vertex; i < 4*vertex+4; i++ {
			if set.weights[i] <= 0 {
				continue
			}
			found = append(found, influence{set.joints[i], set.weights[i]})
			for at := len(found) - 1; at > 0 && found[at].weight > found[at-1].weight; at-- {
				found[at], found[at-1] = found[at-1], found[at]
			}
		}
	}
	return found
}

func (f *flattener) warnOfWeights() {
	var total weightFaults
	for _, job := range f.geometry {
		total.unnormalised += job.faults.unnormalised
		total.unweighted += job.faults.unweighted
	}
	if total.unnormalised > 0 {
		f.warnOf(ErrWeights, "the weights of %s do not sum to one, and were renormalised", countVertices(total.unnormalised))
	}
	if total.unweighted > 0 {
		f.warnOf(ErrWeights, "%s with no weight will stay at the bind position", countVertices(total.unweighted))
	}
}

func countVertices(n int) string {
	if n == 1 {
		return "1 vertex"
	}
	return fmt.Sprint(n, " vertices")
}

package demo

import (
	"slices"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// joint numbers both the skin's joints and their nodes. Parents come first.
type joint uint16

const (
	hips joint = iota
	spine
	chest
	neck
	head
	scarf
	scarfTip
	tail // the first of tailJoints
)

// The joints of the left side. Adding right gives those of the other.
const (
	ear = tail + tailJoints + iota
	earTip
	upperArm
	forearm
	hand
	thigh
	shin
	foot

	tailJoints = 5
	left       = 0
	right      = foot + 1 - ear
	jointCount = foot + right + 1
)

// bone is a joint at rest. None is rotated, so each has the world's axes.
type bone struct {
	name     string
	parent   joint
	position vec // in the world
}

var skeleton = [foot + 1]bone{
	hips:     {"Hips", hips, vec{0, 0.28, 0}},
	spine:    {"Spine", hips, vec{0, 0.38, 0}},
	chest:    {"Chest", spine, vec{0, 0.5, 0}},
	neck:     {"Neck", chest, vec{0, 0.61, 0}},
	head:     {"Head", neck, vec{0, 0.69, 0}},
	scarf:    {"Scarf", chest, vec{0.085, 0.585, 0.165}},
	scarfTip: {"ScarfTip", scarf, vec{0.105, 0.5, 0.205}},
	tail:     {"Tail1", hips, vec{0, 0.27, -0.15}},
	tail + 1: {"Tail2", tail, vec{0, 0.25, -0.29}},
	tail + 2: {"Tail3", tail + 1, vec{0, 0.275, -0.42}},
	tail + 3: {"Tail4", tail + 2, vec{0, 0.35, -0.535}},
	tail + 4: {"Tail5", tail + 3, vec{0, 0.48, -0.615}},
	ear:      {"Ear", head, vec{0.19, 1.01, -0.02}},
	earTip:   {"EarTip", ear, vec{0.25, 1.09, -0.01}},
	upperArm: {"UpperArm", chest, vec{0.145, 0.54, 0.02}},
	forearm:  {"Forearm", upperArm, vec{0.245, 0.49, 0.02}},
	hand:     {"Hand", forearm, vec{0.335, 0.445, 0.02}},
	thigh:    {"Thigh", hips, vec{0.105, 0.27, 0}},
	shin:     {"Shin", thigh, vec{0.105, 0.165, 0.02}},
	foot:     {"Foot", shin, vec{0.105, 0.06, 0}},
}

func (j joint) mirrored() joint {
	if j >= ear {
		return j + right
	}
	return j
}

func (j joint) bone() bone {
	if j > foot {
		b := skeleton[j-right]
		return bone{b.name + ".R", b.parent.mirrored(), mirror(b.position)}
	}
	b := skeleton[j]
	if j >= ear {
		b.name += ".L"
	}
	return b
}

// addSkeleton adds the joints, which must be the document's first nodes, and returns their skin.
func addSkeleton(doc *gltf.Document) int {
	skin := gltf.Skin{Name: "Skeleton", Skeleton: new(int(hips))}
	var inverseBind []mgl.Mat4
	for j := range jointCount {
		b := j.bone()
		if j == hips {
			gltfedit.Root(doc, gltf.Node{Name: b.name, Translation: &b.position})
		} else {
			gltfedit.Child(doc, int(b.parent), gltf.Node{Name: b.name, Translation: new(b.position.Sub(b.parent.bone().position))})
		}
		toJoint := mgl.IdentTransform()
		toJoint.Translation = b.position.Mul(-1)
		skin.Joints, inverseBind = append(skin.Joints, int(j)), append(inverseBind, toJoint.Affine().Mat4())
	}
	skin.InverseBindMatrices = new(gltfedit.Accessor(doc, inverseBind))
	return gltfedit.Append(&doc.Skins, skin)
}

// influence is each joint's share of a vertex on the left side or in the middle.
type influence [foot + 1]float32

func only(j joint) (w influence) {
	w[j] = 1
	return w
}

// then hands a share of the whole to j.
func (w influence) then(j joint, share float32) influence {
	for i := range w {
		w[i] *= 1 - share
	}
	w[j] += share
	return w
}

// strongest returns up to four joints, largest first, with weights that sum to one.
func (w influence) strongest() (joints [4]uint16, weights mgl.Vec4) {
	const negligible = 0.004
	var sum float32
	for i := range joints {
		weight := slices.Max(w[:])
		if weight < negligible {
			break
		}
		j := slices.Index(w[:], weight)
		joints[i], weights[i], w[j] = uint16(j), weight, 0
		sum += weight
	}
	return joints, weights.Mul(1 / sum)
}

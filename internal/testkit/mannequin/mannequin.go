// Package mannequin generates human figures with any names, axes, proportions and rest pose, and poses
// them directly. One motion on two of them is what retargeting from one to the other should give.
package mannequin

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Figure describes a mannequin. The zero value is an adult in a T pose, with Mixamo's 65 joints and the world's axes.
type Figure struct {
	Rename             func(name string) string // "" leaves out a joint, and any below it stay where they are
	Axes               uint64                   // if not zero, seeds a random rotation for each joint's axes
	Size, Thigh, Shin  float32                  // factors; zero is one
	Droop              float32                  // of the arms at rest, in degrees
	Turn               mgl.Vec3                 // of the whole world, in degrees
	Twists, ExtraSpine bool                     // joints halfway along the limbs, and low in the back
	SavedAt            *float32                 // the rest pose is this time of the motion
	Color              *mgl.Vec4                // if nil, there is no mesh
}

// Frame is a pose of any figure.
type Frame struct {
	Hips  mgl.Vec3            // for the adult; others scale it by their legs
	Turns map[string]mgl.Quat // in the world, from the T pose; other joints follow their parents
}

// Motion gives the frame at a time.
type Motion func(seconds float32) Frame

type joint struct {
	name     string
	parent   int
	position mgl.Vec3 // in the T pose
	girth    float32  // of the bone that leads to it
	axes     mgl.Quat
}

// The adult's lengths.
const thigh, shin, ankleHeight, hipDrop, hipWidth = 0.42, 0.42, 0.08, 0.05, 0.09

func factor(f float32) float32 {
	if f == 0 {
		return 1
	}
	return f
}

func (f *Figure) legScale() float32 { return (factor(f.Thigh) + factor(f.Shin)) / 2 }

func (f *Figure) joints() (joints []joint) {
	random, legs := rand.New(rand.NewPCG(f.Axes, 0)), f.legScale()
	type link struct {
		parent   int
		position mgl.Vec3
	}
	add := func(from link, name string, girth float32, offset mgl.Vec3) link {
		j := joint{name, from.parent, from.position.Add(offset.Mul(factor(f.Size))), girth * factor(f.Size), mgl.QuatIdent()}
		if f.Axes != 0 {
			j.axes = mgl.QuatEuler(mgl.Vec3{random.Float32(), random.Float32(), random.Float32()}.Mul(6))
		}
		if f.Rename != nil && f.Rename(name) == "" {
			return link{from.parent, j.position}
		}
		return link{gltfedit.Append(&joints, j), j.position}
	}
	halved := func(split bool, from link, name string, girth float32, offset mgl.Vec3) link {
		if split {
			offset = offset.Mul(0.5)
			from = add(from, name+"Twist", girth, offset)
		}
		return add(from, name, girth, offset)
	}
	hips := add(link{parent: -1}, "Hips", 0, mgl.Vec3{0, (ankleHeight + thigh + shin + hipDrop) * legs, 0})
	spine := halved(f.ExtraSpine, add(hips, "Spine", 0.12, mgl.Vec3{0, 0.1, 0}), "Spine1", 0.11, mgl.Vec3{0, 0.13, 0})
	chest := add(spine, "Spine2", 0.135, mgl.Vec3{0, 0.14, 0})
	head := add(add(chest, "Neck", 0.13, mgl.Vec3{0, 0.16, 0}), "Head", 0.04, mgl.Vec3{0, 0.08, 0})
	add(head, "HeadTop_End", 0.095, mgl.Vec3{0, 0.2, 0.01})
	for i, side := range []string{"Left", "Right"} {
		x := float32(1 - 2*i)
		arm := add(add(chest, side+"Shoulder", 0, mgl.Vec3{0.05 * x, 0.1, 0}), side+"Arm", 0.055, mgl.Vec3{0.13 * x, 0, 0})
		hand := halved(f.Twists, halved(f.Twists, arm, side+"ForeArm", 0.048, mgl.Vec3{0.28 * x, 0, 0}), side+"Hand", 0.04, mgl.Vec3{0.25 * x, 0, 0})
		for n, finger := range strings.Fields("Thumb Index Middle Ring Pinky") {
			first, along := mgl.Vec3{0.085 * x, 0, 0.02 * float32(2-n)}, mgl.Vec3{0.025 * x, 0, 0}
			if finger == "Thumb" {
				first[0], along[2] = 0.03*x, 0.025
			}
			knuckle := add(hand, side+"Hand"+finger+"1", 0.018, first)
			for number := 2; number <= 4; number++ {
				knuckle = add(knuckle, fmt.Sprint(side, "Hand", finger, number), 0.01, along)
			}
		}
	}
	for i, side := range []string{"Left", "Right"} {
		x := float32(1 - 2*i)
		hip := add(hips, side+"UpLeg", 0.08, mgl.Vec3{hipWidth * x, -hipDrop, 0}.Mul(legs))
		knee := halved(f.Twists, hip, side+"Leg", 0.072, mgl.Vec3{0, -thigh * factor(f.Thigh), 0})
		foot := halved(f.Twists, knee, side+"Foot", 0.055, mgl.Vec3{0, -shin * factor(f.Shin), 0})
		add(add(foot, side+"ToeBase", 0.04, mgl.Vec3{0, -ankleHeight * 0.6, 0.13}.Mul(legs)), side+"Toe_End", 0.028, mgl.Vec3{0, 0, 0.06 * legs})
	}
	return joints
}

// pose returns each joint's transform in the world.
func (f *Figure) pose(joints []joint, frame Frame) []mgl.Transform {
	world, turns := make([]mgl.Transform, len(joints)), make([]mgl.Quat, len(joints))
	stage := mgl.QuatEuler(f.Turn.Mul(mgl.DegToRad(1)))
	for i, j := range joints {
		position := stage.Rotate(frame.Hips.Mul(f.legScale() * factor(f.Size)))
		turns[i] = stage
		if j.parent >= 0 {
			turns[i] = turns[j.parent]
			position = world[j.parent].Translation.Add(turns[i].Rotate(j.position.Sub(joints[j.parent].position)))
		}
		if turn, ok := frame.Turns[j.name]; ok {
			turns[i] = stage.Mul(turn)
		}
		world[i] = mgl.Transform{Translation: position, Rotation: turns[i].Mul(j.axes), Scale: mgl.Vec3{1, 1, 1}}
	}
	return world
}

func (f *Figure) locals(joints []joint, frame Frame) []mgl.Transform {
	world := f.pose(joints, frame)
	for i := len(joints) - 1; i > 0; i-- {
		parent := world[joints[i].parent]
		world[i].Translation = parent.Rotation.Conjugate().Rotate(world[i].Translation.Sub(parent.Translation))
		world[i].Rotation = parent.Rotation.Conjugate().Mul(world[i].Rotation).Normalize()
	}
	return world
}

func (f *Figure) standing() Frame {
	droop := mgl.QuatRotate(mgl.DegToRad(f.Droop), mgl.Vec3{0, 0, -1})
	return Frame{mgl.Vec3{0, ankleHeight + thigh + shin + hipDrop, 0}, map[string]mgl.Quat{"LeftArm": droop, "RightArm": droop.Conjugate()}}
}

// Document builds the figure, with a clip of the motion if seconds is not zero. Its joints are its first nodes.
func (f Figure) Document(motion Motion, seconds, rate float32) *gltf.Document {
	doc, joints, rest := gltfedit.New(), f.joints(), f.standing()
	if f.SavedAt != nil {
		rest = motion(*f.SavedAt)
	}
	for i, local := range f.locals(joints, rest) {
		node := gltf.Node{Name: joints[i].name, Translation: &local.Translation, Rotation: new(local.Rotation.XYZW())}
		if f.Rename != nil {
			node.Name = f.Rename(node.Name)
		}
		if i == 0 {
			gltfedit.Root(doc, node)
		} else {
			gltfedit.Child(doc, joints[i].parent, node)
		}
	}
	if f.Color != nil {
		addMesh(doc, joints, f.pose(joints, f.standing()), *f.Color)
	}
	if seconds == 0 {
		return doc
	}
	var times []float32
	var travel []mgl.Vec3
	rotations := make([][]mgl.Vec4, len(joints))
	for frame := range int(seconds*rate) + 1 {
		locals := f.locals(joints, motion(float32(frame)/rate))
		times, travel = append(times, float32(frame)/rate), append(travel, locals[0].Translation)
		for i, local := range locals {
			rotations[i] = append(rotations[i], local.Rotation.XYZW())
		}
	}
	doc.Animations = []gltf.Animation{{Name: "motion"}}
	input := gltfedit.Accessor(doc, times)
	gltfedit.Channel(&doc.Animations[0], 0, "translation", input, gltfedit.Accessor(doc, travel))
	for i, keys := range rotations {
		gltfedit.Channel(&doc.Animations[0], i, "rotation", input, gltfedit.Accessor(doc, keys))
	}
	return doc
}

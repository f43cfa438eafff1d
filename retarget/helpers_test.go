package retarget_test

import (
	"fmt"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/base/turn"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/retarget"
	"vkview/scene"
)

var grey = &mgl.Vec4{0.5, 0.5, 0.5, 1}

func add(t testing.TB, character *gltf.Document, o retarget.Options, sources ...*gltf.Document) (*gltf.Document, retarget.Report) {
	t.Helper()
	doc, reports, err := retarget.Add(character, o, sources...)
	expect.NoError(t, err)
	return doc, reports[0]
}

func at(inst *scene.Instance, seconds float32) *scene.Instance {
	inst.Seek(seconds)
	inst.Update()
	return inst
}

func position(inst *scene.Instance, name string) mgl.Vec3 {
	return inst.World(inst.Model().Skeleton.Find(name)).Col(3)
}

// checkMotion compares where the joints of two documents of one rig are and, if degrees is not zero, how they are turned.
func checkMotion(t *testing.T, got, want *gltf.Document, distance, degrees float32) {
	t.Helper()
	a, b := fixture.Instance(t, got), fixture.Instance(t, want)
	for _, time := range []float32{0, 0.1, 0.4} {
		at(a, time)
		at(b, time)
		for i, node := range b.Model().Skeleton.Nodes() {
			x, y := a.World(i).Decompose(), b.World(i).Decompose()
			if off, angle := x.Translation.Sub(y.Translation).Len(), turn.Apart(x.Rotation, y.Rotation); !(off <= distance) || degrees > 0 && angle > degrees {
				t.Fatalf("at %g s, %s is off by %g, and by %g°", time, node.Name, off, angle)
			}
		}
	}
}

// scheme renames the mannequin's joints. In a limb's name, @ stands for the side; in a finger's, # for its name and % for the joint's number.
type scheme struct {
	trunk, limbs, sides, finger, fingers string
}

func (s scheme) rename(name string) string {
	for i, own := range strings.Fields("Hips Spine Spine1 Spine2 Neck Head") {
		if name == own {
			return strings.Split(s.trunk, ",")[i]
		}
	}
	for i, side := range []string{"Left", "Right"} {
		part, ok := strings.CutPrefix(name, side)
		if !ok {
			continue
		}
		mark := strings.Fields(s.sides)[i]
		for j, own := range strings.Fields("Shoulder Arm ForeArm Hand UpLeg Leg Foot ToeBase") {
			renamed := strings.ReplaceAll(strings.Split(s.limbs, ",")[j], "@", mark)
			switch part {
			case own:
				return renamed
			case own + "Twist":
				return renamed + "_twist"
			}
		}
		for j, own := range strings.Fields("Thumb Index Middle Ring Pinky") {
			if number, ok := strings.CutPrefix(part, "Hand"+own); ok && number != "4" {
				return strings.NewReplacer("@", mark, "#", strings.Fields(s.fingers)[j], "%", number).Replace(s.finger)
			}
		}
	}
	if name == "Spine1Twist" {
		return "spine_extra"
	}
	return ""
}

var schemes = map[string]scheme{
	"Unreal": {
		"pelvis,spine_01,spine_02,spine_03,neck_01,head", "clavicle_@,upperarm_@,lowerarm_@,hand_@,thigh_@,calf_@,foot_@,ball_@",
		"l r", "#_0%_@", "thumb index middle ring pinky",
	},
	"Rigify": {
		"DEF-spine,DEF-spine.001,DEF-spine.002,DEF-spine.003,DEF-spine.004,DEF-spine.006",
		"DEF-shoulder.@,DEF-upper_arm.@,DEF-forearm.@,DEF-hand.@,DEF-thigh.@,DEF-shin.@,DEF-foot.@,DEF-toe.@",
		"L R", "DEF-#.0%.@", "thumb f_index f_middle f_ring f_pinky",
	},
	"Biped": {
		"Bip01 Pelvis,Bip01 Spine,Bip01 Spine1,Bip01 Spine2,Bip01 Neck,Bip01 Head",
		"Bip01 @ Clavicle,Bip01 @ UpperArm,Bip01 @ Forearm,Bip01 @ Hand,Bip01 @ Thigh,Bip01 @ Calf,Bip01 @ Foot,Bip01 @ Toe0",
		"L R", "Bip01 @ Finger#%", "0 1 2 3 4",
	},
	"Character Creator": {
		"CC_Base_Hip,CC_Base_Waist,CC_Base_Spine01,CC_Base_Spine02,CC_Base_NeckTwist01,CC_Base_Head",
		"CC_Base_@_Clavicle,CC_Base_@_Upperarm,CC_Base_@_Forearm,CC_Base_@_Hand,CC_Base_@_Thigh,CC_Base_@_Calf,CC_Base_@_Foot,CC_Base_@_ToeBase",
		"L R", "CC_Base_@_#%", "Thumb Index Mid Ring Pinky",
	},
	"Daz": {
		"hip,abdomenLower,abdomenUpper,chestLower,neckLower,head", "@Collar,@ShldrBend,@ForearmBend,@Hand,@ThighBend,@Shin,@Foot,@Toe",
		"l r", "@#%", "Thumb Index Mid Ring Pinky",
	},
	"CMU's ASF": {
		"root,lowerback,upperback,thorax,lowerneck,head", "@clavicle,@humerus,@radius,@wrist,@femur,@tibia,@foot,@toes",
		"l r", "@#%", "thumb index middle ring pinky",
	},
	"SMPL": {
		"pelvis,spine1,spine2,spine3,neck,head", "@_collar,@_shoulder,@_elbow,@_wrist,@_hip,@_knee,@_ankle,@_foot",
		"left right", "@_#%", "thumb index middle ring pinky",
	},
	"VRoid": {
		"J_Bip_C_Hips,J_Bip_C_Spine,J_Bip_C_Chest,J_Bip_C_UpperChest,J_Bip_C_Neck,J_Bip_C_Head",
		"J_Bip_@_Shoulder,J_Bip_@_UpperArm,J_Bip_@_LowerArm,J_Bip_@_Hand,J_Bip_@_UpperLeg,J_Bip_@_LowerLeg,J_Bip_@_Foot,J_Bip_@_ToeBase",
		"L R", "J_Bip_@_#%", "Thumb Index Middle Ring Little",
	},
}

// numbered gives names that say nothing, and leaves out the ends.
func numbered(name string) string {
	if strings.HasSuffix(name, "End") || strings.HasSuffix(name, "4") {
		return ""
	}
	return fmt.Sprint("Bone.", strings.Map(func(r rune) rune { return '0' + r%10 }, name))
}

// without leaves out the joints whose names hold any of the words.
func without(words ...string) func(string) string {
	return func(name string) string {
		for _, word := range words {
			if strings.Contains(name, word) {
				return ""
			}
		}
		return name
	}
}

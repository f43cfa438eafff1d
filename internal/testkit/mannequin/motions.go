package mannequin

import (
	"fmt"
	"math"
	"strings"

	"vkview/mgl"
)

// Flail turns every part of the body its own way, while the hips travel through the air.
func Flail(seconds float32) Frame {
	frame := Frame{Hips: mgl.Vec3{0.5 * seconds, 1.3 + 0.1*wave(seconds, 0), 1.5 * seconds}, Turns: map[string]mgl.Quat{}}
	turn := func(name string, parent mgl.Quat, size float32) mgl.Quat {
		phase := float32(len(frame.Turns))
		frame.Turns[name] = parent.Mul(mgl.QuatEuler(mgl.Vec3{wave(seconds, phase*0.37), wave(seconds, phase*0.61), wave(seconds, phase*0.83)}.Mul(size)))
		return frame.Turns[name]
	}
	chain := func(parent mgl.Quat, prefix, names string, size float32) mgl.Quat {
		for name := range strings.FieldsSeq(names) {
			parent = turn(prefix+name, parent, size)
		}
		return parent
	}
	hips := turn("Hips", mgl.QuatIdent(), 0.3)
	chest := chain(hips, "", "Spine Spine1 Spine2", 0.15)
	chain(chest, "", "Neck Head", 0.3)
	for _, side := range []string{"Left", "Right"} {
		chain(hips, side, "UpLeg Leg Foot ToeBase", 0.4)
		hand := chain(chest, side, "Shoulder Arm ForeArm Hand", 0.5)
		for finger := range strings.FieldsSeq("Thumb Index Middle Ring Pinky") {
			chain(hand, side+"Hand"+finger, "1 2 3", 0.3)
		}
	}
	return frame
}

func wave(cycles, phase float32) float32 {
	return float32(math.Sin(2 * math.Pi * float64(cycles+phase)))
}

// Walk takes two steps a second along +Z. The adult's feet keep still while they are on the floor.
func Walk(seconds float32) Frame {
	const speed, stance = 1.0, 0.6
	pitch := func(angle float32) mgl.Quat { return mgl.QuatRotate(angle, mgl.Vec3{1, 0, 0}) }
	frame := Frame{Hips: mgl.Vec3{0, 0.915 + 0.015*wave(2*seconds, -0.35), speed * seconds}, Turns: map[string]mgl.Quat{}}
	chest := mgl.QuatEuler(mgl.Vec3{0.06, 0.15 * wave(seconds, 0.25), 0})
	frame.Turns["Spine1"], frame.Turns["Head"] = chest, pitch(0.03*wave(2*seconds, 0))
	for i, side := range []string{"Left", "Right"} {
		offset := 0.5 * float32(i)
		cycle, phase := math.Modf(float64(seconds + offset))
		swing := max(float32(phase)-stance, 0) / (1 - stance)
		lift := wave(swing/2, 0)
		ankle := mgl.Vec3{0, ankleHeight + 0.1*lift, speed * (float32(cycle) - offset + stance/2 + swing*swing*(3-2*swing))}
		leg := ankle.Sub(frame.Hips).Add(mgl.Vec3{0, hipDrop, 0})
		lean, bend := float32(math.Atan2(float64(-leg[2]), float64(-leg[1]))), float32(math.Acos(float64(min(leg.Len()/(thigh+shin), 1))))
		frame.Turns[side+"UpLeg"], frame.Turns[side+"Leg"], frame.Turns[side+"Foot"] = pitch(lean-bend), pitch(lean+bend), pitch(0.4*lift)
		hang, reach := mgl.QuatRotate(1.25*float32(2*i-1), mgl.Vec3{0, 0, 1}), 0.6*wave(seconds, offset+0.25)
		frame.Turns[side+"Arm"], frame.Turns[side+"ForeArm"] = chest.Mul(pitch(reach)).Mul(hang), chest.Mul(pitch(1.4*reach-0.7)).Mul(hang)
	}
	return frame
}

// BVH writes a motion of the adult as a capture would have it: in centimetres, with its hips at the origin at rest.
func BVH(motion Motion, seconds, rate float32) []byte {
	var f Figure
	joints, out := f.joints(), []byte("HIERARCHY\n")
	open := []int{-1}
	for i, j := range joints {
		for ; open[len(open)-1] != j.parent; open = open[:len(open)-1] {
			out = append(out, "}\n"...)
		}
		open = append(open, i)
		if i == 0 {
			out = append(out, "ROOT Hips\n{\nOFFSET 0 0 0\nCHANNELS 6 Xposition Yposition Zposition Zrotation Yrotation Xrotation\n"...)
			continue
		}
		offset := j.position.Sub(joints[j.parent].position).Mul(100)
		out = fmt.Appendf(out, "JOINT %s\n{\nOFFSET %.4f %.4f %.4f\nCHANNELS 3 Zrotation Yrotation Xrotation\n", j.name, offset[0], offset[1], offset[2])
	}
	frames := int(seconds*rate) + 1
	out = fmt.Appendf(out, "%sMOTION\nFrames: %d\nFrame Time: %g\n", strings.Repeat("}\n", len(open)-1), frames, 1/rate)
	for frame := range frames {
		locals := f.locals(joints, motion(float32(frame)/rate))
		hips := locals[0].Translation.Mul(100)
		out = fmt.Appendf(out, "%.4f %.4f %.4f", hips[0], hips[1], hips[2])
		for _, local := range locals {
			m := local.Affine()
			degrees := func(y, x float32) float64 { return math.Atan2(float64(y), float64(x)) * 180 / math.Pi }
			out = fmt.Appendf(out, " %.4f %.4f %.4f", degrees(m[1][0], m[0][0]), degrees(-m[2][0], mgl.Vec3{m[2][1], m[2][2]}.Len()), degrees(m[2][1], m[2][2]))
		}
		out = append(out, '\n')
	}
	return out
}

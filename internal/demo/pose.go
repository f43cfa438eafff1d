package demo

import (
	"math"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

const keysPerSecond = 30

// pose is the character at one moment, relative to its rest pose.
type pose struct {
	rotations [jointCount]mgl.Quat
	shift     vec     // of the hips
	stretch   float32 // of everything above the hips; below zero squashes
	expression
}

func restPose() (p pose) {
	for j := range p.rotations {
		p.rotations[j] = mgl.QuatIdent()
	}
	return p
}

// turn adds a rotation about X (nodding forwards), then Y (to the left), then Z (leaning right).
// On the right side, the angles are mirrored.
func (p *pose) turn(j joint, x, y, z float32) {
	if j > foot {
		y, z = -y, -z
	}
	p.rotations[j] = mgl.QuatEuler(vec{x, y, z}).Mul(p.rotations[j])
}

// placeFoot bends a leg so that its ankle is offset from where it rests, whatever
// the hips do, with the toes tipped down by an angle. Call it after posing the hips.
func (p *pose) placeFoot(side joint, offset vec, tip float32) {
	hip, knee, ankle := (thigh + side).bone().position, (shin + side).bone().position, (foot + side).bone().position
	upper, lower := knee.Sub(hip).Len(), ankle.Sub(knee).Len()
	pivot, fromHips := skeleton[hips].position, p.rotations[hips].Conjugate()
	goal := fromHips.Rotate(ankle.Add(offset).Sub(pivot).Sub(p.shift)).Add(pivot).Sub(hip)

	// bend is the angle of each bone from the line between hip and ankle, by the law of cosines.
	bend := func(reach, bone, other float32) float32 {
		return float32(math.Acos(float64(min(1, (reach*reach+bone*bone-other*other)/(2*reach*bone)))))
	}
	rest := ankle.Sub(hip)
	atHip := bend(goal.Len(), upper, lower) - bend(rest.Len(), upper, lower)
	atAnkle := bend(goal.Len(), lower, upper) - bend(rest.Len(), lower, upper)
	from, to := rest.Normalize(), goal.Normalize()
	aim := mgl.Quat{W: 1 + from.Dot(to), V: from.Cross(to)}.Normalize()

	across := vec{1, 0, 0}
	p.rotations[thigh+side] = aim.Mul(mgl.QuatRotate(-atHip, across))
	p.rotations[shin+side] = mgl.QuatRotate(atHip+atAnkle, across)
	leg := p.rotations[hips].Mul(p.rotations[thigh+side]).Mul(p.rotations[shin+side])
	p.rotations[foot+side] = leg.Conjugate().Mul(mgl.QuatRotate(tip, across))
}

// addClip samples a looping motion into keys.
func addClip(doc *gltf.Document, name string, seconds float32, motion func(time float32) pose, faceNode int) {
	var (
		times, weights []float32
		shifts, scales []vec
		rotations      [jointCount][]mgl.Vec4
	)
	last := int(seconds*keysPerSecond + 0.5)
	for key := range last + 1 {
		p := motion(float32(key%last) / keysPerSecond)
		girth := 1 / sqrt(1+p.stretch) // keeps the volume
		times, weights = append(times, float32(key)/keysPerSecond), append(weights, p.blink, p.smile)
		shifts, scales = append(shifts, skeleton[hips].position.Add(p.shift)), append(scales, vec{girth, 1 + p.stretch, girth})
		for j, rotation := range p.rotations {
			rotations[j] = append(rotations[j], rotation.Normalize().XYZW())
		}
	}
	clip, input := gltf.Animation{Name: name}, gltfedit.Accessor(doc, times)
	gltfedit.Channel(&clip, int(hips), "translation", input, gltfedit.Accessor(doc, shifts))
	gltfedit.Channel(&clip, int(spine), "scale", input, gltfedit.Accessor(doc, scales))
	gltfedit.Channel(&clip, faceNode, "weights", input, gltfedit.Accessor(doc, weights))
	for j, keys := range rotations {
		gltfedit.Channel(&clip, j, "rotation", input, gltfedit.Accessor(doc, keys))
	}
	doc.Animations = append(doc.Animations, clip)
}

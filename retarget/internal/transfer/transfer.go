// Package transfer moves one rig as another moves, when the two differ in axes, size or rest pose.
package transfer

import (
	"slices"

	"vkview/internal/base/turn"
	"vkview/mgl"
	"vkview/retarget/internal/humanoid"
	"vkview/retarget/internal/rig"
)

// plan says how a target's joints follow a source's.
type plan struct {
	target, source *rig.Rig
	counterparts   []int // a node of the source for each of the target's, or rig.None
	// The two rigs in one and the same pose, facing one way.
	targetPose, sourcePose rig.Pose
	toTarget               rig.Place // from the source's world
}

// offset returns the rotation from a target joint's axes to its counterpart's.
func (p *plan) offset(node int) mgl.Quat {
	return p.sourcePose[p.counterparts[node]].Rotation.Conjugate().Mul(p.targetPose[node].Rotation)
}

func (p *plan) pairedAbove() []int {
	return p.target.Nearest(func(node int) bool { return p.counterparts[node] != rig.None })
}

// turn makes each joint turn in the world as its counterpart does.
func (p *plan) turn(out, in *rig.Motion) {
	above := p.pairedAbove()
	for _, node := range p.target.Order {
		from, top := p.counterparts[node], above[node]
		switch {
		case from == rig.None:
		case top != rig.None && p.counterparts[top] != from && p.source.Holds(p.counterparts[top], from):
			// All that is above the two parents cancels out, which leaves a fixed change of axes on either side.
			before := p.offset(top)
			if parent := p.target.Parents[node]; parent != top {
				before = before.Mul(mgl.QuatXYZW(out.Below(top, parent)[0]))
			}
			out.SetRotations(node, rig.Sandwich(before.Conjugate(), in.Below(p.counterparts[top], from), p.offset(node)))
		default:
			places, offset := in.Places(from), p.offset(node)
			out.Turn(node, func(frame int) mgl.Quat { return p.toTarget.Rotation.Mul(places.At(frame).Rotation).Mul(offset) })
		}
	}
}

// slide moves a joint on its parent as far, to scale, as its counterpart leaves its own rest position.
func (p *plan) slide(out, in *rig.Motion, node int) {
	from := p.counterparts[node]
	keys := in.Translations(from)
	if len(keys) == 1 {
		return
	}
	change := p.targetPose.Of(p.target.Parents[node]).Inv().Mul(p.sourcePose.Of(p.source.Parents[from]))
	change.Scale *= p.toTarget.Scale
	moved := make([]mgl.Vec3, len(keys))
	for i, key := range keys {
		moved[i] = p.target.Rest[node].Position.Add(change.Direction(key.Sub(p.source.Rest[from].Position)))
	}
	out.SetTranslations(node, moved)
}

// Joints moves a rig of any shape. Nothing says what a neutral pose of it is, so the two rest poses are taken to be the same one.
func Joints(target *rig.Rig, in *rig.Motion, counterparts []int) *rig.Motion {
	p := &plan{target: target, source: in.Rig, counterparts: slices.Clone(counterparts), targetPose: target.World}
	p.dropStill(in)
	above := p.pairedAbove()
	p.toTarget = p.fit(above)
	p.sourcePose = slices.Clone(in.World)
	for node := range p.sourcePose {
		p.sourcePose[node].Rotation = p.toTarget.Rotation.Mul(p.sourcePose[node].Rotation)
	}
	out := rig.NewMotion(target, in.Times)
	p.turn(out, in)
	for _, node := range target.Order {
		switch from := p.counterparts[node]; {
		case from == rig.None:
		case above[node] != rig.None:
			p.slide(out, in, node)
		default:
			places, start := in.Places(from), in.World[from].Position
			out.Move(node, func(frame int) mgl.Vec3 {
				return target.World[node].Position.Add(p.toTarget.Direction(places.At(frame).Position.Sub(start)))
			})
		}
	}
	return out
}

// dropStill unpairs the nodes that only hold a rig, whose axes and units are each file's own affair.
func (p *plan) dropStill(in *rig.Motion) {
	for node, from := range p.counterparts {
		if from != rig.None && !in.Keyed(from) {
			p.counterparts[node] = rig.None
		}
	}
}

// fit returns the scale, and the quarter turns, that best lay the source's bones along the target's.
func (p *plan) fit(above []int) rig.Place {
	var spans [][2]mgl.Vec3
	var targetSize, sourceSize float32
	for node, from := range p.counterparts {
		if from != rig.None && above[node] != rig.None {
			t, s := p.target.World.Span(above[node], node), p.source.World.Span(p.counterparts[above[node]], from)
			spans, targetSize, sourceSize = append(spans, [2]mgl.Vec3{t, s.Normalize()}), targetSize+t.Len(), sourceSize+s.Len()
		}
	}
	best := rig.Origin()
	if targetSize == 0 || sourceSize == 0 {
		return best
	}
	best.Scale = targetSize / sourceSize
	agreement := func(q mgl.Quat) (sum float32) {
		for _, span := range spans {
			sum += span[0].Dot(q.Rotate(span[1]))
		}
		return sum / targetSize
	}
	most := max(agreement(best.Rotation)+0.1, 0.8) // only a clear gain is worth a turn
	axes := []mgl.Vec3{rig.Up, rig.Left, rig.Forward, rig.Up.Mul(-1), rig.Left.Mul(-1), rig.Forward.Mul(-1)}
	for _, up := range axes {
		for _, left := range axes {
			if q := rig.Frame(up, left); up.Dot(left) == 0 && agreement(q) > most+1e-3 {
				best.Rotation, most = q, agreement(q)
			}
		}
	}
	return best
}

// Slide is how fast feet move over the floor while the source's are planted, in the target's units.
type Slide struct{ Seconds, Speed float32 }

// Humanoid moves one body as another. It returns the feet's slide too.
func Humanoid(target, source *humanoid.Stance, in *rig.Motion, counterparts []int, soles *Soles, plant bool) (*rig.Motion, Slide) {
	steps := watchFeet(source, in)
	scale := target.Leg / source.Leg
	lift := rig.Up.Mul(target.Pose[target.Hips].Position[1] - scale*source.Pose[source.Hips].Position[1])
	p := &plan{
		target: target.Rig, source: source.Rig, counterparts: counterparts, targetPose: target.Pose, sourcePose: source.Pose,
		toTarget: target.Stage.Mul(rig.Place{Position: lift, Rotation: mgl.QuatIdent(), Scale: scale}).Mul(steps.stage.Inv()),
	}
	out := rig.NewMotion(target.Rig, in.Times)
	if !target.AtRest {
		relax(out, target)
	}
	p.turn(out, in)
	isBone := map[int]bool{}
	for _, bone := range target.Bones() {
		isBone[bone.Node] = true
	}
	for node, from := range counterparts {
		if from != rig.None && !isBone[node] && !carriesBone(target.Body, node) {
			p.slide(out, in, node)
		}
	}
	hips := in.Places(source.Hips)
	out.Move(target.Hips, func(frame int) mgl.Vec3 { return p.toTarget.Point(hips.At(frame).Position) })
	attach(out, target)
	w := &walker{Stance: target, out: out, steps: steps, soles: soles, scale: scale}
	w.placeFeet(plant)
	return out, w.slide()
}

func carriesBone(b *humanoid.Body, node int) bool {
	return slices.ContainsFunc(b.Bones(), func(bone humanoid.Bone) bool { return b.Holds(node, bone.Node) })
}

// relax puts a body whose rest pose is a frame of some clip into its neutral pose, for the sake of the joints that nothing will drive.
func relax(out *rig.Motion, s *humanoid.Stance) {
	for _, node := range s.Subtree(s.Hips)[1:] {
		local := s.Neutral[s.Parents[node]].Rotation.Conjugate().Mul(s.Neutral[node].Rotation)
		if turn.Apart(local, s.Rest[node].Rotation) > 0.01 {
			out.SetRotations(node, []mgl.Vec4{local.XYZW()})
		}
	}
}

// attach keeps each bone on its parent in the body, where the file's hierarchy does not.
func attach(out *rig.Motion, s *humanoid.Stance) {
	for _, bone := range s.Detached() {
		parent, offset := out.Places(bone.Parent), s.Pose[bone.Parent].Inv().Point(s.Pose[bone.Node].Position)
		out.Move(bone.Node, func(frame int) mgl.Vec3 { return parent.At(frame).Point(offset) })
	}
}

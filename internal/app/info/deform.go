package info

import (
	"fmt"
	"math"
	"slices"

	"vkview/anim"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// noticeable is the share of a model's size below which a difference is put down to rounding.
const noticeable = 1e-3

// posedPart is a part in one pose, whose vertices can be placed one at a time.
type posedPart struct {
	mesh   *skin.Mesh
	joints []mgl.Affine
	morphs []anim.Weight
}

func partOf(inst *scene.Instance, index int) posedPart {
	part := inst.Model().Parts[index]
	return posedPart{&inst.Model().Primitives[part.Primitive].Mesh, inst.Joints(part.Rig), inst.Morphs(index)}
}

func (p posedPart) morphed(vertex int) mgl.Vec3 {
	point := p.mesh.Positions[vertex]
	for _, morph := range p.morphs {
		if targets := p.mesh.Targets; morph.Target < len(targets) && targets[morph.Target].Positions != nil {
			point = point.Add(targets[morph.Target].Positions[vertex].Mul(morph.Value))
		}
	}
	return point
}

// position skins a vertex linearly, with no more than its heaviest few joints.
func (p posedPart) position(vertex, mostJoints int) mgl.Vec3 {
	point, first := p.morphed(vertex), vertex*p.mesh.Influences
	if p.mesh.Influences == 0 {
		return p.joints[0].Point(point)
	}
	// Blending offsets from the heaviest joint keeps the digits of a model that is far from the origin.
	base := p.joints[p.mesh.Joints[first]].Point(point)
	offset, total := mgl.Vec3{}, p.mesh.Weights[first]
	for i := first + 1; i < first+min(mostJoints, p.mesh.Influences) && p.mesh.Weights[i] > 0; i++ {
		offset = offset.Add(p.joints[p.mesh.Joints[i]].Point(point).Sub(base).Mul(p.mesh.Weights[i]))
		total += p.mesh.Weights[i]
	}
	return base.Add(offset.Mul(1 / total))
}

const allJoints = math.MaxInt32

// unweighted reports whether a vertex has only the extra joint that flattening gives to those with none.
func (p posedPart) unweighted(vertex int) bool {
	return p.mesh.Influences > 0 && int(p.mesh.Joints[vertex*p.mesh.Influences]) == len(p.joints)-1
}

// farther is max, but never NaN.
func farther(distance float32, a, b mgl.Vec3) float32 {
	if d := a.Sub(b).Len(); d > distance {
		return d
	}
	return distance
}

// Cut is the farthest that a vertex moves if only its four heaviest joints are kept.
type Cut struct {
	Vertices int      `json:"vertices"` // with more than four
	Error    Distance `json:"error"`
	Mesh     string   `json:"mesh"`
	Clip     *int     `json:"clip"` // nil for the rest pose
	Time     float32  `json:"time"`
	Poses    int      `json:"poses"` // how many were tried
}

func (in *inspector) checkCutToFour() {
	if len(in.Influences.Histogram) <= 5 {
		return
	}
	cut := &Cut{}
	for _, count := range in.Influences.Histogram[5:] {
		cut.Vertices += count
	}
	inst := scene.NewInstance(in.model)
	measure := func(clip *int, time float32) {
		cut.Poses++
		for i, part := range in.model.Parts {
			if worst := partOf(inst, i).cutError(); worst > cut.Error.Units {
				cut.Error, cut.Mesh, cut.Clip, cut.Time = in.distance(worst), in.model.Primitives[part.Primitive].Name, clip, time
			}
		}
	}
	inst.SetPose(in.rest.Pose())
	measure(nil, 0)
	// About a second's work in all, unless that leaves too few poses to mean anything.
	const budget, fewest = 5_000_000, 8
	work := cut.Vertices + in.Scene.Vertices/50 + len(in.doc.Nodes)
	for i, clip := range in.model.Clips {
		inst.Play(clip)
		for _, time := range sampleTimes(clip, max(budget/work/len(in.model.Clips), fewest)) {
			if in.ctx.Err() != nil {
				return
			}
			inst.Seek(time)
			inst.Update()
			measure(&i, time)
		}
	}
	in.Influences.CutToFour = cut
	effect := "moves nothing in this file's poses"
	if cut.Error.Units > 0 {
		effect = fmt.Sprintf("moves mesh %s by up to %v, ", quoted(cut.Mesh), cut.Error)
		if cut.Clip == nil {
			effect += "in the rest pose"
		} else {
			effect += fmt.Sprintf("at %s s in clip %s", figure(cut.Time), quoted(in.Clips[*cut.Clip].Name))
		}
	}
	in.find(Finding{Code: ManyInfluences, Subject: cut.Mesh, Count: cut.Vertices, Error: &cut.Error, Message: fmt.Sprintf(
		"more than four joints (up to %d) pull on %s; cutting to four %s", len(in.Influences.Histogram)-1, plural(cut.Vertices, "vertex"), effect)})
}

func (p posedPart) cutError() (worst float32) {
	for v := 0; p.mesh.Influences > 4 && v < len(p.mesh.Positions); v++ {
		if p.mesh.Weights[v*p.mesh.Influences+4] > 0 {
			worst = farther(worst, p.position(v, 4), p.position(v, allJoints))
		}
	}
	return worst
}

// sampleTimes returns a clip's keys and even steps between them, thinned to no more than most.
func sampleTimes(clip *anim.Clip, most int) []float32 {
	const steps = 32
	times := slices.Clone(clip.KeyTimes())
	for step := range steps {
		times = append(times, clip.Duration()*float32(step)/steps)
	}
	slices.Sort(times)
	if times = slices.Compact(times); len(times) <= most {
		return times
	}
	thinned := make([]float32, most)
	for i := range thinned {
		thinned[i] = times[i*(len(times)-1)/(most-1)]
	}
	return thinned
}

package vk

import (
	"math"

	"vkview/internal/base/numeric"
	"vkview/internal/base/parallel"
	"vkview/mgl"
	"vkview/scene"
)

// survey is the job of finding, on all cores, which instances each view sees and how
// large. If the frame asks, it also poses them, and so spares those that nothing sees.
type survey struct {
	instances []*scene.Instance
	views     []view
	pose      bool
	exact     bool      // blended parts are sorted by their own bounds, so those must be worked out
	bounds    []mgl.Box // of each run of instances
}

// sighting is what one view makes of one instance.
type sighting struct {
	inst *scene.Instance
	seen bool
	// level is the level of detail that was last drawn, or -1 if there is none to go by.
	level int8
	depth uint32
	// size is its share of the view, and pixel the length in its own space that one pixel covers.
	size, pixel float32
}

const surveyRun = 32 // instances in one turn of a core

// run returns the bounds of all the instances.
func (s *survey) run(frame *Frame, views []view, exact bool) mgl.Box {
	s.instances, s.views, s.pose, s.exact = frame.Instances, views, frame.Pose, exact
	for i := range views {
		v := &views[i]
		v.sightings = resized(v.sightings, len(s.instances))
		if frame.Cut {
			clear(v.sightings)
		}
	}
	s.bounds = resized(s.bounds, ceilDiv(len(s.instances), surveyRun))
	parallel.For(len(s.bounds), s)
	s.instances = nil
	all := mgl.EmptyBox()
	for _, box := range s.bounds {
		all = all.Union(box)
	}
	return all
}

func (s *survey) Do(_, run int) {
	all := mgl.EmptyBox()
	for i := run * surveyRun; i < min((run+1)*surveyRun, len(s.instances)); i++ {
		inst := s.instances[i]
		var box mgl.Box
		if s.pose {
			box = s.poseIfSeen(inst)
		} else {
			box = inst.Bounds()
		}
		for j := range s.views {
			s.views[j].sight(&s.views[j].sightings[i], inst, box)
		}
		all = all.Union(box)
	}
	s.bounds[run] = all
}

// poseIfSeen returns the instance's bounds, posed or not.
func (s *survey) poseIfSeen(inst *scene.Instance) mgl.Box {
	reach, known := inst.Reach()
	seen, small := !known, known && !s.exact
	for i := 0; known && i < len(s.views); i++ {
		v := &s.views[i]
		seen, small = seen || v.sees(reach), small && v.share(reach) < smallShare
	}
	switch {
	case !seen:
		return reach
	case small: // tight bounds cost as much as the pose, and would cull little more
		inst.UpdateWithin(reach)
	default:
		inst.Update()
	}
	return inst.Bounds()
}

func (v *view) sight(s *sighting, inst *scene.Instance, box mgl.Box) {
	if s.inst != inst {
		s.inst, s.level = inst, -1
	}
	if s.seen = v.sees(box); !s.seen {
		return
	}
	s.depth, s.size = v.depthKey(box), v.share(box)
	if s.size >= staysSmallShare {
		return
	}
	// A pose's bounds sway as it plays. The reach does not, and so neither does the level.
	if reach, known := inst.Reach(); known && reach != box && reach.Extend(box.Center()) == reach && v.share(reach) < smallShare {
		box = reach
	}
	t := &inst.Transform
	squared := max(t.Col(0).Dot(t.Col(0)), t.Col(1).Dot(t.Col(1)), t.Col(2).Dot(t.Col(2)))
	s.pixel = v.pixelAt(box) / float32(math.Sqrt(float64(squared)))
}

// sees reports whether any of a box, or of its shadow, may be in view.
func (v *view) sees(box mgl.Box) bool {
	if box.Empty() || v.everything {
		return !box.Empty()
	}
	box = v.padded(box)
	if v.groundShadows {
		cast := box.Transform(v.ontoGround())
		cast.Min[1], cast.Max[1] = v.stage.Ground.Center[1], v.stage.Ground.Center[1]
		box = box.Union(cast)
	} else if v.selfShadows {
		const longestShadow = 2 // for its size
		sweep := v.block.sunDirection.Mul(longestShadow * box.Size().Len())
		box = box.Union(mgl.Box{Min: box.Min.Add(sweep), Max: box.Max.Add(sweep)})
	}
	return v.frames(box)
}

// frames reports whether any of a box may be in view.
func (v *view) frames(box mgl.Box) bool {
	for i := range v.sides {
		if _, most := along(&v.sides[i], &box); most < 0 {
			return false
		}
	}
	return true
}

// along returns the least and the most that a plane's equation comes to in a box.
func along(plane *mgl.Vec4, box *mgl.Box) (least, most float32) {
	middle, spread := 2*plane[3], float32(0)
	for axis := range 3 {
		middle += plane[axis] * (box.Max[axis] + box.Min[axis])
		spread += numeric.Abs(plane[axis]) * (box.Max[axis] - box.Min[axis])
	}
	return (middle - spread) / 2, (middle + spread) / 2
}

// pixelAt returns the length that one pixel covers, at the nearest point of a box.
func (v *view) pixelAt(box mgl.Box) float32 {
	least, _ := along(&v.pixelPlane, &box)
	return max(least, 0)
}

// share returns how much of the view's shorter side a box's diagonal may cover.
func (v *view) share(box mgl.Box) float32 {
	size := box.Size()
	return float32(math.Sqrt(float64(size.Dot(size)))) / (v.pixelAt(box)*float32(min(v.area.Dx(), v.area.Dy())) + 1e-30)
}

// depthKey grows with a box's distance along the view, as the bits of a positive float do.
func (v *view) depthKey(box mgl.Box) uint32 {
	least, most := along(&v.depthPlane, &box)
	return math.Float32bits(max(least+most, 0))
}

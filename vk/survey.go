package vk

import (
	"math"
	"slices"

	"vkview/internal/base/parallel"
	"vkview/mgl"
	"vkview/scene"
)

// survey is the job of finding, on all cores, which instances each view sees and how
// large. If the frame asks, it also poses them, and so spares those that nothing sees.
type survey struct {
	instances []*scene.Instance
	views     []view
	models    map[*scene.Model]*gpuModel
	direct    directPosing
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
	written     writtenJoints
}

const surveyRun = 32 // instances in one turn of a core

// runSurvey returns the bounds of all the instances, whose joints take up to jointBytes.
func (r *Renderer) runSurvey(frame *Frame, views []view, jointBytes int) (mgl.Box, error) {
	s := &r.survey
	s.instances, s.views, s.models, s.pose = frame.Instances, views, r.models, frame.Pose
	s.exact = slices.ContainsFunc(r.inFrame, func(m *gpuModel) bool { return m.blended })
	if err := s.direct.start(r, s.pose, views, jointBytes); err != nil {
		return mgl.Box{}, err
	}
	for i := range views {
		v := &views[i]
		v.sightings = resized(v.sightings, len(s.instances))
		if frame.Cut {
			clear(v.sightings)
		}
	}
	s.bounds = resized(s.bounds, ceilDiv(len(s.instances), surveyRun))
	parallel.For(len(s.bounds), s)
	s.direct.finish()
	s.instances = nil
	all := mgl.EmptyBox()
	for _, box := range s.bounds {
		all = all.Union(box)
	}
	return all, nil
}

func (s *survey) Do(worker, run int) {
	all := mgl.EmptyBox()
	var m *gpuModel
	for i := run * surveyRun; i < min((run+1)*surveyRun, len(s.instances)); i++ {
		inst := s.instances[i]
		if !s.pose {
			box := inst.Bounds()
			s.sight(i, &box, false)
			all = all.Union(box)
			continue
		}
		if m == nil || m.model != inst.Model() {
			m = s.models[inst.Model()]
		}
		all = all.Union(s.poseIfSeen(i, m, worker))
	}
	s.bounds[run] = all
}

// poseIfSeen returns an instance's bounds, posed or not.
func (s *survey) poseIfSeen(index int, m *gpuModel, worker int) mgl.Box {
	inst := s.instances[index]
	if reach, known := inst.Reach(); known {
		seen, largest := s.sight(index, &reach, true)
		if !seen {
			return reach
		}
		if largest < smallShare && !s.exact { // tight bounds cost as much as the pose, and would cull little more
			written := s.direct.pose(inst, reach, m, worker)
			for i := range s.views {
				s.views[i].sightings[index].written = written
			}
			return reach
		}
	}
	inst.Update()
	box := inst.Bounds()
	s.sight(index, &box, false)
	return box
}

// sight has each view look at an instance's bounds, or at its reach. It returns the most that it covers of any.
func (s *survey) sight(index int, box *mgl.Box, isReach bool) (seen bool, largest float32) {
	for i := range s.views {
		v := &s.views[i]
		sighting := &v.sightings[index]
		v.sight(sighting, s.instances[index], box, isReach)
		if sighting.seen {
			seen, largest = true, max(largest, sighting.size)
		}
	}
	return seen, largest
}

func (v *view) sight(s *sighting, inst *scene.Instance, box *mgl.Box, isReach bool) {
	if s.inst != inst {
		s.inst, s.level = inst, -1
	}
	s.seen, s.written = v.sees(box), writtenJoints{}
	if !s.seen {
		return
	}
	c := centredOf(box)
	pixel := v.pixelAt(c)
	s.depth, s.size = v.depthKey(c), v.share(c, pixel)
	if s.size >= staysSmallShare {
		return
	}
	// A pose's bounds sway as it plays. The reach does not, and so neither does the level.
	if !isReach {
		if reach, known := inst.Reach(); known && reach.Extend(box.Center()) == reach {
			c = centredOf(&reach)
			if steady := v.pixelAt(c); v.share(c, steady) < smallShare {
				pixel = steady
			}
		}
	}
	var squared float32
	for axis, t := 0, &inst.Transform; axis < 3; axis++ {
		squared = max(squared, t[0][axis]*t[0][axis]+t[1][axis]*t[1][axis]+t[2][axis]*t[2][axis])
	}
	s.pixel = pixel / float32(math.Sqrt(float64(squared)))
}

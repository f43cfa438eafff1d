package diff

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"vkview/mgl"
)

const (
	// trialTimes is how many even times a remedy is tried at, beside the worst.
	trialTimes = 9
	// worth is by how much each further cause must divide the distance, to be believed.
	worth = 3
)

// remedy undoes some of the usual faults of an export. A cause is named only if undoing it brings the surfaces together.
type remedy struct {
	placement
	timeline
	follow bool // at each moment, move the second model's centre on to the first's
	cut    bool // give the first model no more influences than the second has
}

func (r remedy) causes() (count int) {
	for _, used := range []bool{r.scale != 1, r.turn.name != "", r.changes(), r.follow, r.cut} {
		if used {
			count++
		}
	}
	return count
}

// trial tries remedies on one clip.
type trial struct {
	*comparison
	clip *Clip
	err  error // the first; after it, every remedy fails
}

// explain names the causes of a clip that failed.
func (c *comparison) explain(clip *Clip) error {
	clip.Causes = []Cause{}
	if clip.Passed {
		return nil
	}
	t := &trial{comparison: c, clip: clip}
	best, left := t.bestRemedy()
	if best.causes() > 0 {
		clip.Causes, clip.Unexplained = t.describe(best), new(c.distance(left))
	} else {
		clip.Causes = c.blameJoints(clip)
	}
	return cmp.Or(t.err, c.ctx.Err())
}

// bestRemedy returns the remedy that does most for the causes that it needs, and the distance that it leaves.
func (t *trial) bestRemedy() (best remedy, left float64) {
	var remedies []remedy
	timelines := t.timelines(mgl.IdentAffine())
	for i, place := range t.placements() {
		if i > 0 {
			timelines = t.timelines(place.undo())
		}
		for _, follow := range []bool{false, true} {
			for _, line := range timelines {
				remedies = append(remedies, remedy{place, line, follow, false})
				if t.Second.Influences > 0 && t.First.Influences > t.Second.Influences {
					remedies = append(remedies, remedy{place, line, follow, true})
				}
			}
		}
	}
	slices.SortStableFunc(remedies, func(a, b remedy) int { return a.causes() - b.causes() })
	best, left = remedies[0], t.clip.Largest.Units
	// Far inside the tolerance one remedy is as good as another, so the simplest wins.
	score, floor := left, max(min(t.Tolerance.Units, left)/(2*worth*worth), 10*noise*t.Size)
	for _, r := range remedies[1:] {
		penalty := math.Pow(worth, float64(r.causes()))
		if floor*penalty >= score {
			break
		}
		limit := score / penalty
		if !r.roundScale() {
			limit = min(limit, t.Size/10) // some scale would bring any two models nearer
		}
		if gap := t.try(r, limit); gap < limit {
			best, left, score = r, gap, max(gap, floor)*penalty
		}
	}
	return best, left
}

// times returns the times of the first clip that a remedy is tried at.
func (t *trial) times(line timeline) []float32 {
	start, end := line.overlap(t.clip)
	times := evenly(start, end, trialTimes)
	if worst := t.clip.Worst.Time; worst >= start && worst <= end {
		return append([]float32{worst}, times...)
	}
	return times
}

// apply poses both bodies at a time of the first clip, and returns how far the remedy moved the second's centre.
func (t *trial) apply(r remedy, time float32) (g *gauge, moved mgl.Vec3) {
	g = t.gauges[0]
	if r.cut {
		g = t.cutGauge()
	}
	g.bodies[0].deform(t.clip.clips[0], time, mgl.IdentAffine())
	g.bodies[1].deform(t.clip.clips[1], r.at(time), r.undo())
	if r.follow {
		moved = g.bodies[0].centre().Sub(g.bodies[1].centre())
		g.bodies[1].move(moved)
	}
	t.err = cmp.Or(t.err, t.ctx.Err(), g.settle())
	return g, moved
}

// try returns the largest distance that a remedy leaves, or gives up past limit.
func (t *trial) try(r remedy, limit float64) (largest float64) {
	for _, time := range t.times(r.timeline) {
		g, _ := t.apply(r, time)
		if t.err != nil {
			return math.Inf(1)
		}
		largest = max(largest, g.largest(limit).distance)
		if largest > limit {
			break
		}
	}
	return largest
}

func (t *trial) cutGauge() *gauge {
	if t.cut == nil {
		first, err := newShape(t.inputs[0], t.Second.Influences)
		if err != nil {
			t.err = err
			return t.gauges[0]
		}
		t.cut = t.newGauge([2]*shape{first, t.shapes[1]})
	}
	return t.cut
}

func (t *trial) describe(r remedy) (causes []Cause) {
	causes = append(r.placement.describe(), r.timeline.describe(t.clip)...)
	if r.follow {
		causes = append(causes, t.describeTravel(r))
	}
	if r.cut {
		causes = append(causes, Cause{"influences", fmt.Sprintf("Influences were dropped: a vertex has up to %d joints in the first file, and %d in the second.", t.First.Influences, t.Second.Influences)})
	}
	return causes
}

// describeTravel tells a model that stands elsewhere from one that has lost its root motion.
func (t *trial) describeTravel(r remedy) Cause {
	var first, second, apart []mgl.Vec3
	for _, time := range t.times(r.timeline) {
		g, moved := t.apply(r, time)
		centre := g.bodies[0].centre()
		first, second, apart = append(first, centre), append(second, centre.Sub(moved)), append(apart, moved)
	}
	travel, kept, drift := widest(first), widest(second), widest(apart)
	switch offset := apart[0].Mul(-1); {
	case drift < float64(offset.Len())/10:
		tidy := func(x float32) float64 { return rounded(float64(x), float64(offset.Len())/1000) }
		return Cause{"offset", fmt.Sprintf("The second model stands elsewhere: it is moved by %.3g, %.3g, %.3g.", tidy(offset[0]), tidy(offset[1]), tidy(offset[2]))}
	case kept < travel*0.75 && drift > travel/2:
		return Cause{"root_motion", fmt.Sprintf("Root motion was lost: the first model travels %.3g, and the second only %.3g.", travel, kept)}
	}
	return Cause{"root_path", fmt.Sprintf("The poses agree, but the root motion differs: the first model travels %.3g, and the second %.3g.", travel, kept)}
}

// rounded returns the multiple of step that is nearest x, and never -0.
func rounded(x, step float64) float64 { return float64(int64(math.Round(x/step))) * step }

// widest returns the distance between the two points that are farthest apart.
func widest(points []mgl.Vec3) (most float64) {
	for i, a := range points {
		for _, b := range points[:i] {
			most = max(most, distance(a, b))
		}
	}
	return most
}

// blameJoints says where a difference starts that none of the usual causes explains.
func (c *comparison) blameJoints(clip *Clip) []Cause {
	if len(clip.Joints) == 0 {
		return []Cause{}
	}
	turned := slices.MaxFunc(clip.Joints, func(a, b Joint) int { return cmp.Compare(a.OwnDegrees, b.OwnDegrees) })
	moved := slices.MaxFunc(clip.Joints, func(a, b Joint) int { return cmp.Compare(a.Position.Units, b.Position.Units) })
	// A turn can move no point farther than its arc at the far side of the model.
	couldByTurning := func(j Joint) bool { return j.OwnDegrees*math.Pi/180 >= clip.Largest.Share/2 }
	alike := 0
	for _, joint := range clip.Joints {
		if joint.OwnDegrees > turned.OwnDegrees/2 {
			alike++
		}
	}
	switch {
	case couldByTurning(turned) && alike == 1:
		return []Cause{{"joint", fmt.Sprintf("The joint %s is turned by up to %.3g°, at %.4g s.", quoted(turned.Name), turned.OwnDegrees, turned.OwnDegreesTime)}}
	case couldByTurning(turned):
		return []Cause{{"joint", fmt.Sprintf("Several joints are turned, and %s most: by %.3g°, at %.4g s.", quoted(turned.Name), turned.OwnDegrees, turned.OwnDegreesTime)}}
	case moved.Position.Units >= clip.Largest.Units/2:
		top := clip.Joints[slices.IndexFunc(clip.Joints, func(j Joint) bool { return j.Position.Units >= moved.Position.Units/2 })]
		return []Cause{{"joint", fmt.Sprintf("The joint %s is out of place by up to %v, at %.4g s.", quoted(top.Name), top.Position, top.PositionTime)}}
	case moved.Position.Units < clip.Largest.Units/10:
		return []Cause{{"mesh", "The joints are in the same places, so look at the mesh, its weights, its morph targets and the joints' scales."}}
	}
	return []Cause{}
}

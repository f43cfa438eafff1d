package anim

import "vkview/mgl"

// track is a channel that is sampled on its own.
type track struct {
	path    Path
	target  int
	width   int
	values  []float32
	weights [][]Weight
}

func newTrack(s *Skeleton, c *Channel) track {
	t := track{path: c.Path, target: c.Target, width: c.width(s), values: c.Values}
	switch {
	case c.Path == Weights:
		t.values, t.weights = nil, weightRows(c, t.width)
	case c.Path == Rotation && c.Interpolation != CubicSpline:
		t.values = arcs(c.Values)
	}
	return t
}

// firstRow returns where in its block a node keeps a part of its transform.
func firstRow(p Path) int { return [...]int{translationRow, rotationRow, scaleRow}[p] }

func (t *track) sample(pose *Pose, at span, cubic bool) {
	switch t.path {
	case Weights:
		t.sampleWeights(pose, at, cubic)
	case Value:
		t.interpolate(pose.values[t.target:][:t.width], at, cubic)
	default:
		var value mgl.Vec4
		t.interpolate(value[:t.width], at, cubic)
		if t.path == Rotation && cubic {
			value = mgl.QuatXYZW(value).Normalize().XYZW()
		}
		block, lane := pose.block(t.target)
		rows := block[firstRow(t.path):][:t.width]
		for i := range rows {
			rows[i][lane] = value[i]
		}
	}
}

func (t *track) interpolate(dst []float32, at span, cubic bool) {
	n := len(dst)
	switch {
	case cubic:
		from, out, in, to := at.hermite()
		a, b := t.values[(3*at.from+1)*n:], t.values[3*at.to*n:]
		for i := range dst {
			dst[i] = from*a[i] + out*a[n+i] + in*b[i] + to*b[n+i]
		}
	case t.path == Rotation:
		a, b := t.values[at.from*arcWidth:], t.values[at.to*arcWidth:]
		from, to := slerpFactors(a[4], at.t)
		for i := range dst {
			dst[i] = from*a[i] + to*b[i]
		}
	default:
		a, b := t.values[at.from*n:], t.values[at.to*n:]
		for i := range dst {
			dst[i] = a[i] + (b[i]-a[i])*at.t
		}
	}
}

func (t *track) sampleWeights(pose *Pose, at span, cubic bool) {
	list := &pose.weights[pose.skeleton.morphSlot[t.target]]
	if !cubic {
		*list = appendSum((*list)[:0], []term{{t.weights[at.from], 1 - at.t}, {t.weights[at.to], at.t}})
		return
	}
	from, out, in, to := at.hermite()
	a, b := t.weights[3*at.from:], t.weights[3*at.to:]
	*list = appendSum((*list)[:0], []term{{a[1], from}, {a[2], out}, {b[0], in}, {b[1], to}})
}

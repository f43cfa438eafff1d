package lod

import (
	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// fit moves the points, and then adjusts the attributes, to bring the mesh nearer to samples of the full model.
// Quadrics know only of planes, and so cannot tell where a large triangle sags between its corners.
func (s *simplifier) fit() {
	if s.triangles() > len(s.samples)/4 {
		return
	}
	samples := s.samples[:min(max(int(tune.per)*s.triangles(), int(tune.least)), len(s.samples))]
	for range int(tune.rounds) {
		for i := range samples {
			s.match(&samples[i])
		}
		for range int(tune.sweeps) {
			s.fitPoints(samples)
		}
	}
	for range int(tune.nsweeps) {
		s.fitValues(samples, normalChannel)
	}
	for range int(tune.usweeps) {
		s.fitValues(samples, uvChannel)
		s.fitValues(samples, colorChannel)
	}
}

// fitPoints takes one step of Jacobi's method. Each corner answers for its share of a sample's whole gap, so the step cannot overshoot.
func (s *simplifier) fitPoints(samples []sample) {
	if s.pulls == nil {
		s.pulls = make([]quadric, len(s.points))
	}
	for i := range samples {
		sample := &samples[i]
		if sample.nearest < 0 {
			continue
		}
		corners := s.places(sample.points, sample.pose)
		gap := blend(&corners, sample.weights).Sub(sample.place)
		normal := sample.facing
		if tune.plane > 0 {
			normal = numeric.UnitOr(cross(corners[0], corners[1], corners[2]), normal)
			if min(sample.weights[0], sample.weights[1], sample.weights[2]) < 1e-6 {
				normal = numeric.UnitOr(gap, normal)
			}
		}
		distance := gap.Dot(normal)
		weight := s.area / float32(len(samples)) / sqrt(1+tune.robust*distance*distance/(s.pixel*s.pixel))
		for corner, point := range sample.points {
			x, y, z := s.linearsAt(point)[sample.pose].back(normal[0], normal[1], normal[2])
			s.pulls[point].addPlane(mgl.Vec3{x, y, z}, distance, weight*sample.weights[corner])
		}
	}
	for _, point := range s.fans.used {
		pull := &s.pulls[point]
		var own quadric
		for pose := range s.poses {
			own.addPosed(&s.shapesAt(point)[pose], &s.linearsAt(point)[pose])
		}
		own.scale(tune.anchor)
		pull.add(&own)
		if offset := pull.lowest(mgl.Vec3{}, tune.damp).Mul(tune.over); !s.turnsOver(point, point, s.bind[point].Add(offset)) {
			s.shift(point, offset)
		}
		*pull = quadric{}
	}
}

func (s *simplifier) fitValues(samples []sample, channel int) {
	if s.fields[channel] == nil {
		return
	}
	if s.nudges == nil {
		s.nudges = make([]mgl.Vec4, len(s.wedges))
	}
	for i := range samples {
		sample := &samples[i]
		if sample.nearest < 0 || channel != normalChannel && s.wedgeAt(3*sample.nearest).primitive != sample.primitive {
			continue
		}
		value := s.valueAt(sample.nearest, channel, sample.weights)
		if channel == normalChannel {
			value = numeric.UnitOr(value, value)
		}
		gap := sample.values[channel].Sub(value)
		if channel == uvChannel {
			a, b, c := s.wedgeAt(3 * sample.nearest).values[channel], s.wedgeAt(3*sample.nearest + 1).values[channel], s.wedgeAt(3*sample.nearest + 2).values[channel]
			if squared(gap) > tune.chart*cross(a, b, c).Len() {
				continue
			}
		}
		for corner, w := range s.indices[3*sample.nearest:][:3] {
			s.nudges[w] = s.nudges[w].Add(gap.Vec4(1).Mul(sample.weights[corner]))
		}
	}
	for _, w := range s.indices {
		if nudge := s.nudges[w]; nudge[3] > 0 {
			value := &s.wedges[w].values[channel]
			if *value = value.Add(nudge.Vec3().Mul(1 / (nudge[3] + 1))); channel == normalChannel {
				*value = numeric.UnitOr(*value, *value)
			}
			s.nudges[w] = mgl.Vec4{}
		}
	}
}

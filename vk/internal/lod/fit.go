package lod

import (
	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// fitter moves the points of a mesh, and then adjusts its attributes, to bring it nearer to samples of the full
// model. Quadrics know only of planes, and so cannot tell where a large triangle sags between its corners.
type fitter struct {
	*simplifier
	samples []sample
	pulls   []quadric  // for each point
	nudges  []mgl.Vec4 // for each wedge, a sum of changes and then of their weights
}

const samplesATriangle, fewestSamples, mostSamples = 12, 2400, 12_000

// newFitter samples the simplifier's mesh, which must still be whole.
func newFitter(s *simplifier, weights []float32) *fitter {
	return &fitter{s, scatterSamples(s.mesh, weights, mostSamples), make([]quadric, len(s.points)), make([]mgl.Vec4, len(s.wedges))}
}

// fit leaves alone a mesh with too many triangles for the samples to speak for. Pixel is as for [simplifier.reduce].
func (f *fitter) fit(pixel float32) {
	const rounds, steps = 2, 3
	if f.triangles() > len(f.samples)/6 {
		return
	}
	samples := f.samples[:min(max(samplesATriangle*f.triangles(), fewestSamples), len(f.samples))]
	for range rounds {
		for i := range samples {
			f.match(&samples[i], pixel)
		}
		for range steps {
			f.pull(samples, pixel)
			f.movePoints()
		}
	}
	for channel, fields := range f.fields {
		for step := 0; step < steps && fields != nil; step++ {
			f.fitValues(samples, channel)
		}
	}
}

// pull sets up one step of Jacobi's method. Each corner answers for its share of a sample's whole gap, so the step cannot overshoot.
func (f *fitter) pull(samples []sample, pixel float32) {
	for i := range samples {
		sample := &samples[i]
		if sample.nearest < 0 {
			continue
		}
		corners, normal := f.places(sample.points, sample.pose), sample.facing
		gap := blend(&corners, sample.weights).Sub(sample.place).Dot(normal)
		// Past a tenth of a pixel a gap counts by its size and not its square, so a limb that has gone does not drag its stump.
		tenths := 10 * gap / pixel
		weight := f.area / float32(len(samples)) / sqrt(1+tenths*tenths)
		for corner, point := range sample.points {
			x, y, z := f.linearsAt(point)[sample.pose].back(normal[0], normal[1], normal[2])
			f.pulls[point].addPlane(mgl.Vec3{x, y, z}, gap, weight*sample.weights[corner])
		}
	}
}

func (f *fitter) movePoints() {
	const shapeWeight, stiffness = 0.06, 0.03 // a little of the point's own quadric keeps borders and seams in place
	for _, point := range f.fans.used {
		var q quadric
		for pose := range f.poses {
			q.addPosed(&f.shapesAt(point)[pose], &f.linearsAt(point)[pose])
		}
		q.scale(shapeWeight)
		q.add(&f.pulls[point])
		f.pulls[point] = quadric{}
		offset := q.lowest(mgl.Vec3{}, stiffness)
		if len(f.fans.of(point)) <= mostCorners && !f.turnsOver(point, point, f.bind[point].Add(offset)) {
			f.shift(point, offset)
		}
	}
}

// fitValues takes one such step for an attribute.
func (f *fitter) fitValues(samples []sample, channel int) {
	for i := range samples {
		sample := &samples[i]
		if sample.nearest < 0 || f.wedgeAt(3*sample.nearest).primitive != sample.primitive {
			continue
		}
		corners := f.valuesAt(sample.nearest, channel)
		value := blend(&corners, sample.weights)
		if channel == normalChannel {
			value = numeric.UnitOr(value, value)
		}
		gap := sample.values[channel].Sub(value)
		// Coordinates that are far off, for the size of the triangle, are in another chart.
		if (channel == uvChannel || channel == otherUVChannel) && squared(gap) > cross(corners[0], corners[1], corners[2]).Len()/10 {
			continue
		}
		for corner, w := range f.indices[3*sample.nearest:][:3] {
			f.nudges[w] = f.nudges[w].Add(gap.Vec4(1).Mul(sample.weights[corner]))
		}
	}
	for _, w := range f.indices {
		if nudge := f.nudges[w]; nudge[3] > 0 {
			f.wedges[w].set(channel, f.wedges[w].values[channel].Add(nudge.Vec3().Mul(1/(nudge[3]+1))))
			f.nudges[w] = mgl.Vec4{}
		}
	}
}

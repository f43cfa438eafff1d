package lod

// fitter moves the points of a mesh, and then adjusts its attributes, to bring it nearer to samples of the full
// model. Quadrics know only of planes, and so cannot tell where a large triangle sags between its corners.
type fitter struct {
	*simplifier
	samples []sample
	pulls   []quadric // for each point
	nudges  []nudge   // for each wedge
}

// nudge is a weighted sum of changes to a value.
type nudge struct {
	sum    vec
	weight float32
}

const samplesATriangle, fewestSamples, mostSamples = 10, 1800, 7000

// newFitter samples the simplifier's mesh, which must still be whole.
func newFitter(s *simplifier, weights []float32) *fitter {
	return &fitter{s, scatterSamples(s.mesh, weights, mostSamples), make([]quadric, len(s.points)), make([]nudge, len(s.wedges))}
}

// fit leaves alone a mesh with too many triangles for the samples to speak for. Pixel is as for [simplifier.reduce].
func (f *fitter) fit(pixel float32) {
	const rounds, steps = 2, 3
	if f.triangles() > len(f.samples)/5 {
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
		a, b, c := f.places(sample.points, sample.pose)
		normal, shares := sample.facing, sample.weights.array()
		gap := blend(a, b, c, sample.weights).sub(sample.place).dot(normal)
		// Past a tenth of a pixel a gap counts by its size and not its square, so a limb that has gone does not drag its stump.
		tenths := 10 * gap / pixel
		weight := f.area / float32(len(samples)) / sqrt(1+tenths*tenths)
		for corner, point := range sample.points {
			x, y, z := f.linearsAt(point)[sample.pose].back(normal.x, normal.y, normal.z)
			f.pulls[point].addPlane(vec{x, y, z}, gap, weight*shares[corner])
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
		offset := q.lowest(vec{}, stiffness)
		if len(f.fans.of(point)) <= mostCorners && !f.turnsOver(point, point, f.bind[point].add(offset)) {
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
		a, b, c := f.valuesAt(sample.nearest, channel)
		value := blend(a, b, c, sample.weights)
		if channel == normalChannel {
			value = unitOr(value, value)
		}
		gap := sample.values[channel].sub(value)
		// Coordinates that are far off, for the size of the triangle, are in another chart.
		if (channel == uvChannel || channel == otherUVChannel) && squared(gap) > cross(a, b, c).length()/10 {
			continue
		}
		for corner, share := range sample.weights.array() {
			n := &f.nudges[f.indices[3*sample.nearest+corner]]
			n.sum, n.weight = n.sum.add(gap.mul(share)), n.weight+share
		}
	}
	for _, w := range f.indices {
		if n := f.nudges[w]; n.weight > 0 {
			f.wedges[w].set(channel, f.wedges[w].values[channel].add(n.sum.mul(1/(n.weight+1))))
			f.nudges[w] = nudge{}
		}
	}
}

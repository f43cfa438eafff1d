package draco

import "math/bits"

// octahedron maps directions to a square grid of integers, from 0 to twice centre. The half that faces +X
// is the diamond in the middle, and the other half is folded out over the corners.
type octahedron struct{ centre int32 }

func (d *decoder) readOctahedron() octahedron {
	size := d.number(4)
	d.take(4) // the centre, which follows from the size
	d.check(size%2 == 1 && size >= 3 && size < 1<<30, "the normals' precision is out of range")
	return octahedron{int32(1)<<bits.Len32(size)/2 - 1}
}

func abs[T int32 | int64](v T) T { return max(v, -v) }

// correct applies a correction that was made with the guess turned into the diamond's bottom left quarter.
func (o octahedron) correct(guess, value []int32) {
	s, t := guess[0]-o.centre, guess[1]-o.centre
	outside := abs(s)+abs(t) > o.centre
	if outside {
		s, t = o.fold(s, t)
	}
	turns := 0
	for ; turns < 3 && (s != 0 || t != 0) && (s >= 0 || t > 0); turns++ {
		s, t = t, -s
	}
	s, t = o.wrap(s+value[0]), o.wrap(t+value[1])
	for range turns {
		s, t = -t, s
	}
	if outside {
		s, t = o.fold(s, t)
	}
	value[0], value[1] = s+o.centre, t+o.centre
}

func (o octahedron) wrap(v int32) int32 {
	switch {
	case v > o.centre:
		return v - (2*o.centre + 1)
	case v < -o.centre:
		return v + (2*o.centre + 1)
	}
	return v
}

// fold reflects a point, measured from the centre, over the diamond's nearest edge.
func (o octahedron) fold(s, t int32) (int32, int32) {
	switch {
	case s >= 0 && t >= 0:
		return o.centre - t, o.centre - s
	case s <= 0 && t <= 0:
		return -o.centre - t, -o.centre - s
	case s > 0:
		return t + o.centre, s - o.centre
	}
	return t - o.centre, s + o.centre
}

// project scales a direction so that its components' magnitudes add up to centre.
func (o octahedron) project(v vector) vector {
	const largest = 1 << 29
	if sum := abs(v.x) + abs(v.y) + abs(v.z); sum > largest {
		v = v.over(sum / largest)
	}
	centre, sum := int64(o.centre), abs(v.x)+abs(v.y)+abs(v.z)
	if sum == 0 {
		return vector{x: centre}
	}
	x, y := v.x*centre/sum, v.y*centre/sum
	z := centre - abs(x) - abs(y)
	if v.z < 0 {
		z = -z
	}
	return vector{x, y, z}
}

// flatten returns the grid point of a projected direction.
func (o octahedron) flatten(v vector) (s, t int32) {
	y, z, side := int32(v.y), int32(v.z), 2*o.centre
	s, t = y+o.centre, z+o.centre
	if v.x < 0 {
		s, t = abs(z), abs(y)
		if y >= 0 {
			s = side - s
		}
		if z >= 0 {
			t = side - t
		}
	}
	// Each direction on the grid's border is there more than once, and only one place is used.
	switch {
	case s == 0 && (t == 0 || t == side), s == side && t == 0:
		return side, side
	case s == 0 && t > o.centre, s == side && t < o.centre:
		return s, side - t
	case t == side && s < o.centre, t == 0 && s > o.centre:
		return side - s, t
	}
	return s, t
}

// readNormalPredictor returns a predictor that adds up the normals of the faces round a vertex, weighted by area.
func (d *decoder) readNormalPredictor(t *traversal, o octahedron) predictor {
	flipped := d.startFlags()
	if !d.needPositions(t) {
		return nil
	}
	return func(i int32, guess []int32) bool {
		var sum vector
		centre := d.positionAt(t.corners[i])
		for c := range t.around(t.corners[i]) {
			sum = sum.plus(d.positionAt(next(c)).minus(centre).cross(d.positionAt(previous(c)).minus(centre)))
		}
		normal := o.project(sum)
		if flipped.next() {
			normal = normal.times(-1)
		}
		guess[0], guess[1] = o.flatten(normal)
		return true
	}
}

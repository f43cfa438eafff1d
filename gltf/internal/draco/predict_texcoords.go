package draco

import "math"

// vector is a quantised position. The encoder predicted with the same integer arithmetic, overflow included.
type vector struct{ x, y, z int64 }

func (a vector) plus(b vector) vector  { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) minus(b vector) vector { return vector{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vector) times(s int64) vector  { return vector{a.x * s, a.y * s, a.z * s} }
func (a vector) over(s int64) vector   { return vector{a.x / s, a.y / s, a.z / s} }
func (a vector) dot(b vector) int64    { return a.x*b.x + a.y*b.y + a.z*b.z }

func (a vector) cross(b vector) vector {
	return vector{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func (d *decoder) needPositions(t *traversal) bool {
	return d.check(t != nil && d.positions != nil, "an attribute is predicted from positions that it lacks")
}

func (d *decoder) positionAt(corner int32) vector {
	p := d.positions.integers[3*int(d.positions.order.ofPoint[d.mesh.Indices[corner]]):][:3]
	return vector{int64(p[0]), int64(p[1]), int64(p[2])}
}

// readTexCoordPredictor returns a predictor that gives a triangle the same shape in the texture as in space.
func (d *decoder) readTexCoordPredictor(t *traversal, values vectors) predictor {
	count, same := int(d.number(4)), d.startFlags()
	if !d.needPositions(t) || !d.check(count <= len(t.corners), "texture coordinates have too many orientations") {
		return nil
	}
	clockwise, last := make([]bool, count), true
	for i := range clockwise {
		last = last == same.next()
		clockwise[i] = last
	}
	return func(i int32, guess []int32) bool {
		corner := t.corners[i]
		start, end := t.valueAt(next(corner)), t.valueAt(previous(corner))
		if start >= i {
			return false
		}
		from := values.at(start)
		copy(guess, from)
		if end >= i {
			return true
		}
		to := values.at(end)
		du, dv := int64(to[0])-int64(from[0]), int64(to[1])-int64(from[1])
		origin := d.positionAt(next(corner))
		edge, tip := d.positionAt(previous(corner)).minus(origin), d.positionAt(corner).minus(origin)
		square := edge.dot(edge)
		if du == 0 && dv == 0 || square == 0 || !d.check(len(clockwise) > 0, "texture coordinates have too few orientations") {
			return true
		}
		// The tip's distances along the edge and from it, each times the edge's length.
		along := edge.dot(tip)
		offset := tip.minus(edge.times(along).over(square))
		aside := squareRoot(uint64(offset.dot(offset)) * uint64(square))
		if !clockwise[len(clockwise)-1] {
			aside = -aside
		}
		clockwise = clockwise[:len(clockwise)-1]
		guess[0] = int32((int64(from[0])*square + along*du + aside*dv) / square)
		guess[1] = int32((int64(from[1])*square + along*dv - aside*du) / square)
		return true
	}
}

// squareRoot rounds down.
func squareRoot(n uint64) int64 {
	root := min(uint64(math.Sqrt(float64(n))), math.MaxUint32)
	for root*root > n {
		root--
	}
	for root < math.MaxUint32 && (root+1)*(root+1) <= n {
		root++
	}
	return int64(root)
}

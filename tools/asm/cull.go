package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// cullAVX2 emits package cull's project and keeps, for eight vertices or triangles at once.
func cullAVX2() program {
	x := newX86(8)
	x.function("projectAVX2", func() { project(x) })
	x.function("keepsAVX2", func() { keeps(x) })
	return x
}

const (
	pointBytes = 16
	gridSize   = 2
	signBit    = 1 << 31
)

// Predicates of VCMPPS.
const (
	less       = 0x11
	notGreater = 0x1a // true for NaN
)

func (x *x86) bits(word uint32) vec { return x.pattern([4]uint32{word, word, word, word}) }

func (x *x86) abs(v vec) vec { return x.and(v, x.bits(math.MaxInt32)) }

func (x *x86) compare(a vec, predicate int, b vec) vec {
	r := x.register()
	x.VCMPPS(operand.U8(predicate), b, x.load(a), r)
	return r
}

func project(x *x86) {
	p, points := x.field("projectJob_projection"), x.field("projectJob_points")
	vertices, stride := x.field("projectJob_vertices"), x.field("projectJob_strideBytes")
	number := func(name string, i int) vec { return broadcast{member(p, "projection_"+name).Offset(4 * i)} }
	apply := func(name string, position vec3) vec {
		sum := x.load(number(name, 3))
		for i, v := range position {
			x.mulAdd(sum, v, number(name, i))
		}
		return sum
	}
	x.repeat(x.field("projectJob_blocks"), func() {
		position := vec3(x.loadRecords(func(lane int) operand.Mem {
			// Lanes are asked for in the order 0, 4, 1, 5 and so on.
			if lane >= 4 {
				return at(vertices, 0).Idx(stride.(reg.Register), 4)
			}
			if lane > 0 {
				x.ADDQ(stride, vertices)
			}
			return at(vertices, 0)
		}))
		x.LEAQ(at(vertices, 0).Idx(stride.(reg.Register), 4), vertices)
		x.ADDQ(stride, vertices)

		px, py, z, w := apply("x", position), apply("y", position), apply("z", position), apply("w", position)
		size := each(position, x.abs)
		pixelSlack, depthSlack := apply("pixelError", size), apply("depthError", size)
		x.mulAdd(pixelSlack, x.abs(w), number("snap", 0))
		inside := []vec{px, x.sub(x.mul(w, number("width", 0)), px), py, x.sub(x.mul(w, number("height", 0)), py), z, x.sub(w, z)}
		flags := x.and(x.bits(signBit), x.or(
			x.compare(x.min(x.min(inside[0], inside[1]), x.min(inside[2], inside[3])), notGreater, pixelSlack),
			x.compare(x.min(inside[4], inside[5]), notGreater, depthSlack)))

		allInside := x.newLabel("inside")
		x.VTESTPS(flags, flags)
		x.JZ(operand.LabelRef(allInside))
		for plane, distance := range inside {
			slack := []vec{pixelSlack, depthSlack}[plane/4]
			outside := x.compare(distance, less, x.xor(slack, x.bits(signBit)))
			x.VORPS(x.and(outside, x.bits(1<<plane)), flags, flags)
		}
		x.Label(allInside)

		scale := x.div(x.constant(1), w)
		x.storeInterleaved(points, []vec{x.mul(px, scale), x.mul(py, scale), x.mul(pixelSlack, scale), flags})
		x.advance(points, 8*pointBytes)
	})
}

// triangles holds eight projected triangles. In the masks that judge them, only sign bits count.
type triangles struct {
	*x86
	xs, ys                   vec3
	reach                    vec
	left, top, width, height vec
}

func keeps(x *x86) {
	raster, survivors := x.field("keepsJob_raster"), x.field("keepsJob_survivors")
	indices, points := x.field("keepsJob_indices"), x.field("keepsJob_points")
	x.repeat(x.field("keepsJob_blocks"), func() {
		t := triangles{x86: x}
		onScreen, clipped := t.gather(indices, points)
		t.left, t.width = t.extent(t.xs)
		t.top, t.height = t.extent(t.ys)
		area := x.mul(x.sub(t.xs[1], t.xs[0]), x.sub(t.ys[2], t.ys[0]))
		x.mulSub(area, x.sub(t.ys[1], t.ys[0]), x.sub(t.xs[2], t.xs[0]))
		facesAway := x.mul(x.add(t.reach, t.reach), x.add(t.width, t.height))
		x.mulAdd(facesAway, area, broadcast{member(raster, "raster_front")})
		dropped := x.signs(facesAway)

		sampled, count, sample := x.newLabel("sampled"), x.GP64(), x.GP64()
		x.MOVQ(member(raster, "raster_sampleCount"), count)
		x.TESTQ(count, count)
		x.JZ(operand.LabelRef(sampled))
		x.LEAQ(member(raster, "raster_samples"), sample)
		t.left, t.top, t.width, t.height = x.park(t.left), x.park(t.top), x.park(t.width), x.park(t.height)
		edges, missesAll := t.edges(area), x.GP32()
		x.MOVL(operand.U32(0xff), missesAll)
		x.repeat(count, func() {
			x.ANDL(x.signs(t.misses(edges, x.scalars(sample, 0))), missesAll)
			x.advance(sample, 8)
		})
		x.ORL(missesAll, dropped)

		x.Label(sampled)
		x.NOTL(dropped)
		x.ORL(clipped, dropped)
		x.ANDL(onScreen, dropped)
		x.MOVB(dropped.As8(), at(survivors, 0))
		x.advance(survivors, 1)
		x.advance(indices, 4*3*8)
	})
}

// signs returns a bit for each lane.
func (x *x86) signs(v vec) reg.GPVirtual {
	r := x.GP32()
	x.VMOVMSKPS(v, r)
	return r
}

// gather loads the corners, and returns a bit a triangle for what their flags say.
func (t *triangles) gather(indices, points word) (onScreen, clipped word) {
	doubled, last := t.AllocLocal(4*3*8), t.load(broadcast{member(t.job, "keepsJob_lastPoint")})
	for i := range 3 {
		clamped := t.apply(t.VPMINUD, last, t.row(indices, i))
		t.VMOVUPS(t.apply(t.VPADDD, clamped, clamped), doubled.Offset(32*i))
	}
	var every, some vec
	for corner := range 3 {
		point := t.loadRecords(func(lane int) operand.Mem {
			index := t.GP64()
			t.MOVL(doubled.Offset(4*(3*lane+corner)), index.As32())
			return at(points, 0).Idx(index, pointBytes/2)
		})
		t.xs[corner], t.ys[corner] = point[0], point[1]
		if corner == 0 {
			t.reach, every, some = point[2], point[3], point[3]
		} else {
			t.reach, every, some = t.max(t.reach, point[2]), t.and(every, point[3]), t.or(some, point[3])
		}
	}
	return t.signs(t.apply(t.VPCMPEQD, t.abs(every), t.zero())), t.signs(some)
}

// extent returns the start and length, on one axis, of the box within reach of the corners.
func (t *triangles) extent(corners vec3) (start, length vec) {
	start = t.sub(t.min(t.min(corners[0], corners[1]), corners[2]), t.reach)
	return start, t.sub(t.add(t.max(t.max(corners[0], corners[1]), corners[2]), t.reach), start)
}

// edges is cull.edge, for three sides.
type edges struct{ dx, dy, atCorner vec3 }

func (t *triangles) edges(area vec) (e edges) {
	flip := t.and(area, t.bits(signBit))
	for from := range 3 {
		to := (from + 1) % 3
		dx, dy := t.xor(t.sub(t.xs[to], t.xs[from]), flip), t.xor(t.sub(t.ys[to], t.ys[from]), flip)
		atCorner := t.mul(t.reach, t.add(t.abs(dx), t.abs(dy)))
		t.mulSub(atCorner, dx, t.sub(t.ys[from], t.top))
		t.mulAdd(atCorner, dy, t.sub(t.xs[from], t.left))
		e.dx[from], e.dy[from], e.atCorner[from] = t.park(dx), dy, t.park(atCorner)
	}
	return e
}

// misses is set for the triangles that cover one of the sample positions in no pixel.
func (t *triangles) misses(e edges, sample [4]vec) vec {
	first := func(start, position vec) vec {
		exact, whole := t.sub(start, position), t.register()
		const up = 0x0a
		t.VROUNDPS(operand.U8(up), exact, whole)
		return t.sub(whole, exact)
	}
	x, y := first(t.left, sample[0]), first(t.top, sample[1])
	rowStart := each(e.atCorner, t.load)
	addScaled(t, rowStart, e.dx, y)
	subScaled(t, rowStart, e.dy, x)
	// These are negative for a column or a row that is past the box.
	roomX, roomY := t.sub(t.width, x), t.sub(t.height, y)
	past := func(room vec, steps int) vec {
		if steps == 0 {
			return room
		}
		return t.sub(room, t.constant(float32(steps)))
	}
	missed := t.and(past(roomX, gridSize), past(roomY, gridSize))
	empty := t.park(t.or(roomX, roomY))
	for row := range gridSize {
		value := rowStart
		missedRow := t.or(t.or(value[0], value[1]), value[2])
		for column := 1; column < gridSize; column++ {
			outside := past(roomX, column)
			for i := range value {
				value[i] = t.sub(value[i], e.dy[i])
				outside = t.or(outside, value[i])
			}
			missedRow = t.and(missedRow, outside)
		}
		missed = t.and(missed, t.or(missedRow, past(roomY, row)))
		if row < gridSize-1 {
			for i := range rowStart {
				rowStart[i] = t.add(rowStart[i], e.dx[i])
			}
		}
	}
	return t.or(missed, empty)
}

package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Cheap shuffles stay within a quad: four lanes, 128 bits. So each quad of a
// register is rearranged alike, and loads and stores move quads into place.

// shuffle returns a[i], a[j], b[k], b[l] in each quad.
func (x *x86) shuffle(a vec, i, j int, b vec, k, l int) vec {
	r := x.register()
	x.VSHUFPS(operand.U8(i|j<<2|k<<4|l<<6), b, x.load(a), r)
	return r
}

// loadQuads fills a register from the address that place gives for each quad.
func (x *x86) loadQuads(place func(quad int) operand.Mem) vec {
	r := x.register()
	// A broadcast costs no more than a plain load, and tells avo that the whole register is new.
	if x.width == 16 {
		x.VBROADCASTF32X4(place(0), r)
	} else {
		x.VBROADCASTF128(place(0), r)
	}
	for quad := 1; quad < x.width/4; quad++ {
		if x.width == 16 {
			x.VINSERTF32X4(operand.U8(quad), place(quad), r, r)
		} else {
			x.VINSERTF128(operand.U8(quad), place(quad), r, r)
		}
	}
	return r
}

func (x *x86) storeQuad(v vec, quad int, place operand.Mem) {
	switch {
	case quad == 0:
		x.VMOVUPS(v.(reg.VecVirtual).AsX(), place)
	case x.width == 16:
		x.VEXTRACTF32X4(operand.U8(quad), v, place)
	default:
		x.VEXTRACTF128(operand.U8(quad), v, place)
	}
}

func (x *x86) loadTriples(pointer word) vec3 {
	var packed vec3 // x₀y₀z₀x₁, y₁z₁x₂y₂, z₂x₃y₃z₃
	for i := range packed {
		packed[i] = x.loadQuads(func(quad int) operand.Mem { return at(pointer, 48*quad+16*i) })
	}
	xy := x.shuffle(packed[1], 2, 3, packed[2], 1, 2) // x₂y₂x₃y₃
	yz := x.shuffle(packed[0], 1, 2, packed[1], 0, 1) // y₀z₀y₁z₁
	return vec3{x.shuffle(packed[0], 0, 3, xy, 0, 2), x.shuffle(yz, 0, 2, xy, 1, 3), x.shuffle(yz, 1, 3, packed[2], 0, 3)}
}

// interleave returns registers whose quads, taken in turn, hold lane 0 of each component, then lane 1, 2 and 3.
func (x *x86) interleave(components []vec) []vec {
	count := len(components)
	zipped := make([][]vec, count)
	// pair returns a register that holds floats n and n+1 of the result, and where.
	pair := func(n int) (vec, int, int) {
		component, lane := n%count, n/count
		if component == count-1 {
			return x.shuffle(components[component], lane, lane, components[0], lane+1, lane+1), 0, 2
		}
		if zipped[component] == nil {
			a, b := x.load(components[component]), components[component+1]
			zipped[component] = []vec{x.apply(x.VUNPCKLPS, a, b), x.apply(x.VUNPCKHPS, a, b)}
		}
		return zipped[component][lane/2], lane % 2 * 2, lane%2*2 + 1
	}
	quads := make([]vec, count)
	for n := range quads {
		a, i, j := pair(4 * n)
		b, k, l := pair(4*n + 2)
		quads[n] = x.shuffle(a, i, j, b, k, l)
	}
	return quads
}

func (x *x86) storeInterleaved(pointer word, components []vec) {
	quads := x.interleave(components)
	for quad := range x.width / 4 {
		for i, v := range quads {
			x.storeQuad(v, quad, at(pointer, 16*(quad*len(quads)+i)))
		}
	}
}

// loadRecords reads four floats for each lane, from where place says, and returns a vector of each.
func (x *x86) loadRecords(place func(lane int) operand.Mem) []vec {
	records := make([]vec, 4)
	for i := range records {
		records[i] = x.loadQuads(func(quad int) operand.Mem { return place(4*quad + i) })
	}
	return x.interleave(records)
}

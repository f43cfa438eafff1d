package main

// vec is a vector of floats: a virtual register, or a place that an instruction can read one from.
type vec interface{ Asm() string }

// word is a general register.
type word interface{ Asm() string }

type vec3 [3]vec

// machine is what the skinning kernels need of an instruction set, so that one
// description of them serves AVX2, AVX-512 and NEON.
type machine interface {
	lanes() int
	// function emits func name(job *T).
	function(name string, body func())
	// field loads an eight-byte field of the job, named as in go_asm.h.
	field(name string) word
	// choose runs the case that a field of the job numbers.
	choose(field string, cases []func())
	// repeat runs body count times, at least once.
	repeat(count word, body func())
	// eachJoint reads int32 joint numbers from list, at least one, up to and past
	// a -1, and runs body with the address base + number × size.
	eachJoint(list, base word, size int, body func(joint word, first bool))
	advance(pointer word, bytes int)

	// row is the i'th vector at an address.
	row(pointer word, i int) vec
	// scalars is the i'th four floats at an address, each repeated in all lanes.
	scalars(pointer word, i int) [4]vec
	constant(value float32) vec
	zero() vec
	// load brings v into a register, if it is not in one.
	load(v vec) vec
	// park frees v's register for a while, if registers are scarce.
	park(v vec) vec
	store(v vec, pointer word, i int)
	// loadTriples reads a packed x, y, z for each lane.
	loadTriples(pointer word) vec3
	// storeInterleaved writes lane 0 of each vector, then lane 1, and so on, in address order.
	storeInterleaved(pointer word, components []vec)

	mul(a, b vec) vec
	div(a, b vec) vec
	max(a, b vec) vec
	and(a, b vec) vec
	xor(a, b vec) vec
	// mulAdd and mulSub change sum, which must be a register, by a × b.
	mulAdd(sum, a, b vec)
	mulSub(sum, a, b vec)
}

func rows3(m machine, pointer word, first int) vec3 {
	return vec3{m.row(pointer, first), m.row(pointer, first+1), m.row(pointer, first+2)}
}

func each(v vec3, f func(vec) vec) vec3 { return vec3{f(v[0]), f(v[1]), f(v[2])} }

// dot starts from +0, so that a result of zero never has its sign bit set.
func dot(m machine, a, b []vec) vec {
	sum := m.zero()
	for i := range a {
		m.mulAdd(sum, a[i], b[i])
	}
	return sum
}

func cross(m machine, a, b vec3) (product vec3) {
	for i := range product {
		j, k := (i+1)%3, (i+2)%3
		product[i] = m.mul(a[j], b[k])
		m.mulSub(product[i], a[k], b[j])
	}
	return product
}

func addCross(m machine, sum, a, b vec3) {
	for i := range sum {
		j, k := (i+1)%3, (i+2)%3
		m.mulAdd(sum[i], a[j], b[k])
		m.mulSub(sum[i], a[k], b[j])
	}
}

func scaled(m machine, v vec3, factor vec) vec3 {
	return each(v, func(x vec) vec { return m.mul(x, factor) })
}

func addScaled(m machine, sum, v vec3, factor vec) {
	for i := range sum {
		m.mulAdd(sum[i], v[i], factor)
	}
}

func subScaled(m machine, sum, v vec3, factor vec) {
	for i := range sum {
		m.mulSub(sum[i], v[i], factor)
	}
}

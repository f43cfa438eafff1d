package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// neon emits arm64 code for 4 lanes. Avo knows only x86, so this has a small
// register allocator of its own. Go's assembler lacks most floating-point vector
// instructions, so those are written as words, with Arm's spelling in a comment.
type neon struct {
	lines     []line
	registers []*register
	words     int // general registers in use, after the job's R0 and the scratch R1
	labels    int
}

// line prints an instruction, once registers have their numbers.
type line func() string

// register is a virtual vector register, live from one line to another.
type register struct{ number, first, last int }

func (r *register) Asm() string { return fmt.Sprint("V", r.number) }

// lane is one float of a register, which stands for a vector of copies.
type lane struct {
	*register
	index int
}

type general int

func (g general) Asm() string { return fmt.Sprint("R", int(g)) }

// firstFree is the first vector register that is allocated. LD3 and ST3 need
// three in a row, and use those below.
const firstFree = 3

func (n *neon) text() ([]byte, error) {
	var busyUntil [32]int
	for _, r := range n.registers {
		free := slices.IndexFunc(busyUntil[firstFree:], func(last int) bool { return last < r.first })
		if free < 0 {
			return nil, errors.New("out of NEON registers")
		}
		r.number = firstFree + free
		busyUntil[r.number] = r.last
	}
	var text strings.Builder
	text.WriteString(generatedBy + "#include \"go_asm.h\"\n#include \"textflag.h\"\n")
	for _, l := range n.lines {
		text.WriteString(l() + "\n")
	}
	return []byte(text.String()), nil
}

func (n *neon) emit(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	n.lines = append(n.lines, func() string { return text })
}

// emitUsing adds a line that reads or writes vector registers.
func (n *neon) emitUsing(l line, used ...*register) {
	for _, r := range used {
		r.last = len(n.lines)
	}
	n.lines = append(n.lines, l)
}

func (n *neon) register() *register {
	r := &register{first: len(n.lines)}
	n.registers = append(n.registers, r)
	return r
}

func (n *neon) general() general {
	if n.words++; n.words > 16 {
		panic("out of general registers") // R18 belongs to the platform
	}
	return general(1 + n.words)
}

func (n *neon) newLabel(name string) string {
	n.labels++
	return fmt.Sprint(name, n.labels)
}

func (n *neon) lanes() int { return 4 }

func (n *neon) function(name string, body func()) {
	n.words = 0
	n.emit("\nTEXT ·%s(SB), NOSPLIT, $0-8\n\tMOVD job+0(FP), R0", name)
	body()
	n.emit("\tRET")
}

func (n *neon) field(name string) word {
	r := n.general()
	n.emit("\tMOVD (%s)(R0), %s", name, r.Asm())
	return r
}

func (n *neon) choose(field string, cases []func()) {
	done, words, last := n.newLabel("done"), n.words, len(cases)-1
	for i, body := range cases[:last] {
		next := n.newLabel("otherwise")
		n.emit("\tMOVD %s(R0), R1\n\tCMP $%d, R1\n\tBNE %s", field, i, next)
		body()
		n.emit("\tB %s\n\n%s:", done, next)
		n.words = words
	}
	cases[last]()
	n.emit("\n%s:", done)
}

// loop emits body and a branch back to it. What it uses from before stays live to its end.
func (n *neon) loop(name, branch string, body func()) {
	top, start := n.newLabel(name), len(n.lines)
	n.emit("\n%s:", top)
	body()
	for _, r := range n.registers {
		if r.first < start && r.last > start {
			r.last = len(n.lines)
		}
	}
	n.emit("\t%s, %s", branch, top)
}

func (n *neon) repeat(count word, body func()) {
	n.loop("loop", "CBNZ "+count.Asm(), func() {
		body()
		n.emit("\tSUB $1, %s", count.Asm())
	})
}

func (n *neon) eachJoint(list, base word, size int, body func(joint word, first bool)) {
	done, joint := n.newLabel("blended"), n.general()
	next := func() { n.emit("\tMOVW.P 4(%s), %s", list.Asm(), joint.Asm()) }
	step := func(first bool) {
		n.emit("\tMOVD $%d, R1\n\tMADD R1, %s, %s, %[3]s", size, base.Asm(), joint.Asm())
		body(joint, first)
		next()
	}
	next()
	step(true)
	n.emit("\tTBNZ $63, %s, %s", joint.Asm(), done)
	n.loop("joint", "TBZ $63, "+joint.Asm(), func() { step(false) })
	n.emit("\n%s:", done)
}

func (n *neon) advance(pointer word, bytes int) { n.emit("\tADD $%d, %s", bytes, pointer.Asm()) }

func (n *neon) row(pointer word, i int) vec {
	r := n.register()
	n.emitUsing(func() string { return fmt.Sprintf("\tFMOVQ %d(%s), F%d", 16*i, pointer.Asm(), r.number) }, r)
	return r
}

func (n *neon) store(v vec, pointer word, i int) {
	r := n.whole(v)
	n.emitUsing(func() string { return fmt.Sprintf("\tFMOVQ F%d, %d(%s)", r.number, 16*i, pointer.Asm()) }, r)
}

func (n *neon) scalars(pointer word, i int) [4]vec {
	r := n.whole(n.row(pointer, i))
	return [4]vec{lane{r, 0}, lane{r, 1}, lane{r, 2}, lane{r, 3}}
}

// result emits an instruction that Go can spell, whose last operand is a new register.
func (n *neon) result(format string, sources ...*register) *register {
	r := n.register()
	n.spell(format, append(sources, r)...)
	return r
}

// spell emits format, with each % replaced by the next register.
func (n *neon) spell(format string, registers ...*register) {
	n.emitUsing(func() string {
		text := format
		for _, r := range registers {
			text = strings.Replace(text, "%", r.Asm(), 1)
		}
		return "\t" + text
	}, registers...)
}

func (n *neon) constant(value float32) vec {
	n.emit("\tMOVD $%#x, R1", math.Float32bits(value))
	return n.result("VDUP R1, %.S4")
}

func (n *neon) zero() vec      { return n.result("VMOVI $0, %.B16") }
func (n *neon) load(v vec) vec { return n.whole(v) }
func (n *neon) park(v vec) vec { return v }

func (n *neon) whole(v vec) *register {
	if l, ok := v.(lane); ok {
		return n.result(fmt.Sprintf("VDUP %%.S[%d], %%.S4", l.index), l.register)
	}
	return v.(*register)
}

func (n *neon) loadTriples(pointer word) (v vec3) {
	n.emit("\tVLD3 (%s), [V0.S4, V1.S4, V2.S4]", pointer.Asm())
	for i := range v {
		v[i] = &register{number: i}
	}
	return v
}

func (n *neon) storeInterleaved(pointer word, components []vec) {
	if len(components) == 3 {
		for i, v := range components {
			n.spell(fmt.Sprintf("VMOV %%.B16, V%d.B16", i), n.whole(v))
		}
		n.emit("\tVST3 [V0.S4, V1.S4, V2.S4], (%s)", pointer.Asm())
		return
	}
	// An even count: zip pairs of components, two vertices at a time, then join the pairs.
	pairs := len(components) / 2
	for half, zip := range []string{"VZIP1", "VZIP2"} {
		zipped := make([]*register, pairs)
		for i := range zipped {
			zipped[i] = n.result(zip+" %.S4, %.S4, %.S4", n.whole(components[2*i+1]), n.whole(components[2*i]))
		}
		for i := range pairs {
			a, b := zipped[2*i%pairs], zipped[(2*i+1)%pairs]
			var quad *register
			switch {
			case 2*i+1 < pairs:
				quad = n.result("VZIP1 %.D2, %.D2, %.D2", b, a)
			case 2*i >= pairs:
				quad = n.result("VZIP2 %.D2, %.D2, %.D2", b, a)
			default:
				quad = n.result("VMOV %.B16, %.B16", a)
				n.spell("VMOV %.D[1], %.D[1]", b, quad)
			}
			n.store(quad, pointer, half*pairs+i)
		}
	}
}

// opcode holds an instruction's encodings, for a whole second operand and for one lane of it.
type opcode struct {
	name           string
	vector, byLane int
}

var (
	fmul = opcode{"fmul", 0x6e20dc00, 0x4f809000}
	fmla = opcode{"fmla", 0x4e20cc00, 0x4f801000}
	fmls = opcode{"fmls", 0x4ea0cc00, 0x4f805000}
	fdiv = opcode{name: "fdiv", vector: 0x6e20fc00}
	fmax = opcode{name: "fmax", vector: 0x4e20f400}
)

func (n *neon) encode(op opcode, dst *register, a, b vec) vec {
	first := n.whole(a)
	bits, shape := op.vector, "4s"
	if l, ok := b.(lane); ok && op.byLane != 0 {
		bits, shape, b = op.byLane|l.index&1<<21|l.index>>1<<11, fmt.Sprintf("s[%d]", l.index), l.register
	}
	second := n.whole(b)
	n.emitUsing(func() string {
		return fmt.Sprintf("\tWORD $%#08x // %s v%d.4s, v%d.4s, v%d.%s",
			bits|second.number<<16|first.number<<5|dst.number, op.name, dst.number, first.number, second.number, shape)
	}, dst, first, second)
	return dst
}

func (n *neon) mul(a, b vec) vec     { return n.encode(fmul, n.register(), a, b) }
func (n *neon) div(a, b vec) vec     { return n.encode(fdiv, n.register(), a, b) }
func (n *neon) max(a, b vec) vec     { return n.encode(fmax, n.register(), a, b) }
func (n *neon) mulAdd(sum, a, b vec) { n.encode(fmla, sum.(*register), a, b) }
func (n *neon) mulSub(sum, a, b vec) { n.encode(fmls, sum.(*register), a, b) }

func (n *neon) and(a, b vec) vec { return n.result("VAND %.B16, %.B16, %.B16", n.whole(a), n.whole(b)) }
func (n *neon) xor(a, b vec) vec { return n.result("VEOR %.B16, %.B16, %.B16", n.whole(a), n.whole(b)) }

package main

import (
	"bytes"
	"fmt"
	"math"
	"regexp"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// x86 emits AVX2 with FMA for 8 lanes, or AVX-512 for 16. Avo allocates the registers.
type x86 struct {
	*build.Context
	width     int
	labels    int
	constants map[[4]uint32]operand.Mem
	job       reg.Register
}

// broadcast is a float in memory that stands for a vector of copies.
type broadcast struct{ operand.Mem }

func newX86(lanes int) *x86 {
	return &x86{Context: build.NewContext(), width: lanes, constants: map[[4]uint32]operand.Mem{}}
}

func (x *x86) text() ([]byte, error) {
	file, err := x.Result()
	if err != nil {
		return nil, err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(file)
	if err != nil {
		return nil, err
	}
	// Short of registers, avo takes the upper sixteen, which only AVX-512 has.
	if upper := regexp.MustCompile(`.*\b[XY](1[6-9]|[23]\d)\b.*`).Find(text); upper != nil && x.width == 8 {
		return nil, fmt.Errorf("out of AVX2 registers at %s", upper)
	}
	_, text, _ = bytes.Cut(text, []byte("\n\n"))
	return append([]byte(generatedBy), text...), nil
}

func (x *x86) lanes() int { return x.width }

func (x *x86) function(name string, body func()) {
	x.Function(name)
	x.SignatureExpr("func(job *struct{})")
	x.job = x.Load(x.Param("job"), x.GP64())
	body()
	x.VZEROUPPER()
	x.RET()
}

func (x *x86) newLabel(name string) string {
	x.labels++
	return fmt.Sprint(name, x.labels)
}

func at(pointer word, offset int) operand.Mem {
	return operand.Mem{Base: pointer.(reg.Register), Disp: offset}
}

// member is the place of a struct's field, named as in go_asm.h.
func member(pointer word, name string) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: name}, Base: pointer.(reg.Register)}
}

func (x *x86) field(name string) word {
	r := x.GP64()
	x.MOVQ(member(x.job, name), r)
	return r
}

func (x *x86) choose(field string, cases []func()) {
	done := x.newLabel("done")
	last := len(cases) - 1
	for i, body := range cases[:last] {
		next := x.newLabel("otherwise")
		x.CMPQ(member(x.job, field), operand.U8(i))
		x.JNE(operand.LabelRef(next))
		body()
		x.JMP(operand.LabelRef(done))
		x.Label(next)
	}
	cases[last]()
	x.Label(done)
}

func (x *x86) repeat(count word, body func()) {
	top := x.newLabel("loop")
	x.Label(top)
	body()
	x.DECQ(count)
	x.JNZ(operand.LabelRef(top))
}

// element returns base + index × size, in index's register.
func (x *x86) element(base word, index reg.Register, size int) word {
	x.IMUL3Q(operand.U32(size), index, index)
	x.ADDQ(base, index)
	return index
}

func (x *x86) eachJoint(list, base word, size int, body func(joint word, first bool)) {
	top, done, number := x.newLabel("joint"), x.newLabel("blended"), x.GP64()
	step := func(first bool) {
		body(x.element(base, number, size), first)
		x.MOVLQSX(at(list, 4), number)
		x.advance(list, 4)
		x.TESTQ(number, number)
	}
	x.MOVLQSX(at(list, 0), number)
	step(true)
	x.JS(operand.LabelRef(done))
	x.Label(top)
	step(false)
	x.JNS(operand.LabelRef(top))
	x.Label(done)
	x.advance(list, 4)
}

func (x *x86) advance(pointer word, bytes int) {
	if bytes < 128 {
		x.ADDQ(operand.U8(bytes), pointer)
	} else {
		x.ADDQ(operand.U32(bytes), pointer)
	}
}

func (x *x86) register() reg.VecVirtual {
	if x.width == 16 {
		return x.ZMM()
	}
	return x.YMM()
}

func (x *x86) row(pointer word, i int) vec { return at(pointer, 4*x.width*i) }

func (x *x86) scalars(pointer word, i int) (four [4]vec) {
	for k := range four {
		four[k] = broadcast{at(pointer, 16*i+4*k)}
	}
	return four
}

func (x *x86) constant(value float32) vec {
	bits := math.Float32bits(value)
	return x.pattern([4]uint32{bits, bits, bits, bits})
}

// pattern is a constant that repeats four words.
func (x *x86) pattern(words [4]uint32) operand.Mem {
	if _, found := x.constants[words]; !found {
		x.constants[words] = operand.NewDataAddr(operand.NewStaticSymbol(fmt.Sprint("constant", len(x.constants))), 0)
		x.StaticGlobal(x.constants[words].Symbol.Name)
		x.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := 0; i < x.width; i += 2 {
			x.AppendDatum(operand.U64(uint64(words[i%4+1])<<32 | uint64(words[i%4])))
		}
	}
	return x.constants[words]
}

func (x *x86) zero() vec {
	r := x.register()
	x.VXORPS(r, r, r)
	return r
}

func (x *x86) load(v vec) vec {
	if operand.IsRegister(v) {
		return v
	}
	r := x.register()
	if b, ok := v.(broadcast); ok {
		x.VBROADCASTSS(b.Mem, r)
	} else {
		x.VMOVUPS(v, r)
	}
	return r
}

func (x *x86) park(v vec) vec {
	if x.width == 16 || !operand.IsRegister(v) {
		return v
	}
	slot := x.AllocLocal(4 * x.width)
	x.VMOVUPS(v, slot)
	return slot
}

func (x *x86) store(v vec, pointer word, i int) { x.VMOVUPS(x.load(v), x.row(pointer, i)) }

// instruction is one of avo's methods, which take operands in Go's order.
type instruction func(operands ...operand.Op)

// apply returns a op b. Only b may stay in memory.
func (x *x86) apply(op instruction, a, b vec) vec {
	if _, ok := b.(broadcast); ok {
		b = x.load(b)
	}
	r := x.register()
	op(b, x.load(a), r)
	return r
}

func (x *x86) add(a, b vec) vec { return x.apply(x.VADDPS, a, b) }
func (x *x86) sub(a, b vec) vec { return x.apply(x.VSUBPS, a, b) }
func (x *x86) div(a, b vec) vec { return x.apply(x.VDIVPS, a, b) }
func (x *x86) min(a, b vec) vec { return x.apply(x.VMINPS, a, b) }
func (x *x86) max(a, b vec) vec { return x.apply(x.VMAXPS, a, b) }
func (x *x86) and(a, b vec) vec { return x.apply(x.VANDPS, a, b) }
func (x *x86) or(a, b vec) vec  { return x.apply(x.VORPS, a, b) }
func (x *x86) xor(a, b vec) vec { return x.apply(x.VXORPS, a, b) }

func (x *x86) mul(a, b vec) vec {
	r := x.register()
	x.product(x.VMULPS, x.VMULPS_BCST, r, a, b)
	return r
}

func (x *x86) mulAdd(sum, a, b vec) { x.product(x.VFMADD231PS, x.VFMADD231PS_BCST, sum, a, b) }
func (x *x86) mulSub(sum, a, b vec) { x.product(x.VFNMADD231PS, x.VFNMADD231PS_BCST, sum, a, b) }

// product emits a multiplication, with AVX-512's built-in broadcast where that helps.
func (x *x86) product(plain, broadcasting instruction, dst, a, b vec) {
	if !operand.IsRegister(a) {
		a, b = b, a
	}
	a = x.load(a)
	switch scalar, ok := b.(broadcast); {
	case ok && x.width == 16:
		broadcasting(scalar.Mem, a, dst)
	case ok:
		plain(x.load(b), a, dst)
	default:
		plain(b, a, dst)
	}
}

const affineBytes = 48

// affineProduct stores a × b, a row to a register. Dst may be b.
func (x *x86) affineProduct(dst, a, b word) {
	var rows [3]reg.VecVirtual
	for i := range rows {
		rows[i] = x.XMM()
		x.VMOVUPS(at(b, 16*i), rows[i])
	}
	for i := range rows {
		sum := x.XMM()
		x.VMOVUPS(at(a, 16*i), sum)
		x.VANDPS(x.pattern([4]uint32{3: math.MaxUint32}), sum, sum)
		for k, row := range rows {
			factor := x.XMM()
			x.VBROADCASTSS(at(a, 16*i+4*k), factor)
			x.VFMADD231PS(factor, row, sum)
		}
		x.VMOVUPS(sum, at(dst, 16*i))
	}
}

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	wordBytes    = 8
	elementBytes = 32
	wrap         = 38 // 2²⁵⁶ modulo p
)

// A value is a field element's four words, in registers or in memory.
type value [4]operand.Op

func fieldRoutines() {
	begin("mulADX", "z, x, y *byte")
	mul(at(pointer("x"), 0), at(pointer("y"), 0)).store(at(pointer("z"), 0))
	build.RET()

	begin("squareADX", "z, x *byte, n int")
	z, x := pointer("z"), pointer("x")
	repeat(func() {
		square(at(x, 0)).store(at(z, 0))
		build.MOVQ(z.Base, x.Base)
	})
	build.RET()
}

// at is the i-th element from an address.
func at(address operand.Mem, i int) (v value) {
	for j := range v {
		v[j] = address.Offset(i*elementBytes + j*wordBytes)
	}
	return v
}

func (v value) load() (loaded value) {
	for j := range v {
		loaded[j] = build.GP64()
	}
	v.store(loaded)
	return loaded
}

func (v value) store(to value) {
	for j := range v {
		build.MOVQ(v[j], to[j])
	}
}

// spill moves v from registers to the stack.
func (v value) spill() value {
	local := at(build.AllocLocal(elementBytes), 0)
	v.store(local)
	return local
}

// plus and minus overwrite v, which must be in registers.
func (v value) plus(w value) value  { return v.chain(w, build.ADDQ, build.ADCQ) }
func (v value) minus(w value) value { return v.chain(w, build.SUBQ, build.SBBQ) }

// chain adds or subtracts, and wraps the carry round. That can carry once more,
// but then the lowest word has room for it.
func (v value) chain(w value, first, next func(from, to operand.Op)) value {
	run := func(w value) {
		first(w[0], v[0])
		for j := 1; j < len(v); j++ {
			next(w[j], v[j])
		}
	}
	carried := func() operand.Op {
		mask := build.GP64()
		build.MOVL(operand.U32(0), mask.As32()) // leaves the flags alone
		build.SBBQ(mask, mask)
		build.ANDQ(operand.Imm(wrap), mask)
		return mask
	}
	run(w)
	run(word(carried()))
	first(carried(), v[0])
	return v
}

func word(low operand.Op) value { return value{low, operand.Imm(0), operand.Imm(0), operand.Imm(0)} }

// mulx multiplies by RDX, and leaves the flags alone.
func mulx(factor operand.Op) (lo, hi operand.Op) {
	lo, hi = build.GP64(), build.GP64()
	build.MULXQ(factor, lo, hi)
	return lo, hi
}

// clearFlags returns a register that holds zero.
func clearFlags() operand.Op {
	zero := build.GP64()
	build.XORQ(zero, zero)
	return zero
}

// addRow adds RDX·x to four words on two carry chains, and returns the fifth.
func addRow(sum []operand.Op, x value) (top operand.Op) {
	zero := clearFlags()
	for j := range x {
		if j > 0 {
			build.ADOXQ(top, sum[j])
		}
		var lo operand.Op
		lo, top = mulx(x[j])
		build.ADCXQ(lo, sum[j])
	}
	build.ADOXQ(zero, top)
	build.ADCXQ(zero, top)
	return top
}

func mul(x, y value) value {
	var r [8]operand.Op
	var lo operand.Op
	build.MOVQ(y[0], reg.RDX)
	r[0], r[1] = mulx(x[0])
	add := build.ADDQ
	for j := 1; j < len(x); j++ {
		lo, r[j+1] = mulx(x[j])
		add(lo, r[j])
		add = build.ADCQ
	}
	build.ADCQ(operand.Imm(0), r[4])
	for i := 1; i < len(y); i++ {
		build.MOVQ(y[i], reg.RDX)
		r[i+4] = addRow(r[i:], x)
	}
	return reduce(r)
}

func square(x value) value {
	var r [8]operand.Op
	var lo, hi operand.Op
	// The six products of different words.
	build.MOVQ(x[0], reg.RDX)
	r[1], r[2] = mulx(x[1])
	lo, r[3] = mulx(x[2])
	build.ADDQ(lo, r[2])
	lo, r[4] = mulx(x[3])
	build.ADCQ(lo, r[3])
	build.MOVQ(x[3], reg.RDX)
	lo, r[5] = mulx(x[1])
	build.ADCQ(lo, r[4])
	lo, r[6] = mulx(x[2])
	build.ADCQ(lo, r[5])
	build.ADCQ(operand.Imm(0), r[6])
	build.MOVQ(x[1], reg.RDX)
	lo, hi = mulx(x[2])
	value(r[3:7]).carry(lo, hi)

	// One chain doubles them, while the other adds each word's square.
	r[7] = clearFlags()
	for j := range x {
		build.MOVQ(x[j], reg.RDX)
		lo, hi = mulx(reg.RDX)
		if j == 0 {
			r[0] = lo
		} else {
			build.ADCXQ(r[2*j], r[2*j])
			build.ADOXQ(lo, r[2*j])
		}
		build.ADCXQ(r[2*j+1], r[2*j+1])
		build.ADOXQ(hi, r[2*j+1])
	}
	return reduce(r)
}

// carry adds two words to v, which must have room for them.
func (v value) carry(lo, hi operand.Op) {
	build.ADDQ(lo, v[0])
	build.ADCQ(hi, v[1])
	build.ADCQ(operand.Imm(0), v[2])
	build.ADCQ(operand.Imm(0), v[3])
}

// reduce folds eight words into five, and then all above bit 254 into the rest.
func reduce(r [8]operand.Op) value {
	build.MOVL(operand.U32(wrap), reg.EDX)
	top, v := addRow(r[:4], value(r[4:])), value(r[:4])
	build.ADDQ(v[3], v[3])
	build.ADCQ(top, top)
	build.SHRQ(operand.Imm(1), v[3])
	build.IMUL3Q(operand.Imm(wrap/2), top, top)
	v.carry(top, operand.Imm(0))
	return v
}

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The formulas and their letters are those of package edwards' portable code.
// Independent products stand side by side, so that the processor overlaps them.

type extended struct{ x, y, z, t value }

func extendedAt(p operand.Mem) extended { return extended{at(p, 0), at(p, 1), at(p, 2), at(p, 3)} }

func sum(x, y value) value        { return x.load().plus(y).spill() }
func difference(x, y value) value { return x.load().minus(y).spill() }

func (p extended) finish(e, f, g, h value) {
	mul(e, h).store(p.t)
	mul(g, h).store(p.y)
	mul(e, f).store(p.x)
	mul(f, g).store(p.z)
}

func addNiels() {
	begin("addNielsADX", "p, q *byte, negate uint64")
	p, q := extendedAt(pointer("p")), pointer("q")
	// either is the i-th of a pair of elements, or the other one if q is negated.
	either := func(pair operand.Mem, i uint64) value {
		offset := parameter("negate")
		build.XORQ(operand.Imm(i), offset)
		build.SHLQ(operand.Imm(5), offset)
		return at(pair.Idx(offset, 1), 0)
	}
	minus, plus, d := difference(p.y, p.x), sum(p.y, p.x), sum(p.z, p.z)
	c := mul(p.t, at(q, 2)).spill()
	a := mul(minus, either(q, 1)).spill()
	b := mul(plus, either(q, 0)).spill()
	fg := build.AllocLocal(2 * elementBytes)
	d.load().minus(c).store(either(fg, 0))
	d.load().plus(c).store(either(fg, 1))
	e, h, f, g := difference(b, a), sum(b, a), at(fg, 0), at(fg, 1)
	p.finish(e, f, g, h)
	build.RET()
}

func addExtended() {
	begin("addADX", "p, q, twoD *byte")
	p, q := extendedAt(pointer("p")), extendedAt(pointer("q"))
	pMinus, qMinus, pPlus, qPlus := difference(p.y, p.x), difference(q.y, q.x), sum(p.y, p.x), sum(q.y, q.x)
	tt := mul(p.t, q.t).spill()
	a := mul(pMinus, qMinus).spill()
	b := mul(pPlus, qPlus).spill()
	c := mul(tt, at(pointer("twoD"), 0)).spill()
	zz := mul(p.z, q.z)
	d := zz.plus(zz).spill()
	e, h := difference(b, a), sum(b, a)
	p.finish(e, difference(d, c), sum(d, c), h)
	build.RET()
}

func double() {
	begin("doubleADX", "p *byte, n int")
	p := extendedAt(pointer("p"))
	var e, h value
	repeat(func() {
		a := square(p.y).spill()
		b := square(p.x).spill()
		both := sum(p.x, p.y)
		zz := square(p.z)
		c := zz.plus(zz).spill()
		h = sum(a, b)
		g := difference(a, b)
		e = square(both).minus(h).spill()
		f := difference(c, g)
		mul(g, h).store(p.y)
		mul(e, f).store(p.x)
		mul(f, g).store(p.z)
	})
	mul(e, h).store(p.t)
	build.RET()
}

func zeroVector() reg.VecVirtual {
	v := build.YMM()
	build.VPXOR(v, v, v)
	return v
}

func broadcast(from reg.Register) reg.VecVirtual {
	v := build.YMM()
	build.VMOVQ(from, v.AsX())
	build.VPBROADCASTQ(v.AsX(), v)
	return v
}

func lookup() {
	begin("lookupAVX2", "q, table *byte, n int, index, negate uint64")
	table := pointer("table")
	wanted, position, minusOne, mask := broadcast(parameter("index")), zeroVector(), zeroVector(), build.YMM()
	build.VPCMPEQQ(minusOne, minusOne, minusOne)
	found := []reg.VecVirtual{zeroVector(), zeroVector(), zeroVector()}
	repeat(func() {
		build.VPCMPEQQ(wanted, position, mask)
		build.VPSUBQ(minusOne, position, position)
		for i := range found {
			masked := build.YMM()
			build.VPAND(table.Offset(i*elementBytes), mask, masked)
			build.VPOR(masked, found[i], found[i])
		}
		build.ADDQ(operand.Imm(3*elementBytes), table.Base)
	})

	build.Comment("To negate, swap the first two elements and negate the third.")
	q, negate := pointer("q"), parameter("negate")
	build.NEGQ(negate)
	swap := broadcast(negate)
	for i := range 2 {
		build.VPBLENDVB(swap, found[1-i], found[i], mask)
		build.VMOVDQU(mask, q.Offset(i*elementBytes))
	}
	build.VMOVDQU(found[2], q.Offset(2*elementBytes))
	build.VZEROUPPER()
	t := at(q, 2)
	negated := value{clearFlags(), clearFlags(), clearFlags(), clearFlags()}.minus(t)
	build.TESTQ(negate, negate)
	for j := range t {
		build.CMOVQEQ(t[j], negated[j])
	}
	negated.store(t)
	build.RET()
}

func prefetch() {
	begin("prefetch", "q *byte")
	q := pointer("q")
	build.PREFETCHT0(q)
	build.PREFETCHT0(q.Offset(2 * elementBytes))
	build.RET()
}

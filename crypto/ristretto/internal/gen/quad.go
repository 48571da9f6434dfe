package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These are the formulas of edwards.go again, on four points side by side. The
// comments give sizes, as vector.go defines them.

func coordinates() (x, y, z, t operand.Mem) {
	p := pointer("p")
	return p, p.Offset(vectorBytes), p.Offset(2 * vectorBytes), p.Offset(3 * vectorBytes)
}

func plusLimb(x, y operand.Op) reg.VecVirtual { return apply(build.VPADDQ, y, x) }

// minusLimb takes a y of size 1, and gives 2 more than the size of x.
func minusLimb(i int, x, y operand.Op) reg.VecVirtual {
	return apply(build.VPSUBQ, y, plusLimb(x, twoP(i)))
}

// gather makes a factor, of size 2 at most, of four elements in memory.
func (f factor) gather(elements [4]operand.Mem) {
	for half := range 2 {
		var pairs [2]reg.VecVirtual
		for i := range pairs {
			pairs[i] = build.YMM()
			build.VBROADCASTI128(elements[i].Offset(16*half), pairs[i])
			build.VINSERTI128(operand.Imm(1), elements[i+2].Offset(16*half), pairs[i], pairs[i])
		}
		lo, hi := apply(build.VPUNPCKLQDQ, pairs[1], pairs[0]), apply(build.VPUNPCKHQDQ, pairs[1], pairs[0])
		down := func(v reg.VecVirtual, bits uint64) reg.VecVirtual { return apply(build.VPSRLQ, operand.Imm(bits), v) }
		first := half * limbs / 2
		masked := func(i int, v reg.VecVirtual) {
			low := build.YMM()
			build.VPAND(limbMask(first+i), v, low)
			f.set(first+i, low)
		}
		masked(0, lo)
		masked(1, down(lo, limbBits(first)))
		masked(2, plusLimb(down(lo, 51), apply(build.VPSLLQ, operand.Imm(13), hi)))
		masked(3, down(hi, limbBits(first)-13))
		f.set(first+4, down(hi, 38))
	}
}

func addNielsQuad() {
	begin("addNielsAVX2", "p, q, negate *byte")
	x, y, z, t := coordinates()
	v := localVectors(12)
	minus, plus, signedT, a, c, f, h := v[0], v[1], v[2], v[3], v[4], v[5], v[0]
	entry, e, g := factor{v[6], v[7]}, factor{v[8], v[9]}, factor{v[10], v[11]}
	q, negate := pointer("q"), pointer("negate")
	// gather takes one element of each point. Negation swaps the first two.
	gather := func(element int) {
		var elements [4]operand.Mem
		for lane := range elements {
			address := build.GP64()
			if element == 2 {
				build.MOVQ(operand.U32(element*elementBytes), address)
			} else {
				build.MOVQ(negate.Offset(lane*wordBytes), address)
				build.XORQ(operand.Imm(uint64(element)), address)
				build.SHLQ(operand.Imm(5), address)
			}
			build.ADDQ(q.Offset(lane*wordBytes), address)
			elements[lane] = operand.Mem{Base: address}
		}
		entry.gather(elements)
	}

	negated := apply(build.VPSUBQ, negate, zeroVector())
	for i := range limbs {
		xi, yi, ti := loadLimb(limb(x, i)), loadLimb(limb(y, i)), loadLimb(limb(t, i))
		build.VMOVDQU(minusLimb(i, yi, xi), limb(minus, i)) // 3
		build.VMOVDQU(plusLimb(yi, xi), limb(plus, i))      // 2
		minusT, chosen := apply(build.VPSUBQ, ti, loadLimb(twoP(i))), build.YMM()
		build.VPBLENDVB(negated, minusT, ti, chosen)
		build.VMOVDQU(chosen, limb(signedT, i)) // 2
	}
	gather(2)
	mulVector(signedT, entry).store(c)
	gather(1)
	mulVector(minus, entry).store(a)
	gather(0)
	b := mulVector(plus, entry)
	b.carry()
	for i, bi := range b.sums {
		zi := loadLimb(limb(z, i))
		d := plusLimb(zi, zi)
		build.VMOVDQU(minusLimb(i, d, limb(c, i)), limb(f, i)) // 4
		g.set(i, plusLimb(d, limb(c, i)))                      // 3
		e.set(i, minusLimb(i, bi, limb(a, i)))                 // 3
		build.VMOVDQU(plusLimb(bi, limb(a, i)), limb(h, i))    // 2
	}
	mulVector(f, e).store(x)
	mulVector(h, g).store(y)
	mulVector(h, e).store(t)
	mulVector(f, g).store(z)
	finishVectors()
}

func doubleQuad() {
	begin("doubleAVX2", "p *byte, n int")
	xOut, yOut, zOut, tOut := coordinates()
	v := localVectors(13)
	x, y, z, both, a, b, f, h, room := v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]
	e, g := factor{v[9], v[10]}, factor{v[11], v[12]}
	move := func(from, to operand.Mem) {
		for i := range limbs {
			build.VMOVDQU(loadLimb(limb(from, i)), limb(to, i))
		}
	}
	move(xOut, x)
	move(yOut, y)
	move(zOut, z)
	repeat(func() {
		for i := range limbs {
			build.VMOVDQU(plusLimb(loadLimb(limb(x, i)), limb(y, i)), limb(both, i)) // 2
		}
		squareVector(y, room).store(a)
		squareVector(x, room).store(b)
		zz := squareVector(z, room)
		zz.carry()
		for i, zzi := range zz.sums {
			ai, bi := loadLimb(limb(a, i)), loadLimb(limb(b, i))
			g.set(i, minusLimb(i, ai, bi))                                                // 3
			build.VMOVDQU(plusLimb(ai, bi), limb(h, i))                                   // 2
			build.VMOVDQU(minusLimb(i, plusLimb(plusLimb(zzi, zzi), bi), ai), limb(f, i)) // 5
		}
		sum := squareVector(both, room)
		for i := range limbs {
			sum.sums[i] = minusLimb(i, plusLimb(sum.sums[i], twoP(i)), limb(h, i))
		}
		sum.carry()
		for i, ei := range sum.sums {
			e.set(i, ei) // 1
		}
		mulVector(h, g).store(y)
		mulVector(f, e).store(x)
		mulVector(f, g).store(z)
	})
	mulVector(h, e).store(tOut)
	move(x, xOut)
	move(y, yOut)
	move(z, zOut)
	finishVectors()
}

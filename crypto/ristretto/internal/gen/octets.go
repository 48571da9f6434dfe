package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These are the routines of lanes.go and quad.go again, for IFMA.

func mulOctets() {
	begin("mulOctets", "z, x, y *byte")
	z, x, y := pointer("z"), pointer("x"), pointer("y")
	for half := range 2 {
		octetAt(x, half).times(octetAt(y, half)).carry().store(octetAt(z, half))
	}
	finishVectors()
}

func squareOctets() {
	begin("squareOctets", "z, x *byte, n int")
	z, x := pointer("z"), pointer("x")
	powers := []octet{octetAt(x, 0).load(), octetAt(x, 1).load()}
	repeat(func() {
		for _, power := range powers {
			power.squared().carry().store(power)
		}
	})
	for half, power := range powers {
		power.store(octetAt(z, half))
	}
	finishVectors()
}

// gatherOctet makes a factor of one element of each of eight points in memory.
func gatherOctet(points [8]operand.Mem, element int) octet {
	pair := func(lane int) reg.VecVirtual {
		v := build.ZMM()
		build.VBROADCASTI64X4(points[lane].Offset(element*elementBytes), v)
		build.VINSERTI64X4(operand.Imm(1), points[lane+2].Offset(element*elementBytes), v, v)
		return v
	}
	pairs := []reg.VecVirtual{pair(0), pair(1), pair(4), pair(5)}
	var words [4]reg.VecVirtual
	for i, interleave := range []func(...operand.Op){build.VPUNPCKLQDQ, build.VPUNPCKHQDQ} {
		first, second := wide(interleave, pairs[1], pairs[0]), wide(interleave, pairs[3], pairs[2])
		words[i] = wide(build.VSHUFI64X2, operand.Imm(0b10_00_10_00), second, first)
		words[i+2] = wide(build.VSHUFI64X2, operand.Imm(0b11_01_11_01), second, first)
	}
	return each(func(i int) operand.Op {
		if i == 0 {
			return lowBits(words[0])
		}
		below := wide(build.VPSRLQ, operand.Imm(uint64(64-13*i)), words[i-1])
		if i == octetLimbs-1 {
			return below // with the 256th bit, it has 52
		}
		return lowBits(wide(build.VPORQ, below, wide(build.VPSLLQ, operand.Imm(uint64(13*i)), words[i])))
	})
}

// The coordinates of a point rest as products, not carried.
func octetCoordinates() (x, y, z, t octet) {
	p := pointer("p")
	return octetAt(p, 0), octetAt(p, 1), octetAt(p, 2), octetAt(p, 3)
}

func addNielsOctet() {
	begin("addNielsIFMA", "p, q, negate *byte")
	x, y, z, t := octetCoordinates()
	q, negated, flags := pointer("q"), build.K(), inRegister(pointer("negate"))
	build.VPTESTMQ(flags, flags, negated)
	var points [8]operand.Mem
	for lane := range points {
		points[lane].Base = build.GP64()
		build.MOVQ(q.Offset(lane*wordBytes), points[lane].Base)
	}
	room := localOctets(5)

	// To subtract a point, swap its first two elements, and then f and g.
	plus, minus := gatherOctet(points, 0), gatherOctet(points, 1)
	plus, minus = plus.or(minus, negated).store(room[0]), minus.or(plus, negated)
	a := y.minus(x).carry().times(minus).store(room[1])
	b := y.plus(x).carry().times(plus)
	e, h := b.minus(a).carry().store(room[2]), b.plus(a).carry().store(room[0])
	c, d := t.carry().times(gatherOctet(points, 2)), z.plus(z)
	f, g := d.minus(c).carry(), d.plus(c).carry()
	f, g = f.or(g, negated).store(room[3]), g.or(f, negated).store(room[4])
	e.times(h).store(t)
	e.times(f).store(x)
	g.times(h).store(y)
	f.times(g).store(z)
	finishVectors()
}

func doubleOctet() {
	begin("doubleIFMA", "p *byte, n int")
	xOut, yOut, zOut, tOut := octetCoordinates()
	room := localOctets(9)
	x, y, z, e, f, g, h := xOut.store(room[0]), yOut.store(room[1]), zOut.store(room[2]), room[3], room[4], room[5], room[6]
	repeat(func() {
		a, b := y.carry().squared().store(room[7]), x.carry().squared().store(room[8])
		zz := z.carry().squared()
		zz.plus(zz).plus(b).minus(a).carry().store(f)
		x.plus(y).carry().squared().minus(a.plus(b)).carry().store(e)
		a.minus(b).carry().store(g)
		a.plus(b).carry().store(h)
		g.times(h).store(y)
		f.times(g).store(z)
		e.times(f).store(x)
	})
	e.times(h).store(tOut)
	x.store(xOut)
	y.store(yOut)
	z.store(zOut)
	finishVectors()
}

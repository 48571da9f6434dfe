package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vector holds one limb of four elements. Limbs have 26 and 25 bits by turns,
// so the product of two odd limbs counts twice. One that passes the last limb
// wraps round, times 19. No limb that comes in is more than a bit too long, so
// every factor fits 32 bits and every sum 64.

const (
	limbs       = 10
	vectorBytes = 32
	halves      = 2 // independent groups of four, which hide each other's carries
)

func limb(address operand.Mem, half, i int) operand.Mem {
	return address.Offset((half*limbs + i) * vectorBytes)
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

// alignedLocal returns room for vectors on the stack, none across a cache line.
func alignedLocal(vectors int) operand.Mem {
	address := build.GP64()
	build.LEAQ(build.AllocLocal((vectors+1)*vectorBytes).Offset(vectorBytes-1), address)
	build.ANDQ(operand.I8(-vectorBytes), address)
	return operand.Mem{Base: address}
}

// A product is a sum of limbs' products in the making.
type product struct {
	sums                  [limbs]reg.VecVirtual
	masks                 [2]operand.Op
	nineteen, thirtyEight operand.Op
	wrapped               operand.Mem // limbs of one factor, times 19 or 38
}

func newProduct() *product {
	constants := alignedLocal(4 + limbs)
	constant := func(i int, n uint32) operand.Op {
		r := build.GP64()
		build.MOVQ(operand.U32(n), r)
		build.VMOVDQU(broadcast(r), limb(constants, 0, i))
		return limb(constants, 0, i)
	}
	return &product{
		masks:    [2]operand.Op{constant(0, 1<<26-1), constant(1, 1<<25-1)},
		nineteen: constant(2, 19), thirtyEight: constant(3, 38),
		wrapped: limb(constants, 0, 4),
	}
}

func (p *product) wrap(j int, from, factor operand.Op) {
	v := build.YMM()
	build.VMOVDQU(from, v)
	build.VPMULUDQ(factor, v, v)
	build.VMOVDQU(v, limb(p.wrapped, 0, j))
}

// add takes in the product of limb i, which is x, and limb j, which is y unless it wraps.
func (p *product) add(i, j int, x, y operand.Op) {
	if i+j >= limbs {
		y = limb(p.wrapped, 0, j)
	}
	term := build.YMM()
	build.VPMULUDQ(y, x, term)
	if k := (i + j) % limbs; p.sums[k] == nil {
		p.sums[k] = term
	} else {
		build.VPADDQ(term, p.sums[k], p.sums[k])
	}
}

// store carries along two chains, and empties p. Nothing wraps into the last
// sum, so its carry fits 32 bits.
func (p *product) store(z operand.Mem, half int) {
	for _, i := range []int{0, 5, 1, 6, 2, 7, 3, 8, 4, 9, 5, 0} {
		carry, next := build.YMM(), p.sums[(i+1)%limbs]
		build.VPSRLQ(operand.Imm(uint64(26-i%2)), p.sums[i], carry)
		build.VPAND(p.masks[i%2], p.sums[i], p.sums[i])
		if i == limbs-1 {
			build.VPMULUDQ(p.nineteen, carry, carry)
		}
		build.VPADDQ(carry, next, next)
	}
	for i, sum := range p.sums {
		build.VMOVDQU(sum, limb(z, half, i))
	}
	clear(p.sums[:])
}

// multiples returns a function that gives a limb times 2^shift, made once.
func multiples(from operand.Mem) func(shift int) operand.Op {
	made := []reg.VecVirtual{build.YMM()}
	build.VMOVDQU(from, made[0])
	return func(shift int) operand.Op {
		for len(made) <= shift {
			last, twice := made[len(made)-1], build.YMM()
			build.VPADDQ(last, last, twice)
			made = append(made, twice)
		}
		return made[shift]
	}
}

func mulLanes() {
	begin("mulLanes", "z, x, y *byte")
	z, x, y, p := pointer("z"), pointer("x"), pointer("y"), newProduct()
	for half := range halves {
		for j := 1; j < limbs; j++ {
			p.wrap(j, limb(y, half, j), p.nineteen)
		}
		for i := range limbs {
			times := multiples(limb(x, half, i))
			for j := range limbs {
				p.add(i, j, times(i&j&1), limb(y, half, j))
			}
		}
		p.store(z, half)
	}
	build.VZEROUPPER()
	build.RET()
}

func squareLanes() {
	begin("squareLanes", "z, x *byte, n int")
	z, x, p := pointer("z"), pointer("x"), newProduct()
	repeat(func() {
		for half := range halves {
			for j := limbs / 2; j < limbs; j++ {
				p.wrap(j, limb(x, half, j), []operand.Op{p.nineteen, p.thirtyEight}[j%2])
			}
			for i := range limbs {
				times := multiples(limb(x, half, i))
				for j := i; j < limbs; j++ {
					shift := i&j&1 + min(j-i, 1) // different limbs meet twice
					if i+j >= limbs {
						shift -= j % 2 // 38 has one doubling in it
					}
					p.add(i, j, times(shift), limb(x, half, j))
				}
			}
			p.store(z, half)
		}
		build.MOVQ(z.Base, x.Base)
	})
	build.VZEROUPPER()
	build.RET()
}

package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A field.Vector is four elements, with one limb of all four in each register.
// Limbs have 26 and 25 bits by turns, so the product of two odd limbs counts
// twice. One that passes the last limb wraps round, times 19.
//
// A vector has size k if its limbs are at most about k times their full value.
// A product has size 1. For factors to fit 32 bits and sums 64, a square takes a
// size up to 2, and a product sizes up to 5 and 3, in that order.

const (
	limbs       = 10
	limbBytes   = 32
	vectorBytes = limbs * limbBytes
)

func limb(vector operand.Mem, i int) operand.Mem { return vector.Offset(i * limbBytes) }

func limbBits(i int) uint64 { return uint64(26 - i%2) }

var constants = map[uint64]operand.Mem{}

// constant returns n in all four lanes.
func constant(n uint64) operand.Mem {
	if _, made := constants[n]; !made {
		constants[n] = build.GLOBL(fmt.Sprintf("all%x", n), build.RODATA|build.NOPTR)
		for lane := range 4 {
			build.DATA(lane*wordBytes, operand.U64(n))
		}
	}
	return constants[n]
}

func limbMask(i int) operand.Mem { return constant(1<<limbBits(i) - 1) }

// twoP is a limb of 2p, which keeps a difference from going below zero.
func twoP(i int) operand.Mem {
	if i == 0 {
		return constant(2 * (1<<26 - 19))
	}
	return constant(2 * (1<<limbBits(i) - 1))
}

// apply returns a new register that holds an instruction's result.
func apply(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	v := build.YMM()
	instruction(append(operands, v)...)
	return v
}

func loadLimb(from operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VMOVDQU(from, v)
	return v
}

// localVectors returns room on the stack, with no limb across two cache lines.
func localVectors(n int) (vectors []operand.Mem) {
	address := aligned(n*vectorBytes, limbBytes)
	for i := range n {
		vectors = append(vectors, address.Offset(i*vectorBytes))
	}
	return vectors
}

// A factor is a vector, and beside it the multiples of its limbs that wrap.
type factor struct{ plain, wrapped operand.Mem }

// set stores a limb, and 19 times that.
func (f factor) set(j int, v reg.VecVirtual) {
	build.VMOVDQU(v, limb(f.plain, j))
	f.wrap(j, v, 19)
}

func (f factor) wrap(j int, v reg.VecVirtual, times uint64) {
	if j > 0 {
		build.VMOVDQU(apply(build.VPMULUDQ, constant(times), v), limb(f.wrapped, j))
	}
}

// A product is its limbs' sums before they are carried.
type product struct {
	sums  [limbs]reg.VecVirtual
	small bool // the factors had size 1, so the last carry fits 32 bits
}

// add takes in x, a multiple of limb i, times limb j of y.
func (p *product) add(i, j int, x operand.Op, y factor) {
	from := y.plain
	if i+j >= limbs {
		from = y.wrapped
	}
	term := apply(build.VPMULUDQ, limb(from, j), x)
	if k := (i + j) % limbs; p.sums[k] == nil {
		p.sums[k] = term
	} else {
		build.VPADDQ(term, p.sums[k], p.sums[k])
	}
}

// carry brings the sums to size 1, along two chains.
func (p *product) carry() {
	for _, i := range []int{0, 5, 1, 6, 2, 7, 3, 8, 4, 9, 5, 0} {
		carry, next := apply(build.VPSRLQ, operand.Imm(limbBits(i)), p.sums[i]), p.sums[(i+1)%limbs]
		build.VPAND(limbMask(i), p.sums[i], p.sums[i])
		if i == limbs-1 && p.small {
			build.VPMULUDQ(constant(19), carry, carry)
		} else if i == limbs-1 {
			build.VPADDQ(apply(build.VPSLLQ, operand.Imm(4), carry), next, next)
			build.VPADDQ(apply(build.VPADDQ, carry, carry), carry, carry)
		}
		build.VPADDQ(carry, next, next)
	}
}

func (p *product) store(z operand.Mem) {
	p.carry()
	for i, sum := range p.sums {
		build.VMOVDQU(sum, limb(z, i))
	}
}

// multiples returns a function that gives a limb times 2^shift, made once.
func multiples(from operand.Mem) func(shift int) operand.Op {
	made := []reg.VecVirtual{loadLimb(from)}
	return func(shift int) operand.Op {
		for len(made) <= shift {
			last := made[len(made)-1]
			made = append(made, apply(build.VPADDQ, last, last))
		}
		return made[shift]
	}
}

func mulVector(x operand.Mem, y factor) *product {
	p := new(product)
	for i := range limbs {
		times := multiples(limb(x, i))
		for j := range limbs {
			p.add(i, j, times(i&j&1), y)
		}
	}
	return p
}

// squareVector needs room for one more vector.
func squareVector(x, room operand.Mem) *product {
	p, y := new(product), factor{x, room}
	for j := limbs / 2; j < limbs; j++ {
		y.wrap(j, loadLimb(limb(x, j)), 19<<(j%2))
	}
	for i := range limbs {
		times := multiples(limb(x, i))
		for j := i; j < limbs; j++ {
			shift := i&j&1 + min(j-i, 1) // different limbs meet twice
			if i+j >= limbs {
				shift -= j % 2 // 38 has one doubling in it
			}
			p.add(i, j, times(shift), y)
		}
	}
	return p
}

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// A field.Octet is eight elements, with one limb of all eight in each register.
// A limb weighs 2⁵¹ times the one before. IFMA reads 52 bits of each factor, and
// adds the low or the high 52 bits of their product to a sum, so a high part
// counts twice in the next limb.
//
// A factor must be carried, which leaves its limbs below 2⁵². A product is not:
// its limbs are below 267·2⁵², or 2^60.1. So sums and differences of products
// need one carry between them all, just before they are multiplied.

const (
	octetLimbs     = 5
	octetLimbBits  = 51
	octetLimbBytes = 64
	octetBytes     = octetLimbs * octetLimbBytes
)

// An octet's limbs are in registers or in memory.
type octet [octetLimbs]operand.Op

func octetAt(address operand.Mem, index int) (x octet) {
	for i := range x {
		x[i] = address.Offset(index*octetBytes + i*octetLimbBytes)
	}
	return x
}

func localOctets(n int) (octets []octet) {
	address := aligned(n*octetBytes, octetLimbBytes)
	for i := range n {
		octets = append(octets, octetAt(address, i))
	}
	return octets
}

// wide is apply for 512 bits.
func wide(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	v := build.ZMM()
	instruction(append(operands, v)...)
	return v
}

func inRegister(v operand.Op) operand.Op {
	if operand.IsMem(v) {
		return wide(build.VMOVDQU64, v)
	}
	return v
}

// each returns the octet that limb makes, a limb at a time.
func each(limb func(i int) operand.Op) (z octet) {
	for i := range z {
		z[i] = limb(i)
	}
	return z
}

func (x octet) load() octet { return each(func(i int) operand.Op { return inRegister(x[i]) }) }

func (x octet) store(z octet) octet {
	for i := range x {
		build.VMOVDQU64(inRegister(x[i]), z[i])
	}
	return z
}

func (x octet) plus(y octet) octet {
	return each(func(i int) operand.Op { return wide(build.VPADDQ, y[i], inRegister(x[i])) })
}

// minus adds 2¹¹·p, whose limbs are nearly 2⁶². That covers a y of two products.
func (x octet) minus(y octet) octet {
	return each(func(i int) operand.Op {
		ofP := uint64(1<<octetLimbBits - 1)
		if i == 0 {
			ofP -= 18
		}
		return wide(build.VPSUBQ, y[i], wide(build.VPADDQ_BCST, constant(ofP<<11), inRegister(x[i])))
	})
}

// or takes y in the lanes that the mask has.
func (x octet) or(y octet, mask reg.Register) octet {
	return each(func(i int) operand.Op { return wide(build.VPBLENDMQ, y[i], inRegister(x[i]), mask) })
}

func lowBits(v operand.Op) reg.VecVirtual {
	return wide(build.VPANDQ_BCST, constant(1<<octetLimbBits-1), v)
}

// carry moves each limb's excess up, all at once.
func (x octet) carry() octet {
	x = x.load()
	return each(func(i int) operand.Op {
		z, excess := lowBits(x[i]), wide(build.VPSRLQ, operand.Imm(octetLimbBits), x[(i+octetLimbs-1)%octetLimbs])
		if i == 0 {
			build.VPMADD52LUQ_BCST(constant(19), excess, z)
		} else {
			build.VPADDQ(excess, z, z)
		}
		return z
	})
}

// A column sums the parts of products that fall in one limb. Those that count
// most go in first, and are doubled as the others follow.
type column struct{ sum reg.VecVirtual }

func (c *column) add(instruction func(...operand.Op), x, y operand.Op) {
	if c.sum == nil {
		c.sum = build.ZMM()
		zero, _ := x86.VPXORQ(c.sum, c.sum, c.sum) // three registers are a valid form
		zero.CancellingInputs = true               // or avo holds a register from the routine's start
		build.Instruction(zero)
	}
	instruction(x, y, c.sum)
}

type columns [2 * octetLimbs]column

func (c *columns) double() {
	for _, column := range c {
		if column.sum != nil {
			build.VPADDQ(column.sum, column.sum, column.sum)
		}
	}
}

// add takes in the low or the high part of x[i]·y[j], for the limbs that are wanted.
func (c *columns) add(x, y octet, high bool, wanted func(i, j int) bool) {
	for i := range x {
		for j := range y {
			if wanted(i, j) && high {
				c[i+j+1].add(build.VPMADD52HUQ, x[i], y[j])
			} else if wanted(i, j) {
				c[i+j].add(build.VPMADD52LUQ, x[i], y[j])
			}
		}
	}
}

func (c *columns) wrap() octet {
	return each(func(i int) operand.Op {
		return wide(build.VPADDQ, wide(build.VPMULLQ_BCST, constant(19), c[i+octetLimbs].sum), c[i].sum)
	})
}

const high, low = true, false

func (x octet) times(y octet) octet {
	var c columns
	all := func(_, _ int) bool { return true }
	x, y = x.load(), y.load()
	c.add(x, y, high, all)
	c.double()
	c.add(x, y, low, all)
	return c.wrap()
}

// squared takes each pair of different limbs once, and counts it twice.
func (x octet) squared() octet {
	var c columns
	same, different := func(i, j int) bool { return i == j }, func(i, j int) bool { return i < j }
	x = x.load()
	c.add(x, x, high, different)
	c.double()
	c.add(x, x, high, same)
	c.add(x, x, low, different)
	c.double()
	c.add(x, x, low, same)
	return c.wrap()
}

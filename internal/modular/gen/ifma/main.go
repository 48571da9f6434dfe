// Command ifma writes the AVX-512 IFMA kernel of package modular. Run it with
// go generate. The representation is explained in modular.go and ifma_amd64.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

const (
	limbBits  = 52
	limbBytes = 8
	lanes     = 8 // limbs in a register
	registers = 5 // for one digit
	limbs     = lanes * registers
)

func main() {
	build.Package(".")
	build.ConstraintExpr("!purego")

	k := begin("mulModN")
	a, c := load(param("x")), k.stream(param("y"))
	k.multiply(sum{{a, c}})

	k = begin("mulModSquare")
	x, y := param("x"), param("y")
	a, b := load(x), load(second(x))
	c, d := k.stream(y), k.stream(second(y))
	k.multiply(sum{{a, c}}, sum{{b, c}, {a, d}})

	k = begin("squareModSquare")
	x = param("x")
	a, b = load(x), load(second(x))
	for _, r := range b {
		build.VPADDQ(r, r, r)
	}
	k.normalize(b)
	c = k.stream(x)
	k.multiply(sum{{a, c}}, sum{{b, c}})

	prefetch()
	build.Generate()
}

func prefetch() {
	build.Implement("prefetch")
	build.Attributes(build.NOSPLIT)
	line := build.Load(build.Param("x").Base(), build.GP64())
	words := build.Load(build.Param("x").Len(), build.GP64())
	build.Label("line")
	build.PREFETCHT0(operand.Mem{Base: line})
	build.ADDQ(operand.Imm(lanes*limbBytes), line)
	build.SUBQ(operand.Imm(lanes), words)
	build.JG(operand.LabelRef("line"))
	build.RET()
}

// A digit is a number below R, spread over registers.
type digit [registers]reg.VecVirtual

func param(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name), build.GP64())}
}

// second returns the address of the digit after the one at m.
func second(m operand.Mem) operand.Mem { return m.Offset(limbs * limbBytes) }

// part returns the address of register j's share of the digit at m.
func part(m operand.Mem, j int) operand.Mem { return m.Offset(j * lanes * limbBytes) }

func load(m operand.Mem) (d digit) {
	for j := range d {
		d[j] = build.ZMM()
		build.VMOVDQU64(part(m, j), d[j])
	}
	return d
}

func zero() reg.VecVirtual {
	r := build.ZMM()
	xor, err := x86.VPXORQ(r, r, r)
	if err != nil {
		panic(err)
	}
	// Otherwise avo holds a register for r from the start of the function.
	xor.CancellingInputs = true
	build.Instruction(xor)
	return r
}

func broadcast(from operand.Op) reg.VecVirtual {
	r := build.ZMM()
	build.VPBROADCASTQ(from, r)
	return r
}

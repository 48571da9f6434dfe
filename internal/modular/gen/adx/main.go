// Command adx writes the inner loops of package modular's ADX kernel. Run it
// with go generate. They are specified in adx_amd64.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	wordBytes  = 8
	blockWords = 8
)

func main() {
	build.Package(".")
	build.ConstraintExpr("!purego")
	addMulBlock()
	reduceBlock()
	build.Generate()
}

func addMulBlock() {
	w := begin("addMulBlock")
	y := pointer("y")
	for j, r := range w.sum {
		build.MOVQ(word(y, j), r)
		build.MOVQ(r, word(w.block, j))
		build.XORQ(r, r)
	}
	w.sweep(pointer("z"), pointer("x"), 0)
}

func reduceBlock() {
	w := begin("reduceBlock")
	z, n := pointer("z"), pointer("n")
	for j, r := range w.sum {
		build.MOVQ(word(z, j), r)
	}
	build.Comment("Find each word of q, and add its product with the lowest block of n.")
	j := build.GP64()
	build.XORQ(j, j)
	build.Label("quotient")
	build.Load(build.Param("inverse"), reg.RDX)
	build.IMULQ(w.sum[0], reg.RDX)
	build.MOVQ(reg.RDX, w.block.Idx(j, wordBytes))
	build.MOVQ(reg.RDX, z.Idx(j, wordBytes))
	w.row(n, nil)
	build.INCQ(j)
	build.CMPQ(j, operand.Imm(blockWords))
	build.JNE(operand.LabelRef("quotient"))
	w.sweep(z, n, blockWords)
}

// A window is a block of a long sum, which moves up one word with each row. It
// stays in registers, so a row of eight products loads and stores one word.
type window struct {
	sum   [blockWords]reg.GPVirtual
	block operand.Mem // the short factor, on the stack to spare a register
}

func begin(name string) *window {
	build.Implement(name)
	build.Attributes(build.NOSPLIT)
	w := &window{block: build.AllocLocal(blockWords * wordBytes)}
	for j := range w.sum {
		w.sum[j] = build.GP64()
	}
	return w
}

// row adds DX·factor, and drops the lowest word. If there is a memory word, that
// is added too, and replaced by the one dropped. Nine words hold all of it.
//
// The low halves of the products are summed on the carry flag, and the high
// halves on the overflow flag.
func (w *window) row(factor operand.Mem, memory *operand.Mem) {
	low, lowest := build.GP64(), build.GP64()
	build.MOVQ(w.sum[0], lowest)
	build.XORQ(low, low) // clears both flags
	if memory != nil {
		build.ADOXQ(*memory, lowest)
	}
	below := lowest
	for j, r := range w.sum {
		build.MULXQ(word(factor, j), low, r)
		build.ADCXQ(low, below)
		if j+1 < blockWords {
			build.ADOXQ(w.sum[j+1], r)
		}
		below = r
	}
	build.MOVQ(operand.U32(0), low) // leaves the flags alone
	build.ADOXQ(low, below)
	build.ADCXQ(low, below)
	if memory != nil {
		build.MOVQ(lowest, *memory)
	}
}

// sweep ends the function: it adds to z the block's product with the words of x
// from the given one, then the window itself and the carry.
func (w *window) sweep(z, x operand.Mem, from int) {
	build.Comment("Count up to zero, from the ends of both numbers.")
	i := build.Load(build.Param("words"), build.GP64())
	build.LEAQ(z.Idx(i, wordBytes), z.Base)
	build.LEAQ(x.Idx(i, wordBytes), x.Base)
	build.NEGQ(i)
	if from > 0 {
		build.ADDQ(operand.Imm(uint64(from)), i)
	}
	build.Label("row")
	build.MOVQ(x.Idx(i, wordBytes), reg.RDX)
	w.row(w.block, new(z.Idx(i, wordBytes)))
	build.INCQ(i)
	build.JNE(operand.LabelRef("row"))

	build.Comment("Add the window, and the carry of the block before.")
	carry := build.Load(build.Param("carry"), build.GP64())
	build.NEGQ(carry)
	for j, r := range w.sum {
		build.ADCQ(word(z, j), r)
		build.MOVQ(r, word(z, j))
	}
	build.ADCQ(i, i)
	build.Store(i, build.ReturnIndex(0))
	build.RET()
}

func pointer(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name), build.GP64())}
}

func word(m operand.Mem, j int) operand.Mem { return m.Offset(j * wordBytes) }

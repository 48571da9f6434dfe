package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A kernel is the function being written.
type kernel struct {
	modulus operand.Mem    // N
	shifted operand.Mem    // N without its lowest limb
	inverse operand.Mem    // −1/N modulo 2⁵²
	index   reg.GPVirtual  // the limb of the streams that this step takes
	lowest  reg.Register   // the mask of lane 0
	zero    reg.VecVirtual // all lanes zero
	mask    reg.VecVirtual // 2⁵²−1 in all lanes
	streams []*stream
	labels  int
}

// A stream is a factor that stays in memory, and is taken one limb at a time.
type stream struct {
	from       operand.Mem
	this, next reg.VecVirtual // two limbs, each in all lanes
}

// A sum of products gives one digit of the result.
type sum []struct {
	held     digit
	streamed *stream
}

// begin starts the function that package modular declares under this name.
func begin(name string) *kernel {
	build.Implement(name)
	build.Attributes(build.NOSPLIT)
	k := &kernel{modulus: param("m"), index: build.GP64(), lowest: build.K(), zero: zero()}
	k.shifted, k.inverse = second(k.modulus), second(second(k.modulus))
	one := build.GP32()
	build.MOVL(operand.U32(1), one)
	build.KMOVW(one, k.lowest)
	bits := build.GP64()
	build.MOVQ(operand.U64(1<<limbBits-1), bits)
	k.mask = broadcast(bits)
	build.XORQ(k.index, k.index)
	return k
}

func (k *kernel) stream(from operand.Mem) *stream {
	s := &stream{from: from.Idx(k.index, limbBytes)}
	k.streams = append(k.streams, s)
	return s
}

func (k *kernel) label(name string) operand.LabelRef {
	k.labels++
	name = fmt.Sprint(name, k.labels)
	build.Label(name)
	return operand.LabelRef(name)
}

// multiply ends the function: it writes the Montgomery reduction of each sum
// to the next digit of z. The first sum's quotient is added to the second sum.
//
// Each step of a reduction waits for the one before. Doing both reductions in
// one loop fills those waits with the other's work.
func (k *kernel) multiply(sums ...sum) {
	build.Comment("Start from the low halves of the first limb's products.")
	for _, s := range k.streams {
		s.next = broadcast(s.from)
	}
	totals := make([]digit, len(sums))
	for i, products := range sums {
		for j := range registers {
			totals[i][j] = zero()
			for _, p := range products {
				build.VPMADD52LUQ(p.streamed.next, p.held[j], totals[i][j])
			}
		}
	}

	loop := k.label("step")
	k.step(sums, totals, true)
	build.INCQ(k.index)
	build.CMPQ(k.index, operand.Imm(limbs-1))
	build.JNE(loop)
	build.Comment("The last step has no next limb.")
	k.step(sums, totals, false)

	k.normalize(totals...)
	z := param("z")
	for _, total := range totals {
		for j, r := range total {
			build.VMOVDQU64(r, part(z, j))
		}
		z = second(z)
	}
	build.VZEROUPPER()
	build.RET()
}

// step adds to each total the multiple q·N that clears its lowest limb, and
// drops that limb. What then belongs in each lane is the high half of this
// step's products and the low half of the next step's.
//
// The path from one q to the next sets the pace, so all else is kept off it:
// the products are summed apart, the total moves down before q·N is added, and
// the carry is the lowest limb rounded up, which needs no q.
//
// A lane gains less than 2⁵⁵ in a step, so forty steps cannot overflow it.
func (k *kernel) step(sums []sum, totals []digit, more bool) {
	for _, s := range k.streams {
		s.this = broadcast(s.from)
		if more {
			s.next = broadcast(s.from.Offset(limbBytes))
		}
	}
	var q reg.VecVirtual
	for i, total := range totals {
		build.Commentf("Digit %d: find q, and the carry out of the lowest limb.", i)
		if q != nil {
			build.VPADDQ(q, total[0], k.lowest, total[0])
		}
		q = zero()
		build.VPMADD52LUQ_BCST(k.inverse, broadcast(total[0].AsX()), q)
		carry := build.ZMM()
		build.VPADDQ(k.mask, total[0], carry)
		build.VPSRLQ_Z(operand.Imm(limbBits), carry, k.lowest, carry)

		build.Commentf("Digit %d: move down one limb, and add the products.", i)
		for j, r := range total {
			gain := zero()
			for _, p := range sums[i] {
				build.VPMADD52HUQ(p.streamed.this, p.held[j], gain)
				if more {
					build.VPMADD52LUQ(p.streamed.next, p.held[j], gain)
				}
			}
			above := k.zero
			if j+1 < registers {
				above = total[j+1]
			}
			build.VALIGNQ(operand.Imm(1), r, above, r)
			if j == 0 {
				build.VPADDQ(carry, gain, gain)
			}
			build.VPMADD52LUQ(part(k.shifted, j), q, r)
			build.VPMADD52HUQ(part(k.modulus, j), q, gain)
			build.VPADDQ(gain, r, r)
		}
	}
}

// normalize carries until every limb has 52 bits. One pass is nearly always enough.
func (k *kernel) normalize(digits ...digit) {
	build.Comment("Carry until every limb fits.")
	again := k.label("carry")
	union := zero()
	for _, d := range digits {
		below := k.zero
		for _, r := range d {
			out, in := build.ZMM(), build.ZMM()
			build.VPSRLQ(operand.Imm(limbBits), r, out)
			build.VALIGNQ(operand.Imm(lanes-1), below, out, in)
			build.VPANDQ(k.mask, r, r)
			build.VPADDQ(in, r, r)
			build.VPORQ(r, union, union)
			below = out
		}
	}
	const greater = 6
	overflow := build.K()
	build.VPCMPUQ(operand.Imm(greater), k.mask, union, overflow)
	build.KORTESTW(overflow, overflow)
	build.JNE(again)
}

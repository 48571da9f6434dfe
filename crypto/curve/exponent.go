package curve

import (
	"math/bits"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

// seed is |z|, for the z from which the curve is made: q = z⁴ - z² + 1.
const seed = 0xd201000000010000

// halfBits bounds the length of either half of an exponent.
const halfBits = 128

// cubeRoot is the cube root of one in the field for which [lift] multiplies by z².
var cubeRoot, _ = new(fp.Element).SetString(
	"0x5f19672fdf76ce51ba69c6076a0f77eaddb3a93be6f89688de17d813620a00022e01fffffffefffe")

// lift returns z²·p for p in G1, at the cost of one field multiplication
// (Gallant, Lambert and Vanstone 2001).
func lift(p *Point) Point {
	q := signed(p, true)
	q.X.Mul(&q.X, cubeRoot)
	return q
}

// An exponent is a scalar written as ±(low + high·z²), so that with [lift] it
// needs half the doublings. If the scalar or its negative fits in low, then
// high is zero.
type exponent struct {
	low, high half
	negative  bool
}

// A half is an integer below 2¹²⁸, lowest limb first.
type half [2]uint64

func newExponent(s *Scalar) exponent {
	k := s.Bits()
	if k[2]|k[3] == 0 {
		return exponent{low: half{k[0], k[1]}}
	}
	if minus := new(Scalar).Neg(s).Bits(); minus[2]|minus[3] == 0 {
		return exponent{low: half{minus[0], minus[1]}, negative: true}
	}
	r0 := divideBySeed(&k)
	r1 := divideBySeed(&k)
	hi, lo := bits.Mul64(r1, seed)
	lo, carry := bits.Add64(lo, r0, 0)
	return exponent{low: half{lo, hi + carry}, high: half{k[0], k[1]}}
}

func newExponents(scalars []Scalar) []exponent {
	exponents := make([]exponent, len(scalars))
	for i := range scalars {
		exponents[i] = newExponent(&scalars[i])
	}
	return exponents
}

func divideBySeed(k *[4]uint64) (remainder uint64) {
	for i := len(k) - 1; i >= 0; i-- {
		k[i], remainder = bits.Div64(remainder, k[i], seed)
	}
	return remainder
}

func (h half) bitLen() int {
	if h[1] != 0 {
		return 64 + bits.Len64(h[1])
	}
	return bits.Len64(h[0])
}

// bitsAt returns count bits of h from position at, which may be -1 or past the end.
func (h half) bitsAt(at, count int) int {
	var word uint64
	switch {
	case at < 0:
		word = h[0] << 1
	case at < 64:
		word = h[0]>>at | h[1]<<(64-at)
	default:
		word = h[1] >> (at - 64)
	}
	return int(word & (1<<count - 1))
}

// digit returns one digit of h in base 2^width, of magnitude at most
// 2^(width-1). This is Booth's recoding: a window whose top bit is set borrows
// from the next, so each digit can be found without the others.
func (h half) digit(window, width int) int {
	b := h.bitsAt(window*width-1, width+1)
	return (b+1)>>1 - (b>>width)<<width
}

// windowCount is how many such digits an integer of the given length has.
func windowCount(length, width int) int { return length/width + 1 }

const (
	sparseWidth = 5
	oddCount    = 1 << (sparseWidth - 2) // the odd magnitudes: 1, 3, …, 15
)

// sparseDigits are the non-adjacent forms of an exponent's low and high halves:
// digits in base 2, of which about one in six is odd and the rest are zero.
type sparseDigits [halfBits + 1][2]int8

func (d *sparseDigits) set(e exponent) {
	for side, h := range [2]half{e.low, e.high} {
		for at, carry := 0, 0; at <= halfBits; {
			if h.bitsAt(at, 1) == carry {
				at++
				continue
			}
			digit := h.bitsAt(at, sparseWidth) + carry
			carry = digit >> (sparseWidth - 1)
			digit -= carry << sparseWidth
			if e.negative {
				digit = -digit
			}
			d[at][side] = int8(digit)
			at += sparseWidth
		}
	}
}

// oddMultiples are p, 3p, …, 15p.
type oddMultiples [oddCount]Point

// term returns what a non-zero sparse digit on the given side stands for.
func (m *oddMultiples) term(digit int8, side int) Point {
	p := signed(&m[max(digit, -digit)/2], digit < 0)
	if side == 1 {
		return lift(&p)
	}
	return p
}

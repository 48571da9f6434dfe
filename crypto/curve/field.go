package curve

import (
	"math/bits"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

// The limbs of the field's modulus p, lowest first.
const (
	p0 = 0xb9feffffffffaaab
	p1 = 0x1eabfffeb153ffff
	p2 = 0x6730d2a0f6b0f624
	p3 = 0x64774b84f38512bf
	p4 = 0x4b1ba7b6434bacd7
	p5 = 0x1a0111ea397fe69a
)

// fieldSub sets z to x - y. It stands in for gnark-crypto's Sub, whose branch
// is mispredicted half the time, which is costly beside the six
// multiplications of a batched addition.
func fieldSub(z, x, y *fp.Element) {
	z0, c := bits.Sub64(x[0], y[0], 0)
	z1, c := bits.Sub64(x[1], y[1], c)
	z2, c := bits.Sub64(x[2], y[2], c)
	z3, c := bits.Sub64(x[3], y[3], c)
	z4, c := bits.Sub64(x[4], y[4], c)
	z5, c := bits.Sub64(x[5], y[5], c)
	mask := -c
	m0, m1, m2, m3, m4, m5 := p0&mask, p1&mask, p2&mask, p3&mask, p4&mask, p5&mask
	z[0], c = bits.Add64(z0, m0, 0)
	z[1], c = bits.Add64(z1, m1, c)
	z[2], c = bits.Add64(z2, m2, c)
	z[3], c = bits.Add64(z3, m3, c)
	z[4], c = bits.Add64(z4, m4, c)
	z[5], _ = bits.Add64(z5, m5, c)
}

// fieldAdd sets z to x + y, likewise without a branch.
func fieldAdd(z, x, y *fp.Element) {
	var c uint64
	z[0], c = bits.Add64(x[0], y[0], 0)
	z[1], c = bits.Add64(x[1], y[1], c)
	z[2], c = bits.Add64(x[2], y[2], c)
	z[3], c = bits.Add64(x[3], y[3], c)
	z[4], c = bits.Add64(x[4], y[4], c)
	z[5], _ = bits.Add64(x[5], y[5], c)
	fieldSub(z, z, &modulus)
}

var modulus = fp.Element{p0, p1, p2, p3, p4, p5}

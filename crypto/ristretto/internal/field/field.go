// Package field is arithmetic modulo p = 2²⁵⁵ − 19. Everything takes constant
// time, except [Decimal]. A condition is a uint64 that is 0 or 1, and a result
// may be stored over an argument.
package field

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"slices"
)

// Size is the length of an element's encoding.
const Size = 32

const (
	wrap    = 38 // 2²⁵⁶ modulo p
	lowBits = 1<<63 - 1
)

// An Element is any number below 2²⁵⁶, lowest word first, so one residue has
// several forms. Compare them with [Element.Equal].
type Element [4]uint64

// Constants, which must not be changed.
var (
	Zero, One    = Element{}, Element{1}
	SqrtMinusOne = Decimal("19681161376707505956807079304988542015446066515923890162744021073123829784752")
)

// Decimal returns a constant.
func Decimal(digits string) (z Element) {
	n, _ := new(big.Int).SetString(digits, 10)
	data := n.FillBytes(make([]byte, Size))
	slices.Reverse(data)
	z.SetBytes(data)
	return z
}

// SetBytes reads 255 bits, little-endian. It reports whether they are below p,
// and the 256th is clear.
func (z *Element) SetBytes(data []byte) (canonical uint64) {
	for i := range z {
		z[i] = binary.LittleEndian.Uint64(data[8*i:])
	}
	high := z[3] >> 63
	z[3] &= lowBits
	return 1 ^ (high | z.plusWord(19)[3]>>63)
}

// PutBytes writes the canonical encoding of x.
func (x *Element) PutBytes(data []byte) {
	for i, word := range x.reduced() {
		binary.LittleEndian.PutUint64(data[8*i:], word)
	}
}

// plusWord returns x + n, which must be below 2²⁵⁶.
func (x *Element) plusWord(n uint64) Element {
	z0, carry := bits.Add64(x[0], n, 0)
	z1, carry := bits.Add64(x[1], 0, carry)
	z2, carry := bits.Add64(x[2], 0, carry)
	return Element{z0, z1, z2, x[3] + carry}
}

// reduced returns the form of x that is below p.
func (x *Element) reduced() Element {
	z := Element{x[0], x[1], x[2], x[3] & lowBits}
	z = z.plusWord(19 * (x[3] >> 63))
	z = z.plusWord(19 * (z.plusWord(19)[3] >> 63))
	z[3] &= lowBits
	return z
}

// IsZero reports whether p divides x.
func (x *Element) IsZero() uint64 {
	z := x.reduced()
	_, borrow := bits.Sub64(z[0]|z[1]|z[2]|z[3], 1, 0)
	return borrow
}

// IsNegative reports whether x is odd once it is below p.
func (x *Element) IsNegative() uint64 { return x.reduced()[0] & 1 }

// Equal reports whether x and y are one residue.
func (x *Element) Equal(y *Element) uint64 { return new(Element).Sub(x, y).IsZero() }

// SetIf sets z to x if the condition holds.
func (z *Element) SetIf(x *Element, condition uint64) *Element {
	mask := -condition
	z[0] ^= mask & (z[0] ^ x[0])
	z[1] ^= mask & (z[1] ^ x[1])
	z[2] ^= mask & (z[2] ^ x[2])
	z[3] ^= mask & (z[3] ^ x[3])
	return z
}

// NegateIf sets z to −z if the condition holds.
func (z *Element) NegateIf(condition uint64) *Element {
	return z.SetIf(new(Element).Sub(&Zero, z), condition)
}

// Abs sets z to whichever of z and −z is not negative.
func (z *Element) Abs() *Element { return z.NegateIf(z.IsNegative()) }

// Add sets z to x + y.
func (z *Element) Add(x, y *Element) *Element {
	z0, carry := bits.Add64(x[0], y[0], 0)
	z1, carry := bits.Add64(x[1], y[1], carry)
	z2, carry := bits.Add64(x[2], y[2], carry)
	z3, carry := bits.Add64(x[3], y[3], carry)
	z0, carry = bits.Add64(z0, -carry&wrap, 0)
	z1, carry = bits.Add64(z1, 0, carry)
	z2, carry = bits.Add64(z2, 0, carry)
	z3, carry = bits.Add64(z3, 0, carry)
	// After a second carry, the lowest word has room.
	z[0], z[1], z[2], z[3] = z0+(-carry&wrap), z1, z2, z3
	return z
}

// Sub sets z to x − y.
func (z *Element) Sub(x, y *Element) *Element {
	z0, borrow := bits.Sub64(x[0], y[0], 0)
	z1, borrow := bits.Sub64(x[1], y[1], borrow)
	z2, borrow := bits.Sub64(x[2], y[2], borrow)
	z3, borrow := bits.Sub64(x[3], y[3], borrow)
	z0, borrow = bits.Sub64(z0, -borrow&wrap, 0)
	z1, borrow = bits.Sub64(z1, 0, borrow)
	z2, borrow = bits.Sub64(z2, 0, borrow)
	z3, borrow = bits.Sub64(z3, 0, borrow)
	z[0], z[1], z[2], z[3] = z0-(-borrow&wrap), z1, z2, z3
	return z
}

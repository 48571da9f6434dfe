package modular

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"sync"
)

const wordBytes = bits.UintSize / 8

// scratch holds temporaries, which keep their memory from one use to the next.
type scratch struct{ x, y, product big.Int }

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// load sets z to a copy of some words, and returns z.
func load(z *big.Int, words []big.Word) *big.Int { return z.SetBits(append(z.Bits()[:0], words...)) }

// The rest works on numbers as words, lowest first. Loops take four words at a
// time, since the compiler keeps a carry in the flags only within one run of
// additions. Lengths are multiples of four, unless said otherwise.

func add(x big.Word, y, carry uint) (big.Word, uint) {
	sum, carry := bits.Add(uint(x), y, carry)
	return big.Word(sum), carry
}

// addMulWord adds x·y to as many words of z as x has, and returns the next word.
func addMulWord(z, x []big.Word, y uint) (next uint) {
	for ; len(x) >= 4 && len(z) >= 4; z, x = z[4:], x[4:] {
		high0, low0 := bits.Mul(uint(x[0]), y)
		high1, low1 := bits.Mul(uint(x[1]), y)
		high2, low2 := bits.Mul(uint(x[2]), y)
		high3, low3 := bits.Mul(uint(x[3]), y)
		z0, carry := add(z[0], low0, 0)
		z1, carry := add(z[1], low1, carry)
		z2, carry := add(z[2], low2, carry)
		z3, carry := add(z[3], low3, carry)
		high3, _ = bits.Add(high3, 0, carry)
		z0, carry = add(z0, next, 0)
		z1, carry = add(z1, high0, carry)
		z2, carry = add(z2, high1, carry)
		z3, carry = add(z3, high2, carry)
		next, _ = bits.Add(high3, 0, carry)
		z[0], z[1], z[2], z[3] = z0, z1, z2, z3
	}
	return next
}

// addWords adds x to z, and returns the carry out of z. Both have any length.
func addWords(z, x []big.Word) (carry uint) {
	for ; len(z) >= 4 && len(x) >= 4; z, x = z[4:], x[4:] {
		var z0, z1, z2, z3 big.Word
		z0, carry = add(z[0], uint(x[0]), carry)
		z1, carry = add(z[1], uint(x[1]), carry)
		z2, carry = add(z[2], uint(x[2]), carry)
		z3, carry = add(z[3], uint(x[3]), carry)
		z[0], z[1], z[2], z[3] = z0, z1, z2, z3
	}
	for i := range z {
		var word uint
		if i < len(x) {
			word = uint(x[i])
		}
		z[i], carry = add(z[i], word, carry)
	}
	return carry
}

// subtract sets z to x − y, and returns the borrow.
func subtract(z, x, y []big.Word) (borrow uint) {
	for ; len(z) >= 4 && len(x) >= 4 && len(y) >= 4; z, x, y = z[4:], x[4:], y[4:] {
		var z0, z1, z2, z3 uint
		z0, borrow = bits.Sub(uint(x[0]), uint(y[0]), borrow)
		z1, borrow = bits.Sub(uint(x[1]), uint(y[1]), borrow)
		z2, borrow = bits.Sub(uint(x[2]), uint(y[2]), borrow)
		z3, borrow = bits.Sub(uint(x[3]), uint(y[3]), borrow)
		z[0], z[1], z[2], z[3] = big.Word(z0), big.Word(z1), big.Word(z2), big.Word(z3)
	}
	return borrow
}

func less(x, y []big.Word) bool {
	for i := len(x) - 1; i >= 0; i-- {
		if x[i] != y[i] {
			return x[i] < y[i]
		}
	}
	return false
}

// getWords reads a big-endian number into z, which holds zeros.
func getWords(z []big.Word, x []byte) {
	for ; wordBytes == 8 && len(x) >= 8; z, x = z[1:], x[:len(x)-8] {
		z[0] = big.Word(binary.BigEndian.Uint64(x[len(x)-8:]))
	}
	for i := range x {
		z[i/wordBytes] |= big.Word(x[len(x)-1-i]) << (i % wordBytes * 8)
	}
}

// putWords writes x as a big-endian number that fills out, in which it must fit.
func putWords(out []byte, x []big.Word) {
	for ; wordBytes == 8 && len(x) > 0 && len(out) >= 8; out, x = out[:len(out)-8], x[1:] {
		binary.BigEndian.PutUint64(out[len(out)-8:], uint64(x[0]))
	}
	clear(out)
	for i := range min(len(out), len(x)*wordBytes) {
		out[len(out)-1-i] = byte(x[i/wordBytes] >> (i % wordBytes * 8))
	}
}

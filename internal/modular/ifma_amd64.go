//go:build !purego

package modular

import (
	"encoding/binary"
	"math/big"

	"golang.org/x/sys/cpu"
)

// The IFMA kernel has R = 2²⁰⁸⁰, and digits of forty limbs of 52 bits.
//
// Digits are never fully reduced. R exceeds 2³²·N, so factors below 4·N give a
// result below 2·N without a final subtraction.

const (
	ifmaModulusBits = 2048
	limbBits        = 52
	limbMask        = 1<<limbBits - 1
	limbs           = 40
	digitBytes      = limbs * limbBits / 8
)

var hasIFMA = cpu.X86.HasAVX512F && cpu.X86.HasAVX512IFMA

type (
	digit     = [limbs]big.Word // lowest limb first
	digitPair = [2 * limbs]big.Word
)

// ifmaModulus is laid out as the assembly expects.
type ifmaModulus struct {
	n       digit
	shifted digit       // n without its lowest limb
	inverse big.Word    // −1/N modulo 2⁵²
	_       [7]big.Word // a size of whole cache lines makes the allocator align it
}

//go:generate go run ./gen/ifma -out ifma_amd64.s

// mulModN sets z to x·y/R modulo N.
//
//go:noescape
func mulModN(z, x, y *digit, m *ifmaModulus)

// mulModSquare sets z to x·y/R modulo N².
//
//go:noescape
func mulModSquare(z, x, y *digitPair, m *ifmaModulus)

// squareModSquare sets z to x²/R modulo N². It doubles a·b, where mulModSquare
// would compute it twice.
//
//go:noescape
func squareModSquare(z, x *digitPair, m *ifmaModulus)

// prefetch needs no more than any amd64 processor has.
//
//go:noescape
func prefetch(x []big.Word)

// ifma is the kernel of either ring.
type ifma struct {
	m          *ifmaModulus
	n, modulus *big.Int
	twoDigits  bool
	// Multipliers that are not in Montgomery form: 1, R² and R³.
	unit, r2, r3 digitPair
}

func newIFMA(n *big.Int) (modSquare, modN *Ring, ok bool) {
	if !hasIFMA || n.BitLen() != ifmaModulusBits {
		return nil, nil, false
	}
	m := new(ifmaModulus)
	unpack(m.n[:], n.Bytes())
	copy(m.shifted[:], m.n[1:])
	m.inverse = -new(big.Int).ModInverse(n, big.NewInt(1<<limbBits)).Bits()[0] & limbMask

	ring := func(modulus *big.Int, digits int) *Ring {
		k := &ifma{m: m, n: n, modulus: modulus, twoDigits: digits == 2}
		k.unit, k.r2, k.r3 = powerOfR(n, 0), powerOfR(n, 2), powerOfR(n, 3)
		return newRing(k, digits*limbs)
	}
	return ring(new(big.Int).Mul(n, n), 2), ring(n, 1), true
}

func powerOfR(n *big.Int, e int) (z digitPair) {
	a, b := digitsOf(twoTo(e*limbs*limbBits), n)
	unpack(z[:limbs], a.Bytes())
	unpack(z[limbs:], b.Bytes())
	return z
}

func (k *ifma) mul(z, x, y Residue) {
	if k.twoDigits {
		mulModSquare((*digitPair)(z), (*digitPair)(x), (*digitPair)(y), k.m)
	} else {
		mulModN((*digit)(z), (*digit)(x), (*digit)(y), k.m)
	}
}

func (k *ifma) square(z, x Residue) {
	if k.twoDigits {
		squareModSquare((*digitPair)(z), (*digitPair)(x), k.m)
	} else {
		k.mul(z, x, x)
	}
}

func (k *ifma) setBytes(z Residue, x []byte) {
	clear(z)
	split := max(len(x)-digitBytes, 0)
	unpack(z[:limbs], x[split:])
	if split == 0 {
		k.mul(z, z, k.r2[:])
		return
	}
	// x = high·R + z, so x/R is high + z/R.
	var high digit
	unpack(high[:], x[:split])
	k.mul(z, z, k.unit[:])
	var carry big.Word
	for i := range high {
		carry += z[i] + high[i]
		z[i], carry = carry&limbMask, carry>>limbBits
	}
	k.mul(z, z, k.r3[:])
}

func (k *ifma) fillBytes(out []byte, x Residue) {
	var plain digitPair
	k.mul(plain[:], x, k.unit[:])
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	value := pack(&s.x, plain[:limbs])
	if k.twoDigits {
		value.Sub(value, s.product.Mul(pack(&s.y, plain[limbs:]), k.n))
	}
	for value.Sign() < 0 {
		value.Add(value, k.modulus)
	}
	for value.Cmp(k.modulus) >= 0 {
		value.Sub(value, k.modulus)
	}
	putWords(out, value.Bits())
}

// unpack cuts a big-endian number below R into the limbs of a digit.
func unpack(z []big.Word, x []byte) {
	var padded [digitBytes + 8]byte
	copy(padded[len(padded)-len(x):], x)
	for i := range uint(limbs) {
		bit := i * limbBits
		z[i] = big.Word(binary.BigEndian.Uint64(padded[digitBytes-bit/8:])) >> (bit % 8) & limbMask
	}
}

// pack sets z to the digit x, and returns z.
func pack(z *big.Int, x []big.Word) *big.Int {
	var words [digitBytes/8 + 1]big.Word
	for i := range uint(limbs) {
		word, shift := i*limbBits/64, i*limbBits%64
		words[word] |= x[i] << shift
		words[word+1] = x[i] >> 1 >> (63 - shift)
	}
	return load(z, words[:])
}

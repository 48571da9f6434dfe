// Package modular multiplies modulo N and modulo N². Start with [New].
//
// A residue modulo N² is kept as two digits in base N. The product of two high
// digits is a multiple of N², so a multiplication takes three products and two
// reductions of N's size: five eighths of the work at full size.
//
// Both kernels work in Montgomery form. Modulo N, they keep x as one digit
// a ≡ x·R. Modulo N², they keep two with a − b·N ≡ x·R. To multiply (a, b) by
// (c, d), a reduction modulo N finds q and t with a·c + q·N = t·R. Then, modulo N²,
//
//	(a − b·N)(c − d·N)/R ≡ t − N·(q + b·c + a·d)/R,
//
// and as the last factor only matters modulo N, a second reduction gives it.
//
// On AVX-512 IFMA, an N of 2048 bits gets vector assembly (ifma_amd64.go). Other
// processors, other sizes and the purego build tag get whole words (portable.go),
// with two inner loops in assembly where there is ADX. All give the same bytes,
// and all are variable-time.
package modular

import (
	"math/big"
	"slices"
)

// A Residue is a number in the private form of the [Ring] that made it. One
// number may have several forms, so compare the output of [Ring.FillBytes].
type Residue []big.Word

// A Ring is the integers modulo N or N². It is safe for concurrent use. Its
// arithmetic allocates nothing, and a result may overwrite an operand.
type Ring struct {
	kernel kernel
	one    Residue
}

type kernel interface {
	setBytes(z Residue, x []byte)
	fillBytes(out []byte, x Residue)
	mul(z, x, y Residue)
	square(z, x Residue)
}

// New returns the rings modulo n² and modulo n. The number n must be odd, of
// 1024 to 4096 bits, and must not change afterwards.
func New(n *big.Int) (modSquare, modN *Ring) {
	if modSquare, modN, ok := newIFMA(n); ok {
		return modSquare, modN
	}
	return newPortable(n, hasADX)
}

// Kernel names the kernel that an N of 2048 bits gets on this machine.
func Kernel() string {
	switch {
	case hasIFMA:
		return "avx512-ifma"
	case hasADX:
		return "portable-adx"
	default:
		return "portable"
	}
}

func newRing(k kernel, words int) *Ring {
	r := &Ring{k, make(Residue, words)}
	r.SetBytes(r.one, []byte{1})
	return r
}

// digitsOf returns the a and b below n with a − b·n ≡ x modulo n².
func digitsOf(x, n *big.Int) (a, b *big.Int) {
	b, a = new(big.Int).QuoRem(x, n, new(big.Int))
	return a, b.Mod(b.Neg(b), n)
}

func twoTo(e int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(e)) }

// Words returns the length of a residue.
func (r *Ring) Words() int { return len(r.one) }

// New returns a new residue of value 0.
func (r *Ring) New() Residue { return make(Residue, r.Words()) }

// One returns a new residue of value 1.
func (r *Ring) One() Residue { return slices.Clone(r.one) }

// SetBytes sets z to the big-endian number x. In both rings, x must be below N².
func (r *Ring) SetBytes(z Residue, x []byte) { r.kernel.setBytes(z, x) }

// FillBytes writes x, fully reduced, as a big-endian number that fills out.
// The modulus must fit in out.
func (r *Ring) FillBytes(out []byte, x Residue) { r.kernel.fillBytes(out, x) }

// Mul sets z to x·y.
func (r *Ring) Mul(z, x, y Residue) { r.kernel.mul(z, x, y) }

// Square sets z to x². Modulo N², it is faster than [Ring.Mul].
func (r *Ring) Square(z, x Residue) { r.kernel.square(z, x) }

// Prefetch asks the processor to bring x into its cache. A table's entry takes
// as long to come from memory as the IFMA kernel takes to multiply by it.
func (x Residue) Prefetch() { prefetch(x) }

// A Vector is residues side by side, in one allocation without pointers.
type Vector struct {
	words int
	data  []big.Word
}

// Vector returns n residues of value 0.
func (r *Ring) Vector(n int) Vector { return Vector{r.Words(), make([]big.Word, n*r.Words())} }

// At returns residue i, which shares the vector's memory.
func (v Vector) At(i int) Residue { return v.data[i*v.words : (i+1)*v.words] }

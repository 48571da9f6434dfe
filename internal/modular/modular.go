// Package modular multiplies modulo N and N². Start with [New].
package modular

import "math/big"

// A Residue is a number in the private form of its Ring.
type Residue []big.Word

// A Ring is the integers modulo N or N².
type Ring struct {
	modulus *big.Int
	words   int
	one     Residue
}

// New returns the rings modulo n² and n.
func New(n *big.Int) (modSquare, modN *Ring) {
	ring := func(m *big.Int) *Ring {
		r := &Ring{modulus: m, words: len(m.Bits())}
		r.one = r.New()
		r.one[0] = 1
		return r
	}
	return ring(new(big.Int).Mul(n, n)), ring(n)
}

// Kernel names the code in use.
func Kernel() string { return "portable" }

// Words is the length of a Residue.
func (r *Ring) Words() int { return r.words }

// New returns zero.
func (r *Ring) New() Residue { return make(Residue, r.words) }

// One returns a new 1.
func (r *Ring) One() Residue { return append(Residue(nil), r.one...) }

// A Vector is residues side by side.
type Vector struct {
	words int
	data  []big.Word
}

// Vector returns n zeros.
func (r *Ring) Vector(n int) Vector { return Vector{r.words, make([]big.Word, n*r.words)} }

// At returns residue i.
func (v Vector) At(i int) Residue { return v.data[i*v.words : (i+1)*v.words] }

// SetBytes sets z to x.
func (r *Ring) SetBytes(z Residue, x []byte) { r.set(z, new(big.Int).SetBytes(x)) }

// FillBytes writes x.
func (r *Ring) FillBytes(out []byte, x Residue) { new(big.Int).SetBits(x).FillBytes(out) }

// Mul sets z to x·y.
func (r *Ring) Mul(z, x, y Residue) {
	r.set(z, new(big.Int).Mul(new(big.Int).SetBits(x), new(big.Int).SetBits(y)))
}

// Square sets z to x².
func (r *Ring) Square(z, x Residue) { r.Mul(z, x, x) }

func (r *Ring) set(z Residue, x *big.Int) { clear(z[copy(z, x.Mod(x, r.modulus).Bits()):]) }

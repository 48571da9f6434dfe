// Package residue implements the two groups of unknown order in
// docs/spec/paper-scheme.md: ℙ, which is Z*_{N²} modulo ±1, and ℚ, which is Z*_N modulo
// ±1. An element is sent, hashed and compared as the smaller of x and −x, in
// big-endian bytes of a fixed length.
//
// Start with [New]. An [Element] is one value, a [List] is a column of values
// whose operations use all cores, and a [Base] is an element that is raised to
// many exponents. All are safe for concurrent use.
//
// Bytes from others enter through [Group.Parse]. Mixing groups, pairing lists of
// different lengths, and a negative exponent where none is allowed are mistakes
// in the calling program, and panic.
//
// The arithmetic is variable-time: its running time and memory accesses depend
// on the values, secret exponents included. Do not share a machine with anyone
// who must not learn them.
package residue

import (
	"bytes"
	"math/big"

	"github.com/tracemix/tmix/internal/modular"
)

// Kernel names the code that multiplies under the default modulus on this
// machine: "avx512-ifma", "portable-adx" or "portable". All give the same results.
func Kernel() string { return modular.Kernel() }

// A Group is ℙ or ℚ for one N.
type Group struct {
	ring     *modular.Ring
	modN     *modular.Ring // the ring of ℚ
	n        *big.Int
	modulus  *big.Int // N² or N
	limit    []byte   // the modulus, in the form of an element
	half     []byte   // the largest x that is smaller than −x
	onePlusN *Base    // nil in ℚ
}

func newGroups(n *big.Int) (p, q *Group) {
	modSquare, modN := modular.New(n)
	group := func(ring *modular.Ring, modulus *big.Int) *Group {
		limit := modulus.Bytes()
		half := new(big.Int).Rsh(modulus, 1).FillBytes(make([]byte, len(limit)))
		return &Group{ring: ring, modN: modN, n: n, modulus: modulus, limit: limit, half: half}
	}
	p, q = group(modSquare, new(big.Int).Mul(n, n)), group(modN, n)
	p.onePlusN = p.NewBase(p.FromInt(new(big.Int).Add(n, big.NewInt(1))))
	return p, q
}

// N returns a copy of N, in ℙ as in ℚ.
func (g *Group) N() *big.Int { return new(big.Int).Set(g.n) }

// Size returns the number of bytes in one element.
func (g *Group) Size() int { return len(g.limit) }

// One returns the neutral element.
func (g *Group) One() Element { return Element{g, g.ring.One()} }

// FromInt returns x, of any size or sign, reduced into the group. It does not
// check that x is prime to N.
func (g *Group) FromInt(x *big.Int) Element {
	z := g.ring.New()
	g.ring.SetBytes(z, new(big.Int).Mod(x, g.modulus).Bytes())
	return Element{g, z}
}

// encode writes the smaller of x and −x to out, which has Size bytes.
func (g *Group) encode(out []byte, x modular.Residue) {
	g.ring.FillBytes(out, x)
	g.dropSign(out)
}

// dropSign replaces x, which is below the modulus, by −x if that is smaller.
func (g *Group) dropSign(x []byte) {
	if bytes.Compare(x, g.half) <= 0 {
		return
	}
	borrow := 0
	for i := len(x) - 1; i >= 0; i-- {
		difference := int(g.limit[i]) - int(x[i]) + borrow
		x[i], borrow = byte(difference), difference>>8
	}
}

func (g *Group) mustBe(other *Group) {
	if g != other {
		panic("residue: values of different groups")
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

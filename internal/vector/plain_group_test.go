package vector

import (
	"bytes"
	"math/big"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
	"github.com/tracemix/tmix/internal/testkit"
)

// This file follows "Encodings" and "Generators". An element is its encoding.

type (
	element     = []byte
	list        = []element
	ciphertexts = [2]list
)

type group struct {
	name  string
	n     *big.Int // N, in ℙ and ℚ
	one   element
	valid func(element) bool
	from  func(*big.Int) element // in ℙ and ℚ
	mul   func(a, b element) element
	exp   func(a element, e *big.Int) element
}

var (
	q          = fr.Modulus()
	g1, g2     = curveGroup[bls.G1Affine]("G1", 96), curveGroup[bls.G2Affine]("G2", 192)
	f, g, h    = hashToCurve([]byte("f")), hashToCurve([]byte("g")), hashToCurve([]byte("h"))
	_, _, _, ĝ = bls.Generators()
)

func hashToCurve(message []byte) element {
	p := testkit.Must(bls.HashToG1(message, []byte("TMIX-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_")))
	return p.Marshal()
}

func u(n int) list {
	return each(n, func(i int) element { return hashToCurve(append([]byte("u"), be64(i+1)...)) })
}

type point[T any] interface {
	*T
	Unmarshal([]byte) error // checks the curve and the subgroup
	Marshal() []byte
	Add(a, b *T) *T
	ScalarMultiplication(*T, *big.Int) *T
}

func decode[T any, P point[T]](e element) *T {
	p := new(T)
	return testkit.Must(p, P(p).Unmarshal(e))
}

func curveGroup[T any, P point[T]](name string, size int) *group {
	return &group{
		name: name,
		one:  append([]byte{0x40}, make([]byte, size-1)...),
		valid: func(e element) bool {
			p := P(new(T))
			return p.Unmarshal(e) == nil && bytes.Equal(p.Marshal(), e)
		},
		mul: func(a, b element) element { return P(P(new(T)).Add(decode[T, P](a), decode[T, P](b))).Marshal() },
		exp: func(a element, e *big.Int) element {
			return P(P(new(T)).ScalarMultiplication(decode[T, P](a), mod(e, q))).Marshal()
		},
	}
}

func residueGroup(n, modulus *big.Int) *group {
	from := func(x *big.Int) element {
		x, other := mod(x, modulus), mod(neg(x), modulus)
		if other.Cmp(x) < 0 {
			x = other
		}
		return x.FillBytes(make([]byte, len(modulus.Bytes())))
	}
	return &group{
		name: "residue", n: n, one: from(integer(1)), from: from,
		valid: func(e element) bool { return bytes.Equal(from(number(e)), e) && mod(number(e), n).Sign() != 0 },
		mul:   func(a, b element) element { return from(mul(number(a), number(b))) },
		exp:   func(a element, e *big.Int) element { return from(new(big.Int).Exp(number(a), e, modulus)) },
	}
}

// residues is ℙ, ℚ and their generators.
type residues struct {
	P, Q                    *group
	G, Q1, Q2, Q3, onePlusN element
}

func newResidues(modulus []byte) residues {
	n, t := number(modulus), start("generators").with("modulus", modulus)
	P, Q := residueGroup(n, mul(n, n)), residueGroup(n, n)
	square := func(name string) element { return Q.exp(Q.from(t.stream(name).integer(n.BitLen()+128)), integer(2)) }
	G := P.exp(P.from(t.stream("G").integer(2*n.BitLen()+128)), add(n, n))
	return residues{P, Q, G, square("Q1"), square("Q2"), square("Q3"), P.from(add(n, integer(1)))}
}

func (G *group) div(a, b element) element { return G.mul(a, G.exp(b, integer(-1))) }

func (G *group) product(factors ...element) element {
	product := G.one
	for _, factor := range factors {
		product = G.mul(product, factor)
	}
	return product
}

func (G *group) multiExp(bases list, exponents numbers) element {
	return G.product(each(len(bases), func(i int) element { return G.exp(bases[i], exponents[i]) })...)
}

// times multiplies two lists row by row. The first may be nil, for all ones.
func (G *group) times(a, b list) list {
	if a == nil {
		return b
	}
	return each(len(a), func(i int) element { return G.mul(a[i], b[i]) })
}

func (G *group) reduce(l ...element) list {
	return each(len(l), func(i int) element { return G.from(number(l[i])) })
}

// plaintext returns the x in (−N/2, N/2) for which second/share is ±(1 + xN).
func (G *group) plaintext(second, share element) *big.Int {
	end := number(G.div(second, share))
	for _, signed := range (numbers{end, mod(neg(end), mul(G.n, G.n))}) {
		if x, rest := new(big.Int).DivMod(signed, G.n, new(big.Int)); rest.Cmp(integer(1)) == 0 {
			if add(x, x).Cmp(G.n) > 0 {
				return add(x, neg(G.n))
			}
			return x
		}
	}
	panic("no ciphertext")
}

func timesEach(a, b ciphertexts) ciphertexts {
	return ciphertexts{g1.times(a[0], b[0]), g1.times(a[1], b[1])}
}

func pickEach(c ciphertexts, rows []int) ciphertexts {
	return ciphertexts{pick(c[0], rows), pick(c[1], rows)}
}

// signs reports whether e(S, X·ĝ^c) = e(B, ĝ).
func signs(S, X element, c *big.Int, B element) bool {
	key := g2.mul(X, g2.exp(ĝ.Marshal(), c))
	return testkit.Must(bls.PairingCheck(
		[]bls.G1Affine{*decode[bls.G1Affine](S), *decode[bls.G1Affine](g1.div(g1.one, B))},
		[]bls.G2Affine{*decode[bls.G2Affine](key), ĝ},
	))
}

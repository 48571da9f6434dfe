// Package paillier is threshold Paillier encryption in its ElGamal form over a
// common modulus (Bresson, Catalano and Pointcheval 2003). Start with
// [NewParams].
//
// The key is the product of the holders' keys G^p_k, so there is no dealer.
// Whoever knows the factors of N can decrypt without them. The arithmetic is
// variable-time.
package paillier

import (
	"math/big"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
)

// ExponentBits is the size of a key share and of a ciphertext's randomness.
const ExponentBits = 256

// Params are the groups and generators that everyone derives from N.
type Params struct {
	P, Q *residue.Group // modulo N² and modulo N
	G    *residue.Base  // an N-th residue in ℙ
	// Squares in ℚ with no known relation: the bases of a commitment that can
	// be opened only to integers.
	Q1, Q2, Q3 *residue.Base
}

// NewParams checks the modulus, as [residue.New] does, and derives the rest.
func NewParams(n *big.Int) (*Params, error) {
	p, q, err := residue.New(n)
	if err != nil {
		return nil, err
	}
	hashes := oracle.New("generators").With("modulus", n.Bytes())
	// The extra 128 bits make a hash uniform after its reduction.
	square := func(name string) *residue.Base {
		root := q.FromInt(hashes.Stream(name).Int(n.BitLen() + 128))
		return q.NewBase(root.Mul(root))
	}
	root := p.FromInt(hashes.Stream("G").Int(2*n.BitLen() + 128))
	g := p.NewBase(root.Exp(new(big.Int).Lsh(n, 1)))
	return &Params{P: p, Q: q, G: g, Q1: square("Q1"), Q2: square("Q2"), Q3: square("Q3")}, nil
}

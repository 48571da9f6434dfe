// Package shuffle proves that one list of ciphertexts is a re-encryption of
// another under a committed permutation. See "Shuffles" in docs/spec/paper-scheme.md.
//
// Start with [Draw]. A server proves once that its commitment W hides a
// permutation (Terelius and Wikström 2010), then proves any number of shuffles
// against W (Wikström 2009), of either kind of ciphertext and in either
// direction. The arithmetic is variable-time, and memory accesses follow the
// permutation.
package shuffle

import (
	"errors"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
)

// A Permutation is a secret π and its public commitment. The right list's
// row j comes from the left list's row π(j).
type Permutation struct {
	W        []curve.Point // Wᵢ = h^wᵢ·u_j for i = π(j)
	pi       []int
	inverse  []int
	openings []curve.Scalar
}

// Draw derives a uniform permutation of n rows, and commits to it.
func Draw(seed oracle.Seed, n int) *Permutation {
	p := &Permutation{
		pi:       seed.Stream("permutation").Permutation(n),
		inverse:  make([]int, n),
		openings: seed.Stream("permutation openings").Scalars(n),
	}
	u, moved := curve.U(n), make([]curve.Point, n)
	for j, i := range p.pi {
		p.inverse[i], moved[i] = j, u[j]
	}
	p.W = curve.Mul(curve.H().ExpEach(p.openings), moved)
	return p
}

// Order returns, for each row of the list that a shuffle in direction d makes,
// the row that it comes from. The caller must not change it.
func (p *Permutation) Order(d Direction) []int {
	if d == Backward {
		return p.inverse
	}
	return p.pi
}

// permute returns e′, with e′_j = e_π(j).
func (p *Permutation) permute(e []curve.Scalar) []curve.Scalar {
	permuted := make([]curve.Scalar, len(e))
	for j, i := range p.pi {
		permuted[j] = e[i]
	}
	return permuted
}

type commitmentWitness struct {
	permuted, t []curve.Scalar
	o1, o2, o3  curve.Scalar
}

// ProveCommitment proves that W commits to a permutation. It returns the chain
// Z₁, …, Z_n, which is part of the statement, and the proof.
func (p *Permutation) ProveCommitment(context oracle.Transcript, seed oracle.Seed) (chain []curve.Point, proof []byte, err error) {
	n := len(p.W)
	context, e := commitmentWeights(context, p.W)
	w := commitmentWitness{
		permuted: p.permute(e),
		t:        seed.For(context).Stream("chain").Scalars(n),
		o2:       sigma.InnerProduct(p.openings, e),
	}
	// Z_j = h^t_j·Z_(j−1)^e′_j, but from its logarithms to g and h, so that
	// the links need not wait for each other.
	overG, overH := make([]curve.Scalar, n), make([]curve.Scalar, n)
	var product curve.Scalar
	product.SetOne()
	for j := range n {
		overG[j] = *product.Mul(&product, &w.permuted[j])
		overH[j] = *w.o3.Mul(&w.o3, &w.permuted[j]).Add(&w.o3, &w.t[j])
		w.o1.Add(&w.o1, &p.openings[j])
	}
	chain = curve.Mul(curve.G().ExpEach(overG), curve.H().ExpEach(overH))
	relation, err := commitmentRelation(context, p.W, e, chain, w)
	if err != nil {
		return nil, nil, err
	}
	proof, err = relation.Prove(seed)
	return chain, proof, err
}

// VerifyCommitment checks the result of [Permutation.ProveCommitment].
func VerifyCommitment(context oracle.Transcript, commitment, chain []curve.Point, proof []byte) error {
	context, e := commitmentWeights(context, commitment)
	relation, err := commitmentRelation(context, commitment, e, chain, commitmentWitness{})
	if err != nil {
		return err
	}
	return relation.Verify(proof)
}

func commitmentWeights(context oracle.Transcript, commitment []curve.Point) (oracle.Transcript, []curve.Scalar) {
	context = context.WithText("proof", "permutation").With("W", curve.EncodePoints(commitment...))
	return context, context.Stream("weights").Scalars(len(commitment))
}

func commitmentRelation(context oracle.Transcript, commitment []curve.Point, e []curve.Scalar, chain []curve.Point, w commitmentWitness) (*sigma.Relation, error) {
	n := len(commitment)
	if n == 0 || len(chain) != n {
		return nil, errors.New("the chain needs one link for each row, and there must be a row")
	}
	g, h, u := curve.G(), curve.H(), curve.U(n)
	var product curve.Scalar
	product.SetOne()
	for i := range e {
		product.Mul(&product, &e[i])
	}
	quotients := curve.Div(
		[]curve.Point{curve.Product(commitment), chain[n-1]},
		[]curve.Point{curve.Product(u), g.Exp(product)},
	)
	previous := slices.Concat([]curve.Point{g.Point()}, chain[:n-1])

	r := sigma.New(context)
	permuted, t := r.Column("permuted weights", n, w.permuted), r.Column("t", n, w.t)
	o1, o2, o3 := r.Scalar("o1", w.o1), r.Scalar("o2", w.o2), r.Scalar("o3", w.o3)
	r.Equal("product of W", quotients[0], sigma.Pow(h, o1))
	r.Weighted("weighted W", commitment, e, sigma.Pow(h, o2), sigma.Pows(u, permuted))
	r.Equal("end of chain", quotients[1], sigma.Pow(h, o3))
	r.Links("links of chain", chain, sigma.Pow(h, t), sigma.Pows(previous, permuted))
	return r, nil
}

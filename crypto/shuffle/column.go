package shuffle

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/sigma"
)

const (
	rowBits = 24
	maxRows = 1 << rowBits
	// summedBits bounds Σα_j·e′_j.
	summedBits = paillier.ExponentBits + sigma.NarrowBits + rowBits
)

// A Column is one ciphertext of each row, on both sides of a shuffle. Make one
// with [ElGamal] or [Paillier].
type Column interface {
	fit(rows int, d Direction, proving bool) error
	absorb(oracle.Transcript) oracle.Transcript
	declare(r *sigma.Relation, name string, w weights)
}

// ElGamal is a column of ElGamal ciphertexts. A prover gives the randomness
// that it added to each row of the list that it made; a verifier gives nil.
func ElGamal(key *curve.Base, left, right elgamal.List, randomness []curve.Scalar) Column {
	return elGamalColumn{key, left, right, randomness}
}

// Paillier is like [ElGamal], for Paillier ciphertexts. They go forward only.
func Paillier(key *paillier.PublicKey, left, right paillier.List, randomness []*big.Int) Column {
	return paillierColumn{key, left, right, randomness}
}

func fitLengths(rows int, proving bool, randomness int, halves ...int) error {
	if proving {
		halves = append(halves, randomness)
	}
	for _, n := range halves {
		if n != rows {
			return fmt.Errorf("a list has %d rows, but the permutation has %d", n, rows)
		}
	}
	return nil
}

func halfName(column string, half int) string { return fmt.Sprintf("%s, half %d", column, half) }

type elGamalColumn struct {
	key         *curve.Base
	left, right elgamal.List
	randomness  []curve.Scalar
}

func (c elGamalColumn) fit(rows int, _ Direction, proving bool) error {
	return fitLengths(rows, proving, len(c.randomness), len(c.left[0]), len(c.left[1]), len(c.right[0]), len(c.right[1]))
}

func (c elGamalColumn) absorb(t oracle.Transcript) oracle.Transcript {
	t = t.With("ElGamal key", curve.EncodePoints(c.key.Point()))
	for half := range 2 {
		t = t.With("left", curve.EncodePoints(c.left[half]...)).With("right", curve.EncodePoints(c.right[half]...))
	}
	return t
}

func (c elGamalColumn) declare(r *sigma.Relation, name string, w weights) {
	sum := sigma.InnerProduct(w.made, c.randomness)
	if w.direction == Backward {
		sum.Neg(&sum)
	}
	tau := r.Scalar("randomness of "+name, sum)
	for half, base := range []*curve.Base{curve.G(), c.key} {
		r.Weighted(halfName(name, half), c.left[half], w.left, sigma.Pows(c.right[half], w.right), sigma.Pow(base, tau).Inverse())
	}
}

type paillierColumn struct {
	key         *paillier.PublicKey
	left, right paillier.List
	randomness  []*big.Int
}

func (c paillierColumn) fit(rows int, d Direction, proving bool) error {
	if d != Forward {
		return errors.New("ciphertexts modulo N² only go forward")
	}
	return fitLengths(rows, proving, len(c.randomness), c.left[0].Len(), c.left[1].Len(), c.right[0].Len(), c.right[1].Len())
}

func (c paillierColumn) absorb(t oracle.Transcript) oracle.Transcript {
	t = t.With("Paillier key", c.key.H.Bytes())
	for half := range 2 {
		t = t.With("left", c.left[half].Bytes()).With("right", c.right[half].Bytes())
	}
	return t
}

func (c paillierColumn) declare(r *sigma.Relation, name string, w weights) {
	sum, term := new(big.Int), new(big.Int)
	for j := range w.made {
		sum.Add(sum, term.Mul(w.made[j].BigInt(term), c.randomness[j]))
	}
	tau := r.Integer("randomness of "+name, summedBits, sum)
	r.ModWeighted(halfName(name, 0), c.left[0], w.left, sigma.ModPows(c.right[0], w.right), sigma.ModPow(c.key.G, tau).Inverse())
	r.ModWeighted(halfName(name, 1), c.left[1], w.left, sigma.ModPows(c.right[1], w.right), sigma.ModPow(c.key.H, tau).Inverse())
}

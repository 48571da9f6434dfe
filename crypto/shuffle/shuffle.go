package shuffle

import (
	"errors"
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
)

// A Direction says which of its two lists a server makes.
type Direction string

const (
	Forward  Direction = "forward"  // right from left: towards the outputs
	Backward Direction = "backward" // left from right: towards the inputs
)

// Prove proves that every column was shuffled by p in direction d, as
// [Permutation.Order] says, and re-encrypted.
func (p *Permutation) Prove(context oracle.Transcript, seed oracle.Seed, d Direction, columns ...Column) ([]byte, error) {
	r, err := relation(context, p.W, d, columns, p)
	if err != nil {
		return nil, err
	}
	return r.Prove(seed)
}

// Verify checks the result of [Permutation.Prove]. The commitment must have
// passed [VerifyCommitment].
func Verify(context oracle.Transcript, commitment []curve.Point, d Direction, proof []byte, columns ...Column) error {
	r, err := relation(context, commitment, d, columns, nil)
	if err != nil {
		return err
	}
	return r.Verify(proof)
}

// weights are what a column's equations need of the proof around them.
type weights struct {
	direction Direction
	left      []curve.Scalar // e
	right     *sigma.Secret  // e′
	made      []curve.Scalar // whichever of them belongs to the list made; nil for a verifier
}

// relation declares ∏Wᵢ^eᵢ = h^o·∏u_j^e′_j, and for each column
// ∏leftᵢ^eᵢ = ∏right_j^e′_j / Enc(neutral; τ). A verifier has no p.
func relation(context oracle.Transcript, commitment []curve.Point, d Direction, columns []Column, p *Permutation) (*sigma.Relation, error) {
	n := len(commitment)
	if n == 0 || n > maxRows {
		return nil, fmt.Errorf("a shuffle has 1 to %d rows, not %d", maxRows, n)
	}
	if d != Forward && d != Backward {
		return nil, errors.New("a shuffle goes forward or backward")
	}
	context = context.WithText("proof", "shuffle").WithText("direction", string(d))
	context = context.With("W", curve.EncodePoints(commitment...))
	for _, c := range columns {
		if err := c.fit(n, d, p != nil); err != nil {
			return nil, err
		}
		context = c.absorb(context)
	}
	w := weights{direction: d, left: context.Stream("weights").Short(n, sigma.NarrowBits)}
	var permuted []curve.Scalar
	var opening curve.Scalar
	if p != nil {
		permuted, opening = p.permute(w.left), sigma.InnerProduct(p.openings, w.left)
		w.made = permuted
		if d == Backward {
			w.made = w.left
		}
	}

	r := sigma.New(context)
	w.right = r.Narrow("permuted weights", n, permuted)
	o := r.Scalar("o", opening)
	r.Weighted("weighted W", commitment, w.left, sigma.Pow(curve.H(), o), sigma.Pows(curve.U(n), w.right))
	for i, c := range columns {
		c.declare(r, fmt.Sprintf("column %d", i+1), w)
	}
	return r, nil
}

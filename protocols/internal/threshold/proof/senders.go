package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/ristretto"
	"github.com/tracemix/tmix/internal/parallel"
)

// CheckRows returns for each row the reason to reject it, or nil. Only rows
// that all passed before may be trusted.
func (k *Keys) CheckRows(rows []Row, trusted bool) []error {
	verdicts := make([]error, len(rows))
	parallel.For(len(rows), batch, func(lo, hi int) {
		shaped := make([]int, 0, hi-lo)
		for i := lo; i < hi; i++ {
			if verdicts[i] = k.checkShape(rows[i]); verdicts[i] == nil {
				shaped = append(shaped, i)
			}
		}
		if !trusted {
			k.claims(rows, shaped, verdicts).judge(verdicts)
		}
	})
	return verdicts
}

func (k *Keys) checkShape(row Row) error {
	switch {
	case len(row.Ciphertext) != CiphertextSize(k.Width):
		return fmt.Errorf("malformed ciphertext: it has %d bytes, not %d", len(row.Ciphertext), CiphertextSize(k.Width))
	case len(row.Proof) != RowProofSize:
		return fmt.Errorf("malformed proof: it has %d bytes, not %d", len(row.Proof), RowProofSize)
	case hasIdentity(row.Ciphertext[:size]):
		return errors.New("its ciphertext starts with the identity")
	}
	return nil
}

// claims are the equations of some rows' proofs: g^response = commitment·C[0]^challenge.
type claims struct {
	rows                  []int
	firsts, commitments   []point
	challenges, responses []scalar
}

// claims returns those of the chosen rows, and rejects any row with a bad encoding.
func (k *Keys) claims(rows []Row, chosen []int, verdicts []error) (c claims) {
	each := k.Width + 2
	encodings := make([]byte, 0, len(chosen)*each*size)
	for _, i := range chosen {
		encodings = append(append(encodings, rows[i].Ciphertext...), rows[i].Proof[:size]...)
	}
	points, valid := ristretto.ParseEach(encodings)
	for j, i := range chosen {
		var response scalar
		_, err := response.SetCanonicalBytes(rows[i].Proof[size:])
		switch bad := slices.Index(valid[j*each:][:each-1], false); {
		case bad >= 0:
			verdicts[i] = fmt.Errorf("malformed ciphertext: point %d is not a canonical encoding", bad)
		case !valid[(j+1)*each-1] || err != nil:
			verdicts[i] = errors.New("malformed proof: it is not a canonical encoding")
		default:
			c.rows, c.firsts, c.commitments = append(c.rows, i), append(c.firsts, points[j*each]), append(c.commitments, points[(j+1)*each-1])
			c.challenges, c.responses = append(c.challenges, k.rowChallenge(rows[i], rows[i].Proof[:size])), append(c.responses, response)
		}
	}
	return c
}

var errUnproved = fmt.Errorf("sender's proof: %w", unmet("randomness"))

// judge rejects the rows whose claims are false. If the batch fails, each is
// checked by itself. Halving it would be cheaper for one false claim, but a
// submitter could place many so that it cost several times more.
func (c claims) judge(verdicts []error) {
	if c.allHold() {
		return
	}
	want := ristretto.Mul(c.commitments, ristretto.ExpEach(c.firsts, c.challenges))
	for j, got := range ristretto.MulExpVarTime(nil, powers(ristretto.G(), c.responses)) {
		if !got.Equal(want[j]) {
			verdicts[c.rows[j]] = errUnproved
		}
	}
}

func (c claims) allHold() bool {
	weights := secretWeights(len(c.rows))
	weighted := vector(len(weights), func(j int, z *scalar) { z.Multiply(&weights[j], &c.challenges[j]) })
	return ristretto.MultiExp(slices.Concat(c.commitments, c.firsts), slices.Concat(weights, weighted)).Equal(expG(dot(weights, c.responses)))
}

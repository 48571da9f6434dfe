package sigma

import (
	"math/big"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/internal/testkit"
)

// Each proof is of target = base^x, with the challenge of target = base^−x.
func TestBatchHeedsAnInverse(t *testing.T) {
	params, x := testParams(), big.NewInt(5)
	relations, proofs := senders(smallestBatch)
	for _, declare := range []func(r *Relation, inverse bool){
		func(r *Relation, inverse bool) {
			term := Term{secret: r.Integer("x", 8, x), fixed: curve.G(), inverse: inverse}
			r.Equal("e", curve.G().Exp(integerVector(x).scalars[0]), term)
		},
		func(r *Relation, inverse bool) {
			term := ModTerm{secret: r.Integer("x", 8, x), fixed: params.G, inverse: inverse}
			r.ModEqual("e", params.P.ListOf(params.G.Exp(x)), term)
		},
	} {
		claimed, proved := New(testContext), New(testContext)
		declare(claimed, true)
		declare(proved, false)
		proof, _ := proved.attempt(claimed.statement(), vector{}, assignment{proved.secrets[0].drawNonce(testSeed.Stream("nonce"))})
		checkEach(t, append(relations, claimed), append(proofs, proof), map[int]string{smallestBatch: unmet("e")})
	}
}

func TestBatchLeavesOutAProductOverAColumn(t *testing.T) {
	params, x := testParams(), big.NewInt(5)
	r := New(testContext)
	r.ModEqual("e", params.P.ListOf(params.G.Exp(x)), ModPows(params.P.ListOf(params.G.Element()), r.Narrow("x", 1, integerVector(x).scalars)))
	relations, proofs := senders(smallestBatch)
	checkEach(t, append(relations, r), append(proofs, testkit.Must(r.Prove(testSeed))), nil)
}

func TestEvenOneLinkNeedsAColumn(t *testing.T) {
	r := New(testContext)
	r.Links("bad", curve.U(1), Pow(curve.G(), r.Scalar("x", curve.Scalar{})))
	testkit.Refused(t, "Verify", r.Verify(nil), "a term lacks a value for each row")
}

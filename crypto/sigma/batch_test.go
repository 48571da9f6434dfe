package sigma

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/internal/testkit"
)

// senders returns n proofs over fixed bases. The secrets x and y each stand over
// g, p over G in ℙ, and k over Q₁ in ℚ, in equations named after them.
func senders(n int) (relations []*Relation, proofs [][]byte) {
	random, params := testSeed.Stream("senders"), testParams()
	for range n {
		x, y, p, k := random.Scalar(), random.Scalar(), random.Int(64), random.Int(64)
		r := New(testContext)
		r.Equal("x", curve.G().Exp(x), Pow(curve.G(), r.Scalar("x", x)))
		r.Equal("y", curve.G().Exp(y), Pow(curve.G(), r.Scalar("y", y)))
		r.ModEqual("p", params.P.ListOf(params.G.Exp(p)), ModPow(params.G, r.Integer("p", 64, p)))
		r.ModEqual("k", params.Q.ListOf(params.Q1.Exp(k)), ModPow(params.Q1, r.Integer("k", 64, k)))
		relations, proofs = append(relations, r), append(proofs, testkit.Must(r.Prove(testSeed)))
	}
	return relations, proofs
}

// shift adds to a secret's last response, which leaves the challenge as it was.
func shift(r *Relation, proof []byte, secret string, by int64) []byte {
	proof = bytes.Clone(proof)
	rest := proof
	for _, s := range slices.Backward(r.secrets) {
		start := len(rest) - s.responseSize()
		if s.name == secret {
			z := new(big.Int).SetBytes(rest[start:])
			z.Add(z, big.NewInt(by)).FillBytes(rest[start:])
		}
		rest = rest[:start]
	}
	return proof
}

// checkEach holds VerifyEach to Verify, and to the reason for each bad proof.
func checkEach(t *testing.T, relations []*Relation, proofs [][]byte, reasons map[int]string) {
	t.Helper()
	verdicts := VerifyEach(relations, proofs)
	if len(verdicts) != len(proofs) {
		t.Fatalf("%d verdicts for %d proofs", len(verdicts), len(proofs))
	}
	for i, err := range verdicts {
		if reason, bad := reasons[i]; bad {
			testkit.Refused(t, fmt.Sprint("proof ", i), err, reason)
		} else if err != nil {
			t.Errorf("proof %d is blamed: %v", i, err)
		}
		if alone := relations[i].Verify(proofs[i]); fmt.Sprint(alone) != fmt.Sprint(err) {
			t.Errorf("proof %d: %v in a batch, but %v alone", i, err, alone)
		}
	}
}

// The checks of single proofs would hide a batch that never holds, at the cost of its speed.
func TestGoodBatchHoldsAtOnce(t *testing.T) {
	relations, proofs := senders(smallestBatch)
	var b batch
	for i, r := range relations {
		b.add(testkit.Must(r.parse(proofs[i])))
	}
	if !b.holds() || len(b.others) != 0 {
		t.Errorf("the batch fails, or left out %d proofs", len(b.others))
	}
	checkEach(t, nil, nil, nil)
}

func TestBadProofsAnywhereInABatch(t *testing.T) {
	const n = 9
	relations, good := senders(n)
	places := [][]int{nil, {0, n - 1}, {3, 4, 5}, {0, 1, 2, 3, 4, 5, 6, 7, 8}}
	for i := range n {
		places = append(places, []int{i})
	}
	for _, bad := range places {
		proofs, reasons := slices.Clone(good), map[int]string{}
		for _, i := range bad {
			secret := relations[i].secrets[i%4].name
			proofs[i], reasons[i] = shift(relations[i], good[i], secret, 1), unmet(secret)
		}
		checkEach(t, relations, proofs, reasons)
	}
}

func TestErrorsInABatchDoNotCancel(t *testing.T) {
	relations, good := senders(2 * smallestBatch)
	for _, secret := range []string{"x", "p", "k"} {
		proofs := slices.Clone(good)
		proofs[1], proofs[2] = shift(relations[1], good[1], secret, 1), shift(relations[2], good[2], secret, -1)
		checkEach(t, relations, proofs, map[int]string{1: unmet(secret), 2: unmet(secret)})
	}
	// Nor between two equations of one proof.
	good[5] = shift(relations[5], shift(relations[5], good[5], "x", 1), "y", -1)
	checkEach(t, relations, good, map[int]string{5: unmet("x")})
}

func TestBatchWithMalformedProofs(t *testing.T) {
	relations, proofs := senders(3 * smallestBatch)
	proofs[0] = nil
	proofs[2][curve.PointSize-1] ^= 1
	params := testParams()
	relations[11] = New(testContext)
	relations[11].ModEqual("p", params.P.ListOf(params.P.One()), ModPow(params.G, relations[11].Integer("p", 64, nil)))
	proofs[11] = make([]byte, relations[11].proofSize())
	checkEach(t, relations, proofs, map[int]string{0: "it has 0 bytes", 2: "not on the curve", 11: "a multiple of N"})
}

func TestBatchWithEquationsThatCannotJoin(t *testing.T) {
	s, w := newStatement(1)
	r, proof := s.relation(witness{}), testkit.Must(s.relation(w).Prove(testSeed))
	relations, proofs := senders(smallestBatch)
	relations = append(relations, r)
	checkEach(t, relations, append(proofs, proof), nil)
	for secret, equation := range map[string]string{"scalar": "single", "folded": "rows", "other": "single in Q"} {
		checkEach(t, relations, append(proofs, shift(r, proof, secret, 1)), map[int]string{smallestBatch: unmet(equation)})
	}
}

// These stand over fixed bases, and are true of their first target alone.
func TestBatchChecksEveryTarget(t *testing.T) {
	params, x := testParams(), big.NewInt(5)
	points := []curve.Point{curve.G().Exp(integerVector(x).scalars[0]), curve.H().Point()}
	elements := params.P.ListOf(params.G.Exp(x), params.P.OnePlusN().Element())
	ones := slices.Repeat(integerVector(big.NewInt(1)).scalars, 2)
	relations, proofs := senders(smallestBatch)
	for _, declare := range []func(r *Relation, x *Secret){
		func(r *Relation, x *Secret) { r.Rows("e", points, Pow(curve.G(), x)) },
		func(r *Relation, x *Secret) { r.Weighted("e", points, ones, Pow(curve.G(), x)) },
		func(r *Relation, x *Secret) { r.ModWeighted("e", elements, ones, ModPow(params.G, x)) },
	} {
		r := New(testContext)
		declare(r, r.Integer("x", 8, x))
		checkEach(t, append(relations, r), append(proofs, testkit.Must(r.Prove(testSeed))), map[int]string{smallestBatch: unmet("e")})
	}
}

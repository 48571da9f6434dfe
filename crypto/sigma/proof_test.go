package sigma

import (
	"bytes"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/testkit"
)

func TestTrueStatementsVerify(t *testing.T) {
	for _, n := range []int{1, 2, 20} {
		s, w := newStatement(n)
		if err := s.relation(witness{}).Verify(testkit.Must(s.relation(w).Prove(testSeed))); err != nil {
			t.Errorf("%d rows: %v", n, err)
		}
	}
}

// The first commitment of a statement's proof depends on the nonces alone.
func sameNonces(a, b []byte) bool { return bytes.Equal(a[:curve.PointSize], b[:curve.PointSize]) }

func TestChangedStatement(t *testing.T) {
	s, w := newStatement(2)
	proof := testkit.Must(s.relation(w).Prove(testSeed))
	firstWeight := func(r *Relation) curve.Scalar { return testkit.Must(r.parse(proof)).rowWeights.scalars[0] }
	weight := firstWeight(s.relation(witness{}))
	s.eachChange(func(field string) {
		if firstWeight(s.relation(witness{})) == weight {
			t.Errorf("%s: the row weights do not depend on it", field)
		}
		// The first equation fails, whichever changed, since the challenge moves.
		testkit.Refused(t, field+", old proof", s.relation(witness{}).Verify(proof), unmet("commitment to committed"))

		anew := testkit.Must(s.relation(w).Prove(testSeed))
		equation, _, _ := strings.Cut(field, "/")
		testkit.Refused(t, field+", proved anew", s.relation(witness{}).Verify(anew), unmet(equation))
		if sameNonces(proof, anew) {
			t.Errorf("%s: the same nonces meet two challenges", field)
		}
	})
}

func TestChangedDeclarations(t *testing.T) {
	s, w := newStatement(2)
	proof := testkit.Must(s.relation(w).Prove(testSeed))
	for name, change := range map[string]func(r *Relation){
		"context":         func(r *Relation) { r.context = r.context.WithNumber("prover", 2) },
		"secret's name":   func(r *Relation) { r.secrets[2].name = "renamed" },
		"secret's kind":   func(r *Relation) { r.secrets[5].kind = committed },
		"secret's bits":   func(r *Relation) { r.secrets[3].bits++ },
		"equation's name": func(r *Relation) { r.equations[1].(*curveEquation).name = "renamed" },
		"term's sign":     func(r *Relation) { r.equations[1].(*curveEquation).terms[0].inverse = true },
		"term's secret":   func(r *Relation) { r.equations[1].(*curveEquation).terms[0].secret = r.secrets[1] },
		"sign in Q":       func(r *Relation) { r.equations[6].(*modularEquation).terms[0].inverse = true },
	} {
		r := s.relation(w)
		change(r)
		testkit.Refused(t, name, r.Verify(proof), unmet("commitment to committed"))
		if sameNonces(proof, testkit.Must(r.Prove(testSeed))) {
			t.Errorf("%s: the same nonces meet two challenges", name)
		}
	}
}

func TestProofsFollowTheSeed(t *testing.T) {
	s, w := newStatement(1)
	proof := testkit.Must(s.relation(w).Prove(testSeed))
	if !bytes.Equal(proof, testkit.Must(s.relation(w).Prove(testSeed))) {
		t.Error("one seed gave two proofs")
	}
	if sameNonces(proof, testkit.Must(s.relation(w).Prove(oracle.NewSeed()))) {
		t.Error("two seeds gave the same nonces")
	}
}

func TestChangedProof(t *testing.T) {
	s, w := newStatement(2)
	r := s.relation(witness{})
	proof, other := testkit.Must(s.relation(w).Prove(testSeed)), testkit.Must(s.relation(w).Prove(oracle.SeedFrom([32]byte{2})))
	offset := 0
	// swap takes the next field from another valid proof.
	swap := func(size int, reason string) {
		t.Helper()
		changed := bytes.Clone(proof)
		copy(changed[offset:], other[offset:offset+size])
		testkit.Refused(t, fmt.Sprintf("%d bytes at %d", size, offset), r.Verify(changed), reason)
		offset += size
	}
	const point, scalar = curve.PointSize, curve.ScalarSize
	for _, size := range []int{point, point, point, point, point, point, curve.Point2Size, curve.Point2Size, 256, 512, 512} {
		swap(size, unmet("commitment to committed"))
	}
	for _, response := range []struct {
		count, size int
		firstUse    string
	}{
		{3, scalar, "commitment to committed"}, // the column, and its opening
		{1, scalar, "single"}, {1, 70, "single"}, {1, 34, "single in Q"},
		{2, scalar, "single"}, {1, scalar, "rows"}, {2, scalar, "weighted"},
	} {
		for range response.count {
			swap(response.size, unmet(response.firstUse))
		}
	}
	if offset != len(proof) {
		t.Errorf("the fields cover %d of %d bytes", offset, len(proof))
	}
	for _, size := range []int{0, len(proof) - 1, len(proof) + 1} {
		testkit.Refused(t, "length", r.Verify(append(bytes.Clone(proof), 0)[:size]), fmt.Sprintf("it has %d bytes, not %d", size, len(proof)))
	}
}

func TestMalformedCommitments(t *testing.T) {
	p := testParams().P
	for reason, declare := range map[string]func(r *Relation){
		"point 1 is not on the curve": func(r *Relation) { r.KeysInG2("e", []curve.Point2{curve.G2()}, r.Column("x", 1, nil)) },
		"point 1 is outside the subgroup": func(r *Relation) {
			r.Equal("e", curve.G().Point(), Pow(curve.G(), r.Scalar("x", curve.Scalar{})))
		},
		"element 1 is a multiple of N": func(r *Relation) {
			r.ModEqual("e", p.ListOf(p.One()), ModPow(testParams().G, r.Integer("x", 8, nil)))
		},
	} {
		r := New(testContext)
		declare(r)
		proof := make([]byte, r.proofSize())
		if size := r.equations[0].commitmentSize(); size != p.Size() {
			big.NewInt(2).FillBytes(proof[:size]) // x = 0, y = 2
		}
		testkit.Refused(t, "commitment", r.Verify(proof), `commitment of equation "e": `+reason)
	}
}

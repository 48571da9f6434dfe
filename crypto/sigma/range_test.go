package sigma

import (
	"bytes"
	"math/big"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/internal/testkit"
)

// The secret is 0, so any z = ω satisfies 1 = g^w, and only its range is at issue.
func TestResponseRanges(t *testing.T) {
	asInteger := func(r *Relation) Term { return Pow(curve.G(), r.Integer("w", 256, nil)) }
	asScalar := func(r *Relation) Term { return Pow(curve.G(), r.Scalar("w", curve.Scalar{})) }
	asNarrow := func(r *Relation) Term { return Pows([]curve.Point{curve.G().Point()}, r.Narrow("w", 1, nil)) }
	const (
		notInteger = `response for "w" is out of range: it must be below 2^513`
		notNarrow  = `response 1 for "w" is out of range: it must be in [2^224, 2^254)`
	)
	for _, c := range []struct {
		term   func(*Relation) Term
		z      *big.Int
		reason string
	}{
		{asInteger, new(big.Int), ""},
		{asInteger, lessOne(power(513)), ""},
		{asInteger, power(513), notInteger},
		{asInteger, lessOne(power(520)), notInteger}, // −1 in two's complement
		{asScalar, lessOne(fr.Modulus()), ""},
		{asScalar, fr.Modulus(), `response for "w": scalar 1 is not canonical`},
		{asNarrow, new(big.Int), notNarrow},
		{asNarrow, lessOne(power(224)), notNarrow},
		{asNarrow, power(224), ""},
		{asNarrow, lessOne(power(254)), ""},
		{asNarrow, power(254), notNarrow},
		{asNarrow, lessOne(fr.Modulus()), notNarrow},
	} {
		r := New(testContext)
		r.Equal("e", curve.Point{}, c.term(r))
		proof := curve.EncodePoints(curve.G().Exp(integerVector(c.z).scalars[0]))
		proof = append(proof, c.z.FillBytes(make([]byte, r.secrets[0].responseSize()))...)
		if err := r.Verify(proof); c.reason != "" {
			testkit.Refused(t, c.z.Text(16), err, c.reason)
		} else if err != nil {
			t.Errorf("%x: %v", c.z, err)
		}
	}
}

// Nonces that are too short leak, and challenges that are too short can be
// guessed, yet proofs with either still verify.
func TestSizesOfNoncesAndChallenges(t *testing.T) {
	wide, slim := New(testContext), New(testContext)
	w, e := wide.Integer("w", 300, nil), slim.Narrow("e", 1, nil)
	wide.Rows("rows", curve.U(1), Pow(curve.G(), w))
	random := testSeed.Stream("sizes")
	var got [5]int
	for i := range uint64(32) {
		statement := testContext.WithNumber("trial", i)
		for j, size := range [5]int{
			w.drawNonce(random).integer.BitLen(),
			bitLen(&e.drawNonce(random).scalars[0]),
			wide.challenge(statement, nil).integer.BitLen(),
			slim.challenge(statement, nil).integer.BitLen(),
			bitLen(&wide.rowWeights(statement).scalars[0]),
		} {
			got[j] = max(got[j], size)
		}
	}
	if want := [5]int{300 + 256, 254, 128, 112, 128}; got != want {
		t.Errorf("the longest have %v bits, want %v", got, want)
	}
}

func TestNarrowProverStartsAgain(t *testing.T) {
	// A true narrow value needs a retry once in 2^29. One of 143 bits, slipped
	// past the declaration, needs one in most attempts.
	value, opening := integerVector(power(142)), testSeed.Stream("opening").Scalar()
	retries := 0
	for i := range uint64(16) {
		r := New(testContext.WithNumber("trial", i))
		e, o := r.Narrow("e", 1, nil), r.Scalar("o", opening)
		e.witness.scalars = value.scalars
		r.Equal("other", curve.H().Exp(opening), Pow(curve.H(), o))
		r.Equal("narrow", curve.MultiExp(curve.U(1), value.scalars), Pows(curve.U(1), e))
		proof := testkit.Must(r.Prove(testSeed))
		if err := r.Verify(proof); err != nil {
			t.Fatal(err)
		}

		stream := testSeed.For(r.statement().WithNumber("attempt", 0)).Stream("nonces")
		first := assignment{e.drawNonce(stream), o.drawNonce(stream)}
		_, ok := r.attempt(r.statement(), vector{}, first)
		for _, q := range r.equations {
			if kept := bytes.Contains(proof, q.commit(first, vector{})); kept != ok {
				t.Errorf("trial %d: first attempt in range: %t, but its nonce kept: %t", i, ok, kept)
			}
		}
		if !ok {
			retries++
		}
		first[0] = vector{scalars: make([]curve.Scalar, 1)}
		e.witness.scalars = []curve.Scalar{fr.One()}
		if _, ok := r.attempt(r.statement(), vector{}, first); ok {
			t.Errorf("trial %d: a response below the floor was sent", i)
		}
	}
	if retries == 0 {
		t.Error("no trial needed a second attempt")
	}
}

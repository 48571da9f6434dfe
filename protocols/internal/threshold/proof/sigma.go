package proof

import (
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
	"github.com/tracemix/tmix/internal/parallel"
)

// A relation is what a Σ-proof shows: that the prover knows secrets x which
// meet every equation. Prover and verifier build it with the same code.
type relation struct {
	statement oracle.Transcript // the context, the purpose and every public value
	equations []equation
}

// An equation, or a run of count equations, says that a map which is linear in
// the secrets takes a given value.
type equation struct {
	name  string
	count int
	// commit returns the encoded images of the nonces.
	commit func(nonces []scalar) []byte
	// holds reports whether the responses' images are commitment·value^challenge.
	holds func(commitments []point, challenge scalar, responses []scalar) bool
}

// equal adds the equation image(x) = value. Only a verifier calls value.
func (r *relation) equal(name string, value func() point, image func(x []scalar) point) {
	r.equations = append(r.equations, equation{
		name:   name,
		count:  1,
		commit: func(nonces []scalar) []byte { return ristretto.EncodePoints(image(nonces)) },
		holds: func(commitments []point, challenge scalar, responses []scalar) bool {
			return ristretto.Product(commitments[0], exp(value(), challenge)).Equal(image(responses))
		},
	})
}

// logarithm adds the equation g^x[secret] = value.
func (r *relation) logarithm(name string, value func() point, secret int) {
	r.equal(name, value, func(x []scalar) point { return expG(x[secret]) })
}

// at returns one of a column's points, as the value of an equation.
func (c *column) at(i int) func() point { return func() point { return c.points()[i] } }

// prove returns the fields, followed by the commitments and the responses. It
// does not ask whether the secrets meet the equations.
func (r *relation) prove(seed oracle.Seed, secrets []scalar, fields ...[]byte) [][]byte {
	nonces := uniform(seed.For(r.statement), "nonces", len(secrets))
	each := make([][]byte, len(r.equations))
	sideBySide(len(nonces), len(each), func(i int) { each[i] = r.equations[i].commit(nonces) })
	commitments := slices.Concat(each...)
	challenge, responses := challenge(r.statement, commitments), nonces
	parallel.For(len(secrets), block, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			responses[i].MultiplyAdd(&challenge, &secrets[i], &nonces[i])
		}
	})
	return append(fields, commitments, ristretto.EncodeScalars(responses...))
}

func challenge(statement oracle.Transcript, commitments []byte) scalar {
	data := statement.With("commitments", commitments).Stream("challenge").Bytes(uniformBytes)
	return ristretto.ReduceScalars(data, uniformBytes)[0]
}

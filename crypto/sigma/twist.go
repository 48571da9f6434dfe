package sigma

import (
	"math/big"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
)

// KeysInG2 declares keysᵢ = ĝ^xᵢ for a column x, with a commitment for each.
func (r *Relation) KeysInG2(name string, keys []curve.Point2, x *Secret) {
	e := &twistEquation{heading{name, links}, keys, x}
	r.requireFit(e.heading, len(keys), -1, x)
	r.equations = append(r.equations, e)
}

type twistEquation struct {
	heading
	keys   []curve.Point2
	secret *Secret
}

func (e *twistEquation) absorb(t oracle.Transcript) oracle.Transcript {
	t = e.heading.absorb(t, "G2").With("targets", curve.EncodePoints2(e.keys...))
	return absorbExponent(t, e.secret, false).With("base", curve.EncodePoints2(curve.G2()))
}

func (e *twistEquation) commitmentSize() int { return len(e.keys) * curve.Point2Size }

func (e *twistEquation) commit(nonces assignment, _ vector) []byte {
	return curve.EncodePoints2(e.eachRow(nonces)...)
}

func (e *twistEquation) check(responses assignment, _ vector, commitment []byte, challenge vector) error {
	commitments, err := curve.ParsePoints2(commitment)
	if err != nil {
		return e.malformed(err)
	}
	expected := parallel.Map(len(e.keys), func(i int) (p curve.Point2) {
		return *p.ScalarMultiplication(&e.keys[i], challenge.integer).Add(&p, &commitments[i])
	})
	if !slices.Equal(e.eachRow(responses), expected) {
		return e.unmet()
	}
	return nil
}

func (e *twistEquation) eachRow(x assignment) []curve.Point2 {
	return parallel.Map(len(e.keys), func(i int) (p curve.Point2) {
		return *p.ScalarMultiplicationBase(x[e.secret.index].scalars[i].BigInt(new(big.Int)))
	})
}

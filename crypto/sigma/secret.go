package sigma

import (
	"fmt"
	"math/big"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/pedersen"
)

// A nonce is this much longer than its integer secret: 128 bits to cover the
// challenge, and 128 to hide the product.
const nonceSlack = 256

// A narrow response lies in [2^narrowFloor, 2^narrowCeiling).
const (
	narrowFloor   = 2 * NarrowBits
	narrowCeiling = 254
)

type kind string

const (
	scalar    kind = "scalar"
	integer   kind = "integer"
	column    kind = "column"
	committed kind = "committed"
	folded    kind = "folded"
	narrow    kind = "narrow"
)

// A Secret stands for one unknown of a relation, or a column of them.
type Secret struct {
	name    string
	kind    kind
	index   int // in an assignment
	length  int // the number of responses
	bits    int // β, for an integer
	witness vector
}

func (r *Relation) declare(s *Secret) *Secret {
	s.index = len(r.secrets)
	r.secrets = append(r.secrets, s)
	return s
}

// Scalar declares a secret modulo q.
func (r *Relation) Scalar(name string, value curve.Scalar) *Secret {
	return r.declare(&Secret{name: name, kind: scalar, length: 1, witness: vector{scalars: []curve.Scalar{value}}})
}

// Integer declares a secret in [0, 2^bits). It is answered over the integers,
// so it may stand in ℙ and ℚ, whose orders nobody knows, as well as in 𝔾.
func (r *Relation) Integer(name string, bits int, value *big.Int) *Secret {
	s := &Secret{name: name, kind: integer, length: 1, bits: bits}
	if value != nil {
		r.require(value.Sign() >= 0 && value.BitLen() <= bits, name, "its value is out of range")
		s.witness = integerVector(value)
	}
	return r.declare(s)
}

// Column declares n secrets modulo q.
func (r *Relation) Column(name string, n int, values []curve.Scalar) *Secret {
	return r.declare(&Secret{name: name, kind: column, length: n, witness: vector{scalars: values}})
}

// Committed declares a column of a row proof that stands over bases which
// differ from row to row. Its commitment joins the statement and is opened in
// the proof, which fixes the column before the row weights are known.
func (r *Relation) Committed(name string, n int, c pedersen.Column) *Secret {
	values := r.declare(&Secret{name: name, kind: committed, length: n, witness: vector{scalars: c.Values}})
	opening := r.Scalar("opening of "+name, c.Opening)
	r.Equal("commitment to "+name, c.Commitment, Pow(curve.H(), opening), Pows(curve.U(n), values))
	return values
}

// Folded declares a column of a row proof that stands only over fixed bases.
// It folds into the one secret Σeᵢwᵢ.
func (r *Relation) Folded(name string, values []curve.Scalar) *Secret {
	return r.declare(&Secret{name: name, kind: folded, length: 1, witness: vector{scalars: values}})
}

// Narrow declares n secrets below 2^NarrowBits whose responses never wrap
// modulo q, so that the same responses serve in 𝔾 and in ℙ.
func (r *Relation) Narrow(name string, n int, values []curve.Scalar) *Secret {
	for i := range values {
		r.require(bitLen(&values[i]) <= NarrowBits, name, "a value is out of range")
	}
	return r.declare(&Secret{name: name, kind: narrow, length: n, witness: vector{scalars: values}})
}

func (s *Secret) drawNonce(stream *oracle.Stream) vector {
	switch s.kind {
	case integer:
		return integerVector(stream.Int(s.bits + nonceSlack))
	case narrow:
		return vector{scalars: stream.Short(s.length, narrowCeiling)}
	default:
		return vector{scalars: stream.Scalars(s.length)}
	}
}

// respond returns ω + χ·w.
func (s *Secret) respond(nonce, challenge, rowWeights vector) vector {
	if s.kind == integer {
		z := new(big.Int).Mul(challenge.integer, s.witness.integer)
		return integerVector(z.Add(z, nonce.integer))
	}
	witness := s.witness.scalars
	if s.kind == folded {
		witness = []curve.Scalar{InnerProduct(rowWeights.scalars, witness)}
	}
	z := make([]curve.Scalar, s.length)
	for i := range z {
		z[i].Mul(&challenge.scalars[0], &witness[i]).Add(&z[i], &nonce.scalars[i])
	}
	return vector{scalars: z}
}

// checkRange refuses a response outside the bounds that soundness rests on.
func (s *Secret) checkRange(z vector) error {
	switch s.kind {
	case integer:
		if limit := s.bits + nonceSlack + 1; z.integer.BitLen() > limit {
			return fmt.Errorf("response for %q is out of range: it must be below 2^%d", s.name, limit)
		}
	case narrow:
		for j := range z.scalars {
			if size := bitLen(&z.scalars[j]); size <= narrowFloor || size > narrowCeiling {
				return fmt.Errorf("response %d for %q is out of range: it must be in [2^%d, 2^%d)", j+1, s.name, narrowFloor, narrowCeiling)
			}
		}
	}
	return nil
}

func (s *Secret) responseSize() int {
	if s.kind == integer {
		return (s.bits+nonceSlack+1)/8 + 1
	}
	return s.length * curve.ScalarSize
}

func (s *Secret) encodeResponse(z vector) []byte {
	if s.kind == integer {
		return z.integer.FillBytes(make([]byte, s.responseSize()))
	}
	return curve.EncodeScalars(z.scalars...)
}

func (s *Secret) parseResponse(data []byte) (vector, error) {
	if s.kind == integer {
		z := integerVector(new(big.Int).SetBytes(data))
		return z, s.checkRange(z)
	}
	scalars, err := curve.ParseScalars(data)
	if err != nil {
		return vector{}, fmt.Errorf("response for %q: %w", s.name, err)
	}
	z := vector{scalars: scalars}
	return z, s.checkRange(z)
}

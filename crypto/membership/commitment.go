package membership

import (
	"bytes"
	"fmt"
	"io"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/sigma"
)

// A Commitment binds its maker to a value, and tells nothing of it.
type Commitment struct {
	point curve.Point
	proof []byte // that its maker can open it
}

// An Opening is the secret with which to prove things of a [Commitment].
type Opening struct {
	// A function, because fmt prints the unexported fields of an enclosing
	// struct without asking Format, and under %s follows their pointers too.
	secret func() opening
}

type opening struct{ v, r curve.Scalar }

func (o opening) hide() Opening { return Opening{func() opening { return o }} }

// Commit makes a fresh commitment to a value of any length.
func Commit(value []byte) (Commitment, Opening) {
	seed := oracle.NewSeed()
	o := opening{hashValue(value), seed.Stream("opening").Scalar()}
	point := o.commitment()
	return Commitment{point, mustProve(openingRelation(point, o), seed)}, o.hide()
}

func hashValue(value []byte) curve.Scalar {
	return oracle.New("membership value").With("value", value).Stream("v").Scalar()
}

func (o opening) commitment() curve.Point {
	return pedersen.Commit([]curve.Scalar{o.v}, []curve.Scalar{o.r})[0]
}

// declare adds γ = g^v·h^r to a relation, and returns v.
func (o opening) declare(r *sigma.Relation, commitment curve.Point) *sigma.Secret {
	v := r.Scalar("v", o.v)
	r.Equal("commitment", commitment, sigma.Pow(curve.G(), v), sigma.Pow(curve.H(), r.Scalar("r", o.r)))
	return v
}

func openingRelation(commitment curve.Point, o opening) *sigma.Relation {
	r := sigma.New(oracle.New("membership opening"))
	o.declare(r, commitment)
	return r
}

// mustProve proves one of this package's relations. No input changes their
// shape, so none can make them ill-formed.
func mustProve(r *sigma.Relation, seed oracle.Seed) []byte {
	proof, err := r.Prove(seed)
	if err != nil {
		panic("membership: " + err.Error())
	}
	return proof
}

// sigmaSize is the size of a Σ-proof of single equations over scalars.
func sigmaSize(equations, secrets int) int {
	return equations*curve.PointSize + secrets*curve.ScalarSize
}

// Bytes returns the commitment's encoding.
func (c Commitment) Bytes() []byte {
	return commitmentFormat.encode(curve.EncodePoints(c.point), c.proof)
}

// ParseCommitment decodes the result of [Commitment.Bytes]. The proof of opening
// in it is left for [SignCommitments], which checks many at once.
func ParseCommitment(data []byte) (Commitment, error) {
	body, err := commitmentFormat.body(data, curve.PointSize+sigmaSize(1, 2))
	if err != nil {
		return Commitment{}, err
	}
	points, err := curve.ParsePoints(body[:curve.PointSize])
	if err != nil {
		return Commitment{}, commitmentFormat.errorf("%w", err)
	}
	return Commitment{points[0], bytes.Clone(body[curve.PointSize:])}, nil
}

// Bytes returns the opening's encoding, which must be kept secret. The zero
// Opening has none.
func (o Opening) Bytes() []byte {
	if o.secret == nil {
		return nil
	}
	return openingFormat.encode(curve.EncodeScalars(o.secret().v, o.secret().r))
}

// ParseOpening decodes the result of [Opening.Bytes].
func ParseOpening(data []byte) (Opening, error) {
	body, err := openingFormat.body(data, 2*curve.ScalarSize)
	if err != nil {
		return Opening{}, err
	}
	scalars, err := curve.ParseScalars(body)
	if err != nil {
		return Opening{}, openingFormat.errorf("%w", err)
	}
	return opening{scalars[0], scalars[1]}.hide(), nil
}

// Format keeps an opening out of logs and errors.
func (Opening) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "[secret]") }

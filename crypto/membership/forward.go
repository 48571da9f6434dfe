package membership

import (
	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
)

// A ValueSet is a set of values that a verifier has signed. It holds no secret,
// and is safe for concurrent use.
type ValueSet struct{ set signedSet }

// SignValues signs a set for proofs that a commitment opens to one of its
// values. Their order and repeats do not matter.
func SignValues(values [][]byte) (*ValueSet, error) {
	members, messages, err := listValues(values)
	if err != nil {
		return nil, err
	}
	set, secret := members.underFreshKey(valueSetFormat)
	set.signatures = bb.Sign(secret, members.classes(), messages)
	return &ValueSet{set}, nil
}

// ParseValueSet decodes the result of [ValueSet.Bytes], and checks that it has
// a valid signature on each of the values and nothing else. A prover must give
// the values that it means to hide among, whatever the verifier says they are.
func ParseValueSet(data []byte, values [][]byte) (*ValueSet, error) {
	members, messages, err := listValues(values)
	if err != nil {
		return nil, err
	}
	set, err := members.parse(valueSetFormat, data)
	if err != nil {
		return nil, err
	}
	if err := bb.Verify([]curve.Point2{set.key}, members.classes(), messages, set.signatures); err != nil {
		return nil, valueSetFormat.errorf("a value lacks its signature")
	}
	return &ValueSet{set}, nil
}

func listValues(values [][]byte) (roster, []curve.Scalar, error) {
	encoded := make([]string, len(values))
	for i, value := range values {
		encoded[i] = string(curve.EncodeScalars(hashValue(value)))
	}
	members, err := newRoster(encoded)
	if err != nil {
		return nil, nil, err
	}
	messages, err := curve.ParseScalars(members.bytes())
	return members, messages, err
}

// Bytes returns the key and the signatures, without the values.
func (s *ValueSet) Bytes() []byte { return s.set.encode(valueSetFormat) }

// Prove proves that the opening's commitment hides a value in the set. If it
// does not, the error is [ErrNotMember].
func (s *ValueSet) Prove(context []byte, o Opening) ([]byte, error) {
	if o.secret == nil {
		return nil, errZeroOpening
	}
	row, ok := s.set.rows[string(curve.EncodeScalars(o.secret().v))]
	if !ok {
		return nil, ErrNotMember
	}
	return s.prove(context, o.secret(), s.set.signatures[row]), nil
}

func (s *ValueSet) prove(context []byte, o opening, signature curve.Point) []byte {
	seed := oracle.NewSeed()
	b := seed.Stream("blinding").Scalar()
	a := exp(signature, b)
	aBar := quotient(curve.G().Point(), b, a, o.v)
	proof := mustProve(s.relation(context, o.commitment(), a, aBar, o, b), seed)
	return proofFormat.encode(curve.EncodePoints(a, aBar), proof)
}

// Verify returns nil if proof shows, in this context, that the commitment opens
// to a value in the set.
func (s *ValueSet) Verify(context []byte, c Commitment, proof []byte) error {
	points, rest, err := s.set.splitProof(proofFormat, proof, 2, sigmaSize(2, 3))
	if err != nil {
		return err
	}
	if err := s.relation(context, c.point, points[0], points[1], opening{}, curve.Scalar{}).Verify(rest); err != nil {
		return proofFormat.errorf("%w", err)
	}
	return nil
}

// relation declares γ = g^v·h^r and Ā = g^b·A^−v.
func (s *ValueSet) relation(context []byte, commitment, a, aBar curve.Point, o opening, b curve.Scalar) *sigma.Relation {
	r := sigma.New(s.set.bind(context))
	v := o.declare(r, commitment)
	r.Equal("signature", aBar, sigma.Pow(curve.G(), r.Scalar("b", b)), sigma.Pow(curve.NewBase(a), v).Inverse())
	return r
}
